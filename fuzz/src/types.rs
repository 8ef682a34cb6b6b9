//! Record types that take different ways through the deserializer, under one header.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub const HEADER: &str = "id,kind,tags[~],items[~]^(id^tags[;]),pay^(variant^Card:(0:1)^Iban)";

#[derive(Debug, Serialize, Deserialize)]
pub struct Order {
    id: Option<f64>,
    #[serde(default, alias = "type")]
    kind: bool,
    tags: Vec<Option<String>>,
    items: Vec<Item>,
    pay: Option<Pay>,
    day: Option<Day>,
}

/// Takes only the ISO form, as the types of date crates do.
#[derive(Debug, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Day(String);

impl TryFrom<String> for Day {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let is_iso = matches!(text.as_bytes(), [_, _, _, _, b'-', b'0', _, b'-', b'0'..=b'2', _]);
        if is_iso { Ok(Self(text)) } else { Err("not a day") }
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Item {
    id: i128,
    #[serde(default)]
    tags: Vec<char>,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Pay {
    Cash,
    Card(u16, Option<u8>),
    Iban(String),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Flattened {
    id: String,
    #[serde(flatten)]
    details: Details,
    #[serde(flatten)]
    rest: BTreeMap<String, Any>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Details {
    kind: Option<u32>,
    #[serde(default)]
    tags: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Any {
    Number(i16),
    Text(String),
    List(Vec<Any>),
    Map(BTreeMap<String, Any>),
    Nothing,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "kind")]
pub enum Tagged {
    A,
    B { id: u8, tags: Vec<bool> },
    C { id: String, tags: Vec<String>, pay: Option<Pay> },
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Untagged {
    Numbers { id: u8, kind: f32 },
    Mixed { id: String, tags: Vec<u8> },
    Texts { kind: String },
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Tree {
    id: Option<String>,
    #[serde(default)]
    items: Vec<Tree>,
}

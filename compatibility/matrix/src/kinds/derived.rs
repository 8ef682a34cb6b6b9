//! Derived types, with serde's own attributes.

use serde::{Deserialize, Serialize};
use serde_json::json;

/// Refuses any text without its prefix, and so any that a reader could make up.
#[derive(Debug, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Sku(String);

impl TryFrom<String> for Sku {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        if text.starts_with("SKU-") { Ok(Self(text)) } else { Err("a SKU starts with SKU-") }
    }
}

pub(super) fn sku(number: &str) -> Sku {
    Sku(format!("SKU-{number}"))
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(try_from = "u16")]
struct Year(u16);

impl TryFrom<u16> for Year {
    type Error = String;

    fn try_from(year: u16) -> Result<Self, String> {
        if (1900..2100).contains(&year) {
            Ok(Self(year))
        } else {
            Err(format!("{year} is no year"))
        }
    }
}

/// Checks one field against another.
#[derive(Debug, Serialize, Deserialize)]
#[serde(try_from = "UncheckedPeriod")]
struct Period {
    from: u32,
    until: u32,
}

#[derive(Deserialize)]
struct UncheckedPeriod {
    from: u32,
    until: u32,
}

impl TryFrom<UncheckedPeriod> for Period {
    type Error = &'static str;

    fn try_from(UncheckedPeriod { from, until }: UncheckedPeriod) -> Result<Self, Self::Error> {
        if from < until { Ok(Self { from, until }) } else { Err("a period ends after it starts") }
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Tags {
    One(String),
    Many(Vec<String>),
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Id {
    Number(u64),
    Text(String),
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Colour {
    Red,
    #[serde(rename = "1")]
    First,
    #[serde(untagged)]
    Other(String),
}

#[derive(Debug, Serialize, Deserialize)]
enum Payment {
    Cash,
    Card { number: String },
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type", content = "data")]
enum Message {
    One(Chunk),
    Many(Vec<Chunk>),
}

/// Its field has the name of the content of the enum around it.
#[derive(Debug, Serialize, Deserialize)]
struct Chunk {
    data: String,
}

fn chunk(data: &str) -> Chunk {
    Chunk { data: data.to_owned() }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Tree {
    Leaf(u32),
    Branch(std::collections::BTreeMap<String, Tree>),
}

fn tree(depth: u32) -> Tree {
    (0..depth).fold(Tree::Leaf(7), |tree, _| Tree::Branch([("k".to_owned(), tree)].into()))
}

fn ten() -> u32 {
    10
}

kinds! {
    prefixed { value: Sku } [(sku("1")), (sku("B"))]
    optional_prefixed { #[serde(skip_serializing_if = "Option::is_none")] value: Option<Sku> } [(Some(sku("1"))), (None)]
    list_of_prefixed { value: Vec<Sku> } [(vec![]), (vec![sku("1"), sku("2")])]
    number_in_range { value: Year } [(Year(2024)), (Year(1999))]
    checked_struct { value: Period } [(Period { from: 1, until: 2 }), (Period { from: 0, until: 90 })]
    sku_and_tags { sku: Sku, tags: Tags }
        [(sku("1"), Tags::Many(vec!["a".into(), "b".into()])), (sku("2"), Tags::One("c".into()))]
    number_or_text { value: Id } [(Id::Number(7)), (Id::Text("007".into())), (Id::Text("a".into()))]
    digits_as_text_variant { value: Id } [(Id::Text("7".into())), (Id::Number(8))]
    open_enum { value: Colour } [(Colour::Red), (Colour::First), (Colour::Other("2".into()))]
    enum_with_data { value: Payment } [(Payment::Cash), (Payment::Card { number: "4111".into() })]
    content_named_twice { value: Message } [(Message::Many(vec![chunk("1"), chunk("b")])), (Message::One(chunk("2")))]
    recursive_untagged { value: Tree } [(tree(3)), (tree(0))]
    own_default { #[serde(default = "ten", rename = "Unit Count", alias = "count")] value: u32 } [(0), (10)]
    json_value { value: serde_json::Value } [(json!({"a": [1, "x"], "b": true})), (json!(1.5)), (json!("tea"))]
}

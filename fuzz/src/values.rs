//! Records for the round trip.
//!
//! No `Option` here holds a value with no text, other than a string: that reads back as `None`.

use std::collections::BTreeMap;

use arbitrary::{Arbitrary, Unstructured};
use serde::{Deserialize, Serialize};

macro_rules! values {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, Arbitrary, Serialize, Deserialize)]
        $item
    )*};
}

/// Mostly pieces that mean something in a file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Text(pub String);

const PIECES: [&str; 36] = [
    "\"", "'", ",", ";", "\t", "|", "~", "^", ":", "\n", "\r", " ", "#", "=", "-", "+", "@", ".",
    "0", "1", "12345678", "e", "a", "true", "NULL", "NaN", "ID", "sep=", "(", ")", "[", "]", "é",
    "\u{feff}", "\0", "```",
];

impl Arbitrary<'_> for Text {
    fn arbitrary(data: &mut Unstructured<'_>) -> arbitrary::Result<Self> {
        let mut text = String::new();
        for _ in 0..data.int_in_range(0..=5)? {
            match PIECES.get(data.int_in_range(0..=PIECES.len())?) {
                Some(piece) => text.push_str(piece),
                None => text.push(data.arbitrary()?),
            }
        }
        Ok(Self(text))
    }
}

#[derive(Clone, Debug, Arbitrary, Serialize, Deserialize)]
pub struct Float(f64);

impl PartialEq for Float {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits() || (self.0.is_nan() && other.0.is_nan())
    }
}

/// Read back, a `Text` that looks like a number would be the first variant, so none does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Code {
    Number(u8),
    Text(Text),
}

impl Arbitrary<'_> for Code {
    fn arbitrary(data: &mut Unstructured<'_>) -> arbitrary::Result<Self> {
        let text: Text = data.arbitrary()?;
        let is_numeric = text.0.trim().parse::<f64>().is_ok();
        Ok(if is_numeric { Self::Number(data.arbitrary()?) } else { Self::Text(text) })
    }
}

values! {
    pub struct Scalars { text: Text, pub optional: Option<Text>, number: i128, float: Float, flag: Option<bool>, letter: char }
    pub struct Single<T> { pub only: T }
    pub struct Nested {
        tags: Vec<Text>,
        items: Vec<Item>,
        owner: Option<Item>,
        grid: Vec<Vec<Option<i8>>>,
        pair: (Text, Float),
        map: BTreeMap<Text, Vec<Text>>,
        pay: Option<Pay>,
    }
    pub struct Item { name: Text, note: Option<Text>, codes: Vec<Text> }
    pub enum Pay { Cash, Card { number: u64, holder: Text }, Iban(Text), Split(Vec<u8>, Option<u8>) }
    pub struct Flattened { id: u8, #[serde(flatten)] inner: Inner }
    pub struct Inner { zip: Text, count: Option<u32>, ratio: Float, tags: Vec<Text>, flag: bool }
    pub struct Buffered { #[serde(flatten)] inner: Containers }
    pub struct Containers {
        id: u8,
        letter: char,
        owner: Option<Item>,
        items: Vec<Item>,
        pair: (Text, u8),
        pay: Pay,
        counts: BTreeMap<Text, u8>,
        codes: Vec<Code>,
    }
    #[serde(untagged)]
    pub enum Untagged { Point { x: i8, label: Text }, Area { size: u8, label: Text, codes: Vec<Code> } }
    #[serde(tag = "kind")]
    pub enum Tagged { Unit, Number { value: i64 }, Words { value: Text, more: Vec<Text> } }
    #[serde(tag = "kind", content = "data")]
    pub enum Adjacent { Unit, Number(u8), Words(Text), List(Vec<Text>), Item(Item) }
}

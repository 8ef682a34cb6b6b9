//! Hand-written `Deserialize` implementations and `deserialize_with` functions.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, IgnoredAny, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

/// Trusts its input, and panics on text that does not start with a year.
fn sliced<'de, D: Deserializer<'de>>(from: D) -> Result<String, D::Error> {
    let text = String::deserialize(from)?;
    let year: u16 = text[..4].parse().unwrap();
    Ok(format!("{year}{}", &text[4..]))
}

thread_local!(static IDS: RefCell<BTreeSet<String>> = const { RefCell::new(BTreeSet::new()) });

/// Starts a new document for [`unique`].
pub(crate) fn forget_ids() {
    IDS.take();
}

/// Refuses a text that it has been shown before, so it notices both made-up and repeated cells.
fn unique<'de, D: Deserializer<'de>>(from: D) -> Result<String, D::Error> {
    let id = String::deserialize(from)?;
    let is_new = IDS.with_borrow_mut(|ids| ids.insert(id.clone()));
    if is_new { Ok(id) } else { Err(Error::custom(format!("{id} is used twice"))) }
}

/// Builds its error whether or not it is needed.
fn eager<'de, D: Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
    let number = i64::deserialize(from)?;
    u32::try_from(number).ok().ok_or(D::Error::custom("out of range"))
}

fn eager_missing<'de, D: Deserializer<'de>>(from: D) -> Result<String, D::Error> {
    Option::deserialize(from)?.ok_or(D::Error::missing_field("value"))
}

/// Makes an error of the first format, and drops it if the second one fits.
fn hex_or_decimal<'de, D: Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
    let text = String::deserialize(from)?;
    let hex = match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).map_err(D::Error::custom),
        None => Err(D::Error::invalid_value(Unexpected::Str(&text), &"a hex number")),
    };
    hex.or_else(|_| text.parse().map_err(D::Error::custom))
}

fn as_text<S: Serializer>(value: &impl fmt::Display, to: S) -> Result<S::Ok, S::Error> {
    to.collect_str(value)
}

fn or_none<'de, D: Deserializer<'de>>(from: D) -> Result<Option<u32>, D::Error> {
    Ok(u32::deserialize(from).ok())
}

fn email<'de, D: Deserializer<'de>>(from: D) -> Result<String, D::Error> {
    let text = String::deserialize(from)?;
    match text.contains('@') {
        true => Ok(text),
        false => Err(Error::invalid_value(Unexpected::Str(&text), &"an email address")),
    }
}

fn at_least_two<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<String>, D::Error> {
    let items = Vec::deserialize(from)?;
    if items.len() < 2 {
        Err(Error::invalid_length(items.len(), &"two or more"))
    } else {
        Ok(items)
    }
}

fn through_json<'de, D: Deserializer<'de>>(from: D) -> Result<u64, D::Error> {
    match Value::deserialize(from)? {
        Value::Number(number) => number.as_u64().ok_or(Error::custom("not a count")),
        Value::String(text) => text.parse().map_err(Error::custom),
        _ => Err(Error::custom("wrong type")),
    }
}

mod yes_no {
    use super::*;

    pub fn serialize<S: Serializer>(value: &bool, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(if *value { "Y" } else { "N" })
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<bool, D::Error> {
        match <&str>::deserialize(from)? {
            "Y" => Ok(true),
            "N" => Ok(false),
            other => Err(Error::unknown_variant(other, &["Y", "N"])),
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct Build {
    context: String,
    file: Option<String>,
}

fn build(context: &str, file: Option<&str>) -> Build {
    Build { context: context.to_owned(), file: file.map(str::to_owned) }
}

/// Takes a struct, or a string that stands for its first field.
mod string_or_struct {
    use super::*;

    pub fn serialize<S: Serializer>(build: &Build, to: S) -> Result<S::Ok, S::Error> {
        if build.file.is_none() { to.serialize_str(&build.context) } else { build.serialize(to) }
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Build, D::Error> {
        from.deserialize_any(StringOrStruct)
    }

    struct StringOrStruct;

    impl<'de> Visitor<'de> for StringOrStruct {
        type Value = Build;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("string or map")
        }

        fn visit_str<E: Error>(self, context: &str) -> Result<Build, E> {
            Ok(build(context, None))
        }

        fn visit_map<M: MapAccess<'de>>(self, map: M) -> Result<Build, M::Error> {
            Build::deserialize(MapAccessDeserializer::new(map))
        }
    }
}

/// Asks for any value and takes only text, with an `expecting` that speaks of a number.
fn postcode<'de, D: Deserializer<'de>>(from: D) -> Result<String, D::Error> {
    struct Postcode;

    impl Visitor<'_> for Postcode {
        type Value = String;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("an integer of five digits")
        }

        fn visit_str<E: Error>(self, text: &str) -> Result<String, E> {
            if text.len() == 5 {
                Ok(text.to_owned())
            } else {
                Err(E::invalid_length(text.len(), &self))
            }
        }
    }
    from.deserialize_any(Postcode)
}

fn number_or_string<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    struct Amount;

    impl Visitor<'_> for Amount {
        type Value = f64;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a string or a number")
        }

        fn visit_f64<E: Error>(self, number: f64) -> Result<f64, E> {
            Ok(number)
        }

        fn visit_u64<E: Error>(self, number: u64) -> Result<f64, E> {
            Ok(number as f64)
        }

        fn visit_str<E: Error>(self, text: &str) -> Result<f64, E> {
            text.parse().map_err(E::custom)
        }
    }
    from.deserialize_any(Amount)
}

/// Has the visitor that the derive would write, but with `String` keys and eager errors.
#[derive(Debug, Serialize)]
struct Point {
    x: i32,
    label: String,
}

impl<'de> Deserialize<'de> for Point {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_struct("Point", &["x", "label"], PointVisitor)
    }
}

struct PointVisitor;

impl<'de> Visitor<'de> for PointVisitor {
    type Value = Point;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a point")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Point, M::Error> {
        let (mut x, mut label) = (None, None);
        while let Some(key) = map.next_key::<String>()? {
            match key.as_str() {
                "x" => x = Some(map.next_value()?),
                "label" => label = Some(map.next_value()?),
                _ => _ = map.next_value::<IgnoredAny>()?,
            }
        }
        Ok(Point {
            x: x.ok_or(Error::missing_field("x"))?,
            label: label.ok_or(Error::missing_field("label"))?,
        })
    }
}

fn pair<'de, D: Deserializer<'de>>(from: D) -> Result<(u8, String), D::Error> {
    struct Pair;

    impl<'de> Visitor<'de> for Pair {
        type Value = (u8, String);

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a rank and a name")
        }

        fn visit_seq<S: SeqAccess<'de>>(self, mut items: S) -> Result<Self::Value, S::Error> {
            let rank = items.next_element()?.ok_or(Error::invalid_length(0, &self))?;
            Ok((rank, items.next_element()?.ok_or(Error::invalid_length(1, &self))?))
        }
    }
    from.deserialize_tuple(2, Pair)
}

kinds! {
    panics_on_bad_text { #[serde(deserialize_with = "sliced")] value: String } [("2024-Q1".into()), ("1999".into())]
    unique_id { #[serde(deserialize_with = "unique")] value: String } [("1".into()), ("0".into()), ("a".into())]
    eager_error { #[serde(deserialize_with = "eager")] value: u32 } [(7), (0)]
    eager_missing_field { #[serde(deserialize_with = "eager_missing")] value: String } [("7".into()), ("tea".into())]
    one_format_then_another { #[serde(serialize_with = "as_text", deserialize_with = "hex_or_decimal")] value: u32 } [(7), (255)]
    error_to_none { #[serde(deserialize_with = "or_none")] value: Option<u32> } [(Some(7)), (None)]
    validated_text { #[serde(deserialize_with = "email")] value: String } [("a@example.com".into()), ("1@example.org".into())]
    validated_list { #[serde(deserialize_with = "at_least_two")] value: Vec<String> }
        [(vec!["1".into(), "2".into()]), (vec!["a".into(), "b".into(), "3".into()])]
    by_way_of_json_value { #[serde(deserialize_with = "through_json")] value: u64 } [(7), (u64::MAX)]
    borrowed_words { #[serde(with = "yes_no")] value: bool } [(true), (false)]
    string_or_map { #[serde(with = "string_or_struct")] value: Build }
        [(build("app", None)), (build("lib", Some("Makefile"))), (build("2024", None))]
    any_but_only_text { #[serde(deserialize_with = "postcode")] value: String } [("90210".into()), ("02101".into())]
    any_number_or_text { #[serde(deserialize_with = "number_or_string")] value: f64 } [(1.5), (2.0), (-3.0)]
    map_visitor { value: Point } [(Point { x: -1, label: "7".into() }), (Point { x: 0, label: "a".into() })]
    seq_visitor { #[serde(deserialize_with = "pair")] value: (u8, String) } [((1, "2".into())), ((0, "b".into()))]
}

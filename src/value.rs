//! The record that needs no Rust type.

use std::fmt;
use std::ops::Index;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::header::names::{Form, VERBATIM};

/// A record, or a part of one, that has no Rust type. Leaves stay text.
///
/// It serializes as objects, lists and strings. Writing it with the header that it was read with
/// gives the same data.
///
/// ```
/// use serde_csvpp::Value;
///
/// let records: Vec<Value> = serde_csvpp::from_str("id,tags[~],geo^(lat^lon)\n007,a~b,\n")?;
/// assert_eq!(records[0]["id"].as_str(), Some("007"));
/// assert_eq!(records[0]["tags"][1].as_str(), Some("b"));
/// assert_eq!(records[0]["geo"]["lat"], Value::Null);
/// assert_eq!(
///     serde_json::to_string(&records[0])?,
///     r#"{"id":"007","tags":["a","b"],"geo":null}"#,
/// );
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// A structure whose cell is empty, or a null marker.
    Null,
    /// A leaf.
    Text(String),
    /// The items of a list.
    List(Vec<Value>),
    /// The fields of a record or the components of a structure, in the order of the header. A
    /// name that the header repeats is repeated here.
    Structure(Vec<(String, Value)>),
}

impl Value {
    /// The name of the newtype struct that a `Value` is read and written as. A program that only
    /// passes records on can use it to get the behaviour of a `Value` without building one.
    ///
    /// To read, call `deserialize_newtype_struct` with this name for the record and for each of its
    /// parts. A leaf then arrives as text, and a list or structure just as the header declares it.
    ///
    /// To write, give a structure to `serialize_newtype_struct` with this name. Its names are
    /// written as they are, even one such as `_value` that has a meaning in the format.
    pub const VERBATIM: &'static str = VERBATIM;

    /// The first field or component of this name.
    pub fn get(&self, name: &str) -> Option<&Value> {
        let Self::Structure(parts) = self else { return None };
        parts.iter().find(|(part, _)| part == name).map(|(_, value)| value)
    }

    /// The text, if this is a leaf.
    pub fn as_str(&self) -> Option<&str> {
        let Self::Text(text) = self else { return None };
        Some(text)
    }

    /// The items, if this is a list.
    pub fn as_list(&self) -> Option<&[Value]> {
        let Self::List(items) = self else { return None };
        Some(items)
    }
}

/// Gives the first field or component of this name. As in serde_json, what is not there is
/// [`Null`](Value::Null), so that `record["geo"]["lat"]` cannot panic on an empty cell.
/// [`get`](Value::get) tells the two apart.
impl Index<&str> for Value {
    type Output = Value;

    fn index(&self, name: &str) -> &Value {
        self.get(name).unwrap_or(&Value::Null)
    }
}

/// Gives a list's item or a structure's component by its position from 0, or [`Null`](Value::Null)
/// if there is none.
impl Index<usize> for Value {
    type Output = Value;

    fn index(&self, position: usize) -> &Value {
        let part = match self {
            Self::List(items) => items.get(position),
            Self::Structure(parts) => parts.get(position).map(|(_, value)| value),
            Self::Null | Self::Text(_) => None,
        };
        part.unwrap_or(&Value::Null)
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_none(),
            Self::Text(text) => serializer.serialize_str(text),
            Self::List(items) => serializer.collect_seq(items),
            Self::Structure(parts) if could_be_mistaken(parts) => {
                serializer.serialize_newtype_struct(VERBATIM, &Parts(parts))
            }
            Self::Structure(parts) => Parts(parts).serialize(serializer),
        }
    }
}

/// Whether this crate's serializer would give the parts another meaning, were it not told that they
/// are a `Value`'s. It would take a name such as `_list` for one of its own, and a record with one
/// empty field for a blank line. Other structures are not wrapped, so other formats see a plain map.
fn could_be_mistaken(parts: &[(String, Value)]) -> bool {
    match parts {
        [(_, Value::Null)] => true,
        [(_, Value::List(items))] if items.is_empty() => true,
        _ => parts.first().is_some_and(|(name, _)| Form::named(name).is_some()),
    }
}

struct Parts<'v>(&'v [(String, Value)]);

impl Serialize for Parts<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // A map of no stated length is written as a structure, not as a list of entries.
        let mut map = serializer.serialize_map(None)?;
        for (name, value) in self.0 {
            match self.0.len() {
                // Quotes tell a sole empty component from an absent structure.
                1 => map.serialize_entry(name.as_str(), &Some(value))?,
                _ => map.serialize_entry(name.as_str(), value)?,
            }
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(VERBATIM, ValueVisitor)
    }
}

struct ValueVisitor;

macro_rules! visit_as_text {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<Value, E> {
            Ok(Value::Text(value.to_string()))
        }
    )*};
}

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("text, a list or a structure")
    }

    visit_as_text!(visit_str: &str, visit_bool: bool, visit_i64: i64, visit_u64: u64,
        visit_i128: i128, visit_u128: u128);

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Value, E> {
        self.visit_str(ryu::Buffer::new().format(value))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let list: Result<_, _> = std::iter::from_fn(|| items.next_element().transpose()).collect();
        list.map(Value::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut parts: A) -> Result<Value, A::Error> {
        let structure: Result<_, _> =
            std::iter::from_fn(|| parts.next_entry().transpose()).collect();
        structure.map(Value::Structure)
    }
}

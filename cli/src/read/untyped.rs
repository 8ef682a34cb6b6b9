//! Records that are read as a [`Value`] is, without building one.
//!
//! A `Value` copies each name and each leaf, which takes several times as long as the reading.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_csvpp::Value;

use crate::model::Datum;

/// A record that the reader has found sound.
pub struct Checked;

impl<'de> Deserialize<'de> for Checked {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        visit_as_value(deserializer, IgnoredAny).map(|_| Self)
    }
}

/// A value just as the header declares it, wrappers included.
pub struct Declared<'de>(pub Datum<'de>);

impl<'de> Deserialize<'de> for Declared<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        visit_as_value(deserializer, DatumVisitor).map(Self)
    }
}

struct DatumVisitor;

impl<'de> Visitor<'de> for DatumVisitor {
    type Value = Datum<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("text, a list or a structure")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Datum::Null)
    }

    fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Self::Value, E> {
        Ok(Datum::Text(Cow::Borrowed(text)))
    }

    fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
        Ok(Datum::Text(Cow::Owned(text.to_owned())))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::with_capacity(list.size_hint().unwrap_or(0));
        while let Some(Declared(item)) = list.next_element()? {
            items.push(item);
        }
        Ok(Datum::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut structure: A) -> Result<Self::Value, A::Error> {
        let mut parts = Vec::with_capacity(structure.size_hint().unwrap_or(0));
        while let Some((IgnoredAny, Declared(part))) = structure.next_entry()? {
            parts.push(part);
        }
        Ok(Datum::Parts(parts))
    }
}

/// Lets `Value` make its request of the deserializer, and gives the answer to `visitor`. Any other
/// type would have its leaves guessed at, and the columns that it ignores left unchecked.
fn visit_as_value<'de, D: Deserializer<'de>, V: Visitor<'de>>(
    deserializer: D,
    visitor: V,
) -> Result<V::Value, D::Error> {
    let mut answer = None;
    Value::deserialize(Diverted { deserializer, visitor, answer: &mut answer })?;
    answer.ok_or_else(|| serde::de::Error::custom("the record was not read"))
}

struct Diverted<'a, 'de, D, V: Visitor<'de>> {
    deserializer: D,
    visitor: V,
    answer: &'a mut Option<V::Value>,
}

impl<'de, D: Deserializer<'de>, V: Visitor<'de>> Deserializer<'de> for Diverted<'_, 'de, D, V> {
    type Error = D::Error;

    fn deserialize_any<W: Visitor<'de>>(self, asker: W) -> Result<W::Value, D::Error> {
        *self.answer = Some(self.deserializer.deserialize_any(self.visitor)?);
        asker.visit_unit()
    }

    fn deserialize_newtype_struct<W: Visitor<'de>>(
        self,
        name: &'static str,
        asker: W,
    ) -> Result<W::Value, D::Error> {
        *self.answer = Some(self.deserializer.deserialize_newtype_struct(name, self.visitor)?);
        asker.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        <W: Visitor<'de>>
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

//! The deserializer for a name: a field's, a variant's, or a column's as a map's key.

use serde::de::value::{EnumAccessDeserializer, StrDeserializer};
use serde::de::{Deserializer, Error as _, Unexpected, Visitor};

use crate::error::{Error, Result};
use crate::syntax::hex;
use crate::trace::Kind;

#[derive(Clone, Copy)]
pub(super) struct Name<'de, 'a> {
    text: &'a str,
    /// The same text, if it lives long enough.
    lent: Option<&'de str>,
    /// What a map that does not say so takes for its keys.
    scalar: Option<&'a Kind>,
}

impl<'de, 'a> Name<'de, 'a> {
    pub fn new(text: &'a str, lent: Option<&'de str>) -> Self {
        Self { text, lent, scalar: None }
    }

    pub fn lent(text: &'de str) -> Self
    where
        'de: 'a,
    {
        Self::new(text, Some(text))
    }

    pub fn text(self) -> &'a str {
        self.text
    }

    pub fn as_key(self, kind: &'a Kind) -> Self {
        let is_scalar = matches!(kind, Kind::Bool | Kind::Integer(_) | Kind::F32 | Kind::F64);
        Self { scalar: is_scalar.then_some(kind), ..self }
    }

    #[inline(always)]
    fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.lent {
            Some(text) => visitor.visit_borrowed_str(text),
            None => visitor.visit_str(self.text),
        }
    }

    #[cold]
    fn visit_scalar<V: Visitor<'de>>(self, kind: Kind, visitor: V) -> Result<V::Value> {
        match kind {
            Kind::Bool => self.deserialize_bool(visitor),
            Kind::Integer(_) if self.text.starts_with('-') => self.deserialize_i64(visitor),
            Kind::Integer(_) => self.deserialize_u64(visitor),
            _ => self.deserialize_f64(visitor),
        }
    }
}

macro_rules! parsed {
    ($($method:ident $visit:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match self.text.parse() {
                Ok(value) => visitor.$visit(value),
                Err(_) => Err(Error::invalid_value(Unexpected::Str(self.text), &visitor)),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for Name<'de, '_> {
    type Error = Error;

    #[inline(always)]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.scalar {
            None => self.visit(visitor),
            Some(&kind) => self.visit_scalar(kind, visitor),
        }
    }

    #[inline(always)]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        // Only a struct with a flattened field keeps a name, and its key is more than a number.
        if const { size_of::<V::Value>() <= 2 } {
            self.visit(visitor)
        } else {
            self.deserialize_any(visitor)
        }
    }

    parsed!(deserialize_bool visit_bool  deserialize_f32 visit_f32  deserialize_f64 visit_f64
        deserialize_u8 visit_u8  deserialize_u16 visit_u16  deserialize_u32 visit_u32
        deserialize_u64 visit_u64  deserialize_u128 visit_u128  deserialize_i8 visit_i8
        deserialize_i16 visit_i16  deserialize_i32 visit_i32  deserialize_i64 visit_i64
        deserialize_i128 visit_i128);

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match hex::decode(self.text) {
            Some(bytes) => visitor.visit_byte_buf(bytes),
            None => Err(Error::invalid_value(Unexpected::Str(self.text), &visitor)),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        EnumAccessDeserializer::new(StrDeserializer::new(self.text)).deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        char str string option unit unit_struct seq tuple tuple_struct map struct ignored_any
    }
}

//! The deserializer for a name in the header, as a field's name or a map's key.

use serde::de::value::{EnumAccessDeserializer, StrDeserializer};
use serde::de::{Deserializer, Error as _, Unexpected, Visitor};

use crate::error::{Error, Result};
use crate::syntax::hex;

#[derive(Clone, Copy)]
pub(super) enum Name<'de, 'a> {
    Lasting(&'de str),
    Fleeting(&'a str),
}

impl Name<'_, '_> {
    fn text(&self) -> &str {
        match self {
            Self::Lasting(text) => text,
            Self::Fleeting(text) => text,
        }
    }
}

macro_rules! parsed {
    ($($method:ident $visit:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match self.text().parse() {
                Ok(value) => visitor.$visit(value),
                Err(_) => Err(Error::invalid_value(Unexpected::Str(self.text()), &visitor)),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for Name<'de, '_> {
    type Error = Error;

    #[inline(always)]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Self::Lasting(text) => visitor.visit_borrowed_str(text),
            Self::Fleeting(text) => visitor.visit_str(text),
        }
    }

    parsed!(deserialize_bool visit_bool  deserialize_f32 visit_f32  deserialize_f64 visit_f64
        deserialize_u8 visit_u8  deserialize_u16 visit_u16  deserialize_u32 visit_u32
        deserialize_u64 visit_u64  deserialize_u128 visit_u128  deserialize_i8 visit_i8
        deserialize_i16 visit_i16  deserialize_i32 visit_i32  deserialize_i64 visit_i64
        deserialize_i128 visit_i128);

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match hex::decode(self.text()) {
            Some(bytes) => visitor.visit_byte_buf(bytes),
            None => Err(Error::invalid_value(Unexpected::Str(self.text()), &visitor)),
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
        EnumAccessDeserializer::new(StrDeserializer::new(self.text())).deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        char str string option unit unit_struct seq tuple tuple_struct map struct identifier
        ignored_any
    }
}

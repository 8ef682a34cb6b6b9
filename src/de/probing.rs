//! The `Deserializer` for a probe, which gives a type made-up values instead of a record's.

use std::any::type_name;
use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, Error as _, Unexpected, Visitor,
};

use super::by_name::ByName;
use crate::error::{Error, Result};
use crate::header::names::{RAW, VERBATIM};
use crate::trace::{INFERENCE, Kind, Parts, Probe, Request, Sample, Tracer, Width};

impl<'de> Tracer<'de> {
    pub const fn of<T: Deserialize<'de>>() -> Self {
        Self::new(|probe| T::deserialize(probe).is_ok())
    }
}

impl<'de> Probe<'_, 'de> {
    /// Reads the value here, and ends the run if that is the value in question.
    fn read<T>(self, seed: &'static str, read: impl FnOnce(Self) -> Result<T>) -> Result<T> {
        let start = self.begin(seed);
        let value = read(self);
        self.end(start, value.is_ok()).and(value)
    }

    fn scalar<V: Visitor<'de>>(self, kind: Kind, visitor: V) -> Result<V::Value> {
        match self.sample_for(kind)? {
            Sample::Null => visitor.visit_unit(),
            &Sample::Bool(value) => visitor.visit_bool(value),
            &Sample::Unsigned(value) => visitor.visit_u64(value),
            &Sample::Signed(value) => visitor.visit_i64(value),
            &Sample::Float(value) => visitor.visit_f64(value),
            Sample::Text(Cow::Borrowed(text)) => visitor.visit_borrowed_str(text),
            Sample::Text(text) => visitor.visit_str(text),
            Sample::Bytes(Cow::Borrowed(bytes)) => visitor.visit_borrowed_bytes(bytes),
            Sample::Bytes(bytes) => visitor.visit_bytes(bytes),
            Sample::Map(_) => Err(Error::invalid_type(Unexpected::Map, &visitor)),
            _ => Err(Error::invalid_type(Unexpected::Seq, &visitor)),
        }
    }

    fn sequence<V: Visitor<'de>>(self, asked: Request, visitor: V) -> Result<V::Value> {
        match self.parts(false) {
            Some(parts) => visitor.visit_seq(parts),
            None => Err(self.no_parts(asked, &visitor)),
        }
    }

    fn map<V: Visitor<'de>>(self, asked: Request, visitor: V) -> Result<V::Value> {
        match self.parts(true) {
            Some(parts) => visitor.visit_map(parts),
            None => Err(self.no_parts(asked, &visitor)),
        }
    }

    fn listed<V: Visitor<'de>>(self, asked: Request, visitor: V) -> Result<V::Value> {
        match self.parts(true) {
            Some(mut parts) => ByName::Probe(&mut parts).visit(visitor),
            None => Err(self.no_parts(asked, &visitor)),
        }
    }
}

impl Request {
    #[inline]
    fn of<'de, V: Visitor<'de>>(kind: Kind, name: &'static str) -> Self {
        let (visitor, product) = (type_name::<V>(), Some(type_name::<V::Value>()));
        Self { kind, name, visitor, product, ..Self::default() }
    }
}

macro_rules! scalars {
    ($($method:ident $kind:expr;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.scalar($kind, visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Probe<'_, 'de> {
    type Error = Error;

    scalars! {
        deserialize_bool Kind::Bool; deserialize_char Kind::Char; deserialize_unit Kind::Unit;
        deserialize_f32 Kind::F32; deserialize_f64 Kind::F64;
        deserialize_str Kind::Text; deserialize_string Kind::Text;
        deserialize_bytes Kind::Bytes; deserialize_byte_buf Kind::Bytes;
        deserialize_identifier Kind::Identifier;
        deserialize_i8 Kind::Integer(Width::signed(8)); deserialize_u8 Kind::Integer(Width::unsigned(8));
        deserialize_i16 Kind::Integer(Width::signed(16)); deserialize_u16 Kind::Integer(Width::unsigned(16));
        deserialize_i32 Kind::Integer(Width::signed(32)); deserialize_u32 Kind::Integer(Width::unsigned(32));
        deserialize_i64 Kind::Integer(Width::signed(64)); deserialize_u64 Kind::Integer(Width::unsigned(64));
        deserialize_i128 Kind::Integer(Width::signed(128)); deserialize_u128 Kind::Integer(Width::unsigned(128));
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.note_inference(&INFERENCE, type_name::<V::Value>());
        match (self.parts(true), self.parts(false)) {
            (Some(entries), _) => visitor.visit_map(entries),
            (_, Some(items)) => visitor.visit_seq(items),
            _ => self.scalar(Kind::Any, visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.sample_for(Kind::Ignored)?;
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.note_option();
        match self.sample() {
            Some(Sample::Null) => visitor.visit_none(),
            _ => visitor.visit_some(self.unwrap()?),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match name {
            VERBATIM => self.sample_for(Kind::Verbatim).and_then(|_| visitor.visit_unit()),
            RAW => self.map(Request::of::<V>(Kind::Raw(RAW), name), visitor),
            _ => visitor.visit_newtype_struct(self.unwrap()?),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.sequence(Request::of::<V>(Kind::List, ""), visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.sequence(Request::of::<V>(Kind::Tuple(length), ""), visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.note_inference(&INFERENCE, type_name::<V::Value>());
        self.map(Request::of::<V>(Kind::Map, ""), visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.listed(Request::of::<V>(Kind::Struct(fields), name), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.variant() {
            Some(entry) => visitor.visit_enum(entry),
            None => Err(self.no_parts(Request::of::<V>(Kind::Enum(variants), name), &visitor)),
        }
    }
}

/// A derived type's keys are the variants of a small private enum.
fn identify<K>(key: &K) -> Option<u64> {
    struct Identity(u64);
    impl Hasher for Identity {
        fn finish(&self) -> u64 {
            self.0
        }
        fn write(&mut self, bytes: &[u8]) {
            self.0 = bytes.iter().fold(self.0, |all, &byte| all.rotate_left(8) ^ u64::from(byte));
        }
    }
    let mut identity = Identity(0);
    std::mem::discriminant(key).hash(&mut identity);
    (size_of::<K>() <= 2).then(|| identity.finish())
}

impl<'de> Parts<'_, 'de> {
    fn key<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(probe) = self.advance() else { return Ok(None) };
        let key = probe.read("", |probe| seed.deserialize(probe))?;
        self.note_key(identify(&key));
        Ok(Some(key))
    }
}

impl<'de> de::SeqAccess<'de> for Parts<'_, 'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(item) = self.advance() else { return Ok(None) };
        item.read(type_name::<S::Value>(), |item| seed.deserialize(item)).map(Some)
    }
}

impl<'de> de::MapAccess<'de> for Parts<'_, 'de> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.key(seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.value()?.read(type_name::<S::Value>(), |value| seed.deserialize(value))
    }
}

impl<'de> de::EnumAccess<'de> for Parts<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self)> {
        Ok((self.key(seed)?.ok_or_else(|| Error::invalid_length(0, &"a variant"))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Parts<'_, 'de> {
    type Error = Error;

    fn unit_variant(mut self) -> Result<()> {
        let read = |data: Probe<'_, 'de>| data.sample_for(Kind::UnitVariant).map(drop);
        if self.has_value() { self.value()?.read("", read) } else { Ok(()) }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        de::MapAccess::next_value_seed(&mut self, seed)
    }

    fn tuple_variant<V: Visitor<'de>>(mut self, length: usize, visitor: V) -> Result<V::Value> {
        let asked = Request { product: None, ..Request::of::<V>(Kind::Tuple(length), "") };
        self.value()?.read("", |data| data.sequence(asked, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        mut self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let asked = Request { product: None, ..Request::of::<V>(Kind::Struct(fields), "") };
        self.value()?.read("", |data| data.listed(asked, visitor))
    }
}

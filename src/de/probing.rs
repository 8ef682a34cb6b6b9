//! The `Deserializer` for a probe, which gives a type made-up values instead of a record's.

use std::any::type_name;
use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::mem::needs_drop;

use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, Error as _, Unexpected, Visitor,
};

use super::by_name::ByName;
use crate::error::{Error, Result};
use crate::header::names::{RAW, VERBATIM};
use crate::trace::{Kind, Probe, ProbeParts, Request, Sample, Tracer, Width};

impl<'de> Tracer<'de> {
    pub const fn of<T: Deserialize<'de>>() -> Self {
        Self::new(run::<T>)
    }
}

/// Its address tells one type from another, so a program should have one copy of it for each.
#[inline(never)]
fn run<'de, T: Deserialize<'de>>(probe: Probe<'_, 'de>) {
    drop(probe.read(PhantomData::<T>));
}

impl<'de> Probe<'_, 'de> {
    /// Reads the value here, and ends the run if that is the value in question.
    fn read<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        let start = self.begin(type_name::<S::Value>(), needs_drop::<S::Value>());
        let value = seed.deserialize(self);
        self.end(start, value.is_ok()).and(value)
    }

    /// The same for the data of a variant that is no newtype, and so has no type of its own.
    fn read_data<T>(self, read: impl FnOnce(Self) -> Result<T>) -> Result<T> {
        let start = self.begin("", false);
        let value = read(self);
        self.end(start, value.is_ok()).and(value)
    }

    fn scalar<V: Visitor<'de>>(self, kind: Kind, visitor: V) -> Result<V::Value> {
        match self.sample_for(&Request::of::<V>(kind, ""))? {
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

    fn sequence<V: Visitor<'de>>(self, kind: Kind, visitor: V) -> Result<V::Value> {
        match self.items() {
            Some(items) => visitor.visit_seq(items),
            None => Err(self.no_parts(&Request::of::<V>(kind, ""), &visitor)),
        }
    }

    fn map<V: Visitor<'de>>(self, kind: Kind, visitor: V) -> Result<V::Value> {
        match self.entries() {
            Some(entries) => visitor.visit_map(entries),
            None => Err(self.no_parts(&Request::of::<V>(kind, ""), &visitor)),
        }
    }
}

impl Request {
    fn of<'de, V: Visitor<'de>>(kind: Kind, name: &'static str) -> Self {
        let (visitor, product) = (type_name::<V>(), type_name::<V::Value>());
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
        match (self.entries(), self.items()) {
            (Some(entries), _) => visitor.visit_map(entries),
            (_, Some(items)) => visitor.visit_seq(items),
            _ => self.scalar(Kind::Any, visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.sample_for(&Request::of::<V>(Kind::Ignored, ""))?;
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.note_option();
        match self.sample() {
            Some(Sample::Null) => visitor.visit_none(),
            _ => visitor.visit_some(self.inside_wrapper()?),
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
            VERBATIM => {
                self.sample_for(&Request::of::<V>(Kind::Verbatim, ""))?;
                visitor.visit_unit()
            }
            RAW => self.map(Kind::Raw(RAW), visitor),
            _ => visitor.visit_newtype_struct(self.inside_wrapper()?),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.sequence(Kind::List, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.sequence(Kind::Tuple(length), visitor)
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
        self.map(Kind::Map, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.entries() {
            Some(mut entries) => ByName::Probe(&mut entries).visit(visitor),
            None => Err(self.no_parts(&Request::of::<V>(Kind::Struct(fields), name), &visitor)),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.variant() {
            Some(entry) => visitor.visit_enum(entry),
            None => Err(self.no_parts(&Request::of::<V>(Kind::Enum(variants), name), &visitor)),
        }
    }
}

/// A number for one of a derived type's keys, which are the variants of a small private enum.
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

impl<'de> ProbeParts<'_, 'de> {
    fn key<S: DeserializeSeed<'de>>(&mut self, seed: S, is_seed: bool) -> Result<Option<S::Value>> {
        let Some(probe) = self.advance() else { return Ok(None) };
        if is_seed {
            probe.note_seed();
        }
        let key = probe.read(seed)?;
        self.note_key(identify(&key));
        Ok(Some(key))
    }
}

impl<'de> de::SeqAccess<'de> for ProbeParts<'_, 'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(item) = self.advance() else { return Ok(None) };
        item.note_seed();
        item.read(seed).map(Some)
    }

    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.advance().map(|item| item.read(PhantomData)).transpose()
    }
}

impl<'de> de::MapAccess<'de> for ProbeParts<'_, 'de> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.key(seed, true)
    }

    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        self.key(PhantomData, false)
    }

    fn next_entry<K: Deserialize<'de>, V: Deserialize<'de>>(&mut self) -> Result<Option<(K, V)>> {
        self.next_key()?.map(|key| Ok((key, self.next_value()?))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.value()?.read(seed)
    }
}

impl<'de> de::EnumAccess<'de> for ProbeParts<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self)> {
        Ok((self.key(seed, false)?.ok_or_else(|| Error::invalid_length(0, &"a variant"))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for ProbeParts<'_, 'de> {
    type Error = Error;

    fn unit_variant(mut self) -> Result<()> {
        let call = Request { kind: Kind::UnitVariant, ..Request::default() };
        if self.has_value() {
            self.value()?.read_data(|data| data.sample_for(&call).map(drop))
        } else {
            Ok(())
        }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        de::MapAccess::next_value_seed(&mut self, seed)
    }

    fn tuple_variant<V: Visitor<'de>>(mut self, length: usize, visitor: V) -> Result<V::Value> {
        self.value()?.read_data(|data| data.deserialize_tuple(length, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        mut self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.value()?.read_data(|data| data.deserialize_struct("", fields, visitor))
    }
}

//! The deserializer that leads a type along a path, and notes what it asks for at the end.

use std::any::type_name;
use std::hash::{Hash, Hasher};

use serde::de::value::{
    BorrowedStrDeserializer, MapDeserializer, SeqDeserializer, U64Deserializer,
};
use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::sample::{self, Samples};
use crate::error::{Error, ErrorKind, Result};
use crate::header::names::VERBATIM;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Item,
    At(usize),
    Key,
    Value,
    Field(&'static str),
    Variant(&'static str),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    Scalar,
    Unit,
    /// A variant with no data.
    UnitVariant,
    List,
    Tuple(usize),
    Map,
    Struct(&'static [&'static str]),
    Enum(&'static [&'static str]),
    /// The key of a struct that has a flattened field.
    Identifier,
    Any,
    Verbatim,
    /// The path could not be followed, or the type asked for nothing.
    #[default]
    Unknown,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Found {
    pub kind: Kind,
    pub is_optional: bool,
    /// What serde calls the struct or enum.
    pub name: &'static str,
    /// The Rust type, unless it is the enum's own, as for a struct variant.
    pub rust_type: Option<&'static str>,
    /// Tells the last field or variant on the path from its siblings, but not from its aliases.
    pub key: Option<u64>,
    /// The same for the answer to [`Question::KeyAt`].
    pub(super) asked_key: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Question<'q> {
    Kind,
    /// Which field or variant has this number?
    KeyAt(u64),
    /// What does the struct say to just these fields?
    Fields(&'q [&'static str]),
    Sequence,
    EmptyText,
    EmptyList,
    EmptyMap,
    Scalar(usize),
}

/// A type that is a wrapper around itself would otherwise be followed for ever.
const MOST_WRAPPERS: u32 = 256;

fn stop<T>() -> Result<T> {
    Err(Error::new(ErrorKind::Value, String::new()))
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

pub(super) struct Probe<'p> {
    path: &'p [Step],
    question: Question<'p>,
    samples: &'p mut Samples,
    found: &'p mut Found,
    answer: &'p mut Option<Result<()>>,
    wrappers: u32,
}

impl<'p> Probe<'p> {
    pub fn new(
        path: &'p [Step],
        question: Question<'p>,
        samples: &'p mut Samples,
        found: &'p mut Found,
        answer: &'p mut Option<Result<()>>,
    ) -> Self {
        Self { path, question, samples, found, answer, wrappers: 0 }
    }

    fn into_variant(self) -> Self {
        self.found.is_optional = false;
        Self { path: self.path.get(1..).unwrap_or_default(), ..self }
    }

    fn reborrow(&mut self, path: &'p [Step]) -> Probe<'_> {
        let Self { question, wrappers, .. } = *self;
        Probe {
            path,
            question,
            samples: self.samples,
            found: self.found,
            answer: self.answer,
            wrappers,
        }
    }

    /// Takes the path's first step, into the value that `seed` makes.
    fn descend<'de, S: DeserializeSeed<'de>, T>(&mut self, seed: S) -> Result<T> {
        let rest = self.path.get(1..).unwrap_or_default();
        self.found.is_optional = false;
        let outcome = seed.deserialize(self.reborrow(rest)).map(drop);
        if rest.is_empty() {
            self.answer.get_or_insert(outcome);
        }
        stop()
    }

    fn arrive<T>(
        self,
        kind: Kind,
        name: &'static str,
        rust_type: Option<&'static str>,
    ) -> Result<T> {
        if self.path.is_empty() {
            *self.found = Found { kind, name, rust_type, ..*self.found };
        }
        stop()
    }

    fn unwrap(self) -> Result<Self> {
        match self.wrappers < MOST_WRAPPERS {
            true => Ok(Self { wrappers: self.wrappers + 1, ..self }),
            false => stop(),
        }
    }

    fn key<'de, S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match (self.path.first(), self.question) {
            (Some(Step::Field(name) | Step::Variant(name)), _) => {
                let key = seed.deserialize(BorrowedStrDeserializer::<Error>::new(name))?;
                self.found.key = identify(&key);
                Ok(key)
            }
            (Some(Step::Key), _) => self.descend(seed),
            (Some(Step::Value), _) => sample::build(self.samples, seed, 0, 0),
            (None, Question::KeyAt(index)) => {
                let key = seed.deserialize(U64Deserializer::<Error>::new(index))?;
                self.found.asked_key = identify(&key);
                stop()
            }
            _ => stop(),
        }
    }

    fn sequence<'de, V: Visitor<'de>>(
        self,
        kind: Kind,
        rust_type: Option<&'static str>,
        visitor: V,
    ) -> Result<V::Value> {
        match self.path.first() {
            Some(Step::Item | Step::At(_)) => visitor.visit_seq(Parts { probe: self, passed: 0 }),
            _ => self.arrive(kind, "", rust_type),
        }
    }

    fn structure<'de, V: Visitor<'de>>(
        self,
        (name, rust_type): (&'static str, Option<&'static str>),
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match (self.path.first(), self.question) {
            (Some(Step::Field(_)), _) | (None, Question::KeyAt(_)) => {
                visitor.visit_map(Parts { probe: self, passed: 0 })
            }
            (None, Question::Sequence) => visitor.visit_seq(Parts { probe: self, passed: 0 }),
            (None, Question::Fields(fields)) => {
                *self.answer =
                    Some(visitor.visit_map(sample::Fields::new(self.samples, fields)).map(drop));
                stop()
            }
            _ => self.arrive(Kind::Struct(fields), name, rust_type),
        }
    }
}

macro_rules! arrive {
    ($kind:ident: $($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
            self.arrive(Kind::$kind, "", None)
        }
    )*};
}

impl<'de> Deserializer<'de> for Probe<'_> {
    type Error = Error;

    arrive!(Scalar: deserialize_bool deserialize_char
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
        deserialize_f32 deserialize_f64 deserialize_bytes deserialize_byte_buf);
    arrive!(Unit: deserialize_unit);
    arrive!(Identifier: deserialize_identifier);
    arrive!(Verbatim: deserialize_ignored_any);

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match (self.path, self.question) {
            ([Step::Item, ..], _) => self.sequence(Kind::Any, None, visitor),
            ([], Question::EmptyList) => {
                visitor.visit_seq(SeqDeserializer::new(std::iter::empty::<()>()))
            }
            ([], Question::EmptyMap) => {
                visitor.visit_map(MapDeserializer::new(std::iter::empty::<((), ())>()))
            }
            ([], Question::Scalar(choice)) => sample::scalar(choice, visitor),
            _ => self.arrive(Kind::Any, "", None),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match (self.path, self.question) {
            ([], Question::EmptyText) => visitor.visit_borrowed_str(""),
            _ => self.arrive(Kind::Scalar, "", None),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.found.is_optional = true;
        visitor.visit_some(self.unwrap()?)
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: V,
    ) -> Result<V::Value> {
        self.arrive(Kind::Unit, name, None)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match name {
            VERBATIM => self.arrive(Kind::Verbatim, name, None),
            _ => visitor.visit_newtype_struct(self.unwrap()?),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.sequence(Kind::List, Some(type_name::<V::Value>()), visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.sequence(Kind::Tuple(length), Some(type_name::<V::Value>()), visitor)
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
        match self.path.first() {
            Some(Step::Key | Step::Value) => visitor.visit_map(Parts { probe: self, passed: 0 }),
            _ => self.arrive(Kind::Map, "", Some(type_name::<V::Value>())),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.structure((name, Some(type_name::<V::Value>())), fields, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match (self.path.first(), self.question) {
            (Some(Step::Variant(_)), _) | (None, Question::KeyAt(_)) => visitor.visit_enum(self),
            _ => self.arrive(Kind::Enum(variants), name, Some(type_name::<V::Value>())),
        }
    }
}

/// The items or entries of a container that the path leads through.
struct Parts<'p> {
    probe: Probe<'p>,
    passed: usize,
}

impl<'de> de::SeqAccess<'de> for Parts<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.passed += 1;
        match self.probe.path.first() {
            Some(&Step::At(index)) if self.passed <= index => {
                sample::build(self.probe.samples, seed, self.passed, 0).map(Some)
            }
            Some(_) => self.probe.descend(seed),
            None => {
                *self.probe.answer = Some(Ok(()));
                stop()
            }
        }
    }
}

impl<'de> de::MapAccess<'de> for Parts<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.probe.key(seed).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.probe.descend(seed)
    }
}

impl<'de> de::EnumAccess<'de> for Probe<'_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self)> {
        Ok((self.key(seed)?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Probe<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        self.into_variant().arrive(Kind::UnitVariant, "", None)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        self.descend(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.into_variant().sequence(Kind::Tuple(length), None, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.into_variant().structure(("", None), fields, visitor)
    }
}

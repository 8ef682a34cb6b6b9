//! The type that is being read, as far as code that is not generic needs to know it.

use std::any::type_name;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};

use crate::de::Field;
use crate::error::{Error, ErrorKind, Result};
use crate::trace::Tracer;

/// What the records are read as.
#[derive(Clone, Copy)]
pub(super) enum Purpose<'de> {
    Typed(Target<'de>),
    /// Some type that is only met once a record is handed to it.
    Unknown,
    /// One text for each field.
    Text,
}

impl<'de> Purpose<'de> {
    #[inline(always)]
    pub fn of<T: Deserialize<'de>>() -> &'de Self {
        &const { Self::Typed(Target::of::<T>()) }
    }
    pub fn target(self) -> Option<Target<'de>> {
        let Self::Typed(target) = self else { return None };
        Some(target)
    }

    #[inline(always)]
    pub fn name(&self) -> &'static str {
        match self {
            Self::Typed(target) => (target.name)(),
            Self::Unknown => "an unknown type",
            Self::Text => "plain text",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Target<'de> {
    name: fn() -> &'static str,
    pub tracer: fn() -> Tracer,
    /// Deserializes one record, and throws the value away.
    pub attempt: fn(Field<'_, 'de, '_>) -> Result<()>,
}

impl<'de> Target<'de> {
    pub const fn of<T: Deserialize<'de>>() -> Self {
        Self {
            name: type_name::<T>,
            tracer: Tracer::of::<T>,
            attempt: |field| T::deserialize(field).map(drop),
        }
    }

    /// For a collection of records, whose item type can only be reached through the collection.
    pub fn of_items<T: Deserialize<'de>>() -> Self {
        let attempt = |field: Field<'_, 'de, '_>| {
            let mut document = OneRecord { field: Some(field), outcome: Ok(()) };
            drop(T::deserialize(&mut document));
            document.outcome
        };
        Self { name: type_name::<T>, tracer: Tracer::of_items::<T>, attempt }
    }
}

/// A document that breaks off after its first record, and keeps what came of that.
struct OneRecord<'c, 'de, 'a> {
    field: Option<Field<'c, 'de, 'a>>,
    outcome: Result<()>,
}

impl<'de> Deserializer<'de> for &mut OneRecord<'_, 'de, '_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> SeqAccess<'de> for &mut OneRecord<'_, 'de, '_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if let Some(field) = self.field.take() {
            self.outcome = seed.deserialize(field).map(drop);
        }
        Err(Error::new(ErrorKind::Value, String::new()))
    }
}

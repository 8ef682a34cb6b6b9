//! The type that is being read, as far as code that is not generic needs to know it.

use std::any::type_name;

use serde::Deserialize;

use crate::trace::Tracer;

/// What the records are read as.
#[derive(Clone, Copy)]
pub(in crate::reader) enum Purpose<'de> {
    /// With a function that gives the type's name.
    Typed(Tracer<'de>, fn() -> &'static str),
    /// Some type that is only met once a record is handed to it.
    Unknown,
    /// One text for each field.
    Text,
}

impl<'de> Purpose<'de> {
    #[inline(always)]
    pub fn of<T: Deserialize<'de>>() -> &'de Self {
        &const { Self::Typed(Tracer::of::<T>(), type_name::<T>) }
    }

    /// For a collection of records, whose item type can only be reached through the collection.
    pub fn of_items<T: Deserialize<'de>>() -> Self {
        Self::Typed(Tracer::of::<T>().items(), type_name::<T>)
    }

    #[inline(always)]
    pub fn tracer(&self) -> Option<Tracer<'de>> {
        let Self::Typed(tracer, _) = *self else { return None };
        Some(tracer)
    }

    /// The same type, with no claim to lend it a record's text.
    pub fn lasting(&self) -> Purpose<'static> {
        *self
    }

    /// One function can have several addresses, so the name has the last word.
    #[inline(always)]
    pub fn is(&self, other: &Purpose<'_>) -> bool {
        match (self, other) {
            (Self::Typed(a, name), Purpose::Typed(b, other)) => {
                a.identity() == b.identity() || name() == other()
            }
            (Self::Unknown, Purpose::Unknown) | (Self::Text, Purpose::Text) => true,
            _ => false,
        }
    }
}

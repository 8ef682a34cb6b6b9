//! The type that is being read, as far as code that is not generic needs to know it.

use serde::Deserialize;

use crate::trace::Tracer;

/// What the records are read as.
#[derive(Clone, Copy)]
pub(in crate::reader) enum Purpose<'de> {
    Typed(Tracer<'de>),
    /// Some type that is only met once a record is handed to it.
    Unknown,
    /// One text for each field.
    Text,
}

impl<'de> Purpose<'de> {
    pub fn of<T: Deserialize<'de>>() -> &'de Self {
        &const { Self::Typed(Tracer::of::<T>()) }
    }

    /// For a collection of records, whose item type can only be reached through the collection.
    pub fn of_items<T: Deserialize<'de>>() -> Self {
        Self::Typed(Tracer::of::<T>().items())
    }

    pub fn tracer(&self) -> Option<Tracer<'de>> {
        let Self::Typed(tracer) = *self else { return None };
        Some(tracer)
    }

    /// Two types can share a name, so they are told apart by their code. If one function has two
    /// addresses, the header is only planned again.
    pub fn is(&self, other: &Purpose<'_>) -> bool {
        match (self, other) {
            (Self::Typed(a), Purpose::Typed(b)) => a.identity() == b.identity(),
            (Self::Unknown, Purpose::Unknown) | (Self::Text, Purpose::Text) => true,
            _ => false,
        }
    }
}

//! The fields of a struct that lists them, given by name.
//!
//! A derived `visit_map` is most of a struct's code. A record needs it only where a column is
//! missing, and a probe always. With one type for both, a program has one copy of it.

use serde::de::{Deserialize, DeserializeSeed, MapAccess, Visitor};

use super::entries::Entries;
use crate::error::{Error, Result};
use crate::trace::ProbeParts;

pub(super) enum ByName<'b, 'c, 'de, 'a> {
    Record(&'b mut Entries<'c, 'de, 'a>),
    Probe(&'b mut ProbeParts<'c, 'de>),
}

impl<'de> ByName<'_, '_, 'de, '_> {
    #[inline(never)]
    pub fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_map(self)
    }
}

impl<'de> MapAccess<'de> for ByName<'_, '_, 'de, '_> {
    type Error = Error;

    #[inline(never)]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self {
            Self::Record(entries) => entries.next_key_seed(seed),
            Self::Probe(parts) => parts.next_key_seed(seed),
        }
    }

    #[inline(never)]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match self {
            Self::Record(entries) => entries.next_value_seed(seed),
            Self::Probe(parts) => parts.next_value_seed(seed),
        }
    }

    #[inline(never)]
    fn next_value<V: Deserialize<'de>>(&mut self) -> Result<V> {
        match self {
            Self::Record(entries) => entries.next_value(),
            Self::Probe(parts) => parts.next_value(),
        }
    }

    fn size_hint(&self) -> Option<usize> {
        match self {
            Self::Record(entries) => entries.size_hint(),
            Self::Probe(parts) => MapAccess::size_hint(parts),
        }
    }
}

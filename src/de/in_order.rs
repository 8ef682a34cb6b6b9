//! Handing a derived struct its fields in its own order, which spares matching names.

use std::slice;

use serde::de::{Deserialize, DeserializeSeed, SeqAccess, Visitor};

use super::cursor::{Cursor, Siblings};
use super::field::Field;
use crate::bind::{Address, Fields, Inside, Part, Place};
use crate::error::{Error, Result};
use crate::syntax::tape::Leaf;

/// `siblings` is a reference because rare paths take its address. If it were stored here, the whole
/// struct would have to live in memory instead of in registers.
struct InOrder<'c, 'de, 'a> {
    cursor: &'c mut Cursor<'de, 'a>,
    parts: slice::Iter<'a, Part>,
    siblings: &'c mut Siblings,
}

impl<'de, 'a> Field<'_, 'de, 'a> {
    #[inline(always)]
    pub(super) fn visit_in_order<V: Visitor<'de>>(
        self,
        fields: &'a Fields,
        visitor: V,
    ) -> Result<V::Value> {
        let siblings = &mut Siblings::of(self.place, self.cursor);
        visitor.visit_seq(InOrder { cursor: self.cursor, parts: fields.named.iter(), siblings })
    }

    /// Whether none of the fields would be left out for being empty.
    #[inline]
    pub(super) fn has_each_of(&mut self, fields: &Fields) -> bool {
        let is_filled = |part: &Part| matches!(part.place.address, Address::Column(column) if self.cursor.has_text_in(column));
        if fields.named.iter().all(is_filled) {
            return true;
        }
        let (start, mut siblings) = (self.cursor.bookmark(), Siblings::of(self.place, self.cursor));
        let has_each = fields.named.iter().all(|Part { place, .. }| {
            siblings.enter(self.cursor, place);
            !self.cursor.is_refused_empty(place)
        });
        self.cursor.return_to(start);
        has_each
    }
}

impl<'a> Cursor<'_, 'a> {
    /// Whether the type finds out for itself if it takes an empty cell. If it refuses, the field is
    /// left out after all. A null marker is no such cell, as the type would get the marker's text.
    fn tries_empty_cell(&self, place: &Place) -> bool {
        place.want.is_spared()
            && matches!(place.inside, Inside::Leaf)
            && !place.want.is_option()
            && !self.leaf().has(Leaf::NULL)
    }

    /// Moves to a field, and tells whether it is shown. One that is not takes its default.
    #[inline(always)]
    fn enter_field(&mut self, place: &Place, siblings: &mut Siblings) -> bool {
        siblings.enter(self, place);
        place.surely_takes_empty || !self.leaf().is_textless() || self.shows_empty_field(place)
    }

    fn shows_empty_field(&self, place: &Place) -> bool {
        (self.tries_empty_cell(place) && self.can_retry(&place.want))
            || !self.is_refused_empty(place)
    }

    /// For a field whose type has given an error. `true` means that it is read again in another way,
    /// and `false` that it was empty and is left out.
    ///
    /// The field's start is searched for again, so that good fields need not keep a bookmark.
    #[cold]
    fn retry_field(
        &mut self,
        place: &'a Place,
        siblings: &mut Siblings,
        error: Error,
    ) -> Result<bool> {
        siblings.enter_again(self, place);
        if self.tries_empty_cell(place) && (self.is_absent(place) || self.is_quoted_empty(place)) {
            return Ok(false);
        }
        self.prepare_retry(error, self.bookmark(), place).map(|()| true)
    }
}

/// For `None`, a derived struct takes the field's default and goes on to the next field.
impl<'de> SeqAccess<'de> for InOrder<'_, 'de, '_> {
    type Error = Error;

    #[inline(always)]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        let Some(Part { place, .. }) = self.parts.next() else { return Ok(None) };
        if !self.cursor.enter_field(place, self.siblings) {
            return Ok(None);
        }
        loop {
            match T::deserialize(Field { cursor: self.cursor, place }) {
                Ok(value) => return Ok(Some(value)),
                Err(error) => {
                    if !self.cursor.retry_field(place, self.siblings, error)? {
                        return Ok(None);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(Part { place, .. }) = self.parts.next() else { return Ok(None) };
        self.cursor.note_single_chance(place);
        if !self.cursor.enter_field(place, self.siblings) {
            return Ok(None);
        }
        self.cursor.read_seed(place, seed).map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.parts.len())
    }
}

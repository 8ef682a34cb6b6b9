//! Handing out the items of a list or tuple, and the entries of a map that is written as a list.

use serde::de::{Deserialize, DeserializeSeed, MapAccess, SeqAccess};

use super::cursor::{Cursor, ITEM_SIZE, Siblings};
use super::field::Field;
use crate::bind::{Count, PairsPlan, Place, PositionsPlan, wrong_length};
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::tape::Leaf;

pub(super) struct Items<'c, 'de, 'a> {
    cursor: &'c mut Cursor<'de, 'a>,
    item: &'a Place,
    siblings: Siblings,
    /// This is false for a list that is just `""`. That has one item with no value, because the quotes
    /// only tell it from an empty list.
    has_text: bool,
}

impl<'c, 'de, 'a> Items<'c, 'de, 'a> {
    #[inline]
    pub fn new(list: Field<'c, 'de, 'a>, item: &'a Place) -> Self {
        let leaf = list.cursor.leaf();
        let has_text =
            leaf.start != leaf.end || leaf.level >= list.place.level || leaf.has(Leaf::OWN_QUOTES);
        Self {
            item,
            siblings: Siblings::of(list.place, list.cursor),
            has_text,
            cursor: list.cursor,
        }
    }

    #[inline]
    pub fn advance(&mut self) -> Option<&'a Place> {
        let is_there = self.siblings.advance(self.cursor);
        if !self.has_text {
            self.cursor.leave_out();
        }
        is_there.then_some(self.item)
    }

    pub fn cursor(&mut self) -> &mut Cursor<'de, 'a> {
        self.cursor
    }

    /// Puts the number of the item in hand before an error's path.
    #[cold]
    pub fn number(&self, error: Error) -> Error {
        error.within_item(self.siblings.passed().saturating_sub(1))
    }
}

impl<'de> SeqAccess<'de> for Items<'_, 'de, '_> {
    type Error = Error;

    #[inline(always)]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        let Some(item) = self.advance() else { return Ok(None) };
        match self.cursor.read(item) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(self.number(error)),
        }
    }

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(item) = self.advance() else { return Ok(None) };
        match self.cursor.read_seed(item, seed) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(self.number(error)),
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.siblings.remaining(self.cursor))
    }
}

/// Values that each have a place of their own.
pub(super) struct Positions<'c, 'de, 'a> {
    cursor: &'c mut Cursor<'de, 'a>,
    positions: &'a PositionsPlan,
    siblings: Siblings,
    range: std::ops::Range<usize>,
}

impl<'c, 'de, 'a> Positions<'c, 'de, 'a> {
    pub fn new(field: Field<'c, 'de, 'a>, positions: &'a PositionsPlan) -> Result<Self> {
        let Field { cursor, place } = field;
        let (places, mut siblings) = (&positions.places, Siblings::of(place, cursor));
        // The length up to the last filled position, or 0 if none is filled from `from` on.
        let mut filled_from = |from: usize| {
            let mut filled = 0;
            for (at, place) in places.iter().enumerate().skip(from) {
                siblings.enter(cursor, place);
                match cursor.leaf().is_left_out() {
                    true if positions.is_in_order => break,
                    true => cursor.charge(ITEM_SIZE)?,
                    false if cursor.is_absent(place) => {}
                    false => filled = at + 1,
                }
            }
            Result::<usize>::Ok(filled)
        };
        let range = match positions.count {
            // Tuples of several lengths may share a place, and the shorter ones leave empty cells.
            Count::Tuple(length) => match filled_from(length)? {
                0 => 0..length,
                _ if cursor.rules().extra_fields => 0..length,
                filled => return Err(wrong_length(length, filled)),
            },
            Count::Exactly(length) => match siblings.remaining(cursor) {
                found if found == length => 0..length,
                found => return Err(wrong_length(length, found)),
            },
            Count::ToLastFilled => 0..filled_from(0)?,
            Count::All | Count::Filled => 0..places.len(),
            Count::FieldsFrom(first) => {
                let (found, filled) = (cursor.field_count(), cursor.filled_field_count());
                let named = places.len().saturating_sub(cursor.rules().unnamed_columns);
                first..if found > places.len() { found } else { filled.max(found.min(named)) }
            }
        };
        // An empty structure is one leaf, however many components it stands for.
        cursor.charge(ITEM_SIZE * range.len())?;
        Ok(Self { cursor, positions, siblings, range })
    }

    #[inline]
    pub fn advance(&mut self) -> Option<&'a Place> {
        loop {
            let at = self.range.next()?;
            let Some(place) = self.positions.places.get(at) else {
                self.cursor.go_to_column(at as u32);
                return self.positions.surplus.as_ref();
            };
            self.siblings.enter(self.cursor, place);
            let is_empty =
                |cursor: &Cursor<'_, '_>| cursor.is_absent(place) || cursor.is_quoted_empty(place);
            if self.positions.count != Count::Filled || !is_empty(self.cursor) {
                return Some(place);
            }
        }
    }

    pub fn cursor(&mut self) -> &mut Cursor<'de, 'a> {
        self.cursor
    }
}

impl<'de> SeqAccess<'de> for Positions<'_, 'de, '_> {
    type Error = Error;

    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        let Some(place) = self.advance() else { return Ok(None) };
        self.cursor.plan_and_read(place).map(Some)
    }

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(place) = self.advance() else { return Ok(None) };
        self.cursor.read_seed(place, seed).map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        (self.positions.count != Count::Filled).then_some(self.range.len())
    }
}

/// A map that is written as a list whose item has two components.
pub(super) struct Pairs<'c, 'de, 'a> {
    items: Items<'c, 'de, 'a>,
    pairs: &'a PairsPlan,
    parts: Siblings,
    value: &'a Place,
}

impl<'c, 'de, 'a> Pairs<'c, 'de, 'a> {
    pub fn new(list: Field<'c, 'de, 'a>, pairs: &'a PairsPlan) -> Self {
        let items = Items::new(list, &pairs.entry);
        Self { parts: Siblings::of(&pairs.entry, items.cursor), items, pairs, value: &pairs.value }
    }

    pub fn enter_key(&mut self) -> Option<&'a Place> {
        let entry = self.items.advance()?;
        let (cursor, key) = (&mut *self.items.cursor, &self.pairs.key);
        self.parts = Siblings::of(entry, cursor);
        self.parts.enter(cursor, key);
        let name = (key.node.children.is_empty()).then(|| cursor.text(cursor.leaf()));
        let named = self.pairs.named.iter().find(|field| Some(&*field.name) == name);
        self.value = named.map_or(&self.pairs.value, |field| &field.place);
        Some(key)
    }

    pub fn enter_value(&mut self) -> &'a Place {
        self.parts.enter(self.items.cursor, self.value);
        self.value
    }

    pub fn cursor(&mut self) -> &mut Cursor<'de, 'a> {
        self.items.cursor
    }

    pub fn number(&self, error: Error) -> Error {
        self.items.number(error)
    }
}

impl<'de> MapAccess<'de> for Pairs<'_, 'de, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(key) = self.enter_key() else { return Ok(None) };
        self.cursor().read_seed(key, seed).map(Some).map_err(|error| self.number(error))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let value = self.enter_value();
        self.cursor().read_seed(value, seed).map_err(|error| self.number(error))
    }

    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        let Some(key) = self.enter_key() else { return Ok(None) };
        self.cursor().read(key).map(Some).map_err(|error| self.number(error))
    }

    fn next_value<V: Deserialize<'de>>(&mut self) -> Result<V> {
        let value = self.enter_value();
        self.cursor().plan_and_read(value).map_err(|error| self.number(error))
    }

    fn next_entry<K: Deserialize<'de>, V: Deserialize<'de>>(&mut self) -> Result<Option<(K, V)>> {
        self.next_key()?.map(|key| Ok((key, self.next_value()?))).transpose()
    }

    fn size_hint(&self) -> Option<usize> {
        self.items.size_hint()
    }
}

#[cold]
pub(super) fn no_key() -> Error {
    Error::new(ErrorKind::Value, "the type has asked for a value before its key")
}

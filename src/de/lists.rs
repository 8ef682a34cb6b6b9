//! Handing out the items of a list or tuple, and the entries of a map that is written as a list.

use serde::de::{Deserialize, DeserializeSeed, MapAccess, SeqAccess};

use super::cursor::{Cursor, ITEM_SIZE, Lent, Record, Siblings};
use super::field::Field;
use crate::bind::{self, Count, Inside, Place, Rules, wrong_length};
use crate::error::{Clue, Error, ErrorKind, Result};
use crate::lenient::brackets::{self, Item};
use crate::syntax::number::Spelling;
use crate::syntax::tape::{Leaf, Tape};
use crate::trace::Kind;

pub(super) struct Items<'c, 'de, 'a> {
    cursor: &'c mut Cursor<'de, 'a>,
    item: &'a Place,
    siblings: Siblings,
    /// A list that is just `""` has one item, and the quotes are not the item's.
    has_text: bool,
}

impl<'c, 'de, 'a> Items<'c, 'de, 'a> {
    #[inline(always)]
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

    #[inline(always)]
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

    #[inline(always)]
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
    positions: &'a bind::Positions,
    siblings: Siblings,
    range: std::ops::Range<usize>,
}

impl<'c, 'de, 'a> Positions<'c, 'de, 'a> {
    #[inline(never)]
    pub fn new(field: Field<'c, 'de, 'a>, positions: &'a bind::Positions) -> Result<Self> {
        let Field { cursor, place } = field;
        let (places, mut siblings) = (&positions.places, Siblings::of(place, cursor));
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
                let (found, filled) = cursor.field_counts();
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
    pairs: &'a bind::Pairs,
    parts: Siblings,
    value: &'a Place,
}

impl<'c, 'de, 'a> Pairs<'c, 'de, 'a> {
    #[inline(never)]
    pub fn new(list: Field<'c, 'de, 'a>, pairs: &'a bind::Pairs) -> Self {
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

impl<'de, 'a> Field<'_, 'de, 'a> {
    /// Reads a cell such as `["a", "b"]` as a record of its own, whose one field is `list`.
    pub(super) fn in_brackets<T>(
        self,
        list: &'a Place,
        read: impl FnOnce(Field<'_, 'de, '_>) -> Result<T>,
    ) -> Result<T> {
        let Some(tape) = self.bracketed_items(list)? else {
            return read(Field { cursor: self.cursor, place: list });
        };
        // Numbers in such a list are spelled as programs spell them, whatever the file's others are.
        let outer = self.cursor.record;
        let spelling =
            Spelling { decimal_comma: false, digit_grouping: None, ..outer.rules.spelling.clone() };
        let rules =
            (spelling != outer.rules.spelling).then(|| Rules { spelling, ..outer.rules.clone() });
        let lent = Lent { scratch: "", ..outer.lent };
        let record =
            Record { tape: &tape, rules: rules.as_ref().unwrap_or(outer.rules), lent, ..outer };
        let mut cursor = Cursor::new(record, self.cursor.allowance());
        cursor.care = self.cursor.care;
        let value = read(Field { cursor: &mut cursor, place: list });
        self.cursor.care = cursor.care;
        self.cursor.swallowed.of_earlier_variants += cursor.swallowed.of_earlier_variants;
        // The items are not on the record's tape, so an error marks the whole cell.
        let spot = self.cursor.spot(self.place);
        value.map_err(|error| error.with_spot_for_all(spot))
    }

    /// `None` if the cell is empty.
    #[inline(never)]
    fn bracketed_items(&self, list: &Place) -> Result<Option<Tape>> {
        let cell = self.cursor.leaf();
        if cell.is_absent() {
            return Ok(None);
        }
        let text = if cell.is_textless() { "[]" } else { self.cursor.text(cell) };
        let not_a_list =
            |clue| self.unexpected(cell, &"a list", clue).with_kind(ErrorKind::Mismatch);
        let mut tape = Tape::default();
        let limits = &self.cursor.rules().limits;
        for item in brackets::items(text).ok_or_else(|| not_a_list(Clue::PlainList))? {
            let item = item.map_err(|fault| {
                not_a_list(if fault == brackets::Fault::Nested {
                    Clue::PlainStructure
                } else {
                    Clue::PlainList
                })
            })?;
            if tape.leaves.len() == limits.items {
                return Err(limits.items_error());
            }
            let place = match &list.inside {
                Inside::Items(item) => Some(&**item),
                Inside::Positions(positions) => positions.places.get(tape.leaves.len()),
                _ => None,
            };
            let (level, flags) = (list.level, Leaf::QUOTED);
            let is_bool = place.is_some_and(|it| it.want.kind() == Kind::Bool);
            let leaf = match item {
                Item::Null
                    if place.is_none_or(|it| it.want.takes_null() || !it.want.is_traced()) =>
                {
                    Leaf::new(0..0, level, 0)
                }
                Item::Null => {
                    let error = Error::new(ErrorKind::Value, "the item is null");
                    let error = error.with_remedy("make the list's item an `Option`");
                    return Err(error
                        .within_item(tape.leaves.len())
                        .with_spot(self.cursor.spot(self.place)));
                }
                // As Postgres spells a boolean.
                Item::Plain(range) if is_bool && matches!(&text[range.clone()], "t" | "f") => tape
                    .in_scratch(if &text[range] == "t" { "true" } else { "false" }, level, flags),
                Item::Plain(range) if !cell.has(Leaf::SCRATCH) => {
                    let start = cell.start as usize;
                    Leaf::new(start + range.start..start + range.end, level, flags)
                }
                Item::Plain(range) => tape.in_scratch(&text[range], level, flags),
                Item::Unescaped(text) => tape.in_scratch(&text, level, flags),
            };
            tape.leaves.push(leaf);
        }
        match &mut tape.leaves[..] {
            [] => tape.leaves.push(Leaf::new(0..0, 0, 0)),
            // As in any list, quotes make `[null]` one item. `[""]` keeps its own.
            [only] if only.is_textless() => {
                let flags = if only.has(Leaf::QUOTED) {
                    Leaf::QUOTED | Leaf::OWN_QUOTES
                } else {
                    Leaf::QUOTED
                };
                *only = Leaf::new(0..0, 0, flags);
            }
            [.., last] => last.level = 0,
        }
        Ok(Some(tape))
    }
}

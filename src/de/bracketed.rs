//! A list in a plain cell, as JSON, Python or Postgres spell it.

use super::cursor::{Cursor, Lent, Record};
use super::field::Field;
use crate::bind::{Inside, Place, Rules};
use crate::error::{Clue, Error, ErrorKind, Result};
use crate::lenient::brackets::{self, Item};
use crate::syntax::tape::{Leaf, Tape};
use crate::trace::Kind;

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
        let spelling = outer.rules.spelling.of_programs();
        let rules =
            (spelling != outer.rules.spelling).then(|| Rules { spelling, ..outer.rules.clone() });
        let lent = Lent { scratch: "", ..outer.lent };
        let record =
            Record { tape: &tape, rules: rules.as_ref().unwrap_or(outer.rules), lent, ..outer };
        let mut cursor = Cursor::new(record, self.cursor.allowance());
        cursor.care = self.cursor.care;
        let value = read(Field { cursor: &mut cursor, place: list });
        self.cursor.care = cursor.care;
        self.cursor.swallowed.note_earlier_variants(cursor.swallowed.expected());
        // The items are not on the record's tape, so an error marks the whole cell.
        let spot = self.cursor.spot(self.place);
        value.map_err(|error| error.with_spot_for_all(spot))
    }

    /// `None` if the cell is empty.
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

//! Handing out the fields of a struct and the entries of a map.

use std::borrow::Cow;
use std::slice;

use serde::de::{Deserialize, DeserializeSeed, MapAccess};

use super::cursor::{Cursor, NAME_SIZE, Siblings};
use super::field::Field;
use super::key::Name;
use super::lists::no_key;
use super::retry::Way;
use crate::bind::{Address, Fields, Inside, Key, Part, Place, repeated_name};
use crate::error::{Error, Result};
use crate::limits::EXPANSION_RESERVE;
use crate::syntax::tape::Leaf;
use crate::trace::Kind;

/// The cursor is on the part's value.
pub(super) enum Step<'a> {
    Shown(&'a Part),
    /// The cell is empty, and the type is to find the field absent.
    LeftOut(&'a Part),
    /// The same for a field of a flattened `Option` that is `None`.
    InAbsentOption(&'a Part),
}

/// The fields by name, and then the other entries.
pub(super) struct Entries<'c, 'de, 'a> {
    cursor: &'c mut Cursor<'de, 'a>,
    fields: &'a Fields,
    named: slice::Iter<'a, Part>,
    others: slice::Iter<'a, Part>,
    siblings: Siblings,
    current: Option<&'a Part>,
    /// What the keys are from here on, for a type that does not say.
    key_kind: &'a Kind,
    /// For each flattened `Option`, whether any of its cells is filled.
    is_some: Vec<bool>,
    /// Whether the type keeps two entries of the same name, as only `Value` does.
    takes_repeats: bool,
    /// Whether a column with no name has been shown. A second one would overwrite it.
    has_shown_nameless: bool,
    /// Whether the other entries whose cells are empty are left out, and one that is shown all the same.
    omits_empty_others: bool,
    kept: Option<Address>,
}

impl<'c, 'de, 'a> Entries<'c, 'de, 'a> {
    #[inline]
    pub fn new(field: Field<'c, 'de, 'a>) -> Result<Self> {
        let Inside::Fields(fields) = &field.place.inside else { return Err(field.mismatch()) };
        let Field { cursor, place } = field;
        let (mut others, takes_repeats) =
            (&fields.others[..], matches!(place.want.kind(), Kind::Verbatim));
        // Columns with no name count only up to the last that is filled.
        if takes_repeats && others.last().is_some_and(|last| last.place.node.is_unnamed) {
            let count = place.node.named_children().len().max(cursor.filled_field_count());
            others = &others[..count.min(others.len())];
        }
        let (omits_empty_others, kept) = match cursor.way_for(&place.want) {
            Some(&Way::WithoutEmptyEntries { kept }) => (true, kept),
            _ => (!fields.shows_empty_others, None),
        };
        let mut this = Self {
            omits_empty_others,
            kept,
            siblings: Siblings::of(place, cursor),
            cursor,
            fields,
            named: fields.named.iter(),
            others: others.iter(),
            current: None,
            key_kind: &Kind::Text,
            is_some: Vec::new(),
            takes_repeats,
            has_shown_nameless: false,
        };
        if !fields.options.is_empty() {
            this.look_at_options();
        }
        Ok(this)
    }

    fn look_at_options(&mut self) {
        self.is_some = vec![false; self.fields.options.len()];
        for part in &self.fields.named {
            if let Some(option) = part.option {
                self.siblings.enter(self.cursor, &part.place);
                let is_empty =
                    self.cursor.is_absent(&part.place) || self.cursor.is_refused_empty(&part.place);
                self.is_some[option] |= !is_empty;
            }
        }
        let swallowed = &mut self.cursor.swallowed;
        for (&is_some, option) in self.is_some.iter().zip(&self.fields.options) {
            if is_some {
                swallowed.note_filled_option();
            } else if option.drops_error {
                swallowed.note_absent_option();
            }
        }
    }

    pub fn cursor(&mut self) -> &mut Cursor<'de, 'a> {
        self.cursor
    }

    pub fn keeps_others(&self) -> bool {
        self.fields.keeps_others
    }

    /// Whether a field that is in this flattened `Option`, or in none, has to be there if it is required.
    pub fn is_needed(&self, option: Option<usize>) -> bool {
        option.is_none_or(|option| self.is_some[option])
    }

    pub fn advance_named(&mut self) -> Option<Step<'a>> {
        let part = self.named.next()?;
        self.siblings.enter(self.cursor, &part.place);
        if !self.is_needed(part.option) {
            return Some(Step::InAbsentOption(part));
        }
        Some(if self.is_left_out(part, false) { Step::LeftOut(part) } else { Step::Shown(part) })
    }

    #[inline(always)]
    fn is_left_out(&self, part: &Part, omits_empty: bool) -> bool {
        self.cursor.leaf().is_textless()
            && (((omits_empty || part.omits_empty) && self.cursor.is_absent(&part.place))
                || self.cursor.is_refused_empty(&part.place))
    }

    /// Moves to the next entry that is no field and is shown.
    pub fn advance_other(&mut self) -> Result<Option<&'a Part>> {
        self.cursor.is_in_unclaimed |= self.fields.has_unclaimed_others;
        while let Some(part) = self.next_other() {
            self.siblings.enter(self.cursor, &part.place);
            let omits_empty = self.omits_empty_others && self.kept != Some(part.place.address);
            if omits_empty
                && self.kept.is_none()
                && self.cursor.leaf().is_left_out()
                && !part.place.is_spread
            {
                break;
            }
            if self.is_left_out(part, omits_empty)
                || (self.fields.has_unclaimed_others && self.is_too_costly(part))
            {
                // A record that ends early would otherwise be charged nothing for the rest.
                self.cursor.charge(self.cursor.leaf().is_left_out().into())?;
                continue;
            }
            let name = part.name();
            if name.is_empty()
                && std::mem::replace(&mut self.has_shown_nameless, true)
                && !self.takes_repeats
            {
                return Err(repeated_name(""));
            }
            let is_borrowed = self.cursor.is_in_unclaimed && self.lent_name(part).is_some();
            self.cursor.charge(NAME_SIZE + if is_borrowed { 0 } else { name.len() })?;
            return Ok(Some(part));
        }
        self.cursor.is_in_unclaimed &= !self.fields.has_unclaimed_others;
        self.others = [].iter();
        Ok(None)
    }

    fn next_other(&mut self) -> Option<&'a Part> {
        let columns = &self.fields.other_columns;
        let left = &columns[columns.len().saturating_sub(self.others.len())..];
        self.others
            .nth(left.iter().take_while(|&&column| self.cursor.is_empty_cell(column)).count())
    }

    /// Whether a cell that no field claims would repeat more of the header's names than a value may
    /// hold. It is left out then, so that it does not fail a record that has no use for it.
    fn is_too_costly(&self, part: &Part) -> bool {
        let (node, place) = (&part.place.node, &part.place);
        let items =
            || self.cursor.leaves_of(place).1.iter().filter(|leaf| leaf.has(Leaf::ITEM)).count();
        node.spelling.as_ref().is_some_and(|it| {
            it.ends_with(')') && items().saturating_mul(it.len()) > EXPANSION_RESERVE
        })
    }

    #[inline]
    fn lent_name(&self, part: &'a Part) -> Option<&'de str> {
        match part.key {
            Key::Field(Cow::Borrowed(name)) => Some(name),
            Key::Field(_) => None,
            _ => self
                .cursor
                .record
                .lent
                .header
                .get(part.place.node.in_line.clone())?
                .get(..part.name().len()),
        }
    }

    #[inline(always)]
    fn next_name(&mut self) -> Result<Option<Name<'de, 'a>>> {
        let Some(part) = self.advance()? else { return Ok(None) };
        self.current = Some(part);
        Ok(Some(Name::new(part.name(), self.lent_name(part)).as_key(self.key_kind)))
    }

    /// Moves to the next entry that is shown.
    #[inline(always)]
    pub fn advance(&mut self) -> Result<Option<&'a Part>> {
        if let Some(
            part @ Part {
                option: None, place: Place { address: Address::Column(column), .. }, ..
            },
        ) = self.named.as_slice().first()
        {
            self.cursor.go_to_column(*column);
            if !self.cursor.leaf().is_textless() {
                self.named.next();
                return Ok(Some(part));
            }
        }
        if self.named.len() + self.others.len() == 0 && !self.fields.has_unclaimed_others {
            return Ok(None);
        }
        self.advance_carefully()
    }

    fn advance_carefully(&mut self) -> Result<Option<&'a Part>> {
        while let Some(step) = self.advance_named() {
            if let Step::Shown(part) = step {
                return Ok(Some(part));
            }
        }
        self.key_kind = &self.fields.key_kind;
        self.advance_other()
    }

    #[cold]
    fn place_error(&self, error: Error) -> Error {
        self.current.iter().fold(error, |error, part| self.cursor.place_error(error, &part.place))
    }
}

impl<'de> MapAccess<'de> for Entries<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(name) = self.next_name()? else { return Ok(None) };
        seed.deserialize(name).map(Some).map_err(|error| self.place_error(error))
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.cursor.read_seed(&self.current.ok_or_else(no_key)?.place, seed)
    }

    #[inline]
    fn next_value<V: Deserialize<'de>>(&mut self) -> Result<V> {
        self.cursor.plan_and_read(&self.current.ok_or_else(no_key)?.place)
    }

    #[inline]
    fn next_entry<K: Deserialize<'de>, V: Deserialize<'de>>(&mut self) -> Result<Option<(K, V)>> {
        let Some(key) = self.next_key()? else { return Ok(None) };
        Ok(Some((key, self.next_value()?)))
    }

    fn size_hint(&self) -> Option<usize> {
        // Most of a wide record's entries may be left out.
        let others = self.others.len();
        Some(
            self.named.len() + if self.fields.shows_empty_others { others } else { others.min(16) },
        )
    }
}

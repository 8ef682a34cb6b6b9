//! A position on a record's tape.
//!
//! Reading a value starts on its first leaf and may stop on any of its leaves. The container moves
//! on from there, so a type that swallows an error or ignores its deserializer upsets nothing.

mod siblings;

pub(super) use siblings::Siblings;

use super::choose::Care;
use super::field::Field;
use super::retry::Tries;
use super::swallowed::Swallowed;
use crate::bind::{Address, Inside, Node, Place, Rules, endless_type};
use crate::error::{Result, Spot};
use crate::syntax::plain::Window;
use crate::syntax::tape::{Leaf, Tape};
use crate::trace::Tracer;

/// The parts of a record's text that live long enough to be lent to the value. Each is the same
/// text as the record has, or a start of it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lent<'de> {
    pub text: &'de str,
    pub scratch: &'de str,
    pub header: &'de str,
}

/// A scanned record.
#[derive(Clone, Copy)]
pub(crate) struct Record<'de, 'a> {
    pub rules: &'a Rules,
    pub tape: &'a Tape,
    pub text: &'a str,
    pub lent: Lent<'de>,
    /// The type, to ask about a single value.
    pub tracer: Option<Tracer<'de>>,
}

/// What a record is charged for each of the header's names that goes into its value, on top of the
/// name's own bytes if it is copied. See [`Cursor::charge`].
pub(super) const NAME_SIZE: usize = 32;

/// The same for a position or form, even if the record has no text for it.
pub(super) const ITEM_SIZE: usize = 8;

/// A type such as `struct Loop(Option<Box<Loop>>)` uses up no text on the way down, so its depth needs
/// a limit of its own.
const DEEPEST_WRAPPING: u32 = 256;

pub(crate) struct Cursor<'de, 'a> {
    pub(super) record: Record<'de, 'a>,
    leaves: &'a [Leaf],
    /// The first leaf of each column. It is empty if each column is one leaf.
    starts: &'a [u32],
    at: usize,
    /// The leaf at `at`, or [`Leaf::LEFT_OUT`] for a value that the record does not have.
    leaf: &'a Leaf,
    /// How many `Option`s and newtypes the value in hand is in.
    wrappers: u32,
    /// How many more bytes of the header's names the value may take.
    allowance: usize,
    /// Whether the value in hand is a column that no field claims. It only passes through serde's
    /// buffer, which borrows its names, so they cost no copy.
    pub(super) is_in_unclaimed: bool,
    pub(super) swallowed: Swallowed,
    pub(super) care: Care,
    pub(super) tries: Tries<'a>,
}

/// Where a cursor has been.
#[derive(Clone, Copy)]
pub(super) struct Bookmark<'a> {
    at: usize,
    leaf: &'a Leaf,
}

impl<'de, 'a> Cursor<'de, 'a> {
    #[inline]
    pub fn new(record: Record<'de, 'a>, allowance: usize) -> Self {
        let Tape { leaves, starts, .. } = record.tape;
        let leaf = leaves.first().unwrap_or(&Leaf::LEFT_OUT);
        Self {
            record,
            leaves,
            starts,
            at: 0,
            leaf,
            wrappers: 0,
            allowance,
            is_in_unclaimed: false,
            swallowed: Swallowed::default(),
            care: Care::Quick,
            tries: Tries::default(),
        }
    }

    /// Whether a value that was read needs no second look.
    pub fn is_sure(&self) -> bool {
        self.swallowed.is_sure()
    }

    pub fn allowance(&self) -> usize {
        self.allowance
    }

    pub(super) fn return_to_start(&mut self) {
        (self.at, self.leaf) = (0, self.leaves.first().unwrap_or(&Leaf::LEFT_OUT));
    }

    pub(super) fn leaf(&self) -> Leaf {
        *self.leaf
    }

    pub fn rules(&self) -> &'a Rules {
        self.record.rules
    }

    pub(super) fn bookmark(&self) -> Bookmark<'a> {
        Bookmark { at: self.at, leaf: self.leaf }
    }

    pub(super) fn return_to(&mut self, Bookmark { at, leaf }: Bookmark<'a>) {
        (self.at, self.leaf) = (at, leaf);
    }

    pub(super) fn leaf_number(&self) -> usize {
        self.at
    }

    /// Does `look` at the value of `place`, which starts here, and leaves the cursor as it was.
    pub(super) fn look_ahead<T>(
        &mut self,
        place: &'a Place,
        look: impl FnOnce(Field<'_, 'de, 'a>) -> T,
    ) -> T {
        let (start, swallowed, single_chance) =
            (self.bookmark(), self.swallowed, self.tries.single_chance);
        let seen = look(Field { cursor: self, place });
        self.return_to(start);
        (self.swallowed, self.tries.single_chance) = (swallowed, single_chance);
        seen
    }

    /// The leaves of the value of `place`, which starts here, and the number of the first.
    pub(super) fn leaves_of(&self, place: &Place) -> (usize, &'a [Leaf]) {
        let rest = if self.leaf.is_left_out() { &[] } else { &self.leaves[self.at..] };
        let count =
            rest.iter().position(|leaf| leaf.level < place.level).map_or(0, |last| last + 1);
        (self.at, &rest[..count])
    }

    pub(super) fn text(&self, leaf: Leaf) -> &'a str {
        self.record.tape.text(self.record.text, leaf)
    }

    /// For a leaf that stands in the record as it is: the bytes from its start on, and its length.
    /// The last few bytes of the input have too few after them, and give `None`.
    #[inline]
    pub(super) fn plain_bytes(&self, place: &Place) -> Option<(&'a Window, usize)> {
        let Leaf { start, end, .. } = *self.leaf;
        if !place.is_plain || self.leaf.has(Leaf::SCRATCH | Leaf::NULL) {
            return None;
        }
        let window = start as usize..start as usize + size_of::<Window>();
        Some((self.record.text.as_bytes().get(window)?.first_chunk()?, (end - start) as usize))
    }

    /// The leaf's text, if it can be lent from the record.
    #[inline]
    pub(super) fn plain_text(&self, place: &Place) -> Option<&'de str> {
        if !place.is_plain || self.leaf.has(Leaf::SCRATCH) {
            return None;
        }
        self.record.lent.text.get(self.leaf.range())
    }

    #[inline]
    pub(super) fn lent_text(&self, leaf: Leaf) -> Option<&'de str> {
        let Lent { text, scratch, .. } = self.record.lent;
        (if leaf.has(Leaf::SCRATCH) { scratch } else { text }).get(leaf.range())
    }

    /// Whether the value of `place`, which starts here, is nothing at all.
    #[inline]
    pub(super) fn is_absent(&self, place: &Place) -> bool {
        let leaf = self.leaf;
        leaf.is_textless()
            && match place.is_spread {
                true => self.are_columns_absent(place),
                false => leaf.level < place.level && (leaf.is_absent() || place.has_several_parts),
            }
    }

    fn are_columns_absent(&self, place: &Place) -> bool {
        let is_absent = |leaf: &Leaf| leaf.is_absent() && leaf.ends_field();
        if place.node.is_record {
            return self.leaves.iter().all(is_absent);
        }
        place.node.columns.iter().map_while(|&it| self.first_leaf_of(it)).all(is_absent)
    }

    /// Whether the value of `place`, which starts here, is `""`.
    pub(super) fn is_quoted_empty(&self, place: &Place) -> bool {
        self.leaf.is_textless()
            && self.leaf.has(Leaf::QUOTED)
            && !place.is_spread
            && (place.node.children.is_empty() || matches!(place.inside, Inside::Whole))
    }

    /// Whether the value of `place`, which starts here, is empty and the type takes no such value.
    #[inline]
    pub(super) fn is_refused_empty(&self, place: &Place) -> bool {
        self.leaf.is_textless()
            && !place.takes_empty(self.rules())
            && (self.is_absent(place) || self.is_quoted_empty(place))
    }

    /// The number of the column's first leaf. It is out of range if the record ends before the column.
    #[inline]
    fn start_of(&self, column: u32) -> usize {
        match self.starts {
            [] => column as usize,
            starts => starts.get(column as usize).map_or(usize::MAX, |&start| start as usize),
        }
    }

    #[inline]
    fn first_leaf_of(&self, column: u32) -> Option<&'a Leaf> {
        self.leaves.get(self.start_of(column))
    }

    #[inline]
    pub(super) fn is_empty_cell(&self, column: u32) -> bool {
        self.first_leaf_of(column).is_some_and(|leaf| leaf.is_absent() && leaf.ends_field())
    }

    #[inline]
    pub(super) fn has_text_in(&self, column: u32) -> bool {
        self.first_leaf_of(column).is_some_and(|leaf| !leaf.is_textless())
    }

    #[inline]
    pub(super) fn go_to_column(&mut self, column: u32) {
        let at = self.start_of(column);
        match self.leaves.get(at) {
            Some(leaf) => (self.at, self.leaf) = (at, leaf),
            None => (self.at, self.leaf) = (self.leaves.len() - 1, &Leaf::LEFT_OUT),
        }
    }

    /// Whether this child of the value of `place`, which starts here, is more than nothing.
    pub(super) fn has_filled(&mut self, place: &Place, child: &Node) -> bool {
        let start = self.bookmark();
        match child.address {
            Address::Column(column) => self.go_to_column(column),
            Address::Component(index) => Siblings::of(place, self).jump(self, index),
        }
        let is_filled = !self.leaf.is_absent() || self.leaf.level >= child.level;
        self.return_to(start);
        is_filled
    }

    pub(super) fn field_count(&self) -> usize {
        if self.starts.is_empty() { self.leaves.len() } else { self.starts.len() }
    }

    /// How many fields the record has up to the last that has a value.
    pub(super) fn filled_field_count(&self) -> usize {
        let mut columns = 0..self.field_count() as u32;
        columns.rposition(|column| !self.is_empty_cell(column)).map_or(0, |last| last + 1)
    }

    /// Makes the value in hand one that the record does not have. The cursor keeps its position.
    pub(super) fn leave_out(&mut self) {
        self.leaf = &Leaf::LEFT_OUT;
    }

    /// Counts a part of the header that goes into the value against
    /// [`Limits::expansion`](crate::Limits::expansion). The file spells the header only once, so a
    /// record of a few bytes could otherwise make a huge value.
    #[inline]
    pub(super) fn charge(&mut self, bytes: usize) -> Result<()> {
        self.allowance = self
            .allowance
            .checked_sub(bytes)
            .ok_or_else(|| self.rules().limits.expansion_error())?;
        Ok(())
    }

    pub(super) fn spot(&self, place: &Place) -> Spot {
        Spot { leaf: self.at, level: place.level, is_left_out: self.leaf.is_left_out() }
    }

    /// Does `read` inside an `Option` or a newtype.
    pub(super) fn wrapped<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.wrappers == DEEPEST_WRAPPING {
            return Err(endless_type());
        }
        self.wrappers += 1;
        let value = read(self);
        self.wrappers -= 1;
        value
    }
}

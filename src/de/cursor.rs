//! A position on a record's tape.
//!
//! Reading a value starts on its first leaf and may stop on any of its leaves. The container moves
//! on from there, so a type that swallows an error or ignores its deserializer upsets nothing.

use super::choose::Care;
use super::field::Field;
use super::retry::Trying;
use crate::bind::{Address, Inside, Label, Node, Place, Rules, endless_type};
use crate::error::{Error, Result, Spot, refusal};
use crate::syntax::tape::{Leaf, Tape};
use crate::trace::{Tracer, Want};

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

/// What the type will pass over in silence while it reads this record.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Swallowed {
    /// The errors that flattened `Option`s drop for being `None`.
    pub of_absent_options: usize,
    /// The errors that untagged enums drop, if each takes the variant that was chosen.
    pub of_earlier_variants: usize,
    /// The thread's count of refusals, from before a flattened `Option` with filled cells was shown.
    pub raised_before: Option<usize>,
    /// Whether some field was shown with no knowledge of what it wants.
    pub has_guess: bool,
}

/// What each use of one of the header's names costs a record, beside the bytes of any copy.
pub(super) const NAME_SIZE: usize = 32;

/// The same for a position or form, even if the record has no text for it.
pub(super) const ITEM_SIZE: usize = 8;

/// A type that wraps itself takes no text on the way down, so the input does not bound its depth.
const DEEPEST_WRAPPING: u32 = 256;

pub(crate) struct Cursor<'de, 'a> {
    pub(super) record: Record<'de, 'a>,
    leaves: &'a [Leaf],
    starts: &'a [u32],
    at: usize,
    /// The leaf at `at`, or [`Leaf::LEFT_OUT`] for a value that the record does not have.
    leaf: &'a Leaf,
    wrappers: u32,
    /// How many more bytes of the header's names the value may take.
    allowance: usize,
    /// Whether the value in hand only passes through serde's buffer, which borrows its names.
    pub(super) is_in_unclaimed: bool,
    pub(super) swallowed: Swallowed,
    pub(super) care: Care,
    pub(super) trying: Option<Box<Trying<'a>>>,
    /// The last type that was read in a way that cannot be repeated.
    pub(super) single_chance: Option<&'a Want>,
}

/// Where a cursor has been.
#[derive(Clone, Copy)]
pub(super) struct Bookmark<'a>(usize, &'a Leaf);

impl<'de, 'a> Cursor<'de, 'a> {
    #[inline(always)]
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
            care: Care::Little,
            trying: None,
            single_chance: None,
        }
    }

    /// Whether a value that was read needs no second look.
    #[inline(always)]
    pub fn is_sure(&self) -> bool {
        self.swallowed.raised_before.is_none() && !self.swallowed.has_guess
    }

    #[inline(always)]
    pub fn allowance(&self) -> usize {
        self.allowance
    }

    fn record_start(&self) -> Bookmark<'a> {
        Bookmark(0, self.leaves.first().unwrap_or(&Leaf::LEFT_OUT))
    }

    /// The second look at a `record` that was read: finds an error that the type has dropped.
    pub fn swallowed_error(&mut self, record: &'a Place) -> Option<Error> {
        let Swallowed { of_absent_options, raised_before, has_guess, .. } = self.swallowed;
        let has_other_errors = raised_before
            .is_some_and(|before| refusal::raised().wrapping_sub(before) > of_absent_options);
        self.return_to(self.record_start());
        (has_other_errors || has_guess)
            .then(|| Field { cursor: self, place: record }.swallowed_error(has_guess))?
    }

    /// Adds the `record`'s other bad cells to its error.
    pub fn with_other_errors(&mut self, record: &'a Place, error: Error) -> Error {
        self.return_to(self.record_start());
        Field { cursor: self, place: record }.with_other_errors(error)
    }

    #[inline(always)]
    pub(super) fn leaf(&self) -> Leaf {
        *self.leaf
    }

    #[inline(always)]
    pub fn rules(&self) -> &'a Rules {
        self.record.rules
    }

    #[inline(always)]
    pub(super) fn bookmark(&self) -> Bookmark<'a> {
        Bookmark(self.at, self.leaf)
    }

    #[inline(always)]
    pub(super) fn return_to(&mut self, Bookmark(at, leaf): Bookmark<'a>) {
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
            (self.bookmark(), self.swallowed, self.single_chance);
        let seen = look(Field { cursor: self, place });
        self.return_to(start);
        (self.swallowed, self.single_chance) = (swallowed, single_chance);
        seen
    }

    /// The leaves of the value of `place`, which starts here, and the number of the first.
    pub(super) fn leaves_of(&self, place: &Place) -> (usize, &'a [Leaf]) {
        let rest = if self.leaf.is_left_out() { &[] } else { &self.leaves[self.at..] };
        let count =
            rest.iter().position(|leaf| leaf.level < place.level).map_or(0, |last| last + 1);
        (self.at, &rest[..count])
    }

    #[inline(never)]
    pub(super) fn text(&self, leaf: Leaf) -> &'a str {
        self.record.tape.text(self.record.text, leaf)
    }

    /// For a leaf that stands in the record as it is: the bytes from its start on, and its length.
    #[inline(always)]
    pub(super) fn plain_bytes(&self, place: &Place) -> Option<(&'a [u8], usize)> {
        let leaf = self.leaf;
        let is_plain = place.is_plain && !leaf.has(Leaf::SCRATCH | Leaf::NULL);
        let bytes = self.record.text.as_bytes().get(leaf.start as usize..).filter(|_| is_plain)?;
        Some((bytes, (leaf.end - leaf.start) as usize))
    }

    /// The leaf's text, if it can be lent from the record.
    #[inline(always)]
    pub(super) fn plain_text(&self, place: &Place) -> Option<&'de str> {
        let is_plain = place.is_plain && !self.leaf.has(Leaf::SCRATCH);
        self.record.lent.text.get(self.leaf.range()).filter(|_| is_plain)
    }

    #[inline(always)]
    pub(super) fn lent_text(&self, leaf: Leaf) -> Option<&'de str> {
        let Lent { text, scratch, .. } = self.record.lent;
        (if leaf.has(Leaf::SCRATCH) { scratch } else { text }).get(leaf.range())
    }

    /// Whether the value of `place`, which starts here, is nothing at all.
    #[inline(always)]
    pub(super) fn is_absent(&self, place: &Place) -> bool {
        let leaf = self.leaf;
        leaf.is_textless()
            && match place.is_spread {
                true => self.are_columns_absent(place),
                false => leaf.level < place.level && (leaf.is_absent() || place.has_several_parts),
            }
    }

    #[inline(never)]
    fn are_columns_absent(&self, place: &Place) -> bool {
        let is_absent = |leaf: &Leaf| leaf.is_absent() && leaf.ends_field();
        match place.node.is_record {
            true => self.leaves.iter().all(is_absent),
            false => {
                let leaves =
                    place.node.columns.iter().map_while(|&it| self.leaves.get(self.start_of(it)));
                leaves.into_iter().all(is_absent)
            }
        }
    }

    /// Whether the value of `place`, which starts here, is `""`.
    #[inline(always)]
    pub(super) fn is_quoted_empty(&self, place: &Place) -> bool {
        self.leaf.is_textless()
            && self.leaf.has(Leaf::QUOTED)
            && !place.is_spread
            && (place.node.children.is_empty() || matches!(place.inside, Inside::Whole))
    }

    /// Whether the value of `place`, which starts here, is empty and the type takes no such value.
    #[inline(always)]
    pub(super) fn is_refused_empty(&self, place: &Place) -> bool {
        self.leaf.is_textless() && self.is_refused_textless(place)
    }

    #[inline(never)]
    fn is_refused_textless(&self, place: &Place) -> bool {
        !place.takes_empty(self.rules()) && (self.is_absent(place) || self.is_quoted_empty(place))
    }

    /// Out of range if the record ends before the column.
    #[inline(always)]
    fn start_of(&self, column: u32) -> usize {
        match self.starts {
            [] => column as usize,
            starts => starts.get(column as usize).map_or(usize::MAX, |&start| start as usize),
        }
    }

    #[inline(always)]
    pub(super) fn is_empty_cell(&self, column: u32) -> bool {
        self.leaves
            .get(self.start_of(column))
            .is_some_and(|leaf| leaf.is_absent() && leaf.ends_field())
    }

    #[inline(always)]
    pub(super) fn has_text_in(&self, column: u32) -> bool {
        self.leaves.get(self.start_of(column)).is_some_and(|leaf| !leaf.is_textless())
    }

    #[inline(always)]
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

    /// How many fields the record has, and how many up to the last that has a value.
    pub(super) fn field_counts(&self) -> (usize, usize) {
        let is_filled = |leaf: &Leaf| !(leaf.is_absent() && leaf.ends_field());
        let last_filled = self.leaves.iter().rposition(is_filled);
        match self.starts {
            [] => (self.leaves.len(), last_filled.map_or(0, |at| at + 1)),
            starts => {
                let up_to = |at| starts.partition_point(|&start| start as usize <= at);
                (starts.len(), last_filled.map_or(0, up_to))
            }
        }
    }

    /// Stays in place, on a value that the record does not have.
    #[inline(always)]
    pub(super) fn leave_out(&mut self) {
        self.leaf = &Leaf::LEFT_OUT;
    }

    /// Pays for what a value takes of the header, which the file spells only once.
    #[inline(always)]
    pub(super) fn charge(&mut self, bytes: usize) -> Result<()> {
        self.allowance = self
            .allowance
            .checked_sub(bytes)
            .ok_or_else(|| self.rules().limits.expansion_error())?;
        Ok(())
    }

    /// Says where an error is, as it passes up through the value of `place`.
    #[cold]
    #[inline(never)]
    pub(super) fn locate(
        &mut self,
        mut error: Error,
        start: Bookmark<'a>,
        place: &'a Place,
    ) -> Error {
        if error.spot().is_none() {
            self.return_to(start);
            error = Field { cursor: self, place }.explain(error);
        }
        self.return_to(start);
        self.place_error(error, place)
    }

    pub(super) fn spot(&self, place: &Place) -> Spot {
        Spot { leaf: self.at, level: place.level, is_left_out: self.leaf.is_left_out() }
    }

    /// Puts an error at the value of `place`, which starts here, unless it is further in.
    pub(super) fn place_error(&self, mut error: Error, place: &Place) -> Error {
        // A record of one column may be that column's value.
        let place = match &place.inside {
            Inside::Forms { forms, .. } if place.is_spread && forms.len() == 1 => &forms[0],
            _ => place,
        };
        if error.spot().is_none() && !place.node.is_record {
            error = error.with_spot(self.spot(place));
        }
        match &place.node.label {
            Label::None => error,
            // `Date(UTC)` is no declaration to a field of that name.
            Label::Name(_)
                if matches!(place.inside, Inside::Whole) && !place.node.in_line.is_empty() =>
            {
                error.within_field(place.node.spelling())
            }
            Label::Name(name) => error.within_field(name),
            &Label::Index(index) => error.within_item(index),
        }
    }

    /// Does `read` inside an `Option` or a newtype.
    #[inline(always)]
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

/// Steps through the children of one container.
#[derive(Clone, Copy)]
pub(super) struct Siblings {
    level: u16,
    is_absent: bool,
    /// The number of the child after the one that the cursor is in.
    next: u32,
    start: usize,
}

impl Siblings {
    /// For the value of `place`, which starts at the cursor.
    #[inline(always)]
    pub fn of(place: &Place, cursor: &Cursor<'_, '_>) -> Self {
        let is_absent = !place.is_spread && cursor.is_absent(place);
        Self { level: place.level, is_absent, next: 0, start: cursor.at }
    }

    /// Moves to the first leaf of a child.
    #[inline(never)]
    pub fn enter(&mut self, cursor: &mut Cursor<'_, '_>, child: &Place) {
        match child.address {
            Address::Column(column) => cursor.go_to_column(column),
            Address::Component(index) => self.jump(cursor, index),
        }
    }

    /// The same if the child is surely shown, and is a column or directly follows the cursor.
    #[inline(always)]
    pub fn enter_usual(&mut self, cursor: &mut Cursor<'_, '_>, child: &Place) -> Option<()> {
        let (at, next) = match child.address {
            Address::Column(column) => (cursor.start_of(column), 0),
            Address::Component(index) if index != self.next || self.is_absent => return None,
            Address::Component(0) => (self.start, 1),
            Address::Component(index) if cursor.leaf.level == self.level => {
                (cursor.at + 1, index + 1)
            }
            Address::Component(_) => return None,
        };
        let leaf =
            cursor.leaves.get(at).filter(|leaf| child.surely_takes_empty || !leaf.is_textless())?;
        (cursor.at, cursor.leaf, self.next) = (at, leaf, next);
        Some(())
    }

    /// The same for the child that the cursor is in, wherever reading it has stopped.
    pub fn enter_again(&mut self, cursor: &mut Cursor<'_, '_>, child: &Place) {
        (cursor.at, self.next) = (self.start, 0);
        self.enter(cursor, child);
    }

    #[inline(never)]
    fn jump(&mut self, cursor: &mut Cursor<'_, '_>, index: u32) {
        if index < self.next {
            (cursor.at, self.next) = (self.start, 0);
        }
        while self.next <= index {
            if !self.advance(cursor) {
                return cursor.leave_out();
            }
        }
    }

    /// Moves to the next child's first leaf, unless the container has ended.
    #[inline(always)]
    pub fn advance(&mut self, cursor: &mut Cursor<'_, '_>) -> bool {
        if self.is_absent {
            return false;
        }
        let mut at = if self.next == 0 { self.start } else { cursor.at };
        if self.next > 0 {
            loop {
                let level = cursor.leaves[at].level;
                if level < self.level {
                    cursor.at = at;
                    return false;
                }
                at += 1;
                if level == self.level {
                    break;
                }
            }
        }
        (cursor.at, cursor.leaf) = (at, &cursor.leaves[at]);
        self.next += 1;
        true
    }

    /// How many children have been entered.
    #[inline(always)]
    pub fn passed(&self) -> usize {
        self.next as usize
    }

    /// How many children are still to come.
    #[inline]
    pub fn remaining(&self, cursor: &Cursor<'_, '_>) -> usize {
        let levels = cursor.leaves[cursor.at..].iter().map(|leaf| leaf.level);
        let ends =
            levels.take_while(|&level| level >= self.level).filter(|&level| level == self.level);
        if self.is_absent { 0 } else { ends.count() + usize::from(self.next == 0) }
    }
}

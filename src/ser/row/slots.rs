//! Components that come in another order than the header's.
//!
//! They are written one after the other with no delimiters, and a slot notes where the text of each
//! is. Under `^(a^b^c)`, the value `{b: 2, c: 3, a: 1}` is `231` until its end makes it `1^2^3`.
//!
//! The slots of all the structures that are open form one stack. A group's cells can stand anywhere
//! in the record, so they use the record's slots, which are the first.

use super::Row;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::ser::target::Target;
use crate::syntax::dialect::Quoting;

/// Where a component's text stands in the output, until it is moved to where it belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    start: usize,
    end: usize,
}

impl Slot {
    /// The component has not been given.
    const FREE: Self = Self { start: usize::MAX, end: 0 };
    /// The component came before the order broke, and stands where it belongs.
    const IN_PLACE: Self = Self { start: usize::MAX, end: 1 };
}

/// The index of a structure's first slot in the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::ser) struct FirstSlot(usize);

impl FirstSlot {
    pub const OF_RECORD: Self = Self(0);
}

impl Row {
    /// Adds the slots for a structure of which all but `pending` components have come in order.
    pub(in crate::ser) fn push_slots(&mut self, structure: &Target, pending: usize) -> FirstSlot {
        let (first, in_place) = (self.slots.len(), structure.children.len() - pending);
        debug_assert!(first == 0 || !structure.is_record());
        self.slots.resize(first + in_place, Slot::IN_PLACE);
        self.slots.resize(first + structure.children.len(), Slot::FREE);
        // One more slot notes where the text that has to be moved begins.
        self.slots.push(Slot { start: self.out.len(), end: 0 });
        FirstSlot(first)
    }

    /// Notes that a component's text starts here.
    pub(in crate::ser) fn open_slot(&mut self, first: FirstSlot, part: &Target) -> Result<()> {
        let slot = &mut self.slots[first.0 + part.index];
        if *slot != Slot::FREE {
            return Err(given_twice(part));
        }
        slot.start = self.out.len();
        Ok(())
    }

    #[inline]
    pub(in crate::ser) fn close_slot(&mut self, first: FirstSlot, part: &Target) {
        self.slots[first.0 + part.index].end = self.out.len();
    }

    pub(in crate::ser) fn is_cell_free(&self, cell: &Target) -> bool {
        self.slots[cell.index] == Slot::FREE
    }

    pub(in crate::ser) fn close_cell_of_group(&mut self, cell: &Target) {
        self.close_slot(FirstSlot::OF_RECORD, cell);
        let text = &self.out[self.slots[cell.index].start..];
        let is_absent = text.is_empty()
            || self.style.is_null_marker(text)
            || (cell.quoting == Quoting::Cell && text == [self.style.quote; 2]);
        self.filled_in_groups += usize::from(!is_absent);
    }

    /// Counts the cells of groups that have been given a value. If the count is the same before and
    /// after a group, a reader will find that group empty.
    pub(in crate::ser) fn filled_in_groups(&self) -> usize {
        self.filled_in_groups
    }

    /// Moves the text of each component to where it belongs, and drops the structure's slots.
    pub(in crate::ser) fn put_in_order(&mut self, structure: &Target, first: FirstSlot) {
        // Short text is copied as a piece of this size and then cut, which is faster than a copy
        // whose size varies.
        const PIECE: usize = 32;
        let Self { out, scratch, slots, style, .. } = self;
        let moved = slots.pop().map_or(out.len(), |all| all.start);
        debug_assert_eq!(slots.len(), first.0 + structure.children.len());
        scratch.clear();
        scratch.extend_from_slice(&out[moved..]);
        scratch.extend_from_slice(&[0; PIECE]);
        out.truncate(moved);
        let quotes_empty_cells = structure.is_record() && style.quote_style.quotes_empty_cells();
        for (index, &slot) in slots[first.0..].iter().enumerate() {
            if index > 0 && slot != Slot::IN_PLACE {
                out.push(structure.delimiter);
            }
            if let Some(length) = slot.end.checked_sub(slot.start) {
                let (text, end) = (&scratch[slot.start - moved..], out.len() + length);
                match length {
                    ..=PIECE => out.extend_from_slice(&text[..PIECE]),
                    _ => out.extend_from_slice(&text[..length]),
                }
                out.truncate(end);
            } else if quotes_empty_cells && slot == Slot::FREE {
                out.extend_from_slice(&[style.quote; 2]);
            }
        }
        slots.truncate(first.0);
        self.last_quoted = 0..0;
    }
}

#[cold]
fn given_twice(part: &Target) -> Error {
    Error::new(ErrorKind::Value, format!("the value has two fields for {}", quoted(&part.name)))
        .with_remedy("rename one of them")
        .within_field(&part.name)
}

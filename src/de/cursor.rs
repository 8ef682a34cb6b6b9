//! A place on a record's tape.
//!
//! Reading a value starts on its first leaf and may stop on any of its leaves. The container moves
//! on from there, so a type that swallows an error or ignores its deserializer upsets nothing.

use serde::de::{DeserializeSeed, Visitor};

use super::field::Field;
use super::memory::{Class, Memory, Offer, Reading, Slot};
use super::plan::{Node, Plan};
use crate::error::{Error, ErrorKind, Result, Spot};
use crate::header::layout::Shape;
use crate::syntax::tape::{Leaf, Tape};

/// The parts of a record's text that live long enough to be lent to the value. Each is the same
/// text as the record has, or a start of it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lasting<'de> {
    pub text: &'de str,
    pub scratch: &'de str,
    pub header: &'de str,
}

/// A scanned record.
#[derive(Clone, Copy)]
pub(crate) struct Record<'de, 'a> {
    pub plan: &'a Plan,
    pub tape: &'a Tape,
    pub text: &'a str,
    pub lasting: Lasting<'de>,
}

/// An empty leaf whose text cannot be had, so that a plain string refuses it.
const BLANK: &[Leaf] = &[Leaf { start: 1, end: 1, ..Leaf::EMPTY }];

/// A type that wraps itself takes no text on the way down, so the input does not bound its depth.
const DEEPEST_WRAPPING: u32 = 256;

pub(crate) struct Cursor<'de, 'a> {
    pub(super) record: Record<'de, 'a>,
    pub(super) memory: &'a mut Memory,
    pub(super) leaves: &'a [Leaf],
    pub(super) at: usize,
    pub(super) context: u64,
    /// The nested node that a scalar may take whole.
    pub(super) whole: usize,
    /// Set while a value that the record leaves out is read: the leaf before it.
    anchor: Option<usize>,
    wrappers: u32,
}

impl<'de, 'a> Cursor<'de, 'a> {
    /// A tape with no leaves stands for a blank row, in which even a plain string is absent.
    #[inline(always)]
    pub fn new(record: Record<'de, 'a>, memory: &'a mut Memory) -> Self {
        let leaves = if record.tape.leaves.is_empty() { BLANK } else { &record.tape.leaves };
        Self { record, memory, leaves, at: 0, context: 0, whole: 0, anchor: None, wrappers: 0 }
    }

    /// Reads the whole record.
    #[inline(always)]
    pub fn record<T>(&mut self, read: impl FnOnce(Field<'_, 'de, 'a>) -> Result<T>) -> Result<T> {
        let node = &self.record.plan.nodes[0];
        read(Field { cursor: self, node })
    }

    pub(super) fn is_blank_row(&self) -> bool {
        self.record.tape.leaves.is_empty()
    }

    #[inline(always)]
    pub(super) fn leaf(&self) -> Leaf {
        self.leaves[self.at]
    }

    /// The index on the tape of the leaf in hand, or of the one before a value that is left out.
    pub(super) fn position(&self) -> usize {
        self.anchor.unwrap_or(self.at)
    }

    #[inline(always)]
    pub(super) fn text(&self, leaf: Leaf) -> &'a str {
        self.record.tape.text(self.record.text, leaf)
    }

    /// For a scalar's leaf that stands in the record as it is: the bytes from its start on, and its
    /// length.
    #[inline(always)]
    pub(super) fn plain_bytes(&self, node: &Node) -> Option<(&'a [u8], usize)> {
        let leaf = self.leaves.get(self.at)?;
        let is_plain = node.shape == Shape::Leaf && !leaf.has(Leaf::SCRATCH | Leaf::NULL);
        let bytes = self.record.text.as_bytes().get(leaf.start as usize..).filter(|_| is_plain)?;
        Some((bytes, (leaf.end - leaf.start) as usize))
    }

    /// A scalar's text, if it can be lent from the record.
    #[inline(always)]
    pub(super) fn lasting_text(&self, node: &Node) -> Option<&'de str> {
        let leaf = self
            .leaves
            .get(self.at)
            .filter(|leaf| node.shape == Shape::Leaf && !leaf.has(Leaf::SCRATCH))?;
        self.record.lasting.text.get(leaf.range())
    }

    #[inline(always)]
    pub(super) fn visit_text<V: Visitor<'de>>(&self, leaf: Leaf, visitor: V) -> Result<V::Value> {
        let Lasting { text, scratch, .. } = self.record.lasting;
        match (if leaf.has(Leaf::SCRATCH) { scratch } else { text }).get(leaf.range()) {
            Some(text) => visitor.visit_borrowed_str(text),
            None => visitor.visit_str(self.fleeting_text(leaf)?),
        }
    }

    fn fleeting_text(&self, leaf: Leaf) -> Result<&'a str> {
        match self.is_blank_row() {
            true => Err(Error::new(ErrorKind::Value, "the row is blank")),
            false => Ok(self.text(leaf)),
        }
    }

    /// Whether the value of `node`, which starts here, is nothing at all.
    #[inline(always)]
    pub(super) fn is_absent(&self, node: &Node) -> bool {
        let leaf = self.leaf();
        // Quotes make a value of one empty component, but not of several.
        leaf.is_textless()
            && leaf.level < node.level
            && (leaf.is_absent() || node.children.len() > 1)
    }

    /// Whether the value of `node`, which starts here, is `""`.
    #[inline(always)]
    pub(super) fn is_quoted_empty(&self, node: &Node) -> bool {
        self.leaf().is_textless() && node.shape == Shape::Leaf && self.leaf().has(Leaf::QUOTED)
    }

    #[inline(always)]
    pub(super) fn slot(&self, node: &Node, class: Class) -> Slot {
        Slot { node: node.id, class, context: self.context }
    }

    /// The slot of the value that starts here, if it has no text.
    pub(super) fn empty_slot(&self, node: &Node, is_present: bool) -> Option<Slot> {
        if !is_present || self.is_absent(node) {
            Some(self.slot(node, Class::Empty))
        } else {
            self.is_quoted_empty(node).then(|| self.slot(node, Class::QuotedEmpty))
        }
    }

    /// Reads the value of `node`, which starts here unless the record leaves it out.
    #[inline(always)]
    pub(super) fn read<S: DeserializeSeed<'de>>(
        &mut self,
        node: &'a Node,
        is_present: bool,
        seed: S,
    ) -> Result<S::Value> {
        if !is_present {
            return self.within(node, false, |field| seed.deserialize(field));
        }
        let start = self.at;
        match seed.deserialize(Field { cursor: self, node }) {
            Ok(value) => Ok(value),
            Err(error) => Err(self.locate(error, start, node, true)),
        }
    }

    #[inline(never)]
    pub(super) fn within<T>(
        &mut self,
        node: &'a Node,
        is_present: bool,
        read: impl FnOnce(Field<'_, 'de, 'a>) -> Result<T>,
    ) -> Result<T> {
        let (start, leaves) = (self.at, self.leaves);
        let outer_anchor = if is_present { None } else { Some(self.leave_tape()) };
        let value = read(Field { cursor: self, node });
        if let Some(anchor) = outer_anchor {
            (self.at, self.leaves, self.anchor) = (start, leaves, anchor);
        }
        value.map_err(|error| self.locate(error, start, node, is_present))
    }

    /// Puts one empty leaf in the place of the tape.
    #[cold]
    fn leave_tape(&mut self) -> Option<usize> {
        let outer = self.anchor.replace(self.position());
        (self.at, self.leaves) = (0, if self.is_blank_row() { BLANK } else { &[Leaf::EMPTY] });
        outer
    }

    #[cold]
    fn locate(&mut self, error: Error, start: usize, node: &Node, is_present: bool) -> Error {
        let stopped_at = std::mem::replace(&mut self.at, start);
        let leaf = self.position();
        if let (Some(slot), Some(trial)) =
            (self.empty_slot(node, is_present), &mut self.memory.trial)
        {
            let options = match slot.class {
                Class::Empty => vec![Reading::Omit],
                _ => vec![Reading::Unit, Reading::Omit],
            };
            trial.suspects.push(Offer { slot, leaf, shown: Reading::Natural, seen: None, options });
        }
        self.at = stopped_at;
        let is_left_out = !is_present || self.anchor.is_some();
        match error.spot() {
            Some(_) => error,
            // The header has no place for it, so the value around it is the nearest.
            None if !is_present && std::ptr::eq(node, self.record.plan.surplus()) => error,
            None => error.with_spot(Spot { leaf, node: node.id, is_left_out }),
        }
    }

    /// Does `read` inside an `Option`, a newtype, or a container that has no text.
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

#[cold]
fn endless_type() -> Error {
    Error::new(
        ErrorKind::Mismatch,
        "the type holds itself at a place where the header has no level",
    )
    .with_remedy("put the recursive part in a struct field, a list or an enum variant")
}

/// Steps through the children of one container.
#[derive(Clone, Copy)]
pub(super) struct Siblings {
    level: u16,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    BeforeFirst,
    Within,
    Absent,
}

impl Siblings {
    #[inline(always)]
    pub fn of(node: &Node, cursor: &Cursor<'_, '_>) -> Self {
        let is_absent = cursor.is_absent(node) && !node.is_record();
        Self {
            level: node.level,
            state: if is_absent { State::Absent } else { State::BeforeFirst },
        }
    }

    /// Moves to the next child's first leaf, unless the container has ended.
    #[inline(always)]
    pub fn advance(&mut self, cursor: &mut Cursor<'_, '_>) -> bool {
        match self.state {
            State::Absent => return false,
            State::BeforeFirst => self.state = State::Within,
            State::Within => loop {
                let level = cursor.leaf().level;
                if level < self.level {
                    return false;
                }
                cursor.at += 1;
                if level == self.level {
                    break;
                }
            },
        }
        true
    }

    /// How many children are still to come.
    #[inline]
    pub fn remaining(&self, cursor: &Cursor<'_, '_>) -> usize {
        let levels = cursor.leaves[cursor.at..].iter().map(|leaf| leaf.level);
        let delimiters =
            levels.take_while(|&level| level >= self.level).filter(|&level| level == self.level);
        match self.state {
            State::Absent => 0,
            State::BeforeFirst => delimiters.count() + 1,
            State::Within => delimiters.count(),
        }
    }
}

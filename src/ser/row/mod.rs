//! The output, and what has to be remembered while one record is added to it.

mod cell;
mod leaf;
mod slots;

use std::ops::Range;

pub(super) use cell::check_leaves;
pub(super) use leaf::{Meaning, needs_quotes};
pub(super) use slots::FirstSlot;
use slots::Slot;

use super::style::{LineEnding, Style};
use super::target::Target;
use crate::error::{Error, ErrorKind, Remedy, Result, Setting};
use crate::header::layout::Shape;
use crate::header::outline::too_deep;
use crate::syntax::dialect::Quoting;
use crate::syntax::guard;

/// What the serializer has to know about the current value, apart from its target. The row keeps
/// it, so that the serializer is only two pointers, which are passed in registers.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(8))] // One store then resets it.
pub(super) struct Context {
    pub is_in_some: bool,
    /// Whether it is a map's value. An empty string is then written `""`, since a reader leaves
    /// empty cells out of a flattened map.
    pub is_entry: bool,
    /// Whether a scalar may take a nested target, as a field named `speed[%]` or a title may.
    pub may_be_scalar: bool,
    /// Whether an empty string may take a nested target, as in a row of totals.
    pub may_be_blank: bool,
    /// Whether it is a [`Value`](crate::Value), which names the forms of alternatives itself.
    pub is_verbatim: bool,
    /// How many `Some` and newtypes are around it. They take up no level of the header, so nothing
    /// else would stop a value that wraps itself without end.
    pub wrappers: u8,
}

impl Context {
    pub fn count_wrapper(&mut self) -> Result<()> {
        self.wrappers = self.wrappers.checked_add(1).ok_or_else(too_deep)?;
        Ok(())
    }
}

/// Which values fit the header. A header that may still grow is only widened for a value that does
/// not fit. So until it is final, a value that merely could be written under it must be refused.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Fit {
    /// Only values that would have led to this header themselves.
    Exact,
    /// Any value that reads back, unless a field is written under an alias of its column's name.
    ByOwnNames,
    /// Any value that reads back.
    #[default]
    Any,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// The lines that have not been sent, and after them the current record.
    pub out: Vec<u8>,
    pub style: Style,
    pub fit: Fit,
    pub(super) context: Context,
    /// Whether the record is a [`Value`](crate::Value). A blank line would not read back as one.
    is_untyped: bool,
    /// Whether the current nested cell holds a scalar or the null marker, and so needs nothing more.
    is_cell_finished: bool,
    /// The last leaf that was put in quotes, for [`Self::end_sole_child`].
    last_quoted: Range<usize>,
    /// The first column that holds an empty string with no quotes, for [`Self::mark_empty_row`].
    first_empty_string: Option<usize>,
    slots: Vec<Slot>,
    filled_in_groups: usize,
    /// These two only save allocations, and hold nothing between calls.
    scratch: Vec<u8>,
    pub(super) scratch_text: String,
}

impl Row {
    pub fn new(style: Style) -> Self {
        Self { style, out: Vec::with_capacity(1000), ..Self::default() }
    }

    pub(super) fn is_exact(&self) -> bool {
        self.fit == Fit::Exact
    }

    #[inline]
    pub(super) fn enter_newtype(&mut self, target: &Target, is_verbatim: bool) -> Result<()> {
        self.context.is_verbatim = is_verbatim;
        self.is_untyped |= is_verbatim && target.is_record();
        self.context.count_wrapper()
    }

    pub fn insert(&mut self, at: usize, bytes: &[u8]) {
        let end = self.out.len();
        self.out.extend_from_slice(bytes);
        self.out.copy_within(at..end, at + bytes.len());
        self.out[at..at + bytes.len()].copy_from_slice(bytes);
    }

    /// Drops the output from `start` on, and forgets any record that was half written there.
    pub fn take_back(&mut self, start: usize) {
        self.out.truncate(start);
        self.slots.clear();
        self.is_cell_finished = false;
    }

    /// Gives the start of the record, for [`Self::end_record`].
    pub(super) fn begin_record(&mut self) -> usize {
        debug_assert!(self.slots.is_empty() && !self.is_cell_finished);
        (self.last_quoted, self.first_empty_string, self.is_untyped) = (0..0, None, false);
        self.out.len()
    }

    /// In a row of text, quotes would turn an absent value into an empty string. So its empty cells
    /// stay bare, unless the row would be a blank line.
    pub(super) fn end_text_record(&mut self, record: &Target, start: usize) -> Result<()> {
        self.first_empty_string = (record.children.len() == 1).then_some(0);
        self.end_record(record, start)
    }

    /// Adds the line end, and any quotes without which a reader would skip or mistake the line.
    #[inline(always)]
    pub(super) fn end_record(&mut self, record: &Target, start: usize) -> Result<()> {
        let first = self.out.get(start).copied().unwrap_or(0);
        let may_be_signature = !self.style.has_header && matches!(first, b's' | b'S' | b'I');
        if !(first.is_ascii_alphanumeric() || first == self.style.quote) || may_be_signature {
            match self.out.len() - start + 1 == record.children.len() {
                true => self.mark_empty_row(start, record)?,
                false => self.quote_risky_start(start, record)?,
            }
        }
        self.end_line();
        Ok(())
    }

    #[inline]
    pub fn end_line(&mut self) {
        match self.style.line_ending {
            LineEnding::Lf => self.out.push(b'\n'),
            LineEnding::CrLf => self.out.extend_from_slice(b"\r\n"),
            LineEnding::Cr => self.out.push(b'\r'),
        }
    }

    /// A reader may skip a row of nothing but separators, such as `,,`. So one cell is written `""`,
    /// if there is one whose value that does not change.
    #[cold]
    fn mark_empty_row(&mut self, start: usize, record: &Target) -> Result<()> {
        let is_lone_cell = record.children.len() == 1
            && ((record.quoting == Quoting::Cell && self.style.has_header)
                || (self.is_untyped && record.children[0].children.len() > 1));
        if let Some(column) = if is_lone_cell { Some(0) } else { self.first_empty_string } {
            if record.quoting == Quoting::Off {
                return Err(needs_quotes("a record with no text"));
            }
            self.insert(start + column, &[self.style.quote; 2]);
            // A spreadsheet drops the quotes, but keeps a guard.
            if self.style.guards && !is_lone_cell && record.children[column].shape == Shape::Leaf {
                self.out.insert(start + column + 1, guard::TAB);
            }
        } else if self.is_untyped && self.out.len() == start {
            let cause = "the record would be a blank line, which does not read back as a `Value`";
            let remedy = Remedy::new("write it with ").setting(Setting::quoting("Cell"));
            return Err(Error::new(ErrorKind::Value, cause).with_remedy(remedy));
        }
        Ok(())
    }

    /// Adds quotes to a row that would be taken for a blank line, a comment or a file's signature.
    #[cold]
    fn quote_risky_start(&mut self, start: usize, record: &Target) -> Result<()> {
        let (row, style) = (&self.out[start..], &self.style);
        let (Some(first), Some(&byte)) = (record.children.first(), row.first()) else {
            return Ok(());
        };
        let is_blank =
            row.iter().all(|&byte| matches!(byte, b' ' | b'\t') && byte != style.separator);
        let is_risky = is_blank
            || style.is_like_comment(byte)
            || (!style.has_header && style.is_like_signature(row))
            || (style.starts_lines_in_ascii && !byte.is_ascii());
        if !is_risky {
            return Ok(());
        }
        let first = if record.quoting == Quoting::Leaf { first.first_leaf() } else { first };
        let length = row.iter().position(|&byte| first.specials.contains(byte));
        let length = length.unwrap_or(row.len());
        if length == 0 || style.is_null_marker(&row[..length]) {
            return Ok(());
        }
        if record.quoting == Quoting::Off {
            let error =
                needs_quotes("a line that looks like a blank one, a comment or a signature");
            return Err(error.within_field(&first.name));
        }
        self.out.insert(start + length, style.quote);
        self.out.insert(start, style.quote);
        Ok(())
    }

    /// Adds a value that has no text, such as `()`. For `None`, `is_null` is set.
    pub(super) fn nothing(&mut self, target: &Target, is_null: bool) {
        if target.is_record() {
            return self.pad(target, 0..target.children.len());
        }
        match &self.style.null_marker {
            _ if !target.is_cell() => {}
            Some(marker) if is_null => {
                self.out.extend_from_slice(marker.as_bytes());
                self.is_cell_finished = target.needs_finish;
            }
            _ if target.shape == Shape::Leaf && self.style.quote_style.quotes_empty_cells() => {
                self.out.extend_from_slice(&[self.style.quote; 2]);
            }
            _ => {}
        }
    }

    /// Adds the empty components of these indices, each with the delimiter before it.
    pub(super) fn pad(&mut self, structure: &Target, indices: Range<usize>) {
        if structure.is_record() && self.style.quote_style.quotes_empty_cells() {
            for index in indices {
                self.out.extend((index > 0).then_some(structure.delimiter));
                self.out.extend([self.style.quote; 2]);
            }
        } else {
            for _ in indices.start.max(1)..indices.end {
                self.out.push(structure.delimiter);
            }
        }
    }

    /// Ends a structure that starts at `start`, and whose last `missing` components were not given.
    pub(super) fn end_structure(
        &mut self,
        target: &Target,
        missing: usize,
        start: usize,
    ) -> Result<()> {
        let count = target.children.len();
        self.pad(target, count - missing..count);
        if count == 1 { self.end_sole_child(target, start) } else { Ok(()) }
    }

    /// Ends a list or structure that has one child, whose text starts at `start`.
    ///
    /// The list `["a~b"]` has been written `"a~b"` so far, which is also how a CSV tool would save
    /// two items. So it is put in quotes again, which cannot mean anything else: `"""a~b"""`.
    pub(super) fn end_sole_child(&mut self, container: &Target, start: usize) -> Result<()> {
        if self.last_quoted != (start..self.out.len())
            || container.quoting != Quoting::Leaf
            || container.is_record()
            || !self.out[start..].contains(&container.delimiter)
        {
            return Ok(());
        }
        if self.style.strict {
            let cause = format!(
                "the draft cannot spell a sole item or component that holds its delimiter `{}`",
                char::from(container.delimiter)
            );
            let remedy = Remedy::new("declare another delimiter").or(Remedy::not_strict());
            return Err(Error::new(ErrorKind::Value, cause).with_remedy(remedy));
        }
        self.style.quotes().enclose(&mut self.out, start, &mut self.scratch);
        self.last_quoted = 0..0;
        Ok(())
    }
}

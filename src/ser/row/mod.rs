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
use super::target::{FastPath, Target};
use crate::error::{Error, ErrorKind, Remedy, Result, Setting};
use crate::header::layout::Shape;
use crate::header::outline::too_deep;
use crate::syntax::dialect::Quoting;
use crate::syntax::guard;

/// What is known of the value in hand beside its target. The row keeps it, so that the serializer
/// stays two pointers, which are passed in registers.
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

/// Which values fit the header. While that may still grow, a near fit has to be a mismatch, since
/// a mismatch is what makes it grow.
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
    /// The lines that have not been sent, and after them the record in hand.
    pub(super) out: Vec<u8>,
    pub(super) style: Style,
    fit: Fit,
    context: Context,
    /// Whether the record is a [`Value`](crate::Value), which no blank line reads back as.
    is_untyped: bool,
    /// Whether the nested cell in hand holds a scalar or the null marker, and so needs nothing more.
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

    pub fn style(&self) -> &Style {
        &self.style
    }

    pub fn set_style(&mut self, style: Style) {
        self.style = style;
    }

    pub fn set_fit(&mut self, fit: Fit) {
        self.fit = fit;
    }

    #[inline]
    pub(super) fn is_exact(&self) -> bool {
        self.fit == Fit::Exact
    }

    #[inline]
    pub(super) fn takes_aliases(&self) -> bool {
        self.fit == Fit::Any
    }

    #[inline]
    pub(super) fn context(&self) -> Context {
        self.context
    }

    #[inline]
    pub(super) fn set_context(&mut self, context: Context) {
        self.context = context;
    }

    #[inline]
    pub(super) fn enter_some(&mut self) -> Result<()> {
        self.context.is_in_some = true;
        self.count_wrapper()
    }

    #[inline]
    pub(super) fn enter_newtype(&mut self, target: &Target, is_verbatim: bool) -> Result<()> {
        self.context.is_verbatim = is_verbatim;
        if is_verbatim && target.is_record() {
            self.is_untyped = true;
        }
        self.count_wrapper()
    }

    #[inline]
    fn count_wrapper(&mut self) -> Result<()> {
        self.context.wrappers = self.context.wrappers.checked_add(1).ok_or_else(too_deep)?;
        Ok(())
    }

    /// The lines that have not been sent.
    #[inline]
    pub fn output(&self) -> &[u8] {
        &self.out
    }

    pub fn output_mut(&mut self) -> &mut Vec<u8> {
        &mut self.out
    }

    pub fn insert(&mut self, at: usize, bytes: &[u8]) {
        let end = self.out.len();
        self.out.extend_from_slice(bytes);
        if at < end {
            self.out.copy_within(at..end, at + bytes.len());
            self.out[at..at + bytes.len()].copy_from_slice(bytes);
        }
    }

    /// Drops the output from `start` on, and all that is known of a record that stands there.
    pub fn take_back(&mut self, start: usize) {
        self.out.truncate(start);
        self.slots.clear();
        self.is_cell_finished = false;
    }

    /// Gives the start of the record, for [`Self::end_record`].
    #[inline]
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
    #[inline]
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

    /// A reader may skip `,,`, so a cell where that changes no value is written `""`.
    #[cold]
    fn mark_empty_row(&mut self, start: usize, record: &Target) -> Result<()> {
        let is_lone_cell = match &*record.children {
            [only] => {
                (record.quoting == Quoting::Cell && self.style.has_header)
                    || (self.is_untyped && only.children.len() > 1)
            }
            _ => false,
        };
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
    #[inline(never)]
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
    #[inline]
    pub(super) fn nothing(&mut self, target: &Target, is_null: bool) {
        if target.text != FastPath::Bare {
            self.spell_nothing(target, is_null);
        }
    }

    #[inline(never)]
    fn spell_nothing(&mut self, target: &Target, is_null: bool) {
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
            let count = indices.end.saturating_sub(indices.start.max(1));
            self.out.resize(self.out.len() + count, structure.delimiter);
        }
    }

    /// Ends a list or structure that has one child, whose text starts at `start`.
    ///
    /// The list `["a~b"]` has been written `"a~b"` so far, which is also how a CSV tool would save
    /// two items. So it is put in quotes again, which cannot mean anything else: `"""a~b"""`.
    #[inline]
    pub(super) fn end_sole_child(&mut self, container: &Target, start: usize) -> Result<()> {
        match self.last_quoted == (start..self.out.len()) {
            true => self.quote_again(container, start),
            false => Ok(()),
        }
    }

    #[inline(never)]
    fn quote_again(&mut self, container: &Target, start: usize) -> Result<()> {
        if container.quoting != Quoting::Leaf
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

//! The output, and what has to be remembered while one record is added to it.

use std::ops::Range;

use super::emit::Emit;
use super::leaf::needs_quotes;
use super::parts::Slot;
use super::place::{FastPath, Place};
use super::record::Record;
use super::style::{LineEnding, QuoteStyle, Style};
use crate::error::{Error, ErrorKind, Remedy, Result, Setting};
use crate::header::layout::Shape;
use crate::syntax::dialect::Quoting;
use crate::syntax::guard;

/// What is known of the value in hand beside its place. It is kept here so that the serializer
/// stays two pointers, which are passed in registers.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(8))]
pub(super) struct Context {
    pub is_in_some: bool,
    /// Whether it is a map's value. To a catch-all map, an empty cell is no empty string.
    pub is_entry: bool,
    /// Whether a scalar may take a nested place: a field named `speed[%]`, or a title.
    pub may_be_scalar: bool,
    /// The same for an empty string alone, as in a row of totals.
    pub may_be_blank: bool,
    /// Whether it is a [`Value`](crate::Value), which names the forms of alternatives itself.
    pub is_verbatim: bool,
    /// A value that wraps itself takes up no level of the header, so the header does not bound it.
    pub depth: u8,
}

/// Which values fit the header. While that may still grow, a near fit has to be a mismatch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    /// Those that would have led to it themselves.
    Exact,
    /// Any that reads back, if its fields are not written under an alias.
    ByOwnNames,
    Any,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub(super) out: Vec<u8>,
    pub(super) style: Style,
    /// Whether a value fits only a header that it would have led to itself.
    pub(super) is_exact: bool,
    /// Whether a field that is written under an alias is a mismatch, so that its column is renamed.
    pub(super) refuses_aliases: bool,
    /// Whether the record is a [`Value`](crate::Value), which no blank line reads back as.
    pub(super) is_untyped: bool,
    /// Whether the nested cell in hand holds a scalar or the null marker, and so is complete.
    pub(super) is_cell_finished: bool,
    pub(super) context: Context,
    pub(super) spare: Vec<u8>,
    pub(super) text: String,
    /// One for each component of the open structures whose components came out of order.
    pub(super) slots: Vec<Slot>,
    /// Counts the dotted columns that were given text.
    pub(super) filled_in_groups: usize,
    /// The last leaf that was put in quotes once.
    pub(super) quoted: Range<usize>,
    /// The first column that holds a plain empty string.
    pub(super) first_empty_string: usize,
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
        (self.is_exact, self.refuses_aliases) = (fit == Fit::Exact, fit != Fit::Any);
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

    /// Adds a record and its line end.
    #[inline]
    pub(super) fn record(&mut self, record: &Place, value: &dyn Record) -> Result<()> {
        let start = self.begin_record();
        value.emit(Emit::new(self, record))?;
        self.end_record(record, start)
    }

    #[inline]
    pub(super) fn begin_record(&mut self) -> usize {
        (self.quoted, self.first_empty_string, self.is_untyped) = (0..0, usize::MAX, false);
        self.out.len()
    }

    #[inline]
    pub(super) fn end_record(&mut self, record: &Place, start: usize) -> Result<()> {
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
    fn mark_empty_row(&mut self, start: usize, record: &Place) -> Result<()> {
        let is_lone_cell = match &*record.children {
            [only] => {
                (record.quoting == Quoting::Cell && self.style.has_header)
                    || (self.is_untyped && only.children.len() > 1)
            }
            _ => false,
        };
        let column = if is_lone_cell { 0 } else { self.first_empty_string };
        if column < record.children.len() {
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
    fn quote_risky_start(&mut self, start: usize, record: &Place) -> Result<()> {
        let (row, style) = (&self.out[start..], &self.style);
        let (Some(mut first), Some(&byte)) = (record.children.first(), row.first()) else {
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
        while let Some(child) = first.children.first().filter(|_| record.quoting == Quoting::Leaf) {
            first = child;
        }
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

    /// Adds `None`, or with `is_null` unset some other value that has no text.
    #[inline]
    pub(super) fn nothing(&mut self, place: &Place, is_null: bool) {
        if place.text != FastPath::Bare {
            self.spell_nothing(place, is_null);
        }
    }

    #[inline(never)]
    fn spell_nothing(&mut self, place: &Place, is_null: bool) {
        if place.is_record() {
            return self.pad(place, 0..place.children.len());
        }
        match &self.style.null_marker {
            _ if !place.is_cell() => {}
            Some(marker) if is_null => {
                self.out.extend_from_slice(marker.as_bytes());
                self.is_cell_finished = place.needs_finish;
            }
            _ if place.shape == Shape::Leaf && self.style.quote_style == QuoteStyle::Always => {
                self.out.extend([self.style.quote; 2]);
            }
            _ => {}
        }
    }

    /// Adds the empty components of these indices, each with the delimiter before it.
    pub(super) fn pad(&mut self, structure: &Place, indices: Range<usize>) {
        if structure.is_record() && self.style.quote_style == QuoteStyle::Always {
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
    /// The list `["a~b"]` has been written `"a~b"` so far, which looks like two items in one pair
    /// of quotes. It is put in quotes again, which no valid file has: `"""a~b"""`.
    #[inline]
    pub(super) fn end_sole_child(&mut self, container: &Place, start: usize) -> Result<()> {
        match self.quoted == (start..self.out.len()) {
            true => self.quote_again(container, start),
            false => Ok(()),
        }
    }

    #[inline(never)]
    fn quote_again(&mut self, container: &Place, start: usize) -> Result<()> {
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
        self.style.quotes().enclose(&mut self.out, start, &mut self.spare);
        self.quoted = 0..0;
        Ok(())
    }
}

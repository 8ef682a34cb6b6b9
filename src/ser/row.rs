//! The output, and what has to be remembered while one record is added to it.

use std::ops::Range;

use serde::Serialize;

use super::emit::Emit;
use super::place::{Manner, Place};
use super::style::{QuoteStyle, Style};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::header::layout::Shape;
use crate::syntax::dialect::Quoting;
use crate::syntax::quote::{enclose, push_quoted};

/// What the cell in hand holds, where its text and place do not tell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Content {
    #[default]
    AsDeclared,
    /// A scalar, in a column that is named like a declaration.
    Scalar,
    Float,
    NullMarker,
}

/// What is known of the value in hand beside its place. It is kept here so that the serializer
/// stays two pointers, which are passed in registers.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(4))]
pub(super) struct Wrapping {
    /// Whether an empty string has to be told from an absent value.
    pub is_optional: bool,
    /// Whether a scalar may take a nested place, whose declaration is its name.
    pub is_declaration: bool,
    /// Whether the value names the forms of alternatives itself.
    pub is_verbatim: bool,

    /// A value that wraps itself takes up no level of the header, so the header does not bound it.
    pub depth: u8,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub out: Vec<u8>,
    pub style: Style,
    /// Whether a value fits only a header that it would have led to itself.
    pub is_exact: bool,
    /// Whether cells need work once their text is there.
    pub(super) finishes_cells: bool,
    has_bare_decimal_comma: bool,
    /// Whether the record is a [`Value`](crate::Value), which no blank line reads back as.
    pub(super) is_untyped: bool,
    pub(super) content: Content,
    pub(super) wrapping: Wrapping,
    pub(super) spare: Vec<u8>,
    pub(super) text: String,
    /// Components that came out of order: their index, and their text in `out`.
    pub(super) scattered: Vec<(usize, Range<usize>)>,
    /// The last leaf that was put in quotes once.
    pub(super) quoted: Range<usize>,
    /// The first column that holds a plain empty string.
    first_empty_string: usize,
}

impl Row {
    /// Call this when the style or the header has changed.
    pub fn prepare(&mut self, record: &Place) {
        let Style { quoting, quote_style, guards, .. } = self.style;
        let is_nested = record.children.iter().any(|column| column.shape != Shape::Leaf);
        self.has_bare_decimal_comma =
            guards && b";\t|".contains(&self.style.separator) && record.children.len() > 1;
        self.finishes_cells =
            guards || quote_style.quotes_cells() || (quoting == Quoting::Cell && is_nested);
    }

    /// Adds a record and its line end, or nothing.
    #[inline]
    pub fn record<T: Serialize + ?Sized>(&mut self, record: &Place, value: &T) -> Result<()> {
        let start = self.out.len();
        (self.quoted, self.first_empty_string, self.is_untyped) = (0..0, usize::MAX, false);
        if let Err(error) = value.serialize(Emit::new(self, record)) {
            self.abandon(start);
            return Err(error);
        }
        let first = self.out.get(start).copied().unwrap_or(0);
        let is_usual = first.is_ascii_alphanumeric() && self.style.has_header;
        if !is_usual {
            self.protect_start(start, record);
            if self.is_untyped && self.out.len() == start {
                let error = Error::new(
                    ErrorKind::Value,
                    "the record would be a blank line, which does not read back as a `Value`",
                );
                return Err(error.with_remedy("write it with `Quoting::Cell`"));
            }
        }
        self.end_line();
        Ok(())
    }

    #[inline]
    pub fn end_line(&mut self) {
        match self.style.line_ending.as_str().as_bytes() {
            &[byte] => self.out.push(byte),
            bytes => self.out.extend_from_slice(bytes),
        }
    }

    #[cold]
    fn abandon(&mut self, start: usize) {
        self.out.truncate(start);
        self.scattered.clear();
        self.content = Content::AsDeclared;
    }

    /// Adds quotes to a row that would be taken for a blank line, a comment or a file's signature.
    fn protect_start(&mut self, start: usize, record: &Place) {
        let (row, style) = (&self.out[start..], &self.style);
        let Some(mut first) = record.children.first() else { return };
        if row.len() + 1 == record.children.len() {
            // These read `""` as they do nothing.
            let is_lone_cell = row.is_empty()
                && ((style.quoting == Quoting::Cell && style.has_header)
                    || (self.is_untyped && first.children.len() > 1));
            let column = if is_lone_cell { 0 } else { self.first_empty_string };
            if column <= row.len() {
                self.out.splice(start + column..start + column, [style.quote; 2]);
            }
            return;
        }
        let is_signature = || {
            let starts = |with: &[u8]| {
                row.get(..with.len()).is_some_and(|start| start.eq_ignore_ascii_case(with))
            };
            starts("\u{feff}".as_bytes())
                || starts(b"sep=")
                || (style.guards && row.starts_with(b"ID"))
        };
        let is_blank =
            row.iter().all(|&byte| matches!(byte, b' ' | b'\t') && byte != style.separator);
        if is_blank
            || row[0] == b'#'
            || row[0] == style.comment
            || (!style.has_header && is_signature())
        {
            while let Some(child) =
                first.children.first().filter(|_| style.quoting == Quoting::Leaf)
            {
                first = child;
            }
            let length =
                row.iter().position(|&byte| first.specials.contains(byte)).unwrap_or(row.len());
            let is_marker = style
                .null_marker
                .as_ref()
                .is_some_and(|marker| marker.as_bytes() == &row[..length]);
            if length > 0 && !is_marker {
                self.out.insert(start + length, style.quote);
                self.out.insert(start, style.quote);
            }
        }
    }

    /// Adds a leaf, if the place and the text are of the usual kind.
    #[inline(always)]
    pub(super) fn usual_leaf(&mut self, place: &Place, text: &[u8]) -> bool {
        match place.text {
            Manner::Bare => place.specials.push_if_plain(&mut self.out, text),
            Manner::Quoted => self.quoted_leaf(place, text),
            Manner::Careful => false,
        }
    }

    #[inline(never)]
    fn quoted_leaf(&mut self, place: &Place, text: &[u8]) -> bool {
        self.out.push(self.style.quote);
        let is_plain = place.specials.push_if_plain(&mut self.out, text);
        match is_plain {
            true => self.out.push(self.style.quote),
            false => drop(self.out.pop()),
        }
        is_plain
    }

    /// Adds any leaf. An empty one gets quotes if it must not be taken for an absent value.
    pub(super) fn leaf(&mut self, place: &Place, text: &[u8], is_optional: bool) -> Result<()> {
        let is_marker =
            self.style.null_marker.as_ref().is_some_and(|marker| marker.as_bytes() == text);
        if is_marker && place.is_cell() && self.style.quote_style.quotes_cells() {
            let cause = format!(
                "the text {} would read back as the null marker",
                quoted(&String::from_utf8_lossy(text))
            );
            return Err(Error::new(ErrorKind::Value, cause)
                .with_remedy("choose another marker or `QuoteStyle`"));
        }
        let needs_quotes = match text {
            [] => is_optional || (place.is_cell() && self.style.quote_style == QuoteStyle::Empty),
            // Guards put a comma in quotes for the sake of other separators, which a number does not need.
            _ if self.content == Content::Float && self.has_bare_decimal_comma && !is_marker => {
                false
            }
            _ => place.text == Manner::Quoted || is_marker || place.specials.are_in(text),
        };
        if needs_quotes {
            let start = self.out.len();
            push_quoted(&mut self.out, text, self.style.quote);
            self.quoted = start..self.out.len();
        } else if text.is_empty() {
            self.first_empty_string = self.first_empty_string.min(place.column);
        } else {
            self.out.extend_from_slice(text);
        }
        Ok(())
    }

    /// Adds `None`, or with `is_null` unset some other value that has no text.
    #[inline]
    pub(super) fn nothing(&mut self, place: &Place, is_null: bool) {
        if place.is_record() {
            self.pad(place, 0..place.children.len());
        } else if let Some(marker) =
            self.style.null_marker.as_ref().filter(|_| is_null && place.is_cell())
        {
            self.out.extend_from_slice(marker.as_bytes());
            self.content = Content::NullMarker;
        }
    }

    /// Adds the empty components of these indices, each with the delimiter before it.
    pub(super) fn pad(&mut self, structure: &Place, indices: Range<usize>) {
        let is_quoted = structure.is_record() && self.style.quote_style == QuoteStyle::Always;
        for index in indices {
            self.out.extend((index > 0).then_some(structure.delimiter));
            if is_quoted {
                self.out.extend([self.style.quote; 2]);
            }
        }
    }

    /// Ends a list or structure that has one child, whose text starts at `start`.
    ///
    /// Quotes around all of it would hide the delimiter, if the text holds one. Then it is put in
    /// quotes again, which no valid file has.
    #[inline]
    pub(super) fn end_sole_child(&mut self, container: &Place, start: usize) -> Result<()> {
        let is_one_token =
            self.quoted == (start..self.out.len()) && self.style.quoting == Quoting::Leaf;
        if !is_one_token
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
            let remedy = "declare another delimiter, or use a preset other than `strict()`";
            return Err(Error::new(ErrorKind::Value, cause).with_remedy(remedy));
        }
        enclose(&mut self.out, start, self.style.quote, &mut self.spare);
        self.quoted = 0..0;
        Ok(())
    }
}

//! A record that is given as the text of its cells.

use super::emit::Emit;
use super::row::{Meaning, Row};
use super::target::Target;
use crate::error::{Error, ErrorKind, Result};
use crate::header::layout::Shape;
use crate::syntax::dialect::Quoting;

/// The cells of one row. It is reused from row to row.
#[derive(Debug, Default)]
pub(crate) struct TextRow {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl TextRow {
    pub fn fill(&mut self, cells: impl IntoIterator<Item: AsRef<[u8]>>) {
        self.bytes.clear();
        self.ends.clear();
        for cell in cells {
            self.bytes.extend_from_slice(cell.as_ref());
            self.ends.push(self.bytes.len());
        }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn has_text(&self) -> bool {
        !self.bytes.is_empty()
    }

    /// The cells, each of which has to be UTF-8.
    pub fn cells(&self) -> impl Iterator<Item = Result<&str>> {
        let (whole, mut start) = (std::str::from_utf8(&self.bytes).unwrap_or_default(), 0);
        self.ends.iter().map(move |&end| {
            let range = std::mem::replace(&mut start, end)..end;
            let cell =
                whole.get(range.clone()).or_else(|| std::str::from_utf8(&self.bytes[range]).ok());
            cell.ok_or_else(|| {
                Error::new(ErrorKind::Encoding, "the field is not UTF-8")
                    .with_remedy("decode it first")
            })
        })
    }
}

pub(crate) fn wrong_width(expected: usize, found: usize) -> Error {
    let cause = format!("the record has {found} fields, and the other rows have {expected}");
    Error::new(ErrorKind::Count, cause).with_remedy("give every row as many; a field may be empty")
}

impl Row {
    pub(super) fn text_record(&mut self, record: &Target, row: &TextRow) -> Result<()> {
        // A reader lets a record leave out the unnamed columns at the end.
        let left_out = record.children.get(row.len()..).filter(|_| row.len() > 0);
        if !left_out.is_some_and(|columns| columns.iter().all(|column| column.name.is_empty())) {
            return Err(wrong_width(record.children.len(), row.len()));
        }
        let start = self.begin_record();
        for (column, cell) in record.children.iter().zip(row.cells()) {
            if column.index > 0 {
                self.out.push(record.delimiter);
            }
            (cell.and_then(|cell| self.text_cell(column, cell.as_bytes())))
                .map_err(|error| error.within_field(&column.name))?;
        }
        self.pad(record, row.len()..record.children.len());
        self.end_text_record(record, start)
    }

    fn text_cell(&mut self, column: &Target, text: &[u8]) -> Result<()> {
        if column.shape == Shape::Leaf {
            return Emit::new(self, column).text(text);
        }
        let start = self.out.len();
        // Under leaf quoting the cell gets no quotes as a whole, so each leaf has to have its own.
        let mut is_copied = column.quoting == Quoting::Leaf && !text.is_empty();
        if is_copied {
            let is_declared = is_surely_declared(column);
            Copier { row: self, rest: text, enclosing: Vec::new(), is_declared }.value(column)?;
            is_copied = is_declared || self.out[start..] == *text;
        }
        if !is_copied {
            self.out.truncate(start);
            self.leaf(column, text, Meaning::Text)?;
        }
        if column.needs_finish { self.finish_cell(column, start) } else { Ok(()) }
    }
}

/// Whether the column cannot be meant as a plain name. `tags[~]` and `geo^(lat^lon)` cannot, but
/// `price[$]` and `area(m^2)` may well be, and then their cells must be copied unchanged.
fn is_surely_declared(column: &Target) -> bool {
    match column.spelling.as_bytes().get(column.name.len()..) {
        Some([b'[', delimiter, ..]) => {
            b"~|;]".contains(delimiter) || column.children[0].shape != Shape::Leaf
        }
        Some([b'(', ..]) => false,
        _ => true,
    }
}

/// Copies a nested cell, and puts quotes around each leaf that needs them and has none: `a~b, c`
/// becomes `a~"b, c"`, which stays as it is.
struct Copier<'a> {
    row: &'a mut Row,
    rest: &'a [u8],
    /// The delimiters of the levels around the current leaf.
    enclosing: Vec<u8>,
    is_declared: bool,
}

impl Copier<'_> {
    fn value(&mut self, target: &Target) -> Result<()> {
        let Some(last) = target.children.last() else {
            self.leaf(target);
            return Ok(());
        };
        let start = self.row.out.len();
        self.enclosing.push(target.delimiter);
        for child in target.children.iter().chain(std::iter::repeat(last)) {
            self.value(child)?;
            let Some(rest) = self.rest.strip_prefix(&[target.delimiter]) else { break };
            self.row.out.push(target.delimiter);
            self.rest = rest;
        }
        self.enclosing.pop();
        match self.is_declared && !self.is_quoted_twice(start) {
            true => self.row.end_sole_child(target, start),
            false => Ok(()),
        }
    }

    fn leaf(&mut self, target: &Target) {
        let ends_leaf = |byte: &u8| self.enclosing.contains(byte);
        let token_length = self.row.style.quotes().token_length(self.rest);
        let token_length = token_length.filter(|&it| self.rest.get(it).is_none_or(ends_leaf));
        let length = token_length.or_else(|| self.rest.iter().position(ends_leaf));
        let text;
        (text, self.rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
        if token_length.is_some() {
            self.row.push_token(text);
        } else if target.specials.are_in(text) {
            self.row.push_quoted(None, text);
        } else {
            self.row.out.extend_from_slice(text);
        }
    }

    /// Whether the output from `start` on is a quoted token whose content is one again.
    fn is_quoted_twice(&self, start: usize) -> bool {
        let (text, quotes) = (&self.row.out[start..], self.row.style.quotes());
        quotes.token_length(text).is_some_and(|length| {
            quotes.holds_one_token(&String::from_utf8_lossy(&text[1..length - 1]))
        })
    }
}

//! A record that is given as the text of its cells.

use super::emit::Emit;
use super::leaf::Meaning;
use super::place::Place;
use super::row::Row;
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

    /// The cells, each of which has to be UTF-8.
    pub fn cells(&self) -> impl Iterator<Item = Result<&str>> {
        let (whole, mut start) = (str::from_utf8(&self.bytes).unwrap_or_default(), 0);
        self.ends.iter().map(move |&end| {
            let range = std::mem::replace(&mut start, end)..end;
            let cell = whole.get(range.clone()).or_else(|| str::from_utf8(&self.bytes[range]).ok());
            cell.ok_or_else(|| {
                Error::new(ErrorKind::Encoding, "the field is not UTF-8")
                    .with_remedy("decode it first")
            })
        })
    }
}

#[cold]
pub(crate) fn wrong_width(expected: usize, found: usize) -> Error {
    let cause = format!("the record has {found} fields, and the other rows have {expected}");
    Error::new(ErrorKind::Count, cause).with_remedy("give every row as many; a field may be empty")
}

impl Row {
    pub(super) fn text_record(&mut self, record: &Place, row: &TextRow) -> Result<()> {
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
        // Quotes would turn an absent value into an empty one, but a blank line is no row at all.
        self.first_empty_string = if record.children.len() == 1 { 0 } else { usize::MAX };
        self.end_record(record, start)
    }

    fn text_cell(&mut self, column: &Place, text: &[u8]) -> Result<()> {
        if column.shape == Shape::Leaf {
            return Emit::new(self, column).text(text);
        }
        // Only leaf quoting has quotes inside a cell that are not quoted again around it.
        if column.quoting != Quoting::Leaf || text.is_empty() {
            return self.leaf(column, text, Meaning::Text);
        }
        let start = self.out.len();
        let is_declared = is_surely_declared(column);
        let mut copier = Copier { row: self, rest: text, enclosing: Vec::new(), is_declared };
        copier.value(column)?;
        if !is_declared && self.out[start..] != *text {
            self.out.truncate(start);
            return self.leaf(column, text, Meaning::Text);
        }
        Ok(())
    }
}

/// `tags[~]` and `geo^(lat^lon)` are declarations. `price[$]` and `area(m^2)` may well be names,
/// whose cells a reader takes whole.
fn is_surely_declared(column: &Place) -> bool {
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
    enclosing: Vec<u8>,
    is_declared: bool,
}

impl Copier<'_> {
    fn value(&mut self, place: &Place) -> Result<()> {
        let Some(last) = place.children.last() else {
            self.leaf(place);
            return Ok(());
        };
        let start = self.row.out.len();
        self.enclosing.push(place.delimiter);
        for child in place.children.iter().chain(std::iter::repeat(last)) {
            self.value(child)?;
            let Some(rest) = self.rest.strip_prefix(&[place.delimiter]) else { break };
            self.row.out.push(place.delimiter);
            self.rest = rest;
        }
        self.enclosing.pop();
        match self.is_declared && !self.is_quoted_twice(start) {
            true => self.row.end_sole_child(place, start),
            false => Ok(()),
        }
    }

    fn leaf(&mut self, place: &Place) {
        let (quote, start) = (self.row.style.quote, self.row.out.len());
        let ends_leaf = |byte: &u8| self.enclosing.contains(byte);
        self.row.spare.clear();
        let quoted = self.row.style.quotes().read(self.rest, &mut self.row.spare);
        let quoted = quoted.filter(|&length| self.rest.get(length).is_none_or(ends_leaf));
        let length = quoted.or_else(|| self.rest.iter().position(ends_leaf));
        let (text, rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
        self.rest = rest;
        match quoted.is_none() && place.specials.are_in(text) {
            true => self.row.style.quotes().push(&mut self.row.out, None, text),
            false => self.row.out.extend_from_slice(text),
        }
        if self.row.out.get(start) == Some(&quote) {
            self.row.quoted = start..self.row.out.len();
        }
    }

    /// Whether the output from `start` on is a quoted token whose content is one again.
    fn is_quoted_twice(&mut self, start: usize) -> bool {
        let Row { out, spare, style, .. } = self.row;
        spare.clear();
        style.quotes().read(&out[start..], spare).is_some()
            && style.quotes().read(spare, &mut Vec::new()) == Some(spare.len())
    }
}

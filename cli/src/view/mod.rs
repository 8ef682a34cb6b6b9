//! Records as tables for a person.

mod block;
mod columns;
mod layout;
mod text;

use std::io::{self, Write};

use anstyle::Style;

use crate::model::{Datum, Field, Shape};
use block::Block;
pub use columns::select;

/// A table's widths depend on all of its rows, so the output comes in tables of this many.
const PAGE_RECORDS: usize = 100;
/// Or of fewer, where they are large.
const PAGE_BYTES: usize = 256 << 10;

pub struct Pages<W> {
    out: W,
    record: Field,
    width: usize,
    rows: Vec<Block>,
    /// The number in the file of each of the rows.
    numbers: Vec<u64>,
    bytes: usize,
    has_printed: bool,
}

impl<W: Write> Pages<W> {
    pub fn new(out: W, record: Field, width: usize) -> Self {
        let (rows, numbers) = (Vec::new(), Vec::new());
        Self { out, record, width, rows, numbers, bytes: 0, has_printed: false }
    }

    pub fn add(&mut self, number: u64, datum: Datum<'_>) -> io::Result<()> {
        let mut row = Block::of(&self.record, datum);
        if !self.has_columns() || !matches!(row, Block::Parts(_)) {
            row = Block::Parts(vec![(self.names().remove(0), row)]);
        }
        self.bytes += row.bytes();
        self.rows.push(row);
        self.numbers.push(number);
        let is_full = self.rows.len() == PAGE_RECORDS || self.bytes >= PAGE_BYTES;
        if is_full { self.flush() } else { Ok(()) }
    }

    /// Prints the records that have been added.
    pub fn flush(&mut self) -> io::Result<()> {
        if self.rows.is_empty() { Ok(()) } else { self.print() }
    }

    /// A file with no records still shows its names.
    pub fn finish(mut self) -> io::Result<()> {
        if self.has_printed { self.flush() } else { self.print() }
    }

    fn has_columns(&self) -> bool {
        matches!(self.record.shape, Shape::Structure(_))
    }

    fn names(&self) -> Vec<block::Text> {
        match self.has_columns() {
            true => self.record.parts().iter().map(|part| block::Text::of(&part.name)).collect(),
            false => vec![block::Text::of("record")],
        }
    }

    fn print(&mut self) -> io::Result<()> {
        let title = |index: usize| format!("record {}", self.numbers[index]);
        let mut page = String::new();
        for line in layout::rows(&self.names(), &self.rows, self.width, &title) {
            push_with_dim_rules(&mut page, line.trim_end());
        }
        self.rows.clear();
        self.numbers.clear();
        (self.bytes, self.has_printed) = (0, true);
        self.out.write_all(page.as_bytes())?;
        self.out.flush()
    }
}

/// Lets the data stand out from the lines around it.
fn push_with_dim_rules(page: &mut String, mut line: &str) {
    const DIM: Style = Style::new().dimmed();
    let is_rule = |c: char| ('\u{2500}'..='\u{257f}').contains(&c);
    while let Some(start) = line.find(is_rule) {
        let (data, rest) = line.split_at(start);
        let (rule, rest) = rest.split_at(rest.find(|c| !is_rule(c)).unwrap_or(rest.len()));
        *page += &format!("{data}{DIM}{rule}{DIM:#}");
        line = rest;
    }
    page.extend([line, "\n"]);
}

//! Cell quoting: a nested cell is unquoted first, and then split.

use std::ops::Range;

use super::dialect::Dialect;
use super::scanner::FIRST_CHECK;
use super::tape::Leaf;
use super::walk::{About, Note, Pass, Scan, WalkState};
use super::{faults, tidy};
use crate::error::Result;
use crate::quotes::NO_QUOTE;

#[derive(Clone, Debug)]
pub(super) struct CellSplitter {
    usual: Pass,
    /// For a list that people have typed, in which a space may stand before an opening quote.
    spaced: Pass,
    /// For such a list whose quotes turn out to be mere text.
    unquoted: Pass,
    /// The record's cells, while the tape is filled anew with their leaves.
    cells: Vec<Leaf>,
    /// The cell in hand, if it has doubled quotes that had to be undone before its walk.
    unescaped: String,
}

impl CellSplitter {
    pub fn new(dialect: &Dialect, delimiters: &[u8]) -> Self {
        Self {
            usual: Pass::over_cell(delimiters, dialect.quote, dialect.skips_spaces()),
            spaced: Pass::over_cell(delimiters, dialect.quote, true),
            unquoted: Pass::over_cell(delimiters, NO_QUOTE, false),
            cells: Vec::new(),
            unescaped: String::new(),
        }
    }

    /// Replaces each nested cell of the record by its own leaves.
    pub fn split(&mut self, record: &mut Scan<'_>) -> Result<()> {
        // A record with broken quotes stays as it is, so that its notes still point at its cells.
        if record.findings.notes.iter().any(|note| record.is_fault(note)) {
            return Ok(());
        }
        record.findings.notes.clear();
        std::mem::swap(record.leaves, &mut self.cells);
        record.leaves.clear();
        for (column, &cell) in self.cells.iter().enumerate() {
            if cell.start == cell.end || !record.routes.is_nested_column(column) {
                record.leaves.push(cell);
                continue;
            }
            let (mut text, mut range) = (record.text, cell.range());
            if cell.has(Leaf::ESCAPED) {
                self.unescaped.clear();
                record.dialect.quotes().unescape(&text[range], &mut self.unescaped);
                (text, range) = (&self.unescaped, 0..self.unescaped.len());
            }
            let first = record.leaves.len();
            self.split_cell(&mut record.over(text), column, range)?;
            if cell.has(Leaf::ESCAPED) {
                point_into_record(&mut record.leaves[first..], record.text, cell, record.dialect);
            }
            if let Some(last) = record.leaves.last_mut() {
                last.level = cell.level;
            }
        }
        Ok(())
    }

    fn split_cell(&self, scan: &mut Scan<'_>, column: usize, range: Range<usize>) -> Result<()> {
        let (first, first_note) = (scan.leaves.len(), scan.findings.notes.len());
        if scan.dialect.spaced_lists.binary_search(&column).is_err() {
            scan.walk_cell(&self.usual, column, range)?;
        } else {
            scan.walk_cell(&self.spaced, column, range.clone())?;
            // People write `"Heroes" (live), Low`, where the quotes are not around an item.
            if scan.findings.notes[first_note..].iter().any(is_about_broken_quotes) {
                scan.leaves.truncate(first);
                scan.findings.notes.truncate(first_note);
                scan.walk_cell(&self.unquoted, column, range)?;
            }
            for leaf in &mut scan.leaves[first + 1..] {
                tidy::drop_one_space(leaf, scan.text.as_bytes());
            }
        }
        scan.settle_quotes(first, first_note);
        Ok(())
    }
}

impl Scan<'_> {
    fn walk_cell(&mut self, pass: &Pass, column: usize, range: Range<usize>) -> Result<()> {
        let first = self.leaves.len();
        let mut state = WalkState::new(range.start, self.routes.first_leaf(column as u32 + 1));
        // A huge cell is walked in growing steps, to stop early if it exceeds a limit.
        let mut limit = range.end.min(range.start + FIRST_CHECK);
        while self.walk::<true>(pass, limit, limit == range.end, &mut state).is_none() {
            faults::check_counts(&self.leaves[first..], &self.dialect.limits)?;
            limit = range.end.min(limit + (limit - range.start));
        }
        Ok(())
    }
}

fn is_about_broken_quotes(note: &Note) -> bool {
    matches!(note.about, About::TextAfterQuote(_) | About::UnclosedQuote)
}

/// Turns offsets in the unescaped cell into offsets in the record, where each escape is two bytes.
fn point_into_record(leaves: &mut [Leaf], record: &str, cell: Leaf, dialect: &Dialect) {
    let (quote, escape) = (dialect.quote, dialect.escape.unwrap_or(dialect.quote));
    let (mut passed, mut at) = (0, cell.start as usize);
    let mut advance = |to: u32| {
        let mut left = (to - std::mem::replace(&mut passed, to)) as usize;
        while let Some(plain) =
            record.as_bytes().get(at..at + left).and_then(|it| memchr::memchr2(quote, escape, it))
        {
            (at, left) = (at + plain + 2, left - plain - 1);
        }
        at += left;
        (at as u32).min(cell.end)
    };
    for leaf in leaves {
        let (start, end) = (advance(leaf.start), advance(leaf.end));
        if leaf.has(Leaf::ESCAPED) {
            leaf.flags |= Leaf::ESCAPED_AGAIN;
        } else if end - start != leaf.end - leaf.start {
            leaf.flags |= Leaf::ESCAPED;
        }
        (leaf.start, leaf.end) = (start, end);
    }
}

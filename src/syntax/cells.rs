//! Cell quoting: a nested cell is unquoted first, and then split.

use super::blocks::Needles;
use super::dialect::Dialect;
use super::routes::Routes;
use super::scanner::FIRST_CHECK;
use super::tape::Leaf;
use super::walk::{About, Findings, Note, Walk, WalkState};
use super::{faults, tidy};
use crate::error::Result;
use crate::quotes::NO_QUOTE;

#[derive(Clone, Debug)]
pub(super) struct CellSplitter {
    needles: Needles,
    /// For a list that people have typed, in which a space may stand before an opening quote.
    spaced: Option<Box<Dialect>>,
    /// For such a list whose quotes turn out to be mere text.
    needles_without_quote: Needles,
    /// The record's cells, while the tape is filled anew with their leaves.
    cells: Vec<Leaf>,
    /// The cell in hand, if it has doubled quotes that had to be undone before its walk.
    unescaped: String,
}

impl CellSplitter {
    pub fn new(dialect: &Dialect, delimiters: &[u8]) -> Self {
        Self {
            needles: Needles::new(delimiters, dialect.quote, false),
            spaced: (!dialect.spaced_lists.is_empty())
                .then(|| Box::new(Dialect { space_after_separator: true, ..dialect.clone() })),
            needles_without_quote: Needles::new(delimiters, NO_QUOTE, false),
            cells: Vec::new(),
            unescaped: String::new(),
        }
    }

    /// Replaces each nested cell in `leaves` by its own leaves.
    pub fn split(
        &mut self,
        text: &str,
        leaves: &mut Vec<Leaf>,
        findings: &mut Findings,
        routes: &Routes,
        dialect: &Dialect,
    ) -> Result<()> {
        // A record with broken quotes stays as it is, so that its notes still point at its cells.
        let is_nested = |column: usize| routes.is_nested_column(column);
        if findings.notes.iter().any(|note| faults::is_fault(note, is_nested(note.leaf), dialect)) {
            return Ok(());
        }
        findings.notes.clear();
        std::mem::swap(leaves, &mut self.cells);
        leaves.clear();
        for (column, &cell) in self.cells.iter().enumerate() {
            if cell.start == cell.end || !is_nested(column) {
                leaves.push(cell);
                continue;
            }
            let (bytes, range) = if cell.has(Leaf::ESCAPED) {
                self.unescaped.clear();
                dialect.quotes().unescape(&text[cell.range()], &mut self.unescaped);
                (self.unescaped.as_bytes(), 0..self.unescaped.len())
            } else {
                (text.as_bytes(), cell.range())
            };
            let (first, first_note, was_uneven) =
                (leaves.len(), findings.notes.len(), findings.is_uneven);
            let walk = |needles, dialect, leaves: &mut Vec<Leaf>, findings: &mut Findings| {
                let mut walk =
                    Walk { dialect, routes, needles, quoted_flag: Leaf::QUOTED, leaves, findings };
                let mut progress =
                    WalkState::new(range.start, routes.first_leaf(column as u32 + 1));
                // A huge cell is walked in growing steps, to stop early if it exceeds a limit.
                let mut limit = range.end.min(range.start + FIRST_CHECK);
                while walk.run::<true>(bytes, limit, limit == range.end, &mut progress).is_none() {
                    faults::counts(&walk.leaves[first..], &walk.dialect.limits)?;
                    limit = range.end.min(limit + (limit - range.start));
                }
                Result::<()>::Ok(())
            };
            match &self.spaced {
                Some(spaced) if dialect.spaced_lists.binary_search(&column).is_ok() => {
                    walk(&self.needles, spaced, leaves, findings)?;
                    // People write `"Heroes" (live), Low`, where the quotes are not around an item.
                    if has_broken_quotes(&findings.notes[first_note..]) {
                        leaves.truncate(first);
                        findings.notes.truncate(first_note);
                        walk(&self.needles_without_quote, dialect, leaves, findings)?;
                    }
                    leaves[first + 1..]
                        .iter_mut()
                        .for_each(|leaf| tidy::drop_one_space(leaf, bytes));
                }
                _ => walk(&self.needles, dialect, leaves, findings)?,
            }
            findings.is_uneven = was_uneven;

            if findings.notes.len() > first_note {
                tidy::excuse_unread(leaves, findings, first_note, routes, dialect);
                tidy::text_after_quotes(leaves, bytes, findings, first_note, dialect);
            }
            tidy::mark_escapes(&mut leaves[first..], bytes, findings, dialect);
            if cell.has(Leaf::ESCAPED) {
                point_into_record(&mut leaves[first..], text.as_bytes(), cell, dialect);
            }
            if let Some(last) = leaves.last_mut() {
                last.level = cell.level;
            }
        }
        Ok(())
    }
}

fn has_broken_quotes(notes: &[Note]) -> bool {
    notes.iter().any(|note| matches!(note.about, About::TextAfterQuote(_) | About::UnclosedQuote))
}

/// Turns offsets in the unescaped cell into offsets in the record, where each escape is two bytes.
fn point_into_record(leaves: &mut [Leaf], record: &[u8], cell: Leaf, dialect: &Dialect) {
    let (quote, escape) = (dialect.quote, dialect.escape.unwrap_or(dialect.quote));
    let (mut passed, mut at) = (0, cell.start as usize);
    let mut advance = |to: u32| {
        let mut left = (to - std::mem::replace(&mut passed, to)) as usize;
        while let Some(plain) =
            record.get(at..at + left).and_then(|it| memchr::memchr2(quote, escape, it))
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

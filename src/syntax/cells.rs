//! Cell quoting: a nested cell is unquoted first, and then split.

use super::blocks::Needles;
use super::dialect::Dialect;
use super::routes::Routes;
use super::scanner::FIRST_CHECK;
use super::tape::{Leaf, undouble};
use super::walk::{Findings, Progress, Walk};
use super::{tidy, verify};
use crate::error::Result;
use crate::header::layout::{Node, Shape};

/// UTF-8 has no such byte.
const NO_QUOTE: u8 = 0xFF;

#[derive(Clone, Debug)]
pub(super) struct Cells {
    needles: Needles,
    /// For a column that the file has as plain text, in which a quote is text too.
    plain_needles: Needles,
    is_nested: Vec<bool>,
    cells: Vec<Leaf>,
    unescaped: String,
}

impl Cells {
    pub fn new(dialect: &Dialect, nodes: &[Node<'_>], delimiters: &[u8]) -> Self {
        let columns = &nodes[nodes[0].children.clone()];
        Self {
            needles: Needles::new(delimiters, dialect.quote, false),
            plain_needles: Needles::new(delimiters, NO_QUOTE, false),
            is_nested: columns.iter().map(|column| column.shape != Shape::Leaf).collect(),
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
        // The cells of a record with broken quotes mean nothing, and the notes count in cells.
        let is_nested = |column: usize| self.is_nested.get(column).is_some_and(|&is| is);
        if findings.notes.iter().any(|note| verify::is_fault(note, is_nested(note.leaf), dialect)) {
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
                undouble(&text[cell.range()], dialect.quote, 2, &mut self.unescaped);
                (self.unescaped.as_bytes(), 0..self.unescaped.len())
            } else {
                (text.as_bytes(), cell.range())
            };
            let (first, first_note, was_uneven) =
                (leaves.len(), findings.notes.len(), findings.is_uneven);
            let is_spaced = dialect.spaced_lists.contains(&column);
            let (needles, quoted_flag) =
                (if is_spaced { &self.plain_needles } else { &self.needles }, Leaf::QUOTED);
            let mut walk = Walk { dialect, routes, needles, quoted_flag, leaves, findings };
            let mut progress = Progress::new(range.start, routes.first_leaf(column + 1));
            let mut limit = range.end.min(range.start + FIRST_CHECK);
            while walk.run::<true>(bytes, limit, limit == range.end, &mut progress).is_none() {
                verify::counts(walk.leaves, &dialect.limits)?;
                limit = range.end.min(limit + (limit - range.start));
            }
            findings.is_uneven = was_uneven;

            if findings.notes.len() > first_note {
                tidy::text_after_quotes(leaves, bytes, findings, first_note, dialect);
            }
            if is_spaced {
                leaves[first + 1..].iter_mut().for_each(|leaf| tidy::one_space(leaf, bytes));
            }
            if cell.has(Leaf::ESCAPED) {
                point_into_record(&mut leaves[first..], bytes, cell, dialect.quote);
            }
            if let Some(last) = leaves.last_mut() {
                last.level = cell.level;
            }
        }
        Ok(())
    }
}

/// Turns offsets in the unescaped cell into offsets in the record, where each quote is two.
fn point_into_record(leaves: &mut [Leaf], unescaped: &[u8], cell: Leaf, quote: u8) {
    let (mut passed, mut shift) = (0, cell.start);
    let mut advance = |to: u32| {
        shift += memchr::memchr_iter(quote, &unescaped[passed..to as usize]).count() as u32;
        passed = to as usize;
        (to + shift).min(cell.end)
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

//! Cutting one record after another into leaves, however its bytes arrive.

use super::blocks::Needles;
use super::cells::Cells;
use super::dialect::{Dialect, Guards, Quoting};
use super::routes::Routes;
use super::tape::{Leaf, Tape};
use super::verify::Verifier;
use super::walk::{Findings, Note, Progress, Walk};
use super::{tidy, verify};
use crate::error::{Error, Result};
use crate::header::layout::{Node, Shape};
use crate::limits::exceeded;

/// A long record is checked against the limits after this many bytes, and at each doubling.
pub(super) const FIRST_CHECK: usize = 1 << 16;

/// A whole record, now on the tape.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    /// Without the line end.
    pub length: usize,
    /// With the line end.
    pub total_length: usize,
    pub has_quoted_line_break: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Scanner {
    pub dialect: Dialect,
    pub tape: Tape,
    /// What is wrong with the record on the tape. It has a spot if it is about one value.
    pub fault: Option<Error>,
    routes: Routes,
    needles: Needles,
    /// Present if nested columns are split after the record has been cut into cells.
    cells: Option<Cells>,
    /// Whether nested columns are split at once.
    pub is_nested: bool,
    needs_tidying: bool,
    columns: usize,
    /// With no more leaves than this, a record is within every limit on counts.
    safe_leaves: usize,
    findings: Findings,
    /// Present while a record waits for the rest of its bytes.
    unfinished: Option<(Progress, usize)>,
}

impl Scanner {
    pub fn new(dialect: Dialect, nodes: &[Node<'_>]) -> Self {
        let mut delimiters: Vec<u8> = (nodes[1..].iter())
            .filter(|node| node.shape != Shape::Leaf)
            .map(|node| node.delimiter)
            .collect();
        delimiters.sort_unstable();
        delimiters.dedup();
        let has_cells = dialect.quoting == Quoting::Cell && !delimiters.is_empty();
        let cells =
            has_cells.then(|| Cells::new(&dialect, nodes, &std::mem::take(&mut delimiters)));
        let is_nested = !delimiters.is_empty();
        delimiters.insert(0, dialect.separator);
        let limits = &dialect.limits;
        Self {
            tape: Tape::default(),
            fault: None,
            routes: Routes::new(nodes, has_cells),
            needles: Needles::new(&delimiters, dialect.quote, true),
            is_nested,
            needs_tidying: has_cells
                || dialect.unnamed_columns > 0
                || dialect.skips_spaces()
                || dialect.guards != Guards::Keep
                || !dialect.null_markers.is_empty(),
            cells,
            columns: nodes[0].children.len(),
            safe_leaves: limits.columns.min(limits.components).min(limits.items),
            findings: Findings::default(),
            unfinished: None,
            dialect,
        }
    }

    /// Scans the record at the start of `text`. `None` asks for the same text with more after it.
    /// Only a limit is an error here; other faults are left in `self.fault`.
    #[inline]
    pub fn scan(&mut self, text: &str, is_end: bool) -> Result<Option<Extent>> {
        let bytes = text.as_bytes();
        // A CR at the end may be half of a CRLF.
        let available = bytes.len() - usize::from(!is_end && bytes.last() == Some(&b'\r'));
        let record_size = self.dialect.limits.record_size;
        let (mut progress, mut reach) = self.unfinished.take().unwrap_or_else(|| {
            self.tape.clear();
            let node = if self.is_nested { self.routes.first_leaf(0) } else { Note::NO_PLACE };
            (Progress::new(0, node), FIRST_CHECK.min(record_size + 1))
        });
        let length = loop {
            let limit = available.min(reach);
            let limit_is_end = is_end && limit == available && limit <= record_size;
            let found = match self.is_nested {
                true => self.walk::<true>(bytes, limit, limit_is_end, &mut progress),
                false => self.walk::<false>(bytes, limit, limit_is_end, &mut progress),
            };
            match found {
                Some(length) => break length,
                None if limit == reach => reach = self.reach_further(reach)?,
                None => {
                    self.unfinished = Some((progress, reach));
                    return Ok(None);
                }
            }
        };
        let line_end = match bytes[length..] {
            [] => 0,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        let has_quoted_line_break = std::mem::take(&mut self.findings.has_quoted_line_break);
        let leaves = self.tape.leaves.len();
        self.findings.is_uneven |= !self.is_nested && leaves != self.columns;
        let is_usual = self.findings.notes.is_empty()
            && self.findings.flags & Leaf::ESCAPED == 0
            && !(self.findings.is_uneven || self.needs_tidying || self.dialect.strict)
            && leaves <= self.safe_leaves;
        if !is_usual {
            self.finish(text, length, line_end)?;
        }
        Ok(Some(Extent { length, total_length: length + line_end, has_quoted_line_break }))
    }

    #[inline(never)]
    fn walk<const NESTED: bool>(
        &mut self,
        bytes: &[u8],
        limit: usize,
        limit_is_end: bool,
        progress: &mut Progress,
    ) -> Option<usize> {
        let is_cell = self.dialect.quoting == Quoting::Cell;
        let mut walk = Walk {
            dialect: &self.dialect,
            routes: &self.routes,
            needles: &self.needles,
            quoted_flag: if is_cell { Leaf::CELL_QUOTED } else { Leaf::QUOTED },
            leaves: &mut self.tape.leaves,
            findings: &mut self.findings,
        };
        walk.run::<NESTED>(bytes, limit, limit_is_end, progress)
    }

    #[cold]
    fn reach_further(&self, reach: usize) -> Result<usize> {
        let limits = &self.dialect.limits;
        verify::counts(&self.tape.leaves, limits)?;
        if reach <= limits.record_size {
            return Ok(reach.saturating_mul(2).min(limits.record_size + 1));
        }
        let error = exceeded("the record", limits.record_size, "bytes", "record_size");
        let remedy =
            format!("look for a quote that is never closed; {}", error.remedy().unwrap_or(""));
        Err(error.with_remedy(remedy))
    }

    /// Everything that a usual record can do without.
    #[inline(never)]
    fn finish(&mut self, text: &str, length: usize, line_end: usize) -> Result<()> {
        let Self { dialect, tape, findings, routes, .. } = self;
        if tape.leaves.len() > self.safe_leaves {
            verify::counts(&tape.leaves, &dialect.limits)?;
        }
        tidy::text_after_quotes(&mut tape.leaves, text.as_bytes(), findings, 0, dialect);
        tidy::cell_starts(&mut tape.leaves, text.as_bytes(), findings, dialect);
        if let Some(cells) = &mut self.cells {
            cells.split(text, &mut tape.leaves, findings, routes, dialect)?;
            if tape.leaves.len() > self.safe_leaves {
                verify::counts(&tape.leaves, &dialect.limits)?;
            }
        }
        tidy::leaves(&mut tape.leaves, text, dialect);

        findings.is_uneven |= dialect.unnamed_columns > 0;
        let is_skipped = length == 0 && dialect.skip_empty_lines;
        if !is_skipped && (!findings.notes.is_empty() || findings.is_uneven || dialect.strict) {
            let mut verifier = Verifier { leaves: &mut tape.leaves, text, routes, dialect };
            let is_bare_cr = line_end == 1 && text.as_bytes()[length] == b'\r';
            self.fault = verifier.record(findings, is_bare_cr).err();
        }
        if findings.flags & Leaf::ESCAPED != 0 {
            tape.unescape(text, dialect.quote);
        }
        findings.notes.clear();
        (findings.flags, findings.is_uneven) = (0, false);
        Ok(())
    }
}

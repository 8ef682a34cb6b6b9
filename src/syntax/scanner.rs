//! Cutting one record after another into leaves, however its bytes arrive.

use super::blocks::Needles;
use super::cells::CellSplitter;
use super::dialect::{Dialect, Guards};
use super::faults::Judge;
use super::routes::{RECORD, Routes};
use super::tape::{Leaf, Tape};
use super::walk::{Findings, Walk, WalkState};
use super::{faults, tidy};
use crate::error::{Error, Remedy, Result};
use crate::header::Column;
use crate::header::layout::Layout;
use crate::limits::exceeded;

/// A long record is checked against the limits after this many bytes, and at each doubling.
pub(super) const FIRST_CHECK: usize = 1 << 16;

/// The length of the line end that `bytes` start with. A program that writes CRLF to a file in text
/// mode on Windows makes `\r\r\n` of it.
#[inline(always)]
pub(crate) fn line_end(bytes: &[u8], is_strict: bool) -> usize {
    match bytes {
        [] => 0,
        [b'\r', b'\n', ..] => 2,
        [b'\r', b'\r', b'\n', ..] if !is_strict => 3,
        _ => 1,
    }
}

/// The length of `bytes` without any CRs at its end, which more input could turn into a CRLF.
pub(crate) fn settled_length(bytes: &[u8], is_end: bool) -> usize {
    let open = bytes.iter().rev().take(2).take_while(|&&byte| byte == b'\r' && !is_end);
    bytes.len() - open.count()
}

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
    cells: Option<CellSplitter>,
    /// Whether there are nested columns, and the first walk splits them.
    pub is_nested: bool,
    /// Whether the settings call for [`Self::finish`] on every record.
    needs_tidying: bool,
    columns: usize,
    /// With no more leaves than this, a record is within every limit on counts.
    safe_leaves: usize,
    findings: Findings,
    /// Whether the walk has stopped inside a record, because its bytes or its `reach` ran out.
    is_unfinished: bool,
    /// Where that walk goes on. Otherwise this is the start of a record.
    progress: WalkState,
    /// How far the record may go before it is checked against the limits.
    reach: usize,
    /// The length of a record that [`Self::scan_usual`] has walked and left to [`Self::scan`].
    walked: Option<usize>,
}

impl Scanner {
    pub fn new(dialect: Dialect, columns: &[Column]) -> Self {
        let routes = Routes::new(Layout::record(columns, dialect.separator), dialect.quotes_cells);
        let has_cells = routes.is_within_cells;
        let cells = has_cells.then(|| CellSplitter::new(&dialect, &routes.delimiters));
        let is_nested = !has_cells && !routes.delimiters.is_empty();
        let mut delimiters = vec![dialect.separator];
        if is_nested {
            delimiters.extend_from_slice(&routes.delimiters);
        }
        let limits = &dialect.limits;
        let mut this = Self {
            tape: Tape::new(dialect.quote, has_cells),
            fault: None,
            routes,
            needles: Needles::new(&delimiters, dialect.quote, true),
            is_nested,
            needs_tidying: has_cells
                || dialect.strict
                || dialect.escape.is_some()
                || dialect.unnamed_columns > 0
                || dialect.skips_spaces()
                || dialect.guards != Guards::Keep
                || !dialect.null_markers.is_empty()
                || !dialect.columns.is_empty(),
            cells,
            columns: columns.len(),
            safe_leaves: limits.columns.min(limits.components).min(limits.items),
            findings: Findings::default(),
            progress: WalkState::default(),
            reach: 0,
            is_unfinished: false,
            walked: None,
            dialect,
        };
        this.start_over();
        this
    }

    fn start_over(&mut self) {
        let node = if self.is_nested { self.routes.first_leaf(RECORD) } else { RECORD };
        self.progress = WalkState::new(0, node);
        self.reach = FIRST_CHECK.min(self.dialect.limits.record_size + 1);
        self.is_unfinished = false;
    }

    /// Scans the record at the start of `text`, if it is whole, on one line and needs no second look.
    /// Otherwise [`Self::scan`] has to follow, and goes on from here.
    #[inline(always)]
    pub fn scan_usual(&mut self, text: &[u8]) -> Option<Extent> {
        if self.is_unfinished {
            return None;
        }
        let length = self.first_walk(text);
        let Some(length) =
            length.filter(|_| self.is_usual() && !self.findings.has_quoted_line_break)
        else {
            (self.walked, self.is_unfinished) = (length, length.is_none());
            return None;
        };
        if self.is_nested {
            self.tape.find_starts(self.columns);
        }
        let total_length = length + line_end(&text[length..], false);
        Some(Extent { length, total_length, has_quoted_line_break: false })
    }

    #[inline(always)]
    fn first_walk(&mut self, text: &[u8]) -> Option<usize> {
        self.tape.clear();
        // The last two bytes may be the start of a longer line end, so they are left to `walk_on`.
        self.walk(text, text.len().saturating_sub(2).min(self.reach), false)
    }

    #[inline(always)]
    fn is_usual(&mut self) -> bool {
        let leaves = self.tape.leaves.len();
        self.findings.is_uneven |= !self.is_nested && leaves != self.columns;
        self.findings.notes.is_empty()
            && self.findings.flags & Leaf::ESCAPED == 0
            && !(self.findings.is_uneven || self.needs_tidying)
            && leaves <= self.safe_leaves
    }

    /// Scans the record at the start of `text`. `None` asks for the same text with more after it.
    /// Only a limit is an error here; other faults are left in `self.fault`.
    #[inline(always)]
    pub fn scan(&mut self, record: &str, is_end: bool) -> Result<Option<Extent>> {
        let text = record.as_bytes();
        let mut length = self.walked.take();
        if length.is_none() && !self.is_unfinished {
            length = self.first_walk(text);
        }
        let length = match length {
            Some(length) => length,
            None => match self.walk_on(text, is_end)? {
                Some(length) => length,
                None => return Ok(None),
            },
        };
        let line_end = line_end(&text[length..], self.dialect.strict);
        let has_quoted_line_break = std::mem::take(&mut self.findings.has_quoted_line_break);
        if !self.is_usual() {
            self.finish(record, length, line_end)?;
        }
        if self.is_nested || self.cells.is_some() {
            self.tape.find_starts(self.tape.leaves.iter().filter(|it| it.ends_field()).count());
        }
        Ok(Some(Extent { length, total_length: length + line_end, has_quoted_line_break }))
    }

    /// Goes on with a record that the first walk did not finish.
    #[inline(never)]
    fn walk_on(&mut self, bytes: &[u8], is_end: bool) -> Result<Option<usize>> {
        let available = settled_length(bytes, is_end);
        self.is_unfinished = true;
        loop {
            let limit = available.min(self.reach);
            let limit_is_end =
                is_end && limit == available && limit <= self.dialect.limits.record_size;
            match self.walk(bytes, limit, limit_is_end) {
                Some(length) => {
                    self.start_over();
                    return Ok(Some(length));
                }
                None if limit == self.reach => self.reach = self.reach_further(limit)?,
                None => return Ok(None),
            }
        }
    }

    #[inline(always)]
    fn walk(&mut self, bytes: &[u8], limit: usize, limit_is_end: bool) -> Option<usize> {
        match self.is_nested {
            true => self.walk_as::<true>(bytes, limit, limit_is_end),
            false => self.walk_as::<false>(bytes, limit, limit_is_end),
        }
    }

    #[inline(never)]
    fn walk_as<const NESTED: bool>(
        &mut self,
        bytes: &[u8],
        limit: usize,
        limit_is_end: bool,
    ) -> Option<usize> {
        let is_cell = self.dialect.quotes_cells;
        let mut walk = Walk {
            dialect: &self.dialect,
            routes: &self.routes,
            needles: &self.needles,
            quoted_flag: if is_cell { Leaf::CELL_QUOTED } else { Leaf::QUOTED },
            leaves: &mut self.tape.leaves,
            findings: &mut self.findings,
        };
        walk.run::<NESTED>(bytes, limit, limit_is_end, &mut self.progress)
    }

    #[cold]
    fn reach_further(&self, reach: usize) -> Result<usize> {
        let limits = &self.dialect.limits;
        faults::counts(&self.tape.leaves, limits)?;
        if reach <= limits.record_size {
            return Ok(reach.saturating_mul(2).min(limits.record_size + 1));
        }
        let error = exceeded("the record", limits.record_size, "bytes", "record_size");
        let remedy = Remedy::new("look for a quote that is never closed; ")
            .then(crate::limits::raise("record_size"));
        Err(error.with_remedy(remedy))
    }

    /// Applies the settings to the leaves, judges the notes and undoes escapes. A usual record needs
    /// none of that.
    #[inline(never)]
    fn finish(&mut self, text: &str, length: usize, line_end: usize) -> Result<()> {
        let Self { dialect, tape, findings, routes, .. } = self;
        if tape.leaves.len() > self.safe_leaves {
            faults::counts(&tape.leaves, &dialect.limits)?;
        }
        tidy::excuse_unread(&tape.leaves, findings, 0, routes, dialect);
        tidy::mark_escapes(&mut tape.leaves, text.as_bytes(), findings, dialect);
        tidy::text_after_quotes(&mut tape.leaves, text.as_bytes(), findings, 0, dialect);
        tidy::cell_starts(&mut tape.leaves, text.as_bytes(), findings, dialect);
        if let Some(cells) = &mut self.cells {
            cells.split(text, &mut tape.leaves, findings, routes, dialect)?;
            if tape.leaves.len() > self.safe_leaves {
                faults::counts(&tape.leaves, &dialect.limits)?;
            }
        }
        tidy::leaves(&mut tape.leaves, text, findings, dialect);

        findings.is_uneven |= dialect.unnamed_columns > 0;
        let is_skipped = length == 0 && dialect.skip_empty_lines;
        if !is_skipped && (!findings.notes.is_empty() || findings.is_uneven || dialect.strict) {
            let mut judge = Judge { leaves: &mut tape.leaves, text, routes, dialect };
            let is_bare_cr = line_end == 1 && text.as_bytes()[length] == b'\r';
            self.fault = judge.record(findings, is_bare_cr).err();
        }
        if findings.flags & Leaf::ESCAPED != 0 {
            tape.unescape(text, dialect);
        }
        findings.notes.clear();
        (findings.flags, findings.is_uneven) = (0, false);
        Ok(())
    }
}

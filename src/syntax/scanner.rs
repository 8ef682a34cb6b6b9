//! Cutting one record after another into leaves, however its bytes arrive.

use std::ops::Range;

use super::cells::CellSplitter;
use super::dialect::Dialect;
use super::faults;
use super::lines::{Extent, line_end, settled_length};
use super::routes::{RECORD, Routes};
use super::tape::Tape;
use super::walk::{Findings, Pass, Scan, WalkState};
use crate::error::{Error, Remedy, Result};
use crate::header::Column;
use crate::header::layout::Layout;
use crate::limits::{exceeded, raise};

/// A long record is checked against the limits after this many bytes, and at each doubling.
pub(super) const FIRST_CHECK: usize = 1 << 16;

#[derive(Clone, Debug)]
pub(crate) struct Scanner {
    pub dialect: Dialect,
    pub tape: Tape,
    /// What is wrong with the record on the tape. It has a spot if it is about one value.
    pub fault: Option<Error>,
    /// Whether there are nested columns, and the walk over the record splits them.
    pub is_nested: bool,
    routes: Routes,
    pass: Pass,
    /// Present if nested columns are split after the record has been cut into cells.
    cells: Option<CellSplitter>,
    findings: Findings,
    /// A record with this many leaves and no findings needs no second look. The range is empty if
    /// a setting has to be applied to every record.
    usual_leaves: Range<usize>,
    /// Whether the walk has stopped inside a record, because its bytes or its `reach` ran out.
    is_unfinished: bool,
    /// Where that walk goes on. Otherwise this is the start of a record.
    state: WalkState,
    /// How far the record may go before it is checked against the limits.
    reach: usize,
}

impl Scanner {
    pub fn new(dialect: Dialect, columns: &[Column]) -> Self {
        let routes = Routes::new(Layout::record(columns, dialect.separator), dialect.quotes_cells);
        let has_cells = routes.is_within_cells;
        let is_nested = !has_cells && !routes.delimiters.is_empty();
        let inner: &[u8] = if is_nested { &routes.delimiters } else { &[] };
        let most_leaves = faults::safe_leaves(&dialect.limits);
        let mut this = Self {
            tape: Tape::new(dialect.quote, has_cells),
            fault: None,
            is_nested,
            pass: Pass::over_record(&[&[dialect.separator], inner].concat(), &dialect),
            cells: has_cells.then(|| CellSplitter::new(&dialect, &routes.delimiters)),
            findings: Findings::default(),
            usual_leaves: match is_nested {
                _ if has_cells || dialect.needs_second_look() => 0..0,
                true => 0..most_leaves.saturating_add(1),
                false => columns.len()..columns.len().min(most_leaves) + 1,
            },
            is_unfinished: false,
            state: WalkState::new(0, RECORD),
            reach: 0,
            routes,
            dialect,
        };
        this.start_over();
        this
    }

    fn start_over(&mut self) {
        let node = if self.is_nested { self.routes.first_leaf(RECORD) } else { RECORD };
        self.state = WalkState::new(0, node);
        self.reach = FIRST_CHECK.min(self.dialect.limits.record_size + 1);
        self.is_unfinished = false;
    }

    /// Scans the record at the start of `text`. `None` asks for the same text with more after it.
    /// Only a limit is an error here; other faults are left in `self.fault`.
    #[inline(always)]
    pub fn scan(&mut self, text: &str, is_end: bool) -> Result<Option<Extent>> {
        let mut length = None;
        if !self.is_unfinished {
            self.tape.clear();
            // The last two bytes may be the start of a longer line end, so they are left for later.
            length = self.walk(text, text.len().saturating_sub(2).min(self.reach), false);
        }
        match length {
            Some(length)
                if self.findings.is_empty()
                    && self.usual_leaves.contains(&self.tape.leaves.len()) =>
            {
                if self.is_nested {
                    self.tape.find_starts(self.routes.columns());
                }
                let total_length = length + line_end(&text.as_bytes()[length..], false);
                Ok(Some(Extent { length, total_length, lines: 1 }))
            }
            Some(length) => self.finish(text, length).map(Some),
            None => self.walk_on(text, is_end),
        }
    }

    /// Goes on with a record that is very long, or is at the end of what has arrived.
    #[cold]
    fn walk_on(&mut self, text: &str, is_end: bool) -> Result<Option<Extent>> {
        let available = settled_length(text.as_bytes(), is_end);
        self.is_unfinished = true;
        loop {
            let limit = available.min(self.reach);
            let limit_is_end =
                is_end && limit == available && limit <= self.dialect.limits.record_size;
            match self.walk(text, limit, limit_is_end) {
                Some(length) => {
                    self.start_over();
                    return self.finish(text, length).map(Some);
                }
                None if limit == self.reach => self.reach_further()?,
                None => return Ok(None),
            }
        }
    }

    fn walk(&mut self, text: &str, limit: usize, limit_is_end: bool) -> Option<usize> {
        match self.is_nested {
            true => self.walk_as::<true>(text, limit, limit_is_end),
            false => self.walk_as::<false>(text, limit, limit_is_end),
        }
    }

    #[inline(never)]
    fn walk_as<const NESTED: bool>(
        &mut self,
        text: &str,
        limit: usize,
        limit_is_end: bool,
    ) -> Option<usize> {
        let Self { dialect, routes, tape, findings, pass, state, .. } = self;
        let mut scan = Scan { text, dialect, routes, leaves: &mut tape.leaves, findings };
        scan.walk::<NESTED>(pass, limit, limit_is_end, state)
    }

    fn reach_further(&mut self) -> Result<()> {
        let limits = &self.dialect.limits;
        faults::check_counts(&self.tape.leaves, limits)?;
        if self.reach > limits.record_size {
            let error = exceeded("the record", limits.record_size, "bytes", "record_size");
            let remedy = Remedy::new("look for a quote that is never closed; ");
            return Err(error.with_remedy(remedy.then(raise("record_size"))));
        }
        self.reach = self.reach.saturating_mul(2).min(limits.record_size + 1);
        Ok(())
    }

    /// The second look at a record of `length` bytes: applies the settings to the leaves, judges the
    /// notes and undoes escapes.
    fn finish(&mut self, text: &str, length: usize) -> Result<Extent> {
        let Self { dialect, routes, tape, findings, .. } = self;
        let extent = Extent::of(text, length, dialect.strict);
        findings.is_uneven |= dialect.unnamed_columns > 0
            || (!self.is_nested && tape.leaves.len() != routes.columns());

        let mut scan = Scan { text, dialect, routes, leaves: &mut tape.leaves, findings };
        faults::check_counts(scan.leaves, &dialect.limits)?;
        scan.settle_quotes(0, 0);
        scan.tidy_cell_starts();
        if let Some(cells) = &mut self.cells {
            cells.split(&mut scan)?;
            faults::check_counts(scan.leaves, &dialect.limits)?;
        }
        scan.tidy_leaves();
        if length > 0 || !dialect.skip_empty_lines {
            self.fault = scan.judge(&text.as_bytes()[length..extent.total_length]).err();
        }

        if findings.has_escapes {
            tape.unescape(text, dialect.quotes());
        }
        findings.clear();
        if self.is_nested || self.cells.is_some() {
            tape.find_starts(tape.leaves.iter().filter(|leaf| leaf.ends_field()).count());
        }
        Ok(extent)
    }
}

//! What a nested cell gets once it is complete: its quotes under cell quoting, and its guard.

use super::Row;
use crate::error::{Error, ErrorKind, Remedy, Result, Setting};
use crate::ser::target::Target;
use crate::syntax::dialect::Quoting;
use crate::syntax::guard::{self, Live};

impl Row {
    /// Finishes the cell of `column`, which starts at `start` and ends the output.
    pub(in crate::ser) fn finish_cell(&mut self, column: &Target, start: usize) -> Result<()> {
        debug_assert!(column.needs_finish);
        if std::mem::take(&mut self.is_cell_finished) {
            return Ok(());
        }
        if let (Some(live), Quoting::Leaf) = (column.guards, column.quoting) {
            return self.guard_first_leaf(column, start, live);
        }
        let cell = &self.out[start..];
        let guard = column.guards.and_then(|live| guard::needed(cell, live));
        if guard.is_some() || self.style.asks_for_quotes(cell) || column.specials.are_in(cell) {
            self.style.quotes().enclose(&mut self.out, start, &mut self.scratch);
        }
        if let Some(guard) = guard {
            self.out.insert(start + 1, guard);
        }
        Ok(())
    }

    /// Under leaf quoting the cell has no quotes of its own, so its guard goes into its first leaf:
    /// `["=1", "b"]` is `'=1~b`. A formula further in cannot be guarded, and is refused.
    fn guard_first_leaf(&mut self, column: &Target, start: usize, live: Live) -> Result<()> {
        let (cell, quotes) = (&self.out[start..], self.style.quotes());
        let delimiters = &column.first_leaf().specials;
        let quoted_length = quotes.token_length(cell);
        let bare_length = cell.iter().take_while(|&&byte| !delimiters.contains(byte)).count();
        // A spreadsheet drops a quote that opens the cell, and joins the rest to what is in it.
        let seen = match quoted_length {
            Some(length) if length == cell.len() => &cell[1..length - 1],
            Some(_) => &cell[1..],
            None => cell,
        };
        match (guard::needed(seen, live), quoted_length) {
            (None, _) => {}
            (Some(guard), Some(_)) => self.out.insert(start + 1, guard),
            (Some(guard::TAB), None) if bare_length == 0 => {}
            (Some(guard::TAB), None) => {
                self.out.insert(start + bare_length, self.style.quote);
                self.insert(start, &[self.style.quote, guard::TAB]);
            }
            (Some(guard), None) if delimiters.contains(guard) => return Err(unguardable()),
            (Some(guard), None) => self.out.insert(start, guard),
        }
        check_leaves(&self.out[start..], self.style.separator)
    }
}

/// Refuses a cell with quotes around its leaves in which a spreadsheet could find a formula.
pub(in crate::ser) fn check_leaves(cell: &[u8], separator: u8) -> Result<()> {
    if guard::lets_formula_through(cell, separator) { Err(unguardable()) } else { Ok(()) }
}

fn unguardable() -> Error {
    let cause = "a spreadsheet does not know the quotes of leaf quoting, and could cut the nested \
                 cell so that a part of it is a formula";
    Error::new(ErrorKind::Value, cause).with_remedy(
        Remedy::new("write a file with ")
            .setting(Setting::quoting("Cell"))
            .text(", and read it with that too"),
    )
}

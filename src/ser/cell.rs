//! Cell quoting: a nested cell gets its quotes and its guard as a whole.

use super::place::Place;
use super::row::Row;
use super::style::QuoteStyle;
use crate::syntax::guard;

impl Row {
    /// Finishes the cell of `column`, which starts at `start` and ends the output.
    #[inline(never)]
    pub(super) fn finish_cell(&mut self, column: &Place, start: usize) {
        if std::mem::take(&mut self.is_cell_finished) {
            return;
        }
        let cell = &self.out[start..];
        let guard = column.guards.and_then(|live| guard::needed(cell, live));
        let has_quotes = match self.style.quote_style {
            QuoteStyle::Always => true,
            QuoteStyle::NonEmpty => !cell.is_empty(),
            _ => guard.is_some() || column.specials.are_in(cell),
        };
        if has_quotes {
            self.style.quotes().enclose(&mut self.out, start, &mut self.spare);
        }
        if let Some(guard) = guard {
            self.out.insert(start + 1, guard);
        }
    }
}

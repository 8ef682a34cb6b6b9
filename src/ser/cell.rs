//! What is done to a cell as a whole: guards, and the quotes of cell quoting.

use super::place::Place;
use super::row::{Content, Row};
use super::style::QuoteStyle;
use crate::header::layout::Shape;
use crate::syntax::dialect::Quoting;
use crate::syntax::guard::{self, Guard};
use crate::syntax::quote::enclose;

impl Row {
    /// Finishes the cell of `column`, which starts at `start` and ends the output.
    #[inline(never)]
    pub(super) fn finish_cell(&mut self, column: &Place, start: usize) {
        let content = std::mem::take(&mut self.content);
        if content == Content::NullMarker {
            return;
        }
        let quote = self.style.quote;
        let is_scalar = column.shape == Shape::Leaf || content == Content::Scalar;
        // Under leaf quoting, a nested cell never gets quotes around it all.
        let is_whole = is_scalar || self.style.quoting == Quoting::Cell;
        let is_quoted = (is_scalar || !is_whole) && self.out.get(start) == Some(&quote);
        let mut needs_quotes = match self.style.quote_style {
            QuoteStyle::Always => true,
            QuoteStyle::NonEmpty => self.out.len() > start,
            _ => !is_scalar && is_whole && column.specials.are_in(&self.out[start..]),
        };
        if self.style.guards {
            let text = start + usize::from(is_quoted)
                ..self.out.len() - usize::from(is_quoted && is_scalar);
            let mark = if self.style.decimal_comma { b',' } else { b'.' };
            match guard::needed(&self.out[text.clone()], content == Content::Float, mark) {
                Some(Guard::Apostrophe) => {
                    self.out.insert(text.start, b'\'');
                    needs_quotes = is_whole;
                }
                Some(Guard::Formula) if is_whole => {
                    self.out.splice(text.end..self.out.len(), *b"\"\"\"");
                    self.out.splice(start..text.start, *b"\"=\"\"");
                    return;
                }
                _ => {}
            }
        }
        if needs_quotes && !is_quoted {
            enclose(&mut self.out, start, quote, &mut self.spare);
        }
    }
}

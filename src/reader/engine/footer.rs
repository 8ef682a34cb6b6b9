//! Looking ahead, to tell the last rows of a file from its records.
//!
//! Under `skip_footer(n)`, a row is a record once `n` more rows with text are known to follow it.

use std::collections::VecDeque;
use std::task::Poll;

use crate::error::{Clue, Result};
use crate::reader::input::Input;
use crate::reader::settings::Settings;
use crate::syntax::dialect::Dialect;
use crate::syntax::scanner::Scanner;

pub(super) struct Footer {
    /// A second scanner, which runs ahead of the records' own.
    scanner: Scanner,
    /// The offset in the input's text that it has come to.
    ahead: usize,
    /// The offsets of the rows with text that it has found after the reader's next row.
    rows: VecDeque<usize>,
    /// How many bytes it has passed since the last row with text. The reader holds them in memory.
    gap: usize,
    /// Whether it stands in a comment whose end has not arrived.
    is_in_comment: bool,
    /// Set if a broken row hides where the file's last rows are, so that none may be dropped.
    is_lost: bool,
}

impl Footer {
    pub fn new(scanner: Scanner, input: &Input<'_>) -> Self {
        let ahead = input.offset(input.mark());
        Self { scanner, ahead, rows: VecDeque::new(), gap: 0, is_in_comment: false, is_lost: false }
    }

    /// Whether the row at the input's mark is in the footer.
    pub fn includes_next_row(
        &mut self,
        input: &Input<'_>,
        settings: &Settings,
    ) -> Poll<Result<bool>> {
        let here = input.offset(input.mark());
        self.rows.drain(..self.rows.partition_point(|&start| start <= here));
        while self.rows.len() < settings.skip_footer && !self.is_lost {
            let rest = &input.rest()[self.ahead - here..];
            let Some(&first) = rest.as_bytes().first() else {
                return if input.is_end() { Poll::Ready(Ok(true)) } else { Poll::Pending };
            };
            let (length, has_text) = if self.is_in_comment || settings.comment == Some(first) {
                let end = memchr::memchr2(b'\n', b'\r', rest.as_bytes());
                self.is_in_comment = end.is_none();
                (end.map_or(rest.len(), |end| end + 1), false)
            } else {
                let Some(extent) = self.scanner.scan(rest, input.is_end())? else {
                    return Poll::Pending;
                };
                self.is_lost =
                    self.scanner.fault.take().is_some_and(|it| it.clue() == Clue::UnclosedQuote);
                let Dialect { separator, quote, .. } = self.scanner.dialect;
                let is_text = |byte: u8| ![separator, quote, b' ', b'\t'].contains(&byte);
                (extent.total_length, rest[..extent.length].bytes().any(is_text))
            };
            self.rows.extend((has_text && self.ahead > here).then_some(self.ahead));
            self.gap = if has_text { 0 } else { self.gap + length };
            self.ahead += length;
            settings.check_size("a run of blank lines", self.gap)?;
        }
        Poll::Ready(Ok(false))
    }
}

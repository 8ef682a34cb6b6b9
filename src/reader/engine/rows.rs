//! From one record to the next, past comments, blank lines and the rows that a setting skips.

use std::task::{Poll, ready};

use super::{Current, Engine, Purpose};
use crate::error::{Clue, Error, Result};

impl<'s> Engine<'s> {
    /// Scans the next record, which is then [`Self::current`] unless the file has ended.
    pub fn poll_record(&mut self, purpose: &Purpose<'_>) -> Poll<Result<()>> {
        self.progress.has_record = false;
        if !self.body.as_ref().is_some_and(|body| body.purpose.is(purpose)) {
            ready!(self.prepare(*purpose))?;
        }
        loop {
            let has_other_rows = self.settings.comment.is_some() || self.footer.is_some();
            let is_footer = has_other_rows && ready!(self.pass_comments())?;
            let Some(body) = self.body.as_deref_mut().filter(|_| !self.progress.is_stopped) else {
                return Poll::Ready(Ok(()));
            };
            let (start, rest) = (self.input.mark(), self.input.rest());
            let Some(&first) = rest.as_bytes().first() else {
                return if self.input.is_end() { Poll::Ready(Ok(())) } else { Poll::Pending };
            };
            let extent = match body.scanner.scan(rest, self.input.is_end()) {
                Ok(Some(extent)) => extent,
                Ok(None) => return Poll::Pending,
                Err(limit) => return Poll::Ready(Err(self.past_limit(limit))),
            };
            (self.progress.start, self.progress.length) = (start, extent.length);
            self.input.consume(extent.total_length, extent.lines);

            let is_skipped = is_footer || self.rows_to_skip > 0;
            let is_usual = !(is_skipped || body.may_be_filler(first))
                && self.progress.records > 0
                && body.scanner.fault.is_none()
                && !self.input.has_flaws(start);
            if is_usual {
                self.progress.records += 1;
            } else if !self.take_unusual_row(is_skipped)? {
                continue;
            }
            self.progress.has_record = true;
            return Poll::Ready(Ok(()));
        }
    }

    /// The record that [`Self::poll_record`] has just found.
    #[inline]
    pub fn current(&mut self) -> Option<Current<'s, '_>> {
        let body = self.body.as_deref().filter(|_| self.progress.has_record)?;
        Some(Current { input: &self.input, body, progress: &mut self.progress })
    }

    /// Passes any comment lines, and tells whether the row after them is in the footer.
    #[cold]
    fn pass_comments(&mut self) -> Poll<Result<bool>> {
        self.comments.keep_only_after(self.progress.records);
        while let Some(first) =
            self.input.rest().bytes().next().filter(|_| !self.progress.is_stopped)
        {
            let is_footer = match &mut self.footer {
                Some(footer) => ready!(footer.includes_next_row(&self.input, &self.settings)),
                None => Ok(false),
            };
            if is_footer.is_err() || self.settings.comment != Some(first) {
                return Poll::Ready(is_footer.map_err(|limit| self.past_limit(limit)));
            }
            let passed = ready!(self.comments.take(&mut self.input, &self.settings));
            passed.map_err(|error| self.note(error))?;
        }
        Poll::Ready(Ok(false))
    }

    /// For a row that has been scanned, and is the first, blank, bad or `is_skipped` by a setting.
    /// Tells whether it is a record, or gives its error.
    #[cold]
    fn take_unusual_row(&mut self, is_skipped: bool) -> Result<bool> {
        let Self { input, settings, progress, .. } = self;
        let Some(body) = self.body.as_deref_mut() else { return Ok(false) };
        let text = &input.from(progress.start)[..progress.length];
        let is_passed = if is_skipped {
            let is_counted = !(settings.skip_empty_lines && body.is_blank(text));
            self.rows_to_skip = self.rows_to_skip.saturating_sub(is_counted.into());
            // A quote that is never closed has swallowed the records, so it is still an error.
            body.scanner.fault.as_ref().is_none_or(|fault| fault.clue() != Clue::UnclosedQuote)
        } else {
            text.bytes().next().is_none_or(|first| body.may_be_filler(first))
                && settings.skip_empty_lines
                && body.is_filler(text, settings.is_flat)
        };
        let mut fault = body.scanner.fault.take();
        if is_passed {
            return Ok(false);
        }
        progress.records += 1;
        if progress.records == 1 && fault.is_none() {
            fault = body.padded_title_error(text);
        }
        Current { input, body, progress }.check(fault).map(|()| true)
    }

    #[cold]
    fn past_limit(&mut self, limit: Error) -> Error {
        self.note(self.input.at_line(limit).in_record(self.progress.records + 1))
    }
}

//! Going on from another place in the file, with the header that has been read.

use std::task::Poll;

use super::{Engine, Purpose};
use crate::error::Result;
use crate::reader::position::Position;

impl<'s> Engine<'s> {
    /// Whether the start of the file has to be read before [`Self::seek`].
    pub fn needs_opening(&self) -> bool {
        self.progress.records == 0 && self.resumption.is_none()
    }

    /// What is fed next must start at `position`, which is after some record.
    pub fn seek(&mut self, position: Position) {
        debug_assert!(position.record_count() > 0);
        self.progress.has_record = false;
        if self.progress.records > 0 {
            return self.resume_at(position);
        }
        // Whether the first line is the header or a title depends on the type, and only the next
        // read tells that. Having no body makes that read come to `finish_seek`.
        (self.resumption, self.body) = (Some(position), None);
    }

    /// Settles the header with the start of the file, by reading the first record and dropping it.
    pub(super) fn finish_seek(&mut self, purpose: &Purpose<'_>) -> Result<()> {
        let Some(position) = self.resumption.take() else { return Ok(()) };
        match self.poll_record(purpose) {
            Poll::Ready(Err(error)) if error.is_fatal() => return Err(error),
            Poll::Ready(_) => self.progress.has_record = false,
            // The scanner has stopped in the middle of a record, so it cannot be used for another.
            Poll::Pending => self.body = None,
        }
        self.resume_at(position);
        Ok(())
    }

    fn resume_at(&mut self, position: Position) {
        self.input.restart_at(position.byte_offset(), position.line());
        self.progress.records = position.record_count();
        (self.comments, self.rows_to_skip) = (Default::default(), 0);
        // Setting the body again starts a new look-ahead for the footer.
        if let Some(body) = self.body.take() {
            self.set_body(*body);
        }
    }

    /// An engine with the same header for another thread. Its input is `text`, which starts with a
    /// record. `header` is the header line, for values to borrow from.
    #[cfg(feature = "rayon")]
    pub fn for_piece(&self, text: &'s str, header: &'s str, is_last: bool) -> Option<Self> {
        let mut settings = self.settings.clone();
        settings.skip_records = 0;
        settings.skip_footer = if is_last { settings.skip_footer } else { 0 };
        let mut engine = Self { head: self.head.clone(), ..Self::new(settings) };
        engine.input.take_piece(text, header, is_last);
        engine.set_body(*self.body.clone()?);
        // `Limits::expansion` gives a file one reserve, which threads cannot share. A record that needs
        // it fails here, and the file is then read on one thread.
        engine.progress.allowance = 0;
        Some(engine)
    }
}

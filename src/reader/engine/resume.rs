//! Going on from another place in the file, with the header that has been read.

use std::task::Poll;

use super::{Engine, Purpose};
use crate::error::Result;
use crate::reader::position::Position;

impl Engine<'_> {
    /// Whether a fatal error or an empty file has ended the reading.
    pub fn has_stopped(&self) -> bool {
        self.progress.is_stopped
    }

    /// Reads up to the first record with the input that has arrived, and drops that record. This
    /// settles whether the first line is the header or a title, which depends on the type.
    pub fn settle_header(&mut self, purpose: &Purpose<'_>) -> Result<()> {
        match self.poll_record(purpose) {
            Poll::Ready(Err(error)) if error.is_fatal() => return Err(error),
            Poll::Ready(_) => {}
            // The scanner has stopped in the middle of a record, so it cannot be used for another.
            Poll::Pending => self.body = None,
        }
        Ok(())
    }

    /// Drops the input. What is fed next must start at `position`, which is after some record.
    pub fn resume_at(&mut self, position: Position) {
        debug_assert!(position.record_count() > 0);
        self.input.restart_at(position.byte_offset(), position.line());
        self.progress.records = position.record_count();
        self.comments = Default::default();
        self.rows_to_skip = 0;
        self.is_routine = self.settings.skip_footer == 0 && self.settings.comment.is_none();
        // Setting the body again starts a new look-ahead for the footer.
        if let Some(body) = self.body.take() {
            self.set_body(*body);
        }
    }
}

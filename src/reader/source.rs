//! Feeding the engine from a blocking source.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::task::Poll;

use super::engine::{Engine, Purpose, Reading};
use super::position::Position;
use crate::error::{Error, Result};

const SMALLEST_BUFFER: usize = 2 << 10;
const LARGEST_BUFFER: usize = 32 << 10;

/// The buffer that a source is read into. It starts small, as most documents are, and grows while
/// reads fill it.
#[derive(Default)]
pub(super) struct ReadBuffer {
    bytes: Vec<u8>,
    was_filled: bool,
}

impl ReadBuffer {
    /// The space for the next read.
    pub fn space(&mut self) -> &mut [u8] {
        if self.bytes.is_empty() || (self.was_filled && self.bytes.len() < LARGEST_BUFFER) {
            self.bytes.resize((self.bytes.len() * 4).max(SMALLEST_BUFFER), 0);
        }
        &mut self.bytes
    }

    /// Hands the outcome of a read to the engine. `path` names the source in an error.
    pub fn deliver(
        &mut self,
        read: io::Result<usize>,
        engine: &mut Engine<'_>,
        path: Option<&Path>,
    ) -> Result<()> {
        match read {
            Ok(count) => {
                self.was_filled = count >= self.bytes.len();
                // A faulty source may claim to have read more than there was space for.
                engine.feed(&self.bytes[..count.min(self.bytes.len())])
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(()),
            Err(error) => {
                let position = engine.position();
                let error = Error::io("read", path, error);
                Err(engine.note(error.at(position.line, position.byte)))
            }
        }
    }
}

/// An engine, and the source that is read whenever the engine needs more input.
pub(super) struct Source<'s, R> {
    pub engine: Engine<'s>,
    pub inner: R,
    pub path: Option<PathBuf>,
    /// How far `inner` is from where it started. The engine has not used all of that yet.
    pub offset: u64,
    /// Whether the last read found a record, whose text the engine then still has.
    pub has_record: bool,
    /// Where `inner` has been moved to, while the engine still has the start of the file.
    pub resumption: Option<Position>,
    buffer: ReadBuffer,
}

impl<'s, R: Read> Source<'s, R> {
    pub fn new(engine: Engine<'s>, inner: R) -> Self {
        let buffer = ReadBuffer::default();
        Self { engine, inner, path: None, offset: 0, has_record: false, resumption: None, buffer }
    }

    /// Scans the next record, and tells whether there is one.
    #[inline]
    pub fn next_record(&mut self, purpose: &Purpose<'_>) -> Result<bool> {
        if self.resumption.is_some() {
            self.resume(purpose)?;
        }
        let found = self.drive(|engine| engine.poll_record(purpose));
        self.has_record = matches!(found, Ok(true));
        found
    }

    /// Scans the next record, and readies it for a value that may borrow from it.
    #[inline(never)]
    pub fn next_reading<'r>(
        &'r mut self,
        purpose: &Purpose<'r>,
    ) -> Result<Option<Reading<'r, 'r>>> {
        match self.next_record(purpose)? {
            true => Ok(Some(self.engine.current()?.lending(purpose))),
            false => Ok(None),
        }
    }

    /// Finishes a seek that came before the first record.
    #[cold]
    fn resume(&mut self, purpose: &Purpose<'_>) -> Result<()> {
        if let Some(position) = self.resumption.take() {
            self.engine.settle_header(purpose)?;
            self.engine.resume_at(position);
        }
        Ok(())
    }

    /// Feeds the engine until `poll` has its answer.
    #[inline(always)]
    pub fn drive(&mut self, poll: impl Fn(&mut Engine<'s>) -> Poll<Result<bool>>) -> Result<bool> {
        loop {
            match poll(&mut self.engine) {
                Poll::Ready(answer) => return answer,
                Poll::Pending => self.fill()?,
            }
        }
    }

    /// Feeds the engine once.
    #[inline(never)]
    pub fn fill(&mut self) -> Result<()> {
        debug_assert!(self.resumption.is_none(), "the source is not where the engine's input ends");
        if let Some(chunk) = self.engine.input.next_chunk() {
            return self.engine.feed(chunk);
        }
        let read = self.inner.read(self.buffer.space());
        self.offset += *read.as_ref().unwrap_or(&0) as u64;
        self.buffer.deliver(read, &mut self.engine, self.path.as_deref())
    }
}

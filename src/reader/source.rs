//! Feeding the engine from a blocking source.

use std::io::{self, Read};
use std::path::PathBuf;
use std::task::Poll;

use super::engine::{Engine, Purpose, Reading};
use crate::error::{Error, Result};

/// Where bytes land. It starts small, as most documents are, and grows while reads fill it.
#[derive(Default)]
pub(super) struct Landing {
    bytes: Vec<u8>,
    was_filled: bool,
}

impl Landing {
    pub fn room(&mut self) -> &mut [u8] {
        if self.bytes.is_empty() || (self.was_filled && self.bytes.len() < 32 << 10) {
            self.bytes.resize((self.bytes.len() * 4).max(2 << 10), 0);
        }
        &mut self.bytes
    }

    /// Hands the outcome of a read to the engine.
    pub fn deliver(
        &mut self,
        read: io::Result<usize>,
        engine: &mut Engine<'_>,
        path: Option<&PathBuf>,
    ) -> Result<()> {
        match read {
            Ok(count) => {
                self.was_filled = count >= self.bytes.len();
                engine.feed(&self.bytes[..count.min(self.bytes.len())])
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(()),
            Err(error) => {
                let position = engine.position();
                let error = Error::io("read", path.map(PathBuf::as_path), error);
                Err(engine.note(error.at(position.line, position.byte)))
            }
        }
    }
}

pub(super) struct Source<'s, R> {
    pub engine: Engine<'s>,
    pub inner: R,
    pub path: Option<PathBuf>,
    landing: Landing,
}

impl<'s, R: Read> Source<'s, R> {
    pub fn new(engine: Engine<'s>, inner: R) -> Self {
        Self { engine, inner, path: None, landing: Landing::default() }
    }

    /// Scans the next record, and tells whether there is one.
    #[inline]
    pub fn next_record(&mut self, purpose: &Purpose<'_>) -> Result<bool> {
        self.drive(|engine| engine.poll_record(purpose))
    }

    /// The same, and readies the record for a value that may borrow from it.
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

    /// Reads until `poll` has its answer.
    #[inline(always)]
    pub fn drive(&mut self, poll: impl Fn(&mut Engine<'s>) -> Poll<Result<bool>>) -> Result<bool> {
        loop {
            match poll(&mut self.engine) {
                Poll::Ready(answer) => return answer,
                Poll::Pending => self.fill()?,
            }
        }
    }

    #[inline(never)]
    fn fill(&mut self) -> Result<()> {
        if let Some(chunk) = self.engine.input.next_chunk() {
            return self.engine.feed(chunk);
        }
        let read = self.inner.read(self.landing.room());
        self.landing.deliver(read, &mut self.engine, self.path.as_ref())
    }
}

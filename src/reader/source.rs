//! Where a reader's bytes come from, and feeding them to the engine.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::task::Poll;

use super::engine::{Current, Engine, Purpose};
use super::input::Scheme;
use crate::error::{Error, Result};

const SMALLEST_BUFFER: usize = 2 << 10;
const LARGEST_BUFFER: usize = 32 << 10;

/// A blocking or async source, and the buffer that it is read into.
pub(super) struct Source<R> {
    inner: R,
    /// Names the source in an error.
    path: Option<PathBuf>,
    /// How far `inner` is from where it started. The engine has not used all of that yet.
    offset: u64,
    /// It starts small, as most documents are, and grows while reads fill it.
    buffer: Vec<u8>,
}

impl<R> Source<R> {
    pub fn new(inner: R) -> Self {
        Self { inner, path: None, offset: 0, buffer: Vec::new() }
    }

    pub fn set_path(&mut self, path: &Path) {
        self.path = Some(path.to_owned());
    }

    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    pub fn into_inner(self) -> R {
        self.inner
    }

    /// Feeds the engine what one call of `read` puts in the buffer.
    pub fn fill_with(
        &mut self,
        engine: &mut Engine<'_>,
        read: impl FnOnce(&mut R, &mut [u8]) -> Poll<io::Result<usize>>,
    ) -> Poll<Result<()>> {
        let size = self.buffer.len().max(SMALLEST_BUFFER);
        self.buffer.resize(size, 0);
        read(&mut self.inner, &mut self.buffer).map(|outcome| match outcome {
            Ok(count) => {
                self.offset += count as u64;
                if count >= size && size < LARGEST_BUFFER {
                    self.buffer.resize(size * 4, 0);
                }
                // A faulty source may claim to have read more than there was space for.
                engine.feed(&self.buffer[..count.min(size)])
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(()),
            Err(error) => {
                let error = Error::io("read", self.path.as_deref(), error);
                Err(engine.note(engine.input.at_line(error)))
            }
        })
    }
}

impl<R: Read> Source<R> {
    /// The next record, or `None` at the end.
    pub fn next<'s, 'e>(
        &mut self,
        engine: &'e mut Engine<'s>,
        purpose: &Purpose<'_>,
    ) -> Result<Option<Current<'s, 'e>>> {
        self.drive(engine, |engine| engine.poll_record(purpose))?;
        Ok(engine.current())
    }

    /// Feeds the engine until `poll` is done.
    pub fn drive<'s>(
        &mut self,
        engine: &mut Engine<'s>,
        poll: impl Fn(&mut Engine<'s>) -> Poll<Result<()>>,
    ) -> Result<()> {
        while poll(engine)?.is_pending() {
            self.fill(engine)?;
        }
        Ok(())
    }

    /// Feeds the engine once.
    #[cold]
    pub fn fill(&mut self, engine: &mut Engine<'_>) -> Result<()> {
        if let Some(chunk) = engine.input.next_chunk() {
            return engine.feed(chunk);
        }
        let _always_ready =
            self.fill_with(engine, |inner, space| Poll::Ready(inner.read(space)))?;
        Ok(())
    }
}

impl<R: Read + Seek> Source<R> {
    /// Leaves the source where it was.
    pub fn does_line_end_at(&mut self, offset: u64, scheme: Scheme) -> io::Result<bool> {
        let origin = self.origin()?;
        let length = self.inner.seek(SeekFrom::End(0))?.saturating_sub(origin);
        let mut unit = vec![0; scheme.unit_width()];
        let is_line_end = match offset.checked_sub(unit.len() as u64) {
            Some(start) if offset < length => {
                self.inner.seek(SeekFrom::Start(origin + start))?;
                self.inner.read_exact(&mut unit)?;
                scheme.is_line_break(&unit)
            }
            // The last line needs no line break.
            _ => offset == length,
        };
        self.inner.seek(SeekFrom::Start(origin + self.offset))?;
        Ok(is_line_end)
    }

    pub fn move_to(&mut self, offset: u64) -> io::Result<()> {
        let origin = self.origin()?;
        self.inner.seek(SeekFrom::Start(origin + offset))?;
        self.offset = offset;
        Ok(())
    }

    /// Where the source was when the reader got it. Positions count from there.
    fn origin(&mut self) -> io::Result<u64> {
        Ok(self.inner.stream_position()?.saturating_sub(self.offset))
    }

    /// Ends the reading, since nobody knows where the source is now.
    pub fn seek_failed(&self, error: io::Error, engine: &mut Engine<'_>) -> Error {
        engine.note(Error::io("seek", self.path.as_deref(), error))
    }
}

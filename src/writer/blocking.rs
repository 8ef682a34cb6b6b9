use std::fmt;
use std::io::Write;

use serde::{Deserialize, Serialize};

use super::engine::Engine;
use super::settings::{Origin, Settings};
use crate::error::{Error, ErrorKind, Result};

/// Writes records one at a time, in constant memory.
///
/// It has its own buffer, so the destination needs no `BufWriter`. A
/// [`WriterBuilder`](crate::WriterBuilder) makes one with other settings.
///
/// Call [`finish`](Self::finish) at the end. Dropping the writer also writes what it holds, but
/// cannot report an error.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Stock { sku: String, bins: Vec<u32> }
///
/// let mut writer = serde_csvpp::Writer::for_type::<Stock>(Vec::new())?;
/// writer.serialize(&Stock { sku: "A".into(), bins: vec![1, 2] })?;
/// assert_eq!(writer.finish()?, b"sku,bins[~]\nA,1~2\n");
/// # Ok::<(), serde_csvpp::Error>(())
/// ```
pub struct Writer<W: Write> {
    pub(super) engine: Engine,
    /// `None` once `finish` has handed it back, or if the output is to stay in the engine.
    destination: Option<W>,
    /// Stays set if the destination or a value panics, so that half a record is never written.
    is_busy: bool,
}

impl<W: Write> Writer<W> {
    /// A writer that takes the header from the values.
    ///
    /// `None` and an empty list hide what is inside them, so the first records are
    /// [held back](crate::WriterBuilder::header_wait) while the header may still grow. A value that
    /// outgrows it after that is an error.
    pub fn new(destination: W) -> Self {
        Self::with_settings(Settings::default(), Some(destination))
    }

    /// A writer that takes the header from the type, and writes it even if there are no records.
    /// Where [the type cannot tell](crate::Header::of), the values fill in as for [`new`](Self::new).
    ///
    /// # Errors
    ///
    /// If the type has no fields, or has a name that cannot be spelled in a header.
    pub fn for_type<'de, T: Deserialize<'de>>(destination: W) -> Result<Self> {
        let settings = Settings { origin: Origin::of::<T>(), ..Settings::default() };
        let mut this = Self::with_settings(settings, Some(destination));
        this.engine.start()?;
        Ok(this)
    }

    pub(super) fn with_settings(settings: Settings, destination: Option<W>) -> Self {
        Self { engine: Engine::new(settings), destination, is_busy: false }
    }

    /// Writes one record.
    ///
    /// # Errors
    ///
    /// If the value does not fit the header or has no spelling, the record leaves no bytes behind
    /// and the writer stays usable. After a [fatal](crate::Error::is_fatal) error, such as one of the
    /// destination, every call gives that error again.
    #[inline]
    pub fn serialize<T: Serialize + ?Sized>(&mut self, record: &T) -> Result<()> {
        self.begin()?;
        let outcome = self.engine.serialize(record);
        self.is_busy = false;
        outcome?;
        self.send_if_full()
    }

    /// Writes each line of `text` as a comment. Before the first record, it goes above the header.
    /// A reader has to be told the [comment character](crate::ReaderBuilder::comment).
    ///
    /// # Errors
    ///
    /// If the destination fails, or the settings allow no such comment.
    pub fn write_comment(&mut self, text: &str) -> Result<()> {
        self.engine.comment(text)?;
        self.send_if_full()
    }

    /// Writes all records so far, and flushes the destination. If any were held back, the header is
    /// final from here on.
    ///
    /// # Errors
    ///
    /// If the destination fails, or an earlier error was fatal.
    pub fn flush(&mut self) -> Result<()> {
        self.send_all(false)
    }

    /// Writes all that is left, flushes the destination and hands it back.
    ///
    /// # Errors
    ///
    /// If the destination fails, or an earlier error was fatal.
    #[allow(clippy::missing_panics_doc)] // Only this method takes the destination, and it consumes the writer.
    pub fn finish(mut self) -> Result<W> {
        self.send_all(true)?;
        Ok(self.destination.take().expect("the destination stays until the writer is finished"))
    }

    #[inline(always)]
    fn begin(&mut self) -> Result<()> {
        match std::mem::replace(&mut self.is_busy, true) {
            true => Err(self.engine.fail(Error::new(
                ErrorKind::Value,
                "an earlier call panicked in the middle of a record",
            ))),
            false => Ok(()),
        }
    }

    #[inline(always)]
    fn send_if_full(&mut self) -> Result<()> {
        if self.engine.is_full() { self.send(false) } else { Ok(()) }
    }

    pub(super) fn send_all(&mut self, is_end: bool) -> Result<()> {
        self.begin()?;
        self.is_busy = false;
        self.engine.commit(is_end)?;
        self.send(true)
    }

    #[inline(never)]
    fn send(&mut self, then_flush: bool) -> Result<()> {
        let Some(destination) = &mut self.destination else { return Ok(()) };
        let output = self.engine.output();
        let length = output.len();
        self.is_busy = true;
        let outcome = destination
            .write_all(output)
            .and_then(|()| if then_flush { flush(destination) } else { Ok(()) });
        self.is_busy = false;
        self.engine.advance(length);
        outcome.map_err(|error| self.engine.fail_to_write(error))
    }
}

fn flush(destination: &mut impl Write) -> std::io::Result<()> {
    loop {
        match destination.flush() {
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}

impl<W: Write> Drop for Writer<W> {
    fn drop(&mut self) {
        if self.destination.is_some() {
            // Nobody is left to tell; `finish` is there for that.
            let _ = self.send_all(true);
        }
    }
}

impl<W: Write> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("records", &self.engine.records).finish_non_exhaustive()
    }
}

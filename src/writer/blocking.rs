//! The writer for a [`Write`] destination.

use std::fmt;
use std::fs::File;
use std::io::Write;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::builder::WriterBuilder;
use super::engine::{Engine, Records, in_turn};
use super::settings::{HeaderSource, Settings};
use crate::error::{Error, ErrorKind, Result};
use crate::ser::recording::Record;

/// Writes records one at a time, in constant memory.
///
/// It has its own buffer, so the destination needs no `BufWriter`. A
/// [`WriterBuilder`] makes one with other settings.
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
    /// Set during a call that a panic would leave half done. If it is still set at the next call,
    /// nobody knows what has been written, and the writer fails.
    is_busy: bool,
}

impl Writer<File> {
    /// A writer as [`new`](Self::new) gives, to a new file, which replaces any that is there.
    ///
    /// # Errors
    ///
    /// If the file cannot be created.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        WriterBuilder::new().from_path(path)
    }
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
        let settings = Settings { source: HeaderSource::of::<T>(), ..Settings::default() };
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
    pub fn serialize<T: Serialize + ?Sized>(&mut self, record: &T) -> Result<()> {
        self.write(&record)
    }

    #[inline(never)]
    fn write(&mut self, record: &dyn Record) -> Result<()> {
        self.check_idle()?;
        self.engine.serialize(record)?;
        self.send_if_full()
    }

    pub(super) fn serialize_all(&mut self, count: usize, records: &Records<'_, '_>) -> Result<()> {
        self.check_idle()?;
        self.is_busy = true;
        let outcome = self.engine.serialize_all(count, records, &|heading, row, range| {
            in_turn(heading, row, records, range)
        });
        self.is_busy = false;
        outcome
    }

    /// Writes one row of text: titles, totals, or a record of a [`Reader`](crate::Reader).
    ///
    /// If the writer has no header from a type, the builder or earlier records, the first row is the
    /// header. Structs that follow go under it by name, or by position if the names differ. After
    /// other records, a row makes their header final, as [`flush`](Self::flush) does.
    ///
    /// The field of a nested column is its CSV++ text, with delimiters and inner quotes.
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// struct City { name: &'static str, people: u32 }
    ///
    /// let mut writer = serde_csvpp::Writer::new(Vec::new());
    /// writer.write_record(["Town", "Population"])?;
    /// writer.serialize(&City { name: "Oslo", people: 7 })?;
    /// writer.write_record(["Total", "7"])?;
    /// assert_eq!(writer.finish()?, b"Town,Population\nOslo,7\nTotal,7\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`serialize`](Self::serialize), and if a field is not UTF-8 or the row has another
    /// number of fields than the others.
    pub fn write_record(&mut self, fields: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<()> {
        self.check_idle()?;
        self.engine.write_record(fields)?;
        self.send_if_full()
    }

    /// Writes each line of `text` as a comment. Before the first record, it goes above the header.
    /// A reader has to be told the [comment character](crate::ReaderBuilder::comment).
    ///
    /// # Errors
    ///
    /// If the destination fails, or the settings allow no such comment.
    pub fn write_comment(&mut self, text: &str) -> Result<()> {
        self.check_idle()?;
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

    /// The destination. It has only the records that have been sent, so [`flush`](Self::flush) first
    /// to see all of them.
    ///
    /// ```
    /// let mut writer = serde_csvpp::Writer::new(Vec::new());
    /// writer.write_record(["id", "name"])?;
    /// writer.flush()?;
    /// assert_eq!(writer.get_ref(), b"id,name\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    #[allow(clippy::missing_panics_doc)] // Only `finish` takes the destination, and it consumes the writer.
    pub fn get_ref(&self) -> &W {
        self.destination.as_ref().expect("the destination stays until the writer is finished")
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

    fn check_idle(&mut self) -> Result<()> {
        if !self.is_busy {
            return Ok(());
        }
        let cause = "an earlier call panicked in the middle of a write";
        Err(self.engine.fail(Error::new(ErrorKind::Value, cause)))
    }

    fn send_if_full(&mut self) -> Result<()> {
        if self.engine.is_full() { self.send(false) } else { Ok(()) }
    }

    pub(super) fn send_all(&mut self, is_end: bool) -> Result<()> {
        self.check_idle()?;
        self.engine.commit(is_end)?;
        self.send(true)
    }

    fn send(&mut self, then_flush: bool) -> Result<()> {
        let Some(destination) = &mut self.destination else { return Ok(()) };
        self.is_busy = true;
        let outcome = send(&mut self.engine, destination, then_flush);
        self.is_busy = false;
        outcome
    }
}

fn send(engine: &mut Engine, destination: &mut dyn Write, then_flush: bool) -> Result<()> {
    while let output @ [_, ..] = engine.output()? {
        let length = output.len();
        destination.write_all(output).map_err(|error| engine.fail_to_write(error))?;
        engine.advance(length);
    }
    while let Some(Err(error)) = then_flush.then(|| destination.flush()) {
        if error.kind() != std::io::ErrorKind::Interrupted {
            return Err(engine.fail_to_write(error));
        }
    }
    Ok(())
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
        f.debug_struct("Writer").field("records", &self.engine.records()).finish_non_exhaustive()
    }
}

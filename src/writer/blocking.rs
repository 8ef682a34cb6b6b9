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
    /// Creates a file, replacing any that is there, and makes a writer for it as [`new`](Self::new)
    /// does.
    ///
    /// ```no_run
    /// let mut writer = serde_csvpp::Writer::from_path("people.csv")?;
    /// writer.write_record(["name", "age"])?;
    /// writer.serialize(&("Ada", 36))?;
    /// writer.finish()?;
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file cannot be created.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        WriterBuilder::new().from_path(path)
    }
}

impl<W: Write> Writer<W> {
    /// Makes a writer that learns the header from the records.
    ///
    /// `None` and an empty list do not show what they could hold, so the writer [holds
    /// back](crate::WriterBuilder::header_wait) the first records while the header may still grow.
    /// After that, a record that needs a wider header is an error. [`for_type`](Self::for_type)
    /// avoids that for most types.
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// struct Post { id: u32, tags: Option<Vec<&'static str>> }
    ///
    /// let mut writer = serde_csvpp::Writer::new(Vec::new());
    /// writer.serialize(&Post { id: 1, tags: None })?;
    /// writer.serialize(&Post { id: 2, tags: Some(vec!["a", "b"]) })?;
    /// assert_eq!(writer.finish()?, b"id,tags[~]\n1,\n2,a~b\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn new(destination: W) -> Self {
        Self::with_settings(Settings::default(), Some(destination))
    }

    /// Makes a writer that takes the header from the type, and writes it even if there are no
    /// records. If [the type hides its shape](crate::Header::of), the writer learns the rest from
    /// the first records, as with [`new`](Self::new).
    ///
    /// See the [example above](Self).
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
    /// See the [example above](Self).
    ///
    /// # Errors
    ///
    /// If the value does not fit the header, or cannot be written so that it reads back. Nothing of
    /// that record is written, and the writer stays usable. After a [fatal](crate::Error::is_fatal)
    /// error, such as a failure of the destination, every call returns that error again.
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

    /// Writes one row of text, such as titles, totals, or a record from a
    /// [`Reader`](crate::Reader).
    ///
    /// If the writer has no header yet, the first row becomes the header, with any declarations in
    /// it. Structs that follow are placed under it by name, or by position if the names differ. If
    /// records are still waiting for their header, a row makes that header final, as
    /// [`flush`](Self::flush) does.
    ///
    /// For a nested column, pass the cell's CSV++ text, with its delimiters and inner quotes.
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
    /// ```
    /// let mut writer = serde_csvpp::Writer::new(Vec::new());
    /// writer.write_comment("Draft")?;
    /// writer.write_record(["name", "age"])?;
    /// assert_eq!(writer.finish()?, b"#Draft\nname,age\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the destination fails, or the settings [allow no
    /// comments](crate::manual::limits#writing).
    pub fn write_comment(&mut self, text: &str) -> Result<()> {
        self.check_idle()?;
        self.engine.comment(text)?;
        self.send_if_full()
    }

    /// Writes all records so far, and flushes the destination. If any records were held back, their
    /// header is written too, and cannot grow any more.
    ///
    /// See the [example on `get_ref`](Self::get_ref).
    ///
    /// # Errors
    ///
    /// If the destination fails, or an earlier error was fatal.
    pub fn flush(&mut self) -> Result<()> {
        self.send_all(false)
    }

    /// Returns the destination. The writer buffers its output, so call [`flush`](Self::flush) first
    /// to see all records there.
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
    /// See the [example above](Self).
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

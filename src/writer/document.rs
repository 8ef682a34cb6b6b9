//! A whole document as one serde value, which is what the `to_*` functions write.

use std::fmt;
use std::io::Write;

use serde::ser::{self, Impossible, Serialize};

use super::blocking::Writer;
use super::settings::Settings;
use crate::error::{Error, ErrorKind, Result};
use crate::ser::macros::{Name, refuse, refuse_structures};

/// Takes a whole document as a serde sequence of records, for tools such as `serde_transcode`. To
/// write your own types, use [`to_string`](crate::to_string) or a [`Writer`].
///
/// For other settings, convert a `Writer` with `Serializer::from`. Records are then held in memory
/// only up to its [`header_wait`](crate::WriterBuilder::header_wait), and a new field after that is
/// an error.
///
/// When the sequence ends, everything is written and the destination is flushed.
///
/// ```
/// use serde::Serialize;
///
/// let mut serializer = serde_csvpp::Serializer::new(Vec::new());
/// serde_json::json!([{ "id": 1 }, { "id": 2, "tags": ["a", "b"] }]).serialize(&mut serializer)?;
/// assert_eq!(serializer.finish()?, b"id,tags[~]\n1,\n2,a~b\n");
/// # Ok::<(), serde_csvpp::Error>(())
/// ```
pub struct Serializer<W: Write> {
    writer: Writer<W>,
}

impl<W: Write> Serializer<W> {
    /// A serializer that holds all records in memory until the sequence ends, so that the header
    /// takes every one of them.
    pub fn new(destination: W) -> Self {
        Self::with_settings(Settings::default(), Some(destination))
    }

    fn with_settings(settings: Settings, destination: Option<W>) -> Self {
        Writer::with_settings(settings.waiting_for_all_records(), destination).into()
    }

    /// Writes a whole document. With no destination, gives its bytes.
    pub(super) fn write_all<T: Serialize + ?Sized>(
        settings: Settings,
        destination: Option<W>,
        records: &T,
    ) -> Result<Vec<u8>> {
        let mut this = Self::with_settings(settings, destination);
        records.serialize(&mut this).map_err(|error| this.stop(error))?;
        this.writer.send_all(true)?;
        this.writer.engine.take_output()
    }

    /// Hands the destination back.
    ///
    /// # Errors
    ///
    /// As for [`Writer::finish`].
    pub fn finish(self) -> Result<W> {
        self.writer.finish()
    }

    /// A document that lacks a record is wrong, so nothing more is written after an error.
    fn stop(&mut self, error: Error) -> Error {
        self.writer.engine.fail(error)
    }

    fn refuse(&mut self) -> Error {
        let cause = "a document is a sequence of records, and the value is not";
        let remedy = "put it in a slice or `Vec`, as in `&[record]`";
        self.stop(Error::new(ErrorKind::Mismatch, cause).with_remedy(remedy))
    }
}

impl<W: Write> From<Writer<W>> for Serializer<W> {
    fn from(writer: Writer<W>) -> Self {
        Self { writer }
    }
}

impl<W: Write> ser::Serializer for &mut Serializer<W> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Self;
    type SerializeTuple = Self;

    fn serialize_seq(self, _: Option<usize>) -> Result<Self> {
        Ok(self)
    }

    fn serialize_tuple(self, _: usize) -> Result<Self> {
        Ok(self)
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(mut self, records: I) -> Result<()> {
        if self.writer.engine.waits_for_all_records()? {
            let records = Vec::from_iter(records);
            self.writer.serialize_all(records.len(), &|index| &records[index])?;
        } else {
            for record in records {
                ser::SerializeSeq::serialize_element(&mut self, &record)?;
            }
        }
        ser::SerializeSeq::end(self)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Result<()> {
        value.serialize(self)
    }

    refuse_structures!();
    refuse! {
        serialize_bool(bool) -> (); serialize_char(char) -> (); serialize_str(&str) -> (); serialize_bytes(&[u8]) -> ();
        serialize_i8(i8) -> (); serialize_i16(i16) -> (); serialize_i32(i32) -> (); serialize_i64(i64) -> ();
        serialize_u8(u8) -> (); serialize_u16(u16) -> (); serialize_u32(u32) -> (); serialize_u64(u64) -> ();
        serialize_f32(f32) -> (); serialize_f64(f64) -> (); serialize_unit_variant(Name, u32, Name) -> ();
    }
}

impl<W: Write> ser::SerializeSeq for &mut Serializer<W> {
    type Ok = ();
    type Error = Error;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, record: &T) -> Result<()> {
        self.writer.serialize(record).map_err(|error| self.stop(error))
    }

    fn end(self) -> Result<()> {
        self.writer.send_all(true)
    }
}

impl<W: Write> ser::SerializeTuple for &mut Serializer<W> {
    type Ok = ();
    type Error = Error;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, record: &T) -> Result<()> {
        ser::SerializeSeq::serialize_element(self, record)
    }

    fn end(self) -> Result<()> {
        ser::SerializeSeq::end(self)
    }
}

impl<W: Write> fmt::Debug for Serializer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Serializer").field(&self.writer).finish()
    }
}

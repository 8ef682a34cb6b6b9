//! A [serde](https://serde.rs) data format for CSV++: CSV whose header declares lists and nested
//! structures. Flat CSV is CSV++ too.
//!
//! ```
//! use serde::{Deserialize, Serialize};
//!
//! #[derive(Debug, PartialEq, Serialize, Deserialize)]
//! struct Place { id: u32, tags: Vec<String>, geo: Geo }
//!
//! #[derive(Debug, PartialEq, Serialize, Deserialize)]
//! struct Geo { lat: f64, lon: f64 }
//!
//! let text = "id,tags[~],geo^(lat^lon)\n1,a~b,34.05^-118.24\n";
//! let places: Vec<Place> = serde_csvpp::from_str(text)?;
//! assert_eq!(places[0].geo.lat, 34.05);
//! assert_eq!(serde_csvpp::to_string(&places)?, text);
//! # Ok::<(), serde_csvpp::Error>(())
//! ```
//!
//! **New here? The [tutorial](manual::tutorial) builds an importer and an exporter in six steps.**
//!
//! A document is a sequence of records. The *separator* stands between a record's fields, and
//! *delimiters* stand inside them, between a list's items and a structure's components.
//!
//! # By task
//!
//! | To | Use |
//! |---|---|
//! | Read or write a whole document | [`from_str`], [`from_slice`], [`from_reader`]; [`to_string`], [`to_vec`], [`to_writer`] |
//! | Read a file of any size, and go on after a bad record | [`Reader`] |
//! | Write a file of any size, or append to one | [`Writer`], [`WriterBuilder::append_to_path`] |
//! | Export for a spreadsheet, and import what it saves | [`WriterBuilder::spreadsheet`], [`ReaderBuilder::spreadsheet`] |
//! | Write or read a workbook | the crate `serde_csvpp_xlsx`; see [spreadsheets](manual::spreadsheets) |
//! | Write for other CSV tools | [`Quoting::Cell`] |
//! | Import an upload with local dates, amounts and a title | [`ReaderBuilder::detect`], and the page on [importing](manual::importing) |
//! | Do what you did with the `csv` crate | [`Reader::records`], [`Writer::write_record`], and the page on [moving from `csv`](manual::from_csv) |
//! | Be sure that what is written reads back equal | [`WriterBuilder::verify`] |
//! | Read a file that has no Rust type | [`Value`], [`Reader::read_record`] |
//! | Make, inspect or check a header | [`Header`] |
//! | Tell a user what is wrong and where | [`Error`] |
//! | Bound what an untrusted upload can claim | [`Limits`] |
//! | Convert to and from other formats | [`Serializer`], [`Deserializer`] |
//!
//! The [manual] also explains [the format](manual::format), how each [Rust type](manual::types) is
//! written, the [settings](manual::settings), and the [rare limits](manual::limits).
//!
//! # Features
//!
//! None is on by default, and none changes what the others do.
//!
//! | Feature | Adds |
//! |---|---|
//! | `encoding` | `encoding` on both builders, for legacy code pages |
//! | `rayon` | `ReaderBuilder::par_from_slice` and `WriterBuilder::par_to_vec` |
//! | `tokio` | `AsyncReader` and `AsyncWriter` |

#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

mod advice;
mod assumptions;
mod bind;
mod de;
mod detect;
mod error;
mod header;
mod infer;
mod kind;
mod lenient;
mod limits;
mod quotes;
mod reader;
mod ser;
mod sort;
mod syntax;
mod trace;
mod typed_header;
mod value;
mod verify;
mod writer;

use std::io::{Read, Write};

/// Version 0.8 of `encoding_rs`, which has the encodings for
/// [`ReaderBuilder::encoding`] and [`WriterBuilder::encoding`].
#[cfg(feature = "encoding")]
pub use encoding_rs;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub use crate::detect::Detected;
pub use crate::error::{Error, ErrorKind, Result};
pub use crate::header::{Column, Header};
pub use crate::lenient::date::DateOrder;
pub use crate::limits::Limits;
#[cfg(feature = "tokio")]
pub use crate::reader::{AsyncReader, RecordStream};
pub use crate::reader::{
    Deserializer, IntoOwnedRecords, IntoRecords, OwnedFields, OwnedRecord, OwnedRecords, Position,
    Reader, ReaderBuilder, Records, TextFields, TextRecord,
};
pub use crate::ser::style::{LineEnding, QuoteStyle};
pub use crate::syntax::dialect::Quoting;
pub use crate::value::Value;
#[cfg(feature = "tokio")]
pub use crate::writer::AsyncWriter;
pub use crate::writer::{Serializer, Writer, WriterBuilder};

/// Reads a document into a collection of records, such as a `Vec`.
///
/// `&str` and `#[serde(borrow)] Cow<str>` fields borrow from `text`. A value that has doubled quotes
/// in the file cannot be borrowed, so `&str` refuses it.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Song<'a> { title: &'a str, plays: Vec<u32> }
///
/// let songs: Vec<Song> = serde_csvpp::from_str("title,plays[~]\nAria,3~4\n")?;
/// assert_eq!((songs[0].title, &songs[0].plays[..]), ("Aria", &[3, 4][..]));
/// # Ok::<(), serde_csvpp::Error>(())
/// ```
///
/// # Errors
///
/// The first error in the header or a record. A [`Reader`] goes on after a bad record.
pub fn from_str<'de, T: Deserialize<'de>>(text: &'de str) -> Result<T> {
    Deserializer::from_str(text).read_all()
}

/// Like [`from_str`], for UTF-8, or for UTF-16 or UTF-32 with a byte order mark. Only UTF-8 can be
/// borrowed from.
///
/// ```
/// let rows: Vec<(String, u32)> = serde_csvpp::from_slice(b"name;age\r\nAda;36\r\n")?;
/// assert_eq!(rows, [("Ada".to_owned(), 36)]);
/// # Ok::<(), serde_csvpp::Error>(())
/// ```
///
/// # Errors
///
/// The first error in the encoding, the header or a record.
pub fn from_slice<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<T> {
    Deserializer::from_slice(bytes).read_all()
}

/// Like [`from_slice`], from a stream. The records stay in memory until the end; a [`Reader`]
/// needs constant memory.
///
/// ```no_run
/// let file = std::fs::File::open("orders.csv")?;
/// let orders: Vec<serde_csvpp::Value> = serde_csvpp::from_reader(file)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// The first error of the source, the encoding, the header or a record.
pub fn from_reader<R: Read, T: DeserializeOwned>(source: R) -> Result<T> {
    Deserializer::from_reader(source).read_all()
}

/// Writes a sequence of records under a header that takes all of them. No records are no text.
///
/// ```
/// #[derive(serde::Serialize)]
/// struct Song { title: &'static str, plays: Vec<u32> }
///
/// let text = serde_csvpp::to_string(&[Song { title: "Aria, da capo", plays: vec![3, 4] }])?;
/// assert_eq!(text, "title,plays[~]\n\"Aria, da capo\",3~4\n");
/// # Ok::<(), serde_csvpp::Error>(())
/// ```
///
/// # Errors
///
/// If `records` is not a sequence, or a name or value has no spelling that reads back.
pub fn to_string<T: Serialize + ?Sized>(records: &T) -> Result<String> {
    String::from_utf8(to_vec(records)?).map_err(serde::ser::Error::custom)
}

/// Like [`to_string`], as UTF-8 bytes.
///
/// ```
/// assert_eq!(serde_csvpp::to_vec(&[("Ada", 36)])?, b"0,1\nAda,36\n");
/// # Ok::<(), serde_csvpp::Error>(())
/// ```
///
/// # Errors
///
/// As for [`to_string`].
pub fn to_vec<T: Serialize + ?Sized>(records: &T) -> Result<Vec<u8>> {
    WriterBuilder::new().to_vec(records)
}

/// Like [`to_string`], to a stream, which is flushed. The text is held in memory until the last
/// record has shown its shape; a [`Writer`] needs constant memory.
///
/// ```
/// serde_csvpp::to_writer(std::io::stdout(), &[("Ada", 36)])?;
/// # Ok::<(), serde_csvpp::Error>(())
/// ```
///
/// # Errors
///
/// As for [`to_string`], and if the destination fails.
pub fn to_writer<W: Write, T: Serialize + ?Sized>(destination: W, records: &T) -> Result<()> {
    WriterBuilder::new().to_writer(destination, records)
}

#[cfg(any(doc, doctest))]
pub mod manual;

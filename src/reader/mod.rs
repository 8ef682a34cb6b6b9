//! Reading: the engine, its input, and the ways to drive it.
//!
//! | File | Job |
//! |---|---|
//! | `builder`, `settings` | the public settings, and what they hold |
//! | `input` | bytes to text, and where that text stands in the file |
//! | `engine` | text to records, with no I/O |
//! | `source` | feeds the engine from a `Read` or an `AsyncRead` |
//! | `blocking`, `iterators`, `seek`, `position` | `Reader`, which gives one record at a time |
//! | `asynchronous` | the same for tokio |
//! | `document` | `Deserializer`: a whole file as one serde sequence, as `from_str` reads it |
//! | `parallel` | a slice on several threads |
//! | `text_record`, `owned_record` | a record as text, with no type |
//! | `trial` | which cells a type refuses, for `detect` |

#[cfg(feature = "tokio")]
mod asynchronous;
mod blocking;
mod builder;
mod document;
mod engine;
mod input;
mod iterators;
mod owned_record;
#[cfg(feature = "rayon")]
mod parallel;
mod position;
mod seek;
mod settings;
mod source;
mod text_record;
mod trial;

#[cfg(feature = "tokio")]
pub use asynchronous::{AsyncReader, RecordStream};
pub use blocking::Reader;
pub use builder::ReaderBuilder;
pub use document::Deserializer;
pub(crate) use engine::Head;
pub use iterators::{IntoOwnedRecords, IntoRecords, OwnedRecords, Records};
pub use owned_record::{OwnedFields, OwnedRecord};
pub use position::Position;
pub(crate) use settings::Settings;
pub use text_record::{TextFields, TextRecord};
pub(crate) use trial::{Cell, RecordType, Trial};

//! Reading: the engine, its input, and the ways to drive it.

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

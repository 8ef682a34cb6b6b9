//! Reading: decoding, the head of the file, and the ways to drive the engine.

#[cfg(feature = "tokio")]
mod asynchronous;
mod blocking;
mod body;
mod builder;
mod current;
mod decode;
mod document;
mod engine;
mod head;
mod hints;
mod input;
mod lines;
#[cfg(feature = "rayon")]
mod parallel;
mod position;
mod settings;
mod source;
mod target;
mod text_record;

#[cfg(feature = "tokio")]
pub use asynchronous::{AsyncReader, RecordStream};
pub use blocking::{IntoRecords, Reader, Records};
pub use builder::ReaderBuilder;
pub use document::Deserializer;
pub(crate) use head::Head;
pub use position::Position;
pub use text_record::TextRecord;

//! Writing: the settings, the engine that takes records, and the ways to get its bytes out.

mod append;
#[cfg(feature = "tokio")]
mod asynchronous;
mod blocking;
mod builder;
mod comments;
mod document;
mod ending;
mod engine;
mod output;
mod settings;

#[cfg(feature = "tokio")]
pub use asynchronous::AsyncWriter;
pub use blocking::Writer;
pub use builder::WriterBuilder;
pub use document::Serializer;

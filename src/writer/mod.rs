//! Writing: the header line, holding records back until it is known, and the ways to get bytes out.

mod append;
#[cfg(feature = "tokio")]
mod asynchronous;
mod batch;
mod blocking;
mod builder;
mod document;
mod encode;
mod engine;
mod heading;
mod held;
mod settings;

#[cfg(feature = "tokio")]
pub use asynchronous::AsyncWriter;
pub use blocking::Writer;
pub use builder::WriterBuilder;
pub use document::Serializer;

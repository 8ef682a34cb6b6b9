//! Writing: the settings, the engine that takes records, and the ways to get its bytes out.
//!
//! | File | Job |
//! |---|---|
//! | `builder`, `settings` | the public settings, and the checks on them |
//! | `engine` | settles the header and turns records into bytes, with no I/O |
//! | `comments`, `output` | comment lines; the byte order mark and the encoding |
//! | `blocking`, `asynchronous`, `document` | send those bytes to a destination |
//! | `append`, `ending` | take up an existing file where it ends |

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

//! Writing: the settings, the engine that takes records, and the ways to get its bytes out.
//!
//! | File | Job |
//! |---|---|
//! | `builder` | the public settings |
//! | `settings` | what the builder holds, and the checks on it |
//! | `engine` | settles the header and turns records into bytes, with no I/O |
//! | `comments` | comment lines |
//! | `output` | the byte order mark, the encoding, and how much has been sent |
//! | `blocking`, `asynchronous` | send the engine's bytes to a destination |
//! | `document` | a sequence of records as one serde value |
//! | `append` | takes over the header and the settings of an existing file |
//! | `ending` | checks that such a file ends where a record can follow |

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

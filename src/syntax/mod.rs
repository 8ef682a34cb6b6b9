//! Bytes to leaves, and leaves to bytes. Nothing here knows serde or does I/O.

mod blocks;
mod cells;
mod converted;
pub(crate) mod dialect;
pub(crate) mod digits;
mod escapes;
pub(crate) mod guard;
pub(crate) mod hex;
pub(crate) mod number;
pub(crate) mod plain;
pub(crate) mod quote;
mod routes;
pub(crate) mod scanner;
pub(crate) mod tape;
mod tidy;
pub(crate) mod verify;
mod walk;

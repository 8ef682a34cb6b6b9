//! From Rust values to a record's bytes.

pub(crate) mod capture;
mod cell;
mod emit;
pub(crate) mod infer;
mod key;
mod list;
pub(crate) mod place;
mod replay;
pub(crate) mod row;
mod structure;
pub(crate) mod style;

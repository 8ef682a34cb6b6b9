//! From a record's leaves to Rust values.

mod any;
mod binding;
pub(crate) mod check;
mod context;
mod cursor;
mod entries;
mod field;
mod key;
pub(crate) mod learn;
mod memory;
mod parts;
pub(crate) mod plan;
mod scalar;
mod variant;

pub(crate) use cursor::{Cursor, Lasting, Record};
pub(crate) use field::Field;
pub(crate) use memory::Memory;
pub(crate) use scalar::EMPTY_REMEDY;

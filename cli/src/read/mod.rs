//! From a file to a [`Field`](crate::model::Field) and its data.

pub mod columns;
pub mod dotted;
pub mod json;
mod outline;
mod records;
mod untyped;

pub use outline::Outline;
pub use records::{Dialect, Records};

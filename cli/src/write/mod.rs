//! From a [`Field`](crate::model::Field) and its data to a file.

pub mod csvpp;
mod header;
pub mod json;
pub mod parquet;
pub mod rust;
mod wrappers;

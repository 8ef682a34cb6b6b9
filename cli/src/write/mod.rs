//! From a [`Field`](crate::model::Field) and its records to a file.

pub mod csvpp;
mod declared;
mod header;
pub mod json;
pub mod parquet;
pub mod rust;
pub mod schema;
pub mod workbook;
mod wrappers;

use crate::failure::Result;
use crate::model::Datum;

pub trait RecordWriter {
    /// After a failure that concerns only [this record](crate::failure::Failure::record), nothing
    /// of it is in the output, and writing can go on.
    fn write(&mut self, record: Datum<'_>) -> Result;

    /// Ends the output, and gives what its reader has to know.
    fn finish(self: Box<Self>) -> Result<Option<String>>;
}

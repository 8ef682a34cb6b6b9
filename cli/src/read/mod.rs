//! From a file to a [`Field`] and its records.

pub mod columns;
mod csvpp;
pub mod dotted;
pub mod json;
mod parquet;
pub mod schema;
mod seed;
mod source;
mod table;
mod workbook;

use serde_csvpp::Header;

pub use csvpp::CsvppReader;
pub use source::{Origin, Source};
pub use table::Dialect;
pub use workbook::Sheet;

use crate::failure::{Failure, Result};
use crate::model::{Field, Node, Record};

/// The records of one format, one after another.
pub trait RecordReader {
    /// Puts the next record in place of what `record` holds. After a failure that concerns only
    /// [one record](Failure::record), reading can go on.
    fn next(&mut self, record: &mut Record) -> Result<Option<Node>>;

    /// Makes `failure` one of the record that was read last, with its place and its text.
    fn reject(&self, failure: Failure) -> Failure;
}

/// What a file says about its records before the first of them. JSON says nothing.
#[derive(Clone)]
pub struct Head {
    pub record: Field,
    /// The file's header, if it declares the record as it is.
    pub header: Option<Header>,
    /// The header as the file spells it.
    pub header_line: Option<String>,
    /// What the user may not expect of the way in which the file is read.
    pub notes: Vec<String>,
}

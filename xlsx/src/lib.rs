#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

mod error;
mod notation;
mod read;
mod write;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::ReaderBuilder;

pub use crate::error::{Error, Result};
pub use crate::read::{CellKind, Reader, Workbook};
pub use crate::write::Writer;

/// Writes a sequence of records as an .xlsx workbook of one sheet, under a header that takes all
/// of them. Their `Serialize` runs twice. A [`Writer`] makes several sheets, in constant memory.
///
/// ```
/// #[derive(serde::Serialize)]
/// struct Song { title: &'static str, plays: Vec<u32> }
///
/// let workbook = serde_csvpp_xlsx::to_vec(&[Song { title: "Aria", plays: vec![3, 4] }])?;
/// assert!(workbook.starts_with(b"PK"));
/// # Ok::<(), serde_csvpp_xlsx::Error>(())
/// ```
///
/// # Errors
///
/// If `records` is not a sequence, a value has no spelling that reads back, the records do not fit
/// a sheet, or no temporary file can be made.
pub fn to_vec<T: Serialize + ?Sized>(records: &T) -> Result<Vec<u8>> {
    let mut writer = Writer::new(Vec::new());
    writer.sheet_of(write::FIRST_SHEET, records)?;
    writer.finish()
}

/// Reads the first sheet of an .xlsx, .xls or .ods workbook into a collection of records, such as
/// a `Vec`.
///
/// ```
/// # let workbook = serde_csvpp_xlsx::to_vec(&[("Ada", 36)])?;
/// let people: Vec<(String, u8)> = serde_csvpp_xlsx::from_slice(&workbook)?;
/// assert_eq!(people, [("Ada".to_owned(), 36)]);
/// # Ok::<(), serde_csvpp_xlsx::Error>(())
/// ```
///
/// # Errors
///
/// The first error in the file, the header or a row. A [`Reader`] goes on after a bad row.
pub fn from_slice<C>(bytes: &[u8]) -> Result<C>
where
    C: IntoIterator<Item: DeserializeOwned> + FromIterator<C::Item>,
{
    let mut reader = Workbook::new(bytes)?.first_sheet(ReaderBuilder::new())?;
    reader.deserialize::<C::Item>().collect()
}

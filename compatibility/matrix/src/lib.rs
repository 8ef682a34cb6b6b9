//! Every kind of field in every position, for any format.
//!
//! This crate does not depend on the library, so a change there does not rebuild it.

pub mod kinds;
mod positions;

use std::fmt::Debug;

pub use serde::de::DeserializeOwned;

/// A record of any type. The type is erased so that its `Serialize` is compiled only once.
pub trait Record: erased_serde::Serialize + Debug {}

impl<T: serde::Serialize + Debug> Record for T {}

erased_serde::serialize_trait_object!(Record);

/// Something that writes records as text and reads them back.
pub trait Format {
    fn write(records: &[&dyn Record]) -> Result<String, String>;
    fn read<T: DeserializeOwned>(text: &str) -> Result<Vec<T>, String>;
}

/// One kind of field in one position, with a format's functions for that type of record.
///
/// Values are compared by their `Debug` text, which tells the decimal `1.50` from `1.5`.
pub struct Cell {
    pub kind: &'static str,
    pub position: &'static str,
    pub write: fn(&[&dyn Record]) -> Result<String, String>,
    pub read: fn(&str) -> Result<Vec<String>, String>,
}

pub fn all_cells<F: Format>() -> Vec<Cell> {
    let mut cells = kinds::adapters::cells::<F>();
    cells.extend(kinds::by_hand::cells::<F>());
    cells.extend(kinds::dates::cells::<F>());
    cells.extend(kinds::derived::cells::<F>());
    cells.extend(kinds::numbers::cells::<F>());
    cells.extend(kinds::standard::cells::<F>());
    cells
}

/// The records to try in a cell.
pub fn samples(cell: &Cell) -> Vec<Box<dyn Record>> {
    let groups = [
        kinds::adapters::samples,
        kinds::by_hand::samples,
        kinds::dates::samples,
        kinds::derived::samples,
        kinds::numbers::samples,
        kinds::standard::samples,
    ];
    groups.iter().find_map(|samples| samples(cell)).expect("each kind is in a group")
}

struct Json;

impl Format for Json {
    fn write(records: &[&dyn Record]) -> Result<String, String> {
        serde_json::to_string(records).map_err(|error| error.to_string())
    }

    fn read<T: DeserializeOwned>(text: &str) -> Result<Vec<T>, String> {
        serde_json::from_str(text).map_err(|error| error.to_string())
    }
}

/// The matrix for serde_json, which shows what a type can read back at all.
pub fn json_cells() -> Vec<Cell> {
    all_cells::<Json>()
}

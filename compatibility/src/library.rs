//! The library as a format of the matrix. This file is compiled once for each version.

use matrix::{DeserializeOwned, Format, Record};

pub struct Library;

impl Format for Library {
    fn write(records: &[&dyn Record]) -> Result<String, String> {
        serde_csvpp::to_string(records).map_err(|error| error.to_string())
    }

    fn read<T: DeserializeOwned>(text: &str) -> Result<Vec<T>, String> {
        serde_csvpp::from_str(text).map_err(|error| error.to_string())
    }
}

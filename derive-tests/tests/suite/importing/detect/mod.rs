//! `detect` gives the right values or an error, and never others.

mod dates;
mod lists;
mod locales;
mod numbers;
mod result;
mod words;

use std::fmt::Debug;

use serde::de::DeserializeOwned;
use serde_csvpp::ReaderBuilder;

use super::Flat;
use crate::spreadsheets::support::{Row, try_read};

fn plain() -> ReaderBuilder {
    ReaderBuilder::new()
}

/// Detects and reads, with the same outcome if the type is flattened. The error says which of the
/// two steps has failed.
#[track_caller]
fn upload<T: DeserializeOwned + Debug + PartialEq>(
    builder: &ReaderBuilder,
    file: &str,
) -> Result<Vec<T>, String> {
    fn both<T: DeserializeOwned + Debug>(
        builder: &ReaderBuilder,
        file: &str,
    ) -> Result<Vec<T>, String> {
        let found = builder.detect::<T>(file.as_bytes()).map_err(|it| format!("detect: {it}"))?;
        try_read(&found.builder(), file).map_err(|it| format!("read: {it}"))
    }
    let records = both::<T>(builder, file);
    let flat =
        both::<Flat<T>>(builder, file).map(|all| all.into_iter().map(|it| it.inner).collect());
    match (&records, &flat) {
        (Err(one), Err(other)) => assert_eq!(one[..4], other[..4], "{file}\n{one}\n{other}"),
        _ => assert_eq!(flat, records, "{file}"),
    }
    records
}

/// A file whose column `v` has these cells.
fn file(cells: &[&str]) -> String {
    let mut file = "id\tv\n".to_owned();
    for cell in cells {
        file += &format!("1\t{cell}\n");
    }
    file
}

/// The values that these cells of one column are read as.
#[track_caller]
fn column<T: DeserializeOwned + Debug + PartialEq>(
    builder: &ReaderBuilder,
    cells: &[&str],
) -> Result<Vec<T>, String> {
    Ok(upload::<Row<T>>(builder, &file(cells))?.into_iter().map(|row| row.v).collect())
}

/// The same as text, for types that have no literals.
#[track_caller]
fn shown<T: DeserializeOwned + Debug + PartialEq + ToString>(
    builder: &ReaderBuilder,
    cells: &[&str],
) -> Result<String, String> {
    Ok(Vec::from_iter(column::<T>(builder, cells)?.iter().map(T::to_string)).join(" "))
}

/// What the reader makes of each cell after `detect` has seen the first `seen` of them.
#[track_caller]
fn each<T: DeserializeOwned>(cells: &[&str], seen: usize) -> Vec<Option<T>> {
    let found = plain().detect::<Row<T>>(file(&cells[..seen]).as_bytes()).unwrap();
    let file = file(cells);
    let rows = found.builder().from_reader(file.as_bytes()).into_deserialize::<Row<T>>();
    rows.map(|row| row.ok().map(|row| row.v)).collect()
}

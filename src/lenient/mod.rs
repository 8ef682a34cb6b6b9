//! Other spellings of a cell, which a type would refuse as they stand. Nothing here knows serde.

pub(crate) mod brackets;
pub(crate) mod date;
pub(crate) mod number;
pub(crate) mod words;

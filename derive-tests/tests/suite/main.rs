//! Every test that needs `derive`, as one binary.

mod common;
mod from_csv;
mod golden;
mod importing;
mod reading;
mod spreadsheets;
mod streams;
mod types;
mod writing;

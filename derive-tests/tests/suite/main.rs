//! Every test that needs `derive`, as one binary.

mod common;
mod golden;
mod reading;
mod spreadsheets;
mod streams;
mod types;
mod writing;

//! Each test runs the binary.

mod check;
mod flags;
mod formats;
mod json;
mod layouts;
mod parquet;
mod real_json;
mod rejects;
mod schema;
mod support;
mod typed;
mod types;
mod unix;
mod view;
mod workbook;

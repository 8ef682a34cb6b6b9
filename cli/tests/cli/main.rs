//! Each test runs the binary.

mod check;
mod flags;
mod json;
mod layouts;
mod parquet;
mod support;
mod types;
mod unix;
mod view;

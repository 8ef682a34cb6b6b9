//! The `csvpp` command.
//!
//! Every format is read into, or written from, the two trees of `model`: a `Field` for the shape
//! of the records, and a `Datum` for each of them. A module uses only those above it.
//!
//! | Module | Job |
//! |---|---|
//! | `printable`, `remedy`, `failure` | what goes wrong, in the command's own words |
//! | `io` | input, output and the progress bar |
//! | `model` | shapes, values, and the inference of leaf types |
//! | `read` | CSV++ and JSON to the model |
//! | `write`, `view` | the model to CSV++, JSON, Parquet, Rust and tables |
//! | `commands` | the arguments of each command, and its steps |

#![forbid(unsafe_code)]

mod commands;
mod failure;
mod io;
mod model;
mod printable;
mod read;
mod remedy;
mod view;
mod write;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let status = commands::Command::parse().run().unwrap_or_else(|failure| failure.report());
    ExitCode::from(status as u8)
}

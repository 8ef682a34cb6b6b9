//! The `csvpp` command.
//!
//! Every format is read into, and written from, the two halves of `model`: a `Field` for the shape
//! of the records, and a `Record` for each of them in turn. A module uses only those above it.
//!
//! | Module | Job |
//! |---|---|
//! | `printable`, `remedy`, `failure` | what goes wrong, in the command's own words |
//! | `io` | input, output and the progress bar |
//! | `model` | shapes, values and their types |
//! | `read` | CSV++, JSON, Parquet, workbooks and schemas to the model |
//! | `stream` | the passes over the input, which give each record its shape and types |
//! | `write`, `view` | the model to those formats, to Rust and to tables |
//! | `commands` | the arguments of each command, and its steps |

#![deny(unsafe_code)]

mod commands;
mod failure;
mod io;
mod model;
mod printable;
mod read;
mod remedy;
mod stream;
mod view;
mod write;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let status = commands::Command::parse().run().unwrap_or_else(|failure| failure.report());
    ExitCode::from(status as u8)
}

//! The commands and their arguments.

mod check;
mod convert;
mod format;
mod input;
mod leaves;
mod rejects;
mod settings;
mod types;
mod view;

use crate::failure::{Result, Status};

/// Checks, shows and converts CSV++ files: CSV whose header declares lists and structures
#[derive(clap::Parser)]
#[command(name = "csvpp", version, max_term_width = 100)]
#[command(after_help = "Input may be gzipped. The exit status is 0 for success, 1 for bad data, \
    and 2 for a wrong call or a file that cannot be opened or written.")]
pub enum Command {
    /// Report every bad record
    Check(check::Check),
    /// Print the records as a table
    View(view::View),
    /// Print Rust structs that read the file, or its schema
    Types(types::Types),
    /// Convert between CSV++, JSON, JSON Lines, Parquet and workbooks
    Convert(convert::Convert),
}

impl Command {
    pub fn run(self) -> Result<Status> {
        match self {
            Self::Check(check) => check.run(),
            Self::View(view) => view.run(),
            Self::Types(types) => types.run().map(|()| Status::Success),
            Self::Convert(convert) => convert.run().map(|()| Status::Success),
        }
    }
}

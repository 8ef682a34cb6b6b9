//! `csvpp types`.

use std::path::PathBuf;

use super::settings::{LeafFlags, ReaderFlags};
use crate::failure::{Failure, Result};
use crate::io::{Input, Output};
use crate::read::Records;
use crate::write::rust;

#[derive(clap::Args)]
pub struct Types {
    /// The file; standard input if absent or `-`
    file: Option<PathBuf>,
    /// Give a name such as ship.city a field of its own, and no nested struct
    #[arg(long)]
    keep_dots: bool,
    #[command(flatten)]
    leaves: LeafFlags,
    #[command(flatten)]
    reader: ReaderFlags,
}

impl Types {
    pub fn run(self) -> Result {
        let spelling = self.leaves.spelling()?;
        let mut input = Input::open(self.file.as_deref())?;
        let output = Output::create(None, &input)?;
        input.show_progress();
        let dialect = self.reader.dialect(!self.keep_dots);
        let mut records =
            Records::open(input.read("Scanning")?, &dialect)?.ok_or_else(Failure::no_header)?;
        if rust::may_go_by_position(records.record()) {
            records.leave_columns_apart();
        }
        let source = rust::source(&records.infer(&spelling)?);
        input.progress().finish_and_clear();
        output.fill(|out| Ok(out.write_all(source.as_bytes())?))
    }
}

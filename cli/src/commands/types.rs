//! `csvpp types`.

use std::path::PathBuf;

use super::input::InputFlags;
use super::leaves::{self, LeafFlags};
use super::settings::ReaderFlags;
use crate::failure::{self, Failure, Result};
use crate::io::{Input, Output};
use crate::model::{Field, Inference};
use crate::stream::{self, Scope, Survey};
use crate::write::{rust, schema};

#[derive(clap::Args)]
pub struct Types {
    /// The file; standard input if absent or `-`
    file: Option<PathBuf>,
    #[command(flatten)]
    source: InputFlags,
    /// Print a schema for `csvpp convert --schema`, and no Rust
    #[arg(long)]
    schema: bool,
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
        let format = self.source.format(self.file.as_deref(), &self.reader)?;
        self.leaves.refuse_respelling(format)?;
        let spelling = self.leaves.spelling()?;
        let mut input = Input::open(self.file.as_deref())?;
        let output = Output::create(None, &input)?;
        input.show_progress();
        let gathers: fn(&Field) -> bool = match (self.keep_dots, self.schema) {
            (true, _) => |_| false,
            (_, true) => |_| true,
            _ => |record| !rust::may_go_by_position(record),
        };
        let source = self.source.source(input, format, &self.reader, gathers)?;

        let scope =
            Scope { spelling: Some(&spelling), skips_bad_records: false, most_records: u64::MAX };
        let Survey { mut record, mut notes, .. } =
            stream::survey(&source, scope)?.ok_or_else(Failure::no_header)?;
        source.input.progress().finish_and_clear();
        if self.leaves.text {
            record.forget_types();
        } else {
            let inference = if self.leaves.is_typed() || format.is_workbook() {
                Inference::Typed
            } else {
                Inference::Plain
            };
            notes.extend(leaves::settle(&mut record, inference));
        }
        let text = if self.schema { schema::text(&record) } else { rust::source(&record) };
        output.fill(|out| Ok(out.write_all(text.as_bytes())?))?;
        notes.iter().for_each(|note| failure::note(note));
        Ok(())
    }
}

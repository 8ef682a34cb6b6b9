//! `csvpp view`.

use std::path::PathBuf;

use super::settings::ReaderFlags;
use crate::failure::{Failure, Result, Status};
use crate::io::{self, Input};
use crate::read::Records;
use crate::view::Pages;

const NARROWEST: u16 = 10;
const WIDTH_WITHOUT_TERMINAL: u16 = 120;

#[derive(clap::Args)]
pub struct View {
    /// The file; standard input if absent or `-`
    file: Option<PathBuf>,
    /// Stop after this many records
    #[arg(short = 'n', long, value_name = "N")]
    limit: Option<u64>,
    /// The width in columns [default: $COLUMNS, the terminal's, or 120]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(i64::from(NARROWEST)..))]
    width: Option<u16>,
    #[command(flatten)]
    reader: ReaderFlags,
}

impl View {
    pub fn run(self) -> Result<Status> {
        let input = Input::open(self.file.as_deref())?;
        io::refuse_to_print_into(&input)?;
        let Some(mut records) = Records::open(input.read("")?, &self.reader.dialect(false))? else {
            return Ok(Status::Success);
        };
        let mut pages = Pages::new(anstream::stdout(), records.record().clone(), self.width());
        let mut status = Status::Success;
        for number in 1..=self.limit.unwrap_or(u64::MAX) {
            match records.next() {
                Ok(Some(datum)) => pages.add(number, &datum)?,
                Ok(None) => break,
                Err(error) => {
                    // The error stands where its record would.
                    pages.flush()?;
                    status = Failure::reading(error).report();
                }
            }
        }
        pages.finish()?;
        Ok(status)
    }

    fn width(&self) -> usize {
        let width = (self.width)
            .or_else(|| std::env::var("COLUMNS").ok()?.parse().ok().filter(|&width| width > 0))
            .or_else(|| terminal_size::terminal_size().map(|(width, _)| width.0));
        width.unwrap_or(WIDTH_WITHOUT_TERMINAL).max(NARROWEST).into()
    }
}

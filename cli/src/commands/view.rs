//! `csvpp view`.

use std::path::PathBuf;

use super::input::InputFlags;
use super::settings::ReaderFlags;
use crate::failure::{Result, Status};
use crate::io::{self, Input};
use crate::stream::{self, Scope, Stream};
use crate::view::{self, Pages};

const NARROWEST: u16 = 10;
const WIDTH_WITHOUT_TERMINAL: u16 = 120;

#[derive(clap::Args)]
pub struct View {
    /// The file; standard input if absent or `-`
    file: Option<PathBuf>,
    #[command(flatten)]
    source: InputFlags,
    /// Show only these columns, in this order, as in id,items.sku; may be repeated
    #[arg(long, value_name = "NAMES")]
    columns: Vec<String>,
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
        let format = self.source.format(self.file.as_deref(), &self.reader)?;
        let input = Input::open(self.file.as_deref())?;
        io::refuse_to_print_into(&input)?;
        let mut source = self.source.source(input, format, &self.reader, |_| false)?;
        let most_records = self.limit.unwrap_or(u64::MAX);

        let mut shape = None;
        if source.is_json() {
            source.keep()?;
            let scope = Scope { spelling: None, skips_bad_records: true, most_records };
            shape = stream::survey(&source, scope)?.map(|survey| survey.record);
        }
        let Some(mut stream) = Stream::open(&source, "")? else { return Ok(Status::Success) };
        let Some(mut shape) = shape.or_else(|| Some(stream.head.as_ref()?.record.clone())) else {
            // JSON with no good record has no names to show, but it may have an error.
            return if most_records == 0 {
                Ok(Status::Success)
            } else {
                stream.next().map(|_| Status::Success)
            };
        };
        stream.conform(&shape)?;
        if !self.columns.is_empty() {
            let whole = shape.with_json_names();
            shape = view::select(&whole, &self.columns)?;
            stream.project(&whole, &shape, true)?;
        }

        let mut pages = Pages::new(anstream::stdout(), shape, self.width());
        let mut status = Status::Success;
        for number in 1..=most_records {
            match stream.next() {
                Ok(Some(datum)) => pages.add(number, datum)?,
                Ok(None) => break,
                Err(failure) => {
                    // The error stands where its record would.
                    pages.flush()?;
                    status = failure.report();
                    if failure.record().is_none() {
                        break;
                    }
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

//! `csvpp check`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::format::Format;
use super::settings::ReaderFlags;
use crate::failure::{Failure, Result, Status};
use crate::io::{Input, refuse_to_print_into};
use crate::printable::printable;
use crate::read::CsvppReader;

#[derive(clap::Args)]
pub struct Check {
    /// The file; standard input if absent or `-`
    file: Option<PathBuf>,
    #[command(flatten)]
    reader: ReaderFlags,
}

#[derive(Default)]
struct Tally {
    good: u64,
    bad: u64,
    is_cut_short: bool,
}

impl Check {
    pub fn run(self) -> Result<Status> {
        let mut input = Input::open(self.file.as_deref())?;
        refuse_to_print_into(&input)?;
        input.show_progress();
        let mut tally = Tally::default();
        let outcome = self.report(&input, &mut tally);
        match outcome {
            // A closed pipe ends the report, and does not change the verdict.
            Err(failure) if failure.status() != Status::Success => Err(failure),
            _ if tally.bad > 0 || tally.is_cut_short => Ok(Status::BadData),
            _ => Ok(Status::Success),
        }
    }

    /// The report is what the command is for, so it goes to standard output.
    fn report(&self, input: &Input, tally: &mut Tally) -> Result {
        let show = |failure: Failure| -> Result {
            if !failure.is_of_data() {
                return Err(failure);
            }
            let mut text = Vec::new();
            failure.write_to(&mut text)?;
            text.push(b'\n');
            Ok(input.progress().suspend(|| anstream::stdout().write_all(&text))?)
        };
        let format = self.file.as_deref().and_then(Format::of).unwrap_or(Format::Csvpp);
        match CsvppReader::open(input, &self.reader.dialect(format, |_| false), "Checking") {
            Ok(None) => {}
            Ok(Some((mut records, _))) => {
                while !tally.is_cut_short {
                    match records.check_next() {
                        Ok(true) => tally.good += 1,
                        Ok(false) => break,
                        Err(failure) => {
                            tally.is_cut_short = failure.record().is_none();
                            tally.bad += u64::from(!tally.is_cut_short);
                            show(failure)?;
                        }
                    }
                }
            }
            Err(failure) => {
                tally.is_cut_short = true;
                show(failure)?;
            }
        }
        input.progress().finish_and_clear();
        Ok(writeln!(io::stdout(), "{}: {}", printable(input.name()), tally.summary())?)
    }
}

impl Tally {
    fn summary(&self) -> String {
        let count = self.good + self.bad;
        let records = format!("{count} record{}", if count == 1 { "" } else { "s" });
        match (self.is_cut_short, self.bad) {
            (false, 0) => format!("valid, {records}"),
            (false, bad) => format!("not valid, {bad} bad of {records}"),
            (true, _) if count == 0 => "not valid, stopped before the first record".to_owned(),
            (true, bad) => format!("not valid, stopped after {records}, of which {bad} bad"),
        }
    }
}

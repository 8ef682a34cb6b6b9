use std::collections::VecDeque;
use std::sync::mpsc;
use std::{fmt, io};

use rust_xlsxwriter::{Workbook, Worksheet};
use serde::{Deserialize, Serialize};
use serde_csvpp::{ErrorKind, Header, Quoting, WriterBuilder};

use super::hints::Hints;
use super::sheet::{Sheet, failure, with_temporary_files};
use crate::error::{Error, Result};

pub(crate) const FIRST_SHEET: &str = "Sheet1";

/// Writes records to the sheets of an .xlsx workbook, one at a time and in constant memory.
///
/// The rows wait in temporary files. Nothing reaches the destination before
/// [`finish`](Self::finish), so a writer that is dropped has written nothing.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Order { id: u32, tags: Vec<String> }
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Refund { order: u32, amount: f64 }
///
/// let mut writer = serde_csvpp_xlsx::Writer::new(Vec::new());
/// writer.sheet_for_type::<Order>("Orders")?;
/// writer.serialize(&Order { id: 1, tags: vec!["gift".into()] })?;
/// writer.sheet_for_type::<Refund>("Refunds")?;
/// writer.serialize(&Refund { order: 1, amount: 9.5 })?;
/// let bytes = writer.finish()?;
///
/// assert_eq!(serde_csvpp_xlsx::Workbook::new(&bytes)?.sheet_names(), ["Orders", "Refunds"]);
/// # Ok::<(), serde_csvpp_xlsx::Error>(())
/// ```
pub struct Writer<W> {
    destination: W,
    workbook: Workbook,
    /// The last sheet of the workbook, while it takes records.
    open: Option<OpenSheet>,
    /// After a fatal error every call gives it again, so that no later success hides it.
    failure: Option<Error>,
}

impl<W: io::Write + Send> Writer<W> {
    /// A writer to `destination`. If no sheet is started, the records go to one called `Sheet1`.
    pub fn new(destination: W) -> Self {
        Self { destination, workbook: Workbook::new(), open: None, failure: None }
    }

    /// Ends the previous sheet and starts a new one. It learns its header from its first records,
    /// as [`serde_csvpp::Writer::new`] does.
    ///
    /// # Errors
    ///
    /// If the name is taken, is empty, has more than 31 characters or holds one of `[]:*?/\`. Also
    /// if the last sheet cannot be ended, or no temporary file can be made.
    pub fn sheet(&mut self, name: &str) -> Result<()> {
        self.start(name, csv_settings(), false)
    }

    /// Like [`sheet`](Self::sheet), but takes the header from a type, as
    /// [`serde_csvpp::Writer::for_type`] does. The header is written even if there are no records.
    /// See the [example above](Self).
    ///
    /// # Errors
    ///
    /// As for [`sheet`](Self::sheet).
    pub fn sheet_for_type<'de, T: Deserialize<'de>>(&mut self, name: &str) -> Result<()> {
        self.start(name, csv_settings().for_type::<T>(), Header::of::<T>().is_ok())
    }

    /// Like [`sheet`](Self::sheet), under this header, whose structures are spread over columns.
    ///
    /// # Errors
    ///
    /// As for [`sheet`](Self::sheet).
    pub fn sheet_with_header(&mut self, name: &str, header: Header) -> Result<()> {
        self.start(name, csv_settings().header(header), true)
    }

    /// Ends the last sheet and writes a whole one from a sequence of records, under a header that
    /// takes all of them. Their text is held in memory meanwhile, and their `Serialize` runs twice.
    ///
    /// ```
    /// let mut writer = serde_csvpp_xlsx::Writer::new(Vec::new());
    /// writer.sheet_of("People", &[("Ada", 36), ("Bo", 7)])?;
    /// writer.sheet_of("Readings", &[20.5, 21.0])?;
    /// let bytes = writer.finish()?;
    /// # Ok::<(), serde_csvpp_xlsx::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`sheet`](Self::sheet) and [`to_vec`](crate::to_vec). Any error is
    /// [fatal](Error::is_fatal).
    pub fn sheet_of<T: Serialize + ?Sized>(&mut self, name: &str, records: &T) -> Result<()> {
        self.add_worksheet(name)?;
        let outcome = write_all(last_worksheet(&mut self.workbook), records);
        self.note(outcome.map_err(|error| error.in_sheet(name).with_fatal(true)))
    }

    /// Writes one record to the current sheet. Its `Serialize` runs twice. See the [example
    /// above](Self).
    ///
    /// # Errors
    ///
    /// If the record does not fit the header, a cell is too long, or the sheet is full. No row is
    /// written then, and the writer stays usable.
    ///
    /// While the writer is still learning the header from the records, it holds them back. If one
    /// of those has too long a cell, a later call returns a [fatal](Error::is_fatal) error that
    /// names the record.
    pub fn serialize<T: Serialize + ?Sized>(&mut self, record: &T) -> Result<()> {
        self.check()?;
        if self.workbook.worksheets().is_empty() {
            self.sheet(FIRST_SHEET)?;
        }
        let outcome = match &mut self.open {
            Some(open) => open.add(&mut self.workbook, record),
            None => Err(Error::new(
                ErrorKind::Settings,
                "the last sheet was written whole, and takes no more records",
                "start another with `Writer::sheet`",
            )),
        };
        self.note(outcome)
    }

    /// Writes the workbook, flushes the destination and hands it back.
    ///
    /// # Errors
    ///
    /// If the last sheet cannot be ended, the destination fails, or an earlier error was fatal.
    pub fn finish(mut self) -> Result<W> {
        self.check()?;
        self.end_sheet()?;
        with_temporary_files(|| self.workbook.save_to_writer(&mut self.destination))?;
        self.destination.flush().map_err(Error::of_io)?;
        Ok(self.destination)
    }

    fn start(&mut self, name: &str, settings: WriterBuilder, is_header_known: bool) -> Result<()> {
        self.add_worksheet(name)?;
        self.open = Some(OpenSheet::new(name, settings, is_header_known));
        Ok(())
    }

    fn add_worksheet(&mut self, name: &str) -> Result<()> {
        self.check()?;
        self.check_name(name)?;
        let outcome = self.end_sheet().and_then(|()| {
            let worksheet = self.workbook.add_worksheet_with_constant_memory().map_err(failure)?;
            worksheet.set_name(name).map(drop).map_err(failure)
        });
        self.note(outcome)
    }

    fn end_sheet(&mut self) -> Result<()> {
        self.open.take().map_or(Ok(()), |open| open.end(&mut self.workbook))
    }

    fn check_name(&mut self, name: &str) -> Result<()> {
        let mut taken = self.workbook.worksheets().iter().map(|sheet| sheet.name().to_lowercase());
        let cause = if taken.any(|taken| taken == name.to_lowercase()) {
            "the workbook has a sheet of this name already"
        } else if rust_xlsxwriter::utility::check_sheet_name(name).is_err() {
            "a sheet's name has 1 to 31 characters, none of []:*?/\\ and no apostrophe at an end"
        } else {
            return Ok(());
        };
        let error = Error::new(ErrorKind::Settings, cause, "choose another name").in_sheet(name);
        self.note(Err(error))
    }

    fn check(&self) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn note(&mut self, outcome: Result<()>) -> Result<()> {
        self.failure = outcome.as_ref().err().filter(|error| error.is_fatal()).cloned();
        outcome
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sheet = self.open.as_ref().map(|open| &open.name);
        f.debug_struct("Writer").field("sheet", &sheet).finish_non_exhaustive()
    }
}

fn csv_settings() -> WriterBuilder {
    WriterBuilder::new().separator(b',').quoting(Quoting::Cell).spread(true)
}

fn last_worksheet(workbook: &mut Workbook) -> &mut Worksheet {
    workbook.worksheets_mut().last_mut().expect("a sheet is added before it is written to")
}

/// The library's writer owns its destination, so its lines come back through a channel.
struct Pipe(mpsc::Sender<Vec<u8>>);

impl io::Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(bytes.to_vec()).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct OpenSheet {
    name: String,
    sheet: Sheet,
    csv: serde_csvpp::Writer<Pipe>,
    lines: mpsc::Receiver<Vec<u8>>,
    /// Whether flushing the library's writer can no longer cut its search for the header short.
    is_header_known: bool,
    records: u64,
    /// The number and hints of each record whose line the library still holds.
    waiting: VecDeque<(u64, Hints)>,
}

impl OpenSheet {
    fn new(name: &str, settings: WriterBuilder, is_header_known: bool) -> Self {
        let (sender, lines) = mpsc::channel();
        let (name, csv) = (name.to_owned(), settings.from_writer(Pipe(sender)));
        let waiting = VecDeque::new();
        Self { name, sheet: Sheet::new(), csv, lines, is_header_known, records: 0, waiting }
    }

    fn add<T: Serialize + ?Sized>(&mut self, workbook: &mut Workbook, record: &T) -> Result<()> {
        self.records += 1;
        let outcome = self.csv.serialize(record).map_err(refused).and_then(|()| {
            let hints = Hints::of(record).map_err(|_| changed_value().in_record(self.records))?;
            self.waiting.push_back((self.records, hints));
            let mut csv: Vec<u8> = self.lines.try_iter().collect::<Vec<_>>().concat();
            self.is_header_known |= !csv.is_empty();
            if self.is_header_known {
                self.csv.flush().map_err(Error::of_library)?;
                self.lines.try_iter().for_each(|piece| csv.extend(piece));
            }
            write_rows(&mut self.sheet, workbook, &csv, &mut self.waiting, Some(self.records))
        });
        outcome.map_err(|error| error.in_sheet(&self.name))
    }

    fn end(mut self, workbook: &mut Workbook) -> Result<()> {
        let outcome = self.csv.finish().map_err(Error::of_library).and_then(|_| {
            let csv = self.lines.try_iter().collect::<Vec<_>>().concat();
            write_rows(&mut self.sheet, workbook, &csv, &mut self.waiting, None)?;
            self.sheet.finish(last_worksheet(workbook))
        });
        outcome.map_err(|error| error.in_sheet(&self.name))
    }
}

/// Writes the header and records that `csv` holds. Only the record `in_hand` can be refused alone,
/// since the caller takes the earlier ones for written.
fn write_rows(
    sheet: &mut Sheet,
    workbook: &mut Workbook,
    csv: &[u8],
    waiting: &mut VecDeque<(u64, Hints)>,
    in_hand: Option<u64>,
) -> Result<()> {
    let (out, csv) = (last_worksheet(workbook), String::from_utf8_lossy(csv));
    let mut csv = &*csv;
    sheet
        .take_header(out, &mut csv, |index| waiting.get(index).map_or(1, |(number, _)| *number))?;
    while !csv.is_empty() {
        let (number, hints) = waiting.pop_front().ok_or_else(changed_value)?;
        sheet.take_record(out, &mut csv, &hints).map_err(|error| {
            let is_fatal = error.is_fatal() || Some(number) != in_hand;
            error.in_record(number).with_fatal(is_fatal)
        })?;
    }
    Ok(())
}

/// For a record that outgrows the header, the library would name settings that this writer lacks.
fn refused(error: serde_csvpp::Error) -> Error {
    match error.kind() {
        ErrorKind::Mismatch => Error::of_library(error).with_remedy(
            "use `Writer::sheet_of`, whose header takes all records, or give a header that takes \
             this one to `Writer::sheet_with_header`",
        ),
        _ => Error::of_library(error),
    }
}

fn changed_value() -> Error {
    let cause = "the value gave something else when it was serialized a second time";
    Error::new(ErrorKind::Value, cause, "collect an iterator before you write it")
}

fn write_all<T: Serialize + ?Sized>(out: &mut Worksheet, records: &T) -> Result<()> {
    let csv = csv_settings().to_vec(records).map_err(Error::of_library)?;
    let csv = String::from_utf8_lossy(&csv);
    let (mut csv, mut sheet) = (&*csv, Sheet::new());
    sheet.take_header(out, &mut csv, |index| index as u64 + 1)?;

    let (mut outcome, mut number) = (Ok(()), 0);
    let walked = Hints::of_each(records, &mut |hints| {
        if outcome.is_ok() {
            number += 1;
            outcome = match csv {
                "" => Err(changed_value()),
                _ => sheet.take_record(out, &mut csv, &hints),
            };
        }
    });
    outcome.map_err(|error| error.in_record(number))?;
    if walked.is_err() || !csv.is_empty() {
        return Err(changed_value());
    }
    sheet.finish(out)
}

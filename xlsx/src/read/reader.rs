use std::collections::BTreeMap;
use std::fmt;
use std::io::Cursor;
use std::sync::Arc;

use serde::de::{DeserializeOwned, DeserializeSeed};
use serde_csvpp::{ErrorKind, Header, OwnedRecord, Quoting, ReaderBuilder};

use super::cells::{CellKind, UNCALCULATED, UNKNOWN_DATE};
use super::table::{BOM, RowView, Table, fields};
use crate::error::{Error, Result};

/// How often a row is read again with its dates as midnights.
const MOST_READINGS: usize = 32;

/// Reads the rows of one sheet as records. A [`Workbook`](crate::Workbook) makes one.
///
/// A bad row is one error, and reading goes on with the next. A [fatal](Error::is_fatal) error
/// comes once and ends the reading.
///
/// ```
/// # let upload = serde_csvpp_xlsx::to_vec(&[("Ada", "36"), ("Bo", "old"), ("Cy", "7")])?;
/// let settings = serde_csvpp::ReaderBuilder::new();
/// let mut reader = serde_csvpp_xlsx::Workbook::new(&upload)?.first_sheet(settings)?;
/// let (mut people, mut mistakes) = (Vec::new(), Vec::new());
/// for person in reader.deserialize::<(String, u8)>() {
///     match person {
///         Ok(person) => people.push(person),
///         Err(error) if error.is_fatal() => return Err(error),
///         Err(error) => mistakes.push(error),
///     }
/// }
/// assert_eq!((people.len(), mistakes[0].cell()), (2, Some("B3")));
/// # Ok::<(), serde_csvpp_xlsx::Error>(())
/// ```
pub struct Reader {
    sheet: String,
    table: Arc<Table>,
    settings: ReaderBuilder,
    csv: CsvReader,
}

type CsvReader = serde_csvpp::Reader<Cursor<SharedText>>;

/// Lets the library's reader and this one hold the same table.
struct SharedText(Arc<Table>);

impl AsRef<[u8]> for SharedText {
    fn as_ref(&self) -> &[u8] {
        self.0.csv().as_bytes()
    }
}

fn csv_reader(table: &Arc<Table>, settings: &ReaderBuilder) -> CsvReader {
    settings.clone().from_reader(Cursor::new(SharedText(Arc::clone(table))))
}

/// An error of the library about a row, and the row's text as the library saw it.
struct Refusal {
    error: serde_csvpp::Error,
    row_text: String,
    /// The offset that the library counts for the start of `row_text`.
    row_start: usize,
}

impl Refusal {
    /// The error and its others, each after the index of its field.
    fn by_field(&self) -> Vec<(usize, &serde_csvpp::Error)> {
        let mut end = self.row_start;
        let ends: Vec<usize> = fields(&self.row_text)
            .map(|field| {
                end += field.len() + 1;
                end
            })
            .collect();
        let field_of = |error: &serde_csvpp::Error| {
            let offset = error.byte_offset().unwrap_or(0) as usize;
            ends.partition_point(|&end| end <= offset).min(ends.len() - 1)
        };
        let errors = std::iter::once(&self.error).chain(self.error.others());
        errors.map(|error| (field_of(error), error)).collect()
    }
}

impl Reader {
    pub(super) fn new(sheet: &str, table: Table, settings: ReaderBuilder) -> Self {
        // The punctuation is that of `Table`. The quote as its own escape unsets any other.
        let settings = settings.separator(b',').quote(b'"').escape(b'"').quoting(Quoting::Cell);
        let table = Arc::new(table);
        let csv = csv_reader(&table, &settings);
        Self { sheet: sheet.to_owned(), table, settings, csv }
    }

    /// The remaining rows as values of type `T`.
    pub fn deserialize<T: DeserializeOwned>(&mut self) -> impl Iterator<Item = Result<T>> {
        std::iter::from_fn(|| self.read().transpose())
    }

    /// The next row, or `None` at the end.
    ///
    /// A type that refuses the date cell `2024-03-05` is offered `2024-03-05T00:00:00`, so its
    /// `Deserialize` may run more than once for a row.
    ///
    /// # Errors
    ///
    /// If the row is bad, the header does not fit `T` or a limit is passed.
    pub fn read<T: DeserializeOwned>(&mut self) -> Result<Option<T>> {
        let outcome = self.csv.read().map_err(|error| self.refusal(error));
        let outcome = outcome.or_else(|refusal| self.read_with_midnights(refusal));
        self.judge(outcome)
    }

    /// Like [`read`](Self::read), for a value whose type is known only at run time. See
    /// [`serde_csvpp::Reader::read_seed`].
    ///
    /// # Errors
    ///
    /// If the row is bad or a limit is passed.
    pub fn read_seed<V>(
        &mut self,
        seed: impl for<'de> DeserializeSeed<'de, Value = V>,
    ) -> Result<Option<V>> {
        let outcome = self.csv.read_seed(seed).map_err(|error| self.refusal(error));
        self.judge(outcome)
    }

    /// Like [`read_seed`](Self::read_seed), for a seed that reads what a `T` does. See
    /// [`serde_csvpp::Reader::read_seed_as`].
    ///
    /// # Errors
    ///
    /// As for [`read`](Self::read).
    pub fn read_seed_as<T: DeserializeOwned, V>(
        &mut self,
        seed: impl for<'de> DeserializeSeed<'de, Value = V>,
    ) -> Result<Option<V>> {
        let outcome = self.csv.read_seed_as::<T, _>(seed).map_err(|error| self.refusal(error));
        self.judge(outcome)
    }

    /// The next row's cells as text, or `None` at the end.
    ///
    /// # Errors
    ///
    /// If the row is bad or a limit is passed.
    pub fn read_record(&mut self) -> Result<Option<OwnedRecord>> {
        let outcome = self.csv.records().next().transpose();
        self.judge(outcome.map_err(|error| self.refusal(error)))
    }

    /// The header, which is read now if it has not been. `None` if the sheet is empty.
    ///
    /// # Errors
    ///
    /// If the header breaks the grammar or a limit, or a setting is bad.
    pub fn header(&mut self) -> Result<Option<&Header>> {
        self.csv.header().map_err(|error| locate(&self.sheet, &self.table, error))
    }

    /// The header's names as the sheet spells them.
    ///
    /// # Errors
    ///
    /// If the header passes a limit, or a setting is bad.
    pub fn headers(&mut self) -> Result<&OwnedRecord> {
        self.csv.headers().map_err(|error| locate(&self.sheet, &self.table, error))
    }

    /// The number of the row that was read last, as a spreadsheet shows it.
    pub fn row(&self) -> Option<u32> {
        self.last_row().map(|row| row.number + 1)
    }

    /// The row that was read last as a line of CSV, for a file of rejects.
    pub fn raw_row(&self) -> Option<&str> {
        self.last_row().map(|row| row.text)
    }

    /// What the cells of the row that was read last hold, in the order of the header's columns. This
    /// tells the text `12` from the number, for a program that has no type to read into.
    pub fn cell_kinds(&self) -> &[CellKind] {
        self.last_row().map_or(&[], |row| row.kinds)
    }

    /// Goes back to the top of the sheet, which is faster than asking the workbook for it again.
    pub fn rewind(&mut self) {
        self.csv = csv_reader(&self.table, &self.settings);
    }

    fn last_row(&self) -> Option<RowView<'_>> {
        self.table.row_before(self.csv.position())
    }

    fn refusal(&self, error: serde_csvpp::Error) -> Refusal {
        let (text, row_start) = self.last_row().map_or(("", 0), |row| (row.text, row.start));
        Refusal { error, row_text: text.to_owned(), row_start }
    }

    /// A spreadsheet stores a day and its midnight alike, and only the type can tell which it wants.
    /// So where it refuses the date cell `2024-03-05`, the row is read again with
    /// `2024-03-05T00:00:00`. If it refuses that too, the first error stands.
    fn read_with_midnights<T: DeserializeOwned>(
        &self,
        first: Refusal,
    ) -> Result<Option<T>, Refusal> {
        let Some(row) = self.last_row().filter(|_| !first.error.is_fatal()) else {
            return Err(first);
        };
        let (mut is_midnight, mut latest) = (vec![false; row.kinds.len()], None::<Refusal>);
        // One reading may not reveal every bad cell, as an enum can hide those behind the first.
        for _ in 0..MOST_READINGS {
            let mut has_new_dates = false;
            for (field, _) in latest.as_ref().unwrap_or(&first).by_field() {
                if row.kinds[field] == CellKind::Date && !is_midnight[field] {
                    (is_midnight[field], has_new_dates) = (true, true);
                }
            }
            if !has_new_dates {
                break;
            }
            let cells = fields(row.text).zip(&is_midnight);
            let cells = cells.map(|(text, &is)| [text, if is { "T00:00:00" } else { "" }].concat());
            match self.read_alone(cells.collect::<Vec<_>>().join(",")) {
                Ok(Some(record)) => return Ok(Some(record)),
                Err(refusal) if !refusal.error.is_fatal() => latest = Some(refusal),
                _ => break,
            }
        }
        Err(latest.filter(|it| it.by_field()[0].0 != first.by_field()[0].0).unwrap_or(first))
    }

    /// Reads one row under the sheet's header, and finds all of its bad cells.
    fn read_alone<T: DeserializeOwned>(&self, row_text: String) -> Result<Option<T>, Refusal> {
        let header = self.csv.raw_header().filter(|header| !header.is_empty());
        let head = header.map_or(BOM.to_owned(), |header| format!("{BOM}{header}\n"));
        let settings = self.settings.clone().skip_lines(0).skip_records(0).skip_footer(0);
        let csv = format!("{head}{row_text}\n");
        let outcome = settings.all_errors(true).from_reader(csv.as_bytes()).read();
        outcome.map_err(|error| Refusal { error, row_text, row_start: head.len() })
    }

    /// Adds the row's error cells to the library's verdict, and gives each error its cell.
    fn judge<T>(&mut self, outcome: Result<Option<T>, Refusal>) -> Result<Option<T>> {
        let (table, position) = (Arc::clone(&self.table), self.csv.position());
        let (record, refusal, row) = match (outcome, table.row_before(position)) {
            (Ok(Some(record)), Some(row)) if row.kinds.contains(&CellKind::Error) => {
                (Some(record), None, row)
            }
            (Ok(record), _) => return Ok(record),
            (Err(refusal), Some(row)) if !refusal.error.is_fatal() => (None, Some(refusal), row),
            (Err(refusal), _) => return Err(locate(&self.sheet, &table, refusal.error)),
        };

        let mut errors: BTreeMap<usize, Vec<Error>> = BTreeMap::new();
        for (field, error) in refusal.iter().flat_map(Refusal::by_field) {
            errors.entry(field).or_default().push(Error::of_library(error.clone()));
        }
        let names = self.csv.headers().ok();
        for (field, text) in fields(row.text).enumerate() {
            if row.kinds[field] == CellKind::Error {
                let name = names.and_then(|names| names.get(field));
                errors.insert(field, vec![error_cell(text.trim_matches('"')).with_path(name)]);
            }
        }
        let mut errors = errors.into_iter().flat_map(|(field, errors)| {
            let (sheet, column) = (&self.sheet, row.first_column + field as u16);
            errors.into_iter().map(move |error| {
                error.in_sheet(sheet).in_cell(row.number, column).in_record(position.record_count())
            })
        });
        errors.next().map_or(Ok(record), |first| Err(first.with_others(errors.collect())))
    }
}

/// Gives the library's error the cell that its offset lies in.
fn locate(sheet: &str, table: &Table, error: serde_csvpp::Error) -> Error {
    let located = Error::of_library(error.clone()).in_sheet(sheet);
    match error.byte_offset().and_then(|offset| table.row_at(offset as usize)) {
        Some(row) => {
            let refusal = Refusal { error, row_text: row.text.to_owned(), row_start: row.start };
            located.in_cell(row.number, row.first_column + refusal.by_field()[0].0 as u16)
        }
        None => located,
    }
}

fn error_cell(text: &str) -> Error {
    let (cause, remedy) = match text {
        UNCALCULATED => (
            "the cell's formula has no stored value".to_owned(),
            "open the workbook in a spreadsheet and save it",
        ),
        UNKNOWN_DATE => (
            "the cell's date is before March 1900 or after 9999, where spreadsheets disagree"
                .into(),
            "type it as text, such as `1900-01-01`",
        ),
        _ => (
            format!("the cell holds the error `{text}`"),
            "mend the cell, or read it as text with `Workbook::error_cells_as_text`",
        ),
    };
    Error::new(ErrorKind::Value, cause, remedy).with_fatal(false)
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Reader");
        fields.field("sheet", &self.sheet).field("row", &self.row()).finish_non_exhaustive()
    }
}

use std::borrow::Cow;
use std::fmt;
use std::io::Cursor;

use calamine::{
    CellErrorType, Data, DataRef, Ods, Reader as _, SheetType, SheetVisible, Sheets, Xls, XlsError,
    XlsOptions, Xlsx,
};
use serde_csvpp::{ErrorKind, ReaderBuilder};

use super::cells::{Cells, UNCALCULATED};
use super::quirks;
use super::reader::Reader;
use super::size::{self, Archive, Budget, CELL_SIZE};
use super::table::Table;
use crate::error::{Error, Result};
use crate::notation::Notation;

/// Workbooks seldom unpack to more than 50 times their size, and deflate can reach 1,000 times.
const USUAL_EXPANSION: u64 = 200;
const LEAST_LIMIT: u64 = 32 << 20;

type Source<'b> = Cursor<Cow<'b, [u8]>>;

/// An .xlsx, .xls or .ods file, which gives a [`Reader`] for any of its sheets.
///
/// ```
/// use serde_csvpp::ReaderBuilder;
/// use serde_csvpp_xlsx::Workbook;
///
/// #[derive(serde::Deserialize)]
/// struct Payment { amount: f64 }
///
/// # let mut writer = serde_csvpp_xlsx::Writer::new(Vec::new());
/// # writer.sheet_with_header("Mai", "Betrag".parse()?)?;
/// # writer.serialize(&(12.5,))?;
/// # let upload = writer.finish()?;
/// let settings = ReaderBuilder::new().rename("Betrag", "amount");
/// let mut reader = Workbook::new(&upload)?.sheet("Mai", settings)?;
/// let payments: Vec<Payment> = reader.deserialize().collect::<Result<_, _>>()?;
/// assert_eq!(payments[0].amount, 12.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Workbook<'b> {
    sheets: Sheets<Source<'b>>,
    budget: Budget,
    are_errors_text: bool,
}

impl<'b> Workbook<'b> {
    /// Opens a workbook, whose format is told from its content. It may unpack to 200 times its size,
    /// or to 32 MiB if that is more.
    ///
    /// # Errors
    ///
    /// If the file is no workbook, is damaged, has a password or passes the limit.
    pub fn new(bytes: &'b [u8]) -> Result<Self> {
        Self::with_size_limit(bytes, (bytes.len() as u64 * USUAL_EXPANSION).max(LEAST_LIMIT))
    }

    /// Like [`new`](Self::new), with another limit in bytes.
    ///
    /// The limit applies to the unpacked file, and separately to its cells, counting the empty ones
    /// between them. Reading may take a few times as much memory.
    ///
    /// ```
    /// # let upload = serde_csvpp_xlsx::to_vec(&[("Ada", 36)])?;
    /// assert!(serde_csvpp_xlsx::Workbook::with_size_limit(&upload, 100).is_err());
    /// # Ok::<(), serde_csvpp_xlsx::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn with_size_limit(bytes: &'b [u8], limit: u64) -> Result<Self> {
        let (source, budget) = (Cursor::new(Cow::Borrowed(bytes)), Budget::new(limit));
        let sheets = if bytes.starts_with(b"PK") {
            let mut archive = Archive::new(Cursor::new(bytes)).map_err(Error::damaged)?;
            size::check_archive(&mut archive, budget)?;
            match archive.index_for_name("mimetype") {
                Some(_) => Sheets::Ods(Ods::new(source).map_err(Error::damaged)?),
                None => {
                    let mended = quirks::keep_spaces(&mut archive).map_err(Error::damaged)?;
                    let source = mended.map_or(source, |bytes| Cursor::new(bytes.into()));
                    Sheets::Xlsx(Xlsx::new(source).map_err(Error::damaged)?)
                }
            }
        } else if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
            size::check_xls(bytes, budget)?;
            let mut options = XlsOptions::default();
            options.max_cells = (limit / CELL_SIZE).try_into().unwrap_or(usize::MAX);
            Sheets::Xls(Xls::new_with_options(source, options).map_err(|error| match error {
                XlsError::CellLimitExceeded { .. } => budget.exceeded(),
                other => Error::damaged(other),
            })?)
        } else {
            let cause = "the file is not an .xlsx, .xls or .ods workbook";
            return Err(Error::new(ErrorKind::Encoding, cause, "read CSV with `serde_csvpp`"));
        };
        Ok(Self { sheets, budget, are_errors_text: false })
    }

    /// Reads a cell such as `#N/A` as that text. By default, such a cell is an error for its row,
    /// even in a column that your type does not use.
    ///
    /// As text, it is ignored in an unused column, fills a `String`, and is `None` if it is one of
    /// the [`null_markers`](ReaderBuilder::null_markers). A formula with no stored value then reads
    /// as `#UNCALCULATED`, and a date that cannot be known as `#DATE`.
    ///
    /// ```
    /// # let upload = serde_csvpp_xlsx::to_vec(&[("Ada", "#N/A")])?;
    /// let settings = serde_csvpp::ReaderBuilder::new().null_markers(["#N/A"]);
    /// let mut workbook = serde_csvpp_xlsx::Workbook::new(&upload)?.error_cells_as_text(true);
    /// let row = workbook.first_sheet(settings)?.read::<(String, Option<u8>)>()?;
    /// assert_eq!(row, Some(("Ada".into(), None)));
    /// # Ok::<(), serde_csvpp_xlsx::Error>(())
    /// ```
    #[must_use]
    pub fn error_cells_as_text(mut self, yes: bool) -> Self {
        self.are_errors_text = yes;
        self
    }

    /// The names of the sheets in order, with hidden ones but without those that are only a chart.
    pub fn sheet_names(&self) -> Vec<String> {
        self.worksheets().map(|sheet| sheet.name.clone()).collect()
    }

    /// Like [`sheet`](Self::sheet), for the first sheet that is not hidden.
    ///
    /// # Errors
    ///
    /// As for [`sheet`](Self::sheet).
    pub fn first_sheet(&mut self, settings: ReaderBuilder) -> Result<Reader> {
        let first = self.worksheets().find(|sheet| sheet.visible == SheetVisible::Visible);
        let name = first.ok_or_else(|| Error::damaged("it shows no sheet of cells"))?.name.clone();
        self.sheet(&name, settings)
    }

    /// Makes a reader for the sheet of this name, in upper or lower case. The sheet's text is held
    /// in memory. See the [example above](Self).
    ///
    /// The settings work as they do for CSV, except that those for punctuation and encoding have no
    /// effect. A number or date cell keeps its value under any `decimal_comma` or `date_order`.
    ///
    /// # Errors
    ///
    /// If there is no such sheet, or it is damaged or passes the limit.
    pub fn sheet(&mut self, name: &str, settings: ReaderBuilder) -> Result<Reader> {
        let names = self.sheet_names();
        let Some(name) = names.iter().find(|it| it.to_lowercase() == name.to_lowercase()) else {
            let cause =
                format!("the workbook has no sheet `{name}`, only `{}`", names.join("`, `"));
            return Err(Error::new(ErrorKind::Mismatch, cause, "check the name"));
        };
        let table = self.table(name, settings.decimal_mark()).map_err(|it| it.in_sheet(name))?;
        Ok(Reader::new(name, table, settings))
    }

    fn worksheets(&self) -> impl Iterator<Item = &calamine::Sheet> {
        self.sheets.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet)
    }

    fn table(&mut self, name: &str, decimal_mark: char) -> Result<Table> {
        let mut cells = Cells::new(decimal_mark, self.are_errors_text, self.budget);
        match &mut self.sheets {
            Sheets::Xlsx(xlsx) => add_streamed(xlsx, name, &mut cells)?,
            Sheets::Ods(ods) => {
                let mut values = ods.worksheet_range(name).map_err(Error::damaged)?;
                let formulas = ods.worksheet_formula(name).map_err(Error::damaged)?;
                quirks::restore_types(&mut values, &formulas);
                add_range(&values, &mut cells)?;
            }
            xls => add_range(&xls.worksheet_range(name).map_err(Error::damaged)?, &mut cells)?,
        }
        cells.sort()?;
        Table::new(&cells, self.budget)
    }
}

impl fmt::Debug for Workbook<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Workbook").field("sheets", &self.sheet_names()).finish_non_exhaustive()
    }
}

/// Takes an .xlsx sheet cell by cell, which costs nothing for the gaps and shows the formats.
fn add_streamed(xlsx: &mut Xlsx<Source<'_>>, name: &str, cells: &mut Cells) -> Result<()> {
    let mut reader = xlsx.worksheet_cells_reader(name).map_err(Error::damaged)?;
    let formats = reader.styles().iter().map(|style| style.number_format.as_ref());
    let formats: Vec<Notation> = formats
        .map(|format| format.map_or(Notation::General, |it| Notation::of_code(&it.format_code)))
        .collect();
    let mut has_blanks = false;
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(Error::damaged)? {
        has_blanks |= *cell.get_value() == DataRef::Empty;
        let format = formats.get(style).copied().unwrap_or(Notation::General);
        cells.add(cell.get_position(), cell.get_value(), format)?;
    }
    drop(reader);

    // A formula that no spreadsheet has calculated looks like a blank cell, and must not be read as
    // one. calamine shows either the formats or the formulas, so finding it takes a second pass.
    if has_blanks {
        let fault = DataRef::Error(CellErrorType::Other(UNCALCULATED.into()));
        let mut reader = xlsx.worksheet_cells_reader(name).map_err(Error::damaged)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(Error::damaged)? {
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                cells.add(cell.pos, &fault, Notation::General)?;
            }
        }
    }
    Ok(())
}

fn add_range(range: &calamine::Range<Data>, cells: &mut Cells) -> Result<()> {
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, value) in range.used_cells() {
        let value = match value {
            Data::Empty => DataRef::Empty,
            Data::String(text) => DataRef::SharedString(text),
            Data::Bool(truth) => DataRef::Bool(*truth),
            Data::Int(number) => DataRef::Int(*number),
            Data::Float(number) => DataRef::Float(*number),
            Data::DateTime(at) => DataRef::DateTime(*at),
            Data::DateTimeIso(text) => DataRef::DateTimeIso(text.clone()),
            Data::DurationIso(text) => DataRef::DurationIso(text.clone()),
            Data::Error(error) => DataRef::Error(error.clone()),
        };
        cells.add((top + row as u32, left + column as u32), &value, Notation::General)?;
    }
    Ok(())
}

//! The library's errors, with a sheet and a cell in place of a line.

use std::fmt;
use std::sync::Arc;

use serde_csvpp::ErrorKind;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, where, and what to do about it.
///
/// `Display` gives one line: the [`message`](Self::message), and then any [`remedy`](Self::remedy).
///
/// ```
/// #[derive(serde::Serialize)]
/// struct Sent { sku: &'static str, qty: &'static str }
/// #[derive(Debug, serde::Deserialize)]
/// struct Item { sku: String, qty: u32 }
///
/// let workbook = serde_csvpp_xlsx::to_vec(&[Sent { sku: "A", qty: "many" }])?;
/// let error = serde_csvpp_xlsx::from_slice::<Vec<Item>>(&workbook).unwrap_err();
/// assert!(error.message().starts_with("Sheet1!B2, qty: expected"));
/// assert_eq!((error.cell(), error.path()), (Some("B2"), Some("qty")));
/// # Ok::<(), serde_csvpp_xlsx::Error>(())
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    origin: Origin,
    /// Stands in for the library's, if there is one.
    remedy: Option<&'static str>,
    is_fatal: bool,
    sheet: Option<String>,
    cell: Option<String>,
    record: Option<u64>,
    path: Option<String>,
    others: Vec<Error>,
}

#[derive(Clone)]
enum Origin {
    Library(serde_csvpp::Error),
    Own { kind: ErrorKind, cause: String, io: Option<Arc<std::io::Error>> },
}

impl Error {
    /// What sort of thing went wrong. A file that is damaged or is no workbook is
    /// [`ErrorKind::Encoding`], and a sheet that is not there is [`ErrorKind::Mismatch`].
    pub fn kind(&self) -> ErrorKind {
        match &self.0.origin {
            Origin::Library(error) => error.kind(),
            Origin::Own { kind, .. } => *kind,
        }
    }

    /// The place and the cause, on one line. It is fit to show to the person who sent the file.
    pub fn message(&self) -> String {
        let mut place = Vec::new();
        match (self.sheet(), self.cell()) {
            (Some(sheet), Some(cell)) => {
                place.push(format!("{}!{cell}", rust_xlsxwriter::utility::quote_sheet_name(sheet)));
            }
            (sheet, _) => {
                place.extend(sheet.map(|sheet| format!("sheet `{sheet}`")));
                place.extend(self.record_number().map(|record| format!("record {record}")));
            }
        }
        place.extend(self.path().map(String::from));
        let cause = match &self.0.origin {
            Origin::Library(error) => error.cause(),
            Origin::Own { cause, .. } => cause,
        };
        let place: Vec<String> = place.iter().map(|part| printable(part, 200)).collect();
        let colon = if place.is_empty() { "" } else { ": " };
        format!("{}{colon}{}", place.join(", "), printable(cause, 2000))
    }

    /// What can be done about it, if something is known to help.
    pub fn remedy(&self) -> Option<&str> {
        match &self.0.origin {
            Origin::Library(error) if self.0.remedy.is_none() => error.remedy(),
            _ => self.0.remedy,
        }
    }

    /// Whether the reader or writer has stopped. Any other error is about one record, and the next
    /// can still be read or written.
    pub fn is_fatal(&self) -> bool {
        self.0.is_fatal
    }

    /// The name of the sheet.
    pub fn sheet(&self) -> Option<&str> {
        self.0.sheet.as_deref()
    }

    /// The cell that could not be read, such as `C7`. An error about a whole row has its first cell.
    pub fn cell(&self) -> Option<&str> {
        self.0.cell.as_deref()
    }

    /// The record's number in its sheet, from 1. The header is not a record.
    pub fn record_number(&self) -> Option<u64> {
        self.0.record
    }

    /// The way from the record to the offending value, such as `items[1].qty`.
    pub fn path(&self) -> Option<&str> {
        self.0.path.as_deref()
    }

    /// The row's other bad cells, from left to right. It has all of them only under
    /// [`all_errors`](serde_csvpp::ReaderBuilder::all_errors).
    pub fn others(&self) -> &[Error] {
        &self.0.others
    }

    /// The error of `serde_csvpp` that this one stands for, if any. Its line and offset are those of
    /// the sheet as CSV text.
    pub fn library_error(&self) -> Option<&serde_csvpp::Error> {
        match &self.0.origin {
            Origin::Library(error) => Some(error),
            Origin::Own { .. } => None,
        }
    }
}

impl Error {
    fn of(origin: Origin, is_fatal: bool) -> Self {
        let (remedy, sheet, cell, record, path, others) = Default::default();
        Self(Box::new(Details { origin, remedy, is_fatal, sheet, cell, record, path, others }))
    }

    /// A fatal error. [`Self::with_fatal`] makes it one about a single record.
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>, remedy: &'static str) -> Self {
        Self::of(Origin::Own { kind, cause: cause.into(), io: None }, true).with_remedy(remedy)
    }

    pub(crate) fn of_library(error: serde_csvpp::Error) -> Self {
        let mut this = Self::of(Origin::Library(error.clone()), error.is_fatal());
        this.0.record = error.record_number();
        this.with_path(error.path())
    }

    pub(crate) fn of_io(error: std::io::Error) -> Self {
        let cause = format!("cannot write the workbook: {error}");
        let remedy = "check the destination, and that the folder for temporary files has room";
        let io = Some(Arc::new(error));
        Self::of(Origin::Own { kind: ErrorKind::Io, cause, io }, true).with_remedy(remedy)
    }

    pub(crate) fn damaged(detail: impl fmt::Display) -> Self {
        Self::new(
            ErrorKind::Encoding,
            format!("the workbook cannot be read: {detail}"),
            "open it in a spreadsheet, and save it as .xlsx with no password",
        )
    }

    pub(crate) fn with_remedy(mut self, remedy: &'static str) -> Self {
        self.0.remedy = Some(remedy);
        self
    }

    pub(crate) fn with_fatal(mut self, is_fatal: bool) -> Self {
        self.0.is_fatal = is_fatal;
        self
    }

    pub(crate) fn in_sheet(mut self, name: &str) -> Self {
        self.0.sheet = Some(name.to_owned());
        self
    }

    /// The row and the column count from 0.
    pub(crate) fn in_cell(mut self, row: u32, column: u16) -> Self {
        self.0.cell = Some(rust_xlsxwriter::utility::row_col_to_cell(row, column));
        self
    }

    pub(crate) fn in_record(mut self, record: u64) -> Self {
        self.0.record = Some(record);
        self
    }

    pub(crate) fn with_path(mut self, path: Option<&str>) -> Self {
        self.0.path = path.filter(|path| !path.is_empty()).map(String::from);
        self
    }

    pub(crate) fn with_others(mut self, others: Vec<Error>) -> Self {
        self.0.others = others;
        self
    }
}

/// Names come from the file, so they are cut short, and whatever could break the line or steer a
/// terminal is spelled as an escape.
fn printable(text: &str, most_characters: usize) -> String {
    let mut shown = String::new();
    for (count, c) in text.chars().enumerate() {
        if count == most_characters {
            return shown + "…";
        } else if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message())?;
        self.remedy().map_or(Ok(()), |remedy| write!(f, "; {remedy}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?}: {self})", self.kind())
    }
}

impl std::error::Error for Error {
    /// The [`std::io::Error`], if the destination or a temporary file has failed.
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0.origin {
            Origin::Own { io: Some(io), .. } => Some(&**io),
            _ => None,
        }
    }
}

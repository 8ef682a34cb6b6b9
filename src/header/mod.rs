//! The header: its shape tree, its grammar and its delimiters.

mod column;
pub(crate) mod grammar;
pub(crate) mod layout;
pub(crate) mod line;
pub(crate) mod names;
pub(crate) mod outline;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

pub use column::Column;
use line::{ExtraQuotes, Line, Punctuation, SEPARATORS};
use outline::Outline;

use crate::error::{Error, ErrorKind, Result, Source, quoted};
use crate::limits::Limits;

/// The first line of a file: the names and shapes of its columns.
///
/// Get one with [`Header::of`], [`str::parse`] or [`Reader::header`](crate::Reader::header).
/// `Display` gives the line, without a line end. Two headers are equal if their columns are.
///
/// ```
/// use serde_csvpp::Header;
///
/// let header: Header = "id,tags[],geo(lat^lon)".parse()?;
/// assert_eq!(header.to_string(), "id,tags[~],geo^(lat^lon)");
///
/// let geo = &header.columns()[2];
/// assert_eq!(geo.component_delimiter(), Some(b'^'));
/// assert_eq!(geo.components()[1].name(), "lon");
/// # Ok::<(), serde_csvpp::Error>(())
/// ```
#[derive(Clone)]
pub struct Header {
    pub(crate) columns: Vec<Column>,
    pub(crate) separator: u8,
    /// Set if the delimiters were chosen here, so that they can give way to another separator.
    pub(crate) outline: Option<Arc<Outline>>,
}

impl Header {
    /// The columns, in the order of the file.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The separator between fields.
    pub fn separator(&self) -> u8 {
        self.separator
    }

    pub(crate) fn new(columns: Vec<Column>, separator: u8) -> Self {
        Self { columns, separator, outline: None }
    }

    /// The columns for a file with this separator and quote.
    pub(crate) fn columns_for(&self, separator: u8, quote: u8) -> Result<Vec<Column>> {
        match &self.outline {
            Some(outline) => outline.columns(&[separator, quote]),
            None => Ok(self.columns.clone()),
        }
    }
}

/// The first broken declaration.
pub(crate) fn first_fault(columns: &[Column]) -> Option<(Error, &Column)> {
    let broken = columns.iter().find_map(|column| column.find(&|part| part.fault.is_some()))?;
    Some((broken.fault.clone()?, broken))
}

/// The columns with no name at the end of a header, which spreadsheets leave behind.
pub(crate) fn unnamed_columns(columns: &[Column]) -> usize {
    columns.iter().rev().take_while(|column| column.is_unnamed).count()
}

pub(crate) fn quote_as_delimiter(column: &Column) -> Error {
    let cause = format!("{} has the quote character as a delimiter", quoted(&column.to_string()));
    Error::new(ErrorKind::Header, cause).with_remedy("choose another delimiter or quote character")
}

/// The first column that has `byte` as a delimiter at some level.
pub(crate) fn using_delimiter(columns: &[Column], byte: u8) -> Option<&Column> {
    columns.iter().find(|column| column.uses_delimiter(byte))
}

pub(crate) fn separator_as_delimiter(column: &Column, separator: u8) -> Error {
    let (column, separator) = (quoted(&column.to_string()), char::from(separator));
    Error::new(
        ErrorKind::Header,
        format!("{column} has the separator `{separator}` as a delimiter"),
    )
    .with_remedy("choose another delimiter or separator, or use `Quoting::Cell`")
}

/// Refuses a header that declares the same thing differently when it is read from `line`.
pub(crate) fn check_spelling(
    columns: &[Column],
    line: &str,
    separator: u8,
    quote: u8,
) -> Result<()> {
    fn first_change(written: &[Column], read: &[Column]) -> Option<Error> {
        let is_same = |(written, read): (&Column, &Column)| match written.is_nested() {
            true => written.name == read.name && written.shape() == read.shape(),
            false => written.name == read.spelling(),
        };
        let changed = (0..written.len()).find(|&at| {
            read.get(at).is_none_or(|read| {
                !is_same((&written[at], read))
                    || first_change(&written[at].components, &read.components).is_some()
            })
        })?;
        let column = &written[changed];
        let parts = read.get(changed).map_or(&[][..], Column::components);
        let error = match first_change(&column.components, parts) {
            Some(inner) if !parts.is_empty() => inner,
            _ => unspellable(column),
        };
        Some(error.within_field(&column.name))
    }
    fn unspellable(column: &Column) -> Error {
        let name = quoted(&column.to_string());
        Error::new(ErrorKind::Header, format!("{name} cannot be spelled in a header")).with_remedy(
            "rename the field: below the top level a name cannot be empty, or hold the separator, \
             a delimiter around it, a line break or a lone bracket",
        )
    }

    let unlimited = Limits::new().columns(usize::MAX).components(usize::MAX);
    let punctuation = Punctuation { separator, quote, trim: false, habits: true };
    let mut quotes = line::Quotes::new(quote, Some(separator));
    let is_end = |byte: u8| (quotes.is_outside(byte) && b"\r\n".contains(&byte)) || byte == 0;
    let end = line.bytes().position(is_end);
    let read = Line::parse(&line[..end.unwrap_or(line.len())], &punctuation, &unlimited);
    let read = read.map(|line| line.columns).unwrap_or_default();
    first_change(columns, &read).map_or(Ok(()), Err)
}

impl FromStr for Header {
    type Err = Error;

    /// Parses one header line, and detects its separator.
    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']);
        let locate = |error: Error, marked: std::ops::Range<usize>| {
            let source = Source { bytes: text.into(), marked: marked.clone() };
            error.at(1, marked.start as u64).with_source(source).fatal()
        };
        let mut quotes = line::Quotes::new(b'"', None);
        if text.is_empty() || text.bytes().any(|b| quotes.is_outside(b) && b"\r\n".contains(&b)) {
            let error = Error::new(ErrorKind::Header, "a header is one line of names");
            return Err(locate(error.with_remedy("give a line such as `id,tags[~]`"), 0..0));
        }
        // A lone column such as `cast[,]` leaves the separator open.
        let unused = || SEPARATORS.into_iter().find(|byte| !text.as_bytes().contains(byte));
        let separator = line::detect_separator(text, b'"')
            .or_else(|| text.contains("[,]").then(unused).flatten())
            .unwrap_or(b',');
        let punctuation = Punctuation { separator, quote: b'"', trim: false, habits: true };
        let line = Line::parse(text, &punctuation, &Limits::new())
            .map_err(|(error, at)| locate(error, at..at))?;
        match first_fault(&line.columns) {
            Some((fault, column)) => {
                let marked = column.offset..column.offset + column.name.len();
                Err(locate(fault.with_text(&column.name), marked))
            }
            None => {
                let header = Self::new(line.columns, separator);
                let spelled = check_spelling(&header.columns, &header.to_string(), separator, b'"');
                spelled.map(|()| header).map_err(|error| locate(error, 0..text.len()))
            }
        }
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, column) in self.columns.iter().enumerate() {
            if index > 0 {
                write!(f, "{}", char::from(self.separator))?;
            }
            let holds_separator = column.shape().as_bytes().contains(&self.separator);
            let extra = if holds_separator { ExtraQuotes::Nested } else { ExtraQuotes::None };
            f.write_str(&line::print_cell(column, self.separator, b'"', extra))?;
        }
        Ok(())
    }
}

impl fmt::Debug for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Header").field(&self.to_string()).finish()
    }
}

impl PartialEq for Header {
    fn eq(&self, other: &Self) -> bool {
        self.columns == other.columns
    }
}

impl Eq for Header {}

pub(crate) fn no_columns() -> Error {
    Error::new(ErrorKind::Header, "the records have no fields, and a file needs a column")
        .with_remedy("give the record type a field, or give the writer a header")
}

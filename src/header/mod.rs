//! The header, which is a tree of [`Column`]s.
//!
//! | File | Job |
//! |---|---|
//! | `line`, `grammar` | from a line of text to cells, and from one cell to a column |
//! | `outline`, `delimiters` | the shape of a type or of some values, and from that to columns |
//! | `layout` | a view of the columns at one value, for the scanner and the writer |
//! | `names` | when two names match, and the names that the format reserves |
//! | `path`, `spread` | taking dotted, numbered and repeated names apart, and making dotted ones |
//! | `checks` | what can be wrong with a set of columns |

mod checks;
mod column;
mod delimiters;
pub(crate) mod grammar;
pub(crate) mod layout;
pub(crate) mod line;
pub(crate) mod names;
pub(crate) mod outline;
pub(crate) mod path;
pub(crate) mod spread;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

pub(crate) use checks::{
    BadColumn, check_delimiters, check_spelling, find, first_fault, no_columns, unnamed_columns,
};
pub use column::Column;
pub(crate) use column::{ReadAs, add_aliases};
use line::{BadCell, Declarations, Line, Punctuation, SEPARATORS};
use outline::Outline;

use crate::error::{Error, ErrorKind, Result, Source};
use crate::limits::Limits;
use crate::quotes::Quotes;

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
    /// Present if this crate chose the delimiters, so that it can choose others for a file whose
    /// separator is one of them.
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

impl FromStr for Header {
    type Err = Error;

    /// Parses one header line, and detects its separator.
    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']);
        let locate = |error: Error, marked: std::ops::Range<usize>| {
            let source = Source { bytes: text.as_bytes().into(), marked: marked.clone() };
            error.at(1, marked.start as u64).with_source(source).fatal()
        };
        let usual = Punctuation::new(b',', b'"');
        if text.is_empty() || usual.quotes(None).find_line_break(text.as_bytes()).is_some() {
            let error = Error::new(ErrorKind::Header, "a header is one line of names");
            return Err(locate(error.with_remedy("give a line such as `id,tags[~]`"), 0..0));
        }
        // A lone column such as `cast[,]` shows no separator, but rules out the comma.
        let unused = || SEPARATORS.into_iter().find(|byte| !text.as_bytes().contains(byte));
        let separator = line::detect_separator(text, &usual)
            .or_else(|| text.contains("[,]").then(unused).flatten())
            .unwrap_or(b',');
        // A quote can hide a closing bracket, and so make a separator of the comma in `[,]`.
        let declarations =
            if text.contains('"') { Declarations::Usual } else { Declarations::WithCommaLists };
        let punctuation = Punctuation { separator, declarations, ..usual };
        let mut line = Line::parse(text, &punctuation, &Limits::new())
            .map_err(|BadCell { error, offset }| locate(error, offset..offset))?;
        // In a file, a space before the bracket marks an ordinary name. But this line is a
        // programmer's, who means a list by `tags [|]`.
        for column in &mut line.columns {
            if std::mem::take(&mut column.looks_ordinary) && column.fault.is_some() {
                column.make_plain();
            }
        }
        if let Some(BadColumn { error, column }) = first_fault(&line.columns) {
            let marked = column.offset..column.offset + column.name.len();
            return Err(locate(error.with_text(&column.name), marked));
        }
        let header = Self::new(line.columns, separator);
        check_spelling(&header.columns, &header.to_string(), separator, b'"')
            .map_err(|error| locate(error, 0..text.len()))?;
        Ok(header)
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, column) in self.columns.iter().enumerate() {
            if index > 0 {
                write!(f, "{}", char::from(self.separator))?;
            }
            let (quotes, shape) = (Quotes::new(b'"', None), column.shape());
            if shape.as_bytes().contains(&self.separator) {
                f.write_str(&quotes.around(&column.to_string()))?;
            } else if line::needs_quotes(&column.name, self.separator, b'"') && !column.is_unnamed {
                write!(f, "{}{shape}", quotes.around(&column.name))?;
            } else {
                write!(f, "{column}")?;
            }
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

//! The crate's one error type.

mod kind;
pub(crate) mod refusal;
mod render;

use std::sync::Arc;
use std::{fmt, io};

pub use kind::ErrorKind;
use refusal::Refusal;
pub(crate) use render::{excerpt, quoted};

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, where, and what to do about it.
///
/// `Display` gives one line: place, cause and, where there is one, remedy.
///
/// ```
/// # #[derive(Debug, serde::Deserialize)] struct Item { sku: String, qty: u32 }
/// # #[derive(Debug, serde::Deserialize)] struct Order { id: u32, items: Vec<Item> }
/// let text = "id,items[~]^(sku^qty)\n1,A^2~B^many\n";
/// let error = serde_csvpp::from_str::<Vec<Order>>(text).unwrap_err();
///
/// assert_eq!(error.kind(), serde_csvpp::ErrorKind::Value);
/// assert_eq!(error.line(), Some(2));
/// assert_eq!(error.path(), Some("items[1].qty"));
/// assert_eq!(error.text(), Some("many"));
/// assert_eq!(error.snippet().unwrap(), "2 | 1,A^2~B^many\n  |         ^^^^");
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    cause: String,
    remedy: Option<String>,
    fatal: bool,
    line: Option<u64>,
    byte_offset: Option<u64>,
    record: Option<u64>,
    path: Option<String>,
    text: Option<String>,
    source: Option<Source>,
    io: Option<Arc<io::Error>>,
    spot: Option<Spot>,
    refusal: Option<Refusal>,
}

/// The record or header line that an error is about.
#[derive(Clone)]
pub(crate) struct Source {
    pub bytes: Vec<u8>,
    /// Where the offending text lies in `bytes`.
    pub marked: std::ops::Range<usize>,
}

/// A value in the current record, kept until the reader turns it into a line and a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spot {
    /// The value's first leaf on the tape.
    pub leaf: usize,
    /// The value's node in the layout.
    pub node: usize,
    /// Whether the record ends before the value, and `leaf` is the last one before it.
    pub is_left_out: bool,
}

impl Spot {
    pub fn new(leaf: usize, node: usize) -> Self {
        Self { leaf, node, is_left_out: false }
    }
}

impl Error {
    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether the reader or writer has stopped.
    ///
    /// An error that is not fatal is about one record, and the next record can still be read or
    /// written. A reader gives a fatal error once and then ends.
    pub fn is_fatal(&self) -> bool {
        self.0.fatal
    }

    /// The physical line, from 1, where the offending text starts.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The offset in the input, from 0, where the offending text starts.
    pub fn byte_offset(&self) -> Option<u64> {
        self.0.byte_offset
    }

    /// The record's number, from 1. The header is not a record.
    pub fn record_number(&self) -> Option<u64> {
        self.0.record
    }

    /// The way from the record to the offending value, such as `items[1].qty`.
    pub fn path(&self) -> Option<&str> {
        self.0.path.as_deref()
    }

    /// The offending text, cut to 80 characters.
    pub fn text(&self) -> Option<&str> {
        self.0.text.as_deref()
    }

    /// The whole bad record as the input has it, without its line end, for a rejects file.
    ///
    /// Input in another encoding is given in UTF-8. `None` for a fatal error or a writer's.
    pub fn raw_record(&self) -> Option<&[u8]> {
        let source = self.0.source.as_ref().filter(|_| !self.0.fatal)?;
        Some(&source.bytes)
    }

    /// The kind of the I/O error, if this is one.
    pub fn io_error_kind(&self) -> Option<io::ErrorKind> {
        self.0.io.as_ref().map(|io| io.kind())
    }

    /// The offending line, with carets under the offending text on a second line.
    pub fn snippet(&self) -> Option<String> {
        Some(render::snippet(self.0.source.as_ref()?, self.0.line?))
    }
}

/// Errors are built up as they pass from the place that knows the cause to the one that knows
/// the line.
impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        use ErrorKind::{Io, Settings};
        Self(Box::new(Details {
            kind,
            cause: cause.into(),
            remedy: None,
            fatal: matches!(kind, Io | Settings),
            line: None,
            byte_offset: None,
            record: None,
            path: None,
            text: None,
            source: None,
            io: None,
            spot: None,
            refusal: None,
        }))
    }

    #[cold]
    pub(crate) fn io(doing: &str, path: Option<&std::path::Path>, error: io::Error) -> Self {
        let cause = match path {
            Some(path) => format!("cannot {doing} {}: {error}", path.display()),
            None => format!("cannot {doing}: {error}"),
        };
        let mut this = Self::new(ErrorKind::Io, cause);
        this.0.io = Some(Arc::new(error));
        this
    }

    pub(crate) fn with_remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = Some(remedy.into());
        self
    }

    pub(crate) fn remedy(&self) -> Option<&str> {
        self.0.remedy.as_deref()
    }

    pub(crate) fn cause(&self) -> &str {
        &self.0.cause
    }

    pub(crate) fn with_cause(mut self, kind: ErrorKind, cause: String) -> Self {
        self.0.kind = kind;
        self.0.cause = cause;
        self
    }

    pub(crate) fn fatal(mut self) -> Self {
        self.0.fatal = true;
        self
    }

    pub(crate) fn at(mut self, line: u64, byte_offset: u64) -> Self {
        self.0.line = Some(line);
        self.0.byte_offset = Some(byte_offset);
        self
    }

    pub(crate) fn in_record(mut self, record: u64) -> Self {
        self.0.record = Some(record);
        self
    }

    pub(crate) fn with_path(mut self, path: String) -> Self {
        self.0.path = Some(path).filter(|path| !path.is_empty());
        self
    }

    /// Puts a field's name before the path.
    #[cold]
    pub(crate) fn within_field(self, name: &str) -> Self {
        let path = match self.path() {
            None => name.to_owned(),
            Some(rest) if rest.starts_with('[') => format!("{name}{rest}"),
            Some(rest) => format!("{name}.{rest}"),
        };
        self.with_path(path)
    }

    /// Puts a list index before the path.
    #[cold]
    pub(crate) fn within_item(self, index: usize) -> Self {
        self.within_field(&format!("[{index}]"))
    }

    pub(crate) fn with_text(mut self, text: &str) -> Self {
        self.0.text = Some(excerpt(text, 80));
        self
    }

    pub(crate) fn with_source(mut self, source: Source) -> Self {
        self.0.source = Some(source);
        self
    }

    pub(crate) fn spot(&self) -> Option<Spot> {
        self.0.spot
    }

    pub(crate) fn with_spot(mut self, spot: Spot) -> Self {
        self.0.spot = Some(spot);
        self
    }

    /// What a `Deserialize` implementation refused, if one raised this error.
    pub(crate) fn refusal(&self) -> Option<&Refusal> {
        self.0.refusal.as_ref()
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&**self.0.io.as_ref()?)
    }
}

impl From<Error> for io::Error {
    /// Keeps the [`io::ErrorKind`] of an I/O error; all others become `InvalidData`.
    fn from(error: Error) -> Self {
        io::Error::new(error.io_error_kind().unwrap_or(io::ErrorKind::InvalidData), error)
    }
}

impl serde::ser::Error for Error {
    #[cold]
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::new(ErrorKind::Value, excerpt(&message.to_string(), 300))
    }
}

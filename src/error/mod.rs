//! The crate's one error type.
//!
//! | File | Job |
//! |---|---|
//! | this one | `Error`: what a caller can ask of it, and what the crate adds to it on its way up |
//! | `kind` | the public sorts of error |
//! | `clue` | what an error keeps so that `advice` can work out its remedy later |
//! | `remedy` | a remedy as data, worded for a programmer or for the user of another program |
//! | `refusal` | the errors that a type's `Deserialize` raises, and a way to see those that it drops |
//! | `render` | the message, the snippet, and quoting a file's text safely |

mod clue;
mod kind;
pub(crate) mod refusal;
mod remedy;
mod render;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

pub(crate) use clue::{Adviser, Clue};
pub use kind::ErrorKind;
use refusal::Refusal;
pub(crate) use remedy::{Remedy, Setting};
pub(crate) use render::{excerpt, harmless, prefix, push_quoted, quoted};

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, where, and what to do about it.
///
/// `Display` gives one line: the [`message`](Self::message), which has the place and the cause, and
/// then the [`remedy`](Self::remedy), where there is one.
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
pub struct Error(Arc<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    cause: Cow<'static, str>,
    /// The remedy that the error was raised with. An adviser may know a better one.
    usual_remedy: Option<Remedy>,
    clue: Clue,
    /// Whether the field is an `Option`, so that no remedy says to make it one.
    is_in_option: bool,
    adviser: Option<Arc<dyn Adviser>>,
    /// The wording that `remedy()` gives. It is worked out on demand, because most bad records are
    /// only counted or passed over.
    remedy: OnceLock<Option<String>>,
    /// The record's other bad cells.
    others: Vec<Error>,
    fatal: bool,
    location: Location,
    io: Option<Arc<io::Error>>,
    spot: Option<Spot>,
    /// Set if a type's `Deserialize` has raised the error.
    refusal: Option<Refusal>,
}

/// Where in the input or the value an error is. Each part is added by the code that knows it.
#[derive(Clone, Default)]
struct Location {
    line: Option<u64>,
    byte_offset: Option<u64>,
    record: Option<u64>,
    path: Option<String>,
    text: Option<String>,
    source: Option<Source>,
}

/// The record or header line that an error is about.
#[derive(Clone)]
pub(crate) struct Source {
    /// Shared among the errors of one record.
    pub bytes: Arc<[u8]>,
    /// Where the offending text lies in `bytes`.
    pub marked: std::ops::Range<usize>,
}

/// A value in the current record, kept until the reader turns it into a line and a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spot {
    /// The value's first leaf on the tape.
    pub leaf: usize,
    /// How deep the value is nested, which tells where it ends.
    pub level: u16,
    /// Whether the record ends before the value, and `leaf` is the last one before it.
    pub is_left_out: bool,
}

impl Spot {
    pub fn new(leaf: usize, level: u16) -> Self {
        Self { leaf, level, is_left_out: false }
    }
}

impl Error {
    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The place and the cause, on one line. It is fit to show to the person who sent the file.
    ///
    /// ```
    /// let error = serde_csvpp::from_str::<Vec<(String, f64)>>("item;price\nTea;1,5\n").unwrap_err();
    /// assert_eq!(error.message(), "line 2, price: expected a number, found `1,5`");
    /// assert!(error.remedy().unwrap().contains("decimal_comma(true)"));
    /// ```
    pub fn message(&self) -> String {
        render::message(self)
    }

    /// The [`message`](Self::message) without the place, for a program that names the place in its
    /// own way. Control characters from the file are not escaped here, as they are in the message.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What the programmer can do about the error, if some setting or change is known to give the
    /// right value. See the [example on `message`](Self::message).
    pub fn remedy(&self) -> Option<&str> {
        let in_rust = || Some(render::harmless(&self.best_remedy()?.worded(None)?));
        self.0.remedy.get_or_init(in_rust).as_deref()
    }

    /// The [`remedy`](Self::remedy) for the users of your program, who have its flags or form fields
    /// and cannot change its code.
    ///
    /// `name_setting` is given each setting that the remedy names: the name of the builder's method,
    /// and the value as plain text if the remedy has one. It returns your name for that, or `None` if
    /// your users cannot set it. Advice that they cannot follow is left out.
    ///
    /// ```
    /// let error = serde_csvpp::from_str::<Vec<(String, f64)>>("item;price\nTea;1,5\n").unwrap_err();
    /// let remedy = error.remedy_with(|setting, value| match (setting, value) {
    ///     ("decimal_comma", Some("true")) => Some("--german".to_owned()),
    ///     _ => None,
    /// });
    /// assert!(remedy.unwrap().ends_with("read it with `--german`"));
    /// ```
    pub fn remedy_with(
        &self,
        mut name_setting: impl FnMut(&str, Option<&str>) -> Option<String>,
    ) -> Option<String> {
        Some(render::harmless(&self.best_remedy()?.worded(Some(&mut name_setting))?))
    }

    fn best_remedy(&self) -> Option<Remedy> {
        let usual = self.0.usual_remedy.clone();
        let Some(adviser) = &self.0.adviser else { return usual };
        adviser.remedy(self, usual)
    }

    /// The record's other bad cells, from left to right. There are none unless you set
    /// `all_errors`, which has an [example](crate::ReaderBuilder::all_errors).
    pub fn others(&self) -> &[Error] {
        &self.0.others
    }

    /// Whether the reader or writer has stopped.
    ///
    /// An error that is not fatal is about one record, and the next record can still be read or
    /// written. A reader returns a fatal error once and then ends, while a writer repeats it. See
    /// the [example on `Reader`](crate::Reader).
    pub fn is_fatal(&self) -> bool {
        self.0.fatal
    }

    /// The physical line, from 1, where the offending text starts.
    pub fn line(&self) -> Option<u64> {
        self.0.location.line
    }

    /// The offset in the input, from 0, where the offending text starts.
    pub fn byte_offset(&self) -> Option<u64> {
        self.0.location.byte_offset
    }

    /// The record's number, from 1. The header is not a record.
    pub fn record_number(&self) -> Option<u64> {
        self.0.location.record
    }

    /// The path from the record to the offending value, such as `items[1].qty`.
    pub fn path(&self) -> Option<&str> {
        self.0.location.path.as_deref()
    }

    /// The offending text, cut to 80 characters.
    pub fn text(&self) -> Option<&str> {
        self.0.location.text.as_deref()
    }

    /// The whole bad record as the input has it, without its line end, for a file of rejects.
    ///
    /// Input in another encoding is converted to UTF-8. It is `None` for a fatal error, and for an
    /// error of a writer.
    ///
    /// ```
    /// let error = serde_csvpp::from_str::<Vec<(String, u8)>>("name,age\nBo,old\n").unwrap_err();
    /// assert_eq!(error.raw_record(), Some(&b"Bo,old"[..]));
    /// ```
    pub fn raw_record(&self) -> Option<&[u8]> {
        Some(&self.source_text().filter(|_| !self.0.fatal)?.bytes)
    }

    /// The kind of the I/O error, if this is one.
    pub fn io_error_kind(&self) -> Option<io::ErrorKind> {
        self.0.io.as_ref().map(|io| io.kind())
    }

    /// The offending line, with carets under the offending text on a second line.
    pub fn snippet(&self) -> Option<String> {
        Some(render::snippet(self.source_text()?, self.line()?))
    }
}

/// An error is raised where its cause is known. Its path, line and adviser are added on the way up,
/// by the code that knows them.
impl Error {
    #[cold]
    #[inline(never)]
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<Cow<'static, str>>) -> Self {
        Self(Arc::new(Details {
            kind,
            cause: cause.into(),
            usual_remedy: None,
            clue: Clue::None,
            is_in_option: false,
            adviser: None,
            remedy: OnceLock::new(),
            others: Vec::new(),
            fatal: matches!(kind, ErrorKind::Io | ErrorKind::Settings),
            location: Location::default(),
            io: None,
            spot: None,
            refusal: None,
        }))
    }

    #[inline(never)]
    fn details(&mut self) -> &mut Details {
        Arc::make_mut(&mut self.0)
    }

    #[cold]
    pub(crate) fn io(doing: &str, path: Option<&std::path::Path>, error: io::Error) -> Self {
        let path = path.map_or(String::new(), |path| format!(" {}", path.display()));
        let mut this = Self::new(ErrorKind::Io, format!("cannot {doing}{path}: {error}"));
        this.details().io = Some(Arc::new(error));
        this
    }

    #[inline(never)]
    pub(crate) fn with_remedy(mut self, remedy: impl Into<Remedy>) -> Self {
        let details = self.details();
        (details.usual_remedy, details.remedy) = (Some(remedy.into()), OnceLock::new());
        self
    }

    pub(crate) fn with_clue(mut self, clue: Clue) -> Self {
        self.details().clue = clue;
        self
    }

    pub(crate) fn clue(&self) -> Clue {
        self.0.clue
    }

    pub(crate) fn in_option(mut self, is_in_option: bool) -> Self {
        self.details().is_in_option = is_in_option;
        self
    }

    pub(crate) fn is_in_option(&self) -> bool {
        self.0.is_in_option
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.details().kind = kind;
        self
    }

    pub(crate) fn with_spot_for_all(mut self, spot: Spot) -> Self {
        for other in &mut self.details().others {
            other.details().spot = Some(spot);
        }
        self.with_spot(spot)
    }

    /// The whole record, and where the offending text lies in it.
    pub(crate) fn source_text(&self) -> Option<&Source> {
        self.0.location.source.as_ref()
    }

    #[cold]
    pub(crate) fn with_adviser(mut self, adviser: Arc<dyn Adviser>) -> Self {
        let details = self.details();
        (details.adviser, details.remedy) = (Some(adviser), OnceLock::new());
        self
    }

    /// Adds `other`, and its own others, to this error's.
    #[cold]
    pub(crate) fn and(mut self, mut other: Self) -> Self {
        let rest = other.take_others();
        self.details().others.push(other);
        self.details().others.extend(rest);
        self
    }

    pub(crate) fn take_others(&mut self) -> Vec<Error> {
        // `details` would copy a shared error even if there is nothing to take.
        if self.others().is_empty() {
            return Vec::new();
        }
        std::mem::take(&mut self.details().others)
    }

    #[cold]
    pub(crate) fn with_cause(mut self, cause: String) -> Self {
        self.details().cause = cause.into();
        self
    }

    pub(crate) fn fatal(mut self) -> Self {
        self.details().fatal = true;
        self
    }

    pub(crate) fn at(mut self, line: u64, byte_offset: u64) -> Self {
        self.details().location.line = Some(line);
        self.details().location.byte_offset = Some(byte_offset);
        self
    }

    /// Gives the error the place of `other` in the input.
    pub(crate) fn placed_like(mut self, other: &Self) -> Self {
        self.details().location = other.0.location.clone();
        self
    }

    pub(crate) fn in_record(mut self, record: u64) -> Self {
        self.details().location.record = Some(record);
        self
    }

    #[cold]
    pub(crate) fn with_path(mut self, path: String) -> Self {
        self.details().location.path = Some(path).filter(|path| !path.is_empty());
        self
    }

    /// Puts a field's name before the path.
    #[cold]
    pub(crate) fn within_field(mut self, name: &str) -> Self {
        // Each error has a copy of the name, so a huge one is cut.
        let name = prefix(name, 1000);
        for other in self.take_others() {
            self.details().others.push(other.within_field(name));
        }
        let path = match self.path() {
            None => name.to_owned(),
            Some(rest) if rest.starts_with('[') => format!("{name}{rest}"),
            Some(rest) => format!("{name}.{rest}"),
        };
        self.with_path(path)
    }

    /// Puts a list index before the path.
    pub(crate) fn within_item(self, index: usize) -> Self {
        self.within_field(&format!("[{index}]"))
    }

    #[cold]
    pub(crate) fn with_text(mut self, text: &str) -> Self {
        self.details().location.text = Some(excerpt(text, 80));
        self
    }

    #[cold]
    pub(crate) fn with_source(mut self, source: Source) -> Self {
        self.details().location.source = Some(source);
        self
    }

    pub(crate) fn spot(&self) -> Option<Spot> {
        self.0.spot
    }

    pub(crate) fn with_spot(mut self, spot: Spot) -> Self {
        self.details().spot = Some(spot);
        self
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

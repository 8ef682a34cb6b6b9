//! Why a command stopped, and how the user is told.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use serde_csvpp::ErrorKind;

use crate::printable::printable;
use crate::remedy::{self, Side};

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    BadData = 1,
    /// Also for a file that cannot be opened, read or written, as with `grep` and `diff`.
    WrongCall = 2,
}

#[derive(Debug)]
pub struct Failure {
    status: Status,
    message: String,
    snippet: Option<String>,
    remedy: Option<String>,
    /// If it concerns only one record, that record as the input has it.
    record: Option<Box<[u8]>>,
}

impl Failure {
    pub fn data(message: impl Into<String>) -> Self {
        let message = message.into();
        Self { status: Status::BadData, message, snippet: None, remedy: None, record: None }
    }

    pub fn call(message: impl Into<String>) -> Self {
        Self { status: Status::WrongCall, ..Self::data(message) }
    }

    /// `action` is such as "open orders.csv".
    pub fn io(action: &str, error: &io::Error) -> Self {
        Self { status: status_of(error.kind()), ..Self::data(format!("cannot {action}: {error}")) }
    }

    /// For a second pass that meets what the first did not.
    pub fn input_changed() -> Self {
        Self::data("the input changed while it was being read")
            .with_remedy("convert it once it is complete")
    }

    pub fn no_header() -> Self {
        Self::data("the input is empty, so it has no columns")
            .with_remedy("give it a header line or a record")
    }

    pub fn reading(error: serde_csvpp::Error) -> Self {
        let mut this = Self::library(&error, Side::Reading);
        // To a Rust type `area(m^2)` is a name if it wants a number there. We have no type to ask.
        let may_be_a_name = match error.kind() {
            ErrorKind::Header => {
                error.text().is_some_and(|text| text.contains(['(', ')', '[', ']']))
            }
            ErrorKind::Count => error.path().is_some() && error.record_number() == Some(1),
            _ => false,
        };
        if let Some(remedy) = this.remedy.as_mut().filter(|_| may_be_a_name) {
            remedy.push_str("; if the header's brackets are only parts of names, use `--flat`");
        }
        this
    }

    pub fn writing(error: serde_csvpp::Error) -> Self {
        Self::library(&error, Side::Writing)
    }

    pub fn of_workbook(error: &serde_csvpp_xlsx::Error, side: Side) -> Self {
        let record = (!error.is_fatal()).then(Box::default);
        let (status, remedy) = match error.library_error() {
            Some(inner) => (Self::library(inner, side).status, remedy::for_command(inner, side)),
            None => {
                let io =
                    std::error::Error::source(error).and_then(|it| it.downcast_ref::<io::Error>());
                let status = io.map_or(Status::BadData, |io| status_of(io.kind()));
                (status, error.remedy().and_then(remedy::without_rust))
            }
        };
        Self { status, message: error.message(), snippet: None, remedy, record }
    }

    fn library(error: &serde_csvpp::Error, side: Side) -> Self {
        let status = match error.kind() {
            ErrorKind::Settings => Status::WrongCall,
            _ => error.io_error_kind().map_or(Status::BadData, status_of),
        };
        let remedy = remedy::for_command(error, side);
        let record = (!error.is_fatal()).then(|| error.raw_record().unwrap_or_default().into());
        Self { status, message: error.message(), snippet: error.snippet(), remedy, record }
    }

    pub fn with_remedy(self, remedy: impl Into<String>) -> Self {
        Self { remedy: Some(remedy.into()), ..self }
    }

    /// Puts a place, such as "line 3", before the message.
    pub fn at(self, place: &str) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// Makes it the failure of one record, which the input spells as `text`.
    pub fn of_record(self, text: &[u8]) -> Self {
        Self { record: Some(text.into()), ..self }
    }

    /// If the records after the bad one can still be read and written, the text of the bad one.
    pub fn record(&self) -> Option<&[u8]> {
        self.record.as_deref()
    }

    /// The place and the cause.
    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn is_of_data(&self) -> bool {
        self.status == Status::BadData
    }

    pub fn status(&self) -> Status {
        self.status
    }

    /// Writes it with colours, which an `anstream` drops where they do not belong.
    pub fn write_to(&self, out: &mut impl Write) -> io::Result<()> {
        const ERROR: Style = AnsiColor::Red.on_default().bold();
        const HELP: Style = AnsiColor::Cyan.on_default().bold();
        writeln!(out, "{ERROR}error:{ERROR:#} {}", printable(&self.message))?;
        for line in self.snippet.iter().flat_map(|snippet| snippet.lines()) {
            writeln!(out, "{}", printable(line))?;
        }
        match &self.remedy {
            Some(remedy) => writeln!(out, "{HELP}help:{HELP:#} {}", printable(remedy)),
            None => Ok(()),
        }
    }

    /// Tells the user on standard error, unless all that happened is that a pipe was closed.
    pub fn report(&self) -> Status {
        if self.status != Status::Success {
            // With standard error gone too, the status is all that is left.
            let _ = self.write_to(&mut anstream::stderr());
        }
        self.status
    }
}

/// Tells the user, on one line of standard error, of something that is no failure.
pub fn note(text: &str) {
    const NOTE: Style = AnsiColor::Yellow.on_default().bold();
    // The work is done, whether or not anyone is listening.
    let _ = writeln!(anstream::stderr(), "{NOTE}note:{NOTE:#} {}", printable(text));
}

/// Errors of the input are given their context where they arise, so a bare one is the output's.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::io("write the output", &error)
    }
}

fn status_of(kind: io::ErrorKind) -> Status {
    use io::ErrorKind::{BrokenPipe, InvalidData, UnexpectedEof};
    match kind {
        // Whoever reads our output has seen enough, as `head` has.
        BrokenPipe => Status::Success,
        InvalidData | UnexpectedEof => Status::BadData,
        _ => Status::WrongCall,
    }
}

/// One line, for where clap reports it.
impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)?;
        self.remedy.iter().try_for_each(|remedy| write!(f, "; {remedy}"))
    }
}

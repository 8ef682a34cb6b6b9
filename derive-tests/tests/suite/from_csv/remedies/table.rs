//! The rows' vocabulary. Faults are collected, so that one run shows them all.

use std::fmt::Debug;
use std::panic::Location;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::{Error, ErrorKind, Header, ReaderBuilder, WriterBuilder};

/// A value as `Debug` shows it, which lets rows of all types share their code.
pub type Outcome = Result<String, Error>;

pub fn shown(result: Result<impl Debug, Error>) -> Outcome {
    result.map(|value| format!("{value:?}"))
}

pub fn read<T: DeserializeOwned + Debug>(reader: ReaderBuilder, file: &[u8]) -> Outcome {
    shown(reader.from_slice::<Vec<T>>(file))
}

/// Reads with what `detect` finds.
pub fn upload<T: DeserializeOwned + Debug>(reader: ReaderBuilder, file: &[u8]) -> Outcome {
    read::<T>(reader.detect::<T>(file)?.builder(), file)
}

pub fn write<T: Serialize>(writer: WriterBuilder, records: &[T]) -> Outcome {
    text(writer.to_vec(records))
}

pub fn text(file: Result<Vec<u8>, Error>) -> Outcome {
    shown(file.map(|file| String::from_utf8(file).unwrap()))
}

pub fn header(line: &str) -> Header {
    line.parse().unwrap()
}

pub fn plain() -> ReaderBuilder {
    ReaderBuilder::new()
}

#[derive(Default)]
pub struct Table {
    pub remedies: Vec<String>,
    pub faults: Vec<String>,
}

impl Table {
    /// A row whose error has a remedy with this phrase, or has none if the phrase is empty.
    #[track_caller]
    pub fn row(&mut self, phrase: &str, provoked: Outcome) -> Row<'_> {
        let (place, is_followed) = (Location::caller(), phrase.is_empty());
        let mut row = Row { table: self, place, remedy: String::new(), file: None, is_followed };
        match provoked {
            Ok(value) => row.fault(format!("expected an error, found {value}")),
            Err(error) => row.check(phrase, &error),
        }
        row
    }

    /// A row whose error comes from reading a file.
    #[track_caller]
    pub fn reading<T: DeserializeOwned + Debug>(
        &mut self,
        phrase: &str,
        reader: ReaderBuilder,
        file: impl AsRef<[u8]>,
    ) -> Row<'_> {
        let file =
            File { read: read::<T>, upload: upload::<T>, reader, bytes: file.as_ref().to_vec() };
        let mut row = self.row(phrase, (file.read)(file.reader.clone(), &file.bytes));
        row.file = Some(file);
        row
    }
}

struct File {
    read: fn(ReaderBuilder, &[u8]) -> Outcome,
    upload: fn(ReaderBuilder, &[u8]) -> Outcome,
    reader: ReaderBuilder,
    bytes: Vec<u8>,
}

pub struct Row<'t> {
    table: &'t mut Table,
    place: &'static Location<'static>,
    remedy: String,
    file: Option<File>,
    is_followed: bool,
}

type Change = fn(ReaderBuilder) -> ReaderBuilder;

impl Row<'_> {
    fn fault(&mut self, what: String) {
        self.table.faults.push(format!("{}: {what}", self.place));
    }

    fn check(&mut self, phrase: &str, error: &Error) {
        let (message, remedy) = (error.message(), error.remedy());
        if !remedy.map_or(phrase.is_empty(), |it| !phrase.is_empty() && it.contains(phrase)) {
            self.fault(format!("expected the remedy {phrase:?}, found: {error}"));
        }
        // The cause of a bad setting is that setting, so there its type may be named.
        let has_path = message.contains("::") && error.kind() != ErrorKind::Settings;
        let has_call = has_path || ["`.", "()`", "Builder"].iter().any(|it| message.contains(it));
        if has_call || remedy.is_some_and(|remedy| message.contains(remedy)) {
            self.fault(format!("the message has more than place and cause: {message}"));
        }
        let parts: Vec<&str> = [&*message].into_iter().chain(remedy).collect();
        if error.to_string() != parts.join("; ") {
            self.fault(format!("`Display` is not {parts:?}: {error}"));
        }
        self.remedy = remedy.unwrap_or_default().to_owned();
        self.table.remedies.push(self.remedy.clone());
    }

    /// Advice that would not give the right value here.
    pub fn never(&mut self, phrase: &str) -> &mut Self {
        if self.remedy.contains(phrase) {
            self.fault(format!("{phrase:?} is wrong in: {}", self.remedy));
        }
        self
    }

    /// What following the remedy has given, and the right value.
    pub fn gives(&mut self, followed: Outcome, right: &dyn Debug) -> &mut Self {
        self.is_followed = true;
        let right = format!("{right:?}");
        match followed {
            Ok(value) if value == right => {}
            Ok(value) => self.fault(format!("expected {right}, found {value}")),
            Err(error) => self.fault(format!("expected {right}, found: {error}")),
        }
        self
    }

    fn file(&self) -> &File {
        self.file.as_ref().expect("the row reads a file")
    }

    /// Follows the remedy by changing the reader.
    pub fn set(&mut self, change: Change, right: &dyn Debug) -> &mut Self {
        let File { read, reader, bytes, .. } = self.file();
        self.gives(read(change(reader.clone()), bytes), right)
    }

    /// Follows it by calling `detect`.
    pub fn detect(&mut self, right: &dyn Debug) -> &mut Self {
        let File { upload, reader, bytes, .. } = self.file();
        self.gives(upload(reader.clone(), bytes), right)
    }

    /// Follows it by changing the file.
    pub fn edit(&mut self, file: &str, right: &dyn Debug) -> &mut Self {
        let File { read, reader, .. } = self.file();
        self.gives(read(reader.clone(), file.as_bytes()), right)
    }

    /// Follows it by changing the type.
    pub fn retype<T: DeserializeOwned + Debug>(&mut self, right: &dyn Debug) -> &mut Self {
        self.retype_and_set::<T>(|reader| reader, right)
    }

    pub fn retype_and_set<T: DeserializeOwned + Debug>(
        &mut self,
        change: Change,
        right: &dyn Debug,
    ) -> &mut Self {
        let File { reader, bytes, .. } = self.file();
        self.gives(read::<T>(change(reader.clone()), bytes), right)
    }
}

impl Drop for Row<'_> {
    fn drop(&mut self) {
        if !self.is_followed {
            self.fault("the row does not follow its remedy".to_owned());
        }
    }
}

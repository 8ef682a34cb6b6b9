//! Reading each record back before it is written.
//!
//! A real [`Reader`] with the writer's settings is fed the header line and then one record at a
//! time. What it gives is recorded as the written value was, and the two recordings are compared.

mod compare;

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::assumptions::writing::RecordType;
use crate::error::{Error, ErrorKind, Result};
use crate::header::Header;
use crate::limits::Limits;
use crate::reader::{Reader, ReaderBuilder};
use crate::ser::heading::Heading;
use crate::ser::recording::{Recorded, Recording};
use crate::ser::replay::Replay;
use crate::ser::row::Row;
use crate::ser::style::Style;
use crate::syntax::dialect::Quoting;

/// The type that records are read back as.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReadBackAs {
    record_type: RecordType,
    /// Reads the next record into the recording, if there is one.
    read: for<'r> fn(&mut Reader<Feed>, &'r mut Recording) -> Result<Option<Replay<'r>>>,
}

impl ReadBackAs {
    pub fn of<T: Serialize + DeserializeOwned>() -> Self {
        Self {
            record_type: RecordType::of::<T>(),
            read: |reader, recording| match reader.read::<T>()? {
                Some(value) => Ok(Some(recording.only(&value)?.value)),
                None => Ok(None),
            },
        }
    }
}

/// Writes recorded records, and reads them back if it has a [`ReadBackAs`].
#[derive(Debug)]
pub(crate) struct Verifier {
    read_as: Option<ReadBackAs>,
    /// Whether a file without a header line is read with the writer's header.
    is_header_given: bool,
    open: Option<Box<OpenReader>>,
}

/// The reader for the last record's header. It has read all that it was fed.
#[derive(Debug)]
struct OpenReader {
    heading: Arc<Heading>,
    reader: Reader<Feed>,
    read_back: Recording,
}

impl Verifier {
    pub fn new(read_as: Option<ReadBackAs>, is_header_given: bool) -> Self {
        Self { read_as, is_header_given, open: None }
    }

    pub fn is_on(&self) -> bool {
        self.read_as.is_some()
    }

    /// Adds a record to the row's output. On an error it adds nothing.
    pub fn write(
        &mut self,
        heading: &Arc<Heading>,
        row: &mut Row,
        record: Recorded<'_>,
    ) -> Result<()> {
        let start = row.out.len();
        heading.write(row, &record)?;
        let Some(read_as) = self.read_as else { return Ok(()) };
        let open = self.open.take().filter(|open| Arc::ptr_eq(&open.heading, heading));
        let mut open = open.unwrap_or_else(|| self.open_reader(heading, &row.style));
        let line = &row.out[start..row.out.len() - row.style.line_ending.as_str().len()];
        let outcome = open.check(line, record, read_as);
        let is_spent = open.reader.get_ref().queue().is_spent;
        self.open = (!is_spent).then_some(open);
        outcome.inspect_err(|_| row.take_back(start))
    }

    #[cold]
    fn open_reader(&self, heading: &Arc<Heading>, style: &Style) -> Box<OpenReader> {
        let preset = if style.strict { ReaderBuilder::strict() } else { ReaderBuilder::new() };
        let mut builder = reader_of_rows(preset, style).separator(style.separator);
        builder = builder.decimal_comma(style.decimal_comma).null_markers(&style.null_marker);
        if heading.quoting() == Quoting::Cell {
            builder = builder.quoting(Quoting::Cell);
        }
        if let Some(words) = &style.bool_words {
            builder = builder.bool_words(&words.yes, &words.no);
        }
        if self.is_header_given && !style.has_header {
            builder = builder.header(Header::new(heading.columns().to_vec(), style.separator));
        }
        let reader = builder.from_reader(Feed::default());
        reader.get_ref().queue().bytes.extend(heading.line().as_bytes());
        Box::new(OpenReader {
            heading: Arc::clone(heading),
            reader,
            read_back: Recording::new(true),
        })
    }
}

impl OpenReader {
    /// `line` is the record as it is written, without its line end.
    fn check(&mut self, line: &[u8], record: Recorded<'_>, read_as: ReadBackAs) -> Result<()> {
        self.reader.get_ref().queue().bytes.extend(line);
        // The line always ends with LF here, since after a CR a reader would wait for the next byte.
        self.reader.get_ref().queue().bytes.push_back(b'\n');
        let read = (read_as.read)(&mut self.reader, &mut self.read_back);
        self.reader.get_ref().queue().is_spent |= read.is_err();
        let Some(read) = read.map_err(|it| reworded(&it, "the record would not read back:"))?
        else {
            let cause = "the record would be an empty row, which a reader passes over";
            let remedy = "give it a field that has text";
            return Err(Error::new(ErrorKind::Value, cause).with_remedy(remedy));
        };
        compare::same(record.value, read, record.record_type == read_as.record_type)
    }
}

/// Adds the settings that tell where a writer's lines start and end, and lifts the limits.
pub(crate) fn reader_of_rows(builder: ReaderBuilder, style: &Style) -> ReaderBuilder {
    let any = usize::MAX;
    let limits =
        Limits::new().record_size(any).header_size(any).columns(any).components(any).items(any);
    let mut builder =
        builder.limits(limits).quote(style.quote).guards(style.guards).has_header(style.has_header);
    if style.quoting == Quoting::Off {
        builder = builder.quoting(Quoting::Off);
    }
    if let Some(escape) = style.escape {
        builder = builder.escape(escape);
    }
    if let Some(comment) = style.comment {
        builder = builder.comment(comment);
    }
    builder
}

/// Keeps an error's path, and puts `preface` before its cause. Its line and its remedy are dropped,
/// as they are not about the record that the caller has given.
pub(crate) fn reworded(error: &Error, preface: &str) -> Error {
    Error::new(ErrorKind::Value, format!("{preface} {}", error.cause()))
        .with_path(error.path().unwrap_or_default().to_owned())
}

/// A source that can be added to while a reader owns it.
#[derive(Debug, Default)]
struct Feed(Mutex<Queue>);

#[derive(Debug, Default)]
struct Queue {
    bytes: VecDeque<u8>,
    /// Whether the next record needs a new reader, since this one has failed or has seen the file end.
    is_spent: bool,
}

impl Feed {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut queue = self.queue();
        queue.is_spent |= queue.bytes.is_empty();
        queue.bytes.read(buffer)
    }
}

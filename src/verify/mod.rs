//! ReadBack each record back before it is written.
//!
//! A real [`Reader`] with the writer's settings is fed the header line and then one record at a
//! time. What it gives is recorded as the written value was, and the two recordings are compared.

mod compare;

use std::collections::VecDeque;
use std::fmt::Debug;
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
use crate::ser::record::{Record, Recorded};
use crate::ser::recording::Recording;
use crate::ser::row::Row;
use crate::ser::style::Style;
use crate::syntax::dialect::Quoting;

/// The type that records are read back as.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReadBackAs {
    record_type: RecordType,
    /// Reads one record into the recording, and tells whether there was one.
    read: fn(&mut Reader<Feed>, &mut Recording) -> Result<bool>,
    /// Thanks to this pointer and [`Check`], a program that only writes does not link the reader.
    start: fn(Self, bool) -> Box<dyn Check>,
}

impl ReadBackAs {
    pub fn of<T: Serialize + DeserializeOwned>() -> Self {
        let read =
            |reader: &mut Reader<Feed>, recording: &mut Recording| match reader.read::<T>()? {
                Some(value) => recording.only(&value).map(|_| true),
                None => Ok(false),
            };
        Self { record_type: RecordType::of::<T>(), read, start: ReadBack::start }
    }
}

trait Check: Debug + Send + Sync {
    /// `line` is the record as it is written, without its line end.
    fn check(
        &mut self,
        heading: &Arc<Heading>,
        style: &Style,
        line: &[u8],
        record: Recorded<'_>,
    ) -> Result<()>;
}

/// Writes records, and reads them back if it has a [`ReadBackAs`].
#[derive(Debug)]
pub(crate) struct Verifier(Option<Box<dyn Check>>);

impl Verifier {
    pub fn new(read_as: Option<ReadBackAs>, is_header_given: bool) -> Self {
        Self(read_as.map(|read_as| (read_as.start)(read_as, is_header_given)))
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// Adds a record to the row's output. On an error it adds nothing.
    pub fn write(
        &mut self,
        heading: &Arc<Heading>,
        row: &mut Row,
        record: Recorded<'_>,
    ) -> Result<()> {
        let start = row.output().len();
        heading.write(row, &record)?;
        let Some(reading) = &mut self.0 else { return Ok(()) };
        let line =
            &row.output()[start..row.output().len() - row.style().line_ending.as_str().len()];
        reading.check(heading, row.style(), line, record).inspect_err(|_| row.take_back(start))
    }
}

#[derive(Debug)]
struct ReadBack {
    read_as: ReadBackAs,
    /// Whether a file without a header line is read with the writer's header.
    is_header_given: bool,
    open: Option<OpenReader>,
    read_back: Recording,
}

/// The reader for the last record's header. It has read all that it was fed.
#[derive(Debug)]
struct OpenReader {
    heading: Arc<Heading>,
    reader: Reader<Feed>,
    feed: Feed,
}

impl Check for ReadBack {
    fn check(
        &mut self,
        heading: &Arc<Heading>,
        style: &Style,
        line: &[u8],
        record: Recorded<'_>,
    ) -> Result<()> {
        let open = self.open.take().filter(|open| Arc::ptr_eq(&open.heading, heading));
        let OpenReader { heading, mut reader, feed } = open.unwrap_or_else(|| {
            let feed = Feed::default();
            feed.queue().bytes.extend(heading.line().as_bytes());
            let reader = self.matching_reader(heading, style).from_reader(feed.clone());
            OpenReader { heading: Arc::clone(heading), reader, feed }
        });
        feed.queue().bytes.extend(line);
        // The line always ends with LF here, since after a CR a reader would wait for the next byte.
        feed.queue().bytes.push_back(b'\n');
        let is_record =
            (self.read_as.read)(&mut reader, &mut self.read_back).map_err(unreadable)?;
        if !feed.queue().has_run_dry {
            self.open = Some(OpenReader { heading, reader, feed });
        }
        if !is_record {
            let cause = "the record would be an empty row, which a reader passes over";
            return Err(
                Error::new(ErrorKind::Value, cause).with_remedy("give it a field that has text")
            );
        }
        let is_same_type = record.record_type() == self.read_as.record_type;
        compare::same(record.value(), self.read_back.first(), is_same_type)
    }
}

impl ReadBack {
    fn start(read_as: ReadBackAs, is_header_given: bool) -> Box<dyn Check> {
        Box::new(Self { read_as, is_header_given, open: None, read_back: Recording::new(true) })
    }

    fn matching_reader(&self, heading: &Heading, style: &Style) -> ReaderBuilder {
        let preset = if style.strict { ReaderBuilder::strict() } else { ReaderBuilder::new() };
        let mut builder = (reader_of_rows(preset, style).separator(style.separator))
            .decimal_comma(style.decimal_comma)
            .null_markers(&style.null_marker);
        if heading.quoting() == Quoting::Cell {
            builder = builder.quoting(Quoting::Cell);
        }
        if let Some((yes, no)) = &style.bool_words {
            builder = builder.bool_words(yes, no);
        }
        if self.is_header_given && !style.has_header {
            builder = builder.header(Header::new(heading.columns().to_vec(), style.separator));
        }
        builder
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

/// Keeps the reader's cause and path. Its line and remedy are about a file that does not exist.
fn unreadable(error: Error) -> Error {
    Error::new(ErrorKind::Value, format!("the record would not read back: {}", error.cause()))
        .with_path(error.path().unwrap_or_default().to_owned())
}

/// A source that can be added to while a reader owns it.
#[derive(Clone, Debug, Default)]
struct Feed(Arc<Mutex<Queue>>);

#[derive(Debug, Default)]
struct Queue {
    bytes: VecDeque<u8>,
    /// Whether the reader has looked for more, and so takes the file to have ended.
    has_run_dry: bool,
}

impl Feed {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut queue = self.queue();
        queue.has_run_dry |= queue.bytes.is_empty();
        queue.bytes.read(buffer)
    }
}

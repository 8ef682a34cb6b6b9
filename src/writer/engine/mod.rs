//! Writing without I/O. Blocking and async writers both drive this.
//!
//! The engine's work is to settle the header. Once it is [`State::Open`], a record goes straight to
//! the serializer.
//!
//! | The header comes from | The states before that |
//! |---|---|
//! | the caller, the file, or a type that tells all of it (`typed`) | `Ready` |
//! | the values, or a type that tells only a part | `Holding`, `Releasing` |
//! | the first row of `write_record` (`rows`) | `Holding`, with nothing held |
//!
//! `batch` is a faster way through `Holding` for records that are all at hand.

mod batch;
mod rows;
mod typed;

use std::path::{Path, PathBuf};
use std::sync::Arc;

#[cfg(feature = "rayon")]
pub(super) use batch::on_threads;
pub(super) use batch::{Records, in_turn};

use super::comments;
use super::output::Output;
use super::settings::{HeaderSource, Settings};
use crate::error::{Error, ErrorKind, Result};
use crate::header::{Column, Header, spread};
use crate::infer::{Draft, Held};
use crate::ser::heading::{Heading, Wording};
use crate::ser::recording::{Record, Recording};
use crate::ser::row::{Fit, Row};
use crate::ser::style::Style;
use crate::verify::Verifier;

/// Output goes to the destination in pieces of about this size.
const PIECE: usize = 32 << 10;

#[derive(Debug)]
enum State {
    Unstarted,
    /// The header is known. It waits for the first record, so that comments can stand above it.
    /// A header from a type comes with its draft, which that record may still widen.
    Ready(Arc<Heading>, Option<Draft>),
    /// The header may still grow, so records are held back.
    Holding(Box<Held>),
    /// The header is out, and the held records follow it a piece at a time.
    Releasing(Arc<Heading>, Box<Held>),
    /// The header is final, and all records so far are in the output.
    Open(Arc<Heading>),
    /// Every call gives this error, so that no later success hides it.
    Failed(Error),
}

#[derive(Debug)]
pub(super) struct Engine {
    settings: Settings,
    state: State,
    row: Row,
    output: Output,
    verifier: Verifier,
    rows: rows::Rows,
    /// The current record, where it has to be looked at before it is written.
    recording: Recording,
    /// Where the current record starts in the output. It stays set if its `Serialize` panics.
    unfinished: Option<usize>,
    records: u64,
    path: Option<PathBuf>,
}

impl Engine {
    pub fn new(settings: Settings) -> Self {
        let needs_bom = settings.style.encoder.has_bom(settings.bom) && !settings.is_continuation;
        Self {
            state: State::Unstarted,
            row: Row::default(),
            output: Output::new(needs_bom),
            verifier: Verifier::new(settings.verify, settings.source.header().is_some()),
            rows: rows::Rows::default(),
            recording: settings.verify.map(|_| Recording::new(true)).unwrap_or_default(),
            unfinished: None,
            records: 0,
            path: None,
            settings,
        }
    }

    pub fn records(&self) -> u64 {
        self.records
    }

    /// For the messages of I/O errors.
    pub fn set_path(&mut self, path: &Path) {
        self.path = Some(path.to_owned());
    }

    #[cold]
    pub fn fail(&mut self, error: Error) -> Error {
        let error = error.fatal();
        self.state = State::Failed(error.clone());
        error
    }

    pub fn fail_to_write(&mut self, error: std::io::Error) -> Error {
        self.fail(Error::io("write", self.path.as_deref(), error))
    }

    /// Readies the engine for a call. The first time, that checks the settings and the header.
    pub fn start(&mut self) -> Result<()> {
        if let Some(start) = self.unfinished.take() {
            self.row.take_back(start);
        }
        match &self.state {
            State::Unstarted => {
                self.state = self.first_state().map_err(|error| self.fail(error))?;
                Ok(())
            }
            State::Releasing(..) => self.release(usize::MAX),
            State::Failed(error) => Err(error.clone()),
            _ => Ok(()),
        }
    }

    fn first_state(&mut self) -> Result<State> {
        self.row = Row::new(self.settings.style()?);
        let style = &self.row.style;
        let heading = match &self.settings.source {
            HeaderSource::Given(header) => given(header, style, Wording::Explicit)?,
            HeaderSource::Titles(header) => given(header, style, Wording::AsGiven)?,
            HeaderSource::File(header, line) => {
                checked(header.columns.clone(), style, Wording::InFile(line))?
            }
            HeaderSource::Values => {
                return Ok(self.holding(Draft::default(), self.settings.header_wait, false));
            }
            HeaderSource::Type { tracer, .. } => {
                let draft = typed::draft(*tracer, style)?;
                return Ok(match draft.heading() {
                    Some(heading) => State::Ready(Arc::clone(heading), Some(draft)),
                    None => self.holding(draft, self.settings.header_wait, true),
                });
            }
        };
        Ok(State::Ready(heading, None))
    }

    fn holding(&mut self, draft: Draft, wait: Option<usize>, expects_growth: bool) -> State {
        self.row.fit = Fit::Exact;
        State::Holding(Box::new(Held::new(draft, wait, expects_growth, self.verifier.is_on())))
    }

    #[inline(always)]
    pub fn serialize(&mut self, value: &dyn Record) -> Result<()> {
        self.records += 1;
        let is_direct = self.unfinished.is_none() && !self.looks_at_records();
        match &self.state {
            State::Open(heading) if is_direct => {
                self.unfinished = Some(self.row.out.len());
                let outcome = heading.write(&mut self.row, value);
                self.unfinished = None;
                outcome.or_else(|error| self.recover(value, error))
            }
            _ => self.take(value),
        }
    }

    /// Whether a record has to be recorded even under a final header.
    fn looks_at_records(&self) -> bool {
        self.verifier.is_on() || self.rows.awaits_field_names()
    }

    /// Takes a record in any state.
    fn take(&mut self, value: &dyn Record) -> Result<()> {
        self.start()?;
        match (&self.state, &self.settings.source) {
            (State::Ready(heading, Some(draft)), HeaderSource::Type { record_type, .. })
                if *record_type == value.record_type() =>
            {
                return self.take_first_of_type(Arc::clone(heading), draft.clone(), value);
            }
            (State::Ready(..), _) => self.commit(false)?,
            _ => {}
        }
        self.unfinished = Some(self.row.out.len());
        let State::Holding(held) = &mut self.state else {
            let outcome = self.write_recorded(value);
            self.unfinished = None;
            return outcome.or_else(|error| self.recover(value, error));
        };
        let outcome = held.add(&mut self.row, &mut self.verifier, value, self.records);
        self.unfinished = None;
        match outcome.map_err(|error| error.in_record(self.records))? {
            Some(other_kind) => self.take_other_kind(other_kind.record()),
            None if held.has_waited_enough(&self.row) => self.commit(false),
            None => Ok(()),
        }
    }

    /// Writes a record under the final header.
    fn write_recorded(&mut self, value: &dyn Record) -> Result<()> {
        let looks_at_records = self.looks_at_records();
        let State::Open(heading) = &mut self.state else { return Ok(()) };
        if !looks_at_records {
            return heading.write(&mut self.row, value);
        }
        let record = self.recording.only(value)?;
        self.rows.bind_titles(heading, record.value, &self.row.style);
        self.verifier.write(heading, &mut self.row, record)
    }

    /// Adds the record's number to its error, and a remedy if it does not fit the header.
    fn explain(&self, error: Error) -> Error {
        match error.kind() {
            ErrorKind::Mismatch => error.with_remedy(self.settings.source.remedy()),
            _ => error,
        }
        .in_record(self.records)
    }

    pub fn comment(&mut self, text: &str) -> Result<()> {
        self.start()?;
        let start = self.row.out.len();
        comments::write(&mut self.row, text)?;
        if let State::Holding(held) = &mut self.state {
            held.add_comment(&self.row.out[start..]);
        }
        Ok(())
    }

    /// The header, if it is known before any record.
    pub fn known_header(mut self) -> Option<Header> {
        self.start().ok()?;
        let State::Ready(heading, _) = &self.state else { return None };
        Some(Header::new(heading.columns().to_vec(), self.row.style.separator))
    }

    /// Ends the last line of a file that is appended to.
    pub fn end_line(&mut self) {
        self.row.end_line();
    }

    /// Makes the header final, and writes it. With no record yet, a header that could still grow
    /// waits on, unless this `is_end`.
    pub fn commit(&mut self, is_end: bool) -> Result<()> {
        if !matches!(self.state, State::Releasing(..)) {
            self.start()?;
        }
        self.state = match std::mem::replace(&mut self.state, State::Unstarted) {
            State::Ready(heading, _) => {
                self.row.out.extend_from_slice(heading.new_line());
                self.row.fit = Fit::Any;
                State::Open(heading)
            }
            State::Holding(mut held) if is_end || !held.is_empty() => {
                match held.write_header(&mut self.row) {
                    Ok(Some(heading)) => State::Releasing(heading, held),
                    Ok(None) if self.row.style.strict => {
                        return Err(self.fail(no_header(&self.settings.source)));
                    }
                    Ok(None) => State::Holding(held),
                    Err(error) => return Err(self.fail(error)),
                }
            }
            other => other,
        };
        self.release(PIECE)
    }

    /// Adds held records to the output, until it has `size` bytes.
    fn release(&mut self, size: usize) -> Result<()> {
        let State::Releasing(heading, held) = &mut self.state else { return Ok(()) };
        let heading = Arc::clone(heading);
        match held.release(&mut self.row, &mut self.verifier, size) {
            Ok(false) => {}
            Ok(true) => self.open(heading),
            Err(error) => return Err(self.fail(error)),
        }
        Ok(())
    }

    /// From here on records go straight to the output, which has the header.
    fn open(&mut self, heading: Arc<Heading>) {
        self.state = State::Open(heading);
        self.row.fit = Fit::Any;
    }

    /// Whether enough output is ready to be worth a write.
    pub fn is_full(&self) -> bool {
        self.row.out.len() >= PIECE
            && !matches!(&self.state, State::Holding(held) if !held.is_empty())
    }

    /// The bytes to write next, which are none at the end. Not to be called while the header may
    /// still grow.
    pub fn output(&mut self) -> Result<&[u8]> {
        if self.output.pending(&mut self.row).is_empty() {
            self.release(PIECE)?;
        }
        Ok(self.output.pending(&mut self.row))
    }

    /// Notes that the destination has taken this much of the output.
    pub fn advance(&mut self, count: usize) {
        self.output.advance(&mut self.row, count);
    }

    /// All the output, of which none has been sent.
    pub fn take_output(&mut self) -> Result<Vec<u8>> {
        self.release(usize::MAX)?;
        Ok(self.output.take(&mut self.row))
    }
}

/// The heading for a header that the caller has given.
fn given(header: &Header, style: &Style, wording: Wording<'_>) -> Result<Arc<Heading>> {
    let columns = match &header.outline {
        Some(it) => it.columns_spread_if(style.spread, &[style.separator, style.quote])?,
        None if style.spread => spread::declared(header.columns.clone())?,
        None => header.columns.clone(),
    };
    checked(columns, style, wording)
}

fn checked(columns: Vec<Column>, style: &Style, wording: Wording<'_>) -> Result<Arc<Heading>> {
    let heading = Heading::new(columns, style, wording)?;
    heading.check_named_columns(style).map(|()| Arc::new(heading))
}

fn no_header(source: &HeaderSource) -> Error {
    let cause = "there are no records to take a header from, and the draft requires one";
    Error::new(ErrorKind::Header, cause).with_remedy(match source {
        HeaderSource::Type { .. } => "give the writer a `Header`",
        _ => "use `WriterBuilder::for_type`, or give the writer a `Header`",
    })
}

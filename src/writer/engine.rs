//! Writing without I/O. Blocking and async writers both drive this.

use std::path::PathBuf;

use serde::Serialize;

use super::heading::Heading;
use super::held::Held;
use super::settings::{Origin, Settings};
use crate::error::{Error, ErrorKind, Result};
use crate::header::{self, Column, outline::Outline};
use crate::ser::row::Row;
use crate::trace::{self, Traced};

/// Output goes to the destination in pieces of about this size.
const PIECE: usize = 32 << 10;
const BOM: &[u8] = "\u{feff}".as_bytes();

#[derive(Debug)]
pub(super) enum State {
    Unstarted,
    /// The header is known. It waits for the first record, so that comments can stand above it.
    Ready(Heading),
    Holding(Box<Held>),
    Open(Heading),
    /// Every call gives this error, so that no later success hides it.
    Failed(Error),
}

#[derive(Debug)]
pub(super) struct Engine {
    pub settings: Settings,
    pub row: Row,
    pub state: State,
    pub records: u64,
    pub path: Option<PathBuf>,
    needs_bom: bool,
    /// The output in another encoding than UTF-8.
    encoded: Vec<u8>,
    /// How much of the output the destination has taken.
    sent: usize,
}

impl Engine {
    pub fn new(settings: Settings) -> Self {
        let needs_bom = settings.encoder.has_bom(settings.bom) && !settings.is_continuation;
        Self {
            settings,
            row: Row::default(),
            state: State::Unstarted,
            records: 0,
            path: None,
            needs_bom,
            encoded: Vec::new(),
            sent: 0,
        }
    }

    #[cold]
    pub fn fail(&mut self, error: Error) -> Error {
        let error = error.fatal();
        self.state = State::Failed(error.clone());
        error
    }

    #[cold]
    pub fn fail_to_write(&mut self, error: std::io::Error) -> Error {
        self.fail(Error::io("write", self.path.as_deref(), error))
    }

    /// Checks the settings and the header, the first time. Afterwards only repeats a failure.
    pub fn start(&mut self) -> Result<()> {
        match &self.state {
            State::Unstarted => {
                self.state = self.first_state().map_err(|error| self.fail(error))?
            }
            State::Failed(error) => return Err(error.clone()),
            _ => {}
        }
        Ok(())
    }

    fn first_state(&mut self) -> Result<State> {
        self.row.style = self.settings.style()?;
        let (row, encoder) = (&mut self.row, self.settings.encoder);
        let reserved = row.style.reserved();
        let mut ready = |columns: Vec<Column>, is_written| match columns.is_empty() {
            true => Err(header::no_columns()),
            false => Heading::new(columns, row, encoder, is_written).map(State::Ready),
        };
        let (outline, is_partial) = match &self.settings.origin {
            Origin::Given(header) => {
                return ready(header.columns_for(reserved[0], reserved[1])?, true);
            }
            Origin::File(header) => return ready(header.columns.clone(), false),
            Origin::Values => (Outline::default(), false),
            Origin::Type { tracer, .. } => match trace::outline(&mut tracer()) {
                Traced { outline, gap: None, has_presumed_scalar: false } => {
                    return ready(outline.columns(&reserved)?, true);
                }
                Traced { outline, .. } => (outline, true),
            },
        };
        self.row.is_exact = true;
        Ok(State::Holding(Box::new(Held::new(outline, is_partial, encoder))))
    }

    #[inline(always)]
    pub fn serialize<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.records += 1;
        // One place that writes keeps the code for `T` inlined once.
        loop {
            match &mut self.state {
                State::Open(heading) => {
                    return heading
                        .write(&mut self.row, value)
                        .map_err(|error| self.explain(error));
                }
                State::Holding(_) => return self.hold(value),
                State::Ready(_) => self.meet_first_record(std::any::type_name::<T>())?,
                State::Unstarted | State::Failed(_) => self.start()?,
            }
        }
    }

    /// A type may write fields that it does not read, so its own first record can widen its header.
    #[cold]
    pub fn meet_first_record(&mut self, type_name: &str) -> Result<()> {
        match self.settings.origin {
            Origin::Type { name, tracer } if name == type_name.trim_start_matches('&') => {
                let mut held =
                    Held::new(trace::outline(&mut tracer()).outline, false, self.settings.encoder);
                if let State::Ready(heading) = std::mem::replace(&mut self.state, State::Unstarted)
                {
                    held.heading = Some(heading);
                }
                self.state = State::Holding(Box::new(held));
                self.settings.header_wait = Some(0);
                Ok(())
            }
            _ => self.commit(false),
        }
    }

    #[inline(never)]
    fn hold<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let State::Holding(held) = &mut self.state else { return Ok(()) };
        held.add(&mut self.row, value).map_err(|error| error.in_record(self.records))?;
        match held.has_waited_enough(&self.row, self.settings.header_wait) {
            true => self.commit(false),
            false => Ok(()),
        }
    }

    #[cold]
    pub fn explain(&self, error: Error) -> Error {
        let remedy = match &self.settings.origin {
            _ if error.kind() != ErrorKind::Mismatch => return error.in_record(self.records),
            Origin::Values => {
                "the header has been written from the earlier records; use `Writer::for_type`, give the \
                 writer a `Header`, or raise `WriterBuilder::header_wait`"
            }
            Origin::Type { .. } => {
                "the header has been written from the type's `Deserialize` and the earlier records; give \
                 the writer a `Header`, or raise `WriterBuilder::header_wait`"
            }
            Origin::Given(_) => "declare it in the writer's header, or leave the field out",
            Origin::File(_) => {
                "the file has another header than these records need; write a new file"
            }
        };
        error.with_remedy(remedy).in_record(self.records)
    }

    pub fn comment(&mut self, text: &str) -> Result<()> {
        self.start()?;
        let style = &self.row.style;
        if style.strict {
            let error = Error::new(ErrorKind::Value, "the draft has no comments");
            return Err(error.with_remedy("use a preset other than `strict()`"));
        }
        if style.guards {
            let cause = "a spreadsheet would take the comment for cells, which have no guards";
            let remedy = "leave it out, or use `.guards(false)`";
            return Err(Error::new(ErrorKind::Value, cause).with_remedy(remedy));
        }
        let is_like_comment = |marker: &String| marker.as_bytes().starts_with(&[style.comment]);
        if style.null_marker.as_ref().is_some_and(is_like_comment) {
            let cause = "the null marker starts as a comment does";
            let remedy = "choose another `null_marker` or `comment` character";
            return Err(Error::new(ErrorKind::Value, cause).with_remedy(remedy));
        }
        self.settings.encoder.check(text.as_bytes())?;
        let (start, mark) = (self.row.out.len(), style.comment);
        for line in text.replace("\r\n", "\n").split(['\n', '\r']) {
            self.row.out.push(mark);
            self.row.out.extend_from_slice(line.as_bytes());
            self.row.end_line();
        }
        if let State::Holding(held) = &mut self.state {
            held.add_comment(&self.row.out[start..]);
        }
        Ok(())
    }

    /// Writes the header and what waited for it. With no record yet, a header that could still
    /// grow waits on, unless this `is_end`.
    #[cold]
    pub fn commit(&mut self, is_end: bool) -> Result<()> {
        self.start()?;
        match &mut self.state {
            State::Ready(heading) => self.row.out.extend_from_slice(heading.line.as_bytes()),
            State::Holding(held) if is_end || !held.is_empty() => match held.release(&mut self.row)
            {
                Ok(true) => {}
                Ok(false) if self.row.style.strict => {
                    let error = Error::new(
                        ErrorKind::Header,
                        "there are no records to take a header from, and the draft requires one",
                    );
                    return Err(self.fail(error.with_remedy(
                        "use `WriterBuilder::for_type`, or give the writer a `Header`",
                    )));
                }
                Ok(false) => return Ok(()),
                Err(error) => return Err(self.fail(error)),
            },
            _ => return Ok(()),
        }
        self.open();
        Ok(())
    }

    /// From here on records go straight to the output, which has the header.
    pub fn open(&mut self) {
        self.state = match std::mem::replace(&mut self.state, State::Unstarted) {
            State::Ready(heading) => State::Open(heading),
            State::Holding(held) if held.heading.is_some() => {
                held.heading.map_or(State::Unstarted, State::Open)
            }
            other => other,
        };
        self.row.is_exact = false;
    }

    /// Whether enough output is ready to be worth a write.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.row.out.len() >= PIECE
            && !matches!(&self.state, State::Holding(held) if !held.is_empty())
    }

    /// The bytes to write next. Not to be called while records are held.
    pub fn output(&mut self) -> &[u8] {
        if self.needs_bom && !self.row.out.is_empty() {
            self.row.out.splice(0..0, BOM.iter().copied());
            self.needs_bom = false;
        }
        if self.settings.encoder.is_utf8() {
            return &self.row.out[self.sent..];
        }
        self.settings.encoder.encode(&self.row.out, &mut self.encoded);
        self.row.out.clear();
        &self.encoded[self.sent..]
    }

    fn buffer(&mut self) -> &mut Vec<u8> {
        if self.settings.encoder.is_utf8() { &mut self.row.out } else { &mut self.encoded }
    }

    /// Notes that the destination has taken this much of the output.
    pub fn advance(&mut self, count: usize) {
        self.sent += count;
        if self.sent >= self.buffer().len() {
            self.sent = 0;
            self.buffer().clear();
        }
    }

    /// All the output, of which none has been sent.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.output();
        std::mem::take(self.buffer())
    }
}

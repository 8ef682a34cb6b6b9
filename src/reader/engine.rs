//! Reading without I/O. Slices, streams, threads and async readers all drive this.
//!
//! `Poll::Pending` asks for more input.

use std::task::{Poll, ready};

use super::body::Body;
use super::current::Current;
use super::head::{Head, HeadSearch};
use super::hints;
use super::input::{Input, Mark, line_breaks};
use super::lines::{Comments, at_line};
use super::position::Position;
use super::settings::Settings;
use super::target::Purpose;
use crate::de::{Cursor, Lasting, Record};
use crate::error::{Error, ErrorKind, Result};
use crate::header::{self, Header};
use crate::trace::Kind;

pub(super) struct Engine<'s> {
    pub settings: Settings,
    pub input: Input<'s>,
    pub comments: Comments,
    search: HeadSearch,
    pub head: Option<Head>,
    /// The header as the file declares it, once it has been asked for.
    declared: Option<Header>,
    pub body: Option<Box<Body>>,
    /// A header error that waits for the next lines, in case one of them is the real header.
    doubted_header: Option<Error>,
    /// Where the records start, and where the last one did and how long it was.
    first_record: Mark,
    pub last_record: (Mark, usize),
    pub records: u64,
    /// Whether the comments belong to a record that has been handed out.
    are_comments_stale: bool,
    is_stopped: bool,
}

impl<'s> Engine<'s> {
    pub fn new(settings: Settings) -> Self {
        Self {
            input: Input::new(settings.scheme, settings.strict),
            settings,
            comments: Comments::default(),
            search: HeadSearch::default(),
            head: None,
            declared: None,
            body: None,
            doubted_header: None,
            first_record: Mark::default(),
            last_record: (Mark::default(), 0),
            records: 0,
            are_comments_stale: false,
            is_stopped: false,
        }
    }

    pub fn position(&self) -> Position {
        Position { byte: self.input.mark.byte, line: self.input.mark.line, records: self.records }
    }

    /// Ends the reading if the error is fatal.
    #[cold]
    pub fn note(&mut self, error: Error) -> Error {
        self.is_stopped |= error.is_fatal();
        error
    }

    pub fn feed(&mut self, bytes: &[u8]) -> Result<()> {
        self.input.feed(bytes).map_err(|error| self.note(error))
    }

    /// Goes back to the first record. The input has to keep all its text.
    pub fn rewind(&mut self) {
        (self.input.mark, self.records) = (self.first_record, 0);
    }

    /// Tells whether there is a head.
    pub fn poll_head(&mut self) -> Poll<Result<bool>> {
        if self.head.is_none() && !self.is_stopped {
            self.settings.check().map_err(|error| self.note(error))?;
            let head =
                ready!(self.search.poll(&mut self.input, &mut self.comments, &self.settings));
            self.head = head.map_err(|error| self.note(error))?;
            (self.first_record, self.is_stopped) = (self.input.mark, self.head.is_none());
        }
        Poll::Ready(Ok(self.head.is_some()))
    }

    /// The header as the records are read with it, or else as the file declares it.
    pub fn header(&mut self) -> Result<Option<&Header>> {
        match (&self.body, &self.head) {
            (Some(body), _) => Ok(Some(&body.header)),
            (None, Some(head)) => match header::first_fault(&head.line.columns) {
                Some((fault, column)) => Err(head.locate(fault, Some(column))),
                None => Ok(Some(self.declared.get_or_insert_with(|| head.header()))),
            },
            (None, None) => Ok(None),
        }
    }

    #[cold]
    fn prepare(&mut self, purpose: Purpose<'_>) -> Poll<Result<()>> {
        if let Some(target) =
            purpose.target().filter(|_| !self.settings.has_header && self.head.is_none())
        {
            let kind = (target.tracer)().look().kind;
            self.search.are_columns_known =
                matches!(kind, Kind::Struct(_) | Kind::Tuple(_) | Kind::Scalar);
        }
        ready!(self.poll_head())?;
        let Some(head) = self.head.as_ref().filter(|_| !self.is_stopped) else {
            return Poll::Ready(Ok(()));
        };
        let error = match self
            .doubted_header
            .take()
            .map_or_else(|| Body::new(head, &self.settings, purpose), Err)
        {
            Ok(body) => {
                self.body = Some(Box::new(body));
                return Poll::Ready(Ok(()));
            }
            Err(error) => error,
        };
        let Some(target) =
            purpose.target().filter(|_| self.records == 0 && self.settings.has_header)
        else {
            return Poll::Ready(Err(self.note(error)));
        };
        match hints::real_header(&self.input, &self.settings, target) {
            Poll::Ready(None) => {
                let remedy =
                    hints::unfit_header(head).filter(|_| error.kind() == ErrorKind::Mismatch);
                Poll::Ready(Err(self.note(remedy.into_iter().fold(error, Error::with_remedy))))
            }
            Poll::Ready(Some(remedy)) => {
                let (kind, cause) = (error.kind(), "the line is no header for the type".to_owned());
                Poll::Ready(Err(self.note(error.with_cause(kind, cause).with_remedy(remedy))))
            }
            Poll::Pending => {
                self.doubted_header = Some(error);
                Poll::Pending
            }
        }
    }

    /// Scans the next record, and tells whether there is one.
    #[inline(always)]
    pub fn poll_record(&mut self, purpose: &Purpose<'_>) -> Poll<Result<bool>> {
        let name = purpose.name();
        if !self
            .body
            .as_ref()
            .is_some_and(|body| std::ptr::eq(body.purpose, name) || body.purpose == name)
        {
            ready!(self.prepare(*purpose))?;
        }
        self.scan(purpose)
    }

    #[inline(always)]
    fn scan(&mut self, purpose: &Purpose<'_>) -> Poll<Result<bool>> {
        if self.are_comments_stale {
            self.comments.clear();
            self.are_comments_stale = false;
        }
        loop {
            let Some(body) = self.body.as_deref_mut().filter(|_| !self.is_stopped) else {
                return Poll::Ready(Ok(false));
            };
            let rest = self.input.rest();
            let Some(&first) = rest.as_bytes().first() else {
                return if self.input.is_end { Poll::Ready(Ok(false)) } else { Poll::Pending };
            };
            if self.settings.comment == Some(first) {
                ready!(self.comments.take(&mut self.input, &self.settings))
                    .map_err(|error| self.note(error))?;
                continue;
            }
            let extent = match body.scanner.scan(rest, self.input.is_end) {
                Ok(Some(extent)) => extent,
                Ok(None) => return Poll::Pending,
                Err(limit) => {
                    let error = at_line(limit, &self.input).in_record(self.records + 1);
                    return Poll::Ready(Err(self.note(error)));
                }
            };
            let may_be_filler = first <= b' ' || first == body.scanner.dialect.separator;
            let is_filler = may_be_filler
                && self.settings.skip_empty_lines
                && body.is_filler(&rest[..extent.length], *purpose);
            let lines = if extent.has_quoted_line_break {
                1 + line_breaks(&rest[..extent.length])
            } else {
                1
            };
            self.last_record = (self.input.mark, extent.length);
            self.input.consume(extent.total_length, lines);
            if is_filler {
                body.scanner.fault = None;
                continue;
            }
            self.records += 1;

            self.are_comments_stale = self.settings.keep_comments;
            if body.scanner.fault.is_some() || self.input.has_flaws() {
                let fault = body.scanner.fault.take();
                return Poll::Ready(
                    self.current().and_then(|current| current.check(fault)).map(|()| true),
                );
            }
            return Poll::Ready(Ok(true));
        }
    }

    pub fn raw_header(&self) -> Option<&str> {
        self.head.as_ref().filter(|_| self.settings.has_header).map(|head| &*head.text)
    }

    /// The value of the record that was scanned last.
    #[inline(always)]
    pub fn lend<'r, T: serde::Deserialize<'r>>(&'r mut self) -> Result<T> {
        let (Some(body), Some(head)) = (self.body.as_deref_mut(), &self.head) else {
            return Err(no_record());
        };
        let Body { header, scanner, plan, memory, .. } = body;
        let (text, tape) = (self.input.from(self.last_record.0.index), &scanner.tape);
        let lasting = || Lasting { text, scratch: &tape.scratch, header: &head.text };
        let value = Cursor::new(Record { plan, tape, text, lasting: lasting() }, memory)
            .record(|field| T::deserialize(field));
        if value.is_ok() && !memory.has_doubt() {
            return value;
        }
        drop(value);
        let (mark, length) = self.last_record;
        let (input, number, is_stopped) = (&self.input, self.records, &mut self.is_stopped);
        Current { input, mark, length, head, header, plan, tape, memory, number, is_stopped }
            .deserialize_again(lasting())
    }

    /// The record that was scanned last.
    #[inline(always)]
    pub fn current(&mut self) -> Result<Current<'_>> {
        let (Some(body), Some(head)) = (self.body.as_deref_mut(), &self.head) else {
            return Err(no_record());
        };

        let Body { header, scanner, plan, memory, .. } = body;
        let (mark, length) = self.last_record;
        let (input, number, is_stopped) = (&self.input, self.records, &mut self.is_stopped);
        Ok(Current {
            input,
            mark,
            length,
            head,
            header,
            plan,
            tape: &scanner.tape,
            memory,
            number,
            is_stopped,
        })
    }
}

#[cold]
fn no_record() -> Error {
    Error::new(ErrorKind::Header, "no record has been read").fatal()
}

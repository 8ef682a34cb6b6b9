//! The part of the input that is in memory. It moves on as values are read, and grows only for a
//! value that does not fit.

use std::io::{BufRead, ErrorKind};

use jiter::{Jiter, JiterErrorType, JsonErrorType};

use super::value::Fault;
use crate::failure::{Failure, Result};
use crate::io::Bytes;

pub struct Window<'i> {
    source: Bytes<'i>,
    bytes: Vec<u8>,
    /// Where the bytes start that have not been taken.
    next: usize,
    /// How many bytes were taken last.
    taken: usize,
    /// The place in the input of the first of `bytes`.
    start: Place,
    is_at_end: bool,
}

/// Both count from 1, and a column is a byte.
#[derive(Clone, Copy)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

impl Place {
    fn after(self, bytes: &[u8]) -> Self {
        let line = self.line + memchr::memchr_iter(b'\n', bytes).count();
        let line_end = memchr::memrchr(b'\n', bytes);
        Self { line, column: line_end.map_or(self.column + bytes.len(), |at| bytes.len() - at) }
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

impl<'i> Window<'i> {
    /// Drops a byte order mark.
    pub fn new(source: Bytes<'i>) -> Result<Self> {
        const MARK: &[u8] = "\u{feff}".as_bytes();
        let start = Place { line: 1, column: 1 };
        let mut this =
            Self { source, bytes: Vec::new(), next: 0, taken: 0, start, is_at_end: false };
        while this.bytes.len() < MARK.len() && this.read_more()? {}
        if this.bytes.starts_with(MARK) {
            this.bytes.drain(..MARK.len());
        }
        Ok(this)
    }

    /// The bytes that have not been taken.
    pub fn rest(&self) -> &[u8] {
        &self.bytes[self.next..]
    }

    pub fn take(&mut self, count: usize) {
        self.next += count;
        self.taken = count;
    }

    /// What was taken last, until the window moves on.
    pub fn last_taken(&self) -> &[u8] {
        &self.bytes[self.next - self.taken..self.next]
    }

    /// The place of the byte at `index` in the [`rest`](Self::rest).
    pub fn place_ahead(&self, index: usize) -> Place {
        self.start.after(&self.bytes[..self.bytes.len().min(self.next + index)])
    }

    pub fn place_of_last_taken(&self) -> Place {
        self.start.after(&self.bytes[..self.next - self.taken])
    }

    /// Passes over white space, and gives the next byte without taking it.
    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.bytes.get(self.next).copied() {
                Some(b' ' | b'\t' | b'\r' | b'\n') => self.take(1),
                None if self.read_more()? => {}
                next => return Ok(next),
            }
        }
    }

    /// The length of the line that comes next, without its end.
    pub fn line_length(&mut self) -> Result<usize> {
        loop {
            match memchr::memchr(b'\n', self.rest()) {
                Some(length) => return Ok(length),
                None if self.read_more()? => {}
                None => return Ok(self.rest().len()),
            }
        }
    }

    /// Lets `parse` read the value that comes next, and gives its length too. If the value may go
    /// on past the window, `parse` is run again on a larger one.
    pub fn parse<T>(
        &mut self,
        mut parse: impl FnMut(&mut Jiter<'_>) -> Result<T, Fault>,
    ) -> Result<Result<(T, usize), Fault>> {
        loop {
            let mut json = Jiter::new(self.rest());
            let outcome = parse(&mut json).map(|value| (value, json.current_index()));
            let may_go_on = match &outcome {
                // Only a number has no sign of its end.
                Ok((_, length)) => {
                    *length == self.rest().len()
                        && self.rest().last().is_some_and(u8::is_ascii_digit)
                }
                Err(Fault::Syntax(error)) => is_cut_short(&error.error_type),
                Err(Fault::TooDeep) => false,
            };
            if !(may_go_on && self.read_more()?) {
                return Ok(outcome);
            }
        }
    }

    /// Drops what has been taken, and at least doubles the rest, so that a long value is parsed only
    /// a few times. Tells whether there was more.
    fn read_more(&mut self) -> Result<bool> {
        self.start = self.start.after(&self.bytes[..self.next]);
        self.bytes.drain(..self.next);
        (self.next, self.taken) = (0, 0);
        let before = self.bytes.len();
        while !self.is_at_end && self.bytes.len() <= 2 * before {
            match self.source.fill_buf() {
                Ok(chunk) => {
                    let length = chunk.len();
                    self.bytes.extend_from_slice(chunk);
                    self.source.consume(length);
                    self.is_at_end = length == 0;
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Failure::io("read the input", &error)),
            }
        }
        Ok(self.bytes.len() > before)
    }
}

fn is_cut_short(error: &JiterErrorType) -> bool {
    use JsonErrorType as Json;
    matches!(
        error,
        JiterErrorType::JsonError(
            Json::EofWhileParsingList
                | Json::EofWhileParsingObject
                | Json::EofWhileParsingString
                | Json::EofWhileParsingValue
        )
    )
}

//! The lines that are not records: skipped ones, comments and the header.

use std::task::{Poll, ready};

use crate::error::{Error, Result};
use crate::header::line::QuoteTracker;
use crate::limits::exceeded;
use crate::reader::input::Input;
use crate::reader::settings::Settings;
use crate::syntax::scanner::{line_end, settled_length};

/// A search for the end of the line in hand, which goes on where it stopped.
#[derive(Default)]
pub(super) struct LineSearch {
    searched: usize,
    quotes: Option<QuoteTracker>,
}

#[derive(Clone, Copy)]
pub(super) struct Lengths {
    /// Without the line end.
    pub length: usize,
    /// With the line end.
    pub total_length: usize,
}

impl LineSearch {
    /// With `quotes`, a line break in quotes does not end the line. Gives `None` past `limit`.
    pub fn find(
        &mut self,
        input: &Input<'_>,
        quotes: Option<QuoteTracker>,
        limit: usize,
    ) -> Poll<Option<Lengths>> {
        let bytes = input.rest().as_bytes();
        if self.searched == 0 {
            self.quotes = quotes;
        }
        let available = settled_length(bytes, input.is_end).min(limit + 1);
        let unsearched = &bytes[self.searched..available];
        let found = match &mut self.quotes {
            Some(quotes) => quotes.find_line_break(unsearched),
            None => memchr::memchr2(b'\n', b'\r', unsearched),
        };
        let length = match found {
            Some(at) => self.searched + at,
            None if available > limit => return Poll::Ready(None),
            None if input.is_end => available,
            None => {
                self.searched = available;
                return Poll::Pending;
            }
        };
        self.searched = 0;
        let total_length = length + line_end(&bytes[length..], input.is_strict);
        Poll::Ready(Some(Lengths { length, total_length }))
    }

    /// The next physical line, which may be as long as a record.
    pub fn plain(&mut self, input: &Input<'_>, settings: &Settings) -> Poll<Result<Lengths>> {
        let limit = settings.limits.record_size;
        self.find(input, None, limit).map(|found| {
            found.ok_or_else(|| at_line(exceeded("the line", limit, "bytes", "record_size"), input))
        })
    }
}

pub(super) fn at_line(error: Error, input: &Input<'_>) -> Error {
    error.at(input.mark.line, input.mark.byte)
}

/// The comments since the last record.
#[derive(Default)]
pub(in crate::reader) struct Comments {
    pub lines: Vec<String>,
    size: usize,
    search: LineSearch,
}

impl Comments {
    pub fn clear(&mut self) {
        self.lines.clear();
        self.size = 0;
    }

    /// Passes the comment line at the start of the input.
    pub fn take(&mut self, input: &mut Input<'_>, settings: &Settings) -> Poll<Result<()>> {
        let Lengths { length, total_length } = ready!(self.search.plain(input, settings))?;
        if settings.keep_comments {
            self.size += total_length + size_of::<String>();
            if self.size > settings.limits.record_size {
                let error = exceeded(
                    "a run of comments",
                    settings.limits.record_size,
                    "bytes",
                    "record_size",
                );
                return Poll::Ready(Err(at_line(error, input)));
            }
            if let Some((flaw, at)) = input.first_flaw(input.mark, length) {
                return Poll::Ready(Err(input
                    .locate(flaw, input.mark, length, at..at + 1)
                    .fatal()));
            }
            self.lines.push(input.rest()[1..length].to_owned());
        }
        input.consume(total_length, 1);
        Poll::Ready(Ok(()))
    }
}

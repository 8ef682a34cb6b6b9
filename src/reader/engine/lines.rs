//! The lines that are not records: skipped ones, comments and the header.

use std::task::{Poll, ready};

use crate::error::Result;
use crate::header::line::QuoteTracker;
use crate::limits::exceeded;
use crate::reader::input::Input;
use crate::reader::settings::Settings;
use crate::syntax::lines::{Extent, settled_length};

/// A search for the end of the line in hand, which goes on where it stopped.
#[derive(Default)]
pub(super) struct LineSearch {
    searched: usize,
    quotes: Option<QuoteTracker>,
}

impl LineSearch {
    /// The next physical line, which may be as long as a record.
    pub fn plain(&mut self, input: &Input<'_>, settings: &Settings) -> Poll<Result<Extent>> {
        let limit = settings.limits.record_size;
        let length = ready!(self.find_end(input, None, limit));
        let too_long = || input.at_line(exceeded("the line", limit, "bytes", "record_size"));
        Poll::Ready(Ok(Extent::of(input.rest(), length.ok_or_else(too_long)?, settings.strict)))
    }

    /// The header line, or the first record of a file that has none. It may have line breaks in quotes.
    pub fn first(
        &mut self,
        input: &Input<'_>,
        separator: Option<u8>,
        settings: &Settings,
    ) -> Poll<Result<Extent>> {
        let (subject, limit, setting) = match settings.has_header {
            true => ("the header", settings.limits.header_size, "header_size"),
            false => ("the record", settings.limits.record_size, "record_size"),
        };
        let separator = separator.or((!settings.has_header).then_some(b','));
        let quotes = settings.punctuation(b',').quotes(separator);
        let length = ready!(self.find_end(input, Some(quotes), limit));
        let too_long = || input.at_line(exceeded(subject, limit, "bytes", setting));
        Poll::Ready(Ok(Extent::of(input.rest(), length.ok_or_else(too_long)?, settings.strict)))
    }

    /// The line's length, or `None` if that is more than `limit`.
    fn find_end(
        &mut self,
        input: &Input<'_>,
        quotes: Option<QuoteTracker>,
        limit: usize,
    ) -> Poll<Option<usize>> {
        let bytes = input.rest().as_bytes();
        if self.searched == 0 {
            self.quotes = quotes;
        }
        let available = settled_length(bytes, input.is_end()).min(limit + 1);
        let unsearched = &bytes[self.searched..available];
        let found = match &mut self.quotes {
            Some(quotes) => quotes.find_line_break(unsearched),
            None => memchr::memchr2(b'\n', b'\r', unsearched),
        };
        let length = match found {
            Some(at) => self.searched + at,
            None if available > limit => return Poll::Ready(None),
            None if input.is_end() => available,
            None => {
                self.searched = available;
                return Poll::Pending;
            }
        };
        self.searched = 0;
        Poll::Ready(Some(length))
    }
}

/// The comments since the last record.
#[derive(Default)]
pub(in crate::reader) struct Comments {
    pub lines: Vec<String>,
    /// How many records came before them.
    records: u64,
    size: usize,
    search: LineSearch,
}

impl Comments {
    /// Drops the comments if they stand above one of the first `records` records.
    pub fn keep_only_after(&mut self, records: u64) {
        if self.records != records {
            self.lines.clear();
            (self.records, self.size) = (records, 0);
        }
    }

    /// Passes the comment line at the start of the input.
    pub fn take(&mut self, input: &mut Input<'_>, settings: &Settings) -> Poll<Result<()>> {
        let Extent { length, total_length, .. } = ready!(self.search.plain(input, settings))?;
        if settings.keep_comments {
            self.size += total_length + size_of::<String>();
            let size = settings.check_size("a run of comments", self.size);
            size.map_err(|error| input.at_line(error))?;
            input.check_decoded(length)?;
            self.lines.push(input.rest()[1..length].to_owned());
        }
        input.consume(total_length, 1);
        Poll::Ready(Ok(()))
    }
}

//! The records that wait while the header may still grow.
//!
//! Each record is written at once under the header so far, so that its errors come at once. It is
//! also recorded, and is written again if the header has grown by the end.

use serde::Serialize;

use super::encode::Encoder;
use super::heading::Heading;
use crate::error::{ErrorKind, Result};
use crate::header::{self, outline::Outline};
use crate::ser::capture::{Bookmark, Recording};
use crate::ser::infer::absorb_record;
use crate::ser::row::Row;

/// How much memory the held records may take, if all their parts have shown their shape.
pub(super) const SHORT_WAIT: usize = 256 << 10;
/// The same if an enum, an empty value or the growth so far suggests that there is more to come.
pub(super) const LONG_WAIT: usize = 4 << 20;

#[derive(Debug)]
enum Line {
    Record(Bookmark),
    /// With its comment characters and line ends.
    Comment(Vec<u8>),
}

#[derive(Debug, Default)]
pub(super) struct Held {
    outline: Outline,
    encoder: Encoder,
    /// `None` while the records have shown no column.
    pub heading: Option<Heading>,
    recording: Recording,
    lines: Vec<Line>,
    comments_size: usize,
    /// How many of the lines the outline has seen.
    absorbed: usize,
    /// Where the header goes in the output.
    start: usize,
    /// Whether some of the output was written under an earlier header.
    is_stale: bool,
    expects_growth: bool,
}

impl Held {
    /// With `is_partial`, the outline is what a type has told, which was not all.
    pub fn new(outline: Outline, is_partial: bool, encoder: Encoder) -> Self {
        Self { outline, encoder, expects_growth: is_partial, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub fn size(&self) -> usize {
        self.recording.size() + self.comments_size + size_of_val(&*self.lines)
    }

    pub fn has_waited_enough(&mut self, row: &Row, wait: Option<usize>) -> bool {
        if wait.is_none() && self.size() >= SHORT_WAIT && !self.expects_growth {
            self.expects_growth =
                self.absorb_lines(row).is_err() || self.outline.looks_unfinished();
        }
        self.size() >= wait.unwrap_or(if self.expects_growth { LONG_WAIT } else { SHORT_WAIT })
    }

    /// For a comment that is in the output already.
    pub fn add_comment(&mut self, text: &[u8]) {
        if !self.is_empty() {
            self.comments_size += text.len();
            self.lines.push(Line::Comment(text.to_vec()));
        }
    }

    /// Takes a record, or on an error stays as it was.
    pub fn add<T: Serialize + ?Sized>(&mut self, row: &mut Row, value: &T) -> Result<()> {
        if self.is_empty() {
            self.start = row.out.len();
        }
        let record = self.recording.record(value)?;
        let written =
            self.heading.as_ref().map(|heading| heading.write(row, &self.recording.replay(record)));
        let outcome = match written {
            Some(Err(error)) if error.kind() == ErrorKind::Mismatch => self.grow(row, record),
            Some(outcome) => outcome,
            None => self.grow(row, record),
        };
        match outcome {
            Ok(()) => self.lines.push(Line::Record(record)),
            Err(_) => self.recording.truncate(record),
        }
        outcome
    }

    fn grow(&mut self, row: &mut Row, record: Bookmark) -> Result<()> {
        self.absorb_lines(row)?;
        let mut outline = self.outline.clone();
        let value = self.recording.replay(record);
        absorb_record(&mut outline, value, row.style.has_header)?;
        let heading = self.heading_for(&outline, row);
        let written = heading.and_then(|heading| {
            heading.map(|heading| heading.write(row, &value).map(|()| heading)).transpose()
        });
        self.heading = written
            .inspect_err(|_| self.heading.iter().for_each(|heading| heading.prepare(row)))?;
        self.outline = outline;
        self.is_stale = !self.is_empty() || self.heading.is_none();
        self.expects_growth |= self.is_stale;
        Ok(())
    }

    fn absorb_lines(&mut self, row: &Row) -> Result<()> {
        for line in &self.lines[self.absorbed..] {
            if let Line::Record(record) = line {
                absorb_record(
                    &mut self.outline,
                    self.recording.replay(*record),
                    row.style.has_header,
                )?;
            }
        }
        self.absorbed = self.lines.len();
        Ok(())
    }

    fn heading_for(&self, outline: &Outline, row: &mut Row) -> Result<Option<Heading>> {
        let columns = outline.columns(&row.style.reserved())?;
        (!columns.is_empty()).then(|| Heading::new(columns, row, self.encoder, true)).transpose()
    }

    /// Widens the outline to take a record that is not held. [`Self::rebuild`] has to follow.
    pub fn absorb<T: Serialize>(&mut self, row: &Row, value: &T) -> Result<()> {
        self.absorb_lines(row)?;
        let record = self.recording.record(value)?;
        let outcome =
            absorb_record(&mut self.outline, self.recording.replay(record), row.style.has_header);
        self.recording.truncate(record);
        outcome
    }

    /// Tells whether the header has changed.
    pub fn rebuild(&mut self, row: &mut Row) -> Result<bool> {
        let heading = self.heading_for(&self.outline, row)?;
        let has_changed = heading.as_ref().map(|new| &new.columns)
            != self.heading.as_ref().map(|old| &old.columns);
        (self.heading, self.is_stale) = (heading, true);
        Ok(has_changed)
    }

    /// Puts the header and the held lines in the output, in place of all that came after them.
    /// Tells whether there is a header.
    pub fn release(&mut self, row: &mut Row) -> Result<bool> {
        if self.is_empty() {
            self.start = row.out.len();
            self.rebuild(row)?;
        }
        let Some(heading) = &self.heading else {
            return if self.is_empty() { Ok(false) } else { Err(header::no_columns()) };
        };
        if !self.is_stale {
            row.out.splice(self.start..self.start, heading.line.bytes());
            return Ok(true);
        }
        row.out.truncate(self.start);
        row.out.extend_from_slice(heading.line.as_bytes());
        for line in &self.lines {
            match line {
                Line::Record(record) => heading.write(row, &self.recording.replay(*record))?,
                Line::Comment(text) => row.out.extend_from_slice(text),
            }
        }
        Ok(true)
    }
}

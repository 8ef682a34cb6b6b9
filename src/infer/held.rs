//! The records that wait while the header may still grow.
//!
//! Each record is written at once under the header so far, so that its errors come at once. It is
//! also recorded, and is written again if the header has grown by the end.

use std::sync::Arc;

use super::draft::Draft;
use crate::assumptions::writing::RecordType;
use crate::error::{Error, ErrorKind, Result};
use crate::header;
use crate::ser::heading::Heading;
use crate::ser::record::{Record, Recorded};
use crate::ser::recording::{Bookmark, Recording};
use crate::ser::replay::Replay;
use crate::ser::row::Row;
use crate::verify::Verifier;

/// How much memory the held records may take, if all their parts have shown their shape.
const SHORT_WAIT: usize = 256 << 10;
/// The same if an enum, an empty value or the growth so far suggests that there is more to come.
const LONG_WAIT: usize = 4 << 20;
/// The work, in places made and values read back, that widening may take beyond the size of the
/// records. Each of 500 expression trees widens a header of thousands of places, and to make it
/// anew each time would be quadratic.
const ALLOWANCE: usize = 20_000;

#[derive(Debug)]
enum Line {
    Record {
        at: Bookmark,
        number: u64,
        record_type: RecordType,
    },
    /// With its comment characters and line ends.
    Comment(Vec<u8>),
}

/// What has become of a record.
pub(crate) enum Added {
    Held,
    /// It is a row among structs or a struct after rows, as titles and totals are, and has no part
    /// in their header.
    OtherKind(Recording),
}

#[derive(Debug)]
pub(crate) struct Held {
    draft: Draft,
    recording: Recording,
    lines: Vec<Line>,
    comments_size: usize,
    /// The memory to fill, if the caller has chosen it.
    wait: Option<usize>,
    expects_growth: bool,
    /// How many of the lines the outline has seen, and how many the output has for good.
    noted: usize,
    released: usize,
    /// Where the header goes in the output.
    start: usize,
    /// Whether the output from there on is the lines, under the present header.
    has_output: bool,
    /// What has been spent of the [`ALLOWANCE`].
    work: usize,
}

impl Held {
    /// With `expects_growth`, the draft is what a type has told, which was not all.
    pub fn new(
        draft: Draft,
        wait: Option<usize>,
        expects_growth: bool,
        verifier: &Verifier,
    ) -> Self {
        Self {
            draft,
            recording: Recording::new(verifier.is_on()),
            lines: Vec::new(),
            comments_size: 0,
            wait,
            expects_growth,
            noted: 0,
            released: 0,
            start: 0,
            has_output: true,
            work: 0,
        }
    }

    /// Refuses records that need another number of columns.
    pub fn set_width(&mut self, width: usize) {
        self.draft.set_width(width);
    }

    pub fn heading(&self) -> Option<&Arc<Heading>> {
        self.draft.heading()
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub fn size(&self) -> usize {
        self.recording.size() + self.comments_size + size_of_val(&*self.lines)
    }

    pub fn waits_forever(&self) -> bool {
        self.wait == Some(usize::MAX)
    }

    pub fn has_waited_enough(&mut self, row: &Row) -> bool {
        if self.wait.is_none() && self.size() >= SHORT_WAIT && !self.expects_growth {
            // Records that fit may have filled what the first left empty.
            self.expects_growth = self.draft.outline().looks_unfinished()
                && (self.note_lines(row).is_err() || self.draft.outline().looks_unfinished());
        }
        self.size() >= self.wait.unwrap_or(if self.expects_growth { LONG_WAIT } else { SHORT_WAIT })
    }

    /// For a comment that is in the output already.
    pub fn add_comment(&mut self, text: &[u8]) {
        if !self.is_empty() {
            self.comments_size += text.len();
            self.lines.push(Line::Comment(text.to_vec()));
        }
    }

    fn records<'h>(&'h self, lines: &'h [Line]) -> impl Iterator<Item = (u64, Recorded<'h>)> {
        lines.iter().filter_map(|line| match *line {
            Line::Record { at, number, record_type } => {
                Some((number, Recorded::new(self.recording.replay(at), record_type)))
            }
            Line::Comment(_) => None,
        })
    }

    /// The only line, if it is a row of strings, and where it starts in the output.
    pub fn titles(&self) -> Option<(Vec<&str>, usize)> {
        let (_, only) = self.records(&self.lines).next().filter(|_| self.lines.len() == 1)?;
        Some((only.value().strings()?, self.start))
    }

    /// Under a header, values of one type are one kind of record: an untagged enum may have both a
    /// tuple and a struct.
    fn is_other_kind(&self, record: Recorded<'_>, has_header: bool) -> bool {
        let Some(is_row) = record.value().is_row() else { return false };
        let Some((_, first)) = self.records(&self.lines).next() else {
            return is_row && !has_header && self.draft.outline().has_fields();
        };
        let is_other_type = || first.record_type() != record.record_type();
        first.value().is_row() == Some(!is_row)
            && (!has_header || (is_other_type() && (is_row || self.titles().is_some())))
    }

    /// Takes a record, or on an error stays as it was.
    pub fn add(
        &mut self,
        row: &mut Row,
        verifier: &mut Verifier,
        value: &dyn Record,
        number: u64,
    ) -> Result<Added> {
        if self.is_empty() {
            self.start = row.output().len();
        }
        let (at, record_type) = (self.recording.record(value)?, value.record_type());
        let record = Recorded::new(self.recording.replay(at), record_type);
        if self.is_other_kind(record, row.style().has_header) {
            let copy = record.value().to_recording();
            self.recording.truncate(at);
            return Ok(Added::OtherKind(copy));
        }
        let outcome = match self.draft.heading().map(|heading| verifier.write(heading, row, record))
        {
            Some(Err(error)) if error.kind() != ErrorKind::Mismatch => Err(error),
            Some(Ok(())) => Ok(()),
            _ => self.widen(row, verifier, at, record_type),
        };
        outcome.inspect_err(|_| self.recording.truncate(at))?;
        self.lines.push(Line::Record { at, number, record_type });
        // Under a wide header, a sparse record's empty cells take far more than its recording.
        self.has_output &= row.output().len() - self.start <= self.size();
        if !self.has_output {
            row.take_back(self.start);
        }
        Ok(Added::Held)
    }

    /// Writes a record under a header that takes it. While the allowance lasts, that is the header
    /// of all records. After that it is the record's own, and the whole is made only at the end.
    fn widen(
        &mut self,
        row: &mut Row,
        verifier: &mut Verifier,
        at: Bookmark,
        record_type: RecordType,
    ) -> Result<()> {
        self.note_lines(row)?;
        let record = Recorded::new(self.recording.replay(at), record_type);
        let is_whole = self.work <= ALLOWANCE + self.recording.event_count();
        let mut draft = if is_whole { self.draft.clone() } else { Draft::default() };
        if is_whole {
            let rereading = if verifier.is_on() { self.recording.event_count() } else { 0 };
            self.work += self.heading().map_or(0, |heading| heading.size()) + rereading;
        }
        draft.widen(record.value(), row.style())?;
        draft.catch_up(row.style())?;
        if let Some(heading) = draft.heading() {
            if is_whole && verifier.is_on() {
                self.verify_again(heading, row, verifier)?;
            }
            verifier.write(heading, row, record)?;
        }
        match is_whole {
            true => self.draft = draft,
            false => self.draft.widen(record.value(), row.style())?,
        }
        self.has_output = is_whole && self.is_empty() && self.heading().is_some();
        self.expects_growth |= !self.has_output;
        Ok(())
    }

    /// A new column may change an earlier record: the map `{a}` reads back with the key `b` too.
    fn verify_again(
        &self,
        heading: &Arc<Heading>,
        row: &mut Row,
        verifier: &mut Verifier,
    ) -> Result<()> {
        let end = row.output().len();
        for (number, record) in self.records(&self.lines) {
            verifier.write(heading, row, record).map_err(|error| {
                let cause = format!(
                    "this record widens the header, and then in record {number} {}",
                    error.cause()
                );
                Error::new(ErrorKind::Value, cause)
                    .with_path(error.path().unwrap_or_default().to_owned())
            })?;
            row.take_back(end);
        }
        Ok(())
    }

    fn note_lines(&mut self, row: &Row) -> Result<()> {
        for line in &self.lines[self.noted..] {
            if let Line::Record { at, .. } = *line {
                self.draft.note(self.recording.replay(at), row.style())?;
            }
        }
        self.noted = self.lines.len();
        Ok(())
    }

    /// Widens the header to take a record that is not held.
    pub fn make_room_for(&mut self, row: &Row, value: &dyn Record) -> Result<()> {
        self.note_lines(row)?;
        let at = self.recording.record(value)?;
        let outcome = self.draft.widen(self.recording.replay(at), row.style());
        self.recording.truncate(at);
        outcome
    }

    /// Writes one value under a header of its own, with no header line.
    pub fn write_alone(row: &mut Row, value: Replay<'_>) -> Result<usize> {
        let mut draft = Draft::default();
        draft.widen(value, row.style())?;
        draft.catch_up(row.style())?;
        let heading = draft.heading().ok_or_else(header::no_columns)?;
        heading.write(row, &value).map(|()| heading.columns().len())
    }

    /// Puts the header line in the output, in place of all that came after the held lines, which
    /// [`Self::release`] then adds. Gives `None` if there is nothing to make a header from.
    pub fn write_header(&mut self, row: &mut Row) -> Result<Option<Arc<Heading>>> {
        if self.is_empty() {
            self.start = row.output().len();
        }
        if !self.has_output {
            self.note_lines(row)?;
        }
        self.draft.catch_up(row.style())?;
        let Some(heading) = self.draft.heading() else {
            return if self.is_empty() { Ok(None) } else { Err(header::no_columns()) };
        };
        heading.check_named_columns(row.style())?;
        let has_output = std::mem::take(&mut self.has_output);
        if !has_output {
            row.take_back(self.start);
        }
        self.released = if has_output { self.lines.len() } else { 0 };
        row.insert(self.start, heading.new_line());
        Ok(Some(Arc::clone(heading)))
    }

    /// Adds held lines to the output until it has `size` bytes. Tells whether all have been added.
    pub fn release(&mut self, row: &mut Row, verifier: &mut Verifier, size: usize) -> Result<bool> {
        let Some(heading) = self.draft.heading() else { return Ok(true) };
        while let Some(line) = self.lines.get(self.released).filter(|_| row.output().len() < size) {
            match *line {
                Line::Record { at, number, record_type } => {
                    let record = Recorded::new(self.recording.replay(at), record_type);
                    verifier
                        .write(heading, row, record)
                        .map_err(|error| error.in_record(number))?;
                }
                Line::Comment(ref text) => row.output_mut().extend_from_slice(text),
            }
            self.released += 1;
        }
        Ok(self.released == self.lines.len())
    }
}

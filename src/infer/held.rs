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
/// Making the header anew for each record that widens it can take quadratic time, as it does for
/// 500 expression trees. So it is only done until this much work, counted in header nodes and in
/// values read back, has been spent beyond the size of the records.
const WIDENING_BUDGET: usize = 20_000;
/// While the recording has no more events than this, the held lines are written again as soon as
/// the header grows. That spares writing all later records twice.
const FEW_EVENTS: usize = 1000;

#[derive(Debug)]
enum HeldLine {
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
    /// It is a row by position among structs, as a row of totals is, or a struct after such rows.
    /// It has not been added, since the two kinds must not widen one header.
    OtherKind(Recording),
}

#[derive(Debug)]
pub(crate) struct Held {
    draft: Draft,
    recording: Recording,
    lines: Vec<HeldLine>,
    comments_size: usize,
    /// The memory to fill, if the caller has chosen it.
    wait: Option<usize>,
    /// Whether [`LONG_WAIT`] applies.
    expects_growth: bool,
    /// How many of the lines the outline has seen. Those that fit are only added when it is needed.
    absorbed: usize,
    /// How many of the lines are in the output since [`Self::release`] began to add them.
    released: usize,
    /// Where the header goes in the output.
    start: usize,
    /// Whether the output from there on is all the lines under the present header, so that they
    /// need not be written again.
    is_output_current: bool,
    /// What has been spent of the [`WIDENING_BUDGET`].
    work: usize,
}

impl Held {
    /// `expects_growth` is for the draft of a type that does not tell its whole header.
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
            absorbed: 0,
            released: 0,
            start: 0,
            is_output_current: true,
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
                && (self.absorb_lines(row).is_err() || self.draft.outline().looks_unfinished());
        }
        self.size() >= self.wait.unwrap_or(if self.expects_growth { LONG_WAIT } else { SHORT_WAIT })
    }

    /// Keeps a comment that is in the output already, in case the lines are written again.
    pub fn add_comment(&mut self, text: &[u8]) {
        if !self.is_empty() {
            self.comments_size += text.len();
            self.lines.push(HeldLine::Comment(text.to_vec()));
        }
    }

    /// A comment is only held after a record, so the first line is always one.
    fn first_record(&self) -> Option<Recorded<'_>> {
        let &HeldLine::Record { at, record_type, .. } = self.lines.first()? else { return None };
        Some(Recorded::new(self.recording.replay(at), record_type))
    }

    /// The only line, if it is a row of strings, and where it starts in the output.
    pub fn titles(&self) -> Option<(Vec<&str>, usize)> {
        let only = self.first_record().filter(|_| self.lines.len() == 1)?;
        Some((only.value().strings()?, self.start))
    }

    /// Whether the record goes by position and the held ones by name, or the other way round. In a
    /// file with a header line that does not count for values of one type, since an untagged enum
    /// may have both a tuple and a struct.
    fn is_other_kind(&self, record: Recorded<'_>, has_header: bool) -> bool {
        let Some(is_row) = record.value().is_row() else { return false };
        let Some(first) = self.first_record() else {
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
            Some(Ok(())) => Ok(false),
            _ => self.widen(row, verifier, at, record_type),
        };
        let has_new_header = outcome.inspect_err(|_| self.recording.truncate(at))?;
        self.lines.push(HeldLine::Record { at, number, record_type });
        if has_new_header && !self.is_output_current && self.recording.event_count() <= FEW_EVENTS {
            row.take_back(self.start);
            self.released = 0;
            // An error comes again, and is reported, when the lines are released for good.
            self.is_output_current = self.release(row, verifier, usize::MAX).is_ok();
        }
        // Under a wide header, a sparse record's empty cells take far more memory than its
        // recording. Such output is dropped, and written again at the end.
        self.is_output_current &= row.output().len() - self.start <= self.size();
        if !self.is_output_current {
            row.take_back(self.start);
        }
        Ok(Added::Held)
    }

    /// Writes a record under a header that takes it. While the budget lasts, that is the header of
    /// all records. After that the record is only checked under a header of its own, and the header
    /// of all is made at the end. Tells whether there is a new header of all records.
    fn widen(
        &mut self,
        row: &mut Row,
        verifier: &mut Verifier,
        at: Bookmark,
        record_type: RecordType,
    ) -> Result<bool> {
        self.absorb_lines(row)?;
        let record = Recorded::new(self.recording.replay(at), record_type);
        let is_affordable = self.work <= WIDENING_BUDGET + self.recording.event_count();
        let mut draft = if is_affordable { self.draft.clone() } else { Draft::default() };
        if is_affordable {
            let rereading = if verifier.is_on() { self.recording.event_count() } else { 0 };
            self.work += self.heading().map_or(0, |heading| heading.size()) + rereading;
        }
        draft.widen(record.value(), row.style())?;
        draft.catch_up(row.style())?;
        if let Some(heading) = draft.heading() {
            if is_affordable && verifier.is_on() {
                self.verify_again(heading, row, verifier)?;
            }
            verifier.write(heading, row, record)?;
        }
        match is_affordable {
            true => self.draft = draft,
            false => self.draft.widen(record.value(), row.style())?,
        }
        let has_new_header = is_affordable && self.heading().is_some();
        self.is_output_current = has_new_header && self.is_empty();
        self.expects_growth |= !self.is_output_current;
        Ok(has_new_header)
    }

    /// A new column may change an earlier record: the map `{a}` reads back with the key `b` too.
    fn verify_again(
        &self,
        heading: &Arc<Heading>,
        row: &mut Row,
        verifier: &mut Verifier,
    ) -> Result<()> {
        let end = row.output().len();
        for line in &self.lines {
            let HeldLine::Record { at, number, record_type } = *line else { continue };
            let record = Recorded::new(self.recording.replay(at), record_type);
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

    fn absorb_lines(&mut self, row: &Row) -> Result<()> {
        for line in &self.lines[self.absorbed..] {
            if let HeldLine::Record { at, .. } = *line {
                self.draft.absorb_fitting(self.recording.replay(at), row.style())?;
            }
        }
        self.absorbed = self.lines.len();
        Ok(())
    }

    /// Widens the header to take a record that is not held.
    pub fn make_room_for(&mut self, row: &Row, value: &dyn Record) -> Result<()> {
        self.absorb_lines(row)?;
        let at = self.recording.record(value)?;
        let outcome = self.draft.widen(self.recording.replay(at), row.style());
        self.recording.truncate(at);
        outcome
    }

    /// Writes one value under a header of its own, with no header line. Gives the number of columns.
    pub fn write_alone(row: &mut Row, value: Replay<'_>) -> Result<usize> {
        let mut draft = Draft::default();
        draft.widen(value, row.style())?;
        draft.catch_up(row.style())?;
        let heading = draft.heading().ok_or_else(header::no_columns)?;
        heading.write(row, &value).map(|()| heading.columns().len())
    }

    /// Puts the header line in the output. Lines that were written under an older header are taken
    /// out, for [`Self::release`] to add again. Gives `None` if there is nothing to make a header from.
    pub fn write_header(&mut self, row: &mut Row) -> Result<Option<Arc<Heading>>> {
        if self.is_empty() {
            self.start = row.output().len();
        }
        if !self.is_output_current {
            self.absorb_lines(row)?;
        }
        self.draft.catch_up(row.style())?;
        let Some(heading) = self.draft.heading() else {
            return if self.is_empty() { Ok(None) } else { Err(header::no_columns()) };
        };
        heading.check_named_columns(row.style())?;
        let is_output_current = std::mem::take(&mut self.is_output_current);
        if !is_output_current {
            row.take_back(self.start);
        }
        self.released = if is_output_current { self.lines.len() } else { 0 };
        row.insert(self.start, heading.new_line());
        Ok(Some(Arc::clone(heading)))
    }

    /// Adds held lines to the output until it has `size` bytes. Tells whether all have been added.
    pub fn release(&mut self, row: &mut Row, verifier: &mut Verifier, size: usize) -> Result<bool> {
        let Some(heading) = self.draft.heading() else { return Ok(true) };
        while let Some(line) = self.lines.get(self.released).filter(|_| row.output().len() < size) {
            match *line {
                HeldLine::Record { at, number, record_type } => {
                    let record = Recorded::new(self.recording.replay(at), record_type);
                    verifier
                        .write(heading, row, record)
                        .map_err(|error| error.in_record(number))?;
                }
                HeldLine::Comment(ref text) => row.output_mut().extend_from_slice(text),
            }
            self.released += 1;
        }
        Ok(self.released == self.lines.len())
    }
}

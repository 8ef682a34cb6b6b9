//! The records that wait while the header may still grow.
//!
//! Each record is written at once under the header so far, so that its errors come at once. It is
//! also recorded, and is written again if the header has grown by the end.

use std::sync::Arc;

use super::draft::Draft;
use crate::error::{ErrorKind, Result};
use crate::header;
use crate::ser::heading::Heading;
use crate::ser::recording::{Bookmark, Record, Recorded, Recording};
use crate::ser::row::Row;
use crate::verify::{Verifier, reworded};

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
    /// With its number in the file, for an error.
    Record(Bookmark, u64),
    /// With its comment characters and line ends.
    Comment(Vec<u8>),
}

/// A row by position among structs, as a row of totals is, or a struct after such rows. It has not
/// been added, since the two kinds must not widen one header.
pub(crate) struct OtherKind(Recording, Bookmark);

impl OtherKind {
    pub fn record(&self) -> Recorded<'_> {
        self.0.get(self.1)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Held {
    draft: Draft,
    recording: Recording,
    lines: Vec<HeldLine>,
    comments_size: usize,
    /// The memory to fill, if the caller has chosen it.
    wait: Option<usize>,
    /// Whether [`LONG_WAIT`] applies.
    expects_growth: bool,
    /// How many of the lines have been added to the outline. A record that fits the header is only
    /// added when the header has to be made again, since mostly it never is.
    absorbed: usize,
    /// How many of the lines are in the output since [`Self::release`] began to add them.
    released: usize,
    /// Where the header goes in the output.
    start: usize,
    /// Whether the lines have to be written again, since the output does not have all of them under
    /// the present header.
    is_output_stale: bool,
    /// What has been spent of the [`WIDENING_BUDGET`].
    work: usize,
}

impl Held {
    /// `expects_growth` is for the draft of a type that does not tell its whole header.
    pub fn new(draft: Draft, wait: Option<usize>, expects_growth: bool, verifies: bool) -> Self {
        Self { draft, recording: Recording::new(verifies), wait, expects_growth, ..Self::default() }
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
            // A field that was `None` at first may have had a value since, so those records count too.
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
        let &HeldLine::Record(at, _) = self.lines.first()? else { return None };
        Some(self.recording.get(at))
    }

    /// The only line, if it is a row of strings, and where it starts in the output.
    pub fn titles(&self) -> Option<(Vec<&str>, usize)> {
        let only = self.first_record().filter(|_| self.lines.len() == 1)?;
        Some((only.value.strings()?, self.start))
    }

    /// Whether the record goes by position and the held ones by name, or the other way round. In a
    /// file with a header line that does not count for values of one type, since an untagged enum
    /// may have both a tuple and a struct.
    fn is_other_kind(&self, record: Recorded<'_>, has_header: bool) -> bool {
        let Some(is_row) = record.value.is_row() else { return false };
        let Some(first) = self.first_record() else {
            return is_row && !has_header && self.draft.outline().has_fields();
        };
        let is_other_type = || first.record_type != record.record_type;
        first.value.is_row() == Some(!is_row)
            && (!has_header || (is_other_type() && (is_row || self.titles().is_some())))
    }

    /// Takes a record, or on an error stays as it was.
    pub fn add(
        &mut self,
        row: &mut Row,
        verifier: &mut Verifier,
        value: &dyn Record,
        number: u64,
    ) -> Result<Option<OtherKind>> {
        if self.is_empty() {
            self.start = row.out.len();
        }
        let at = self.recording.push(value)?;
        let record = self.recording.get(at);
        if self.is_other_kind(record, row.style.has_header) {
            let mut copy = Recording::default();
            let start = copy.push(&record)?;
            self.recording.truncate(at);
            return Ok(Some(OtherKind(copy, start)));
        }
        let outcome = match self.heading().map(|heading| verifier.write(heading, row, record)) {
            Some(Err(error)) if error.kind() != ErrorKind::Mismatch => Err(error),
            Some(Ok(())) => Ok(false),
            _ => self.widen(row, verifier, at),
        };
        let has_new_header = outcome.inspect_err(|_| self.recording.truncate(at))?;
        self.lines.push(HeldLine::Record(at, number));
        if has_new_header && self.is_output_stale && self.recording.event_count() <= FEW_EVENTS {
            row.take_back(self.start);
            self.released = 0;
            // An error comes again, and is reported, when the lines are released for good.
            self.is_output_stale = self.release(row, verifier, usize::MAX).is_err();
        }
        // Under a wide header, a sparse record's empty cells take far more memory than its
        // recording. Such output is dropped, and written again at the end.
        self.is_output_stale |= row.out.len() - self.start > self.size();
        if self.is_output_stale {
            row.take_back(self.start);
        }
        Ok(None)
    }

    /// Writes a record under a header that takes it. While the budget lasts, that is the header of
    /// all records. After that the record is only checked under a header of its own, and the header
    /// of all is made at the end. Tells whether there is a new header of all records.
    fn widen(&mut self, row: &mut Row, verifier: &mut Verifier, at: Bookmark) -> Result<bool> {
        self.absorb_lines(row)?;
        let record = self.recording.get(at);
        let is_affordable = self.work <= WIDENING_BUDGET + self.recording.event_count();
        let mut draft = if is_affordable { self.draft.clone() } else { Draft::default() };
        if is_affordable {
            let rereading = if verifier.is_on() { self.recording.event_count() } else { 0 };
            self.work += self.heading().map_or(0, |heading| heading.size()) + rereading;
        }
        draft.widen(record.value, &row.style)?;
        draft.catch_up(&row.style)?;
        if let Some(heading) = draft.heading() {
            if is_affordable && verifier.is_on() {
                // A new column may change an earlier record: the map `{a}` reads back with `b` too.
                let end = row.out.len();
                for line in &self.lines {
                    let HeldLine::Record(at, number) = *line else { continue };
                    let preface =
                        || format!("this record widens the header, and then in record {number}");
                    let outcome = verifier.write(heading, row, self.recording.get(at));
                    outcome.map_err(|error| reworded(&error, &preface()))?;
                    row.take_back(end);
                }
            }
            verifier.write(heading, row, record)?;
        }
        match is_affordable {
            true => self.draft = draft,
            false => self.draft.widen(record.value, &row.style)?,
        }
        let has_new_header = is_affordable && self.heading().is_some();
        self.is_output_stale = !(has_new_header && self.is_empty());
        self.expects_growth |= self.is_output_stale;
        Ok(has_new_header)
    }

    fn absorb_lines(&mut self, row: &Row) -> Result<()> {
        for line in &self.lines[self.absorbed..] {
            if let HeldLine::Record(at, _) = *line {
                self.draft.absorb_fitting(self.recording.get(at).value, &row.style)?;
            }
        }
        self.absorbed = self.lines.len();
        Ok(())
    }

    /// Widens the header to take a record that is not held.
    pub fn make_room_for(&mut self, row: &Row, value: &dyn Record) -> Result<()> {
        self.absorb_lines(row)?;
        let at = self.recording.push(value)?;
        let outcome = self.draft.widen(self.recording.get(at).value, &row.style);
        self.recording.truncate(at);
        outcome
    }

    /// Puts the header line in the output. Lines that were written under an older header are taken
    /// out, for [`Self::release`] to add again. Gives `None` if there is nothing to make a header from.
    pub fn write_header(&mut self, row: &mut Row) -> Result<Option<Arc<Heading>>> {
        if self.is_empty() {
            self.start = row.out.len();
        }
        if self.is_output_stale {
            self.absorb_lines(row)?;
        }
        self.draft.catch_up(&row.style)?;
        let Some(heading) = self.draft.heading() else {
            return if self.is_empty() { Ok(None) } else { Err(header::no_columns()) };
        };
        heading.check_named_columns(&row.style)?;
        if self.is_output_stale {
            row.take_back(self.start);
        }
        self.released = if self.is_output_stale { 0 } else { self.lines.len() };
        // A second call, after the header has been widened again, finds this header in the output.
        self.is_output_stale = true;
        row.insert(self.start, heading.new_line());
        Ok(Some(Arc::clone(heading)))
    }

    /// Adds held lines to the output until it has `size` bytes. Tells whether all have been added.
    pub fn release(&mut self, row: &mut Row, verifier: &mut Verifier, size: usize) -> Result<bool> {
        let Some(heading) = self.draft.heading() else { return Ok(true) };
        while let Some(line) = self.lines.get(self.released).filter(|_| row.out.len() < size) {
            match *line {
                HeldLine::Record(at, number) => {
                    let outcome = verifier.write(heading, row, self.recording.get(at));
                    outcome.map_err(|error| error.in_record(number))?;
                }
                HeldLine::Comment(ref text) => row.out.extend_from_slice(text),
            }
            self.released += 1;
        }
        Ok(self.released == self.lines.len())
    }
}

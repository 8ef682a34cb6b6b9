//! The record in hand: its value, or its error with the place filled in.

use std::sync::Arc;

use serde::de::{Deserialize, DeserializeSeed};

use super::Progress;
use super::body::Body;
use super::purpose::Purpose;
use crate::bind::Place;
use crate::de::{Cursor, Lent, Record};
use crate::error::refusal::Refusal;
use crate::error::{Error, ErrorKind, Result, Source, Spot, prefix, quoted};
use crate::header::layout::RECORD_LEVEL;
use crate::reader::input::{Input, Mark};
use crate::syntax::lines::line_breaks;
use crate::syntax::tape::Leaf;
use crate::trace::Tracer;

/// The record that was scanned last. `'s` is the lifetime of a slice that is the whole input.
pub(in crate::reader) struct Current<'s, 'a> {
    pub(super) input: &'a Input<'s>,
    pub(super) body: &'a Body,
    pub(super) progress: &'a mut Progress,
}

/// The same, ready for a type to be run on it. It is large, so it is used where it is made.
pub(in crate::reader) struct Reading<'de, 'a> {
    current: Current<'a, 'a>,
    /// The plan for the whole record.
    place: &'a Place,
    cursor: Cursor<'de, 'a>,
}

impl<'s, 'a> Current<'s, 'a> {
    /// For a value that borrows from the reader.
    #[inline(always)]
    pub fn lent_by_reader(self, purpose: &Purpose<'a>) -> Reading<'a, 'a> {
        let (scratch, header) = (&self.body.scanner.tape.scratch, &self.body.setup.head.text);
        let lent = Lent { text: self.input.from(self.progress.start), scratch, header };
        self.reading(purpose, lent.text, lent)
    }

    /// For a value that borrows from the slice that is the input, as far as there is one.
    #[inline(always)]
    pub fn lent_by_slice(self, purpose: &Purpose<'s>) -> Reading<'s, 'a> {
        let (input, start) = (self.input, self.progress.start);
        self.reading(purpose, input.from(start), input.lent(start))
    }

    /// `text` goes on past the record, so that digits can be loaded eight at a time.
    #[inline(always)]
    fn reading<'de>(
        self,
        purpose: &Purpose<'de>,
        text: &'a str,
        lent: Lent<'de>,
    ) -> Reading<'de, 'a> {
        let (plan, tape) = (&self.body.setup.plan, &self.body.scanner.tape);
        let record = Record { rules: &plan.rules, tape, text, lent, tracer: purpose.tracer() };
        let allowance = plan.rules.limits.allowance(self.progress.allowance, self.progress.length);
        Reading { cursor: Cursor::new(record, allowance), place: &plan.record, current: self }
    }

    fn text(&self) -> &'a str {
        &self.input.from(self.progress.start)[..self.progress.length]
    }

    /// The record's error, if it has an undecodable byte or the scanner has found a `fault`.
    #[cold]
    pub(super) fn check(mut self, fault: Option<Error>) -> Result<()> {
        let (tape, columns) = (&self.body.scanner.tape, self.body.setup.header.columns());
        if let Some(flaw) = self.input.first_flaw(self.progress.start, self.progress.length) {
            let leaf = (0..tape.leaves.len()).find(|&leaf| tape.origin(leaf).end > flaw.offset);
            let spot = Spot::new(leaf.unwrap_or(0), u16::from(RECORD_LEVEL) + 1);
            let error = flaw.error.with_path(tape.path(columns, spot));
            return Err(error.in_record(self.progress.records));
        }
        let Some(mut fault) = fault else { return Ok(()) };
        if let Some(spot) = fault.spot() {
            fault = fault.with_path(tape.path(columns, spot));
        }
        Err(self.locate(fault))
    }

    /// Gives an error, and the others that it holds, their places in the file.
    #[cold]
    pub fn locate(&mut self, mut error: Error) -> Error {
        let Progress { start, length, records, .. } = *self.progress;
        self.progress.is_stopped |= error.is_fatal();
        match error.kind() {
            ErrorKind::Limit => return error.at(start.line, start.byte).in_record(records),
            _ if error.is_fatal() => return self.body.setup.head.locate(error, None),
            _ => {}
        }
        let (bytes, others) = (self.input.source_bytes(start, length), error.take_others());
        let mut counted = start;
        let mut error = self.locate_one(error, &bytes, &mut counted);
        // One stray quote can make a record of a thousand lines.
        let (first, text) = (start.line, self.text());
        let last = first + line_breaks(text.trim_end_matches(['\r', '\n']));
        let is_about_lines = matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Count)
            || error.source_text().is_some_and(|it| line_breaks(&text[it.marked.clone()]) > 0);
        if last > first && is_about_lines {
            let cause =
                format!("{} (the record runs from line {first} to line {last})", error.cause());
            error = error.with_cause(cause);
        }
        others.into_iter().fold(error, |all, it| all.and(self.locate_one(it, &bytes, &mut counted)))
    }

    /// `counted` is the place of the error before. Counting lines and bytes on from there keeps the
    /// time linear for a record with many errors.
    fn locate_one(&self, mut error: Error, bytes: &Arc<[u8]>, counted: &mut Mark) -> Error {
        let (tape, record) = (&self.body.scanner.tape, self.text());
        let (mut marked, mut text) = (0..record.len(), record);
        if let Some(spot) = error.spot() {
            let last = tape.last_leaf(spot.leaf, spot.level);
            let end = tape.origin(last).end;
            marked = if spot.is_left_out { end } else { tape.origin(spot.leaf).start }..end;
            let is_one_leaf = last == spot.leaf && !spot.is_left_out;
            text = match tape.leaves.get(spot.leaf) {
                Some(&leaf) if is_one_leaf && leaf.has(Leaf::SCRATCH) => tape.text(record, leaf),
                _ => record.get(marked.clone()).unwrap_or_default(),
            };
            if error.refusal() == Some(Refusal::Custom) {
                let subject =
                    if text.is_empty() { "an empty cell".to_owned() } else { quoted(text) };
                let cause = format!("cannot read {subject}: {}", error.cause());
                error = error.with_cause(cause);
            }
        }
        let start = self.progress.start;
        let index = start.index + prefix(record, marked.start).len();
        let from = if index < counted.index { start } else { *counted };
        *counted = self.input.after(from, index - from.index);
        let error = error.with_text(text).in_record(self.progress.records);
        let error = error.at(counted.line, counted.byte);
        let source = Source { bytes: Arc::clone(bytes), marked };
        error.with_source(source).with_adviser(self.body.setup.adviser.clone())
    }
}

/// These methods are all of the reader that is compiled for each type.
impl<'de> Reading<'de, '_> {
    #[inline(always)]
    pub fn value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        let value = self.cursor.read(self.place);
        self.checked(value)
    }

    /// The same where the header may have been planned without the type.
    #[inline(always)]
    pub fn planned_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.place = self.place.for_type(Tracer::of::<T>(), self.cursor.rules());
        self.value()
    }

    #[inline(always)]
    pub fn in_place<T: Deserialize<'de>>(&mut self, value: &mut T) -> Result<()> {
        let outcome = self.cursor.read_with(self.place, |it| T::deserialize_in_place(it, value));
        self.checked(outcome)
    }

    pub fn seeded<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let value = self.cursor.read_once(self.place, |field| seed.deserialize(field));
        self.checked(value)
    }

    #[inline(always)]
    fn checked<T>(&mut self, mut value: Result<T>) -> Result<T> {
        // The value is changed where it is, as moving it costs as much as reading a field.
        if value.is_ok() && !self.cursor.is_sure() {
            self.cursor.swallowed_error(self.place).into_iter().for_each(|it| value = Err(it));
        }
        if let Err(error) = &mut value {
            self.complete(error);
        }
        self.current.progress.allowance = self.cursor.allowance();
        value
    }

    /// Adds the record's other errors, if they are wanted, and their places in the file.
    #[cold]
    fn complete(&mut self, slot: &mut Error) {
        let mut error = std::mem::replace(slot, Error::new(ErrorKind::Value, ""));
        if self.current.body.setup.wants_all_errors && !error.is_fatal() {
            error = self.cursor.with_other_errors(self.place, error);
        }
        *slot = self.current.locate(error);
    }
}

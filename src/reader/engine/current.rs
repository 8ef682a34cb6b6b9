//! The record in hand: its value, or its error with the place filled in.

use std::sync::Arc;

use super::Progress;
use super::body::Body;
use super::head::Head;
use super::purpose::Purpose;
use super::reading::Reading;
use crate::de::{Cursor, Lent, Record};
use crate::error::refusal::Refusal;
use crate::error::{Error, ErrorKind, Result, Source, Spot, prefix, quoted};
use crate::header::layout::RECORD_LEVEL;
use crate::reader::input::{Input, line_breaks};
use crate::syntax::tape::Leaf;

pub(in crate::reader) struct Current<'a> {
    pub(super) input: &'a Input<'a>,
    /// The record's text and all that follows it, which saves a check of its end.
    pub(super) text: &'a str,
    pub(super) head: &'a Head,
    pub(super) body: &'a Body,
    pub(super) progress: &'a mut Progress,
    pub(super) wants_all_errors: bool,
}

impl<'a> Current<'a> {
    fn text(&self) -> &'a str {
        &self.text[..self.progress.length]
    }

    /// For a value that borrows from the reader.
    #[inline(always)]
    pub fn lending(self, purpose: &Purpose<'a>) -> Reading<'a, 'a> {
        let scratch = &self.body.scanner.tape.scratch;
        let lent = Lent { text: self.text, scratch, header: &self.head.text };
        self.reading(purpose, lent)
    }

    /// For a value that borrows from `text`, which is the start of the input's own.
    #[inline(always)]
    pub fn text_in<'de>(&self, text: &'de str, header: &'de str) -> Lent<'de> {
        Lent {
            text: text.get(self.input.offset(self.progress.start)..).unwrap_or_default(),
            scratch: "",
            header,
        }
    }

    #[inline(always)]
    pub fn reading<'de>(self, purpose: &Purpose<'de>, lent: Lent<'de>) -> Reading<'de, 'a> {
        let (plan, tape) = (&self.body.setup.plan, &self.body.scanner.tape);
        let record =
            Record { rules: &plan.rules, tape, text: self.text, lent, tracer: purpose.tracer() };
        let allowance = plan.rules.limits.allowance(self.progress.allowance, self.progress.length);
        Reading { cursor: Cursor::new(record, allowance), place: &plan.record, current: self }
    }

    /// The record's error, if it has one whatever its type.
    #[cold]
    pub(super) fn check(mut self, fault: Option<Error>) -> Result<()> {
        let (tape, columns) = (&self.body.scanner.tape, self.body.setup.header.columns());
        let (start, length) = (self.progress.start, self.progress.length);
        if let Some((flaw, at)) = self.input.first_flaw(start, length) {
            let leaf = (0..tape.leaves.len()).find(|&leaf| tape.origin(leaf).end > at);
            let path =
                tape.path(columns, Spot::new(leaf.unwrap_or(0), u16::from(RECORD_LEVEL) + 1));
            return Err(self.input.locate(
                flaw.with_path(path).in_record(self.progress.records),
                start,
                length,
                at..at + 1,
            ));
        }
        let Some(mut fault) = fault else { return Ok(()) };
        if let Some(spot) = fault.spot() {
            fault = fault.with_path(tape.path(columns, spot));
        }
        Err(self.locate(fault))
    }

    #[cold]
    pub fn locate(&mut self, mut error: Error) -> Error {
        let Progress { start, length, records, .. } = *self.progress;
        self.progress.is_stopped |= error.is_fatal();
        match error.kind() {
            ErrorKind::Limit => return error.at(start.line, start.byte).in_record(records),
            _ if error.is_fatal() => return self.head.locate(error, None),
            _ => {}
        }
        let mut place = Counted {
            bytes: self.input.source_bytes(start, length),
            at: 0,
            line: start.line,
            byte: start.byte,
        };
        let others = error.take_others();
        let mut error = self.locate_one(error, &mut place);
        // One stray quote can make a record of a thousand lines.
        let last_line = start.line + line_breaks(self.text().trim_end_matches(['\r', '\n']));
        let is_about_lines = matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Count)
            || error
                .source_text()
                .is_some_and(|it| line_breaks(&self.text()[it.marked.clone()]) > 0);
        if last_line > start.line && is_about_lines {
            let cause = format!(
                "{} (the record runs from line {} to line {last_line})",
                error.cause(),
                start.line
            );
            error = error.with_cause(cause);
        }
        others.into_iter().fold(error, |all, other| all.and(self.locate_one(other, &mut place)))
    }

    fn locate_one(&self, mut error: Error, place: &mut Counted) -> Error {
        let (tape, record) = (&self.body.scanner.tape, self.text());
        let (mut marked, mut text) = (0..record.len(), record);
        if let Some(spot) = error.spot() {
            let last = tape.last_leaf(spot.leaf, spot.level);
            let end = tape.origin(last).end;
            marked = if spot.is_left_out { end } else { tape.origin(spot.leaf).start }..end;
            text = match tape.leaves.get(spot.leaf) {
                Some(&leaf)
                    if last == spot.leaf && !spot.is_left_out && leaf.has(Leaf::SCRATCH) =>
                {
                    tape.text(record, leaf)
                }
                _ => record.get(marked.clone()).unwrap_or_default(),
            };
            if error.refusal() == Some(Refusal::Custom) {
                let subject =
                    if text.is_empty() { "an empty cell".to_owned() } else { quoted(text) };
                let cause = format!("cannot read {subject}: {}", error.cause());
                error = error.with_cause(cause);
            }
        }
        let (start, at) = (self.progress.start, prefix(record, marked.start).len());
        if at < place.at {
            (place.at, place.line, place.byte) = (0, start.line, start.byte);
        }
        place.line += line_breaks(&record[place.at..at]);
        place.byte += self.input.source_length(start.index + place.at..start.index + at);
        place.at = at;
        let source = Source { bytes: Arc::clone(&place.bytes), marked };
        let error =
            error.with_text(text).in_record(self.progress.records).at(place.line, place.byte);
        error.with_source(source).with_adviser(self.body.setup.adviser.clone())
    }
}

/// How far into the record lines and bytes have been counted, for its next error.
struct Counted {
    bytes: Arc<[u8]>,
    at: usize,
    line: u64,
    byte: u64,
}

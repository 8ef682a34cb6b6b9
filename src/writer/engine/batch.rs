//! Writing records that are all at hand, under a header that takes every one of them.
//!
//! The first records suggest the header and the rest are written straight under it. If one does
//! not fit, the header is widened and they are written again.

use std::ops::Range;
use std::sync::Arc;

use super::{Engine, State};
use crate::error::{Error, ErrorKind, Result};
use crate::ser::heading::Heading;
use crate::ser::recording::Record;
use crate::ser::row::Row;

/// The memory for the records that suggest the header.
const SAMPLE: usize = 32 << 10;

/// Gives the record at an index.
pub(in crate::writer) type Records<'f, 'r> = dyn Fn(usize) -> &'r (dyn Record + 'r) + 'f;

/// The error of the record at this index. The records before it are in the output.
pub(in crate::writer) struct Failure {
    index: usize,
    error: Error,
}

/// A header that was too narrow, and the record that showed it.
struct Misfit {
    heading: Arc<Heading>,
    failure: Failure,
}

fn at(index: usize) -> impl FnOnce(Error) -> Failure {
    move |error| Failure { index, error }
}

type Outcome = Result<(), Failure>;

/// Writes a range of the records, on one thread or on several.
type WriteAll<'f> = dyn Fn(&Heading, &mut Row, Range<usize>) -> Outcome + 'f;

pub(in crate::writer) fn in_turn(
    heading: &Heading,
    row: &mut Row,
    records: &Records<'_, '_>,
    range: Range<usize>,
) -> Outcome {
    for index in range {
        heading.write(row, records(index)).map_err(at(index))?;
    }
    Ok(())
}

/// A whole document, written on the threads of the current pool.
#[cfg(feature = "rayon")]
pub(in crate::writer) fn on_threads<'r>(
    settings: crate::writer::settings::Settings,
    count: usize,
    records: &(dyn Fn(usize) -> &'r (dyn Record + 'r) + Sync),
) -> Result<Vec<u8>> {
    let mut engine = Engine::new(settings.waiting_for_all_records());
    engine.serialize_all(count, records, &|heading, row, range| {
        in_parallel(heading, row, records, range)
    })?;
    engine.commit(true)?;
    engine.take_output()
}

#[cfg(feature = "rayon")]
fn in_parallel<'r>(
    heading: &Heading,
    row: &mut Row,
    records: &(dyn Fn(usize) -> &'r (dyn Record + 'r) + Sync),
    range: Range<usize>,
) -> Outcome {
    use rayon::prelude::*;
    let size = range.len().div_ceil(rayon::current_num_threads() * 4).clamp(256, 512);
    let head = std::mem::take(&mut row.out);
    let write = |row: &mut Row, first: usize| {
        let outcome = in_turn(heading, row, records, first..range.end.min(first + size));
        (row.out.split_off(0), outcome)
    };
    let firsts = range.clone().into_par_iter().step_by(size);
    let mut pieces: Vec<(Vec<u8>, Outcome)> = firsts.map_init(|| row.clone(), write).collect();
    pieces.insert(0, (head, Ok(())));
    if let Some(failed) = pieces.iter().position(|(_, outcome)| outcome.is_err()) {
        pieces.truncate(failed + 1);
    }

    // Fresh memory is slow to touch for the first time, so the threads share that too.
    row.out = vec![0; pieces.iter().map(|(bytes, _)| bytes.len()).sum()];
    let mut rest = &mut row.out[..];
    let mut rooms = Vec::with_capacity(pieces.len());
    for (bytes, _) in &pieces {
        let room;
        (room, rest) = rest.split_at_mut(bytes.len());
        rooms.push(room);
    }
    rooms.into_par_iter().zip(&pieces).for_each(|(room, (bytes, _))| room.copy_from_slice(bytes));
    pieces.pop().map_or(Ok(()), |(_, outcome)| outcome)
}

impl Engine {
    /// Whether nothing can be sent before the last record has shown its shape.
    pub fn waits_for_all_records(&mut self) -> Result<bool> {
        self.start()?;
        Ok(matches!(&self.state, State::Holding(held) if held.waits_forever()))
    }

    /// Takes `count` records. Any error is the end of the writer.
    pub fn serialize_all(
        &mut self,
        count: usize,
        records: &Records<'_, '_>,
        write_all: &WriteAll<'_>,
    ) -> Result<()> {
        let before = self.records;
        let mut may_skip_ahead = !self.looks_at_records();
        for index in 0..count {
            if may_skip_ahead && self.has_sampled_enough() {
                match self.write_rest(index..count, records, write_all) {
                    Ok(true) => break,
                    Ok(false) => may_skip_ahead = false,
                    Err(Failure { index, error }) => {
                        self.records = before + index as u64 + 1;
                        return Err(self.fail(self.explain(error)));
                    }
                }
            }
            self.serialize(records(index)).map_err(|error| self.fail(error))?;
        }
        self.records = before + count as u64;
        Ok(())
    }

    fn has_sampled_enough(&self) -> bool {
        match &self.state {
            State::Holding(held) => held.size() >= SAMPLE && held.heading().is_some(),
            State::Open(_) => !self.may_start_anew(),
            _ => false,
        }
    }

    /// Tells whether the records have been written. If not, they have to be taken one by one.
    fn write_rest(
        &mut self,
        rest: Range<usize>,
        records: &Records<'_, '_>,
        write_all: &WriteAll<'_>,
    ) -> Result<bool, Failure> {
        let (row, first) = (&mut self.row, rest.start);
        let held = match &mut self.state {
            State::Holding(held) => held,
            State::Open(heading) => return write_all(heading, row, rest).map(|()| true),
            _ => return Ok(false),
        };
        let mut misfit: Option<Misfit> = None;
        loop {
            let blamed = misfit.as_ref().map_or(first - 1, |misfit| misfit.failure.index);
            let Some(heading) = held.write_header(row).map_err(at(blamed))? else {
                return Ok(false);
            };
            // If widening has changed nothing, the record fits no header.
            if let Some(misfit) = misfit.filter(|it| it.heading.columns() == heading.columns()) {
                return Err(misfit.failure);
            }
            held.release(row, &mut self.verifier, usize::MAX).map_err(at(blamed))?;
            let start = row.out.len();
            let Err(failure) = write_all(&heading, row, rest.clone()) else {
                self.open(heading);
                return Ok(true);
            };
            let index = failure.index;
            if failure.error.kind() != ErrorKind::Mismatch {
                return Err(failure);
            }
            // The records so far have to be written again. A value that drains an iterator would
            // come out short then, so they are written once more here and compared.
            let end = row.out.len();
            if write_all(&heading, row, first..index).is_err()
                || row.out[start..end] != row.out[end..]
            {
                return Err(Failure { index, error: not_repeatable() });
            }
            // Without a header line the misfit may be a row of totals, which must not widen the
            // header. `Engine::serialize` knows how to tell.
            if !row.style.has_header {
                return Ok(false);
            }
            for later in index..rest.end {
                held.make_room_for(row, records(later)).map_err(at(later))?;
            }
            misfit = Some(Misfit { heading, failure });
        }
    }
}

fn not_repeatable() -> Error {
    let cause = "this record widens the header, and a value serializes differently a second time";
    Error::new(ErrorKind::Value, cause)
        .with_remedy("give the writer a `Header` that has every field")
}

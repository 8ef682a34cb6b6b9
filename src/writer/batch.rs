//! Writing records that are all at hand, under a header that takes every one of them.
//!
//! The first records suggest the header and the rest are written straight under it. If one does
//! not fit, the header is widened and they are written again.

use serde::Serialize;

use super::engine::{Engine, State};
use super::heading::Heading;
use super::held::Held;
use crate::error::{Error, ErrorKind, Result};
use crate::ser::row::Row;

/// The memory for the records that suggest the header.
const SAMPLE: usize = 32 << 10;

/// The index of the record that failed, and its error. The records before it are in the output.
type Outcome = Result<(), (usize, Error)>;

pub(super) type WriteAll<T> = fn(&Heading, &mut Row, &[T]) -> Outcome;

pub(super) fn in_turn<T: Serialize>(heading: &Heading, row: &mut Row, records: &[T]) -> Outcome {
    (0..)
        .zip(records)
        .try_for_each(|(index, record)| heading.write(row, record).map_err(|error| (index, error)))
}

#[cfg(feature = "rayon")]
pub(super) fn in_parallel<T: Serialize + Sync>(
    heading: &Heading,
    row: &mut Row,
    records: &[T],
) -> Outcome {
    use rayon::prelude::*;
    let size = records.len().div_ceil(rayon::current_num_threads() * 4).clamp(256, 512);
    let head = std::mem::take(&mut row.out);
    let write = |row: &mut Row, (first, piece)| {
        let outcome =
            in_turn(heading, row, piece).map_err(|(index, error)| (first * size + index, error));
        (row.out.split_off(0), outcome)
    };
    let mut pieces: Vec<(Vec<u8>, Outcome)> =
        records.par_chunks(size).enumerate().map_init(|| row.clone(), write).collect();
    pieces.insert(0, (head, Ok(())));
    if let Some(failed) = pieces.iter().position(|(_, outcome)| outcome.is_err()) {
        pieces.truncate(failed + 1);
    }

    // Fresh memory is slow to touch for the first time, so the threads share that too.
    row.out = vec![0; pieces.iter().map(|(bytes, _)| bytes.len()).sum()];
    let mut rest = &mut row.out[..];
    let rooms: Vec<_> =
        pieces.iter().filter_map(|(bytes, _)| rest.split_off_mut(..bytes.len())).collect();
    rooms.into_par_iter().zip(&pieces).for_each(|(room, (bytes, _))| room.copy_from_slice(bytes));
    pieces.pop().map_or(Ok(()), |(_, outcome)| outcome)
}

impl Engine {
    /// Writes the records and the header. Any error is the end of the writer.
    pub fn serialize_all<T: Serialize>(
        &mut self,
        records: &[T],
        write_all: WriteAll<T>,
    ) -> Result<()> {
        self.start()?;
        if matches!(self.state, State::Ready(_)) && !records.is_empty() {
            self.meet_first_record(std::any::type_name::<T>())?;
        }
        let outcome = match &mut self.state {
            State::Holding(_) if records.is_empty() => return Ok(()),
            State::Holding(held) => under_growing_header(held, &mut self.row, records, write_all),
            _ => {
                self.commit(false)?;
                let State::Open(heading) = &self.state else { return Ok(()) };
                write_all(heading, &mut self.row, records)
            }
        };
        self.records +=
            outcome.as_ref().map_or_else(|(index, _)| index + 1, |()| records.len()) as u64;
        self.open();
        outcome.map_err(|(_, error)| self.fail(self.explain(error)))
    }
}

fn under_growing_header<T: Serialize>(
    held: &mut Held,
    row: &mut Row,
    records: &[T],
    write_all: WriteAll<T>,
) -> Outcome {
    let mut sampled = 0;
    while let Some(record) =
        records.get(sampled).filter(|_| held.size() < SAMPLE || held.heading.is_none())
    {
        held.add(row, record).map_err(|error| (sampled, error))?;
        sampled += 1;
    }
    let rest = &records[sampled..];
    loop {
        held.release(row).map_err(|error| (0, error))?;
        let Some(heading) = &held.heading else { return Ok(()) };
        let start = row.out.len();
        let Err((index, error)) = write_all(heading, row, rest) else { return Ok(()) };
        if error.kind() != ErrorKind::Mismatch {
            return Err((sampled + index, error));
        }
        // A value that drains an iterator would be written short the second time.
        let end = row.out.len();
        if write_all(heading, row, &rest[..index]).is_err() || row.out[start..end] != row.out[end..]
        {
            let error = Error::new(
                ErrorKind::Value,
                "this record widens the header, and the earlier ones serialize differently a second time",
            );
            return Err((
                sampled + index,
                error.with_remedy("give the writer a `Header`, or use `WriterBuilder::for_type`"),
            ));
        }
        for (later, record) in (sampled + index..).zip(&rest[index..]) {
            held.absorb(row, record).map_err(|error| (later, error))?;
        }
        if !held.rebuild(row).map_err(|error| (sampled + index, error))? {
            return Err((sampled + index, error));
        }
    }
}

//! Reading a slice on several threads.
//!
//! Whether a line break ends a record depends on all that came before it. So each piece is read on
//! the guess that it starts a record, and is kept only if the piece before it ends just there.

use std::ops::Range;
use std::str;
use std::task::Poll;

use rayon::prelude::*;
use serde::Deserialize;

use super::document::Deserializer;
use super::engine::{Engine, Purpose};
use super::input::Scheme;
use super::settings::Settings;
use crate::error::Result;

const SMALLEST_PIECE: usize = 32 << 10;

pub(super) fn read<'de, T: Deserialize<'de> + Send>(
    settings: Settings,
    bytes: &'de [u8],
) -> Result<Vec<T>> {
    // A piece does not know its line numbers. So after any error the file is read again on one thread,
    // which finds the first error and its place.
    match Pieces::new(&settings, bytes, Purpose::of::<T>()).and_then(|pieces| pieces.read()) {
        Some(records) => Ok(records),
        None => Deserializer::with_slice(settings, bytes, None).read_all(),
    }
}

/// A file whose header has been read, ready to be cut into pieces.
struct Pieces<'de> {
    /// It has read the first record.
    engine: Engine<'de>,
    bytes: &'de [u8],
    /// The header line within `bytes`, from which a record may borrow its keys.
    header: &'de str,
}

/// The whole records of one piece.
struct Piece<T> {
    records: Vec<T>,
    /// The offset in the file at which the next record starts.
    end: usize,
}

impl<'de> Pieces<'de> {
    /// Reads up to the first record. Gives `None` if the file is better read on one thread.
    fn new(settings: &Settings, bytes: &'de [u8], purpose: &Purpose<'de>) -> Option<Self> {
        if bytes.len() < 2 * SMALLEST_PIECE || rayon::current_num_threads() == 1 {
            return None;
        }
        let mut engine = Engine::new(settings.clone());
        let mut chunks = bytes.chunks(1024);
        while engine.poll_record(purpose).is_pending() {
            engine.feed(chunks.next()?).ok()?;
        }
        if !engine.progress.has_record || engine.input.scheme() != Scheme::Utf8 {
            return None;
        }
        let header = str::from_utf8(&bytes[engine.head.as_ref()?.range()]).ok()?;
        Some(Self { engine, bytes, header })
    }

    fn read<T: Deserialize<'de> + Send>(&self) -> Option<Vec<T>> {
        let first = self.engine.progress.start.byte as usize;
        let size = (self.bytes.len() / (rayon::current_num_threads() * 32)).max(SMALLEST_PIECE);
        let piece_from = |start: usize| {
            // The last piece is the largest, so that it has the footer.
            let later = self.bytes.get(start + size..self.bytes.len() - size).unwrap_or_default();
            start..memchr::memchr(b'\n', later).map_or(self.bytes.len(), |at| start + size + at + 1)
        };
        let next =
            |last: &Range<usize>| (last.end < self.bytes.len()).then(|| piece_from(last.end));
        let ranges: Vec<Range<usize>> =
            std::iter::successors(Some(piece_from(first)), next).collect();
        let guesses: Vec<_> =
            ranges.par_iter().map(|range| self.read_piece::<T>(range.clone())).collect();

        let mut pieces = Vec::new();
        let mut at = first;
        for (range, guess) in ranges.into_iter().zip(guesses) {
            let piece = if at == range.start { guess } else { self.read_piece(at..range.end) }?;
            at = piece.end;
            pieces.push(piece.records);
        }
        // If the last piece is all footer, the footer may reach into the piece before it.
        if self.engine.settings.skip_footer > 0 && pieces.last()?.is_empty() {
            return None;
        }
        let mut records = Vec::with_capacity(pieces.iter().map(Vec::len).sum());
        // Fresh memory is slow to touch for the first time, so the threads share that too.
        pieces.into_iter().for_each(|piece| records.par_extend(piece));
        Some(records)
    }

    fn read_piece<T: Deserialize<'de>>(&self, range: Range<usize>) -> Option<Piece<T>> {
        let text = str::from_utf8(&self.bytes[range.clone()]).ok()?;
        let mut engine = self.engine.for_piece(text, self.header, range.end == self.bytes.len())?;
        let (mut records, purpose) = (Vec::new(), Purpose::of::<T>());
        while !matches!(engine.poll_record(purpose), Poll::Ready(Err(_))) {
            let Some(current) = engine.current() else {
                return Some(Piece { records, end: range.start + engine.input.mark().index });
            };
            records.push(current.lent_by_slice(purpose).value().ok()?);
        }
        None
    }
}

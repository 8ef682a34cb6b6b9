//! A slice, a stream and a stream that trickles give the same records and errors, and a
//! record reads the same whatever came before it.

#![no_main]

use std::fmt::Debug;
use std::io::{self, Read};

use libfuzzer_sys::fuzz_target;
use serde::de::DeserializeOwned;
use serde_csvpp::Error;
use serde_csvpp_fuzz::{Case, with_record_type};

struct Trickle<'b> {
    bytes: &'b [u8],
    step: usize,
}

impl Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let count = self.step.min(room.len());
        self.bytes.read(&mut room[..count])
    }
}

/// Records are compared as text, since NaN is not equal to itself.
fn show(record: impl Debug) -> String {
    format!("{record:?}")
}

fn describe(error: Error) -> String {
    show((&error, error.is_fatal(), error.byte_offset(), error.record_number(), error.raw_record()))
}

fn check<T: DeserializeOwned + Debug>(case: &Case) {
    let stream = |step| {
        let source = Trickle { bytes: &case.file, step };
        let mut records = case.builder.clone().from_reader(source).into_deserialize::<T>();
        let next = || {
            let result = records.next()?.map(show).map_err(describe);
            Some((result, records.reader().position(), records.reader().comments().to_vec()))
        };
        std::iter::from_fn(next).collect::<Vec<_>>()
    };
    let whole = stream(usize::MAX);
    assert_eq!(stream(case.step), whole);

    let slice = case.builder.clone().from_slice::<Vec<T>>(&case.file).map_err(describe);
    let slice = slice.map(|records| records.iter().map(show).collect::<Vec<_>>());
    assert_eq!(slice, whole.into_iter().map(|(result, ..)| result).collect());
}

/// The reader remembers how columns were read, which must save time and change no result.
fn check_each_alone<T: DeserializeOwned + Debug>(case: &Case) {
    let mut reader = case.builder.clone().from_reader(&case.file[..]);
    if !case.is_utf8 || case.skips_rows || reader.header().is_err() || reader.raw_header().is_none()
    {
        return;
    }
    let header = &case.file[..reader.position().byte_offset() as usize];
    let mut start = header.len();
    while let Some(in_turn) = reader.read::<T>().transpose() {
        let end = reader.position().byte_offset() as usize;
        let record = &case.file[std::mem::replace(&mut start, end)..end];
        let joins_line_ends = header.ends_with(b"\r") && record.starts_with(b"\n");
        if !joins_line_ends && !in_turn.as_ref().is_err_and(Error::is_fatal) {
            let alone = case.builder.clone().from_reader(header.chain(record)).read::<T>();
            assert_eq!(show(in_turn.ok()), show(alone.ok().flatten()), "{}", record.escape_ascii());
        }
    }
}

fuzz_target!(|data: &[u8]| {
    if let Some(case) = &Case::new(data) {
        with_record_type!(check, case);
        with_record_type!(check_each_alone, case);
    }
});

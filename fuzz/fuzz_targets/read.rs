//! Any file under any settings gives records, and errors that point into the file.

#![no_main]

use libfuzzer_sys::fuzz_target;
use serde::de::DeserializeOwned;
use serde_csvpp::{Error, ErrorKind, Position};
use serde_csvpp_fuzz::{Case, with_record_type};

fn check_error(case: &Case, error: &Error, before: Position, after: Position) {
    let message = error.to_string();
    assert!(!message.contains(['\n', '\r']), "{message:?}");
    if let Some(snippet) = error.snippet() {
        assert!(snippet.lines().count() == 2 && snippet.ends_with('^'), "{snippet:?}");
    }
    if error.is_fatal() {
        return;
    }
    assert!(![ErrorKind::Io, ErrorKind::Settings, ErrorKind::Limit].contains(&error.kind()));
    assert_eq!(error.record_number(), Some(after.record_count()), "{message}");
    let offset = error.byte_offset().unwrap();
    assert!((before.byte_offset()..=after.byte_offset()).contains(&offset), "{message}");
    assert!((before.line()..after.line()).contains(&error.line().unwrap()), "{message}");

    let raw = error.raw_record().unwrap();
    if case.is_utf8 {
        let passed = &case.file[..after.byte_offset() as usize];
        let is_last = |end: &str| passed.ends_with(&[raw, end.as_bytes()].concat());
        assert!(["", "\n", "\r", "\r\n", "\r\r\n"].into_iter().any(is_last), "{message}");
    }
}

/// `next` gives the outcome for one record, and the position after it.
fn check_all(
    case: &Case,
    start: Position,
    mut next: impl FnMut() -> (Result<bool, Error>, Position),
) {
    let mut before = start;
    loop {
        let (outcome, after) = next();
        match outcome {
            Ok(true) => {}
            Ok(false) if case.is_utf8 => {
                return assert_eq!(after.byte_offset(), case.file.len() as u64);
            }
            Ok(false) => return,
            Err(error) => {
                check_error(case, &error, before, after);
                if error.is_fatal() {
                    return assert!(matches!(next().0, Ok(false)), "{error} is not the end");
                }
            }
        }
        assert!(after.byte_offset() > before.byte_offset());
        assert_eq!(after.record_count(), before.record_count() + 1);
        before = after;
    }
}

fn check_typed<T: DeserializeOwned>(case: &Case) {
    let mut reader = case.builder.clone().from_reader(&case.file[..]);
    check_all(case, reader.position(), || {
        (reader.read::<T>().map(|record| record.is_some()), reader.position())
    });
}

fn check_text(case: &Case) {
    let mut reader = case.builder.clone().from_reader(&case.file[..]);
    check_all(case, reader.position(), || {
        let length =
            reader.read_record().map(|record| Some(record?.iter().map(str::len).sum::<usize>()));
        if let Ok(Some(length)) = length
            && case.is_utf8
        {
            assert!(length <= case.file.len());
        }
        (length.map(|length| length.is_some()), reader.position())
    });
}

fuzz_target!(|data: &[u8]| {
    if let Some(case) = &Case::new(data) {
        with_record_type!(check_typed, case);
        check_text(case);
    }
});

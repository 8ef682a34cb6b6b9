//! Which errors end the reading, as the table in `docs/settings.md` has it.

use serde_csvpp::ErrorKind::{self, *};
use serde_csvpp::{Limits, ReaderBuilder};

use super::support::Row;

/// The first error's kind, whether it is fatal, and how many good records follow it.
fn outcome(builder: ReaderBuilder, start: &[u8]) -> (ErrorKind, bool, usize) {
    let file = [start, b"\n1,\n"].concat();
    let mut records = builder.from_reader(&file[..]).into_deserialize::<Row<Vec<u8>>>();
    let error = records.next().unwrap().unwrap_err();
    (error.kind(), error.is_fatal(), records.map(Result::unwrap).count())
}

#[test]
fn an_error_in_a_record_leaves_the_next_one_readable() {
    for (start, kind) in [
        (&b"id,v[~]\nx,"[..], Value),
        (b"id,v[~]\n1,2,3", Count),
        (b"id,v[~]\n\"1\"2,", Syntax),
        (b"id,v[~]\n1,\xFF", Encoding),
    ] {
        assert_eq!(outcome(ReaderBuilder::new(), start), (kind, false, 1));
    }
}

#[test]
fn an_unclosed_quote_takes_the_rest_of_the_file() {
    assert_eq!(outcome(ReaderBuilder::new(), b"id,v[~]\n1,\"2"), (Syntax, false, 0));
}

#[test]
fn an_error_in_the_settings_the_header_or_a_limit_ends_the_reading() {
    let plain = ReaderBuilder::new;
    for (builder, start, kind) in [
        (plain().separator(b'a'), &b"id,v[~]"[..], Settings),
        (plain().limits(Limits::new().items(1)), b"id,v[~]\n1,2~3", Limit),
        (plain(), b"id,v[~", Header),
        (plain(), b"number,v[~]", Mismatch),
        (plain(), b"id,v[~],\xFF", Encoding),
    ] {
        assert_eq!(outcome(builder, start), (kind, true, 0));
    }
}

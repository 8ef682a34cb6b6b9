//! Reading and writing under given settings, and judging errors.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::{Error, ErrorKind, ReaderBuilder, Value, WriterBuilder};

use crate::common::records;

records! {
    /// The columns `id,v`, for a test that is about one value.
    pub struct Row<T> { pub id: u32, pub v: T }

    pub struct Pair { pub a: String, pub b: String }
}

pub fn row<T>(v: T) -> Row<T> {
    Row { id: 1, v }
}

pub fn pair(a: &str, b: &str) -> Pair {
    Pair { a: a.into(), b: b.into() }
}

pub fn strings(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|&text| text.into()).collect()
}

/// Reads both as a whole and as a stream, which have to agree.
#[track_caller]
pub fn try_read<T: DeserializeOwned + Debug>(
    builder: &ReaderBuilder,
    file: impl AsRef<[u8]>,
) -> Result<Vec<T>, Error> {
    let file = file.as_ref();
    let whole = builder.clone().from_slice::<Vec<T>>(file);
    let streamed: Result<Vec<T>, _> = builder.clone().from_reader(file).deserialize().collect();
    assert_eq!(format!("{streamed:?}"), format!("{whole:?}"), "{}", file.escape_ascii());
    whole
}

#[track_caller]
pub fn read<T: DeserializeOwned + Debug>(
    builder: &ReaderBuilder,
    file: impl AsRef<[u8]>,
) -> Vec<T> {
    match try_read(builder, &file) {
        Ok(records) => records,
        Err(error) => panic!("{error:?} in {}", file.as_ref().escape_ascii()),
    }
}

#[track_caller]
pub fn refusal<T: DeserializeOwned + Debug>(
    builder: &ReaderBuilder,
    file: impl AsRef<[u8]>,
) -> Error {
    match try_read::<T>(builder, &file) {
        Ok(records) => panic!("read {records:?} from {}", file.as_ref().escape_ascii()),
        Err(error) => error,
    }
}

/// The value of a file whose one record has `cell` in the column `v`.
#[track_caller]
pub fn cell<T: DeserializeOwned + Debug>(builder: &ReaderBuilder, cell: &str) -> T {
    read::<Row<T>>(builder, format!("id\tv\n1\t{cell}\n")).remove(0).v
}

/// The error of [`cell`], which is on line 2.
#[track_caller]
pub fn cell_refusal<T: DeserializeOwned + Debug>(builder: &ReaderBuilder, cell: &str) -> Error {
    refusal::<Row<T>>(builder, format!("id\tv\n1\t{cell}\n"))
}

/// The records as JSON, for a file that has no Rust type.
#[track_caller]
pub fn json(builder: &ReaderBuilder, file: &str) -> serde_json::Value {
    serde_json::to_value(read::<Value>(builder, file)).unwrap()
}

#[track_caller]
pub fn write<T: Serialize>(builder: &WriterBuilder, records: &[T]) -> String {
    String::from_utf8(builder.clone().to_vec(records).unwrap()).unwrap()
}

/// Checks that the records read back equal, and gives the text.
#[track_caller]
pub fn write_and_read<T: Serialize + DeserializeOwned + PartialEq + Debug>(
    writer: &WriterBuilder,
    reader: &ReaderBuilder,
    records: &[T],
) -> String {
    let text = write(writer, records);
    assert_eq!(read::<T>(reader, &text), records, "{text:?}");
    text
}

/// Checks an error's kind and line, and that its message holds each of `phrases`.
#[track_caller]
pub fn assert_error(error: Error, kind: ErrorKind, line: impl Into<Option<u64>>, phrases: &[&str]) {
    assert_eq!((error.kind(), error.line()), (kind, line.into()), "{error}");
    for phrase in phrases {
        assert!(error.to_string().contains(phrase), "no {phrase:?} in: {error}");
    }
}

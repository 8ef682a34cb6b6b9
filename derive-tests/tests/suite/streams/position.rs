//! Where the reader says that it is, and where it says that an error is.

use serde_csvpp::{Reader, ReaderBuilder, Value};

use super::doubles::utf16;
use super::orders::{Order, Pair, orders};

/// The bytes, line and records before the first read and after each one.
fn positions(file: &[u8]) -> Vec<(u64, u64, u64)> {
    let mut reader = ReaderBuilder::new().comment(b'#').from_reader(file);
    let mut positions = vec![reader.position()];
    while !matches!(reader.read::<Pair>(), Ok(None)) {
        positions.push(reader.position());
    }
    positions.push(reader.position());
    positions.iter().map(|at| (at.byte_offset(), at.line(), at.record_count())).collect()
}

const FILE: &str = "id,name\r\n1,é\r\n\r\n#c\r\nx,\"a\r\nb\"\r\n3,🦀\r\n#end";

#[test]
fn position_is_the_end_of_the_last_record() {
    let ends = [(0, 1, 0), (15, 3, 1), (31, 7, 2), (39, 8, 3)];
    let found = positions(FILE.as_bytes());
    assert_eq!(found[..4], ends);
    assert_eq!((found[4].0, found[4].2), (FILE.len() as u64, 3));
}

#[test]
fn position_counts_the_bytes_of_the_source() {
    let bytes = |file: &[u8]| positions(file).iter().map(|at| at.0).collect::<Vec<_>>();
    assert_eq!(bytes(format!("\u{feff}{FILE}").as_bytes()), [0, 18, 34, 42, 46]);
    assert_eq!(bytes(&utf16(FILE)), [0, 30, 62, 74, 82]);
}

#[test]
fn position_reaches_the_length_of_a_long_file() {
    let text = serde_csvpp::to_string(&orders(3000)).unwrap();
    for file in [text.clone().into_bytes(), utf16(&text)] {
        let mut records = Reader::new(&file[..]).into_deserialize::<Order>();
        assert_eq!(records.by_ref().map(Result::unwrap).count(), 3000);
        let end = records.reader().position();
        assert_eq!((end.byte_offset(), end.record_count()), (file.len() as u64, 3000));
        assert_eq!(end.line(), text.lines().count() as u64 + 1);
    }
}

#[test]
fn an_error_points_at_the_bytes_of_the_source() {
    let place = |file: &[u8]| {
        let error = serde_csvpp::from_slice::<Vec<(String, u8)>>(file).unwrap_err();
        (error.line().unwrap(), error.byte_offset().unwrap())
    };
    let text = "a,b\n\"é\n🦀\",bad\n";
    assert_eq!(place(text.as_bytes()), (3, 14));
    assert_eq!(place(&utf16(text)), (3, 24));
}

#[test]
fn a_header_error_points_at_the_bytes_of_the_source() {
    let offset =
        |file: &[u8]| serde_csvpp::from_slice::<Vec<Value>>(file).unwrap_err().byte_offset();
    assert_eq!(offset(b"id,name,bad[\n"), Some(8));
    assert_eq!(offset(&utf16("id,name,bad[\n")), Some(18));
}

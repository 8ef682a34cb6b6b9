//! The result never depends on how the bytes arrive or leave.

use std::fmt::Debug;
use std::io::Read;

use serde::de::DeserializeOwned;
use serde_csvpp::encoding_rs::{SHIFT_JIS, UTF_16BE};
use serde_csvpp::{Error, Limits, ReaderBuilder, Value, WriterBuilder};

use super::doubles::{Disk, Trickle, utf16};
use super::orders::{Order, Pair, orders};

fn describe(error: &Error) -> String {
    let place = (error.kind(), error.line(), error.byte_offset(), error.record_number());
    format!("{error} {place:?} {:?} {:?}", error.raw_record(), error.snippet())
}

/// Each result, with all that the reader tells after it.
fn transcript<T: DeserializeOwned>(
    builder: &ReaderBuilder,
    source: impl Read,
) -> Vec<(Result<T, String>, String)> {
    let mut records = builder.clone().from_reader(source).into_deserialize::<T>();
    let next = || {
        let result = records.next()?.map_err(|error| describe(&error));
        Some((result, format!("{:?}", (records.reader().position(), records.reader().comments()))))
    };
    std::iter::from_fn(next).collect()
}

/// `pattern` has a `+` for each record and a `-` for each error.
#[track_caller]
fn assert_same_however_it_arrives<T: DeserializeOwned + PartialEq + Debug>(
    builder: ReaderBuilder,
    file: &[u8],
    pattern: &str,
) {
    let whole = transcript::<T>(&builder, file);
    let signs = whole.iter().map(|(result, _)| if result.is_ok() { '+' } else { '-' });
    assert_eq!(signs.collect::<String>(), pattern, "{whole:#?}");
    for split in 0..file.len() {
        let (first, second) = file.split_at(split);
        assert_eq!(transcript::<T>(&builder, first.chain(second)), whole, "split at {split}");
    }
    for step in [1, 2, 3, 63, 64, 65] {
        assert_eq!(transcript::<T>(&builder, Trickle::new(file, step)), whole, "step {step}");
    }
    let from_slice = builder.from_slice::<Vec<T>>(file).map_err(|error| describe(&error));
    assert_eq!(from_slice, whole.into_iter().map(|(result, _)| result).collect());
}

#[test]
fn nested_records_in_every_layout_and_encoding() {
    for (writer, reader) in [
        (WriterBuilder::new(), ReaderBuilder::new()),
        (WriterBuilder::spreadsheet(), ReaderBuilder::spreadsheet()),
        (WriterBuilder::new().encoding(UTF_16BE), ReaderBuilder::new()),
    ] {
        let file = writer.to_vec(&orders(7)).unwrap();
        assert_eq!(reader.clone().from_slice::<Vec<Order>>(&file).unwrap(), orders(7));
        assert_same_however_it_arrives::<Order>(reader, &file, "+++++++");
    }
}

#[test]
fn titles_comments_line_ends_and_errors() {
    let text =
        "Title \"\r\n#one \"\r\nid;name\r\n1;\"a\"\"\r\n\"\r\n\r\n#two\rx;é\r2;\"b\"c\n3\r\n4;🦀\r";
    let builder = ReaderBuilder::new().skip_lines(1).comment(b'#').keep_comments(true);
    let utf32 = format!("\u{feff}{text}");
    let utf32 = utf32.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    for file in [text.into(), format!("\u{feff}{text}").into_bytes(), utf16(text), utf32] {
        assert_same_however_it_arrives::<Pair>(builder.clone(), &file, "+---+");
    }
}

#[test]
fn undecodable_bytes() {
    let file = b"id,name\n1,\xf0\x9f\xa6\n2,\xf0\x9f\xa6\x80\n3,\x80\xff\n4,\xe2\x82";
    assert_same_however_it_arrives::<Pair>(ReaderBuilder::new(), file, "-+--");
}

#[test]
fn a_code_page_whose_second_bytes_look_like_delimiters() {
    let file = SHIFT_JIS.encode("a[|],b[~]\nポ|表,ミ~ソ\nポ\n表,ミ").0;
    let builder = ReaderBuilder::new().encoding(SHIFT_JIS);
    assert_same_however_it_arrives::<Value>(builder, &file, "+-+");
}

#[test]
fn the_starts_and_ends_of_files() {
    for (file, pattern) in [
        ("sep=;\r\nid;name\r\n1;a", "+"),
        ("\u{feff}\u{feff}id,name\n1,\"\"", "+"),
        ("\"id\", \"name\"\n1, \"a, b\"\n", "+"),
        ("id,name\n1,\"a\"\"", "-"),
        ("Report\n\nid,name\n1,a\n", "+"),
        ("Report,May\n\nid,name\n1,a\n", "-"),
        ("id,name\r\r\n1,a\r\r\n2,b\r\r\r\n3,c\r\r", "+++"),
        ("id,\"name\n1,a\n", "-"),
        ("\u{feff}", ""),
    ] {
        assert_same_however_it_arrives::<Pair>(ReaderBuilder::new(), file.as_bytes(), pattern);
    }
}

#[test]
fn strict_line_ends_and_files_with_no_header() {
    let file = b"id,name\r\n1,a\r\n2,b\r3,c\"\r\n4,d\r";
    assert_same_however_it_arrives::<Pair>(ReaderBuilder::strict(), file, "+---");
    let builder = ReaderBuilder::new().has_header(false);
    assert_same_however_it_arrives::<Pair>(builder, b"1,\"a\r\nb\"\r\n2,c\r\n", "++");
}

#[test]
fn limits() {
    let builder = ReaderBuilder::new().limits(Limits::new().record_size(8).items(3));
    for file in ["a[~]\r\n12345678\r\n123456789\r\n", "a[~]\n\"123456\"\n1~2~3~4~5~6\n"] {
        assert_same_however_it_arrives::<Value>(builder.clone(), file.as_bytes(), "+-");
    }
}

#[test]
fn a_record_longer_than_any_buffer() {
    let mut records = orders(3);
    records[1].note = "\"\r\né".repeat(30_000);
    for (writer, reader) in [
        (WriterBuilder::new(), ReaderBuilder::new()),
        (WriterBuilder::spreadsheet(), ReaderBuilder::spreadsheet()),
    ] {
        records[2].tags = vec!["\"~".to_owned(); 20_000];
        let file = writer.to_vec(&records).unwrap();
        for step in [7, 4097, usize::MAX] {
            let reader = reader.clone().from_reader(Trickle::new(&file, step));
            assert!(reader.into_deserialize::<Order>().map(Result::unwrap).eq(records.clone()));
        }
    }
}

#[test]
fn short_and_interrupted_writes() {
    let records = orders(1200);
    let utf16 = WriterBuilder::new().for_type::<Order>().encoding(UTF_16BE);
    for builder in [WriterBuilder::new(), WriterBuilder::spreadsheet().for_type::<Order>(), utf16] {
        let expected = builder.clone().to_vec(&records).unwrap();
        for step in [1, 4097] {
            let mut writer = builder.clone().from_writer(Disk::with_short_writes(step));
            records.iter().for_each(|record| writer.serialize(record).unwrap());
            assert!(writer.finish().unwrap().bytes() == expected, "step {step}");
        }
    }
}

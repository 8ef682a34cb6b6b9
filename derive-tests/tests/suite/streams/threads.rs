//! Several threads give what one gives.

use std::collections::BTreeMap;
use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::encoding_rs::UTF_16LE;
use serde_csvpp::{Error, Limits, LineEnding, ReaderBuilder, Value, WriterBuilder};

use super::doubles::Lucky;
use super::orders::{Order, Pair, orders, pair};
use crate::common::records;

fn assert_same_on_each_pool<T: PartialEq + Send>(
    expected: &Result<T, Error>,
    work: impl Fn() -> Result<T, Error> + Sync,
) {
    let facts = |error: &Error| (error.to_string(), error.byte_offset(), error.record_number());
    for threads in [1, 2, 3, 8] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let found = pool.install(&work);
        assert_eq!(found.as_ref().err().map(facts), expected.as_ref().err().map(facts));
        assert!(found.as_ref().ok() == expected.as_ref().ok(), "{threads} threads");
    }
}

fn read<T: DeserializeOwned + PartialEq + Debug + Send>(
    builder: ReaderBuilder,
    file: impl AsRef<[u8]>,
) -> Result<Vec<T>, Error> {
    let file = file.as_ref();
    assert!(file.len() > 96 << 10, "too small to be split: {}", file.len());
    let expected = builder.clone().from_slice(file);
    assert_same_on_each_pool(&expected, || builder.clone().par_from_slice(file));
    expected
}

fn write<T: Serialize + Sync>(builder: WriterBuilder, records: &[T]) -> Result<Vec<u8>, Error> {
    let expected = builder.clone().to_vec(records);
    assert_same_on_each_pool(&expected, || builder.clone().par_to_vec(records));
    expected
}

#[test]
fn nested_records_with_line_breaks_in_every_layout() {
    let records = orders(2400);
    for (writer, reader) in [
        (WriterBuilder::new(), ReaderBuilder::new()),
        (WriterBuilder::spreadsheet().for_type::<Order>(), ReaderBuilder::spreadsheet()),
        (WriterBuilder::new().line_ending(LineEnding::Cr), ReaderBuilder::new()),
        (WriterBuilder::new().encoding(UTF_16LE), ReaderBuilder::new()),
    ] {
        assert!(read::<Order>(reader, write(writer, &records).unwrap()).unwrap() == records);
    }
}

#[test]
fn quoted_lines_that_look_like_records_and_stray_quotes() {
    let padding = "x".repeat(40);
    let decoy = format!("9,decoy {padding}\n").repeat(1500);
    let strays = format!("1,5\" disk {padding}\n#\"\n\n").repeat(701);
    let file = format!("title\nid,name\n{strays}2,\"{decoy}\"\n{strays}3,\"{decoy}\"");
    let records = read::<Pair>(ReaderBuilder::new().skip_lines(1).comment(b'#'), file).unwrap();
    assert_eq!((records.len(), &records[701]), (1404, &pair(2, &decoy)));
}

#[test]
fn a_file_with_no_header() {
    let file = format!("\u{feff}{}", format!("\u{feff}a,{}\n", "x".repeat(60)).repeat(2000));
    let records = read::<Vec<String>>(ReaderBuilder::new().has_header(false), file).unwrap();
    assert_eq!((records.len(), &*records[1999][0]), (2000, "\u{feff}a"));
}

#[test]
fn the_first_error_wins_and_has_its_line() {
    let good = format!("1,\"a\n{}\"\n", "x".repeat(60)).repeat(800);
    let long = format!("1,{}", "x".repeat(200));
    for bad in [&b"x,a"[..], b"1", b"1,\"a\"b", b"1,\xff", long.as_bytes()] {
        let file = [b"id,name\n", good.as_bytes(), bad, b"\n", good.as_bytes(), b"y,b\n"].concat();
        let builder = ReaderBuilder::new().limits(Limits::new().record_size(100));
        assert_eq!(read::<Pair>(builder, file).unwrap_err().line(), Some(1602));
    }
    let open = format!("id,name\n{good}{good}1,\"open\n");
    assert_eq!(read::<Value>(ReaderBuilder::new(), open).unwrap_err().line(), Some(3202));
}

#[test]
fn what_earlier_records_teach_does_not_change_later_ones() {
    records! {
        #[serde(untagged)]
        enum Code { Number(u8), Text(String) }
        #[serde(tag = "kind")]
        enum Event { Count { value: u32 }, Label { value: String }, Any { value: Code } }
    }
    let padding = "x".repeat(60);
    let rows = |row: &str| format!("{row},{padding}\n").repeat(500);
    let file = ["Label,7", "Any,7", "Any,300", "Any,7", "Count,7"].map(rows).concat();
    let events = read::<Event>(ReaderBuilder::new(), format!("kind,value,pad\n{file}")).unwrap();
    assert_eq!(events[500], Event::Any { value: Code::Number(7) });
    assert_eq!(events[1500], events[500]);
}

#[test]
fn a_header_that_grows_late() {
    records! { struct Late { id: u32, owner: Option<Pair>, #[serde(flatten)] more: BTreeMap<String, u8> } }
    let mut records: Vec<Late> =
        (0..3000).map(|id| Late { id, owner: None, more: BTreeMap::new() }).collect();
    records[1700].owner = Some(pair(1, "a^b"));
    records[2999].more.insert("last".into(), 9);
    let text = String::from_utf8(write(WriterBuilder::new(), &records).unwrap()).unwrap();
    let lines: Vec<&str> = text.lines().collect();
    assert_eq!(lines[..2], ["id,owner^(id^name),last", "0,,"]);
    assert_eq!((lines[1701], lines[3000]), ("1700,1^\"a^b\",", "2999,,9"));
}

#[test]
fn the_first_record_that_fails_to_serialize_wins() {
    let mut records = vec![(Lucky(1), None); 3000];
    records[1500].1 = Some(pair(1, "widens"));
    (records[2000].0, records[2900].0) = (Lucky(13), Lucky(13));
    assert_eq!(write(WriterBuilder::new(), &records).unwrap_err().record_number(), Some(2001));
}

#[test]
fn no_records() {
    assert_eq!(write::<Pair>(WriterBuilder::new(), &[]).unwrap(), b"");
    let typed = WriterBuilder::spreadsheet().for_type::<Pair>();
    assert_eq!(write::<Pair>(typed, &[]).unwrap(), "\u{feff}id,name\r\n".as_bytes());
}

//! Cases from the fuzz targets.

use std::collections::BTreeMap;

use serde_csvpp::encoding_rs::UTF_16BE;
use serde_csvpp::{ErrorKind, Header, LineEnding, Quoting, ReaderBuilder, Value, WriterBuilder};

use super::allocation::measure;
use super::orders::{Pair, pair};
use crate::common::{read, records, round_trip_in_every_layout};

#[test]
fn a_map_that_is_always_empty_reads_back() {
    records! {
        struct Index { id: u8, lists: BTreeMap<String, Vec<String>>, pairs: BTreeMap<u8, Pair> }
    }
    round_trip_in_every_layout(&[Index { id: 1, lists: BTreeMap::new(), pairs: BTreeMap::new() }]);
}

#[test]
fn an_empty_map_value_survives_a_header_in_quotes() {
    let records = [BTreeMap::from([("1".to_owned(), String::new())])];
    let file = WriterBuilder::new().quoting(Quoting::Cell).to_vec(&records).unwrap();
    assert_eq!(read::<BTreeMap<String, String>>(str::from_utf8(&file).unwrap()), records);
}

#[test]
fn a_sole_absent_structure_is_still_a_record() {
    let records = [Value::Structure(vec![("geo".to_owned(), Value::Null)])];
    let file =
        WriterBuilder::new().header("geo^(lat^lon)".parse().unwrap()).to_vec(&records).unwrap();
    assert_eq!(read::<Value>(str::from_utf8(&file).unwrap()), records);
}

#[test]
fn digits_as_bool_words_work_within_flatten() {
    records! {
        struct Row { id: u8, #[serde(flatten)] inner: Inner }
        struct Inner { count: Option<u32>, flag: bool }
    }
    let rows =
        ReaderBuilder::new().bool_words("1", "0").from_slice::<Vec<Row>>(b"id,count,flag\n7,0,0\n");
    assert_eq!(rows.unwrap(), [Row { id: 7, inner: Inner { count: Some(0), flag: false } }]);
}

#[test]
fn strict_writing_refuses_what_strict_reading_does() {
    let strict = WriterBuilder::strict;
    for builder in [strict().line_ending(LineEnding::Cr), strict().encoding(UTF_16BE)] {
        assert_eq!(builder.to_vec(&[pair(1, "a")]).unwrap_err().kind(), ErrorKind::Settings);
    }
}

#[test]
fn a_header_that_parses_prints_as_one_that_does() {
    for text in [
        "w|\"\"\"\n\nz(bc\n\n[]\n\n\"),",
        "a;b;c(x,\"y\nz\")",
        "h;\t(x)",
        "a,\t[~]",
        "a,\"\r[]\"",
        "\"a(b\nc)\"",
        "|(~);h(~c|\" | $|);||h(pay~);h(~);||h(pay|||||~);p#;||1h~:;|",
    ] {
        match text.parse::<Header>() {
            Ok(header) => assert_eq!(header.to_string().parse().ok(), Some(header), "{text:?}"),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Header),
        }
    }
}

#[test]
fn a_column_named_like_a_sep_line_reads_back() {
    let records = [BTreeMap::from([("sep=;".to_owned(), "x".to_owned())])];
    let text = serde_csvpp::to_string(&records).unwrap();
    assert_eq!(read::<BTreeMap<String, String>>(&text), records);
}

#[test]
fn an_empty_string_reads_back_beside_nested_untagged_values() {
    records! {
        #[serde(untagged)]
        enum Code { Number(u8), Text(String) }
        #[serde(untagged)]
        enum Shape { Point { x: i8, label: String }, Area { size: u8, label: String, codes: Vec<Code> } }
    }
    for codes in [vec![Code::Text("a".into())], vec![Code::Number(1), Code::Text(String::new())]] {
        round_trip_in_every_layout(&[Shape::Area { size: 91, label: String::new(), codes }]);
    }
}

#[test]
fn an_empty_name_reads_back_or_is_refused() {
    let records = [BTreeMap::from([(String::new(), String::new())])];
    for quoting in [Quoting::Leaf, Quoting::Cell] {
        match WriterBuilder::new().quoting(quoting).to_vec(&records) {
            Ok(file) => {
                let reader = ReaderBuilder::new().quoting(quoting);
                assert_eq!(reader.from_slice::<Vec<BTreeMap<_, _>>>(&file).unwrap(), records);
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::Header),
        }
    }
}

#[test]
fn a_guarded_name_that_looks_like_a_declaration_reads_back() {
    round_trip_in_every_layout(&[BTreeMap::from([
        ("+(|)".to_owned(), 1),
        ("-x[%]".to_owned(), 2),
    ])]);
}

#[test]
fn a_search_among_untagged_variants_ends_when_no_cell_can_move() {
    records! {
        #[serde(untagged)]
        enum Row { Numbers { id: u8, kind: f32 }, Mixed { id: String, tags: Vec<u8> }, Texts { kind: String } }
    }
    let header = "id,kind,tags[~],items[~]^(id^tags[;]),pay^(variant^Card:(0:1)^Iban)";
    let rows = read::<Row>(&format!("{header}\n~-,(d~,~x,,\n"));
    assert_eq!(rows, [Row::Texts { kind: "(d~".into() }]);
}

#[test]
fn a_quote_in_a_component_name_does_not_hide_the_separator() {
    records! {
        struct Row { size: Size, id: u8 }
        struct Size { #[serde(rename = "cm|\"")] length: u8, #[serde(rename = "5\"")] disks: u8 }
    }
    let rows = [Row { size: Size { length: 1, disks: 2 }, id: 3 }];
    let error = serde_csvpp::to_string(&rows).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Header, Some("size")));

    let file = WriterBuilder::new().quoting(Quoting::Cell).to_vec(&rows).unwrap();
    assert_eq!(read::<Row>(str::from_utf8(&file).unwrap()), rows);
}

#[test]
fn a_declared_column_of_untagged_values_takes_a_bounded_plan() {
    #[derive(Debug, PartialEq, serde::Deserialize)]
    #[serde(untagged)]
    enum Any {
        Number(i16),
        Text(String),
        List(Vec<Any>),
        Map(BTreeMap<String, Any>),
    }
    let peak = |columns: usize| {
        let header: Vec<_> = (0..columns).map(|at| format!("p{at}^(a^b:(c:d)^e)")).collect();
        let text = format!("{}\n1^2:3^x{}\n", header.join(","), ",".repeat(columns - 1));
        let usage = measure(|| {
            let rows: Vec<BTreeMap<String, Any>> = serde_csvpp::from_str(&text).unwrap();
            assert!(matches!(&rows[0]["p0"], Any::Map(parts) if parts["a"] == Any::Number(1)));
        });
        usage.peak
    };
    let for_each_column = (peak(1000) - peak(500)) / 500;
    assert!(for_each_column < 20 << 10, "{for_each_column} bytes");
}

//! What `Detected` says, and the kinds of input that `detect` takes.

use chrono::NaiveDate;
use serde_csvpp::encoding_rs::{UTF_16LE, WINDOWS_1252};
use serde_csvpp::{ErrorKind, Value};

use super::plain;
use crate::common::records;
use crate::spreadsheets::support::{Row, read};

#[test]
fn it_says_what_was_found_and_what_goes_unused() {
    records! {
        struct Size { w: u8, h: Option<u8> }
        struct Sale { day: NaiveDate, total: Option<f64>, paid: bool, tags: Vec<String>, price: Option<f64>, size: Size }
    }
    let file = "Day;Total;Paid;Tags;Price ($);size.w;\u{1b}[2J;;\n25.3.2024;1.234,5 €;ja;a|b;3;1;;;\n\
                1.4.2024;n/a;nein;;3;1;;;\n";
    let found = plain().detect::<Sale>(file.as_bytes()).unwrap();
    assert_eq!(
        Vec::from_iter(found.to_string().lines()),
        [
            "In `Tags`, `|` stands between the items.",
            "Numbers have a decimal comma, as `1.234,5 €` shows.",
            "Digits are grouped by `.`.",
            "Amounts are in `€`.",
            "Dates have the day first, as `25.3.2024` shows.",
            "In `Total`, `n/a` means no value.",
            "`ja` means true, and `nein` false.",
            "These columns are not used: `Price ($)`, `\\u{1b}[2J`.",
            "These fields have no column: `size.h`, `price`.",
        ]
    );
    assert_eq!((&*found.unused_columns()[0], &*found.missing_fields()[1]), ("Price ($)", "price"));
}

#[test]
fn a_file_that_needs_nothing() {
    for file in ["", "id,v", "id,v\n1,2\n"] {
        let found = plain().detect::<Row<u8>>(file.as_bytes()).unwrap();
        assert_eq!(found.to_string(), "No special spelling was found.");
    }
    let found = plain().detect::<Value>(b"a;b\n1,5;NA\n").unwrap();
    assert_eq!(found.to_string(), "No special spelling was found.");
}

#[test]
fn an_error_has_the_place_of_its_cell() {
    let error = plain().detect::<Row<f64>>(b"Title\nid;v\n1;7\n2;1,500\n").unwrap_err();
    assert_eq!((error.kind(), error.line(), error.path()), (ErrorKind::Value, Some(4), Some("v")));
    assert_eq!(error.snippet().unwrap(), "4 | 2;1,500\n  |   ^^^^^");
    assert_eq!(plain().detect::<Row<f64>>(b"a,b\n1,2\n").unwrap_err().kind(), ErrorKind::Mismatch);
    let bad = plain().digit_grouping('.').detect::<Row<f64>>(b"id,v\n");
    assert_eq!(bad.unwrap_err().kind(), ErrorKind::Settings);
}

#[test]
fn no_row_is_dropped() {
    let file = b"id;v\n;kg\n1;1,5\n2;2,5;x\nTotal;4,0\n";
    let mut reader = plain().detect::<Row<f64>>(file).unwrap().builder().from_reader(&file[..]);
    let rows = Vec::from_iter(reader.deserialize::<Row<f64>>().map(|row| row.ok().map(|it| it.v)));
    assert_eq!(rows, [None, Some(1.5), None, None]);
}

#[test]
fn valid_utf_8_wins_over_the_callers_encoding() {
    let (utf8, latin) = ("id,v\n1,é€\n".as_bytes(), b"id,v\n1,\xE9\x80\n");
    let utf16 = Vec::from_iter("id,v\n1,é€\n".encode_utf16().flat_map(u16::to_le_bytes));
    for (encoding, file, seen) in [
        (WINDOWS_1252, utf8, utf8.len()),
        (WINDOWS_1252, utf8, utf8.len() - 2),
        (WINDOWS_1252, latin, latin.len()),
        (WINDOWS_1252, latin, latin.len() - 2),
        (WINDOWS_1252, latin, 5),
        (UTF_16LE, utf8, utf8.len()),
        (UTF_16LE, &utf16, utf16.len()),
    ] {
        let found = plain().encoding(encoding).detect::<Row<String>>(&file[..seen]).unwrap();
        assert_eq!(read::<Row<String>>(&found.builder(), file)[0].v, "é€", "{file:?} {seen}");
    }
}

#[test]
fn a_borrowing_type_a_tuple_and_a_file_with_no_header() {
    #[derive(serde::Deserialize)]
    struct Sale<'a> {
        item: &'a str,
        kg: Option<f64>,
    }
    let file = b"Tea;0,5\nCup;NA\n";
    let builder = plain().has_header(false).separator(b';');
    let sales: Vec<Sale> =
        builder.detect::<Sale>(file).unwrap().builder().from_slice(file).unwrap();
    assert_eq!((sales[0].item, sales[0].kg, sales[1].kg), ("Tea", Some(0.5), None));
    let found = builder.detect::<(String, Option<f32>)>(file).unwrap();
    assert_eq!(read::<(String, Option<f32>)>(&found.builder(), file)[0].1, Some(0.5));
}

#[test]
fn a_wide_file() {
    let names = Vec::from_iter((0..3000).map(|at| format!("c{at}"))).join(";");
    let file = format!("{names}\n{}\n{}\n", ["1.000,5 €"; 3000].join(";"), ["NA"; 3000].join(";"));
    let found = plain().detect::<Vec<Option<f64>>>(file.as_bytes()).unwrap();
    let rows = read::<Vec<Option<f64>>>(&found.builder(), file);
    assert_eq!(rows, [[Some(1000.5); 3000], [None; 3000]]);
}

//! Which type of cell each value becomes, as calamine alone sees it.

use std::borrow::Cow;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use rust_decimal::Decimal;
use serde::Serialize;
use serde_csvpp_xlsx::{Writer, to_vec};

use crate::samples::{LOOK_ALIKES, look_alikes};
use crate::support::{FIRST_SHEET, grid, part};

fn row(record: impl Serialize) -> String {
    grid(&to_vec(&[record]).unwrap())[1].join(" | ")
}

fn parsed<T: std::str::FromStr<Err: std::fmt::Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

#[test]
fn numbers_booleans_dates_and_times_are_cells_of_their_type() {
    assert_eq!(
        row((7, -1.5, 0.1_f32, true, Some(999_999_999_999_999_u64))),
        "7 | -1.5 | 0.1 | true | 999999999999999"
    );
    assert_eq!(row((parsed::<Decimal>("12.50"), parsed::<Decimal>("3"))), "12.5 | 3");
    let expected = "date 45356 | date 45356.25 | date 0.25";
    let at: NaiveDateTime = parsed("2024-03-05T06:00:00");
    assert_eq!(row((at.date(), at, at.time())), expected);
    let at: jiff::civil::DateTime = parsed("2024-03-05T06:00:00");
    assert_eq!(row((at.date(), at, at.time())), expected);
    let at = time::macros::datetime!(2024-03-05 6:00);
    assert_eq!(row((at.date(), at, at.time())), expected);
}

#[test]
fn what_a_cell_cannot_hold_is_text() {
    assert_eq!(row((1_000_000_000_000_000_u64, f64::NAN)), "'1000000000000000' | 'NaN'");
    assert_eq!(row(parsed::<Decimal>("0.1234567890123456")), "'0.1234567890123456'");
    assert_eq!(row(parsed::<NaiveDate>("1900-02-28")), "'1900-02-28'");
    assert_eq!(row(parsed::<NaiveTime>("10:30:00.000001")), "'10:30:00.000001'");
    assert_eq!(row(parsed::<jiff::Timestamp>("2024-03-05T06:00:00Z")), "'2024-03-05T06:00:00Z'");
}

#[test]
fn text_is_text_with_no_guard_and_never_a_formula() {
    let workbook = to_vec(&look_alikes()).unwrap();
    for (row, text) in grid(&workbook)[1..].iter().zip(LOOK_ALIKES) {
        assert_eq!(row[..2], [format!("'{text}'"), format!("'{text}'")]);
    }
    assert!(!part(&workbook, FIRST_SHEET).contains("<f"));

    #[derive(Serialize)]
    struct Zip(String);
    let strings =
        ("1", Cow::from("2"), Box::<str>::from("3"), Zip("4".into()), '5', serde_json::json!("6"));
    assert_eq!(row(strings), "'1' | '2' | '3' | '4' | '5' | '6'");
}

#[test]
fn a_struct_is_spread_and_a_list_is_one_cell() {
    let record = serde_json::json!({"id": 1});
    #[derive(Serialize)]
    struct Order {
        head: Head,
        tags: Vec<u8>,
        #[serde(rename = "speed[%]")]
        speed: u8,
        #[serde(flatten)]
        rest: serde_json::Value,
    }
    #[derive(Serialize)]
    struct Head {
        geo: [f64; 2],
    }
    let order = Order { head: Head { geo: [1.5, 2.5] }, tags: vec![3], speed: 4, rest: record };
    let grid = grid(&to_vec(&[order]).unwrap());
    assert_eq!(grid[0].join(" "), "'head.geo.0' 'head.geo.1' 'tags[~]' 'speed[%]' 'id'");
    assert_eq!(grid[1].join(" "), "1.5 2.5 '3' 4 1");
}

#[test]
fn a_given_header_is_spread_and_typed_too() {
    let mut writer = Writer::new(Vec::new());
    writer.sheet_with_header("A", "geo^(lat^name);tags[|]".parse().unwrap()).unwrap();
    writer.serialize(&serde_json::json!({"tags": [1, 2], "geo": {"name": "7", "lat": 7}})).unwrap();
    let grid = grid(&writer.finish().unwrap());
    assert_eq!(grid, [["'geo.lat'", "'geo.name'", "'tags[|]'"], ["7", "'7'", "'1|2'"]]);
}

//! What was written reads back equal.

use std::collections::{BTreeMap, HashMap};

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_csvpp_xlsx::{from_slice, to_vec};
use serde_json::json;

use crate::samples::{LOOK_ALIKES, look_alikes, orders};
use crate::support::{assert_round_trip, assert_same, grid};

#[test]
fn nested_records() {
    assert_round_trip(&orders(3000));
}

#[test]
fn strings_that_look_like_something_else() {
    assert_round_trip(&look_alikes());
    assert_round_trip(&LOOK_ALIKES.iter().map(|it| it.to_string()).collect::<Vec<_>>());
}

#[test]
fn any_short_text_in_any_pair_of_cells() {
    let pieces =
        ["", " ", "\t", "\r", "\n", "\"", ",", "#", "\0", "_x000D_", "\u{feff}", "\u{ffff}", "a"];
    let texts: Vec<String> =
        pieces.iter().flat_map(|a| pieces.map(|b| format!("{a}{b}"))).collect();
    assert_round_trip(&texts);
    let pairs = texts.iter().flat_map(|a| pieces.map(|b| (a.clone(), b.to_owned())));
    assert_round_trip(&pairs.collect::<Vec<_>>());
}

#[test]
fn a_record_with_no_text_is_not_lost() {
    assert_round_trip(&[(None, None), (Some(1), Some(true)), (None, None), (None, None)]);
    assert_round_trip(&[None, Some(1), None]);
    assert_round_trip(&[(vec![1], "a".to_owned()), (vec![], String::new())]);
    assert_round_trip(&[(Some("a".to_owned()), vec![1]), (None, vec![])]);
    assert_round_trip::<(u8, u8)>(&[]);
}

#[test]
fn every_float() {
    let random = &mut fastrand::Rng::with_seed(2);
    let edges =
        [0.0, -0.0, 1.0, 0.1 + 0.2, 1e15, 1e16, 9.1e15, 1e-7, 5e-324, f64::MAX, f64::INFINITY];
    let floats = (0..2000).map(|_| f64::from_bits(random.u64(..))).filter(|it| !it.is_nan());
    let records: Vec<_> = floats.chain(edges).map(|it| (it, it as f32)).collect();
    let read: Vec<(f64, f32)> = from_slice(&to_vec(&records).unwrap()).unwrap();
    let bits = |all: &[(f64, f32)]| -> Vec<_> {
        all.iter().map(|(wide, narrow)| (wide.to_bits(), narrow.to_bits())).collect()
    };
    assert_same(&bits(&read), &bits(&records));
    assert!(from_slice::<Vec<f64>>(&to_vec(&[f64::NAN]).unwrap()).unwrap()[0].is_nan());
}

#[test]
fn a_decimal_keeps_its_places() {
    let texts = ["12.50", "0.000001", "100", "-0.10", "79228162514264337593543950335"];
    let decimals: Vec<Decimal> = texts.iter().map(|text| text.parse().unwrap()).collect();
    let read: Vec<Decimal> = from_slice(&to_vec(&decimals).unwrap()).unwrap();
    assert_eq!(read.iter().map(Decimal::to_string).collect::<Vec<_>>(), texts);
}

#[test]
fn a_string_in_disguise_keeps_its_text() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(transparent)]
    struct Code(String);

    let more = ["2024-03-05 10:30:00", "2024-03-05T00:00:00", "10:30:00.10", "00:00:00", "-0.0"];
    assert_round_trip(
        &LOOK_ALIKES.iter().chain(&more).map(|&it| Code(it.into())).collect::<Vec<_>>(),
    );
}

#[test]
fn types_of_other_crates() {
    use time::macros::{date, datetime, time};

    let chrono = |text: &str| {
        let at: chrono::NaiveDateTime = text.parse().unwrap();
        (at.date(), at.time(), at, at.and_utc(), at.and_utc().fixed_offset())
    };
    let jiff = |text: &str| {
        let at: jiff::civil::DateTime = text.parse().unwrap();
        let instant = at.to_zoned(jiff::tz::TimeZone::UTC).unwrap().timestamp();
        (at.date(), at.time(), at, instant, jiff::SignedDuration::from_mins(90))
    };
    let texts = ["2024-03-05T00:00:00", "2024-03-05T23:59:59.99", "1899-12-31T01:02:03.000004"];
    assert_round_trip(&texts.map(chrono));
    assert_round_trip(&texts.map(jiff));
    assert_round_trip(&[
        (
            date!(2024 - 03 - 05),
            time!(0:00),
            datetime!(2024-03-05 0:00),
            datetime!(2024-03-05 0:00 +1),
        ),
        (
            date!(0001 - 01 - 01),
            time!(1:02:03.25),
            datetime!(2024-03-05 1:02),
            datetime!(1800-03-05 0:00 UTC),
        ),
    ]);
    let address = std::net::Ipv4Addr::new(10, 0, 0, 1);
    assert_round_trip(&[(
        uuid::Uuid::nil(),
        address,
        std::time::Duration::new(1, 5),
        i128::MIN,
        '7',
    )]);
}

#[test]
fn flatten_and_every_form_of_enum() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum External {
        Unit,
        New(u8),
        Pair(u8, String),
        Named { n: f64 },
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "kind")]
    enum Internal {
        Day { on: chrono::NaiveDate },
        Code { code: String },
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Count(u32),
        Zip(String),
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Whole(i64),
        Fraction(f64),
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Row {
        e: External,
        #[serde(flatten)]
        i: Internal,
        a: Adjacent,
        u: Untagged,
    }
    let day = || Internal::Day { on: "2024-03-05".parse().unwrap() };
    let code = || Internal::Code { code: "12".into() };
    let rows = [
        Row { e: External::Unit, i: day(), a: Adjacent::Count(7), u: Untagged::Whole(1) },
        Row {
            e: External::New(1),
            i: code(),
            a: Adjacent::Zip("7".into()),
            u: Untagged::Fraction(1.0),
        },
        Row {
            e: External::Pair(2, "3".into()),
            i: day(),
            a: Adjacent::Count(0),
            u: Untagged::Whole(0),
        },
        Row {
            e: External::Named { n: 0.5 },
            i: day(),
            a: Adjacent::Count(0),
            u: Untagged::Fraction(1e-7),
        },
    ];
    assert_round_trip(&rows);

    let grid = grid(&to_vec(&rows).unwrap());
    let column = |name: &str| {
        let at = grid[0].iter().position(|it| *it == format!("'{name}'")).expect(name);
        grid[1..].iter().map(|row| row[at].as_str()).collect::<Vec<_>>().join("|")
    };
    assert_eq!(column("e.New"), "|1||");
    assert_eq!(column("e.Pair.0") + &column("e.Pair.1"), "||2|||'3'|");
    assert_eq!(column("e.Named.n"), "|||0.5");
    assert_eq!(column("on") + &column("code"), "date 45356||date 45356|date 45356|'12'||");
    assert_eq!(column("a.c"), "7|'7'|0|0");
    assert_eq!(column("u"), "1|1|0|0.0000001");
}

#[test]
fn maps_and_json() {
    assert_round_trip(&[BTreeMap::from([(1, 1.5), (2, 2.0)])]);
    assert_round_trip(&[HashMap::from([("a b".to_owned(), 1), ("c".to_owned(), 2)])]);
    assert_round_trip(&[json!({"a": 1, "b": 1.0, "c": 1e-7, "d": true, "e": "x", "f": [1, 2]})]);
}

#[test]
fn the_widest_sheet() {
    let record: BTreeMap<String, u32> = (0..16_384).map(|n| (format!("c{n}"), n)).collect();
    assert_round_trip(&[record]);
}

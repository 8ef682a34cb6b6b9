//! Cells whose text is not what the field wants.

use std::borrow::Cow;

use chrono::NaiveDate;
use rust_decimal::Decimal;
use serde::{Deserialize, Deserializer};
use serde_csvpp::{DateOrder, ReaderBuilder};

use super::records::Listed;
use super::table::{Table, header, plain, shown};
use crate::common::records;

records! {
    pub struct Field<T> { pub v: T }
    pub struct Flat<T> { #[serde(flatten)] pub inner: T }
    pub struct Point { pub x: u8, pub y: u8 }
    pub struct Defaulted { #[serde(default)] pub v: u8 }
}

/// A file with the cell in its column `v`, and a second column so that the line is never blank.
fn cell(text: &str) -> String {
    format!("k;v\n1;{text}\n")
}

pub fn field<T>(v: T) -> [Field<T>; 1] {
    [Field { v }]
}

pub fn rows(t: &mut Table) {
    numbers(t);
    conventions(t);
    no_value(t);
    empty(t);
    other_scalars(t);
    borrowed(t);
    containers(t);
    parsed_text(t);
}

fn parsed_text(t: &mut Table) {
    let german = || plain().decimal_comma(true);
    let amounts = [Decimal::new(1250, 2), Decimal::from(-3000)].map(|v| Field { v });
    t.reading::<Field<Decimal>>("the points group digits", german(), "k;v\n1;12,50\n2;-3.000\n")
        .set(|it| it.digit_grouping('.'), &amounts);
    let day = NaiveDate::from_ymd_opt(2024, 3, 25).unwrap();
    let month_first = plain().date_order(DateOrder::MonthFirst);
    t.reading::<Field<NaiveDate>>("mend the cell", month_first, cell("25/3/2024"))
        .set(|it| it.date_order(DateOrder::DayFirst), &field(day));
    let noon = day.and_hms_opt(12, 0, 0).unwrap();
    t.reading::<Field<chrono::DateTime<chrono::Utc>>>(
        "without a zone",
        plain(),
        cell("2024-03-25 12:00"),
    )
    .retype::<Field<chrono::NaiveDateTime>>(&field(noon));
}

fn numbers(t: &mut Table) {
    for text in ["300", "300.0"] {
        t.reading::<Field<u8>>("use a wider type", plain(), cell(text))
            .retype::<Field<u128>>(&field(300));
    }
    t.reading::<Field<f32>>("use a wider type", plain(), cell("1e39"))
        .retype::<Field<f64>>(&field(1e39));
    t.reading::<Flat<Field<u128>>>("outside `flatten`", plain(), cell("5"))
        .retype::<Flat<Field<u8>>>(&[Flat { inner: Field { v: 5 } }])
        .retype::<Field<u128>>(&field(5));
    t.reading::<Field<u8>>("signed type", plain(), cell("-300")).retype::<Field<i32>>(&field(-300));
    for text in ["1.5", "1.5e-3", "12345678901234567890.5"] {
        t.reading::<Field<u8>>("float or decimal type", plain(), cell(text))
            .retype::<Field<f64>>(&field(text.parse::<f64>().unwrap()));
    }
    for text in ["9".repeat(40), format!("-2{}", "0".repeat(38))] {
        t.reading::<Field<i32>>("read it as a `String`", plain(), cell(&text))
            .retype::<Field<String>>(&field(text));
    }
    t.reading::<Field<f64>>("too large for a float", plain(), cell("1e999"))
        .retype::<Field<String>>(&field("1e999"));
    t.reading::<Field<u128>>("export it again", plain(), cell("1.23457E+18"))
        .edit(&cell("1234567890123456789"), &field(1234567890123456789_u64));

    for text in [" 5", "5.0"] {
        t.reading::<Field<u8>>("other than `strict()`", ReaderBuilder::strict(), cell(text))
            .set(|_| plain(), &field(5));
    }

    #[derive(Debug, Deserialize)]
    struct Measured {
        #[serde(deserialize_with = "measure")]
        v: f64,
    }
    fn measure<'de, D: Deserializer<'de>>(cell: D) -> Result<f64, D::Error> {
        let text = String::deserialize(cell)?.replace(" kg", "").replace('%', "e-2");
        text.replace('k', "e3").parse().map_err(serde::de::Error::custom)
    }
    for (text, right) in [("5 kg", 5.0), ("50%", 0.5), ("5k", 5e3)] {
        let measured = plain().from_slice::<Vec<Measured>>(cell(text).as_bytes());
        t.reading::<Field<f64>>("write the value as a plain number", plain(), cell(text))
            .edit(&cell(&right.to_string()), &field(right))
            .gives(shown(measured.map(|records| records[0].v)), &right);
    }
    // These are an identifier and a sign, though they look like amounts.
    for (text, plain_text, right) in [("INV20240001", "20240001", 20240001), ("5.00 DBT", "-5", -5)]
    {
        t.reading::<Field<i32>>("as a plain number", plain(), cell(text))
            .never("currency")
            .edit(&cell(plain_text), &field(right));
    }
    // No cut makes the right number of these.
    for text in ["0x1F", "1h30m", "−1h30", "three"] {
        t.reading::<Field<i32>>("", plain(), cell(text));
    }
}

fn conventions(t: &mut Table) {
    type Change = fn(ReaderBuilder) -> ReaderBuilder;
    let rows: [(&str, &str, Change, f64); 8] = [
        ("1,5", "`.decimal_comma(true)`", |r| r.decimal_comma(true), 1.5),
        (
            "1,234",
            "`.digit_grouping(',')` or `.decimal_comma(true)`",
            |r| r.digit_grouping(','),
            1234.0,
        ),
        ("1 234.5", "`.digit_grouping(' ')`", |r| r.digit_grouping(' '), 1234.5),
        ("1'234.5", r"`.digit_grouping('\'')`", |r| r.digit_grouping('\''), 1234.5),
        (
            "1.234,5",
            "`.decimal_comma(true).digit_grouping('.')`",
            |r| r.decimal_comma(true).digit_grouping('.'),
            1234.5,
        ),
        ("$1.5", "`.currency(\"$\")`", |r| r.currency("$"), 1.5),
        ("(1.5)", "`.currency(\"\")`", |r| r.currency(""), -1.5),
        (
            "1,5 €",
            "`.currency(\"€\").decimal_comma(true)`",
            |r| r.currency("€").decimal_comma(true),
            1.5,
        ),
    ];
    for (text, calls, change, right) in rows {
        t.reading::<Field<f64>>(calls, plain(), cell(text)).set(change, &field(right));
        t.reading::<Flat<Field<Option<f64>>>>(calls, plain(), cell(text))
            .set(change, &[Flat { inner: Field { v: Some(right) } }]);
        t.reading::<Field<Vec<f64>>>(calls, plain(), format!("k;v[~]\n1;2~{text}\n"))
            .set(change, &field([2.0, right]));
        t.reading::<Field<Decimal>>(calls, plain(), cell(text))
            .set(change, &field(Decimal::try_from(right).unwrap()));
    }
    t.reading::<Field<f64>>("let `ReaderBuilder::detect` find", plain(), cell("1.234,5 €"))
        .detect(&field(1234.5));
    t.reading::<(f64, f64)>("if each column has its own", plain().currency("$"), "a,b\n$1,€2\n")
        .never(".currency")
        .detect(&[(1.0, 2.0)])
        .retype::<(f64, String)>(&[(1.0, "€2")]);
    t.reading::<Field<f64>>("`.decimal_comma(false)`", plain().decimal_comma(true), cell("1.5"))
        .set(|r| r.decimal_comma(false), &field(1.5));
    t.reading::<Field<f64>>("`.decimal_comma(true)`", ReaderBuilder::strict(), cell("1,5"))
        .set(|r| r.decimal_comma(true), &field(1.5));
    t.reading::<Field<i32>>("`.digit_grouping(',')`", plain(), cell("1,234"))
        .never("decimal_comma")
        .set(|r| r.digit_grouping(','), &field(1234));
    t.reading::<Field<i32>>("`.decimal_comma(true)` into a float", plain(), cell("1,5"))
        .retype_and_set::<Field<f64>>(|r| r.decimal_comma(true), &field(1.5));
    // A list in brackets is spelled as programs spell it, whatever the settings are.
    t.reading::<Field<Vec<f64>>>("", plain(), cell("['1,5']"));
}

fn no_value(t: &mut Table) {
    let (none, markers) =
        (&field(None::<u8>), |r: ReaderBuilder| r.null_markers(["NA", "#DIV/0!"]));
    for text in ["NA", "#DIV/0!"] {
        t.reading::<Field<u8>>("make the field an `Option` and name", plain(), cell(text))
            .retype_and_set::<Field<Option<u8>>>(markers, none);
        t.reading::<Field<Option<u8>>>("null_markers", plain(), cell(text))
            .never("`Option`")
            .set(markers, none);
        t.reading::<Flat<Field<Option<f64>>>>("null_markers", plain(), cell(text))
            .never("`Option`")
            .set(markers, &[Flat { inner: Field { v: None::<f64> } }]);
        t.reading::<Field<Option<bool>>>("null_markers", plain(), cell(text))
            .never("bool_words")
            .set(markers, none);
        t.reading::<Field<Option<NaiveDate>>>("null_markers", plain(), cell(text))
            .never("`Option`")
            .set(markers, none);
        t.reading::<Flat<Field<Option<NaiveDate>>>>("null_markers", plain(), cell(text))
            .never("`Option`")
            .set(markers, &[Flat { inner: Field { v: None::<f64> } }]);
    }
    t.reading::<Field<Vec<f64>>>("make the item an `Option`", plain(), "k;v[~]\n1;2~NA\n")
        .retype_and_set::<Field<Vec<Option<u8>>>>(markers, &field([Some(2), None]));
    t.reading::<Field<Option<u8>>>("with `ReaderBuilder::trim`", plain(), cell("NA "))
        .set(|r| r.null_markers(["NA"]).trim(true), none);
    t.reading::<Field<Option<u8>>>("take the text and its quotes out", plain(), cell("\"NA\""))
        .never("null_markers")
        .edit(&cell(""), none);
    t.reading::<Field<Option<u8>>>("null_markers", plain(), "\"k\",\"v\"\n\"1\",\"NA\"\n")
        .set(markers, none);
    // These stand for a value, which a null marker would drop.
    t.reading::<Field<u8>>("widen the column", plain(), cell("####")).edit(&cell("12"), &field(12));
    t.reading::<Field<u8>>("as a plain number", plain(), cell("#12"))
        .never("null_markers")
        .edit(&cell("12"), &field(12));
}

fn empty(t: &mut Table) {
    let none = &field(None::<u8>);
    t.reading::<Field<u8>>("make the field an `Option`", plain(), cell(""))
        .edit(&cell("5"), &field(5))
        .retype::<Field<Option<u8>>>(none)
        .retype::<Defaulted>(&[Defaulted { v: 0 }]);
    t.reading::<Flat<Field<u8>>>("make the field an `Option`", plain(), cell(""))
        .retype::<Flat<Field<Option<f64>>>>(&[Flat { inner: Field { v: None::<f64> } }])
        .retype::<Flat<Defaulted>>(&[Flat { inner: Defaulted { v: 0 } }]);
    t.reading::<Field<u8>>("make the field an `Option`", plain().null_markers(["NA"]), cell("NA"))
        .retype::<Field<Option<u8>>>(none);
    t.reading::<Field<Vec<f64>>>("fill the item", plain(), "k;v[~]\n1;2~\n")
        .edit("k;v[~]\n1;2~3\n", &field([2.0, 3.0]))
        .retype::<Field<Vec<Option<u8>>>>(&field([Some(2), None]));
    t.reading::<Field<Option<Point>>>("make the field an `Option`", plain(), "v^(x^y)\n1^\n")
        .retype::<Field<Option<(u8, Option<u8>)>>>(&field(Some((1, None::<u8>))));
    t.reading::<Field<Vec<f64>>>("item an `Option`", plain(), cell("[2,null]")).retype::<Field<
        Vec<Option<u8>>,
    >>(&field([
        Some(2),
        None,
    ]));

    t.reading::<Field<u8>>("an `Option` and use `ReaderBuilder::trim`", plain(), cell(" "))
        .edit(&cell("5"), &field(5))
        .retype_and_set::<Field<Option<u8>>>(|r| r.trim(true), none);
    t.reading::<Field<Option<u8>>>("`ReaderBuilder::trim`", plain(), cell(" "))
        .never("`Option`")
        .set(|r| r.trim(true), none);
    t.reading::<Field<Option<bool>>>("`ReaderBuilder::trim`", plain(), cell(" "))
        .set(|r| r.trim(true), none);
    records! { enum Colour { Red } }
    t.reading::<Field<Option<Colour>>>("`ReaderBuilder::trim`", plain(), cell(" "))
        .never("`Option`")
        .set(|r| r.trim(true), none);
    t.reading::<Flat<Field<Option<f64>>>>("`ReaderBuilder::trim`", plain(), cell(" "))
        .never("`Option`")
        .set(|r| r.trim(true), &[Flat { inner: Field { v: None::<f64> } }]);
    // `trim` drops neither of these.
    for text in ["\" \"", "\u{a0}"] {
        t.reading::<Field<Option<u8>>>("leave nothing in it", plain(), cell(text))
            .edit(&cell(""), none);
        t.reading::<Field<u8>>("fill the cell", plain(), cell(text))
            .never("trim")
            .edit(&cell("5"), &field(5));
    }
}

fn other_scalars(t: &mut Table) {
    t.reading::<Field<Option<bool>>>("bool_words", plain(), cell("ja"))
        .set(|r| r.bool_words("ja", "nein"), &field(Some(true)));
    for (text, right) in [("'-5", -5), ("=\"007\"", 7)] {
        t.reading::<Field<i32>>("`ReaderBuilder::spreadsheet()`", plain(), cell(text))
            .set(|_| ReaderBuilder::spreadsheet(), &field(right));
    }
    t.reading::<Field<i32>>("", ReaderBuilder::spreadsheet(), cell("''=A1+B1"));

    let day = |month, day| field(NaiveDate::from_ymd_opt(2024, month, day).unwrap());
    t.reading::<Field<NaiveDate>>("date_order(DateOrder::DayFirst)", plain(), cell("3/5/2024"))
        .set(|r| r.date_order(DateOrder::DayFirst), &day(5, 3))
        .set(|r| r.date_order(DateOrder::MonthFirst), &day(3, 5));
    t.reading::<Field<NaiveDate>>(
        "if the year comes first, write it with four digits",
        plain(),
        cell("24/05/03"),
    )
    .never("detect")
    .edit(&cell("2024/05/03"), &day(5, 3));
    for text in ["99-05-03", "99/05/03"] {
        t.reading::<Field<NaiveDate>>("write it with four digits", plain(), cell(text))
            .never("date_order")
            .edit(&cell("2024/05/03"), &day(5, 3));
    }
    t.reading::<Field<NaiveDate>>("format the column as a date", plain(), cell("45415"))
        .edit(&cell("2024-05-03"), &day(5, 3));

    #[derive(Debug, Deserialize)]
    struct Weekly {
        #[serde(deserialize_with = "by_week")]
        v: NaiveDate,
    }
    fn by_week<'de, D: Deserializer<'de>>(cell: D) -> Result<NaiveDate, D::Error> {
        let text = String::deserialize(cell)?;
        NaiveDate::parse_from_str(&text, "%G-W%V-%u").map_err(serde::de::Error::custom)
    }
    let weekly = plain().from_slice::<Vec<Weekly>>(cell("2024-W18-5").as_bytes());
    t.reading::<Field<NaiveDate>>("spell the value as its type does", plain(), cell("2024-W18-5"))
        .edit(&cell("2024-05-03"), &day(5, 3))
        .gives(shown(weekly.map(|records| field(records[0].v))), &day(5, 3));
}

fn borrowed(t: &mut Table) {
    let file = "a\n\"x\"\"y\"\n";
    t.row("use `Cow<str>` or `String`", shown(serde_csvpp::from_str::<Vec<(&str,)>>(file)))
        .gives(shown(serde_csvpp::from_str::<Vec<(Cow<str>,)>>(file)), &[("x\"y",)])
        .gives(shown(serde_csvpp::from_str::<Vec<(String,)>>(file)), &[("x\"y",)]);

    #[derive(Deserialize)]
    struct Owned(#[serde(with = "serde_bytes")] Vec<u8>);
    let file = "a\n00ff\n";
    let owned = serde_csvpp::from_str::<Vec<(Owned,)>>(file);
    t.row("`Vec<u8>` with `serde_bytes`", shown(serde_csvpp::from_str::<Vec<(&[u8],)>>(file)))
        .never("quotes")
        .gives(shown(owned.map(|records| records[0].0.0.clone())), &[0, 255]);
}

fn containers(t: &mut Table) {
    let right = &[(1, ["x", "y"])];
    let declare = "as in `tags[,]`, in the file or in `ReaderBuilder::header`";
    t.reading::<Listed>(declare, plain(), "a,b\n1,\"x, y\"\n")
        .set(|r| r.header(header("b[,]")), right)
        .detect(right);
    t.reading::<Listed>("`ReaderBuilder::detect`", plain(), "a,b\n1,x; y\n")
        .never("[;]")
        .detect(right);
    t.reading::<Listed>("each item that is text in quotes", plain(), "a;b\n1;(x, y)\n")
        .never("[,]")
        .edit("a;b\n1;('x', 'y')\n", right);
    t.reading::<Listed>(declare, plain(), "a;My tags\n1;x|y\n")
        .set(|r| r.header(header("My tags[|]")), right);
    t.reading::<Listed>(declare, plain(), "a,\"b, c\"\n1,x|y\n")
        .set(|r| r.header(header("\"b, c[|]\"")), right);
    t.reading::<Listed>(declare, plain(), "a,b (c)\n1,x|y\n")
        .set(|r| r.header(header("b (c)[|]")), right);
    t.reading::<Listed>(declare, plain().has_header(false).header(header("a,b")), "1,x|y\n")
        .set(|r| r.header(header("a,b[|]")), right);
    t.reading::<Listed>(declare, plain(), "a,\"6\"\" b\"\n1,x|y\n")
        .edit("a,\"6\"\" b[|]\"\n1,x|y\n", right);
    t.reading::<Field<Listed>>("mend the declaration", plain(), "v^(a^b)\n1^x|y\n")
        .edit("v^(a^b[|])\n1^x|y\n", &field((1, ["x", "y"])))
        .set(|r| r.header(header("v^(a^b[|])")), &field((1, ["x", "y"])));
    t.reading::<Listed>("each item that is text in quotes", plain(), "a;b\n1;[x y, 'z]\n")
        .edit("a;b\n1;['x y', 'z']\n", &[(1, ["x y", "z"])]);

    #[derive(Debug, Deserialize)]
    struct Json {
        #[serde(deserialize_with = "json")]
        v: serde_json::Value,
    }
    fn json<'de, D: Deserializer<'de>>(cell: D) -> Result<serde_json::Value, D::Error> {
        serde_json::from_str(&String::deserialize(cell)?).map_err(serde::de::Error::custom)
    }
    let parsed = |text| {
        let records = plain().from_slice::<Vec<Json>>(cell(text).as_bytes());
        shown(records.map(|records| records[0].v.to_string()))
    };
    let (object, list) = (r#"{"x":1,"y":2}"#, r#"[{"x":1,"y":2}]"#);
    let phrase = "`#[serde(deserialize_with)]` function";
    t.reading::<Field<Point>>(phrase, plain(), cell(object)).gives(parsed(object), &object);
    t.reading::<Field<Option<Point>>>(phrase, plain(), cell(object)).gives(parsed(object), &object);
    t.reading::<Field<Vec<Point>>>(phrase, plain(), cell(list)).gives(parsed(list), &list);
    t.reading::<Field<Vec<f64>>>(phrase, plain(), cell("[[1]]")).gives(parsed("[[1]]"), &"[[1]]");
}

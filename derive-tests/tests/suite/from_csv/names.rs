//! Ordinary names and ordinary files stay ordinary.

use std::collections::BTreeMap;

use serde_csvpp::{ErrorKind, Reader, ReaderBuilder, Value};
use serde_json::json;

use crate::common::{read, read_error, records, round_trip};
use crate::spreadsheets::support::{refusal, try_read};

records! {
    struct Id { id: u32 }
    struct Flat<T> { #[serde(flatten)] inner: T }
    struct Open { id: u32, #[serde(flatten)] rest: BTreeMap<String, String> }
}

#[test]
fn a_column_that_is_unused_or_text_keeps_its_name_and_its_cells() {
    let names = [
        "area(m^2)",
        "price [$]",
        "price[$]",
        "Age [18-25)",
        "x[",
        "f(a^b^c)",
        "a[~][;]",
        "g()",
        "v[.]",
        "1) a",
    ];
    let cells = [
        ("2", "2"),
        ("\"$1,200\"", "$1,200"),
        ("a^b^c^d", "a^b^c^d"),
        ("\"a^\"\"b\"", "a^\"b"),
        ("5$.^\"x\"y", "5$.^\"x\"y"),
        ("", ""),
    ];
    for (name, (cell, text)) in names.into_iter().flat_map(|name| cells.map(|cell| (name, cell))) {
        for header in [format!("id,{name}"), format!("\"id\",\"{name}\"")] {
            let file = format!("{header}\n1,{cell}\n");
            assert_eq!(read::<Id>(&file), [Id { id: 1 }], "{file}");
            assert_eq!(read::<Flat<Id>>(&file)[0].inner.id, 1, "{file}");
            assert_eq!(read::<BTreeMap<String, String>>(&file)[0][name], text, "{file}");
            assert_eq!(read::<Open>(&file)[0].rest.get(name).map_or("", |it| it), text, "{file}");
            assert_eq!(read::<(u8, String)>(&file)[0].1, text, "{file}");
            assert_eq!(read::<Vec<String>>(&file)[0][1], text, "{file}");
            let mut reader = Reader::new(file.as_bytes());
            assert_eq!(*reader.headers().unwrap(), ["id", name]);
            assert_eq!(reader.records().next().unwrap().unwrap(), ["1", text], "{file}");
        }
    }
}

#[test]
fn strict_still_checks_every_column() {
    for file in ["id,area(m^2)\n1,2\n", "id,x[\n1,2\n", "id,price[$]\n1,\"$1,200\"\n"] {
        refusal::<Id>(&ReaderBuilder::strict(), file);
    }
}

#[test]
fn a_nested_column_that_is_unused_is_still_cut_at_the_right_place() {
    records! { struct Last { last: u8 } }
    assert_eq!(read::<Last>("tags[~],last\na~\"b,c\",7\n"), [Last { last: 7 }]);
    assert_eq!(
        read::<BTreeMap<String, String>>("tags[~],last\na~\"b,c\",7\n")[0]["tags[~]"],
        "a~\"b,c\""
    );
}

#[test]
fn a_space_before_the_bracket_marks_an_ordinary_name() {
    assert_eq!(
        read::<serde_json::Value>("id,eff [-]\n1,-0.5\n"),
        [json!({"id": 1, "eff [-]": -0.5})]
    );
    let value = serde_json::to_value(read::<Value>("Age [18-25),eff [-]\n1,-0.5\n")).unwrap();
    assert_eq!(value, json!([{"Age [18-25)": "1", "eff [-]": "-0.5"}]));
    records! { struct Tags { tags: Vec<String> } }
    assert_eq!(read::<Tags>("tags [|]\na|b\n")[0].tags, ["a", "b"]);
    round_trip(&[json!({"tags ": ["a", "b"], "geo ": {"x": 1, "y": 2}})]);
    let header = Reader::new(&b"id,eff [-]\n"[..]).header().unwrap().unwrap().clone();
    assert_eq!(header.columns()[1].name(), "eff [-]");
}

#[test]
fn text_under_columns_with_no_name_stays_in_its_place() {
    let file = "id,Pets,,\n1,Cat,,Fish\n";
    assert_eq!(read::<Id>(file), [Id { id: 1 }]);
    for reader in [ReaderBuilder::new(), ReaderBuilder::new().allow_extra_fields(true)] {
        assert_eq!(try_read::<Vec<String>>(&reader, file).unwrap(), [["1", "Cat", "", "Fish"]]);
        assert_eq!(try_read::<(u8, String, String, String)>(&reader, file).unwrap()[0].3, "Fish");
        assert_eq!(
            reader.from_reader(file.as_bytes()).records().next().unwrap().unwrap(),
            ["1", "Cat", "", "Fish"]
        );
    }
}

#[test]
fn a_doubled_carriage_return_is_one_line_end() {
    assert_eq!(read::<Option<u8>>("n\r\r\n1\r\r\n2\r\r\n"), [Some(1), Some(2)]);
    assert_eq!(read_error::<u8>("n\r\r\n1\r\r\nx\r\r\n").line(), Some(3));
}

#[test]
fn a_round_number_from_r_is_an_integer() {
    assert_eq!(
        read::<i64>("n\n1e+05\n-2.5e+07\n1.234567e+06\n"),
        [100_000, -25_000_000, 1_234_567]
    );
    assert_eq!(read::<Flat<Id>>("id\n1e+05\n")[0].inner.id, 100_000);
    for text in
        ["1.23457E+18", "1.23457e+18", "1.23457e+07", "1E+05", "1.5e+00", "1e-05", "1e+10000000"]
    {
        assert_eq!(read_error::<i128>(&format!("n\n{text}\n")).kind(), ErrorKind::Value, "{text}");
    }
}

//! Empty lines, uneven records, text after a quote, repeated names and trimming.

use serde_csvpp::{ErrorKind, Quoting, Reader, ReaderBuilder, Value};
use serde_json::json;

use super::support::*;
use crate::common::records;

records! {
    struct One<T> { a: T }
}

fn plain() -> ReaderBuilder {
    ReaderBuilder::new()
}

#[test]
fn an_empty_file_has_no_records() {
    assert_eq!(read::<Pair>(&plain(), ""), []);
    assert_eq!(read::<Pair>(&plain(), "\u{feff}\r\n"), []);
}

#[test]
fn empty_lines_are_skipped_unless_they_are_asked_for() {
    let file = "a\r\nx\r\n\r\ny\r\n";
    let texts =
        |reader| read(&reader, file).into_iter().map(|One { a }| a).collect::<Vec<String>>();
    assert_eq!(texts(plain()), ["x", "y"]);
    assert_eq!(texts(plain().skip_empty_lines(false)), ["x", "", "y"]);
}

#[test]
fn an_empty_line_that_is_not_skipped_is_a_record_of_one_field() {
    let (reader, file) = (plain().skip_empty_lines(false), "a,b\n1,2\n\n");
    assert_error(
        refusal::<Pair>(&reader, file),
        ErrorKind::Count,
        3,
        &["expected 2 fields, found 1"],
    );
    assert_eq!(
        read::<Pair>(&reader.allow_missing_fields(true), file),
        [pair("1", "2"), pair("", "")]
    );
}

#[test]
fn an_empty_row_is_a_record_if_every_field_can_be_absent() {
    let file = "a\n1\n\n";
    assert_eq!(read::<One<_>>(&plain(), file), [One { a: Some(1) }, One { a: None }]);
    assert_eq!(read::<(Option<u8>, Vec<u8>)>(&plain(), "a,b[~]\n,\n\n"), [(None, vec![])]);
    assert_eq!(json(&plain(), "a,b\n,\n\n"), json!([{"a": "", "b": ""}]));
}

#[test]
fn extra_fields_are_refused_unless_allowed() {
    let file = "a,b\n1,2\n3,4,5\n";
    let phrases = ["expected 2 fields, found 3", "allow_extra_fields"];
    assert_error(
        refusal::<Pair>(&plain().allow_missing_fields(true), file),
        ErrorKind::Count,
        3,
        &phrases,
    );
    let reader = plain().allow_extra_fields(true);
    assert_eq!(read::<Pair>(&reader, file), [pair("1", "2"), pair("3", "4")]);
    assert_eq!(read::<Vec<u8>>(&reader, file), [vec![1, 2], vec![3, 4, 5]]);
}

#[test]
fn missing_fields_are_refused_unless_allowed() {
    let file = "id,v\n1,2\n1\n";
    let phrases = ["expected 2 fields, found 1", "allow_missing_fields"];
    let error = refusal::<Row<Option<u8>>>(&plain().allow_extra_fields(true), file);
    assert_error(error, ErrorKind::Count, 3, &phrases);
    let reader = plain().allow_missing_fields(true);
    assert_eq!(read::<Row<_>>(&reader, file), [row(Some(2)), row(None)]);
    assert_error(refusal::<Row<u8>>(&reader, file), ErrorKind::Value, 3, &["v:", "Option"]);
}

#[test]
fn the_same_settings_cover_components() {
    let (short, long) = ("id,v[~]^(a^b)\n1,x~y^z\n", "id,v[~]^(a^b)\n1,w^x^extra~y^z\n");
    for quoting in [Quoting::Leaf, Quoting::Cell] {
        let reader = plain().quoting(quoting);
        let error = refusal::<Row<Vec<Pair>>>(&reader, short);
        assert_error(error, ErrorKind::Count, 2, &["v[0]", "allow_missing_fields"]);
        let error = refusal::<Row<Vec<Pair>>>(&reader, long);
        assert_error(error, ErrorKind::Count, 2, &["v[0]", "allow_extra_fields"]);

        let reader = reader.allow_missing_fields(true).allow_extra_fields(true);
        assert_eq!(read::<Row<_>>(&reader, short), [row(vec![pair("x", ""), pair("y", "z")])]);
        assert_eq!(read::<Row<_>>(&reader, long), [row(vec![pair("w", "x"), pair("y", "z")])]);
    }
}

#[test]
fn text_after_a_closing_quote_is_refused_unless_allowed() {
    let file = "a,b\n\"x, y\" ,\"p\"\"q\"r\n";
    let phrases = ["closing quote", "allow_text_after_quote"];
    assert_error(refusal::<Pair>(&plain(), file), ErrorKind::Syntax, 2, &phrases);
    let reader = plain().allow_text_after_quote(true);
    assert_eq!(read::<Pair>(&reader, file), [pair("x, y ", "p\"qr")]);
    assert_eq!(cell::<String>(&reader, "\"a\" and \"b\""), "a and \"b\"");
    assert_eq!(read::<Row<_>>(&reader, "id,v[~]\n1,\"a\"b~c\n"), [row(strings(&["ab", "c"]))]);
}

#[test]
fn a_repeated_name_is_an_error_only_if_the_type_uses_it() {
    assert_error(refusal::<Pair>(&plain(), "a,b,a\n1,2,3\n"), ErrorKind::Mismatch, 1, &["`a`"]);
    assert_eq!(read::<Pair>(&plain(), "a,x,b,x\n1,2,3,4\n"), [pair("1", "3")]);
}

#[test]
fn a_map_does_not_drop_the_value_of_a_repeated_name() {
    let error = refusal::<std::collections::BTreeMap<String, u8>>(&plain(), "a,a\n1,2\n");
    assert_error(error, ErrorKind::Mismatch, 1, &["`a`"]);
}

#[test]
fn every_value_of_a_repeated_name_can_be_reached() {
    let file = "a,a\n1,2\n";
    let field = |text: &str| ("a".to_owned(), Value::Text(text.into()));
    let values = read::<Value>(&plain(), file);
    assert_eq!(values, [Value::Structure(vec![field("1"), field("2")])]);
    assert_eq!(values[0].get("a").and_then(Value::as_str), Some("1"));
    assert_eq!(read::<(u8, u8)>(&plain(), file), [(1, 2)]);
    let mut reader = Reader::new(file.as_bytes());
    assert!(reader.read_record().unwrap().unwrap().iter().eq(["1", "2"]));
}

#[test]
fn trimming_stops_at_quotes() {
    let reader = plain().trim(true);
    assert_eq!(read::<Pair>(&reader, " a , b \n x y ,\tz\t\n"), [pair("x y", "z")]);
    assert_eq!(read::<Pair>(&reader, "a,b\n  \" x, \"  ,\" \"\n"), [pair(" x, ", " ")]);
    assert_eq!(json(&reader, " a ,\" b \"\n1,2\n"), json!([{"a": "1", " b ": "2"}]));
    assert_eq!(cell::<Option<String>>(&reader, "  "), None);
}

#[test]
fn trimming_reaches_items_and_components() {
    let expected = [row(strings(&["a", " b ", "c"]))];
    let reader = plain().trim(true);
    assert_eq!(read::<Row<_>>(&reader, "id,v[~]\n1, a ~ \" b \" ~c \n"), expected);
    assert_eq!(read::<Row<_>>(&reader, "id,\"v[~]\"\n1, \"a ~\"\" b \"\"~ c\" \n"), expected);
    assert_eq!(read::<Row<Vec<u8>>>(&reader, "id,v[~]\n1,  \n"), [row(vec![])]);
    assert_eq!(read::<Row<Option<Pair>>>(&reader, "id,v^(a^b)\n1,  \n"), [row(None)]);
}

#[test]
fn trimming_keeps_a_tab_that_is_the_separator() {
    assert_eq!(read::<Pair>(&plain().trim(true), "a\tb\n\t \"x\"\n"), [pair("", "x")]);
}

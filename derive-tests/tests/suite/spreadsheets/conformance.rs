//! One test for each MUST and SHOULD of the CSV++ draft. `docs/conformance.md` lists them.

use std::io::{self, Read};

use serde_csvpp::ErrorKind::{Count, Encoding, Header, Limit, Mismatch, Syntax};
use serde_csvpp::{Error, Limits, Reader, ReaderBuilder, Value, WriterBuilder};
use serde_json::json;

use super::support::*;

/// What both the default and the strict reader make of a file.
#[track_caller]
fn parsed(file: &str) -> serde_json::Value {
    let records = json(&ReaderBuilder::strict(), file);
    assert_eq!(json(&ReaderBuilder::new(), file), records);
    records
}

/// The error that both of them give.
#[track_caller]
fn rejected(file: impl AsRef<[u8]>) -> Error {
    let error = refusal::<Value>(&ReaderBuilder::new(), &file);
    let strict = refusal::<Value>(&ReaderBuilder::strict(), &file);
    assert_eq!((strict.kind(), strict.line()), (error.kind(), error.line()), "{strict}");
    error
}

fn limited(limits: Limits, file: &str) -> Error {
    assert!(try_read::<Value>(&ReaderBuilder::new(), file).is_ok());
    refusal::<Value>(&ReaderBuilder::new().limits(limits), file)
}

/// A source that fails, to show that nothing past some point was needed.
struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::BrokenPipe.into())
    }
}

#[test]
fn records_follow_rfc_4180() {
    let expected = json!([{"a": "1", "b": " x "}, {"a": "", "b": "y"}]);
    assert_eq!(parsed("a,b\r\n1, x \r\n,y\r\n"), expected);
    assert_eq!(parsed("a,b\n1, x \n,y"), expected);
}

#[test]
fn special_characters_are_quoted() {
    let text = write(&WriterBuilder::strict(), &[pair("x,y", "p\nq"), pair("r\rs", "plain")]);
    assert_eq!(text, "a,b\r\n\"x,y\",\"p\nq\"\r\n\"r\rs\",plain\r\n");
}

#[test]
fn quotes_are_doubled() {
    let text = write(&WriterBuilder::strict(), &[pair("5\" disk", "\"")]);
    assert_eq!(text, "a,b\r\n\"5\"\" disk\",\"\"\"\"\r\n");
    assert_eq!(parsed(&text), json!([{"a": "5\" disk", "b": "\""}]));
}

#[test]
fn the_first_record_is_the_header() {
    assert_eq!(parsed("1,2\n3,4\n"), json!([{"1": "3", "2": "4"}]));
    assert_error(refusal::<Value>(&ReaderBuilder::strict(), ""), Header, 1, &["requires a header"]);
}

#[test]
fn the_separator_is_detected_outside_brackets() {
    for separator in [",", "\t", "|", ";"] {
        assert_eq!(parsed(&"a,b\n1,2\n".replace(',', separator)), json!([{"a": "1", "b": "2"}]));
    }
    let expected = json!([{"a": {"x": "1", "y": "2", "z": "3"}, "b": ["4", "5"]}]);
    assert_eq!(parsed("a;(x;y;z)|b[,]\n1;2;3|4,5\n"), expected);
}

#[test]
fn a_nested_list_names_its_delimiter() {
    assert_eq!(parsed("a[]\nx~y\n"), json!([{"a": ["x", "y"]}]));
    assert_error(rejected("id,a^(x^y[])\n"), Header, 1, &["y[]"]);
}

#[test]
fn a_nested_list_differs_from_every_enclosing_delimiter() {
    assert_error(rejected("id,a[~]^(x^y[~])\n"), Header, 1, &["~"]);
    assert_error(rejected("id,a^(x^y:(p:q[^]))\n"), Header, 1, &["^"]);
}

#[test]
fn a_leaf_that_holds_a_delimiter_is_quoted() {
    let records = [row(vec![pair("x~y", "p^q"), pair("r;s", "t")])];
    let text = write_and_read(&WriterBuilder::strict(), &ReaderBuilder::strict(), &records);
    assert_eq!(text, "id,v[~]^(a^b)\r\n1,\"x~y\"^\"p^q\"~r;s^t\r\n");
}

#[test]
fn a_nested_structure_differs_from_its_parent() {
    assert_error(rejected("id,a^(x^y^(p^q))\n"), Header, 1, &["^"]);
    assert_error(rejected("id,a(x^y(p^q))\n"), Header, 1, &["^"]);
    let text = write(&WriterBuilder::strict(), &[row(row(pair("x", "y")))]);
    assert_eq!(text, "id,v^(id^v:(a:b))\r\n1,1^x:y\r\n");
}

#[test]
fn only_leaves_are_quoted() {
    let text = write(&WriterBuilder::strict(), &[row(strings(&["a", "b, c", "d"]))]);
    assert_eq!(text, "id,v[~]\r\n1,a~\"b, c\"~d\r\n");
}

#[test]
fn a_quoted_list_is_rejected() {
    assert_error(rejected("id,a[|]\n1,\"x|y\"\n"), Syntax, 2, &["whole list"]);
}

#[test]
fn a_quoted_structure_is_rejected() {
    assert_error(rejected("id,a^(x^y)\n1,\"p^q\"\n"), Syntax, 2, &["whole structure"]);
}

#[test]
fn a_quoted_structure_in_a_list_is_rejected() {
    assert_error(
        rejected("id,a[~]^(x^y)\n1,\"p^q\"~r^s\n"),
        Syntax,
        2,
        &["a[0]", "whole structure"],
    );
}

#[test]
fn ten_levels_a_hundred_components_and_a_thousand_items_are_read() {
    let (mut header, mut record, mut expected) = ("z".to_owned(), "end".to_owned(), json!("end"));
    let mut name = "z";
    for delimiter in "!$%&*+/:<=".chars() {
        header = format!("n{delimiter}(a{delimiter}{header})");
        record = format!("x{delimiter}{record}");
        (expected, name) = (json!({"a": "x", name: expected}), "n");
    }
    assert_eq!(parsed(&format!("{header}\n{record}\n")), json!([{"n": expected}]));

    let names = (0..100).map(|n| n.to_string()).collect::<Vec<_>>().join("^");
    let records = parsed(&format!("a^({names}),b[~]\n{names},{}last\n", "x~".repeat(999)));
    assert_eq!((&records[0]["a"]["99"], &records[0]["b"][999]), (&json!("99"), &json!("last")));
}

#[test]
fn components_are_counted_in_every_item() {
    assert_error(rejected("a[~]^(x^y)\n1^2~3\n"), Count, 2, &["a[1]", "expected 2 components"]);
    assert_error(rejected("a[~]^(x^y)\n1^2~3^4^5\n"), Count, 2, &["a[1]", "found 3"]);
}

#[test]
fn brackets_must_balance() {
    for header in ["a[~", "a^(x^y", "a^(x^y))", "a^(x^y[;)]"] {
        assert_error(rejected(format!("id,{header}\n")), Header, 1, &[header]);
    }
}

#[test]
fn a_delimiter_serves_one_level() {
    assert_error(rejected("id,a[^]^(x^y)\n"), Header, 1, &["^"]);
    assert_eq!(parsed("a[~],b[~]\n1~2,3\n"), json!([{"a": ["1", "2"], "b": ["3"]}]));
}

#[test]
fn depth_and_repetition_have_limits() {
    let file = "a[~]^(x^y:(p:q))\n1^2:3~4^5:6\n";
    assert_error(limited(Limits::new().depth(2), file), Limit, 1, &["Limits::depth"]);
    assert_error(limited(Limits::new().items(1), file), Limit, 2, &["Limits::items"]);
    assert_error(limited(Limits::new().components(1), file), Limit, 1, &["Limits::components"]);
}

#[test]
fn sizes_have_limits() {
    let file = "a,b\n1234,5678\n";
    assert_error(limited(Limits::new().record_size(8), file), Limit, 2, &["Limits::record_size"]);
    assert_error(limited(Limits::new().header_size(2), file), Limit, 1, &["Limits::header_size"]);
    assert_error(limited(Limits::new().columns(1), file), Limit, 1, &["Limits::columns"]);
}

#[test]
fn delimiters_in_quotes_are_text() {
    let file = "a,b[~]^(x^y)\n\"[~]^(,)\",\"~^\"^\",\n\"\n";
    assert_eq!(parsed(file), json!([{"a": "[~]^(,)", "b": [{"x": "~^", "y": ",\n"}]}]));
}

#[test]
fn formulas_are_guarded_for_spreadsheets() {
    let text = write(&WriterBuilder::spreadsheet(), &[pair("=A1", "+A1"), pair("-A1", "@A1")]);
    assert_eq!(text, "\u{feff}a,b\r\n\"'=A1\",\"'+A1\"\r\n\"'-A1\",\"'@A1\"\r\n");
}

#[test]
fn invalid_input_fails_at_once() {
    let mut reader = Reader::new(b"a,b\n\"1\"x,2\n".chain(Broken));
    assert_error(reader.read::<Value>().unwrap_err(), Syntax, 2, &["closing quote"]);
}

#[test]
fn records_are_read_as_they_arrive() {
    let mut reader = Reader::new(b"a,b\n1,2\n".chain(Broken));
    assert_eq!(reader.read().unwrap(), Some(pair("1", "2")));
    assert_eq!(reader.read::<Pair>().unwrap_err().kind(), serde_csvpp::ErrorKind::Io);
}

#[test]
fn the_header_is_checked_before_any_record() {
    assert_error(rejected("a[~\n\"never closed"), Header, 1, &["a[~"]);
    assert_error(refusal::<Pair>(&ReaderBuilder::new(), "a,b[~]^(x^y)\n"), Mismatch, 1, &["b"]);
}

#[test]
fn a_file_that_a_csv_tool_has_requoted_is_not_trusted() {
    let cells = [["id", "v[~]"], ["1", "a~\"b~c\""]];
    let mut tool = csv::Writer::from_writer(Vec::new());
    cells.iter().for_each(|record| tool.write_record(record).unwrap());
    assert_error(rejected(tool.into_inner().unwrap()), Syntax, 2, &["Quoting::Cell"]);
}

#[test]
fn files_are_utf_8() {
    assert_eq!(WriterBuilder::new().to_vec(&[pair("é", "")]).unwrap(), b"a,b\n\xC3\xA9,\n");
    assert_eq!(parsed("\u{feff}a\né\n"), json!([{"a": "é"}]));
}

#[test]
fn encoding_errors_are_detected() {
    assert_error(rejected(b"a\nx\n\xC3(\n"), Encoding, 3, &["0xC3", "UTF-8"]);
}

//! Files with no header, and headers that the caller declares.

use serde_csvpp::{ErrorKind, Quoting, ReaderBuilder, WriterBuilder};
use serde_json::json;

use super::support::*;

fn headerless() -> ReaderBuilder {
    ReaderBuilder::new().has_header(false)
}

fn declaring(header: &str) -> ReaderBuilder {
    ReaderBuilder::new().header(header.parse().unwrap())
}

#[test]
fn fields_go_by_position() {
    let file = "x,\"y,z\"\n1,2\n";
    assert_eq!(read::<Pair>(&headerless(), file), [pair("x", "y,z"), pair("1", "2")]);
    assert_eq!(read::<Vec<String>>(&headerless(), file), [["x", "y,z"], ["1", "2"]]);
    assert_eq!(read::<(u8, f64)>(&headerless(), "1,2.5\n"), [(1, 2.5)]);
}

#[test]
fn a_nested_type_needs_no_header_either() {
    let records = [row(vec![pair("a", "b,c"), pair("", "d")]), row(vec![])];
    let text = write_and_read(&WriterBuilder::new().has_header(false), &headerless(), &records);
    assert_eq!(text, "1,a^\"b,c\"~^d\n1,\n");
}

#[test]
fn rows_of_text_are_written_without_a_header() {
    let records = [strings(&["sep=;", "a[~]"]), strings(&["", ""]), strings(&["x", "y,z"])];
    let text = write_and_read(&WriterBuilder::new().has_header(false), &headerless(), &records);
    assert_eq!(text, "\"sep=;\",a[~]\n\"\",\nx,\"y,z\"\n");
}

#[test]
fn the_first_record_sets_the_number_of_fields() {
    let file = "1,2\n3\n4,5,6\n";
    assert_error(refusal::<Vec<u8>>(&headerless(), file), ErrorKind::Count, 2, &["found 1"]);
    let reader = headerless().allow_extra_fields(true).allow_missing_fields(true);
    assert_eq!(read::<Vec<u8>>(&reader, file), [vec![1, 2], vec![3], vec![4, 5, 6]]);
}

#[test]
fn no_separator_is_guessed_from_data() {
    assert_eq!(read::<Vec<String>>(&headerless(), "a;b;c\n"), [["a;b;c"]]);
    assert_eq!(read::<Pair>(&headerless().separator(b';'), "1,5;2,5\n"), [pair("1,5", "2,5")]);
}

#[test]
fn a_given_header_stands_in_for_the_missing_one() {
    let reader = declaring("v[|];id").has_header(false);
    assert_eq!(read::<Row<_>>(&reader, "2|3;1\n"), [row(vec![2, 3])]);
    assert_eq!(json(&reader, "2|3;1\n"), json!([{"v": ["2", "3"], "id": "1"}]));
    assert_error(refusal::<Row<Vec<u8>>>(&reader, "2|x;1\n"), ErrorKind::Value, 1, &["v[1]"]);
}

#[test]
fn a_missing_header_is_not_guessed() {
    let error = refusal::<Row<String>>(&ReaderBuilder::new(), "1,x\n2,y\n");
    assert_error(error, ErrorKind::Mismatch, 1, &["has_header(false)"]);
}

#[test]
fn a_plain_column_can_be_declared_a_list() {
    let file = "id,V\n1,\"a, b,c,  d\"\n1,\n1,e\n";
    let expected = [strings(&["a", "b", "c", " d"]), vec![], strings(&["e"])].map(row);
    assert_eq!(read::<Row<_>>(&declaring("v[,]"), file), expected);
    assert_eq!(
        read::<Row<_>>(&declaring("v[;]"), "id,v\n1,\"a,b;c\"\n"),
        [row(strings(&["a,b", "c"]))]
    );
    assert_eq!(read::<Row<_>>(&declaring("v:(a:b)"), "id,v\n1,x:y\n"), [row(pair("x", "y"))]);
}

#[test]
fn quotes_in_a_plain_column_that_is_declared_a_list_are_text() {
    let file = "id,v\n1,\"\"\"Red\"\" tea, \"\"Blue\"\"\"\n";
    let expected = [row(strings(&["\"Red\" tea", "\"Blue\""]))];
    assert_eq!(read::<Row<_>>(&declaring("v[,]"), file), expected);
}

#[test]
fn a_plain_column_is_not_split_unless_declared() {
    let error = refusal::<Row<Vec<String>>>(&ReaderBuilder::new(), "id,v\n1,\"a, b\"\n");
    assert!(error.to_string().contains("ReaderBuilder::header"), "{error}");
}

#[test]
fn declaring_a_column_leaves_the_other_columns_values_alone() {
    let file = "id,v[~],x\n1,\"a,b\"~c,p;q\n";
    let expected = json!([{"id": "1", "v": ["a,b", "c"], "x": ["p", "q"]}]);
    assert_eq!(json(&declaring("x[;]"), file), expected);
    assert_eq!(json(&declaring("x[;]").quoting(Quoting::Leaf), file), expected);
}

#[test]
fn declaring_a_column_that_the_file_lacks_is_an_error() {
    let error = refusal::<Pair>(&declaring("c[,]"), "a,b\n1,2\n");
    assert_error(error, ErrorKind::Mismatch, 1, &["`c`", "has_header(false)"]);
}

#[test]
fn skipped_lines_are_physical_and_may_hold_anything() {
    let file = b"The \"5 best\n\xFF\xFF\r\n\nid;v\n1;x\n";
    let reader = ReaderBuilder::new().skip_lines(3);
    assert_eq!(read::<Row<String>>(&reader, file), [row("x".into())]);
    assert_eq!(refusal::<Row<u8>>(&reader, file).line(), Some(5));
}

//! Null markers, words for true and false, decimal commas and digit grouping.

use rust_decimal::Decimal;
use serde_csvpp::ErrorKind::{Settings, Value};
use serde_csvpp::{QuoteStyle, Quoting, ReaderBuilder, WriterBuilder};
use serde_json::json;

use super::support::*;
use crate::common::records;

records! {
    struct Flat<T> { #[serde(flatten)] row: Row<T> }
}

fn with_null() -> ReaderBuilder {
    ReaderBuilder::new().null_markers(["NULL", "\\N"])
}

fn german() -> ReaderBuilder {
    ReaderBuilder::new().decimal_comma(true).digit_grouping('.')
}

#[test]
fn a_null_marker_is_an_absent_value() {
    assert_eq!(cell::<Option<u32>>(&with_null(), "NULL"), None);
    assert_eq!(cell::<Option<String>>(&with_null(), "\\N"), None);
    assert_eq!(cell::<Option<u32>>(&with_null().trim(true), " NULL "), None);
    assert_eq!(json(&with_null(), "a,b\nNULL,x\n"), json!([{"a": null, "b": "x"}]));
    assert_error(cell_refusal::<u32>(&with_null(), "NULL"), Value, 2, &["NULL", "Option"]);
}

#[test]
fn a_null_marker_stands_for_a_list_a_structure_or_an_item() {
    for quoting in [Quoting::Leaf, Quoting::Cell] {
        let reader = with_null().quoting(quoting);
        assert_eq!(read::<Row<Option<Pair>>>(&reader, "id,v^(a^b)\n1,NULL\n"), [row(None)]);
        assert_eq!(read::<Row<Vec<String>>>(&reader, "id,v[~]\n1,NULL\n"), [row(vec![])]);
        assert_eq!(read::<Row<_>>(&reader, "id,v[~]\n1,NULL~2\n"), [row(vec![None, Some(2)])]);
    }
}

#[test]
fn a_null_marker_is_text_in_quotes_in_another_case_or_for_a_plain_string() {
    assert_eq!(cell::<Option<String>>(&with_null(), "\"NULL\"").unwrap(), "NULL");
    assert_eq!(cell::<Option<String>>(&with_null(), "Null").unwrap(), "Null");
    assert_eq!(cell::<String>(&with_null(), "NULL"), "NULL");
}

#[test]
fn a_null_marker_counts_in_a_file_with_every_field_in_quotes() {
    let file = "\"id\",\"v\"\n\"1\",\"NULL\"\n";
    assert_eq!(read::<Row<Option<u32>>>(&with_null(), file), [row(None)]);
}

#[test]
fn a_written_null_marker_differs_from_the_same_text() {
    let writer = WriterBuilder::new().null_marker("NULL");
    let records = [None, Some("NULL".to_owned()), Some(String::new())].map(row);
    let text = write_and_read(&writer, &with_null(), &records);
    assert_eq!(text, "id,v\n1,NULL\n1,\"NULL\"\n1,\"\"\n");

    let error = writer.quote_style(QuoteStyle::Always).to_vec(&records).unwrap_err();
    assert_error(error, Value, None, &["record 2", "null marker"]);
}

#[test]
fn a_null_marker_that_needs_quotes_is_refused() {
    let error = WriterBuilder::new().null_marker("a,b").to_vec(&[row(1)]).unwrap_err();
    assert_error(error, Settings, None, &["null marker"]);
}

#[test]
fn other_words_for_true_and_false() {
    let reader =
        ReaderBuilder::new().bool_words("yes", "no").bool_words("1", "0").bool_words("Да", "Нет");
    for (yes, no) in [("yes", "no"), ("YES", " No "), ("1", "0"), ("ДА", "нет"), ("true", "FALSE")]
    {
        assert_eq!((cell(&reader, yes), cell(&reader, no)), (true, false));
    }
    assert_eq!((cell::<String>(&reader, "yes"), cell::<u8>(&reader, "1")), ("yes".into(), 1));
    assert_error(cell_refusal::<bool>(&reader, "y"), Value, 2, &["`y`", "bool_words"]);

    let writer = WriterBuilder::new().bool_words("yes", "no");
    assert_eq!(write_and_read(&writer, &reader, &[row(vec![true, false])]), "id,v[~]\n1,yes~no\n");
}

#[test]
fn words_that_contradict_each_other_are_refused() {
    for (yes, no) in [("y", "Y"), ("false", "true")] {
        let error = WriterBuilder::new().bool_words(yes, no).to_vec(&[row(true)]).unwrap_err();
        assert_error(error, Settings, None, &["true from false", "bool_words"]);
        let error = cell_refusal::<bool>(&ReaderBuilder::new().bool_words(yes, no), "true");
        assert_error(error, Settings, None, &["true from false", "bool_words"]);
    }
}

#[test]
fn a_decimal_comma_is_written_and_quoted_where_it_is_punctuation() {
    let writer = WriterBuilder::new().decimal_comma(true);
    let reader = ReaderBuilder::new().decimal_comma(true);
    let records = [(12.5, vec![-0.25, 1.5e300], "1.5".to_owned())];
    let text = write_and_read(&writer, &reader, &records);
    assert_eq!(text, "0,1[~],2\n\"12,5\",\"-0,25\"~\"1,5e300\",1.5\n");
    let text = write_and_read(&writer.separator(b';'), &reader, &records);
    assert_eq!(text, "0;1[~];2\n12,5;-0,25~1,5e300;1.5\n");
}

#[test]
fn with_a_decimal_comma_a_point_is_an_error() {
    let reader = ReaderBuilder::new().decimal_comma(true);
    assert_eq!((cell(&reader, "1,5E+03"), cell(&reader, "12,0")), (1500.0, 12));
    assert_error(
        cell_refusal::<f64>(&reader, "1.234"),
        Value,
        2,
        &["1.234", "digit_grouping('.')"],
    );
    assert_error(cell_refusal::<f64>(&reader, "12.5"), Value, 2, &["decimal_comma(false)"]);
}

#[test]
fn digit_grouping() {
    let grouped = |grouping| ReaderBuilder::new().digit_grouping(grouping);
    assert_eq!(cell::<f64>(&grouped(','), "-1,234,567.5"), -1_234_567.5);
    assert_eq!(cell::<u32>(&grouped(','), "12,34,567"), 1_234_567);
    assert_eq!(cell::<u32>(&grouped(','), "1234"), 1234);
    assert_eq!(cell::<u32>(&grouped('\''), "1'234"), 1234);
    assert_eq!(cell::<u32>(&grouped(' '), "1\u{a0}234\u{202f}567"), 1_234_567);
    assert_eq!((cell(&german(), "1.234,5"), cell(&german(), "1.000")), (1234.5, 1000));
    assert_eq!(cell::<String>(&german(), "1.234,5"), "1.234,5");
}

#[test]
fn groups_of_the_wrong_size_are_not_joined() {
    for text in ["12,5", "1,23", "1,2345", "0,123", ",123", "1,,234", "1.234,5"] {
        let error = cell_refusal::<f64>(&ReaderBuilder::new().digit_grouping(','), text);
        assert_error(error, Value, 2, &[text]);
    }
    assert_error(cell_refusal::<f64>(&german(), "12.5"), Value, 2, &["12.5"]);
}

#[test]
fn the_decimal_mark_cannot_group_digits() {
    let error = cell_refusal::<u32>(&ReaderBuilder::new().digit_grouping('.'), "1");
    assert_error(error, Settings, None, &["decimal_comma"]);
}

#[test]
fn a_decimal_type_follows_the_files_convention() {
    assert_eq!(cell::<Decimal>(&german(), "12,5"), Decimal::new(125, 1));
    assert_eq!(cell::<Decimal>(&german(), "1.234,50"), Decimal::new(123_450, 2));
}

#[test]
fn a_decimal_type_does_not_take_a_group_for_a_fraction() {
    assert_eq!(cell::<Decimal>(&german(), "1.234"), Decimal::new(1234, 0));
}

#[test]
fn a_decimal_type_reads_back_under_a_decimal_comma() {
    let writer = WriterBuilder::new().separator(b';').decimal_comma(true);
    let records = [Decimal::new(1234, 3), Decimal::new(1250, 2)].map(row);
    write_and_read(&writer, &ReaderBuilder::new().decimal_comma(true), &records);
}

#[test]
fn flattened_fields_follow_the_settings() {
    let reader = german().null_markers(["NULL"]).bool_words("ja", "nein");
    let file = |cell: &str| format!("id;v\n1;{cell}\n");
    assert_eq!(read::<Flat<f64>>(&reader, file("1.234"))[0].row.v, 1234.0);
    assert_eq!(read::<Flat<f64>>(&reader, file("1.234,5"))[0].row.v, 1234.5);
    assert_eq!(read::<Flat<Option<u8>>>(&reader, file("NULL"))[0].row.v, None);
    assert_eq!(read::<Flat<String>>(&reader, file("12,5"))[0].row.v, "12,5");
    assert!(read::<Flat<bool>>(&reader, file("ja"))[0].row.v);
}

//! Files that the default reader refuses, with the cause and the setting that reads them.

use serde_csvpp::ErrorKind::{Count, Encoding, Header, Mismatch, Syntax, Value};
use serde_csvpp::{Reader, ReaderBuilder, WriterBuilder};

use super::support::*;
use crate::common::records;

records! {
    struct Sale { item: String, kg: f64, count: u32 }
}

const SALES: &str = "item,kg,count\nTea,1.5,2\n";

fn plain() -> ReaderBuilder {
    ReaderBuilder::new()
}

#[test]
fn a_legacy_code_page() {
    let error = refusal::<Pair>(&plain(), b"a,b\nx,y\ncaf\xE9,z\n");
    assert_error(error, Encoding, 3, &["0xE9", "UTF-8", "ReaderBuilder::encoding"]);
    let error = refusal::<Pair>(&plain(), b"a,b,Gr\xF6\xDFe\nx,y,z\n");
    assert_error(error, Encoding, 1, &["0xF6", "ReaderBuilder::encoding"]);
}

#[test]
fn a_stray_byte_costs_one_record() {
    let mut reader = Reader::new(&b"a,b\n1,2\n3,\xFF4\n5,6\n"[..]);
    let outcomes = reader.deserialize().map(|record| record.map_err(|error| error.line()));
    let outcomes: Vec<Result<Pair, _>> = outcomes.collect();
    assert_eq!(outcomes, [Ok(pair("1", "2")), Err(Some(3)), Ok(pair("5", "6"))]);
}

#[test]
fn utf_16_with_no_byte_order_mark() {
    let file: Vec<u8> = SALES.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_error(refusal::<Sale>(&plain(), file), Encoding, 1, &["UTF-16", "encoding"]);
}

#[test]
fn a_workbook_or_an_archive() {
    for (start, phrases) in [
        (&b"PK\x03\x04\x14\0\x08\x08"[..], [".xlsx", "save the sheet as CSV"]),
        (b"\xD0\xCF\x11\xE0\xA1\xB1", [".xls", "save the sheet as CSV"]),
        (b"\x1F\x8B\x08\0\0\0\0\0", ["gzip", "decompress"]),
    ] {
        assert_error(refusal::<Sale>(&plain(), start), Encoding, 1, &phrases);
    }
}

#[test]
fn lines_above_the_header_that_could_be_records() {
    for (above, count) in [("Sales,in,May\n", 1), ("Report: sales\r\nTea,1.5,2\r\n\r\n", 3)] {
        let file = format!("{above}{SALES}");
        let phrases = [
            &*format!("line {} looks like the header", count + 1),
            &format!("skip_lines({count})"),
        ];
        assert_error(refusal::<Sale>(&plain(), &file), Mismatch, 1, &phrases);
        assert_eq!(read::<Sale>(&plain().skip_lines(count), file), read(&plain(), SALES));
    }
}

#[test]
fn a_title_above_a_file_with_no_rust_type() {
    let phrases = ["line 2 looks like the header", "skip_lines(1)"];
    let error = refusal::<serde_csvpp::Value>(&plain(), format!("Sales in May\n{SALES}"));
    assert_error(error, Count, 2, &phrases);
    let error = refusal::<serde_csvpp::Value>(&plain(), format!("Sales in May,,\n{SALES}"));
    assert_error(error, Count, 2, &phrases);
}

#[test]
fn a_code_fence() {
    let file = format!("```csv\n{SALES}```\n");
    assert_error(refusal::<Sale>(&plain(), &file), Mismatch, 1, &["line 2 looks like the header"]);
    assert_error(refusal::<serde_csvpp::Value>(&plain(), &file), Header, 1, &["skip_lines(1)"]);
    assert_error(refusal::<Sale>(&plain().skip_lines(1), &file), Count, 4, &["code fence"]);
}

#[test]
fn a_row_of_units() {
    for units in [",kg,pcs", "-,[kg],[-]", "name,kg,pcs"] {
        let error = refusal::<Sale>(&plain(), format!("item,kg,count\n{units}\nTea,1.5,2\n"));
        assert_error(error, Value, 2, &["kg", "units"]);
    }
}

#[test]
fn a_row_of_totals() {
    assert_error(refusal::<Sale>(&plain(), format!("{SALES}Total,1.5,\n")), Value, 3, &["totals"]);
    assert_error(refusal::<Sale>(&plain(), format!("{SALES}Total:,2\n")), Count, 3, &["totals"]);
}

#[test]
fn a_repeated_header() {
    assert_error(refusal::<Sale>(&plain(), SALES.repeat(2)), Value, 3, &["repeats the header"]);
}

#[test]
fn a_file_that_needs_other_punctuation() {
    let error = refusal::<Sale>(&plain(), SALES.replace(',', ":"));
    assert_error(error, Mismatch, 1, &["ReaderBuilder::separator"]);
    let error = refusal::<Sale>(&plain(), format!("{SALES}# checked\n"));
    assert_error(error, Count, 3, &["ReaderBuilder::comment"]);
}

#[test]
fn a_cell_of_spaces_in_a_number_column() {
    assert_error(cell_refusal::<Option<f64>>(&plain(), " "), Value, 2, &["trim"]);
    assert_eq!(cell::<Option<f64>>(&plain().trim(true), " "), None);
}

#[test]
fn a_number_in_another_convention() {
    for (text, setting) in [
        ("12,5", "`.decimal_comma(true)`"),
        ("1,234.5", "`.digit_grouping(',')`"),
        ("1.234,5", "`.decimal_comma(true).digit_grouping('.')`"),
        ("1 234.5", "`.digit_grouping(' ')`"),
        ("1,234", "`.digit_grouping(',')` or `.decimal_comma(true)`"),
    ] {
        assert_error(cell_refusal::<f64>(&plain(), text), Value, 2, &["v:", text, setting]);
    }
    assert_error(cell_refusal::<u32>(&plain(), "1.000"), Value, 2, &["digit_grouping('.')"]);
}

#[test]
fn a_decimal_comma_that_splits_the_record() {
    let error = refusal::<Sale>(&plain(), "item,kg,count\nTea,12,5,2\n");
    assert_error(error, Count, 2, &["expected 3 fields, found 4", "quotes"]);
}

#[test]
fn a_decimal_comma_that_spills_into_the_unnamed_columns_of_a_short_record() {
    let error = refusal::<Sale>(&plain(), "item,kg,count,,\nTea,12,5,2\n");
    assert_error(error, Count, 2, &["expected 3 fields, found 4", "quotes"]);
}

#[test]
fn a_unit_or_symbol_beside_a_number() {
    for text in ["12 kg", "$12", "12%", "12 €"] {
        assert_error(cell_refusal::<f64>(&plain(), text), Value, 2, &[text, "unit"]);
        assert_error(cell_refusal::<Option<u32>>(&plain(), text), Value, 2, &[text, "unit"]);
    }
}

#[test]
fn a_word_for_no_value_or_a_spreadsheets_error() {
    for text in ["n/a", "NULL", "-", "#DIV/0!", "#N/A", "Err:502"] {
        let error = cell_refusal::<Option<f64>>(&plain(), text);
        assert_error(error, Value, 2, &[text, "null_markers"]);
        assert_eq!(cell::<Option<f64>>(&plain().null_markers([text]), text), None);
    }
}

#[test]
fn an_integer_that_has_lost_digits() {
    let phrases = ["1.23457E+18", "lost digits"];
    assert_error(cell_refusal::<u64>(&plain(), "1.23457E+18"), Value, 2, &phrases);
    assert_error(cell_refusal::<Option<i128>>(&plain(), "1.23457E+18"), Value, 2, &phrases);
    assert_error(cell_refusal::<u32>(&plain(), "12.5"), Value, 2, &["12.5", "fraction"]);
}

#[test]
fn a_flattened_integer_that_has_lost_digits() {
    records! {
        struct Outer { #[serde(flatten)] row: Row<u64> }
    }
    let error = refusal::<Outer>(&plain(), "id,v\n1,1.23457E+18\n");
    assert_error(error, Value, 2, &["1.23457E+18", "lost digits"]);
}

#[test]
fn a_decimal_type_names_the_setting_too() {
    let error = cell_refusal::<rust_decimal::Decimal>(&plain(), "12,5");
    assert_error(error, Value, 2, &["12,5", "decimal_comma"]);
}

#[test]
fn a_date_in_a_spelling_that_its_type_refuses() {
    for (text, phrase) in [
        ("3/4/2024", "date_order"),
        ("04.03.2024", "date_order"),
        ("45355", "2024-03-04"),
        ("Q1", "deserialize_with"),
    ] {
        let phrases = ["v:", text, phrase];
        assert_error(cell_refusal::<chrono::NaiveDate>(&plain(), text), Value, 2, &phrases);
        assert_error(cell_refusal::<jiff::civil::Date>(&plain(), text), Value, 2, &phrases);
    }
}

#[test]
fn a_word_for_true() {
    for text in ["yes", "1", "WAHR"] {
        assert_error(cell_refusal::<bool>(&plain(), text), Value, 2, &[text, "bool_words"]);
    }
}

#[test]
fn two_columns_that_are_equally_like_a_field() {
    let error = refusal::<Sale>(&plain(), "Item,ITEM,kg,count\nTea,Cup,1,2\n");
    assert_error(error, Mismatch, 1, &["Item", "ITEM"]);
}

#[test]
fn cell_quoting_that_the_header_does_not_show() {
    let error = refusal::<Row<Vec<String>>>(&plain(), "id,v[~]\n1,a~b\n2,\"a~b, c\"\n");
    assert_error(error, Syntax, 3, &["Quoting::Cell", "ReaderBuilder::spreadsheet()"]);
}

#[test]
fn leaf_quoting_under_the_spreadsheet_preset() {
    for items in ["\"b, c\"~a", "a~\"b, c\""] {
        let file = format!("id,v[~]\n1,{items}\n");
        let error = refusal::<Row<Vec<String>>>(&ReaderBuilder::spreadsheet(), file);
        assert_error(error, Syntax, 2, &["Quoting::Leaf"]);
    }
}

#[test]
fn an_export_with_guards() {
    for text in ["=1+1", "02101"] {
        let file = write(&WriterBuilder::spreadsheet(), &[pair("x", "y"), pair("x", text)]);
        let phrases = ["b:", "ReaderBuilder::spreadsheet()", "guards(false)"];
        assert_error(refusal::<Pair>(&plain(), file), Syntax, 3, &phrases);
    }
    let file = write(&WriterBuilder::spreadsheet(), &[pair("x", "=1")]);
    assert_eq!(read::<Pair>(&plain().guards(false), file), [pair("x", "'=1")]);
}

#[test]
fn an_export_with_a_guarded_name() {
    let file = "\u{feff}id,\"'+/-\"\r\n1,2\r\n";
    let error = refusal::<serde_csvpp::Value>(&plain(), file);
    assert_error(error, Syntax, 1, &["ReaderBuilder::spreadsheet()"]);
}

#[test]
fn a_guarded_number_in_a_file_that_a_spreadsheet_has_saved() {
    let error = refusal::<Row<Vec<i32>>>(&plain(), "id,v[~]\n1,'-1~2\n");
    assert_error(error, Value, 2, &["'-1", "ReaderBuilder::spreadsheet()"]);
}

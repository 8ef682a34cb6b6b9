//! Ordinary cells and names that need no setting, and those that must not be misread.

use chrono::{DateTime, NaiveDate, Utc};
use rust_decimal::Decimal;
use serde_csvpp::{DateOrder, ReaderBuilder};

use super::{assert_refused, import};
use crate::common::{records, round_trip};
use crate::spreadsheets::support::{Row, read, refusal, row};

fn plain() -> ReaderBuilder {
    ReaderBuilder::new()
}

#[test]
fn a_typographic_minus_and_full_width_digits() {
    assert_eq!(import(&plain(), "id,v\n１,−5.25\n"), Ok(vec![row(-5.25)]));
    assert_eq!(import(&plain(), "id,v\n1,－１２\n"), Ok(vec![row(-12)]));
    assert_eq!(import(&plain(), "id,v\n1,−５．２５\n"), Ok(vec![row(Decimal::new(-525, 2))]));
    assert_eq!(import(&plain(), "id,v\n1,−５\n"), Ok(vec![row("−５".to_owned())]));
    records! { #[serde(untagged)] enum Either { Number(i32), Text(String) } }
    round_trip(&[
        row(Either::Text("５".into())),
        row(Either::Text("−5".into())),
        row(Either::Number(5)),
    ]);
}

#[test]
fn an_exponent_with_no_digit_is_no_zero() {
    assert_refused(import::<Row<i32>>(&plain(), "id,v\n1,+e+05\n"), "`+e+05`");
}

#[test]
fn under_trim_spaces_in_quotes_are_no_number_but_are_text() {
    let (trim, file) = (plain().trim(true), "id,v\n1,\"  \"\n");
    assert_eq!(import(&trim, file), Ok(vec![row(None::<f64>)]));
    assert_eq!(import(&trim, file), Ok(vec![row(None::<bool>)]));
    assert_eq!(import(&trim, file), Ok(vec![row(None::<Decimal>)]));
    assert_eq!(import(&trim, file), Ok(vec![row(Some("  ".to_owned()))]));
    assert_eq!(import(&trim, "id,v\n1,\" \"\n"), Ok(vec![row(Some(' '))]));
    assert!(import::<Row<u8>>(&trim, file).is_err());
}

#[test]
fn an_empty_formula_is_no_value_under_the_spreadsheet_preset() {
    for cell in [r#"="""#, r#""=""""""#] {
        let file = format!("id,v\n1,{cell}\n");
        assert_eq!(import(&ReaderBuilder::spreadsheet(), &file), Ok(vec![row(None::<String>)]));
        assert_eq!(import(&ReaderBuilder::spreadsheet(), &file), Ok(vec![row(None::<u64>)]));
    }
}

#[test]
fn a_cut_between_digits_and_a_sign_at_the_end_are_part_of_a_name() {
    records! { struct Assay { id: u8, q11: Option<u8>, cd4: Option<u8> } }
    let assays = import(&plain(), "id,Q1_1,CD4-\n1,2,3\n");
    assert_eq!(assays, Ok(vec![Assay { id: 1, q11: None, cd4: None }]));
    let assays = import(&plain(), "id,Q1_1,Q 11,CD4-,CD-4\n1,2,3,4,5\n");
    assert_eq!(assays, Ok(vec![Assay { id: 1, q11: Some(3), cd4: Some(5) }]));
}

#[test]
fn a_python_tuple_and_pandas_names_for_repeated_columns_fill_a_list() {
    let items = Ok(vec![row(vec!["a".to_owned(), "b".into()])]);
    assert_eq!(import(&plain(), "id,v\n1,\"('a', 'b')\"\n"), items);
    assert_eq!(import(&plain(), "id,v,v.1\n1,a,b\n"), items);
    assert_eq!(import(&plain(), "v,id,v.1,v.2\na,1,,b\n"), items);
}

#[test]
fn an_escape_that_is_the_quote_is_a_doubled_quote() {
    let rows = import(&plain().escape(b'\\').escape(b'"'), "id,v\n1,\"a\\\"\"\"\n");
    assert_eq!(rows, Ok(vec![row("a\\\"".to_owned())]));
}

#[test]
fn a_column_with_a_unit_in_its_name_keeps_the_name_and_the_remedy() {
    records! { struct Trade { #[serde(rename = "Date(UTC)")] day: NaiveDate, #[serde(rename = "Amount(EUR)")] amount: Decimal } }
    for (record, path, remedy) in [
        ("3/5/2024;1", "Date(UTC)", "date_order"),
        ("2024-03-05;1,5", "Amount(EUR)", "decimal_comma"),
    ] {
        let file = format!("Date(UTC);Amount(EUR)\n{record}\n");
        assert_refused(import::<Trade>(&plain(), &file), remedy);
        assert_eq!(refusal::<Trade>(&plain(), file).path(), Some(path));
    }
    let file = b"Date(UTC);Amount(EUR)\n25/3/2024;1,5\n5/3/2024;2\n";
    let trades = read::<Trade>(&plain().detect::<Trade>(file).unwrap().builder(), file);
    assert_eq!(format!("{} {}", trades[1].day, trades[0].amount), "2024-03-05 1.5");
}

#[test]
fn a_variant_is_matched_as_a_name_is_once_the_exact_one_fails() {
    records! { enum State { Buy, InProgress } }
    let states = import(&plain(), "id,v\n1,BUY\n1,In Progress\n");
    assert_eq!(states, Ok(vec![row(State::Buy), row(State::InProgress)]));
}

#[test]
fn a_decimal_column_has_one_mark_under_a_decimal_comma() {
    let german = plain().decimal_comma(true);
    for file in ["id;v\n1;12,50\n2;-3.000\n", "id;v\n1;-3.000\n2;12,50\n"] {
        assert_refused(import::<Row<Decimal>>(&german, file), "line 3, v: ");
    }
    assert_eq!(import(&german, "id;v\n1;-3.000\n"), Ok(vec![row(Decimal::new(-3, 0))]));
}

#[test]
fn a_refused_date_is_explained_in_our_words() {
    let reader = plain().date_order(DateOrder::MonthFirst);
    assert_refused(import::<Row<NaiveDate>>(&reader, "id,v\n1,25/3/2024\n"), "order");
    assert_refused(import::<Row<DateTime<Utc>>>(&reader, "id,v\n1,2024-03-05 10:30\n"), "zone");
}

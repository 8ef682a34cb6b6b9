//! `--typed`, and the flags that say how values are spelled.

use crate::parquet::rows;
use crate::support::run;

const SALES: &str = "id,price,day,at,paid,items[~]^(sku^cost)\n\
                     007,9.50,2024-03-05,2024-03-05 10:00:00+01:00,TRUE,1.1.1^.5\n\
                     008,100,6 Mar 2024,,False,\n";

#[test]
fn decimals_dates_and_booleans_get_real_types() {
    let expected = [
        r#"{id: "007", price: 9.50, day: 2024-03-05, at: 2024-03-05 09:00:00.000000 +00:00, paid: true, items: [{sku: "1.1.1", cost: 0.5}]}"#,
        r#"{id: "008", price: 100.00, day: 2024-03-06, at: null, paid: false, items: []}"#,
    ];
    assert_eq!(rows(SALES, "--typed"), expected);
    let first = r#"{"id":"007","price":9.50,"day":"2024-03-05","at":"2024-03-05T10:00:00+01:00","paid":true,"items":[{"sku":"1.1.1","cost":0.5}]}"#;
    assert_eq!(run("convert --to jsonl --typed", SALES).ok().lines().next(), Some(first));
    let source = run("types --typed", SALES).ok();
    for field in [
        "price: rust_decimal::Decimal,",
        "day: chrono::NaiveDate,",
        "at: Option<chrono::DateTime<chrono::FixedOffset>>,",
        "paid: bool,",
    ] {
        assert!(source.contains(field), "{source}");
    }
}

#[test]
fn one_line_names_the_columns_that_the_flag_would_type() {
    let note =
        "left as text: `price`, `day`, `at`, `paid`, `items.cost`; `--typed` gives types to them";
    for command in ["convert --to parquet", "convert --to jsonl", "types", "types --schema"] {
        assert_eq!(run(command, SALES).notes(), [note]);
        for flag in ["--typed", "--text"] {
            assert_eq!(run(&format!("{command} {flag}"), SALES).notes(), [""; 0]);
        }
    }
    assert_eq!(run("convert --to csv", SALES).notes(), [""; 0]);
}

#[test]
fn the_spelling_of_the_file_is_followed() {
    let file = "sum;day;ref\n1.234,50 €;5.3.2024;1.5\n(7,00);6.3.24 08:30;2\n";
    let flags = "--decimal-comma --digit-grouping . --currency € --date-order day-first";
    assert_eq!(
        run(&format!("convert --to csv {flags}"), file).ok(),
        "sum,day,ref\n1234.50,2024-03-05T00:00:00,1.5\n-7.00,2024-03-06T08:30:00,2\n"
    );
    assert_eq!(rows("d\n5/3/2024\n", "--date-order month-first"), ["{d: 2024-05-03}"]);
    assert_eq!(rows("d\n5/3/2024\n", "--typed"), ["{d: \"5/3/2024\"}"]);
}

#[test]
fn the_digits_of_a_printed_float_are_kept() {
    let lines = "{\"n\":68.19567810587429}\n{\"n\":-0}\n{\"n\":-65.613616999999977}\n{\"n\":2}\n";
    let csv = run("convert --from jsonl", lines).ok();
    assert_eq!(run("convert --to jsonl", &csv).ok(), lines);
    assert_eq!(rows(csv, "")[..2], ["{n: 68.1956781058743}", "{n: -0E0}"]);
}

#[test]
fn the_dates_of_json_are_found_and_its_other_strings_are_left() {
    let line = r#"{"d":"2024-03-05","n":"9.50","p":9.50}"#;
    assert_eq!(rows(line, "--from jsonl --typed"), [r#"{d: 2024-03-05, n: "9.50", p: 9.50}"#]);
    assert_eq!(rows(line, "--from jsonl"), [r#"{d: "2024-03-05", n: "9.50", p: 9.5}"#]);
}

#[test]
fn a_float_that_is_no_number_is_a_string_in_json() {
    let lines = run("convert --to jsonl --typed", "x\n1.5\nNaN\n-Inf\n").ok();
    assert_eq!(lines, "{\"x\":1.5}\n{\"x\":\"NaN\"}\n{\"x\":\"-inf\"}\n");
}

use rust_decimal::Decimal;

use super::{column, each, file, plain, shown, upload};
use crate::common::records;
use crate::importing::assert_refused;
use crate::spreadsheets::support::{Row, read, try_read};

#[test]
fn one_cell_that_shows_the_mark_decides_for_all() {
    for (cells, right) in [
        (&["1,500", "12,5"][..], "1.5 12.5"),
        (&["1,500", "12.5"], "1500 12.5"),
        (&["1.500", "0,25"], "1500 0.25"),
        (&["1.500", "0.125"], "1.5 0.125"),
        (&["1.500", "1.234.567"], "1500 1234567"),
        (&["12,34,567.5", "1,000"], "1234567.5 1000"),
        (&["1\u{202f}234,5", "7 000"], "1234.5 7000"),
        (&["1'234.5", "2"], "1234.5 2"),
        (&["1.050,25- €", "3 €", "4"], "-1050.25 3 4"),
        (&["($1,200.75)", "$3"], "-1200.75 3"),
        (&["(33.52)", "5-"], "-33.52 -5"),
        (&["CHF 1’000", "−2.5"], "1000 -2.5"),
    ] {
        assert_eq!(shown::<f64>(&plain(), cells).as_deref(), Ok(right));
        let decimals = column::<Option<Decimal>>(&plain(), cells).unwrap();
        let decimals = decimals.iter().map(|it| it.unwrap().normalize().to_string());
        assert_eq!(Vec::from_iter(decimals).join(" "), right);
    }
}

#[test]
fn a_number_with_two_readings_takes_the_callers_mark_or_is_an_error() {
    for (cell, with_point, with_comma) in [("1,500", "1500", "1.5"), ("1.500", "1.5", "1500")] {
        let both = format!("detect: line 2, v: `{cell}` could be {with_point} or {with_comma}");
        assert_refused(column::<f64>(&plain(), &[cell, "7"]), &both);
        assert_refused(column::<Decimal>(&plain(), &[cell]), &both);
        assert_refused(upload::<Row<f32>>(&plain(), &format!("id;v\n1;{cell}")), &both);
        assert_eq!(shown::<f64>(&plain().decimal_comma(false), &[cell]).unwrap(), with_point);
        assert_eq!(shown::<f64>(&plain().digit_grouping(','), &[cell]).unwrap(), with_point);
        assert_eq!(shown::<f64>(&plain().decimal_comma(true), &[cell]).unwrap(), with_comma);
    }
    assert_refused(column::<f64>(&plain(), &["1,", "1.500"]), "`1.500` could be");
    let german = plain().decimal_comma(true).digit_grouping('.');
    assert_eq!(column(&german, &["1,500", "2.25"]), Ok(vec![1500.0, 2.25]));
}

#[test]
fn an_integer_rules_out_a_fraction() {
    assert_eq!(column(&plain(), &["1,500"]), Ok(vec![1500]));
    assert_eq!(column(&plain(), &["1.500", "2.000"]), Ok(vec![1500, 2000]));
    assert_refused(column::<u32>(&plain(), &["2,000"]), "could be 2000 or 2");
    records! { struct Stock { count: u32, kg: f64 } }
    let stock = upload(&plain(), "count;kg\n2,000;0,5\n");
    assert_eq!(stock, Ok(vec![Stock { count: 2, kg: 0.5 }]));
}

#[test]
fn a_few_bad_cells_are_left_to_the_reader_and_two_spellings_are_not() {
    let cells = ["1,5", "2,5", "x", "3.5", "4,5"];
    assert_eq!(each::<f64>(&cells, 5), [Some(1.5), Some(2.5), None, None, Some(4.5)]);
    assert_eq!(each::<Decimal>(&cells, 5)[3], None);
    for cells in [&["12,50", "3.25"][..], &["1,5", "2,5", "4,5", "3.5", "1.500"]] {
        assert_refused(column::<f64>(&plain(), cells), "needs a decimal point, but");
        assert_refused(column::<Decimal>(&plain(), cells), "detect: ");
    }
}

#[test]
fn a_decimal_that_our_writer_left_with_its_point_is_no_thousand() {
    records! { struct Sale { kg: f64, price: Decimal } }
    let file = "kg;price\n1,5;1.234\n";
    assert_refused(upload::<Sale>(&plain(), file), "`1.234` could be 1.234 or 1234");
    let german = plain().decimal_comma(true).digit_grouping('.');
    assert_eq!(upload::<Sale>(&german, file).unwrap()[0].price, 1234.into());
    assert_eq!(shown::<Decimal>(&plain(), &["12,50", "-3.000"]).unwrap(), "12.50 -3000");
}

#[test]
fn each_column_has_one_currency() {
    records! { struct Price { home: f64, abroad: Decimal } }
    let prices = upload(&plain().currency("£"), "home,abroad\n$5,4.50 EUR\n");
    assert_eq!(prices, Ok(vec![Price { home: 5.0, abroad: Decimal::new(45, 1) }]));
    assert_refused(
        column::<f64>(&plain(), &["$5", "€5"]),
        "`€5` is in €, but `$5` in line 2 is in $",
    );
    assert_refused(column::<f64>(&plain().currency("$"), &["$5", "€5"]), "detect: ");
    let file = "home,abroad\n$1,€1\n$1,€1\n$1,€1\n€1,€1\n";
    assert_refused(upload::<Price>(&plain(), file), "read: line 5, home");
    assert_eq!(each(&["$1", "$2", "€3", "$4"], 4), [Some(1), Some(2), None, Some(4)]);
    assert_eq!(column(&plain().currency("pts"), &["1,5 pts"]), Ok(vec![1.5]));
}

#[test]
fn past_the_sample_a_column_refuses_the_currency_of_another() {
    type Prices = (f64, Decimal, Option<u32>, String);
    let start = "usd;brl;count;note\n$1;R$ 2;3;x\n";
    let reader = plain().detect::<Prices>(start.as_bytes()).unwrap().builder();
    let last = |row: &str| try_read::<Prices>(&reader, format!("{start}{row}"));
    assert_eq!(last("(4$);R$5;6;R$ 7").unwrap()[1], (-4.0, 5.into(), Some(6), "R$ 7".into()));
    for (row, column) in [
        ("R$ 4;5;6;x", "usd"),
        ("4;$5;6;x", "brl"),
        ("4;\" −５ $\";6;x", "brl"),
        ("4;5;$6;x", "count"),
    ] {
        let error = last(row).unwrap_err();
        assert_eq!(error.path(), Some(column), "{error}");
        assert_eq!(error.cause(), "the amount is in the currency of another column");
    }
}

#[test]
fn the_point_after_an_abbreviation_is_no_decimal_point() {
    let cells = ["Rs 100", "Rs 200", "Rs.500", "Rs 300"];
    assert_eq!(each(&cells, 4), [Some(100.0), Some(200.0), None, Some(300.0)]);
    assert_eq!(column(&plain(), &["Rs.500", "Rs. 2.5"]), Ok(vec![500.0, 2.5]));
    let both = upload::<Two>(&plain(), "a,b\nkr 5,kr.50\n").unwrap();
    records! { struct Two { a: f64, b: f64 } }
    assert_eq!(both, [Two { a: 5.0, b: 50.0 }]);
}

#[test]
fn what_only_looks_like_an_amount_stays_an_error() {
    for cell in ["INV20240001", "5.00 DBT", "5.00 CR", "$5k", "50%", "$ -", "5,- €", "Fr. 5.–"]
    {
        assert_refused(column::<Option<f64>>(&plain(), &[cell]), "read: line 2, v: ");
    }
}

#[test]
fn only_the_types_numbers_count() {
    records! { struct Part { version: String, note: Option<String>, kg: f64 } }
    let file = "version;note;unused;kg\n1.5;2.5;3.5;1,500\n";
    assert_refused(upload::<Part>(&plain(), file), "`1,500` could be");
    let part = upload::<Part>(&plain(), &format!("{file}1.500;$1;;0,5\n")).unwrap().remove(1);
    assert_eq!(part, Part { version: "1.500".into(), note: Some("$1".into()), kg: 0.5 });
}

#[test]
fn numbers_count_in_nested_cells_and_in_the_variant_that_has_them() {
    records! {
        struct Item { sku: String, kg: f64 }
        #[serde(tag = "kind")] enum Entry { Weight { v: f64 }, Version { v: String } }
    }
    let rows = upload::<Row<Vec<Item>>>(&plain(), "id;v[~]^(sku^kg)\n1;1.5^1.000~b^2,5\n").unwrap();
    assert_eq!((&*rows[0].v[0].sku, rows[0].v[0].kg, rows[0].v[1].kg), ("1.5", 1000.0, 2.5));
    let entries = upload(&plain(), "kind;v\nVersion;1.5\nWeight;1,5\n");
    assert_eq!(entries, Ok(vec![Entry::Version { v: "1.5".into() }, Entry::Weight { v: 1.5 }]));
}

#[test]
fn a_mark_that_the_start_of_the_file_does_not_show_is_not_assumed() {
    let cells = ["7", "1.500", "1,500", "2.25"];
    assert_eq!(each::<f64>(&cells, 1), [Some(7.0), None, None, Some(2.25)]);
    assert_eq!(each::<Decimal>(&cells, 1)[1], None);
    // A list in brackets always has a decimal point.
    assert_eq!(each(&["[7]", "[1.500]"], 1)[1], Some(vec![1.5]));
    let reader = plain().detect::<(f64, Vec<f64>)>(b"a,b\n7,[7]\n").unwrap().builder();
    assert!(reader.from_slice::<Vec<(f64, Vec<f64>)>>(b"a,b\n1.500,[7]\n").is_err());
}

#[test]
fn a_number_for_an_untagged_enum_is_evidence_like_any_other() {
    records! {
        #[serde(untagged)] enum Or<N> { Number(N), Text(String) }
        #[serde(untagged)] enum Any { Whole(i64), Float(f64), Text(String) }
        #[serde(untagged)] enum Shape { Measured { v: f64 }, Named { v: String } }
    }
    for cell in ["1.500", "1.125", "1,125", "$1.500"] {
        let both = format!("detect: line 3, v: `{cell}` could be");
        assert_refused(column::<Or<f64>>(&plain(), &["x", cell]), &both);
        assert_refused(column::<Or<Decimal>>(&plain(), &["x", cell]), &both);
        assert_refused(column::<Any>(&plain(), &["x", cell]), &both);
        assert_refused(upload::<Shape>(&plain(), &format!("id;v\n1;x\n2;{cell}\n")), &both);
    }
    let text = |text: &str| Any::Text(text.into());
    assert_eq!(
        column(&plain(), &["1,125", "2,5", "7", "a, b", "1.2.3"]),
        Ok(vec![Any::Float(1.125), Any::Float(2.5), Any::Whole(7), text("a, b"), text("1.2.3")])
    );
    let amounts = column::<Or<Decimal>>(&plain(), &["1.500", "2,5"]).unwrap();
    assert_eq!(amounts[0], Or::Number(1500.into()));
    let given = column(&plain().decimal_comma(false), &["1.125"]);
    assert_eq!(given, Ok(vec![Or::Number(1.125)]));

    let cells = ["7", "1.500", "1.125", "2.5"];
    assert_eq!(each(&cells, 1), [Some(Or::Number(7.0)), None, None, Some(Or::Number(2.5))]);
    assert_eq!(each::<Or<Decimal>>(&cells, 1)[1..3], [None, None]);
}

#[test]
fn a_field_with_a_default_for_bad_values_is_evidence_too() {
    use serde_with::{As, DefaultOnError};
    records! {
        struct Weight { #[serde(deserialize_with = "csv::invalid_option")] v: Option<f64> }
        struct Length { #[serde(with = "As::<DefaultOnError>")] v: f64 }
        #[serde(tag = "kind")] enum Part { Rod(Length) }
    }
    let (decided, open) = (file(&["1.500", "x", "2,5 €"]), file(&["7", "1.500"]));
    let weights = [Some(1500.0), None, Some(2.5)].map(|v| Weight { v });
    assert_eq!(upload::<Weight>(&plain(), &decided).unwrap(), weights);
    assert_eq!(
        upload::<Length>(&plain(), &decided).unwrap(),
        [1500.0, 0.0, 2.5].map(|v| Length { v })
    );
    let both = "detect: line 3, v: `1.500` could be 1.5 or 1500";
    assert_refused(upload::<Weight>(&plain(), &open), both);
    assert_refused(upload::<Length>(&plain(), &open), both);
    assert_refused(upload::<Part>(&plain(), "kind,v\nRod,7\nRod,1.500\n"), both);
    assert_refused(upload::<Row<Length>>(&plain(), "id,v^(v)\n1,7\n2,1.500\n"), "could be");
}

#[test]
fn a_number_that_may_be_cut_short_decides_for_no_other() {
    let start = "id;v\n1;1,500\n2;2,2";
    assert_refused(upload::<Row<f64>>(&plain(), start), "end the file with a line break");
    assert_eq!(upload::<Row<f64>>(&plain(), &format!("{start}\n")).unwrap()[0].v, 1.5);
    assert_eq!(upload::<Row<f64>>(&plain(), "id;v\n1;2,2").unwrap()[0].v, 2.2);
    let found = plain().detect::<Row<f64>>(b"id;v\n1;2,2").unwrap();
    assert!(found.builder().from_slice::<Vec<Row<f64>>>(b"id;v\n1;2,250\n").is_err());
}

#[test]
fn fields_behind_a_type_of_the_callers_own_are_found() {
    records! {
        #[serde(try_from = "String")] struct Sku(String);
        struct Money(Decimal);
        struct Sale { kg: f64, sku: Sku, price: Money, count: u32, day: chrono::NaiveDate }
    }
    impl TryFrom<String> for Sku {
        type Error = &'static str;
        fn try_from(text: String) -> Result<Self, Self::Error> {
            if text.starts_with("S-") { Ok(Self(text)) } else { Err("no SKU") }
        }
    }
    let file =
        "kg;sku;price;count;day\n0,5;S-1;1.500,25 €;2.000;5.3.2024\n1,5;S-2;3 €;1;25.3.2024\n";
    let sale = upload::<Sale>(&plain(), file).unwrap().remove(0);
    assert_eq!(format!("{} {} {}", sale.price.0, sale.count, sale.day), "1500.25 2000 2024-03-05");

    // Serde gets to the flattened fields only once `sku` has a value, and `kg` is refused in every record.
    records! { struct Rest { price: f64, day: chrono::NaiveDate } struct Mixed { kg: f64, sku: Sku, #[serde(flatten)] rest: Rest } }
    let found = plain().detect::<Mixed>(file.as_bytes()).unwrap();
    let rest = read::<Mixed>(&found.builder(), file).remove(0).rest;
    assert_eq!(format!("{} {}", rest.price, rest.day), "1500.25 2024-03-05");
    assert_eq!(found.unused_columns(), ["count"]);
}

#[test]
fn a_negative_number_does_not_name_the_variant_of_its_digits() {
    records! { enum Grade { #[serde(rename = "1")] One } }
    assert_eq!(each(&["1", "-1"], 2), [Some(Grade::One), None]);
}

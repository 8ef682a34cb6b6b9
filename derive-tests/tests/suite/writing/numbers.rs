//! Decimal types under the decimal comma, and quotes around all but numbers.

use rust_decimal::Decimal;
use serde_csvpp::{ErrorKind, QuoteStyle, ReaderBuilder, WriterBuilder};

use super::written;
use crate::common::records;
use crate::spreadsheets::support::{row, strings, write, write_and_read};

records! {
    struct Sale { version: String, price: Decimal, tip: Option<Decimal>, items: Vec<Item> }
    struct Item { sku: String, price: Decimal }
}

fn sale(price: &str) -> Sale {
    let price = price.parse().unwrap();
    Sale {
        version: "v1.10".into(),
        price,
        tip: None,
        items: vec![Item { sku: "1.5".into(), price }],
    }
}

fn german(writer: WriterBuilder) -> WriterBuilder {
    writer.separator(b';').decimal_comma(true).as_number(["price", "tip", "items.price"])
}

#[test]
fn a_decimal_type_gets_the_comma_and_other_text_does_not() {
    let text = write(&german(WriterBuilder::spreadsheet().bom(false)), &[sale("-12.50")]);
    assert!(text.ends_with("\r\nv1.10;-12,50;;\"1.5^-12,50\"\r\n"), "{text}");
    let long = write(&german(WriterBuilder::spreadsheet()), &[sale("1234567890.1234567")]);
    assert!(long.contains(";\"\t1234567890,1234567\";"), "{long}");
    let english = german(WriterBuilder::new()).decimal_comma(false);
    assert!(write(&english, &[sale("12.50")]).ends_with("\nv1.10;12.50;;1.5^12.50\n"));
}

#[test]
fn it_reads_back_equal_with_its_scale() {
    let prices =
        ["12.50", "-3.000", "1.234", "7", "0.0000000001", "7922816251426433759354395033.5"];
    let sales = prices.map(|price| Sale { tip: price.parse().ok(), ..sale(price) });
    let new = WriterBuilder::new;
    for (writer, reader) in [
        (german(new()), ReaderBuilder::new()),
        (german(new()).separator(b','), ReaderBuilder::new()),
        (german(new().for_type::<Sale>().spread(true)), ReaderBuilder::new().digit_grouping('.')),
        (german(new().quote_style(QuoteStyle::NonNumeric)), ReaderBuilder::new()),
        (german(WriterBuilder::spreadsheet()), ReaderBuilder::spreadsheet()),
    ] {
        // `verify` compares the text of each decimal, so `-3.000` must not come back as `-3`.
        write_and_read(&writer.verify::<Sale>(), &reader.decimal_comma(true), &sales);
    }
}

#[test]
fn a_name_that_the_header_lacks_is_refused() {
    for name in ["cost", "items.cost"] {
        let error = WriterBuilder::new().as_number([name]).to_vec(&[sale("1")]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Settings, "{error}");
        assert!(error.to_string().contains(name), "{error}");
    }
    // An empty list does not show what its items have.
    let empty = Sale { items: Vec::new(), ..sale("1") };
    german(WriterBuilder::new()).to_vec(&[empty]).unwrap();
}

fn non_numeric() -> WriterBuilder {
    WriterBuilder::new().quote_style(QuoteStyle::NonNumeric)
}

#[test]
fn non_numeric_quotes_are_those_of_the_csv_crate() {
    records! {
        struct Mixed { text: String, whole: i128, float: f64, none: Option<u8>, flag: bool }
    }
    let records = ["", "a", "007", "-1e5", "1,5", " 1", "\"", "inf"].map(|text| Mixed {
        text: text.into(),
        whole: -7,
        float: 0.5,
        none: None,
        flag: true,
    });
    let mut theirs =
        csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
    records.iter().for_each(|record| theirs.serialize(record).unwrap());
    let ours = write_and_read(&non_numeric(), &ReaderBuilder::new(), &records);
    assert_eq!(ours.as_bytes(), theirs.into_inner().unwrap());
}

#[test]
fn non_numeric_quotes_go_around_whole_cells() {
    let lists = [strings(&[]), strings(&["1"]), strings(&["1", "a~b"])].map(row);
    assert_eq!(
        write_and_read(&non_numeric(), &ReaderBuilder::new(), &lists),
        "\"id\",\"v[~]\"\n1,\"\"\n1,1\n1,\"1~\"\"a~b\"\"\"\n"
    );
    let rows = written(&non_numeric(), |writer| {
        writer.write_record(["name", "2024"])?;
        writer.write_record(["a", "12"])
    });
    assert_eq!(rows, "\"name\",\"2024\"\n\"a\",12\n");
}

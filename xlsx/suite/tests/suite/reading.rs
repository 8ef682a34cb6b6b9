//! Sheets as people fill them, with the library's settings.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use rust_decimal::Decimal;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_csvpp::ReaderBuilder;
use serde_csvpp_xlsx::{CellKind, Workbook, from_slice};

use crate::support::Typed::{self, Blank, Formatted, Formula, Number, Text};
use crate::support::{edited, read_with, sheet, sheet_at};

#[track_caller]
fn all<T: DeserializeOwned>(bytes: &[u8], settings: ReaderBuilder) -> Vec<T> {
    read_with(bytes, settings).into_iter().collect::<Result<_, _>>().unwrap()
}

#[track_caller]
fn one<T: DeserializeOwned>(cell: Typed<'_>) -> T {
    all(&sheet(&[&[Text("a")], &[cell]]), ReaderBuilder::new()).remove(0)
}

#[derive(Debug, PartialEq, Deserialize)]
struct Sale {
    item: String,
    qty: u32,
    price: Option<f64>,
}

fn sale(item: &str, qty: u32, price: Option<f64>) -> Sale {
    Sale { item: item.into(), qty, price }
}

#[test]
fn a_number_in_a_text_column_gives_its_digits() {
    for (number, text) in
        [(90210.0, "90210"), (1.5, "1.5"), (4e15, "4000000000000000"), (1e-7, "0.0000001")]
    {
        assert_eq!(one::<String>(Number(number)), text);
    }
    assert_eq!(one::<String>(Formatted(0.5, "0.00%")), "0.5");
}

#[test]
fn a_formula_gives_its_stored_value() {
    assert_eq!(one::<u8>(Formula("42")), 42);
    assert_eq!(one::<String>(Formula("a, b")), "a, b");
    assert!(one::<bool>(Formula("TRUE")));
}

#[test]
fn a_date_cell_is_a_date_in_any_format_and_both_systems() {
    let day: NaiveDate = "2024-03-05".parse().unwrap();
    for code in ["m/d/yy", "dd.mm.yyyy", "d mmmm", "yyyy-mm-dd hh:mm:ss"] {
        assert_eq!(one::<NaiveDate>(Formatted(45356.0, code)), day);
    }
    assert_eq!(one::<String>(Formatted(45356.0, "m/d/yy")), "2024-03-05");
    assert_eq!(one::<String>(Formatted(45_356.999_999_999, "m/d/yy h:mm")), "2024-03-06");
    assert_eq!(one::<String>(Formatted(1.5, "[h]:mm")), "36:00:00");
    assert_eq!(one::<NaiveTime>(Formatted(0.4375, "h:mm AM/PM")).to_string(), "10:30:00");

    let from_1900 =
        sheet(&[&[Text("a")], &[Formatted(43894.0, "m/d/yy")], &[Formatted(1.0, "m/d/yy")]]);
    let from_1904 =
        edited(&from_1900, "xl/workbook.xml", "<workbookPr", "<workbookPr date1904=\"1\"");
    assert_eq!(from_slice::<Vec<String>>(&from_1904).unwrap(), ["2024-03-05", "1904-01-02"]);
}

#[test]
fn a_date_cell_is_midnight_to_a_type_that_needs_a_time() {
    #[derive(Debug, Deserialize)]
    struct Trip {
        from: NaiveDateTime,
        label: String,
        until: time::PrimitiveDateTime,
    }
    let day = Formatted(45356.0, "m/d/yy");
    let rows: [&[_]; 4] = [
        &[Text("Trips")],
        &[Text("from"), Text("label"), Text("until")],
        &[day; 3],
        &[Text("end")],
    ];
    for settings in [ReaderBuilder::new(), ReaderBuilder::new().skip_lines(1).all_errors(true)] {
        let trip = all::<Trip>(&sheet(&rows), settings.skip_footer(1)).remove(0);
        let found = format!("{} | {} | {}", trip.from, trip.label, trip.until);
        assert_eq!(found, "2024-03-05 00:00:00 | 2024-03-05 | 2024-03-05 0:00:00.0");
    }
}

#[test]
fn a_table_may_stand_anywhere_under_a_title() {
    let rows: [&[_]; 7] = [
        &[Text("Sales\nin May")],
        &[],
        &[Text("Item"), Blank, Text("QTY"), Text("Preis"), Text("Remark")],
        &[Text("Tea"), Blank, Number(2.0), Number(1.5)],
        &[Blank, Blank, Blank],
        &[Text("Cup"), Blank, Text(" 3 "), Blank, Text("chipped")],
        &[Text("Total"), Blank, Formula("5")],
    ];
    let settings = ReaderBuilder::new().rename("Preis", "price").skip_footer(1);
    let expected = [sale("Tea", 2, Some(1.5)), sale("Cup", 3, None)];
    assert_eq!(all::<Sale>(&sheet_at(2, 3, &rows), settings), expected);
}

#[test]
fn skip_lines_counts_rows() {
    let rows: [&[_]; 3] = [&[Text("Sales")], &[Text("a")], &[Number(1.0)]];
    assert_eq!(all::<u8>(&sheet_at(1, 0, &rows), ReaderBuilder::new().skip_lines(2)), [1]);
}

#[test]
fn the_spelling_of_text_does_not_change_a_number_cell() {
    let rows: [&[_]; 3] =
        [&[Text("a"), Text("b")], &[Number(1.234); 2], &[Text("1.234,50 €"), Text("1.234")]];
    let german = ReaderBuilder::new().decimal_comma(true).digit_grouping('.').currency("€");
    let expected = [(1.234, Decimal::new(1234, 3)), (1234.5, Decimal::new(1234, 0))];
    assert_eq!(all::<(f64, Decimal)>(&sheet(&rows), german), expected);
}

#[test]
fn settings_for_punctuation_have_no_effect() {
    let texts = ["C:\\a,b\\", "'x'; \"y\""];
    let bytes = sheet(&[
        &[Text("a"), Text(" b")],
        &[Text(texts[0]), Text(" é")],
        &[Text(texts[1]), Text("z")],
    ]);
    let odd = ReaderBuilder::new().separator(b';').quote(b'\'').escape(b'\\');
    for settings in [
        odd,
        ReaderBuilder::new().flat(true),
        ReaderBuilder::new().quoting(serde_csvpp::Quoting::Off),
    ] {
        let expected = [(texts[0].into(), " é".into()), (texts[1].into(), "z".into())];
        assert_eq!(all::<(String, String)>(&bytes, settings), expected);
    }
}

#[test]
fn the_other_settings_work_as_for_csv() {
    let rows: [&[_]; 3] = [
        &[Text("# a remark")],
        &[Text(" Tea "), Number(2.0), Text("n/a")],
        &[Text("Cup"), Number(3.0), Number(4.0)],
    ];
    let settings =
        ReaderBuilder::new().has_header(false).comment(b'#').trim(true).null_markers(["n/a"]);
    assert_eq!(
        all::<Sale>(&sheet(&rows), settings),
        [sale("Tea", 2, None), sale("Cup", 3, Some(4.0))]
    );

    let bytes = sheet(&[&[Text("cast")], &[Text("Ann, Bo")]]);
    let settings = ReaderBuilder::new().header("cast[,]".parse().unwrap());
    assert_eq!(all::<(Vec<String>,)>(&bytes, settings)[0].0, ["Ann", "Bo"]);
    assert_eq!(all::<String>(&bytes, ReaderBuilder::strict()), ["Ann, Bo"]);
}

#[test]
fn the_first_sheet_is_the_first_that_a_person_sees() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write_column(0, 0, ["a", "hidden"]).unwrap().set_hidden(true);
    workbook.add_worksheet().write_column(0, 0, ["a", "shown"]).unwrap().set_active(true);
    assert_eq!(from_slice::<Vec<String>>(&workbook.save_to_buffer().unwrap()).unwrap(), ["shown"]);
}

#[test]
fn a_program_with_no_type_learns_the_kinds_of_cells() {
    use CellKind as Kind;
    let cells = [Text("12"), Number(12.0), Blank, Formula("TRUE"), Formatted(45356.5, "m/d/yy")];
    let bytes = sheet_at(4, 1, &[&["a", "b", "c", "d", "e"].map(Text), &[], &cells]);
    let mut reader = Workbook::new(&bytes).unwrap().first_sheet(ReaderBuilder::new()).unwrap();
    assert_eq!(reader.header().unwrap().unwrap().to_string(), "a,b,c,d,e");
    assert_eq!(reader.row(), Some(5));

    let texts = ["12", "12", "", "true", "2024-03-05T12:00:00"];
    assert_eq!(reader.read_record().unwrap().unwrap(), texts);
    assert_eq!(
        reader.cell_kinds(),
        [Kind::Text, Kind::Number, Kind::Empty, Kind::Bool, Kind::DateTime]
    );
    assert_eq!((reader.row(), reader.raw_row()), (Some(7), Some(&*texts.join(","))));
    assert!(reader.read_record().unwrap().is_none());

    reader.rewind();
    assert_eq!(reader.read_seed(std::marker::PhantomData::<[String; 5]>).unwrap().unwrap(), texts);
}

#[test]
fn midnights_are_found_in_a_wide_row_and_under_flatten() {
    let day = Formatted(45356.0, "m/d/yy");
    let midnight: NaiveDateTime = "2024-03-05T00:00:00".parse().unwrap();
    let rows =
        all::<Vec<NaiveDateTime>>(&sheet(&[&[day; 3000]]), ReaderBuilder::new().has_header(false));
    assert_eq!(rows, [[midnight; 3000]]);

    #[derive(Deserialize)]
    struct Trip {
        #[serde(flatten)]
        span: Span,
    }
    #[derive(Deserialize)]
    struct Span {
        from: NaiveDateTime,
        until: Option<NaiveDateTime>,
    }
    let trips: Vec<Trip> =
        from_slice(&sheet(&[&[Text("from"), Text("until")], &[day; 2]])).unwrap();
    assert_eq!((trips[0].span.from, trips[0].span.until), (midnight, Some(midnight)));
}

#[test]
fn a_seed_that_names_its_type_has_the_title_passed_over() {
    let bytes =
        sheet(&[&[Text("Sales")], &[Text("item"), Text("qty")], &[Text("Tea"), Number(2.0)]]);
    let mut reader = Workbook::new(&bytes).unwrap().first_sheet(ReaderBuilder::new()).unwrap();
    let record = reader.read_seed_as::<Sale, _>(std::marker::PhantomData::<Sale>);
    assert_eq!(record.unwrap(), Some(sale("Tea", 2, None)));
}

//! An error names the sheet and the cell.

use serde::Deserialize;
use serde_csvpp::{ErrorKind, ReaderBuilder};
use serde_csvpp_xlsx::{Error, Result, Workbook, from_slice, to_vec};

use crate::support::Typed::{Formatted, Formula, Number, Text};
use crate::support::{FIRST_SHEET, edited, read_with, sheet, sheet_at};

#[derive(Debug, PartialEq, Deserialize)]
struct Order {
    note: String,
    id: u32,
    qty: Vec<u8>,
}

const HEADER: [crate::support::Typed<'_>; 3] = [Text("note"), Text("id"), Text("qty[~]")];

/// For each row, its bad cells with their paths, or `ok`.
fn places<T>(rows: Vec<Result<T>>) -> Vec<String> {
    let place =
        |error: &Error| format!("{} {}", error.cell().unwrap(), error.path().unwrap_or("-"));
    let all =
        |error: Error| [&error].into_iter().chain(error.others()).map(place).collect::<Vec<_>>();
    rows.into_iter()
        .map(|row| row.map_or_else(|error| all(error).join(", "), |_| "ok".into()))
        .collect()
}

#[test]
fn a_bad_row_is_one_error_and_reading_goes_on() {
    let rows: [&[_]; 6] = [
        &HEADER,
        &[Text("two\nlines, \"quoted\""), Number(1.5), Text("1~x")],
        &[],
        &[Text("fine"), Number(2.0)],
        &[Text("é"), Number(3.0), Text("1~\"2,\"")],
        &[Text("no id")],
    ];
    let bytes = sheet_at(5, 1, &rows);
    let found = places(read_with::<Order>(&bytes, ReaderBuilder::new().all_errors(true)));
    assert_eq!(found, ["C7 id, D7 qty[1]", "ok", "D10 qty[1]", "C11 id"]);

    let error = from_slice::<Vec<Order>>(&bytes).unwrap_err();
    assert!(error.message().starts_with("Orders!C7, id: expected"), "{error}");
    assert_eq!((error.sheet(), error.record_number()), (Some("Orders"), Some(1)));
    assert_eq!((error.is_fatal(), error.others().len()), (false, 0));
    assert_eq!(error.library_error().unwrap().text(), Some("1.5"));
}

#[test]
fn an_error_cell_is_an_error_even_for_a_string() {
    let rows: [&[_]; 4] = [
        &HEADER,
        &[Formula("#N/A"), Number(1.0)],
        &[Text("#N/A"), Number(2.0)],
        &[Text("a"), Formula("#DIV/0!"), Text("x")],
    ];
    let settings = ReaderBuilder::new().all_errors(true);
    assert_eq!(
        places(read_with::<Order>(&sheet(&rows), settings)),
        ["A2 note", "ok", "B4 id, C4 qty[0]"]
    );
    let error = read_with::<Order>(&sheet(&rows), ReaderBuilder::new().comment(b'#')).remove(0);
    assert_eq!(error.unwrap_err().message(), "Orders!A2, note: the cell holds the error `#N/A`");
}

#[test]
fn error_cells_can_be_read_as_text() {
    let bytes = sheet(&[&[Text("a"), Text("b")], &[Formula("#N/A"), Formula("#REF!")]]);
    let mut workbook = Workbook::new(&bytes).unwrap().error_cells_as_text(true);
    let reader = workbook.first_sheet(ReaderBuilder::new().null_markers(["#N/A"]));
    let record = reader.unwrap().read::<(Option<u8>, String)>();
    assert_eq!(record.unwrap(), Some((None, "#REF!".into())));
}

#[test]
fn a_formula_that_was_never_calculated_is_not_an_empty_cell() {
    let bytes = sheet(&[&[Text("a"), Text("b")], &[Number(1.0), Formula("77")]]);
    let error =
        from_slice::<Vec<(u8, Option<u8>)>>(&edited(&bytes, FIRST_SHEET, "<v>77</v>", "<v/>"));
    assert_eq!(
        error.unwrap_err().message(),
        "Orders!B2, b: the cell's formula has no stored value"
    );
}

#[test]
fn what_cannot_be_known_is_an_error() {
    for serial in [-1.0, 1.0, 60.0, 2_958_466.0, 1e300] {
        let bytes = sheet(&[&[Text("a")], &[Formatted(serial, "m/d/yy")]]);
        assert!(from_slice::<Vec<String>>(&bytes).unwrap_err().message().contains("March 1900"));
    }
    let rounded_id = sheet(&[&[Text("a")], &[Number(1_234_567_890_123_456_789_u64 as f64)]]);
    assert_eq!(from_slice::<Vec<u64>>(&rounded_id).unwrap_err().cell(), Some("A2"));
}

#[test]
fn a_midnight_hides_no_other_error_and_fills_no_number() {
    let day = Formatted(45356.0, "m/d/yy");
    let bytes = sheet(&[&[Text("a"), Text("b")], &[day, Text("x")], &[day, day]]);
    let rows = read_with::<(chrono::NaiveDateTime, u32)>(&bytes, ReaderBuilder::new());
    assert_eq!(places(rows), ["B2 b", "B3 b"]);
    let error = from_slice::<Vec<(u32, String)>>(&bytes).unwrap_err();
    assert!(error.message().ends_with("`2024-03-05`"), "{error}");
}

#[test]
fn a_header_that_does_not_fit_is_fatal_and_comes_once() {
    let rows =
        read_with::<Order>(&sheet_at(2, 0, &[&[Text("note")], &[Text("a")]]), ReaderBuilder::new());
    let [Err(error)] = &rows[..] else { panic!("{rows:?}") };
    assert_eq!(
        (error.kind(), error.is_fatal(), error.cell()),
        (ErrorKind::Mismatch, true, Some("A3"))
    );
}

#[test]
fn a_missing_sheet_lists_those_that_are_there() {
    let bytes = sheet(&[]);
    let error = Workbook::new(&bytes).unwrap().sheet("Ordres", ReaderBuilder::new()).unwrap_err();
    assert_eq!(error.message(), "the workbook has no sheet `Ordres`, only `Orders`");
}

#[test]
fn a_name_with_a_space_is_quoted_as_in_a_formula() {
    let bytes =
        edited(&sheet(&[&[Text("a")], &[Text("x")]]), "xl/workbook.xml", "Orders", "May 2024");
    assert!(from_slice::<Vec<u8>>(&bytes).unwrap_err().message().starts_with("'May 2024'!A2"));
}

#[test]
fn what_is_no_workbook_is_refused() {
    let whole = to_vec(&[(1, 2)]).unwrap();
    let other_zip = crate::support::zipped([("a.txt", "a")]);
    let twice = edited(&whole, FIRST_SHEET, r#"r="B2""#, r#"r="A2""#);
    let cut = &whole[..whole.len() / 2];
    for bytes in [&b""[..], b"a,b\n1,2\n", b"PK", b"\xD0\xCF\x11\xE0", cut, &other_zip, &twice] {
        let error = from_slice::<Vec<(u8, u8)>>(bytes).unwrap_err();
        assert_eq!((error.kind(), error.is_fatal()), (ErrorKind::Encoding, true), "{error}");
    }
}

#[test]
fn the_library_points_here() {
    let error = serde_csvpp::from_slice::<Vec<(u8, u8)>>(&to_vec(&[(1, 2)]).unwrap()).unwrap_err();
    assert!(error.remedy().unwrap().contains("serde_csvpp_xlsx"), "{error}");
}

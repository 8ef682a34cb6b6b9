use std::fmt::Debug;
use std::io::{Cursor, Read, Write};

use calamine::{Data, Reader as _};
use rust_xlsxwriter::Format;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::ReaderBuilder;
use serde_csvpp_xlsx::{Result, Workbook, Writer, from_slice, to_vec};

/// The records come back equal, whether they are written at once or one at a time.
#[track_caller]
pub fn assert_round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(records: &[T]) {
    let mut writer = Writer::new(Vec::new());
    records.iter().for_each(|record| writer.serialize(record).unwrap());
    let (streamed, whole) = (writer.finish().unwrap(), to_vec(records).unwrap());
    assert_eq!(grid(&streamed), grid(&whole));
    assert_same(&from_slice::<Vec<T>>(&whole).unwrap(), records);
}

/// Shows only the first pair that differs.
#[track_caller]
pub fn assert_same<T: PartialEq + Debug>(found: &[T], expected: &[T]) {
    found.iter().zip(expected).for_each(|(found, expected)| assert_eq!(found, expected));
    assert_eq!(found.len(), expected.len());
}

pub fn read_with<T: DeserializeOwned>(bytes: &[u8], settings: ReaderBuilder) -> Vec<Result<T>> {
    Workbook::new(bytes).unwrap().first_sheet(settings).unwrap().deserialize().collect()
}

/// The first sheet as calamine alone sees it. Text is in quotes, and a date is its serial number.
pub fn grid(workbook: &[u8]) -> Vec<Vec<String>> {
    let mut workbook = calamine::Xlsx::new(Cursor::new(workbook)).unwrap();
    let cell = |cell: &Data| match cell {
        Data::String(text) => format!("'{text}'"),
        Data::DateTime(at) => format!("date {}", at.as_f64()),
        other => other.to_string(),
    };
    let range = workbook.worksheet_range_at(0).unwrap().unwrap();
    range.rows().map(|row| row.iter().map(cell).collect()).collect()
}

/// A cell as a person might fill it.
#[derive(Clone, Copy)]
pub enum Typed<'t> {
    Blank,
    Text(&'t str),
    Number(f64),
    Formatted(f64, &'t str),
    /// A formula that has this result stored.
    Formula(&'t str),
}

/// A workbook with the sheet `Orders`, whose rows start at this row and column.
pub fn sheet_at(top: u32, left: u16, rows: &[&[Typed<'_>]]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet().set_name("Orders").unwrap();
    for (row, cells) in (top..).zip(rows) {
        for (column, cell) in (left..).zip(*cells) {
            match *cell {
                Typed::Blank => sheet.write_blank(row, column, &Format::new().set_bold()),
                Typed::Text(text) => sheet.write(row, column, text),
                Typed::Number(number) => sheet.write(row, column, number),
                Typed::Formatted(number, code) => sheet.write_with_format(
                    row,
                    column,
                    number,
                    &Format::new().set_num_format(code),
                ),
                Typed::Formula(result) => sheet.write(
                    row,
                    column,
                    rust_xlsxwriter::Formula::new("=Z9").set_result(result),
                ),
            }
            .unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

pub fn sheet(rows: &[&[Typed<'_>]]) -> Vec<u8> {
    sheet_at(0, 0, rows)
}

pub fn part(workbook: &[u8], name: &str) -> String {
    let (mut archive, mut text) =
        (zip::ZipArchive::new(Cursor::new(workbook)).unwrap(), String::new());
    archive.by_name(name).unwrap().read_to_string(&mut text).unwrap();
    text
}

pub fn zipped<'p>(parts: impl IntoIterator<Item = (&'p str, &'p str)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The workbook with a piece of one part's XML replaced.
#[track_caller]
pub fn edited(workbook: &[u8], name: &str, from: &str, to: &str) -> Vec<u8> {
    assert!(part(workbook, name).contains(from));
    let mut archive = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut name_at =
        |at| String::from_utf8(archive.by_index(at).unwrap().name_raw().into()).unwrap();
    let count = zip::ZipArchive::new(Cursor::new(workbook)).unwrap().len();
    let edit = |it: String| {
        let text = part(workbook, &it);
        (if it == name { text.replacen(from, to, 1) } else { text }, it)
    };
    let parts: Vec<_> = (0..count).map(|at| edit(name_at(at))).collect();
    zipped(parts.iter().map(|(text, name)| (name.as_str(), text.as_str())))
}

pub const FIRST_SHEET: &str = "xl/worksheets/sheet1.xml";

//! A small file that stands for a huge one is read cheaply or refused.

use std::io::{Cursor, Write};

use serde_csvpp::{ErrorKind, ReaderBuilder};
use serde_csvpp_xlsx::{Workbook, from_slice};

use crate::support::Typed::{Number, Text};
use crate::support::{FIRST_SHEET, edited, read_with, sheet, zipped};

#[track_caller]
fn assert_refused(bytes: &[u8]) {
    assert!(bytes.len() < 160_000, "{}", bytes.len());
    let error = from_slice::<Vec<Vec<String>>>(bytes).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    assert!(error.message().contains("33554432 bytes"), "{error}");
}

const LAST_CELL: &str = r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>"#;

#[test]
fn a_cell_in_the_far_corner_is_a_row_like_any_other() {
    #[derive(Debug, serde::Deserialize)]
    struct Row {
        a: u8,
    }
    let bytes =
        edited(&sheet(&[&[Text("a")], &[Number(7.0)]]), FIRST_SHEET, "</sheetData>", LAST_CELL);
    let rows = read_with::<Row>(&bytes, ReaderBuilder::new());
    let [Ok(Row { a: 7 }), Err(error)] = &rows[..] else { panic!("{rows:?}") };
    assert_eq!(error.cell(), Some("A1048576"));
}

#[test]
fn a_far_cell_that_makes_many_rows_wide_is_refused() {
    assert_refused(&edited(
        &sheet(&[&[Number(7.0)][..]; 2000]),
        FIRST_SHEET,
        "</sheetData>",
        LAST_CELL,
    ));
}

#[test]
fn a_part_that_unpacks_past_the_limit_is_refused() {
    let bytes = sheet(&[&[Text("a")], &[Number(7.0)]]);
    assert_refused(&edited(&bytes, FIRST_SHEET, "<row", &(" ".repeat(33 << 20) + "<row")));
    assert_eq!(Workbook::with_size_limit(&bytes, 1000).unwrap_err().kind(), ErrorKind::Limit);
    assert!(Workbook::with_size_limit(&bytes, 100_000).is_ok());
}

#[test]
fn one_long_string_or_format_that_is_used_many_times_is_refused() {
    let long = "n".repeat(30_000);
    assert_refused(&sheet(&[&[Text(&long); 2000]]));

    let font = format!("<font><name val=\"{long}\"/></font></fonts>");
    let bytes = edited(&sheet(&[]), "xl/styles.xml", "</fonts>", &font);
    let styles = r#"<xf fontId="1"/>"#.repeat(2000) + "</cellXfs>";
    assert_refused(&edited(&bytes, "xl/styles.xml", "</cellXfs>", &styles));
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!("<table:table table:name=\"A\">{rows}</table:table>");
    let mimetype = "application/vnd.oasis.opendocument.spreadsheet";
    zipped([("mimetype", mimetype), ("META-INF/manifest.xml", "<a/>"), ("content.xml", &content)])
}

fn ods_rows(rows: u64, columns: u64, text: Option<&str>) -> String {
    let kind = if text.is_some() { "office:value-type=\"string\"" } else { "" };
    format!(
        "<table:table-row table:number-rows-repeated=\"{rows}\">\
         <table:table-cell table:number-columns-repeated=\"{columns}\" {kind}>{}</table:table-cell>\
         </table:table-row>",
        text.unwrap_or_default()
    )
}

#[test]
fn repeats_in_an_ods_file_count_unless_they_are_empty_and_last() {
    let padded = ods_rows(3, 1, Some("a")) + &ods_rows(1_048_573, 16_384, None);
    assert_eq!(from_slice::<Vec<String>>(&ods(&padded)).unwrap(), ["a", "a"]);

    assert_refused(&ods(&ods_rows(5000, 16_384, Some("a"))));
    assert_refused(&ods(&ods_rows(u64::MAX, u64::MAX, Some("a"))));
    assert_refused(&ods(&ods_rows(2000, 1, Some("<text:s text:c=\"30000\"/>"))));
    let far =
        ods_rows(1, 90, Some("a")) + &ods_rows(1_000_000, 1, None) + &ods_rows(1, 1, Some("a"));
    assert_refused(&ods(&far));
}

/// An .xls file whose cells, at these rows and columns, all hold one shared string. That starts in
/// one record as bytes, and goes on in another as UTF-16.
fn xls(cells: impl Iterator<Item = (u16, u16)>) -> Vec<u8> {
    let record = |kind: u16, data: &[&[u8]]| {
        let data = data.concat();
        [&kind.to_le_bytes()[..], &(data.len() as u16).to_le_bytes(), &data].concat()
    };
    let (begin, end) = (record(0x0809, &[&[0, 6, 5, 0], &[0; 12]]), record(0x000A, &[]));
    let counts = [2, 0, 0, 0, 2, 0, 0, 0];
    let strings = [
        record(
            0x00FC,
            &[&counts, &[1, 0, 0, b'a'], &12_000_u16.to_le_bytes(), &[0], &[b'n'; 8000]],
        ),
        record(0x003C, &[&[1], &b"n\0".repeat(4000)]),
    ];
    let start = begin.len() + 13 + strings.concat().len() + end.len();
    let sheet = record(0x0085, &[&(start as u32).to_le_bytes(), &[0, 0, 1, 0, b'A']]);
    let mut stream = [&begin[..], &sheet, &strings.concat(), &end, &begin].concat();
    for (row, column) in cells {
        stream.extend(record(
            0x00FD,
            &[&row.to_le_bytes(), &column.to_le_bytes(), &[0, 0, 1, 0, 0, 0]],
        ));
    }
    stream.extend(end);
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}

#[test]
fn an_xls_file_is_measured_before_it_is_opened() {
    assert_eq!(
        from_slice::<Vec<String>>(&xls([(0, 0), (1, 0)].into_iter())).unwrap(),
        ["n".repeat(12_000)]
    );
    for bytes in [xls((0..3000).map(|row| (row, 0))), xls([(0, 0), (65_535, 255)].into_iter())] {
        assert_eq!(Workbook::new(&bytes).unwrap_err().kind(), ErrorKind::Limit);
    }
}

//! The look of a sheet, several sheets, and what does not fit.

use std::collections::BTreeMap;
use std::io;

use serde::{Deserialize, Serialize};
use serde_csvpp::{ErrorKind, ReaderBuilder};
use serde_csvpp_xlsx::{Workbook, Writer, from_slice, to_vec};

use crate::support::{FIRST_SHEET, grid, part};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Note {
    id: u32,
    text: String,
}

fn note(id: u32, text: &str) -> Note {
    Note { id, text: text.into() }
}

#[test]
fn the_header_is_bold_frozen_and_filtered_and_the_columns_fit() {
    let workbook =
        to_vec(&[note(1, "a"), note(2, &["n".repeat(40), "n".repeat(30)].join("\n"))]).unwrap();
    let sheet = part(&workbook, FIRST_SHEET);
    assert!(sheet.contains(r#"<pane ySplit="1" topLeftCell="A2""#) && sheet.contains("frozen"));
    assert!(sheet.contains(r#"<autoFilter ref="A1:B3""#));
    assert!(
        sheet.contains(r#"<c r="A1" s="1""#) && part(&workbook, "xl/styles.xml").contains("<b/>")
    );
    assert!(part(&workbook, "xl/styles.xml").contains("wrapText") && sheet.contains(r#"ht="30""#));
    let width = |rest: &str| rest.split('"').next().unwrap().parse().unwrap();
    let widths: Vec<f64> = sheet.split(" width=\"").skip(1).map(width).collect();
    assert!(widths[0] < 10.0 && (40.0..60.0).contains(&widths[1]), "{widths:?}");
}

#[test]
fn sheets_of_different_types_share_a_workbook() {
    let mut writer = Writer::new(Vec::new());
    writer.serialize(&note(1, "a")).unwrap();
    writer.sheet("Pairs").unwrap();
    writer.serialize(&(true, 1.5)).unwrap();
    writer.sheet_for_type::<Note>("No notes").unwrap();
    let bytes = writer.finish().unwrap();

    let mut workbook = Workbook::new(&bytes).unwrap();
    assert_eq!(workbook.sheet_names(), ["Sheet1", "Pairs", "No notes"]);
    assert_eq!(from_slice::<Vec<Note>>(&bytes).unwrap(), [note(1, "a")]);
    let mut sheet = |name| workbook.sheet(name, ReaderBuilder::new()).unwrap();
    assert_eq!(sheet("pairs").read().unwrap(), Some((true, 1.5)));
    assert_eq!(*sheet("No notes").headers().unwrap(), ["id", "text"]);
}

#[test]
fn a_bad_name_for_a_sheet_is_refused_at_once() {
    for name in ["", "a/b", "'a", &"n".repeat(32), "TAKEN"] {
        let mut writer = Writer::new(Vec::new());
        writer.sheet("taken").unwrap();
        assert_eq!(writer.sheet(name).unwrap_err().kind(), ErrorKind::Settings, "{name}");
        assert!(writer.finish().is_err());
    }
}

#[test]
fn too_long_a_cell_names_its_record_and_leaves_no_row() {
    let (longest, too_long) = ("é".repeat(32_767), "😀".repeat(16_384));
    let error = to_vec(&[note(1, &longest), note(2, &too_long)]).unwrap_err();
    let cause = "record 2, text: the cell has 32768 characters, and a sheet allows 32767";
    assert_eq!(
        (error.kind(), error.message().as_str()),
        (ErrorKind::Limit, &*format!("sheet `Sheet1`, {cause}"))
    );

    let mut writer = Writer::new(Vec::new());
    writer.sheet_for_type::<Note>("Notes").unwrap();
    writer.serialize(&note(1, &longest)).unwrap();
    let error = writer.serialize(&note(2, &too_long)).unwrap_err();
    assert_eq!((error.is_fatal(), error.message()), (false, format!("sheet `Notes`, {cause}")));
    writer.serialize(&note(3, "c")).unwrap();
    let notes: Vec<Note> = from_slice(&writer.finish().unwrap()).unwrap();
    assert_eq!(notes, [note(1, &longest), note(3, "c")]);
}

#[test]
fn too_long_a_cell_that_waited_for_the_header_is_fatal() {
    let mut writer = Writer::new(Vec::new());
    writer.serialize(&(None::<u8>, vec![1])).unwrap();
    writer.serialize(&(None::<u8>, vec![10; 20_000])).unwrap();
    let error = writer.finish().unwrap_err();
    assert_eq!((error.is_fatal(), error.record_number()), (true, Some(2)));
}

#[test]
fn a_refused_record_does_not_shift_the_types_of_later_ones() {
    let mut writer = Writer::new(Vec::new());
    writer.serialize(&(1, vec![Some("a")], "1")).unwrap();
    assert!(!writer.serialize(&(2, vec![Some("")], 2)).unwrap_err().is_fatal());
    writer.serialize(&("3", vec![Some("c")], "3")).unwrap();
    assert_eq!(grid(&writer.finish().unwrap())[1..], [["1", "'a'", "'1'"], ["'3'", "'c'", "'3'"]]);
}

#[test]
fn too_many_columns_are_refused() {
    let record: BTreeMap<String, u32> = (0..16_385).map(|n| (format!("c{n:05}"), n)).collect();
    let error = to_vec(&[record]).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Limit, Some("c16384")));
    assert_eq!(error.record_number(), Some(1));
}

#[test]
fn the_record_that_finds_the_sheet_full_can_go_on_the_next() {
    let mut writer = Writer::new(io::sink());
    writer.sheet_with_header("Full", "a".parse().unwrap()).unwrap();
    let error = (0..2_000_000).find_map(|_| writer.serialize(&(true,)).err()).unwrap();
    assert_eq!((error.kind(), error.record_number()), (ErrorKind::Limit, Some(1_048_576)));
    writer.sheet("More").unwrap();
    writer.serialize(&(true,)).unwrap();
}

#[test]
fn a_destination_that_fails_gives_its_error() {
    for room in [0, 100, 3000] {
        let mut bytes = vec![0; room];
        let mut writer = Writer::new(&mut bytes[..]);
        writer.serialize(&note(1, "a")).unwrap();
        let error = writer.finish().unwrap_err();
        let source = std::error::Error::source(&error).unwrap().downcast_ref::<io::Error>();
        assert_eq!(
            (error.kind(), source.unwrap().kind()),
            (ErrorKind::Io, io::ErrorKind::WriteZero)
        );
    }
}

#[test]
fn a_sequence_that_can_be_serialized_only_once_is_an_error() {
    struct Draining(std::cell::RefCell<Vec<u8>>);
    impl Serialize for Draining {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(self.0.take())
        }
    }
    let error = to_vec(&Draining(vec![1, 2].into())).unwrap_err();
    assert!(error.message().contains("a second time"), "{error}");
}

#[test]
fn a_record_that_outgrows_the_header_is_sent_to_a_call_that_takes_it() {
    let records = [serde_json::json!({"a": 1}), serde_json::json!({"a": 2, "b": 3})];
    let mut writer = Writer::new(Vec::new());
    writer.sheet_with_header("Narrow", "a".parse().unwrap()).unwrap();
    writer.serialize(&records[0]).unwrap();
    assert!(writer.serialize(&records[1]).unwrap_err().remedy().unwrap().contains("sheet_of"));
    writer.sheet_of("Whole", &records).unwrap();
    let bytes = writer.finish().unwrap();
    let mut reader = Workbook::new(&bytes).unwrap().sheet("Whole", ReaderBuilder::new()).unwrap();
    let read: Vec<(u8, Option<u8>)> = reader.deserialize().map(Result::unwrap).collect();
    assert_eq!(read, [(1, None), (2, Some(3))]);
}

#[test]
fn a_record_after_a_whole_sheet_is_not_lost_in_silence() {
    let mut writer = Writer::new(Vec::new());
    writer.sheet_of("Whole", &[1]).unwrap();
    assert_eq!(writer.serialize(&2).unwrap_err().kind(), ErrorKind::Settings);
}

#[test]
fn everything_can_move_to_another_thread() {
    fn is_send<T: Send>() {}
    is_send::<(Writer<Vec<u8>>, Workbook<'_>, serde_csvpp_xlsx::Reader)>();
    let _: Box<dyn std::error::Error + Send + Sync> = to_vec(&1).unwrap_err().into();
}

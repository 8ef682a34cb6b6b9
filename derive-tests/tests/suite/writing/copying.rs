//! Records that go from a reader to a writer as text.

use fastrand::Rng;
use serde_csvpp::{Quoting, Reader, ReaderBuilder, WriterBuilder};

use super::written;
use crate::spreadsheets::random_settings::{Nested, nested};
use crate::spreadsheets::support::{read, write};

/// The copy under the reader's header, and the one that has its names as the first row.
#[track_caller]
fn copies(reader: &ReaderBuilder, writer: &WriterBuilder, file: &str) -> [String; 2] {
    let open = || reader.clone().from_reader(file.as_bytes());
    let given = writer.clone().header(open().header().unwrap().unwrap().clone());
    [(&given, false), (writer, true)].map(|(builder, has_titles)| {
        written(builder, |writer| {
            let mut reader = open();
            if has_titles {
                writer.write_record(reader.headers()?)?;
            }
            reader.records().try_for_each(|record| writer.write_record(&record?))
        })
    })
}

#[test]
fn nested_records_are_copied_whole_in_either_quoting() {
    let rng = &mut Rng::with_seed(1);
    let records: Vec<Nested> = (0..500).map(|_| nested(rng)).collect();
    for quoting in [Quoting::Leaf, Quoting::Cell] {
        let (reader, writer) = (ReaderBuilder::new(), WriterBuilder::new().quoting(quoting));
        let escaping = (reader.clone().escape(b'\\'), writer.clone().escape(b'\\'));
        let tabs = (reader.clone(), writer.clone().separator(b'\t'));
        for (reader, writer) in [escaping, tabs, (reader, writer)] {
            let file = write(&writer, &records);
            for copy in copies(&reader, &writer, &file) {
                copy.lines().zip(file.lines()).for_each(|(copy, line)| assert_eq!(copy, line));
                assert!(read::<Nested>(&reader, copy) == records);
            }
        }
    }
    let (reader, writer) = (ReaderBuilder::spreadsheet(), WriterBuilder::spreadsheet());
    for copy in copies(&reader, &writer, &write(&writer, &records)) {
        assert!(read::<Nested>(&reader, copy) == records);
    }
}

#[test]
fn names_that_only_look_like_declarations_are_copied() {
    let fields = |file: &str| -> Vec<Vec<String>> {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(file.as_bytes());
        reader.deserialize().map(Result::unwrap).collect()
    };
    for name in [
        "price [$]",
        "price[$]",
        "area(m^2)",
        "eff [-]",
        "Age [18-25)",
        "weight(kg)",
        "\"size(w,h)\"",
    ] {
        let file = format!("id,{name}\n1,2\n2,\"$1,200\"\n3,-0.5^\n4,\"5\"\" disk\"\n5,\n");
        for copy in copies(&ReaderBuilder::new(), &WriterBuilder::new(), &file) {
            assert_eq!(fields(&copy), fields(&file), "{copy}");
        }
    }
}

#[test]
fn unnamed_and_repeated_columns_are_copied() {
    for file in ["id,Pets,,\n1,Cat,,Fish\n", ",a,a\n0,1,2\n", "a,b\n,\n1,2\n"] {
        let mut reader = Reader::new(file.as_bytes());
        let copy = written(&WriterBuilder::new(), |writer| {
            writer.write_record(reader.headers()?)?;
            reader.records().try_for_each(|record| writer.write_record(&record?))
        });
        assert_eq!(copy, file);
    }
}

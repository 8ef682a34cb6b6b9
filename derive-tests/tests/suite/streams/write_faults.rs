//! A writer never leaves a wrong file without saying so.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::Serialize;
use serde_csvpp::encoding_rs::{ISO_2022_JP, WINDOWS_1252};
use serde_csvpp::{ErrorKind, Value, Writer, WriterBuilder};

use super::doubles::{Disk, Lucky};
use super::orders::{Order, Pair, orders, pair};
use crate::common::records;

records! {
    struct Draw { name: String, extra: Option<Pair>, numbers: Vec<Lucky> }
}

fn draw(name: &str, numbers: &[u32]) -> Draw {
    Draw {
        name: name.to_owned(),
        extra: None,
        numbers: numbers.iter().map(|&n| Lucky(n)).collect(),
    }
}

#[test]
fn a_failed_record_leaves_no_trace_wherever_it_comes() {
    let good = [draw("a", &[1]), draw("b, c", &[2, 3])];
    // It would widen the header, and fails in the middle of a cell that needs quotes.
    let bad = Draw { extra: Some(pair(1, "x\"y")), ..draw("=bad\n", &[1, 13]) };
    for preset in [WriterBuilder::new(), WriterBuilder::spreadsheet(), WriterBuilder::strict()] {
        let origins = [preset.clone().header_wait(0), preset.clone().for_type::<Draw>(), preset];
        for (builder, place) in origins.iter().flat_map(|origin| (0..3).map(move |at| (origin, at)))
        {
            let mut writer = builder.clone().from_writer(Vec::new());
            good[..place].iter().for_each(|record| writer.serialize(record).unwrap());
            let error = writer.serialize(&bad).unwrap_err();
            assert_eq!((error.is_fatal(), error.record_number()), (false, Some(place as u64 + 1)));
            good[place..].iter().for_each(|record| writer.serialize(record).unwrap());
            assert_eq!(
                String::from_utf8(writer.finish().unwrap()).unwrap(),
                String::from_utf8(builder.clone().to_vec(&good).unwrap()).unwrap(),
            );
        }
    }
}

#[test]
fn the_error_of_a_value_names_its_place() {
    let error = serde_csvpp::to_string(&[draw("a", &[]), draw("b", &[1, 13])]).unwrap_err();
    assert_eq!((error.record_number(), error.path()), (Some(2), Some("numbers[1]")));
    assert!(error.to_string().contains("unlucky"), "{error}");
}

#[test]
fn a_held_record_with_no_spelling_fails_alone() {
    let structure = |name: &str, value| Value::Structure(vec![(name.to_owned(), value)]);
    let text = |text: &str| Value::Text(text.to_owned());
    let unspellable_name = structure("a\nb", text("x"));
    let unspellable_value = Value::List(vec![Value::List(vec![text("")])]);
    for bad in [unspellable_name, unspellable_value] {
        let mut writer = Writer::new(Vec::new());
        writer.serialize(&structure("id", text("1"))).unwrap();
        assert!(!writer.serialize(&structure("more", bad)).unwrap_err().is_fatal());
        writer.serialize(&structure("id", text("3"))).unwrap();
        assert_eq!(writer.finish().unwrap(), b"id\n1\n3\n");
    }
}

#[test]
fn a_record_that_outgrows_a_written_header_is_refused() {
    let mut writer = Writer::new(Vec::new());
    writer.serialize(&BTreeMap::from([("a", 1)])).unwrap();
    writer.flush().unwrap();
    let error = writer.serialize(&BTreeMap::from([("a", 2), ("b", 2)])).unwrap_err();
    assert_eq!((error.kind(), error.is_fatal()), (ErrorKind::Mismatch, false));
    assert!(error.to_string().contains("`Writer::for_type`"), "{error}");
    writer.serialize(&BTreeMap::from([("a", 3)])).unwrap();
    assert_eq!(writer.finish().unwrap(), b"a\n1\n3\n");
}

#[test]
fn a_character_that_the_encoding_lacks_fails_only_its_record() {
    for builder in [WriterBuilder::new(), WriterBuilder::new().for_type::<Pair>()] {
        let mut writer = builder.encoding(WINDOWS_1252).from_writer(Vec::new());
        writer.serialize(&pair(1, "é")).unwrap();
        assert_eq!(writer.serialize(&pair(2, "🦀")).unwrap_err().kind(), ErrorKind::Encoding);
        writer.serialize(&pair(3, "c")).unwrap();
        assert_eq!(writer.finish().unwrap(), b"id,name\n1,\xe9\n3,c\n");
    }
}

#[test]
fn a_full_disk_is_reported_at_every_size() {
    let records = orders(3);
    let expected = serde_csvpp::to_vec(&records).unwrap();
    for capacity in 0..expected.len() {
        let error = serde_csvpp::to_writer(Disk::with_capacity(capacity), &records).unwrap_err();
        assert_eq!(io::Error::from(error).kind(), io::ErrorKind::StorageFull);

        let disk = Disk::with_capacity(capacity);
        let mut writer = Writer::new(disk.clone());
        records.iter().for_each(|record| writer.serialize(record).unwrap());
        let error = writer.finish().unwrap_err();
        assert_eq!((error.kind(), error.is_fatal()), (ErrorKind::Io, true));
        assert_eq!(disk.bytes(), expected[..capacity]);
    }
}

#[test]
fn errors_of_a_buffered_or_bounded_destination_are_reported() {
    let buffered = io::BufWriter::new(Disk::with_capacity(3));
    assert_eq!(serde_csvpp::to_writer(buffered, &orders(1)).unwrap_err().kind(), ErrorKind::Io);
    let error = serde_csvpp::to_writer(&mut [0; 3][..], &orders(1)).unwrap_err();
    assert_eq!(io::Error::from(error).kind(), io::ErrorKind::WriteZero);
}

#[test]
fn a_destination_that_recovers_does_not_hide_the_gap() {
    #[derive(Debug)]
    struct FailsOnce(bool, Disk);
    impl Write for FailsOnce {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            match std::mem::replace(&mut self.0, true) {
                true => self.1.write(bytes),
                false => Err(io::Error::other("hiccup")),
            }
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let disk = Disk::new();
    let mut writer = Writer::for_type::<Order>(FailsOnce(false, disk.clone())).unwrap();
    let first = orders(5000).iter().find_map(|order| writer.serialize(order).err()).unwrap();
    let later = [
        writer.serialize(&orders(1)[0]).unwrap_err(),
        writer.write_comment("c").unwrap_err(),
        writer.flush().unwrap_err(),
        writer.finish().unwrap_err(),
    ];
    assert_eq!(first.to_string(), "cannot write: hiccup");
    assert_eq!(later.map(|error| error.to_string()), ["cannot write: hiccup"; 4]);
    assert_eq!(disk.text(), "");
}

#[test]
fn dropping_a_writer_writes_what_it_held() {
    for builder in [WriterBuilder::new(), WriterBuilder::new().for_type::<Pair>()] {
        let disk = Disk::new();
        let mut writer = builder.from_writer(disk.clone());
        writer.serialize(&pair(1, "a")).unwrap();
        writer.flush().unwrap();
        assert_eq!(disk.text(), "id,name\n1,a\n");
        writer.serialize(&pair(2, "b")).unwrap();
        drop(writer);
        assert_eq!(disk.text(), "id,name\n1,a\n2,b\n");
    }
    let (held, typed) = (Disk::new(), Disk::new());
    Writer::new(held.clone()).serialize(&pair(1, "a")).unwrap();
    drop(Writer::for_type::<Pair>(typed.clone()).unwrap());
    assert_eq!((held.text(), typed.text()), ("id,name\n1,a\n".into(), "id,name\n".into()));
}

struct Panics;

impl Serialize for Panics {
    fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        std::panic::resume_unwind(Box::new(()))
    }
}

#[tokio::test]
async fn a_panic_costs_no_other_record() {
    use futures_util::FutureExt;
    for builder in [WriterBuilder::new(), WriterBuilder::new().header_wait(0)] {
        let mut writer = builder.clone().from_async_writer(Vec::new());
        writer.serialize(&(1, "a")).await.unwrap();
        assert!(AssertUnwindSafe(writer.serialize(&(2, Panics))).catch_unwind().await.is_err());
        writer.serialize(&(3, "c")).await.unwrap();
        assert!(AssertUnwindSafe(writer.serialize(&(4, Panics))).catch_unwind().await.is_err());
        assert_eq!(writer.finish().await.unwrap(), b"0,1\n1,a\n3,c\n");

        let mut writer = builder.from_writer(Vec::new());
        writer.serialize(&(1, "a")).unwrap();
        assert!(catch_unwind(AssertUnwindSafe(|| writer.serialize(&(2, Panics)))).is_err());
        assert_eq!(writer.finish().unwrap(), b"0,1\n1,a\n");
    }
}

#[test]
fn a_flush_changes_no_byte_of_iso_2022_jp() {
    let records =
        [("tea", "¥100"), ("茶", "x"), ("~", "茶")].map(|(a, b)| (a.to_owned(), b.to_owned()));
    let builder = WriterBuilder::new().encoding(ISO_2022_JP);
    let mut writer = builder.clone().from_writer(Vec::new());
    records
        .iter()
        .for_each(|record| writer.serialize(record).and_then(|()| writer.flush()).unwrap());
    let file = writer.finish().unwrap();
    assert_eq!(file, builder.to_vec(&records).unwrap());
    let reader = serde_csvpp::ReaderBuilder::new().encoding(ISO_2022_JP);
    assert_eq!(reader.from_slice::<Vec<(String, String)>>(&file).unwrap(), records);
}

#[test]
fn a_value_that_panics_leaves_no_half_record() {
    for is_finished in [false, true] {
        let disk = Disk::new();
        let mut writer = Writer::new(disk.clone());
        writer.serialize(&(1, "a")).unwrap();
        writer.flush().unwrap();
        assert!(catch_unwind(AssertUnwindSafe(|| writer.serialize(&(2, Panics)))).is_err());
        let outcome = is_finished.then(move || writer.finish().map(drop));
        assert_eq!(disk.text(), "0,1\n1,a\n", "{outcome:?}");
    }
}

#[test]
fn comments_keep_their_place_among_held_records() {
    let mut writer = WriterBuilder::new().bom(true).from_writer(Vec::new());
    writer.write_comment("top").unwrap();
    writer.flush().unwrap();
    writer.serialize(&BTreeMap::from([("a", 1)])).unwrap();
    writer.write_comment("between").unwrap();
    writer.serialize(&BTreeMap::from([("a", 2), ("b", 3)])).unwrap();
    assert_eq!(writer.finish().unwrap(), "\u{feff}#top\na,b\n1,\n#between\n2,3\n".as_bytes());
}

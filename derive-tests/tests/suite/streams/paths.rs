//! Readers and writers that open a file themselves.

use std::{fs, io};

use serde_csvpp::{Error, ErrorKind, ReaderBuilder, WriterBuilder};

use super::orders::{Order, orders};

#[track_caller]
fn assert_names(error: &Error, path: &std::path::Path) {
    assert_eq!((error.kind(), error.is_fatal()), (ErrorKind::Io, true));
    assert!(error.to_string().contains(path.to_str().unwrap()), "{error}");
}

#[test]
fn a_file_is_replaced_and_read_back() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "old\n".repeat(1000)).unwrap();
    let mut writer = WriterBuilder::new().from_path(&file).unwrap();
    orders(9).iter().for_each(|order| writer.serialize(order).unwrap());
    writer.finish().unwrap();
    let reader = ReaderBuilder::new().from_path(&file).unwrap();
    assert_eq!(reader.into_deserialize().collect::<Result<Vec<Order>, _>>().unwrap(), orders(9));
}

#[test]
fn an_error_in_opening_names_the_path() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("absent").join("orders.csv");
    for error in [
        ReaderBuilder::new().from_path(&path).unwrap_err(),
        WriterBuilder::new().from_path(&path).unwrap_err(),
        WriterBuilder::new().append_to_path(&path).unwrap_err(),
    ] {
        assert_names(&error, &path);
        assert_eq!(io::Error::from(error).kind(), io::ErrorKind::NotFound);
    }
}

#[test]
fn an_error_in_reading_names_the_path() {
    let folder = tempfile::tempdir().unwrap();
    let reader = ReaderBuilder::new().from_path(&folder);
    assert_names(&reader.and_then(|mut reader| reader.read::<Order>()).unwrap_err(), folder.path());
}

#[test]
fn a_bad_setting_leaves_the_file_alone() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "precious").unwrap();
    let builder = WriterBuilder::new().separator(b'x');
    assert_eq!(builder.clone().from_path(&file).unwrap_err().kind(), ErrorKind::Settings);
    assert_eq!(builder.append_to_path(&file).unwrap_err().kind(), ErrorKind::Settings);
    assert_eq!(fs::read(&file).unwrap(), b"precious");
}

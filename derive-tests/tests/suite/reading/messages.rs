//! Errors as a user sees them. Run with `SNAPSHOTS=overwrite` to accept a change.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_csvpp::{Error, ErrorKind, Header, Writer};

use crate::common::{read_error, records};

records! {
    enum Status { Open, Paid }
    struct Item { sku: String, qty: u8 }
    struct Order { id: u32, placed: chrono::NaiveDate, status: Status, items: Vec<Item> }
    struct Wrapped { #[serde(flatten)] order: Order }
}

const HEADER: &str = "id,placed,status,items[~]^(sku^qty)";

#[test]
fn an_error_is_one_pointer_and_can_cross_threads() {
    fn is_portable<T: std::error::Error + Send + Sync + 'static>() {}
    is_portable::<Error>();
    assert_eq!(size_of::<Error>(), size_of::<usize>());
}

#[test]
fn an_error_has_its_line_offset_record_path_and_text() {
    let text =
        format!("{HEADER}\r\n1,2026-01-02,Open,\r\n\r\n2,2026-01-02,Paid,\"a\nb\"^1~c^x\r\n");
    let error = read_error::<Order>(&text);
    assert_eq!(
        (error.kind(), error.line(), error.record_number()),
        (ErrorKind::Value, Some(5), Some(2))
    );
    assert_eq!(error.byte_offset(), text.find('x').map(|at| at as u64));
    assert_eq!((error.path(), error.text()), (Some("items[1].qty"), Some("x")));
}

#[test]
fn long_text_is_cut_and_the_message_stays_on_one_line() {
    let error =
        read_error::<Order>(&format!("{HEADER}\n\"{}\",2026-01-02,Open,\n", "é\n".repeat(5000)));
    assert_eq!(error.text().unwrap().chars().count(), 81);
    assert!(error.to_string().len() < 400 && !error.to_string().contains('\n'), "{error}");
}

#[test]
fn flatten_does_not_blur_an_errors_place() {
    for row in [
        "x,2026-01-02,Open,",
        ",2026-01-02,Open,",
        "1,2026-13-02,Open,a^1",
        "1,2026-01-02,Lost,",
        "1,2026-01-02,Open,x^1~x^x",
        "1,2026-01-02,Open,a^300",
    ] {
        let text = format!("{HEADER}\n{row}\n");
        let place =
            |error: Error| (error.kind(), error.byte_offset(), error.path().map(String::from));
        assert_eq!(place(read_error::<Wrapped>(&text)), place(read_error::<Order>(&text)), "{row}");
    }
}

#[test]
fn messages_match_their_snapshot() {
    let mut errors: Vec<Error> = [
        "1,2026-01-02,Open,a^1~b^many",
        "1,2026-01-02,Open,a^300",
        "1.23457E+18,2026-01-02,Open,",
        ",2026-01-02,Open,",
        "1,02/01/2026,Open,",
        "1,2026-01-02,Lost,",
        "1,2026-01-02,Open,a^1~b",
        "1,2026-01-02,Open,a^1^2",
        "1,2026-01-02,Open",
        "1,2026-01-02,Open,\"a^1~b^2\"",
        "1,2026-01-02,Open,\"a\"b^1",
        "1,2026-01-02,Open,\"a^1",
    ]
    .iter()
    .map(|row| read_error::<Order>(&format!("{HEADER}\n{row}\n")))
    .collect();
    errors.extend([
        read_error::<Order>("id,plased,status,items\n"),
        read_error::<Order>(&format!("Orders,of,May,2026\n\n{HEADER}\n")),
        read_error::<Order>("id,placed,status,items[~]^(sku^opts[])\n"),
        read_error::<Wrapped>("id,plased,status,items[]\n1,2026-01-02,Open,\n"),
        serde_csvpp::from_slice::<Vec<Item>>(b"sku,qty\ncaf\xe9,1\n").unwrap_err(),
        serde_csvpp::from_slice::<Vec<Item>>(b"PK\x03\x04").unwrap_err(),
        Header::of::<Wrapped>().unwrap_err(),
        serde_csvpp::to_string(&[BTreeMap::from([("tags", vec![Some("")])])]).unwrap_err(),
    ]);
    let mut writer = Writer::new(Vec::new());
    writer.serialize(&BTreeMap::from([("a", 1)])).unwrap();
    writer.flush().unwrap();
    errors.push(writer.serialize(&BTreeMap::from([("b", 1)])).unwrap_err());

    let mut all = String::new();
    for error in errors {
        writeln!(all, "{error:?}").unwrap();
        error.snippet().iter().for_each(|snippet| writeln!(all, "{snippet}").unwrap());
        all.push('\n');
    }
    snapbox::assert_data_eq!(all, snapbox::file!["messages.txt"].raw());
}

//! Legacy code pages and UTF-16, in and out.

use serde_csvpp::encoding_rs::{ISO_2022_JP, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde_csvpp::{ErrorKind, ReaderBuilder, WriterBuilder};

use super::support::*;

#[test]
fn a_code_page_is_written_and_read() {
    let records = [pair("café", "in €")];
    let bytes = WriterBuilder::spreadsheet().encoding(WINDOWS_1252).to_vec(&records).unwrap();
    assert_eq!(bytes, b"a,b\r\ncaf\xE9,in \x80\r\n");
    assert_eq!(read::<Pair>(&ReaderBuilder::new().encoding(WINDOWS_1252), bytes), records);
}

#[test]
fn the_second_byte_of_a_character_is_no_delimiter() {
    // In Shift_JIS these end in the bytes of `~`, `^` and `|`.
    let records = [row(vec![pair("ミ", "タ"), pair("ポ", "x")])];
    let bytes = WriterBuilder::new().encoding(SHIFT_JIS).to_vec(&records).unwrap();
    assert_eq!(bytes, b"id,v[~]^(a^b)\n1,\x83~^\x83^~\x83|^x\n");
    assert_eq!(read::<Row<_>>(&ReaderBuilder::new().encoding(SHIFT_JIS), bytes), records);
}

#[test]
fn a_long_file_survives_the_edges_of_buffers() {
    let records: Vec<Pair> = (0..9000).map(|n| pair(&"日本".repeat(n % 7 + 1), "語,")).collect();
    for encoding in [SHIFT_JIS, ISO_2022_JP, UTF_16LE] {
        let bytes = WriterBuilder::new().encoding(encoding).to_vec(&records).unwrap();
        assert!(read::<Pair>(&ReaderBuilder::new().encoding(encoding), bytes) == records);
    }
}

#[test]
fn utf_16_gets_a_byte_order_mark_and_needs_no_setting_to_read() {
    for (encoding, start) in [(UTF_16LE, b"\xFF\xFEa\0"), (UTF_16BE, b"\xFE\xFF\0a")] {
        let records = [pair("𝒵", "ж")];
        let bytes = WriterBuilder::new().encoding(encoding).to_vec(&records).unwrap();
        assert_eq!(&bytes[..4], start);
        assert_eq!(read::<Pair>(&ReaderBuilder::new(), &bytes), records);
        assert_eq!(read::<Pair>(&ReaderBuilder::new().encoding(encoding), &bytes[2..]), records);
    }
}

#[test]
fn a_byte_order_mark_wins_over_the_setting() {
    let reader = ReaderBuilder::new().encoding(WINDOWS_1252);
    assert_eq!(read::<Pair>(&reader, "\u{feff}a,b\né,ж\n"), [pair("é", "ж")]);
}

#[test]
fn a_character_that_the_code_page_lacks_costs_one_record() {
    let mut writer = WriterBuilder::new().encoding(WINDOWS_1252).from_writer(Vec::new());
    writer.serialize(&pair("1", "é")).unwrap();
    let error = writer.serialize(&pair("2", "ж")).unwrap_err();
    assert_error(error, ErrorKind::Encoding, None, &["record 2", "windows-1252", "ж", "UTF-8"]);
    assert_eq!(writer.write_comment("ж").unwrap_err().kind(), ErrorKind::Encoding);
    writer.serialize(&pair("3", "x")).unwrap();
    assert_eq!(writer.finish().unwrap(), b"a,b\n1,\xE9\n3,x\n");
}

#[test]
fn a_character_that_would_come_back_as_another_is_refused() {
    // Shift_JIS writes the yen sign with the byte of the backslash.
    let error = WriterBuilder::new().encoding(SHIFT_JIS).to_vec(&[pair("¥", "")]).unwrap_err();
    assert_error(error, ErrorKind::Encoding, None, &["Shift_JIS", "¥"]);
}

#[test]
fn bytes_that_are_not_of_the_encoding_are_an_error_on_their_line() {
    let error = refusal::<Pair>(&ReaderBuilder::new().encoding(SHIFT_JIS), b"a,b\n1,2\n\x83,4\n");
    assert_error(error, ErrorKind::Encoding, 3, &["Shift_JIS", "ReaderBuilder::encoding"]);

    let units = "\u{feff}a,b\n1,".encode_utf16().chain([0xD800, 0x0A]);
    let bytes: Vec<u8> = units.flat_map(u16::to_le_bytes).collect();
    assert_error(
        refusal::<Pair>(&ReaderBuilder::new(), bytes),
        ErrorKind::Encoding,
        2,
        &["UTF-16"],
    );
}

//! Adding records to a file in the way that it is written.

use std::collections::BTreeMap;
use std::fs;

use serde::Serialize;
use serde_csvpp::encoding_rs::{ISO_2022_JP, SHIFT_JIS, UTF_16LE};
use serde_csvpp::{Error, ErrorKind, ReaderBuilder, WriterBuilder};

use super::doubles::utf16;
use super::orders::{Item, Order, Pair, orders, pair};

/// The bytes that were added to `existing`. An error has to add none.
fn append<T: Serialize>(
    builder: WriterBuilder,
    existing: impl AsRef<[u8]>,
    records: &[T],
) -> Result<Vec<u8>, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, &existing).unwrap();
    let outcome = builder.append_to_path(&file).and_then(|mut writer| {
        records.iter().try_for_each(|record| writer.serialize(record))?;
        writer.finish()
    });
    let added = fs::read(&file).unwrap().strip_prefix(existing.as_ref()).unwrap().to_vec();
    assert!(outcome.is_ok() || added.is_empty(), "{}", added.escape_ascii());
    outcome.map(|_| added)
}

#[track_caller]
fn added<T: Serialize>(builder: WriterBuilder, existing: &str, record: T) -> String {
    String::from_utf8(append(builder, existing, &[record]).unwrap()).unwrap()
}

#[test]
fn records_follow_the_file() {
    let order = Order {
        id: 7,
        note: "a;b".into(),
        tags: vec!["x, y".into(), "p|q".into()],
        items: vec![Item { sku: "A".into(), qty: 2 }],
    };
    for (existing, expected) in [
        ("id,note,tags[~],items[~]^(sku^qty)\n", "7,a;b,\"x, y\"~p|q,A^2\n"),
        ("items[/]:(qty:sku),tags[|],note,id\n", "2:A,\"x, y\"|\"p|q\",a;b,7\n"),
        ("id;note;tags[];items[](sku^qty)\r\n", "7;\"a;b\";x, y~p|q;A^2\r\n"),
        ("id,note,\"tags[~]\",\"items[~]^(sku^qty)\"\n", "7,a;b,\"x, y~p|q\",A^2\n"),
        ("id,spare,note,tags[~],items[~]^(sku^spare^qty)\r", "7,,a;b,\"x, y\"~p|q,A^^2\r"),
        ("sep=;\nid;note;tags[~];items[~]^(sku^qty)\n", "7;\"a;b\";x, y~p|q;A^2\n"),
    ] {
        for builder in [WriterBuilder::new(), WriterBuilder::new().for_type::<Order>()] {
            assert_eq!(added(builder, existing, &order), expected, "{existing}");
            let file = format!("{existing}{expected}");
            assert_eq!(
                serde_csvpp::from_str::<Vec<Order>>(&file).unwrap(),
                std::slice::from_ref(&order)
            );
        }
    }
}

#[test]
fn names_match_as_they_do_in_reading() {
    for builder in [WriterBuilder::new().for_type::<Pair>(), WriterBuilder::new()] {
        assert_eq!(added(builder, "Name,ID\n", pair(2, "b")), "b,2\n");
    }
}

#[test]
fn a_missing_line_end_is_added() {
    for (existing, expected) in [
        ("id,name", "\n2,b\n"),
        ("id,name\n1,a", "\n2,b\n"),
        ("id,name\r\n1,\"a\r\n\"", "\r\n2,b\r\n"),
        ("id,name\n# the end", "\n2,b\n"),
    ] {
        assert_eq!(added(WriterBuilder::new(), existing, pair(2, "b")), expected);
    }
}

#[test]
fn a_file_with_no_header_yet_gets_one() {
    for (existing, expected) in
        [("", "\u{feff}id,name\n2,b\n"), ("\u{feff}", "id,name\n2,b\n"), ("\n", "id,name\n2,b\n")]
    {
        assert_eq!(added(WriterBuilder::new().bom(true), existing, pair(2, "b")), expected);
    }
}

#[test]
fn appending_in_steps_gives_the_file_of_one_go() {
    let records = orders(12);
    let presets = [WriterBuilder::new(), WriterBuilder::spreadsheet(), WriterBuilder::strict()];
    let others = [
        WriterBuilder::new().encoding(UTF_16LE),
        WriterBuilder::new().separator(b':').quote(b'\''),
        WriterBuilder::new().has_header(false).separator(b';'),
    ];
    // Strict mode has no spelling for a sole item that holds its delimiter.
    let records: Vec<Order> = records.into_iter().filter(|order| order.tags.len() != 1).collect();
    for builder in presets.into_iter().chain(others).map(WriterBuilder::for_type::<Order>) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("orders.csv");
        for step in records.chunks(3) {
            let mut writer = builder.clone().append_to_path(&path).unwrap();
            step.iter().for_each(|order| writer.serialize(order).unwrap());
            writer.finish().unwrap();
        }
        let (steps, whole) = (fs::read(&path).unwrap(), builder.to_vec(&records).unwrap());
        assert_eq!(steps.escape_ascii().to_string(), whole.escape_ascii().to_string());
    }
}

#[test]
fn a_header_that_does_not_fit_is_refused() {
    for existing in ["id,other\n1,a\n", "id\n1\n", "id,name^(first^last)\n1,a^b\n"] {
        for builder in [WriterBuilder::new(), WriterBuilder::new().for_type::<Pair>()] {
            let error = append(builder, existing, &[pair(2, "b")]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Mismatch, "{error}");
            assert!(error.to_string().contains("name"), "{error}");
        }
    }
}

#[test]
fn a_broken_header_is_refused() {
    for existing in ["id,name,tags[\n1,a,b\n", "id,name,\"open\n1,a,b\n"] {
        let error = append(WriterBuilder::new(), existing, &[pair(2, "b")]).unwrap_err();
        assert!(error.is_fatal(), "{error}");
    }
}

#[test]
fn another_encoding_is_refused() {
    let error = append(WriterBuilder::new(), utf16("id,name\n"), &[pair(2, "b")]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Encoding);
    let builder = WriterBuilder::new().encoding(UTF_16LE);
    let added = append(builder, utf16("id,name\n1,a"), &[pair(2, "b")]).unwrap();
    assert_eq!(added, utf16("\n2,b\n")[2..]);
}

#[test]
fn a_header_that_starts_with_a_hash_is_not_repeated() {
    let record = BTreeMap::from([("#", "2"), ("name", "b")]);
    assert_eq!(added(WriterBuilder::new(), "#,name\n", &record), "2,b\n");
    assert_eq!(added(WriterBuilder::new(), "#,name\n1,a\n", &record), "2,b\n");
}

#[test]
fn comments_above_the_header_are_passed_over() {
    let builder = WriterBuilder::new().comment(b'#');
    assert_eq!(added(builder, "# id,name\nname,id\n", pair(2, "#b")), "\"#b\",2\n");
}

#[test]
fn leading_spaces_survive_in_a_file_with_spaces_after_separators() {
    let existing = "id, name\n1, a\n";
    let file = existing.to_owned() + &added(WriterBuilder::new(), existing, pair(2, " b"));
    assert_eq!(serde_csvpp::from_str::<Vec<Pair>>(&file).unwrap()[1], pair(2, " b"));
}

#[test]
fn a_plain_writer_keeps_a_spreadsheet_export_readable() {
    let existing = WriterBuilder::spreadsheet().to_vec(&orders(4)).unwrap();
    let added = append(WriterBuilder::new(), &existing, &orders(12)[4..]).unwrap();
    let file = [existing, added].concat();
    assert_eq!(ReaderBuilder::spreadsheet().from_slice::<Vec<Order>>(&file).unwrap(), orders(12));
}

#[test]
fn a_spreadsheet_writer_does_not_mix_its_layout_into_a_plain_file() {
    let existing = serde_csvpp::to_vec(&orders(4)).unwrap();
    let error = append(WriterBuilder::spreadsheet(), existing, &orders(4)).unwrap_err();
    assert_eq!((error.kind(), error.is_fatal()), (ErrorKind::Mismatch, true));
}

#[test]
fn a_file_that_ends_inside_quotes_is_refused() {
    let many = "1,a\n".repeat(20_000);
    for (existing, line) in [
        ("id,name\n1,\"half a no".to_owned(), 2),
        ("id,name\n1,\"half\na no\n".to_owned(), 2),
        ("id,name,tags[~]\n1,a,x~\"y".to_owned(), 2),
        (format!("id,name\n{many}1,\"half a no"), 20_002),
    ] {
        let error = append(WriterBuilder::new(), existing, &[pair(2, "b")]).unwrap_err();
        assert_eq!((error.kind(), error.line()), (ErrorKind::Syntax, Some(line)), "{error}");
    }
    assert!(append(WriterBuilder::new().has_header(false), "1,\"a", &[pair(2, "b")]).is_err());
    // A bad record hides no other.
    assert_eq!(added(WriterBuilder::new(), "id,name\n1\n\"a\"b,5\" disk", pair(2, "b")), "\n2,b\n");
}

/// Appends, and gives the last record of the file.
fn last_after_appending(
    encoding: &'static serde_csvpp::encoding_rs::Encoding,
    existing: &[u8],
    record: &Pair,
) -> Result<Pair, Error> {
    let added = append(WriterBuilder::new().encoding(encoding), existing, &[record])?;
    let file = [existing, &added].concat();
    let mut reader = ReaderBuilder::new().encoding(encoding).from_reader(&*file);
    Ok(reader
        .deserialize()
        .last()
        .unwrap()
        .unwrap_or_else(|error| panic!("{error} in {}", file.escape_ascii())))
}

#[test]
fn after_a_cut_at_any_byte_the_new_record_reads_or_is_refused() {
    let (start, record) = ("name,id\n", pair(3, "茶~"));
    for encoding in [UTF_16LE, SHIFT_JIS, ISO_2022_JP, serde_csvpp::encoding_rs::UTF_8] {
        let encode = |text: &str| {
            if encoding == UTF_16LE { utf16(text) } else { encoding.encode(text).0.into() }
        };
        let whole = encode(&format!("{start}\"茶,\n\",1\n¥100,2\n"));
        for length in encode(start).len()..=whole.len() {
            match last_after_appending(encoding, &whole[..length], &record) {
                Ok(last) => assert_eq!(last, record),
                Err(error) => assert!(length < whole.len() && error.is_fatal(), "{error}"),
            }
        }
    }
}

#[test]
fn a_line_end_before_a_last_escape_sequence_is_seen() {
    let existing = ISO_2022_JP.encode("id,name\n1,¥100\n").0;
    assert!(existing.ends_with(b"\n\x1b(B"));
    assert_eq!(
        append(WriterBuilder::new().encoding(ISO_2022_JP), existing, &[pair(2, "b")]).unwrap(),
        b"2,b\n"
    );
}

#[test]
fn a_declared_separator_is_followed() {
    for (existing, expected) in
        [("sep=;", "\nid;name\n2;b,c\n"), ("\u{feff}SEP=|\n", "id|name\n2|b,c\n")]
    {
        assert_eq!(added(WriterBuilder::new(), existing, pair(2, "b,c")), expected);
    }
    assert_eq!(
        added(WriterBuilder::new().has_header(false), "sep=;\n1;a\n", pair(2, "b")),
        "2;b\n"
    );
}

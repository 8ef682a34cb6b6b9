use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;
use serde_csvpp::Reader;

#[derive(Debug, Deserialize, PartialEq)]
struct Row<'a> {
    name: &'a str,
    #[serde(borrow)]
    note: Cow<'a, str>,
    tags: Vec<&'a str>,
}

#[test]
fn text_is_borrowed_from_a_slice_unless_it_has_doubled_quotes() {
    let text = "\u{feff}name,note,tags[~]\n\"a, b\",plain,x~y\nc,\"say \"\"hi\"\"\",\n";
    for rows in [serde_csvpp::from_str::<Vec<Row>>(text), serde_csvpp::from_slice(text.as_bytes())]
    {
        let rows = rows.unwrap();
        assert_eq!((rows[0].name, &rows[0].tags[..]), ("a, b", &["x", "y"][..]));
        assert!(matches!(rows[0].note, Cow::Borrowed("plain")));
        assert!(matches!(&rows[1].note, Cow::Owned(note) if note == "say \"hi\""));
    }
    let error = serde_csvpp::from_str::<Vec<Row>>("name,note,tags[~]\n\"\"\"\",,\n").unwrap_err();
    assert!(error.to_string().contains("Cow<str>"), "{error}");
}

#[test]
fn names_are_borrowed_too() {
    let rows: Vec<BTreeMap<&str, &str>> = serde_csvpp::from_str("a,\"b\"\n1,2\n").unwrap();
    assert_eq!(rows, [BTreeMap::from([("a", "1"), ("b", "2")])]);
}

#[test]
fn a_bad_byte_late_in_a_slice_is_the_error_though_fields_borrow() {
    let error =
        serde_csvpp::from_slice::<Vec<Row>>(b"name,note,tags[~]\na,b,c\n\xff,b,c\n").unwrap_err();
    assert_eq!((error.kind(), error.line()), (serde_csvpp::ErrorKind::Encoding, Some(3)));
}

#[test]
fn a_reader_lends_all_of_its_current_record() {
    let mut reader = Reader::new(&b"name,note,tags[~]\n\"5\"\" disk\",n,x\n"[..]);
    let row: Row = reader.read().unwrap().unwrap();
    assert_eq!(row, Row { name: "5\" disk", note: "n".into(), tags: vec!["x"] });
    assert_eq!(reader.read::<Row>().unwrap(), None);
}

#[test]
fn a_record_is_one_text_for_each_field() {
    for text in
        ["a,t[~],z\n\"1\"\"\",x~\"y, z\",\n", "a,\"t[~]\",z\n\"1\"\"\",\"x~\"\"y, z\"\"\",\n"]
    {
        let mut reader = Reader::new(text.as_bytes());
        let record = reader.read_record().unwrap().unwrap();
        assert_eq!(record.iter().collect::<Vec<_>>(), ["1\"", "x~\"y, z\"", ""]);
        assert_eq!((record.len(), record.get(3)), (3, None));
    }
}

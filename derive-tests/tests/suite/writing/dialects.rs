//! Writing with no quotes, and with an escape character.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_csvpp::{ErrorKind, QuoteStyle, Quoting, WriterBuilder};

use crate::spreadsheets::support::*;

fn tsv() -> WriterBuilder {
    WriterBuilder::new().separator(b'\t').quoting(Quoting::Off)
}

fn escaping() -> WriterBuilder {
    WriterBuilder::new().escape(b'\\')
}

#[test]
fn without_quoting_a_quote_is_text() {
    let records = [pair("\"Open end", "a, b"), pair("#1", "Single 12\""), pair("", "\"\"")];
    assert_eq!(write(&tsv(), &records), "a\tb\n\"Open end\ta, b\n#1\tSingle 12\"\n\t\"\"\n");
    assert_eq!(write(&tsv(), &[row(strings(&["\"a", "b\""]))]), "id\tv[~]\n1\t\"a~b\"\n");
    assert_eq!(write(&tsv(), &[BTreeMap::from([("5\"", ""), ("n", "1")])]), "5\"\tn\n\t1\n");
}

#[test]
fn without_quoting_what_needs_quotes_is_refused() {
    #[track_caller]
    fn refused<T: Serialize>(builder: WriterBuilder, record: T) -> Option<String> {
        let error = builder.to_vec(&[record]).unwrap_err();
        assert!(error.to_string().contains("needs quotes"), "{error}");
        error.path().map(str::to_owned)
    }
    for text in ["a\tb", "a\nb", "a\rb"] {
        assert_eq!(refused(tsv(), row(text)).unwrap(), "v");
    }
    assert_eq!(refused(tsv(), row(["a", "b~c"].to_vec())).unwrap(), "v[1]");
    assert_eq!(refused(tsv(), row(Some(""))).unwrap(), "v");
    assert_eq!(refused(tsv(), row(vec![""])).unwrap(), "v");
    assert_eq!(refused(tsv().null_marker("NULL"), row("NULL")).unwrap(), "v");
    assert_eq!(refused(tsv().comment(b'#'), pair("#1", "")).unwrap(), "a");
    refused(tsv(), pair("", ""));
    refused(tsv(), (" ",));
    refused(tsv(), BTreeMap::from([("a\tb", 1)]));
}

#[test]
fn the_escape_character_stands_before_quotes_and_itself() {
    let records = [pair("say \"hi\" now", "6\""), pair("a\\b", "plain"), pair("", "")];
    assert_eq!(
        write(&escaping(), &records),
        "a,b\n\"say \\\"hi\\\" now\",\"6\\\"\"\n\"a\\\\b\",plain\n\"\",\n"
    );
    let file = write(&escaping(), &records);
    let mut theirs = csv::ReaderBuilder::new().escape(Some(b'\\')).from_reader(file.as_bytes());
    assert_eq!(theirs.deserialize().map(Result::unwrap).collect::<Vec<Pair>>(), records);
    assert_eq!(write(&escaping().null_marker("\\N"), &[row(None::<u8>)]), "id,v\n1,\\N\n");
    assert_eq!(
        write(&escaping(), &[BTreeMap::from([("5\" \\", 1), ("a\\b", 2)])]),
        "\"5\\\" \\\\\",a\\b\n1,2\n"
    );
}

#[test]
fn each_pair_of_quotes_has_its_own_escapes() {
    let cell = |builder: WriterBuilder, items: &[&str]| {
        write(&builder.has_header(false), &[(strings(items),)])
    };
    assert_eq!(cell(escaping(), &["a\"", "b\\"]), r#""a\""~"b\\""#.to_owned() + "\n");
    assert_eq!(cell(escaping(), &["a~b"]), r#""\"a~b\"""#.to_owned() + "\n");
    assert_eq!(
        cell(escaping().quoting(Quoting::Cell), &["a\"", "b\\"]),
        r#""\"a\\\"\"~b\\""#.to_owned() + "\n"
    );
}

#[test]
fn settings_that_contradict_each_other_are_refused() {
    for builder in [
        tsv().escape(b'\\'),
        tsv().quote_style(QuoteStyle::Always),
        tsv().quote_style(QuoteStyle::Empty),
        tsv().guards(true),
        escaping().guards(true),
        WriterBuilder::new().escape(b','),
        WriterBuilder::new().escape(b'n'),
        WriterBuilder::strict().escape(b'\\'),
        WriterBuilder::strict().quoting(Quoting::Off),
    ] {
        assert_eq!(builder.to_vec(&[row(1)]).unwrap_err().kind(), ErrorKind::Settings);
    }
}

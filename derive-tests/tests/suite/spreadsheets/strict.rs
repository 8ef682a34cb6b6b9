//! The presets that hold a file to the draft and RFC 4180.

use std::collections::BTreeMap;

use serde_csvpp::ErrorKind::{Count, Encoding, Header, Mismatch, Settings, Syntax, Value};
use serde_csvpp::{LineEnding, Quoting, ReaderBuilder, WriterBuilder};

use super::support::*;

fn strict() -> ReaderBuilder {
    ReaderBuilder::strict()
}

#[test]
fn the_writers_output_is_the_readers_input() {
    let records = [row(vec![pair("a,b", "c\r\n\"d\""), pair("", "e~f")]), row(vec![])];
    let text = write_and_read(&WriterBuilder::strict(), &strict(), &records);
    assert_eq!(text, "id,v[~]^(a^b)\r\n1,\"a,b\"^\"c\r\n\"\"d\"\"\"~^\"e~f\"\r\n1,\r\n");
}

#[test]
fn the_reader_refuses_what_the_default_one_forgives() {
    for (file, kind, line, phrase) in [
        ("", Header, 1, "empty"),
        ("sep=;\na;b\n1;2\n", Header, 1, "sep="),
        ("\na,b\n1,2\n", Header, 1, "strict()"),
        ("a, b\n1, 2\n", Header, 1, "strict()"),
        ("a,b,\n1,2,\n", Header, 1, "strict()"),
        ("a,b,Größe\n1,2,3\n", Header, 1, "Größe"),
        ("a,b,\"c[~]\"\n1,2,3\n", Header, 1, "quotes"),
        ("A,b\n1,2\n", Mismatch, 1, "`a`"),
        ("a,b\r1,2\r", Syntax, 1, "CR"),
        ("a,b\n1,2\r3,4\n", Syntax, 2, "CR"),
        ("a,b\n1,2\n\n3,4\n", Count, 3, "found 1"),
        ("a,b\n1,5\" disk\n", Syntax, 2, "quote"),
        ("a,b,c[~]\n1,2,\"\"\"x~y\"\"\"\n", Syntax, 2, "strict()"),
    ] {
        assert!(try_read::<Pair>(&ReaderBuilder::new(), file).is_ok(), "{file:?}");
        assert_error(refusal::<Pair>(&strict(), file), kind, line, &[phrase]);
    }
}

#[test]
fn the_reader_takes_no_utf_16() {
    let file: Vec<u8> = "\u{feff}a,b\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_error(refusal::<Pair>(&strict(), file), Encoding, 1, &["UTF-16", "strict()"]);
}

#[test]
fn the_reader_takes_only_the_writers_spellings_and_says_so() {
    assert_error(cell_refusal::<u32>(&strict(), " 12"), Value, 2, &["` 12`", "strict()"]);
    assert_error(cell_refusal::<u32>(&strict(), "12.0"), Value, 2, &["12.0", "strict()"]);
    assert_error(cell_refusal::<f64>(&strict(), "1.5 "), Value, 2, &["1.5", "strict()"]);
    assert_error(cell_refusal::<bool>(&strict(), "TRUE"), Value, 2, &["TRUE"]);
}

#[test]
fn the_reader_takes_what_the_two_documents_allow() {
    for file in ["a,b\n1,2", "\u{feff}a,b\r\n1,2\r\n", "\"a\",\"b\"\r\n\"1\",\"2\"", "a;b\n1;2\n"] {
        assert_eq!(read::<Pair>(&strict(), file), [pair("1", "2")]);
    }
    assert_eq!(read::<Pair>(&strict(), "a,b\n,\n"), [pair("", "")]);
}

#[test]
fn the_writer_refuses_names_outside_the_grammar() {
    for name in ["first name", "Größe", "a.b", ""] {
        let error = WriterBuilder::strict().to_vec(&[BTreeMap::from([(name, 1)])]).unwrap_err();
        assert_error(error, Header, None, &[name, "strict()"]);
    }
}

#[test]
fn the_writer_refuses_a_sole_item_that_holds_its_delimiter() {
    let error = WriterBuilder::strict().to_vec(&[row(["a~b"].as_slice())]).unwrap_err();
    assert_error(error, Value, None, &["v:", "sole item", "strict()"]);
}

#[test]
fn the_writer_refuses_a_file_with_no_header() {
    let error = WriterBuilder::strict().to_vec::<[Pair]>(&[]).unwrap_err();
    assert_error(error, Header, None, &["header"]);
    assert_eq!(write::<Pair>(&WriterBuilder::strict().for_type::<Pair>(), &[]), "a,b\r\n");
}

#[test]
fn the_writer_refuses_settings_outside_the_draft() {
    let strict = WriterBuilder::strict;
    for writer in [
        strict().has_header(false),
        strict().quoting(Quoting::Cell),
        strict().quote(b'\''),
        strict().line_ending(LineEnding::Cr),
    ] {
        assert_error(writer.to_vec(&[row(1)]).unwrap_err(), Settings, None, &["strict()"]);
    }
    let error = strict().from_writer(Vec::new()).write_comment("x").unwrap_err();
    assert!(error.to_string().contains("strict()"), "{error}");
}

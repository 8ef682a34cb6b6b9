//! The separator, the quote, line endings, and when to quote.

use serde_csvpp::{ErrorKind, LineEnding, QuoteStyle, Quoting, ReaderBuilder, WriterBuilder};

use super::support::*;
use crate::common::records;

records! {
    struct Mixed { n: u32, text: String, empty: String, none: Option<String>, list: Vec<u32> }
}

fn mixed() -> [Mixed; 1] {
    [Mixed { n: 1, text: "x".into(), empty: String::new(), none: None, list: vec![2, 3] }]
}

#[test]
fn any_punctuation_can_be_the_separator() {
    for separator in [b';', b'\t', b'|', b':', b' ', b'#', b'.', b'-', 0x1F] {
        let shown = char::from(separator);
        let text = write_and_read(
            &WriterBuilder::new().separator(separator),
            &ReaderBuilder::new().separator(separator),
            &[pair(&format!("x{shown}y"), "p,q")],
        );
        assert_eq!(text, format!("a{shown}b\n\"x{shown}y\"{shown}p,q\n"));
    }
}

#[test]
fn the_separator_is_never_chosen_as_a_delimiter() {
    let records = [row(vec![vec![1, 2], vec![3]])];
    let text =
        write_and_read(&WriterBuilder::new().separator(b';'), &ReaderBuilder::new(), &records);
    assert_eq!(text, "id;v[~]^(item[|])\n1;1|2~3\n");
}

#[test]
fn a_given_separator_ends_detection() {
    let reader = ReaderBuilder::new().separator(b';');
    assert_eq!(read::<Pair>(&reader, "a;b;c,d,e,f\n1,5;2;3\n"), [pair("1,5", "2")]);
}

#[test]
fn another_quote_character() {
    let (writer, reader) = (WriterBuilder::new().quote(b'\''), ReaderBuilder::new().quote(b'\''));
    let text = write_and_read(&writer, &reader, &[pair("it's, so", "\"x\"")]);
    assert_eq!(text, "a,b\n'it''s, so',\"x\"\n");
    let records = [row(strings(&["a", "b~c"]))];
    let text = write_and_read(&writer.quoting(Quoting::Cell), &reader, &records);
    assert_eq!(text, "id,'v[~]'\n1,'a~''b~c'''\n");
}

#[test]
fn punctuation_that_cannot_work_is_the_first_error() {
    for (separator, quote, phrase) in [
        (b'a', b'"', "separator"),
        (b'\n', b'"', "separator"),
        (0xA7, b'"', "separator"),
        (b',', b'[', "quote"),
        (b';', b';', "both the separator and the quote"),
    ] {
        let writer = WriterBuilder::new().separator(separator).quote(quote);
        assert_error(writer.to_vec(&mixed()).unwrap_err(), ErrorKind::Settings, None, &[phrase]);
        let reader = ReaderBuilder::new().separator(separator).quote(quote);
        assert_error(refusal::<Pair>(&reader, "a,b\n"), ErrorKind::Settings, None, &[phrase]);
    }
}

#[test]
fn each_line_ending_follows_every_record_and_leaves_values_alone() {
    for (ending, end) in
        [(LineEnding::Lf, "\n"), (LineEnding::CrLf, "\r\n"), (LineEnding::Cr, "\r")]
    {
        let writer = WriterBuilder::new().line_ending(ending);
        let text = write_and_read(&writer, &ReaderBuilder::new(), &[pair("1\r\n2\n3\r", "x")]);
        assert_eq!(text, format!("a,b{end}\"1\r\n2\n3\r\",x{end}"));
    }
}

#[test]
fn each_quote_style() {
    let all_names = r#""n","text","empty","none","list[~]""#;
    for (style, header, record) in [
        (QuoteStyle::Necessary, "n,text,empty,none,list[~]", "1,x,,,2~3"),
        (QuoteStyle::Empty, "n,text,empty,none,list[~]", r#"1,x,"",,2~3"#),
        (QuoteStyle::NonEmpty, all_names, r#""1","x",,,"2~3""#),
        (QuoteStyle::Always, all_names, r#""1","x","","","2~3""#),
    ] {
        let writer = WriterBuilder::new().quote_style(style);
        let text = write_and_read(&writer, &ReaderBuilder::new(), &mixed());
        assert_eq!(text, format!("{header}\n{record}\n"));
    }
}

#[test]
fn quoting_every_field_contradicts_leaf_quoting() {
    let writer = WriterBuilder::new().quote_style(QuoteStyle::Always).quoting(Quoting::Leaf);
    let phrases = ["QuoteStyle::Always", "Quoting::Cell"];
    assert_error(writer.to_vec(&mixed()).unwrap_err(), ErrorKind::Settings, None, &phrases);
}

#[test]
fn quotes_tell_an_empty_string_from_null() {
    let records = [row(None), row(Some(String::new()))];
    let text = write_and_read(&WriterBuilder::new(), &ReaderBuilder::new(), &records);
    assert_eq!(text, "id,v\n1,\n1,\"\"\n");
    assert_eq!(cell::<Option<u32>>(&ReaderBuilder::new(), "\"\""), None);
}

#[test]
fn a_backslash_escapes_nothing() {
    assert_eq!(read::<Pair>(&ReaderBuilder::new(), "a,b\n\"x\\\",y\\\n"), [pair("x\\", "y\\")]);
}

#[test]
fn a_quote_that_does_not_start_the_field_is_text() {
    let file = "a,b\n5\" disk, \"x\"\n";
    assert_eq!(read::<Pair>(&ReaderBuilder::new(), file), [pair("5\" disk", " \"x\"")]);
}

#[test]
fn an_open_quote_is_reported_where_it_opens() {
    let error = refusal::<Pair>(&ReaderBuilder::new(), "a,b\n1,2\n3,\"4\n5,6\n");
    assert_error(error, ErrorKind::Syntax, 3, &["never closed"]);
}

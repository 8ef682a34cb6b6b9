//! Comments: skipped, read and written.

use serde_csvpp::{ErrorKind, LineEnding, Quoting, ReaderBuilder, WriterBuilder};

use super::support::*;

fn commented() -> ReaderBuilder {
    ReaderBuilder::new().comment(b'#')
}

#[test]
fn no_line_is_a_comment_by_default() {
    assert_eq!(read::<Pair>(&ReaderBuilder::new(), "a,b\n#1,x\n"), [pair("#1", "x")]);
}

#[test]
fn a_comment_is_a_line_that_starts_with_the_character_outside_quotes() {
    let file = "# one; \"open\na,b\n#two\r\n\"#x\",#y\n #z,\"p\n# q\"\n# last";
    assert_eq!(read::<Pair>(&commented(), file), [pair("#x", "#y"), pair(" #z", "p\n# q")]);
}

#[test]
fn comments_count_as_lines_in_errors() {
    let error = refusal::<Row<u8>>(&commented(), "#\nid,v\n#\n#\n1,x\n");
    assert_eq!((error.line(), error.record_number()), (Some(5), Some(1)));
}

#[test]
fn kept_comments_come_with_the_record_below_them() {
    let file = "#top\na,b\n# one\n1,2\n3,4\n#x\n\n#y\n5,6\n#end\n";
    let mut reader = commented().keep_comments(true).from_reader(file.as_bytes());
    let mut seen = Vec::new();
    for _ in 0..4 {
        let record = reader.read::<Pair>().unwrap();
        seen.push((record.is_some(), reader.comments().join("/")));
    }
    let expected = [(true, "top/ one"), (true, ""), (true, "x/y"), (false, "end")];
    assert_eq!(seen, expected.map(|(is_record, text)| (is_record, text.to_owned())));
}

#[test]
fn comments_are_not_kept_unless_asked_for() {
    let mut reader = commented().from_reader(&b"a,b\n#x\n1,2\n"[..]);
    assert_eq!(reader.read().unwrap(), Some(pair("1", "2")));
    assert!(reader.comments().is_empty());
}

#[test]
fn each_line_of_a_written_comment_gets_the_character() {
    let builder = WriterBuilder::new().comment(b'%').line_ending(LineEnding::CrLf).bom(true);
    let mut writer = builder.from_writer(Vec::new());
    writer.write_comment("one\ntwo\r\nthree\rfour").unwrap();
    writer.serialize(&pair("1", "2")).unwrap();
    writer.write_comment("").unwrap();
    writer.serialize(&pair("3", "4")).unwrap();
    let text = String::from_utf8(writer.finish().unwrap()).unwrap();
    assert_eq!(text, "\u{feff}%one\r\n%two\r\n%three\r\n%four\r\na,b\r\n1,2\r\n%\r\n3,4\r\n");
    let reader = ReaderBuilder::new().comment(b'%');
    assert_eq!(read::<Pair>(&reader, text), [pair("1", "2"), pair("3", "4")]);
}

#[test]
fn a_first_field_that_starts_like_a_comment_gets_quotes() {
    let records = [pair("#x", "#y"), pair("%x", "%y")];
    let text = write_and_read(&WriterBuilder::new(), &commented(), &records);
    assert_eq!(text, "a,b\n\"#x\",#y\n%x,%y\n");
    let (writer, reader) = (WriterBuilder::new().comment(b'%'), ReaderBuilder::new().comment(b'%'));
    assert_eq!(write_and_read(&writer, &reader, &records), "a,b\n\"#x\",#y\n\"%x\",%y\n");
}

#[test]
fn so_does_a_first_item_and_a_first_name() {
    let records = [(strings(&["#x", "y"]), 1)];
    let text = write_and_read(&WriterBuilder::new(), &commented(), &records);
    assert_eq!(text, "0[~],1\n\"#x\"~y,1\n");
    let text = write_and_read(&WriterBuilder::new().quoting(Quoting::Cell), &commented(), &records);
    assert_eq!(text, "\"0[~]\",1\n\"#x~y\",1\n");

    let records = [std::collections::BTreeMap::from([("#".to_owned(), 1)])];
    assert_eq!(write_and_read(&WriterBuilder::new(), &commented(), &records), "\"#\"\n1\n");
}

#[test]
fn a_null_marker_that_starts_like_a_comment_rules_comments_out() {
    let writer = WriterBuilder::new().null_marker("#N/A");
    let reader = ReaderBuilder::new().null_markers(["#N/A"]);
    assert_eq!(write_and_read(&writer, &reader, &[(None::<u8>, 1)]), "0,1\n#N/A,1\n");

    let error = writer.clone().from_writer(Vec::new()).write_comment("x").unwrap_err();
    assert_error(error, ErrorKind::Value, None, &["null_marker"]);
    let error = writer.comment(b'#').to_vec(&[row(1)]).unwrap_err();
    assert_error(error, ErrorKind::Settings, None, &["null marker"]);
}

#[test]
fn an_export_takes_no_comment_as_that_could_hold_a_formula() {
    let mut writer = WriterBuilder::spreadsheet().from_writer(Vec::new());
    let error = writer.write_comment("note,=1+1").unwrap_err();
    assert_error(error, ErrorKind::Value, None, &["guards(false)"]);
}

#[test]
fn the_comment_character_cannot_be_the_separator() {
    let error = refusal::<Pair>(&ReaderBuilder::new().comment(b';'), "a;b\n");
    assert_eq!(error.kind(), ErrorKind::Settings);
    assert!(error.to_string().contains("both the separator and the comment"), "{error}");
}

//! Rows of text: titles, totals and whole files of them.

use serde_csvpp::{ErrorKind, Quoting, Writer, WriterBuilder};

use super::written;
use crate::common::{read, records};

records! {
    struct City { name: String, people: u32 }
    struct Tagged { name: String, tags: Vec<String>, n: u32 }
}

fn oslo() -> City {
    City { name: "Oslo".into(), people: 7 }
}

fn tagged() -> Tagged {
    Tagged { name: "Oslo".into(), tags: vec!["a".into(), "b, c".into()], n: 7 }
}

fn headless() -> WriterBuilder {
    WriterBuilder::new().has_header(false)
}

#[test]
fn titles_stand_above_structs() {
    let typed = headless().for_type::<City>();
    for builder in [WriterBuilder::new(), headless(), headless().header_wait(0), typed] {
        let as_record = written(&builder, |writer| {
            writer.write_record(["Town", "Population"])?;
            writer.serialize(&oslo())
        });
        let as_tuple = written(&builder, |writer| {
            writer.serialize(&["Town", "Population"])?;
            writer.serialize(&oslo())
        });
        let as_list = written(&builder, |writer| {
            writer.serialize(&vec!["Town", "Population"])?;
            writer.serialize(&oslo())
        });
        assert_eq!([as_record, as_tuple, as_list], ["Town,Population\nOslo,7\n"; 3]);
    }
}

#[test]
fn totals_stand_below_structs() {
    let builders = [WriterBuilder::new(), WriterBuilder::new().for_type::<Tagged>()];
    for (builder, has_header) in builders.iter().flat_map(|it| [(it, true), (it, false)]) {
        let text = written(&builder.clone().has_header(has_header), |writer| {
            writer.serialize(&tagged())?;
            writer.serialize(&("Subtotal", "", 7))?;
            writer.serialize(&tagged())?;
            writer.write_record(["Total", "", "14"])
        });
        let rows = "Oslo,a~\"b, c\",7\nSubtotal,,7\nOslo,a~\"b, c\",7\nTotal,,14\n";
        assert_eq!(text, if has_header { "name,tags[~],n\n" } else { "" }.to_owned() + rows);
    }
}

#[test]
fn a_document_without_a_header_may_have_titles_and_totals() {
    #[derive(Clone, serde::Serialize)]
    #[serde(untagged)]
    enum Line {
        Text([&'static str; 3]),
        Data(Tagged),
    }
    for count in [1, 3000] {
        let mut lines = vec![Line::Data(tagged()); count];
        lines.insert(0, Line::Text(["Town", "Tags, all", "N"]));
        lines.push(Line::Text(["Total", "-", "7"]));
        let expected =
            format!("Town,\"Tags, all\",N\n{}Total,-,7\n", "Oslo,a~\"b, c\",7\n".repeat(count));
        assert_eq!(headless().to_vec(&lines).unwrap(), expected.as_bytes());
        assert_eq!(headless().par_to_vec(&lines).unwrap(), expected.as_bytes());
    }
}

#[test]
fn structs_go_under_titles_by_name_where_those_match() {
    let text = written(&WriterBuilder::new(), |writer| {
        writer.write_record(["N", "Tags[|]", "Name"])?;
        writer.serialize(&tagged())
    });
    assert_eq!(text, "N,Tags[|],Name\n7,a|\"b, c\",Oslo\n");
    assert_eq!(read::<Tagged>(&text), [tagged()]);
}

#[test]
fn a_struct_that_does_not_fit_the_titles_is_refused() {
    for titles in [&["Population", "name"][..], &["Town"], &["Town", "Population", "Area"]] {
        let mut writer = Writer::new(Vec::new());
        writer.write_record(titles).unwrap();
        assert_eq!(writer.serialize(&oslo()).unwrap_err().kind(), ErrorKind::Mismatch);
    }
    let mut writer = Writer::new(Vec::new());
    writer.write_record(["Town", "Tags", "N"]).unwrap();
    let error = writer.serialize(&tagged()).unwrap_err();
    assert!(error.to_string().contains("`Tags[~]`"), "{error}");
}

#[test]
fn rows_of_text_are_written_as_csv_writes_them() {
    let rows =
        [["", "a b", "c"], ["1", "x, y", "say \"hi\""], ["", "", ""], ["2", "two\nlines", ""]];
    let mut theirs = csv::Writer::from_writer(Vec::new());
    rows.iter().for_each(|row| theirs.write_record(row).unwrap());
    let theirs = String::from_utf8(theirs.into_inner().unwrap()).unwrap();
    for builder in [WriterBuilder::new(), headless()] {
        let ours = written(&builder, |writer| {
            writer.write_record(rows[0])?;
            writer.write_record(rows[1].map(String::from).to_vec())?;
            writer.write_record(rows[2].iter())?;
            writer.write_record(rows[3].map(str::as_bytes))
        });
        assert_eq!(ours, theirs);
    }
    let lone = written(&WriterBuilder::new(), |writer| {
        [["a"], [""]].iter().try_for_each(|row| writer.write_record(row))
    });
    assert_eq!(lone, "a\n\"\"\n");
}

#[test]
fn a_bad_row_fails_alone() {
    for builder in [WriterBuilder::new(), headless()] {
        let text = written(&builder, |writer| {
            assert_eq!(writer.write_record([""; 0]).unwrap_err().kind(), ErrorKind::Header);
            writer.write_record(["a", "b"])?;
            assert_eq!(writer.write_record(["1"]).unwrap_err().kind(), ErrorKind::Count);
            assert_eq!(writer.write_record(["1"; 3]).unwrap_err().kind(), ErrorKind::Count);
            assert_eq!(
                writer.write_record([b"\xc3", b"\xa9"]).unwrap_err().kind(),
                ErrorKind::Encoding
            );
            assert!(!writer.serialize(&tagged()).unwrap_err().is_fatal());
            writer.write_record(["1", "2"])
        });
        assert_eq!(text, "a,b\n1,2\n");
    }
}

#[test]
fn a_nested_field_gets_the_quotes_that_it_lacks() {
    let builder = WriterBuilder::new().header("name,tags[~],n".parse().unwrap());
    for quoting in [Quoting::Leaf, Quoting::Cell] {
        for (field, items) in [
            ("a~b, c", &["a", "b, c"][..]),
            ("a~\"b, c\"", &["a", "b, c"]),
            ("\"a~b\"", &["a~b"]),
            ("5\" disk~x\ny", &["5\" disk", "x\ny"]),
        ] {
            let text = written(&builder.clone().quoting(quoting), |writer| {
                writer.write_record(["x", field, "1"])
            });
            assert_eq!(read::<Tagged>(&text)[0].tags, items, "{text}");
        }
    }
}

#[test]
fn rows_are_guarded() {
    let text = written(&WriterBuilder::spreadsheet().bom(false), |writer| {
        writer.write_record(["=a", "b[~]"])?;
        writer.write_record(["3/4", "=1~2"])
    });
    assert_eq!(text, "\"'=a\",\"b[~]\"\r\n\"\t3/4\",\"'=1~2\"\r\n");
}

#[test]
fn a_writer_is_made_from_a_path() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut writer = Writer::from_path(&file).unwrap();
    writer.serialize(&oslo()).unwrap();
    writer.flush().unwrap();
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "name,people\nOslo,7\n");
    assert_eq!(Writer::from_path(file.path().join("below")).unwrap_err().kind(), ErrorKind::Io);
}

#[tokio::test]
async fn the_async_writer_takes_rows() {
    let mut writer = serde_csvpp::AsyncWriter::new(Vec::new());
    writer.write_record(["Town", "Population"]).await.unwrap();
    writer.serialize(&oslo()).await.unwrap();
    assert_eq!(writer.finish().await.unwrap(), b"Town,Population\nOslo,7\n");
}

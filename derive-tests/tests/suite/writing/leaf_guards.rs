//! Guards under leaf quoting, whose quotes a spreadsheet does not know.

use serde_csvpp::{ErrorKind, Quoting, ReaderBuilder, WriterBuilder};

use super::written;
use crate::spreadsheets::support::{Row, read, row, strings, write_and_read};

fn writer() -> WriterBuilder {
    WriterBuilder::new().quoting(Quoting::Leaf).guards(true)
}

fn reader() -> ReaderBuilder {
    ReaderBuilder::new().guards(true)
}

#[test]
fn a_nested_cell_is_guarded_at_its_start() {
    for (items, cell) in [
        (&["a", "b, c"][..], "a~\"b, c\""),
        (&["=1", "=2"], "'=1~=2"),
        (&["=a,b", "c"], "\"'=a,b\"~c"),
        (&["a,=1"], "\"a,=1\""),
        (&["-5", "3"], "'-5~3"),
        (&["-5"], "-5"),
        (&["007"], "\"\t007\""),
        (&["a", "b,-5,c"], "a~\"b,-5,c\""),
    ] {
        let text = write_and_read(&writer(), &reader(), &[row(strings(items))]);
        assert_eq!(text, format!("id,v[~]\n1,{cell}\n"));
    }
    let copied = written(&writer(), |writer| {
        writer.write_record(["id", "v[~]"])?;
        writer.write_record(["1", "=1~b"])
    });
    assert_eq!(copied, "id,v[~]\n1,'=1~b\n");
}

#[test]
fn only_the_record_with_a_formula_further_in_is_refused() {
    let mut writer = writer().from_writer(Vec::new());
    writer.serialize(&row(strings(&["a", "b"]))).unwrap();
    for item in ["b,=1+9", "b; @SUM(A1)", "b\t+1+1", "b\n-1-1", "b,＝1", "b,"] {
        let error = writer.serialize(&row(strings(&["a", item]))).unwrap_err();
        assert_eq!((error.kind(), error.path()), (ErrorKind::Value, Some("v")), "{error}");
    }
    assert!(writer.write_record(["1", "a~b,=1+9"]).is_err());
    assert_eq!(writer.finish().unwrap(), b"id,v[~]\n1,a~b\n");
}

#[test]
fn a_file_with_leaf_quoting_is_appended_to() {
    for builder in [writer(), WriterBuilder::new().guards(true)] {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "id,v[~]\n").unwrap();
        let mut writer = builder.append_to_path(&file).unwrap();
        writer.serialize(&row(strings(&["=1", "b, c"]))).unwrap();
        writer.finish().unwrap();
        assert_eq!(std::fs::read_to_string(&file).unwrap(), "id,v[~]\n1,'=1~\"b, c\"\n");
    }
}

/// The `csv` crate stands in for a spreadsheet: it too knows a quote only at the start of a cell.
#[test]
fn what_is_accepted_reads_back_and_shows_no_formula() {
    let pieces = ["a", "a", "b ", "=x", "@x", ",", "\"", "'", "~", "\n", " ", "\t", "007"];
    let mut random = fastrand::Rng::with_seed(3);
    let mut text = move || -> String {
        (0..random.usize(1..4)).map(|_| pieces[random.usize(..pieces.len())]).collect()
    };
    let mut accepted = 0;
    for round in 0..3000 {
        let record = (Vec::from_iter((0..1 + round % 3).map(|_| text())), text());
        let Ok(bytes) = writer().to_vec(&[row(&record.0), row(&vec![record.1.clone()])]) else {
            continue;
        };
        accepted += 1;
        assert_eq!(
            read::<Row<Vec<String>>>(&reader(), &bytes),
            [row(record.0), row(vec![record.1])]
        );
        for line in csv::ReaderBuilder::new().flexible(true).from_reader(&*bytes).records() {
            let is_formula = |cell: &str| cell.trim_start_matches(' ').starts_with(['=', '@']);
            assert!(!line.unwrap().iter().any(is_formula), "{}", bytes.escape_ascii());
        }
    }
    assert!((1500..3000).contains(&accepted), "{accepted}");
}

#[test]
fn an_empty_formula_is_no_value() {
    let file = "id,v\n1,=\"\"\n1,\"=\"\"\"\"\"\n";
    for reader in [ReaderBuilder::spreadsheet(), reader()] {
        assert_eq!(read::<Row<Option<String>>>(&reader, file), [row(None), row(None)]);
    }
    assert_eq!(read::<Row<String>>(&ReaderBuilder::new(), file)[1].v, "=\"\"");
    write_and_read(&writer(), &reader(), &[row("=\"\"".to_owned())]);
}

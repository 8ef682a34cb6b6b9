//! Reading files with no quotes, and with backslashes.

use serde_csvpp::{ErrorKind, Quoting, ReaderBuilder};

use crate::spreadsheets::support::{read, refusal};

#[test]
fn with_quoting_off_a_quote_is_text() {
    let file = "id\t\"title\tyear\n1\t\"Open end\t1991\n2\tÿ\t1992\n3\tSingle 12\"\t1993\n";
    let reader = ReaderBuilder::new().quoting(Quoting::Off);
    let titles = read::<(u8, String, u16)>(&reader, file).into_iter().map(|row| row.1);
    assert!(titles.eq(["\"Open end", "ÿ", "Single 12\""]));
    assert_eq!(
        *reader.clone().from_reader(file.as_bytes()).headers().unwrap(),
        ["id", "\"title", "year"]
    );
    assert_eq!(read::<(Vec<String>,)>(&reader, "ÿ[~]\n\"a~b\"\n")[0].0, ["\"a", "b\""]);
}

#[test]
fn a_backslash_escapes_as_in_csv() {
    let file = r#""a \"b\"",c
"say \"hi\" now","6\""
"\\","a\\\"
b"
C:\dir,"x""y"
"#;
    let reader = ReaderBuilder::new().escape(b'\\');
    let mut theirs = csv::ReaderBuilder::new().escape(Some(b'\\')).from_reader(file.as_bytes());
    let expected: Vec<(String, String)> = theirs.deserialize().map(Result::unwrap).collect();
    assert_eq!(expected[0], ("say \"hi\" now".into(), "6\"".into()));
    assert_eq!(read::<(String, String)>(&reader, file), expected);
    assert_eq!(*reader.from_reader(file.as_bytes()).headers().unwrap(), ["a \"b\"", "c"]);
}

#[test]
fn a_backslash_escapes_in_items_and_in_cells() {
    let reader = ReaderBuilder::new().escape(b'\\');
    let leaf = "a[~]\n\"x\\\"\"~\"\\\\\"\n";
    let cell = r#""a[~]"
"\"x\\\"\"~\"\\\\\""
"#;
    for file in [leaf, cell] {
        assert_eq!(read::<(Vec<String>,)>(&reader, file)[0].0, ["x\"", "\\"], "{file}");
    }
}

#[test]
fn an_escape_that_cannot_work_is_refused() {
    let plain = ReaderBuilder::new;
    for reader in [
        plain().escape(b'['),
        plain().escape(b','),
        plain().escape(b'n'),
        plain().escape(b'\\').quoting(Quoting::Off),
    ] {
        assert_eq!(refusal::<(u8, u8)>(&reader, "a,b\n1,2\n").kind(), ErrorKind::Settings);
    }
}

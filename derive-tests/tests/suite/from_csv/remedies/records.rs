//! Records that are cut wrongly, lines that are no records, and files that are no text.

use serde_csvpp::encoding_rs::{SHIFT_JIS, UTF_16LE, WINDOWS_1252};
use serde_csvpp::{Limits, Quoting, ReaderBuilder};

use super::table::{Table, header, plain, read, shown};
use crate::common::records;

pub type Two = (String, String);
pub type Three = (String, String, String);
pub type Counted = (String, u8);
pub type Listed = (u8, Vec<String>);
pub type Paired = (u8, Two);

const STRICT: &str = "a preset other than `strict()`";

pub fn rows(t: &mut Table) {
    quotes(t);
    nested_quotes(t);
    counts(t);
    lines(t);
    encodings(t);
    limits(t);
}

fn quotes(t: &mut Table) {
    for (cell, right) in [
        (r#""say \"hi\" now""#, r#"say "hi" now"#),
        (r#""6\"""#, r#"6""#),
        (r#""a\",b""#, r#"a",b"#),
        ("\"say \\\"hi\\\"\nnow\"", "say \"hi\"\nnow"),
    ] {
        for separator in [',', ';', '\t'] {
            let file = format!("a{separator}b\n1{separator}{cell}\n2{separator}x\n");
            t.reading::<Two>(r"escape(b'\\')", plain(), file)
                .never("allow_")
                .set(|r| r.escape(b'\\'), &[("1", right), ("2", "x")]);
        }
    }
    for cell in [r#""Weird Al" Yankovic"#, r#""unclosed"#, r#""a" and "b""#] {
        t.reading::<Two>("`Quoting::Off`", plain(), format!("a\tb\n1\t{cell}\n2\tx\n"))
            .never("allow_text_after_quote")
            .set(|r| r.quoting(Quoting::Off), &[("1", cell), ("2", "x")]);
    }
    for record in [r#"1, "a,b",2"#, r#"1,"a,b" ,2"#] {
        t.reading::<Three>("`ReaderBuilder::trim`", plain(), format!("a,b,c\n{record}\n"))
            .never("allow_")
            .set(|r| r.trim(true), &[("1", "a,b", "2")]);
    }
    t.reading::<Two>("allow_text_after_quote", plain(), "a,b\n1,\"x\"y\n")
        .set(|r| r.allow_text_after_quote(true), &[("1", "xy")])
        .edit("a,b\n1,\"\"\"x\"\"y\"\n", &[("1", "\"x\"y")]);
    t.reading::<Two>("double each quote", plain(), "a,b\n1,\"say \"hi\" now\"\n")
        .never("allow_text_after_quote")
        .edit("a,b\n1,\"say \"\"hi\"\" now\"\n", &[("1", "say \"hi\" now")]);
    t.reading::<Two>("opening quote that is never closed", plain(), "a,b\n1,\"x\n2,\"y\"\n")
        .never("allow_text_after_quote")
        .edit("a,b\n1,\"x\"\n2,\"y\"\n", &[("1", "x"), ("2", "y")]);
    t.reading::<Two>("close it", plain(), "a,b\n1,\"x\n").edit("a,b\n1,\"x\"\n", &[("1", "x")]);
    t.reading::<Two>(r"quote(b'\'')", plain(), "a,b\n1,'x,y'\n")
        .never("allow_extra_fields")
        .set(|r| r.quote(b'\''), &[("1", "x,y")]);
    t.reading::<Two>("put the value in quotes", ReaderBuilder::strict(), "a,b\n1,6\" nail\n")
        .edit("a,b\n1,\"6\"\" nail\"\n", &[("1", "6\" nail")])
        .set(|_| plain(), &[("1", "6\" nail")]);
    for file in ["a,b\r1,x\r", "a,b\n1,x\r"] {
        t.reading::<Two>("end lines with CRLF", ReaderBuilder::strict(), file)
            .edit("a,b\r\n1,x\r\n", &[("1", "x")])
            .set(|_| plain(), &[("1", "x")]);
    }
}

fn nested_quotes(t: &mut Table) {
    for (cell, right) in [(r#""x,y"~z"#, ["x,y", "z"]), (r#"z~"x,y""#, ["z", "x,y"])] {
        let (reader, file) = (plain().quoting(Quoting::Cell), format!("a,b[~]\n1,{cell}\n"));
        t.reading::<Listed>("`Quoting::Leaf`", reader, file)
            .set(|r| r.quoting(Quoting::Leaf), &[(1, right)]);
    }
    t.reading::<Listed>(r"escape(b'\\')", plain(), "a,\"b[~]\"\n1,\"6\\\" nail~z\"\n")
        .never("`Quoting::Leaf`")
        .set(|r| r.escape(b'\\'), &[(1, ["6\" nail", "z"])]);
    t.reading::<Listed>("`Quoting::Cell`", plain(), "a,b[~]\n1,\"x,y~z\"\n")
        .set(|r| r.quoting(Quoting::Cell), &[(1, ["x,y", "z"])])
        .set(|_| ReaderBuilder::spreadsheet(), &[(1, ["x,y", "z"])]);
    t.reading::<Paired>("`Quoting::Cell`", plain(), "a;b^(c^d)\n1;\"x;y^z\"\n")
        .set(|r| r.quoting(Quoting::Cell), &[(1, ("x;y", "z"))]);
    t.reading::<Listed>(STRICT, ReaderBuilder::strict(), "a,b[~]\n1,\"\"\"x~y\"\"\"\n")
        .set(|_| plain(), &[(1, ["x~y"])]);
    t.reading::<Listed>("`.guards(false)`", plain(), "\u{feff}\"a\",\"b[~]\"\r\n1,\"'=x~y\"\r\n")
        .set(|_| ReaderBuilder::spreadsheet(), &[(1, ["=x", "y"])])
        .set(|r| r.guards(false), &[(1, ["'=x", "y"])]);
}

fn counts(t: &mut Table) {
    t.reading::<Two>("can go, use `ReaderBuilder::allow_extra", plain(), "a;b\n7;x\n8;y;z\n")
        .edit("a;b\n7;x\n8;\"y;z\"\n", &[("7", "x"), ("8", "y;z")])
        .set(|r| r.allow_extra_fields(true), &[("7", "x"), ("8", "y")]);
    t.reading::<Two>("take `,` out", plain().quoting(Quoting::Off), "a,b\n7,x\n8,y,z\n")
        .never("in quotes")
        .edit("a,b\n7,x\n8,y z\n", &[("7", "x"), ("8", "y z")]);
    // R's `write.table` gives the rows' names no column.
    for (file, right) in [
        ("\"a\",\"b\"\n\"1\",5,6\n", ("1", "5", "6")),
        ("\"a\"\t\"b\"\n\"Fiat\"\t\"red\"\t\"old\"\n", ("Fiat", "red", "old")),
        ("a;b\nFiat;5;6\n", ("Fiat", "5", "6")),
    ] {
        let names =
            header(&file.lines().next().map(|it| format!("row{}{it}", separator(it))).unwrap());
        let reader = plain().skip_lines(1).has_header(false).header(names);
        t.reading::<Two>("`ReaderBuilder::skip_lines(1)`, `has_header(false)`", plain(), file)
            .never("allow_extra_fields")
            .gives(read::<Three>(reader, file.as_bytes()), &[right]);
    }
    t.reading::<Two>("put values that hold `,` in quotes", plain(), "a,b\nAnn,Paris,France\n")
        .edit("a,b\nAnn,\"Paris,France\"\n", &[("Ann", "Paris,France")]);
    for file in ["a,b\nAnn,Oslo\nBo,Rome\nCy,Paris,France\n", "a\nAnn\nBo\nCy, Jr, MD\n"] {
        t.reading::<Vec<String>>("in quotes", plain(), file)
            .never("skip_lines")
            .edit("a\n\"Cy, Jr\"\n", &[["Cy, Jr"]]);
    }
    records! { struct Named { a: String } }
    t.reading::<Named>("in quotes", plain(), "a\nCy,Jr,MD\n")
        .never("skip_lines")
        .edit("a\n\"Cy,Jr,MD\"\n", &[Named { a: "Cy,Jr,MD".into() }]);
    t.reading::<Vec<String>>("skip_lines(2)", plain(), "Report\nMay\na,b,c\n1,2,3\n")
        .set(|r| r.skip_lines(2), &[["1", "2", "3"]]);
    for names in ["a,b,c", r#""a","b","c""#] {
        t.reading::<Vec<String>>("skip_lines(1)", plain(), format!("Report,,\n{names}\n1,2,3\n"))
            .never("quote")
            .set(|r| r.skip_lines(1), &[["1", "2", "3"]]);
    }

    t.reading::<Three>("allow_missing_fields", plain(), "a,b,c\n1,x\n")
        .edit("a,b,c\n1,x,y\n", &[("1", "x", "y")])
        .set(|r| r.allow_missing_fields(true), &[("1", "x", "")]);
    t.reading::<Three>("same separator", plain(), "a,b,c\n1;x;y\n")
        .never("allow_missing_fields")
        .edit("a,b,c\n1,x,y\n", &[("1", "x", "y")]);
    t.reading::<Three>("stray quote", plain(), "a,b,c\n1,\"x,y\n2,z,6\"\n")
        .never("allow_missing_fields")
        .edit("a,b,c\n1,x,y\n2,z,6\"\n", &[("1", "x", "y"), ("2", "z", "6\"")]);

    t.reading::<Paired>("allow_missing_fields", plain(), "a,b^(c^d)\n1,x\n")
        .edit("a,b^(c^d)\n1,x^y\n", &[(1, ("x", "y"))])
        .set(|r| r.allow_missing_fields(true), &[(1, ("x", ""))]);
    t.reading::<Paired>("if those past the last one can go", plain(), "a,b^(c^d)\n1,x^y^z\n")
        .edit("a,b^(c^d)\n1,x^\"y^z\"\n", &[(1, ("x", "y^z"))])
        .set(|r| r.allow_extra_fields(true), &[(1, ("x", "y"))]);
}

fn separator(line: &str) -> char {
    line.chars().find(|&c| ",;\t".contains(c)).unwrap()
}

fn lines(t: &mut Table) {
    for comment in ["#note", "# checked, twice"] {
        t.reading::<Counted>("`ReaderBuilder::comment`", plain(), format!("a,b\n{comment}\nx,1\n"))
            .set(|r| r.comment(b'#'), &[("x", 1)]);
    }
    t.reading::<Counted>("code fence; remove it", plain(), "a,b\nx,1\n```\n")
        .edit("a,b\nx,1\n", &[("x", 1)]);
    // With one column, the closing fence would pass for a record.
    t.reading::<(String,)>("skip_footer(1)", plain(), "```csv\na\nx\n```\n")
        .edit("a\nx\n", &[("x",)])
        .set(|r| r.skip_lines(1).skip_footer(1), &[("x",)]);
    for last in ["Total,", "Total:", "Sum,1 item,,"] {
        t.reading::<Counted>("skip_footer", plain(), format!("a,b\nx,1\n{last}\n"))
            .set(|r| r.skip_footer(1), &[("x", 1)]);
    }
    t.reading::<Counted>("wider type", plain(), "company,b\nTotal,300\nShell,1\n")
        .never("remove")
        .retype::<(String, u128)>(&[("Total", 300), ("Shell", 1)]);
    let file = "a,b\nx,1\na,b\ny,2\n";
    let mut reader = plain().from_reader(file.as_bytes());
    let sound: Vec<Counted> = reader.deserialize().filter_map(Result::ok).collect();
    t.reading::<Counted>("repeats the header", plain(), file)
        .edit("a,b\nx,1\ny,2\n", &[("x", 1), ("y", 2)])
        .gives(shown(Ok(sound)), &[("x", 1), ("y", 2)]);
    for units in ["name,kg", "name,[per day]", ",m/s"] {
        t.reading::<Counted>("skip_records(1)", plain(), format!("a,b\n{units}\nx,1\n"))
            .set(|r| r.skip_records(1), &[("x", 1)]);
    }
    t.reading::<(u8, u8)>("skip_records(1)", plain(), "a,b\n,kg\n1,2\n")
        .set(|r| r.skip_records(1), &[(1, 2)]);
    // These first records are records, and skipping would lose them.
    records! { enum Side { Buy } }
    t.reading::<(String, Side)>("", plain(), "a,b\nEUR,Hold\n");
    for cell in ["$ -", "many"] {
        t.reading::<Counted>("", plain(), format!("a,b\nEUR,{cell}\n"));
    }

    type Sale = (String, u8, u8);
    for note in [
        "Prices are subject to change",
        "Prices are subject to change,,",
        "No warranty is given, express or implied",
        "No warranty, express, implied, or otherwise",
        "Rows:,1",
        "END",
    ] {
        t.reading::<Sale>("skip_footer", plain(), format!("a,b,c\nx,1,2\n{note}\n"))
            .never("allow_")
            .set(|r| r.skip_footer(1), &[("x", 1, 2)]);
    }
}

fn encodings(t: &mut Table) {
    let (file, right) = ("a,b\né,1\n", &[("é", 1)]);
    let utf16: Vec<u8> = file.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let marked = [&[0xFF, 0xFE], &utf16[..]].concat();
    t.reading::<Counted>("save it as UTF-8", ReaderBuilder::strict(), &marked)
        .edit(file, right)
        .set(|_| plain(), right);
    t.reading::<Counted>("UTF-16 with no byte order mark", plain(), &utf16)
        .set(|r| r.encoding(UTF_16LE), right);
    t.reading::<Counted>("cut short; save it again", plain(), &marked[..marked.len() - 1])
        .gives(read::<Counted>(plain(), &marked), right);
    t.reading::<Counted>("Windows-1252", plain(), b"a,b\n\xE9,1\n")
        .edit(file, right)
        .set(|r| r.encoding(WINDOWS_1252), right);
    t.reading::<Counted>("true encoding", plain().encoding(SHIFT_JIS), b"a,b\n\xE9,1\n")
        .set(|r| r.encoding(WINDOWS_1252), right);
    for (phrase, start) in [
        ("save the sheet as CSV", b"PK\x03\x04"),
        ("save the sheet as CSV", b"\xD0\xCF\x11\xE0"),
        ("decompress it", b"\x1F\x8B\x08\0"),
        ("decompress it", b"\x28\xB5\x2F\xFD"),
    ] {
        t.reading::<Counted>(phrase, plain(), start).edit(file, right);
    }
}

fn limits(t: &mut Table) {
    type Nested = (String, Vec<String>, Two);
    let file = "a,b[~],c^(d^e)\nlong enough,x~y,p^q\n";
    let right = &[("long enough", ["x", "y"], ("p", "q"))];
    type Setter = fn(Limits, usize) -> Limits;
    let settings: [(&str, Setter); 6] = [
        ("record_size", Limits::record_size),
        ("header_size", Limits::header_size),
        ("columns", Limits::columns),
        ("depth", Limits::depth),
        ("components", Limits::components),
        ("items", Limits::items),
    ];
    for (name, set) in settings {
        let reader = |limit| plain().limits(set(Limits::new(), limit));
        t.reading::<Nested>(&format!("raise `Limits::{name}`"), reader(1), file)
            .gives(read::<Nested>(reader(50), file.as_bytes()), right);
    }
    let small = plain().limits(Limits::new().record_size(8));
    t.reading::<Two>("a quote that is never closed", small, "a,b\n1,\"x\n2,y\n3,z\n")
        .edit("a,b\n1,x\n2,y\n3,z\n", &[("1", "x"), ("2", "y"), ("3", "z")]);

    type Map = std::collections::BTreeMap<String, String>;
    let file = format!("{}\n{}", "n".repeat(100_000), "1\n".repeat(50));
    let count = |reader: ReaderBuilder| {
        shown(reader.from_slice::<Vec<Map>>(file.as_bytes()).map(|records| records.len()))
    };
    t.row("raise `Limits::expansion`", count(plain()))
        .gives(count(plain().limits(Limits::new().expansion(100_000))), &50);
}

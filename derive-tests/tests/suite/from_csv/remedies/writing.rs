//! Values that cannot be written, and files that cannot be appended to.

use std::cell::Cell;
use std::collections::BTreeMap;

use serde::Serialize;
use serde_csvpp::encoding_rs::{UTF_16LE, WINDOWS_1252};
use serde_csvpp::{QuoteStyle, Quoting, Value, WriterBuilder};
use serde_json::json;

use super::records::Two;
use super::table::{Outcome, Table, header, plain, read, shown, text, write};
use super::values::{Field, Flat, Point, field};
use crate::common::records;

pub fn new() -> WriterBuilder {
    WriterBuilder::new()
}

fn under(line: &str) -> WriterBuilder {
    new().header(header(line))
}

/// Writes a JSON array, which spares most rows a type of their own.
fn json(writer: WriterBuilder, records: serde_json::Value) -> Outcome {
    write(writer, records.as_array().unwrap())
}

pub fn rows(t: &mut Table) {
    names(t);
    values(t);
    misfits(t);
    text_rows(t);
    appending(t);
}

fn names(t: &mut Table) {
    records! {
        struct Nothing {}
        struct Reserved { _value: u8 }
        struct Twice { v: u8, #[serde(flatten)] inner: Field<u8> }
        struct Renamed { w: u8, #[serde(flatten)] inner: Field<u8> }
        struct Odd { #[serde(rename = "a,b")] a: u8 }
        struct Dotted { v: Point, #[serde(rename = "v.x")] other: u8 }
    }
    t.row("give the record type a field", write(new(), &[Nothing {}]))
        .gives(write(new(), &field(1)), &"v\n1\n")
        .gives(write(under("a,b"), &[Nothing {}]), &"a,b\n,\n");
    t.row("the header that it was read with", write(new(), &field(Reserved { _value: 1 })))
        .gives(write(new(), &field(Field { v: 1 })), &"v^(v)\n1\n");
    let inner = Field { v: 2 };
    t.row("rename one of them", write(new(), &[Twice { v: 1, inner: inner.clone() }]))
        .gives(write(new(), &[Renamed { w: 1, inner }]), &"w,v\n1,2\n");
    t.row("rename the field: below the top level", write(new(), &field(Odd { a: 1 })))
        .gives(write(new(), &field(Field { v: 1 })), &"v^(v)\n1\n");
    let dotted = [Dotted { v: Point { x: 1, y: 2 }, other: 3 }];
    t.row("without `spread`", write(new().spread(true), &dotted))
        .gives(write(new(), &dotted), &"v^(x^y),v.x\n1^2,3\n");
    t.row("declares the list in one column", write(under("v,v"), &field(vec![1, 2, 3])))
        .gives(write(under("v[~]"), &field(vec![1, 2, 3])), &"v[~]\n1~2~3\n");
    let map = BTreeMap::from([((1, 2), 3)]);
    t.row("put the map in a struct's field", write(new(), &[&map]))
        .gives(write(new(), &field(&map)), &"v[~]^(key:(0:1)^value)\n1:2^3\n");

    let deep = (0..100).fold(json!(1), |inner, _| json!([inner]));
    t.row("its deepest part as a string", json(new(), json!([{"v": deep}])))
        .gives(json(new(), json!([{"v": deep.to_string()}])), &format!("v\n{deep}\n"));
}

fn values(t: &mut Table) {
    records! { struct Pair { a: Option<u8>, b: Option<u8> } }
    t.row("put it in a slice", text(new().to_vec(&Field { v: 1 })))
        .gives(write(new(), &field(1)), &"v\n1\n");
    let raw = serde_json::value::RawValue::from_string("[1]".to_owned()).unwrap();
    t.row("keep its text in a `String`", write(new(), &field(&raw)))
        .gives(write(new(), &field(raw.get())), &"v\n[1]\n");
    t.row("write the file as UTF-8", write(new().encoding(WINDOWS_1252), &field("Ω")))
        .gives(write(new(), &field("Ω")), &"v\nΩ\n")
        .gives(write(new().encoding(WINDOWS_1252), &field("Ohm")), &"v\nOhm\n");
    t.row(
        "use `Quoting::Leaf` or `Quoting::Cell`",
        write(new().quoting(Quoting::Off), &field("a,b")),
    )
    .gives(write(new().quoting(Quoting::Off), &field("a b")), &"v\na b\n")
    .gives(write(new().quoting(Quoting::Leaf), &field("a,b")), &"v\n\"a,b\"\n")
    .gives(write(new().quoting(Quoting::Cell), &field("a,b")), &"\"v\"\n\"a,b\"\n");
    let quoted = || new().quote_style(QuoteStyle::Always);
    t.row("another marker or `QuoteStyle`", write(quoted().null_marker("NA"), &field("NA")))
        .gives(write(quoted().null_marker("NULL"), &field("NA")), &"\"v\"\n\"NA\"\n")
        .gives(write(new().null_marker("NA"), &field("NA")), &"v\n\"NA\"\n");

    let (strict, sole) = (WriterBuilder::strict, field(vec!["x~y"]));
    t.row("declare another delimiter", write(strict().header(header("v[~]")), &sole))
        .gives(write(strict().header(header("v[|]")), &sole), &"v[|]\r\nx~y\r\n")
        .gives(write(under("v[~]"), &sole), &"v[~]\n\"\"\"x~y\"\"\"\n");
    t.row("wrap it in a struct with a second field", write(new(), &field(vec![Some("")])))
        .gives(write(new(), &field(vec![(Some(""), 1)])), &"v[~]^(0^1)\n\"\"^1\n");
    let spread = || new().spread(true);
    let pair = field(Some(Pair { a: None, b: None }));
    let kept = new().to_vec(&pair).and_then(|file| read::<Field<Option<Pair>>>(plain(), &file));
    t.row("keep the structure in one column", write(spread(), &pair))
        .gives(
            write(spread().for_type::<Field<Option<Pair>>>(), &field(None::<Pair>)),
            &"v.a,v.b\n,\n",
        )
        .gives(kept, &pair);
    t.row("a field that has text", write(spread(), &field(Some(Field { v: None::<u8> }))))
        .never("one column")
        .gives(write(spread(), &field(Some(Pair { a: None, b: Some(1) }))), &"v.a,v.b\n,1\n");

    let blank: Vec<Value> = serde_csvpp::from_str("\"v[~]\"\n\"\"\n").unwrap();
    let cell = write(under("v[~]").quoting(Quoting::Cell), &blank);
    t.row("write it with `Quoting::Cell`", write(under("v[~]"), &blank))
        .gives(cell, &"\"v[~]\"\n\"\"\n");
    let verified = || new().verify::<Point>();
    t.row("give it a field that has text", json(verified(), json!([{"x": null, "y": null}])))
        .gives(json(verified(), json!([{"x": 1, "y": 2}])), &"x,y\n1,2\n");
}

/// Writes the records one at a time, as a program that streams them does.
fn stream<T: Serialize>(writer: WriterBuilder, records: &[T]) -> Outcome {
    let mut writer = writer.from_writer(Vec::new());
    records.iter().try_for_each(|record| writer.serialize(record))?;
    text(writer.finish())
}

fn misfits(t: &mut Table) {
    let hasty = || new().header_wait(0);
    let late = [Field { v: None }, Field { v: Some(Point { x: 1, y: 2 }) }];
    let right = &"v^(x^y)\n\n1^2\n";
    t.row("`Writer::for_type` if they are structs", stream(hasty(), &late))
        .gives(stream(hasty().for_type::<Field<Option<Point>>>(), &late), right)
        .gives(stream(hasty().header(header("v^(x^y)")), &late), right)
        .gives(stream(hasty().header_wait(1000), &late), right);
    let (maps, right) = ([json!({"a": 1}), json!({"a": 2, "b": 3})], &"a,b\n1,\n2,3\n");
    let typed = || hasty().for_type::<serde_json::Value>();
    t.row("from the type's `Deserialize`", stream(typed(), &maps))
        .never("for_type")
        .gives(stream(hasty().header(header("a,b")), &maps), right)
        .gives(stream(typed().header_wait(1000), &maps), right);
    let flushed = |after: usize| {
        let mut writer = new().from_writer(Vec::new());
        for (written, map) in (1..).zip(&maps) {
            writer.serialize(map)?;
            if written == after {
                writer.flush()?;
            }
        }
        text(writer.finish())
    };
    t.row("put off any `flush`", flushed(1)).gives(flushed(2), right);
    t.row("declare it in the writer's header", stream(under("a"), &maps))
        .gives(stream(under("a,b"), &maps), right)
        .gives(stream(under("a"), &[json!({"a": 1}), json!({"a": 2})]), &"a\n1\n2\n");
    t.row("give it that length", write(under("a,b"), &[vec![1, 2, 3]]))
        .gives(write(under("a,b"), &[vec![1, 2]]), &"a,b\n1,2\n")
        .gives(write(under("v[~]"), &field(vec![1, 2, 3])), &"v[~]\n1~2~3\n");

    let (strict, none) = (WriterBuilder::strict, &field(1)[..0]);
    t.row("use `WriterBuilder::for_type`", write(strict(), none))
        .gives(write(strict().for_type::<Field<u8>>(), none), &"v\r\n")
        .gives(write(strict().header(header("v")), none), &"v\r\n");
    t.row("give the writer a `Header`", write(strict().for_type::<serde_json::Value>(), none))
        .never("for_type")
        .gives(write(strict().header(header("v")), none), &"v\r\n");

    /// A list that can be written only once, as one from an iterator.
    struct Drained(Cell<Vec<u8>>);
    impl Serialize for Drained {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(self.0.take())
        }
    }
    let drained = || -> Vec<_> {
        (0..3000).map(|id| (Drained(vec![7].into()), (id == 2999).then_some((1, 2)))).collect()
    };
    let right = format!("0[~],1^(0^1)\n{}7,1^2\n", "7,\n".repeat(2999));
    t.row("a `Header` that has every field", write(new(), &drained()))
        .gives(write(under("0[~],1^(0^1)"), &drained()), &right);
}

fn cells(writer: WriterBuilder, rows: &[&[&[u8]]]) -> Outcome {
    let mut writer = writer.from_writer(Vec::new());
    rows.iter().try_for_each(|&row| writer.write_record(row))?;
    text(writer.finish())
}

fn text_rows(t: &mut Table) {
    let decoded = WINDOWS_1252.decode(b"\xE9").0;
    t.row("decode it first", cells(new(), &[&[b"a"], &[b"\xE9"]]))
        .gives(cells(new(), &[&[b"a"], &[decoded.as_bytes()]]), &"a\né\n");
    t.row("give every row as many", cells(new(), &[&[b"a", b"b"], &[b"1"]]))
        .gives(cells(new(), &[&[b"a", b"b"], &[b"1", b""]]), &"a,b\n1,\n");
    t.row("drop `for_type`", cells(new().for_type::<Flat<Field<u8>>>(), &[&[b"v"]]))
        .gives(cells(new(), &[&[b"v"], &[b"1"]]), &"v\n1\n")
        .gives(cells(under("v"), &[&[b"1"]]), &"v\n1\n");
    let titled = |title: &str| {
        let mut writer = new().from_writer(Vec::new());
        writer.write_record([title])?;
        writer.serialize(&Field { v: vec![1, 2] })?;
        text(writer.finish())
    };
    t.row("as in `Tags[~]`", titled("Tags")).gives(titled("Tags[~]"), &"Tags[~]\n1~2\n");
}

/// The file after the record has been appended to it.
fn append(
    writer: WriterBuilder,
    file: &[u8],
    record: &serde_json::Value,
) -> serde_csvpp::Result<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file.csv");
    std::fs::write(&path, file).unwrap();
    let mut writer = writer.append_to_path(&path)?;
    writer.serialize(record)?;
    writer.finish()?;
    Ok(std::fs::read(path).unwrap())
}

fn appending(t: &mut Table) {
    let record = json!({"a": "2", "b": "y"});
    let add = |writer, file: &[u8]| read::<Two>(plain(), &append(writer, file, &record)?);
    let both = &[("1", "x"), ("2", "y")];
    for writer in [new, || under("a,b")] {
        t.row("write a new file", add(writer(), b"a\n1\n"))
            .gives(add(writer(), b""), &[("2", "y")]);
    }
    t.row("close the quote", add(new(), b"a,b\n1,\"x\n"))
        .gives(add(new(), b"a,b\n1,\"x\"\n"), both)
        .gives(add(new(), b"a,b\n"), &[("2", "y")]);

    let utf16: Vec<u8> = "\u{feff}a,b\n1,x\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let wide = || new().encoding(UTF_16LE);
    t.row("`WriterBuilder::encoding`", add(new(), &utf16)).gives(add(wide(), &utf16), both);
    t.row("complete or remove its last line", add(wide(), &utf16[..utf16.len() - 1]))
        .gives(add(wide(), &utf16), both);

    let (file, record) = (b"a,b[~]\n1,x\n", json!({"a": 2, "b": ["y,z"]}));
    let exported = WriterBuilder::spreadsheet().to_vec(&json!([{"a": 1, "b": ["x"]}])).unwrap();
    let add = |writer, file: &[u8]| {
        shown(serde_csvpp::from_slice::<Vec<(u8, Vec<String>)>>(&append(writer, file, &record)?))
    };
    t.row("append to it with `WriterBuilder::new()`", add(WriterBuilder::spreadsheet(), file))
        .gives(add(new(), file), &[(1, ["x"]), (2, ["y,z"])])
        .gives(add(WriterBuilder::spreadsheet(), &exported), &[(1, ["x"]), (2, ["y,z"])]);
}

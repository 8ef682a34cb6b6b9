//! JSON Lines, and JSON as one array with a record on each line.

use std::io::Write;

use super::RecordWriter;
use crate::failure::Result;
use crate::model::{Datum, Field, Kind, Shape};

pub struct JsonWriter<W> {
    out: W,
    record: Field,
    is_array: bool,
    has_records: bool,
    line: Vec<u8>,
}

impl<W: Write> JsonWriter<W> {
    /// Records that are still objects, as JSON gave them, go by their own keys under any field.
    pub fn new(out: W, record: &Field, is_array: bool) -> Self {
        Self {
            out,
            record: record.with_json_names(),
            is_array,
            has_records: false,
            line: Vec::new(),
        }
    }
}

impl<W: Write> RecordWriter for JsonWriter<W> {
    fn write(&mut self, record: Datum<'_>) -> Result {
        self.line.clear();
        if self.is_array {
            self.line.extend(if self.has_records { b",\n" } else { b"[\n" });
        }
        self.has_records = true;
        value(&mut self.line, &self.record, record);
        self.line.extend((!self.is_array).then_some(b'\n'));
        Ok(self.out.write_all(&self.line)?)
    }

    fn finish(mut self: Box<Self>) -> Result<Option<String>> {
        if self.is_array {
            self.out.write_all(if self.has_records { b"\n]\n" } else { b"[]\n" })?;
        }
        Ok(None)
    }
}

fn value(out: &mut Vec<u8>, field: &Field, datum: Datum<'_>) {
    let text = datum.text().unwrap_or_default();
    match (datum.kind(), &field.shape) {
        (Kind::Absent | Kind::Null, _) => out.extend(b"null"),
        (Kind::Bool, _) => out.extend(text.as_bytes()),
        // The input's own digits, so that `2` stays `2` beside `2.5`. JSON has no number for `NaN`
        // and `inf`, so they are strings.
        (Kind::Number, _) if text.ends_with(|c: char| c.is_ascii_digit()) => {
            out.extend(text.as_bytes())
        }
        (Kind::Object, _) => object(out, datum.entries().map(|(key, it)| (key, field, it))),
        (Kind::List, _) if let Some([_, values]) = field.entry() => {
            let entries = datum.children();
            object(
                out,
                entries.map(|it| (it.child(0).text().unwrap_or_default(), values, it.child(1))),
            );
        }
        (Kind::List, shape) => {
            let item = if let Shape::List(item) = shape { item } else { field };
            out.push(b'[');
            for (index, child) in datum.children().enumerate() {
                out.extend((index > 0).then_some(b','));
                value(out, item, child);
            }
            out.push(b']');
        }
        (Kind::Parts, Shape::Forms(_)) if let Some((form, datum)) = field.form_of(datum) => {
            value(out, form, datum);
        }
        (Kind::Parts, _) => {
            let parts = field.parts().iter().zip(datum.children());
            let present = parts.filter(|(part, child)| {
                child.kind() != Kind::Absent && !(part.is_padding && child.is_empty())
            });
            object(out, present.map(|(part, child)| (&*part.name, part, child)));
        }
        _ => string(out, text),
    }
}

fn object<'a>(out: &mut Vec<u8>, entries: impl Iterator<Item = (&'a str, &'a Field, Datum<'a>)>) {
    out.push(b'{');
    for (index, (key, field, datum)) in entries.enumerate() {
        out.extend((index > 0).then_some(b','));
        string(out, key);
        out.push(b':');
        value(out, field, datum);
    }
    out.push(b'}');
}

fn string(out: &mut Vec<u8>, text: &str) {
    serde_json::to_writer(out, text).expect("a vector takes any string");
}

//! JSON Lines, and JSON as one array with a record on each line.

use std::io::{self, Write};

use crate::failure::{Failure, Result};
use crate::model::{Datum, Field, LeafType, Shape, Spelling};

pub struct JsonWriter<'s, W> {
    out: W,
    record: Field,
    spelling: &'s Spelling,
    is_array: bool,
    has_records: bool,
    /// A record goes out whole or not at all.
    line: Vec<u8>,
}

impl<'s, W: Write> JsonWriter<'s, W> {
    pub fn new(out: W, mut record: Field, spelling: &'s Spelling, is_array: bool) -> Self {
        // With its quotes even the empty name is a key, which JSON allows.
        record.make_names_unique(|name| format!("\"{name}\""));
        Self { out, record, spelling, is_array, has_records: false, line: Vec::new() }
    }

    pub fn write(&mut self, datum: &Datum<'_>) -> Result {
        self.line.clear();
        if self.is_array {
            self.line.extend(if self.has_records { b",\n" } else { b"[\n" });
        }
        self.has_records = true;
        value(&mut self.line, &self.record, datum, self.spelling)?;
        self.line.extend((!self.is_array).then_some(b'\n'));
        Ok(self.out.write_all(&self.line)?)
    }

    pub fn finish(mut self) -> Result {
        if self.is_array {
            self.out.write_all(if self.has_records { b"\n]\n" } else { b"[]\n" })?;
        }
        Ok(())
    }
}

fn value(out: &mut Vec<u8>, field: &Field, datum: &Datum<'_>, spelling: &Spelling) -> Result {
    match (&field.shape, datum) {
        (_, Datum::Null) => out.extend(b"null"),
        (_, Datum::Text(text)) => leaf(out, field.seen.leaf_type(), text, spelling)?,
        (Shape::List(item), _) => {
            out.push(b'[');
            for (index, child) in datum.children().iter().enumerate() {
                out.extend((index > 0).then_some(b','));
                value(out, item, child, spelling)?;
            }
            out.push(b']');
        }
        (Shape::Forms(_), _) if let Some((form, datum)) = field.form_of(datum) => {
            value(out, form, datum, spelling)?;
        }
        _ => {
            out.push(b'{');
            let parts = field.parts().iter().zip(datum.children());
            let parts = parts.filter(|(part, child)| !(part.is_padding && child.is_empty()));
            for (index, (part, child)) in parts.enumerate() {
                out.extend((index > 0).then_some(b','));
                string(out, &part.name)?;
                out.push(b':');
                value(out, part, child, spelling)?;
            }
            out.push(b'}');
        }
    }
    Ok(())
}

fn leaf(out: &mut Vec<u8>, leaf_type: LeafType, text: &str, spelling: &Spelling) -> Result {
    match leaf_type {
        LeafType::Text => string(out, text)?,
        _ if text.is_empty() => out.extend(b"null"),
        LeafType::Bool => {
            write!(out, "{}", spelling.bool(text).ok_or_else(Failure::input_changed)?)?
        }
        // The file's own digits, so that `2` stays `2` beside `2.5`.
        _ => {
            out.extend(spelling.number(text, leaf_type).ok_or_else(Failure::input_changed)?.bytes())
        }
    }
    Ok(())
}

fn string(out: &mut Vec<u8>, text: &str) -> io::Result<()> {
    Ok(serde_json::to_writer(out, text)?)
}

//! CSV++ in any of its layouts.

use std::io::Write;

use serde_csvpp::{Column, Header, Value, Writer, WriterBuilder};

use super::{header, wrappers};
use crate::failure::{Failure, Result};
use crate::model::{Datum, Field, Shape};

/// How a file is to be written.
pub struct Style {
    pub builder: WriterBuilder,
    pub separator: u8,
    pub is_spread: bool,
    /// Whether a name with a dot is written as it is, though it would be read as nested.
    pub keeps_dots: bool,
}

pub struct CsvppWriter<W: Write> {
    writer: Writer<W>,
    record: Field,
    is_spread: bool,
}

impl<W: Write> CsvppWriter<W> {
    /// `original` is a header that declares `record`, whose delimiters are kept if they can be.
    pub fn new(out: W, record: &Field, original: Option<&Header>, style: Style) -> Result<Self> {
        let mut record = record.clone();
        let Style { builder, separator, is_spread, keeps_dots } = style;
        let is_spread = is_spread && record.has_columns();
        let is_changed = is_spread && wrappers::add_for_spreading(&mut record);
        let is_usable = |it: &&Header| !is_changed && !has_delimiter(it.columns(), separator);
        let header = match original.filter(is_usable) {
            Some(original) => original.clone(),
            None => {
                wrappers::add(&mut record, keeps_dots);
                header::declare(&record, separator)?
            }
        };
        let writer = builder.header(header).separator(separator).spread(is_spread).from_writer(out);
        Ok(Self { writer, record, is_spread })
    }

    pub fn write(&mut self, datum: &Datum<'_>) -> Result {
        let mut record = value(&self.record, datum, true);
        if self.is_spread {
            drop_empty_structures(&mut record);
        }
        self.writer.serialize(&record).map_err(Failure::writing)
    }

    pub fn finish(self) -> Result {
        self.writer.finish().map(drop).map_err(Failure::writing)
    }
}

/// Whether leaf quoting has no spelling for the records. It has none for the separator in a nested
/// name. Nor has it one for `{"tags":[]}`: a blank line is skipped, and `""` is a list of one item.
pub fn needs_cell_quoting(record: &Field, has_empty_record: bool, separator: u8) -> bool {
    let mut record = record.clone();
    wrappers::add(&mut record, false);
    let is_nested = |column: &Field| column.shape != Shape::Leaf || !column.wrappers.is_empty();
    let (is_one_nested_column, columns) = match record.parts() {
        _ if !record.wrappers.is_empty() => (true, std::slice::from_ref(&record)),
        columns => (matches!(columns, [only] if is_nested(only)), columns),
    };
    let has_separator = |part: &Field| part.name.contains(char::from(separator));
    (is_one_nested_column && has_empty_record)
        || columns.iter().any(|column| header::find_below(column, &has_separator).is_some())
}

fn has_delimiter(columns: &[Column], byte: u8) -> bool {
    columns.iter().any(|column| {
        [column.list_delimiter(), column.component_delimiter()].contains(&Some(byte))
            || has_delimiter(column.components(), byte)
    })
}

fn value(field: &Field, datum: &Datum<'_>, is_record: bool) -> Value {
    if datum.is_empty() && !field.wrappers.is_empty() && !is_record {
        return Value::Null;
    }
    let is_row = is_record && field.wrappers.is_empty();
    let inner = match (&field.shape, datum) {
        (_, Datum::Text(text)) => Value::Text(text.to_string()),
        (Shape::Leaf, _) => Value::Text(String::new()),
        (Shape::List(item), Datum::List(items))
            if is_lone_blank(items) && item.wrappers.is_empty() =>
        {
            Value::List(vec![Value::Null])
        }
        (Shape::List(item), _) => {
            Value::List(datum.children().iter().map(|child| value(item, child, false)).collect())
        }
        (_, Datum::Null) if !is_row => Value::Null,
        (Shape::Structure(parts) | Shape::Forms(parts), _) => Value::Structure(
            (parts.iter().enumerate())
                .map(|(index, part)| (part.name.clone(), value(part, datum.child(index), false)))
                .collect(),
        ),
    };
    let wrap = |inner, name: &String| Value::Structure(vec![(name.clone(), inner)]);
    field.wrappers.iter().rev().fold(inner, wrap)
}

/// `[{"a":""}]` has no spelling but that of `[null]`, and the library would refuse it.
fn is_lone_blank(items: &[Datum<'_>]) -> bool {
    fn is_blank(datum: &Datum<'_>) -> bool {
        datum.is_empty() || matches!(datum, Datum::Parts(parts) if is_lone_blank(parts))
    }
    matches!(items, [only] if is_blank(only))
}

/// Empty columns can only say that a structure is absent. Tells whether `value` is empty itself.
fn drop_empty_structures(value: &mut Value) -> bool {
    match value {
        Value::Text(text) => text.is_empty(),
        Value::List(items) => items.is_empty(),
        Value::Structure(parts) => {
            let mut is_empty = true;
            for (_, part) in parts {
                match drop_empty_structures(part) {
                    true if matches!(part, Value::Structure(_)) => *part = Value::Null,
                    true => {}
                    false => is_empty = false,
                }
            }
            is_empty
        }
        _ => true,
    }
}

//! CSV++ in any of its layouts.

use std::cell::Cell;
use std::io::{self, Write};
use std::rc::Rc;

use serde_csvpp::{Header, Writer, WriterBuilder};

use super::declared::Declaration;
pub use super::declared::HeaderStyle;
use super::{RecordWriter, header, wrappers};
use crate::failure::{Failure, Result};
use crate::model::{Datum, Field, Shape};

/// What a reader takes unless it is given other limits.
const MOST_RECORD_BYTES: usize = 16 << 20;
const MOST_HEADER_BYTES: usize = 4 << 20;
const MOST_ITEMS: usize = 4_000_000;
/// A smaller record stays within those limits, even if it is all quotes that are doubled thrice.
const LARGE_RECORD: usize = MOST_RECORD_BYTES / 8;

pub struct CsvppWriter<W: Write> {
    writer: Writer<Counting<W>>,
    declaration: Declaration,
    written: Rc<Cell<usize>>,
    header_bytes: usize,
    /// The most bytes, and the most items in a list, that any large record has had.
    record_bytes: usize,
    items: usize,
}

impl<W: Write> CsvppWriter<W> {
    /// `original` is a header that declares `record`, whose delimiters are kept if they can be.
    pub fn new(
        out: W,
        record: &Field,
        original: Option<&Header>,
        builder: WriterBuilder,
        style: HeaderStyle,
    ) -> Result<Self> {
        let (declaration, header) = Declaration::new(record, original, style)?;
        let header_bytes = header.to_string().len();
        let written = Rc::default();
        let builder =
            builder.header(header).separator(style.separator).spread(declaration.is_spread);
        let writer = builder.from_writer(Counting { out, written: Rc::clone(&written) });
        Ok(Self { writer, declaration, written, header_bytes, record_bytes: 0, items: 0 })
    }

    fn write_and_measure(&mut self, record: Datum<'_>) -> serde_csvpp::Result<()> {
        self.writer.flush()?;
        let start = self.written.get();
        self.writer.serialize(&self.declaration.of(record))?;
        self.writer.flush()?;
        self.record_bytes = self.record_bytes.max(self.written.get() - start);
        self.items = self.items.max(longest_list(record));
        Ok(())
    }
}

impl<W: Write> RecordWriter for CsvppWriter<W> {
    fn write(&mut self, record: Datum<'_>) -> Result {
        let outcome = match record.size_of_record() < LARGE_RECORD {
            true => self.writer.serialize(&self.declaration.of(record)),
            false => self.write_and_measure(record),
        };
        outcome.map_err(Failure::writing)
    }

    fn finish(self: Box<Self>) -> Result<Option<String>> {
        self.writer.finish().map_err(Failure::writing)?;
        let limits = [
            ("--max-header-size", self.header_bytes, MOST_HEADER_BYTES),
            ("--max-record-size", self.record_bytes, MOST_RECORD_BYTES),
            ("--max-items", self.items, MOST_ITEMS),
        ];
        let passed = limits.into_iter().filter(|(_, size, limit)| size > limit);
        // Twice the size leaves room for the quotes and the line end of any layout.
        let flags: Vec<_> = passed.map(|(flag, size, _)| format!("{flag} {}", 2 * size)).collect();
        Ok((!flags.is_empty()).then(|| {
            format!("the output passes a reader's limits; read it with `{}`", flags.join(" "))
        }))
    }
}

fn longest_list(datum: Datum<'_>) -> usize {
    datum.children().map(longest_list).fold(datum.children().len(), usize::max)
}

struct Counting<W> {
    out: W,
    written: Rc<Cell<usize>>,
}

impl<W: Write> Write for Counting<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).inspect(|count| self.written.update(|sum| sum + count))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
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

//! Parquet, by way of Arrow arrays.

use std::io::{self, Write};
use std::str::FromStr;
use std::sync::Arc;

use arrow_array::builder::{
    BooleanBuilder, Float64Builder, Int64Builder, StringBuilder, UInt64Builder,
};
use arrow_array::cast::AsArray;
use arrow_array::{ArrayRef, ListArray, RecordBatch, StructArray};
use arrow_buffer::{NullBufferBuilder, OffsetBuffer};
use arrow_schema::{ArrowError, FieldRef};
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::{EnabledStatistics, WriterProperties};

use crate::failure::{Failure, Result};
use crate::model::{Datum, Field, LeafType, Shape, Spelling};

/// Roughly what the arrays hold before they are encoded.
const BATCH_BYTES: usize = 2 << 20;
/// What is held once encoded. It is the bulk of the command's memory.
const ROW_GROUP_BYTES: usize = 16 << 20;
/// The footer, which is held to the end, has an entry for each leaf of each row group. So a wide
/// file gets larger groups, or the entries would outweigh the data.
const ROW_GROUP_BYTES_PER_LEAF: usize = 32 << 10;
/// A dictionary takes about 70 KB before it has any entry.
const MOST_DICTIONARIES: usize = 1000;

pub struct ParquetWriter<'s, W: Write + Send> {
    writer: ArrowWriter<W>,
    columns: Builder,
    /// Whether the record is no structure, and so is the one column.
    is_one_column: bool,
    spelling: &'s Spelling,
    pending_bytes: usize,
}

impl<'s, W: Write + Send> ParquetWriter<'s, W> {
    pub fn new(out: W, mut record: Field, spelling: &'s Spelling) -> Result<Self> {
        let is_one_column = !record.wrappers.is_empty();
        if is_one_column {
            record.name = record.wrappers[0].clone();
            record = Field::new("", Shape::Structure(vec![record]));
        }
        // Spark and DuckDB take `id` and `ID` for one name.
        record.make_names_unique(str::to_lowercase);
        let mut columns = Builder::new(&record);
        let leaves = count_leaves(&record);
        // An index of pages would be held to the end, and so grow with the file.
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_max_row_group_bytes(Some(ROW_GROUP_BYTES.max(leaves * ROW_GROUP_BYTES_PER_LEAF)))
            .set_dictionary_enabled(leaves <= MOST_DICTIONARIES)
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_offset_index_disabled(true)
            .build();
        let writer = ArrowWriter::try_new(out, columns.batch()?.schema(), Some(properties))?;
        Ok(Self { writer, columns, is_one_column, spelling, pending_bytes: 0 })
    }

    pub fn write(&mut self, datum: &Datum<'_>) -> Result {
        let cells = if self.is_one_column { std::slice::from_ref(datum) } else { datum.children() };
        self.pending_bytes += self.columns.push_parts(Some(cells), self.spelling)?;
        if self.pending_bytes >= BATCH_BYTES {
            self.pending_bytes = 0;
            self.writer.write(&self.columns.batch()?)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result {
        self.writer.write(&self.columns.batch()?)?;
        self.writer.close()?;
        Ok(())
    }
}

/// The values of one field since the last batch.
enum Builder {
    Bool(BooleanBuilder),
    Signed(Int64Builder),
    Unsigned(UInt64Builder),
    Float(Float64Builder),
    Text(StringBuilder),
    List { presence: NullBufferBuilder, lengths: Vec<usize>, items: Box<Builder> },
    Structure { presence: NullBufferBuilder, parts: Vec<Part>, is_forms: bool },
}

struct Part {
    name: String,
    /// Its place in the datum.
    index: usize,
    values: Builder,
}

impl Builder {
    fn new(field: &Field) -> Self {
        match &field.shape {
            Shape::Leaf => match field.seen.leaf_type() {
                LeafType::Bool => Self::Bool(BooleanBuilder::with_capacity(0)),
                LeafType::Signed => Self::Signed(Int64Builder::with_capacity(0)),
                LeafType::Unsigned => Self::Unsigned(UInt64Builder::with_capacity(0)),
                LeafType::Float => Self::Float(Float64Builder::with_capacity(0)),
                LeafType::Text => Self::Text(StringBuilder::with_capacity(0, 0)),
            },
            Shape::List(item) => Self::List {
                presence: NullBufferBuilder::new(0),
                lengths: Vec::new(),
                items: Box::new(Self::new(item)),
            },
            Shape::Structure(parts) | Shape::Forms(parts) => Self::Structure {
                presence: NullBufferBuilder::new(0),
                parts: (parts.iter().enumerate())
                    .filter(|(_, part)| !part.is_unused_padding())
                    .map(|(index, it)| Part { name: it.name.clone(), index, values: Self::new(it) })
                    .collect(),
                is_forms: matches!(field.shape, Shape::Forms(_)),
            },
        }
    }

    /// Adds a value, and tells roughly how many bytes that took.
    fn push(&mut self, datum: &Datum<'_>, spelling: &Spelling) -> Result<usize> {
        let text = if let Datum::Text(text) = datum { Some(&**text) } else { None };
        let filled = text.filter(|text| !text.is_empty());
        let mut bytes = 8 + text.map_or(0, str::len);
        match self {
            Self::Text(values) => values.append_option(text),
            Self::Bool(values) => {
                let value = filled.map(|it| spelling.bool(it).ok_or_else(Failure::input_changed));
                values.append_option(value.transpose()?);
            }
            Self::Signed(values) => values.append_option(number(filled, spelling)?),
            Self::Unsigned(values) => values.append_option(number(filled, spelling)?),
            Self::Float(values) => values.append_option(number(filled, spelling)?),
            Self::List { presence, lengths, items } => {
                presence.append(!matches!(datum, Datum::Null));
                lengths.push(datum.children().len());
                for item in datum.children() {
                    bytes += items.push(item, spelling)?;
                }
            }
            Self::Structure { .. } => {
                bytes +=
                    self.push_parts((!datum.is_empty()).then(|| datum.children()), spelling)?;
            }
        }
        Ok(bytes)
    }

    /// Arrow wants a value in each part even where the structure is null.
    fn push_parts(&mut self, data: Option<&[Datum<'_>]>, spelling: &Spelling) -> Result<usize> {
        let Self::Structure { presence, parts, is_forms } = self else { return Ok(0) };
        presence.append(data.is_some());
        let mut bytes = 0;
        for part in parts {
            let datum = data.and_then(|data| data.get(part.index));
            let datum = datum.filter(|datum| !(*is_forms && datum.is_empty()));
            bytes += part.values.push(datum.unwrap_or(&Datum::Null), spelling)?;
        }
        Ok(bytes)
    }

    /// Takes the values out.
    fn array(&mut self) -> Result<ArrayRef, ArrowError> {
        let field = |name: &str, values: &ArrayRef| -> FieldRef {
            Arc::new(arrow_schema::Field::new(name, values.data_type().clone(), true))
        };
        Ok(match self {
            Self::Bool(values) => Arc::new(values.finish()),
            Self::Signed(values) => Arc::new(values.finish()),
            Self::Unsigned(values) => Arc::new(values.finish()),
            Self::Float(values) => Arc::new(values.finish()),
            Self::Text(values) => Arc::new(values.finish()),
            Self::List { presence, lengths, items } => {
                let (offsets, items) =
                    (OffsetBuffer::from_lengths(lengths.drain(..)), items.array()?);
                Arc::new(ListArray::try_new(
                    field("element", &items),
                    offsets,
                    items,
                    presence.finish(),
                )?)
            }
            Self::Structure { presence, parts, .. } => {
                let arrays: Vec<_> =
                    parts.iter_mut().map(|part| part.values.array()).collect::<Result<_, _>>()?;
                let fields = parts.iter().zip(&arrays).map(|(it, array)| field(&it.name, array));
                Arc::new(StructArray::try_new(fields.collect(), arrays, presence.finish())?)
            }
        })
    }

    fn batch(&mut self) -> Result<RecordBatch, ParquetError> {
        Ok(self.array()?.as_struct().into())
    }
}

fn count_leaves(field: &Field) -> usize {
    match &field.shape {
        Shape::Leaf => 1,
        Shape::List(item) => count_leaves(item),
        _ => field.parts().iter().map(count_leaves).sum(),
    }
}

fn number<T: FromStr>(text: Option<&str>, spelling: &Spelling) -> Result<Option<T>> {
    let parse = |text| spelling.plain_number(text)?.parse().ok();
    text.map(|text| parse(text).ok_or_else(Failure::input_changed)).transpose()
}

impl From<ParquetError> for Failure {
    fn from(error: ParquetError) -> Self {
        let io = std::error::Error::source(&error).and_then(|it| it.downcast_ref::<io::Error>());
        match io {
            Some(io) => Self::io("write the output", io),
            None => Self::data(format!("cannot write Parquet: {error}")),
        }
    }
}

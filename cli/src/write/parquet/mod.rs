//! Parquet, by way of Arrow arrays.

mod arrays;

use std::io::{self, Write};

use arrow_array::RecordBatch;
use arrow_array::cast::AsArray;
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::{EnabledStatistics, WriterProperties};

use super::RecordWriter;
use crate::failure::{Failure, Result};
use crate::model::{Datum, Field, Shape};
use arrays::{Builder, Role};

/// The bytes of text and the number of values that the arrays hold before they are encoded.
const BATCH_SIZE: usize = 1 << 19;
/// What is held once encoded. It is the bulk of the command's memory.
const ROW_GROUP_BYTES: usize = 16 << 20;
/// The footer, which is held to the end, has an entry for each leaf of each row group. So a wide
/// file gets larger groups, or the entries would outweigh the data.
const ROW_GROUP_BYTES_PER_LEAF: usize = 32 << 10;
/// A dictionary takes about 70 KB before it has any entry.
const MOST_DICTIONARIES: usize = 1000;

pub struct ParquetWriter<W: Write + Send> {
    writer: ArrowWriter<W>,
    columns: Columns,
    leaves: usize,
    pending: usize,
}

struct Columns {
    record: Field,
    values: Builder,
    /// The name of the one column, for a record that is no structure.
    sole_name: Option<String>,
}

impl<W: Write + Send> ParquetWriter<W> {
    /// With `is_gzip` the pages are compressed with gzip, as a name such as `a.parquet.gz` promises.
    /// No reader would open the file if it were compressed as a whole.
    pub fn new(out: W, record: &Field, is_gzip: bool) -> Result<Self> {
        let mut columns = Columns::new(record.clone());
        let leaves = count_leaves(record);
        let compression =
            if is_gzip { Compression::GZIP(Default::default()) } else { Compression::SNAPPY };
        // An index of pages would be held to the end, and so grow with the file.
        let properties = WriterProperties::builder()
            .set_compression(compression)
            .set_max_row_group_bytes(Some(ROW_GROUP_BYTES.max(leaves * ROW_GROUP_BYTES_PER_LEAF)))
            .set_dictionary_enabled(leaves <= MOST_DICTIONARIES)
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_offset_index_disabled(true)
            .build();
        let writer = ArrowWriter::try_new(out, columns.batch()?.schema(), Some(properties))?;
        Ok(Self { writer, columns, leaves, pending: 0 })
    }
}

impl<W: Write + Send> RecordWriter for ParquetWriter<W> {
    fn write(&mut self, record: Datum<'_>) -> Result {
        let Columns { record: field, values, .. } = &mut self.columns;
        values.push(field, record).map_err(|_| Failure::input_changed())?;
        // A structure that is null takes a value in each of its leaves too.
        self.pending += record.size_of_record() + self.leaves;
        if self.pending >= BATCH_SIZE {
            self.pending = 0;
            self.writer.write(&self.columns.batch()?)?;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<Option<String>> {
        self.writer.write(&self.columns.batch()?)?;
        self.writer.close()?;
        Ok(None)
    }
}

impl Columns {
    fn new(mut record: Field) -> Self {
        // Spark and DuckDB take `id` and `ID` for one name.
        record.make_names_unique(str::to_lowercase);
        let is_row = record.wrappers.is_empty() && !record.parts().is_empty();
        let sole_name =
            (!is_row).then(|| record.wrappers.first().map_or(record.form(), |it| it).to_owned());
        let values = Builder::new(&record, if is_row { Role::Row } else { Role::Nullable });
        Self { record, values, sole_name }
    }

    fn batch(&mut self) -> Result<RecordBatch, ParquetError> {
        let values = self.values.array()?;
        Ok(match &self.sole_name {
            Some(name) => RecordBatch::try_from_iter_with_nullable([(name, values, true)])?,
            None => values.as_struct().into(),
        })
    }
}

fn count_leaves(field: &Field) -> usize {
    match &field.shape {
        Shape::Leaf => 1,
        Shape::List(item) => count_leaves(item),
        _ => field.parts().iter().map(count_leaves).sum(),
    }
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

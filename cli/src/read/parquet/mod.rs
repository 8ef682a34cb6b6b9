//! The records of a Parquet file, by way of Arrow arrays.

mod cells;
mod shape;

use std::fs::File;
use std::panic::{self, AssertUnwindSafe};

use arrow_array::{Array, RecordBatchReader, StructArray};
use indicatif::ProgressBar;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader,
    ParquetRecordBatchReaderBuilder,
};
use parquet::basic::Compression;
use parquet::errors::ParquetError;

use super::{Head, RecordReader};
use crate::failure::{Failure, Result};
use crate::io::Input;
use crate::model::{Field, Node, Record};

/// Roughly what a batch takes once it is decoded.
const BATCH_BYTES: i64 = 1 << 20;
const MOST_BATCH_ROWS: i64 = 1024;

pub struct ParquetReader<'i> {
    batches: ParquetRecordBatchReader,
    record: Field,
    batch: StructArray,
    /// The index in the batch of the next row.
    row: usize,
    count: u64,
    progress: &'i ProgressBar,
    bytes_per_row: f64,
}

impl<'i> ParquetReader<'i> {
    pub fn open(file: &File, input: &'i Input, task: &'static str) -> Result<(Self, Head)> {
        let size = file.metadata().map_err(damaged)?.len();
        input.begin(task, Some(size));
        let builder = guarded(|| builder(file.try_clone()?))?;

        let metadata = builder.metadata().clone();
        let mut chunks = metadata.row_groups().iter().flat_map(|group| group.columns());
        if chunks.any(|it| matches!(it.compression(), Compression::BROTLI(_) | Compression::LZO)) {
            return Err(Failure::data("the Parquet file is compressed with Brotli or LZO")
                .with_remedy("have it written with Snappy, Zstandard, gzip or LZ4"));
        }
        let row_sizes =
            metadata.row_groups().iter().map(|it| it.total_byte_size() / it.num_rows().max(1));
        let rows = (BATCH_BYTES / row_sizes.max().unwrap_or(0).max(1)).clamp(1, MOST_BATCH_ROWS);
        let batches = guarded(|| builder.with_batch_size(rows as usize).build())?;

        let record =
            shape::record(batches.schema().fields(), metadata.file_metadata().schema_descr())?;
        let head =
            Head { record: record.clone(), header: None, header_line: None, notes: Vec::new() };
        let this = Self {
            batches,
            record,
            batch: StructArray::new_empty_fields(0, None),
            row: 0,
            count: 0,
            progress: input.progress(),
            bytes_per_row: size as f64 / metadata.file_metadata().num_rows().max(1) as f64,
        };
        Ok((this, head))
    }
}

impl RecordReader for ParquetReader<'_> {
    fn next(&mut self, record: &mut Record) -> Result<Option<Node>> {
        while self.row == self.batch.len() {
            let Some(batch) = guarded(|| self.batches.next().transpose())? else { return Ok(None) };
            (self.batch, self.row) = (batch.into(), 0);
            self.progress.set_position((self.count as f64 * self.bytes_per_row) as u64);
        }
        record.clear();
        let values: &dyn Array =
            if self.record.wrappers.is_empty() { &self.batch } else { self.batch.column(0) };
        let node = cells::read(&self.record, values, self.row, record);
        self.row += 1;
        self.count += 1;
        node.map(Some).map_err(|misfit| {
            self.reject(
                Failure::data(misfit.to_string()).with_remedy("cast the column to text first"),
            )
        })
    }

    /// A row has no text of its own, so its number has to do.
    fn reject(&self, failure: Failure) -> Failure {
        failure.at(&format!("row {}", self.count)).of_record(b"")
    }
}

fn builder(file: File) -> Result<ParquetRecordBatchReaderBuilder<File>, ParquetError> {
    // Without the Arrow schema that some writers add, each Parquet type has one Arrow type.
    let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let mut found = ArrowReaderMetadata::load(&file, options.clone())?;
    if let Some(schema) = shape::for_old_timestamps(found.schema().fields(), found.parquet_schema())
    {
        found = ArrowReaderMetadata::try_new(
            found.metadata().clone(),
            options.with_schema(schema.into()),
        )?;
    }
    Ok(ParquetRecordBatchReaderBuilder::new_with_metadata(file, found))
}

/// The `parquet` crate panics on some damaged files, which to the user are bad data like any other.
fn guarded<T, E: std::fmt::Display>(read: impl FnOnce() -> Result<T, E>) -> Result<T> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    panic::set_hook(hook);
    outcome.map_err(|_| damaged("its parts do not fit together"))?.map_err(damaged)
}

fn damaged(cause: impl std::fmt::Display) -> Failure {
    Failure::data(format!("cannot read the input as Parquet: {cause}"))
        .with_remedy("check that the file is whole, or name its format with `--from`")
}

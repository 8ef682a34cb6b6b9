//! The records of a CSV++ file.

use serde_csvpp::{Error, Reader, Value};

use super::seed::Check;
use super::table::Table;
use super::{Dialect, Head, RecordReader};
use crate::failure::{Failure, Result};
use crate::io::{Bytes, Input, Signature};
use crate::model::{Kind, Node, Record, Shape};

pub struct CsvppReader<'i> {
    reader: Reader<Bytes<'i>>,
    table: Table,
    /// Whether each cell is a leaf as it stands, so that the reader's fastest way will do.
    is_plain: bool,
    looks_like_json: bool,
}

const JSON_REMEDY: &str = "`convert`, `view` and `types` read it with `--from json`";

impl<'i> CsvppReader<'i> {
    /// Reads the header. `None` if the file is empty.
    pub fn open(
        input: &'i Input,
        dialect: &Dialect,
        task: &'static str,
    ) -> Result<Option<(Self, Head)>> {
        let (bytes, signature) = input.read(task)?;
        match signature {
            Some(Signature::Parquet) => return Err(other_format("Parquet", "parquet")),
            Some(Signature::Workbook) => {
                return Err(other_format("a zip archive or a workbook", "xlsx"));
            }
            _ => {}
        }
        let looks_like_json = signature == Some(Signature::Json);
        let failure = |error| failure(error, looks_like_json);
        let mut reader = dialect.builder.clone().from_reader(bytes);
        let Some(header) = reader.header().map_err(failure)?.cloned() else { return Ok(None) };
        let cells: Vec<_> = reader.headers().map_err(failure)?.iter().map(str::to_owned).collect();

        let (table, mut head) = Table::new(header, &cells, dialect)?;
        head.header_line = reader.raw_header().map(str::to_owned);
        if looks_like_json && head.header_line.is_some() {
            head.notes
                .push(format!("the input looks like JSON, and was read as CSV; {JSON_REMEDY}"));
        }
        // A header with padding may be a title, which the reader notices only for a `Value`.
        let is_plain = !dialect.has_null_markers
            && table.by_column.has_columns()
            && (table.by_column.parts().iter())
                .all(|it| it.shape == Shape::Leaf && it.wrappers.is_empty() && !it.is_padding);
        Ok(Some((Self { reader, table, is_plain, looks_like_json }, head)))
    }

    /// Checks the next record without keeping it, and tells whether there was one.
    pub fn check_next(&mut self) -> Result<bool> {
        let outcome = match self.is_plain {
            true => self.reader.read_record().map(|record| record.is_some()),
            false => self.reader.read_seed_as::<Value, _>(Check).map(|record| record.is_some()),
        };
        outcome.map_err(|error| failure(error, self.looks_like_json))
    }

    fn cells(&mut self, record: &mut Record) -> Result<Option<Node>, Error> {
        if !self.is_plain {
            return self.reader.read_seed_as::<Value, _>(self.table.seed(record));
        }
        let Some(texts) = self.reader.read_record()? else { return Ok(None) };
        let cells = record.reserve(Kind::Parts, self.table.by_column.parts().len());
        for index in 0..cells.count() {
            let cell = record.leaf(Kind::Untyped, texts.get(index).unwrap_or_default());
            record.set_child(cells, index, cell);
        }
        Ok(Some(cells))
    }
}

impl RecordReader for CsvppReader<'_> {
    fn next(&mut self, record: &mut Record) -> Result<Option<Node>> {
        record.clear();
        let cells = self.cells(record).map_err(|error| failure(error, self.looks_like_json))?;
        Ok(cells.map(|cells| self.table.gather(record, cells)))
    }

    fn reject(&self, failure: Failure) -> Failure {
        let place = self.reader.reject("");
        let line = place.line().unwrap_or_default();
        failure.at(&format!("line {line}")).of_record(place.raw_record().unwrap_or_default())
    }
}

/// Advice about quotes would be of no help to someone who has given us JSON.
fn failure(error: Error, looks_like_json: bool) -> Failure {
    let failure = Failure::reading(error);
    match looks_like_json && failure.is_of_data() {
        true => Failure::data("the input is JSON, and not CSV++").with_remedy(JSON_REMEDY),
        false => failure,
    }
}

fn other_format(name: &str, flag: &str) -> Failure {
    Failure::data(format!("the input is {name}, and not CSV++"))
        .with_remedy(format!("`convert`, `view` and `types` read it with `--from {flag}`"))
}

//! A workbook of one sheet, with a column for each component of a structure.

use std::io::Write;

use serde_csvpp::Header;
use serde_csvpp_xlsx::Writer;

use super::RecordWriter;
use super::declared::{Declaration, HeaderStyle};
use crate::failure::{Failure, Result};
use crate::model::{Datum, Field};
use crate::remedy::Side;

pub struct WorkbookWriter<W> {
    writer: Writer<W>,
    declaration: Declaration,
}

fn failure(error: serde_csvpp_xlsx::Error) -> Failure {
    Failure::of_workbook(&error, Side::Writing)
}

impl<W: Write + Send> WorkbookWriter<W> {
    /// `original` is a header that declares `record`, whose delimiters are kept if they can be.
    pub fn new(
        out: W,
        record: &Field,
        original: Option<&Header>,
        keeps_dots: bool,
    ) -> Result<Self> {
        let style = HeaderStyle { separator: b',', is_spread: true, keeps_dots };
        let (declaration, header) = Declaration::new(record, original, style)?;
        let mut writer = Writer::new(out);
        writer.sheet_with_header("Sheet1", header).map_err(failure)?;
        Ok(Self { writer, declaration })
    }
}

impl<W: Write + Send> RecordWriter for WorkbookWriter<W> {
    fn write(&mut self, record: Datum<'_>) -> Result {
        self.writer.serialize(&self.declaration.with_typed_cells(record)).map_err(failure)
    }

    fn finish(self: Box<Self>) -> Result<Option<String>> {
        self.writer.finish().map(|_| None).map_err(failure)
    }
}

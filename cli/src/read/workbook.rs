//! The records of a sheet in a workbook.

use std::cell::{RefCell, RefMut};
use std::io::Read;

use serde_csvpp::Value;
use serde_csvpp_xlsx::{CellKind, Reader, Workbook};

use super::table::Table;
use super::{Dialect, Head, RecordReader};
use crate::failure::{Failure, Result};
use crate::io::Input;
use crate::model::{Kind, Node, Record};
use crate::printable::listed;
use crate::remedy::Side;

/// A sheet, which is held in memory.
pub struct Sheet {
    reader: RefCell<Reader>,
    dialect: Dialect,
    note: Option<String>,
}

pub struct SheetReader<'s> {
    reader: RefMut<'s, Reader>,
    table: Table,
}

fn failure(error: serde_csvpp_xlsx::Error) -> Failure {
    Failure::of_workbook(&error, Side::Reading)
}

impl Sheet {
    /// With no `name` it is the first.
    pub fn load(input: &Input, name: Option<&str>, dialect: Dialect) -> Result<Self> {
        let mut bytes = Vec::new();
        let read = input.read("Reading")?.0.read_to_end(&mut bytes);
        read.map_err(|error| Failure::io("read the input", &error))?;
        let mut workbook = Workbook::new(&bytes).map_err(failure)?;
        let names = workbook.sheet_names();
        let reader = match name {
            Some(name) => workbook.sheet(name, dialect.builder.clone()),
            None => workbook.first_sheet(dialect.builder.clone()),
        };
        let note = (name.is_none() && names.len() > 1)
            .then(|| format!("only one sheet was read; `--sheet` chooses among {}", listed(names)));
        Ok(Self { reader: reader.map_err(failure)?.into(), dialect, note })
    }

    /// Starts a pass. `None` if the sheet is empty.
    pub fn open(&self) -> Result<Option<(SheetReader<'_>, Head)>> {
        let mut reader = self.reader.borrow_mut();
        reader.rewind();
        let Some(header) = reader.header().map_err(failure)?.cloned() else { return Ok(None) };
        let cells: Vec<_> = reader.headers().map_err(failure)?.iter().map(str::to_owned).collect();
        let (table, mut head) = Table::new(header, &cells, &self.dialect)?;
        let quoted = cells.iter().map(|cell| format!("\"{}\"", cell.replace('"', "\"\"")));
        head.header_line = Some(quoted.collect::<Vec<_>>().join(","));
        head.notes.extend(self.note.clone());
        Ok(Some((SheetReader { reader, table }, head)))
    }
}

impl SheetReader<'_> {
    fn raw_row(&self) -> &[u8] {
        self.reader.raw_row().unwrap_or_default().as_bytes()
    }
}

impl RecordReader for SheetReader<'_> {
    fn next(&mut self, record: &mut Record) -> Result<Option<Node>> {
        record.clear();
        let cells = match self.reader.read_seed_as::<Value, _>(self.table.seed(record)) {
            Ok(Some(cells)) => cells,
            Ok(None) => return Ok(None),
            Err(error) if error.is_fatal() => return Err(failure(error)),
            Err(error) => return Err(failure(error).of_record(self.raw_row())),
        };
        // The leaves of a nested cell have no types of their own, so they stay untyped.
        let columns = if self.table.by_column.wrappers.is_empty() { cells.count() } else { 0 };
        for (index, cell_kind) in self.reader.cell_kinds().iter().enumerate().take(columns) {
            let cell = record.child(cells, index);
            if cell.kind.is_leaf() && !cell.is_empty() {
                record.set_child(cells, index, cell.with_kind(kind(*cell_kind)));
            }
        }
        Ok(Some(self.table.gather(record, cells)))
    }

    fn reject(&self, failure: Failure) -> Failure {
        failure
            .at(&format!("row {}", self.reader.row().unwrap_or_default()))
            .of_record(self.raw_row())
    }
}

fn kind(cell: CellKind) -> Kind {
    match cell {
        CellKind::Number => Kind::Number,
        CellKind::Bool => Kind::Bool,
        CellKind::Date => Kind::Date,
        CellKind::DateTime => Kind::Timestamp,
        CellKind::Time => Kind::Time,
        _ => Kind::Text,
    }
}

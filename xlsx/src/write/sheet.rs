//! The library's lines of CSV as the rows of a worksheet.

use std::borrow::Cow;
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rust_xlsxwriter::{
    Format, FormatAlign, FormatBorder, Worksheet, XlsxError, cell_autofit_width,
};
use serde_csvpp::ErrorKind;

use super::hints::{Hint, Hints};
use crate::error::{Error, Result};
use crate::notation::{self, Notation};

const MOST_ROWS: u32 = 1_048_576;
const MOST_COLUMNS: usize = 16_384;
/// Counted in UTF-16, so an emoji is two.
const MOST_CHARACTERS: usize = 32_767;

/// Older versions of Excel show `####` for a longer text that has the format for text.
const LONGEST_FORMATTED_TEXT: usize = 255;
/// No column is made wider than this many characters need.
const WIDEST_TEXT: usize = 60;
const FILTER_BUTTON_PIXELS: u32 = 24;
const LINE_PIXELS: u32 = 20;
/// No row is made taller than this many lines need.
const TALLEST_TEXT: usize = 10;
/// rust_xlsxwriter keeps each row's height in memory, so rows further down get none of their own.
const ROWS_FITTED: u32 = 10_000;

#[derive(Default)]
struct Column {
    name: String,
    pixels: u32,
    has_text: bool,
    has_typed_cell: bool,
    /// The hint for the row in hand.
    hint: Option<Hint>,
}

pub(super) struct Sheet {
    /// Empty until the header has come.
    columns: Vec<Column>,
    column_named: HashMap<String, usize>,
    next_row: u32,
    formats: HashMap<Notation, Format>,
    /// With this format, a cell stays text when a person types `007` into it.
    text_format: Format,
    /// Without this format, a cell of several lines shows only one.
    lines_format: Format,
}

impl Sheet {
    pub fn new() -> Self {
        let (columns, column_named, formats) = Default::default();
        let text_format = Format::new().set_num_format("@");
        let lines_format = Format::new().set_text_wrap().set_align(FormatAlign::Top);
        Self { columns, column_named, next_row: 0, formats, text_format, lines_format }
    }

    pub fn has_header(&self) -> bool {
        self.next_row > 0
    }

    /// Takes the header from the start of `csv`, unless that is empty or the sheet has one.
    /// `number_of` gives the number of the record at an index among the lines that follow.
    pub fn take_header(
        &mut self,
        out: &mut Worksheet,
        csv: &mut &str,
        number_of: impl Fn(usize) -> u64,
    ) -> Result<()> {
        if self.has_header() || csv.is_empty() {
            return Ok(());
        }
        let names = take_line(csv);
        if let Some(name) = names.get(MOST_COLUMNS) {
            let cause = format!(
                "the records have {} columns, and a sheet has room for {MOST_COLUMNS}",
                names.len()
            );
            let remedy = "put the values in a list or map, which is one cell, or write CSV";
            let error = Error::new(ErrorKind::Limit, cause, remedy).with_path(Some(name));
            let mut lines = std::iter::from_fn(|| (!csv.is_empty()).then(|| take_line(csv)));
            let overflows = |cells: Vec<Cow<'_, str>>| {
                cells.iter().skip(MOST_COLUMNS).any(|cell| !cell.is_empty())
            };
            return Err(error.in_record(number_of(lines.position(overflows).unwrap_or(0))));
        }
        let bold = Format::new().set_bold().set_border_bottom(FormatBorder::Thin);
        for (index, name) in names.into_iter().enumerate() {
            check_length(&name, &name)?;
            out.write_string_with_format(0, index as u16, &*name, &bold).map_err(failure)?;
            // Bold letters are about a tenth wider.
            let pixels = width_of(&name) * 11 / 10 + FILTER_BUTTON_PIXELS;
            self.column_named.insert(name.to_string(), index);
            self.columns.push(Column { name: name.into(), pixels, ..Column::default() });
        }
        self.next_row = 1;
        Ok(())
    }

    /// Takes a record from the start of `csv`. One with too long a cell leaves no row.
    pub fn take_record(
        &mut self,
        out: &mut Worksheet,
        csv: &mut &str,
        hints: &Hints,
    ) -> Result<()> {
        let cells = take_line(csv);
        if self.next_row == MOST_ROWS {
            let cause =
                format!("a sheet has room for {MOST_ROWS} rows, of which the header is one");
            let remedy = "start another sheet with `Writer::sheet`, or write CSV";
            return Err(Error::new(ErrorKind::Limit, cause, remedy).with_fatal(false));
        }
        for (cell, column) in cells.iter().zip(&self.columns) {
            check_length(cell, &column.name).map_err(|error| error.with_fatal(false))?;
        }
        for (name, hint) in hints.iter() {
            // A tuple that is the record fills the columns of a given header by position.
            let index = self.column_named.get(name).copied().or_else(|| name.parse().ok());
            if let Some(column) = index.and_then(|index| self.columns.get_mut(index)) {
                column.hint = Some(hint);
            }
        }
        with_temporary_files(|| {
            for (index, cell) in cells.iter().enumerate() {
                self.write_cell(out, index, cell)?;
            }
            if self.next_row < ROWS_FITTED {
                let lines = cells.iter().map(|cell| cell.lines().take(TALLEST_TEXT).count()).max();
                if let Some(lines @ 2..) = lines {
                    out.set_row_height_pixels(self.next_row, lines as u32 * LINE_PIXELS)?;
                }
            }
            if cells.iter().all(|cell| cell.is_empty()) {
                let format = format_for(&mut self.formats, Notation::EmptyRecord);
                out.write_blank(self.next_row, 0, format)?;
            }
            Ok(())
        })?;
        self.next_row += 1;
        Ok(())
    }

    fn write_cell(&mut self, out: &mut Worksheet, at: usize, text: &str) -> Result<(), XlsxError> {
        let (row, column, at) = (self.next_row, &mut self.columns[at], at as u16);
        let hint = column.hint.take();
        if text.is_empty() {
            return Ok(());
        }
        let (truth, number) = match hint {
            Some(Hint::Bool) => (text.parse::<bool>().ok(), None),
            Some(Hint::Float) => (None, notation::float_cell(text)),
            Some(Hint::ByLook) => (None, notation::exact_cell(text)),
            None => (None, None),
        };
        column.pixels = column.pixels.max(width_of(if truth.is_some() { "FALSE" } else { text }));
        let is_typed = truth.is_some() || number.is_some();
        column.has_typed_cell |= is_typed;
        column.has_text |= !is_typed;
        match (truth, number) {
            (Some(truth), _) => out.write_boolean(row, at, truth),
            (_, Some((value, Notation::General))) => out.write_number(row, at, value),
            (_, Some((value, notation))) => out.write_number_with_format(
                row,
                at,
                value,
                format_for(&mut self.formats, notation),
            ),
            _ if text.contains('\n') => {
                out.write_string_with_format(row, at, text, &self.lines_format)
            }
            _ if text.len() > LONGEST_FORMATTED_TEXT => out.write_string(row, at, text),
            _ => out.write_string_with_format(row, at, text, &self.text_format),
        }
        .map(drop)
    }

    /// Sets what depends on all the rows.
    pub fn finish(&self, out: &mut Worksheet) -> Result<()> {
        let Some(last_column) = self.columns.len().checked_sub(1) else { return Ok(()) };
        out.set_freeze_panes(1, 0).map_err(failure)?;
        out.autofilter(0, 0, self.next_row - 1, last_column as u16).map_err(failure)?;
        for (at, column) in (0..).zip(&self.columns) {
            // A date that lacks even a pixel is shown as `####`, so leave a tenth to spare.
            out.set_column_width_pixels(at, column.pixels * 11 / 10).map_err(failure)?;
            if column.has_text && !column.has_typed_cell {
                out.set_column_format(at, &self.text_format).map_err(failure)?;
            }
        }
        Ok(())
    }
}

fn format_for(formats: &mut HashMap<Notation, Format>, notation: Notation) -> &Format {
    formats.entry(notation).or_insert_with(|| Format::new().set_num_format(notation.code()))
}

fn width_of(text: &str) -> u32 {
    let width_of_line = |line: &str| {
        let end = line.char_indices().nth(WIDEST_TEXT).map_or(line.len(), |(end, _)| end);
        cell_autofit_width(&line[..end])
    };
    text.lines().map(width_of_line).max().unwrap_or(0)
}

fn check_length(cell: &str, column: &str) -> Result<()> {
    let length = if cell.len() > MOST_CHARACTERS { cell.encode_utf16().count() } else { 0 };
    if length <= MOST_CHARACTERS {
        return Ok(());
    }
    let cause = format!("the cell has {length} characters, and a sheet allows {MOST_CHARACTERS}");
    let remedy = "shorten the text, give the list a sheet of its own, or write CSV";
    Err(Error::new(ErrorKind::Limit, cause, remedy).with_path(Some(column)))
}

/// rust_xlsxwriter panics if it cannot write to a temporary file, as on a full disk.
pub(super) fn with_temporary_files(work: impl FnOnce() -> Result<(), XlsxError>) -> Result<()> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(outcome) => outcome.map_err(failure),
        Err(panic) => {
            let cause = panic.downcast_ref::<String>().map_or("a panic", String::as_str);
            Err(Error::of_io(std::io::Error::other(cause)))
        }
    }
}

pub(super) fn failure(error: XlsxError) -> Error {
    Error::of_io(match error {
        XlsxError::IoError(io) | XlsxError::ZipError(zip::result::ZipError::Io(io)) => io,
        other => std::io::Error::other(other.to_string()),
    })
}

/// Takes the cells of one line from the start of `csv`, which the library has written and so is sound.
fn take_line<'t>(csv: &mut &'t str) -> Vec<Cow<'t, str>> {
    let mut cells = Vec::new();
    loop {
        let mut is_in_quotes = false;
        let is_end = |byte| {
            is_in_quotes ^= byte == b'"';
            !is_in_quotes && matches!(byte, b',' | b'\n')
        };
        let (cell, rest) = csv.split_at(csv.bytes().position(is_end).unwrap_or(csv.len()));
        cells.push(match cell.strip_prefix('"').and_then(|it| it.strip_suffix('"')) {
            Some(inner) if inner.contains('"') => inner.replace("\"\"", "\"").into(),
            inner => inner.unwrap_or(cell).into(),
        });
        *csv = rest.get(1..).unwrap_or_default();
        if !rest.starts_with(',') {
            return cells;
        }
    }
}

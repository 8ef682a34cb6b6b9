//! A sheet as CSV text, and the way back from a place in the text to a cell.

use std::ops::Range;

use super::cells::{CellKind, Cells};
use super::size::Budget;
use crate::error::Result;

/// The text starts with a byte order mark, which overrules any `encoding` in the caller's settings.
pub(super) const BOM: &str = "\u{feff}";

/// An empty row is a blank line, so that the library's `skip_lines` counts rows. Every other row has
/// a field for each column, from the first that has a cell to the last.
pub(super) struct Table {
    csv: String,
    rows: Vec<Row>,
    /// The kinds of all the fields of `rows`.
    kinds: Vec<CellKind>,
    first_column: u16,
    width: usize,
}

/// A row that is not empty.
struct Row {
    /// From 0.
    number: u32,
    /// Where it is in the text, without its line end.
    text: Range<usize>,
}

impl Table {
    pub fn new(cells: &Cells, mut budget: Budget) -> Result<Self> {
        let columns = || cells.all().iter().map(|cell| cell.column);
        let first_column = columns().min().unwrap_or(0);
        let width = usize::from(columns().max().unwrap_or(0) - first_column) + 1;
        let rows = || cells.all().chunk_by(|a, b| a.row == b.row);
        // Each field takes a byte for its comma and one for its kind.
        budget.spend(rows().count() as u64 * width as u64 * 2)?;

        let (mut csv, mut kinds, mut placed) = (String::from(BOM), Vec::new(), Vec::<Row>::new());
        for row in rows() {
            let gap = row[0].row - placed.last().map_or(0, |last| last.number + 1);
            csv.extend(std::iter::repeat_n('\n', gap as usize));
            let (start, first_kind, mut commas) = (csv.len(), kinds.len(), 0);
            kinds.resize(first_kind + width, CellKind::Empty);
            let is_blank = row.iter().all(|cell| cells.text_of(cell).trim().is_empty());
            for cell in row {
                let (field, text) = (usize::from(cell.column - first_column), cells.text_of(cell));
                csv.extend(std::iter::repeat_n(',', field - commas));
                commas = field;
                kinds[first_kind + field] = cell.kind;
                // Without quotes, the library would pass over a blank row, take `#N/A` for a comment
                // if `#` starts one, and take spaces before the names for a part of the separator.
                let would_be_misread = (is_blank && (width == 1 || text.is_empty()))
                    || (cell.kind == CellKind::Error && field == 0)
                    || (placed.is_empty() && text.starts_with(' '));
                push_field(&mut csv, text, would_be_misread);
            }
            csv.extend(std::iter::repeat_n(',', width - 1 - commas));
            placed.push(Row { number: row[0].row, text: start..csv.len() });
            csv.push('\n');
        }
        Ok(Self { csv, rows: placed, kinds, first_column, width })
    }

    pub fn csv(&self) -> &str {
        &self.csv
    }

    /// The row that a reader at this position has just read.
    pub fn row_before(&self, position: serde_csvpp::Position) -> Option<RowView<'_>> {
        self.row_at((position.byte_offset() as usize).checked_sub(1)?)
    }

    /// The row that has the byte at `offset`, in its text or as its line end.
    pub fn row_at(&self, offset: usize) -> Option<RowView<'_>> {
        let index = self.rows.partition_point(|row| row.text.end < offset);
        let row = self.rows.get(index).filter(|row| row.text.start <= offset)?;
        Some(RowView {
            number: row.number,
            first_column: self.first_column,
            start: row.text.start,
            text: &self.csv[row.text.clone()],
            kinds: &self.kinds[index * self.width..][..self.width],
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct RowView<'t> {
    /// The row in the sheet, from 0, and the column of its first field.
    pub number: u32,
    pub first_column: u16,
    /// Where `text` starts in the whole table's.
    pub start: usize,
    pub text: &'t str,
    pub kinds: &'t [CellKind],
}

/// The fields of a row's text, with their quotes.
pub(super) fn fields(row: &str) -> impl Iterator<Item = &str> {
    let mut is_in_quotes = false;
    row.split(move |c| {
        is_in_quotes ^= c == '"';
        c == ',' && !is_in_quotes
    })
}

/// Quotes are left out where they can be, as they keep `trim` and `null_markers` from a field.
fn push_field(csv: &mut String, text: &str, needs_quotes: bool) {
    if needs_quotes || text.bytes().any(|byte| matches!(byte, b',' | b'"' | b'\r' | b'\n')) {
        csv.extend(["\"", &text.replace('"', "\"\""), "\""]);
    } else {
        csv.push_str(text);
    }
}

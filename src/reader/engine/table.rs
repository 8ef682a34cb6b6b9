//! Whether a line above a header could be one of the table's records.
//!
//! This goes by the look of the cells. The type is not asked, as a title is nothing that its parsers
//! have to be ready for.

use crate::bind::{ColumnUsage, Plan, Role};
use crate::header::line::SEPARATORS;
use crate::lenient::date::{self, DateOrder};
use crate::lenient::number::Readings;
use crate::lenient::words::{boolean_pairs, means_no_value};
use crate::reader::settings::Settings;

/// A header that fits the type, and the first rows below it.
pub(super) struct Table<'a> {
    columns: Vec<ColumnUsage>,
    /// How many of the columns have a name.
    named: usize,
    rows: Vec<Vec<&'a str>>,
    separator: u8,
    settings: &'a Settings,
}

impl<'a> Table<'a> {
    pub fn new(plan: &Plan, separator: u8, settings: &'a Settings) -> Self {
        let columns = plan.usage().columns;
        let named = columns.len() - plan.rules.unnamed_columns;
        Self { columns, named, rows: Vec::new(), separator, settings }
    }

    pub fn add_row(&mut self, line: &'a str) {
        self.rows.push(cells(line, self.separator, self.settings));
    }

    /// Above `item,qty,note`, the line `Cup,3,` could be a record, and `Exported,2024-05-01,` could not.
    pub fn could_have_record(&self, line: &str) -> bool {
        let count = filled(&cells(line, self.separator, self.settings));
        if count >= self.named || count > (self.named / 2).max(2) {
            return true;
        }
        // A row may have been pasted from a file with another separator.
        for separator in SEPARATORS.into_iter().chain([self.separator]) {
            let cells = cells(line, separator, self.settings);
            let fits =
                |column| self.could_have_cell(cells.get(column).copied().unwrap_or(""), column);
            // A line with one cell is taken for a title, though many types could be read from it. But
            // no title is a number that stands in a later column of numbers, as in `,3,`.
            let is_amount = |(cell, column): (&&str, &ColumnUsage)| {
                !cell.is_empty() && matches!(column.role, Role::Number(_))
            };
            if (filled(&cells) > 1 || cells.iter().zip(&self.columns).skip(1).any(is_amount))
                && (cells.len() >= self.named || self.settings.missing_fields)
                && (cells.len() <= self.columns.len() || self.settings.extra_fields)
                && (0..self.columns.len()).all(fits)
            {
                return true;
            }
        }
        false
    }

    fn could_have_cell(&self, cell: &str, column: usize) -> bool {
        let Settings { spelling, null_markers, .. } = self.settings;
        let ColumnUsage { role, is_required, .. } = self.columns[column];
        let is_number = |text: &str| Readings::of(text, spelling, false).is_some();
        match role {
            _ if cell.is_empty() => !is_required,
            _ if means_no_value(cell) || null_markers.iter().any(|marker| marker == cell) => true,
            Role::Number(_) => is_number(cell),
            Role::Bool => spelling.bool(cell).is_some() || !boolean_pairs(cell).is_empty(),
            _ if self.has_only(column, &is_number) => is_number(cell),
            _ if self.has_only(column, &is_date) => is_date(cell),
            _ => true,
        }
    }

    /// Whether the column has filled cells, and all of them are of one sort.
    fn has_only(&self, column: usize, is_of_sort: &dyn Fn(&str) -> bool) -> bool {
        let cells = self.rows.iter().filter_map(|row| row.get(column));
        let mut filled = cells.filter(|cell| !cell.is_empty()).peekable();
        filled.peek().is_some() && filled.all(|cell| is_of_sort(cell))
    }
}

fn is_date(text: &str) -> bool {
    let is_one_in = |order| date::iso(text, Some(order)).is_some();
    is_one_in(DateOrder::DayFirst) || is_one_in(DateOrder::MonthFirst)
}

/// A line's cells, without the spaces and quotes around them.
pub(super) fn cells<'t>(text: &'t str, separator: u8, settings: &Settings) -> Vec<&'t str> {
    let punctuation = settings.punctuation(separator);
    let mut cells = Vec::new();
    for field in punctuation.fields(text) {
        cells.push(text[field].trim_matches([' ', '\t', char::from(settings.quote)]));
    }
    cells
}

pub(super) fn filled(cells: &[&str]) -> usize {
    cells.iter().filter(|cell| !cell.is_empty()).count()
}

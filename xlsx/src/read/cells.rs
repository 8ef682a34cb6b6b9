//! The filled cells of a sheet, as text.

use calamine::DataRef;

use super::size::Budget;
use crate::error::{Error, Result};
use crate::notation::{self, Moment, Notation};

/// What a cell holds. See [`Reader::cell_kinds`](crate::Reader::cell_kinds).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CellKind {
    /// Nothing, or text of no length.
    Empty,
    /// Text, however it looks.
    Text,
    /// A number, read as `12.5`.
    Number,
    /// A boolean, read as `true` or `false`.
    Bool,
    /// A day, read as `2024-03-05`. A time of midnight is often stored as one.
    Date,
    /// A day and a time, read as `2024-03-05T10:30:00`.
    DateTime,
    /// A time of day, read as `10:30:00`.
    Time,
    /// A length of time, read as `36:00:00`.
    Duration,
    /// An error such as `#DIV/0!`, a formula with no stored value, or a date that cannot be known.
    Error,
}

/// The texts of the two faults that a spreadsheet has no error value for.
pub(super) const UNCALCULATED: &str = "#UNCALCULATED";
pub(super) const UNKNOWN_DATE: &str = "#DATE";

pub(super) struct Cell {
    pub row: u32,
    pub column: u16,
    pub kind: CellKind,
    /// Where the cell's text starts in that of all cells.
    start: usize,
    length: u32,
}

pub(super) struct Cells {
    cells: Vec<Cell>,
    text: String,
    decimal_mark: char,
    error_kind: CellKind,
    budget: Budget,
}

impl Cells {
    pub fn new(decimal_mark: char, are_errors_text: bool, budget: Budget) -> Self {
        let error_kind = if are_errors_text { CellKind::Text } else { CellKind::Error };
        Self { cells: Vec::new(), text: String::new(), decimal_mark, error_kind, budget }
    }

    pub fn add(&mut self, at: (u32, u32), value: &DataRef<'_>, format: Notation) -> Result<()> {
        let start = self.text.len();
        let kind = self.spell(value, format);
        let length = self.text.len() - start;
        if length == 0 && format != Notation::EmptyRecord {
            return Ok(());
        }
        let (row, column) = match at {
            (row @ ..1_048_576, column @ ..16_384) => (row, column as u16),
            _ => return Err(Error::damaged("a cell lies beyond XFD1048576")),
        };
        self.budget.spend((size_of::<Cell>() + length) as u64)?;
        let kind = if length == 0 { CellKind::Empty } else { kind };
        let length = length.try_into().map_err(|_| Error::damaged("a cell has over 4 GiB"))?;
        self.cells.push(Cell { row, column, kind, start, length });
        Ok(())
    }

    /// Puts the cells in the order of reading, in which nearly every file has them already.
    pub fn sort(&mut self) -> Result<()> {
        self.cells.sort_unstable_by_key(|cell| (cell.row, cell.column));
        match self
            .cells
            .windows(2)
            .find(|it| (it[0].row, it[0].column) == (it[1].row, it[1].column))
        {
            Some(it) => {
                Err(Error::damaged("a cell has two values").in_cell(it[0].row, it[0].column))
            }
            None => Ok(()),
        }
    }

    pub fn all(&self) -> &[Cell] {
        &self.cells
    }

    pub fn text_of(&self, cell: &Cell) -> &str {
        &self.text[cell.start..][..cell.length as usize]
    }

    fn spell(&mut self, value: &DataRef<'_>, format: Notation) -> CellKind {
        match value {
            DataRef::Empty => CellKind::Empty,
            DataRef::String(text) => self.push(text, CellKind::Text),
            DataRef::SharedString(text) => self.push(text, CellKind::Text),
            DataRef::Bool(truth) => {
                self.push(if *truth { "true" } else { "false" }, CellKind::Bool)
            }
            DataRef::Int(number) => self.push_number(*number as f64, format),
            DataRef::Float(number) => self.push_number(*number, format),
            DataRef::Error(error) => self.push(&error.to_string(), self.error_kind),
            DataRef::DateTime(length) if length.is_duration() => {
                notation::push_duration(&mut self.text, length.as_f64());
                CellKind::Duration
            }
            DataRef::DateTime(at) => match notation::push_moment(&mut self.text, *at, format) {
                Some(Moment::Date) => CellKind::Date,
                Some(Moment::DateTime) => CellKind::DateTime,
                Some(Moment::Time) => CellKind::Time,
                None => self.push(UNKNOWN_DATE, self.error_kind),
            },
            DataRef::DateTimeIso(text) => match (text.contains('T'), text.contains(':')) {
                (true, _) => self.push(text, CellKind::DateTime),
                (false, true) => self.push(text, CellKind::Time),
                (false, false) => self.push(text, CellKind::Date),
            },
            // An .ods file stores a time of day as the time since midnight.
            DataRef::DurationIso(text) => match days_of_duration(text) {
                Some(days) => {
                    notation::push_duration(&mut self.text, days);
                    if (0.0..1.0).contains(&days) { CellKind::Time } else { CellKind::Duration }
                }
                None => self.push(text, CellKind::Text),
            },
        }
    }

    fn push(&mut self, text: &str, kind: CellKind) -> CellKind {
        self.text.push_str(text);
        kind
    }

    /// The number gets the mark that the library expects. Where it is told that a point groups
    /// digits, it would take `1.234` for a thousand times the cell's value.
    fn push_number(&mut self, number: f64, format: Notation) -> CellKind {
        let start = self.text.len();
        notation::push_number(&mut self.text, number, format);
        if self.decimal_mark != '.' {
            let digits = self.text.split_off(start);
            self.text.extend(digits.chars().map(|c| if c == '.' { self.decimal_mark } else { c }));
        }
        CellKind::Number
    }
}

/// The length of `PT10H30M00S` or `-P1DT2H`.
fn days_of_duration(text: &str) -> Option<f64> {
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let (days, time) = text.strip_prefix('P')?.split_once('T')?;
    let mut total: f64 =
        if days.is_empty() { 0.0 } else { days.strip_suffix('D')?.parse().ok()? };
    for part in time.split_inclusive(['H', 'M', 'S']) {
        let mut units = [('H', 24.0), ('M', 1440.0), ('S', 86_400.0)].into_iter();
        let (count, a_day) = units.find_map(|(unit, it)| Some((part.strip_suffix(unit)?, it)))?;
        total += count.parse::<f64>().ok()? / a_day;
    }
    total.is_finite().then_some(sign * total)
}

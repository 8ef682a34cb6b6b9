//! One pass over the file, which gathers the evidence.

use super::dates::{Dates, Sort};
use super::lists::List;
use super::numbers::Numbers;
use super::tally::Tally;
use super::words::Words;
use crate::bind::{ColumnUsage, Role};
use crate::error::{Clue, Error, ErrorKind, Result};
use crate::lenient::brackets::is_bracketed;
use crate::lenient::date::{DateOrder, NumericDate};
use crate::reader::{Cell, RecordType, Settings, Trial};
use crate::syntax::number::{Certainty, Spelling, has_either_mark};

#[derive(Default)]
pub(super) struct Survey {
    pub columns: Vec<Column>,
    pub missing_fields: Vec<String>,
    pub numbers: Numbers,
    pub dates: Dates,
}

/// What the type does with one column, and the evidence that holds for that column only.
#[derive(Default)]
pub(super) struct Column {
    /// As the file spells it.
    pub name: String,
    pub usage: ColumnUsage,
    pub list: List,
    pub words: Words,
    pub currencies: Vec<Tally<String>>,
    /// Whether some cell is a number only with a decimal comma.
    pub shows_comma: bool,
    /// A cell such as `1.500` for a decimal type.
    pub decimal_with_point: Option<Error>,
}

impl Survey {
    pub fn of<'de>(settings: &Settings, bytes: &'de [u8], record: RecordType<'de>) -> Result<Self> {
        let trial = |date_order| {
            let mut settings = settings.clone();
            settings.date_order = date_order;
            let spelling = &mut settings.spelling;
            (spelling.certainty, spelling.digit_grouping) = (Certainty::Withheld, None);
            spelling.decimal_comma = false;
            spelling.currencies.clear();
            Trial::new(settings, bytes, record)
        };
        let mut main = trial(None)?;
        // These two keep in step with `main`, and run the type only for a new sort of date.
        let mut day_first = trial(Some(DateOrder::DayFirst))?;
        let mut month_first = trial(Some(DateOrder::MonthFirst))?;
        let mut this = Self::default();
        this.numbers.given = settings.spelling.clone();
        let mut has_record = main.advance()?;
        this.describe_columns(&main);
        while has_record {
            let is_in_step = day_first.advance()? && month_first.advance()?;
            debug_assert!(is_in_step, "a date's order cannot change how records are cut");
            let start = main.record_start();
            let (cells, mut new_dates) = (main.cells()?, Vec::new());
            for (at, cell) in cells.iter().enumerate() {
                this.add(cell, start);
                new_dates.extend(this.new_sort_of_date(cell).map(|sort| (at, sort)));
            }
            if !new_dates.is_empty() {
                let trials = [cells, day_first.cells()?, month_first.cells()?];
                for (at, sort) in new_dates {
                    this.dates.add(sort, trials.each_ref().map(|cells| &cells[at].refusal));
                }
            }
            has_record = main.advance()?;
        }
        // The records may have shown fields that the header alone did not.
        this.describe_columns(&main);
        Ok(this)
    }

    fn describe_columns(&mut self, trial: &Trial<'_>) {
        let Some((header, usage)) = trial.columns() else { return };
        self.columns.resize_with(header.len(), Column::default);
        for ((column, declared), usage) in self.columns.iter_mut().zip(header).zip(usage.columns) {
            (column.name, column.usage) = (declared.spelling().to_owned(), usage);
        }
        self.missing_fields = usage.missing_fields;
    }

    fn role(&self, cell: &Cell<'_>) -> Role {
        self.columns.get(cell.column).map_or(Role::Unused, |column| column.usage.role)
    }

    fn new_sort_of_date(&self, cell: &Cell<'_>) -> Option<Sort> {
        let date = (self.role(cell) == Role::Other).then(|| NumericDate::of(cell.text))??;
        Some(Sort::of(&date)).filter(|&sort| !self.dates.has(sort))
    }

    fn add(&mut self, cell: &Cell<'_>, (line, byte): (u64, u64)) {
        let (text, role) = (cell.text, self.role(cell));
        // In a file with no header, a last list may take the fields past the last column.
        let at = cell.column.min(self.columns.len().saturating_sub(1));
        let Some(column) = self.columns.get_mut(at).filter(|_| !text.is_empty()) else { return };
        let error = &match (&cell.refusal, hidden_refusal(text, column.usage, &self.numbers.given))
        {
            (Some(error), _) => error.clone(),
            _ if matches!(role, Role::Unused | Role::Text) => return,
            (None, Some(clue)) => {
                let error = Error::new(ErrorKind::Value, "").with_clue(clue).with_text(text);
                error.with_path(column.name.clone()).at(line, byte)
            }
            (None, None) => {
                column.words.add_accepted(text);
                column.list.has_brackets |= is_bracketed(text);
                return;
            }
        };
        match error.clue() {
            Clue::PlainList => column.list.add(text, error, role),
            _ if column.words.add_no_value(text, error) => {}
            Clue::Integer | Clue::Number | Clue::Decimal => {
                self.numbers.add(column, text, error, cell.may_be_cut_short);
            }
            Clue::Bool => column.words.add_boolean(text, error),
            _ => {}
        }
    }
}

/// A field with a default for bad values, as `csv::invalid_option` makes, does not show that it has
/// refused a cell. This tells whether a cell without an error may have been refused, and as what.
fn hidden_refusal(text: &str, usage: ColumnUsage, given: &Spelling) -> Option<Clue> {
    match usage.role {
        Role::Bool => given.bool(text).is_none().then_some(Clue::Bool),
        Role::Number(_) if text.contains('.') || text.parse::<f64>().is_err() => Some(Clue::Number),
        // Here the field is not known, so only a cell that could be two numbers counts.
        _ => (!usage.is_one_value && has_either_mark(text.trim())).then_some(Clue::Number),
    }
}

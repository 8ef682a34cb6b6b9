//! One pass over the file, which gathers the evidence.

use super::dates::Dates;
use super::lists::Lists;
use super::numbers::Numbers;
use super::words::Words;
use crate::bind::Role;
use crate::error::{Clue, Error, Result};
use crate::lenient::date::{DateOrder, NumericDate};
use crate::reader::{Cell, RecordType, Refusals, Settings, Trial};
use crate::syntax::number::Certainty;

#[derive(Default)]
pub(super) struct Survey {
    pub columns: Vec<Column>,
    pub missing_fields: Vec<String>,
    pub numbers: Numbers,
    pub dates: Dates,
    pub words: Words,
    pub lists: Lists,
}

pub(super) struct Column {
    /// As the file spells it.
    pub name: String,
    pub role: Role,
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
        // These two keep in step with it, and are asked only about a record with a date in doubt.
        let mut ordered = [trial(Some(DateOrder::DayFirst))?, trial(Some(DateOrder::MonthFirst))?];
        let mut has_record = main.advance()?;
        let mut this = Self::default();
        let Some((columns, usage)) = main.columns() else { return Ok(this) };
        for (column, usage) in columns.iter().zip(&usage.columns) {
            this.columns.push(Column { name: column.spelling().to_owned(), role: usage.role });
        }

        this.numbers = Numbers::new(&settings.spelling, usage.hides_numbers);
        while has_record {
            for trial in &mut ordered {
                let is_in_step = trial.advance()?;
                debug_assert!(is_in_step, "a date's order cannot change how records are cut");
            }
            let refusals = main.refusals()?;
            let cells = main.cells();
            for (index, cell) in cells.iter().enumerate() {
                let may_be_cut = index + 1 == cells.len() && main.may_be_cut_short();
                this.add_cell(cell, refusals.of(index), may_be_cut);
            }
            this.add_dates(&cells, &refusals, &mut ordered)?;
            has_record = main.advance()?;
        }
        // The records may have shown fields that the header alone did not.
        if let Some((_, usage)) = main.columns() {
            for (column, usage) in this.columns.iter_mut().zip(usage.columns) {
                column.role = usage.role;
            }
            this.missing_fields = usage.missing_fields;
        }
        Ok(this)
    }

    fn role(&self, cell: &Cell<'_>) -> Role {
        self.columns.get(cell.column).map_or(Role::Unused, |column| column.role)
    }

    fn add_cell(&mut self, cell: &Cell<'_>, refusal: Option<&Error>, may_be_cut: bool) {
        let role = self.role(cell);
        if cell.text.is_empty() || refusal.is_none() && matches!(role, Role::Unused | Role::Text) {
            return;
        }
        let Some(error) = refusal else {
            self.numbers.add_accepted(cell);
            self.words.add_accepted(cell, role);
            self.lists.add_accepted(cell, role);
            return;
        };
        match error.clue() {
            Clue::PlainList => self.lists.add(cell, error, role),
            _ if self.words.add_no_value(cell, error) => {}
            Clue::Integer | Clue::Number | Clue::Decimal => {
                self.numbers.add(cell, error, may_be_cut)
            }
            Clue::Bool => self.words.add_boolean(cell),
            _ => {}
        }
    }

    fn add_dates(
        &mut self,
        cells: &[Cell<'_>],
        refusals: &Refusals,
        ordered: &mut [Trial<'_>; 2],
    ) -> Result<()> {
        let mut refusals_in_order = None;
        for (index, cell) in cells.iter().enumerate() {
            let date = (self.role(cell) == Role::Other).then(|| NumericDate::of(cell.text));
            let Some(date) = date.flatten() else { continue };
            let mut errors = [refusals.of(index), None, None];
            if self.dates.needs_verdicts(cell.column, &date) {
                let [day_first, month_first] = match &mut refusals_in_order {
                    Some(known) => known,
                    none => none.insert([ordered[0].refusals()?, ordered[1].refusals()?]),
                };
                (errors[1], errors[2]) = (day_first.of(index), month_first.of(index));
                if errors.iter().any(Option::is_some) && errors.iter().any(Option::is_none) {
                    self.dates.confirm(cell.column);
                }
            }
            self.dates.add(cell, date, errors.into_iter().flatten().next());
        }
        Ok(())
    }
}

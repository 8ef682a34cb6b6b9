//! The order of day and month.
//!
//! `25/3/2024` shows that the day comes first, and `3/25/2024` that the month does. `5/3/2024` shows
//! neither, and takes the order of the file's other dates that are written with slashes.

use super::Findings;
use super::tally::{Example, entry, of_column};
use crate::advice;
use crate::error::{Error, Remedy, Result, quoted};
use crate::lenient::date::{DateOrder, NumericDate};
use crate::reader::Cell;

#[derive(Default)]
pub(super) struct Dates {
    columns: Vec<Column>,
}

#[derive(Default)]
struct Column {
    /// Whether the order has been seen to change the type's verdict on a cell. If not, the type has a
    /// parser of its own or takes no dates, and the column's cells do not count.
    is_confirmed: bool,
    /// By the character between the numbers. `5.3.2024` and `5/3/2024` may come from two programs.
    forms: Vec<(char, Form)>,
}

/// The first date of each sort among those that one column writes in one way.
#[derive(Default)]
struct Form {
    day_first: Option<Example>,
    month_first: Option<Example>,
    /// Such as `99/12/31`.
    year_first: Option<Example>,
    /// A date that takes an order to be read, and shows none.
    open: Option<Example>,
    /// Whether some date cannot have its year first, as `5/3/24` and `25/03/2024` cannot.
    shows_year_last: bool,
    /// A bit for each value of the first number, and of the last.
    first_numbers: u32,
    last_numbers: u32,
}

/// What all the dates that are written in one way show.
#[derive(Clone, Copy, Default)]
struct Shown {
    has_order: bool,
    is_year_last: bool,
}

impl Dates {
    /// Whether [`Self::add`] needs to know what the type says of this date in each order.
    pub fn needs_verdicts(&mut self, column: usize, date: &NumericDate) -> bool {
        let column = of_column(&mut self.columns, column);
        let is_new_sort = entry(&mut column.forms, date.separator)
            .example_for(date)
            .is_some_and(|it| it.is_none());
        !column.is_confirmed || is_new_sort
    }

    pub fn confirm(&mut self, column: usize) {
        of_column(&mut self.columns, column).is_confirmed = true;
    }

    /// `refusal` is the type's in some order, or in none.
    pub fn add(&mut self, cell: &Cell<'_>, date: NumericDate, refusal: Option<&Error>) {
        let form = entry(&mut of_column(&mut self.columns, cell.column).forms, date.separator);
        if let (Some(example @ None), Some(refusal)) = (form.example_for(&date), refusal) {
            *example = Some(Example::new(cell.text, refusal));
        }
        match (date.day_first, date.year_first) {
            (Some(day_first), Some(year_first)) => {
                form.first_numbers |= 1 << day_first.day();
                form.last_numbers |= 1 << year_first.day();
            }
            (day_first, None) => form.shows_year_last |= day_first.or(date.month_first).is_some(),
            (None, Some(_)) => {}
        }
    }

    pub fn decide(&self, findings: &mut Findings) -> Result<()> {
        let mut forms = Vec::new();
        for column in self.columns.iter().filter(|column| column.is_confirmed) {
            forms.extend(column.forms.iter().map(|(separator, form)| (*separator, form)));
        }
        let given = findings.settings.date_order;
        let shown = shown_order(&forms)?;
        let order = shown.map(|(order, _)| order).or(given);
        let mut by_separator: Vec<(char, Shown)> = Vec::new();
        for &(separator, form) in &forms {
            let shown = entry(&mut by_separator, separator);
            shown.has_order |= form.day_first.is_some() || form.month_first.is_some();
            shown.is_year_last |= form.is_year_last(separator);
        }
        for &(separator, form) in &forms {
            let Shown { has_order, is_year_last } = *entry(&mut by_separator, separator);
            let Some(cell) = form.open.as_ref().or(form.day_first.as_ref()) else { continue };

            if let (Some(other), false) = (&form.year_first, is_year_last) {
                let what = "could have its year last";
                return Err(other.conflict(
                    "has its year first",
                    cell,
                    what,
                    advice::for_year_first(),
                ));
            }

            if !(has_order && is_year_last) && (given.is_none() || given != order) {
                return Err(undecided(cell, is_year_last));
            }
        }
        findings.settings.date_order = order;
        if let Some((order, cell)) = shown {
            let first = if order == DateOrder::DayFirst { "day" } else { "month" };
            let text = quoted(cell.text());
            findings.sentences.push(format!("Dates have the {first} first, as {text} shows."));
        }
        Ok(())
    }
}

impl Form {
    /// Where the first date of this one's sort is kept. `None` if it says nothing, as `5/5/2024` does.
    fn example_for(&mut self, date: &NumericDate) -> Option<&mut Option<Example>> {
        match (date.day_first, date.month_first) {
            (Some(_), None) => Some(&mut self.day_first),
            (None, Some(_)) => Some(&mut self.month_first),
            (Some(_), Some(_)) => date.needs_order().then_some(&mut self.open),
            (None, None) => date.year_first.map(|_| &mut self.year_first),
        }
    }

    /// `24/03/05` is a day in 2024 in Japan, and `24-03-05` in Sweden. With dots the year is all but
    /// always last, so there it is doubted only if the last number changes more often than the first.
    fn is_year_last(&self, separator: char) -> bool {
        self.shows_year_last
            || separator == '.'
                && self.year_first.is_none()
                && self.last_numbers.count_ones() <= self.first_numbers.count_ones()
    }
}

/// The order that the file shows, with a cell that does.
fn shown_order<'f>(forms: &[(char, &'f Form)]) -> Result<Option<(DateOrder, &'f Example)>> {
    let day_first = forms.iter().find_map(|(_, form)| form.day_first.as_ref());
    let month_first = forms.iter().find_map(|(_, form)| form.month_first.as_ref());
    match (day_first, month_first) {
        (Some(day), Some(month)) => {
            let remedy = Remedy::new("write all dates in the same order");
            Err(day.conflict("has the day first", month, "has the month first", remedy))
        }
        (Some(day), None) => Ok(Some((DateOrder::DayFirst, day))),
        (None, month) => Ok(month.map(|month| (DateOrder::MonthFirst, month))),
    }
}

fn undecided(cell: &Example, is_year_last: bool) -> Error {
    let mut days = Vec::new();
    if let Some(date) = NumericDate::of(cell.text()) {
        let year_first = date.year_first.filter(|_| !is_year_last);
        for day in [date.day_first, date.month_first, year_first].into_iter().flatten() {
            days.push(day.to_string());
        }
    }
    days.dedup();
    // `5/5/24` is one day in both orders, but the reader takes a short year only with an order.
    if let [day] = &days[..] {
        days = vec![format!("{day} with the day first"), "with the month first".to_owned()];
    }
    cell.undecided(&days, advice::for_date_order(!is_year_last))
}

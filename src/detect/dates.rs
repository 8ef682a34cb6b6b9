//! The order of day and month.
//!
//! `25/3/2024` shows that the day comes first, and `3/25/2024` that the month does. `5/3/2024` shows
//! neither, and takes the order of the file's other dates that are written with slashes.
//!
//! `25.03.24` does not even show where its year is, as it is a day in 2025 in Korea. That takes a date
//! with dots whose year cannot come first, such as `5.3.24` or `25.03.98`.

use super::Detected;
use super::tally::{Tally, conflict, count, text, undecided};
use crate::advice;
use crate::error::{Error, Remedy, Result, quoted};
use crate::lenient::date::{DateOrder, NumericDate};

#[derive(Default)]
pub(super) struct Dates(Vec<Tally<Sort>>);

/// All that matters about a date as evidence, so that one date of each sort is enough.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Sort {
    /// `5.3.2024` and `5/3/2024` may come from two programs, so neither decides for the other.
    separator: char,
    fits_day_first: bool,
    fits_month_first: bool,
    fits_year_first: bool,
    needs_order: bool,
}

impl Sort {
    pub fn of(date: &NumericDate) -> Self {
        Self {
            separator: date.separator,
            fits_day_first: date.day_first.is_some(),
            fits_month_first: date.month_first.is_some(),
            fits_year_first: date.year_first.is_some(),
            needs_order: date.needs_order(),
        }
    }

    fn fits_year_last(self) -> bool {
        self.fits_day_first || self.fits_month_first
    }
}

impl Dates {
    pub fn has(&self, sort: Sort) -> bool {
        self.find(&|it| it == sort).is_some()
    }

    /// `refusals` are the type's for this cell with no order, and with each. If the order makes no
    /// difference to it, the type has a parser of its own or takes no dates, and the cell has no say.
    /// Only a date such as `99/12/31`, which no order reads, counts all the same.
    pub fn add(&mut self, sort: Sort, refusals: [&Option<Error>; 3]) {
        let Some(refusal) = refusals.into_iter().flatten().next() else { return };
        if refusals.iter().any(|it| it.is_none()) || !sort.fits_year_last() {
            count(&mut self.0, sort, refusal);
        }
    }

    pub fn decide(&self, found: &mut Detected) -> Result<()> {
        let given = found.settings.date_order;
        let day_first = self.find(&|it| it.fits_day_first && !it.fits_month_first);
        let month_first = self.find(&|it| it.fits_month_first && !it.fits_day_first);
        if let (Some(day), Some(month)) = (day_first, month_first) {
            let remedy = Remedy::new("write all dates in the same order");
            return Err(conflict(
                (day, "has the day first"),
                (month, "has the month first"),
                remedy,
            ));
        }
        if let Some(cell) = day_first.or(month_first) {
            let (order, first) = match day_first {
                Some(_) => (DateOrder::DayFirst, "day"),
                None => (DateOrder::MonthFirst, "month"),
            };
            found.settings.date_order = Some(order);
            found.say(format!("Dates have the {first} first, as {} shows.", quoted(text(cell))));
        }
        let has_callers_order = given.is_some() && given == found.settings.date_order;
        for date in &self.0 {
            if date.key.needs_order {
                self.check(date, has_callers_order)?;
            }
        }
        Ok(())
    }

    /// Fails unless the caller, or the dates with the same separator, leave one way to read `date`.
    fn check(&self, date: &Tally<Sort>, has_callers_order: bool) -> Result<()> {
        let alike =
            |has: fn(Sort) -> bool| self.find(&|it| it.separator == date.key.separator && has(it));
        let is_year_last = alike(|it| it.fits_year_last() && !it.fits_year_first).is_some();
        let shows_order = alike(|it| it.fits_day_first != it.fits_month_first).is_some();
        match alike(|it| it.fits_year_first && !it.fits_year_last()) {
            Some(other) if !is_year_last => {
                let date = (&date.first, "could have its year last");
                Err(conflict((other, "has its year first"), date, advice::for_year_first()))
            }
            _ if has_callers_order || (is_year_last && shows_order) => Ok(()),
            _ => {
                let days = days(text(&date.first), is_year_last);
                Err(undecided(&date.first, &days, advice::for_date_order(!is_year_last)))
            }
        }
    }

    fn find(&self, is_wanted: &dyn Fn(Sort) -> bool) -> Option<&Error> {
        Some(&self.0.iter().find(|date| is_wanted(date.key))?.first)
    }
}

/// The days that the text could stand for, with "or" between them.
fn days(text: &str, is_year_last: bool) -> String {
    let Some(date) = NumericDate::of(text) else { return "several days".to_owned() };
    let mut days = Vec::new();
    for day in [date.day_first, date.month_first, date.year_first.filter(|_| !is_year_last)] {
        days.extend(day.map(|day| day.to_string()).filter(|day| !days.contains(day)));
    }
    match &days[..] {
        // `5/5/24` is one day in both orders, but the reader takes a short year only with an order.
        [day] => format!("{day} with the day first or with the month first"),
        _ => days.join(" or "),
    }
}

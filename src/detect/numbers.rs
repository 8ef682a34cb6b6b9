//! The decimal mark and the digit grouping.
//!
//! `12,5` and `1.234,50` show a decimal comma, and `12.5` and `1,234,567` a decimal point. `1,500`
//! shows neither, and takes the mark of the file's other numbers.

use super::Detected;
use super::survey::Column;
use super::tally::{Tally, conflict, count, text, undecided};
use crate::error::{Clue, Error, Remedy, Result, Setting, quoted};
use crate::lenient::number::Readings;
use crate::syntax::number::{Certainty, Spelling};

#[derive(Default)]
pub(super) struct Numbers {
    /// What the caller has set.
    pub given: Spelling,
    /// The cells that are numbers with one mark only, by whether that is the comma.
    marks: Vec<Tally<bool>>,
    /// One more such cell that the input ends in. `1,5` there may be the start of `1,500`.
    cut_short: Vec<Tally<bool>>,
    /// The first cell that is another number with each mark.
    ambiguous: Option<Error>,
    groupings: Vec<Tally<Grouping>>,
}

/// What `digit_grouping` has to be for a cell to be read with one of the marks.
#[derive(PartialEq)]
struct Grouping {
    decimal_comma: bool,
    character: char,
    /// `1,000` is the integer 1 only if points group digits, but it does not show that they do.
    is_shown: bool,
}

impl Numbers {
    pub fn add(&mut self, column: &mut Column, text: &str, cell: &Error, may_be_cut: bool) {
        let wants_integer = cell.clue() == Clue::Integer;
        let Some(readings) = Readings::of(text, &self.given, wants_integer) else { return };
        if let Some(symbol) = &readings.currency {
            count(&mut column.currencies, symbol.clone(), cell);
        }
        for decimal_comma in [false, true] {
            if let Some(character) = readings.with(decimal_comma).and_then(|it| it.grouping) {
                let is_shown = character == ' ' || text.contains(character);
                count(&mut self.groupings, Grouping { decimal_comma, character, is_shown }, cell);
            }
        }
        match (&readings.with_point, &readings.with_comma) {
            (Some(point), Some(comma)) if point.plain == comma.plain => {}
            (Some(_), Some(comma)) => {
                self.ambiguous.get_or_insert(cell.clone());
                if cell.clue() == Clue::Decimal && comma.grouping == Some('.') {
                    column.decimal_with_point.get_or_insert(cell.clone());
                }
            }
            // The comma of `1,` may be a stray one.
            (Some(only), None) | (None, Some(only)) if only.plain.ends_with('.') => {}
            (_, comma) => {
                let is_comma = comma.is_some();
                let fits_other_mark = |digits| {
                    let whole = Readings::of(&format!("{text}{digits}"), &self.given, false);
                    whole.is_some_and(|it| it.with(!is_comma).is_some())
                };
                let is_unsure = may_be_cut && ["0", "00", "000"].into_iter().any(fits_other_mark);
                count(
                    if is_unsure { &mut self.cut_short } else { &mut self.marks },
                    is_comma,
                    cell,
                );
                column.shows_comma |= is_comma;
            }
        }
    }

    pub fn decide(&self, columns: &[Column], found: &mut Detected) -> Result<()> {
        let shown = self.shown_mark()?;
        let is_given = matches!(self.given.certainty, Certainty::Given | Certainty::Settled)
            || self.given.digit_grouping == Some(',');
        let settled = shown.map(|it| it.key).or(is_given.then_some(self.given.decimal_comma));
        if let (None, Some(cell)) = (settled, &self.ambiguous) {
            return Err(undecided(cell, &self.values(cell), self.for_open_mark()));
        }
        let example = shown.or(self.cut_short.first());
        let decimal_comma = settled.unwrap_or(example.is_some_and(|it| it.key));
        if let Some(Tally { first, .. }) = example.filter(|it| it.key == decimal_comma) {
            let mark = if decimal_comma { "comma" } else { "point" };
            found.say(format!("Numbers have a decimal {mark}, as {} shows.", quoted(text(first))));
        }
        let groupings = self.groupings.iter().filter(|it| it.key.decimal_comma == decimal_comma);
        let needed = groupings.max_by_key(|it| (it.key.is_shown, it.count)).map(|it| &it.key);
        match needed.filter(|it| it.is_shown).map(|it| it.character) {
            Some(' ') => found.say("Digits are grouped by spaces.".to_owned()),
            Some(character) => found.say(format!("Digits are grouped by `{character}`.")),
            None => {}
        }
        let spelling = &mut found.settings.spelling;
        spelling.certainty =
            if settled.is_some() { Certainty::Settled } else { Certainty::Doubted };
        spelling.decimal_comma = decimal_comma;
        let given = self.given.digit_grouping.filter(|&it| it != spelling.decimal_mark().into());
        spelling.digit_grouping = needed.map(|it| it.character).or(given);
        if decimal_comma { self.check_decimal_types(columns) } else { Ok(()) }
    }

    /// The cells that show the file's decimal mark.
    fn shown_mark(&self) -> Result<Option<&Tally<bool>>> {
        let [one, other] = &self.marks[..] else { return Ok(self.marks.first()) };
        let (usual, rare) = if one.count > other.count { (one, other) } else { (other, one) };
        // Once the file is known to have both marks, a cell such as `1.500` could have either.
        if rare.is_rare_beside(usual) && self.ambiguous.is_none() {
            return Ok(Some(usual));
        }
        let (comma, point) = if one.key { (one, other) } else { (other, one) };
        Err(conflict(
            (&point.first, "needs a decimal point"),
            (&comma.first, "needs a decimal comma"),
            Remedy::new("write all numbers with the same decimal mark"),
        ))
    }

    /// Our writer gives the decimal comma to floats only, so its file may have `1,5` beside a decimal
    /// type's `1.234`. That is read as 1234 only if its own column, a number such as `1.234,5` or the
    /// caller says that points group digits.
    fn check_decimal_types(&self, columns: &[Column]) -> Result<()> {
        let is_grouped = self.given.digit_grouping == Some('.')
            || self.marks.iter().any(|it| it.key && text(&it.first).contains('.'));
        for column in columns {
            if let (Some(cell), false) =
                (&column.decimal_with_point, is_grouped || column.shows_comma)
            {
                let comma = Setting::chained("decimal_comma").to(true);
                let remedy = Remedy::new("if points group the digits, say so with ")
                    .settings(vec![comma, Setting::chained("digit_grouping").to('.')]);
                return Err(undecided(cell, &self.values(cell), remedy));
            }
        }
        Ok(())
    }

    fn for_open_mark(&self) -> Remedy {
        let remedy = Remedy::new("say which mark the file has with ")
            .setting(Setting::reader("decimal_comma").to(true))
            .text(" or ")
            .setting(Setting::bare("decimal_comma").to(false));
        if self.cut_short.is_empty() {
            return remedy;
        }
        remedy.or("end the file with a line break, which shows that its last number is whole")
    }

    /// `1.5 or 1500` for `1.500`, which would be as hard to read in the message as it is in the file.
    fn values(&self, cell: &Error) -> String {
        let readings = Readings::of(text(cell), &self.given, false);
        let value = |comma| readings.as_ref()?.with(comma)?.plain.parse::<f64>().ok();
        match (value(false), value(true)) {
            (Some(point), Some(comma)) => format!("{point} or {comma}"),
            _ => "two numbers".to_owned(),
        }
    }
}

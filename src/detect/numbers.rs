//! The decimal mark, the digit grouping and the currencies.
//!
//! `12,5` and `1.234,50` show a decimal comma, and `12.5` and `1,234,567` a decimal point. `1,500`
//! shows neither, and takes the mark of the file's other numbers.

use super::Findings;
use super::tally::{Example, Tally, entry, of_column};
use crate::error::{Clue, Error, Remedy, Result, Setting, quoted};
use crate::lenient::number::Readings;
use crate::reader::Cell;
use crate::syntax::number::{Certainty, Spelling, has_either_mark};

#[derive(Default)]
pub(super) struct Numbers {
    /// What the caller has set.
    given: Spelling,
    point: Mark,
    comma: Mark,
    /// The first cell that is another number with each mark.
    ambiguous: Option<Example>,
    columns: Vec<Column>,
    /// Whether some field could take `1.500` for something else if it were refused as a number, as an
    /// untagged enum would take it for text.
    may_fall_back: bool,
}

/// What the cells say about one decimal mark.
#[derive(Default)]
struct Mark {
    /// The cells that are numbers with this mark only.
    evidence: Tally,
    /// One more such cell that the input ends in. `1,5` there may be the start of `1,500`.
    cut_short: Option<Example>,
    /// For each grouping that cells need with this mark, how many do.
    groupings: Vec<(char, usize)>,
}

#[derive(Default)]
struct Column {
    currencies: Vec<(String, Tally)>,
    /// Whether some cell shows a decimal comma, or a point that groups digits.
    shows_comma: bool,
    /// A cell such as `1.500` for a decimal type, which our writer spells with a point in any file.
    decimal_with_point: Option<Example>,
}

impl Numbers {
    pub fn new(given: &Spelling, may_fall_back: bool) -> Self {
        Self { given: given.clone(), may_fall_back, ..Self::default() }
    }

    pub fn add_accepted(&mut self, cell: &Cell<'_>) {
        self.may_fall_back |= has_either_mark(cell.text.trim());
    }

    pub fn add(&mut self, cell: &Cell<'_>, refusal: &Error, may_be_cut: bool) {
        let (text, wants_integer) = (cell.text, refusal.clue() == Clue::Integer);
        let Some(readings) = Readings::of(text, &self.given, wants_integer) else { return };
        let column = of_column(&mut self.columns, cell.column);
        if let Some(symbol) = &readings.currency {
            entry(&mut column.currencies, symbol.clone()).add(text, refusal);
        }
        for (decimal_comma, mark) in [(false, &mut self.point), (true, &mut self.comma)] {
            let Some(reading) = readings.with(decimal_comma) else { continue };
            if let Some(grouping) = reading.grouping {
                // `1,000` is the integer 1 only if points group digits, but does not show that they do.
                let is_shown = grouping == ' ' || text.contains(grouping);
                *entry(&mut mark.groupings, grouping) += usize::from(is_shown);
            }
            if readings.with(!decimal_comma).is_some() {
                continue;
            }
            let fits_other_mark = |digits: &str| {
                let whole = Readings::of(&format!("{text}{digits}"), &self.given, false);
                whole.is_some_and(|it| it.with(!decimal_comma).is_some())
            };
            if may_be_cut && ["0", "00", "000"].into_iter().any(fits_other_mark) {
                mark.cut_short = Some(Example::new(text, refusal));
            } else {
                mark.evidence.add(text, refusal);
            }
            column.shows_comma |= decimal_comma;
        }
        let (Some(point), Some(comma)) = (&readings.with_point, &readings.with_comma) else {
            return;
        };
        if point.plain != comma.plain {
            self.ambiguous.get_or_insert_with(|| Example::new(text, refusal));
            if refusal.clue() == Clue::Decimal && comma.grouping == Some('.') {
                column.decimal_with_point.get_or_insert_with(|| Example::new(text, refusal));
            }
        }
    }

    pub fn decide(&self, findings: &mut Findings) -> Result<()> {
        let shown = self.shown_mark()?;
        let settled = shown.map(|(decimal_comma, _)| decimal_comma).or(self.given_mark());
        if let (None, Some(cell)) = (settled, &self.ambiguous) {
            return Err(self.undecided(cell));
        }
        let decimal_comma = settled.unwrap_or(self.comma.cut_short.is_some());
        let mark = if decimal_comma { &self.comma } else { &self.point };
        if decimal_comma {
            self.check_decimal_types()?;
        }
        let needed = mark.groupings.iter().max_by_key(|(_, count)| count).map(|&(it, _)| it);
        let is_usable = |&grouping: &char| grouping != if decimal_comma { ',' } else { '.' };

        let spelling = &mut findings.settings.spelling;
        spelling.decimal_comma = decimal_comma;
        spelling.digit_grouping = needed.or(self.given.digit_grouping.filter(is_usable));
        spelling.certainty = match settled {
            Some(_) => Certainty::Settled,
            None if self.may_fall_back => Certainty::Assumed,
            None => Certainty::Doubted,
        };
        if let Some(cell) = shown.map(|(_, cell)| cell).or(mark.cut_short.as_ref()) {
            let (name, text) = (if decimal_comma { "comma" } else { "point" }, quoted(cell.text()));
            findings.sentences.push(format!("Numbers have a decimal {name}, as {text} shows."));
        }
        if let Some(grouping) = needed {
            let name = if grouping == ' ' { "spaces".to_owned() } else { format!("`{grouping}`") };
            findings.sentences.push(format!("Digits are grouped by {name}."));
        }
        self.decide_currencies(findings)
    }

    /// Whether the caller has said that the mark is a comma, or a point.
    fn given_mark(&self) -> Option<bool> {
        let is_given = matches!(self.given.certainty, Certainty::Given | Certainty::Settled)
            || self.given.digit_grouping == Some(',');
        is_given.then_some(self.given.decimal_comma)
    }

    /// Whether the file shows a decimal comma or a decimal point, with a cell that does.
    fn shown_mark(&self) -> Result<Option<(bool, &Example)>> {
        let (points, commas) = (&self.point.evidence, &self.comma.evidence);
        // Once the file is known to have both marks, a cell such as `1.500` could have either.
        let are_mistakes =
            |few: &Tally, usual| self.ambiguous.is_none() && few.are_few_beside(usual);
        Ok(match (points.first(), commas.first()) {
            (None, None) => None,
            (Some(point), None) => Some((false, point)),
            (None, Some(comma)) => Some((true, comma)),
            (Some(point), _) if are_mistakes(commas, points) => Some((false, point)),
            (_, Some(comma)) if are_mistakes(points, commas) => Some((true, comma)),
            (Some(point), Some(comma)) => {
                let remedy = Remedy::new("write all numbers with the same decimal mark");
                let (has_point, has_comma) = ("needs a decimal point", "needs a decimal comma");
                return Err(point.conflict(has_point, comma, has_comma, remedy));
            }
        })
    }

    /// Our writer's decimal comma is for floats, so its file may have `1,5` beside a decimal's `1.234`.
    /// That is no thousand unless its own column, or the caller, says so.
    fn check_decimal_types(&self) -> Result<()> {
        for column in &self.columns {
            let Some(cell) = &column.decimal_with_point else { continue };
            let is_grouped = self.given.digit_grouping == Some('.')
                || self.comma.evidence.first().is_some_and(|it| it.text().contains('.'));
            if !column.shows_comma && !is_grouped {
                let remedy =
                    Remedy::new("if points group the digits, say so with ").settings(vec![
                        Setting::chained("decimal_comma").to(true),
                        Setting::chained("digit_grouping").to('.'),
                    ]);
                return Err(cell.undecided(&self.values(cell), remedy));
            }
        }
        Ok(())
    }

    fn undecided(&self, cell: &Example) -> Error {
        let mut remedy = Remedy::new("say which mark the file has with ")
            .setting(Setting::reader("decimal_comma").to(true))
            .text(" or ")
            .setting(Setting::bare("decimal_comma").to(false));
        if self.point.cut_short.is_some() || self.comma.cut_short.is_some() {
            remedy = remedy
                .or("end the file with a line break, which shows that its last number is whole");
        }
        cell.undecided(&self.values(cell), remedy)
    }

    fn values(&self, cell: &Example) -> Vec<String> {
        let Some(readings) = Readings::of(cell.text(), &self.given, false) else {
            return Vec::new();
        };
        let mut values = Vec::new();
        for reading in [readings.with_point, readings.with_comma].into_iter().flatten() {
            // `1.500` would be as hard to read in the message as it is in the file.
            values.push(reading.plain.parse::<f64>().map_or(reading.plain, |it| it.to_string()));
        }
        values
    }

    /// Each column may have a currency of its own, but only one: `$5` and `€5` are not both 5.
    fn decide_currencies(&self, findings: &mut Findings) -> Result<()> {
        let mut found: Vec<&str> = Vec::new();
        for column in &self.columns {
            if let Some((symbol, _)) = column.usual_currency().filter(|it| !found.contains(&&*it.0))
            {
                found.push(symbol);
            }
        }
        for column in &self.columns {
            let Some((usual_symbol, usual)) = column.usual_currency() else { continue };
            for (symbol, other) in &column.currencies {
                let is_mistake = other.are_few_beside(usual) && !found.contains(&&**symbol);
                if symbol.is_empty() || symbol == usual_symbol || is_mistake {
                    continue;
                }
                let (Some(usual), Some(other)) = (usual.first(), other.first()) else { continue };
                let remedy = Remedy::new("give the currency a column of its own")
                    .or(Remedy::in_code("read a column that mixes currencies as a `String`"));
                let (one, another) = (format!("is in {usual_symbol}"), format!("is in {symbol}"));
                return Err(usual.conflict(&one, other, &another, remedy));
            }
        }
        for symbol in found.iter().filter(|symbol| !symbol.is_empty()) {
            findings.sentences.push(format!("Amounts are in {}.", quoted(symbol)));
        }
        let currencies = &mut findings.settings.spelling.currencies;
        if found == [""] {
            findings.sentences.push("An amount such as `(5)` or `5-` is negative.".to_owned());
        }
        if !found.is_empty() && (found != [""] || currencies.is_empty()) {
            *currencies = found.into_iter().map(String::from).collect();
        }
        Ok(())
    }
}

impl Column {
    /// The empty symbol, which `(5)` needs, comes with any other and so counts last.
    fn usual_currency(&self) -> Option<&(String, Tally)> {
        self.currencies.iter().max_by_key(|(symbol, cells)| (!symbol.is_empty(), cells.count()))
    }
}

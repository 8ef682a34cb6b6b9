//! The delimiter of a plain column that fills a list.

use super::Detected;
use super::survey::Column;
use super::tally::{Tally, count, undecided};
use crate::bind::{Numbers, Role};
use crate::error::{Error, Remedy, Result, Setting, quoted};
use crate::lenient::brackets::is_bracketed;
use crate::lenient::number::Readings;
use crate::syntax::number::Spelling;

/// What people put between the items of a list in a plain cell.
const DELIMITERS: [&str; 4] = [",", ";", "|", "~"];

/// How a list in brackets starts. If the sample has none, a later one must not be cut like the others.
const OPENINGS: [&str; 3] = ["[", "{", "('"];

/// The delimiter of a column whose cells have one item each. Text does not hold this control character.
const NO_DELIMITER: u8 = 0x1F;

/// The cells of one column that its list has refused.
#[derive(Default)]
pub(super) struct List {
    has_plain_cell: bool,
    /// Whether some cell is like `["a", "b"]`. Cutting that at its commas would give other items.
    pub has_brackets: bool,
    /// The cells that have one of [`DELIMITERS`] or [`OPENINGS`].
    signs: Vec<Tally<&'static str>>,
    /// The cells that have one in parentheses, as `Ink (black, blue)` has.
    in_parentheses: Vec<Tally<&'static str>>,
    /// The cells that could be one item or several, by the character that would cut them: `,` for
    /// `1,500` or `2,5 ml`, and a space for `100 200` or for several lines.
    may_be_whole: Vec<Tally<&'static str>>,
    /// Whether some cell has a comma that has no space after it and is no part of a number.
    shows_comma_cuts: bool,
    /// Whether some cell has a comma with a space after it. A bare one then has two readings again.
    has_spaced_comma: bool,
}

impl List {
    pub fn add(&mut self, text: &str, cell: &Error, role: Role) {
        self.has_plain_cell = true;
        self.has_brackets |= is_bracketed(text);
        // Each second piece is in quotes, as `Ink; black` is in `Pen, "Ink; black"`.
        for piece in text.split('"').step_by(2) {
            for sign in DELIMITERS.into_iter().chain(OPENINGS).filter(|it| piece.contains(it)) {
                count(&mut self.signs, sign, cell);
                let is_inside =
                    |rest: &str| rest.split_once(')').is_some_and(|it| it.0.contains(sign));
                if piece.split('(').skip(1).any(is_inside) {
                    count(&mut self.in_parentheses, sign, cell);
                }
            }
        }
        // A comma with a space after it is no part of a number, so `1,5, 2,5` shows nothing.
        self.has_spaced_comma |= text.contains(", ");
        for piece in text.split(", ") {
            match (inner_cut(piece, role), piece.contains(',')) {
                (Some(cut), _) => count(&mut self.may_be_whole, cut, cell),
                (None, has_comma) => self.shows_comma_cuts |= has_comma,
            }
        }
    }

    fn delimiter(&self, role: Role) -> Result<Option<&'static str>> {
        let mut found = Vec::from_iter(self.signs.iter().filter(|it| DELIMITERS.contains(&it.key)));
        // In `1,5;2,5` the commas are the numbers' own.
        if found.len() > 1 && matches!(role, Role::List(Some(_))) {
            found.retain(|it| it.key != ",");
        }
        let remedy =
            Remedy::new("name the delimiter in brackets after the column's name, in the file")
                .or("in ")
                .setting(Setting::reader("header"))
                .text(", and put each item that holds it in quotes");
        if let [Tally { key: one, .. }, Tally { key: other, first, .. }, ..] = found[..] {
            let ways = format!("a list with `{one}` between its items or with `{other}`");
            return Err(undecided(first, &ways, remedy));
        }
        let delimiter = found.first().map(|it| it.key);
        if let Some(remark) = self.in_parentheses.iter().find(|it| Some(it.key) == delimiter) {
            return Err(undecided(&remark.first, "cut inside its parentheses or not", remedy));
        }
        let item = if role == Role::List(None) { "item" } else { "number" };
        match self.may_be_whole.iter().find(|it| it.key == delimiter.unwrap_or(" ")) {
            Some(cell) if self.has_spaced_comma || !self.shows_comma_cuts => {
                Err(undecided(&cell.first, &format!("one {item} or several"), remedy))
            }
            _ => Ok(delimiter),
        }
    }
}

/// The key in [`List::may_be_whole`] for a text that could be one item or several.
fn inner_cut(text: &str, role: Role) -> Option<&'static str> {
    let Role::List(Some(numbers)) = role else {
        let is_in_number = |it: &[u8]| matches!(it, [b'0'..=b'9', b',', b'0'..=b'9']);
        return match text.matches(',').count() {
            0 => text.trim().contains('\n').then_some(" "),
            commas => (commas == 1 && text.as_bytes().windows(3).any(is_in_number)).then_some(","),
        };
    };
    let readings = Readings::of(text, &Spelling::default(), numbers == Numbers::Whole)?;
    if text.contains(',') {
        return Some(",");
    }
    (readings.with_point?.grouping == Some(' ')).then_some(" ")
}

/// Tells whether the column has become a list.
pub(super) fn decide(at: usize, column: &Column, found: &mut Detected) -> Result<bool> {
    let (list, name) = (&column.list, quoted(&column.name));
    if !list.has_plain_cell || list.has_brackets {
        return Ok(false);
    }
    let delimiter = list.delimiter(column.usage.role)?;
    found.say(match delimiter {
        Some(delimiter) => format!("In {name}, `{delimiter}` stands between the items."),
        None => format!("In {name}, each cell is one item."),
    });
    let dialect = found.settings.column(at, &column.name);
    dialect.list = Some(delimiter.map_or(NO_DELIMITER, |it| it.as_bytes()[0]));
    dialect.unseen.in_items = [&DELIMITERS[..], &OPENINGS].concat();
    dialect.unseen.in_items.retain(|&sign| list.signs.iter().all(|it| it.key != sign));
    Ok(true)
}

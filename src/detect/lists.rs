//! The delimiter of a plain column that fills a list.

use super::Findings;
use super::survey;
use super::tally::{Example, entry, of_column};
use crate::bind::{Numbers, Role};
use crate::error::{Error, Remedy, Result, Setting, quoted};
use crate::lenient::brackets::is_bracketed;
use crate::lenient::number::Readings;
use crate::reader::Cell;
use crate::syntax::dialect::{LIST_DELIMITERS, NO_DELIMITER};
use crate::syntax::number::Spelling;

#[derive(Default)]
pub(super) struct Lists {
    columns: Vec<Column>,
}

#[derive(Default)]
struct Column {
    has_plain_cell: bool,
    /// Whether some cell is like `["a", "b"]`. Cutting that at its commas would give other items.
    has_brackets: bool,
    /// Each character that could be the delimiter, with the first cell that has it.
    delimiters: Vec<(char, Option<Example>)>,
    /// Whether some cell with a comma in it cannot be one number, as `1,2,3` cannot.
    shows_comma_cuts: bool,
}

impl Lists {
    pub fn add_accepted(&mut self, cell: &Cell<'_>, role: Role) {
        if matches!(role, Role::List(_) | Role::Other) && is_bracketed(cell.text) {
            of_column(&mut self.columns, cell.column).has_brackets = true;
        }
    }

    pub fn add(&mut self, cell: &Cell<'_>, refusal: &Error, role: Role) {
        let column = of_column(&mut self.columns, cell.column);
        column.has_plain_cell = true;
        column.has_brackets |= is_bracketed(cell.text);
        let wants_integer = role == Role::List(Some(Numbers::Whole));
        let is_number = |text| Readings::of(text, &Spelling::default(), wants_integer).is_some();
        column.shows_comma_cuts = column.shows_comma_cuts
            || cell.text.contains(',') && (role == Role::List(None) || !is_number(cell.text));
        // Each second piece is in quotes, as `Ink; black` is in `Pen, "Ink; black"`.
        for outside_quotes in cell.text.split('"').step_by(2) {
            for delimiter in LIST_DELIMITERS.into_iter().filter(|&it| outside_quotes.contains(it)) {
                entry(&mut column.delimiters, delimiter)
                    .get_or_insert_with(|| Example::new(cell.text, refusal));
            }
        }
    }

    /// Tells whether some column has become a list.
    pub fn decide(&self, columns: &[survey::Column], findings: &mut Findings) -> Result<bool> {
        let mut has_list = false;
        for (at, (column, named)) in self.columns.iter().zip(columns).enumerate() {
            if !column.has_plain_cell || column.has_brackets {
                continue;
            }
            let (name, delimiter) = (quoted(&named.name), column.delimiter(named)?);
            findings.sentences.push(match delimiter {
                Some(delimiter) => format!("In {name}, `{delimiter}` stands between the items."),
                None => format!("In {name}, each cell is one item."),
            });

            findings.settings.column(at, &named.name).list =
                Some(delimiter.map_or(NO_DELIMITER, |it| it as u8));
            has_list = true;
        }
        Ok(has_list)
    }
}

impl Column {
    fn delimiter(&self, column: &survey::Column) -> Result<Option<char>> {
        let mut found = Vec::new();
        for (delimiter, cell) in &self.delimiters {
            found.extend(cell.as_ref().map(|cell| (*delimiter, cell)));
        }
        // In `1,5;2,5` the commas are the numbers' own.
        if found.len() > 1 && matches!(column.role, Role::List(Some(_))) {
            found.retain(|&(delimiter, _)| delimiter != ',');
        }
        let remedy =
            Remedy::new("name the delimiter in brackets after the column's name, in the file")
                .or("in ")
                .setting(Setting::reader("header"));
        match found[..] {
            [] => Ok(None),
            [(',', cell)] if !self.shows_comma_cuts => {
                Err(cell.undecided(&["one number".to_owned(), "several".to_owned()], remedy))
            }
            [(delimiter, _)] => Ok(Some(delimiter)),
            [(one, _), (other, cell), ..] => {
                let ways =
                    [format!("a list with `{one}` between its items"), format!("with `{other}`")];
                Err(cell.undecided(&ways, remedy))
            }
        }
    }
}

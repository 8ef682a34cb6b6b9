//! The words for booleans and for no value.

use super::Findings;
use super::survey;
use super::tally::{entry, of_column};
use crate::bind::Role;
use crate::error::{Error, quoted};
use crate::lenient::words::{boolean_pairs, means_no_value};
use crate::reader::Cell;

#[derive(Default)]
pub(super) struct Words {
    columns: Vec<Column>,
}

#[derive(Default)]
struct Column {
    /// The known words that a `bool` has refused, in lower case.
    booleans: Vec<String>,
    /// How many of a `bool`'s cells are booleans in some language, and how many are not.
    known: usize,
    unknown: usize,
    no_value: Vec<(String, NoValue)>,
}

/// What the type makes of a word such as `NA` in one column.
#[derive(Default)]
struct NoValue {
    is_refused_by_option: bool,
    /// It may be both, as when a component of `places[~]^(country^area)` is a number and one is text.
    is_needed_as_it_is: bool,
}

impl Words {
    pub fn add_accepted(&mut self, cell: &Cell<'_>, role: Role) {
        if role == Role::Bool {
            of_column(&mut self.columns, cell.column).known += 1;
        } else if let Some(word) = self.no_value(cell) {
            word.is_needed_as_it_is = true;
        }
    }

    /// Tells whether the refused cell is a word for no value.
    pub fn add_no_value(&mut self, cell: &Cell<'_>, refusal: &Error) -> bool {
        let Some(word) = self.no_value(cell) else { return false };
        // A field with `#[serde(default)]` would take no value for its default, which hides the gap.
        word.is_refused_by_option |= refusal.is_in_option();
        word.is_needed_as_it_is |= !refusal.is_in_option();
        true
    }

    fn no_value(&mut self, cell: &Cell<'_>) -> Option<&mut NoValue> {
        let word = cell.text.trim();
        (word.is_empty() || means_no_value(word)).then(|| {
            entry(&mut of_column(&mut self.columns, cell.column).no_value, word.to_owned())
        })
    }

    pub fn add_boolean(&mut self, cell: &Cell<'_>) {
        let column = of_column(&mut self.columns, cell.column);
        let word = cell.text.trim().to_lowercase();
        if column.booleans.contains(&word) {
            column.known += 1;
        } else if boolean_pairs(&word).is_empty() {
            column.unknown += 1;
        } else {
            column.known += 1;
            column.booleans.push(word);
        }
    }

    pub fn decide(&self, columns: &[survey::Column], findings: &mut Findings) {
        for (at, (column, survey::Column { name, .. })) in
            self.columns.iter().zip(columns).enumerate()
        {
            column.decide_booleans(findings);
            for (word, uses) in &column.no_value {
                if uses.is_refused_by_option && !uses.is_needed_as_it_is {
                    findings.settings.column(at, name).no_value.push(word.clone());
                    let word =
                        if word.is_empty() { "a cell of spaces".to_owned() } else { quoted(word) };
                    findings.sentences.push(format!("In {}, {word} means no value.", quoted(name)));
                }
            }
        }
    }
}

impl Column {
    fn decide_booleans(&self, findings: &mut Findings) {
        // The `F` of `M` and `F`, or the `1` of `1` and `2`, is half of some other code.
        if self.unknown > 0 && (self.booleans.len() < 2 && self.known < 3 * self.unknown) {
            return;
        }
        let spelling = &mut findings.settings.spelling;
        for word in &self.booleans {
            // `no` goes with `yes` unless the column has `sí`.
            let pairs = boolean_pairs(word);
            let is_there = |word: &str| self.booleans.iter().any(|it| it == word);
            let pair = pairs.iter().find(|(yes, no)| is_there(yes) && is_there(no));
            let Some(&(yes, no)) = pair.or(pairs.first()) else { continue };
            // The caller's own words have the last say.
            let is_against_caller =
                spelling.bool(yes) == Some(false) || spelling.bool(no) == Some(true);
            if spelling.bool(word).is_none() && !is_against_caller {
                spelling.true_words.push(yes.to_owned());
                spelling.false_words.push(no.to_owned());
                findings.sentences.push(format!("`{yes}` means true, and `{no}` false."));
            }
        }
    }
}

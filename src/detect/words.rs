//! The words for booleans and for no value.

use super::Detected;
use super::survey::Column;
use super::tally::{Tally, count};
use crate::error::{Error, quoted};
use crate::lenient::words::{boolean_pairs, means_no_value};

/// The words of one column.
#[derive(Default)]
pub(super) struct Words {
    /// The cells that a `bool` has refused, in lower case. Those that are no boolean in any language
    /// are counted under the empty text.
    booleans: Vec<Tally<String>>,
    accepted: usize,
    /// The words such as `NA` that an `Option` has refused.
    no_value: Vec<Tally<String>>,
    /// Whether some field takes text from the column, or needs a value where it has `NA`.
    has_other_use: bool,
}

impl Words {
    pub fn add_accepted(&mut self, text: &str) {
        self.accepted += 1;
        self.has_other_use =
            self.has_other_use || text.starts_with(char::is_alphabetic) || is_no_value(text);
    }

    /// Tells whether the refused cell is a word for no value.
    pub fn add_no_value(&mut self, text: &str, cell: &Error) -> bool {
        match (is_no_value(text), cell.is_in_option()) {
            (false, _) => return false,
            (true, true) => count(&mut self.no_value, text.trim().to_owned(), cell),
            // A field with `#[serde(default)]` would take no value for its default, which hides the gap.
            (true, false) => self.has_other_use = true,
        }
        true
    }

    pub fn add_boolean(&mut self, text: &str, cell: &Error) {
        let word = text.trim().to_lowercase();
        let is_known = self.has(&word) || !boolean_pairs(&word).is_empty();
        count(&mut self.booleans, if is_known { word } else { String::new() }, cell);
    }

    fn has(&self, word: &str) -> bool {
        self.booleans.iter().any(|it| it.key == word)
    }

    pub fn decide_booleans(&self, found: &mut Detected) {
        // The `F` of `M` and `F`, or the `1` of `1` and `2`, is half of some other code.
        if let [one, other] = &self.booleans[..] {
            let (known, unknown) = if one.key.is_empty() { (other, one) } else { (one, other) };
            if unknown.key.is_empty() && self.accepted + known.count < 3 * unknown.count {
                return;
            }
        }
        for Tally { key: word, .. } in &self.booleans {
            // `no` goes with `yes` unless the column has `sí`.
            let pairs = boolean_pairs(word);
            let pair = pairs.iter().find(|(yes, no)| self.has(yes) && self.has(no));
            let Some(&(yes, no)) = pair.or(pairs.first()) else { continue };
            let spelling = &mut found.settings.spelling;
            let is_against_caller =
                spelling.bool(yes) == Some(false) || spelling.bool(no) == Some(true);
            if spelling.bool(word).is_none() && !is_against_caller {
                spelling.true_words.push(yes.to_owned());
                spelling.false_words.push(no.to_owned());
                found.say(format!("`{yes}` means true, and `{no}` false."));
            }
        }
    }
}

/// A word empties all the cells of its column that have it. So if the column fills several fields, as
/// `places[~]^(country^area)` does, and one of them takes text, `NA` is left for the reader to report.
pub(super) fn decide_no_value(at: usize, column: &Column, found: &mut Detected) {
    if column.words.has_other_use && !column.usage.is_one_value {
        return;
    }
    for Tally { key: word, .. } in &column.words.no_value {
        found.settings.column(at, &column.name).no_value.push(word.clone());
        let word = if word.is_empty() { "a cell of spaces".to_owned() } else { quoted(word) };
        found.say(format!("In {}, {word} means no value.", quoted(&column.name)));
    }
}

fn is_no_value(text: &str) -> bool {
    text.trim().is_empty() || means_no_value(text)
}

//! Counting the cells that speak for something, and the errors that show them.

use crate::error::{Error, ErrorKind, Remedy, quoted};

/// A cell that the type has refused, kept to be shown in an error or a sentence.
#[derive(Clone)]
pub(super) struct Example {
    text: String,
    /// The refusal, which has the cell's place.
    place: Error,
}

impl Example {
    pub fn new(text: &str, refusal: &Error) -> Self {
        Self { text: text.trim().to_owned(), place: refusal.clone() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The error for a cell that has each of these values in some reading.
    pub fn undecided(&self, values: &[String], remedy: Remedy) -> Error {
        let (text, values) = (quoted(&self.text), values.join(" or "));
        self.error(format!("{text} could be {values}, and the file does not show which"), remedy)
    }

    /// The error for two cells that cannot both be read. `what` each has follows its text, as in
    /// "has a decimal comma".
    pub fn conflict(&self, what: &str, other: &Self, other_what: &str, remedy: Remedy) -> Error {
        if other.place.byte_offset() > self.place.byte_offset() {
            return other.conflict(other_what, self, what, remedy);
        }
        let cause = format!(
            "{} {what}, but {} in line {} {other_what}",
            quoted(&self.text),
            quoted(&other.text),
            other.place.line().unwrap_or_default(),
        );
        self.error(cause, remedy)
    }

    fn error(&self, cause: String, remedy: Remedy) -> Error {
        Error::new(ErrorKind::Value, cause).with_remedy(remedy).placed_like(&self.place).fatal()
    }
}

/// How many cells of some sort there are, and the first of them.
#[derive(Clone, Default)]
pub(super) struct Tally {
    count: usize,
    first: Option<Example>,
}

impl Tally {
    pub fn add(&mut self, text: &str, refusal: &Error) {
        self.count += 1;
        self.first.get_or_insert_with(|| Example::new(text, refusal));
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn first(&self) -> Option<&Example> {
        self.first.as_ref()
    }

    /// Whether these cells are so outnumbered by `usual` ones that they are mistakes, for the reader
    /// to report, and not a second spelling.
    pub fn are_few_beside(&self, usual: &Self) -> bool {
        3 * self.count <= usual.count
    }
}

/// The value for `key` in a short list that keeps the order in which the file has its keys.
pub(super) fn entry<K: PartialEq, V: Default>(entries: &mut Vec<(K, V)>, key: K) -> &mut V {
    let at = entries.iter().position(|(known, _)| *known == key).unwrap_or(entries.len());
    if at == entries.len() {
        entries.push((key, V::default()));
    }
    &mut entries[at].1
}

/// The value for a column, in a list that grows to have it.
pub(super) fn of_column<V: Default>(columns: &mut Vec<V>, column: usize) -> &mut V {
    if columns.len() <= column {
        columns.resize_with(column + 1, V::default);
    }
    &mut columns[column]
}

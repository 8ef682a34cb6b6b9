//! Counting the cells that show something, and the errors that quote them.
//!
//! A cell is kept as the error with which the type has refused it, since that has its text and place.

use crate::error::{Error, ErrorKind, Remedy, quoted};

/// The cells that have `key` in common, such as a currency.
pub(super) struct Tally<K> {
    pub key: K,
    pub count: usize,
    pub first: Error,
}

impl<K> Tally<K> {
    /// Whether these cells are so outnumbered by the `usual` ones that they are mistakes, for the
    /// reader to report, and not a second spelling.
    pub fn is_rare_beside(&self, usual: &Self) -> bool {
        3 * self.count <= usual.count
    }
}

/// Counts a cell. The tallies stay in the order in which the file has their keys.
pub(super) fn count<K: PartialEq>(tallies: &mut Vec<Tally<K>>, key: K, cell: &Error) {
    match tallies.iter_mut().find(|tally| tally.key == key) {
        Some(tally) => tally.count += 1,
        None => tallies.push(Tally { key, count: 1, first: cell.clone() }),
    }
}

pub(super) fn text(cell: &Error) -> &str {
    cell.text().unwrap_or_default().trim()
}

/// The error for a cell that has several `values`, which have "or" between them.
pub(super) fn undecided(cell: &Error, values: &str, remedy: Remedy) -> Error {
    error_at(cell, &format!("could be {values}, and the file does not show which"), remedy)
}

/// The error for two cells that cannot both be read. Each comes with what is said of it, such as
/// "has the day first". The error stands at the later one.
pub(super) fn conflict(one: (&Error, &str), other: (&Error, &str), remedy: Remedy) -> Error {
    let ((cell, what), (earlier, earlier_what)) =
        if one.0.byte_offset() > other.0.byte_offset() { (one, other) } else { (other, one) };
    let (earlier, line) = (quoted(text(earlier)), earlier.line().unwrap_or_default());
    error_at(cell, &format!("{what}, but {earlier} in line {line} {earlier_what}"), remedy)
}

fn error_at(cell: &Error, what: &str, remedy: Remedy) -> Error {
    let cause = format!("{} {what}", quoted(text(cell)));
    Error::new(ErrorKind::Value, cause).with_remedy(remedy).placed_like(cell).fatal()
}

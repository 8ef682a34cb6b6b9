//! Other spellings of a cell, which a type would refuse as they stand. Nothing here knows serde.
//!
//! | File | Job |
//! |---|---|
//! | `date` | `5 Mar 2024` to the ISO forms that types take |
//! | `number` | the ways in which `1,500 €` could be a number, if nothing is known of its file |
//! | `words` | the words for booleans and for no value |
//! | `brackets` | the items of `["a", "b"]` |

pub(crate) mod brackets;
pub(crate) mod date;
pub(crate) mod number;
pub(crate) mod words;

/// Whether `word` is in a table, which is a text with a space between its words.
pub(crate) fn is_in(table: &str, word: &str) -> bool {
    table.split(' ').any(|known| known == word)
}

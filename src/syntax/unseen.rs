//! What a column must not have, because `detect` has chosen its settings without it.
//!
//! `detect` may have seen only the start of the file. If a column of euros has `$5` further down, or a
//! list with commas has `a; b`, those settings would give a wrong value.

use super::number::is_amount_in;
use super::walk::About;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Unseen {
    /// The symbols of the file's other columns.
    pub currencies: Vec<String>,
    /// For a list, the other delimiters and the opening brackets.
    pub in_items: Vec<&'static str>,
}

impl Unseen {
    /// What is wrong with one of the column's leaves, if anything is.
    pub(super) fn fault(&self, text: &str, is_quoted: bool) -> Option<About> {
        if self.currencies.iter().any(|symbol| is_amount_in(text, symbol)) {
            return Some(About::OtherCurrency);
        }
        let has_sign = !is_quoted && self.in_items.iter().any(|sign| text.contains(sign));
        has_sign.then_some(About::UnknownDelimiter)
    }
}

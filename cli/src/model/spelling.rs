//! How the input spells numbers, dates and booleans.

use std::borrow::Cow;

use serde_csvpp::ReaderBuilder;

use super::Moment;

#[derive(Clone, Debug, Default)]
pub struct Spelling {
    /// The library is asked, so that a number or a date here is one to a program that uses it.
    pub settings: ReaderBuilder,
    /// Whether the settings have a decimal comma, digit grouping or a currency.
    pub has_number_settings: bool,
    /// Pairs of words for true and false, in lower case.
    pub bool_words: Vec<(String, String)>,
}

impl Spelling {
    /// Whether numbers and booleans are spelled as Rust spells them.
    pub fn is_default(&self) -> bool {
        !self.has_number_settings && self.bool_words.is_empty()
    }

    /// For `true`, `false` and the words that were given.
    pub fn exact_bool(&self, text: &str) -> Option<bool> {
        let by_words = |(yes, no): &(String, String)| {
            let word = text.to_lowercase();
            (word == *yes || word == *no).then_some(word == *yes)
        };
        text.parse().ok().or_else(|| self.bool_words.iter().find_map(by_words))
    }

    /// Also for `TRUE` and `False`.
    pub fn bool(&self, text: &str) -> Option<bool> {
        let is_true = text.eq_ignore_ascii_case("true");
        (is_true || text.eq_ignore_ascii_case("false"))
            .then_some(is_true)
            .or_else(|| self.exact_bool(text))
    }

    /// The text with a decimal point and no grouping or currency, unless it breaks the convention.
    #[inline]
    pub fn number<'t>(&self, text: &'t str) -> Option<Cow<'t, str>> {
        if self.has_number_settings { self.settings.plain_number(text) } else { Some(text.into()) }
    }

    /// A date or timestamp, with its text in the spelling of ISO 8601.
    pub fn moment<'t>(&self, text: &'t str) -> Option<(Moment, Cow<'t, str>)> {
        if let Some(moment) = Moment::parse(text) {
            let has_space = text.as_bytes().get("2024-03-05".len()) == Some(&b' ');
            return Some((
                moment,
                if has_space { text.replace(' ', "T").into() } else { text.into() },
            ));
        }
        let iso = self.settings.iso_date(text)?;
        Some((Moment::parse(&iso)?, iso.into()))
    }
}

/// The text without the spaces that pad it in some files. Most leaves have none.
#[inline]
pub fn unpadded(text: &str) -> &str {
    match text.as_bytes() {
        [b' ', ..] | [.., b' '] => text.trim_matches(' '),
        _ => text,
    }
}

//! What would mend a bad record, worked out only when someone asks.
//!
//! A remedy has to give the right value. So where a setting could change how the record is cut, the
//! record is cut again with it, and the setting is named only if the record is then sound.

mod cutting;
mod fields;
mod number;

use crate::error::refusal::Refusal;
use crate::error::{Adviser, Clue, Error, ErrorKind};
use crate::syntax::dialect::Dialect;
use crate::syntax::guard;
use crate::syntax::number::Spelling;
use fields::Cutter;

/// What the errors of one file share.
pub(crate) struct File {
    pub dialect: Dialect,
    pub spelling: Spelling,
    /// The header line and its number; empty if the file has none.
    pub header: String,
    pub header_line: u64,
    /// How many columns have a name.
    pub columns: usize,
}

impl Adviser for File {
    fn remedy(&self, error: &Error, usual: Option<&str>) -> Option<String> {
        let source = error.source_text()?;
        let record = String::from_utf8_lossy(&source.bytes);
        let fields = Cutter::of(&self.dialect).fields(&record).unwrap_or_default();
        let text = error.text().unwrap_or_default();
        let cut = || self.for_cutting(error, &record, &fields);
        (self.for_line(error, &record, &fields))
            .or_else(cut)
            .or_else(|| self.for_value(error, text))
            .or_else(|| usual.map(String::from))
            .or_else(|| self.for_any_value(error, text, &fields).map(String::from))
    }
}

/// A real header that is further down than this is not looked for.
const OPENING_RECORDS: u64 = 12;

pub(crate) fn skip_to(line: u64) -> String {
    let count = line - 1;
    format!(
        "line {line} looks like the header, so skip what is above it with `ReaderBuilder::skip_lines({count})`"
    )
}

impl File {
    /// For a line that is no record at all.
    fn for_line(&self, error: &Error, record: &str, fields: &[&str]) -> Option<String> {
        let is_word =
            |text: &&str| text.trim_start().starts_with(|c: char| c.is_alphabetic() || c == '_');
        let is_total = |text: &&str| {
            let word = text.trim().trim_end_matches(':').to_lowercase();
            ["total", "totals", "grand total", "subtotal", "sum", "average"].contains(&&*word)
        };
        let is_under_title = error.clue() == Clue::ExtraFields
            && error.record_number() <= Some(OPENING_RECORDS)
            && !self.header.is_empty()
            && self.columns <= 2
            && fields.len() > self.columns
            && fields.iter().all(is_word);
        let remedy = if is_under_title && !self.is_sound_if_trimmed(record) {
            return Some(format!("if the lines above are a title, {}", skip_to(error.line()?)));
        } else if error.kind() == ErrorKind::Count && record.starts_with('#') {
            "if the line is a comment, say so with `ReaderBuilder::comment`"
        } else if record.starts_with("```") {
            "the line is a code fence; remove it"
        } else if fields.iter().take(3).any(is_total) {
            "the line looks like a row of totals; remove it, or if it ends the file, pass over it with \
             `ReaderBuilder::skip_footer`"
        } else if record == self.header && !record.is_empty() {
            "the line repeats the header; remove it, or pass over this error"
        } else {
            return None;
        };
        Some(remedy.to_owned())
    }

    /// For a cell whose type is known to want something that a setting could give it.
    fn for_value(&self, error: &Error, text: &str) -> Option<String> {
        let remedy = match error.clue() {
            _ if error.cause().starts_with("expected a borrowed byte") => {
                "bytes are written as hexadecimal digits and cannot be lent; use `Vec<u8>` with `serde_bytes`"
            }
            _ if error.cause().starts_with("expected a borrowed") => {
                "text with doubled quotes or in another encoding cannot be lent; use `Cow<str>` or `String`"
            }
            Clue::Integer | Clue::Number | Clue::Decimal => {
                return number::advice(error, text, &self.spelling);
            }
            Clue::Bool => "name the file's words for them in `ReaderBuilder::bool_words`",
            Clue::Empty if error.is_in_option() => "fill the cell",
            Clue::Empty if error.path().is_some_and(|path| path.ends_with(']')) => {
                "fill the item, or make it an `Option`"
            }
            Clue::Empty => {
                "fill the cell, or make the field an `Option` or give it `#[serde(default)]`"
            }
            Clue::DateOrder => {
                "say which comes first with `ReaderBuilder::date_order(DateOrder::DayFirst)` or `MonthFirst`"
            }
            Clue::Serial => "format the column as a date in the spreadsheet, and save it again",
            Clue::PlainStructure if text.trim_start().starts_with(['{', '[']) => {
                "if the cell holds JSON, parse it in a `#[serde(deserialize_with)]` function that takes \
                 a `String`"
            }
            Clue::PlainList if text.trim_start().starts_with(['{', '[']) => {
                "put each item that is text in quotes, with commas between them"
            }
            Clue::PlainList => {
                let delimiter = text.chars().find(|&c| ",;|~".contains(c)).unwrap_or(',');
                let name = error.path()?;
                return Some(format!(
                    "if `{delimiter}` stands between the items, declare the column as `{name}[{delimiter}]` \
                     with `ReaderBuilder::header`"
                ));
            }
            _ => return None,
        };
        Some(remedy.to_owned())
    }

    /// For a cell of which nothing more is known than its look.
    fn for_any_value(&self, error: &Error, text: &str, fields: &[&str]) -> Option<&'static str> {
        let has_digit = |text: &&str| text.contains(|c: char| c.is_ascii_digit());
        Some(match error.refusal() {
            _ if error.kind() != ErrorKind::Value || error.spot().is_none() => return None,
            _ if text.trim().is_empty() && !text.is_empty() && error.is_in_option() => {
                "to take spaces for an empty cell, use `ReaderBuilder::trim`"
            }
            _ if text.trim().is_empty() && !text.is_empty() => {
                "fill the cell, or make the field an `Option` and use `ReaderBuilder::trim`"
            }
            _ if guard::is_guarded(text.as_bytes()) => guard::REMEDY,
            None if error.record_number() == Some(1)
                && fields.len() > 1
                && !fields.iter().any(has_digit) =>
            {
                "if the line holds units or a second header, pass over it with `ReaderBuilder::skip_records`"
            }
            Some(Refusal::Custom) => {
                "spell the value as its type does, or read it with `#[serde(deserialize_with)]`"
            }
            _ => return None,
        })
    }
}

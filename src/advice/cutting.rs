//! The remedies for broken quotes and for a wrong number of fields.

use super::File;
use super::fields::Cutter;
use crate::error::{Clue, Error};
use crate::header::line::NO_QUOTE;

impl File {
    fn is_sound(&self, cutter: Cutter, record: &str) -> bool {
        let widths = self.columns..=self.columns + self.dialect.unnamed_columns;
        cutter.fields(record).is_some_and(|fields| widths.contains(&fields.len()))
    }

    pub(super) fn is_sound_if_trimmed(&self, record: &str) -> bool {
        let cutter = Cutter { skips_spaces: true, trims: true, ..Cutter::of(&self.dialect) };
        !self.dialect.trim
            && record.as_bytes().contains(&cutter.quote)
            && self.is_sound(cutter, record)
    }

    pub(super) fn for_cutting(
        &self,
        error: &Error,
        record: &str,
        fields: &[&str],
    ) -> Option<String> {
        let (clue, cutter) = (error.clue(), Cutter::of(&self.dialect));
        if !matches!(
            clue,
            Clue::TextAfterQuote | Clue::UnclosedQuote | Clue::ExtraFields | Clue::MissingFields
        ) {
            return None;
        }
        let has_backslash = self.dialect.escape.is_none()
            && record.as_bytes().windows(2).any(|pair| pair == [b'\\', cutter.quote]);
        let lines = || record.split(['\r', '\n']).filter(|line| !line.is_empty());
        let is_sound_without_quotes = cutter.quote != NO_QUOTE
            && !self.header.as_bytes().contains(&cutter.quote)
            && lines().all(|line| self.is_sound(Cutter { quote: NO_QUOTE, ..cutter }, line));
        let remedy = match clue {
            _ if has_backslash
                && self.is_sound(Cutter { escape: Some(b'\\'), ..cutter }, record) =>
            {
                r"if a backslash escapes a quote, say so with `ReaderBuilder::escape(b'\\')`"
            }
            _ if is_sound_without_quotes && cutter.separator == b'\t' => {
                "if a quote is mere text in this file, read it with `Quoting::Off`"
            }
            _ if self.is_sound_if_trimmed(record) => {
                "spaces stand outside a value's quotes; drop them with `ReaderBuilder::trim`"
            }
            // The value may go on in the next line, where the record was cut short.
            Clue::TextAfterQuote | Clue::UnclosedQuote if has_backslash => {
                r"if a backslash escapes a quote, say so with `ReaderBuilder::escape(b'\\')`"
            }
            Clue::TextAfterQuote if lines().nth(1).is_some() => {
                "look for an opening quote that is never closed, and double each quote inside a value"
            }
            Clue::TextAfterQuote
                if cutter.separator != b'\t' && has_only_text_after_quote(error, cutter) =>
            {
                "double each quote inside the value, or keep the text with \
                 `ReaderBuilder::allow_text_after_quote`"
            }
            Clue::ExtraFields => return Some(self.for_extra_fields(error, record, fields)),
            Clue::MissingFields if lines().nth(1).is_some() => {
                "complete the record, or look for a stray quote"
            }
            Clue::MissingFields => {
                "complete the record, or use `ReaderBuilder::allow_missing_fields`"
            }
            _ => return None,
        };
        Some(remedy.to_owned())
    }

    fn for_extra_fields(&self, error: &Error, record: &str, fields: &[&str]) -> String {
        let separator = char::from(self.dialect.separator);
        let in_quotes = format!("put values that hold `{separator}` in quotes");
        let is_one_more =
            fields.len() == self.columns + 1 && fields.last().is_some_and(|it| !it.is_empty());
        let number = error.record_number().unwrap_or(0);
        let is_quoted = |line: &str| line.as_bytes().first() == Some(&self.dialect.quote);
        // R's `write.table` starts each row with its name or number, and gives that no column.
        let may_have_row_name = number == 1
            || fields.first() == Some(&&*number.to_string())
            || (is_quoted(&self.header) && is_quoted(record));
        if is_one_more
            && may_have_row_name
            && !self.header.is_empty()
            && self.dialect.unnamed_columns == 0
        {
            return format!(
                "{in_quotes}; or if each row starts with a name that the header lacks, as R writes them, \
                 use `ReaderBuilder::skip_lines({})`, `has_header(false)` and a `header` with one more name \
                 in front",
                self.header_line
            );
        }
        format!(
            "{in_quotes}, or if the fields past the last column can go, use `ReaderBuilder::allow_extra_fields`"
        )
    }
}

/// Whether the value is one quoted part and then text with no quote. In `"say "hi" now"` the first
/// closing quote is no such thing, and dropping it would change the value.
fn has_only_text_after_quote(error: &Error, cutter: Cutter) -> bool {
    error.source_text().is_some_and(|source| {
        let value =
            String::from_utf8_lossy(source.bytes.get(source.marked.clone()).unwrap_or_default());
        cutter
            .closing_quote(&value)
            .is_some_and(|at| !value.as_bytes()[at + 1..].contains(&cutter.quote))
    })
}

//! The remedies for broken quotes and for a wrong number of fields.

use super::fields::Cutter;
use super::{File, skip_to};
use crate::error::{Clue, Error, ErrorKind, Remedy, Setting};
use crate::header::line::NO_QUOTE;

/// A real header that is further down than this is not looked for.
const OPENING_RECORDS: u64 = 12;

fn escape() -> Remedy {
    Remedy::new("if a backslash escapes a quote, say so with ")
        .setting(Setting::reader("escape").with_byte(b'\\'))
}

impl File {
    #[inline(never)]
    fn is_sound(&self, cutter: Cutter, record: &str) -> bool {
        let widths = self.columns..=self.columns + self.dialect.unnamed_columns;
        cutter.fields(record).is_some_and(|fields| widths.contains(&fields.len()))
    }

    fn is_sound_if_trimmed(&self, record: &str) -> bool {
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
    ) -> Option<Remedy> {
        let (clue, cutter) = (error.clue(), Cutter::of(&self.dialect));
        let has_backslash = self.dialect.escape.is_none()
            && record.as_bytes().windows(2).any(|pair| pair == [b'\\', cutter.quote]);
        let is_sound_if_escaped =
            has_backslash && self.is_sound(Cutter { escape: Some(b'\\'), ..cutter }, record);
        if !matches!(
            clue,
            Clue::TextAfterQuote | Clue::UnclosedQuote | Clue::ExtraFields | Clue::MissingFields
        ) {
            // Broken quotes around a nested cell have no clue.
            let is_broken = error.kind() == ErrorKind::Syntax && !self.is_sound(cutter, record);
            return (is_broken && is_sound_if_escaped).then(escape);
        }
        let lines = || record.split(['\r', '\n']).filter(|line| !line.is_empty());
        let is_sound_without_quotes = cutter.quote != NO_QUOTE
            && !self.summary().has_quote
            && lines().all(|line| self.is_sound(Cutter { quote: NO_QUOTE, ..cutter }, line));
        // With the escape, the last value is still open where the record was cut short.
        let goes_on = || {
            let closed = format!("{record}{}", char::from(cutter.quote));
            has_backslash && Cutter { escape: Some(b'\\'), ..cutter }.fields(&closed).is_some()
        };
        let remedy = match clue {
            // Under a header that is padded with separators, every setting makes it look sound.
            Clue::ExtraFields if self.is_sound(cutter, record) => {
                return Some(self.for_extra_fields(error, record, fields));
            }
            _ if is_sound_if_escaped => escape(),
            _ if is_sound_without_quotes && cutter.separator == b'\t' && !goes_on() => {
                Remedy::new("if a quote is mere text in this file, read it with ")
                    .setting(Setting::quoting("Off"))
            }
            _ if self.is_sound_if_trimmed(record) => {
                Remedy::new("spaces stand outside a value's quotes; drop them with ")
                    .setting(Setting::reader("trim"))
            }
            // The value may go on in the next line, where the record was cut short.
            Clue::TextAfterQuote | Clue::UnclosedQuote if has_backslash => escape(),
            Clue::TextAfterQuote if lines().nth(1).is_some() => Remedy::new(
                "look for an opening quote that is never closed, and double each quote inside a value",
            ),
            Clue::TextAfterQuote
                if cutter.separator != b'\t' && has_only_text_after_quote(error, cutter) =>
            {
                Remedy::new("double each quote inside the value")
                    .or("keep the text with ")
                    .setting(Setting::reader("allow_text_after_quote"))
            }
            Clue::ExtraFields
                if cutter.quote == b'"'
                    && !record.contains('"')
                    && self.is_sound(Cutter { quote: b'\'', ..cutter }, record) =>
            {
                Remedy::new("if values stand in single quotes, say so with ")
                    .setting(Setting::reader("quote").with_byte(b'\''))
            }
            Clue::ExtraFields => return Some(self.for_extra_fields(error, record, fields)),
            Clue::MissingFields if lines().nth(1).is_some() => {
                Remedy::new("complete the record, or look for a stray quote")
            }
            // With `allow_missing_fields`, the whole line would be the first field.
            Clue::MissingFields if fields.len() == 1 && self.has_other_separator(record) => {
                Remedy::new("give the line the same separator as the rest of the file")
            }
            Clue::MissingFields => Remedy::new("complete the record")
                .or("use ")
                .setting(Setting::reader("allow_missing_fields")),
            _ => return None,
        };
        Some(remedy)
    }

    fn has_other_separator(&self, record: &str) -> bool {
        let cutter = Cutter::of(&self.dialect);
        b",;\t|".iter().any(|&separator| self.is_sound(Cutter { separator, ..cutter }, record))
    }

    fn for_extra_fields(&self, error: &Error, record: &str, fields: &[&str]) -> Remedy {
        let separator = char::from(self.dialect.separator);
        let in_quotes = match self.dialect.quote {
            NO_QUOTE => format!("take `{separator}` out of the values"),
            _ => format!("put values that hold `{separator}` in quotes"),
        };
        let is_one_more =
            fields.len() == self.columns + 1 && fields.last().is_some_and(|it| !it.is_empty());
        let number = error.record_number().unwrap_or(0);
        let is_quoted = |line: &str| line.as_bytes().first() == Some(&self.dialect.quote);
        // R's `write.table` starts each row with its name or number, and gives that no column.
        let has_row_name = is_one_more
            && (fields.first() == Some(&&*number.to_string())
                || (is_quoted(&self.header) && is_quoted(record)));
        let is_word =
            |text: &&str| text.trim_start().starts_with(|c: char| c.is_alphabetic() || c == '_');
        let may_be_header = number <= OPENING_RECORDS
            && !self.header.is_empty()
            && self.columns <= 2
            && fields.iter().all(is_word);
        if let Some(line) = error.line().filter(|_| may_be_header && !has_row_name) {
            let title = Remedy::new("if the lines above are a title, ").then(skip_to(line));
            let fits_padding = fields.len() == self.columns + self.dialect.unnamed_columns;
            return if fits_padding { title } else { Remedy::new(in_quotes).or(title) };
        }
        if (has_row_name || (is_one_more && number == 1))
            && !self.header.is_empty()
            && self.dialect.unnamed_columns == 0
        {
            return Remedy::new(in_quotes).text("; or if each row starts with a name that the header lacks, as R writes them, use ").setting(Setting::reader("skip_lines").to(self.header_line)).text(", ").setting(Setting::bare("has_header").to(false)).text(" and a ").setting(Setting::bare("header")).text(" with one more name in front");
        }
        Remedy::new(in_quotes)
            .or("if the fields past the last column can go, use ")
            .setting(Setting::reader("allow_extra_fields"))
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

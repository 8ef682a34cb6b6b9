//! The remedies for broken quotes and for a wrong number of fields.

use super::{BadRecord, File, fields, skip_to};
use crate::error::{Clue, Error, ErrorKind, Remedy, Setting};
use crate::header::line::SEPARATORS;
use crate::quotes::NO_QUOTE;
use crate::syntax::dialect::Dialect;

/// A real header that is further down than this is not looked for.
const OPENING_RECORDS: u64 = 12;

impl File {
    /// Whether the record has whole quotes and the header's width once `change` is made.
    fn is_sound(&self, record: &str, change: &dyn Fn(&mut Dialect)) -> bool {
        let mut dialect = self.dialect.clone();
        change(&mut dialect);
        let widths = self.columns..=self.columns + dialect.unnamed_columns;
        fields(record, &dialect).is_some_and(|fields| widths.contains(&fields.len()))
    }

    pub(super) fn for_cutting(&self, record: &BadRecord<'_>) -> Option<Remedy> {
        let (error, text, clue) = (record.error, record.text, record.error.clue());
        let Dialect { quote, separator, .. } = self.dialect;
        let is_about_quote = matches!(clue, Clue::TextAfterQuote | Clue::UnclosedQuote);
        let is_about_cuts =
            is_about_quote || matches!(clue, Clue::ExtraFields | Clue::MissingFields);
        if !is_about_cuts && error.kind() != ErrorKind::Syntax {
            return None;
        }
        let is_sound_with = |change: &dyn Fn(&mut Dialect)| self.is_sound(text, change);
        // Under the header `a,b,,`, the record `1,2,3` has a width that is allowed. It would be sound with
        // any setting, so none of those below may be named for it.
        let is_sound = is_sound_with(&|_| {});
        if is_sound && clue == Clue::ExtraFields {
            return Some(self.for_extra_fields(record));
        }
        let has_quote = text.as_bytes().contains(&quote);
        let has_backslash = self.dialect.escape.is_none()
            && text.as_bytes().windows(2).any(|pair| pair == [b'\\', quote]);
        let escape = Remedy::new("if a backslash escapes a quote, say so with ")
            .setting(Setting::reader("escape").with_byte(b'\\'));
        let needs_escape =
            has_backslash && !is_sound && is_sound_with(&|it| it.escape = Some(b'\\'));
        let is_several_lines = lines(text).nth(1).is_some();
        Some(match clue {
            _ if needs_escape => escape,
            // Broken quotes inside a nested cell come with a remedy of their own.
            _ if !is_about_cuts => return None,
            _ if has_quote && self.is_tsv_without_quoting(text, has_backslash) => {
                Remedy::new("if a quote is mere text in this file, read it with ")
                    .setting(Setting::quoting("Off"))
            }
            _ if has_quote && !self.dialect.trim && is_sound_with(&|it| it.trim = true) => {
                Remedy::new("spaces stand outside a value's quotes; drop them with ")
                    .setting(Setting::reader("trim"))
            }
            // With the escape, the value may go on in the next line, which this record does not have.
            _ if is_about_quote && has_backslash => escape,
            Clue::TextAfterQuote if is_several_lines => Remedy::new(
                "look for an opening quote that is never closed, and double each quote inside a value",
            ),
            Clue::TextAfterQuote
                if separator != b'\t' && has_only_text_after_quote(error, quote) =>
            {
                Remedy::new("double each quote inside the value")
                    .or("keep the text with ")
                    .setting(Setting::reader("allow_text_after_quote"))
            }
            Clue::ExtraFields
                if quote == b'"' && !has_quote && is_sound_with(&|it| it.quote = b'\'') =>
            {
                Remedy::new("if values stand in single quotes, say so with ")
                    .setting(Setting::reader("quote").with_byte(b'\''))
            }
            Clue::ExtraFields => self.for_extra_fields(record),
            Clue::MissingFields if is_several_lines => {
                Remedy::new("complete the record").or("look for a stray quote")
            }
            Clue::MissingFields => self.for_missing_fields(record),
            _ => return None,
        })
    }

    /// Whether each line of the record would be sound if quotes were text, as they are in most TSV.
    fn is_tsv_without_quoting(&self, record: &str, has_backslash: bool) -> bool {
        // A value with `\"` in it may instead be still open where the record was cut short.
        let goes_on = || {
            let closed = format!("{record}{}", char::from(self.dialect.quote));
            fields(&closed, &Dialect { escape: Some(b'\\'), ..self.dialect.clone() }).is_some()
        };
        self.dialect.separator == b'\t'
            && !self.header_has_quote
            && lines(record).all(|line| self.is_sound(line, &|it| it.quote = NO_QUOTE))
            && !(has_backslash && goes_on())
    }

    fn for_missing_fields(&self, record: &BadRecord<'_>) -> Remedy {
        let is_cut_by = |&other: &u8| self.is_sound(record.text, &|it| it.separator = other);
        let is_one_field = record.fields.len() == 1;
        if is_one_field && SEPARATORS.iter().any(is_cut_by) {
            return Remedy::new("give the line the same separator as the rest of the file");
        }
        // `allow_missing_fields` would make a record of a footer, and most footers are this short.
        let could_be_footer = record.error.record_number() > Some(1)
            && record.text.contains(char::is_alphabetic)
            && (is_one_field || 2 * record.fields.len() <= self.columns);
        let (condition, setting) = match could_be_footer {
            true => {
                ("if the line is no record and ends the file, pass over it with ", "skip_footer")
            }
            false => ("if records may end early, use ", "allow_missing_fields"),
        };
        Remedy::new("complete the record").or(condition).setting(Setting::reader(setting))
    }

    fn for_extra_fields(&self, record: &BadRecord<'_>) -> Remedy {
        let BadRecord { error, text, fields, .. } = record;
        let separator = char::from(self.dialect.separator);
        let in_quotes = Remedy::new(match self.dialect.quote {
            NO_QUOTE => format!("take `{separator}` out of the values"),
            _ => format!("put values that hold `{separator}` in quotes"),
        });
        let is_one_more =
            fields.len() == self.columns + 1 && fields.last().is_some_and(|it| !it.is_empty());
        let number = error.record_number().unwrap_or(0);
        let is_quoted = |line: &str| line.as_bytes().first() == Some(&self.dialect.quote);
        // R's `write.table` starts each row with its name or number, and gives that no column.
        let has_row_name = is_one_more
            && (fields[0] == number.to_string() || (is_quoted(&self.header) && is_quoted(text)));
        if let Some(line) = error.line().filter(|_| !has_row_name && self.could_be_header(record)) {
            let title = Remedy::new("if the lines above are a title, ").then(skip_to(line));
            let fits_padding = fields.len() == self.columns + self.dialect.unnamed_columns;
            return if fits_padding { title } else { in_quotes.or(title) };
        }
        if (has_row_name || (is_one_more && number == 1))
            && !self.header.is_empty()
            && self.dialect.unnamed_columns == 0
        {
            return in_quotes
                .or("if each row starts with a name that the header lacks, as R writes them, use ")
                .setting(Setting::reader("skip_lines").to(self.header_line))
                .text(", ")
                .setting(Setting::bare("has_header").to(false))
                .text(" and a ")
                .setting(Setting::bare("header"))
                .text(" with one more name in front");
        }
        in_quotes
            .or("if the fields past the last column can go, use ")
            .setting(Setting::reader("allow_extra_fields"))
    }

    /// Whether a record that is too wide could be the real header, under a title.
    fn could_be_header(&self, record: &BadRecord<'_>) -> bool {
        let is_word = |text: &str| text.starts_with(|c: char| c.is_alphabetic() || c == '_');
        let fields = &record.fields;
        // Below the first record, skipping would drop those that have been read. So one stray separator
        // is too little to go by.
        let is_much_wider =
            fields.len() >= self.columns + 2 && !fields.iter().any(|it| it.starts_with(' '));
        let number = record.error.record_number().unwrap_or(u64::MAX);
        (number == 1 || (number <= OPENING_RECORDS && is_much_wider))
            && self.columns <= 2
            && !self.header.is_empty()
            && !self.has_matched_name
            && fields.iter().all(|field| is_word(field.trim_start()))
    }
}

fn lines(record: &str) -> impl Iterator<Item = &str> {
    record.split(['\r', '\n']).filter(|line| !line.is_empty())
}

/// Whether the value is one quoted part and then text with no quote, as `"x"y` is. In
/// `"say "hi" now"` the first closing quote is no such thing, and dropping it would change the value.
fn has_only_text_after_quote(error: &Error, quote: u8) -> bool {
    let Some(source) = error.source_text() else { return false };
    // The marked text starts after the opening quote.
    let value = source.bytes.get(source.marked.clone()).unwrap_or_default();
    let Some(closing) = value.iter().rposition(|&byte| byte == quote) else { return false };
    // Inside a value, quotes come in pairs.
    value[..closing].split(|&byte| byte != quote).all(|quotes| quotes.len() % 2 == 0)
}

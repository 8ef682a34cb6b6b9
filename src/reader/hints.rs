//! Naming the likely cause of an error in a file that people have handled.

use std::task::Poll;

use super::body::rules;
use super::current::Current;
use super::head::{Head, parse_line};
use super::input::{Input, line_breaks};
use super::settings::Settings;
use super::target::Target;
use crate::de::EMPTY_REMEDY;
use crate::de::check::check;
use crate::error::refusal::Refusal;
use crate::error::{Error, ErrorKind, quoted};
use crate::header::line::detect_separator;
use crate::syntax::guard;
use crate::trace::Kind;

/// A real header that is further down than this is not looked for.
const OPENING_RECORDS: u64 = 12;
const OPENING_LINES: usize = 30;
const OPENING_BYTES: usize = 16 << 10;

fn skip_to(line: u64) -> String {
    format!(
        "line {line} looks like the header, so skip what is above it with `ReaderBuilder::skip_lines({})`",
        line - 1
    )
}

/// The remedy for a header that does not fit, if one of the next lines does.
pub(super) fn real_header(
    input: &Input<'_>,
    settings: &Settings,
    target: Target<'_>,
) -> Poll<Option<String>> {
    // Any line fits a type that does not tell its fields.
    if !matches!((target.tracer)().look().kind, Kind::Struct(_)) {
        return Poll::Ready(None);
    }
    let rest = input.rest();
    let opening = &rest[..rest.floor_char_boundary(OPENING_BYTES)];
    if !input.is_end && rest.len() <= OPENING_BYTES && line_breaks(opening) <= OPENING_LINES as u64
    {
        return Poll::Pending;
    }
    let fits = |text: &str| {
        let separator = settings.separator.or_else(|| detect_separator(text, settings.quote));
        parse_line(text, separator.unwrap_or(b','), settings).is_ok_and(|mut line| {
            let rules = rules(&line, settings);
            check(&mut line.columns, &mut (target.tracer)(), &rules).is_ok()
        })
    };
    let lines = opening.replace("\r\n", "\n");
    let lines = lines.split(['\n', '\r']).take(OPENING_LINES);
    let found = (input.mark.line..)
        .zip(lines)
        .find(|&(_, text)| text.contains(char::is_alphabetic) && fits(text));
    Poll::Ready(found.map(|(line, _)| skip_to(line)))
}

/// The remedy for a header that does not fit, if its look tells the cause.
pub(super) fn unfit_header(head: &Head) -> Option<&'static str> {
    let is_data =
        |name: &str| name.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
    match &head.line.columns[..] {
        [only]
            if only.name().contains(|c: char| {
                c.is_ascii_punctuation() && !"_-#".contains(c) || c == '\t'
            }) =>
        {
            Some(
                "if the line has several names, name the character between them in `ReaderBuilder::separator`",
            )
        }
        columns if columns.iter().any(|column| is_data(column.name())) => {
            Some("if the line is a record, read the file with `ReaderBuilder::has_header(false)`")
        }
        _ => None,
    }
}

fn is_word(text: &str) -> bool {
    text.trim_start().starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// Whether the header could be a title, with the real one in this record.
fn looks_like_header(record: &Current<'_>) -> bool {
    let named = record.header.columns().len() - record.plan.rules.unnamed_columns;
    record.number <= OPENING_RECORDS
        && !record.head.text.is_empty()
        && named <= 2
        && record.leaf_texts().count() > named
        && record.leaf_texts().all(is_word)
}

/// Adds what the look of the record and of the offending `text` tells.
pub(super) fn explain(mut error: Error, text: &str, record: &Current<'_>) -> Error {
    let is_value = error.kind() == ErrorKind::Value;
    let is_own_error = is_value && matches!(error.refusal(), Some(Refusal::Other));
    if is_own_error && error.spot().is_some() {
        let subject = if text.is_empty() { "an empty cell".to_owned() } else { quoted(text) };
        let cause = format!("cannot read {subject}: {}", error.cause());
        error = error.with_cause(ErrorKind::Value, cause);
    }
    let is_total = |text: &str| {
        let word = text.trim().trim_end_matches(':').to_lowercase();
        ["total", "totals", "grand total", "subtotal", "sum", "average"].contains(&&*word)
    };
    let is_number = |text: &str| text.contains(|c: char| c.is_ascii_digit());
    let has_no_remedy = is_value && error.remedy().is_none();
    let remedy = if error.kind() == ErrorKind::Count
        && error.spot().is_none()
        && looks_like_header(record)
    {
        format!("if the lines above are a title, {}", skip_to(record.mark.line))
    } else if error.kind() == ErrorKind::Count && record.text().starts_with('#') {
        "if the line is a comment, say so with `ReaderBuilder::comment`".to_owned()
    } else if record.text().starts_with("```") {
        "the line is a code fence; remove it".to_owned()
    } else if record.leaf_texts().take(3).any(is_total) {
        "the line looks like a row of totals; remove it, or pass over this error".to_owned()
    } else if record.text() == record.head.text {
        "the line repeats the header; remove it, or pass over this error".to_owned()
    } else if error.cause().starts_with("expected a borrowed") {
        "text with doubled quotes or in another encoding cannot be lent; use `Cow<str>` or `String`"
            .to_owned()
    } else if has_no_remedy
        && error.refusal().is_none()
        && record.number == 1
        && record.tape.leaves.len() > 1
        && !record.leaf_texts().any(is_number)
    {
        "if the line holds units or a second header, remove it or pass over this error".to_owned()
    } else if !has_no_remedy || error.spot().is_none() {
        return error;
    } else if text.is_empty() {
        EMPTY_REMEDY.to_owned()
    } else if text.trim().is_empty() {
        "to take spaces for an empty cell, use `ReaderBuilder::trim`".to_owned()
    } else if guard::is_guarded(text.as_bytes()) {
        guard::REMEDY.to_owned()
    } else if is_own_error {
        "spell the value as its type does, or read it with `#[serde(deserialize_with)]`".to_owned()
    } else {
        return error;
    };
    error.with_remedy(remedy)
}

//! Finding the header below a title or the details of an export.

use std::task::Poll;

use super::head::Head;
use crate::bind::{Inside, Place, Plan};
use crate::error::{Remedy, Setting, prefix};
use crate::header::line::Punctuation;
use crate::reader::input::{Input, line_breaks};
use crate::reader::settings::Settings;
use crate::syntax::scanner::line_end;
use crate::trace::{Kind, Tracer, Want};

/// A header that is further down than this is not looked for.
const OPENING_LINES: usize = 30;
const OPENING_BYTES: usize = 64 << 10;

pub(super) struct RealHeader {
    pub line: u64,
    /// Whether the lines above it are too sparse to be records.
    pub is_under_title: bool,
}

/// Of the lines after `head`, the one that has the most of the type's fields, if any fits the type.
pub(super) fn real_header(
    head: &Head,
    input: &Input<'_>,
    settings: &Settings,
    tracer: Tracer<'static>,
) -> Poll<Option<RealHeader>> {
    // Any line fits a type that has no fields.
    if !matches!(Want::of_record(tracer).kind(), Kind::Struct(_) | Kind::Hidden | Kind::Enum(_)) {
        return Poll::Ready(None);
    }
    let rest = input.rest();
    let opening = prefix(rest, OPENING_BYTES);
    if !input.is_end
        && rest.len() <= OPENING_BYTES + 2
        && line_breaks(opening) <= OPENING_LINES as u64 + 2
    {
        return Poll::Pending;
    }
    let is_whole = input.is_end && opening.len() == rest.len();
    let is_comment =
        |text: &str| text.bytes().next().is_some_and(|first| settings.comment == Some(first));
    let lines =
        (input.mark.line..).zip(lines(opening, is_whole, settings.strict)).take(OPENING_LINES);
    let lines: Vec<(u64, &str)> = lines.filter(|(_, text)| !is_comment(text)).collect();
    let fit = |(at, &(_, text)): (usize, &(u64, &str))| {
        let other =
            head.with_line(text, settings).filter(|_| text.contains(char::is_alphabetic))?;
        let (mut columns, rules) =
            (other.line.columns.clone(), settings.rules(&other.line.columns));
        let named = columns.len() - rules.unnamed_columns;
        let plan = Plan::new(&mut columns, "", Some(tracer), rules).ok()?;
        Some((matches(&plan.record), at, named, settings.punctuation(other.separator)))
    };
    let best = lines
        .iter()
        .enumerate()
        .filter_map(fit)
        .filter(|fit| fit.0 > 0)
        .rev()
        .max_by_key(|fit| fit.0);
    Poll::Ready(best.map(|(_, at, columns, punctuation)| {
        let is_sparse = |text: &str| {
            let filled = filled_fields(text, &punctuation);
            filled < columns && filled <= (columns / 2).max(2)
        };
        let is_under_title =
            is_sparse(&head.text) && lines[..at].iter().all(|(_, text)| is_sparse(text));
        RealHeader { line: lines[at].0, is_under_title }
    }))
}

/// The physical lines. The last one counts only if the text `is_whole`.
fn lines(mut text: &str, is_whole: bool, is_strict: bool) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end =
            text.find(['\r', '\n']).or((is_whole && !text.is_empty()).then_some(text.len()))?;
        let (line, rest) = text.split_at(end);
        text = &rest[line_end(rest.as_bytes(), is_strict)..];
        Some(line)
    })
}

/// How many of the type's fields have a column.
pub(super) fn matches(record: &Place) -> usize {
    match &record.inside {
        Inside::Fields(fields) => fields.named.len(),
        Inside::Unfinished(unfinished) => matches(&unfinished.partial),
        Inside::Tagged(_) | Inside::Variants(_) => 1,
        _ => 0,
    }
}

#[inline(never)]
fn filled_fields(text: &str, punctuation: &Punctuation) -> usize {
    let mut quotes = punctuation.quotes(Some(punctuation.separator));
    let fields =
        text.as_bytes().split(|&byte| quotes.is_outside(byte) && byte == punctuation.separator);
    fields
        .filter(|field| field.iter().any(|byte| ![punctuation.quote, b' ', b'\t'].contains(byte)))
        .count()
}

/// The remedy for a header that does not fit, if its look tells the cause.
pub(super) fn unfit_header(head: &Head) -> Option<Remedy> {
    let is_data =
        |name: &str| name.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
    let could_separate = |c: char| c.is_ascii_punctuation() && !"_-#".contains(c) || c == '\t';
    match &head.line.columns[..] {
        [only] if only.name().contains(could_separate) => Some(
            Remedy::new("if the line has several names, name the character between them in ")
                .setting(Setting::reader("separator")),
        ),
        columns if columns.iter().any(|column| is_data(column.name())) => Some(
            Remedy::new("if the line is a record, read the file with ")
                .setting(Setting::reader("has_header").to(false)),
        ),
        _ => None,
    }
}

//! Finding the header below a title or the details of an export.
//!
//! The lines above the header are passed over only if none of them could be a record. Otherwise the
//! error names the `skip_lines` that would do it, and the caller decides.

use std::sync::Arc;
use std::task::{Poll, ready};

use super::body::Body;
use super::head::Head;
use super::table::{Table, cells, filled};
use crate::advice;
use crate::bind::Plan;
use crate::error::{Error, ErrorKind, Remedy, Result, Setting, prefix};
use crate::header::line::SEPARATORS;
use crate::header::names::alike;
use crate::reader::input::Input;
use crate::reader::settings::Settings;
use crate::syntax::lines::{line_breaks, line_end};
use crate::trace::{Kind, Tracer, Want};

/// A header that is further down than this is not looked for.
const OPENING_LINES: usize = 30;
const OPENING_BYTES: usize = 64 << 10;

/// Where the header turns out to be.
pub(super) enum Verdict {
    /// In the first line, as it was taken to be.
    Keep,
    /// In the first line, cut at another separator.
    CutAnew(Arc<Head>),
    Below {
        line: u64,
        separator: u8,
    },
}

/// The search for a better header than `head`, which the input has just passed.
pub(super) struct Search<'a> {
    pub head: &'a Head,
    pub input: &'a Input<'a>,
    pub settings: &'a Settings,
    pub tracer: Tracer<'static>,
}

/// A physical line that has more than separators and spaces in it.
struct Line<'a> {
    number: u64,
    text: &'a str,
    /// Where it starts in the rest of the input.
    offset: usize,
}

/// A line that fits the type as its header.
struct Candidate {
    head: Head,
    plan: Plan,
}

/// Whether a line that fits the type could still be a title. `Name,Ann Lee` fits a struct that has a
/// `name` and otherwise only optional fields.
pub(super) fn is_in_doubt(body: &Body, settings: &Settings) -> bool {
    let plan = &body.setup.plan;
    plan.matched_fields() == 1
        && plan.may_have_more_fields()
        && !settings.strict
        && (settings.skip_lines, settings.skip_records) == (0, 0)
}

impl<'a> Search<'a> {
    /// For a first line that does not fit the type, with this error.
    pub fn after_misfit(&self, error: &Error) -> Poll<Result<Verdict>> {
        // Any line fits a type that has no fields, so none is better than the first.
        let kind = Want::of_record(self.tracer).kind();
        if !matches!(kind, Kind::Struct(_) | Kind::Hidden | Kind::Enum(_)) {
            return Poll::Ready(Err(self.with_remedy_by_look(error)));
        }
        let lines = ready!(self.lines_below(OPENING_LINES));
        let recut = self.with_other_separator(&self.head.text, self.head.separator);
        // One name may be a title's by chance, so then a header below comes first.
        let is_sure = recut.as_ref().is_some_and(|it| it.plan.matched_fields() > 1);
        if let Some(verdict) = self.best_header(&lines, false).filter(|_| !is_sure) {
            return Poll::Ready(verdict);
        }
        Poll::Ready(match recut {
            Some(candidate) => Ok(Verdict::CutAnew(Arc::new(candidate.head))),
            None => match self.undecodable_header(&lines) {
                Some(error) => Err(error),
                None => self.nearest_header(&lines, kind).ok_or(self.with_remedy_by_look(error)),
            },
        })
    }

    /// For a first line that fits the type and [`is_in_doubt`].
    pub fn after_doubt(&self) -> Poll<Result<Verdict>> {
        // A spreadsheet pads a title to the width of the table, whose header then passes for a record.
        // Without padding that line is an error, so a stream need not wait for more than its next one.
        let is_padded = self.head.line.columns.last().is_some_and(|it| it.name().is_empty());
        let is_like_title = is_padded && self.width(&self.head.text) <= 2;
        let lines = ready!(self.lines_below(if is_like_title { OPENING_LINES } else { 1 }));
        Poll::Ready(self.best_header(&lines, true).unwrap_or(Ok(Verdict::Keep)))
    }

    /// How many filled cells a line has.
    fn width(&self, text: &str) -> usize {
        filled(&cells(text, self.head.separator, self.settings))
    }

    /// The next `count` lines, or as many as are in the file's opening.
    fn lines_below(&self, count: usize) -> Poll<Vec<Line<'a>>> {
        let (input, settings) = (self.input, self.settings);
        let opening = prefix(input.rest(), OPENING_BYTES);
        // A line end may have up to three bytes, and all must have arrived.
        let is_all_there = input.is_end() || input.rest().len() > OPENING_BYTES + 2;
        if !is_all_there && line_breaks(opening) < count as u64 {
            return Poll::Pending;
        }
        let has_last_line = input.is_end() && opening.len() == input.rest().len();
        let (mut lines, mut offset) = (Vec::new(), 0);
        for number in (input.mark().line..).take(OPENING_LINES) {
            let rest = &opening[offset..];
            let end = memchr::memchr2(b'\r', b'\n', rest.as_bytes());
            let Some(length) = end.or(has_last_line.then_some(rest.len())) else {
                return if is_all_there { Poll::Ready(lines) } else { Poll::Pending };
            };
            let (text, after) = rest.split_at(length);
            if !is_all_there && matches!(after, "\r" | "\r\r") {
                return Poll::Pending;
            }
            let is_comment = text.bytes().next().is_some_and(|it| settings.comment == Some(it));
            if !is_comment && self.width(text) > 0 {
                lines.push(Line { number, text, offset });
            }
            if lines.len() == count {
                break;
            }
            offset += length + line_end(after.as_bytes(), settings.strict);
        }
        Poll::Ready(lines)
    }

    /// Of the lines that fit the type, the first with the most of its fields. It is an error if what
    /// stands above that line may not be passed over.
    fn best_header(&self, lines: &[Line<'_>], does_head_fit: bool) -> Option<Result<Verdict>> {
        let head_width = self.width(&self.head.text);
        let mut best: Option<(usize, Candidate)> = None;
        let mut most_fields = usize::from(does_head_fit);
        // The line of the first header that fits, and how many of `lines` are above its records.
        let mut first_table = does_head_fit.then_some((self.head.mark.line, 0));
        for (at, line) in lines.iter().enumerate() {
            // Below a header that fits, most lines are its records, which are not worth a plan each.
            if does_head_fit && at > 0 && self.width(line.text) <= head_width {
                continue;
            }
            let Some(candidate) = self.candidate(line.text) else { continue };
            if candidate.plan.matched_fields() > most_fields {
                most_fields = candidate.plan.matched_fields();
                first_table.get_or_insert((line.number, at + 1));
                best = Some((at, candidate));
            }
        }
        let ((at, header), (first_line, first_record)) = (best?, first_table?);
        let line = lines[at].number;
        let refuse = |cause: String, remedy| {
            let error = Error::new(ErrorKind::Mismatch, cause).with_remedy(remedy);
            Some(Err(self.head.locate(error, None)))
        };
        if first_record < at {
            let remedy = Remedy::new("put each table in a file of its own")
                .or("if there are no records above it, ")
                .then(advice::skip_to(line));
            return refuse(
                format!("line {first_line} and line {line} could both be the header"),
                remedy,
            );
        }
        let mut table = Table::new(&header.plan, header.head.separator, self.settings);
        for line in &lines[at + 1..] {
            table.add_row(line.text);
        }
        if self.settings.strict
            || self.head.text.starts_with("```")
            || table.could_have_record(&self.head.text)
            || lines[..at].iter().any(|line| table.could_have_record(line.text))
        {
            return refuse("the line is no header for the type".to_owned(), advice::skip_to(line));
        }
        Some(Ok(Verdict::Below { line, separator: header.head.separator }))
    }

    fn candidate(&self, text: &str) -> Option<Candidate> {
        if !text.contains(char::is_alphabetic) {
            return None;
        }
        let separator = self.head.separator_of(text, self.settings);
        self.cut_at(text, separator).or_else(|| self.with_other_separator(text, separator))
    }

    /// The commonest separator in `v;Price, net;Tax, EUR, gross` is the wrong one, and only the type
    /// can tell. If two others fit, neither is taken.
    fn with_other_separator(&self, text: &str, commonest: u8) -> Option<Candidate> {
        let mut found = Vec::new();
        for separator in SEPARATORS {
            if separator == commonest
                || !text.as_bytes().contains(&separator)
                || self.settings.strict
            {
                continue;
            }
            found.extend(self.cut_at(text, separator));
        }
        found.pop().filter(|_| found.is_empty())
    }

    fn cut_at(&self, text: &str, separator: u8) -> Option<Candidate> {
        let head = self.head.with_line(text, separator, self.settings)?;
        let mut columns = head.line.columns.clone();
        let rules = self.settings.rules(&columns);

        let plan = Plan::new(&mut columns, "", Some(self.tracer), rules).ok()?;
        (plan.matched_fields() > 0).then_some(Candidate { head, plan })
    }

    /// If no line fits the type, the error should be about the one that names most of its fields, and
    /// not about a title. The reader is sent there, and fails on that line.
    fn nearest_header(&self, lines: &[Line<'_>], kind: Kind) -> Option<Verdict> {
        let (Kind::Struct(fields), false) = (kind, self.settings.strict) else { return None };
        let named = |text: &str, separator| {
            let names = cells(text, separator, self.settings);
            fields.iter().filter(|field| names.iter().any(|name| alike(name, field))).count()
        };
        let (mut nearest, mut most) = (None, named(&self.head.text, self.head.separator).max(1));
        for line in lines {
            let separator = self.head.separator_of(line.text, self.settings);
            let count = named(line.text, separator);
            // A header that goes on in the next line may fit after all, and records above it be lost.
            let is_whole = line.text.matches(char::from(self.settings.quote)).count() % 2 == 0;
            if count > most && is_whole {
                (nearest, most) = (Some(Verdict::Below { line: line.number, separator }), count);
            }
        }
        nearest
    }

    /// The error for a header in another encoding, which fits no type as its names cannot be read.
    fn undecodable_header(&self, lines: &[Line<'_>]) -> Option<Error> {
        let width =
            |text| filled(&cells(text, self.head.separator_of(text, self.settings), self.settings));
        let widest = lines.iter().map(|line| width(line.text)).max()?;
        let header = lines.iter().find(|line| width(line.text) == widest)?;
        if widest <= width(&self.head.text) {
            return None;
        }
        self.input.check_decoded(header.offset + header.text.len()).err()
    }

    /// Gives a better remedy to the error of a first line that does not look like a header.
    fn with_remedy_by_look(&self, error: &Error) -> Error {
        let is_data =
            |name: &str| name.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
        let could_separate = |c: char| c.is_ascii_punctuation() && !"_-#".contains(c) || c == '\t';
        let remedy = match &self.head.line.columns[..] {
            _ if error.kind() != ErrorKind::Mismatch || self.head.fault.is_some() => {
                return error.clone();
            }
            [only] if only.name().contains(could_separate) => {
                Remedy::new("if the line has several names, name the character between them in ")
                    .setting(Setting::reader("separator"))
            }
            columns if columns.iter().any(|column| is_data(column.name())) => {
                Remedy::new("if the line is a record, read the file with ")
                    .setting(Setting::reader("has_header").to(false))
            }
            _ => return error.clone(),
        };
        error.clone().with_remedy(remedy)
    }
}

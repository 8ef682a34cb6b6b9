//! Everything before the first record.

use std::task::{Poll, ready};

use super::decode::Scheme;
use super::input::{Input, Mark, line_breaks};
use super::lines::{Comments, LineSearch, at_line};
use super::settings::Settings;
use crate::error::{Error, ErrorKind, Result, Source, quoted};
use crate::header::grammar::{check_draft_name, is_list_delimiter};
use crate::header::line::{Line, Punctuation, Quotes, SEPARATORS, count_fields, detect_separator};
use crate::header::{Column, Header};
use crate::limits::exceeded;
use crate::syntax::dialect::{Quoting, check_punctuation};
use crate::syntax::{guard, verify};

/// The header, and what the start of the file tells about the rest.
#[derive(Clone, Debug)]
pub(crate) struct Head {
    pub line: Line,
    pub separator: u8,
    /// The header line; empty if the file has none.
    pub text: String,
    pub line_end: &'static str,
    pub has_bom: bool,
    /// Whether the columns are only numbered, as neither the file nor the caller names them.
    pub(super) is_positional: bool,
    /// The columns that the caller has declared as nested, where the file has plain ones.
    pub(super) redeclared: Vec<usize>,
    pub(super) mark: Mark,
    scheme: Scheme,
}

impl Head {
    pub fn header(&self) -> Header {
        Header::new(self.line.columns.clone(), self.separator)
    }

    /// Gives an error its place in the header line.
    pub fn locate(&self, error: Error, column: Option<&Column>) -> Error {
        let marked = column.map_or(0..self.text.len(), |column| {
            column.offset..column.offset + column.spelling().len()
        });
        let before = &self.text[..self.text.floor_char_boundary(marked.start)];
        let error = error.at(
            self.mark.line + line_breaks(before),
            self.mark.byte + self.scheme.source_length(before),
        );
        let error = error.with_text(column.map_or(&self.text, Column::spelling));
        error.with_source(Source { bytes: self.text.clone().into(), marked }).fatal()
    }
}

#[derive(Default)]
pub(super) struct HeadSearch {
    search: LineSearch,
    /// From a first line such as `sep=;`.
    declared_separator: Option<u8>,
    /// Whether the type tells the columns of a file that has no header line.
    pub are_columns_known: bool,
}

impl HeadSearch {
    /// Gives `None` for a file with nothing in it.
    pub fn poll(
        &mut self,
        input: &mut Input<'_>,
        comments: &mut Comments,
        settings: &Settings,
    ) -> Poll<Result<Option<Head>>> {
        loop {
            let rest = input.rest();
            let Some(&first) = rest.as_bytes().first() else {
                return if input.is_end { Poll::Ready(nothing(settings)) } else { Poll::Pending };
            };
            // A tool that adds a byte order mark to a file that has one makes two.
            if input.has_bom && input.mark.line == 1 && rest.starts_with('\u{feff}') {
                input.consume('\u{feff}'.len_utf8(), 0);
                continue;
            }
            let is_skipped = input.mark.line <= settings.skip_lines;
            if !is_skipped && settings.comment == Some(first) {
                ready!(comments.take(input, settings))?;
                continue;
            }
            let separator = settings.separator.or(self.declared_separator);
            let quotes =
                Quotes::new(settings.quote, separator.or((!settings.has_header).then_some(b',')));
            let (length, total_length) = match (is_skipped, settings.has_header) {
                (true, _) => ready!(self.search.plain(input, settings))?,
                (false, has_header) => {
                    let (subject, limit, setting) = match has_header {
                        true => ("the header", settings.limits.header_size, "header_size"),
                        false => ("the record", settings.limits.record_size, "record_size"),
                    };
                    let found = ready!(self.search.find(input, Some(quotes), limit));
                    found
                        .ok_or_else(|| at_line(exceeded(subject, limit, "bytes", setting), input))?
                }
            };
            let text = &rest[..length];
            let declared =
                declared_separator(text).filter(|_| input.mark.line == 1 && !settings.strict);
            let is_filler =
                |byte: u8| byte == b' ' || (settings.has_header && SEPARATORS.contains(&byte));
            // With no header line, only the first record tells how many columns there are.
            let is_blank = !settings.strict
                && (settings.has_header
                    || (settings.header.is_none()
                        && !self.are_columns_known
                        && settings.skip_empty_lines))
                && text.bytes().all(is_filler);
            if is_skipped || is_blank || declared.is_some() {
                self.declared_separator = self.declared_separator.or(declared);
                input.consume(total_length, 1);
                continue;
            }
            let head = self.head(input, length, total_length, settings)?;
            if settings.has_header {
                input.consume(total_length, 1 + line_breaks(&head.text));
            }
            return Poll::Ready(Ok(Some(head)));
        }
    }

    fn head(
        &self,
        input: &Input<'_>,
        length: usize,
        total_length: usize,
        settings: &Settings,
    ) -> Result<Head> {
        let text = &input.rest()[..length];
        let locate = |(error, at): (Error, usize)| {
            input.locate(error, input.mark, length, at..at + 1).fatal()
        };
        let separator = (settings.separator.or(self.declared_separator))
            .or_else(|| match settings.has_header {
                true => detect_separator(text, settings.quote),
                false => settings.header.as_ref().map(Header::separator),
            })
            .unwrap_or(b',');
        check_punctuation(Some(separator), settings.quote, settings.comment)?;
        let line_end =
            ["\r\n", "\r"].into_iter().find(|&end| end == &input.rest()[length..total_length]);
        let mut head = Head {
            line: Line::default(),
            separator,
            text: String::new(),
            line_end: line_end.unwrap_or("\n"),
            has_bom: input.has_bom,
            is_positional: !settings.has_header && settings.header.is_none(),
            redeclared: Vec::new(),
            mark: input.mark,
            scheme: input.scheme(),
        };
        if !settings.has_header {
            head.line.columns = match &settings.header {
                Some(header) => {
                    header.columns_for(separator, settings.quote).map_err(Error::fatal)?
                }
                None => {
                    let count = count_fields(text, separator, settings.quote)
                        .min(settings.limits.columns.max(1));
                    (0..count).map(|index| Column::plain(index.to_string())).collect()
                }
            };
            return Ok(head);
        }

        if let Some(at) = text.find('\0') {
            let error = Error::new(ErrorKind::Encoding, "the header holds a zero byte").with_remedy(
                "if the file is UTF-16 with no byte order mark, name that in `ReaderBuilder::encoding` (feature `encoding`)",
            );
            return Err(locate((error, at)));
        }
        input.first_flaw(input.mark, length).map_or(Ok(()), |flaw| Err(locate(flaw)))?;
        head.text = text.to_owned();
        head.line = parse_line(text, separator, settings).map_err(locate)?;
        if settings.strict {
            head.check_draft(settings)?;
        }
        if let Some(header) = &settings.header {
            head.redeclare(header, settings)?;
        }
        Ok(head)
    }
}

pub(super) fn parse_line(
    text: &str,
    separator: u8,
    settings: &Settings,
) -> Result<Line, (Error, usize)> {
    let mut punctuation = Punctuation::new(separator, settings.quote);
    (punctuation.trim, punctuation.habits) = (settings.trim, !settings.strict);
    if settings.guards == Some(true) {
        punctuation.unguard = guard::remove;
    }
    Line::parse(text, &punctuation, &settings.limits)
}

impl Head {
    fn check_draft(&self, settings: &Settings) -> Result<()> {
        for (column, &is_quoted) in self.line.columns.iter().zip(&self.line.quoted) {
            if let Some(bad) = column.find(&|part| check_draft_name(part).is_err()) {
                let fault = bad.fault.clone().map_or_else(|| check_draft_name(bad), Err);
                fault.map_err(|error| self.locate(error, Some(bad)))?;
            }
            if is_quoted && column.is_nested() && settings.quoting != Some(Quoting::Cell) {
                let error = Error::new(
                    ErrorKind::Header,
                    "the draft does not allow quotes around a declaration",
                );
                return Err(self.locate(
                    error.with_remedy("use a preset other than `strict()`"),
                    Some(column),
                ));
            }
        }
        if self.line_end == "\r" {
            return Err(self.locate(verify::bare_cr(), None));
        }
        Ok(())
    }

    fn redeclare(&mut self, header: &Header, settings: &Settings) -> Result<()> {
        for declared in header.columns_for(self.separator, settings.quote).map_err(Error::fatal)? {
            let columns = &self.line.columns;
            let loose = crate::header::names::loose;
            let exact = columns.iter().position(|column| {
                column.name == declared.name || column.spelling() == declared.name
            });
            let is_alike =
                |column: &Column| !settings.strict && loose(&column.name) == loose(&declared.name);
            let Some(at) = exact.or_else(|| columns.iter().position(is_alike)) else {
                let cause =
                    format!("the file has no column {} to redeclare", quoted(&declared.name));
                let remedy =
                    "check the name, or use `.has_header(false)` if the file has no header";
                return Err(
                    self.locate(Error::new(ErrorKind::Mismatch, cause).with_remedy(remedy), None)
                );
            };
            if declared.is_nested() && !columns[at].is_nested() {
                self.redeclared.push(at);
            }
            self.line.columns[at] = Column { offset: columns[at].offset, ..declared };
        }
        Ok(())
    }
}

fn nothing(settings: &Settings) -> Result<Option<Head>> {
    match settings.strict && settings.has_header {
        true => {
            Err(Error::new(ErrorKind::Header, "the file is empty, and the draft requires a header")
                .with_remedy("use a preset other than `strict()`")
                .at(1, 0)
                .fatal())
        }
        false => Ok(None),
    }
}

/// The separator of a line such as `sep=;`, which a spreadsheet may have padded.
fn declared_separator(line: &str) -> Option<u8> {
    let (key, [separator, padding @ ..]) = line.as_bytes().split_at_checked(4)? else {
        return None;
    };
    let is_padded = padding.iter().all(|byte| byte == separator);
    (key.eq_ignore_ascii_case(b"sep=") && is_list_delimiter(*separator) && is_padded)
        .then_some(*separator)
}

//! The header line, and what the start of the file tells about the rest.

use crate::error::{Error, ErrorKind, Remedy, Result, Setting, Source, prefix, quoted};
use crate::header::grammar::check_draft_name;
use crate::header::line::{BadCell, Line, count_fields, detect_separator};
use crate::header::{BadColumn, Column, Header, first_fault, names};
use crate::reader::input::{Input, Mark, Scheme};
use crate::reader::settings::Settings;
use crate::syntax::dialect::Quoting;
use crate::syntax::faults;
use crate::syntax::lines::{Extent, line_breaks};

#[derive(Clone, Debug)]
pub(crate) struct Head {
    pub line: Line,
    pub separator: u8,
    /// The header line; empty if the file has none.
    pub text: String,
    pub line_end: &'static str,
    pub has_bom: bool,
    /// Why the line is no header. It may yet be a title.
    pub(super) fault: Option<Error>,
    /// Whether the columns are only numbered, as neither the file nor the caller names them.
    pub(super) is_positional: bool,
    /// The separator, if the caller or the file has said which it is.
    told_separator: Option<u8>,
    /// The columns that the caller has declared as nested, where the file has plain ones.
    pub(super) redeclared: Vec<usize>,
    pub(super) mark: Mark,
    /// For each byte of the text, how many it took in the input. Empty for UTF-8.
    widths: Vec<u8>,
}

impl Head {
    /// Reads the line at the start of the input, which is the first record if the file has no header.
    pub(super) fn new(
        input: &Input<'_>,
        extent: Extent,
        told_separator: Option<u8>,
        settings: &Settings,
    ) -> Result<Self> {
        let Extent { length, total_length, .. } = extent;
        let text = &input.rest()[..length];
        let separator = told_separator
            .or_else(|| match settings.has_header {
                true => detect_separator(text, &settings.punctuation(b',')),
                false => settings.header.as_ref().map(Header::separator),
            })
            .unwrap_or(b',');
        settings.check_with(Some(separator))?;
        let line_end = &input.rest()[length..total_length];
        let line_end = ["\r\n", "\r\r\n", "\r"].into_iter().find(|&end| end == line_end);
        let mut head = Self {
            line: Line::default(),
            separator,
            text: String::new(),
            line_end: line_end.unwrap_or("\n"),
            has_bom: input.has_bom(),
            is_positional: !settings.has_header && settings.header.is_none(),
            fault: None,
            told_separator,
            redeclared: Vec::new(),
            mark: input.mark(),
            widths: input.widths(length),
        };
        if !settings.has_header {
            head.line.columns = if let Some(header) = &settings.header {
                header.columns_for(separator, settings.quote).map_err(Error::fatal)?
            } else {
                let count = count_fields(text, &settings.punctuation(separator));
                Column::numbered(count.min(settings.limits.columns.max(1)))
            };
            return head.check_renames(settings).map(|()| head);
        }

        if let Some(at) = text.find('\0') {
            let remedy =
                Remedy::new("if the file is UTF-16 with no byte order mark, name that in ")
                    .setting(Setting::reader("encoding"))
                    .aside(" (feature `encoding`)");
            let error = Error::new(ErrorKind::Encoding, "the header holds a zero byte");
            let error = input.locate(error.with_remedy(remedy), input.mark(), length, at..at + 1);
            return Err(error.fatal());
        }
        input.check_decoded(length)?;
        head.text = text.to_owned();
        let is_final =
            |error: &Error| matches!(error.kind(), ErrorKind::Limit | ErrorKind::Settings);
        match head.parse(settings) {
            Err(error) if settings.strict || is_final(&error) => Err(error),
            outcome => Ok(Self { fault: outcome.err(), ..head }),
        }
    }

    /// The header for a caller who has no type.
    pub fn header(&self, is_strict: bool) -> Result<Header> {
        let mut columns = self.line.columns.clone();
        for column in &mut columns {
            if column.looks_ordinary() && !is_strict {
                column.make_plain();
            }
        }
        match first_fault(&columns) {
            Some(bad) => Err(self.locate_column(bad)),
            None => Ok(Header::new(columns, self.separator)),
        }
    }

    /// The names as the file spells them, or else as the caller does.
    pub(super) fn names(&self, settings: &Settings) -> Vec<String> {
        let own = Line::parse(&self.text, &settings.punctuation(self.separator), &settings.limits);
        match own {
            _ if self.is_positional => Vec::new(),
            Ok(line) if settings.has_header => {
                line.columns.iter().map(|it| it.spelling().to_owned()).collect()
            }
            _ => self.line.columns.iter().map(Column::to_string).collect(),
        }
    }

    /// Where the header line is in the input, if that is UTF-8.
    #[cfg(feature = "rayon")]
    pub fn range(&self) -> std::ops::Range<usize> {
        self.mark.byte as usize..self.mark.byte as usize + self.text.len()
    }

    /// Whether the header is the first line of a file in UTF-8, and nothing after it could change it.
    pub(super) fn is_plain_first_line(&self) -> bool {
        let is_first = self.mark.byte == if self.has_bom { 3 } else { 0 };
        is_first && self.widths.is_empty() && !self.text.is_empty() && self.line_end != "\r"
    }

    /// Whether another file starts with the same plain first line, so that this head holds for it.
    pub(super) fn starts(&self, input: &Input<'_>) -> bool {
        let after = input.rest().strip_prefix(&self.text);
        input.scheme() == Scheme::Utf8
            && (input.mark().byte, input.has_bom()) == (self.mark.byte, self.has_bom)
            && !input.has_flaws(input.mark())
            && after.is_some_and(|after| after.starts_with(self.line_end))
    }

    pub fn locate_column(&self, bad: BadColumn<'_>) -> Error {
        self.locate(bad.error, Some(bad.column))
    }

    /// Gives an error its place in the header line.
    pub fn locate(&self, error: Error, column: Option<&Column>) -> Error {
        let marked = column.map_or(0..self.text.len(), |column| {
            column.offset()..column.offset() + column.spelling().len()
        });
        let before = prefix(&self.text, marked.start);
        let widths = self.widths.iter().take(before.len()).map(|&width| u64::from(width));
        let width = if self.widths.is_empty() { before.len() as u64 } else { widths.sum() };
        let error = error.at(self.mark.line + line_breaks(before), self.mark.byte + width);
        let error = error.with_text(column.map_or(&self.text, Column::spelling));
        error.with_source(Source { bytes: self.text.as_bytes().into(), marked }).fatal()
    }

    /// The separator that `text` would be cut at if it were the header line.
    pub(super) fn separator_of(&self, text: &str, settings: &Settings) -> u8 {
        let detected = || detect_separator(text, &settings.punctuation(b','));
        self.told_separator.or_else(detected).unwrap_or(b',')
    }

    /// The head that the file would have if `text`, cut at `separator`, were its header line.
    pub(super) fn with_line(&self, text: &str, separator: u8, settings: &Settings) -> Option<Self> {
        if self.told_separator.is_some_and(|told| told != separator) {
            return None;
        }
        settings.check_with(Some(separator)).ok()?;
        let mut head = Self {
            line: Line::default(),
            separator,
            text: text.to_owned(),
            fault: None,
            redeclared: Vec::new(),
            widths: if text == self.text { self.widths.clone() } else { Vec::new() },
            ..*self
        };
        head.parse(settings).ok().map(|()| head)
    }

    /// Makes the line from the text, with the caller's changes.
    fn parse(&mut self, settings: &Settings) -> Result<()> {
        let line = Line::parse(&self.text, &settings.punctuation(self.separator), &settings.limits);
        self.line = line.map_err(|BadCell { error, offset }| {
            let rest = &self.text[offset..];
            let name = rest.split(char::from(self.separator)).next().unwrap_or(rest);
            self.locate(error, Some(&Column::plain(name).at(offset)))
        })?;
        if settings.strict {
            self.check_draft(settings)?;
        }
        if let Some(header) = &settings.header {
            self.redeclare(header, settings)?;
        }
        self.check_renames(settings)
    }

    fn check_draft(&self, settings: &Settings) -> Result<()> {
        for (column, &is_quoted) in self.line.columns.iter().zip(&self.line.quoted) {
            if let Some(bad) = column.find(&|part| check_draft_name(part).is_err()) {
                let fault = bad.fault().cloned().map_or_else(|| check_draft_name(bad), Err);
                fault.map_err(|error| self.locate(error, Some(bad)))?;
            }
            if is_quoted && column.is_nested() && settings.quoting != Some(Quoting::Cell) {
                let cause = "the draft does not allow quotes around a declaration";
                let error = Error::new(ErrorKind::Header, cause);
                return Err(self.locate(error.with_remedy(Remedy::not_strict()), Some(column)));
            }
        }
        if self.line_end == "\r" {
            return Err(self.locate(faults::bare_cr(), None));
        }
        Ok(())
    }

    /// The column that the caller means by `name`. `to` says what for, in case there is none.
    fn find(&self, name: &str, to: &str, is_strict: bool) -> Result<usize> {
        let found =
            names::find(name, &self.line.columns, |it| [it.name(), it.spelling()], is_strict);
        found.first().copied().ok_or_else(|| {
            let cause = format!("the file has no column {} to {to}", quoted(name));
            let remedy = Remedy::new("check the name")
                .or("use ")
                .setting(Setting::chained("has_header").to(false))
                .text(" if the file has no header");
            self.locate(Error::new(ErrorKind::Mismatch, cause).with_remedy(remedy), None)
        })
    }

    /// Puts the caller's declarations in place of the file's columns of the same names.
    fn redeclare(&mut self, header: &Header, settings: &Settings) -> Result<()> {
        for declared in header.columns_for(self.separator, settings.quote).map_err(Error::fatal)? {
            let at = self.find(declared.name(), "redeclare", settings.strict)?;
            let column = &mut self.line.columns[at];
            if declared.is_nested() && !column.is_nested() {
                self.redeclared.push(at);
            }
            *column = declared.at(column.offset());
        }
        Ok(())
    }

    /// An optional field would stay empty in silence if the name for it were mistyped.
    fn check_renames(&self, settings: &Settings) -> Result<()> {
        for (from, _) in &settings.renames {
            self.find(from, "rename", settings.strict)?;
        }
        Ok(())
    }
}

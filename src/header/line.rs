//! The header line as a whole: where it ends, its separator, and its cells.

use std::ops::Range;

use super::Column;
use super::grammar::{Grammar, is_component_delimiter, is_list_delimiter, unbalanced};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::limits::{Limits, exceeded};
use crate::quotes::Quotes;

/// The separators that are detected, in the order that settles a tie.
pub(crate) const SEPARATORS: [u8; 4] = [b',', b'\t', b';', b'|'];

/// Whether a line starts with `sep=`, by which a file's first line tells Excel its separator.
pub(crate) fn starts_with_sep(line: &[u8]) -> bool {
    line.get(..4).is_some_and(|start| start.eq_ignore_ascii_case(b"sep="))
}

/// The separator of a line such as `sep=;`, which a spreadsheet may have padded to `sep=;;;`.
pub(crate) fn declared_separator(line: &[u8]) -> Option<u8> {
    let (&separator, padding) = line.get(4..)?.split_first()?;
    let is_padding = padding.iter().all(|&byte| byte == separator);
    (starts_with_sep(line) && is_list_delimiter(separator) && is_padding).then_some(separator)
}

/// Which names of a header line are declarations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Declarations {
    /// None are, as the file is flat CSV.
    None,
    Usual,
    /// Also `a[,]` with no quotes where the separator is a comma.
    WithCommaLists,
}

/// How a line is cut into cells before the header is known.
#[derive(Clone, Copy)]
pub(crate) struct Punctuation {
    pub separator: u8,
    pub quote: u8,
    pub escape: Option<u8>,
    pub declarations: Declarations,
    /// Whether the spaces around each name are dropped.
    pub trim: bool,
    /// Whether the spaces in `id, name, age` are dropped, because every separator has one.
    pub habits: bool,
    /// Removes a spreadsheet guard from a cell.
    pub unguard: fn(&str) -> &str,
}

impl Punctuation {
    /// The punctuation of the default reader.
    pub fn new(separator: u8, quote: u8) -> Self {
        Self {
            separator,
            quote,
            escape: None,
            declarations: Declarations::Usual,
            trim: false,
            habits: true,
            unguard: |text| text,
        }
    }

    /// With no `separator`, a quote opens after any of the [`SEPARATORS`].
    pub fn quotes(&self, separator: Option<u8>) -> QuoteTracker {
        QuoteTracker {
            quote: self.quote,
            escape: self.escape,
            separator,
            opens_after_space: self.trim || self.declarations != Declarations::None,
            state: QuoteState::MayOpen,
        }
    }

    /// Where the fields of a line are, each with its quotes. There is at least one.
    pub fn fields<'l>(&self, line: &'l str) -> impl Iterator<Item = Range<usize>> + use<'l> {
        let Self { separator, declarations, .. } = *self;
        let mut quotes = self.quotes(Some(separator));
        let mut start = 0;
        let is_in_brackets = move |at: usize| {
            declarations == Declarations::WithCommaLists
                && line.get(at.wrapping_sub(1)..at + 2) == Some("[,]")
        };
        std::iter::from_fn(move || {
            let mut end = start;
            for &byte in line.as_bytes().get(start..)? {
                if quotes.is_outside(byte) && byte == separator && !is_in_brackets(end) {
                    break;
                }
                end += 1;
            }
            Some(std::mem::replace(&mut start, end + 1)..end)
        })
    }
}

/// Follows the quotes of a line one byte at a time, so that the line may arrive in pieces.
#[derive(Clone, Debug)]
pub(crate) struct QuoteTracker {
    quote: u8,
    escape: Option<u8>,
    separator: Option<u8>,
    opens_after_space: bool,
    state: QuoteState,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum QuoteState {
    /// At the start of a field, or after a closing quote, where another quote is a doubled one.
    MayOpen,
    /// Within a field that has no quotes, where a quote is text.
    Outside,
    Inside,
    AfterEscape,
}

impl QuoteTracker {
    /// Takes the next byte, and tells whether it stands outside quotes.
    pub fn is_outside(&mut self, byte: u8) -> bool {
        use QuoteState::{AfterEscape, Inside, MayOpen, Outside};
        let is_separator = self.separator.map_or(SEPARATORS.contains(&byte), |it| byte == it);
        let is_outside;
        (self.state, is_outside) = match self.state {
            Inside if self.escape == Some(byte) => (AfterEscape, false),
            Inside if byte == self.quote => (MayOpen, false),
            Inside | AfterEscape => (Inside, false),
            MayOpen if byte == self.quote => (Inside, false),
            MayOpen if byte == b' ' && self.opens_after_space => (MayOpen, true),
            _ if is_separator => (MayOpen, true),
            _ => (Outside, true),
        };
        is_outside
    }

    /// The offset of the first line break outside quotes.
    pub fn find_line_break(&mut self, bytes: &[u8]) -> Option<usize> {
        bytes.iter().position(|&byte| self.is_outside(byte) && matches!(byte, b'\n' | b'\r'))
    }
}

/// The one of the [`SEPARATORS`] that the line has most often outside quotes and brackets.
pub(crate) fn detect_separator(line: &str, punctuation: &Punctuation) -> Option<u8> {
    let bytes = line.as_bytes();
    let is_flat = punctuation.declarations == Declarations::None;
    if is_flat && count_fields(line, &Punctuation { separator: b',', ..*punctuation }) > 1 {
        return Some(b',');
    }
    let mut quotes = punctuation.quotes(None);
    let mut counts = [0_usize; SEPARATORS.len()];
    // What stands in brackets is counted too, and is forgotten once they close. They may never do so.
    let mut counts_before_bracket = counts;
    let mut depth = 0_usize;
    // A spreadsheet saves the guard of the name `1/2` as a bare tab.
    let is_guard = |at: usize| {
        bytes[..at].last().is_none_or(|before| b",;|".contains(before))
            && (punctuation.unguard)(&line[at..]).len() < line.len() - at
    };
    for (at, &byte) in bytes.iter().enumerate() {
        if !quotes.is_outside(byte) {
            continue;
        }
        match (byte, SEPARATORS.iter().position(|&candidate| candidate == byte)) {
            (b'\t', _) if is_guard(at) => {}
            (_, Some(candidate)) if is_flat => counts[candidate] += 1,
            (b'(' | b'[', _) => {
                if depth == 0 {
                    counts_before_bracket = counts;
                }
                depth += 1;
            }
            (b')' | b']', _) if depth == 1 && !is_flat => {
                (depth, counts) = (0, counts_before_bracket)
            }
            (b')' | b']', _) => depth = depth.saturating_sub(1),
            // This is the delimiter of a structure, as in `geo;(lat;lon)`.
            (_, Some(_)) if is_component_delimiter(byte) && bytes.get(at + 1) == Some(&b'(') => {}
            (_, Some(candidate)) => counts[candidate] += 1,
            _ => {}
        }
    }
    let most = counts.iter().max().filter(|&&most| most > 0)?;
    Some(SEPARATORS[counts.iter().position(|count| count == most)?])
}

pub(crate) fn count_fields(line: &str, punctuation: &Punctuation) -> usize {
    punctuation.fields(line).count()
}

/// A header line, with what its quotes and spaces tell about the tool that wrote it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    pub columns: Vec<Column>,
    /// For each column, whether its whole declaration is in quotes.
    pub quoted: Vec<bool>,
    pub space_after_separator: bool,
}

/// Why a line is no header, and the offset of the cell at fault.
#[derive(Debug)]
pub(crate) struct BadCell {
    pub error: Error,
    pub offset: usize,
}

impl Line {
    pub fn parse(line: &str, punctuation: &Punctuation, limits: &Limits) -> Result<Self, BadCell> {
        let is_flat = punctuation.declarations == Declarations::None;
        let mut cells = Vec::new();
        let (mut later_names, mut spaced_names) = (0, 0);
        for cell in punctuation.fields(line) {
            if cells.len() == limits.columns {
                let error = exceeded("the header", limits.columns, "columns", "columns");
                return Err(BadCell { error, offset: cell.start });
            }
            if cell.start > 0 && !cell.is_empty() {
                later_names += 1;
                spaced_names += usize::from(line[cell.start..].starts_with(' '));
            }
            cells.push(cell);
        }
        let space_after_separator =
            punctuation.habits && !is_flat && later_names > 0 && spaced_names == later_names;

        let mut this = Self { space_after_separator, ..Self::default() };
        let mut grammar = Grammar::new(limits);
        for range in cells {
            let cell = &line[range.clone()];
            let text = match (punctuation.trim, space_after_separator && range.start > 0) {
                (true, _) => cell.trim_matches([' ', '\t']),
                (false, true) => cell.trim_start_matches(' '),
                (false, false) => cell,
            };
            let offset = range.start + cell.find(text).unwrap_or(0);
            this.push_cell(text, offset, punctuation, &mut grammar)
                .map_err(|error| BadCell { error, offset })?;
        }
        if !is_flat {
            this.mark_unnamed_columns(punctuation);
        }
        Ok(this)
    }

    fn push_cell(
        &mut self,
        text: &str,
        offset: usize,
        punctuation: &Punctuation,
        grammar: &mut Grammar<'_>,
    ) -> Result<()> {
        let fault = |cause: &str| {
            Error::new(ErrorKind::Header, format!("{} {cause}", quoted(text))).with_remedy(
                "close the quote at the end of the name, and double any quote inside it",
            )
        };
        let mut declare = |text: &str, offset| match punctuation.declarations {
            Declarations::None => Ok(Column::plain(text).at(offset)),
            _ => grammar.column(text, offset),
        };
        let (mut column, mut is_quoted);
        is_quoted = text.as_bytes().first() == Some(&punctuation.quote);
        if is_quoted {
            let quotes = Quotes::new(punctuation.quote, punctuation.escape);
            let length = quotes.token_length(text.as_bytes());
            let length = length.ok_or_else(|| fault("has no closing quote"))?;
            let mut name = String::new();
            quotes.unescape(&text[1..length - 1], &mut name);
            let (name, shape) = ((punctuation.unguard)(&name), &text[length..]);
            // Under leaf quoting only the name is in quotes, and the shape follows: `"a, b"[~]`.
            is_quoted = shape.trim_matches(' ').is_empty();
            column = declare(&[name, if is_quoted { "" } else { shape }].concat(), offset + 1)?;
            if !is_quoted && column.name != name {
                return Err(fault("has text after its closing quote"));
            }
        } else {
            column = declare((punctuation.unguard)(text), offset)?;
        }
        column.looks_ordinary = looks_ordinary(&column, punctuation);
        self.columns.push(column);
        self.quoted.push(is_quoted);
        Ok(())
    }

    /// A spreadsheet pads a header with empty cells. A writer puts an empty name in quotes, which
    /// tells the two apart unless every cell has quotes.
    fn mark_unnamed_columns(&mut self, punctuation: &Punctuation) {
        let is_all_quoted = self.is_all_quoted(punctuation.separator, punctuation.quote);
        for at in (1..self.columns.len()).rev() {
            let column = &mut self.columns[at];
            if !column.spelling().trim().is_empty() || (self.quoted[at] && !is_all_quoted) {
                break;
            }
            *column = Column::unnamed().at(column.offset);
        }
    }

    /// Whether every name is in quotes, although some name does not need them.
    pub fn is_all_quoted(&self, separator: u8, quote: u8) -> bool {
        let mut has_needless_quotes = false;
        for (column, &is_quoted) in self.columns.iter().zip(&self.quoted) {
            if !is_quoted && !column.name.is_empty() {
                return false;
            }
            has_needless_quotes |= is_quoted && !needs_quotes(column.spelling(), separator, quote);
        }
        has_needless_quotes
    }

    /// Whether the quotes show that a CSV tool wrote the file.
    pub fn shows_cell_quoting(&self, separator: u8, quote: u8) -> bool {
        let mut names = self.columns.iter().zip(&self.quoted);
        names.any(|(column, &is_quoted)| is_quoted && column.is_nested())
            || self.is_all_quoted(separator, quote)
    }
}

/// A space before the bracket marks an ordinary name, such as `price [$]` or `Age [18-25)`. The
/// exception is `tags [~]`, which is how a writer spells a list whose name ends in a space.
fn looks_ordinary(column: &Column, punctuation: &Punctuation) -> bool {
    let spelling = column.spelling();
    if column.list.is_some() && column.structure.is_none() {
        let is_tilde_taken = [punctuation.separator, punctuation.quote].contains(&b'~');
        let as_written = if is_tilde_taken { "[|]" } else { "[~]" };
        return column.name.ends_with(' ') && !spelling.ends_with(as_written);
    }
    column.fault.is_some()
        && spelling.find(['[', '(']).is_some_and(|at| spelling[..at].ends_with(' '))
}

/// Whether a name would be cut, trimmed, miscounted or skipped without quotes.
pub(crate) fn needs_quotes(name: &str, separator: u8, quote: u8) -> bool {
    let is_special =
        |byte: u8| [separator, quote, b'\r', b'\n'].contains(&byte) || SEPARATORS.contains(&byte);
    name.is_empty()
        || name.bytes().any(is_special)
        || name.starts_with([' ', '#', '(', '`', '\u{feff}'])
        || unbalanced(name).is_some()
        || starts_with_sep(name.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn comma() -> Punctuation {
        Punctuation::new(b',', b'"')
    }

    #[test]
    fn a_line_is_cut_outside_quotes() {
        let fields = |line: &'static str, punctuation: Punctuation| {
            punctuation.fields(line).map(|range| &line[range]).collect::<Vec<_>>()
        };
        assert_eq!(fields("", comma()), [""]);
        assert_eq!(fields(r#""a"",b",5",c,"#, comma()), [r#""a"",b""#, "5\"", "c", ""]);
        assert_eq!(fields(r#"a, "b,c""#, comma()), ["a", r#" "b,c""#]);
        let escaping = Punctuation { escape: Some(b'\\'), ..comma() };
        assert_eq!(fields(r#""a\",b",c"#, escaping), [r#""a\",b""#, "c"]);
    }

    #[test]
    fn the_separator_is_the_commonest_outside_quotes_and_brackets() {
        for (line, separator) in [
            ("id", None),
            ("a;b,c", Some(b',')),
            ("a;b;c,d", Some(b';')),
            ("\"a,b,c\"|d", Some(b'|')),
            ("id,geo;(a;b;c)", Some(b',')),
            ("tags[,]", None),
            ("a (x;b;c", Some(b';')),
        ] {
            assert_eq!(detect_separator(line, &comma()), separator, "{line}");
        }
    }

    #[test]
    fn a_first_line_may_declare_the_separator() {
        assert_eq!(declared_separator(b"SEP=;;;"), Some(b';'));
        for line in ["sep=", "sep=a", "sep=;x", "set=;"] {
            assert_eq!(declared_separator(line.as_bytes()), None, "{line}");
        }
    }
}

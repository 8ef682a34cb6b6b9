//! The header line as a whole: where it ends, its separator, and its cells.

use super::Column;
use super::grammar::{Grammar, is_component_delimiter, unbalanced};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::limits::{Limits, exceeded};

/// The separators that are detected, in the order that settles a tie.
pub(crate) const SEPARATORS: [u8; 4] = [b',', b'\t', b';', b'|'];

/// The quote of a file that has none. UTF-8 has no such byte.
pub(crate) const NO_QUOTE: u8 = 0xFF;

/// Follows the quotes of a header line. The separator is not known yet, so a quote opens after
/// any byte that could be one.
#[derive(Clone, Debug)]
pub(crate) struct Quotes {
    quote: u8,
    separator: Option<u8>,
    escape: Option<u8>,
    opens_after_space: bool,
    is_open: bool,
    may_open: bool,
    is_escaped: bool,
}

impl Quotes {
    pub fn new(quote: u8, separator: Option<u8>) -> Self {
        let (is_open, may_open, is_escaped) = (false, true, false);
        Self {
            quote,
            separator,
            escape: None,
            opens_after_space: true,
            is_open,
            may_open,
            is_escaped,
        }
    }

    /// Takes the next byte, and tells whether it stands outside quotes.
    #[inline(never)]
    pub fn is_outside(&mut self, byte: u8) -> bool {
        if self.is_escaped || (self.is_open && self.escape == Some(byte)) {
            self.is_escaped = !self.is_escaped;
            return false;
        }
        if byte == self.quote && (self.is_open || self.may_open) {
            // After a closing quote, another one is the second half of an escape.
            (self.is_open, self.may_open) = (!self.is_open, true);
            return false;
        }
        self.may_open = (byte == b' ' && self.may_open && self.opens_after_space)
            || self.separator.map_or(SEPARATORS.contains(&byte), |separator| byte == separator);
        !self.is_open
    }
}

/// The commonest candidate outside quotes and brackets.
pub(crate) fn detect_separator(line: &str, punctuation: &Punctuation) -> Option<u8> {
    let bytes = line.as_bytes();
    let is_flat = punctuation.declarations == Declarations::None;
    if is_flat && count_fields(line, &Punctuation { separator: b',', ..*punctuation }) > 1 {
        return Some(b',');
    }
    let mut quotes = punctuation.quotes(None);
    let mut counts = [0_usize; SEPARATORS.len()];
    // Separators after a bracket that never closes count after all.
    let mut bracketed = counts;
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
            (b'(' | b'[', _) => depth += 1,
            (b')' | b']', _) if depth > 1 => depth -= 1,
            (b')' | b']', _) => (depth, bracketed) = (0, [0; SEPARATORS.len()]),
            (_, Some(_)) if is_component_delimiter(byte) && bytes.get(at + 1) == Some(&b'(') => {}
            (_, Some(candidate)) if depth == 0 => counts[candidate] += 1,
            (_, Some(candidate)) => bracketed[candidate] += 1,
            _ => {}
        }
    }
    let totals = counts.into_iter().zip(bracketed).map(|(outside, unclosed)| outside + unclosed);
    let (count, separator) = totals.zip(SEPARATORS).rev().max_by_key(|&(count, _)| count)?;
    (count > 0).then_some(separator)
}

pub(crate) fn count_fields(line: &str, punctuation: &Punctuation) -> usize {
    let separator = punctuation.separator;
    let mut quotes = punctuation.quotes(Some(separator));
    1 + line.bytes().filter(|&byte| quotes.is_outside(byte) && byte == separator).count()
}

/// Which names of a header line are declarations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Declarations {
    None,
    Usual,
    /// Also `a[,]` with no quotes where the separator is a comma.
    WithCommaLists,
}

/// How a header line is to be cut.
#[derive(Clone, Copy)]
pub(crate) struct Punctuation {
    pub separator: u8,
    pub quote: u8,
    pub escape: Option<u8>,
    pub declarations: Declarations,
    /// Whether spaces around each name go, and not only those of a consistent habit.
    pub trim: bool,
    /// Whether a space after each separator is recognised as a habit.
    pub habits: bool,
    /// Takes from a cell what is no part of its declaration.
    pub unguard: fn(&str) -> &str,
}

impl Punctuation {
    /// As the default reader cuts it.
    pub fn new(separator: u8, quote: u8) -> Self {
        let declarations = Declarations::Usual;
        Self {
            separator,
            quote,
            escape: None,
            declarations,
            trim: false,
            habits: true,
            unguard: |text| text,
        }
    }

    /// With no `separator`, a quote opens after any that is detected.
    pub fn quotes(&self, separator: Option<u8>) -> Quotes {
        let opens_after_space = self.trim || self.declarations != Declarations::None;
        Quotes { escape: self.escape, opens_after_space, ..Quotes::new(self.quote, separator) }
    }
}

/// A header line, with what its quotes and spaces tell about the tool that wrote it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    pub columns: Vec<Column>,
    /// For each column, whether its whole declaration is in quotes.
    pub quoted: Vec<bool>,
    pub space_after_separator: bool,
}

impl Line {
    /// On failure, also gives the offset of the fault.
    pub fn parse(
        line: &str,
        punctuation: &Punctuation,
        limits: &Limits,
    ) -> Result<Self, (Error, usize)> {
        let mut cells = Vec::new();
        let mut quotes = punctuation.quotes(Some(punctuation.separator));
        let is_flat = punctuation.declarations == Declarations::None;
        let is_delimiter = |at: usize| {
            punctuation.declarations == Declarations::WithCommaLists
                && line.get(at.wrapping_sub(1)..at + 2) == Some("[,]")
        };
        let mut start = 0;
        for (at, byte) in line.bytes().chain([punctuation.separator]).enumerate() {
            let is_cut =
                quotes.is_outside(byte) && byte == punctuation.separator && !is_delimiter(at);
            if is_cut || at == line.len() {
                if cells.len() == limits.columns {
                    let error = exceeded("the header", limits.columns, "columns", "columns");
                    return Err((error, start));
                }
                cells.push((start, &line[start..at]));
                start = at + 1;
            }
        }
        let mut later_names = cells[1..].iter().filter(|(_, cell)| !cell.is_empty()).peekable();
        let space_after_separator = punctuation.habits
            && !is_flat
            && later_names.peek().is_some()
            && later_names.all(|(_, cell)| cell.starts_with(' '));

        let mut this = Self { space_after_separator, ..Self::default() };
        let mut grammar = Grammar::new(limits);
        for (start, cell) in cells {
            let text = match (punctuation.trim, space_after_separator && start > 0) {
                (true, _) => cell.trim_matches([' ', '\t']),
                (false, true) => cell.trim_start_matches(' '),
                (false, false) => cell,
            };
            let offset = start + cell.find(text).unwrap_or(0);
            let (mut column, quoted) = parse_cell(text, offset, punctuation, &mut grammar)
                .map_err(|error| (error, offset))?;
            column.looks_ordinary = looks_ordinary(&column, punctuation);
            this.columns.push(column);
            this.quoted.push(quoted);
        }
        let is_all_quoted = this.is_all_quoted(punctuation.separator, punctuation.quote);
        (this.columns.iter_mut().zip(&this.quoted).skip(1).rev())
            .take_while(|(column, quoted)| {
                !is_flat && column.spelling().trim().is_empty() && (is_all_quoted || !**quoted)
            })
            .for_each(|(column, _)| (column.is_unnamed, column.name) = (true, String::new()));
        Ok(this)
    }

    /// Whether every name is in quotes, and not because each one has to be.
    pub fn is_all_quoted(&self, separator: u8, quote: u8) -> bool {
        let names = || self.columns.iter().zip(&self.quoted);
        names().all(|(column, &quoted)| quoted || column.name.is_empty())
            && names().any(|(column, &quoted)| {
                quoted && !needs_quotes(column.spelling(), separator, quote)
            })
    }

    /// Whether the quotes show that a CSV tool wrote the file.
    pub fn shows_cell_quoting(&self, separator: u8, quote: u8) -> bool {
        let mut names = self.columns.iter().zip(&self.quoted);
        names.any(|(column, &quoted)| quoted && column.is_nested())
            || self.is_all_quoted(separator, quote)
    }
}

/// `price [$]` and `Age [18-25)` are ordinary names, but `tags [~]` is how a writer spells a list
/// whose name ends in a space.
fn looks_ordinary(column: &Column, punctuation: &Punctuation) -> bool {
    let spelling = column.spelling();
    let is_spaced = || spelling.find(['[', '(']).is_some_and(|at| spelling[..at].ends_with(' '));
    let is_taken = [punctuation.separator, punctuation.quote].contains(&b'~');
    let written = if is_taken { "[|]" } else { "[~]" };
    match (column.list, column.structure) {
        (Some(_), None) => column.name.ends_with(' ') && !spelling.ends_with(written),
        _ => column.fault.is_some() && is_spaced(),
    }
}

fn parse_cell(
    text: &str,
    offset: usize,
    punctuation: &Punctuation,
    grammar: &mut Grammar<'_>,
) -> Result<(Column, bool)> {
    let Punctuation { quote, escape, unguard, .. } = *punctuation;
    let mut declare = |text: &str, offset| match punctuation.declarations {
        Declarations::None => Ok(Column { offset, ..Column::plain(text) }),
        _ => grammar.column(text, offset),
    };
    if text.as_bytes().first() != Some(&quote) {
        return Ok((declare(unguard(text), offset)?, false));
    }
    let fault = |cause: &str| {
        Error::new(ErrorKind::Header, format!("{} {cause}", quoted(text)))
            .with_remedy("close the quote at the end of the name, and double any quote inside it")
    };
    let (quote, escape) = (char::from(quote), escape.map(char::from));
    let (mut name, mut rest) = (String::new(), text[1..].chars());
    loop {
        let next = match rest.next() {
            Some(c) if c == quote && !rest.as_str().starts_with(quote) => break,
            Some(c) if c == quote || Some(c) == escape => rest.next(),
            other => other,
        };
        name.push(next.ok_or_else(|| fault("has no closing quote"))?);
    }
    let (name, rest) = (unguard(&name), rest.as_str());
    if rest.trim_matches(' ').is_empty() {
        return Ok((declare(name, offset + 1)?, true));
    }
    // Under leaf quoting only the name is quoted: `"a, b"[~]`.
    let column = declare(&format!("{name}{rest}"), offset + 1)?;
    match column.name == name {
        true => Ok((column, false)),
        false => Err(fault("has text after its closing quote")),
    }
}

/// Whether a name would be cut, trimmed, miscounted or skipped without quotes.
fn needs_quotes(name: &str, separator: u8, quote: u8) -> bool {
    let is_special =
        |byte: u8| [separator, quote, b'\r', b'\n'].contains(&byte) || SEPARATORS.contains(&byte);
    name.is_empty()
        || name.bytes().any(is_special)
        || name.starts_with([' ', '#', '(', '`', '\u{feff}'])
        || unbalanced(name).is_some()
        || name.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep="))
}

/// Which cells of a header line get quotes that the name alone does not call for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ExtraQuotes {
    None,
    /// The name, but not what follows it.
    Name,
    Nested,
    All,
}

/// One cell of a header line.
pub(crate) fn print_cell(column: &Column, separator: u8, quote: u8, extra: ExtraQuotes) -> String {
    let enclose = |text: &str| {
        let quote = char::from(quote).to_string();
        format!("{quote}{}{quote}", text.replace(&quote, &quote.repeat(2)))
    };
    if column.is_unnamed {
        String::new()
    } else if extra == ExtraQuotes::All || (extra == ExtraQuotes::Nested && column.is_nested()) {
        enclose(&column.to_string())
    } else if extra == ExtraQuotes::Name || needs_quotes(&column.name, separator, quote) {
        enclose(&column.name) + &column.shape()
    } else {
        column.to_string()
    }
}

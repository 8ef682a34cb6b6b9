//! Guards, which keep text as text in a spreadsheet: `'=SUM(A1)` and `="02101"`.

use std::ops::Range;

use super::dialect::bad_setting;
use crate::error::{Error, ErrorKind, Result};

/// A spreadsheet keeps 15 digits of a number.
const DIGITS_KEPT: usize = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Guard {
    Apostrophe,
    Formula,
}

fn starts_formula(byte: &u8) -> bool {
    b"=+-@\t\r".contains(byte)
}

/// Whether the text is a formula, with any number of apostrophes before it.
pub(crate) fn is_formula_like(text: &[u8]) -> bool {
    text.iter().find(|&&byte| byte != b'\'').is_some_and(starts_formula)
}

pub(crate) fn has_apostrophe(text: &[u8]) -> bool {
    text.strip_prefix(b"'").is_some_and(is_formula_like)
}

/// Where the digits are in `="02101"`, whose quotes may still be doubled.
pub(crate) fn digits_in_formula(text: &[u8]) -> Option<Range<usize>> {
    let quotes: &[u8] = if text.starts_with(b"=\"\"") { b"\"\"" } else { b"\"" };
    let digits = text.strip_prefix(b"=")?.strip_prefix(quotes)?.strip_suffix(quotes)?;
    Number::parse(digits).map(|_| 1 + quotes.len()..text.len() - quotes.len())
}

pub(crate) fn is_guarded(text: &[u8]) -> bool {
    has_apostrophe(text) || digits_in_formula(text).is_some()
}

pub(crate) const REMEDY: &str =
    "a spreadsheet export has guarded this cell; read the file with `ReaderBuilder::spreadsheet()`";

pub(crate) fn looks_guarded() -> Error {
    Error::new(ErrorKind::Syntax, "the cell looks like one that a spreadsheet export has guarded").with_remedy(
        "read the file with `ReaderBuilder::spreadsheet()`, or keep the text as it is with `.guards(false)`",
    )
}

/// A cell's text without its guard.
pub(crate) fn remove(text: &str) -> &str {
    match digits_in_formula(text.as_bytes()) {
        Some(digits) => &text[digits],
        None => &text[usize::from(has_apostrophe(text.as_bytes()))..],
    }
}

/// The guard that a cell needs. A float is meant as a number, whatever becomes of its last digit.
pub(crate) fn needed(cell: &[u8], is_float: bool, decimal_mark: u8) -> Option<Guard> {
    match Number::parse(cell) {
        Some(_) if is_float => None,
        Some(number) if number.would_change() => Some(Guard::Formula),
        Some(number) if number.mark.is_none_or(|mark| mark == b'.' || mark == decimal_mark) => None,
        _ => is_formula_like(cell).then_some(Guard::Apostrophe),
    }
}

/// Text that a spreadsheet takes for a number.
struct Number<'t> {
    whole: &'t [u8],
    mark: Option<u8>,
    fraction: &'t [u8],
    has_exponent: bool,
}

impl<'t> Number<'t> {
    fn parse(text: &'t [u8]) -> Option<Self> {
        let digits = |text: &'t [u8]| {
            let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
            (count > 0).then(|| text.split_at(count))
        };
        let (whole, rest) = digits(text.strip_prefix(b"-").unwrap_or(text))?;
        let (mark, (fraction, rest)) = match rest {
            [mark @ (b'.' | b','), rest @ ..] => (Some(*mark), digits(rest)?),
            _ => (None, (&rest[..0], rest)),
        };
        let (has_exponent, rest) = match rest {
            [b'e' | b'E', b'+' | b'-', rest @ ..] | [b'e' | b'E', rest @ ..] => {
                (true, digits(rest)?.1)
            }
            _ => (false, rest),
        };
        rest.is_empty().then_some(Self { whole, mark, fraction, has_exponent })
    }

    fn would_change(&self) -> bool {
        matches!(self.whole, [b'0', _, ..])
            || self.whole.len() + self.fraction.len() > DIGITS_KEPT
            || self.has_exponent
    }
}

/// Guards are spelled with `'` and `"`, and a spreadsheet knows no other quote.
pub(crate) fn check_quote(has_guards: bool, quote: u8) -> Result<()> {
    match has_guards && quote != b'"' {
        true => Err(bad_setting(
            "guards need `\"` as the quote character",
            "change `quote`, or use `.guards(false)`",
        )),
        false => Ok(()),
    }
}

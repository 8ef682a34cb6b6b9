//! Guards, which keep text as text in a spreadsheet.
//!
//! | Guard | Before | Example |
//! |---|---|---|
//! | an apostrophe | what starts as a formula does | `'=SUM(A1)` |
//! | a tab | all else that would be converted or evaluated | `⇥3/4`, `⇥02101`, `⇥ =1` |
//! | `="…"` | digits, in the exports of release 0.1.0; it is only read | `="02101"` |
//!
//! An apostrophe cannot take the tab's place. Release 0.1.0 wrote the text `'10:30` as it is, so a
//! reader must leave that apostrophe alone. It wrote no cell that starts with a tab.

use std::ops::Range;

use super::converted;
use super::dialect::bad_setting;
use crate::error::{Error, ErrorKind, Remedy, Result, Setting};
use crate::quotes::Quotes;

const APOSTROPHE: u8 = b'\'';
pub(crate) const TAB: u8 = b'\t';

/// A spreadsheet keeps 15 digits of a number.
const DIGITS_KEPT: usize = 15;
/// It saves a number with this many zeros after the point with an exponent, and then cuts it short.
const ZEROS_KEPT: usize = 9;

/// What a spreadsheet may convert in a column, so that sums and sorting work there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Live {
    /// Plain numbers and ISO dates.
    Numbers {
        decimal_mark: u8,
    },
    Nothing,
}

fn starts_formula(byte: &u8) -> bool {
    b"=+-@\t\r".contains(byte)
}

/// Whether the text is a formula, with any number of apostrophes before it.
fn is_formula_like(text: &[u8]) -> bool {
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
    has_apostrophe(text)
        || digits_in_formula(text).is_some()
        || text.strip_prefix(&[TAB]).is_some_and(|text| needed(text, Live::Nothing).is_some())
}

pub(crate) fn looks_guarded() -> Error {
    Error::new(ErrorKind::Syntax, "the cell looks like one that a spreadsheet export has guarded")
        .with_remedy(
            Remedy::new("read the file with ")
                .setting(Setting::reader("spreadsheet").called())
                .or("keep the text as it is with ")
                .setting(Setting::chained("guards").to(false)),
        )
}

/// A cell's text without its guard.
pub(crate) fn remove(text: &str) -> &str {
    match digits_in_formula(text.as_bytes()) {
        Some(digits) => &text[digits],
        None => {
            &text[usize::from(
                text.as_bytes().starts_with(&[TAB]) || has_apostrophe(text.as_bytes()),
            )..]
        }
    }
}

/// The guard that a cell needs.
#[inline]
pub(crate) fn needed(cell: &[u8], live: Live) -> Option<u8> {
    match cell {
        [] => None,
        _ if is_plain_at_a_glance(cell) => None,
        [first, ..] if first.is_ascii_alphabetic() => converted::is_converted(cell).then_some(TAB),
        _ if converted::is_number_and_other_text(cell) => None,
        _ => look_closely(cell, live),
    }
}

fn look_closely(cell: &[u8], live: Live) -> Option<u8> {
    let number = Number::parse(cell);
    let is_live = match (live, &number) {
        (Live::Numbers { decimal_mark }, Some(number)) => number.is_plain(decimal_mark),
        (Live::Numbers { .. }, None) => converted::is_iso_date(cell),
        (Live::Nothing, _) => false,
    };
    if is_live {
        None
    } else if number.is_some() {
        Some(TAB)
    } else if is_formula_like(cell) {
        Some(APOSTROPHE)
    } else {
        (hides_formula(cell) || converted::is_converted(cell)).then_some(TAB)
    }
}

/// Whether a spreadsheet could find a formula in a nested cell that has its quotes around its leaves.
///
/// A spreadsheet only knows quotes that enclose a whole cell. So it cuts `a~"b,=1+9"` at the comma,
/// and evaluates the second piece. It may be set to cut at `;` and at tabs too.
pub(crate) fn lets_formula_through(cell: &[u8], separator: u8) -> bool {
    if Quotes::new(b'"', None).token_length(cell) == Some(cell.len()) {
        return false;
    }
    let mut is_in_quotes = false;
    for piece in cell.split(|&byte| byte == separator || b",;\t\r\n".contains(&byte)) {
        let text = &piece[piece.iter().take_while(|&&byte| byte == b'"').count()..];
        let is_formula =
            text.first().is_some_and(|first| starts_formula(first) || hides_formula(text));
        // After the cut in `a~"b,"`, the closing quote opens a cell. That turns the quotes of all
        // later cells inside out, and any of those may hold a formula.
        let opens_quotes = is_in_quotes && piece.trim_ascii_start().starts_with(b"\"");
        if opens_quotes || (is_formula && Number::parse(text).is_none()) {
            return true;
        }
        is_in_quotes ^= piece.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
    }
    false
}

/// Most text starts with letters that rule out any guard.
#[inline(always)]
pub(crate) fn is_plain_at_a_glance(cell: &[u8]) -> bool {
    converted::starts_with_other_word(cell)
}

/// Whether the cell is a formula to a program that trims it, drops what it cannot show, or takes
/// full-width signs for ASCII.
fn hides_formula(cell: &[u8]) -> bool {
    if cell[0].is_ascii_graphic() || cell[0].is_ascii_control() {
        return cell[0].is_ascii_control();
    }
    let is_invisible = |c: char| {
        c.is_whitespace() || c.is_control() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}')
    };
    let first = converted::chars(cell).find(|&c| !is_invisible(c));
    first.is_some_and(|c| "=+-@＝＋－＠".contains(c))
}

#[inline]
pub(crate) fn keeps_integer(size: u64) -> bool {
    size < 10_u64.pow(DIGITS_KEPT as u32)
}

/// Whether a float may be left as a number, if it is spelled without an exponent. A spreadsheet
/// saves only three digits of one that it was given with an exponent.
pub(crate) fn may_keep_float(value: f64) -> bool {
    (1e-9..1e15).contains(&value.abs())
}

/// Whether a float is left as a number, whatever becomes of its digits past the fifteenth.
pub(crate) fn keeps_float(value: f64) -> bool {
    value == 0.0 || (1e-4..1e15).contains(&value.abs())
}

/// The same for a float whose shortest spelling surely has no exponent, and so needs no respelling.
#[inline]
pub(crate) fn keeps_shortest_float(value: f64) -> bool {
    value == 0.0 || (1e-4..1e12).contains(&value.abs())
}

/// Text that a spreadsheet takes for a number.
struct Number<'t> {
    is_negative: bool,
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
        rest.is_empty().then_some(Self {
            is_negative: text.starts_with(b"-"),
            whole,
            mark,
            fraction,
            has_exponent,
        })
    }

    /// Whether a spreadsheet saves the same number again, in digits: `12.50`, but not `007`.
    fn is_plain(&self, decimal_mark: u8) -> bool {
        let zeros = self.fraction.iter().take_while(|&&digit| digit == b'0').count();
        let is_zero = self.whole == b"0" && zeros == self.fraction.len();
        let is_tiny = self.whole == b"0" && zeros >= ZEROS_KEPT;
        self.mark.is_none_or(|mark| mark == decimal_mark)
            && self.whole.len() + self.fraction.len() <= DIGITS_KEPT
            && !matches!(self.whole, [b'0', _, ..])
            && !(self.has_exponent || is_tiny || (is_zero && self.is_negative))
    }
}

/// Guards are spelled with `'` and `"`, and a spreadsheet knows no other quote.
pub(crate) fn check_quote(has_guards: bool, quote: u8) -> Result<()> {
    match has_guards && quote != b'"' {
        true => Err(bad_setting(
            "guards need `\"` as the quote character",
            Remedy::new("change ")
                .setting(Setting::bare("quote"))
                .or("use ")
                .setting(Setting::chained("guards").to(false)),
        )),
        false => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NUMBERS: Live = Live::Numbers { decimal_mark: b'.' };

    #[test]
    fn each_guard_is_given_where_needed_and_comes_off_again() {
        let formulas = ["=1", "+a", "-a", "@a", "\ta", "'=1", "=\"007\""];
        let converted = ["007", "1e5", "1,5", "3/4", "Dec 5", "TRUE", "#N/A", " =1", "＝1"];
        for (guard, texts) in [(APOSTROPHE, &formulas[..]), (TAB, &converted)] {
            for text in texts {
                assert_eq!(needed(text.as_bytes(), NUMBERS), Some(guard), "{text}");
                let guarded = format!("{}{text}", char::from(guard));
                assert!(is_guarded(guarded.as_bytes()), "{text}");
                assert_eq!(remove(&guarded), *text);
            }
        }
    }

    #[test]
    fn words_plain_numbers_and_iso_dates_need_none() {
        for text in ["", "December", "12 Main Street", "SKU-1", "'10:30 x"] {
            assert_eq!(needed(text.as_bytes(), Live::Nothing), None, "{text}");
            assert_eq!(remove(text), text);
        }
        for text in ["-12.5", "0", "2024-03-05", "2024-03-05T10:00:00"] {
            assert_eq!(needed(text.as_bytes(), NUMBERS), None, "{text}");
            assert_eq!(needed(text.as_bytes(), Live::Nothing), Some(TAB), "{text}");
        }
    }

    #[test]
    fn a_formula_gets_through_where_a_cell_can_be_cut() {
        for cell in ["a;=1", "a~\"b,=1\"", "a;\"=1,b\"", "a~\"b,\"", "a~\"b|@c\"", "\"\"-a"] {
            assert!(lets_formula_through(cell.as_bytes(), b'|'), "{cell}");
        }
        for cell in ["a~=1", "\"b,=1\"", "a;\"b, c\"", "1;-2", "'=1~b"] {
            assert!(!lets_formula_through(cell.as_bytes(), b'|'), "{cell}");
        }
    }
}

//! Between the number in a cell and the text that the library reads and writes.
//!
//! A cell holds a float and a number format. The float alone cannot tell `12.50` from `12.5`, or a
//! date from its midnight, so the writer puts that in the format and the reader looks there. The
//! writer makes a number of a text only if the reader would give that very text back.

use std::fmt::Write;

use calamine::{ExcelDateTime, ExcelDateTimeType};

/// A spreadsheet keeps this many digits of a number.
const DIGITS_KEPT: usize = 15;
/// A number format may have 30 places, and ours end with an optional one.
const MOST_PLACES: usize = 29;
/// From 2^53 on, a float no longer holds every integer.
const FIRST_INEXACT: f64 = 9_007_199_254_740_992.0;
const MILLISECONDS_A_DAY: f64 = 86_400_000.0;

const EXPONENT_CODE: &str = "0.0##############E+00";
const DATE_CODE: &str = "yyyy-mm-dd";
const TIME_CODE: &str = "hh:mm:ss";
/// Ends the format of a date and time that has a space for its `T`. It does not change the look.
const SPACED_MARK: &str = ";@";
/// Looks like `General`, so a person who fills the cell notices nothing.
const EMPTY_RECORD_CODE: &str = "General;-General;General;@";

/// A number format that the writer uses. To the reader, any other is `General`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Notation {
    General,
    /// An integer so long that `General` would show it with an exponent.
    LongInteger,
    /// At least this many places after the point.
    Places(usize),
    Exponent,
    Date,
    Time {
        places: usize,
    },
    DateTime {
        places: usize,
        is_spaced: bool,
    },
    /// Marks a blank cell whose row is a record with no text, and not a gap between records.
    EmptyRecord,
}

impl Notation {
    /// The number format.
    pub fn code(self) -> String {
        let fraction =
            |places| if places == 0 { String::new() } else { format!(".{:0places$}", 0) };
        match self {
            Self::General => "General".into(),
            Self::LongInteger => "0".into(),
            Self::Places(places) => format!("0{}#", fraction(places)),
            Self::Exponent => EXPONENT_CODE.into(),
            Self::Date => DATE_CODE.into(),
            Self::Time { places } => format!("{TIME_CODE}{}", fraction(places)),
            Self::DateTime { places, is_spaced } => {
                let mark = if is_spaced { SPACED_MARK } else { "" };
                format!("{DATE_CODE} {TIME_CODE}{}{mark}", fraction(places))
            }
            Self::EmptyRecord => EMPTY_RECORD_CODE.into(),
        }
    }

    /// The reverse of [`Self::code`]. A spreadsheet may have added backslashes or changed the case.
    pub fn of_code(code: &str) -> Self {
        let code = code.replace('\\', "");
        let places = places_of(&code).min(MOST_PLACES);
        let candidates = [
            Self::Places(places.max(1)),
            Self::Exponent,
            Self::Date,
            Self::Time { places },
            Self::DateTime { places, is_spaced: false },
            Self::DateTime { places, is_spaced: true },
            Self::EmptyRecord,
        ];
        let found = candidates.into_iter().find(|it| it.code().eq_ignore_ascii_case(&code));
        found.unwrap_or(Self::General)
    }
}

/// The digits after the point.
fn places_of(text: &str) -> usize {
    text.split_once('.').map_or(0, |(_, rest)| rest.bytes().take_while(u8::is_ascii_digit).count())
}

/// The cell for a float as the library spells it. `NaN` and the like have none.
pub(crate) fn float_cell(text: &str) -> Option<(f64, Notation)> {
    let value = text.parse().ok().filter(|it: &f64| it.is_normal() || *it == 0.0)?;
    let notation = match text {
        _ if text.contains('e') => Notation::Exponent,
        _ if text.ends_with(".0") => Notation::Places(1),
        _ => Notation::General,
    };
    let mut read_back = String::with_capacity(text.len());
    push_number(&mut read_back, value, notation);
    // Two ways to print a float can differ in a 17th digit, and both then stand for the same one.
    let same = text.len().min(DIGITS_KEPT);
    let is_same = read_back.len() == text.len() && read_back.get(..same) == text.get(..same);
    is_same.then_some((value, notation))
}

/// The cell for an integer, a decimal, a date or a time, if it would be read as this very text.
pub(crate) fn exact_cell(text: &str) -> Option<(f64, Notation)> {
    let mut read_back = String::with_capacity(text.len());
    let cell = if let Some((value, notation)) = decimal_cell(text) {
        push_number(&mut read_back, value, notation);
        (value, notation)
    } else {
        let (serial, notation) = moment_cell(text)?;
        let moment = ExcelDateTime::new(serial, ExcelDateTimeType::DateTime, false);
        push_moment(&mut read_back, moment, notation)?;
        (serial, notation)
    };
    (read_back == text).then_some(cell)
}

fn decimal_cell(text: &str) -> Option<(f64, Notation)> {
    // A spreadsheet has no negative zero.
    let value = text.parse().ok().filter(|it: &f64| it.is_normal() || it.to_bits() == 0)?;
    let places = places_of(text);
    let needed = if places == 0 { text } else { text.trim_end_matches('0') };
    let digits = needed.bytes().filter(u8::is_ascii_digit).skip_while(|&it| it == b'0').count();
    let notation = match places {
        0 if digits > 11 => Notation::LongInteger,
        0 => Notation::General,
        _ => Notation::Places(places),
    };
    (digits <= DIGITS_KEPT && places <= MOST_PLACES).then_some((value, notation))
}

/// This parses loosely, since [`exact_cell`] compares the outcome with the text.
fn moment_cell(text: &str) -> Option<(f64, Notation)> {
    let places = places_of(text);
    let time = |text: &str| {
        let hours: f64 = text.get(..2)?.parse().ok()?;
        let minutes: f64 = text.get(3..5)?.parse().ok()?;
        let seconds: f64 = text.get(6..)?.parse().ok()?;
        // A spreadsheet shows and edits no more than milliseconds.
        (places <= 3).then_some((hours * 3600.0 + minutes * 60.0 + seconds) / 86_400.0)
    };
    if text.get(2..3)? == ":" {
        return Some((time(text)?, Notation::Time { places }));
    }
    let (year, month, day) = (text.get(..4)?, text.get(5..7)?, text.get(8..10)?);
    let (year, month, day) = (year.parse().ok()?, month.parse().ok()?, day.parse().ok()?);
    let date = rust_xlsxwriter::ExcelDateTime::from_ymd(year, month, day).ok()?.to_excel();
    if text.len() == DATE_CODE.len() {
        return Some((date, Notation::Date));
    }
    let is_spaced = text.get(10..11)? == " ";
    Some((date + time(text.get(11..)?)?, Notation::DateTime { places, is_spaced }))
}

/// Spells a number in plain digits, unless that would show digits which the cell does not hold.
/// So the rounded id `1.2345678901234568e18` fills a float, and is an error for an integer.
pub(crate) fn push_number(out: &mut String, value: f64, notation: Notation) {
    let start = out.len();
    let is_plain = match notation {
        Notation::Exponent => false,
        Notation::Places(_) => value.abs() < 1e16,
        _ => value == 0.0 || (1e-20..FIRST_INEXACT).contains(&value.abs()),
    };
    // Writing to a `String` cannot fail.
    let _ = if is_plain { write!(out, "{value}") } else { write!(out, "{value:e}") };
    if let (true, Notation::Places(least)) = (is_plain, notation) {
        let places = places_of(&out[start..]);
        out.push_str(if places == 0 { "." } else { "" });
        out.extend(std::iter::repeat_n('0', least.saturating_sub(places)));
    }
}

/// What a cell with the format of a date or time turns out to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moment {
    Date,
    DateTime,
    Time,
}

/// Spells a date or time as ISO 8601 does. It is `None`, and nothing is written, for a day after
/// 9999 or before March 1900. Spreadsheets disagree about those early days, as some count a
/// 29 February 1900.
pub(crate) fn push_moment(out: &mut String, at: ExcelDateTime, format: Notation) -> Option<Moment> {
    let milliseconds = (at.as_f64() * MILLISECONDS_A_DAY).round();
    let (days, time) = (milliseconds / MILLISECONDS_A_DAY, milliseconds % MILLISECONDS_A_DAY);
    let (places, shows_time, is_spaced) = match format {
        Notation::Time { places } => (places, true, false),
        Notation::DateTime { places, is_spaced } => (places, true, is_spaced),
        _ => (0, false, false),
    };
    let shows_date = matches!(format, Notation::Date | Notation::DateTime { .. });
    if (0.0..1.0).contains(&days) && !shows_date {
        push_clock(out, time as u64, places);
        return Some(Moment::Time);
    }
    // calamine gives the last day of 9999 for any later one, whichever the date system is.
    let (year, month, day, ..) = at.to_ymd_hms_milli();
    let is_past_the_end =
        (year, month, day) == (9999, 12, 31) && ![2_958_465.0, 2_957_003.0].contains(&days.floor());
    if days.is_nan() || days < 0.0 || (year, month) < (1900, 3) || is_past_the_end {
        return None;
    }
    let _ = write!(out, "{year:04}-{month:02}-{day:02}");
    if time == 0.0 && !shows_time {
        return Some(Moment::Date);
    }
    out.push(if is_spaced { ' ' } else { 'T' });
    push_clock(out, time as u64, places);
    Some(Moment::DateTime)
}

/// Spells a length of time in days as hours, minutes and seconds: 1.5 is `36:00:00`.
pub(crate) fn push_duration(out: &mut String, days: f64) {
    let milliseconds = (days * MILLISECONDS_A_DAY).round();
    out.push_str(if milliseconds < 0.0 { "-" } else { "" });
    push_clock(out, milliseconds.abs() as u64, 0);
}

fn push_clock(out: &mut String, milliseconds: u64, least_places: usize) {
    let (seconds, fraction) = (milliseconds / 1000, milliseconds % 1000);
    let _ = write!(out, "{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    if fraction > 0 || least_places > 0 {
        let digits = format!("{fraction:03}");
        let _ = write!(out, ".{:0<least_places$}", digits.trim_end_matches('0'));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_cell_holds_exactly_becomes_one() {
        for (text, value, code) in [
            ("0", 0.0, "General"),
            ("-12", -12.0, "General"),
            ("999999999999999", 999_999_999_999_999.0, "0"),
            ("12.50", 12.5, "0.00#"),
            ("1.0000000000000000000", 1.0, "0.0000000000000000000#"),
            ("1900-03-01", 61.0, "yyyy-mm-dd"),
            ("9999-12-31", 2_958_465.0, "yyyy-mm-dd"),
            ("2024-03-05T00:00:00", 45356.0, "yyyy-mm-dd hh:mm:ss"),
            ("2024-03-05 12:00:00.0", 45356.5, "yyyy-mm-dd hh:mm:ss.0;@"),
            ("00:00:00", 0.0, "hh:mm:ss"),
            ("18:00:00.000", 0.75, "hh:mm:ss.000"),
        ] {
            let (found, notation) = exact_cell(text).expect(text);
            assert_eq!((found, notation.code().as_str()), (value, code), "{text}");
            assert!(notation == Notation::LongInteger || Notation::of_code(code) == notation);
        }
    }

    #[test]
    fn anything_else_stays_text() {
        let texts = "007 +1 1. .5 -0 -0.00 1e5 inf NaN 1000000000000000 0.1234567890123456 \
                     1900-02-28 1899-12-31 2023-02-29 2024/03/05 2024-03-05T10:30:00Z 2024-03-05T10:30 \
                     2024-03-05T10:30:00+01:00 10:30:00.1234 24:00:00 23:59:60 10:30 -1:30:00 é1:30:00";
        for text in texts.split(' ').chain(["", " 1", "10:30:NaN", "10:30:inf"]) {
            assert_eq!(exact_cell(text), None, "{text}");
        }
    }

    #[test]
    fn every_day_and_many_milliseconds_survive_fifteen_digits() {
        let mut random = fastrand::Rng::with_seed(1);
        for day in (61..=2_958_465).step_by(97) {
            let serial = f64::from(day) + f64::from(random.u32(..86_400_000)) / MILLISECONDS_A_DAY;
            let spell = |serial| {
                let at = ExcelDateTime::new(serial, ExcelDateTimeType::DateTime, false);
                let mut text = String::new();
                push_moment(&mut text, at, Notation::General).map(|_| text).unwrap()
            };
            let (cell, _) = exact_cell(&spell(serial)).unwrap();
            assert_eq!(spell(format!("{cell:.14e}").parse().unwrap()), spell(serial));
        }
    }
}

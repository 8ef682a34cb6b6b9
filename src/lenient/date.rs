//! Dates and times as people and spreadsheets spell them, and the ISO forms that types take.

use std::fmt;

/// Whether `3/5/2024` is in May or in March. See
/// [`ReaderBuilder::date_order`](crate::ReaderBuilder::date_order).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DateOrder {
    /// `3/5/2024` is 3 May 2024.
    DayFirst,
    /// `3/5/2024` is 5 March 2024.
    MonthFirst,
}

/// One moment in each form that chrono, jiff or time takes.
pub(crate) const FORMS: [&str; 7] = [
    "2001-02-03",
    "2001-02-03T04:05:06",
    "2001-02-03T04:05:06Z",
    "2001-02-03 04:05:06.0",
    "2001-02-03 04:05:06.0 +00:00:00",
    "04:05:06",
    "04:05:06.0",
];

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// A two-digit year from here on is in the 1900s, as POSIX has it.
const FIRST_OLD_YEAR: u32 = 69;

/// Whether the text starts as `form` does, with any digits for its digits.
#[inline(never)]
fn starts_like(text: &str, form: &str) -> bool {
    let is_like = |(byte, model): (u8, u8)| {
        byte == model || (byte.is_ascii_digit() && model.is_ascii_digit())
    };
    text.len() >= form.len() && text.bytes().zip(form.bytes()).all(is_like)
}

/// Whether the text has one of the [`FORMS`] whose bits are in `taken`, and so needs no other.
#[inline]
pub(crate) fn is_in_form(text: &str, taken: u32) -> bool {
    let has_form = |(at, form): (usize, &&str)| {
        let is_zoned = form.ends_with('Z') && starts_like(text, FORMS[1]) && text.ends_with('Z');
        taken & 1 << at != 0 && (is_zoned || (text.len() == form.len() && starts_like(text, form)))
    };
    FORMS.iter().enumerate().any(has_form)
}

/// Whether the text starts as `05-03-24` or `5-3-24` does, which looks like ISO with a small year.
pub(crate) fn has_short_year(text: &str) -> bool {
    let mut parts = text.trim_start().splitn(3, '-');
    let digits = |part: &str| part.bytes().take_while(u8::is_ascii_digit).count();
    let mut is_short = |is_last| {
        parts
            .next()
            .is_some_and(|it| matches!(digits(it), 1 | 2) && (is_last || it.len() == digits(it)))
    };
    is_short(false) && is_short(false) && is_short(true)
}

pub(crate) enum Reading<'t> {
    Known(Moment<'t>),
    /// It takes a [`DateOrder`] to tell.
    Ambiguous,
    /// A spreadsheet's number for this day.
    Serial(Date),
    Unknown,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Date {
    year: u32,
    month: u32,
    day: u32,
}

impl Date {
    fn new(year: u32, month: u32, day: u32) -> Option<Self> {
        let date = Self { year, month, day };
        ((1..=12).contains(&month) && (1..=date.month_length()).contains(&day) && year > 0)
            .then_some(date)
    }

    #[inline(never)]
    fn month_length(self) -> u32 {
        let divides = |count| self.year.is_multiple_of(count);
        match self.month {
            2 => 28 + u32::from(divides(4) && (!divides(100) || divides(400))),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        }
    }

    /// From 0 for Monday.
    fn weekday(self) -> usize {
        let years = self.year - 1;
        let months: u32 = (1..self.month).map(|month| Self { month, ..self }.month_length()).sum();
        (years * 365 + years / 4 - years / 100 + years / 400 + months + self.day - 1) as usize % 7
    }

    /// Spreadsheets count 1 March 1900 as day 61.
    fn of_serial(serial: u32) -> Self {
        let mut date = Self { year: 1900, month: 3, day: serial - 60 };
        while date.day > date.month_length() {
            let day = date.day - date.month_length();
            date = Self { year: date.year + date.month / 12, month: date.month % 12 + 1, day };
        }
        date
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

struct Time<'t> {
    hour: u32,
    minute: u32,
    second: u32,
    fraction: &'t str,
    /// The sign, hours and minutes.
    offset: Option<(char, u32, u32)>,
}

pub(crate) struct Moment<'t> {
    date: Option<Date>,
    time: Option<Time<'t>>,
}

impl Moment<'_> {
    /// The forms that say all that the text does, and no more: no time or zone is made up.
    pub fn spellings(&self) -> Vec<String> {
        let Some(Time { hour, minute, second, fraction, offset }) = self.time else {
            return self.date.iter().map(Date::to_string).collect();
        };
        let clock = format!("{hour:02}:{minute:02}:{second:02}");
        let long = format!("{clock}.{}", if fraction.is_empty() { "0" } else { fraction });
        let short = if fraction.is_empty() { &clock } else { &long };
        match (self.date, offset) {
            (None, None) => vec![short.clone(), long],
            (None, Some(_)) => Vec::new(),
            (Some(date), None) => {
                let is_midnight =
                    hour + minute + second == 0 && fraction.bytes().all(|it| it == b'0');
                let forms = [format!("{date}T{short}"), format!("{date} {long}")];
                forms.into_iter().chain(is_midnight.then(|| date.to_string())).collect()
            }
            (Some(date), Some((sign, hours, minutes))) => {
                let offset = format!("{sign}{hours:02}:{minutes:02}");
                vec![format!("{date}T{short}{offset}"), format!("{date} {long} {offset}:00")]
            }
        }
    }
}

pub(crate) fn read(text: &str, order: Option<DateOrder>) -> Reading<'_> {
    let text = text.trim();
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    if let (5, Ok(serial @ 10_000..80_000)) = (whole.len(), whole.parse())
        && fraction.bytes().all(|byte| byte.is_ascii_digit())
    {
        return Reading::Serial(Date::of_serial(serial));
    }
    if let Some(time) = Words(text).last_time() {
        return Reading::Known(Moment { date: None, time: Some(time) });
    }
    Words(text).moment(order).unwrap_or(Reading::Unknown)
}

/// The ISO form of a date, with its time if it has one. Digits alone are not taken for a date.
pub(crate) fn iso(text: &str, order: Option<DateOrder>) -> Option<String> {
    let is_number = text.trim().bytes().all(|byte| byte.is_ascii_digit());
    match read(text, order) {
        Reading::Known(moment) if moment.date.is_some() && !is_number => {
            moment.spellings().into_iter().next()
        }
        _ => None,
    }
}

/// The text that is left.
#[derive(Clone, Copy)]
struct Words<'t>(&'t str);

/// One of a date's three parts.
#[derive(Clone, Copy)]
enum Part {
    /// A value and its number of digits.
    Number(u32, usize),
    Month(u32),
}

impl<'t> Words<'t> {
    #[inline(never)]
    fn take(&mut self, is_wanted: fn(char) -> bool) -> &'t str {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.find(|c| !is_wanted(c)).unwrap_or(self.0.len()));
        taken
    }

    fn skip(&mut self, words: &[&str]) -> bool {
        let is_next =
            |word: &&&str| self.0.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
        words.iter().find(is_next).map(|word| self.0 = &self.0[word.len()..]).is_some()
    }

    fn number(&mut self, lengths: std::ops::RangeInclusive<usize>) -> Option<u32> {
        let digits = self.take(|c| c.is_ascii_digit());
        digits.parse().ok().filter(|_| lengths.contains(&digits.len()))
    }

    /// The number of the name that comes next, whole or cut to three letters or more.
    fn name(&mut self, names: &[&str]) -> Option<usize> {
        let mut after = *self;
        let word = after.take(char::is_alphabetic);
        let is_named =
            |name: &&str| name.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
        let found = names.iter().position(is_named).filter(|_| word.len() >= 3)?;
        *self = after;
        Some(found)
    }

    fn part(&mut self) -> Option<Part> {
        self.take(|c| c.is_whitespace() || "/-.,年月년월".contains(c));
        if let Some(month) = self.name(&MONTHS) {
            return Some(Part::Month(month as u32 + 1));
        }
        let digits = self.take(|c| c.is_ascii_digit());
        self.skip(&["st", "nd", "rd", "th"]);
        Some(Part::Number(digits.parse().ok()?, digits.len()))
    }

    fn moment(mut self, order: Option<DateOrder>) -> Option<Reading<'t>> {
        use Part::{Month, Number};
        let weekday = self.name(&WEEKDAYS);
        // A year before the common era is left to the type.
        let is_signed = self.0.starts_with('-');
        let parts = match self.part().filter(|_| !is_signed)? {
            Number(all @ 19_000_000..22_000_000, 8) => {
                [Number(all / 10_000, 4), Number(all / 100 % 100, 2), Number(all % 100, 2)]
            }
            first => [first, self.part()?, self.part()?],
        };
        self.take(|c| c.is_whitespace() || ".,日일".contains(c));
        self.skip(&["T", "at "]);
        let time = if self.0.is_empty() { None } else { Some(self.last_time()?) };
        let full_year = |year, digits| match digits {
            4 => year,
            _ => year + if year < FIRST_OLD_YEAR { 2000 } else { 1900 },
        };
        let date = match parts {
            [Number(year, 4), Number(month, 1 | 2) | Month(month), Number(day, 1 | 2)] => {
                Date::new(year, month, day)
            }
            [Number(day, 1 | 2), Month(month), Number(year, digits @ (2 | 4))]
            | [Month(month), Number(day, 1 | 2), Number(year, digits @ (2 | 4))] => {
                Date::new(full_year(year, digits), month, day)
            }
            [Number(first, 1 | 2), Number(second, 1 | 2), Number(year, digits @ (2 | 4))] => {
                let year = full_year(year, digits);
                match (order, Date::new(year, second, first), Date::new(year, first, second)) {
                    (Some(DateOrder::DayFirst), date, _)
                    | (Some(DateOrder::MonthFirst), _, date) => date,
                    (None, None, None) => None,
                    // With two digits, the year could come first too.
                    (None, ..) if digits == 2 => return Some(Reading::Ambiguous),
                    (None, Some(a), Some(b)) if a != b => return Some(Reading::Ambiguous),
                    (None, a, b) => a.or(b),
                }
            }
            _ => None,
        };
        let date = date.filter(|date| weekday.is_none_or(|weekday| weekday == date.weekday()))?;
        Some(Reading::Known(Moment { date: Some(date), time }))
    }

    /// A time of day that ends the text.
    fn last_time(mut self) -> Option<Time<'t>> {
        let hour = self.number(1..=2)?;
        let minute = self.skip(&[":"]).then(|| self.number(2..=2))??;
        let has_seconds = self.skip(&[":"]);
        let second = if has_seconds { self.number(2..=2)? } else { 0 };
        let fraction = if has_seconds && self.skip(&[".", ","]) {
            self.take(|c| c.is_ascii_digit())
        } else {
            ""
        };
        self.take(char::is_whitespace);
        let hour = match (self.skip(&["am", "a.m."]), self.skip(&["pm", "p.m."])) {
            (false, false) => hour,
            (is_am, is_pm) if is_am != is_pm && (1..=12).contains(&hour) => {
                hour % 12 + 12 * u32::from(is_pm)
            }
            _ => return None,
        };
        self.take(char::is_whitespace);
        let mut offset = self.skip(&["Z", "UTC", "GMT"]).then_some(('+', 0, 0));
        if let Some(sign) = self.0.chars().next().filter(|_| self.skip(&["+", "-"])) {
            offset = Some(match (self.take(|c| c.is_ascii_digit()), self.skip(&[":"])) {
                (both, false) if both.len() == 4 => {
                    (sign, both[..2].parse().ok()?, both[2..].parse().ok()?)
                }
                (hours, has_minutes) if hours.len() <= 2 => {
                    (sign, hours.parse().ok()?, if has_minutes { self.number(2..=2)? } else { 0 })
                }
                _ => return None,
            });
        }
        let is_valid = self.0.is_empty() && hour < 24 && minute < 60 && second < 60;
        is_valid.then_some(Time { hour, minute, second, fraction, offset })
    }
}

//! Dates and times as people and spreadsheets spell them, and the ISO forms that types take.

use std::fmt;

use Part::{EightDigits, FourDigits, Month, OneDigit, TwoDigits};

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

const MONTHS: &str =
    "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

/// A two-digit year from here on is in the 1900s, as POSIX has it.
const FIRST_OLD_YEAR: u32 = 69;

/// Whether the text starts as `form` does, with any digits for its digits.
fn starts_like(text: &str, form: &str) -> bool {
    let is_like = |(byte, model): (u8, u8)| {
        byte == model || (byte.is_ascii_digit() && model.is_ascii_digit())
    };
    text.len() >= form.len() && text.bytes().zip(form.bytes()).all(is_like)
}

/// Whether the text is already in a form that the type takes. `taken` has a bit for each of [`FORMS`].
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
    let mut rest = Words(text.trim_start());
    rest.number(1..=2).is_some()
        && (0..2).all(|_| rest.skip(&["-"]) && rest.number(1..=2).is_some())
}

/// What a cell is as a date or time.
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
        let has_day = (1..=date.month_length()).contains(&day);
        (year > 0 && (1..=12).contains(&month) && has_day).then_some(date)
    }

    fn month_length(self) -> u32 {
        let divides = |count: u32| self.year % count == 0;
        match self.month {
            2 => 28 + u32::from(divides(4) && (!divides(100) || divides(400))),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        }
    }

    /// The day of the week, from 0 for Monday.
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
    /// How far the time is from UTC, as in `+01:00`.
    offset: Option<String>,
}

pub(crate) struct Moment<'t> {
    date: Option<Date>,
    time: Option<Time<'t>>,
}

impl Moment<'_> {
    /// The moment as chrono, jiff and time spell it, with ISO 8601 first. Each form says all that the
    /// text does and no more: no time or zone is made up, and only a time of `00:00` may be left out.
    pub fn spellings(&self) -> Vec<String> {
        let Some(Time { hour, minute, second, fraction, ref offset }) = self.time else {
            return Vec::from_iter(self.date.map(|date| date.to_string()));
        };
        let clock = format!("{hour:02}:{minute:02}:{second:02}");
        let long = format!("{clock}.{}", if fraction.is_empty() { "0" } else { fraction });
        let short = if fraction.is_empty() { &clock } else { &long };
        match (self.date, offset) {
            (None, None) => vec![short.clone(), long],
            (None, Some(_)) => Vec::new(),
            (Some(date), None) => {
                let mut forms = vec![format!("{date}T{short}"), format!("{date} {long}")];
                if long.bytes().all(|byte| b"0:.".contains(&byte)) {
                    forms.push(date.to_string());
                }
                forms
            }
            (Some(date), Some(offset)) => {
                vec![format!("{date}T{short}{offset}"), format!("{date} {long} {offset}:00")]
            }
        }
    }
}

pub(crate) fn read(text: &str, order: Option<DateOrder>) -> Reading<'_> {
    let text = text.trim();
    if let Some(serial) = serial_number(text) {
        return Reading::Serial(Date::of_serial(serial));
    }
    if let Some(time) = Words(text).last_time() {
        return Reading::Known(Moment { date: None, time: Some(time) });
    }
    let Some(written) = Words(text).written() else { return Reading::Unknown };
    let date = match (written.numeric(), order) {
        (None, _) => written.evident_date(),
        (Some(numeric), Some(DateOrder::DayFirst)) => numeric.day_first,
        (Some(numeric), Some(DateOrder::MonthFirst)) => numeric.month_first,
        (Some(numeric), None) if numeric.needs_order() => return Reading::Ambiguous,
        (Some(numeric), None) => numeric.day_first.or(numeric.month_first),
    };
    match date.filter(|date| written.weekday.is_none_or(|weekday| weekday == date.weekday())) {
        Some(date) => Reading::Known(Moment { date: Some(date), time: written.time }),
        None => Reading::Unknown,
    }
}

/// The day's number in a text such as `45356` or `45356.5`, for the years from 1927 to 2119.
fn serial_number(text: &str) -> Option<u32> {
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let is_number = whole.len() == 5 && fraction.bytes().all(|byte| byte.is_ascii_digit());
    whole.parse().ok().filter(|serial| is_number && (10_000..80_000).contains(serial))
}

/// A date of three numbers that does not start with a four-digit year, in each order that makes a
/// day of it.
#[derive(Clone, Copy)]
pub(crate) struct NumericDate {
    pub day_first: Option<Date>,
    pub month_first: Option<Date>,
    /// 5 March 2024 for `24/03/05`. The reader never takes this one, but `detect` has to rule it out.
    pub year_first: Option<Date>,
    /// The character after the first number.
    pub separator: char,
    has_short_year: bool,
}

impl NumericDate {
    pub fn of(text: &str) -> Option<Self> {
        Words(text.trim()).written()?.numeric()
    }

    /// Whether no order makes a day of it, as for `31.02.2024`.
    pub fn is_impossible(&self) -> bool {
        self.day_first.or(self.month_first).or(self.year_first).is_none()
    }

    /// Whether it is a date only with a [`DateOrder`]. `25/3/2024` and `5/5/2024` need none.
    pub fn needs_order(&self) -> bool {
        match (self.day_first, self.month_first) {
            (None, None) => false,
            (Some(one), Some(other)) if one != other => true,
            // With two digits, the year could come first too.
            _ => self.has_short_year,
        }
    }
}

/// A date as the text has it, before its parts are told apart.
struct Written<'t> {
    weekday: Option<usize>,
    parts: [Part; 3],
    separator: char,
    time: Option<Time<'t>>,
}

impl Written<'_> {
    /// The date, if a four-digit year at the start or a month's name shows which part is which.
    fn evident_date(&self) -> Option<Date> {
        let (year, month, day) = match self.parts {
            [year @ FourDigits(_), Month(month), day] => (year, month, day),
            [year @ FourDigits(_), month, day] => (year, month.small()?, day),
            [day, Month(month), year] | [Month(month), day, year] => (year, month, day),
            _ => return None,
        };
        Date::new(year.year()?, month, day.small()?)
    }

    fn numeric(&self) -> Option<NumericDate> {
        let [first, second, last] = self.parts;
        let (a, b, year) = (first.small()?, second.small()?, last.year()?);
        let year_first = || Date::new(first.year()?, b, last.small()?);
        // `24年3月15日` names its year.
        let may_end_in_year = !"年년".contains(self.separator);
        Some(NumericDate {
            day_first: Date::new(year, b, a).filter(|_| may_end_in_year),
            month_first: Date::new(year, a, b).filter(|_| may_end_in_year),
            year_first: year_first(),
            separator: self.separator,
            has_short_year: last.small().is_some(),
        })
    }
}

/// The ISO form of a date, with its time if it has one. Digits alone are not taken for a date.
pub(crate) fn iso(text: &str, order: Option<DateOrder>) -> Option<String> {
    let Reading::Known(moment) = read(text, order) else { return None };
    let is_date = moment.date.is_some() && !text.trim().bytes().all(|byte| byte.is_ascii_digit());
    moment.spellings().into_iter().next().filter(|_| is_date)
}

/// The text that is still to be read. Each method takes something off its start.
#[derive(Clone, Copy)]
struct Words<'t>(&'t str);

/// One of a date's three parts.
#[derive(Clone, Copy)]
enum Part {
    OneDigit(u32),
    TwoDigits(u32),
    FourDigits(u32),
    /// All three parts in one, as in `20240305`.
    EightDigits(u32),
    /// A month by its name, from 1.
    Month(u32),
}

impl Part {
    /// The value of a part that could be a day or a month's number.
    fn small(self) -> Option<u32> {
        let (OneDigit(value) | TwoDigits(value)) = self else { return None };
        Some(value)
    }

    fn year(self) -> Option<u32> {
        match self {
            FourDigits(year) => Some(year),
            TwoDigits(year) => Some(year + if year < FIRST_OLD_YEAR { 2000 } else { 1900 }),
            _ => None,
        }
    }
}

impl<'t> Words<'t> {
    fn take(&mut self, is_wanted: fn(char) -> bool) -> &'t str {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.find(|c| !is_wanted(c)).unwrap_or(self.0.len()));
        taken
    }

    /// Takes one of the words, in any case, and tells whether there was one.
    fn skip(&mut self, words: &[&str]) -> bool {
        for word in words {
            if self.0.get(..word.len()).is_some_and(|next| next.eq_ignore_ascii_case(word)) {
                self.0 = &self.0[word.len()..];
                return true;
            }
        }
        false
    }

    fn digits(&mut self) -> &'t str {
        self.take(|c| c.is_ascii_digit())
    }

    fn number(&mut self, lengths: std::ops::RangeInclusive<usize>) -> Option<u32> {
        let digits = self.digits();
        digits.parse().ok().filter(|_| lengths.contains(&digits.len()))
    }

    /// Takes one of the `names`, whole or cut to three letters or more, and gives its position in them.
    fn name(&mut self, names: &str) -> Option<usize> {
        let mut after = *self;
        let word = Some(after.take(char::is_alphabetic)).filter(|word| word.len() >= 3)?;
        let found = names.split(' ').position(|name| Words(name).skip(&[word]))?;
        *self = after;
        Some(found)
    }

    fn part(&mut self) -> Option<Part> {
        self.take(|c| c.is_whitespace() || "/-.,年月년월".contains(c));
        if let Some(month) = self.name(MONTHS) {
            return Some(Month(month as u32 + 1));
        }
        let digits = self.digits();
        self.skip(&["st", "nd", "rd", "th"]);
        let value = digits.parse().ok()?;
        match digits.len() {
            1 => Some(OneDigit(value)),
            2 => Some(TwoDigits(value)),
            4 => Some(FourDigits(value)),
            length => (length == 8).then_some(EightDigits(value)),
        }
    }

    /// A date's three parts, with any weekday before them and any time after them.
    fn written(mut self) -> Option<Written<'t>> {
        let weekday = self.name(WEEKDAYS);
        // A year before the common era is left to the type.
        if self.0.starts_with('-') {
            return None;
        }
        let first = self.part()?;
        let separator = self.0.chars().next().unwrap_or(' ');
        let parts = match first {
            EightDigits(all @ 19_000_000..22_000_000) => {
                [FourDigits(all / 10_000), TwoDigits(all / 100 % 100), TwoDigits(all % 100)]
            }
            first => [first, self.part()?, self.part()?],
        };
        self.take(|c| c.is_whitespace() || ".,日일".contains(c));
        self.skip(&["T", "at "]);
        let time = if self.0.is_empty() { None } else { Some(self.last_time()?) };
        Some(Written { weekday, parts, separator, time })
    }

    /// A time of day that ends the text.
    fn last_time(mut self) -> Option<Time<'t>> {
        let hour = self.number(1..=2)?;
        let minute = self.skip(&[":"]).then(|| self.number(2..=2))??;
        let has_seconds = self.skip(&[":"]);
        let second = if has_seconds { self.number(2..=2)? } else { 0 };
        let fraction = if has_seconds && self.skip(&[".", ","]) { self.digits() } else { "" };
        self.take(char::is_whitespace);
        let hour = match (self.skip(&["am", "a.m."]), self.skip(&["pm", "p.m."])) {
            (false, false) => hour,
            (is_am, is_pm) if is_am != is_pm && (1..=12).contains(&hour) => {
                hour % 12 + 12 * u32::from(is_pm)
            }
            _ => return None,
        };
        self.take(char::is_whitespace);
        let mut offset = self.skip(&["Z", "UTC", "GMT"]).then(|| "+00:00".to_owned());
        if let Some(sign) = self.0.chars().next().filter(|_| self.skip(&["+", "-"])) {
            let (hours, minutes) = match (self.digits(), self.skip(&[":"])) {
                (both, false) if both.len() == 4 => both.split_at(2),
                (hours, has_colon) => (hours, if has_colon { self.digits() } else { "00" }),
            };
            let is_whole = matches!((hours.len(), minutes.len()), (1 | 2, 2));
            offset = Some(is_whole.then(|| format!("{sign}{hours:0>2}:{minutes}"))?);
        }
        let is_valid = self.0.is_empty() && hour < 24 && minute < 60 && second < 60;
        is_valid.then_some(Time { hour, minute, second, fraction, offset })
    }
}

#[cfg(test)]
mod tests {
    use super::DateOrder::{DayFirst, MonthFirst};
    use super::*;

    #[test]
    fn a_date_is_read_only_where_its_order_is_known() {
        for (text, order, right) in [
            ("2024/3/5", None, Some("2024-03-05")),
            ("2024-Mar-05", None, Some("2024-03-05")),
            ("Tue, 5 Mar 24", None, Some("2024-03-05")),
            ("Mon, 5 Mar 24", None, None),
            ("25/3/2024", None, Some("2024-03-25")),
            ("5/5/2024", None, Some("2024-05-05")),
            ("5/3/2024", None, None),
            ("25/03/24", None, None),
            ("5/3/69", Some(DayFirst), Some("1969-03-05")),
            ("5/3/68", Some(MonthFirst), Some("2068-05-03")),
            ("25/3/2024", Some(MonthFirst), None),
            ("29.2.2000", Some(DayFirst), Some("2000-02-29")),
            ("29.2.1900", Some(DayFirst), None),
            ("20240305", None, None),
            ("24年03月05日", Some(DayFirst), None),
        ] {
            assert_eq!(iso(text, order).as_deref(), right, "{text}");
        }
    }

    #[test]
    fn a_time_keeps_its_fraction_and_its_zone() {
        for (time, right) in [
            ("12:05 AM", Some("00:05:00")),
            ("12:05 p.m.", Some("12:05:00")),
            ("9:30:01,25", Some("09:30:01.25")),
            ("9:30 -0130", Some("09:30:00-01:30")),
            ("9:30Z", Some("09:30:00+00:00")),
            ("24:00", None),
            ("13:00 PM", None),
            ("9:30 CET", None),
        ] {
            let right = right.map(|time| format!("2024-03-05T{time}"));
            assert_eq!(iso(&format!("2024-03-05 {time}"), None), right, "{time}");
        }
    }

    #[test]
    fn a_year_can_come_first_only_with_two_digits_at_both_ends() {
        let year_first = |text| Some(NumericDate::of(text)?.year_first?.to_string());
        assert_eq!(year_first("24/03/05").as_deref(), Some("2024-03-05"));
        assert_eq!(["5/3/24", "24/03/2005", "24/13/05"].map(year_first), [None, None, None]);
    }

    #[test]
    fn a_serial_number_names_its_day() {
        let day = |serial| Date::of_serial(serial).to_string();
        assert_eq!([day(36_585), day(45_356)], ["2000-02-29", "2024-03-05"]);
        assert_eq!(["45356.5", "4535", "45356x"].map(serial_number), [Some(45_356), None, None]);
    }
}

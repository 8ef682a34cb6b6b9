//! Dates and times in the spelling of ISO 8601, taken apart.

use chrono::NaiveDate;

const NANOSECONDS_IN_SECOND: i64 = 1_000_000_000;
const SECONDS_IN_DAY: i64 = 86_400;

/// `2024-03-05`, or `2024-03-05T10:30:00` with perhaps a fraction and a zone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// The days since 1970 began.
    pub days: i32,
    /// The nanoseconds since midnight, if there is a time.
    pub time: Option<i64>,
    /// The seconds by which the zone is ahead of UTC, if there is a zone.
    pub offset: Option<i64>,
}

impl Moment {
    /// A space may stand for the `T`.
    pub fn parse(text: &str) -> Option<Self> {
        let (date, rest) = text.as_bytes().split_first_chunk()?;
        let [year @ .., b'-', m1, m2, b'-', d1, d2]: [u8; 10] = *date else { return None };
        let year = value(&year)?.try_into().ok()?;
        let date = NaiveDate::from_ymd_opt(year, value(&[m1, m2])?, value(&[d1, d2])?)?;
        let days = date.to_epoch_days();
        let (time, zone) = match rest {
            [] => return Some(Self { days, time: None, offset: None }),
            [b'T' | b' ', rest @ ..] => split_time(rest)?,
            _ => return None,
        };
        let offset = match *zone {
            [] => None,
            [b'Z'] => Some(0),
            [b'+', h1, h2, b':', m1, m2] => Some(seconds([h1, h2], [m1, m2], *b"00")?),
            [b'-', h1, h2, b':', m1, m2] => Some(-seconds([h1, h2], [m1, m2], *b"00")?),
            _ => return None,
        };
        Some(Self { days, time: Some(time), offset })
    }

    /// The microseconds or nanoseconds since 1970 began, in UTC if there is a zone. `None` if that
    /// unit is too coarse for the moment, or so fine that the count overflows.
    pub fn count(self, in_nanoseconds: bool) -> Option<i64> {
        let seconds = i64::from(self.days) * SECONDS_IN_DAY - self.offset.unwrap_or(0);
        let time = self.time.unwrap_or(0);
        match in_nanoseconds {
            true => seconds.checked_mul(NANOSECONDS_IN_SECOND)?.checked_add(time),
            false => (time % 1000 == 0).then(|| seconds * 1_000_000 + time / 1000),
        }
    }
}

/// For `10:30:00`, with perhaps a fraction.
pub fn nanoseconds_of_day(text: &str) -> Option<i64> {
    split_time(text.as_bytes()).filter(|(_, rest)| rest.is_empty()).map(|(time, _)| time)
}

/// The nanoseconds since midnight, and the text after the time.
fn split_time(text: &[u8]) -> Option<(i64, &[u8])> {
    let [h1, h2, b':', m1, m2, b':', s1, s2, ref rest @ ..] = *text else { return None };
    let whole = seconds([h1, h2], [m1, m2], [s1, s2])? * NANOSECONDS_IN_SECOND;
    let Some(rest) = rest.strip_prefix(b".") else { return Some((whole, rest)) };
    let (digits, rest) = rest.split_at(rest.iter().take_while(|it| it.is_ascii_digit()).count());
    let missing = 9_u32.checked_sub(digits.len().try_into().ok()?).filter(|&it| it < 9)?;
    Some((whole + i64::from(value(digits)?) * 10_i64.pow(missing), rest))
}

fn seconds(hour: [u8; 2], minute: [u8; 2], second: [u8; 2]) -> Option<i64> {
    let (hour, minute, second) = (value(&hour)?, value(&minute)?, value(&second)?);
    (hour < 24 && minute < 60 && second < 60).then(|| (hour * 3600 + minute * 60 + second).into())
}

/// For at most nine digits.
fn value(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |value, &digit| Some(value * 10 + char::from(digit).to_digit(10)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_moment_counts_from_1970_in_utc() {
        for (text, microseconds) in [
            ("1970-01-02", Some(86_400_000_000)),
            ("1969-12-31 23:59:59.5", Some(-500_000)),
            ("1970-01-01T01:30:00+01:30", Some(0)),
            ("1970-01-01T00:00:00-00:01", Some(60_000_000)),
            ("1970-01-01T00:00:00.000001000Z", Some(1)),
            ("1970-01-01T00:00:00.0000001", None),
        ] {
            assert_eq!(Moment::parse(text).unwrap().count(false), microseconds, "{text}");
        }
        assert_eq!(Moment::parse("9999-01-01").unwrap().count(true), None);
    }

    #[test]
    fn what_is_no_moment_is_refused() {
        let texts = "2023-02-29|2024-1-5|2024-01-05T|2024-01-05T24:00:00|2024-01-05T10:00:00.|\
                     2024-01-05T10:00:00.1234567890|2024-01-05T10:00:00+1|2024-01-05x|２024-01-05";
        texts.split('|').for_each(|text| assert_eq!(Moment::parse(text), None, "{text}"));
    }
}

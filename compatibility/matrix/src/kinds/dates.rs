//! The dates, times and durations of chrono, jiff and time.

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Utc, Weekday};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use time::macros::{date, datetime};

use super::parse;

/// Tries a year of two digits, and then ISO 8601.
mod short_year {
    use super::*;

    pub fn serialize<S: Serializer>(date: &NaiveDate, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(&date.format("%y-%m-%d"))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<NaiveDate, D::Error> {
        let text = String::deserialize(from)?;
        NaiveDate::parse_from_str(&text, "%y-%m-%d")
            .or_else(|_| text.parse())
            .map_err(Error::custom)
    }
}

mod day_first {
    use super::*;

    pub fn serialize<S: Serializer>(date: &NaiveDate, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(&date.format("%d/%m/%Y"))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<NaiveDate, D::Error> {
        NaiveDate::parse_from_str(&String::deserialize(from)?, "%d/%m/%Y").map_err(Error::custom)
    }
}

time::serde::format_description!(month_first, Date, "[month]/[day]/[year]");

#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum DateOr<T> {
    Date(NaiveDate),
    Other(T),
}

kinds! {
    chrono_date { value: NaiveDate } [(parse("2024-03-05")), (parse("0005-03-24"))]
    chrono_optional_time { value: Option<NaiveTime> } [(Some(parse("09:30:00.250"))), (None)]
    chrono_date_time { value: NaiveDateTime } [(parse("2024-03-05T09:30:00")), (parse("1969-12-31T00:00:00"))]
    chrono_offset { value: DateTime<FixedOffset> }
        [(parse("2024-03-05T09:30:00+02:00")), (parse("2024-03-05T09:30:00Z"))]
    chrono_timestamp { #[serde(with = "chrono::serde::ts_seconds_option")] value: Option<DateTime<Utc>> }
        [(DateTime::from_timestamp(20240305, 0)), (None), (DateTime::from_timestamp(-1, 0))]
    chrono_time_delta { value: TimeDelta } [(TimeDelta::seconds(90)), (TimeDelta::milliseconds(-1500))]
    chrono_weekday { value: Weekday } [(Weekday::Mon), (Weekday::Sun)]
    short_year_then_iso { #[serde(with = "short_year")] value: NaiveDate }
        [(parse("2024-03-05")), (parse("1999-12-31"))]
    own_day_first { #[serde(with = "day_first")] value: NaiveDate }
        [(parse("2024-03-05")), (parse("2024-12-31"))]
    date_or_string { value: DateOr<String> }
        [(DateOr::Date(parse("2024-03-05"))), (DateOr::Other("5 Mar 2024".into())), (DateOr::Other("soon".into()))]
    date_or_number { value: DateOr<u64> } [(DateOr::Date(parse("2024-03-05"))), (DateOr::Other(20240305))]
    jiff_date { value: jiff::civil::Date } [(parse("2024-03-05")), (parse("0005-03-24"))]
    jiff_timestamp { value: jiff::Timestamp } [(parse("2024-03-05T09:30:00Z")), (parse("1970-01-01T00:00:00.5Z"))]
    jiff_zoned { value: jiff::Zoned } [(parse("2024-03-05T09:30:00+02:00[+02:00]")), (parse("2024-03-05T09:30:00-05:00[-05:00]"))]
    jiff_span { value: jiff::Span } [(parse("P1Y2M")), (parse("-PT90S"))]
    time_date { value: time::Date } [(date!(2024-03-05)), (date!(0005-03-24))]
    time_rfc3339 { #[serde(with = "time::serde::rfc3339::option")] value: Option<time::OffsetDateTime> }
        [(Some(datetime!(2024-03-05 09:30 +2))), (None)]
    time_own_format { #[serde(with = "month_first")] value: time::Date } [(date!(2024-03-05)), (date!(2024-12-31))]
    time_duration { value: time::Duration } [(time::Duration::milliseconds(1500)), (time::Duration::seconds(-90))]
}

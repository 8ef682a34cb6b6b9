//! A date and an amount, as people and spreadsheets save them.

use std::fmt::Debug;

use rust_decimal::Decimal;
use serde::de::DeserializeOwned;
use serde_csvpp::DateOrder::{DayFirst, MonthFirst};
use serde_csvpp::ReaderBuilder;
use time::macros::{date, datetime, time};

use super::{assert_refused, import};
use crate::spreadsheets::support::Row;

fn plain() -> ReaderBuilder {
    ReaderBuilder::new()
}

fn cell<T: DeserializeOwned + Debug + PartialEq>(
    builder: &ReaderBuilder,
    text: &str,
) -> Result<T, String> {
    import::<Row<T>>(builder, &format!("id\tv\n1\t{text}\n")).map(|mut rows| rows.remove(0).v)
}

/// The day in ISO form, on which chrono, jiff and time have to agree.
fn day(builder: &ReaderBuilder, text: &str) -> Result<String, String> {
    let days = [
        cell::<chrono::NaiveDate>(builder, text).map(|it| it.to_string()),
        cell::<Option<jiff::civil::Date>>(builder, text).map(|it| it.unwrap().to_string()),
        cell::<time::Date>(builder, text).map(|it| it.to_string()),
    ];
    assert!(days.iter().all(|day| day.as_ref().ok() == days[0].as_ref().ok()), "{text}: {days:?}");
    days[0].clone()
}

#[test]
fn dates_that_need_no_setting() {
    for text in [
        "2024-03-05",
        "2024/03/05",
        "2024.3.5",
        "2024-3-5",
        "20240305",
        "5 Mar 2024",
        "05-MAR-2024",
        "5-Mar-24",
        "05/Mar/24",
        "March 5, 2024",
        "Mar. 5th 2024",
        "Tuesday, March 5, 2024",
        "5. March 2024",
        "2024年3月5日",
        "2024. 3. 5.",
        " 2024-03-05 ",
        "2024-03-05 00:00:00",
    ] {
        assert_eq!(day(&plain(), text).as_deref(), Ok("2024-03-05"), "{text}");
    }
    for text in ["25/3/2024", "3/25/2024", "25.03.2024"] {
        assert_eq!(day(&plain(), text).as_deref(), Ok("2024-03-25"), "{text}");
    }
}

#[test]
fn dates_that_need_an_order() {
    for text in ["3/5/2024", "03.05.2024", "3-5-2024", "3/5/24", "03-05-24"] {
        assert_refused(day(&plain(), text), "date_order(DateOrder::DayFirst)");
        assert_eq!(day(&plain().date_order(DayFirst), text).as_deref(), Ok("2024-05-03"), "{text}");
        assert_eq!(
            day(&plain().date_order(MonthFirst), text).as_deref(),
            Ok("2024-03-05"),
            "{text}"
        );
    }
    let reader = plain().date_order(DayFirst);
    assert_eq!(
        [day(&reader, "1.1.68"), day(&reader, "1.1.69")],
        [Ok("2068-01-01".into()), Ok("1969-01-01".into())]
    );
    assert_eq!(day(&reader, "2024/03/05").as_deref(), Ok("2024-03-05"));
}

#[test]
fn what_is_no_date_is_refused() {
    let reader = plain().date_order(MonthFirst);
    for text in [
        "25/3/2024",
        "2/30/2024",
        "Mar 2024",
        "5 Mar",
        "Monday, March 5, 2024",
        "5 Ma 2024",
        "25-03-24",
        "1/2/3/4",
    ] {
        assert_refused(day(&reader, text), text);
    }
    assert_refused(day(&reader, "45356"), "serial number for a date, most likely 2024-03-05");
    assert!(day(&ReaderBuilder::strict(), "2024/03/05").is_err());
    assert!(cell::<chrono::NaiveDate>(&reader, "3/5/2024 10:30").is_err());
    assert!(cell::<chrono::DateTime<chrono::Utc>>(&reader, "3/5/2024 10:30").is_err());
}

#[test]
fn a_time_of_day_comes_along() {
    let reader = plain().date_order(MonthFirst);
    for text in [
        "3/5/2024 14:30",
        "3/5/24 2:30 PM",
        "2024-03-05 14:30:00",
        "2024-03-05T14:30:00",
        "5 Mar 2024, 14:30",
        "05/Mar/24 2:30\u{202f}pm",
    ] {
        assert_eq!(
            cell::<chrono::NaiveDateTime>(&reader, text).unwrap().to_string(),
            "2024-03-05 14:30:00"
        );
        assert_eq!(
            cell::<jiff::civil::DateTime>(&reader, text).unwrap().to_string(),
            "2024-03-05T14:30:00"
        );
        assert_eq!(cell(&reader, text), Ok(datetime!(2024-03-05 14:30)));
    }
    for text in [
        "Tue, 5 Mar 2024 14:30:00 +0100",
        "2024/03/05 1:30:00 PM GMT",
        "2024-03-05T13:30:00Z",
        "2024-03-05 14:30:00+01",
    ] {
        assert_eq!(
            cell::<chrono::DateTime<chrono::Utc>>(&reader, text).unwrap().timestamp(),
            1_709_645_400
        );
        assert_eq!(cell::<jiff::Timestamp>(&reader, text).unwrap().as_second(), 1_709_645_400);
        assert_eq!(cell(&reader, text), Ok(datetime!(2024-03-05 13:30 UTC)));
    }
    assert_eq!(cell(&reader, "12:05 AM"), Ok(time!(0:05)));
    assert_eq!(
        cell::<jiff::civil::Time>(&reader, "9:30:01.25").unwrap().to_string(),
        "09:30:01.25"
    );
    assert_eq!(cell(&reader, "['5 Mar 2024']"), Ok(vec![date!(2024 - 03 - 05)]));
}

#[test]
fn text_is_never_touched() {
    #[derive(Debug, PartialEq, serde::Deserialize)]
    #[serde(try_from = "String")]
    struct Printable(String);
    impl TryFrom<String> for Printable {
        type Error = &'static str;
        fn try_from(text: String) -> Result<Self, &'static str> {
            if text.contains(char::is_control) { Err("not printable") } else { Ok(Self(text)) }
        }
    }
    let reader = plain().date_order(DayFirst).currency("€").digit_grouping(',');
    for text in ["3/5/2024", "03-05-24", "5 Mar 2024", "€5", "(1,200)"] {
        assert_eq!(cell::<String>(&reader, text).as_deref(), Ok(text));
        assert_eq!(cell::<serde_json::Value>(&reader, text), Ok(text.into()));
        assert_eq!(cell(&reader, text), Ok(Printable(text.into())));
    }
    assert!(cell::<jiff::SignedDuration>(&reader, "9:30").is_err());
}

#[test]
fn amounts_with_a_currency() {
    let reader = plain().currency("€");
    let negative = [
        "-€33.52",
        "€-33.52",
        "(33.52)",
        "(€33.52)",
        "€ (33.52)",
        "33.52-",
        "33.52- €",
        "−33.52\u{a0}€",
        "-33.52",
    ];
    for (texts, amount) in
        [(&["€33.52", "33.52 €", " € 33.52 ", "+33.52€"][..], "33.52"), (&negative, "-33.52")]
    {
        for text in texts {
            assert_eq!(cell::<f64>(&reader, text).unwrap().to_string(), amount, "{text}");
            assert_eq!(
                cell::<Option<Decimal>>(&reader, text).unwrap().unwrap().to_string(),
                amount,
                "{text}"
            );
        }
    }
    for text in ["$33.52", "€€1", "(-1)", "-1-", "(1", "€", "1€2", "()"] {
        assert!(
            cell::<f64>(&reader, text).is_err() && cell::<Decimal>(&reader, text).is_err(),
            "{text}"
        );
    }
    let german = reader.decimal_comma(true).digit_grouping('.');
    assert_eq!(
        cell::<Decimal>(&german, "1.234.567.890.123.456,70- €").unwrap().to_string(),
        "-1234567890123456.70"
    );
    assert_eq!(cell::<i32>(&german, "(1.200,00 €)"), Ok(-1200));
    assert_refused(cell::<f64>(&plain(), "$1,200.50"), r#"`.currency("$").digit_grouping(',')`"#);
}

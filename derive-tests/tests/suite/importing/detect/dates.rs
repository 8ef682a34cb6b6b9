use chrono::{NaiveDate, NaiveDateTime};
use serde::{Deserialize, Deserializer};
use serde_csvpp::DateOrder::{DayFirst, MonthFirst};

use super::{column, each, plain, shown, upload};
use crate::common::records;
use crate::importing::assert_refused;

#[test]
fn one_date_that_shows_the_order_decides_for_all() {
    for (cells, right) in [
        (["5/3/2024", "25/3/2024"], "2024-03-05 2024-03-25"),
        (["5/3/2024", "3/25/2024"], "2024-05-03 2024-03-25"),
        (["5/3/24", "3/25/24"], "2024-05-03 2024-03-25"),
        (["5/3/24", "25/3/24"], "2024-03-05 2024-03-25"),
        (["5.3.24", "28.03.24"], "2024-03-05 2024-03-28"),
        (["05-03-98", "25-03-24"], "1998-03-05 2024-03-25"),
        (["2024-03-05", "5/5/2024"], "2024-03-05 2024-05-05"),
    ] {
        for builder in [plain(), plain().date_order(DayFirst), plain().date_order(MonthFirst)] {
            assert_eq!(shown::<NaiveDate>(&builder, &cells).as_deref(), Ok(right));
        }
        assert_eq!(shown::<jiff::civil::Date>(&plain(), &cells).as_deref(), Ok(right));
        assert_eq!(shown::<time::Date>(&plain(), &cells).as_deref(), Ok(right));
    }
    let times = shown::<NaiveDateTime>(&plain(), &["5/3/2024 2:30 PM", "3/25/2024 9:00 AM"]);
    assert_eq!(times.unwrap(), "2024-05-03 14:30:00 2024-03-25 09:00:00");
}

#[test]
fn a_date_with_two_readings_takes_the_callers_order_or_is_an_error() {
    let both = "detect: line 2, v: `5/3/2024` could be 2024-03-05 or 2024-05-03";
    assert_refused(column::<NaiveDate>(&plain(), &["5/3/2024"]), both);
    assert_refused(column::<Option<NaiveDate>>(&plain(), &["5/3/2024", "2024-03-25", ""]), both);
    for (order, right) in [(DayFirst, "2024-03-05"), (MonthFirst, "2024-05-03")] {
        assert_eq!(shown::<NaiveDate>(&plain().date_order(order), &["5/3/2024"]).unwrap(), right);
    }
}

#[test]
fn both_orders_are_an_error_whatever_the_caller_says() {
    for builder in [plain(), plain().date_order(DayFirst)] {
        let outcome = column::<NaiveDate>(&builder, &["25/3/2024", "3/25/2024"]);
        assert_refused(outcome, "line 3, v: `3/25/2024` has the month first, but `25/3/2024`");
    }
}

#[test]
fn a_short_year_that_could_come_first_is_not_taken_to_come_last() {
    for cells in [["24/03/05", "24/03/17"], ["24-03-05", "24-12-31"], ["24.03.05", "24.03.17"]] {
        assert_refused(column::<NaiveDate>(&plain(), &cells), "could be 2005-03-24 or 2024-03-05");
        assert_refused(column::<NaiveDate>(&plain().date_order(MonthFirst), &cells), "detect: ");
    }
    let day_first = plain().date_order(DayFirst);
    assert_eq!(shown::<NaiveDate>(&day_first, &["25/03/24"]).unwrap(), "2024-03-25");
    assert_refused(
        column::<NaiveDate>(&day_first, &["01/03/05", "99/12/31"]),
        "has its year first",
    );
}

#[test]
fn which_number_changes_more_often_does_not_show_the_year() {
    // These are also the 24th of March in three years, as Korea writes them.
    let cells = ["25.03.24", "26.03.24", "27.03.24"];
    assert_refused(column::<NaiveDate>(&plain(), &cells), "could be 2024-03-25 or 2025-03-24");
    assert_refused(column::<NaiveDate>(&plain(), &cells[..1]), "date_order");
    let right = "2024-03-25 2024-03-26 2024-03-27";
    assert_eq!(shown::<NaiveDate>(&plain().date_order(DayFirst), &cells).unwrap(), right);
    let with_whole_year = shown::<NaiveDate>(&plain(), &["25.03.24", "01.04.2024"]);
    assert_eq!(with_whole_year.unwrap(), "2024-03-25 2024-04-01");
}

#[test]
fn a_day_that_does_not_exist_is_called_so() {
    let outcome = column::<NaiveDate>(&plain(), &["25.03.2024", "31.02.2024"]);
    assert_refused(outcome, "line 3, v: `31.02.2024` is a date that the calendar does not have");
}

#[test]
fn another_column_decides_if_it_writes_its_dates_alike() {
    records! { struct Stay { from: NaiveDate, to: NaiveDate } }
    let stays = upload::<Stay>(&plain(), "from,to\n5/3/2024,25/3/2024\n").unwrap();
    assert_eq!(stays[0].from.to_string(), "2024-03-05");
    assert_refused(
        upload::<Stay>(&plain(), "from,to\n5/3/2024,25.3.2024\n"),
        "`5/3/2024` could be",
    );
}

#[test]
fn text_and_a_parser_of_the_callers_own_have_no_say() {
    fn american<'de, D: Deserializer<'de>>(cell: D) -> Result<NaiveDate, D::Error> {
        let text = String::deserialize(cell)?;

        assert!(["3/25/2024", "5/3/2024"].contains(&&*text), "{text} is not the file's");
        NaiveDate::parse_from_str(&text, "%m/%d/%Y").map_err(serde::de::Error::custom)
    }
    #[derive(Debug, Deserialize)]
    struct Visit {
        note: String,
        #[serde(deserialize_with = "american")]
        own: NaiveDate,
        day: NaiveDate,
    }
    let file = b"note,own,day\n3/25/2024,3/25/2024,25/3/2024\n1/2/2024,5/3/2024,5/3/2024\n";
    let visits: Vec<Visit> =
        plain().detect::<Visit>(file).unwrap().builder().from_slice(file).unwrap();
    let Visit { note, own, day } = &visits[1];
    assert_eq!(format!("{note} {own} {day}"), "1/2/2024 2024-05-03 2024-03-05");
}

#[test]
fn bad_dates_and_those_past_the_evidence_are_left_to_the_reader() {
    let read = |cells: &[&str], seen| {
        Vec::from_iter(each::<NaiveDate>(cells, seen).iter().map(Option::is_some))
    };
    assert_eq!(
        read(&["25/3/2024", "31/2/2024", "soon", "5/3/2024"], 4),
        [true, false, false, true]
    );
    assert_eq!(read(&["25/3/2024", "5/3/2024", "3/25/2024"], 1), [true, true, false]);
    assert_eq!(read(&["2024-03-05", "5/3/2024"], 1), [true, false]);
}

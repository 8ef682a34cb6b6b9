//! Small files in the manner of real exports.

use chrono::{NaiveDate, NaiveDateTime};
use rust_decimal::Decimal;
use serde_csvpp::{DateOrder, ReaderBuilder};

use super::import;
use crate::common::records;

#[test]
fn a_bank_statement() {
    records! { struct Booking { day: NaiveDate, text: String, amount: Decimal, balance: Option<Decimal> } }
    let file = "\u{feff}Kontoauszug;;;\r\nKonto;DE00 1234;;\r\nZeitraum;01.03.2024 - 31.03.2024;;\r\n;;;\r\n\
                Buchungstag;Text;Betrag;Saldo\r\n\
                05.03.2024;\"Miete; März\";1.050,00- €;\r\n\
                28.03.24;Gehalt;2.400,10 €;1.350,10 €\r\n\
                ;;;\r\nEndsaldo;;;1.350,10 €\r\n";
    let reader =
        ReaderBuilder::new().decimal_comma(true).digit_grouping('.').currency("€").skip_footer(1);
    let reader =
        reader.rename("Buchungstag", "day").rename("Betrag", "amount").rename("Saldo", "balance");
    let bookings = import::<Booking>(&reader.date_order(DateOrder::DayFirst), file).unwrap();
    let shown =
        bookings.iter().map(|it| format!("{} {} {} {:?}", it.day, it.text, it.amount, it.balance));
    assert_eq!(
        Vec::from_iter(shown),
        ["2024-03-05 Miete; März -1050.00 None", "2024-03-28 Gehalt 2400.10 Some(1350.10)"]
    );
}

#[test]
fn a_survey_export() {
    records! { struct Answer { timestamp: NaiveDateTime, tools: Vec<String>, score: Option<u8>, is_member: bool } }
    let file = "Timestamp,Which tools do you use?,Score,Is member,Age [18-25)\n\
                When it was sent,Pick any,From 1 to 5,,\n\
                3/5/2024 14:02:11,\"Pen, \"\"Ink, black\"\", Paper\",4,Yes,x\n\
                12/1/2024 9:00:00,,,No,\n";
    let reader = ReaderBuilder::new()
        .skip_records(1)
        .bool_words("Yes", "No")
        .date_order(DateOrder::MonthFirst);
    let reader = reader
        .header("Which tools do you use?[,]".parse().unwrap())
        .rename("Which tools do you use?", "tools");
    let answers = import::<Answer>(&reader, file).unwrap();
    assert_eq!(answers[0].tools, ["Pen", "Ink, black", "Paper"]);
    assert_eq!(
        (answers[1].timestamp.to_string(), answers[1].score),
        ("2024-12-01 09:00:00".into(), None)
    );
}

#[test]
fn an_issue_trackers_export() {
    records! { struct Issue { issue_key: String, created: jiff::civil::DateTime, labels: Vec<String>, sprint: Vec<String> } }
    let file = "Issue key,Created,Labels,Labels,Labels,Sprint,Sprint,Custom field (Story Points),Comment,Comment\n\
                APP-1,05/Mar/24 2:07 PM,ui,,bug,7,8,3.0,\"First\nof two\",Second\n\
                APP-2,06/Mar/24 9:00 AM,,,,,,,,\n";
    let issues = import::<Issue>(&ReaderBuilder::new(), file).unwrap();
    assert_eq!(
        (issues[0].labels.join("+"), issues[0].sprint.join("+")),
        ("ui+bug".into(), "7+8".into())
    );
    assert_eq!(
        (issues[0].created.to_string(), issues[1].labels.len()),
        ("2024-03-05T14:07:00".into(), 0)
    );
}

#[test]
fn a_pandas_frame_with_list_columns() {
    records! {
        struct Owner { name: String, age: u8 }
        struct Pet { born: NaiveDate, tricks: Vec<String>, weights: Vec<Option<f64>>, is_chipped: bool, owner: Option<Owner> }
    }
    let file = ",born,tricks,weights,is_chipped,owner.name,owner.age,owner\n\
                0,2020-01-02 00:00:00,\"['sit', \"\"don't\"\"]\",\"[4.5, None]\",True,Ada,36.0,\n\
                1,2021-05-06 00:00:00,[],[3.0],False,,,\n";
    let pets = import::<Pet>(&ReaderBuilder::new(), file).unwrap();
    assert_eq!(
        (pets[0].tricks.join("+"), &pets[0].weights[..]),
        ("sit+don't".into(), &[Some(4.5), None][..])
    );
    assert_eq!(
        (&pets[0].owner, &pets[1].owner),
        (&Some(Owner { name: "Ada".into(), age: 36 }), &None)
    );
}

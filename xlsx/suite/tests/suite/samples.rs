//! Records that are hard on a spreadsheet.

use std::collections::BTreeMap;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

/// Text that a spreadsheet would convert, evaluate or trim if it came as CSV.
#[rustfmt::skip]
pub const LOOK_ALIKES: &[&str] = &[
    "007", "02101", "0", "12", "-5", "+5", "1.10", "1.0", ".5", "1e5", "12E3", "1,234", "1.234,5",
    "1 000", "12345678901234567890", "4111111111111111", "0x1F", "1/2", "1 1/2", "3/4/2024", "1-2",
    "2024-03-05", "2024-03-05T10:30:00", "2024-03-05 10:30", "10:30", "10:30:00", "1:2", "9 AM",
    "Dec 5", "MARCH1", "SEPT2", "5-Mar", "50%", "$5", "5 €", "(5)", "5-", "true", "FALSE", "WAHR",
    "#N/A", "#DIV/0!", "#REF!", "NaN", "inf", "=1+1", "=A1", "=\"x\"", "+A1", "-A1", "@SUM(A1)",
    "{=A1}", "＝1", "'7", "''", " 12 ", "\t7", " ", "a\nb", "\"", "\"\"", "a,b", "a;b", "a~b", "a^b",
    "C:\\a,b", "<b>&amp;", "http://example.com", "+47 22 33 44 55", "日本語 😀", "\u{a0}1",
];

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct LookAlike {
    pub text: String,
    pub inner: Inner,
    pub list: Vec<String>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Inner {
    pub text: Option<String>,
}

pub fn look_alikes() -> Vec<LookAlike> {
    let record = |&text: &&str| LookAlike {
        text: text.into(),
        inner: Inner { text: Some(text.into()) },
        list: vec![text.into()],
    };
    LOOK_ALIKES.iter().map(record).collect()
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    pub id: u64,
    pub placed: NaiveDate,
    pub sent: Option<NaiveDateTime>,
    pub slot: NaiveTime,
    pub total: Decimal,
    pub paid: bool,
    pub ship: Option<Address>,
    pub pay: Payment,
    pub items: Vec<Item>,
    pub notes: BTreeMap<String, String>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Address {
    pub zip: String,
    pub geo: (f64, f32),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum Payment {
    Cash,
    Iban(String),
    Card { last_four: String, fee: Decimal },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Item {
    pub sku: String,
    pub qty: u32,
    pub options: Vec<String>,
}

pub fn orders(count: usize) -> Vec<Order> {
    fn text(random: &mut fastrand::Rng) -> String {
        LOOK_ALIKES[random.usize(..LOOK_ALIKES.len())].to_owned()
    }
    let random = &mut fastrand::Rng::with_seed(23);
    let mut order = || {
        // Every tenth day is before 1900, and half of the times are whole days or seconds.
        let day =
            NaiveDate::from_ymd_opt(1885, 1, 1).unwrap() + TimeDelta::days(random.i64(0..55_000));
        let unit = [86_400_000, 1000, 1, 1][random.usize(..4)];
        let time =
            NaiveTime::MIN + TimeDelta::milliseconds(random.i64(0..86_400_000) / unit * unit);
        Order {
            id: random.u64(..) >> random.u32(..64),
            placed: day,
            sent: random.bool().then(|| day.and_time(time)),
            slot: time,
            total: Decimal::new(random.i64(..) >> random.u32(..64), random.u32(..5)),
            paid: random.bool(),
            ship: random.bool().then(|| Address {
                zip: text(random),
                geo: (f64::from(random.i32(-9000..9000)) / 100.0, random.f32()),
            }),
            pay: match random.u8(..3) {
                0 => Payment::Cash,
                1 => Payment::Iban(text(random)),
                _ => Payment::Card { last_four: text(random), fee: Decimal::new(150, 2) },
            },
            items: (0..random.u8(..3))
                .map(|_| Item {
                    sku: text(random),
                    qty: random.u32(..9),
                    options: (0..random.u8(..3)).map(|_| text(random)).collect(),
                })
                .collect(),
            notes: (0..random.u8(..3)).map(|_| (text(random), text(random))).collect(),
        }
    };
    (0..count).map(|_| order()).collect()
}

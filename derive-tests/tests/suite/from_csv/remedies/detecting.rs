//! What `detect` cannot decide, and two lines that could be the header.

use chrono::NaiveDate;
use rust_decimal::Decimal;
use serde_csvpp::DateOrder;

use super::table::{Table, header, plain, read, upload};
use crate::common::records;

pub fn rows(t: &mut Table) {
    let numbers = upload::<(f64,)>;
    t.row(
        "`ReaderBuilder::decimal_comma(true)` or `decimal_comma(false)`",
        numbers(plain(), b"v\n1.500\n"),
    )
    .gives(numbers(plain().decimal_comma(true), b"v\n1.500\n"), &[(1500.0,)])
    .gives(numbers(plain().decimal_comma(false), b"v\n1.500\n"), &[(1.5,)]);
    t.row("end the file with a line break", numbers(plain(), b"v\n1.500\n2.5"))
        .gives(numbers(plain(), b"v\n1.500\n2.5\n"), &[(1.5,), (2.5,)]);
    t.row("the same decimal mark", numbers(plain(), b"v\n\"1,5\"\n2.5\n"))
        .gives(numbers(plain(), b"v\n1.5\n2.5\n"), &[(1.5,), (2.5,)]);
    t.row("the currency a column of its own", numbers(plain(), "v\n$1\n€2\n".as_bytes())).gives(
        upload::<(f64, char)>(plain(), "v,c\n1,$\n2,€\n".as_bytes()),
        &[(1.0, '$'), (2.0, '€')],
    );
    let (sales, file) = (upload::<(f64, Decimal)>, b"a;b\n1,5;1.234\n");
    t.row("if points group the digits", sales(plain(), file))
        .gives(sales(plain().decimal_comma(true).digit_grouping('.'), file), &[(1.5, 1234)]);

    let after = |start: &[u8]| plain().detect::<(f64,)>(start).unwrap().builder();
    t.reading::<(f64,)>(
        "`.decimal_comma(false)` or `.decimal_comma(true)",
        after(b"v\n"),
        "v\n1.500\n",
    )
    .set(|r| r.decimal_comma(false), &[(1.5,)])
    .set(|r| r.decimal_comma(true).digit_grouping('.'), &[(1500.0,)]);
    t.reading::<(f64,)>("mark of the file's other numbers", after(b"v\n0.5\n"), "v\n\"1,5\"\n")
        .edit("v\n1.5\n", &[(1.5,)]);
    t.reading::<(f64,)>("write it with the grouping", after(b"v\n1'000.5\n"), "v\n2 000\n")
        .never("detect")
        .edit("v\n2'000\n", &[(2000.0,)]);

    let (days, day) =
        (upload::<(NaiveDate,)>, |day| (NaiveDate::from_ymd_opt(2024, 3, day).unwrap(),));
    t.row("date_order(DateOrder::DayFirst)", days(plain(), b"v\n5/3/2024\n"))
        .never("detect")
        .gives(days(plain().date_order(DateOrder::DayFirst), b"v\n5/3/2024\n"), &[day(5)]);
    t.row("in the same order", days(plain(), b"v\n25/3/2024\n3/26/2024\n"))
        .gives(days(plain(), b"v\n25/3/2024\n26/3/2024\n"), &[day(25), day(26)]);

    let lists = upload::<(Vec<String>,)>;
    t.row("name the delimiter in brackets", lists(plain(), b"v\na;b|c\n"))
        .gives(lists(plain(), b"v[|]\na;b|c\n"), &[(["a;b", "c"],)])
        .gives(lists(plain().header(header("v[|]")), b"v\na;b|c\n"), &[(["a;b", "c"],)]);

    let start = plain().detect::<(Vec<String>,)>(b"v\na\n").unwrap().builder();
    t.reading::<(Vec<String>,)>("more of the file", start, "v\na\nb;c\n")
        .gives(lists(plain(), b"v\na\nb;c\n"), &[(&["a"][..],), (&["b", "c"],)]);

    let start = plain().detect::<(u8, u8)>("a,b\n$1,€2\n".as_bytes()).unwrap().builder();
    t.reading::<(u8, u8)>("the currency a column of its own", start, "a,b\n€1,€2\n")
        .gives(upload::<(u8, char, u8)>(plain(), "a,c,b\n1,€,€2\n".as_bytes()), &[(1, '€', 2)]);

    records! { struct Stock { item: String, qty: Option<u8> } }
    let pot = [Stock { item: "Pot".into(), qty: Some(4) }];
    t.reading::<Stock>(
        "each table in a file of its own",
        plain(),
        "Stock\nitem\nAll\nitem,qty\nPot,4\n",
    )
    .set(|r| r.skip_lines(3), &pot)
    .gives(read::<Stock>(plain(), b"item,qty\nPot,4\n"), &pot);
}

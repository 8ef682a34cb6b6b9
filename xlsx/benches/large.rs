//! Time and memory for 500,000 records, beside rust_xlsxwriter and calamine alone.
//!
//! Each contender runs in a process of its own, so that its peak memory is its own. They take
//! turns, and the least processor time counts. The figures come from `/proc`, so this needs Linux.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::Cursor;
use std::process::Command;

use calamine::Reader as _;
use chrono::{Datelike, NaiveDate, TimeDelta};
use rust_xlsxwriter::{ExcelDateTime, Format};
use serde::{Deserialize, Serialize};

const RECORDS: u32 = 500_000;
const TURNS: usize = 3;

#[derive(Serialize, Deserialize)]
struct Order {
    id: u32,
    placed: NaiveDate,
    total: f64,
    paid: bool,
    ship: Address,
    tags: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Address {
    city: String,
    zip: String,
}

fn orders() -> impl Iterator<Item = Order> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..RECORDS).map(move |id| Order {
        id,
        placed: NaiveDate::default() + TimeDelta::days(random.i64(19_000..20_000)),
        total: f64::from(random.u32(..100_000)) / 100.0,
        paid: random.bool(),
        ship: Address {
            city: ["Oslo", "Boston", "São Paulo", "Kraków"][random.usize(..4)].into(),
            zip: format!("{:05}", random.u32(..100_000)),
        },
        tags: ["gift", "rush", "fragile"][..random.usize(1..4)]
            .iter()
            .map(|&it| it.into())
            .collect(),
    })
}

/// A contender's name, and its work on the file at a path.
type Contender = (&'static str, fn(&str));

/// In groups whose first is the peer. The last to write leaves the file that is read.
const CONTESTS: [&[Contender]; 2] = [
    &[
        ("rust_xlsxwriter alone", write_alone),
        ("to_vec", write_at_once),
        ("Writer", write_streaming),
    ],
    &[("calamine alone", read_alone), ("from_slice", read_at_once), ("Reader", read_one_by_one)],
];

/// The same cells, by a program that knows its columns, in rust_xlsxwriter's constant memory mode.
fn write_alone(path: &str) {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet_with_constant_memory().unwrap();
    let date = Format::new().set_num_format("yyyy-mm-dd");
    sheet.write_row(0, 0, ["id", "placed", "total", "paid", "city", "zip", "tags"]).unwrap();
    for (row, Order { id, placed, total, paid, ship, tags }) in (1..).zip(orders()) {
        let (year, month, day) = (placed.year() as u16, placed.month() as u8, placed.day() as u8);
        let placed = ExcelDateTime::from_ymd(year, month, day).unwrap();
        sheet.write(row, 0, id).unwrap().write_with_format(row, 1, &placed, &date).unwrap();
        sheet.write(row, 2, total).unwrap().write(row, 3, paid).unwrap();
        sheet.write_row(row, 4, [ship.city, ship.zip, tags.join("~")]).unwrap();
    }
    workbook.save(path).unwrap();
}

fn write_at_once(path: &str) {
    fs::write(path, serde_csvpp_xlsx::to_vec(&orders().collect::<Vec<_>>()).unwrap()).unwrap();
}

fn write_streaming(path: &str) {
    let mut writer = serde_csvpp_xlsx::Writer::new(File::create(path).unwrap());
    orders().for_each(|order| writer.serialize(&order).unwrap());
    writer.finish().unwrap();
}

/// calamine's own serde support, into flat rows that leave the date a number and the list a text.
fn read_alone(path: &str) {
    let mut workbook = calamine::Xlsx::new(Cursor::new(fs::read(path).unwrap())).unwrap();
    let range = workbook.worksheet_range_at(0).unwrap().unwrap();
    let rows = range.deserialize::<(u32, calamine::Data, f64, bool, String, String, String)>();
    let rows: Vec<_> = rows.unwrap().map(Result::unwrap).collect();
    assert_eq!(black_box(rows).len(), RECORDS as usize);
}

fn read_at_once(path: &str) {
    let orders: Vec<Order> = serde_csvpp_xlsx::from_slice(&fs::read(path).unwrap()).unwrap();
    assert_eq!(black_box(orders).len(), RECORDS as usize);
}

fn read_one_by_one(path: &str) {
    let bytes = fs::read(path).unwrap();
    let mut workbook = serde_csvpp_xlsx::Workbook::new(&bytes).unwrap();
    let mut reader = workbook.first_sheet(serde_csvpp::ReaderBuilder::new()).unwrap();
    let count = reader.deserialize::<Order>().fold(0, |count, order| {
        black_box(order.unwrap());
        count + 1
    });
    assert_eq!(count, RECORDS);
}

/// Prints this process's nanoseconds on a processor, and its peak memory in KiB.
fn report() {
    let time = fs::read_to_string("/proc/self/schedstat").unwrap();
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let first_word = |text: &str| text.split_whitespace().next().unwrap().to_owned();
    println!("{} {}", first_word(&time), first_word(status.split_once("VmHWM:").unwrap().1));
}

/// Seconds and megabytes.
fn measure(name: &str, path: &std::path::Path) -> (f64, f64) {
    let output =
        Command::new(std::env::current_exe().unwrap()).arg(name).arg(path).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let output = String::from_utf8(output.stdout).unwrap();
    let numbers: Vec<f64> = output.split_whitespace().map(|it| it.parse().unwrap()).collect();
    (numbers[0] / 1e9, numbers[1] * 1024.0 / 1e6)
}

fn main() {
    if let [_, name, path] = &std::env::args().collect::<Vec<_>>()[..] {
        CONTESTS.concat().iter().find(|(own, _)| own == name).expect("a contender's name").1(path);
        return report();
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    for contest in CONTESTS {
        let mut best = vec![(f64::MAX, 0.0); contest.len()];
        for _ in 0..TURNS {
            for ((name, _), best) in contest.iter().zip(&mut best) {
                let (seconds, megabytes) = measure(name, file.path());
                *best = (seconds.min(best.0), megabytes);
            }
        }
        for ((name, _), (seconds, megabytes)) in contest.iter().zip(&best) {
            let ratio = best[0].0 / seconds;
            println!(
                "{name:22} {seconds:5.2} s {megabytes:5.0} MB   peer's time over this: {ratio:.2}"
            );
        }
    }
}

//! Exports as Python's csv module sees them.

use std::fs;
use std::process::Command;

use fastrand::Rng;
use serde_csvpp::{Quoting, WriterBuilder};

use super::support::*;
use crate::common::records;

records! {
    pub struct Order {
        id: u64,
        note: String,
        zip: String,
        paid: bool,
        total: f64,
        tags: Vec<String>,
        geo: Option<(f64, f64)>,
        items: Vec<Item>,
    }
    struct Item { name: String, qty: i32, options: Vec<Pair> }
}

/// Each of these gives 42 if it is evaluated.
pub const FORMULAS: [&str; 6] =
    ["=6*7", "+6*7", "-6*-7", "@SUM(6*7)", "=SUM(40,2)", "=\"4\"&\"2\""];

const TEXTS: [&str; 20] = [
    "a, b",
    "5\" disk",
    "\"quoted\"",
    "two\nlines",
    "x~y",
    "p^q",
    "k:v;w|z",
    "tab\there",
    "'=1",
    "'tis",
    "=\"007\"",
    "日本語",
    "Привет, мир",
    "مرحبا",
    "Ελλάδα 🙂",
    " padded ",
    "#tag",
    "ID",
    "\tx",
    "",
];

const DIGITS: [&str; 5] = ["02101", "007", "4111111111111111", "12E3", "90210"];

fn text(rng: &mut Rng) -> String {
    match rng.u8(..6) {
        0 => rng.choice(FORMULAS).unwrap().into(),
        1 => rng.choice(DIGITS).unwrap().into(),
        2 => [rng.choice(FORMULAS).unwrap(), rng.choice(TEXTS).unwrap()].concat(),
        3 => [rng.choice(TEXTS).unwrap(), rng.choice(TEXTS).unwrap()].concat(),
        _ => rng.choice(TEXTS).unwrap().into(),
    }
}

fn list<T>(rng: &mut Rng, item: impl Fn(&mut Rng) -> T) -> Vec<T> {
    (0..rng.usize(..4)).map(|_| item(rng)).collect()
}

pub fn orders() -> Vec<Order> {
    let rng = &mut Rng::with_seed(1);
    let amount = |rng: &mut Rng| f64::from(rng.i32(-99_999..99_999)) / 100.0;
    let item = |rng: &mut Rng| Item {
        name: text(rng),
        qty: rng.i32(-5..5),
        options: list(rng, |rng| Pair { a: text(rng), b: text(rng) }),
    };
    let order = |_| Order {
        id: rng.u64(..) >> rng.u32(..64),
        note: text(rng),
        zip: rng.choice(DIGITS).unwrap().into(),
        paid: rng.bool(),
        total: amount(rng),
        tags: list(rng, text),
        geo: rng.bool().then(|| (amount(rng), amount(rng))),
        items: list(rng, item),
    };
    (0..1000).map(order).collect()
}

#[track_caller]
pub fn run(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn rows_in_python(file: &str, separator: char) -> Vec<Vec<String>> {
    const SCRIPT: &str = "import csv, json, sys
with open(sys.argv[1], newline='', encoding='utf-8') as file:
    print(json.dumps(list(csv.reader(file, delimiter=sys.argv[2], strict=True))))";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("export.csv");
    fs::write(&path, file).unwrap();
    let rows =
        run(Command::new("python3").args(["-c", SCRIPT]).arg(path).arg(separator.to_string()));
    serde_json::from_slice(&rows).unwrap()
}

/// An order's cells, spelled without the library.
fn cells(order: &Order) -> Vec<String> {
    let leaf = |text: &str, delimiters: &str| match text
        .contains(|c| c == '"' || delimiters.contains(c))
    {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text.to_owned(),
    };
    let option = |Pair { a, b }: &Pair| format!("{}:{}", leaf(a, "~^;:"), leaf(b, "~^;:"));
    let item = |Item { name, qty, options }: &Item| {
        let options: Vec<String> = options.iter().map(option).collect();
        format!("{}^{qty}^{}", leaf(name, "~^"), options.join(";"))
    };
    let tags: Vec<String> = order.tags.iter().map(|tag| leaf(tag, "~")).collect();
    vec![
        order.id.to_string(),
        order.note.clone(),
        order.zip.clone(),
        order.paid.to_string(),
        format!("{:?}", order.total),
        if tags == [""] { "\"\"".to_owned() } else { tags.join("~") },
        order.geo.map(|(lat, lon)| format!("{lat:?}^{lon:?}")).unwrap_or_default(),
        order.items.iter().map(item).collect::<Vec<_>>().join("~"),
    ]
}

#[test]
#[cfg_attr(not(has_python), ignore = "needs Python")]
fn pythons_strict_csv_reader_finds_the_right_cells_in_every_row() {
    let orders = orders();
    let header = "id note zip paid total tags[~] geo^(0^1) items[~]^(name^qty^options[;]:(a:b))";
    for separator in [b',', b'\t'] {
        let file =
            write(&WriterBuilder::new().quoting(Quoting::Cell).separator(separator), &orders);
        let rows = rows_in_python(&file, separator.into());
        assert_eq!((rows.len(), rows[0].join(" ")), (1001, header.to_owned()));
        rows[1..].iter().zip(&orders).for_each(|(row, order)| assert_eq!(*row, cells(order)));
    }
}

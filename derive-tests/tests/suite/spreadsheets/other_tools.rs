//! Exports as LibreOffice Calc and Python's csv module see them.

use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use serde_csvpp::{Quoting, ReaderBuilder, WriterBuilder};

use super::support::*;
use crate::common::records;

records! {
    struct Order {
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
const FORMULAS: [&str; 6] = ["=6*7", "+6*7", "-6*-7", "@SUM(6*7)", "=SUM(40,2)", "=\"4\"&\"2\""];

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

fn orders() -> Vec<Order> {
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
fn run(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// Calc with a profile of its own, so that it neither reads a user's settings nor joins their
/// running instance.
fn calc(folder: &Path) -> Command {
    let profile = url::Url::from_directory_path(folder.join("profile")).unwrap();
    let mut command = Command::new("soffice");
    command.current_dir(folder).env("LC_ALL", "C.UTF-8");
    command.arg(format!("-env:UserInstallation={profile}")).arg("--headless");
    command
}

/// Opens each file in Calc, saves it as a workbook, and saves that as CSV.
fn through_a_workbook<const N: usize>(files: [String; N]) -> [String; N] {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let names = |extension| (0..N).map(move |index| format!("{index}.{extension}"));
    names("csv").zip(files).for_each(|(name, file)| fs::write(folder.join(name), file).unwrap());
    // Comma, double quote, UTF-8. Headless Calc does not go by the byte order mark.
    run(calc(folder).args(["--infilter=CSV:44,34,76", "--convert-to", "xlsx"]).args(names("csv")));
    let filter = "csv:Text - txt - csv (StarCalc):44,34,76";
    run(calc(folder).args(["--convert-to", filter, "--outdir", "saved"]).args(names("xlsx")));
    std::array::from_fn(|index| {
        fs::read_to_string(folder.join(format!("saved/{index}.csv"))).unwrap()
    })
}

#[test]
#[cfg_attr(not(has_libreoffice), ignore = "needs LibreOffice")]
fn a_thousand_records_come_back_from_calc_and_none_is_evaluated() {
    let orders = orders();
    let formulas = FORMULAS.map(|formula| row(formula.to_owned()));
    let [saved_orders, guarded, unguarded] = through_a_workbook([
        write(&WriterBuilder::spreadsheet(), &orders),
        write(&WriterBuilder::spreadsheet(), &formulas),
        write(&WriterBuilder::spreadsheet().guards(false), &formulas),
    ]);
    let reader = ReaderBuilder::spreadsheet();
    let saved_orders = read::<Order>(&reader, saved_orders);
    assert_eq!(saved_orders.len(), 1000);
    saved_orders.iter().zip(&orders).for_each(|(saved, order)| assert_eq!(saved, order));

    // Calc saves a formula's result, so equal text was not evaluated. Without guards it is.
    assert_eq!(read::<Row<String>>(&reader, guarded), formulas);
    assert_eq!(read::<Row<String>>(&reader, unguarded)[0].v, "42");
}

#[test]
#[cfg_attr(not(has_libreoffice), ignore = "needs LibreOffice")]
fn very_small_and_very_large_floats_keep_their_digits_in_calc() {
    // Calc shows, and so saves, three digits of a number that it was given with an exponent.
    let floats = [1.234_567_89e-7, -1.234_567_89e-21, 1.234_567_89e21].map(row);
    let [saved] = through_a_workbook([write(&WriterBuilder::spreadsheet(), &floats)]);
    assert_eq!(read::<Row<f64>>(&ReaderBuilder::spreadsheet(), saved), floats);
}

/// The table in `docs/spreadsheets.md`.
#[test]
#[cfg_attr(not(has_libreoffice), ignore = "needs LibreOffice")]
fn what_calc_still_alters() {
    let texts = [
        ("3/4/2024", "03/04/24"),
        ("10:30", "10:30:00 AM"),
        ("1.50", "1.5"),
        ("1,234", "1234"),
        (" 12", "12"),
        ("50%", "50.00%"),
        ("$5", "$5.00"),
        ("(5)", "-5"),
        ("true", "TRUE"),
        ("a\r\nb", "a\nb"),
        ("2024-03-05", "2024-03-05"),
        ("2024-03-05T10:00:00Z", "2024-03-05T10:00:00Z"),
    ];
    let writer = WriterBuilder::spreadsheet();
    let [saved_texts, saved_floats, saved_nulls] = through_a_workbook([
        write(&writer, &texts.map(|(text, _)| row(text))),
        write(&writer, &[row(0.1 + 0.2)]),
        write(&writer.clone().null_marker("NULL"), &[row(Some("NULL"))]),
    ]);
    let reader = ReaderBuilder::spreadsheet();
    assert_eq!(read::<Row<String>>(&reader, saved_texts), texts.map(|(_, text)| row(text.into())));
    assert_eq!(read::<Row<f64>>(&reader, saved_floats), [row(0.3)]);
    assert_eq!(
        read::<Row<Option<String>>>(&reader.null_markers(["NULL"]), saved_nulls),
        [row(None)]
    );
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

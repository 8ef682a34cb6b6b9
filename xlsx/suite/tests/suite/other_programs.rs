//! Workbooks that LibreOffice Calc, Gnumeric and openpyxl have saved or made.

use std::fs;
use std::path::Path;
use std::process::Command;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, Timelike};
use rust_decimal::Decimal;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_csvpp::ReaderBuilder;
use serde_csvpp_xlsx::{Workbook, Writer};

use crate::samples::{Order, look_alikes, orders};
use crate::support::{FIRST_SHEET, assert_same, edited, part, read_with};

fn run(command: &mut Command) {
    let output = command.env("LC_ALL", "C.UTF-8").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// Opens a file of the folder, and gives it as saved in the format with this extension.
type Program = fn(&Path, &str, &str) -> Vec<u8>;

fn calc(folder: &Path, file: &str, extension: &str) -> Vec<u8> {
    let mut command = Command::new("soffice");
    command.arg(format!("-env:UserInstallation=file://{}/profile", folder.display()));
    if file.ends_with(".csv") {
        // The last option has dates and times recognised, as they are when a person types them.
        command.arg("--infilter=CSV:44,34,76,1,,1033,false,true");
    }
    command.args(["--headless", "--convert-to", extension, "--outdir", "saved", file]);
    run(command.current_dir(folder));
    fs::read(folder.join("saved").join(file).with_extension(extension)).unwrap()
}

fn gnumeric(folder: &Path, file: &str, extension: &str) -> Vec<u8> {
    let saved = folder.join("saved").with_extension(extension);
    run(Command::new("ssconvert").arg(folder.join(file)).arg(&saved));
    fs::read(saved).unwrap()
}

fn records<T: DeserializeOwned>(workbook: &mut Workbook<'_>, sheet: &str) -> Vec<T> {
    let mut reader = workbook.sheet(sheet, ReaderBuilder::new()).unwrap();
    reader.deserialize().collect::<Result<_, _>>().unwrap()
}

fn add_sheet<T: Serialize>(writer: &mut Writer<Vec<u8>>, name: &str, records: &[T]) {
    writer.sheet(name).unwrap();
    records.iter().for_each(|record| writer.serialize(record).unwrap());
}

/// Calc rounds a time to hundredths of a second in an .ods file, and Gnumeric to seconds.
fn orders_in_whole_seconds() -> Vec<Order> {
    orders(400).into_iter().filter(|order| order.slot.nanosecond() == 0).collect()
}

fn assert_records_survive(program: Program) {
    let spelled = ["12.50", "1.0", "2024-03-05 10:30:00", "2024-03-05T00:00:00", "10:30:00.10"];
    #[derive(Serialize)]
    #[serde(transparent)]
    struct Code(&'static str);
    let sparse = [None, Some(1.0), None, Some(1e-7), Some(1.5e21), None];

    let mut writer = Writer::new(Vec::new());
    add_sheet(&mut writer, "Orders", &orders(1000));
    add_sheet(&mut writer, "Seconds", &orders_in_whole_seconds());
    add_sheet(&mut writer, "Look-alikes", &look_alikes());
    add_sheet(&mut writer, "Spelled", &spelled.map(Code));
    add_sheet(&mut writer, "Sparse", &sparse);
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("export.xlsx"), writer.finish().unwrap()).unwrap();

    for extension in ["xlsx", "xls", "ods"] {
        println!("saved as {extension}");
        let saved = program(folder.path(), "export.xlsx", extension);
        let mut workbook = Workbook::new(&saved).unwrap();
        if extension != "ods" {
            assert_same(&records(&mut workbook, "Orders"), &orders(1000));
        }
        assert_same(&records(&mut workbook, "Seconds"), &orders_in_whole_seconds());
        assert_same(&records(&mut workbook, "Look-alikes"), &look_alikes());
        // These rest on number formats, which calamine shows only for .xlsx.
        if extension == "xlsx" {
            assert_eq!(records::<String>(&mut workbook, "Spelled"), spelled);
            assert_eq!(records::<Option<f64>>(&mut workbook, "Sparse"), sparse);
        }
    }
}

#[test]
#[cfg_attr(not(has_libreoffice), ignore = "needs LibreOffice Calc")]
fn records_survive_a_save_in_calc() {
    assert_records_survive(calc);
}

#[test]
#[cfg_attr(not(has_gnumeric), ignore = "needs Gnumeric")]
fn records_survive_a_save_in_gnumeric() {
    assert_records_survive(gnumeric);
}

/// What a person types. The last row has a formula that fails.
const SALES: &str = "Sales in March,,,,,,\n,,,,,,\nZip,Day,At,Slot,Price,Paid,Tags[~]\n\
                     90210,2024-03-05,2024-03-05 10:30:00,10:30:00,=25/2,TRUE,a~b\n\
                     x,1999-12-31,2024-03-06 00:00:00,23:59:59,3,FALSE,\n\
                     =1/0,2024-03-05,2024-03-06 00:00:00,01:00:00,1,TRUE,\n";

#[derive(Debug, PartialEq, Deserialize)]
struct Sale {
    zip: String,
    day: NaiveDate,
    at: NaiveDateTime,
    slot: NaiveTime,
    price: Decimal,
    paid: bool,
    tags: Vec<String>,
}

#[track_caller]
fn assert_has_sales(workbook: &[u8], last_row_has: &str) {
    let expected: Vec<Sale> = serde_csvpp::from_str(
        "zip,day,at,slot,price,paid,tags[~]\n\
         90210,2024-03-05,2024-03-05T10:30:00,10:30:00,12.5,true,a~b\n\
         x,1999-12-31,2024-03-06T00:00:00,23:59:59,3,false,\n",
    )
    .unwrap();
    let mut rows = read_with::<Sale>(workbook, ReaderBuilder::new());
    let error = rows.pop().unwrap().unwrap_err();
    assert!(error.cell() == Some("A6") && error.message().contains(last_row_has), "{error}");
    assert_eq!(rows.into_iter().map(Result::unwrap).collect::<Vec<_>>(), expected);

    // The values above would also have been read from cells of text.
    let mut reader = Workbook::new(workbook).unwrap().first_sheet(ReaderBuilder::new()).unwrap();
    reader.read::<Sale>().unwrap();
    assert_eq!(
        format!("{:?}", &reader.cell_kinds()[..5]),
        "[Number, Date, DateTime, Time, Number]"
    );
}

fn assert_makes_sales(program: Program) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("sales.csv"), SALES).unwrap();
    for extension in ["xlsx", "xls", "ods"] {
        println!("saved as {extension}");
        assert_has_sales(&program(folder.path(), "sales.csv", extension), "#DIV/0!");
    }
}

#[test]
#[cfg_attr(not(has_libreoffice), ignore = "needs LibreOffice Calc")]
fn workbooks_that_calc_made() {
    assert_makes_sales(calc);
}

#[test]
#[cfg_attr(not(has_gnumeric), ignore = "needs Gnumeric")]
fn workbooks_that_gnumeric_made() {
    assert_makes_sales(gnumeric);
}

#[test]
#[cfg_attr(not(has_openpyxl), ignore = "needs openpyxl")]
fn workbooks_that_openpyxl_made() {
    let folder = tempfile::tempdir().unwrap();
    let mut python = Command::new(option_env!("PYTHON_WITH_OPENPYXL").unwrap_or("python3"));
    run(python.args(["-c", include_str!("made_by_openpyxl.py")]).current_dir(&folder));
    for file in ["1900.xlsx", "1904.xlsx", "iso-1900.xlsx", "iso-1904.xlsx"] {
        assert_has_sales(&fs::read(folder.path().join(file)).unwrap(), "no stored value");
    }
}

/// Changes a few bytes of the file, or of the part of it that has the cells.
fn damaged(file: &[u8], extension: &str, random: &mut fastrand::Rng) -> Vec<u8> {
    if extension == "xls" {
        let mut bytes = file.to_vec();
        for _ in 0..random.usize(1..8) {
            bytes[random.usize(..file.len())] = [0, 255, random.u8(..)][random.usize(..3)];
        }
        return bytes;
    }
    let name = if extension == "ods" { "content.xml" } else { FIRST_SHEET };
    let sound = part(file, name);
    let mut xml = sound.clone();
    let pieces =
        ["", "0", "-", "4294967295", "99999999999999999999", "e308", "ZZZ", "\"", "<", ","];
    let digits: Vec<usize> = sound.match_indices(char::is_numeric).map(|(at, _)| at).collect();
    let at = digits[random.usize(..digits.len())];
    xml.replace_range(at..=at, pieces[random.usize(..pieces.len())]);
    edited(file, name, &sound, &xml)
}

#[test]
#[cfg_attr(not(has_gnumeric), ignore = "needs Gnumeric")]
fn a_damaged_workbook_is_read_or_refused_without_a_panic() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("sales.csv"), SALES).unwrap();
    let random = &mut fastrand::Rng::with_seed(3);
    for extension in ["xlsx", "xls", "ods"] {
        let file = gnumeric(folder.path(), "sales.csv", extension);
        let mut refused = 0;
        for _ in 0..50 {
            let bytes = damaged(&file, extension, random);
            match Workbook::new(&bytes).and_then(|mut it| it.first_sheet(ReaderBuilder::new())) {
                Ok(mut reader) => assert!(reader.deserialize::<Sale>().count() < 50),
                Err(_) => refused += 1,
            }
        }
        assert!((1..50).contains(&refused), "{extension}: {refused}");
    }
}

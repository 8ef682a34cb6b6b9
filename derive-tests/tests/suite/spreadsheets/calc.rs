//! Exports through LibreOffice Calc and back.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use serde::de::DeserializeOwned;
use serde_csvpp::{ReaderBuilder, WriterBuilder};

use super::other_tools::{FORMULAS, orders, run};
use super::support::*;
use crate::common::records;

records! {
    struct Sheet { plain: String, list: Vec<String>, inner: Inner }
    struct Inner { text: String, lone: (String,) }
}

/// Comma, double quote, UTF-8. Headless Calc does not go by the byte order mark.
const PLAIN: &str = "44,34,76";
/// Also English, dates and other special numbers, and spaces trimmed.
const TRIMMING: &str = "44,34,76,1,,1033,false,true,false,false,true";

/// Calc with a profile of its own, so that it neither reads a user's settings nor joins their
/// running instance.
fn calc(folder: &Path) -> Command {
    let profile = url::Url::from_directory_path(folder.join("profile")).unwrap();
    let mut command = Command::new("soffice");
    command.current_dir(folder).env("LC_ALL", "C.UTF-8");
    command.arg(format!("-env:UserInstallation={profile}")).arg("--headless");
    command
}

/// Opens each file in Calc with these import options, saves it as a workbook, and that as CSV.
fn saved<const N: usize>(options: &str, files: [String; N]) -> [String; N] {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let names = |extension| (0..N).map(move |index| format!("{index}.{extension}"));
    names("csv").zip(files).for_each(|(name, file)| fs::write(folder.join(name), file).unwrap());
    run(calc(folder)
        .args([&format!("--infilter=CSV:{options}"), "--convert-to", "xlsx"])
        .args(names("csv")));
    let filter = format!("csv:Text - txt - csv (StarCalc):{PLAIN}");
    run(calc(folder).args(["--convert-to", &filter, "--outdir", "saved"]).args(names("xlsx")));
    std::array::from_fn(|index| {
        fs::read_to_string(folder.join(format!("saved/{index}.csv"))).unwrap()
    })
}

/// What has been saved is opened and saved again.
fn saved_twice<const N: usize>(files: [String; N]) -> [String; N] {
    saved(PLAIN, saved(PLAIN, files))
}

#[track_caller]
fn assert_equal<T: DeserializeOwned + PartialEq + Debug>(file: &str, records: &[T]) {
    let saved = read::<T>(&ReaderBuilder::spreadsheet(), file);
    let changed: Vec<_> = records.iter().zip(&saved).filter(|(a, b)| a != b).take(40).collect();
    assert!(changed.is_empty() && saved.len() == records.len(), "{changed:?}");
}

const CONVERTED: &str = "3/4/2024|1/2|10:30|Dec 5|1,234|(5)|50%|$5|true| 12 |1-2|MARCH1|02101|12E3|-0|5-\
    |4111111111111111|'10:30|' =1| =1+2|\n=1+2|＝1+2|＋1|－1x|＠x|b,=1+9,c|a;=1+5;b|0.00000000001\
    |2024-3-5|2024-03-05T10:00|2024-03-05T24:00:00|2024-03-05T10:00:00.5|Mon Dec 5 2024|#n/a\
    |2024-03-05|2024-03-05 10:00:00|2024-03-05T10:00:00Z|2024-03-05T10:00:00+01:00|12|-1.5";

/// Seeded text that is made of the pieces of numbers, dates and formulas, `words` among them.
fn look_alikes(count: usize, words: &str) -> Vec<String> {
    let numbers: Vec<_> =
        "0 1 3 5 05 12 30 59 234 2024 1999 000 123456789 １ ٣".split(' ').collect();
    let signs: Vec<_> =
        " | | |.|.|,|:|:|/|/|-|-|+|(|)|%|$|€|'|=|@|. |, |\u{a0}|\n|#|e|E|T".split('|').collect();
    let words: Vec<_> = words.split(' ').collect();
    let rng = &mut Rng::with_seed(1);
    let text = |_| {
        let (mut is_word, length) = (rng.u8(..4) == 0, rng.usize(1..8));
        let piece = |_| {
            is_word ^= rng.u8(..8) > 0;
            let pieces = if !is_word {
                &signs
            } else if rng.u8(..4) == 0 {
                &words
            } else {
                &numbers
            };
            *rng.choice(pieces).unwrap()
        };
        (0..length).map(piece).collect::<String>()
    };
    (0..count).map(text).collect()
}

const ENGLISH: &str = "Jan MAY sept June December Mon Friday AM pm a P Z true False x of USD th";

/// Whether the text is a plain decimal that ends with a zero, which stays a number.
fn loses_zeros(text: &str) -> bool {
    text.parse::<f64>().is_ok() && text.contains('.') && text.ends_with('0')
}

#[test]
#[cfg_attr(not(has_libreoffice), ignore = "needs LibreOffice")]
fn text_comes_back_from_two_saves_and_none_is_evaluated() {
    let mut texts = look_alikes(3000, ENGLISH);
    texts.extend(CONVERTED.split('|').chain(FORMULAS).map(String::from));
    let as_text: Vec<_> = texts.iter().cloned().chain(["1.10".into()]).map(row).collect();
    let sheet = |text: &String| Sheet {
        plain: text.clone(),
        list: vec![text.clone()],
        inner: Inner { text: text.clone(), lone: (text.clone(),) },
    };
    let sheets: Vec<_> = texts.iter().filter(|text| !loses_zeros(text)).map(sheet).collect();
    let names = [BTreeMap::from(["1/2", "1.50", "Dec 5", "true"].map(|name| (name.to_owned(), 1)))];
    let (orders, nulls) = (orders(), [row(Some("NULL".to_owned())), row(None)]);

    let writer = WriterBuilder::spreadsheet;
    let files = saved_twice([
        write(&writer(), &sheets),
        write(&writer().spread(true), &sheets),
        write(&writer().as_text(["v"]), &as_text),
        write(&writer(), &names),
        write(&writer(), &orders),
        write(&writer().null_marker("NULL"), &nulls),
        write(&writer().guards(false), &[row(FORMULAS[0])]),
        write(&writer(), &[pair("", "")]),
    ]);
    // Calc saves a formula's result, so equal text was not evaluated. Without guards it is.
    assert_equal(&files[0], &sheets);
    assert_equal(&files[1], &sheets);
    assert_equal(&files[2], &as_text);
    assert_equal(&files[3], &names);
    assert_equal(&files[4], &orders);
    assert_eq!(
        read::<Row<Option<String>>>(
            &ReaderBuilder::spreadsheet().null_markers(["NULL"]),
            &files[5]
        ),
        nulls
    );
    assert_equal(&files[6], &[row("42".to_owned())]);
    assert_equal(&files[7], &[pair("", "")]);
}

#[test]
#[cfg_attr(not(has_libreoffice), ignore = "needs LibreOffice")]
fn text_comes_back_from_a_german_calc() {
    let words = "Jan Mai März Mrz Okt Dezember Mo Di Montag AM wahr FALSCH EUR Uhr x";
    let texts: Vec<_> = look_alikes(3000, words).into_iter().map(row).collect();
    let [file] = saved(
        "44,34,76,1,,1031,false,true",
        [write(&WriterBuilder::spreadsheet().as_text(["v"]), &texts)],
    );
    assert_equal(&file, &texts);
}

#[test]
#[cfg_attr(not(has_libreoffice), ignore = "needs LibreOffice")]
fn trimming_shows_no_formula() {
    let lists =
        [" =1+2", "  +1+2", "\u{a0}=1+2", "b,=1+9,c"].map(|text| row(strings(&[text, "b,=1+9,c"])));
    let texts = [" =1+2", "\n=1+2"].map(|text| row(text.to_owned()));
    let writer = WriterBuilder::new().guards(true);
    let files = saved(TRIMMING, [write(&writer, &lists), write(&writer, &texts)]);
    assert_equal(&files[0], &lists);
    assert_equal(&files[1], &texts);
}

/// Also the list in `docs/limits.md`.
#[test]
#[cfg_attr(not(has_libreoffice), ignore = "needs LibreOffice")]
fn numbers_keep_their_digits_and_little_else_is_altered() {
    let float = |digits: &str, power| row(format!("{digits}e{power}").parse::<f64>().unwrap());
    let floats = (-25..25)
        .flat_map(|power| ["1", "-1.23456789", "9.87654321012345"].map(|it| float(it, power)));
    let floats: Vec<_> = floats.collect();
    let integers: Vec<_> = (0..64).map(|shift| row(i64::MIN >> shift)).collect();
    let texts = [("1.50", "1.5"), ("a\r\nb", "a\nb"), ("a\rb", "a\nb"), ("\0=1+4", "=1+4")];
    let writer = WriterBuilder::spreadsheet();
    let files = saved_twice([
        write(&writer, &floats),
        write(&writer, &integers),
        write(&writer, &texts.map(|(text, _)| row(text))),
        write(&writer, &[row(0.1 + 0.2)]),
        write(&writer.as_text(["v"]), &[row(0.1 + 0.2)]),
    ]);
    assert_equal(&files[0], &floats);
    assert_equal(&files[1], &integers);
    assert_equal(&files[2], &texts.map(|(_, text)| row(text.to_owned())));
    assert_equal(&files[3], &[row(0.3)]);
    assert_equal(&files[4], &[row(0.1 + 0.2)]);
}

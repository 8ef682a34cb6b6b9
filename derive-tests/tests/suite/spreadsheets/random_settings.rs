//! Awkward text reads back equal under any combination of settings.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::encoding_rs::{GB18030, UTF_16BE, UTF_16LE};
use serde_csvpp::{LineEnding, QuoteStyle, Quoting, ReaderBuilder, WriterBuilder};

use super::support::{Pair, try_read};
use crate::common::records;

records! {
    pub struct Nested {
        tags: Vec<String>,
        text: String,
        maybe: Option<String>,
        number: Option<f64>,
        flag: bool,
        big: i64,
        pair: Pair,
        items: Vec<Item>,
    }
    struct Item { name: String, sizes: Vec<f64>, note: Option<String> }
    struct Lone<T> { only: T }
}

const PIECES: &[&str] = &[
    ",", ";", "\t", "|", "~", "^", ":", "\"", "\"", "'", "'", "\n", "\r", "\r\n", " ", " ", "#",
    "%", "=", "+", "-", "@", "0", "1", "007", "1.5", "1,5", "1e5", "NULL", "-", "ID", "sep=;", "a",
    "é", "語", "\u{feff}", "\\", "=\"01\"", "yes", "`",
];

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn text(rng: &mut Rng) -> String {
    (0..pick(rng, &[0, 1, 1, 1, 2, 2, 3, 6])).map(|_| pick(rng, PIECES)).collect()
}

/// `Some("")` is left out, as cell quoting reads it back as `None`.
fn maybe_text(rng: &mut Rng) -> Option<String> {
    Some(text(rng)).filter(|text| !text.is_empty())
}

fn number(rng: &mut Rng) -> f64 {
    pick(rng, &[0.0, 1.5, -1.5, 1234.0, 1.234, 1e21, -1e-7, 0.1 + 0.2, f64::NEG_INFINITY])
}

fn list<T>(rng: &mut Rng, item: impl Fn(&mut Rng) -> T) -> Vec<T> {
    (0..rng.usize(..4)).map(|_| item(rng)).collect()
}

fn pair(rng: &mut Rng) -> Pair {
    Pair { a: text(rng), b: text(rng) }
}

pub fn nested(rng: &mut Rng) -> Nested {
    Nested {
        tags: list(rng, text),
        text: text(rng),
        maybe: maybe_text(rng),
        number: rng.bool().then(|| number(rng)),
        flag: rng.bool(),
        big: pick(rng, &[0, -1, 1, i64::MIN]),
        pair: pair(rng),
        items: list(rng, |rng| Item {
            name: text(rng),
            sizes: list(rng, number),
            note: maybe_text(rng),
        }),
    }
}

/// A writer, the reader that matches it, and what was chosen.
struct Settings {
    writer: WriterBuilder,
    reader: ReaderBuilder,
    chosen: String,
}

fn settings(rng: &mut Rng, may_lack_header: bool) -> Settings {
    let separator = pick(rng, b",,,;;\t|: ");
    let quote = pick(rng, b"\"\"\"'");
    let guards = quote == b'"' && rng.bool();
    let quoting = if rng.bool() { Quoting::Cell } else { Quoting::Leaf };
    let styles = [
        QuoteStyle::Necessary,
        QuoteStyle::Empty,
        QuoteStyle::NonEmpty,
        QuoteStyle::Always,
        QuoteStyle::NonNumeric,
    ];
    let style = pick(rng, if quoting == Quoting::Cell { &styles } else { &styles[..2] });
    let ending = pick(rng, &[LineEnding::Lf, LineEnding::CrLf, LineEnding::Cr]);
    let comment = pick(rng, &[None, Some(b'#'), Some(b'%')]);
    let marker = pick(rng, &["", "", "NULL", "-", "0"]);
    let words = pick(rng, &[("true", "false"), ("yes", "no"), ("+", "-"), ("1", "0")]);
    let encoding =
        pick(rng, &[None, None, None, None, Some(UTF_16LE), Some(UTF_16BE), Some(GB18030)]);
    let (decimal_comma, bom, has_header) =
        (rng.bool(), rng.bool(), !may_lack_header || rng.u8(..4) > 0);

    let mut writer = WriterBuilder::new()
        .separator(separator)
        .quote(quote)
        .guards(guards)
        .quoting(quoting)
        .quote_style(style)
        .line_ending(ending)
        .null_marker(marker)
        .bool_words(words.0, words.1)
        .decimal_comma(decimal_comma)
        .bom(bom)
        .has_header(has_header);
    let mut reader = ReaderBuilder::new()
        .quote(quote)
        .guards(guards)
        .null_markers([marker])
        .bool_words(words.0, words.1)
        .decimal_comma(decimal_comma)
        .has_header(has_header);
    // A header shows its separator and layout, so the reader is not always told.
    if !has_header || !b",;\t|".contains(&separator) || rng.bool() {
        reader = reader.separator(separator);
    }
    if !has_header || rng.bool() {
        reader = reader.quoting(quoting);
    }
    if let Some(comment) = comment {
        (writer, reader) = (writer.comment(comment), reader.comment(comment));
    }
    if let Some(encoding) = encoding {
        (writer, reader) = (writer.encoding(encoding), reader.encoding(encoding));
    }
    let (escapes, spreads) = (!guards && rng.u8(..4) == 0, has_header && rng.bool());
    if escapes {
        (writer, reader) = (writer.escape(b'\\'), reader.escape(b'\\'));
    }
    writer = writer.spread(spreads);
    let chosen = format!(
        "separator {:?}, quote {:?}, guards {guards}, {quoting:?}, {style:?}, {ending:?}, comment \
         {:?}, null {marker:?}, {words:?}, {encoding:?}, decimal comma {decimal_comma}, header \
         {has_header}, escape {escapes}, spread {spreads}",
        char::from(separator),
        char::from(quote),
        comment.map(char::from),
    );
    Settings { writer, reader, chosen }
}

fn assert_reads_back<T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(
    may_lack_header: bool,
    record: impl Fn(&mut Rng) -> T,
) {
    const RUNS: u64 = 1500;
    let (mut failures, mut refusals) = (Vec::new(), 0);
    for seed in 0..RUNS {
        let rng = &mut Rng::with_seed(seed);
        let Settings { writer, reader, chosen } = settings(rng, may_lack_header);
        let records = [record(rng)];
        let outcome = match writer.for_type::<T>().to_vec(&records) {
            Ok(file) => match try_read::<T>(&reader, &file) {
                Ok(read) if read == records => continue,
                read => format!("{:?}\n{read:?}", String::from_utf8_lossy(&file)),
            },
            // With every field in quotes, text that equals the null marker has no spelling.
            // Under leaf quoting, guards cannot reach a formula inside a nested cell.
            Err(error)
                if ["as the null marker", "is a formula"]
                    .iter()
                    .any(|it| error.cause().contains(it)) =>
            {
                refusals += 1;
                continue;
            }
            Err(error) => format!("{error:?}"),
        };
        failures.push(format!("seed {seed}: {chosen}\n{records:?}\n{outcome}"));
    }
    failures.sort_by_key(String::len);
    let shortest = failures[..failures.len().min(8)].join("\n\n");
    assert!(failures.is_empty(), "{} runs failed, such as:\n{shortest}", failures.len());
    assert!(refusals < RUNS / 5, "{refusals} runs wrote nothing");
}

#[test]
fn nested_records() {
    assert_reads_back(true, nested);
}

#[test]
fn without_quotes_a_record_reads_back_or_is_refused() {
    let (writer, reader) =
        (WriterBuilder::new().quoting(Quoting::Off), ReaderBuilder::new().quoting(Quoting::Off));
    let mut written = 0;
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let (separator, has_header) = (pick(rng, b",\t|"), rng.bool());
        let records = [(text(rng), rng.bool().then(|| text(rng)), list(rng, text))];
        let writer = writer.clone().separator(separator).has_header(has_header);
        match writer.for_type::<(String, Option<String>, Vec<String>)>().to_vec(&records) {
            Ok(file) => {
                let reader = reader.clone().separator(separator).has_header(has_header);
                assert_eq!(
                    try_read(&reader, &file).ok(),
                    Some(records.to_vec()),
                    "{}",
                    file.escape_ascii()
                );
                written += 1;
            }
            Err(error) => assert!(error.to_string().contains("needs quotes"), "{error}"),
        }
    }
    assert!(written > 500);
}

#[test]
fn flat_records() {
    assert_reads_back(true, pair);
    assert_reads_back(true, |rng| (maybe_text(rng), maybe_text(rng)));
}

#[test]
fn records_of_one_string() {
    assert_reads_back(true, |rng| Lone { only: text(rng) });
}

#[test]
fn records_of_one_optional_string() {
    assert_reads_back(true, |rng| Lone { only: maybe_text(rng) });
}

#[test]
fn records_of_one_list() {
    assert_reads_back(true, |rng| Lone { only: list(rng, text) });
}

#[test]
fn awkward_column_names() {
    assert_reads_back(false, |rng| {
        let columns = (0..rng.usize(1..4)).map(|_| (text(rng) + pick(rng, PIECES), text(rng)));
        columns.collect::<BTreeMap<String, String>>()
    });
}

#[test]
fn awkward_names_of_lists() {
    assert_reads_back(false, |rng| {
        let column = |_| (text(rng) + pick(rng, PIECES), vec![text(rng), text(rng)]);
        (0..2).map(column).collect::<BTreeMap<String, Vec<String>>>()
    });
}

#[test]
fn appending_gives_the_bytes_of_one_write() {
    let folder = tempfile::tempdir().unwrap();
    let mut compared = 0;
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let Settings { writer, chosen, .. } = settings(rng, true);
        let (writer, records) = (writer.for_type::<Nested>(), [nested(rng), nested(rng)]);
        let Ok(whole) = writer.clone().to_vec(&records) else { continue };
        let path = folder.path().join(format!("{seed}.csv"));
        for record in &records {
            let appended = writer.clone().append_to_path(&path).and_then(|mut writer| {
                writer.serialize(record)?;
                writer.finish()
            });
            assert!(appended.is_ok(), "seed {seed}: {chosen}\n{appended:?}");
        }
        let shown = |bytes: &[u8]| bytes.escape_ascii().to_string();
        assert_eq!(shown(&std::fs::read(path).unwrap()), shown(&whole), "seed {seed}: {chosen}");
        compared += 1;
    }
    assert!(compared > 300);
}

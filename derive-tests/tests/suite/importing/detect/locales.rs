//! Random records in the spellings of ten locales read back equal, or are refused.

use chrono::{Datelike, NaiveDate};
use fastrand::Rng;
use rust_decimal::Decimal;

use super::plain;
use crate::common::records;

records! {
    struct Sale {
        day: NaiveDate,
        count: u32,
        kg: Option<f64>,
        paid: bool,
        country: Option<String>,
        tags: Vec<String>,
        price: Decimal,
    }
}

/// In the patterns, `D` and `M` have two digits and `Y` four, and `d`, `m` and `y` are the short forms.
/// `#` is an amount's digits.
struct Locale {
    separator: char,
    mark: char,
    grouping: &'static str,
    dates: [&'static str; 2],
    amounts: [&'static str; 2],
    booleans: [&'static str; 2],
    no_value: &'static str,
    delimiter: &'static str,
}

#[rustfmt::skip]
const LOCALES: [(&str, Locale); 10] = [
    ("en-US", Locale { separator: ',', mark: '.', grouping: ",", dates: ["m/d/Y", "M/D/y"], amounts: ["$#", "($#)"], booleans: ["No", "Yes"], no_value: "N/A", delimiter: ", " }),
    ("en-GB", Locale { separator: ',', mark: '.', grouping: ",", dates: ["D/M/Y", "D/M/y"], amounts: ["£#", "-£#"], booleans: ["FALSE", "TRUE"], no_value: "-", delimiter: "; " }),
    ("en-IN", Locale { separator: ',', mark: '.', grouping: ",", dates: ["D-M-Y", "d/m/y"], amounts: ["₹#", "-₹#"], booleans: ["N", "Y"], no_value: "NA", delimiter: "|" }),
    ("de-DE", Locale { separator: ';', mark: ',', grouping: ".", dates: ["D.M.Y", "D.M.y"], amounts: ["# €", "#- €"], booleans: ["FALSCH", "WAHR"], no_value: "k.A.", delimiter: ", " }),
    ("de-CH", Locale { separator: ';', mark: '.', grouping: "’", dates: ["d.m.Y", "D.M.y"], amounts: ["CHF #", "CHF-#"], booleans: ["nein", "ja"], no_value: "", delimiter: ";" }),
    ("fr-FR", Locale { separator: ';', mark: ',', grouping: "\u{202f}", dates: ["D/M/Y", "D/M/y"], amounts: ["#\u{a0}€", "-#\u{a0}€"], booleans: ["non", "oui"], no_value: "n.d.", delimiter: " ; " }),
    ("pt-BR", Locale { separator: ',', mark: ',', grouping: ".", dates: ["D/M/Y", "d/m/y"], amounts: ["R$ #", "-R$ #"], booleans: ["Não", "Sim"], no_value: "NULL", delimiter: "," }),
    ("nl-NL", Locale { separator: '\t', mark: ',', grouping: ".", dates: ["d-m-Y", "D-M-y"], amounts: ["€ #", "€ -#"], booleans: ["nee", "ja"], no_value: "?", delimiter: ";" }),
    ("sv-SE", Locale { separator: ';', mark: ',', grouping: "\u{a0}", dates: ["Y-M-D", "y-M-D"], amounts: ["# kr", "−# kr"], booleans: ["nej", "ja"], no_value: "NA", delimiter: ", " }),
    ("ja-JP", Locale { separator: ',', mark: '.', grouping: ",", dates: ["Y/m/d", "y/M/D"], amounts: ["¥#", "-¥#"], booleans: ["0", "1"], no_value: "#N/A", delimiter: "|" }),
];

/// What one export does, of all that its locale allows.
struct Style<'l> {
    locale: &'l Locale,
    is_indian: bool,
    has_grouping: bool,
    has_currency: bool,
    date: &'static str,
}

impl Style<'_> {
    /// `digits` has no sign.
    fn number(&self, digits: &str) -> String {
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let mut text = String::new();
        for (at, digit) in whole.char_indices() {
            let left = whole.len() - at;
            let starts_group =
                if self.is_indian { left >= 3 && left % 2 == 1 } else { left % 3 == 0 };
            if self.has_grouping && at > 0 && starts_group {
                text += self.locale.grouping;
            }
            text.push(digit);
        }
        if fraction.is_empty() { text } else { format!("{text}{}{fraction}", self.locale.mark) }
    }

    fn line(&self, sale: &Sale) -> String {
        let (locale, day) = (self.locale, sale.day);
        let date = self.date.chars().map(|c| match c {
            'D' => format!("{:02}", day.day()),
            'M' => format!("{:02}", day.month()),
            'Y' => day.year().to_string(),
            'd' => day.day().to_string(),
            'm' => day.month().to_string(),
            'y' => format!("{:02}", day.year() % 100),
            other => other.to_string(),
        });
        let amounts = if self.has_currency { locale.amounts } else { ["#", "-#"] };
        let amount = amounts[usize::from(sale.price.is_sign_negative())];
        let cells = [
            date.collect(),
            self.number(&sale.count.to_string()),
            sale.kg.map_or(locale.no_value.to_owned(), |kg| self.number(&kg.to_string())),
            locale.booleans[usize::from(sale.paid)].to_owned(),
            sale.country.clone().unwrap_or_default(),
            sale.tags.join(locale.delimiter),
            amount.replace('#', &self.number(&sale.price.abs().to_string())),
        ];
        let cells =
            cells.map(|it| if it.contains(locale.separator) { format!("\"{it}\"") } else { it });
        cells.join(&locale.separator.to_string()) + "\n"
    }
}

/// Three places and days up to 12 come often, as those are what can be misread.
fn sale(random: &mut Rng, places: u32) -> Sale {
    let digits = |random: &mut Rng| {
        let length = random.u32(1..8);
        random.i64(1..10_i64.pow(length))
    };
    let last_day = if random.bool() { 12 } else { 28 };
    let day = NaiveDate::from_ymd_opt(
        random.i32(1995..2030),
        random.u32(1..13),
        random.u32(1..=last_day),
    );
    let tags = (0..random.usize(0..4))
        .map(|_| ["new", "NA", "two words", "1.5"][random.usize(0..4)].to_owned());
    Sale {
        day: day.unwrap(),
        tags: tags.collect(),
        count: (digits(random) * [1, 1000][random.usize(0..2)] % 4_000_000_000) as u32,
        kg: (random.u8(0..4) > 0).then(|| digits(random) as f64 / 1000.0),
        paid: random.bool(),
        country: random
            .choice([None, Some("NA"), Some("-"), Some("1,5")])
            .unwrap()
            .map(String::from),
        price: Decimal::new(digits(random) * [1, -1][random.usize(0..2)], places),
    }
}

#[test]
fn the_same_values_or_an_error() {
    const FILES: usize = 60;
    for (seed, (name, locale)) in (0..).zip(&LOCALES) {
        let random = &mut Rng::with_seed(seed);
        let mut read_whole = 0;
        for file_number in 0..FILES {
            let style = Style {
                locale,
                is_indian: *name == "en-IN",
                has_grouping: random.bool(),
                has_currency: random.bool(),
                date: locale.dates[file_number % 2],
            };
            let (places, length) = (random.u32(0..4), [1, 2, 3, 20][random.usize(0..4)]);
            let sales = Vec::from_iter((0..length).map(|_| sale(random, places)));
            let header = "day,count,kg,paid,country,tags,price\n"
                .replace(',', &locale.separator.to_string());
            let file = sales.iter().fold(header.clone(), |file, sale| file + &style.line(sale));

            for seen in [file.len(), random.usize(header.len()..file.len())] {
                let is_long_and_plain = length == 20 && seen == file.len() && file_number % 2 == 0;
                let found = match plain().detect::<Sale>(&file.as_bytes()[..seen]) {
                    Ok(found) => found,
                    Err(error) if is_long_and_plain => panic!("{name}: {error}\n{file}"),
                    Err(_) => continue,
                };
                let read = found.builder().from_reader(file.as_bytes()).into_deserialize::<Sale>();
                let read = Vec::from_iter(read);
                assert_eq!(read.len(), sales.len(), "{name}\n{file}");
                for (read, written) in read.into_iter().zip(&sales) {
                    match read {
                        Ok(read) => {
                            assert_eq!(read, *written, "{name}, {seen} bytes\n{file}{found}")
                        }
                        // No setting reads a short year that comes first.
                        Err(_) if style.date.starts_with('y') => {}
                        // Otherwise only what `detect` has not seen may be refused.
                        Err(error) => assert!(seen < file.len(), "{name}: {error}\n{file}{found}"),
                    }
                }
                read_whole += usize::from(seen == file.len());
            }
        }
        assert!(read_whole >= FILES / 3, "{name}: only {read_whole} files were read");
    }
}

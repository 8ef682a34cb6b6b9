//! The type of a leaf: the narrowest from which every text in its place could be printed again.

use std::borrow::Cow;

use serde_csvpp::ReaderBuilder;

/// In order of preference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LeafType {
    Bool,
    Signed,
    Unsigned,
    Float,
    Text,
}

impl LeafType {
    const fn bit(self) -> u8 {
        1 << self as u8
    }
}

/// What the values in one place have shown.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Seen {
    /// A bit for each type that holds all of the texts, once there has been one.
    types: Option<u8>,
    has_empty: bool,
    has_null: bool,
}

impl Seen {
    pub fn add_null(&mut self) {
        self.has_null = true;
    }

    pub fn add_text(&mut self, text: &str, spelling: &Spelling) {
        match self.types {
            _ if text.is_empty() => self.has_empty = true,
            Some(0) => {}
            types => self.types = Some(types.unwrap_or(u8::MAX) & spelling.types_for(text)),
        }
    }

    pub fn has_text(&self) -> bool {
        self.types.is_some()
    }

    pub fn leaf_type(&self) -> LeafType {
        use LeafType::{Bool, Float, Signed, Text, Unsigned};
        let holds_all = |it: &LeafType| self.types.unwrap_or(0) & it.bit() != 0;
        [Bool, Signed, Unsigned, Float].into_iter().find(holds_all).unwrap_or(Text)
    }

    /// Whether some value is missing. An empty cell is a value only where the type is text.
    pub fn is_optional(&self) -> bool {
        self.has_null || (self.has_empty && self.leaf_type() != LeafType::Text)
    }
}

/// How the file spells numbers and booleans.
#[derive(Clone, Debug, Default)]
pub struct Spelling {
    pub is_all_text: bool,
    pub decimal_comma: bool,
    pub digit_grouping: Option<char>,
    /// Pairs of words for true and false, in lower case.
    pub bool_words: Vec<(String, String)>,
}

impl Spelling {
    fn types_for(&self, text: &str) -> u8 {
        if self.is_all_text {
            return 0;
        }
        let as_bool = self.bool(text).map_or(0, |_| LeafType::Bool.bit());
        as_bool | self.plain_number(text).map_or(0, |number| types_for_number(&number))
    }

    pub fn bool(&self, text: &str) -> Option<bool> {
        let by_words = |(yes, no): &(String, String)| {
            let word = text.to_lowercase();
            (word == *yes || word == *no).then_some(word == *yes)
        };
        text.parse().ok().or_else(|| self.bool_words.iter().find_map(by_words))
    }

    /// The text as Rust and JSON spell a number, if that type holds it.
    pub fn number<'t>(&self, text: &'t str, leaf_type: LeafType) -> Option<Cow<'t, str>> {
        self.plain_number(text).filter(|number| types_for_number(number) & leaf_type.bit() != 0)
    }

    /// The text with no grouping and a decimal point, unless it breaks the file's convention.
    pub fn plain_number<'t>(&self, text: &'t str) -> Option<Cow<'t, str>> {
        let mut plain = Cow::Borrowed(text);
        if let Some(grouping) = self.digit_grouping {
            let is_grouping = |c: char| c == grouping || (grouping == ' ' && c.is_whitespace());
            if text.contains(is_grouping) {
                self.is_well_grouped(text, grouping).then_some(())?;
                plain = Cow::Owned(text.replace(is_grouping, ""));
            }
        }
        match self.decimal_comma {
            true if plain.contains('.') => None,
            true if plain.contains(',') => Some(Cow::Owned(plain.replace(',', "."))),
            _ => Some(plain),
        }
    }

    /// The library is asked, so that a number here is one to a program that uses it.
    fn is_well_grouped(&self, text: &str, grouping: char) -> bool {
        let reader =
            ReaderBuilder::new().decimal_comma(self.decimal_comma).digit_grouping(grouping);
        let file = format!("number\n\"{text}\"\n");
        text == text.trim() && reader.from_slice::<Vec<(f64,)>>(file.as_bytes()).is_ok()
    }
}

/// The bits of the numeric types that lose nothing of `text`.
fn types_for_number(text: &str) -> u8 {
    let bit_if = |holds: bool, leaf_type: LeafType| if holds { leaf_type.bit() } else { 0 };
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (whole, rest) = unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
    if whole.is_empty() || (whole.starts_with('0') && whole != "0") || text == "-0" {
        return 0;
    }
    if rest.is_empty() {
        let Ok(value) = text.parse::<i128>() else { return 0 };
        return bit_if(i64::try_from(value).is_ok(), LeafType::Signed)
            | bit_if(u64::try_from(value).is_ok(), LeafType::Unsigned)
            | bit_if(value.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS, LeafType::Float);
    }
    // Any 15 digits survive a float, which spares most cells the parsing.
    let is_short = unsigned.len() <= 16
        && rest.strip_prefix('.').is_some_and(|fraction| {
            fraction.bytes().all(|byte| byte.is_ascii_digit())
                && (fraction == "0" || fraction.ends_with(|c| c != '0'))
        });
    bit_if(is_short || is_shortest_float(text), LeafType::Float)
}

/// Whether printing the float gives the text again, with an exponent or without.
fn is_shortest_float(text: &str) -> bool {
    let Some(value) = text.parse().ok().filter(|value: &f64| value.is_finite()) else {
        return false;
    };
    match text.split_once('e') {
        // JavaScript prints `1e+21` and Python `1e-07`. With no sign, `1e5` may well be a code.
        Some((digits, exponent)) if exponent.starts_with(['+', '-']) => exponent
            .parse()
            .is_ok_and(|exponent: i32| format!("{value:e}") == format!("{digits}e{exponent}")),
        _ => format!("{value:?}") == text || value.to_string() == text,
    }
}

#[cfg(test)]
mod tests {
    use super::LeafType::{Bool, Float, Signed, Text, Unsigned};
    use super::*;

    fn type_of(texts: &str, spelling: &Spelling) -> LeafType {
        let mut seen = Seen::default();
        texts.split('|').for_each(|text| seen.add_text(text, spelling));
        seen.leaf_type()
    }

    #[test]
    fn a_type_holds_every_text_of_its_column() {
        for (texts, expected) in [
            ("true|false|", Bool),
            ("0|-7|9223372036854775807", Signed),
            ("0|18446744073709551615", Unsigned),
            ("1|2.0|-0.0|0.30000000000000004|1e21|1e+21|1.5e-07|0.00000000000000000001", Float),
            ("-1|18446744073709551615", Text),
            ("0.5|9007199254740993", Text),
            ("true|1", Text),
            ("|", Text),
        ] {
            assert_eq!(type_of(texts, &Spelling::default()), expected, "{texts}");
        }
    }

    #[test]
    fn a_spelling_that_a_number_would_lose_is_text() {
        let texts = "007|1.10|1234567890123456789012345|+1|-0|-| 1|1 |1.|.5|1e5|12e-3|1E-7|1e999|\
                     1e-999|NaN|inf|0x10|1_000|1,5|0.1234567890123456789|1.2.3|٣|TRUE|00.5";
        for text in texts.split('|') {
            assert_eq!(type_of(text, &Spelling::default()), Text, "{text}");
        }
    }

    #[test]
    fn a_float_prints_as_the_text_that_it_was_taken_from() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut floats = 0;
        for _ in 0..50_000 {
            let mut digits =
                |most| -> String { (0..random.usize(1..most)).map(|_| random.digit(10)).collect() };
            let text = format!("{}.{}", digits(12), digits(12));
            let value: f64 = text.parse().unwrap();
            let prints_again = value.to_string() == text || format!("{value:?}") == text;
            assert_eq!(type_of(&text, &Spelling::default()) == Float, prints_again, "{text}");
            floats += usize::from(prints_again);
        }
        assert!(floats > 10_000);
    }

    #[test]
    fn numbers_follow_the_convention_of_the_file() {
        let german =
            Spelling { decimal_comma: true, digit_grouping: Some('.'), ..Spelling::default() };
        assert_eq!(german.number("1.234,5", Float).unwrap(), "1234.5");
        assert_eq!(type_of("1.000|7", &german), Signed);
        assert_eq!(type_of("1.5", &german), Text);
    }
}

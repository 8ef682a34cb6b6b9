//! The type that fits all values of a place.

use super::spelling::unpadded;
use super::{Kind, LeafType, Moment, Number, Spelling};

/// How far to go in finding types.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inference {
    /// The types that the source has. In CSV++, those from which each text could be printed again.
    Plain,
    /// Also those that keep the value and not the spelling, as for `9.50`, `TRUE` and `5 Mar 2024`.
    Typed,
}

/// A set of the constants below. Each names a type that holds a value, or all values of a place.
type Fits = u16;

const BOOL: Fits = 1;
const INT64: Fits = 1 << 1;
const UINT64: Fits = 1 << 2;
/// A float that is spelled as programs print one.
const PRINTED_FLOAT: Fits = 1 << 3;
const FLOAT: Fits = 1 << 4;
const DECIMAL: Fits = 1 << 5;
const DATE: Fits = 1 << 6;
const LOCAL_TIMESTAMP: Fits = 1 << 7;
const ZONED_TIMESTAMP: Fits = 1 << 8;
const MICROSECONDS: Fits = 1 << 9;
const NANOSECONDS: Fits = 1 << 10;
const TIME: Fits = 1 << 11;

const NUMBERS: Fits = INT64 | UINT64 | PRINTED_FLOAT | FLOAT | DECIMAL;
const MOMENTS: Fits = DATE | LOCAL_TIMESTAMP | ZONED_TIMESTAMP;

/// Numbers with more places than this are taken for measurements, and not for amounts.
const MOST_PLACES_OF_AMOUNT: usize = 9;
/// The digits of a decimal that 64 bits, rust_decimal and Parquet's readers hold. A column gets the
/// first that is enough, which leaves room for larger values in another part of the table.
const PRECISIONS: [u8; 3] = [18, 28, LeafType::MOST_DIGITS];

/// What the values in one place have shown.
#[derive(Clone, Debug, PartialEq)]
pub struct Seen {
    plain: Fits,
    /// It has all that `plain` has.
    typed: Fits,
    whole_digits: usize,
    places: usize,
    has_text: bool,
    /// Whether there was more than `NaN` and `inf`, which alone may as well be words.
    has_digits: bool,
    has_empty: bool,
    has_null: bool,
    has_typed_value: bool,
    has_date_without_time: bool,
}

impl Default for Seen {
    fn default() -> Self {
        Self {
            plain: Fits::MAX,
            typed: Fits::MAX,
            whole_digits: 0,
            places: 0,
            has_text: false,
            has_digits: false,
            has_empty: false,
            has_null: false,
            has_typed_value: false,
            has_date_without_time: false,
        }
    }
}

impl Seen {
    pub fn add_null(&mut self) {
        self.has_null = true;
    }

    #[inline]
    pub fn add_leaf(&mut self, kind: Kind, text: &str, spelling: &Spelling) {
        self.has_typed_value |= !matches!(kind, Kind::Untyped | Kind::Text);
        if text.is_empty() {
            self.has_empty = true;
            // An empty cell is no value. An empty string is one, and no number.
            if kind == Kind::Text {
                self.keep(0, !(BOOL | NUMBERS));
            }
        } else {
            self.has_text = true;
            if self.typed != 0 {
                self.narrow(kind, text, spelling);
            }
        }
    }

    fn narrow(&mut self, kind: Kind, text: &str, spelling: &Spelling) {
        let own = match kind {
            Kind::Untyped => return self.add_untyped(text, spelling),
            Kind::Text => {
                let typed = self.fits_as_moment(text, spelling);
                return self.keep(0, typed);
            }
            Kind::Bool => BOOL,
            Kind::Number => Number::parse(text).map_or(FLOAT, |it| self.fits_of_number(it)),
            Kind::Time => TIME,
            _ => Moment::parse(text).map_or(0, |it| self.fits_of_moment(it)),
        };
        self.keep(own, own);
    }

    fn add_untyped(&mut self, padded: &str, spelling: &Spelling) {
        let text = unpadded(padded);
        let (mut plain, mut typed) = (0, 0);
        if self.typed & BOOL != 0 && spelling.bool(text).is_some() {
            (plain, typed) = (spelling.exact_bool(text).map_or(0, |_| BOOL), BOOL);
        }
        if self.typed & NUMBERS != 0 {
            match spelling.number(text).as_deref().and_then(Number::parse) {
                Some(number) if number.looks_like_code() && !number.is_spelled_as_float() => {}
                Some(number) => {
                    typed |= self.fits_of_number(number);
                    plain |= typed & (INT64 | UINT64 | PRINTED_FLOAT);
                }
                None => typed |= Number::word(text).map_or(0, |_| FLOAT),
            }
        }
        if typed == 0 {
            typed = self.fits_as_moment(text, spelling);
        }
        let is_padded = text.len() < padded.len()
            || (spelling.has_number_settings && text.trim().len() < text.len());
        self.keep(if is_padded { 0 } else { plain }, typed);
    }

    fn keep(&mut self, plain: Fits, typed: Fits) {
        self.plain &= plain;
        self.typed &= typed;
    }

    /// Also notes how many digits a decimal would need.
    #[inline]
    fn fits_of_number(&mut self, number: Number<'_>) -> Fits {
        self.has_digits = true;
        self.whole_digits = self.whole_digits.max(number.whole_digits());
        self.places = self.places.max(number.places());
        let mut fits = if number.has_exponent() { 0 } else { DECIMAL };
        // Only a float tells `-0` from `0`.
        if let Some(integer) = number.integer().filter(|_| !number.is_negative_zero()) {
            fits |= i64::try_from(integer).map_or(0, |_| INT64);
            fits |= u64::try_from(integer).map_or(0, |_| UINT64);
        }
        if self.typed & FLOAT == 0 {
            fits
        } else if number.survives_float() {
            fits | FLOAT | if number.is_spelled_as_float() { PRINTED_FLOAT } else { 0 }
        } else {
            fits | if number.is_nearly_float() { FLOAT } else { 0 }
        }
    }

    fn fits_as_moment(&mut self, text: &str, spelling: &Spelling) -> Fits {
        let moment = (self.typed & MOMENTS != 0).then(|| spelling.moment(text)).flatten();
        moment.map_or(0, |(moment, _)| self.fits_of_moment(moment))
    }

    fn fits_of_moment(&mut self, moment: Moment) -> Fits {
        self.has_date_without_time |= moment.time.is_none();
        let form = match (moment.time, moment.offset) {
            (None, _) => DATE | LOCAL_TIMESTAMP,
            (_, None) => LOCAL_TIMESTAMP,
            _ => ZONED_TIMESTAMP,
        };
        form | moment.count(false).map_or(0, |_| MICROSECONDS)
            | moment.count(true).map_or(0, |_| NANOSECONDS)
    }

    /// Adds what another place has shown.
    pub fn merge(&mut self, other: &Self) {
        self.keep(other.plain, other.typed);
        self.whole_digits = self.whole_digits.max(other.whole_digits);
        self.places = self.places.max(other.places);
        self.has_text |= other.has_text;
        self.has_digits |= other.has_digits;
        self.has_empty |= other.has_empty;
        self.has_null |= other.has_null;
        self.has_date_without_time |= other.has_date_without_time;
        self.has_typed_value |= other.has_typed_value;
    }

    pub fn has_text(&self) -> bool {
        self.has_text
    }

    /// Whether the source itself had a number, a boolean or a date here.
    pub fn has_typed_value(&self) -> bool {
        self.has_typed_value
    }

    pub fn has_date_without_time(&self) -> bool {
        self.has_date_without_time
    }

    pub fn forget_kinds(&mut self) {
        self.has_typed_value = false;
    }

    /// Whether some value is missing. An empty cell is a value only where the type is text.
    pub fn is_optional(&self, leaf_type: LeafType) -> bool {
        self.has_null || (self.has_empty && leaf_type != LeafType::Text)
    }

    pub fn leaf_type(&self, inference: Inference) -> LeafType {
        let fits = if inference == Inference::Typed { self.typed } else { self.plain };
        let has = |wanted: Fits| self.has_text && fits & wanted != 0;
        let is_amount = inference == Inference::Typed && self.places <= MOST_PLACES_OF_AMOUNT;
        let decimal = self.decimal().filter(|_| has(DECIMAL) && (is_amount || !has(FLOAT)));
        match decimal {
            _ if has(BOOL) => LeafType::Bool,
            _ if has(INT64) => LeafType::Int64,
            _ if has(UINT64) => LeafType::UInt64,
            _ if has(PRINTED_FLOAT) => LeafType::Float64,
            Some(decimal) => decimal,
            _ if has(FLOAT) && self.has_digits => LeafType::Float64,
            _ if has(DATE) => LeafType::Date,
            _ if has(MOMENTS) && has(MICROSECONDS | NANOSECONDS) => LeafType::Timestamp {
                is_zoned: has(ZONED_TIMESTAMP),
                has_nanoseconds: !has(MICROSECONDS),
            },
            _ if has(TIME) => LeafType::Time { has_nanoseconds: false },
            _ => LeafType::Text,
        }
    }

    /// The digits that a decimal needs to hold all of the numbers.
    pub fn digits(&self) -> usize {
        self.whole_digits + self.places
    }

    fn decimal(&self) -> Option<LeafType> {
        let precision = PRECISIONS.into_iter().find(|&it| self.digits() <= it.into())?;
        LeafType::decimal(precision, self.places.try_into().ok()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn type_of(kind: Kind, texts: &str, inference: Inference) -> String {
        let (mut seen, spelling) = (Seen::default(), Spelling::default());
        texts.split('|').for_each(|text| seen.add_leaf(kind, text, &spelling));
        seen.leaf_type(inference).to_string()
    }

    fn plain(texts: &str) -> String {
        type_of(Kind::Untyped, texts, Inference::Plain)
    }

    #[test]
    fn a_type_holds_every_text_of_its_column() {
        for (texts, expected) in [
            ("true|false|", "boolean"),
            ("0|-7|9223372036854775807", "int64"),
            ("0|18446744073709551615", "uint64"),
            ("1|2.0|-0.0|0.30000000000000004|1e21|1e+21|1.5e-07|0.00000000000000000001", "float64"),
            ("68.19567810587429|-65.613616999999977|-0|3", "float64"),
            ("-1|18446744073709551615", "text"),
            ("0.5|9007199254740993", "text"),
            ("true|1", "text"),
            ("|", "text"),
        ] {
            assert_eq!(plain(texts), expected, "{texts}");
        }
    }

    #[test]
    fn a_spelling_that_a_number_would_lose_is_text() {
        let texts = "007|1.10|1234567890123456789012345|+1|-| 1|1 |1.|.5|1e5|12e-3|1E-7|1e999|\
                     1e-999|NaN|inf|0x10|1_000|1,5|0.1234567890123456789|1.2.3|٣|TRUE|00.5|\
                     0.30000000000000003|2024-03-05|0e0|10000000000000000000000000000000000000000";
        texts.split('|').for_each(|text| assert_eq!(plain(text), "text", "{text}"));
    }

    #[test]
    fn a_float_prints_as_the_text_that_it_was_taken_from() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut floats = 0;
        for _ in 0..20_000 {
            let mut digits =
                |most| -> String { (0..random.usize(1..most)).map(|_| random.digit(10)).collect() };
            let (whole, fraction) = (digits(12), digits(12));
            let text = format!("{whole}.{fraction}");
            let value: f64 = text.parse().unwrap();
            let prints_again = format!("{value:?}") == text
                || value.to_string() == text
                || (format!("{value:.*}", fraction.len()) == text && !text.ends_with('0'));
            assert_eq!(plain(&text) == "float64", prints_again, "{text}");
            floats += usize::from(prints_again);
        }
        assert!(floats > 4_000);
    }

    #[test]
    fn typed_keeps_the_value_and_not_the_spelling() {
        for (texts, expected) in [
            ("TRUE|False|true", "boolean"),
            (" 1|2 ", "int64"),
            ("1.5|2", "float64"),
            ("9.50|100|.125|+1.5", "decimal(18,3)"),
            ("1234567890123456789012345", "decimal(28,0)"),
            ("1.50|1.5E-3|NaN|-inf", "float64"),
            ("1.50|0.30000000000000003", "float64"),
            ("2024-03-05|5 Mar 2024|", "date"),
            ("2024-03-05|2024-03-05 10:00:00.5", "timestamp"),
            ("2024-03-05T10:00:00Z|2024-03-05T10:00:00.123456789+01:00", "timestamp_tz_ns"),
            ("2024-03-05T10:00:00Z|2024-03-05T10:00:00", "text"),
            ("9999-01-01|2024-03-05T10:00:00.123456789", "text"),
            ("5/3/2024", "text"),
            ("007|1.50", "text"),
            ("+4712345678", "text"),
            ("12E3", "text"),
            ("NaN|inf", "text"),
        ] {
            assert_eq!(type_of(Kind::Untyped, texts, Inference::Typed), expected, "{texts}");
        }
    }

    #[test]
    fn a_source_with_types_keeps_them() {
        for (kind, texts, plain, typed) in [
            (Kind::Text, "505874924095815681", "text", "text"),
            (Kind::Text, "true", "text", "text"),
            (Kind::Text, "2024-03-05|", "text", "date"),
            (Kind::Number, "9.50|1", "float64", "decimal(18,2)"),
            (Kind::Number, "1e5|2", "float64", "float64"),
            (Kind::Number, "-1|18446744073709551615", "decimal(28,0)", "decimal(28,0)"),
            (Kind::Number, "1e400", "text", "text"),
        ] {
            assert_eq!(type_of(kind, texts, Inference::Plain), plain, "{texts}");
            assert_eq!(type_of(kind, texts, Inference::Typed), typed, "{texts}");
        }
    }
}

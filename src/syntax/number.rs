//! Numbers and booleans from text.

use std::borrow::Cow;
use std::str::FromStr;

use super::dialect::bad_setting;
use super::plain;
use crate::error::{Remedy, Result, Setting};

/// The floats that are written as words.
pub(crate) const NON_FINITE: [&str; 3] = ["NaN", "inf", "-inf"];

/// How a file spells its scalars.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Spelling {
    pub decimal_comma: bool,
    pub certainty: Certainty,
    pub digit_grouping: Option<char>,
    /// The symbols that may stand beside a number. With any, even an empty one, `(5)` and `5-` are
    /// negative. Only `detect` gives more than one, for a file whose columns differ.
    pub currencies: Vec<String>,
    pub true_words: Vec<String>,
    pub false_words: Vec<String>,
    /// Only Rust's own spellings, with nothing around them.
    pub strict: bool,
}

/// How sure the reader is of the decimal mark. The last three are set only by `detect`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Certainty {
    /// Nobody has said which mark the file has, so it is taken to be the point.
    #[default]
    Assumed,
    /// The caller has called `decimal_comma`.
    Given,
    /// `detect` knows the mark, so even a decimal type may not read the other one.
    Settled,
    /// `detect` has seen no number that shows the mark, so a later `1.500` is refused: it could be 1500.
    Doubted,
    /// `detect` is at work. Every number with a point or a comma is refused, which shows it where those are.
    Withheld,
}

/// A buffer that holds any ordinary number, so that respelling one allocates nothing.
pub(crate) type Room = [u8; 64];
pub(crate) const ROOM: Room = [0; 64];

/// A number or boolean, for a type that does not say what it wants.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scalar {
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    Float(f64),
}

impl Spelling {
    /// Refuses a spelling in which some text would have two meanings.
    pub fn check(&self) -> Result<()> {
        let mark = char::from(self.decimal_mark());
        let is_taken = |&c: &char| [mark, '-', '+'].contains(&c) || c.is_alphanumeric();
        if let Some(taken) = self.digit_grouping.filter(is_taken) {
            let cause = format!("{taken:?} cannot group digits where the decimal mark is {mark:?}");
            let remedy = Remedy::new("choose another character").or("change ");
            return Err(bad_setting(cause, remedy.setting(Setting::bare("decimal_comma"))));
        }
        for symbol in &self.currencies {
            if symbol.contains(|c: char| c.is_ascii_digit() || "()+-".contains(c))
                || !symbol.is_empty() && symbol.chars().all(|c| ".,eE".contains(c))
            {
                let cause = format!("the currency `{symbol}` could be a part of a number");
                let remedy = Remedy::new("give ").setting(Setting::bare("currency"));
                return Err(bad_setting(cause, remedy.text(" the symbol alone")));
            }
        }
        for word in self.true_words.iter().chain(&self.false_words) {
            if word.is_empty() || self.bool(word).is_none() {
                let cause = format!("`{word}` does not tell true from false");
                let remedy = Remedy::new("choose other ").setting(Setting::bare("bool_words"));
                return Err(bad_setting(cause, remedy));
            }
        }
        Ok(())
    }

    /// The spelling inside `[1.5, 2]`. Programs write such lists, and always with a decimal point.
    pub fn of_programs(&self) -> Self {
        let certainty = Certainty::Assumed;
        Self { decimal_comma: false, digit_grouping: None, certainty, ..self.clone() }
    }

    #[inline]
    pub fn decimal_mark(&self) -> u8 {
        if self.decimal_comma { b',' } else { b'.' }
    }

    /// The mark with which [`plain::f64`] may read a number. While the mark is in doubt, this is a
    /// byte that no text holds, so that each fraction comes to [`Self::normalize`].
    #[inline]
    pub fn plain_mark(&self) -> u8 {
        match self.certainty {
            Certainty::Doubted | Certainty::Withheld => 0xFF,
            _ => self.decimal_mark(),
        }
    }

    /// Whether the text has a mark that `detect` has ruled out or left open. It must then be kept from a
    /// type that would parse it in its own way, as `Decimal` would take `1.500` for 1.5.
    #[inline]
    pub fn forbids(&self, text: &str) -> bool {
        match self.certainty {
            Certainty::Assumed | Certainty::Given => false,
            _ => text.contains(['.', ',']) && self.normalize(text, &mut { ROOM }).is_none(),
        }
    }

    /// Whether no setting and no padding could make the text another number than it is to Rust.
    #[inline]
    pub fn is_rusts(&self, text: &str) -> bool {
        !self.decimal_comma
            && self.digit_grouping.is_none()
            && self.currencies.is_empty()
            && text.is_ascii()
            && text.trim() == text
    }

    /// The number as Rust spells it: with no padding, grouping or currency, and with a decimal point.
    ///
    /// `None` if the text has a mark where this spelling has none. Other text that is no number may
    /// come back as it is, for `parse` to refuse.
    pub fn normalize<'t>(&self, text: &'t str, room: &'t mut Room) -> Option<Cow<'t, str>> {
        let text = if self.strict { text } else { text.trim() };
        if !self.strict && !text.is_ascii() && text.contains(|c| as_ascii(c) != c) {
            return Some(Cow::Owned(self.normalize(&folded(text), room)?.into_owned()));
        }
        let amount = self.currencies.iter().find_map(|symbol| Amount::of(text, symbol));
        let amount = amount.unwrap_or(Amount { is_negative: false, digits: text });
        let digits = amount.digits;
        let needs_change =
            |c| self.is_grouping(c) || (self.decimal_comma && matches!(c, ',' | '.'));
        Some(match self.certainty {
            Certainty::Withheld if digits.contains(['.', ',']) => return None,
            Certainty::Doubted if has_either_mark(digits) => return None,
            _ if !amount.is_negative && !digits.contains(needs_change) => Cow::Borrowed(digits),
            _ if digits.len() < room.len() => Cow::Borrowed(self.respell(amount, room)?),
            _ => Cow::Owned(self.respell(amount, &mut vec![0; digits.len() + 1])?.to_owned()),
        })
    }

    /// Spreadsheets group with no-break spaces where people type a plain one.
    fn is_grouping(&self, c: char) -> bool {
        self.digit_grouping.is_some_and(|it| c == it || (it == ' ' && c.is_whitespace()))
    }

    /// Writes the amount to `out` with a decimal point and no grouping.
    fn respell<'o>(&self, amount: Amount<'_>, out: &'o mut [u8]) -> Option<&'o str> {
        let mark = char::from(self.decimal_mark());
        let (mut length, mut is_grouped) = (usize::from(amount.is_negative), false);
        out[0] = b'-';
        for c in amount.digits.chars() {
            if self.is_grouping(c) {
                is_grouped = true;
            } else if c.is_ascii() && (c != '.' || c == mark) {
                out[length] = if c == mark { b'.' } else { c as u8 };
                length += 1;
            } else {
                return None;
            }
        }
        if is_grouped {
            let (whole, fraction) = amount.digits.split_once(mark).unwrap_or((amount.digits, ""));
            let is_grouping = |c| self.is_grouping(c);
            if fraction.contains(is_grouping)
                || !is_well_grouped(whole.trim_start_matches(['+', '-']), is_grouping)
            {
                return None;
            }
        }
        std::str::from_utf8(&out[..length]).ok()
    }

    /// What [`Self::normalize`] gives, if that is a number.
    pub fn plain_number<'t>(&self, text: &'t str) -> Option<Cow<'t, str>> {
        let mut room = ROOM;
        let plain = self.normalize(text, &mut room)?;
        parse_float::<f64>(&plain)?;
        Some(if plain == text { Cow::Borrowed(text) } else { Cow::Owned(plain.into_owned()) })
    }

    /// An integer may also be spelled `12.0`, but not `12.000`, which is twelve thousand in much of the world.
    pub fn integer<T: FromStr>(&self, text: &str) -> Option<T> {
        let mut room = ROOM;
        let text = self.normalize(text, &mut room)?;
        if self.strict {
            return text.parse().ok();
        }
        if let Some((mantissa, exponent)) = text.split_once("e+") {
            return round_number(mantissa, exponent)?.parse().ok();
        }
        let (whole, zeros) = text.split_once('.').unwrap_or((&text, ""));
        let may_be_grouped = self.digit_grouping.is_none() && has_either_mark(&text);
        whole.parse().ok().filter(|_| !may_be_grouped && zeros.bytes().all(|byte| byte == b'0'))
    }

    pub fn float<T: FromStr + Into<f64> + Copy>(&self, text: &str) -> Option<T> {
        parse_float(&self.normalize(text, &mut { ROOM })?)
    }

    /// `None` for a text that is neither, or that the caller has named as both.
    pub fn bool(&self, text: &str) -> Option<bool> {
        let lower = |text| str::chars(text).flat_map(char::to_lowercase);
        let is = |word| if self.strict { text == word } else { lower(text.trim()).eq(lower(word)) };
        let is_true = is("true") || self.true_words.iter().any(|word| is(word));
        let is_false = is("false") || self.false_words.iter().any(|word| is(word));
        (is_true != is_false).then_some(is_true)
    }

    /// The scalar that our writer spells as exactly this text. So `7` is a number, and `007` is none.
    #[inline]
    pub fn exact_scalar(&self, text: &str) -> Option<Scalar> {
        match text.as_bytes() {
            b"true" => Some(Scalar::Bool(true)),
            b"false" => Some(Scalar::Bool(false)),
            bytes @ [b'0'..=b'9' | b'-', ..]
                if bytes.len() <= 24 && bytes[bytes.len() - 1].is_ascii_digit() =>
            {
                self.exact_number(text)
            }
            _ => None,
        }
    }

    fn exact_number(&self, text: &str) -> Option<Scalar> {
        let (bytes, mark) = (text.as_bytes(), self.decimal_mark());
        let digits = bytes.strip_prefix(b"-").unwrap_or(bytes);
        if digits.iter().all(u8::is_ascii_digit) {
            return match bytes {
                [b'0', _, ..] | [b'-', b'0', ..] => None,
                [b'-', ..] => text.parse().ok().map(Scalar::Signed),
                _ => text.parse().ok().map(Scalar::Unsigned),
            };
        }
        let mut room = ROOM;
        room[..bytes.len()].copy_from_slice(bytes);
        // Up to 15 digits survive a float. So a short number prints as it is written, unless it has
        // needless zeros, as `01.5` and `1.50` do, or is so small that it prints with an exponent.
        if let Some(value) = plain::f64(room.first_chunk()?, bytes.len(), mark)
            .filter(|value| digits.len() <= 16 && value.abs() >= 1e-4)
        {
            let is_exact = digits[0] != mark
                && (digits[0] != b'0' || digits[1] == mark)
                && (!digits.ends_with(b"0") || digits.ends_with(&[mark, b'0']));
            return is_exact.then_some(Scalar::Float(value));
        }
        let plain = self.normalize(text, &mut room).filter(|plain| plain.len() == text.len())?;
        let value: f64 = plain.parse().ok()?;
        (ryu::Buffer::new().format(value) == plain).then_some(Scalar::Float(value))
    }

    /// The number that this text stands for, in any spelling that a typed field would take.
    pub fn number(&self, text: &str) -> Option<Scalar> {
        let float = self.float::<f64>(text)?;
        let integer = self.integer::<i128>(text).and_then(|value| {
            value.try_into().map(Scalar::Unsigned).or(value.try_into().map(Scalar::Signed)).ok()
        });
        let is_negative_zero =
            float == 0.0 && float.is_sign_negative() && text.contains(['.', ',']);
        Some(integer.filter(|_| !is_negative_zero).unwrap_or(Scalar::Float(float)))
    }
}

/// Refuses a finite number that is too large for the type, which `parse` would take for infinity.
fn parse_float<T: FromStr + Into<f64> + Copy>(text: &str) -> Option<T> {
    let value: T = text.parse().ok()?;
    let overflows = value.into().is_infinite() && text.contains(|c: char| c.is_ascii_digit());
    (!overflows).then_some(value)
}

/// The ASCII form of a typographic minus, or of a full-width digit, sign or mark.
pub(crate) fn as_ascii(c: char) -> char {
    match c {
        '−' | '–' => '-',
        // From `＋` to `９`, the full-width forms are in the order of their ASCII ones.
        '＋'..='９' => char::from((c as u32 - '＋' as u32) as u8 + b'+'),
        _ => c,
    }
}

fn folded(text: &str) -> String {
    text.chars().map(as_ascii).collect()
}

/// Whether the number is like `1.500` or `-12,345`, whose one mark could be a decimal mark or could
/// group its digits.
pub(crate) fn has_either_mark(number: &str) -> bool {
    let digits = number.trim_start_matches(['+', '-']);
    matches!(digits.len(), 5..=7) && is_well_grouped(digits, |c| c == '.' || c == ',')
}

/// Whether the text is a number with this currency symbol.
pub(super) fn is_amount_in(text: &str, symbol: &str) -> bool {
    text.contains(symbol) && Amount::of(&folded(text.trim()), symbol).is_some()
}

/// A number without its currency symbol, and with a sign such as `(5)` or `5-` taken off.
struct Amount<'t> {
    is_negative: bool,
    digits: &'t str,
}

impl<'t> Amount<'t> {
    /// Takes one sign and one `symbol` off the text, in either order: `-€5`, `€-5`, `(5 €)`, `5- €`.
    fn of(text: &'t str, symbol: &str) -> Option<Self> {
        let symbol = symbol.trim();
        let without_symbol = |text: &'t str| match text.strip_prefix(symbol) {
            // The point of `Rs.500` belongs to the abbreviation, so that is not `Rs` and 0.5.
            Some(rest) if rest.starts_with('.') && symbol.ends_with(char::is_lowercase) => None,
            rest => rest.or(text.strip_suffix(symbol)).map(str::trim),
        };
        let amount = without_symbol(text).map(Self::signed).unwrap_or_else(|| {
            let Self { is_negative, digits } = Self::signed(text);
            Self { is_negative, digits: without_symbol(digits).unwrap_or(digits) }
        });
        let is_numeric = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
        Some(amount)
            .filter(|it| it.digits.starts_with(is_numeric) && it.digits.ends_with(is_numeric))
    }

    fn signed(text: &'t str) -> Self {
        let in_parentheses = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        // In `5,-` and `5.-` the dash stands for no cents, and is no sign.
        let before_minus = text.strip_suffix('-').filter(|rest| !rest.ends_with(['.', ',']));
        let negative = in_parentheses.or(text.strip_prefix('-')).or(before_minus);
        let digits = negative.or(text.strip_prefix('+')).unwrap_or(text).trim();
        Self { is_negative: negative.is_some(), digits }
    }
}

/// The digits of a whole number as R writes it when that is shorter: `1e+05` or `1.5e+07`.
///
/// Other programs write an exponent when they have rounded the number, and those are refused. R drops
/// no digit below 1e15. C's `%g` rounds to six digits, so a mantissa of six or more counts only if it
/// has all the number's digits. Spreadsheets write a capital `E`.
fn round_number(mantissa: &str, exponent: &str) -> Option<String> {
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if exponent.len() < 2 || !exponent.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let exponent: usize = exponent.parse().ok().filter(|&it| it < 15)?;
    let zeros = exponent.checked_sub(fraction.len())?;
    let has_one_digit = matches!(whole.as_bytes(), [b'0'..=b'9'] | [b'+' | b'-', b'0'..=b'9']);
    let is_exact = has_one_digit && (fraction.len() < 5 || zeros == 0);
    is_exact.then(|| [whole, fraction, &"0".repeat(zeros)].concat())
}

/// Whether the digits are in groups of three, or of two before the last as in India's `12,34,567`.
fn is_well_grouped(whole: &str, is_grouping: impl Fn(char) -> bool) -> bool {
    let (mut shortest, mut length) = (1, 0);
    for c in whole.chars() {
        match c {
            '0'..='9' => length += 1,
            _ if is_grouping(c) && (shortest..=3).contains(&length) => (shortest, length) = (2, 0),
            _ => return false,
        }
    }
    shortest == 2 && length == 3 && !whole.starts_with('0')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn german() -> Spelling {
        Spelling { decimal_comma: true, digit_grouping: Some('.'), ..Spelling::default() }
    }

    fn plain(spelling: &Spelling, text: &str) -> Option<String> {
        spelling.plain_number(text).map(Cow::into_owned)
    }

    #[test]
    fn an_exponent_needs_a_digit_before_it() {
        let integer = |text| Spelling::default().integer::<i64>(text);
        for text in ["+e+05", "-e+05", "e+05", "+.e+05", "+.5e+05", "-+e+05", "1e++5", "1.+5e+05"] {
            assert_eq!(integer(text), None, "{text}");
        }
        assert_eq!(["+1e+05", "-2.5e+03"].map(integer), [Some(100_000), Some(-2500)]);
    }

    #[test]
    fn an_integer_may_end_in_zeros_that_cannot_be_a_group() {
        let integer = |text| Spelling::default().integer::<i64>(text);
        assert_eq!(["12.0", "1234.000", "0.000"].map(integer), [Some(12), Some(1234), Some(0)]);
        assert_eq!(["12.000", "-1.000", "12.5", ".0"].map(integer), [None; 4]);
        assert_eq!(german().integer("12.000,000"), Some(12_000));
    }

    #[test]
    fn groups_have_to_be_whole() {
        assert_eq!(plain(&german(), "-1.234.567,80").unwrap(), "-1234567.80");
        assert_eq!(plain(&german(), "12.34.567").unwrap(), "1234567");
        for text in ["1.5", "1.2345", "0.123", "1234.567", "1,234.567", ".123", "1,2,3"] {
            assert_eq!(plain(&german(), text), None, "{text}");
        }
        let long = format!("1{}", ".000".repeat(30));
        assert_eq!(plain(&german(), &long).unwrap(), long.replace('.', ""));
    }

    #[test]
    fn an_amount_has_one_sign_and_one_symbol() {
        let money = Spelling { currencies: vec!["$".into(), "€".into()], ..Spelling::default() };
        for text in ["-€5", "€-5", "(5 €)", "$ (5)", "5- €", "−5$", "5-"] {
            assert_eq!(plain(&money, text).as_deref(), Some("-5"), "{text}");
        }
        for text in ["$5€", "€€5", "(-5)", "-5-", "5 £", "€", "()", "€ 5.-"] {
            assert_eq!(plain(&money, text), None, "{text}");
        }
    }

    #[test]
    fn an_amount_is_in_one_currency_only() {
        for (text, own, other) in [("R$ 5", "R$", "$"), ("kr. 5", "kr.", "kr"), (" −５€", "€", "$")]
        {
            assert!(is_amount_in(text, own) && !is_amount_in(text, other), "{text}");
        }
        assert!(!is_amount_in("5", "$") && !is_amount_in("costs $5", "$"));
    }

    #[test]
    fn typographic_and_full_width_characters_are_read_unless_strict() {
        for (text, right) in [("−5.25", "-5.25"), ("－１２．５", "-12.5"), ("＋９０", "+90")]
        {
            assert_eq!(plain(&Spelling::default(), text).unwrap(), right);
            assert_eq!(plain(&Spelling { strict: true, ..Spelling::default() }, text), None);
        }
        assert_eq!(plain(&Spelling::default(), "1–5"), None);
    }

    #[test]
    fn a_mark_in_doubt_is_refused_only_where_it_could_group() {
        let doubted = Spelling { certainty: Certainty::Doubted, ..Spelling::default() };
        for text in ["1.500", "-999.000"] {
            assert!(doubted.float::<f64>(text).is_none() && doubted.forbids(text), "{text}");
        }
        for text in ["1.5", "0.500", "1234.500", "1.5000", "1500"] {
            assert!(doubted.float::<f64>(text).is_some() && !doubted.forbids(text), "{text}");
        }
    }

    #[test]
    fn only_the_writers_own_spelling_is_an_exact_scalar() {
        let exact = |text| Spelling::default().exact_scalar(text);
        assert_eq!(exact("-7"), Some(Scalar::Signed(-7)));
        assert_eq!(exact("1.0"), Some(Scalar::Float(1.0)));
        assert_eq!(["007", "-0", "1.50", "01.5", "+1", "TRUE"].map(exact), [None; 6]);
    }
}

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
    pub digit_grouping: Option<char>,
    pub currency: Option<String>,
    pub true_words: Vec<String>,
    pub false_words: Vec<String>,
    /// Only Rust's own spellings, with nothing around them.
    pub strict: bool,
}

/// Enough for any ordinary number, so that respelling one allocates nothing.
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
        if let Some(grouping) = self.digit_grouping.filter(is_taken) {
            let cause =
                format!("{grouping:?} cannot group digits where the decimal mark is {mark:?}");
            return Err(bad_setting(
                cause,
                Remedy::new("choose another character")
                    .or("change ")
                    .setting(Setting::bare("decimal_comma")),
            ));
        }
        let is_number_like = |symbol: &&String| {
            symbol.contains(|c: char| c.is_ascii_digit() || "()+-".contains(c))
                || !symbol.is_empty() && symbol.chars().all(|c| ".,eE".contains(c))
        };
        if let Some(symbol) = self.currency.as_ref().filter(is_number_like) {
            let cause = format!("the currency `{symbol}` could be a part of a number");
            return Err(bad_setting(
                cause,
                Remedy::new("give ").setting(Setting::bare("currency")).text(" the symbol alone"),
            ));
        }
        match self
            .true_words
            .iter()
            .chain(&self.false_words)
            .find(|word| word.is_empty() || self.bool(word).is_none())
        {
            Some(word) => Err(bad_setting(
                format!("`{word}` does not tell true from false"),
                Remedy::new("choose other ").setting(Setting::bare("bool_words")),
            )),
            None => Ok(()),
        }
    }

    #[inline]
    pub fn decimal_mark(&self) -> u8 {
        if self.decimal_comma { b',' } else { b'.' }
    }

    /// Whether no setting and no padding could make the text another number than it is to Rust.
    #[inline]
    pub fn is_rusts(&self, text: &str) -> bool {
        !self.decimal_comma
            && self.digit_grouping.is_none()
            && self.currency.is_none()
            && text.trim() == text
    }

    /// The number as Rust spells it: with no padding, grouping or currency, and with a decimal point.
    pub fn normalize<'t>(&self, text: &'t str, room: &'t mut Room) -> Option<Cow<'t, str>> {
        let text = if self.strict { text } else { text.trim() };
        let amount = self.currency.as_deref().and_then(|symbol| amount(text, symbol));
        let (sign, text) = amount.unwrap_or(("", text));
        // Spreadsheets group with no-break spaces where people type a plain one.
        let is_grouping = |c: char| {
            self.digit_grouping.is_some_and(|it| c == it || (it == ' ' && c.is_whitespace()))
        };
        if sign.is_empty()
            && !text.contains(|c| is_grouping(c) || (self.decimal_comma && matches!(c, ',' | '.')))
        {
            return Some(Cow::Borrowed(text));
        }
        let mark = char::from(self.decimal_mark());
        let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
        let is_misgrouped = whole.contains(is_grouping)
            && !is_well_grouped(whole.trim_start_matches(['+', '-']), is_grouping);
        let plain = text.chars().filter(|&c| !is_grouping(c));
        if is_misgrouped
            || fraction.contains(is_grouping)
            || plain.clone().any(|c| !c.is_ascii() || (c == '.' && c != mark))
        {
            return None;
        }
        let plain = sign.chars().chain(plain.map(|c| if c == mark { '.' } else { c }));
        if text.len() >= room.len() {
            return Some(Cow::Owned(plain.collect()));
        }
        let length = room.iter_mut().zip(plain).map(|(byte, c)| *byte = c as u8).count();
        str::from_utf8(&room[..length]).ok().map(Cow::Borrowed)
    }

    /// What [`Self::normalize`] gives, if that is a number.
    pub fn plain_number<'t>(&self, text: &'t str) -> Option<Cow<'t, str>> {
        let mut room = ROOM;
        let plain = self.normalize(text, &mut room)?;
        parse_float::<f64>(&plain)?;
        Some(if plain == text { Cow::Borrowed(text) } else { Cow::Owned(plain.into_owned()) })
    }

    /// Also takes `12.0`, but not `12.000`, which is twelve thousand in much of the world.
    pub fn integer<T: FromStr>(&self, text: &str) -> Option<T> {
        self.whole_digits(text, &mut { ROOM })?.parse().ok()
    }

    #[inline(never)]
    fn whole_digits<'t>(&self, text: &'t str, room: &'t mut Room) -> Option<Cow<'t, str>> {
        let text = self.normalize(text, room)?;
        if let Some((mantissa, exponent)) = text.split_once("e+").filter(|_| !self.strict) {
            return round_number(mantissa, exponent).map(Cow::Owned);
        }
        let (whole, zeros) = text.split_once('.').unwrap_or((&text, "0"));
        let may_be_grouped = zeros.len() == 3
            && self.digit_grouping.is_none()
            && matches!(whole.trim_start_matches(['+', '-']).as_bytes(), [b'1'..=b'9', rest @ ..] if rest.len() < 3);
        let is_whole = zeros.bytes().all(|byte| byte == b'0') && !may_be_grouped;
        let length = (is_whole && (!self.strict || whole == text)).then_some(whole.len())?;
        Some(match text {
            Cow::Borrowed(text) => Cow::Borrowed(&text[..length]),
            Cow::Owned(text) => Cow::Owned(text[..length].to_owned()),
        })
    }

    pub fn float<T: FromStr + Into<f64> + Copy>(&self, text: &str) -> Option<T> {
        parse_float(&self.normalize(text, &mut { ROOM })?)
    }

    pub fn bool(&self, text: &str) -> Option<bool> {
        let is = |word: &str| match self.strict {
            true => text == word,
            false => {
                let lower = |text| str::chars(text).flat_map(char::to_lowercase);
                lower(text.trim()).eq(lower(word))
            }
        };
        let is_any = |words: &[String]| words.iter().any(|word| is(word));
        match (is("true") || is_any(&self.true_words), is("false") || is_any(&self.false_words)) {
            (is_true, is_false) if is_true != is_false => Some(is_true),
            _ => None,
        }
    }

    /// The scalar that is written as exactly this text.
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
        // Up to 15 digits survive a float, so only zeros at either end can differ from the print.
        if let Some(value) = plain::f64(&room, bytes.len(), mark)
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

/// The sign and the digits of an amount such as `-€5`, `(5 €)` or `5-`.
fn amount<'t>(mut text: &'t str, symbol: &str) -> Option<(&'static str, &'t str)> {
    let (mut sign, mut symbol) = (None, Some(symbol.trim()).filter(|it| !it.is_empty()));
    loop {
        let negative = (text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')))
            .or_else(|| text.strip_prefix(['-', '−']))
            .or_else(|| text.strip_suffix(['-', '−']));
        let signed =
            negative.map(|rest| ("-", rest)).or_else(|| Some(("", text.strip_prefix('+')?)));
        let bare = symbol.and_then(|it| text.strip_prefix(it).or_else(|| text.strip_suffix(it)));
        match (bare, signed.filter(|_| sign.is_none())) {
            (Some(rest), _) => (symbol, text) = (None, rest.trim()),
            (None, Some((found, rest))) => (sign, text) = (Some(found), rest.trim()),
            (None, None) => break,
        }
    }
    text.starts_with(|c: char| c.is_ascii_digit() || ".,".contains(c))
        .then_some((sign.unwrap_or(""), text))
}

/// The digits of a whole number as R writes it when that is shorter: `1e+05` or `1.5e+07`.
///
/// R drops no digit below 1e15. C's `%g` rounds to six, so a mantissa of six or more counts only if
/// it has all the number's digits. Spreadsheets round too, and write a capital `E`.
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

/// Groups of three digits, or of two before the last as in India.
pub(crate) fn is_well_grouped(whole: &str, is_grouping: impl Fn(char) -> bool) -> bool {
    let is_group = |group: &str, shortest: usize| {
        (shortest..=3).contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
    };
    let mut groups = whole.split(is_grouping);
    groups.next().is_some_and(|first| is_group(first, 1) && !first.starts_with('0'))
        && groups.next_back().is_some_and(|last| is_group(last, 3))
        && groups.all(|group| is_group(group, 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exponent_needs_a_digit_before_it() {
        let integer = |text| Spelling::default().integer::<i64>(text);
        for text in ["+e+05", "-e+05", "e+05", "+.e+05", "+.5e+05", "-+e+05", "1e++5", "1.+5e+05"] {
            assert_eq!(integer(text), None, "{text}");
        }
        assert_eq!(["+1e+05", "-2.5e+03"].map(integer), [Some(100_000), Some(-2500)]);
    }
}

//! Numbers and booleans from text.

use std::borrow::Cow;
use std::str::FromStr;

use super::dialect::bad_setting;
use crate::error::Result;

/// How a file spells its scalars.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spelling {
    pub decimal_comma: bool,
    pub digit_grouping: Option<char>,
    pub true_words: Vec<String>,
    pub false_words: Vec<String>,
    /// Only Rust's own spellings, with nothing around them.
    pub strict: bool,
}

/// Enough for any ordinary number, so that respelling one allocates nothing.
pub(crate) type Room = [u8; 64];
pub(crate) const ROOM: Room = [0; 64];

/// Up to 19 plain digits.
#[inline(always)]
pub(crate) fn plain_unsigned(text: &[u8]) -> Option<u64> {
    if text.is_empty() || text.len() > 19 {
        return None;
    }
    text.iter().try_fold(0, |value: u64, byte| {
        let digit = byte.wrapping_sub(b'0');
        (digit < 10).then(|| value * 10 + u64::from(digit))
    })
}

#[inline(always)]
pub(crate) fn plain_signed(text: &[u8]) -> Option<i64> {
    match text {
        [b'-', digits @ ..] => 0_i64.checked_sub_unsigned(plain_unsigned(digits)?),
        _ => plain_unsigned(text)?.try_into().ok(),
    }
}

/// A short decimal as its sign, its digits as one integer, and how many follow the mark.
#[inline(always)]
fn plain_decimal(text: &[u8], mark: u8) -> Option<(bool, u64, usize)> {
    let is_negative = text.first() == Some(&b'-');
    let text = &text[usize::from(is_negative)..];
    if text.is_empty() || text.len() > 19 {
        return None;
    }
    let mut digits = 0;
    for (at, &byte) in text.iter().enumerate() {
        let digit = byte.wrapping_sub(b'0');
        if digit < 10 {
            digits = digits * 10 + u64::from(digit);
            continue;
        }
        let fraction = &text[at + 1..];
        if byte != mark || fraction.is_empty() {
            return None;
        }
        for byte in fraction {
            let digit = byte.wrapping_sub(b'0');
            if digit >= 10 {
                return None;
            }
            digits = digits * 10 + u64::from(digit);
        }
        return Some((is_negative, digits, fraction.len()));
    }
    Some((is_negative, digits, 0))
}

const POWERS_OF_TEN: [f64; 19] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18,
];

/// Where the digits and the power of ten are both exact floats, one division rounds correctly.
#[inline(always)]
pub(crate) fn plain_f64(text: &[u8], mark: u8) -> Option<f64> {
    let (is_negative, digits, scale) = plain_decimal(text, mark)?;
    let value = digits as i64 as f64 / POWERS_OF_TEN.get(scale)?;
    (digits <= 1 << 53).then_some(if is_negative { -value } else { value })
}

#[inline(always)]
pub(crate) fn plain_f32(text: &[u8], mark: u8) -> Option<f32> {
    let (is_negative, digits, scale) = plain_decimal(text, mark)?;
    let value = digits as i64 as f32 / *POWERS_OF_TEN.get(scale)? as f32;
    (digits <= 1 << 24 && scale <= 10).then_some(if is_negative { -value } else { value })
}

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
            return Err(bad_setting(cause, "choose another character, or change `decimal_comma`"));
        }
        match self
            .true_words
            .iter()
            .chain(&self.false_words)
            .find(|word| word.is_empty() || self.bool(word).is_none())
        {
            Some(word) => Err(bad_setting(
                format!("`{word}` does not tell true from false"),
                "choose other `bool_words`",
            )),
            None => Ok(()),
        }
    }

    #[inline]
    pub fn decimal_mark(&self) -> u8 {
        if self.decimal_comma { b',' } else { b'.' }
    }

    /// The number as Rust spells it: with no padding, no grouping and a decimal point.
    pub fn normalize<'t>(&self, text: &'t str, room: &'t mut Room) -> Option<Cow<'t, str>> {
        let text = if self.strict { text } else { text.trim() };
        // Spreadsheets group with no-break spaces where people type a plain one.
        let is_grouping = |c: char| {
            self.digit_grouping.is_some_and(|it| c == it || (it == ' ' && c.is_whitespace()))
        };
        if !text.contains(|c| is_grouping(c) || (self.decimal_comma && matches!(c, ',' | '.'))) {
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
        let plain = plain.map(|c| if c == mark { '.' } else { c });
        if text.len() > room.len() {
            return Some(Cow::Owned(plain.collect()));
        }
        let length = room.iter_mut().zip(plain).map(|(byte, c)| *byte = c as u8).count();
        str::from_utf8(&room[..length]).ok().map(Cow::Borrowed)
    }

    /// Also takes `12.0`, but not `12.000`, which is twelve thousand in much of the world.
    pub fn integer<T: FromStr>(&self, text: &str) -> Option<T> {
        let mut room = ROOM;
        let text = self.normalize(text, &mut room)?;
        let (whole, zeros) = text.split_once('.').unwrap_or((&text, "0"));
        let may_be_grouped = zeros.len() == 3
            && self.digit_grouping.is_none()
            && matches!(whole.trim_start_matches(['+', '-']).as_bytes(), [b'1'..=b'9', rest @ ..] if rest.len() < 3);
        let is_whole = zeros.bytes().all(|byte| byte == b'0') && !may_be_grouped;
        (is_whole && (!self.strict || whole == text)).then(|| whole.parse().ok())?
    }

    /// Refuses a finite number that is too large for the type.
    pub fn float<T: FromStr + Into<f64> + Copy>(&self, text: &str) -> Option<T> {
        let mut room = ROOM;
        let text = self.normalize(text, &mut room)?;
        let value: T = text.parse().ok()?;
        let overflows = value.into().is_infinite() && text.contains(|c: char| c.is_ascii_digit());
        (!overflows).then_some(value)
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
        let bytes = text.as_bytes();
        match bytes {
            b"true" => Some(Scalar::Bool(true)),
            b"false" => Some(Scalar::Bool(false)),
            b"0" => Some(Scalar::Unsigned(0)),
            [b'1'..=b'9', ..] => match plain_unsigned(bytes) {
                Some(value) => Some(Scalar::Unsigned(value)),
                None if bytes.len() == 20
                    && let Ok(value) = text.parse() =>
                {
                    Some(Scalar::Unsigned(value))
                }
                None => self.exact_float(text),
            },
            [b'-', b'1'..=b'9', ..] => {
                plain_signed(bytes).map(Scalar::Signed).or_else(|| self.exact_float(text))
            }
            [b'0', ..] | [b'-', b'0', ..] => self.exact_float(text),
            _ => None,
        }
    }

    fn exact_float(&self, text: &str) -> Option<Scalar> {
        let (bytes, mark) = (text.as_bytes(), self.decimal_mark());
        // Up to 15 digits survive a float, so only zeros at either end can differ from the print.
        if bytes.len() <= 16
            && let Some(value) = plain_f64(bytes, mark)
            && value.abs() >= 1e-4
        {
            let digits = bytes.strip_prefix(b"-").unwrap_or(bytes);
            let is_exact = digits.contains(&mark)
                && (digits[0] != b'0' || digits[1] == mark)
                && (!digits.ends_with(b"0") || digits.ends_with(&[mark, b'0']));
            return is_exact.then_some(Scalar::Float(value));
        }
        let is_float_byte =
            |&byte: &u8| byte.is_ascii_digit() || [mark, b'-', b'e'].contains(&byte);
        if bytes.len() > 24 || !bytes.iter().all(is_float_byte) {
            return None;
        }
        let mut room = ROOM;
        let plain = self.normalize(text, &mut room)?;
        let value: f64 = plain.parse().ok()?;
        (ryu::Buffer::new().format(value) == plain).then_some(Scalar::Float(value))
    }

    /// The number that this text stands for, in any spelling that a typed field would take.
    pub fn number(&self, text: &str) -> Option<Scalar> {
        let float = self.float::<f64>(text)?;
        let integer = self
            .integer(text)
            .map(Scalar::Unsigned)
            .or_else(|| self.integer(text).map(Scalar::Signed));
        let is_negative_zero =
            float == 0.0 && float.is_sign_negative() && text.contains(['.', ',']);
        Some(integer.filter(|_| !is_negative_zero).unwrap_or(Scalar::Float(float)))
    }
}

/// Groups of three digits, or of two before the last as in India.
pub(super) fn is_well_grouped(whole: &str, is_grouping: impl Fn(char) -> bool) -> bool {
    let is_group = |group: &str, shortest: usize| {
        (shortest..=3).contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
    };
    let mut groups = whole.split(is_grouping);
    groups.next().is_some_and(|first| is_group(first, 1) && !first.starts_with('0'))
        && groups.next_back().is_some_and(|last| is_group(last, 3))
        && groups.all(|group| is_group(group, 2))
}

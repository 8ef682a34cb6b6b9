//! The text of a number, taken apart.

use std::borrow::Cow;

/// A number with a decimal point and no grouping, such as `-12.50`, `+.5` or `1E-7`.
#[derive(Clone, Copy)]
pub struct Number<'t> {
    text: &'t str,
    /// The digits before the point.
    whole: &'t str,
    /// The digits after the point, if there is one.
    fraction: Option<&'t str>,
    /// All that follows the digits, as in `e-7`.
    exponent: &'t str,
}

/// A float keeps any number of this many significant digits.
const SAFE_DIGITS: usize = f64::DIGITS as usize;

#[inline]
fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

#[inline]
fn without_sign(text: &str) -> &str {
    if matches!(text.as_bytes().first(), Some(b'+' | b'-')) { &text[1..] } else { text }
}

impl<'t> Number<'t> {
    #[inline]
    pub fn parse(text: &'t str) -> Option<Self> {
        let (whole, rest) = split_digits(without_sign(text));
        let (fraction, exponent) = match rest.strip_prefix('.').map(split_digits) {
            Some((fraction, rest)) => (Some(fraction), rest),
            None => (None, rest),
        };
        let is_exponent = |text: &str| {
            let power = text.strip_prefix(['e', 'E']).map(without_sign).unwrap_or_default();
            !power.is_empty() && power.bytes().all(|byte| byte.is_ascii_digit())
        };
        let has_digits = !whole.is_empty() || fraction.is_some_and(|it| !it.is_empty());
        (has_digits && (exponent.is_empty() || is_exponent(exponent))).then_some(Self {
            text,
            whole,
            fraction,
            exponent,
        })
    }

    /// The usual spelling of a float that is no number, if `text` is a word for one.
    pub fn word(text: &str) -> Option<&'static str> {
        match text {
            "NaN" | "nan" => Some("NaN"),
            "inf" | "Inf" | "Infinity" => Some("inf"),
            "-inf" | "-Inf" | "-Infinity" => Some("-inf"),
            _ => None,
        }
    }

    pub fn has_exponent(self) -> bool {
        !self.exponent.is_empty()
    }

    pub fn is_negative_zero(self) -> bool {
        self.text == "-0"
    }

    pub fn whole_digits(self) -> usize {
        self.whole.len()
    }

    /// The number of digits after the point.
    pub fn places(self) -> usize {
        self.fraction.map_or(0, str::len)
    }

    /// Whether it is more likely a code than a quantity: `007`, `+4712345678` or `12E3`.
    #[inline]
    pub fn looks_like_code(self) -> bool {
        let has_bare_exponent = self.has_exponent() && !self.exponent.contains(['+', '-']);
        self.has_leading_zero()
            || (self.fraction.is_none() && (self.text.starts_with('+') || has_bare_exponent))
    }

    #[inline]
    fn has_leading_zero(self) -> bool {
        self.whole.len() > 1 && self.whole.starts_with('0')
    }

    #[inline]
    pub fn is_json(self) -> bool {
        !(self.whole.is_empty()
            || self.has_leading_zero()
            || self.fraction.is_some_and(str::is_empty)
            || self.text.starts_with('+'))
    }

    /// The same digits as JSON allows them: `+.50` is `0.50`, and `007.` is `7`.
    #[inline]
    pub fn to_json(self) -> Cow<'t, str> {
        if self.is_json() {
            return Cow::Borrowed(self.text);
        }
        let sign = if self.text.starts_with('-') { "-" } else { "" };
        let whole = Some(self.whole.trim_start_matches('0')).filter(|it| !it.is_empty());
        let fraction = self.fraction.unwrap_or_default();
        let point = if fraction.is_empty() { "" } else { "." };
        Cow::Owned([sign, whole.unwrap_or("0"), point, fraction, self.exponent].concat())
    }

    /// The value, if it is written with neither a point nor an exponent.
    #[inline]
    pub fn integer(self) -> Option<i128> {
        if self.fraction.is_some() || self.has_exponent() {
            return None;
        }
        // The narrower type is much quicker to parse.
        self.text.parse::<i64>().map(i128::from).or_else(|_| self.text.parse()).ok()
    }

    /// The value in units of the last of `scale` places, if that is whole and has at most
    /// `precision` digits: `9.5` is 950 for a scale of 2.
    pub fn scaled(self, precision: u8, scale: u8) -> Option<i128> {
        let power: i32 = self.exponent.get(1..).map_or(Ok(0), str::parse).ok()?;
        let fraction = self.fraction.unwrap_or_default().trim_end_matches('0');
        let mut value: i128 = 0;
        for digit in self.whole.bytes().chain(fraction.bytes()) {
            value = value.checked_mul(10)?.checked_add(i128::from(digit - b'0'))?;
        }
        let shift = i64::from(scale) + i64::from(power) - i64::try_from(fraction.len()).ok()?;
        let factor = 10_i128.checked_pow(shift.unsigned_abs().try_into().ok()?)?;
        value = match shift {
            0.. => value.checked_mul(factor)?,
            _ => (value % factor == 0).then(|| value / factor)?,
        };
        let signed = if self.text.starts_with('-') { -value } else { value };
        (value < 10_i128.pow(precision.into())).then_some(signed)
    }

    /// The digits from the first that is not zero to the last that is not zero.
    fn significant(self) -> String {
        [self.whole, self.fraction.unwrap_or_default()].concat().trim_matches('0').to_owned()
    }

    /// Whether a float keeps all of its digits, so that printing the float gives them again.
    ///
    /// That holds for the shortest spelling of a float, `68.1956781058743`, and for one that a
    /// program has printed with more digits, `68.19567810587429`.
    #[inline]
    pub fn survives_float(self) -> bool {
        (!self.has_exponent() && self.whole.len() + self.places() <= SAFE_DIGITS)
            || self.is_printed_float()
    }

    fn is_printed_float(self) -> bool {
        if self.fraction.is_none() && !self.has_exponent() {
            return self.integer().is_some_and(|it| it.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS);
        }
        let Some(value) = self.float() else { return false };
        let digits = self.significant();
        let is_same = |printed: String| {
            Number::parse(&printed).is_some_and(|printed| printed.significant() == digits)
        };
        is_same(format!("{value:e}"))
            || (digits.len() <= usize::from(u8::MAX)
                && is_same(format!("{value:.*e}", digits.len().saturating_sub(1))))
    }

    /// Whether it is a measurement of the kind that programs print from a float with its last digit
    /// a little off: it has at most 17 digits, and too many places to be an amount of money.
    pub fn is_nearly_float(self) -> bool {
        (self.places() > 9 || self.has_exponent())
            && self.significant().len() <= 17
            && self.float().is_some_and(f64::is_normal)
    }

    /// The nearest float, unless the number is too large for one.
    pub fn float(self) -> Option<f64> {
        self.text.parse().ok().filter(|value: &f64| value.is_finite())
    }

    /// Whether it is spelled as programs print a float: `2.5` and `2.0`, but not `2.50` or `.5`.
    #[inline]
    pub fn is_spelled_as_float(self) -> bool {
        let is_padded = self.fraction.is_some_and(|it| it.len() > 1 && it.ends_with('0'));
        self.is_json() && !is_padded && (!self.has_exponent() || self.has_usual_exponent())
    }

    /// JavaScript prints `1e+21`, Python `1e-07` and Rust `1e21`, but none of them prints `1e5`.
    fn has_usual_exponent(self) -> bool {
        let Some(power) = self.exponent.strip_prefix('e') else { return false };
        let is_large = power.parse().is_ok_and(|power: u32| power >= 16) && !power.starts_with('0');
        (power.starts_with(['+', '-']) || is_large)
            && self.whole.len() == 1
            && (self.whole != "0" || self.fraction.is_none())
            && self.fraction != Some("0")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_is_scaled_without_loss_or_not_at_all() {
        for (text, expected) in [
            ("9.5", Some(950)),
            ("-0.01", Some(-1)),
            ("1.2300", Some(123)),
            ("999.99", Some(99_999)),
            ("1.5e2", Some(15_000)),
            ("1200e-4", Some(12)),
            ("1000", None),
            ("0.001", None),
            ("1e99999999999", None),
            ("1e-2147483648", None),
        ] {
            assert_eq!(Number::parse(text).unwrap().scaled(5, 2), expected, "{text}");
        }
    }

    #[test]
    fn json_gets_the_same_digits() {
        for (text, json) in [("+.50", "0.50"), ("007.", "7"), ("-00.1E5", "-0.1E5"), ("-0", "-0")] {
            assert_eq!(Number::parse(text).unwrap().to_json(), json);
        }
    }
}

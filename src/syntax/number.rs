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
    /// Nobody has said which it is.
    #[default]
    Assumed,
    /// The caller has.
    Given,
    /// It is known for the whole file, so even a decimal type may not read the other mark.
    Settled,
    /// The start of the file has not shown it, so a later `1.500` is refused: it could be 1500.
    Doubted,
    /// Every number with a point or a comma is refused, which shows `detect` where those are.
    Withheld,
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

    /// Whether the text must not reach a type that would parse its digits itself, as a decimal does.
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
        let Amount { sign, digits } = amount.unwrap_or(Amount { sign: "", digits: text });
        match self.certainty {
            Certainty::Withheld if digits.contains(['.', ',']) => return None,
            Certainty::Doubted if has_either_mark(digits) => return None,
            _ => {}
        }
        // Spreadsheets group with no-break spaces where people type a plain one.
        let is_grouping = |c: char| {
            self.digit_grouping.is_some_and(|it| c == it || (it == ' ' && c.is_whitespace()))
        };
        let needs_change = |c| is_grouping(c) || (self.decimal_comma && matches!(c, ',' | '.'));
        if sign.is_empty() && !digits.contains(needs_change) {
            return Some(Cow::Borrowed(digits));
        }
        let mark = char::from(self.decimal_mark());
        let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
        let is_misgrouped = whole.contains(is_grouping)
            && !is_well_grouped(whole.trim_start_matches(['+', '-']), is_grouping);
        let plain = digits.chars().filter(|&c| !is_grouping(c));
        if is_misgrouped
            || fraction.contains(is_grouping)
            || plain.clone().any(|c| !c.is_ascii() || (c == '.' && c != mark))
        {
            return None;
        }
        let plain = sign.chars().chain(plain.map(|c| if c == mark { '.' } else { c }));
        if digits.len() >= room.len() {
            return Some(Cow::Owned(plain.collect()));
        }
        let length = room.iter_mut().zip(plain).map(|(byte, c)| *byte = c as u8).count();
        std::str::from_utf8(&room[..length]).ok().map(Cow::Borrowed)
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

    /// The part of [`Self::integer`] that is the same for every type.
    #[inline(never)]
    fn whole_digits<'t>(&self, text: &'t str, room: &'t mut Room) -> Option<Cow<'t, str>> {
        let text = self.normalize(text, room)?;
        if self.strict {
            return Some(text);
        }
        if let Some((mantissa, exponent)) = text.split_once("e+") {
            return round_number(mantissa, exponent).map(Cow::Owned);
        }
        let (whole, zeros) = text.split_once('.').unwrap_or((&text, ""));
        let may_be_grouped = self.digit_grouping.is_none() && has_either_mark(&text);
        if may_be_grouped || zeros.bytes().any(|byte| byte != b'0') {
            return None;
        }
        let length = whole.len();
        Some(match text {
            Cow::Borrowed(text) => Cow::Borrowed(&text[..length]),
            Cow::Owned(text) => Cow::Owned(text[..length].to_owned()),
        })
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
    matches!(digits.len(), 5..=7)
        && digits.contains(['.', ','])
        && is_well_grouped(digits, |c| c == '.' || c == ',')
}

/// Whether the text is a number with this currency symbol.
pub(super) fn is_amount_in(text: &str, symbol: &str) -> bool {
    text.contains(symbol) && Amount::of(&folded(text.trim()), symbol).is_some()
}

/// A number without its currency symbol, and with its sign in front.
#[derive(Debug, PartialEq)]
struct Amount<'t> {
    /// `-` or nothing.
    sign: &'static str,
    digits: &'t str,
}

impl<'t> Amount<'t> {
    /// Takes one sign and one `symbol` off the text, in either order: `-€5`, `€-5`, `(5 €)`, `5- €`.
    fn of(mut text: &'t str, symbol: &str) -> Option<Self> {
        let is_word = symbol.ends_with(char::is_lowercase);
        let (mut sign, mut symbol) = (None, Some(symbol.trim()).filter(|it| !it.is_empty()));
        loop {
            let bare = symbol.and_then(|it| text.strip_prefix(it).or(text.strip_suffix(it)));
            match (bare, Self::signed(text)) {
                // The point of `Rs.500` belongs to the abbreviation, so this is not `Rs` and 0.5.
                (Some(rest), _) if rest.starts_with('.') && is_word && !text.starts_with('.') => {
                    return None;
                }
                (Some(rest), _) => (symbol, text) = (None, rest.trim()),
                (None, Some(signed)) if sign.is_none() => {
                    (sign, text) = (Some(signed.sign), signed.digits.trim());
                }
                _ => break,
            }
        }
        let is_numeric = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
        (text.starts_with(is_numeric) && text.ends_with(is_numeric))
            .then_some(Self { sign: sign.unwrap_or(""), digits: text })
    }

    fn signed(text: &'t str) -> Option<Self> {
        let in_parentheses = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        // In `5,-` and `5.-` the dash stands for no cents, and is no sign.
        let before_minus = text.strip_suffix('-').filter(|rest| !rest.ends_with(['.', ',']));
        match in_parentheses.or(text.strip_prefix('-')).or(before_minus) {
            Some(digits) => Some(Self { sign: "-", digits }),
            None => Some(Self { sign: "", digits: text.strip_prefix('+')? }),
        }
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

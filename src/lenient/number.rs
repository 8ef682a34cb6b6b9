//! What number a cell could be, if nothing is known of the file that it is from.

use super::is_in;
use crate::syntax::number::{Spelling, as_ascii};

/// The currency signs, and the short names that stand for one. `¢` is left out: it is a hundredth.
const SYMBOLS: &str = "$ € £ ¥ ￥ ₹ ₩ ₽ ₺ ₴ ₪ ₫ ₱ ₦ ₡ ₲ ₸ ₼ ₾ ₿ ฿ 円 元 원 R$ US$ CA$ C$ AU$ A$ NZ$ HK$ S$ \
    MX$ NT$ CN¥ JP¥ kr kr. Kr Kr. zł Kč Ft Fr. SFr. Rs Rs. Rp RM R lei лв. руб. грн TL";

/// The ISO 4217 codes of the most used currencies. Any three capitals will not do: `INV20240001` is
/// an invoice's number, and the `DBT` of `5.00 DBT` is its sign.
const CODES: &str = "AED ARS AUD BDT BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS \
    INR ISK JPY KES KRW KWD LKR MAD MXN MYR NGN NOK NZD PEN PHP PKR PLN QAR RMB RON RSD RUB SAR SEK \
    SGD THB TRY TWD UAH USD VND ZAR";

pub(crate) fn is_currency(symbol: &str) -> bool {
    is_in(SYMBOLS, symbol) || is_in(CODES, symbol)
}

/// What stands on one side of the digits, apart from a sign: `€` in `-5 €`, and `kg` in `5 kg`. It is
/// empty for a bare number. `None` if the text has no digit, or something on both sides.
pub(crate) fn symbol(text: &str) -> Option<&str> {
    let is_digit = |c: char| as_ascii(c).is_ascii_digit();
    let is_sign = |c: char| c.is_whitespace() || "()+-".contains(as_ascii(c));
    let before = text[..text.find(is_digit)?].trim_matches(is_sign);
    let after = text.rsplit(is_digit).next()?.trim_matches(is_sign);
    // The mark of `$.50` or `5.` belongs to the number, and the point of `kr.` to the symbol.
    let without_mark = before.strip_suffix(['.', ',']).filter(|_| !is_currency(before));
    let before = without_mark.unwrap_or(before).trim_matches(is_sign);
    match (before, after) {
        (symbol, "" | "." | ",") | ("", symbol) => Some(symbol),
        _ => None,
    }
}

/// Whether the text is a number that `spelling` refuses only because `detect` has not found its mark.
pub(crate) fn lacks_mark(text: &str, spelling: &Spelling) -> bool {
    spelling.forbids(text) && Readings::of(text, spelling, false).is_some()
}

/// The ways in which one cell is a number. There is at least one.
pub(crate) struct Readings {
    /// What `currency` has to be set to, if anything. For `(5)` that is the empty symbol.
    pub currency: Option<String>,
    pub with_point: Option<Reading>,
    pub with_comma: Option<Reading>,
}

/// A cell's number under one decimal mark.
#[derive(Debug, PartialEq)]
pub(crate) struct Reading {
    /// What `digit_grouping` has to be set to, if anything.
    pub grouping: Option<char>,
    /// The number as Rust spells it.
    pub plain: String,
}

impl Readings {
    /// `known` has the currencies and the grouping that the caller has named, which may be rare ones.
    pub fn of(text: &str, known: &Spelling, wants_integer: bool) -> Option<Self> {
        let text = text.trim();
        let currency = match symbol(text)? {
            "" if text.starts_with('(') || text.ends_with(|c| as_ascii(c) == '-') => Some(""),
            "" => None,
            // Without the space, `R100` is more likely a room or a part.
            "R" if !text.contains("R ") && !text.contains(['.', ',']) => return None,
            symbol if is_currency(symbol) => Some(symbol),
            symbol => Some(known.currencies.iter().find(|it| it.trim() == symbol)?.trim()),
        };
        let mut spelling = Spelling::default();
        spelling.currencies.extend(currency.map(String::from));
        let mut read = |decimal_comma: bool| {
            let (mark, other_mark) = if decimal_comma { (',', '.') } else { ('.', ',') };
            let own = known.digit_grouping.filter(|&it| it != mark);
            for grouping in
                [None, Some(other_mark), Some(' '), Some('\''), Some('’'), Some('_'), own]
            {
                (spelling.decimal_comma, spelling.digit_grouping) = (decimal_comma, grouping);
                let plain = match wants_integer {
                    true => spelling.integer::<i128>(text).map(|value| value.to_string()),
                    false => spelling.plain_number(text).map(String::from),
                };
                if let Some(plain) = plain {
                    return Some(Reading { grouping, plain });
                }
            }
            None
        };
        let (with_point, with_comma) = (read(false), read(true));
        with_point.as_ref().or(with_comma.as_ref())?;
        Some(Self { currency: spelling.currencies.pop(), with_point, with_comma })
    }

    pub fn with(&self, decimal_comma: bool) -> Option<&Reading> {
        if decimal_comma { self.with_comma.as_ref() } else { self.with_point.as_ref() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cell's number with a decimal point and with a decimal comma, or `_` where it has none.
    fn both(text: &str, wants_integer: bool) -> String {
        let readings = Readings::of(text, &Spelling::default(), wants_integer);
        let plain = |comma| Some(&*readings.as_ref()?.with(comma)?.plain);
        [false, true].map(|comma| plain(comma).unwrap_or("_")).join(" ")
    }

    #[test]
    fn a_cell_fits_one_mark_both_or_neither() {
        for (text, numbers) in [
            ("12.5", "12.5 _"),
            ("0,500", "_ 0.500"),
            ("1,500", "1500 1.500"),
            ("1.500", "1.500 1500"),
            ("1.234.567", "_ 1234567"),
            ("1\u{202f}234,5", "_ 1234.5"),
            ("CHF 1'234.50", "1234.50 _"),
            ("($.50)", "-.50 _"),
            ("kr. 5", "5 5"),
            ("1.2.3", "_ _"),
        ] {
            assert_eq!(both(text, false), numbers, "{text}");
        }
    }

    #[test]
    fn an_integer_has_no_fraction_to_choose() {
        assert_eq!([both("1,500", true), both("1,000", true)], ["1500 _", "1000 1"]);
    }

    #[test]
    fn a_code_or_a_multiplier_is_no_currency() {
        for text in
            ["INV20240001", "5.00 DBT", "5.00 CR", "R100", "$5k", "5 M€", "50¢", "5%", "$ -"]
        {
            assert_eq!(both(text, false), "_ _", "{text}");
        }
    }
}

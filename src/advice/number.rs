//! Why some text is not a number, and which setting would read it.

use crate::error::{Clue, Error, Remedy, Setting};
use crate::syntax::number::{Spelling, is_well_grouped};

/// The remedy for `text` in a number column, if its look tells the cause.
pub(super) fn advice(error: &Error, text: &str, spelling: &Spelling) -> Option<Remedy> {
    let lenient = Spelling { strict: false, ..spelling.clone() };
    if spelling.strict
        && (text != text.trim() || lenient.integer::<i128>(text) != spelling.integer(text))
        && lenient.float::<f64>(text).is_some()
    {
        return Some(Remedy::new("to read that spelling, ").then(Remedy::not_strict()));
    }
    let text = text.trim();
    let advice = if !text.contains(|c: char| c.is_ascii_digit()) {
        return None;
    } else if let Some(advice) = other_convention(text, spelling, error.clue() == Clue::Integer) {
        return Some(advice);
    } else if let Some(value) = spelling.float::<f64>(text) {
        match error.clue() {
            Clue::Integer => for_integer(text, value, spelling),
            Clue::Number => Remedy::in_code("use a wider type"),
            _ => return None,
        }
    } else if text.parse::<f64>().is_ok_and(f64::is_infinite) {
        Remedy::in_code("it is too large for a float; read it as a `String`")
    } else if text.strip_prefix(['−', '–']).is_some_and(|it| spelling.float::<f64>(it).is_some())
    {
        Remedy::new("write a negative number with a plain `-` before it")
    } else {
        spelling.float::<f64>(text.replace(symbol(text)?, "").trim())?;
        // Not "take the symbol out": without it, `5k` or `50%` is another number.
        Remedy::new("write the value as a plain number with no unit or symbol")
            .or(Remedy::in_code("read it with `#[serde(deserialize_with)]`"))
    };
    Some(advice)
}

/// For a number that the field's integer type has refused.
fn for_integer(text: &str, value: f64, spelling: &Spelling) -> Remedy {
    let has_exponent = text.contains(['e', 'E']);
    // The text tells, as a float has no room for the fraction of a long number.
    let has_fraction = text
        .split_once(char::from(spelling.decimal_mark()))
        .is_some_and(|it| it.1.bytes().take_while(u8::is_ascii_digit).any(|digit| digit != b'0'));
    if value < 0.0 && spelling.integer::<i128>(text).is_some() {
        Remedy::in_code("use a signed type that is wide enough")
    } else if spelling.integer::<u128>(text).is_some() {
        Remedy::in_code("use a wider type")
    } else if has_exponent && value.fract() == 0.0 {
        Remedy::new(
            "a spreadsheet has rewritten this number and may have lost digits; export it again with the column formatted as text or as a whole number",
        )
    } else if !has_exponent && !has_fraction && value.abs() >= i128::MAX as f64 {
        Remedy::in_code("read it as a `String`")
    } else {
        Remedy::in_code("use a float or decimal type for numbers with a fraction")
    }
}

/// What stands before or after the number, beside signs and parentheses.
fn symbol(text: &str) -> Option<&str> {
    let is_digit = |c: char| c.is_ascii_digit();
    let (before, after) = (&text[..text.find(is_digit)?], &text[text.rfind(is_digit)? + 1..]);
    let is_sign = |c: char| c.is_whitespace() || "()+-−".contains(c);
    match [before, after].map(|side| side.trim_matches(is_sign)) {
        ["", symbol] | [symbol, ""] => Some(symbol).filter(|it| it.contains(|c| !".,".contains(c))),
        _ => None,
    }
}

/// The argument of `ReaderBuilder::currency` that the text calls for.
fn currency(text: &str) -> Option<&str> {
    let is_money = |symbol: &&str| {
        symbol.contains(|c| matches!(c, '$' | '¢'..='¥' | '฿' | '₠'..='⃀' | '円' | '元'))
            || (symbol.len() == 3 && symbol.bytes().all(|byte| byte.is_ascii_uppercase()))
            || ["kr", "kr.", "zł", "Kč", "Ft", "Fr.", "Rs", "R"].contains(symbol)
    };
    match symbol(text) {
        None => (text.starts_with('(') || text.ends_with('-')).then_some(""),
        symbol => symbol.filter(is_money),
    }
}

/// The settings under which the text is a number, if they differ from the reader's.
fn other_convention(text: &str, spelling: &Spelling, wants_integer: bool) -> Option<Remedy> {
    let other_currency = currency(text)
        .filter(|&it| spelling.currency.as_deref().is_none_or(|own| own != it && !it.is_empty()));
    let other = |decimal_comma, digit_grouping| {
        let currency = other_currency.map(String::from).or_else(|| spelling.currency.clone());
        Spelling { decimal_comma, digit_grouping, currency, strict: false, ..spelling.clone() }
    };
    let reads = |comma, grouping| other(comma, grouping).float::<f64>(text).is_some();
    let fits =
        |comma, grouping| !wants_integer || other(comma, grouping).integer::<i128>(text).is_some();
    let is_grouped_by = |grouping: char| {
        let whole = text.trim_start_matches(['+', '-']);
        is_well_grouped(whole, |c| c == grouping)
    };
    let with_currency: Vec<Setting> =
        other_currency.map(|symbol| Setting::chained("currency").to(symbol)).into_iter().collect();
    let mut options = Vec::new();
    if other_currency.is_some() && reads(spelling.decimal_comma, spelling.digit_grouping) {
        let fits = fits(spelling.decimal_comma, spelling.digit_grouping);
        options.push((with_currency.clone(), fits));
    }
    if !reads(spelling.decimal_comma, spelling.digit_grouping) || is_grouped_by('.') {
        for decimal_comma in [spelling.decimal_comma, !spelling.decimal_comma] {
            let groupings = [
                None,
                Some(if decimal_comma { '.' } else { ',' }),
                Some(' '),
                Some('\''),
                Some('’'),
                Some('_'),
            ];
            let Some(grouping) =
                groupings.into_iter().find(|&grouping| reads(decimal_comma, grouping))
            else {
                continue;
            };
            let mut calls = Vec::new();
            if decimal_comma != spelling.decimal_comma {
                calls.push(Setting::chained("decimal_comma").to(decimal_comma));
            }
            if let Some(grouping) =
                grouping.filter(|&grouping| spelling.digit_grouping != Some(grouping))
            {
                calls.push(Setting::chained("digit_grouping").to(grouping));
            }
            // Without a mark in the text, the decimal comma makes no difference.
            if !calls.is_empty() && (options.is_empty() || text.contains(['.', ','])) {
                options
                    .push(([with_currency.clone(), calls].concat(), fits(decimal_comma, grouping)));
            }
        }
    }
    let any_fits = options.iter().any(|option| option.1);
    let options: Vec<Vec<Setting>> =
        options.into_iter().filter(|option| option.1 == any_fits).map(|option| option.0).collect();
    (!options.is_empty()).then(|| {
        let into = if any_fits { "" } else { " into a float or decimal type" };
        let what = if other_currency.is_some_and(|it| !it.is_empty()) {
            "numbers and their unit"
        } else {
            "numbers"
        };
        let mut remedy =
            Remedy::new(format!("if that is how the file writes {what}, read it with "));
        for (index, settings) in options.into_iter().enumerate() {
            remedy = remedy.text(if index > 0 { " or " } else { "" }).settings(settings);
        }
        remedy.text(into)
    })
}

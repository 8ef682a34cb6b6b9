//! Why a number's field has refused some text, and which setting would read it.

use super::detect;
use crate::error::{Clue, Remedy, Setting};
use crate::lenient::number::{Readings, symbol};
use crate::syntax::number::{Certainty, Spelling};

/// The remedy for `text`, if its look tells the cause.
pub(super) fn remedy(clue: Clue, text: &str, spelling: &Spelling) -> Option<Remedy> {
    let lenient = Spelling { strict: false, ..spelling.clone() };
    if spelling.strict
        && (text != text.trim() || lenient.integer::<i128>(text) != spelling.integer(text))
        && lenient.float::<f64>(text).is_some()
    {
        return Some(Remedy::new("to read that spelling, ").then(Remedy::not_strict()));
    }
    let text = text.trim();
    if let Some(remedy) = other_settings(text, spelling, clue == Clue::Integer) {
        return Some(remedy);
    }
    if let Some(value) = spelling.float::<f64>(text) {
        return match clue {
            Clue::Integer => Some(for_integer(text, value, spelling)),
            Clue::Number => Some(Remedy::in_code("use a wider type")),
            _ => None,
        };
    }
    let symbol = symbol(text)?;
    if text.parse::<f64>().is_ok_and(f64::is_infinite) {
        return Some(Remedy::in_code("it is too large for a float; read it as a `String`"));
    }
    spelling.float::<f64>(&text.replace(symbol, ""))?;
    // Not "take the symbol out": without it, `5k`, `50%` or `5.00 DBT` is another number.
    let remedy = Remedy::new("write the value as a plain number with no unit or symbol");
    Some(remedy.or(Remedy::in_code("read it with `#[serde(deserialize_with)]`")))
}

/// For a number that the field's integer type has refused.
fn for_integer(text: &str, value: f64, spelling: &Spelling) -> Remedy {
    let has_exponent = text.contains(['e', 'E']);
    // The text has to tell, as a float has no room for the fraction of a long number.
    let fraction = text.split_once(char::from(spelling.decimal_mark())).map_or("", |it| it.1);
    let has_fraction = fraction.bytes().take_while(u8::is_ascii_digit).any(|digit| digit != b'0');
    if value < 0.0 && spelling.integer::<i128>(text).is_some() {
        Remedy::in_code("use a signed type that is wide enough")
    } else if spelling.integer::<u128>(text).is_some() {
        Remedy::in_code("use a wider type")
    } else if has_exponent && value.fract() == 0.0 {
        Remedy::new(
            "a spreadsheet has rewritten this number and may have lost digits; export it again \
             with the column formatted as text or as a whole number",
        )
    } else if !has_exponent && !has_fraction && value.abs() >= i128::MAX as f64 {
        Remedy::in_code("read it as a `String`")
    } else {
        Remedy::in_code("use a float or decimal type for numbers with a fraction")
    }
}

/// The settings under which the text is a number, if they differ from the reader's.
fn other_settings(text: &str, spelling: &Spelling, wants_integer: bool) -> Option<Remedy> {
    let (readings, into) = match Readings::of(text, spelling, wants_integer) {
        Some(readings) => (readings, ""),
        None => (Readings::of(text, spelling, false)?, " into a float or decimal type"),
    };
    let has_own = |symbol: &str| spelling.currencies.iter().any(|own| own.trim() == symbol);
    let currency = readings.currency.as_deref().filter(|&symbol| match symbol {
        "" => spelling.currencies.is_empty(),
        symbol => !has_own(symbol),
    });
    // Naming this currency would only move the error to the cells that have the other.
    if currency.is_some() && !spelling.currencies.is_empty() && !has_own("") {
        let remedy = Remedy::in_code("read a column that mixes currencies as a `String`");
        return Some(remedy.or("if each column has its own, ").then(detect()));
    }
    // `detect` has seen the file's other numbers, so it is this one that has to change.
    let is_odd = readings.with(spelling.decimal_comma).is_none_or(|reading| {
        reading.grouping.zip(spelling.digit_grouping).is_some_and(|(own, usual)| own != usual)
    });
    if spelling.certainty == Certainty::Settled && is_odd {
        return Some(
            "write it with the grouping and decimal mark of the file's other numbers".into(),
        );
    }
    let is_doubted = spelling.certainty == Certainty::Doubted && spelling.forbids(text);
    let is_same = readings.with_point == readings.with_comma;
    let mut options = Vec::new();
    for decimal_comma in [spelling.decimal_comma, !spelling.decimal_comma] {
        let Some(reading) = readings.with(decimal_comma) else { continue };
        let mut settings = Vec::from_iter(currency.map(|it| Setting::chained("currency").to(it)));
        if decimal_comma != spelling.decimal_comma || is_doubted {
            settings.push(Setting::chained("decimal_comma").to(decimal_comma));
        }
        if let Some(new) = reading.grouping.filter(|&it| spelling.digit_grouping != Some(it)) {
            settings.push(Setting::chained("digit_grouping").to(new));
        }
        if !settings.is_empty() {
            options.push(settings);
        }
        if is_same {
            break;
        }
    }
    let mut options = options.into_iter();
    let what = if currency.is_some_and(|it| !it.is_empty()) {
        "numbers and their unit"
    } else {
        "numbers"
    };
    let mut remedy = Remedy::new(format!("if that is how the file writes {what}, read it with "))
        .settings(options.next()?);
    if let Some(other) = options.next() {
        remedy = remedy.text(" or ").settings(other);
    }
    Some(if into.is_empty() { remedy.or(detect()) } else { remedy.text(into) })
}

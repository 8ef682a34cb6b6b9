//! Why a number's field has refused some text, and which setting would read it.

use super::{detect, own_parser};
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
    match (other_settings(text, spelling, clue == Clue::Integer), spelling.float(text), clue) {
        (Some(remedy), ..) => Some(remedy),
        (_, Some(value), Clue::Integer) => Some(for_integer(text, value, spelling)),
        (_, Some(_), _) => (clue == Clue::Number).then(|| Remedy::in_code("use a wider type")),
        _ if text.parse::<f64>().is_ok_and(f64::is_infinite) && symbol(text).is_some() => {
            Some(Remedy::in_code("it is too large for a float; read it as a `String`"))
        }
        _ => {
            spelling.float::<f64>(&text.replace(symbol(text)?, ""))?;
            // To "take the symbol out" would make another number of `5k`, `50%` or `5.00 DBT`.
            let remedy = Remedy::new("write the value as a plain number with no unit or symbol");
            Some(remedy.or(own_parser()))
        }
    }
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

/// Names the settings under which the text is a number, if they differ from the reader's. `detect` does
/// this better, but only for a record type: the command, and any program that reads `Value`s, has just this.
fn other_settings(text: &str, spelling: &Spelling, wants_integer: bool) -> Option<Remedy> {
    let (readings, into) = match Readings::of(text, spelling, wants_integer) {
        Some(readings) => (readings, ""),
        None => (Readings::of(text, spelling, false)?, " into a float or decimal type"),
    };
    let has_own = |symbol: &str| spelling.currencies.iter().any(|own| own.trim() == symbol);
    // Any currency that is set makes `(5)` negative, so the empty symbol is needed only without one.
    let is_needed = |&it: &&str| !has_own(it) && (!it.is_empty() || spelling.currencies.is_empty());
    let currency = readings.currency.as_deref().filter(is_needed);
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
        let remedy = "write it with the grouping and decimal mark of the file's other numbers";
        return Some(remedy.into());
    }
    let is_doubted = spelling.certainty == Certainty::Doubted && spelling.forbids(text);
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
        options.extend(Some(settings).filter(|it| !it.is_empty()));
        if readings.with_point == readings.with_comma {
            break;
        }
    }
    let unit = if currency.is_some_and(|it| !it.is_empty()) { " and their unit" } else { "" };
    let mut remedy =
        Remedy::new(format!("if that is how the file writes numbers{unit}, read it with "));
    let last = options.pop()?;
    if let Some(first) = options.pop() {
        remedy = remedy.settings(first).text(" or ");
    }
    let remedy = remedy.settings(last);
    Some(if into.is_empty() { remedy.or(detect()) } else { remedy.text(into) })
}

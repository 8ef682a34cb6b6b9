//! Why some text is not a number, and which setting would read it.

use super::guard;
use super::number::{Spelling, is_well_grouped};

/// The remedy for `text` in a number column, if its look tells the cause.
pub(crate) fn advice(text: &str, spelling: &Spelling) -> Option<String> {
    let lenient = Spelling { strict: false, ..spelling.clone() };
    if spelling.strict
        && (text != text.trim() || lenient.integer::<i128>(text) != spelling.integer(text))
        && lenient.float::<f64>(text).is_some()
    {
        return Some("only a preset other than `strict()` reads that spelling".to_owned());
    }
    let text = text.trim();
    let lower = text.to_lowercase();
    let advice = if guard::is_guarded(text.as_bytes()) {
        guard::REMEDY
    } else if text.starts_with('#') || text.starts_with("Err:") {
        "this is a spreadsheet's error value; mend the formula, or read it as `None` with \
         `ReaderBuilder::null_markers`"
    } else if ["n/a", "na", "n.a.", "null", "none", "nil", "nan", "-", "--", "?", "\\n"]
        .contains(&&*lower)
    {
        "if this means no value, make the field an `Option` and name the text in \
         `ReaderBuilder::null_markers`"
    } else if !text.contains(|c: char| c.is_ascii_digit()) {
        return None;
    } else if let Some(advice) = other_convention(text, spelling) {
        return Some(advice);
    } else if let Some(value) = spelling.float::<f64>(text) {
        match (lower.contains('e'), value.fract() == 0.0) {
            (true, true) => {
                "a spreadsheet has rewritten this number and may have lost digits; export it again \
                 with the column formatted as text or as a whole number"
            }
            (false, true) => "use a wider type",
            (_, false) => "use a float or decimal type for numbers with a fraction",
        }
    } else if text.parse::<f64>().is_ok() {
        "it is too large; use a wider type"
    } else if text.starts_with(['−', '–', '(']) || text.ends_with('-') {
        "write a negative number with a plain `-` before it"
    } else if text
        .split(|c: char| c.is_ascii_digit() || ".,".contains(c))
        .filter(|rest| !rest.is_empty())
        .count()
        == 1
        && text.starts_with(|c: char| c.is_ascii_digit())
            != text.ends_with(|c: char| c.is_ascii_digit())
    {
        "take the unit or symbol out of the cell, or read it with `#[serde(deserialize_with)]`"
    } else {
        return None;
    };
    Some(advice.to_owned())
}

/// The settings under which the text is a number, if they differ from the reader's.
fn other_convention(text: &str, spelling: &Spelling) -> Option<String> {
    let reads = |decimal_comma, digit_grouping| {
        let other = Spelling { decimal_comma, digit_grouping, ..Spelling::default() };
        other.float::<f64>(text).is_some()
    };
    let is_grouped_by = |grouping: char| {
        let whole = text.trim_start_matches(['+', '-']);
        is_well_grouped(whole, |c| c == grouping)
    };
    let mut options = Vec::new();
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
            let mut calls = String::new();
            if decimal_comma != spelling.decimal_comma {
                calls = format!(".decimal_comma({decimal_comma})");
            }
            if let Some(grouping) =
                grouping.filter(|&grouping| spelling.digit_grouping != Some(grouping))
            {
                calls += &format!(".digit_grouping({grouping:?})");
            }
            // Without a mark in the text, the decimal comma makes no difference.
            if !calls.is_empty() && (options.is_empty() || text.contains(['.', ','])) {
                options.push(format!("`{calls}`"));
            }
        }
    }
    (!options.is_empty()).then(|| {
        format!("if that is how the file writes numbers, read it with {}", options.join(" or "))
    })
}

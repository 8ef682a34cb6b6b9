//! The remedies for a line that is no record at all.

use super::{BadRecord, File};
use crate::error::refusal::Refusal;
use crate::error::{Clue, ErrorKind, Remedy, Setting};
use crate::lenient::is_in;
use crate::lenient::number::is_currency;
use crate::lenient::words::means_no_value;

const UNITS: &str = "kg g mg t lb oz km m cm mm nm s ms sec min h l ml pcs pieces units count % ‰ \
    °C °F degC deg kW kWh Hz Pa hPa kPa mV mA ppm m2 m3 m² m³";

impl File {
    /// `has_own_remedy` tells whether a remedy has been found that takes the line for a record.
    pub(super) fn for_line(&self, record: &BadRecord<'_>, has_own_remedy: bool) -> Option<Remedy> {
        let BadRecord { error, text, fields, cell } = record;
        let is_miscounted = error.kind() == ErrorKind::Count;
        // `Total,300` may be a record whose number is too large for its type.
        let is_good_but_for_cell = !is_miscounted
            && (error.kind() != ErrorKind::Value
                || has_own_remedy && !cell.trim().is_empty() && !is_total(cell));
        let skip_footer = Setting::reader("skip_footer");
        Some(if text.starts_with("# ") || (is_miscounted && text.starts_with('#')) {
            Remedy::new("if the line is a comment, say so with ")
                .setting(Setting::reader("comment"))
        } else if text.starts_with("```") {
            Remedy::new("the line is a code fence; remove it")
        } else if !is_good_but_for_cell && fields.iter().take(3).any(|field| is_total(field)) {
            Remedy::new("the line looks like a row of totals; remove it")
                .or("if it ends the file, pass over it with ")
                .setting(skip_footer)
        } else if *text == self.header && !text.is_empty() {
            Remedy::new("the line repeats the header; remove it")
                .or(Remedy::in_code("pass over this error"))
        } else if is_row_of_units(record) {
            Remedy::new("if the line holds units, pass over it with ")
                .setting(Setting::reader("skip_records").to(1))
        } else if !is_good_but_for_cell && self.is_note(record) {
            Remedy::new("the line looks like a note; remove it")
                .or("if it ends the file, pass over it with ")
                .setting(skip_footer)
        } else {
            return None;
        })
    }

    /// Whether the line is a sentence or a label where a record should be, as a disclaimer is.
    fn is_note(&self, record: &BadRecord<'_>) -> bool {
        let Some((first, rest)) = record.fields.split_first() else { return false };
        let has_words = |text: &str, count: usize| text.split_whitespace().nth(count - 1).is_some();
        let is_alone = rest.iter().all(|field| field.trim().is_empty()) && has_words(first, 3);
        let is_label = first.ends_with(':') && record.error.clue() == Clue::MissingFields;
        // The commas of a sentence have a space after them, and those of a record have none.
        let is_cut_sentence = !self.dialect.skips_spaces()
            && rest.iter().all(|field| field.starts_with(' ') || field.is_empty())
            && has_words(record.text, 5);
        self.columns > 1
            && record.error.record_number() > Some(1)
            && (is_alone || is_label || is_cut_sentence)
    }
}

fn is_total(text: &str) -> bool {
    let label = text.trim().trim_end_matches(':').to_lowercase();
    matches!(&*label, "total" | "totals" | "grand total" | "subtotal" | "sum" | "average")
}

/// Whether the line is like `,kg,pieces`. It has to have a known unit, or else it may be a first record
/// with a bad word in it, which `skip_records` would drop.
fn is_row_of_units(record: &BadRecord<'_>) -> bool {
    let BadRecord { error, fields, cell, .. } = record;
    let could_be_refused_for_it = match (error.clue(), error.refusal()) {
        (Clue::Empty, _) => true,
        (Clue::None, Some(Refusal::Custom)) => !means_no_value(cell),
        (_, Some(Refusal::UnknownVariant(_))) => false,
        _ => is_unit(cell),
    };
    let has_digit = |field: &String| field.contains(|c: char| c.is_ascii_digit());
    error.record_number() == Some(1)
        && error.kind() == ErrorKind::Value
        && could_be_refused_for_it
        && fields.iter().any(|field| is_unit(field))
        && fields.iter().all(|field| is_unit(field) || !has_digit(field))
}

/// Such as `kg`, `EUR`, `m/s` or `[anything]`.
fn is_unit(text: &str) -> bool {
    let is_known = |unit: &str| is_in(UNITS, unit) || is_currency(unit);
    match text.trim().as_bytes() {
        [b'[', first, .., b']'] | [b'(', first, .., b')'] => {
            first.is_ascii_alphabetic() && !means_no_value(text)
                || !first.is_ascii()
                || *first == b'%'
        }
        _ => text.trim().split('/').all(is_known),
    }
}

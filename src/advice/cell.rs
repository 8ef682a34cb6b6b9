//! The remedies for a cell that its field has refused.

use super::{BadRecord, File, detect, number, own_parser};
use crate::assumptions::messages;
use crate::error::refusal::Refusal;
use crate::error::{Clue, Error, ErrorKind, Remedy, Setting};
use crate::lenient::brackets::is_bracketed;
use crate::lenient::date::NumericDate;
use crate::lenient::words::{boolean_pairs, means_no_value};
use crate::syntax::dialect::Guards;
use crate::syntax::guard;

impl File {
    /// For a cell whose error tells what the field wants.
    pub(super) fn for_cell(&self, record: &BadRecord<'_>) -> Option<Remedy> {
        let (error, cell) = (record.error, record.cell);
        let is_refused_by_type = error.refusal() == Some(Refusal::Custom) && error.spot().is_some();
        Some(match error.clue() {
            _ if messages::is_about_borrowing_bytes(error.cause()) => Remedy::in_code(
                "bytes are written as hexadecimal digits and cannot be lent; use `Vec<u8>` with `serde_bytes`",
            ),
            _ if messages::is_about_borrowing(error.cause()) => Remedy::in_code(
                "text with doubled quotes or in another encoding cannot be lent; use `Cow<str>` or `String`",
            ),
            Clue::Integer | Clue::Number | Clue::Decimal => (self.for_guard(cell))
                .or_else(|| self.for_no_value(error, cell))
                .or_else(|| number::remedy(error.clue(), cell, &self.spelling))?,
            _ if messages::is_about_128_bits(error.cause()) => Remedy::in_code(
                "use a 64-bit type, or read the field outside `flatten` and tagged or untagged enums",
            ),
            Clue::None if is_refused_by_type => self.for_no_value(error, cell)?,
            Clue::Bool if cell.trim().is_empty() => return None,
            Clue::Bool => (self.for_guard(cell))
                .or_else(|| self.for_no_value(error, cell))
                .unwrap_or_else(|| for_bool(cell)),
            Clue::Empty if error.is_in_option() => Remedy::new("fill the cell"),
            Clue::Empty if is_item(error) => {
                Remedy::new("fill the item").or(Remedy::in_code("make it an `Option`"))
            }
            Clue::Empty => Remedy::new("fill the cell")
                .or(Remedy::in_code("make the field an `Option` or give it `#[serde(default)]`")),
            Clue::DateOrder => match NumericDate::of(cell).and_then(|date| date.year_first) {
                Some(_) => for_date_order(true),
                None => for_date_order(false).or(detect()),
            },
            Clue::Serial => {
                Remedy::new("format the column as a date in the spreadsheet, and save it again")
            }
            Clue::PlainStructure if cell.trim_start().starts_with(['{', '[', '(']) => Remedy::in_code(
                "if the cell holds JSON, parse it in a `#[serde(deserialize_with)]` function that takes a `String`",
            ),
            Clue::PlainList if is_bracketed(cell) => {
                Remedy::new("put each item that is text in quotes, with commas between them")
            }
            Clue::PlainList => detect()
                .or("name the delimiter in brackets after the column's name, as in `tags[,]`, in the file or in ")
                .setting(Setting::reader("header")),
            _ => return None,
        })
    }

    /// For a cell whose error does not tell what the field wants, so that only its text is left to go by.
    pub(super) fn for_any_cell(&self, record: &BadRecord<'_>) -> Option<Remedy> {
        let (error, cell) = (record.error, record.cell);
        if error.kind() != ErrorKind::Value || error.spot().is_none() {
            return None;
        }
        if cell.trim().is_empty() && !cell.is_empty() {
            return Some(self.for_spaces(error, cell));
        }
        if let Some(NumericDate { year_first: Some(_), day_first: None, .. }) =
            NumericDate::of(cell)
        {
            return Some(for_year_first());
        }
        let respell = Remedy::new("spell the value as its type does").or(own_parser());
        self.for_guard(cell).or((error.refusal() == Some(Refusal::Custom)).then_some(respell))
    }

    fn for_guard(&self, cell: &str) -> Option<Remedy> {
        (guard::is_guarded(cell.as_bytes()) && self.dialect.guards != Guards::Remove).then(|| {
            Remedy::new("a spreadsheet export has guarded this cell; read the file with ")
                .setting(Setting::reader("spreadsheet").called())
        })
    }

    /// For text such as `N/A` or `#DIV/0!`.
    fn for_no_value(&self, error: &Error, cell: &str) -> Option<Remedy> {
        let word = cell.trim();
        let mut remedy = if word.len() > 2 && word.bytes().all(|byte| byte == b'#') {
            return Some(Remedy::new("widen the column in the spreadsheet, and save it again"));
        } else if is_error_value(word) {
            Remedy::new("this is a spreadsheet's error value; mend the formula").or("")
        } else if means_no_value(word) {
            Remedy::new("if this means no value, ")
        } else {
            return None;
        };
        if !error.is_in_option() {
            let part = if is_item(error) { "item" } else { "field" };
            remedy = remedy.then(Remedy::in_code(format!("make the {part} an `Option` and ")));
        }
        // A null marker has to be the whole text, and quotes make it a value.
        if self.is_quoted(error) && (!self.dialect.all_quoted || word != cell) {
            remedy = remedy.text("take the text and its quotes out of the cell");
        } else {
            remedy = remedy.text("name the text in ").setting(Setting::reader("null_markers"));
            if word != cell {
                remedy = remedy.text(", with ").setting(Setting::reader("trim"));
            }
        }
        let is_detectable = means_no_value(word) && error.is_in_option();
        Some(if is_detectable { remedy.or(detect()) } else { remedy })
    }

    /// For a cell that holds only white space.
    fn for_spaces(&self, error: &Error, cell: &str) -> Remedy {
        let can_trim = !self.is_quoted(error) && cell.trim_matches([' ', '\t']).is_empty();
        let (fill, trim) = (Remedy::new("fill the cell"), Setting::reader("trim"));
        match (can_trim, error.is_in_option()) {
            (true, true) => Remedy::new("to take spaces for an empty cell, use ").setting(trim),
            (true, false) if !is_item(error) => {
                fill.or(Remedy::in_code("make the field an `Option` and use ")).setting(trim)
            }
            (false, true) => fill.or("leave nothing in it"),
            _ => fill,
        }
    }

    fn is_quoted(&self, error: &Error) -> bool {
        let Some(source) = error.source_text() else { return false };
        let is_quote = |at: usize| source.bytes.get(at) == Some(&self.dialect.quote);
        source.marked.start.checked_sub(1).is_some_and(is_quote) && is_quote(source.marked.end)
    }
}

fn for_bool(cell: &str) -> Remedy {
    let remedy = Remedy::new("if the file has its own words for them, name those in ")
        .setting(Setting::reader("bool_words"));
    if boolean_pairs(cell).is_empty() { remedy } else { remedy.or(detect()) }
}

/// For a date such as `24/03/05`, which no `date_order` reads as a day in 2024.
pub(crate) fn for_year_first() -> Remedy {
    Remedy::new("if the year comes first, write it with four digits")
}

pub(crate) fn for_date_order(could_be_year_first: bool) -> Remedy {
    let day_first = "ReaderBuilder::date_order(DateOrder::DayFirst)";
    let remedy = Remedy::new("say whether the day or the month comes first with ")
        .setting(Setting::variant("date_order", "DayFirst", day_first))
        .text(" or ")
        .setting(Setting::variant("date_order", "MonthFirst", "MonthFirst"));
    if !could_be_year_first {
        return remedy;
    }
    for_year_first().or("if it comes last, ").then(remedy)
}

/// Whether the error is about a list's item, as one at `tags[2]` is.
fn is_item(error: &Error) -> bool {
    let last_index = error.path().and_then(|path| path.strip_suffix(']')?.rsplit_once('['));
    last_index.is_some_and(|(_, index)| index.parse::<usize>().is_ok())
}

/// Whether the text is like `#N/A`, `#WERT!` or `Err:502`, and not like `#12` or `#FF0000`.
fn is_error_value(text: &str) -> bool {
    let is_name = |name: &str| {
        !name.contains(|c: char| c.is_lowercase() || c == ' ')
            && name.contains(|c: char| c.is_alphabetic() && !c.is_ascii_hexdigit())
    };
    text.starts_with("Err:") || text.strip_prefix('#').is_some_and(is_name)
}

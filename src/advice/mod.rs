//! What would mend a bad record, worked out only when someone asks.
//!
//! A remedy has to give the right value. So where a setting could change how the record is cut, the
//! record is cut again with it, and the setting is named only if the record is then sound.

mod absent;
mod cutting;
mod fields;
mod number;

use std::collections::HashSet;
use std::sync::OnceLock;

use crate::assumptions::messages;
use crate::error::refusal::Refusal;
use crate::error::{Adviser, Clue, Error, ErrorKind, Remedy, Setting};
use crate::syntax::dialect::{Dialect, Guards};
use crate::syntax::guard;
use crate::syntax::number::Spelling;
use fields::Cutter;

/// What the errors of one file share.
pub(crate) struct File {
    pub dialect: Dialect,
    pub spelling: Spelling,
    /// The header line and its number; empty if the file has none.
    pub header: String,
    pub header_line: u64,
    /// How many columns have a name.
    pub columns: usize,
    pub summary: OnceLock<Summary>,
}

/// What remedies need of the header, which would take too long to find for each error.
pub(crate) struct Summary {
    names: HashSet<String>,
    has_quote: bool,
}

impl Adviser for File {
    fn remedy(&self, error: &Error, usual: Option<&Remedy>) -> Option<Remedy> {
        let source = error.source_text()?;
        let record = String::from_utf8_lossy(&source.bytes);
        let fields = Cutter::of(&self.dialect).fields(&record).unwrap_or_default();
        let text = error.text().unwrap_or_default();
        let for_cell =
            self.for_cutting(error, &record, &fields).or_else(|| self.for_value(error, text));
        // A record may start with the word `Total` too, so a value with a cure of its own keeps it.
        let has_own_cure = match error.kind() {
            ErrorKind::Value => for_cell.is_some() && !text.trim().is_empty() && !is_total(text),
            kind => kind != ErrorKind::Count,
        };
        (self.for_line(error, &record, &fields, has_own_cure))
            .or(for_cell)
            .or_else(|| usual.cloned())
            .or_else(|| self.for_any_value(error, text, &fields))
    }
}

pub(crate) fn skip_to(line: u64) -> Remedy {
    Remedy::new(format!("line {line} looks like the header, so skip what is above it with "))
        .setting(Setting::reader("skip_lines").to(line - 1))
}

fn for_guard() -> Remedy {
    Remedy::new("a spreadsheet export has guarded this cell; read the file with ")
        .setting(Setting::reader("spreadsheet").called())
}

fn is_total(text: &str) -> bool {
    let word = text.trim().trim_end_matches(':').to_lowercase();
    ["total", "totals", "grand total", "subtotal", "sum", "average"].contains(&&*word)
}

/// What the error is about: a list's `item`, or a `field`.
fn part(error: &Error) -> &'static str {
    let index = error.path().and_then(|path| path.strip_suffix(']')?.rsplit_once('['));
    if index.is_some_and(|(_, index)| index.parse::<usize>().is_ok()) { "item" } else { "field" }
}

impl File {
    fn summary(&self) -> &Summary {
        self.summary.get_or_init(|| {
            let names = Cutter::of(&self.dialect).fields(&self.header).unwrap_or_default();
            Summary {
                names: names.iter().map(|name| name.trim().to_owned()).collect(),
                has_quote: self.header.as_bytes().contains(&self.dialect.quote),
            }
        })
    }

    /// For a line that is no record at all.
    fn for_line(
        &self,
        error: &Error,
        record: &str,
        fields: &[&str],
        has_own_cure: bool,
    ) -> Option<Remedy> {
        let is_comment = match error.kind() {
            ErrorKind::Count => record.starts_with('#'),
            _ => record.starts_with("# "),
        };
        let remedy = if is_comment {
            Remedy::new("if the line is a comment, say so with ")
                .setting(Setting::reader("comment"))
        } else if record.starts_with("```") {
            Remedy::new("the line is a code fence; remove it")
        } else if !has_own_cure && fields.iter().take(3).any(|field| is_total(field)) {
            Remedy::new("the line looks like a row of totals; remove it")
                .or("if it ends the file, pass over it with ")
                .setting(Setting::reader("skip_footer"))
        } else if record == self.header && !record.is_empty() {
            Remedy::new("the line repeats the header; remove it")
                .or(Remedy::in_code("pass over this error"))
        } else {
            return None;
        };
        Some(remedy)
    }

    /// For a cell whose type is known to want something that a setting could give it.
    fn for_value(&self, error: &Error, text: &str) -> Option<Remedy> {
        let remedy = match error.clue() {
            _ if messages::is_about_borrowing_bytes(error.cause()) => Remedy::in_code(
                "bytes are written as hexadecimal digits and cannot be lent; use `Vec<u8>` with `serde_bytes`",
            ),
            _ if messages::is_about_borrowing(error.cause()) => Remedy::in_code(
                "text with doubled quotes or in another encoding cannot be lent; use `Cow<str>` or `String`",
            ),
            Clue::Integer | Clue::Number | Clue::Decimal | Clue::Bool
                if guard::is_guarded(text.as_bytes()) && self.dialect.guards != Guards::Remove =>
            {
                for_guard()
            }
            Clue::Integer | Clue::Number | Clue::Decimal => {
                return (self.for_no_value(error, text))
                    .or_else(|| number::advice(error, text, &self.spelling));
            }
            _ if messages::is_about_128_bits(error.cause()) => Remedy::in_code(
                "use a 64-bit type, or read the field outside `flatten` and tagged or untagged enums",
            ),
            Clue::None
                if matches!(error.refusal(), Some(Refusal::Custom)) && error.spot().is_some() =>
            {
                return self.for_no_value(error, text);
            }
            Clue::Bool if text.trim().is_empty() => return None,
            Clue::Bool => match self.for_no_value(error, text) {
                None => Remedy::new("if the file has its own words for them, name those in ")
                    .setting(Setting::reader("bool_words")),
                remedy => return remedy,
            },
            Clue::Empty if error.is_in_option() => "fill the cell".into(),
            Clue::Empty if part(error) == "item" => {
                Remedy::new("fill the item").or(Remedy::in_code("make it an `Option`"))
            }
            Clue::Empty => Remedy::new("fill the cell")
                .or(Remedy::in_code("make the field an `Option` or give it `#[serde(default)]`")),
            Clue::DateOrder => Remedy::new("say which comes first with ")
                .setting(
                    Setting::reader("date_order")
                        .with_literal("DayFirst".into(), "DateOrder::DayFirst"),
                )
                .text(" or ")
                .setting(Setting::variant("date_order", "", "MonthFirst")),
            Clue::Serial => {
                Remedy::new("format the column as a date in the spreadsheet, and save it again")
            }
            Clue::PlainStructure if text.trim_start().starts_with(['{', '[']) => Remedy::in_code(
                "if the cell holds JSON, parse it in a `#[serde(deserialize_with)]` function that takes a `String`",
            ),
            Clue::PlainList if text.trim_start().starts_with(['{', '[']) => {
                Remedy::new("put each item that is text in quotes, with commas between them")
            }
            Clue::PlainList => {
                let delimiter = text.chars().find(|&c| ",;|~".contains(c)).unwrap_or(',');
                return Some(self.for_plain_list(error.path()?, delimiter));
            }
            _ => return None,
        };
        Some(remedy)
    }

    fn for_plain_list(&self, path: &str, delimiter: char) -> Remedy {
        let how = if self.header.is_empty() {
            Remedy::new("name every column in ")
                .setting(Setting::reader("header"))
                .text(format!(", and this one with `[{delimiter}]`"))
        } else if self.summary().names.contains(path) {
            // A header's text is cut at these.
            let quote = if path.contains([',', ';', '|', '\t']) { "\"" } else { "" };
            Remedy::new(format!("declare the column as `{quote}{path}[{delimiter}]{quote}` with "))
                .setting(Setting::reader("header"))
        } else {
            format!("put `[{delimiter}]` after its name in the header").into()
        };
        Remedy::new(format!("if `{delimiter}` stands between the items, ")).then(how)
    }

    /// For a cell of which nothing more is known than its look.
    fn for_any_value(&self, error: &Error, text: &str, fields: &[&str]) -> Option<Remedy> {
        let has_digit = |text: &&str| text.contains(|c: char| c.is_ascii_digit());
        Some(match error.refusal() {
            _ if error.kind() != ErrorKind::Value || error.spot().is_none() => return None,
            _ if text.trim().is_empty() && !text.is_empty() => self.for_spaces(error, text),
            _ if guard::is_guarded(text.as_bytes()) && self.dialect.guards != Guards::Remove => {
                for_guard()
            }
            _ if error.record_number() == Some(1)
                && fields.len() > 1
                && !fields.iter().any(has_digit) =>
            {
                Remedy::new("if the line holds units or a second header, pass over it with ")
                    .setting(Setting::reader("skip_records"))
            }
            Some(Refusal::Custom) => Remedy::new("spell the value as its type does")
                .or(Remedy::in_code("read it with `#[serde(deserialize_with)]`")),
            _ => return None,
        })
    }
}

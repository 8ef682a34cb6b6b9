//! The remedies for text that stands where a value is missing.

use super::{File, part};
use crate::error::{Error, Remedy, Setting};

const NO_VALUE: [&str; 11] =
    ["n/a", "na", "n.a.", "null", "none", "nil", "nan", "-", "--", "?", "\\n"];

impl File {
    /// For text such as `N/A` or `#DIV/0!` in a cell whose type has refused it.
    pub(super) fn for_no_value(&self, error: &Error, text: &str) -> Option<Remedy> {
        let word = text.trim();
        let what = if word.len() > 2 && word.bytes().all(|byte| byte == b'#') {
            return Some("widen the column in the spreadsheet, and save it again".into());
        } else if is_error_value(word) {
            Remedy::new("this is a spreadsheet's error value; mend the formula").or("")
        } else if NO_VALUE.contains(&&*word.to_lowercase()) {
            Remedy::new("if this means no value, ")
        } else {
            return None;
        };
        let what = match error.is_in_option() {
            true => what,
            false => {
                what.then(Remedy::in_code(format!("make the {} an `Option` and ", part(error))))
            }
        };
        let is_quoted = self.is_quoted(error);
        // A null marker has to be the whole text, and quotes make it a value.
        let how = if is_quoted && (!self.dialect.all_quoted || word != text) {
            Remedy::new("take the text and its quotes out of the cell")
        } else if word != text {
            Remedy::new("name the text in ")
                .setting(Setting::reader("null_markers"))
                .text(", with ")
                .setting(Setting::reader("trim"))
        } else {
            Remedy::new("name the text in ").setting(Setting::reader("null_markers"))
        };
        Some(what.then(how))
    }

    /// For a cell that holds only white space.
    pub(super) fn for_spaces(&self, error: &Error, text: &str) -> Remedy {
        let can_trim = !self.is_quoted(error) && text.trim_matches([' ', '\t']).is_empty();
        match (can_trim, error.is_in_option()) {
            (true, true) => Remedy::new("to take spaces for an empty cell, use ")
                .setting(Setting::reader("trim")),
            (true, false) if part(error) == "field" => Remedy::new("fill the cell")
                .or(Remedy::in_code("make the field an `Option` and use "))
                .setting(Setting::reader("trim")),
            (false, true) => Remedy::new("fill the cell, or leave nothing in it"),
            _ => "fill the cell".into(),
        }
    }

    fn is_quoted(&self, error: &Error) -> bool {
        error.source_text().is_some_and(|source| {
            let is_quote = |at: usize| source.bytes.get(at) == Some(&self.dialect.quote);
            source.marked.start.checked_sub(1).is_some_and(is_quote) && is_quote(source.marked.end)
        })
    }
}

/// Whether the text is like `#N/A`, `#WERT!` or `Err:502`, and not like `#12` or `#FF0000`.
fn is_error_value(text: &str) -> bool {
    let is_name = |name: &str| {
        !name.contains(|c: char| c.is_lowercase() || c == ' ')
            && name.contains(|c: char| c.is_alphabetic() && !c.is_ascii_hexdigit())
    };
    text.starts_with("Err:") || text.strip_prefix('#').is_some_and(is_name)
}

//! A scalar's text, with the quotes and the guard that it needs.

use super::Row;
use crate::error::{Error, ErrorKind, Remedy, Result, Setting, quoted};
use crate::ser::style::{QuoteStyle, is_number};
use crate::ser::target::Target;
use crate::syntax::dialect::Quoting;
use crate::syntax::guard::{self, Live};
use crate::syntax::quote::push_quoted_if_short;

/// What a leaf's text stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::ser) enum Meaning {
    Text,
    /// Text that has to differ from an absent value, as `Some("")` does.
    Present,
    /// A number or boolean that a spreadsheet is meant to convert, and so gets no guard.
    Live,
}

pub(in crate::ser) fn needs_quotes(subject: &str) -> Error {
    let remedy = Remedy::new("change the value").or("use ").setting(Setting::quoting("Leaf"));
    Error::new(ErrorKind::Value, format!("{subject} needs quotes, and quoting is off"))
        .with_remedy(remedy.text(" or ").setting(Setting::quoting("Cell")))
}

impl Row {
    /// Adds text in quotes, with any guard inside them.
    pub(in crate::ser) fn push_quoted(&mut self, guard: Option<u8>, text: &[u8]) {
        let start = self.out.len();
        let is_usual = guard.is_none() && self.style.escape.is_none();
        if !(is_usual && push_quoted_if_short(&mut self.out, text, self.style.quote)) {
            self.style.quotes().push(&mut self.out, guard, text);
        }
        self.last_quoted = start..self.out.len();
    }

    /// Adds a leaf that has its quotes already.
    pub(in crate::ser) fn push_token(&mut self, token: &[u8]) {
        self.last_quoted = self.out.len()..self.out.len() + token.len();
        self.out.extend_from_slice(token);
    }

    /// Adds any leaf, under any settings. At a nested target, the leaf is the whole cell.
    pub(in crate::ser) fn leaf(
        &mut self,
        target: &Target,
        text: &[u8],
        meaning: Meaning,
    ) -> Result<()> {
        self.is_cell_finished = target.needs_finish;
        if target.respells_numbers && text.contains(&b'.') && is_number(text, b'.') {
            return self.number_with_comma(target, text);
        }
        let style = &self.style;
        let is_marker = style.is_null_marker(text);
        let guard = match target.guards {
            None => None,
            // A spreadsheet drops the quotes that tell the text `NULL` from the marker.
            Some(_) if is_marker => Some(guard::TAB),
            Some(Live::Numbers { .. }) if meaning == Meaning::Live => None,
            Some(live) => guard::needed(text, live),
        };
        let quote_style = if target.is_cell() { style.quote_style } else { QuoteStyle::Necessary };
        if is_marker && guard.is_none() && quote_style.quotes_cells() {
            let text = quoted(&String::from_utf8_lossy(text));
            let cause = format!("the text {text} would read back as the null marker");
            return Err(Error::new(ErrorKind::Value, cause)
                .with_remedy("choose another marker or `QuoteStyle`"));
        }
        let has_quotes = match text {
            _ if target.is_cell() && style.asks_for_quotes(text) => true,
            [] => meaning == Meaning::Present || quote_style == QuoteStyle::Empty,
            _ if is_marker || guard.is_some() => true,
            _ if meaning == Meaning::Live && target.has_bare_decimal_comma => false,
            _ => target.specials.are_in(text),
        };
        if !has_quotes {
            if text.is_empty() && self.first_empty_string.is_none_or(|it| target.column < it) {
                self.first_empty_string = Some(target.column);
            }
            self.out.extend_from_slice(text);
        } else if target.quoting == Quoting::Off {
            let text = String::from_utf8_lossy(text);
            let subject = if text.is_empty() { "`Some(\"\")`".to_owned() } else { quoted(&text) };
            return Err(needs_quotes(&subject).with_text(&text));
        } else {
            self.push_quoted(guard, text);
        }
        Ok(())
    }

    /// Adds the text of a decimal type, such as `12.50`, as `12,50`.
    fn number_with_comma(&mut self, target: &Target, text: &[u8]) -> Result<()> {
        let mut number = std::mem::take(&mut self.scratch);
        number.clear();
        number.extend(text.iter().map(|&byte| if byte == b'.' { b',' } else { byte }));
        // Unlike a float, a decimal must not lose its digits past the fifteenth to a spreadsheet.
        let is_kept = target.guards.is_some_and(|live| guard::needed(&number, live).is_none());
        let outcome =
            self.leaf(target, &number, if is_kept { Meaning::Live } else { Meaning::Text });
        self.scratch = number;
        outcome
    }
}

//! A scalar's text, with the quotes and the guard that it needs.

use super::place::Place;
use super::row::Row;
use super::style::QuoteStyle;
use crate::error::{Error, ErrorKind, Remedy, Result, Setting, quoted};
use crate::syntax::dialect::Quoting;
use crate::syntax::guard::{self, Live};

/// What a leaf's text stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Text,
    /// Text that has to differ from an absent value, as `Some("")` does.
    Present,
    /// A float or boolean, which a spreadsheet is meant to convert.
    Live,
}

#[cold]
pub(super) fn needs_quotes(subject: &str) -> Error {
    Error::new(ErrorKind::Value, format!("{subject} needs quotes, and quoting is off")).with_remedy(
        Remedy::new("change the value")
            .or("use ")
            .setting(Setting::quoting("Leaf"))
            .text(" or ")
            .setting(Setting::quoting("Cell")),
    )
}

impl Row {
    /// Adds any leaf.
    pub(super) fn leaf(&mut self, place: &Place, text: &[u8], meaning: Meaning) -> Result<()> {
        let style = &self.style;
        let is_marker = style.is_null_marker(text);
        let guard = match place.guards {
            None => None,
            // A spreadsheet drops the quotes that tell the text `NULL` from the marker.
            Some(_) if is_marker => Some(guard::TAB),
            Some(Live::Numbers { .. }) if meaning == Meaning::Live => None,
            Some(live) => guard::needed(text, live),
        };
        let quote_style = if place.is_cell() { style.quote_style } else { QuoteStyle::Necessary };
        if is_marker && guard.is_none() && quote_style.quotes_cells() {
            let text = quoted(&String::from_utf8_lossy(text));
            let cause = format!("the text {text} would read back as the null marker");
            return Err(Error::new(ErrorKind::Value, cause)
                .with_remedy("choose another marker or `QuoteStyle`"));
        }
        let has_quotes = match text {
            [] => {
                meaning == Meaning::Present
                    || matches!(quote_style, QuoteStyle::Empty | QuoteStyle::Always)
            }
            _ if is_marker || guard.is_some() || quote_style.quotes_cells() => true,
            _ if meaning == Meaning::Live && place.has_bare_decimal_comma => false,
            _ => place.specials.are_in(text),
        };
        if !has_quotes {
            if text.is_empty() {
                self.first_empty_string = self.first_empty_string.min(place.column);
            }
            self.out.extend_from_slice(text);
        } else if place.quoting == Quoting::Off {
            let text = String::from_utf8_lossy(text);
            let subject = if text.is_empty() { "`Some(\"\")`".to_owned() } else { quoted(&text) };
            return Err(needs_quotes(&subject).with_text(&text));
        } else {
            let start = self.out.len();
            style.quotes().push(&mut self.out, guard, text);
            self.quoted = start..self.out.len();
        }
        Ok(())
    }
}

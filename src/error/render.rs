//! Errors as text.

use std::fmt;

use super::{Error, Source};

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message())?;
        self.remedy().map_or(Ok(()), |remedy| write!(f, "; {remedy}"))
    }
}

pub(super) fn message(error: &Error) -> String {
    let mut place = match (error.line(), error.record_number()) {
        (Some(line), _) => vec![format!("line {line}")],
        (None, Some(record)) => vec![format!("record {record}")],
        (None, None) => Vec::new(),
    };
    place.extend(error.path().map(|path| excerpt(path, 200)));
    let colon = if place.is_empty() { "" } else { ": " };
    harmless(&format!("{}{colon}{}", place.join(", "), error.cause()))
}

/// Whether a character could break the line, control a terminal or change the direction of the text.
fn is_display_control(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Names and values come from the file, so each character that controls a display is spelled as an
/// escape.
pub(crate) fn harmless(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match is_display_control(c) {
            true => shown.extend(c.escape_default()),
            false => shown.push(c),
        }
    }
    shown
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?}: {self})", self.kind())
    }
}

/// The start of `text`, up to `length` bytes and in whole characters.
pub(crate) fn prefix(text: &str, length: usize) -> &str {
    let mut end = length.min(text.len());
    while !text.is_char_boundary(end) {
        end -= 1;
    }
    &text[..end]
}

/// Where `text` has to be cut to have no more than `most` characters.
fn cut(text: &str, most: usize) -> Option<usize> {
    if text.len() <= most {
        return None;
    }
    Some(text.char_indices().nth(most)?.0)
}

pub(super) fn shorten(text: &mut String, most: usize) {
    if let Some(end) = cut(text, most) {
        text.replace_range(end.., "…");
    }
}

/// The first `most` characters, with an ellipsis if there were more.
pub(crate) fn excerpt(text: &str, most: usize) -> String {
    cut(text, most).map_or_else(|| text.to_owned(), |end| format!("{}…", &text[..end]))
}

/// A name or value as a message shows it.
#[inline(never)]
pub(crate) fn quoted(text: &str) -> String {
    let mut shown = String::new();
    push_quoted(&mut shown, text);
    shown
}

pub(crate) fn push_quoted(out: &mut String, text: &str) {
    let end = cut(text, 60);
    out.push('`');
    out.push_str(&text[..end.unwrap_or(text.len())]);
    out.push_str(if end.is_some() { "…`" } else { "`" });
}

/// The line that has the marked text, with at most 40 characters on each side, and carets below it.
pub(super) fn snippet(source: &Source, line: u64) -> String {
    const CONTEXT: usize = 40;
    let is_break = |byte: &u8| matches!(byte, b'\r' | b'\n');
    let start = source.marked.start.min(source.bytes.len());
    let (head, tail) = source.bytes.split_at(start);
    let head = head.rsplit(is_break).next().unwrap_or_default();
    let tail = tail.split(is_break).next().unwrap_or_default();
    let (marked, tail) = tail.split_at(source.marked.len().min(tail.len()));

    let mut head = printable(head);
    if let Some((start, cut)) = head.char_indices().nth_back(CONTEXT) {
        head.replace_range(..start + cut.len_utf8(), "…");
    }
    let (marked, tail) = (excerpt(&printable(marked), CONTEXT), excerpt(&printable(tail), CONTEXT));
    let margin = " ".repeat(line.to_string().len());
    let (indent, carets) = (" ".repeat(width(&head)), "^".repeat(width(&marked).max(1)));
    format!("{line} | {head}{marked}{tail}\n{margin} | {indent}{carets}")
}

fn printable(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).replace(is_display_control, " ")
}

/// Terminal columns, near enough for a caret: East Asian characters and emoji take two.
fn width(text: &str) -> usize {
    let columns = |c: char| match u32::from(c) {
        0x300..=0x36F | 0x200B..=0x200D | 0xFE00..=0xFE0F => 0,
        0x2E80..=0xA4CF | 0xAC00..=0xD7A3 | 0xFF01..=0xFF60 | 0x1F300..=0x1FAFF => 2,
        _ => 1,
    };
    text.chars().map(columns).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_cut_between_characters() {
        assert_eq!([prefix("aé", 2), prefix("aé", 3), prefix("é", 0)], ["a", "aé", ""]);
        assert_eq!([excerpt("ééé", 2), excerpt("éé", 2)], ["éé…", "éé"]);
    }

    #[test]
    fn the_carets_stand_under_the_marked_text_of_a_long_line() {
        let line = format!("first\n{}円,bad,z", "é".repeat(50));
        let start = line.find("bad").unwrap();
        let source = Source { bytes: line.as_bytes().into(), marked: start..start + 3 };
        let right = format!("7 | …{}円,bad,z\n  | {}^^^", "é".repeat(38), " ".repeat(42));
        assert_eq!(snippet(&source, 7), right);
    }
}

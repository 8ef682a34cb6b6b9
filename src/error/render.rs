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
    let place = match (error.line(), error.record_number()) {
        (Some(line), _) => Some(format!("line {line}")),
        (None, Some(record)) => Some(format!("record {record}")),
        (None, None) => None,
    };
    let place = match (place, error.path().map(|path| excerpt(path, 200))) {
        (Some(place), Some(path)) => format!("{place}, {path}: "),
        (Some(only), None) | (None, Some(only)) => format!("{only}: "),
        (None, None) => String::new(),
    };
    harmless(&(place + error.cause()))
}

/// Whether a character could break the line, steer a terminal or turn the text around it.
fn is_steering(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Names and values come from the file, so what could steer a display is spelled as an escape.
pub(super) fn harmless(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match is_steering(c) {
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
    (0..=length.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or_default()
}

/// Where `text` has to be cut to have no more than `most` characters.
fn cut(text: &str, most: usize) -> Option<usize> {
    (text.len() > most).then(|| text.char_indices().nth(most)).flatten().map(|(end, _)| end)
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

pub(super) fn snippet(source: &Source, line: u64) -> String {
    const CONTEXT: usize = 40;
    let is_break = |byte: &u8| matches!(byte, b'\r' | b'\n');
    let start = source.marked.start.min(source.bytes.len());
    let (head, tail) = source.bytes.split_at(start);
    let head = head.rsplit(is_break).next().unwrap_or_default();
    let tail = tail.split(is_break).next().unwrap_or_default();
    let (marked, tail) = tail.split_at(source.marked.len().min(tail.len()));

    let head: String = printable(head).chars().rev().collect();
    let head: String = excerpt(&head, CONTEXT).chars().rev().collect();
    let marked = excerpt(&printable(marked), CONTEXT);
    let tail = excerpt(&printable(tail), CONTEXT);
    let number = line.to_string();
    format!(
        "{number} | {head}{marked}{tail}\n{} | {}{}",
        " ".repeat(number.len()),
        " ".repeat(width(&head)),
        "^".repeat(width(&marked).max(1)),
    )
}

fn printable(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).replace(is_steering, " ")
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

//! Errors as text.

use std::fmt::{self, Write};

use super::{Error, Source};

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = match (self.line(), self.record_number()) {
            (Some(line), _) => Some(format!("line {line}")),
            (None, Some(record)) => Some(format!("record {record}")),
            (None, None) => None,
        };
        let mut message = match (place, self.path().map(|path| excerpt(path, 200))) {
            (Some(place), Some(path)) => format!("{place}, {path}: "),
            (Some(only), None) | (None, Some(only)) => format!("{only}: "),
            (None, None) => String::new(),
        };
        message.push_str(self.cause());
        if let Some(remedy) = self.remedy() {
            write!(message, "; {remedy}")?;
        }
        // Names and values come from the file, and must not break the line or steer a terminal.
        message.chars().try_for_each(|c| match c.is_control() {
            true => write!(f, "{}", c.escape_default()),
            false => f.write_char(c),
        })
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?}: {self})", self.kind())
    }
}

/// The first `most` characters, with an ellipsis if there were more.
pub(crate) fn excerpt(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// A name or value as a message shows it.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", excerpt(text, 60))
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
    String::from_utf8_lossy(bytes).replace(char::is_control, " ")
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

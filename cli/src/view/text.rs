//! Lines of text, measured in the columns of a terminal.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// Breaks text after a space where it can, and never inside what shows as one character.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let (mut line, mut used) = (String::new(), 0);
    for word in text.split_inclusive(' ') {
        let needed = word.trim_end_matches(' ').width();
        if used > 0 && used + needed > width {
            lines.push(std::mem::take(&mut line));
            used = 0;
        }
        for character in word.graphemes(true) {
            if used > 0 && used + character.width() > width {
                if character == " " {
                    continue;
                }
                lines.push(std::mem::take(&mut line));
                used = 0;
            }
            line.push_str(character);
            used += character.width();
        }
    }
    lines.push(line);
    lines
}

/// Puts `label` before the first line, and as many spaces before the others.
pub fn hang(label: &str, lines: Vec<String>) -> impl Iterator<Item = String> {
    let indent = " ".repeat(label.width());
    let line = move |(index, line)| format!("{}{line}", if index == 0 { label } else { &indent });
    lines.into_iter().enumerate().map(line)
}

//! Where lines end. A line end is LF, CRLF or a bare CR.

/// How far a record or another line reaches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    /// Without the line end.
    pub length: usize,
    /// With the line end.
    pub total_length: usize,
    /// How many physical lines it has. A line break in quotes makes that more than one.
    pub lines: u64,
}

impl Extent {
    /// For the line that `text` starts with, whose line end comes after `length` bytes.
    pub fn of(text: &str, length: usize, is_strict: bool) -> Self {
        let total_length = length + line_end(&text.as_bytes()[length..], is_strict);
        Self { length, total_length, lines: 1 + line_breaks(&text[..length]) }
    }
}

/// The length of the line end that `bytes` start with. A program that writes CRLF to a file in text
/// mode on Windows makes `\r\r\n` of it.
pub(crate) fn line_end(bytes: &[u8], is_strict: bool) -> usize {
    match bytes {
        [] => 0,
        [b'\r', b'\n', ..] => 2,
        [b'\r', b'\r', b'\n', ..] if !is_strict => 3,
        _ => 1,
    }
}

/// The length of `bytes` without any CRs at its end, which more input could turn into a CRLF.
pub(crate) fn settled_length(bytes: &[u8], is_end: bool) -> usize {
    let open = bytes.iter().rev().take(2).take_while(|&&byte| byte == b'\r' && !is_end);
    bytes.len() - open.count()
}

/// Counts the line breaks. LF, CRLF and CR each count once.
pub(crate) fn line_breaks(text: &str) -> u64 {
    let bytes = text.as_bytes();
    let breaks = memchr::memchr2_iter(b'\n', b'\r', bytes);
    breaks.filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n')).count() as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_sort_of_line_break_counts_once() {
        assert_eq!(["", "a\n", "\r\n", "\n\r", "\r\r\nb\r"].map(line_breaks), [0, 1, 1, 2, 3]);
    }

    #[test]
    fn a_line_reaches_over_its_whole_line_end() {
        let reach = |text, is_strict| Extent::of(text, 1, is_strict).total_length;
        assert_eq!(["a", "a\n\n", "a\r\n", "a\r\r\n"].map(|it| reach(it, false)), [1, 2, 3, 4]);
        assert_eq!(reach("a\r\r\n", true), 2);
    }
}

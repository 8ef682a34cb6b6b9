//! The text between a pair of quotes, in which a quote is doubled or follows an escape character.

use super::dialect::Dialect;

/// Whether `text` ends in an escape character that is not itself escaped.
#[inline(never)]
pub(super) fn is_pending(text: &[u8], escape: u8) -> bool {
    text.iter().rev().take_while(|&&byte| byte == escape).count() % 2 == 1
}

/// Appends `text` without its escapes, and gives the offset of a lone quote. That is the closing
/// one, which only stands in a leaf if text after it is allowed.
pub(super) fn unescape(text: &str, dialect: &Dialect, out: &mut String) -> Option<usize> {
    let (bytes, quote) = (text.as_bytes(), dialect.quote);
    let (mut copied, mut searched, mut lone) = (0, 0, None);
    let find = |from: usize| {
        Some(from + memchr::memchr2(quote, dialect.escape.unwrap_or(quote), bytes.get(from..)?)?)
    };
    while let Some(at) = find(searched) {
        out.push_str(&text[copied..at]);
        (copied, searched) = (at + 1, at + 2);
        if bytes[at] == quote && bytes.get(at + 1) != Some(&quote) {
            lone = Some(at);
            break;
        }
    }
    out.push_str(&text[copied..]);
    lone
}

/// Whether the text between a pair of quotes, once unescaped, is again exactly one quoted token.
pub(super) fn is_one_quoted_token(text: &str, dialect: &Dialect) -> bool {
    let mut once = String::new();
    unescape(text, dialect, &mut once);
    let inside = once.strip_prefix(char::from(dialect.quote));
    inside
        .and_then(|inside| unescape(inside, dialect, &mut String::new()))
        .is_some_and(|at| at + 2 == once.len())
}

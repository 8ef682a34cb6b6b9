//! A list of scalars in one cell: JSON's `["a","b"]`, Python's `['a', 'b']` or `('a', 'b')`, or
//! Postgres's `{a,b}`.

use std::ops::Range;
use std::str::Chars;

pub(crate) enum Item {
    Null,
    /// Where the cell has the item's text.
    Plain(Range<usize>),
    /// An item that has escapes in the cell, without them.
    Unescaped(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// An item is a list or an object, or the whole is an object.
    Nested,
    Broken,
}

/// Whether the text is meant as a list in brackets, though it may be a broken one.
pub(crate) fn is_bracketed(text: &str) -> bool {
    let text = text.trim();
    matches!(text.as_bytes(), [b'[', .., b']'] | [b'{', .., b'}']) || is_tuple(text)
}

/// Whether the text is a tuple as Python prints it. Both `(5)` and `(1,5)` could be a negative amount.
fn is_tuple(text: &str) -> bool {
    let inside = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inside.is_some_and(|it| {
        it.is_empty() || it.ends_with(',') || it.contains(", ") || it.starts_with(['\'', '"'])
    })
}

/// The items in order, up to the first fault. `None` if the text is not in brackets.
pub(crate) fn items(text: &str) -> Option<impl Iterator<Item = Result<Item, Fault>>> {
    let whole = text.trim();
    if !is_bracketed(whole) {
        return None;
    }
    let mut inside = &whole[1..whole.len() - 1];
    let mut end = text.trim_end().len() - 1;
    // Python prints a tuple of one item as `(1,)`.
    if whole.starts_with('(') && inside.len() > 1 && inside.ends_with(',') {
        (inside, end) = (&inside[..inside.len() - 1], end - 1);
    }
    let rest = inside.trim_start();
    let mut items =
        Items { rest, end, is_postgres: whole.starts_with('{'), has_more: !rest.is_empty() };
    Some(std::iter::from_fn(move || {
        std::mem::take(&mut items.has_more).then(|| items.item_and_comma())
    }))
}

struct Items<'t> {
    /// The text that is left before the closing bracket.
    rest: &'t str,
    /// Where the cell has that bracket.
    end: usize,
    is_postgres: bool,
    has_more: bool,
}

impl Items<'_> {
    fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    fn item_and_comma(&mut self) -> Result<Item, Fault> {
        let item = match self.rest.as_bytes().first() {
            Some(b'{') => return Err(Fault::Nested),
            Some(b'[' | b'(') if !self.is_postgres => return Err(Fault::Nested),
            // Python's dictionaries and sets have braces too.
            Some(b'\'') if self.is_postgres => {
                return Err(if self.rest.contains(':') { Fault::Nested } else { Fault::Broken });
            }
            Some(&quote @ (b'"' | b'\'')) => self.quoted(char::from(quote)).ok_or(Fault::Broken)?,
            _ => self.bare().ok_or(Fault::Broken)?,
        };
        let rest = self.rest.trim_start();
        self.rest = rest.strip_prefix(',').unwrap_or(rest).trim_start();
        self.has_more = rest.starts_with(',');
        match rest.as_bytes().first() {
            None | Some(b',') => Ok(item),
            Some(b':') => Err(Fault::Nested),
            Some(_) => Err(Fault::Broken),
        }
    }

    fn bare(&mut self) -> Option<Item> {
        let start = self.offset();
        let (text, rest) = self.rest.split_at(self.rest.find(',').unwrap_or(self.rest.len()));
        let text = text.trim_end();
        self.rest = rest;
        let is_valid = match text {
            "null" | "None" if !self.is_postgres => return Some(Item::Null),
            _ if self.is_postgres && text.eq_ignore_ascii_case("null") => return Some(Item::Null),
            // Postgres puts text with a space in quotes, so `{a: 1}` is none of its lists.
            _ if self.is_postgres => !text.contains(['"', '\\', '{', '}']) && !text.contains(": "),
            // Other words need quotes, as `[Smith, John]` could be one item or two.
            _ => matches!(text, "true" | "false" | "True" | "False") || text.parse::<f64>().is_ok(),
        };
        (is_valid && !text.is_empty()).then_some(Item::Plain(start..start + text.len()))
    }

    fn quoted(&mut self, quote: char) -> Option<Item> {
        let start = self.offset() + 1;
        let (mut rest, mut unescaped) = (&self.rest[1..], None::<String>);
        loop {
            let (plain, after) = rest.split_at(rest.find([quote, '\\'])?);
            let mut chars = after[1..].chars();
            if after.starts_with(quote) {
                self.rest = chars.as_str();
                let plain_item = Item::Plain(start..start + plain.len());
                return Some(unescaped.map_or(plain_item, |text| Item::Unescaped(text + plain)));
            }
            let text = unescaped.get_or_insert_default();
            text.push_str(plain);
            text.push(if self.is_postgres { chars.next() } else { escaped(&mut chars) }?);
            rest = chars.as_str();
        }
    }
}

/// The character that follows a backslash in JSON or Python.
fn escaped(chars: &mut Chars<'_>) -> Option<char> {
    fn hex(chars: &mut Chars<'_>, count: usize) -> Option<u32> {
        (0..count).try_fold(0, |value, _| Some(value << 4 | chars.next()?.to_digit(16)?))
    }
    match chars.next()? {
        c @ ('"' | '\'' | '\\' | '/') => Some(c),
        'b' => Some('\u{8}'),
        'f' => Some('\u{c}'),
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        'x' => char::from_u32(hex(chars, 2)?),
        'U' => char::from_u32(hex(chars, 8)?),
        'u' => {
            let first = hex(chars, 4)?;
            // JSON spells a character above U+FFFF as two escapes, of which neither is one alone.
            char::from_u32(first).or_else(|| {
                *chars = chars.as_str().strip_prefix("\\u")?.chars();
                char::decode_utf16([first as u16, hex(chars, 4)? as u16]).next()?.ok()
            })
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The items with `|` between them, and `∅` for a null.
    fn read(text: &str) -> Option<Result<String, Fault>> {
        let show = |item| match item {
            Item::Null => "∅".to_owned(),
            Item::Plain(range) => text[range].to_owned(),
            Item::Unescaped(text) => text,
        };
        let shown: Result<Vec<_>, _> = items(text)?.map(|item| item.map(show)).collect();
        Some(shown.map(|items| items.join("|")))
    }

    #[test]
    fn each_syntax_gives_its_items() {
        for (text, right) in [
            (r#" [ "a, b", null, 1.5 ] "#, "a, b|∅|1.5"),
            (r"['it\'s', None, '\ud83e\udd80']", "it's|∅|🦀"),
            (r#"{a,"b \"c",NULL}"#, "a|b \"c|∅"),
            ("('a', 'b')", "a|b"),
            ("(1, 2)", "1|2"),
            ("(7,)", "7"),
            ("()", ""),
        ] {
            assert_eq!(read(text), Some(Ok(right.to_owned())), "{text}");
        }
    }

    #[test]
    fn an_amount_or_a_remark_in_parentheses_is_no_list() {
        for text in ["(5)", "(1,5)", "(none)", "a, b", "[", ""] {
            assert_eq!(read(text), None, "{text}");
        }
    }

    #[test]
    fn a_fault_tells_nested_from_broken() {
        for text in ["[[1]]", r#"{"a": 1}"#, "((1, 2), (3, 4))"] {
            assert_eq!(read(text), Some(Err(Fault::Nested)), "{text}");
        }
        for text in ["[a, b]", "[1,]", "(,)", r"['\q']", r"['\ud83e']", "['a' 'b']"] {
            assert_eq!(read(text), Some(Err(Fault::Broken)), "{text}");
        }
    }
}

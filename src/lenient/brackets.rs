//! A list of scalars in one cell: JSON's `["a","b"]`, Python's `['a', 'b']` or Postgres's `{a,b}`.

use std::ops::Range;
use std::str::Chars;

pub(crate) enum Item {
    Null,
    /// Where the cell has the item's text.
    Plain(Range<usize>),
    Unescaped(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// An item is a list or an object, or the whole is an object.
    Nested,
    Broken,
}

/// `None` if the text is not in brackets.
pub(crate) fn items(text: &str) -> Option<impl Iterator<Item = Result<Item, Fault>>> {
    let whole = text.trim();
    let is_postgres = match whole.as_bytes() {
        [b'[', .., b']'] => false,
        [b'{', .., b'}'] => true,
        _ => return None,
    };
    let rest = whole[1..whole.len() - 1].trim_start();
    let mut items = Items { rest, end: text.trim_end().len() - 1, is_postgres };
    let mut is_done = rest.is_empty();
    Some(std::iter::from_fn(move || {
        let item = (!is_done).then(|| items.item_and_comma())?;
        is_done = !matches!(item, Ok((_, true)));
        Some(item.map(|(item, _)| item))
    }))
}

struct Items<'t> {
    /// What is left before the closing bracket, and where the cell has that bracket.
    rest: &'t str,
    end: usize,
    is_postgres: bool,
}

impl Items<'_> {
    fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    fn item_and_comma(&mut self) -> Result<(Item, bool), Fault> {
        let item = match self.rest.as_bytes().first() {
            Some(b'{') => return Err(Fault::Nested),
            Some(b'[') if !self.is_postgres => return Err(Fault::Nested),
            // Python's dictionaries and sets have braces too.
            Some(b'\'') if self.is_postgres => {
                return Err(if self.rest.contains(':') { Fault::Nested } else { Fault::Broken });
            }
            Some(&quote @ (b'"' | b'\'')) => self.quoted(char::from(quote)).ok_or(Fault::Broken)?,
            _ => self.bare().ok_or(Fault::Broken)?,
        };
        let rest = self.rest.trim_start();
        self.rest = rest.strip_prefix(',').unwrap_or(rest).trim_start();
        match rest.as_bytes().first() {
            None => Ok((item, false)),
            Some(b',') => Ok((item, true)),
            Some(b':') => Err(Fault::Nested),
            Some(_) => Err(Fault::Broken),
        }
    }

    fn bare(&mut self) -> Option<Item> {
        let start = self.offset();
        let (text, rest) = self.rest.split_at(self.rest.find(',').unwrap_or(self.rest.len()));
        let text = text.trim_end();
        self.rest = rest;
        let (is_null, is_valid) = match self.is_postgres {
            // Postgres puts text with a space in quotes, so `{a: 1}` is none of its lists.
            true => (
                text.eq_ignore_ascii_case("null"),
                !text.contains(['"', '\\', '{', '}']) && !text.contains(": "),
            ),
            // Bare words could be cut anywhere, as in `[Smith, John]`.
            false => {
                let is_word = ["true", "false", "True", "False"].contains(&text);
                (["null", "None"].contains(&text), is_word || text.parse::<f64>().is_ok())
            }
        };
        match is_null {
            true => Some(Item::Null),
            false => {
                (is_valid && !text.is_empty()).then_some(Item::Plain(start..start + text.len()))
            }
        }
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
    #[inline(never)]
    fn hex(chars: &mut Chars<'_>, count: usize) -> Option<u32> {
        (0..count).try_fold(0, |all, _| Some(all << 4 | chars.next()?.to_digit(16)?))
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
            char::from_u32(first).or_else(|| {
                *chars = chars.as_str().strip_prefix("\\u")?.chars();
                char::decode_utf16([first as u16, hex(chars, 4)? as u16]).next()?.ok()
            })
        }
        _ => None,
    }
}

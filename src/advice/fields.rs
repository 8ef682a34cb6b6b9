//! Cutting a bad record again, to see what a setting would make of it.

use crate::syntax::dialect::Dialect;

#[derive(Clone, Copy)]
pub(super) struct Cutter {
    pub separator: u8,
    pub quote: u8,
    pub escape: Option<u8>,
    /// Whether spaces may stand before an opening quote, and after a closing one.
    pub skips_spaces: bool,
    pub trims: bool,
}

impl Cutter {
    pub fn of(dialect: &Dialect) -> Self {
        let Dialect { separator, quote, escape, trim, .. } = *dialect;
        Self { separator, quote, escape, skips_spaces: dialect.skips_spaces(), trims: trim }
    }

    /// The first record's fields, without their outer quotes. `None` if its quotes are broken.
    pub fn fields(self, mut rest: &str) -> Option<Vec<&str>> {
        let mut fields = Vec::new();
        let is_space = |c: char| matches!(c, ' ' | '\t') && c != char::from(self.separator);
        loop {
            let unpadded = if self.skips_spaces { rest.trim_start_matches(is_space) } else { rest };
            let field;
            if unpadded.as_bytes().first() == Some(&self.quote) {
                let end = self.closing_quote(&unpadded[1..])?;
                (field, rest) = (&unpadded[1..=end], &unpadded[end + 2..]);
                rest = if self.trims { rest.trim_start_matches(is_space) } else { rest };
            } else {
                let end = memchr::memchr3(self.separator, b'\r', b'\n', rest.as_bytes());
                (field, rest) = rest.split_at(end.unwrap_or(rest.len()));
            }
            fields.push(field);
            match rest.as_bytes().first() {
                None | Some(b'\r' | b'\n') => return Some(fields),
                Some(&byte) if byte == self.separator => rest = &rest[1..],
                Some(_) => return None,
            }
        }
    }

    /// `text` starts after the opening quote.
    pub fn closing_quote(self, text: &str) -> Option<usize> {
        let (bytes, mut at) = (text.as_bytes(), 0);
        loop {
            at += memchr::memchr2(self.quote, self.escape.unwrap_or(self.quote), bytes.get(at..)?)?;
            if bytes[at] == self.quote && bytes.get(at + 1) != Some(&self.quote) {
                return Some(at);
            }
            at += 2;
        }
    }
}

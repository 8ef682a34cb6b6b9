//! Text in quotes: putting it in, finding where it ends, and taking it out again.
//!
//! Inside quotes, a quote is doubled (`"6"""`) or follows an escape character (`"6\""`).

/// The quote of a file that has none. UTF-8 has no such byte, so it never matches.
pub(crate) const NO_QUOTE: u8 = 0xFF;

/// A file's quote character, and the character that escapes it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quotes {
    quote: u8,
    /// This is the quote itself where quotes are doubled.
    escape: u8,
}

impl Quotes {
    pub fn new(quote: u8, escape: Option<u8>) -> Self {
        Self { quote, escape: escape.unwrap_or(quote) }
    }

    /// The offset of the first quote or escape character from `from` on.
    fn find(self, text: &[u8], from: usize) -> Option<usize> {
        Some(from + memchr::memchr2(self.quote, self.escape, text.get(from..)?)?)
    }

    fn closes_at(self, text: &[u8], at: usize) -> bool {
        text[at] == self.quote && text.get(at + 1) != Some(&self.quote)
    }

    /// Appends `text` in quotes. A spreadsheet guard goes inside them, before the text.
    pub fn push(self, out: &mut Vec<u8>, guard: Option<u8>, mut text: &[u8]) {
        out.push(self.quote);
        if let Some(guard) = guard {
            out.push(guard);
        }
        while let Some(at) = self.find(text, 0) {
            out.extend_from_slice(&text[..at]);
            out.extend_from_slice(&[self.escape, text[at]]);
            text = &text[at + 1..];
        }
        out.extend_from_slice(text);
        out.push(self.quote);
    }

    /// Puts `out[start..]` in quotes. `scratch` only saves an allocation.
    pub fn enclose(self, out: &mut Vec<u8>, start: usize, scratch: &mut Vec<u8>) {
        if self.find(out, start).is_none() {
            out.insert(start, self.quote);
            return out.push(self.quote);
        }
        scratch.clear();
        scratch.extend_from_slice(&out[start..]);
        out.truncate(start);
        self.push(out, None, scratch);
    }

    pub fn around(self, text: &str) -> String {
        let mut out = Vec::new();
        self.push(&mut out, None, text.as_bytes());
        String::from_utf8_lossy(&out).into_owned()
    }

    /// The length of the quoted token that `text` starts with, both quotes included: 6 for
    /// `"a""b",c`. `None` if `text` does not start with a quote or never closes it.
    pub fn token_length(self, text: &[u8]) -> Option<usize> {
        if text.first() != Some(&self.quote) {
            return None;
        }
        let mut at = self.find(text, 1)?;
        while !self.closes_at(text, at) {
            at = self.find(text, at + 2)?;
        }
        Some(at + 1)
    }

    /// Appends the text that follows an opening quote, without its escapes. If the closing quote is
    /// in it, that is dropped and the rest is copied as it is: `a""b"c""` gives `a"bc""`.
    pub fn unescape(self, text: &str, out: &mut String) {
        let (mut copied, mut searched) = (0, 0);
        while let Some(at) = self.find(text.as_bytes(), searched) {
            out.push_str(&text[copied..at]);
            (copied, searched) = (at + 1, at + 2);
            if self.closes_at(text.as_bytes(), at) {
                break;
            }
        }
        out.push_str(&text[copied..]);
    }

    /// Whether the text between a pair of quotes is itself one quoted token, as in `"""a~b"""`.
    pub fn holds_one_token(self, inside: &str) -> bool {
        let mut once = String::new();
        self.unescape(inside, &mut once);
        self.token_length(once.as_bytes()) == Some(once.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_comes_out_of_quotes_as_it_went_in() {
        for quotes in [Quotes::new(b'"', None), Quotes::new(b'"', Some(b'\\'))] {
            for text in ["", "a", "\"", "\"\"", "6\" é", "\\", "\\\"", "a,\nb\\"] {
                let token = quotes.around(text);
                assert_eq!(quotes.token_length(format!("{token},x").as_bytes()), Some(token.len()));
                let mut read = String::new();
                quotes.unescape(&token[1..token.len() - 1], &mut read);
                assert_eq!(read, text);

                let mut out = format!("x,{text}").into_bytes();
                quotes.enclose(&mut out, 2, &mut Vec::new());
                assert_eq!(out, format!("x,{token}").as_bytes());
            }
        }
    }

    #[test]
    fn a_token_has_both_quotes() {
        let quotes = Quotes::new(b'"', Some(b'\\'));
        for text in ["", "a\"b\"", "\"", "\"a\"\"", "\"a\\\"", "\"a\\"] {
            assert_eq!(quotes.token_length(text.as_bytes()), None, "{text}");
        }
        assert!(quotes.holds_one_token("\"\"a~b\"\""));
        assert!(!quotes.holds_one_token("\"\"a\"\"~b"));
    }
}

//! From UTF-8 to the output's encoding.

use crate::error::Result;

/// With no encoding, the output is UTF-8.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Encoder {
    #[cfg(feature = "encoding")]
    pub encoding: Option<&'static encoding_rs::Encoding>,
}

impl Encoder {
    /// UTF-16 cannot be recognised without a byte order mark, and a code page has none.
    pub fn has_bom(self, is_wanted: bool) -> bool {
        self.is_utf16() || (is_wanted && self.is_utf8())
    }
}

#[cfg(not(feature = "encoding"))]
impl Encoder {
    pub fn is_utf8(self) -> bool {
        true
    }

    pub fn is_utf16(self) -> bool {
        false
    }

    pub fn has_escapes(self) -> bool {
        false
    }

    pub fn check(self, _: &[u8]) -> Result<()> {
        Ok(())
    }

    pub fn encode(self, text: &[u8], out: &mut Vec<u8>) {
        out.extend_from_slice(text);
    }
}

#[cfg(feature = "encoding")]
impl Encoder {
    pub fn is_utf8(self) -> bool {
        self.encoding.is_none()
    }

    pub fn is_utf16(self) -> bool {
        [Some(encoding_rs::UTF_16LE), Some(encoding_rs::UTF_16BE)].contains(&self.encoding)
    }

    /// Whether escape sequences switch between character sets.
    pub fn has_escapes(self) -> bool {
        self.encoding == Some(encoding_rs::ISO_2022_JP)
    }

    /// Refuses text that would not decode to itself.
    pub fn check(self, text: &[u8]) -> Result<()> {
        use crate::error::{Error, ErrorKind};
        let Some(encoding) = self.encoding.filter(|_| !self.is_utf16()) else { return Ok(()) };
        let survives =
            |text: &str| encoding.decode_without_bom_handling(&encoding.encode(text).0).0 == text;
        let text = String::from_utf8_lossy(text);
        if survives(&text) {
            return Ok(());
        }
        let lost = text
            .chars()
            .find(|c| !survives(c.encode_utf8(&mut [0; 4])))
            .unwrap_or(char::REPLACEMENT_CHARACTER);
        let error = Error::new(
            ErrorKind::Encoding,
            format!("{} has no character {lost:?}", encoding.name()),
        );
        Err(error
            .with_remedy("write the file as UTF-8, or replace the character")
            .with_text(&lost.to_string()))
    }

    pub fn encode(self, text: &[u8], out: &mut Vec<u8>) {
        let text = String::from_utf8_lossy(text);
        match self.encoding.unwrap_or(encoding_rs::UTF_8) {
            encoding if encoding == encoding_rs::UTF_16LE => {
                out.extend(text.encode_utf16().flat_map(u16::to_le_bytes))
            }
            encoding if encoding == encoding_rs::UTF_16BE => {
                out.extend(text.encode_utf16().flat_map(u16::to_be_bytes))
            }
            // Each line returns to ASCII before its end. An escape sequence after the end could meet
            // the first of the next line, and two in a row are an error.
            encoding if self.has_escapes() => {
                for line in text.split_inclusive(['\r', '\n']) {
                    let (line, end) = line.split_at(line.trim_end_matches(['\r', '\n']).len());
                    out.extend_from_slice(&encoding.encode(line).0);
                    out.extend_from_slice(end.as_bytes());
                }
            }
            encoding => out.extend_from_slice(&encoding.encode(&text).0),
        }
    }
}

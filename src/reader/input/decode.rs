//! From bytes in any supported encoding to UTF-8 text.

use std::borrow::Cow;
use std::str;

use crate::error::{Error, ErrorKind, Remedy, Result, Setting};

/// Stands in the text for what could not be decoded. It is one byte, so UTF-8 offsets hold.
const PLACEHOLDER: char = '\u{1a}';

/// How many bytes at the start of a file tell its encoding, or that it is another format.
pub(super) const SIGNATURE_LENGTH: usize = 4;

/// The encoding of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::reader) enum Scheme {
    #[default]
    Utf8,
    /// UTF-16 or UTF-32, whose code units are 2 or 4 bytes wide.
    Units { width: usize, is_big_endian: bool },
    #[cfg(feature = "encoding")]
    Legacy(&'static encoding_rs::Encoding),
}

impl Scheme {
    /// The scheme whose byte order mark a file starts with. It is an error if the start shows that
    /// the file is no text at all.
    pub fn of_bom(start: &[u8], is_strict: bool) -> Result<Option<Self>> {
        let units = |width, is_big_endian| Some(Self::Units { width, is_big_endian });
        let for_workbook = || {
            Remedy::new("save the sheet as CSV")
                .or(Remedy::in_code("read it with the crate `serde_csvpp_xlsx`"))
        };
        let (what, remedy) = match start {
            [0xEF, 0xBB, 0xBF, ..] => return Ok(Some(Self::Utf8)),
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, 0, 0xFE, 0xFF, ..] if is_strict => (
                "UTF-16 or UTF-32, not UTF-8",
                Remedy::new("save it as UTF-8").or(Remedy::not_strict()),
            ),
            [0xFF, 0xFE, 0, 0, ..] => return Ok(units(4, false)),
            [0, 0, 0xFE, 0xFF, ..] => return Ok(units(4, true)),
            [0xFF, 0xFE, ..] => return Ok(units(2, false)),
            [0xFE, 0xFF, ..] => return Ok(units(2, true)),
            [b'P', b'K', 3, 4, ..] => {
                ("a zip archive such as an .xlsx or .ods workbook, not CSV", for_workbook())
            }
            [0xD0, 0xCF, 0x11, 0xE0, ..] => ("an .xls workbook, not CSV", for_workbook()),
            [0x1F, 0x8B, ..] => ("compressed with gzip", "decompress it first".into()),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => ("compressed with zstd", "decompress it first".into()),
            _ => return Ok(None),
        };
        let error = Error::new(ErrorKind::Encoding, format!("the file is {what}"));
        Err(error.with_remedy(remedy).at(1, 0).fatal())
    }

    /// The bytes in a code unit, which is what a line break takes.
    pub fn unit_width(self) -> usize {
        if let Self::Units { width, .. } = self { width } else { 1 }
    }

    /// Whether a code unit is CR or LF. No supported encoding has those within another character.
    pub fn is_line_break(self, unit: &[u8]) -> bool {
        let is_big_endian = matches!(self, Self::Units { is_big_endian: true, .. });
        matches!(code_unit(unit, is_big_endian), 0x0A | 0x0D)
    }

    /// The encoding's name, if it switches between character sets so that decoding cannot start at
    /// any line but the first.
    pub fn name_if_stateful(self) -> Option<&'static str> {
        match self {
            #[cfg(feature = "encoding")]
            Self::Legacy(encoding) if !encoding.is_ascii_compatible() => Some(encoding.name()),
            _ => None,
        }
    }

    /// The error for a byte that is not valid in this encoding.
    pub fn flaw(self, byte: u8) -> Error {
        let (cause, remedy) = match self {
            Self::Utf8 => (
                format!("the byte 0x{byte:02X} is not valid UTF-8"),
                Remedy::new("save the file as UTF-8")
                    .or("if it is in a code page such as Windows-1252, name that in ")
                    .setting(Setting::reader("encoding"))
                    .aside(" (feature `encoding`)"),
            ),
            Self::Units { width, .. } => (
                format!("the text is not valid UTF-{}", width * 8),
                "the file is damaged or cut short; save it again".into(),
            ),
            #[cfg(feature = "encoding")]
            Self::Legacy(encoding) => (
                format!("the text is not valid {}", encoding.name()),
                Remedy::new("name the file's true encoding in ")
                    .setting(Setting::reader("encoding")),
            ),
        };
        Error::new(ErrorKind::Encoding, cause).with_remedy(remedy)
    }
}

#[cfg(feature = "encoding")]
impl From<&'static encoding_rs::Encoding> for Scheme {
    fn from(encoding: &'static encoding_rs::Encoding) -> Self {
        let is_big_endian = encoding == encoding_rs::UTF_16BE;
        if is_big_endian || encoding == encoding_rs::UTF_16LE {
            Self::Units { width: 2, is_big_endian }
        } else if encoding == encoding_rs::UTF_8 {
            Self::Utf8
        } else {
            Self::Legacy(encoding)
        }
    }
}

/// The bit that marks a placeholder in [`Decoded::origins`]. Every byte that is not valid UTF-8 has this
/// bit anyway, so such a byte can be stored there as it is.
pub(super) const FLAW: u8 = 0x80;

/// The text that has been decoded so far.
#[derive(Default)]
pub(super) struct Decoded<'s> {
    /// This is borrowed if the whole input is a slice of valid UTF-8.
    pub text: Cow<'s, str>,
    /// One entry for each byte of `text`, from which byte offsets in the input are worked out.
    ///
    /// A character's first entry is the number of bytes that it took in the input, and its others are
    /// 0. So `aé` from UTF-16 has `[2, 2, 0]`. A placeholder's entry also has the bit [`FLAW`].
    ///
    /// UTF-8 keeps its offsets, so it needs entries only up to its last placeholder. That has the byte
    /// which it replaces, and any other entry is 0.
    pub origins: Vec<u8>,
    /// Where the last placeholder ends in `text`, or 0. It spares most records a search for them.
    pub flaws_end: usize,
}

impl Decoded<'_> {
    fn push(&mut self, c: char, width: usize) {
        self.text.to_mut().push(c);
        self.origins.push(width.min(usize::from(!FLAW)) as u8);
        self.origins.resize(self.text.len(), 0);
    }

    fn push_flaw(&mut self, origin: u8) {
        self.origins.resize(self.text.len(), 0);
        self.origins.push(origin | FLAW);
        self.text.to_mut().push(PLACEHOLDER);
        self.flaws_end = self.text.len();
    }

    pub fn drop_start(&mut self, length: usize) {
        self.text.to_mut().drain(..length);
        self.origins.drain(..length.min(self.origins.len()));
        self.flaws_end = self.flaws_end.saturating_sub(length);
    }
}

#[derive(Default)]
pub(super) struct Decoder {
    pub scheme: Scheme,
    #[cfg(feature = "encoding")]
    legacy: Option<Legacy>,
}

impl Decoder {
    /// Gives the number of bytes taken. The rest are the start of a character, and have to be given
    /// again with the bytes that follow them.
    pub fn decode(&mut self, bytes: &[u8], is_end: bool, out: &mut Decoded<'_>) -> usize {
        let taken = match self.scheme {
            Scheme::Utf8 => decode_utf8(bytes, out),
            Scheme::Units { width, is_big_endian } => {
                decode_units(bytes, width, is_big_endian, out)
            }
            #[cfg(feature = "encoding")]
            Scheme::Legacy(encoding) => {
                let new =
                    || Legacy { decoder: encoding.new_decoder_without_bom_handling(), held: 0 };
                self.legacy.get_or_insert_with(new).decode(bytes, is_end, out);
                bytes.len()
            }
        };
        if !is_end {
            return taken;
        }
        let is_utf8 = self.scheme == Scheme::Utf8;
        bytes[taken..].iter().for_each(|&byte| out.push_flaw(if is_utf8 { byte } else { 1 }));
        bytes.len()
    }
}

fn decode_utf8(bytes: &[u8], out: &mut Decoded<'_>) -> usize {
    // A piece of input often ends within a character. That one is held back first, so that the rest
    // is usually valid and is checked only once.
    let is_unfinished = |&back: &usize| {
        let tail = bytes.len().checked_sub(back).map(|at| &bytes[at..]).unwrap_or_default();
        str::from_utf8(tail)
            .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    let whole = &bytes[..bytes.len() - (1..=3).find(is_unfinished).unwrap_or(0)];
    match str::from_utf8(whole) {
        Ok(text) => out.text.to_mut().push_str(text),
        Err(_) => {
            for chunk in whole.utf8_chunks() {
                out.text.to_mut().push_str(chunk.valid());
                chunk.invalid().iter().for_each(|&byte| out.push_flaw(byte));
            }
        }
    }
    whole.len()
}

fn code_unit(bytes: &[u8], is_big_endian: bool) -> u32 {
    let join = |all: u32, &byte: &u8| all << 8 | u32::from(byte);
    if is_big_endian { bytes.iter().fold(0, join) } else { bytes.iter().rev().fold(0, join) }
}

fn decode_units(bytes: &[u8], width: usize, is_big_endian: bool, out: &mut Decoded<'_>) -> usize {
    let unit_at = |at: usize| Some(code_unit(bytes.get(at..at + width)?, is_big_endian));
    let mut at = 0;
    while let Some(mut code) = unit_at(at) {
        let start = at;
        // UTF-16 spells a character above U+FFFF as a high and a low surrogate.
        if width == 2 && (0xD800..0xDC00).contains(&code) {
            let Some(low) = unit_at(at + 2) else { break };
            if (0xDC00..0xE000).contains(&low) {
                code = 0x10000 + ((code - 0xD800) << 10 | (low - 0xDC00));
                at += 2;
            }
        }
        at += width;
        match char::from_u32(code) {
            Some(c) => out.push(c, at - start),
            None => out.push_flaw(width as u8),
        }
    }
    at
}

/// The decoder for a code page, such as Windows-1252 or Shift_JIS.
#[cfg(feature = "encoding")]
struct Legacy {
    decoder: encoding_rs::Decoder,
    /// How many bytes the decoder has taken since its last character.
    held: usize,
}

#[cfg(feature = "encoding")]
impl Legacy {
    fn decode(&mut self, mut bytes: &[u8], is_end: bool, out: &mut Decoded<'_>) {
        use encoding_rs::DecoderResult::{InputEmpty, Malformed};
        let encoding = self.decoder.encoding();
        let mut room = [0; 256];
        loop {
            if self.held == 0 && encoding.is_ascii_compatible() {
                let ascii;
                (ascii, bytes) = bytes.split_at(encoding_rs::Encoding::ascii_valid_up_to(bytes));
                out.text.to_mut().push_str(str::from_utf8(ascii).unwrap_or_default());
                out.origins.resize(out.text.len(), 1);
            }
            // A decoder does not tell how many bytes a character took, unless it gets one at a time.
            let piece = &bytes[..bytes.len().min(if encoding.is_single_byte() { 64 } else { 1 })];
            let is_last = piece.len() == bytes.len();
            let (result, taken, length) = self.decoder.decode_to_utf8_without_replacement(
                piece,
                &mut room,
                is_end && is_last,
            );
            (bytes, self.held) = (&bytes[taken..], self.held + taken);
            let text = str::from_utf8(&room[..length]).unwrap_or_default();
            // `flawed` bytes are malformed, and the decoder has already taken `after` more.
            let (flawed, after) =
                if let Malformed(flawed, after) = result { (flawed, after) } else { (0, 0) };
            let mut width = self.held.saturating_sub(usize::from(flawed + after));
            for (at, c) in text.char_indices() {
                // Of several characters, each but the last is one byte that was held back.
                let own = if at + c.len_utf8() == text.len() { width } else { width.min(1) };
                out.push(c, own);
                (width, self.held) = (width - own, self.held - own);
            }
            (0..flawed).for_each(|_| out.push_flaw(1));
            self.held = self.held.saturating_sub(flawed.into());
            if result == InputEmpty && is_last {
                return;
            }
        }
    }
}

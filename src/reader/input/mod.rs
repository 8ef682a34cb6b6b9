//! The decoded text that the engine has not used yet, and where it stands in the input.
//!
//! The engine only ever sees UTF-8. A byte that cannot be decoded is called a *flaw*: it becomes a
//! placeholder in the text, so that only the record that holds it fails.

mod decode;

use std::borrow::Cow;
use std::ops::Range;
use std::str;
use std::sync::Arc;

pub(super) use decode::Scheme;
use decode::{Decoder, FLAW, Output, SIGNATURE_LENGTH};

use crate::error::{Error, Result, Source, prefix};

/// How much of a slice is decoded at a time.
const CHUNK: usize = 32 << 10;

/// A place in the input, which is the start of a line.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mark {
    /// The offset in the text that is held now. It holds only until more input is fed.
    pub index: usize,
    /// The offset in the input's own bytes, before they were decoded.
    pub byte: u64,
    /// The line's number, from 1.
    pub line: u64,
}

pub(super) struct Input<'s> {
    /// This is borrowed if the whole input is a slice of valid UTF-8.
    text: Cow<'s, str>,
    /// Where the unused text starts.
    pub mark: Mark,
    /// Whether all of the input has arrived.
    pub is_end: bool,
    pub has_bom: bool,
    /// How much text has been used up and dropped.
    dropped: usize,
    /// Where the bytes of `text` came from. See [`Output::origins`].
    origins: Vec<u8>,
    /// Where the last flaw ends in `text`, or 0. It spares most records a search for flaws.
    flaws_end: usize,
    /// What is left of a slice that has to be decoded.
    undelivered: Option<&'s [u8]>,
    decoder: Decoder,
    /// Bytes that are not yet enough for a signature or a character.
    undecoded: Vec<u8>,
    /// Whether the first bytes have been checked for a byte order mark.
    is_detected: bool,
    pub is_strict: bool,
}

impl<'s> Input<'s> {
    pub fn new(scheme: Scheme, is_strict: bool) -> Self {
        Self {
            text: Cow::Borrowed(""),
            mark: Mark { index: 0, byte: 0, line: 1 },
            is_end: false,
            has_bom: false,
            dropped: 0,
            origins: Vec::new(),
            flaws_end: 0,
            undelivered: None,
            decoder: Decoder::new(scheme),
            undecoded: Vec::new(),
            is_detected: false,
            is_strict,
        }
    }

    /// Drops all that has arrived, to go on at the start of another line of the same file.
    pub fn restart_at(&mut self, byte: u64, line: u64) {
        debug_assert!(self.is_detected && self.scheme().name_if_stateful().is_none());
        *self = Self {
            mark: Mark { index: 0, byte, line },
            has_bom: self.has_bom,
            is_detected: true,
            ..Self::new(self.scheme(), self.is_strict)
        };
    }

    pub fn scheme(&self) -> Scheme {
        self.decoder.scheme()
    }

    /// Settles the encoding from the input's first bytes, and gives the length of the byte order mark.
    fn detect(&mut self, start: &[u8]) -> Result<usize> {
        let (scheme, bom) = self.scheme().detect(start, self.is_strict)?;
        self.decoder = Decoder::new(scheme);
        (self.is_detected, self.has_bom, self.mark.byte) = (true, bom > 0, bom as u64);
        Ok(bom)
    }

    /// Takes the whole input at once, and gives the part at its start that values can borrow, which is
    /// as much as is valid UTF-8. `checked` is the same input if the caller has it as a `str`.
    pub fn take_slice(&mut self, bytes: &'s [u8], checked: Option<&'s str>) -> Result<&'s str> {
        let bom = self.detect(bytes)?;
        let bytes = &bytes[bom..];
        let lasting = match (self.scheme(), checked) {
            (Scheme::Utf8, Some(text)) => &text[bom..],
            (Scheme::Utf8, None) => str::from_utf8(bytes)
                .unwrap_or_else(|_| bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())),
            _ => "",
        };
        if lasting.len() == bytes.len() {
            self.take_text(lasting, true);
        } else {
            self.undelivered = Some(bytes);
        }
        Ok(lasting)
    }

    /// The next bytes to feed, if the input is a slice that has to be decoded.
    pub fn next_chunk(&mut self) -> Option<&'s [u8]> {
        let rest = self.undelivered.as_mut()?;
        let chunk;
        (chunk, *rest) = rest.split_at(CHUNK.min(rest.len()));
        Some(chunk)
    }

    /// Takes text that needs no decoding, without copying it.
    pub fn take_text(&mut self, text: &'s str, is_end: bool) {
        (self.text, self.is_end, self.is_detected) = (Cow::Borrowed(text), is_end, true);
    }

    /// Takes the next bytes. An empty slice means that the input has ended.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<()> {
        self.is_end = bytes.is_empty();
        // Dropping the used text moves the rest. Waiting until that is the smaller half keeps the
        // time linear when a long record arrives in small pieces.
        if self.mark.index > 0 && self.mark.index >= self.text.len() / 2 {
            self.drop_used_text();
        }
        // The bytes are copied only if they have to be joined to some that came before them.
        let mut undecoded = std::mem::take(&mut self.undecoded);
        let is_joined = !undecoded.is_empty() || !self.is_detected;
        if is_joined {
            undecoded.extend_from_slice(bytes);
        }
        let all = if is_joined { &undecoded } else { bytes };
        let mut taken = 0;
        if !self.is_detected && (all.len() >= SIGNATURE_LENGTH || self.is_end) {
            taken = self.detect(all)?;
        }
        if self.is_detected {
            let mut out = Output {
                text: self.text.to_mut(),
                origins: &mut self.origins,
                flaws_end: &mut self.flaws_end,
            };
            taken += self.decoder.decode(&all[taken..], self.is_end, &mut out);
        }
        match is_joined {
            true => drop(undecoded.drain(..taken)),
            false => undecoded.extend_from_slice(&bytes[taken..]),
        }
        self.undecoded = undecoded;
        Ok(())
    }

    fn drop_used_text(&mut self) {
        let used = std::mem::take(&mut self.mark.index);
        self.text.to_mut().drain(..used);
        self.origins.drain(..used.min(self.origins.len()));
        self.dropped = self.dropped.wrapping_add(used);
        self.flaws_end = self.flaws_end.saturating_sub(used);
    }

    /// The text from a mark's index on, as long as nothing has been fed since.
    #[inline(always)]
    pub fn from(&self, index: usize) -> &str {
        &self.text[index..]
    }

    /// The text that has not been used yet.
    #[inline(always)]
    pub fn rest(&self) -> &str {
        self.from(self.mark.index)
    }

    /// A mark's offset in the whole text, including what has been dropped.
    #[inline(always)]
    pub fn offset(&self, mark: Mark) -> usize {
        self.dropped.wrapping_add(mark.index)
    }

    /// How many bytes a range of the text took in the input.
    #[inline(always)]
    pub fn source_length(&self, range: Range<usize>) -> u64 {
        match self.scheme() {
            Scheme::Utf8 => range.len() as u64,
            _ => self.decoded_length(range),
        }
    }

    #[inline(never)]
    fn decoded_length(&self, range: Range<usize>) -> u64 {
        self.origins[range].iter().map(|&origin| u64::from(origin & !FLAW)).sum()
    }

    /// How many bytes of the input each of `length` bytes of text from `mark` stands for. It is empty
    /// for UTF-8, where the answer is always 1.
    pub fn widths(&self, mark: Mark, length: usize) -> Vec<u8> {
        let origins = self
            .origins
            .get(mark.index..mark.index + length)
            .filter(|_| self.scheme() != Scheme::Utf8);
        origins.unwrap_or_default().iter().map(|origin| origin & !FLAW).collect()
    }

    /// Moves the mark past `length` bytes of text, which hold that many line breaks.
    #[inline(always)]
    pub fn consume(&mut self, length: usize, lines: u64) {
        debug_assert!(self.text.is_char_boundary(self.mark.index + length));
        self.mark.byte += self.source_length(self.mark.index..self.mark.index + length);
        self.mark.index += length;
        self.mark.line += lines;
    }

    /// Whether an undecodable byte has arrived after `mark`.
    #[inline(always)]
    pub fn has_flaws(&self, mark: Mark) -> bool {
        self.flaws_end > mark.index
    }

    /// The undecodable bytes in `length` bytes of text from `mark`, with their offsets.
    fn flaws(&self, mark: Mark, length: usize) -> impl Iterator<Item = (usize, u8)> {
        let origins = self.origins.get(mark.index..self.flaws_end.min(mark.index + length));
        let flaws =
            origins.unwrap_or_default().iter().enumerate().filter(|&(_, &origin)| origin >= FLAW);
        flaws.map(|(offset, &origin)| {
            (offset, if self.scheme() == Scheme::Utf8 { origin } else { b'?' })
        })
    }

    /// The error for the first undecodable byte, and its offset.
    pub fn first_flaw(&self, mark: Mark, length: usize) -> Option<(Error, usize)> {
        self.flaws(mark, length).next().map(|(offset, byte)| (self.scheme().flaw(byte), offset))
    }

    /// The `length` bytes of text at `mark`, with the undecodable ones put back.
    pub fn source_bytes(&self, mark: Mark, length: usize) -> Arc<[u8]> {
        let mut bytes = Arc::<[u8]>::from(&self.from(mark.index).as_bytes()[..length]);
        self.flaws(mark, length)
            .for_each(|(offset, byte)| Arc::make_mut(&mut bytes)[offset] = byte);
        bytes
    }

    /// Gives an error its place within the `length` bytes of text at `mark`.
    pub fn locate(&self, error: Error, mark: Mark, length: usize, marked: Range<usize>) -> Error {
        let text = &self.from(mark.index)[..length];
        let before = prefix(text, marked.start);
        let byte = mark.byte + self.source_length(mark.index..mark.index + before.len());
        let source = Source { bytes: self.source_bytes(mark, length), marked };
        error.at(mark.line + line_breaks(before), byte).with_source(source)
    }
}

/// Counts the line breaks. LF, CRLF and CR each count once.
#[inline(never)]
pub(super) fn line_breaks(text: &str) -> u64 {
    let bytes = text.as_bytes();
    let breaks = memchr::memchr2_iter(b'\n', b'\r', bytes);
    breaks.filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n')).count() as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fed_in_pieces(bytes: &[u8], size: usize) -> Input<'static> {
        let mut input = Input::new(Scheme::Utf8, false);
        bytes.chunks(size).chain([&[][..]]).for_each(|piece| input.feed(piece).unwrap());
        input
    }

    #[test]
    fn each_sort_of_line_break_counts_once() {
        assert_eq!(["", "a\n", "\r\n", "\n\r", "\r\r\nb\r"].map(line_breaks), [0, 1, 1, 2, 3]);
    }

    #[test]
    fn a_character_may_arrive_in_pieces() {
        let text = "aé€🦀\n";
        let marked = || "\u{feff}".chars().chain(text.chars());
        let utf8: Vec<u8> = marked().collect::<String>().into();
        let utf16 =
            marked().collect::<String>().encode_utf16().flat_map(u16::to_be_bytes).collect();
        let utf32 = marked().flat_map(|c| u32::from(c).to_le_bytes()).collect();
        for bytes in [utf8, utf16, utf32] {
            for size in 1..6 {
                let mut input = fed_in_pieces(&bytes, size);
                assert_eq!((input.rest(), input.has_flaws(input.mark)), (text, false));
                input.consume(text.len(), 1);
                assert_eq!(input.mark.byte, bytes.len() as u64);
            }
        }
    }

    #[test]
    fn a_flaw_belongs_to_its_own_line_and_can_be_put_back() {
        let mut input = fed_in_pieces(b"ok\nb\xffd\nok\n", 2);
        assert!(input.first_flaw(input.mark, 3).is_none());
        input.consume(3, 1);
        assert_eq!(input.first_flaw(input.mark, 3).map(|(_, offset)| offset), Some(1));
        assert_eq!(*input.source_bytes(input.mark, 3), *b"b\xffd");
        input.consume(4, 1);
        assert!(!input.has_flaws(input.mark));
    }

    #[test]
    fn a_character_that_the_end_cuts_off_is_a_flaw() {
        for bytes in [&b"abcd\xe2\x82"[..], b"\xff\xfea\0\x3e\xd8"] {
            let input = fed_in_pieces(bytes, 1);
            assert!(input.has_flaws(input.mark));
        }
    }
}

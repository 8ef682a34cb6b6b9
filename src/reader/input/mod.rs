//! The decoded text that the engine has not used yet, and where it stands in the input.
//!
//! The engine only ever sees UTF-8. A byte that cannot be decoded is called a *flaw*: it becomes a
//! placeholder in the text, so that only the record that holds it fails.

mod decode;

use std::ops::Range;
use std::str;
use std::sync::Arc;

pub(super) use decode::Scheme;
use decode::{Decoded, Decoder, FLAW, SIGNATURE_LENGTH};

use crate::de::Lent;
use crate::error::{Error, Result, Source, prefix};
use crate::syntax::lines::line_breaks;

/// How much of a slice is decoded at a time.
const CHUNK: usize = 32 << 10;

/// A place in the input.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mark {
    /// The offset in the text that is held now. It holds only until more input is fed.
    pub index: usize,
    /// The offset in the input's own bytes, before they were decoded.
    pub byte: u64,
    /// The line's number, from 1.
    pub line: u64,
}

/// The first undecodable byte of some text.
pub(super) struct Flaw {
    /// It has its place in the file.
    pub error: Error,
    pub offset: usize,
}

#[derive(Default)]
pub(super) struct Input<'s> {
    decoder: Decoder,
    decoded: Decoded<'s>,
    /// Where the unused text starts.
    mark: Mark,
    /// How much text has been used up and dropped.
    dropped: usize,
    /// Bytes that are not yet enough for a signature or a character.
    undecoded: Vec<u8>,
    /// What is left of a slice that has to be decoded.
    undelivered: Option<&'s [u8]>,
    /// If the input is a slice: as much of it as is valid UTF-8, and the header line within that.
    /// Values can borrow from these.
    lasting: &'s str,
    lasting_header: &'s str,
    /// The length of the byte order mark, once the first bytes have been checked for one.
    bom: Option<usize>,
    is_end: bool,
    is_strict: bool,
}

impl<'s> Input<'s> {
    pub fn new(scheme: Scheme, is_strict: bool) -> Self {
        let mut this = Self { is_strict, ..Self::default() };
        (this.decoder.scheme, this.mark.line) = (scheme, 1);
        this
    }

    /// Drops all that has arrived, to go on at the start of another line of the same file.
    pub fn restart_at(&mut self, byte: u64, line: u64) {
        debug_assert!(self.bom.is_some() && self.scheme().name_if_stateful().is_none());
        let mark = Mark { index: 0, byte, line };
        *self = Self { mark, bom: self.bom, ..Self::new(self.scheme(), self.is_strict) };
    }

    pub fn scheme(&self) -> Scheme {
        self.decoder.scheme
    }

    /// Where the unused text starts.
    pub fn mark(&self) -> Mark {
        self.mark
    }

    /// Whether all of the input has arrived.
    pub fn is_end(&self) -> bool {
        self.is_end
    }

    pub fn has_bom(&self) -> bool {
        self.bom > Some(0)
    }

    /// Settles the encoding from the input's first bytes, and gives the length of the byte order mark.
    fn detect(&mut self, start: &[u8]) -> Result<usize> {
        let marked = Scheme::of_bom(start, self.is_strict)?;
        let bom = marked.map_or(0, |it| if it == Scheme::Utf8 { 3 } else { it.unit_width() });
        self.decoder.scheme = marked.unwrap_or(self.scheme());
        (self.bom, self.mark.byte) = (Some(bom), bom as u64);
        Ok(bom)
    }

    /// Takes the whole input at once. `checked` is the same input if the caller has it as a `str`.
    pub fn take_slice(&mut self, bytes: &'s [u8], checked: Option<&'s str>) -> Result<()> {
        let bom = self.detect(bytes)?;
        let bytes = &bytes[bom..];
        self.lasting = match (self.scheme(), checked) {
            (Scheme::Utf8, Some(text)) => &text[bom..],
            (Scheme::Utf8, None) => str::from_utf8(bytes)
                .unwrap_or_else(|_| bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())),
            _ => "",
        };
        if self.lasting.len() == bytes.len() {
            (self.decoded.text, self.is_end) = (self.lasting.into(), true);
        } else {
            self.undelivered = Some(bytes);
        }
        Ok(())
    }

    /// Takes a part of a slice, whose header line is elsewhere.
    #[cfg(feature = "rayon")]
    pub fn take_piece(&mut self, text: &'s str, header: &'s str, is_end: bool) {
        (self.decoded.text, self.is_end) = (text.into(), is_end);
        (self.lasting, self.lasting_header) = (text, header);
    }

    /// Notes where the header line is, so that a value can borrow its names from the slice.
    pub fn find_header(&mut self, mark: Mark, length: usize) {
        let start = (mark.byte as usize).saturating_sub(self.bom.unwrap_or(0));
        self.lasting_header = self.lasting.get(start..start + length).unwrap_or_default();
    }

    /// What the value of the record at `mark` can borrow from the slice.
    #[inline]
    pub fn lent(&self, mark: Mark) -> Lent<'s> {
        let text = self.lasting.get(self.offset(mark)..).unwrap_or_default();
        Lent { text, scratch: "", header: self.lasting_header }
    }

    /// The next bytes to feed, if the input is a slice that has to be decoded.
    pub fn next_chunk(&mut self) -> Option<&'s [u8]> {
        let rest = self.undelivered?;
        let (chunk, rest) = rest.split_at(CHUNK.min(rest.len()));
        self.undelivered = Some(rest);
        Some(chunk)
    }

    /// Takes the next bytes. An empty slice means that the input has ended.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<()> {
        self.is_end = bytes.is_empty();
        // Dropping the used text moves the rest. Waiting until that is the smaller half keeps the
        // time linear when a long record arrives in small pieces.
        if self.mark.index > 0 && self.mark.index >= self.decoded.text.len() / 2 {
            self.decoded.drop_start(self.mark.index);
            (self.dropped, self.mark.index) = (self.offset(self.mark), 0);
        }
        // The bytes are copied only if they have to be joined to some that came before them.
        let mut undecoded = std::mem::take(&mut self.undecoded);
        if undecoded.is_empty() {
            undecoded.extend_from_slice(&bytes[self.decode(bytes)?..]);
        } else {
            undecoded.extend_from_slice(bytes);
            undecoded.drain(..self.decode(&undecoded)?);
        }
        self.undecoded = undecoded;
        Ok(())
    }

    /// Gives the number of bytes taken.
    fn decode(&mut self, bytes: &[u8]) -> Result<usize> {
        let bom = match self.bom {
            Some(_) => 0,
            None if bytes.len() < SIGNATURE_LENGTH && !self.is_end => return Ok(0),
            None => self.detect(bytes)?,
        };
        Ok(bom + self.decoder.decode(&bytes[bom..], self.is_end, &mut self.decoded))
    }

    /// The text from a mark on, as long as nothing has been fed since.
    #[inline]
    pub fn from(&self, mark: Mark) -> &str {
        &self.decoded.text[mark.index..]
    }

    /// The text that has not been used yet.
    pub fn rest(&self) -> &str {
        self.from(self.mark)
    }

    /// A mark's offset in the whole text, including what has been dropped.
    pub fn offset(&self, mark: Mark) -> usize {
        self.dropped.wrapping_add(mark.index)
    }

    /// How many bytes of the input each of the next `length` bytes of text stands for. It is empty
    /// for UTF-8, where the answer is always 1.
    pub fn widths(&self, length: usize) -> Vec<u8> {
        let length = if self.scheme() == Scheme::Utf8 { 0 } else { length };
        self.decoded
            .origins
            .iter()
            .skip(self.mark.index)
            .take(length)
            .map(|it| it & !FLAW)
            .collect()
    }

    /// The place `length` bytes of text and that many `lines` after `mark`.
    fn moved(&self, mark: Mark, length: usize, lines: u64) -> Mark {
        let index = mark.index + length;
        let bytes = match self.scheme() {
            Scheme::Utf8 => length as u64,
            _ => {
                self.decoded.origins[mark.index..index].iter().map(|it| u64::from(it & !FLAW)).sum()
            }
        };
        Mark { index, byte: mark.byte + bytes, line: mark.line + lines }
    }

    /// The place `length` bytes of text after `mark`.
    pub fn after(&self, mark: Mark, length: usize) -> Mark {
        self.moved(mark, length, line_breaks(&self.from(mark)[..length]))
    }

    /// Passes `length` bytes of text, which hold that many line breaks.
    pub fn consume(&mut self, length: usize, lines: u64) {
        debug_assert!(self.rest().is_char_boundary(length));
        self.mark = self.moved(self.mark, length, lines);
    }

    /// Whether an undecodable byte has arrived after `mark`.
    pub fn has_flaws(&self, mark: Mark) -> bool {
        self.decoded.flaws_end > mark.index
    }

    /// The offsets of the undecodable bytes in `length` bytes of text from `mark`.
    fn flaws(&self, mark: Mark, length: usize) -> impl Iterator<Item = usize> {
        let length = length.min(self.decoded.flaws_end.saturating_sub(mark.index));
        (0..length).filter(move |offset| self.decoded.origins[mark.index + offset] >= FLAW)
    }

    /// The byte that a placeholder stands for. Only UTF-8 keeps it.
    fn flawed_byte(&self, index: usize) -> u8 {
        if self.scheme() == Scheme::Utf8 { self.decoded.origins[index] } else { b'?' }
    }

    pub fn first_flaw(&self, mark: Mark, length: usize) -> Option<Flaw> {
        let offset = self.flaws(mark, length).next()?;
        let error = self.scheme().flaw(self.flawed_byte(mark.index + offset));
        Some(Flaw { error: self.locate(error, mark, length, offset..offset + 1), offset })
    }

    /// A fatal error if the next `length` bytes of text hold an undecodable one.
    pub fn check_decoded(&self, length: usize) -> Result<()> {
        self.first_flaw(self.mark, length).map_or(Ok(()), |flaw| Err(flaw.error.fatal()))
    }

    /// The `length` bytes of text at `mark`, with the undecodable ones put back.
    pub fn source_bytes(&self, mark: Mark, length: usize) -> Arc<[u8]> {
        let mut bytes = Arc::<[u8]>::from(&self.from(mark).as_bytes()[..length]);
        for offset in self.flaws(mark, length) {
            Arc::make_mut(&mut bytes)[offset] = self.flawed_byte(mark.index + offset);
        }
        bytes
    }

    /// Gives an error its place within the `length` bytes of text at `mark`.
    pub fn locate(&self, error: Error, mark: Mark, length: usize, marked: Range<usize>) -> Error {
        let at = self.after(mark, prefix(&self.from(mark)[..length], marked.start).len());
        let source = Source { bytes: self.source_bytes(mark, length), marked };
        error.at(at.line, at.byte).with_source(source)
    }

    /// Gives an error the place at which the unused text starts.
    pub fn at_line(&self, error: Error) -> Error {
        error.at(self.mark.line, self.mark.byte)
    }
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
        assert_eq!(input.first_flaw(input.mark, 3).map(|flaw| flaw.offset), Some(1));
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

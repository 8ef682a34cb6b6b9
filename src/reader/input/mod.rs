//! The text that has arrived and is not used up, and where it stands in the input.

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
    /// The offset in the text that is held now.
    pub index: usize,
    pub byte: u64,
    pub line: u64,
}

pub(super) struct Input<'s> {
    text: Cow<'s, str>,
    pub mark: Mark,
    pub is_end: bool,
    pub has_bom: bool,
    /// How much text has been used up and dropped.
    dropped: usize,
    /// For the bytes of `text`: see [`Output::origins`].
    origins: Vec<u8>,
    /// Where the last undecodable byte ends in `text`.
    flaws_end: usize,
    /// What is left of a slice that has to be decoded.
    undelivered: Option<&'s [u8]>,
    decoder: Decoder,
    /// Bytes that are not yet enough for a signature or a character.
    undecoded: Vec<u8>,
    is_detected: bool,
    pub is_strict: bool,
}

impl<'s> Input<'s> {
    pub fn new(scheme: Scheme, is_strict: bool) -> Self {
        let mut decoder = Decoder::default();
        decoder.scheme = scheme;
        Self {
            text: Cow::Borrowed(""),
            mark: Mark { index: 0, byte: 0, line: 1 },
            is_end: false,
            has_bom: false,
            dropped: 0,
            origins: Vec::new(),
            flaws_end: 0,
            undelivered: None,
            decoder,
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
        self.decoder.scheme
    }

    /// Gives the length of the byte order mark.
    fn detect(&mut self, start: &[u8]) -> Result<usize> {
        let bom;
        (self.decoder.scheme, bom) = self.decoder.scheme.detect(start, self.is_strict)?;
        (self.is_detected, self.has_bom, self.mark.byte) = (true, bom > 0, bom as u64);
        Ok(bom)
    }

    /// Takes the whole input at once. Gives as much of its start as can be lent as it is.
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

    pub fn take_text(&mut self, text: &'s str, is_end: bool) {
        (self.text, self.is_end, self.is_detected) = (Cow::Borrowed(text), is_end, true);
    }

    /// Takes the next bytes. None at all are the end of the input.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<()> {
        self.is_end = bytes.is_empty();
        // Moving what is left costs no more than reading what goes did.
        if self.mark.index > 0 && self.mark.index >= self.text.len() / 2 {
            let used = std::mem::take(&mut self.mark.index);
            self.text.to_mut().drain(..used);
            self.origins.drain(..used.min(self.origins.len()));
            self.dropped = self.dropped.wrapping_add(used);
            self.flaws_end = self.flaws_end.saturating_sub(used);
        }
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

    /// The text from a mark's index on, as long as nothing has been fed since.
    #[inline(always)]
    pub fn from(&self, index: usize) -> &str {
        &self.text[index..]
    }

    #[inline(always)]
    pub fn rest(&self) -> &str {
        self.from(self.mark.index)
    }

    /// A mark's offset in all the text there has been.
    #[inline(always)]
    pub fn offset(&self, mark: Mark) -> usize {
        self.dropped.wrapping_add(mark.index)
    }

    /// How many bytes a range of the text took in the input.
    #[inline(always)]
    pub fn source_length(&self, range: Range<usize>) -> u64 {
        match self.decoder.scheme {
            Scheme::Utf8 => range.len() as u64,
            _ => self.decoded_length(range),
        }
    }

    #[inline(never)]
    fn decoded_length(&self, range: Range<usize>) -> u64 {
        self.origins[range].iter().map(|&origin| u64::from(origin & !FLAW)).sum()
    }

    /// The same for each of `length` bytes from `mark`. Empty for UTF-8.
    pub fn widths(&self, mark: Mark, length: usize) -> Vec<u8> {
        let origins = self
            .origins
            .get(mark.index..mark.index + length)
            .filter(|_| self.scheme() != Scheme::Utf8);
        origins.unwrap_or_default().iter().map(|origin| origin & !FLAW).collect()
    }

    #[inline(always)]
    pub fn consume(&mut self, length: usize, lines: u64) {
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

/// LF, CRLF and CR each count once.
#[inline(never)]
pub(super) fn line_breaks(text: &str) -> u64 {
    let bytes = text.as_bytes();
    let breaks = memchr::memchr2_iter(b'\n', b'\r', bytes);
    breaks.filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n')).count() as u64
}

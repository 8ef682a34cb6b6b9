//! The text that has arrived and is not used up, and where it stands in the input.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::decode::{Decoder, Output, SIGNATURE_LENGTH, Scheme};
use crate::error::{Error, Result, Source};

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
    /// Whether text that is used up stays, so that reading can start over.
    pub keeps_all: bool,
    dropped: u64,
    flaws: VecDeque<(u64, u8)>,
    decoder: Decoder,
    /// Bytes that are not yet enough for a signature or a character.
    undecoded: Vec<u8>,
    is_detected: bool,
    is_strict: bool,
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
            keeps_all: false,
            dropped: 0,
            flaws: VecDeque::new(),
            decoder,
            undecoded: Vec::new(),
            is_detected: false,
            is_strict,
        }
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
        self.keeps_all = true;
        let lasting = match (self.scheme(), checked) {
            (Scheme::Utf8, Some(text)) => &text[bom..],
            (Scheme::Utf8, None) => str::from_utf8(bytes)
                .unwrap_or_else(|_| bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())),
            _ => "",
        };
        if lasting.len() == bytes.len() {
            self.take_text(lasting, true);
        } else {
            self.feed(bytes)?;
            self.feed(&[])?;
        }
        Ok(lasting)
    }

    pub fn take_text(&mut self, text: &'s str, is_end: bool) {
        (self.text, self.is_end, self.is_detected) = (Cow::Borrowed(text), is_end, true);
    }

    /// Takes the next bytes. None at all are the end of the input.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<()> {
        self.is_end = bytes.is_empty();
        if !self.keeps_all && self.mark.index > 0 {
            let used = std::mem::take(&mut self.mark.index);
            self.text.to_mut().drain(..used);
            self.dropped += used as u64;
            self.flaws.drain(..self.flaws.partition_point(|&(offset, _)| offset < self.dropped));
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
            let mut out =
                Output { text: self.text.to_mut(), flaws: &mut self.flaws, dropped: self.dropped };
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

    #[inline(always)]
    pub fn consume(&mut self, length: usize, lines: u64) {
        self.mark.byte += match self.decoder.scheme {
            Scheme::Utf8 => length as u64,
            scheme => scheme.source_length(&self.rest()[..length]),
        };
        self.mark.index += length;
        self.mark.line += lines;
    }

    #[inline(always)]
    pub fn has_flaws(&self) -> bool {
        !self.flaws.is_empty()
    }

    /// The undecodable bytes in `length` bytes of text from `mark`, with their offsets.
    fn flaws(&self, mark: Mark, length: usize) -> impl Iterator<Item = (usize, u8)> {
        let start = self.dropped + mark.index as u64;
        let first = self.flaws.partition_point(|&(offset, _)| offset < start);
        let flaws =
            self.flaws.range(first..).map(move |&(offset, byte)| ((offset - start) as usize, byte));
        flaws.take_while(move |&(offset, _)| offset < length)
    }

    /// The error for the first undecodable byte, and its offset.
    pub fn first_flaw(&self, mark: Mark, length: usize) -> Option<(Error, usize)> {
        self.flaws(mark, length).next().map(|(offset, byte)| (self.scheme().flaw(byte), offset))
    }

    /// Gives an error its place within the `length` bytes of text at `mark`.
    pub fn locate(
        &self,
        error: Error,
        mark: Mark,
        length: usize,
        marked: std::ops::Range<usize>,
    ) -> Error {
        let text = &self.from(mark.index)[..length];
        let mut bytes = text.as_bytes().to_vec();
        self.flaws(mark, length).for_each(|(offset, byte)| bytes[offset] = byte);
        let before = &text[..text.floor_char_boundary(marked.start)];
        let error = error
            .at(mark.line + line_breaks(before), mark.byte + self.scheme().source_length(before));
        error.with_source(Source { bytes, marked })
    }
}

/// LF, CRLF and CR each count once.
pub(super) fn line_breaks(text: &str) -> u64 {
    let bytes = text.as_bytes();
    let breaks = memchr::memchr2_iter(b'\n', b'\r', bytes);
    breaks.filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n')).count() as u64
}

//! Whether text needs quotes, and putting it in them.

use wide::u8x16;

use super::blocks::lane_of;

/// The bytes that call for quotes at one place in a record.
///
/// Text is compared sixteen bytes at a time. One comparison finds the control characters up to CR,
/// which are rare, and each other byte takes one more.
#[derive(Clone, Debug)]
pub(crate) struct Specials {
    is_special: [bool; 256],
    /// The first four of the other bytes and the next three, each in all lanes of a vector. Few
    /// headers have more, and those are searched for one byte at a time.
    first: [u8x16; 4],
    second: [u8x16; 3],
    /// How many others there are.
    count: usize,
}

impl Specials {
    pub fn new(bytes: &[u8]) -> Self {
        // UTF-8 has no such byte.
        let gap = u8x16::splat(0xFF);
        let none = Self { is_special: [false; 256], first: [gap; 4], second: [gap; 3], count: 0 };
        bytes.iter().fold(none, |this, &byte| this.with(byte))
    }

    pub fn with(&self, byte: u8) -> Self {
        let mut this = self.clone();
        this.is_special[usize::from(byte)] = true;
        if byte > b'\r' && !self.contains(byte) {
            let free = this.first.iter_mut().chain(&mut this.second).nth(this.count);
            free.into_iter().for_each(|free| *free = u8x16::splat(byte));
            this.count += 1;
        }
        this
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        self.is_special[usize::from(byte)]
    }

    #[inline]
    pub fn are_in(&self, text: &[u8]) -> bool {
        let (found, least) = match (text.last_chunk(), self.count) {
            (Some(&last), ..=4) => self.search::<false>(text, last.into()),
            (Some(&last), ..=7) => self.search::<true>(text, last.into()),
            (None, ..=7) if text.len() >= 4 => {
                self.search::<true>(&[], Short::of(text).map_or(u8x16::ZERO, |it| it.lane()))
            }
            _ => return self.are_in_bytes(text),
        };
        found.move_mask() != 0 || (controls(least).move_mask() != 0 && self.are_in_bytes(text))
    }

    #[inline(never)]
    fn are_in_bytes(&self, text: &[u8]) -> bool {
        text.iter().any(|&byte| self.contains(byte))
    }

    /// Gives a vector that marks the other bytes, and one with the least byte of each lane, from
    /// which the caller can tell control characters. `last` covers what whole chunks leave over.
    #[inline(always)]
    fn search<const HAS_SECOND: bool>(&self, text: &[u8], last: u8x16) -> (u8x16, u8x16) {
        let others = |lane| match HAS_SECOND {
            true => hits(lane, &self.first) | hits(lane, &self.second),
            false => hits(lane, &self.first),
        };
        text.chunks_exact(16).map(lane_of).fold((others(last), last), |(found, least), lane| {
            (found | others(lane), least.min(lane))
        })
    }

    /// Appends `text` if it has 4 to 16 bytes and surely no special one, and `out` need not grow.
    /// Tells whether it did.
    #[inline(always)]
    pub fn push_if_short_and_plain(&self, out: &mut Vec<u8>, text: &[u8]) -> bool {
        let Some(short) = Short::of(text) else { return false };
        let lane = short.lane();
        (controls(lane) | hits(lane, &self.first)).move_mask() == 0
            && (self.count <= 4 || (self.count <= 7 && hits(lane, &self.second).move_mask() == 0))
            && short.push(out, None)
    }

    /// The same for 1 to 3 bytes.
    #[inline(always)]
    pub fn push_if_tiny_and_plain(&self, out: &mut Vec<u8>, text: &[u8]) -> bool {
        let length @ 1..4 = text.len() else { return false };
        let [a, b, c] = [text[0], text[length / 2], text[length - 1]];
        !(self.contains(a) | self.contains(b) | self.contains(c))
            && push_start(out, [a, b, c, c], length)
    }
}

/// Appends the first `count` of `bytes`, and tells whether it did. It never grows `out`, since a
/// call to the allocator would cost each of its callers a stack frame.
#[inline(always)]
fn push_start<const N: usize>(out: &mut Vec<u8>, bytes: [u8; N], count: usize) -> bool {
    let start = out.len();
    if out.capacity() - start < N {
        return false;
    }
    out.extend_from_slice(&bytes);
    out.truncate(start + count);
    true
}

#[inline(always)]
fn controls(lane: u8x16) -> u8x16 {
    lane.min(u8x16::splat(b'\r')).cmp_eq(lane)
}

#[inline(always)]
fn hits<const N: usize>(lane: u8x16, bytes: &[u8x16; N]) -> u8x16 {
    bytes.iter().fold(u8x16::splat(0), |found, &byte| found | lane.cmp_eq(byte))
}

/// Appends `text` in quotes if it has 1 to 16 bytes and no quote, and `out` need not grow. Tells
/// whether it did.
#[inline(always)]
pub(crate) fn push_quoted_if_short(out: &mut Vec<u8>, text: &[u8], quote: u8) -> bool {
    if let Some(short) = Short::of(text) {
        let is_plain = hits(short.lane(), &[u8x16::splat(quote)]).move_mask() == 0;
        return is_plain && short.push(out, Some(quote));
    }
    let length @ 1..4 = text.len() else { return false };
    let mut bytes = [quote, text[0], text[length / 2], text[length - 1], quote];
    let is_plain = !bytes[1..4].contains(&quote);
    bytes[1 + length] = quote;
    is_plain && push_start(out, bytes, length + 2)
}

/// A text of 4 to 16 bytes, as four pieces of four bytes that may overlap: `abcdef` is `abcd` and
/// three times `cdef`. Checking and copying those takes no branch on the length, which a processor
/// could not predict.
pub(crate) struct Short {
    pieces: [u32; 4],
    offsets: [usize; 4],
}

impl Short {
    #[inline(always)]
    pub fn of(text: &[u8]) -> Option<Self> {
        let length @ 4..=16 = text.len() else { return None };
        let last = length - 4;
        let offsets = [0, last.min(4), last.min(8), last];
        let piece = |at: usize| Some(u32::from_le_bytes(text.get(at..at + 4)?.try_into().ok()?));
        let pieces = [piece(0)?, piece(offsets[1])?, piece(offsets[2])?, piece(last)?];
        Some(Self { pieces, offsets })
    }

    #[inline(always)]
    fn lane(&self) -> u8x16 {
        lane_of(self.pieces.map(u32::to_le_bytes).as_flattened())
    }

    #[inline(always)]
    pub fn words(&self) -> [u64; 2] {
        let [a, b, c, d] = self.pieces.map(u64::from);
        [a << 32 | b, c << 32 | d]
    }

    /// As [`push_start`], and with any `quote` around it.
    #[inline(always)]
    fn push(&self, out: &mut Vec<u8>, quote: Option<u8>) -> bool {
        const ROOM: usize = 20;
        let (start, length, margin) =
            (out.len(), self.offsets[3] + 4, usize::from(quote.is_some()));
        if out.capacity() - start < ROOM {
            return false;
        }
        out.extend_from_slice(&[0; ROOM]);
        let room = &mut out[start..start + ROOM];
        for (at, piece) in self.offsets.into_iter().zip(self.pieces) {
            room[margin + at..][..4].copy_from_slice(&piece.to_le_bytes());
        }
        if let Some(quote) = quote {
            (room[0], room[1 + length]) = (quote, quote);
        }
        out.truncate(start + length + 2 * margin);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Texts of every length up to 40, with `byte` at each position in turn and nowhere.
    fn texts(byte: u8) -> impl Iterator<Item = Vec<u8>> {
        let text = move |length, at| {
            (0..length).map(|it| if it == at { byte } else { b'A' + it % 26 }).collect()
        };
        (0..=40).flat_map(move |length| (0..=length).map(move |at| text(length, at)))
    }

    #[test]
    fn a_special_byte_is_found_anywhere_and_plain_text_is_copied() {
        let all = b"\n\r,\"~^;:|$%";
        for count in [3, 6, 9, all.len()] {
            let specials = Specials::new(&all[..count]);
            for text in all.iter().chain(b"\t").flat_map(|&byte| texts(byte)) {
                let is_special = text.iter().any(|byte| all[..count].contains(byte));
                assert_eq!(specials.are_in(&text), is_special, "{}", text.escape_ascii());

                let mut out = Vec::with_capacity(64);
                let is_pushed = specials.push_if_short_and_plain(&mut out, &text)
                    || specials.push_if_tiny_and_plain(&mut out, &text);
                assert!(!(is_pushed && is_special), "{}", text.escape_ascii());
                assert_eq!(out, if is_pushed { text } else { Vec::new() });
            }
        }
    }

    #[test]
    fn short_text_without_a_quote_is_put_in_quotes() {
        for text in texts(b'"') {
            let mut out = Vec::with_capacity(64);
            let is_pushed = push_quoted_if_short(&mut out, &text, b'"');
            assert_eq!(is_pushed, (1..=16).contains(&text.len()) && !text.contains(&b'"'));
            assert_eq!(out, if is_pushed { [b"\"", &*text, b"\""].concat() } else { Vec::new() });
        }
    }
}

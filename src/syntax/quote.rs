//! Whether text needs quotes, and putting it in them.

use wide::u8x16;

/// The bytes that call for quotes at one place in a record.
#[derive(Clone, Debug)]
pub(crate) struct Specials {
    bytes: Vec<u8>,
    /// The bytes in fours, with the first one filling any gap.
    first: [u8x16; 4],
    others: Vec<[u8x16; 4]>,
}

impl Specials {
    /// There is at least one.
    pub fn new(bytes: Vec<u8>) -> Self {
        let four = |at: usize| {
            std::array::from_fn(|index| u8x16::splat(*bytes.get(at + index).unwrap_or(&bytes[0])))
        };
        Self { first: four(0), others: (4..bytes.len()).step_by(4).map(four).collect(), bytes }
    }

    pub fn with(&self, byte: u8) -> Self {
        Self::new([&self.bytes[..], &[byte]].concat())
    }

    pub fn contains(&self, byte: u8) -> bool {
        self.bytes.contains(&byte)
    }

    #[inline(always)]
    fn hits(&self, lane: u8x16) -> u8x16 {
        let hits = |[a, b, c, d]: &[u8x16; 4]| {
            lane.simd_eq(*a) | lane.simd_eq(*b) | lane.simd_eq(*c) | lane.simd_eq(*d)
        };
        self.others.iter().fold(hits(&self.first), |all, four| all | hits(four))
    }

    #[inline]
    pub fn are_in(&self, text: &[u8]) -> bool {
        let hits = match text.last_chunk() {
            Some(&last) => text
                .as_chunks()
                .0
                .iter()
                .fold(self.hits(last.into()), |all, &lane| all | self.hits(lane.into())),
            None if text.len() >= 4 => self.hits(lane(quarters(text).1)),
            None => return text.iter().any(|&byte| self.contains(byte)),
        };
        hits.to_bitmask() != 0
    }

    /// Appends `text`, unless it is empty or holds a special byte.
    ///
    /// Short text is checked and copied in overlapping pieces of fixed size, since a processor
    /// cannot predict its length.
    #[inline]
    pub fn push_if_plain(&self, out: &mut Vec<u8>, text: &[u8]) -> bool {
        let (start, length) = (out.len(), text.len());
        match length {
            0 => return false,
            1..4 => {
                let [a, b, c] = [text[0], text[length / 2], text[length - 1]];
                if self.hits(lane([u32::from_le_bytes([a, b, c, c]); 4])).to_bitmask() != 0 {
                    return false;
                }
                out.extend_from_slice(&[a, b, c]);
            }
            4..=16 => {
                let (offsets, pieces) = quarters(text);
                if self.hits(lane(pieces)).to_bitmask() != 0 {
                    return false;
                }
                out.extend_from_slice(&[0; 20]);
                let room = &mut out[start..start + 20];
                for (at, piece) in offsets.into_iter().zip(pieces) {
                    room[at & 15..][..4].copy_from_slice(&piece.to_le_bytes());
                }
            }
            _ => return self.push_long(out, text),
        }
        out.truncate(start + length);
        true
    }

    #[inline(never)]
    fn push_long(&self, out: &mut Vec<u8>, text: &[u8]) -> bool {
        let is_plain = !self.are_in(text);
        if is_plain {
            out.extend_from_slice(text);
        }
        is_plain
    }
}

/// Four pieces of four bytes that cover a text of 4 to 16, and their offsets.
#[inline(always)]
fn quarters(text: &[u8]) -> ([usize; 4], [u32; 4]) {
    let last = text.len() - 4;
    let step = (text.len().min(15) / 8 * 4).min(last);
    let piece = |at: usize| text[at..].first_chunk().map_or(0, |&piece| u32::from_le_bytes(piece));
    ([0, step, last - step, last], [piece(0), piece(step), piece(last - step), piece(last)])
}

#[inline(always)]
fn lane(pieces: [u32; 4]) -> u8x16 {
    wide::bytemuck::cast(pieces)
}

/// Appends `text` in quotes, with its own quotes doubled.
pub(crate) fn push_quoted(out: &mut Vec<u8>, mut text: &[u8], quote: u8) {
    out.push(quote);
    while let Some(at) = memchr::memchr(quote, text) {
        out.extend_from_slice(&text[..=at]);
        out.push(quote);
        text = &text[at + 1..];
    }
    out.extend_from_slice(text);
    out.push(quote);
}

/// Puts `out[start..]` in quotes.
pub(crate) fn enclose(out: &mut Vec<u8>, start: usize, quote: u8, spare: &mut Vec<u8>) {
    spare.clear();
    spare.extend_from_slice(&out[start..]);
    out.truncate(start);
    push_quoted(out, spare, quote);
}

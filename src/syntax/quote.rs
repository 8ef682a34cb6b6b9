//! Whether text needs quotes, and putting it in them.

use wide::u8x16;

/// The bytes that call for quotes at one place in a record.
#[derive(Clone, Debug)]
pub(crate) struct Specials {
    bytes: Vec<u8>,
    /// The bytes in fours, with the first one filling any gap. Few places have more than eight.
    first: [[u8x16; 4]; 2],
    others: Vec<[u8x16; 4]>,
}

impl Specials {
    /// There is at least one.
    pub fn new(bytes: Vec<u8>) -> Self {
        let four = |at: usize| {
            std::array::from_fn(|index| u8x16::splat(*bytes.get(at + index).unwrap_or(&bytes[0])))
        };
        Self {
            first: [four(0), four(4)],
            others: (8..bytes.len()).step_by(4).map(four).collect(),
            bytes,
        }
    }

    pub fn with(&self, byte: u8) -> Self {
        Self::new([&self.bytes[..], &[byte]].concat())
    }

    pub fn contains(&self, byte: u8) -> bool {
        self.bytes.contains(&byte)
    }

    #[inline(always)]
    fn are_in_lane(&self, lane: u8x16) -> bool {
        let [a, b] = &self.first;
        (hits(lane, a) | hits(lane, b)).to_bitmask() != 0
            || (!self.others.is_empty() && self.others_are_in(lane))
    }

    #[cold]
    fn others_are_in(&self, lane: u8x16) -> bool {
        self.others.iter().any(|four| hits(lane, four).to_bitmask() != 0)
    }

    #[inline]
    pub fn are_in(&self, text: &[u8]) -> bool {
        let Some(&last) = text.last_chunk() else {
            return match text.len() {
                4.. => self.are_in_lane(lane(quarters(text).1)),
                _ => text.iter().any(|&byte| self.contains(byte)),
            };
        };
        let are_in = |four: &[u8x16; 4]| {
            let lanes = text.as_chunks().0.iter();
            lanes
                .fold(hits(last.into(), four), |all, &lane| all | hits(lane.into(), four))
                .to_bitmask()
                != 0
        };
        are_in(&self.first[0])
            || (self.bytes.len() > 4 && (are_in(&self.first[1]) || self.others.iter().any(are_in)))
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
                if self.are_in_lane(lane([u32::from_le_bytes([a, b, c, c]); 4])) {
                    return false;
                }
                out.extend_from_slice(&[a, b, c]);
            }
            4..=16 => {
                let (offsets, pieces) = quarters(text);
                if self.are_in_lane(lane(pieces)) {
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

#[inline(always)]
fn hits(lane: u8x16, [a, b, c, d]: &[u8x16; 4]) -> u8x16 {
    lane.simd_eq(*a) | lane.simd_eq(*b) | lane.simd_eq(*c) | lane.simd_eq(*d)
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

/// Appends `text` in quotes, with its own quotes doubled and any guard before it.
pub(crate) fn push_quoted(out: &mut Vec<u8>, guard: Option<u8>, mut text: &[u8], quote: u8) {
    out.push(quote);
    if let Some(guard) = guard {
        out.push(guard);
    }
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
    push_quoted(out, None, spare, quote);
}

/// Respells what stands in quotes in `out[start..]` for a reader that knows an escape character:
/// `"6"" \ 2"` becomes `"6\" \\ 2"`. There is no quote in the text outside quotes.
pub(crate) fn escape_quoted(
    out: &mut Vec<u8>,
    start: usize,
    quote: u8,
    escape: u8,
    spare: &mut Vec<u8>,
) {
    let Some(first) = memchr::memchr(quote, &out[start..]) else { return };
    spare.clear();
    spare.extend(out.drain(start + first..));
    let (mut bytes, mut is_inside) = (spare.iter().copied().peekable(), false);
    while let Some(byte) = bytes.next() {
        if is_inside && (byte == escape || (byte == quote && bytes.next_if_eq(&quote).is_some())) {
            out.push(escape);
        } else if byte == quote {
            is_inside = !is_inside;
        }
        out.push(byte);
    }
}

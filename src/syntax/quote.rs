//! Whether text needs quotes, and putting it in them.

use wide::u8x16;

/// The bytes that call for quotes at one place in a record.
#[derive(Clone, Debug)]
pub(crate) struct Specials {
    table: [bool; 256],
    needles: Vec<u8x16>,
}

impl Specials {
    pub fn new(bytes: impl IntoIterator<Item = u8>) -> Self {
        let mut this = Self { table: [false; 256], needles: Vec::new() };
        bytes.into_iter().for_each(|byte| this.add(byte));
        this
    }

    pub fn with(&self, byte: u8) -> Self {
        let mut this = self.clone();
        this.add(byte);
        this
    }

    fn add(&mut self, byte: u8) {
        if !std::mem::replace(&mut self.table[usize::from(byte)], true) {
            self.needles.push(u8x16::splat(byte));
        }
    }

    #[inline]
    pub fn are_in(&self, text: &[u8]) -> bool {
        let is_special = |byte: u8| self.table[usize::from(byte)];
        let hits = |lane: [u8; 16]| {
            let lane = u8x16::from(lane);
            self.needles.iter().fold(u8x16::ZERO, |hits, &needle| hits | lane.simd_eq(needle))
        };
        // Overlapping pieces cover each length without a loop over the bytes.
        if let Some(&last) = text.last_chunk() {
            let (lanes, _) = text.as_chunks();
            lanes.iter().fold(hits(last), |all, &lane| all | hits(lane)).to_bitmask() != 0
        } else if let (Some(head), Some(tail)) = (text.first_chunk::<8>(), text.last_chunk::<8>()) {
            let lane =
                u128::from(u64::from_le_bytes(*head)) << 64 | u128::from(u64::from_le_bytes(*tail));
            hits(lane.to_le_bytes()).to_bitmask() != 0
        } else if let (Some(head), Some(tail)) = (text.first_chunk::<4>(), text.last_chunk::<4>()) {
            head.iter().chain(tail).fold(false, |any, &byte| any | is_special(byte))
        } else if let [first, ..] = *text {
            is_special(first) | is_special(text[text.len() / 2]) | is_special(text[text.len() - 1])
        } else {
            false
        }
    }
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

//! Finding special bytes 64 at a time.
//!
//! Each block gives two sets of bits. *Marks* are the delimiters, at which a leaf may end. *Stops*
//! are the quotes and line breaks, at which the walk has to look more closely.

use wide::u8x16;

const BLOCK: usize = 64;

/// The bytes to look for, each in all lanes of a vector.
#[derive(Clone, Debug)]
pub(super) struct Needles {
    /// The first four delimiters. Few headers have more, so most blocks need no loop.
    delimiters: [u8x16; 4],
    more_delimiters: Vec<u8x16>,
    stops: [u8x16; 3],
}

/// One bit for each special byte of a block, with the block's first byte in the lowest bit.
struct Found {
    marks: u64,
    stops: u64,
}

impl Needles {
    pub fn new(delimiters: &[u8], stops: [u8; 3]) -> Self {
        let mut splats = delimiters.iter().map(|&byte| u8x16::splat(byte));
        // UTF-8 has no byte 0xFF, so it fills the places that are not needed.
        let delimiters = std::array::from_fn(|_| splats.next().unwrap_or(u8x16::splat(0xFF)));
        Self { delimiters, more_delimiters: splats.collect(), stops: stops.map(u8x16::splat) }
    }

    /// Without `NESTED`, only the first delimiter counts.
    #[inline(always)]
    fn find<const NESTED: bool>(&self, block: &[u8; BLOCK]) -> Found {
        let mut marks = matches(block, &self.delimiters[..if NESTED { 4 } else { 1 }]);
        if NESTED && !self.more_delimiters.is_empty() {
            marks |= matches(block, &self.more_delimiters);
        }
        Found { marks, stops: matches(block, &self.stops) }
    }

    /// For the first `length` bytes of `rest`, which are fewer than a block's.
    #[inline(never)]
    fn find_in_last<const NESTED: bool>(&self, rest: &[u8], length: usize) -> Found {
        let mut padded = [0; BLOCK];
        let block = rest.first_chunk().unwrap_or_else(|| {
            padded[..rest.len()].copy_from_slice(rest);
            &padded
        });
        let (found, within) = (self.find::<NESTED>(block), !(u64::MAX << length));
        Found { marks: found.marks & within, stops: found.stops & within }
    }
}

/// One bit for each byte of the block that is among the needles.
fn matches(block: &[u8; BLOCK], needles: &[u8x16]) -> u64 {
    let mut bits = 0;
    for at in [0, 16, 32, 48] {
        let lane = lane_of(&block[at..at + 16]);
        let hits = needles.iter().fold(u8x16::splat(0), |hits, &it| hits | lane.cmp_eq(it));
        bits |= u64::from(hits.move_mask() as u32) << at;
    }
    bits
}

/// Loads 16 bytes. Its callers give exactly that many, so the compiler drops the check of the length.
#[inline(always)]
pub(super) fn lane_of(bytes: &[u8]) -> u8x16 {
    debug_assert_eq!(bytes.len(), 16);
    u8x16::new(bytes.try_into().unwrap_or_default())
}

/// The special bytes of `bytes[..limit]` that have not been passed yet.
pub(super) struct Bits<'a, const NESTED: bool> {
    needles: &'a Needles,
    bytes: &'a [u8],
    limit: usize,
    /// Where the block in hand starts.
    base: usize,
    marks: u64,
    stops: u64,
}

impl<'a, const NESTED: bool> Bits<'a, NESTED> {
    #[inline(always)]
    pub fn new(needles: &'a Needles, bytes: &'a [u8], base: usize, limit: usize) -> Self {
        let Found { marks, stops } = match bytes[base..limit].first_chunk() {
            Some(block) => needles.find::<NESTED>(block),
            None => needles.find_in_last::<NESTED>(&bytes[base..], limit - base),
        };
        Self { needles, bytes, limit, base, marks, stops }
    }

    /// Moves to the next block, unless this is the last.
    #[inline(always)]
    pub fn next_block(&mut self) -> bool {
        let is_more = self.base + BLOCK < self.limit;
        if is_more {
            *self = Self::new(self.needles, self.bytes, self.base + BLOCK, self.limit);
        }
        is_more
    }

    /// The offsets of this block's delimiters before its next stop.
    pub fn marks_before_stop(&self) -> impl Iterator<Item = usize> + use<NESTED> {
        let (base, mut marks) = (self.base, self.marks & self.stops.wrapping_sub(1) & !self.stops);
        std::iter::from_fn(move || {
            let at = (marks != 0).then(|| base + marks.trailing_zeros() as usize)?;
            marks &= marks - 1;
            Some(at)
        })
    }

    /// The next stop in this block.
    pub fn stop(&self) -> Option<usize> {
        (self.stops != 0).then(|| self.base + self.stops.trailing_zeros() as usize)
    }

    /// Passes the stop that [`Self::stop`] gave, but not the delimiters before it.
    pub fn pass_stop(&mut self) {
        self.stops &= self.stops.wrapping_sub(1);
    }

    /// Passes a field such as `"a",` that starts at `open` and ends in this block, and gives the offset
    /// of its closing quote. `None` if the field is any other, or has a quote or line break inside.
    pub fn pass_quoted_field(&mut self, open: usize, quote: u8) -> Option<usize> {
        let later = self.stops & self.stops.wrapping_sub(1);
        let second = later & later.wrapping_neg();
        if self.stop() != Some(open) || second << 1 & self.marks == 0 {
            return None;
        }
        let close = self.base + later.trailing_zeros() as usize;
        if self.bytes[open] != quote || self.bytes[close] != quote {
            return None;
        }
        self.stops = later ^ second;
        self.marks &= (second << 2).wrapping_neg();
        Some(close)
    }

    /// Passes everything before `at`.
    pub fn skip_to(&mut self, at: usize) {
        let ahead = u64::MAX.checked_shl((at - self.base) as u32).unwrap_or(0);
        if ahead == 0 {
            // An empty block that ends at `at` makes the next one start there.
            self.base = at - BLOCK;
        }
        self.marks &= ahead;
        self.stops &= ahead;
    }
}

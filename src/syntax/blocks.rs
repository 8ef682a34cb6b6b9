//! Finding special bytes 64 at a time.
//!
//! Each block gives two sets of bits. *Marks* are the delimiters, at which a leaf may end. *Stops*
//! are the quotes and line breaks, at which the walk has to look more closely.

use wide::u8x16;

const BLOCK: usize = 64;

/// The bytes to look for.
#[derive(Clone, Debug)]
pub(super) struct Needles {
    /// The first delimiter is apart, since flat records have no other.
    first: u8x16,
    others: Vec<u8x16>,
    /// The quote and the line breaks.
    stops: [u8x16; 3],
    pub ends_at_line_break: bool,
}

impl Needles {
    pub fn new(delimiters: &[u8], quote: u8, ends_at_line_break: bool) -> Self {
        let mut splats = delimiters.iter().map(|&byte| u8x16::splat(byte));
        let stops = if ends_at_line_break { [quote, b'\n', b'\r'] } else { [quote; 3] };
        Self {
            // UTF-8 has no such byte.
            first: splats.next().unwrap_or(u8x16::splat(0xFF)),
            others: splats.collect(),
            stops: stops.map(u8x16::splat),
            ends_at_line_break,
        }
    }

    /// The same as [`Self::find`] for the block at `base`, as far as `limit`.
    #[inline(always)]
    fn find_at<const NESTED: bool>(&self, bytes: &[u8], base: usize, limit: usize) -> (u64, u64) {
        match bytes.get(base..limit).and_then(<[u8]>::first_chunk) {
            Some(block) => self.find::<NESTED>(block),
            None => self.find_in_last::<NESTED>(
                bytes.get(base..).unwrap_or_default(),
                limit.saturating_sub(base),
            ),
        }
    }

    /// The same out of line, so that a rare call does not bloat the walk's loop.
    #[inline(never)]
    fn find_apart<const NESTED: bool>(
        &self,
        bytes: &[u8],
        base: usize,
        limit: usize,
    ) -> (u64, u64) {
        self.find_at::<NESTED>(bytes, base, limit)
    }

    /// For the first `length` bytes of `rest`, which are fewer than a block's.
    #[inline(never)]
    fn find_in_last<const NESTED: bool>(&self, rest: &[u8], length: usize) -> (u64, u64) {
        let mut padded = [0; BLOCK];
        let block = rest.first_chunk().unwrap_or_else(|| {
            padded[..rest.len()].copy_from_slice(rest);
            &padded
        });
        let ((marks, stops), within) = (self.find::<NESTED>(block), !(u64::MAX << length));
        (marks & within, stops & within)
    }

    /// One bit for each delimiter in the block, and one for each stop.
    #[inline(always)]
    fn find<const NESTED: bool>(&self, block: &[u8; BLOCK]) -> (u64, u64) {
        let lanes: [u8x16; 4] = std::array::from_fn(|lane| lane_of(&block[lane * 16..][..16]));
        let mut marks = lanes.map(|lane| lane.cmp_eq(self.first));
        if NESTED {
            for &needle in &self.others {
                marks = std::array::from_fn(|lane| marks[lane] | lanes[lane].cmp_eq(needle));
            }
        }
        let [a, b, c] = self.stops;
        let stops = lanes.map(|lane| lane.cmp_eq(a) | lane.cmp_eq(b) | lane.cmp_eq(c));
        (bit_mask(marks), bit_mask(stops))
    }
}

/// Loads 16 bytes. Its callers give exactly that many, so the compiler drops the check of the length.
#[inline(always)]
pub(super) fn lane_of(bytes: &[u8]) -> u8x16 {
    debug_assert_eq!(bytes.len(), 16);
    u8x16::new(bytes.try_into().unwrap_or_default())
}

#[inline(always)]
fn bit_mask([a, b, c, d]: [u8x16; 4]) -> u64 {
    let bits = |lane: u8x16| u64::from(lane.move_mask() as u32);
    bits(a) | bits(b) << 16 | bits(c) << 32 | bits(d) << 48
}

/// The special bytes of `bytes[..limit]` that have not been passed yet.
pub(super) struct Bits<'a, const NESTED: bool> {
    needles: &'a Needles,
    bytes: &'a [u8],
    limit: usize,
    pub base: usize,
    marks: u64,
    stops: u64,
}

impl<'a, const NESTED: bool> Bits<'a, NESTED> {
    #[inline(always)]
    pub fn new(needles: &'a Needles, bytes: &'a [u8], from: usize, limit: usize) -> Self {
        let mut this = Self { needles, bytes, limit, base: from, marks: 0, stops: 0 };
        this.load(from);
        this
    }

    #[inline(always)]
    fn load(&mut self, base: usize) {
        self.base = base;
        (self.marks, self.stops) = self.needles.find_at::<NESTED>(self.bytes, base, self.limit);
    }

    /// Moves to the next block, unless this is the last.
    #[inline(always)]
    pub fn next_block(&mut self) -> bool {
        let is_more = self.base + BLOCK < self.limit;
        if is_more {
            self.load(self.base + BLOCK);
        }
        is_more
    }

    /// The delimiters of this block before its next stop, as bits from `base`.
    #[inline(always)]
    pub fn marks_before_stop(&self) -> u64 {
        self.marks & self.stops.wrapping_sub(1) & !self.stops
    }

    /// The next stop in this block.
    #[inline(always)]
    pub fn stop(&self) -> Option<usize> {
        (self.stops != 0).then(|| self.base + self.stops.trailing_zeros() as usize)
    }

    /// Passes the stop that [`Self::stop`] gave, but not the delimiters before it.
    #[inline(always)]
    pub fn pass_stop(&mut self) {
        self.stops &= self.stops.wrapping_sub(1);
    }

    /// The second of the next two stops, if a delimiter follows it at once and all three are in this
    /// block. That is the closing quote of the usual quoted field, as in `"a",`.
    #[inline(always)]
    pub fn stop_before_mark(&self) -> Option<usize> {
        let later = self.stops & self.stops.wrapping_sub(1);
        let second = later & later.wrapping_neg();
        (second << 1 & self.marks != 0).then(|| self.base + second.trailing_zeros() as usize)
    }

    /// Passes those two stops and that delimiter.
    #[inline(always)]
    pub fn pass_pair(&mut self) {
        self.pass_stop();
        let second = self.stops & self.stops.wrapping_neg();
        self.marks &= (second << 2).wrapping_neg();
        self.pass_stop();
    }

    /// Passes everything before `at`.
    #[inline(always)]
    pub fn skip_to(&mut self, at: usize) {
        if at - self.base < BLOCK {
            let ahead = u64::MAX << (at - self.base);
            self.marks &= ahead;
            self.stops &= ahead;
        } else {
            self.base = at;
            (self.marks, self.stops) =
                self.needles.find_apart::<NESTED>(self.bytes, at, self.limit);
        }
    }
}

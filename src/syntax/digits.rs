//! Numbers to text.
//!
//! Digits are made eight at a time and appended as whole words, with the excess cut off again.
//! That is faster than a copy whose length varies.

use super::guard::keeps_integer;

const EIGHT_DIGITS: u64 = 100_000_000;
pub(super) const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The digits of a number below 10⁸, one to a byte, with the first in the lowest byte.
///
/// Each step halves the lanes of the word and divides all of them at once, by multiplying with a
/// reciprocal that is exact over the lane's range.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    debug_assert!(number < EIGHT_DIGITS);
    let number = number as u32;
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let hundreds = (fours * 5243) >> 19 & 0x0000_007F_0000_007F;
    let twos = hundreds | (fours - hundreds * 100) << 16;
    let tens = (twos * 103) >> 10 & 0x000F_000F_000F_000F;
    tens | (twos - tens * 10) << 8
}

/// Appends the first `count` bytes of `word`.
#[inline(always)]
pub(crate) fn push_word(out: &mut Vec<u8>, word: u64, count: usize) {
    let end = out.len() + count;
    out.extend_from_slice(&word.to_le_bytes());
    out.truncate(end);
}

/// The text of each number below 1,000, with its length in the last byte. In the second table the
/// number counts thousandths, so 50 is `05` and not `50`.
static SMALL: [u32; 1000] = table(false);
static THOUSANDTHS: [u32; 1000] = table(true);

const fn table(is_fraction: bool) -> [u32; 1000] {
    let mut table = [0; 1000];
    let mut number = 0;
    while number < table.len() {
        let [a, b, c] = [
            b'0' + (number / 100) as u8,
            b'0' + (number / 10 % 10) as u8,
            b'0' + (number % 10) as u8,
        ];
        table[number] = u32::from_le_bytes(match (is_fraction, a, b, c) {
            (true, _, b'0', b'0') => [a, 0, 0, 1],
            (true, _, _, b'0') => [a, b, 0, 2],
            (false, b'0', b'0', _) => [c, 0, 0, 1],
            (false, b'0', _, _) => [b, c, 0, 2],
            _ => [a, b, c, 3],
        });
        number += 1;
    }
    table
}

/// The most bytes that a number takes up before the excess is cut off.
const ROOM: usize = 24;

/// Up to eight bytes of text, with the first in the lowest byte.
#[derive(Clone, Copy)]
struct Word {
    bytes: u64,
    length: usize,
}

#[inline(always)]
fn small(number: u64) -> Option<Word> {
    let text = *SMALL.get(usize::try_from(number).ok()?)?;
    Some(Word { bytes: text.into(), length: text as usize >> 24 })
}

/// A number below 10⁸, with no zeros before it.
#[inline(always)]
fn leading(number: u64) -> Word {
    small(number).unwrap_or_else(|| {
        let digits = eight_digits(number);
        let zeros = digits.trailing_zeros() / 8;
        Word { bytes: (digits + ZEROS) >> (8 * zeros), length: 8 - zeros as usize }
    })
}

#[inline(always)]
fn push_signed_words(out: &mut Vec<u8>, is_negative: bool, first: Word, second: Word) {
    let (start, sign) = (out.len(), usize::from(is_negative));
    out.extend_from_slice(&[b'-'; ROOM]);
    let room = &mut out[start..start + ROOM];
    room[sign..][..8].copy_from_slice(&first.bytes.to_le_bytes());
    // The mask changes nothing, but shows the compiler that the index is in bounds.
    room[(sign + first.length) & 15..][..8].copy_from_slice(&second.bytes.to_le_bytes());
    out.truncate(start + sign + first.length + second.length);
}

/// Appends a number below 1,000, and tells whether it did. It does not if `out` would have to grow.
#[inline(always)]
pub(crate) fn push_if_small(out: &mut Vec<u8>, number: u64) -> bool {
    let word = small(number).filter(|_| out.capacity() - out.len() >= 8);
    word.map(|word| push_word(out, word.bytes, word.length)).is_some()
}

/// Appends an integer of up to 15 digits, which a spreadsheet keeps as it is. Tells whether it did,
/// which it does not if `out` would have to grow.
#[inline(always)]
pub(crate) fn push_if_integer(out: &mut Vec<u8>, is_negative: bool, size: u64) -> bool {
    if out.capacity() - out.len() < ROOM || !keeps_integer(size) {
        return false;
    }
    if size < EIGHT_DIGITS {
        push_signed_words(out, is_negative, leading(size), Word { bytes: 0, length: 0 });
    } else {
        let low = Word { bytes: eight_digits(size % EIGHT_DIGITS) + ZEROS, length: 8 };
        push_signed_words(out, is_negative, leading(size / EIGHT_DIGITS), low);
    }
    true
}

/// The same text as `ryu` gives.
pub(crate) fn push_f64(out: &mut Vec<u8>, value: f64) {
    out.reserve(ROOM);
    if !push_if_decimal(out, value) {
        push_shortest(out, value);
    }
}

/// Appends a float such as a price or a coordinate, with up to eight digits before the point and
/// seven after it. Tells whether it did, which it does not if `out` would have to grow.
///
/// The float is scaled to an integer. If that divides back to the same float, its digits are the
/// shortest spelling, because no two decimals of up to 15 digits are the same float.
#[inline(always)]
pub(crate) fn push_if_decimal(out: &mut Vec<u8>, value: f64) -> bool {
    const SCALE: u64 = EIGHT_DIGITS / 10;
    // Adding 2⁵² rounds to an integer, and leaves that in the low bits.
    const ROUNDER: f64 = (1_u64 << 52) as f64;
    let size = value.abs();
    let rounded = size * SCALE as f64 + ROUNDER;
    if !(1e-4..1e8).contains(&size)
        || (rounded - ROUNDER) / SCALE as f64 != size
        || out.capacity() - out.len() < ROOM
    {
        return false;
    }
    let scaled = rounded.to_bits() - ROUNDER.to_bits();
    let (whole, fraction) = (scaled / SCALE, (scaled % SCALE) as u32);
    let fraction = match THOUSANDTHS.get(fraction as usize / 10_000) {
        Some(&text) if fraction % 10_000 == 0 => Word {
            bytes: u64::from(text) << 8 | u64::from(b'.'),
            length: 1 + (text as usize >> 24),
        },
        _ => {
            // The fraction has seven digits, and the point takes the place of the zero before them.
            let digits = eight_digits(fraction.into());
            let bytes = digits + ZEROS - u64::from(b'0' - b'.');
            Word { bytes, length: 8 - digits.leading_zeros() as usize / 8 }
        }
    };
    push_signed_words(out, value < 0.0, leading(whole), fraction);
    true
}

pub(crate) fn push_shortest(out: &mut Vec<u8>, value: impl ryu::Float) {
    out.extend_from_slice(ryu::Buffer::new().format(value).as_bytes());
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Numbers of every length, and those on both sides of each power of ten.
    fn sizes() -> impl Iterator<Item = u64> {
        let near_powers = (0..20).flat_map(|power| [0, 1, 2].map(|it| 10_u64.pow(power) - 1 + it));
        let scattered = (0..5000_u64).map(|it| it.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (it % 64));
        near_powers.chain(scattered).chain([u64::MAX])
    }

    #[test]
    fn integers_have_the_digits_that_rust_prints() {
        for size in sizes() {
            let mut out = Vec::with_capacity(2 * ROOM);
            let is_pushed = [false, true].map(|sign| push_if_integer(&mut out, sign, size));
            assert_eq!(is_pushed, [size < 10_u64.pow(15); 2]);
            let expected = if is_pushed[0] { format!("{size}-{size}") } else { String::new() };
            assert_eq!(out, expected.as_bytes());
        }
    }

    #[test]
    fn floats_have_the_digits_that_ryu_prints() {
        for size in sizes() {
            for value in [1.0, -100.0, 1e3, 1e7, -1e8].map(|scale| size as f64 / scale) {
                let mut out = Vec::new();
                push_f64(&mut out, value);
                assert_eq!(out, ryu::Buffer::new().format(value).as_bytes());
            }
        }
    }
}

//! Numbers to text.
//!
//! Digits are made eight at a time and appended as whole words, with the excess cut off again.
//! That is faster than a copy whose length varies.

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The digits of a number below 10⁸, one to a byte, with the first in the lowest byte.
///
/// Each step halves the lanes of the word and divides all of them at once, by multiplying with a
/// reciprocal that is exact over the lane's range.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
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

/// Appends a number below 10⁸.
#[inline(always)]
fn push_short(out: &mut Vec<u8>, number: u64) {
    let digits = eight_digits(number);
    let leading_zeros = (digits | 1 << 56).trailing_zeros() / 8;
    push_word(out, (digits + ZEROS) >> (8 * leading_zeros), 8 - leading_zeros as usize);
}

#[inline]
pub(crate) fn push_unsigned(out: &mut Vec<u8>, number: u64) {
    if number < EIGHT_DIGITS {
        push_short(out, number);
    } else {
        push_long(out, number);
    }
}

#[inline(never)]
fn push_long(out: &mut Vec<u8>, number: u64) {
    push_unsigned(out, number / EIGHT_DIGITS);
    push_word(out, eight_digits(number % EIGHT_DIGITS) + ZEROS, 8);
}

#[inline]
pub(crate) fn push_signed(out: &mut Vec<u8>, number: i64) {
    push_word(out, b'-'.into(), usize::from(number < 0));
    push_unsigned(out, number.unsigned_abs());
}

/// The same text as `ryu` gives. Prices and coordinates get there sooner as scaled integers: a
/// decimal of up to 15 digits that reads back as the value is its shortest spelling.
#[inline]
pub(crate) fn push_f64(out: &mut Vec<u8>, value: f64) {
    const SCALE: u64 = EIGHT_DIGITS / 10;
    let size = value.abs();
    let scaled = (size * SCALE as f64 + 0.5) as i64;
    if !(1e-4..1e8).contains(&size) || scaled as f64 / SCALE as f64 != size {
        return push_shortest(out, value);
    }
    push_word(out, b'-'.into(), usize::from(value < 0.0));
    push_short(out, scaled as u64 / SCALE);
    // The fraction has seven digits, and the point takes the place of the zero before them.
    let fraction = eight_digits(scaled as u64 % SCALE);
    let trailing_zeros = (fraction | 1 << 8).leading_zeros() as usize / 8;
    push_word(out, fraction + ZEROS - u64::from(b'0' - b'.'), 8 - trailing_zeros);
}

#[inline(never)]
pub(crate) fn push_shortest(out: &mut Vec<u8>, value: impl ryu::Float) {
    out.extend_from_slice(ryu::Buffer::new().format(value).as_bytes());
}

//! Numbers in their plainest spelling, read eight digits at a time.
//!
//! Each function takes the bytes from the number's start on, and its length. Looking past the end
//! spares a loop over the digits, whose varying count a processor cannot predict. `None` leaves the
//! text to [`Spelling`](super::number::Spelling).

use super::digits::ZEROS;

const POWERS_OF_TEN: [u64; 9] =
    [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

/// Eight bytes as digit values, and how many of them from the first on are digits.
#[inline(always)]
fn load(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    let word = u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?) ^ ZEROS;
    let above_nine = (word | word.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080;
    Some((word, above_nine.trailing_zeros() as usize / 8))
}

/// The number that the first `count` digits make. Each step joins neighbouring lanes.
#[inline(always)]
fn join(word: u64, count: usize) -> u64 {
    let word = word.unbounded_shl(64 - 8 * count as u32);
    let twos = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// Exactly `count` digits, which is 1 to 8.
#[inline(always)]
fn digits(bytes: &[u8], at: usize, count: usize) -> Option<u64> {
    let (word, available) = load(bytes, at)?;
    (count.wrapping_sub(1) < available).then(|| join(word, count))
}

#[inline(always)]
pub(crate) fn unsigned(bytes: &[u8], length: usize) -> Option<u64> {
    match length {
        ..=8 => digits(bytes, 0, length),
        _ => Some(digits(bytes, 0, length - 8)? * POWERS_OF_TEN[8] + digits(bytes, length - 8, 8)?),
    }
}

/// Whether there is a minus sign, and what follows it.
#[inline(always)]
fn sign(bytes: &[u8], length: usize) -> Option<(bool, &[u8], usize)> {
    let is_negative = *bytes.first()? == b'-';
    let skip = usize::from(is_negative);
    Some((is_negative, &bytes[skip..], length.checked_sub(skip)?))
}

#[inline(always)]
pub(crate) fn signed(bytes: &[u8], length: usize) -> Option<i64> {
    let (is_negative, bytes, length) = sign(bytes, length)?;
    Some(unsigned(bytes, length)? as i64 * (1 - 2 * i64::from(is_negative)))
}

/// A decimal's sign, its digits as one integer, and the power of ten to divide that by.
#[inline(always)]
fn decimal(bytes: &[u8], length: usize, mark: u8) -> Option<(bool, i64, i64)> {
    let (is_negative, bytes, length) = sign(bytes, length)?;
    let (word, count) = load(bytes, 0)?;
    if count >= length {
        return (length > 0).then(|| (is_negative, join(word, length) as i64, 1));
    }
    let places = length - count - 1;
    let fraction = digits(bytes, count + 1, places).filter(|_| bytes[count] == mark)?;
    let scale = *POWERS_OF_TEN.get(places)?;
    Some((is_negative, (join(word, count) * scale + fraction) as i64, scale as i64))
}

/// Where the digits and the power of ten are both exact floats, one division rounds correctly.
#[inline(always)]
pub(crate) fn f64(bytes: &[u8], length: usize, mark: u8) -> Option<f64> {
    let (is_negative, digits, scale) = decimal(bytes, length, mark)?;
    let bits = (digits as f64 / scale as f64).to_bits() | u64::from(is_negative) << 63;
    (digits <= 1 << 53).then_some(f64::from_bits(bits))
}

#[inline(always)]
pub(crate) fn f32(bytes: &[u8], length: usize, mark: u8) -> Option<f32> {
    let (is_negative, digits, scale) = decimal(bytes, length, mark)?;
    let bits = (digits as f32 / scale as f32).to_bits() | u32::from(is_negative) << 31;
    (digits <= 1 << 24).then_some(f32::from_bits(bits))
}

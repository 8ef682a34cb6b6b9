//! Numbers in their plainest spelling, read eight digits at a time.
//!
//! Each function takes the bytes from the number's start on, and its length. Looking past the end
//! spares a loop over the digits, whose varying count a processor cannot predict. `None` leaves the
//! text to [`Spelling`](super::number::Spelling).

use super::digits::ZEROS;

const POWERS_OF_TEN: [u64; 9] =
    [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

/// Eight bytes, in which each digit has become its value.
#[inline(always)]
fn load(bytes: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?) ^ ZEROS)
}

/// Sets the top bit of each byte that is above nine. A carry may also set that of a later byte, so
/// only the first such byte can be relied on.
#[inline(always)]
fn above_nine(word: u64) -> u64 {
    (word | word.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080
}

/// The first `count` digits as a number of eight: `123` becomes `00000123`.
#[inline(always)]
fn first(word: u64, count: usize) -> u64 {
    debug_assert!(count <= 8);
    word.checked_shl(64 - 8 * count as u32).unwrap_or(0)
}

/// The number that eight digits make. Each step joins neighbouring lanes.
#[inline(always)]
fn join(word: u64) -> u64 {
    let twos = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// Exactly `count` digits, which is 1 to 8.
#[inline(always)]
fn digits(bytes: &[u8], at: usize, count: usize) -> Option<u64> {
    let 1..=8 = count else { return None };
    let word = first(load(bytes, at)?, count);
    (above_nine(word) == 0).then(|| join(word))
}

#[inline(always)]
pub(crate) fn unsigned(bytes: &[u8], length: usize) -> Option<u64> {
    match length {
        ..=8 => digits(bytes, 0, length),
        _ => Some(digits(bytes, 0, length - 8)? * POWERS_OF_TEN[8] + digits(bytes, length - 8, 8)?),
    }
}

#[inline(always)]
pub(crate) fn signed(bytes: &[u8], length: usize) -> Option<i64> {
    let minus = u8::from(*bytes.first()? == b'-');
    let size = if length <= 8 && length > minus.into() {
        let word = first(load(bytes, 0)? ^ minus_to_zero(minus), length);
        (above_nine(word) == 0).then(|| join(word))?
    } else {
        unsigned(&bytes[minus.into()..], length.checked_sub(minus.into())?)?
    };
    Some(size as i64 * (1 - 2 * i64::from(minus)))
}

/// The bits that turn a leading minus sign into a leading zero, so that no load has to wait until
/// it is known whether there is one.
#[inline(always)]
fn minus_to_zero(minus: u8) -> u64 {
    u64::from(minus * (b'-' ^ b'0'))
}

/// A decimal's digits as one integer, and the power of ten to divide that by. The latter has the
/// sign, so that `-0` keeps it.
#[inline(always)]
fn decimal(bytes: &[u8], length: usize, mark: u8) -> Option<(i64, i64)> {
    let bytes: &[u8; 17] = bytes.first_chunk()?;
    let minus = u8::from(bytes[0] == b'-');
    let word = load(bytes, 0)? ^ minus_to_zero(minus);
    let (count, sign) = (above_nine(word).trailing_zeros() as usize / 8, 1 - 2 * i64::from(minus));
    if count >= length {
        return (length > minus.into()).then(|| (join(first(word, length)) as i64, sign));
    }
    let places = length - count - 1;
    let fraction = digits(bytes, count + 1, places).filter(|_| bytes[count] == mark)?;
    let scale = POWERS_OF_TEN[places];
    Some(((join(first(word, count)) * scale + fraction) as i64, scale as i64 * sign))
}

/// Where the digits and the power of ten are both exact floats, one division rounds correctly.
#[inline(always)]
pub(crate) fn f64(bytes: &[u8], length: usize, mark: u8) -> Option<f64> {
    let (digits, scale) = decimal(bytes, length, mark)?;
    (digits <= 1 << 53).then(|| digits as f64 / scale as f64)
}

#[inline(always)]
pub(crate) fn f32(bytes: &[u8], length: usize, mark: u8) -> Option<f32> {
    let (digits, scale) = decimal(bytes, length, mark)?;
    (digits <= 1 << 24).then(|| digits as f32 / scale as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The digits that follow the number in its record must not count.
    fn in_record(text: &str) -> Vec<u8> {
        format!("{text}77777777777777777").into_bytes()
    }

    #[test]
    fn plain_numbers_are_what_rust_parses() {
        for text in [
            "0",
            "-7",
            "007",
            "12345678",
            "-1234567",
            "-12345678",
            "-123456789",
            "9999999999999999",
        ] {
            assert_eq!(signed(&in_record(text), text.len()), text.parse().ok());
        }
        for text in ["-0", "0.1", "-12.50", "1234567.12345678", "5"] {
            let bits = f64(&in_record(text), text.len(), b'.').map(f64::to_bits);
            assert_eq!(bits, text.parse().ok().map(f64::to_bits));
        }
    }

    #[test]
    fn other_text_is_left_alone() {
        for text in ["", "-", "--1", "1-", "+1", "1 ", "1e5", "1,5", "1.2.3", "12345678901234567"] {
            assert_eq!(signed(&in_record(text), text.len()), None, "{text}");
            assert_eq!(f64(&in_record(text), text.len(), b'.'), None, "{text}");
        }
    }
}

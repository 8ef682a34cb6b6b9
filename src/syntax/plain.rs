//! Numbers and booleans in their plainest spelling. Digits are read eight at a time.
//!
//! Each function takes a [`Window`] and the number's length. Looking past the number's end spares a
//! loop over the digits, whose varying count a processor cannot predict. `None` leaves the text to
//! [`Spelling`](super::number::Spelling).

use super::digits::ZEROS;

const POWERS_OF_TEN: [u64; 9] =
    [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

/// The bytes from a number's start on: enough for a sign, a point and twice eight digits.
pub(crate) type Window = [u8; 18];

/// Eight bytes, in which each digit has become its value.
fn load(bytes: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?) ^ ZEROS)
}

/// Sets the top bit of each byte that is above nine. A carry may also set that of a later byte, so
/// only the first such byte can be relied on.
fn above_nine(word: u64) -> u64 {
    (word | word.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080
}

/// The number that eight digits make. Each step joins neighbouring lanes.
fn join(word: u64) -> u64 {
    let twos = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// Exactly `count` digits, which is 1 to 8.
#[inline(always)]
fn digits(bytes: &[u8], at: usize, count: usize) -> Option<u64> {
    let 1..=8 = count else { return None };
    // The shift drops what follows the digits, and puts zeros before them: `123` is `00000123`.
    let word = load(bytes, at)? << (64 - 8 * count);
    (above_nine(word) == 0).then(|| join(word))
}

/// Up to 16 digits.
#[inline(always)]
fn integer(bytes: &[u8], length: usize) -> Option<u64> {
    match length {
        ..=8 => digits(bytes, 0, length),
        _ => Some(digits(bytes, 0, length - 8)? * POWERS_OF_TEN[8] + digits(bytes, length - 8, 8)?),
    }
}

#[inline]
pub(crate) fn unsigned(window: &Window, length: usize) -> Option<u64> {
    integer(window, length)
}

#[inline]
pub(crate) fn signed(window: &Window, length: usize) -> Option<i64> {
    let minus = usize::from(window[0] == b'-');
    let size = integer(&window[minus..], length.checked_sub(minus)?)?;
    Some(size as i64 * (1 - 2 * minus as i64))
}

/// `-12.5` is 125 divided by -10. The divisor has the sign, so that `-0` keeps it.
struct Decimal {
    digits: i64,
    divisor: i64,
}

#[inline(always)]
fn decimal(window: &Window, length: usize, mark: u8) -> Option<Decimal> {
    let minus = usize::from(window[0] == b'-');
    let (bytes, length, sign) =
        (&window[minus..], length.checked_sub(minus)?, 1 - 2 * minus as i64);
    let count = above_nine(load(bytes, 0)?).trailing_zeros() as usize / 8;
    if count >= length {
        return Some(Decimal { digits: digits(bytes, 0, length)? as i64, divisor: sign });
    }
    let places = length - count - 1;
    if count == 0 || bytes[count] != mark {
        return None;
    }
    let (whole, fraction) =
        (join(load(bytes, 0)? << (64 - 8 * count)), digits(bytes, count + 1, places)?);
    let scale = POWERS_OF_TEN[places];
    Some(Decimal { digits: (whole * scale + fraction) as i64, divisor: scale as i64 * sign })
}

/// Where the digits and the power of ten are both exact floats, one division rounds correctly.
#[inline]
pub(crate) fn f64(window: &Window, length: usize, mark: u8) -> Option<f64> {
    let Decimal { digits, divisor } = decimal(window, length, mark)?;
    (digits <= 1 << 53).then(|| digits as f64 / divisor as f64)
}

#[inline]
pub(crate) fn f32(window: &Window, length: usize, mark: u8) -> Option<f32> {
    let Decimal { digits, divisor } = decimal(window, length, mark)?;
    (digits <= 1 << 24).then(|| digits as f32 / divisor as f32)
}

pub(crate) fn bool(window: &Window, length: usize) -> Option<bool> {
    // The length picks the word to compare with, so that no branch depends on the value.
    let word = [b"fals", b"true"][usize::from(length == 4)];
    let has_length = (length == 4) | ((length == 5) & (window[4] == b'e'));
    (has_length && window.starts_with(word)).then_some(length == 4)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The digits that follow the number in its record must not count.
    fn in_record(text: &str) -> Window {
        *format!("{text}777777777777777777").as_bytes().first_chunk().unwrap()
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
        for text in ["-0", "0.1", "-12.50", "-12345678.12345678", "5", "-12345678"] {
            let bits = f64(&in_record(text), text.len(), b'.').map(f64::to_bits);
            assert_eq!(bits, text.parse().ok().map(f64::to_bits));
        }
    }

    #[test]
    fn only_the_two_whole_words_are_booleans() {
        let texts = ["true", "false", "fals", "truee", "falsy", "True", ""];
        let values = texts.map(|text| bool(&in_record(text), text.len()));
        assert_eq!(values, [Some(true), Some(false), None, None, None, None, None]);
    }

    #[test]
    fn other_text_is_left_alone() {
        for text in [
            "",
            "-",
            "--1",
            "1-",
            "+1",
            "1 ",
            "1e5",
            "1,5",
            "1.2.3",
            "1.",
            "-.",
            "12345678901234567",
        ] {
            assert_eq!(signed(&in_record(text), text.len()), None, "{text}");
            assert_eq!(f64(&in_record(text), text.len(), b'.'), None, "{text}");
        }
    }
}

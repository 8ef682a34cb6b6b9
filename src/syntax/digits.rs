//! Numbers to text.
//!
//! Digits are made eight at a time and appended as whole words, with the excess cut off again.
//! That is faster than a copy whose length varies.

const EIGHT_DIGITS: u64 = 100_000_000;
pub(super) const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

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

/// The text of each number below 1,000, and of as many thousandths. The last byte is the length.
static SMALL: [[u8; 4]; 1000] = table(false);
static THOUSANDTHS: [[u8; 4]; 1000] = table(true);

const fn table(is_fraction: bool) -> [[u8; 4]; 1000] {
    let mut table = [[0; 4]; 1000];
    let mut number = 0;
    while number < table.len() {
        let [a, b, c] = [
            b'0' + (number / 100) as u8,
            b'0' + (number / 10 % 10) as u8,
            b'0' + (number % 10) as u8,
        ];
        table[number] = match (is_fraction, a, b, c) {
            (true, _, b'0', b'0') => [a, 0, 0, 1],
            (true, _, _, b'0') => [a, b, 0, 2],
            (false, b'0', b'0', _) => [c, 0, 0, 1],
            (false, b'0', _, _) => [b, c, 0, 2],
            _ => [a, b, c, 3],
        };
        number += 1;
    }
    table
}

#[inline(always)]
pub(crate) fn push_unsigned(out: &mut Vec<u8>, number: u64) {
    match usize::try_from(number).ok().and_then(|number| SMALL.get(number)) {
        Some(&text) => push_word(out, u32::from_le_bytes(text).into(), text[3].into()),
        None => push_large(out, number),
    }
}

#[inline(never)]
fn push_large(out: &mut Vec<u8>, number: u64) {
    if number >= EIGHT_DIGITS {
        push_unsigned(out, number / EIGHT_DIGITS);
        return push_word(out, eight_digits(number % EIGHT_DIGITS) + ZEROS, 8);
    }
    let digits = eight_digits(number);
    let leading_zeros = digits.trailing_zeros() / 8;
    push_word(out, (digits + ZEROS) >> (8 * leading_zeros), 8 - leading_zeros as usize);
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
    let scaled = |scale: u64| {
        let scaled = (size * scale as f64 + 0.5) as i64;
        (scaled as f64 / scale as f64 == size).then_some(scaled as u64)
    };
    if !(1e-4..1e8).contains(&size) {
        return push_shortest(out, value);
    }
    if let Some(scaled) = scaled(1000) {
        push_word(out, b'-'.into(), usize::from(value < 0.0));
        push_unsigned(out, scaled / 1000);
        let text = THOUSANDTHS[(scaled % 1000) as usize];
        return push_word(
            out,
            u64::from(u32::from_le_bytes(text)) << 8 | u64::from(b'.'),
            1 + usize::from(text[3]),
        );
    }
    let Some(scaled) = scaled(SCALE) else { return push_shortest(out, value) };
    push_word(out, b'-'.into(), usize::from(value < 0.0));
    push_unsigned(out, scaled / SCALE);
    // The fraction has seven digits, and the point takes the place of the zero before them.
    let fraction = eight_digits(scaled % SCALE);
    let trailing_zeros = (fraction | 1 << 8).leading_zeros() as usize / 8;
    push_word(out, fraction + ZEROS - u64::from(b'0' - b'.'), 8 - trailing_zeros);
}

#[inline(never)]
pub(crate) fn push_shortest(out: &mut Vec<u8>, value: impl ryu::Float) {
    out.extend_from_slice(ryu::Buffer::new().format(value).as_bytes());
}

//! Floats to text.

/// Room for one float's text.
pub(crate) struct FloatBuffer {
    short: [u8; 24],
    ryu: ryu::Buffer,
}

const PLACES: usize = 7;
const SCALE: u64 = 10_u64.pow(PLACES as u32);

impl FloatBuffer {
    #[inline]
    pub fn new() -> Self {
        Self { short: [0; 24], ryu: ryu::Buffer::new() }
    }

    #[inline]
    pub fn f32(&mut self, value: f32) -> &[u8] {
        self.ryu.format(value).as_bytes()
    }

    /// The same text as `ryu` gives. Prices and coordinates get there sooner as scaled integers:
    /// a decimal of up to 15 digits that reads back as the value is its shortest spelling.
    #[inline]
    pub fn f64(&mut self, value: f64) -> &[u8] {
        let size = value.abs();
        let scaled = (size * SCALE as f64 + 0.5) as i64;
        if !(1e-4..1e8).contains(&size) || scaled as f64 / SCALE as f64 != size {
            return self.ryu.format(value).as_bytes();
        }
        let (whole, fraction) = (scaled as u64 / SCALE, scaled as u64 % SCALE);
        let (whole, fraction) = (eight_digits(whole as u32), eight_digits(fraction as u32));
        // The fraction's eighth digit is a leading zero, whose place the point takes.
        let leading_zeros = (whole | 1 << 56).trailing_zeros() as usize / 8;
        let trailing_zeros = (fraction | 1 << 8).leading_zeros() as usize / 8;
        self.short[8..16].copy_from_slice(&(whole + ASCII_ZEROS).to_le_bytes());
        self.short[16..].copy_from_slice(&(fraction + ASCII_ZEROS).to_le_bytes());
        self.short[16] = b'.';
        self.short[7 + leading_zeros] = b'-';
        &self.short[8 + leading_zeros - usize::from(value < 0.0)..24 - trailing_zeros]
    }
}

const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The digits of a number below 10⁸, one to a byte, with the first in the lowest byte.
///
/// Each step halves the lanes of the word and divides all of them at once, by multiplying with a
/// reciprocal that is exact over the lane's range.
#[inline]
fn eight_digits(number: u32) -> u64 {
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let hundreds = (fours * 5243) >> 19 & 0x0000_007F_0000_007F;
    let twos = hundreds | (fours - hundreds * 100) << 16;
    let tens = (twos * 103) >> 10 & 0x000F_000F_000F_000F;
    tens | (twos - tens * 10) << 8
}

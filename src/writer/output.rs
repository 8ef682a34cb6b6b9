//! From the row's lines to the bytes that the destination takes.

use crate::ser::row::Row;

/// Adds the byte order mark, encodes, and counts what has been sent.
#[derive(Debug)]
pub(super) struct Output {
    needs_bom: bool,
    /// The lines in another encoding than UTF-8. Those in UTF-8 are sent from the row.
    encoded: Vec<u8>,
    sent: usize,
}

impl Output {
    pub fn new(needs_bom: bool) -> Self {
        Self { needs_bom, encoded: Vec::new(), sent: 0 }
    }

    /// The bytes to send next.
    pub fn pending<'a>(&'a mut self, row: &'a mut Row) -> &'a [u8] {
        if self.needs_bom && !row.out.is_empty() {
            row.insert(0, "\u{feff}".as_bytes());
            self.needs_bom = false;
        }
        let encoder = row.style.encoder;
        if encoder.is_utf8() {
            return &row.out[self.sent..];
        }
        encoder.encode(&row.out, &mut self.encoded);
        row.out.clear();
        &self.encoded[self.sent..]
    }

    fn buffer<'a>(&'a mut self, row: &'a mut Row) -> &'a mut Vec<u8> {
        if row.style.encoder.is_utf8() { &mut row.out } else { &mut self.encoded }
    }

    /// Notes that the destination has taken this many bytes.
    pub fn advance(&mut self, row: &mut Row, count: usize) {
        self.sent += count;
        if self.sent >= self.buffer(row).len() {
            self.sent = 0;
            self.buffer(row).clear();
        }
    }

    /// All the bytes, of which none has been sent.
    pub fn take(&mut self, row: &mut Row) -> Vec<u8> {
        self.pending(row);
        std::mem::take(self.buffer(row))
    }
}

//! What the first bytes of a file say about its format.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Signature {
    Gzip,
    /// Another compression, and the program that prints such a file unpacked.
    Compressed {
        name: &'static str,
        unpacker: &'static str,
    },
    Parquet,
    /// A zip archive, as .xlsx and .ods are, or the container of an .xls.
    Workbook,
    /// Unlike the others this is only a likeness: `[1]` is a valid line of CSV too.
    Json,
}

impl Signature {
    pub fn of(start: &[u8]) -> Option<Self> {
        let compressed = |name, unpacker| Some(Self::Compressed { name, unpacker });
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => compressed("xz", "xzcat"),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => compressed("Zstandard", "zstdcat"),
            [0x04, 0x22, 0x4d, 0x18, ..] => compressed("LZ4", "lz4cat"),
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', b'S', b'Y', ..] => {
                compressed("bzip2", "bzcat")
            }
            // A header may start with `PAR1` too, but not with this control character after it.
            [b'P', b'A', b'R', b'1', 0x15, ..] => Some(Self::Parquet),
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => Some(Self::Workbook),
            _ => looks_like_json(start).then_some(Self::Json),
        }
    }
}

/// Whether it starts with an object that has a key, or with an array of objects, arrays or strings.
fn looks_like_json(start: &[u8]) -> bool {
    let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
    let mut bytes = start.iter().filter(|byte| !byte.is_ascii_whitespace());
    matches!(
        (bytes.next(), bytes.next()),
        (Some(b'{'), Some(b'"')) | (Some(b'['), Some(b'{' | b'[' | b'"'))
    )
}

/// How far a reader has come, which is the end of the last record that it returned.
///
/// [`Reader::seek`](crate::Reader::seek) goes back to a position, and has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub(super) byte: u64,
    pub(super) line: u64,
    pub(super) records: u64,
}

impl Position {
    /// Makes a position again from its three numbers, which a program has stored between two runs.
    pub fn new(byte_offset: u64, line: u64, record_count: u64) -> Self {
        Self { byte: byte_offset, line, records: record_count }
    }

    /// The number of input bytes before this position. Compare it with the file's length to show
    /// progress.
    pub fn byte_offset(&self) -> u64 {
        self.byte
    }

    /// The physical line, from 1, that comes next.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The records read so far, bad ones included.
    pub fn record_count(&self) -> u64 {
        self.records
    }
}

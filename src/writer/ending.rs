//! How a file ends, and whether a line that is added to it would be read as a record.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::header::line;
use crate::reader::ReaderBuilder;
use crate::ser::encode::Encoder;
use crate::ser::style::LineEnding;

pub(super) const ENDINGS: [LineEnding; 3] = [LineEnding::CrLf, LineEnding::Cr, LineEnding::Lf];

/// This much is read from each end of a file. One that is no longer is read whole.
const SAMPLE: u64 = 64 << 10;
const BOM: &str = "\u{feff}";
/// The escape sequence by which ISO-2022-JP returns to ASCII.
const TO_ASCII: &[u8] = b"\x1b(B";
/// A line that stands in for the first new record, to see whether a reader would find it.
const PROBE: &str = "probe";

/// The first and the last bytes of a file.
pub(super) struct Ending {
    encoder: Encoder,
    length: u64,
    start: Vec<u8>,
    tail: Vec<u8>,
}

impl Ending {
    pub fn of(mut file: &File, encoder: Encoder) -> io::Result<Self> {
        let length = file.seek(SeekFrom::End(0))?;
        let mut sample = |offset| {
            let mut bytes = Vec::new();
            file.seek(SeekFrom::Start(offset))?;
            file.take(SAMPLE).read_to_end(&mut bytes).map(|_| bytes)
        };
        let (start, tail) = (sample(0)?, sample(length.saturating_sub(SAMPLE))?);
        Ok(Self { encoder, length, start, tail })
    }

    fn encoded(&self, text: &str) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.encoder.encode(text.as_bytes(), &mut bytes);
        bytes
    }

    pub fn is_empty_file(&self) -> bool {
        self.length == 0
    }

    pub fn is_escape_sequence(&self) -> bool {
        self.encoder.has_escapes() && self.tail.ends_with(TO_ASCII)
    }

    pub fn line_ending(&self) -> Option<LineEnding> {
        let escape = if self.is_escape_sequence() { TO_ASCII.len() } else { 0 };
        let text = &self.tail[..self.tail.len() - escape];
        ENDINGS.into_iter().find(|ending| text.ends_with(&self.encoded(ending.as_str())))
    }

    pub fn lacks_line_end(&self) -> bool {
        self.line_ending().is_none() && !self.is_empty_file() && self.tail != self.encoded(BOM)
    }

    /// The separator of a first line such as `sep=;`.
    pub fn declared_separator(&self) -> Option<u8> {
        let start = self.start.strip_prefix(&*self.encoded(BOM)).unwrap_or(&self.start);
        // Without its zero bytes, ASCII in UTF-16 is ASCII.
        let mut first_line = start.split(|byte| b"\r\n".contains(byte)).next()?.to_vec();
        first_line.retain(|&byte| byte != 0);
        line::declared_separator(&first_line)
    }

    pub fn is_of_short_file(&self) -> bool {
        self.length <= SAMPLE
    }

    /// Refuses a file after which new bytes would be decoded wrongly.
    pub fn check_encoding(&self, path: &Path) -> Result<()> {
        let last_escape =
            memchr::memrchr(TO_ASCII[0], &self.tail).filter(|_| self.encoder.has_escapes());
        if (self.encoder.is_utf16() && self.length % 2 == 1)
            || last_escape.is_some_and(|at| !self.tail[at..].starts_with(TO_ASCII))
        {
            let cause = "ends inside a character, or outside the encoding's first character set";
            return Err(cut_off(
                ErrorKind::Encoding,
                path,
                cause,
                "complete or remove its last line",
            ));
        }
        Ok(())
    }

    /// Refuses a file that ends inside quotes.
    pub fn check_quotes(&self, mut file: &File, path: &Path, reader: ReaderBuilder) -> Result<()> {
        // The reader knows best where a record ends, so it is given the file with a line added.
        let added = self.encoded(&format!("\n{PROBE}\n"));
        file.rewind().map_err(|error| Error::io("read", Some(path), error))?;
        let mut reader =
            reader.allow_missing_fields(true).from_reader(file.chain(&*added)).with_path(path);
        let mut last = Ok(false);
        while let Some(record) = reader.read_record().transpose() {
            last = match record {
                Ok(record) => Ok(record.get(0) == Some(PROBE)),
                Err(error) if error.is_fatal() => return Err(error),
                Err(error) if error.raw_record() == Some(PROBE.as_bytes()) => Ok(true),
                Err(error) => Err(error),
            };
        }
        let place = match last {
            Ok(true) => return Ok(()),
            Ok(false) => None,
            Err(error) => error.line().zip(error.byte_offset()),
        };
        let cause = "ends inside quotes, which would hide the new records";
        let error =
            cut_off(ErrorKind::Syntax, path, cause, "close the quote, or remove that record");
        Err(match place {
            Some((line, byte)) => error.at(line, byte),
            None => error,
        })
    }
}

fn cut_off(kind: ErrorKind, path: &Path, cause: &str, remedy: &'static str) -> Error {
    Error::new(kind, format!("{} {cause}", path.display())).with_remedy(remedy).fatal()
}

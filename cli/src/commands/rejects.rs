//! The file of `--rejects`: each bad record as the input has it, below a line with the reason.
//!
//! The header of a CSV++ input stands first. So once the records are mended, the file can be
//! converted with `--comment '#'`.

use std::io::{self, Write};

use crate::failure::{Failure, Result};
use crate::printable::printable;

pub struct Rejects<'o> {
    /// `None` if a bad record ends the conversion.
    out: Option<&'o mut (dyn Write + Send)>,
    /// It is written with the first bad record, so that a file of none is empty.
    pub header_line: Option<String>,
    count: u64,
}

impl<'o> Rejects<'o> {
    pub fn new(out: Option<&'o mut (dyn Write + Send)>) -> Self {
        Self { out, header_line: None, count: 0 }
    }

    pub fn add(&mut self, failure: Failure) -> Result {
        let Some(out) = &mut self.out else { return Err(failure) };
        self.count += 1;
        let mut write = || {
            line(out, self.header_line.take().unwrap_or_default().as_bytes())?;
            writeln!(out, "# {}", printable(failure.message()))?;
            line(out, failure.record().unwrap_or_default())
        };
        write().map_err(cannot_write)
    }

    /// Gives what the user has to know.
    pub fn finish(&mut self) -> Result<Option<String>> {
        self.out.iter_mut().try_for_each(|out| out.flush()).map_err(cannot_write)?;
        let plural = if self.count == 1 { "" } else { "s" };
        Ok((self.count > 0).then(|| format!("set aside {} bad record{plural}", self.count)))
    }
}

fn line(out: &mut impl Write, text: &[u8]) -> io::Result<()> {
    out.write_all(text)?;
    if text.is_empty() || text.ends_with(b"\n") { Ok(()) } else { out.write_all(b"\n") }
}

/// Even a closed pipe is a failure here, as the conversion is not done.
fn cannot_write(error: io::Error) -> Failure {
    Failure::call(format!("cannot write the rejects: {error}"))
}

//! Moving a reader to a position that it, or another reader of the same file, has given.

use std::io::{self, Read, Seek, SeekFrom};

use super::blocking::Reader;
use super::engine::Engine;
use super::position::Position;
use super::source::Source;
use crate::error::{Error, ErrorKind, Result};

/// How much text after the first line is read before the source moves on. It is twice as much as
/// the search for a header below a title looks at.
const OPENING: usize = 128 << 10;

impl<R: Read + Seek> Reader<R> {
    /// Goes on reading from a [`position`](Self::position), to resume a long import or to serve an
    /// index. Errors after it have the same lines and record numbers as if all had been read.
    ///
    /// The position may come from another reader with the same settings, also in another run of the
    /// program. The header is read first if it has not been. A reader that a fatal error has ended
    /// starts anew.
    ///
    /// ```
    /// use serde_csvpp::{Position, Reader};
    ///
    /// let file = std::io::Cursor::new("city,people\nOslo,7\nBergen,3\n");
    /// let mut reader = Reader::new(file.clone());
    /// reader.read::<(String, u32)>()?;
    /// let at = reader.position();
    /// let saved = (at.byte_offset(), at.line(), at.record_count());
    ///
    /// let mut reader = Reader::new(file);
    /// reader.seek(Position::new(saved.0, saved.1, saved.2))?;
    /// assert_eq!(reader.read()?, Some(("Bergen", 3)));
    /// assert_eq!(reader.position().line(), 4);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If no line of the file ends at the position, as when the file has changed, or if the file is
    /// in ISO-2022-JP, where a byte's meaning depends on all before it. The reader then stays where
    /// it was. Also if the header cannot be read or the source fails.
    pub fn seek(&mut self, position: Position) -> Result<()> {
        let source = &mut self.source;
        if position.record_count() == 0 {
            return source.start_anew();
        }
        if source.engine.has_stopped() {
            source.start_anew()?;
        }
        let is_header_settled = source.engine.progress.records > 0;
        if !is_header_settled && source.resumption.is_none() {
            source.read_opening()?;
        }
        source.check_position(position)?;
        source.move_to(position.byte_offset())?;
        match is_header_settled {
            true => source.engine.resume_at(position),
            // Only the next read tells the type, and with it whether the first line is a title.
            false => source.resumption = Some(position),
        }
        Ok(())
    }
}

impl<R: Read + Seek> Source<'_, R> {
    fn start_anew(&mut self) -> Result<()> {
        self.move_to(0)?;
        self.engine = Engine::new(self.engine.settings.clone());
        self.resumption = None;
        Ok(())
    }

    fn read_opening(&mut self) -> Result<()> {
        self.drive(Engine::poll_head)?;
        while self.engine.input.rest().len() < OPENING && !self.engine.input.is_end {
            self.fill()?;
        }
        Ok(())
    }

    fn check_position(&mut self, position: Position) -> Result<()> {
        let (offset, scheme) = (position.byte_offset(), self.engine.input.scheme());
        if let Some(name) = scheme.name_if_stateful() {
            let cause = format!("{name} can only be read from the start of the file");
            return Err(
                Error::new(ErrorKind::Encoding, cause).with_remedy("save the file as UTF-8")
            );
        }
        // Stored numbers may be damaged. Each record takes a line, and each line at least a byte.
        let is_possible =
            position.record_count() <= position.line() && position.line() - 1 <= offset;
        if !is_possible
            || !self.does_line_end_at(offset).map_err(|error| self.seek_failed(error))?
        {
            let cause = format!("no line of the file ends at byte {offset}");
            let remedy = "take the position from a reader of this file as it is now";
            return Err(Error::new(ErrorKind::Syntax, cause).with_remedy(remedy));
        }
        Ok(())
    }

    /// Leaves the source where it was.
    fn does_line_end_at(&mut self, offset: u64) -> io::Result<bool> {
        let (origin, scheme) = (self.origin()?, self.engine.input.scheme());
        let length = self.inner.seek(SeekFrom::End(0))?.saturating_sub(origin);
        let mut unit = vec![0; scheme.unit_width()];
        let is_line_end = match offset.checked_sub(unit.len() as u64) {
            Some(start) if offset < length => {
                self.inner.seek(SeekFrom::Start(origin + start))?;
                self.inner.read_exact(&mut unit)?;
                scheme.is_line_break(&unit)
            }
            // The last line needs no line break.
            _ => offset == length,
        };
        self.inner.seek(SeekFrom::Start(origin + self.offset))?;
        Ok(is_line_end)
    }

    fn move_to(&mut self, offset: u64) -> Result<()> {
        let moved = self.origin().and_then(|at| self.inner.seek(SeekFrom::Start(at + offset)));
        moved.map_err(|error| self.seek_failed(error))?;
        (self.offset, self.has_record) = (offset, false);
        Ok(())
    }

    /// Where the source was when the reader got it. Positions count from there.
    fn origin(&mut self) -> io::Result<u64> {
        Ok(self.inner.stream_position()?.saturating_sub(self.offset))
    }

    /// Ends the reading, since nobody knows where the source is now.
    fn seek_failed(&mut self, error: io::Error) -> Error {
        self.engine.note(Error::io("seek", self.path.as_deref(), error))
    }
}

//! Moving a reader to a position that it, or another reader of the same file, has given.

use std::io::{Read, Seek};

use super::blocking::Reader;
use super::engine::Engine;
use super::position::Position;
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
        if position.record_count() == 0 {
            return self.start_anew();
        }
        if self.engine.progress.is_stopped {
            self.start_anew()?;
        }
        if self.engine.needs_opening() {
            self.source.drive(&mut self.engine, Engine::poll_head)?;
            while self.engine.input.rest().len() < OPENING && !self.engine.input.is_end() {
                self.source.fill(&mut self.engine)?;
            }
        }
        self.check_position(position)?;
        self.move_to(position.byte_offset())?;
        self.engine.seek(position);
        Ok(())
    }

    fn start_anew(&mut self) -> Result<()> {
        self.move_to(0)?;
        self.engine = Engine::new(self.engine.settings.clone());
        Ok(())
    }

    fn move_to(&mut self, offset: u64) -> Result<()> {
        self.source.move_to(offset).map_err(|it| self.source.seek_failed(it, &mut self.engine))
    }

    fn check_position(&mut self, position: Position) -> Result<()> {
        let Self { engine, source } = self;
        let (Position { byte, line, records }, scheme) = (position, engine.input.scheme());
        if let Some(name) = scheme.name_if_stateful() {
            let cause = format!("{name} can only be read from the start of the file");
            let remedy = "save the file as UTF-8";
            return Err(Error::new(ErrorKind::Encoding, cause).with_remedy(remedy));
        }
        // Stored numbers may be damaged. Each record takes a line, and each line at least a byte.
        let is_sound = records <= line
            && line - 1 <= byte
            && source
                .does_line_end_at(byte, scheme)
                .map_err(|it| source.seek_failed(it, engine))?;
        if !is_sound {
            let cause = format!("no line of the file ends at byte {byte}");
            let remedy = "take the position from a reader of this file as it is now";
            return Err(Error::new(ErrorKind::Syntax, cause).with_remedy(remedy));
        }
        Ok(())
    }
}

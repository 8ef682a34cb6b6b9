//! Sources and destinations that are as awkward as their traits allow.

use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::rc::Rc;

use serde::{Serialize, Serializer};

/// Gives at most `step` bytes a call, and is interrupted before each.
pub struct Trickle<'b> {
    bytes: &'b [u8],
    step: usize,
    was_interrupted: bool,
}

impl<'b> Trickle<'b> {
    pub fn new(bytes: &'b [u8], step: usize) -> Self {
        Self { bytes, step, was_interrupted: false }
    }
}

impl Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.was_interrupted = !self.was_interrupted;
        if self.was_interrupted {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let count = self.step.min(room.len());
        self.bytes.read(&mut room[..count])
    }
}

/// A source whose every read fails.
pub struct Unplugged;

impl Read for Unplugged {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(io::ErrorKind::ConnectionReset, "unplugged"))
    }
}

/// Repeats a pattern without end, and allocates nothing.
pub struct Cycle<'p> {
    pattern: &'p [u8],
    pub served: usize,
}

impl<'p> Cycle<'p> {
    pub fn new(pattern: &'p [u8]) -> Self {
        Self { pattern, served: 0 }
    }
}

impl Read for Cycle<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        assert!(self.served < 64 << 20, "the reader never stops");
        let count = (&self.pattern[self.served % self.pattern.len()..]).read(room)?;
        self.served += count;
        Ok(count)
    }
}

/// A destination that can be looked at while a writer owns it.
#[derive(Clone, Debug)]
pub struct Disk {
    bytes: Rc<RefCell<Vec<u8>>>,
    capacity: usize,
    /// With a step, each write is that short and every other call is interrupted.
    step: Option<usize>,
    was_interrupted: bool,
}

impl Disk {
    pub fn new() -> Self {
        Self::with_capacity(usize::MAX)
    }

    pub fn with_capacity(capacity: usize) -> Self {
        Self { bytes: Rc::default(), capacity, step: None, was_interrupted: false }
    }

    pub fn with_short_writes(step: usize) -> Self {
        Self { step: Some(step), ..Self::new() }
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.bytes.borrow().clone()
    }

    pub fn text(&self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }

    fn interrupt(&mut self) -> io::Result<()> {
        self.was_interrupted = self.step.is_some() && !self.was_interrupted;
        if self.was_interrupted { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
    }
}

impl Write for Disk {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.interrupt()?;
        let mut stored = self.bytes.borrow_mut();
        let count = bytes.len().min(self.step.unwrap_or(usize::MAX));
        match count.min(self.capacity - stored.len()) {
            0 => Err(io::Error::new(io::ErrorKind::StorageFull, "the disk is full")),
            count => stored.write(&bytes[..count]),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.interrupt()
    }
}

/// A number that refuses to be serialized if it is 13.
#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize)]
pub struct Lucky(pub u32);

impl Serialize for Lucky {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            13 => Err(serde::ser::Error::custom("unlucky")),
            number => serializer.serialize_u32(number),
        }
    }
}

/// Little-endian, with a byte order mark.
pub fn utf16(text: &str) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

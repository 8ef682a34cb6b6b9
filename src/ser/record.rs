//! A record of any type, behind one pointer.
//!
//! The writer handles records only as `&dyn Record`, so it is compiled once and not for each of a
//! program's types.

use serde::Serialize;

use super::capture::Capture;
use super::emit::Emit;
use super::replay::Replay;
use crate::assumptions::writing::RecordType;
use crate::error::Result;

pub(crate) trait Record {
    fn emit(&self, to: Emit<'_>) -> Result<()>;

    fn capture(&self, to: Capture<'_>) -> Result<()>;

    fn record_type(&self) -> RecordType;
}

impl<T: Serialize> Record for T {
    fn emit(&self, to: Emit<'_>) -> Result<()> {
        self.serialize(to)
    }

    fn capture(&self, to: Capture<'_>) -> Result<()> {
        self.serialize(to)
    }

    fn record_type(&self) -> RecordType {
        RecordType::of::<T>()
    }
}

/// A record that has been recorded, and still goes by the name of its type.
#[derive(Clone, Copy)]
pub(crate) struct Recorded<'r> {
    value: Replay<'r>,
    record_type: RecordType,
}

impl<'r> Recorded<'r> {
    pub fn new(value: Replay<'r>, record_type: RecordType) -> Self {
        Self { value, record_type }
    }

    pub fn value(self) -> Replay<'r> {
        self.value
    }
}

impl Record for Recorded<'_> {
    fn emit(&self, to: Emit<'_>) -> Result<()> {
        self.value.serialize(to)
    }

    fn capture(&self, to: Capture<'_>) -> Result<()> {
        self.value.serialize(to)
    }

    fn record_type(&self) -> RecordType {
        self.record_type
    }
}

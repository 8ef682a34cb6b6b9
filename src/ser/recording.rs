//! Values as a run of events, so that they can be written again or compared.
//!
//! The writer cannot simply ask a value a second time. It does not keep the caller's values, and
//! some, such as those of `serde_transcode`, can be serialized only once.

use serde::Serialize;

use super::capture::Capture;
use super::emit::Emit;
use super::replay::Replay;
use crate::assumptions::writing::RecordType;
use crate::error::Result;

/// A record of any type. The writer handles records only as `&dyn Record`, so that it is compiled
/// once and not for each of a program's types.
pub(crate) trait Record {
    fn emit(&self, to: Emit<'_>) -> Result<()>;
    fn append_to(&self, recording: &mut Recording) -> Result<()>;
    fn record_type(&self) -> RecordType;
}

impl<T: Serialize> Record for T {
    fn emit(&self, to: Emit<'_>) -> Result<()> {
        self.serialize(to)
    }

    fn append_to(&self, recording: &mut Recording) -> Result<()> {
        self.serialize(Capture::new(recording))
    }

    fn record_type(&self) -> RecordType {
        RecordType::of::<T>()
    }
}

/// A record that has been recorded, and still goes by the name of its original type.
#[derive(Clone, Copy)]
pub(crate) struct Recorded<'r> {
    pub value: Replay<'r>,
    pub record_type: RecordType,
}

impl Record for Recorded<'_> {
    fn emit(&self, to: Emit<'_>) -> Result<()> {
        self.value.serialize(to)
    }

    /// The events are copied, since serializing them would lose types: a `u8` is replayed as a `u64`.
    fn append_to(&self, recording: &mut Recording) -> Result<()> {
        self.value.copy_to(recording);
        Ok(())
    }

    fn record_type(&self) -> RecordType {
        self.record_type
    }
}

/// One call that a value has made to the serializer. `Point { x: Some(1_u8) }` is recorded as
/// `Open(Struct, 4)`, `Field("x")`, `Some`, `Unsigned(1, 8)`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    None,
    Unit,
    /// Followed by the value.
    Some,
    Bool(bool),
    /// An integer, and the number of bits in its type.
    Signed(i64, u8),
    Unsigned(u64, u8),
    F32(f32),
    F64(f64),
    Text(TextKind, Span),
    /// The name of a struct or enum. Followed by its value.
    TypeName(&'static str),
    UnitVariant(&'static str),
    /// A variant's name and its index in the enum. Followed by its data.
    Variant(&'static str, u32),
    /// Followed by the container's parts. The number is the index of the first event after them.
    Open(Container, usize),
    /// Followed by the value.
    Field(&'static str),
    SkippedField(&'static str),
    /// Followed by a map's key that is really the name of a field.
    FieldName,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Container {
    List,
    Tuple,
    /// Its parts are fields.
    Struct,
    /// Its parts are keys and values in turn.
    Map,
    /// A struct with a flattened field. Serde shows it as a map, and its parts are those of one.
    Flattening,
}

/// The types that are recorded as their text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TextKind {
    String,
    Char,
    Bytes,
    I128,
    U128,
}

/// Where a value's text is in the recording.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(super) start: usize,
    pub(super) end: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Recording {
    pub(super) keeps_type_names: bool,
    pub(super) events: Vec<Event>,
    pub(super) text: String,
}

/// Where a record starts in a recording.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bookmark {
    event: usize,
    text: usize,
    record_type: RecordType,
}

impl Recording {
    /// Writing has no use for the names of types, but comparing does.
    pub fn new(keeps_type_names: bool) -> Self {
        Self { keeps_type_names, events: Vec::with_capacity(32), text: String::with_capacity(256) }
    }

    /// Records this value in place of all others.
    pub fn only(&mut self, value: &dyn Record) -> Result<Recorded<'_>> {
        self.events.clear();
        self.text.clear();
        self.push(value).map(|start| self.get(start))
    }

    /// Records a value after the others. On an error, nothing is recorded.
    pub fn push(&mut self, value: &dyn Record) -> Result<Bookmark> {
        let (event, text) = (self.events.len(), self.text.len());
        let start = Bookmark { event, text, record_type: value.record_type() };
        value.append_to(self).inspect_err(|_| self.truncate(start))?;
        Ok(start)
    }

    pub fn get(&self, start: Bookmark) -> Recorded<'_> {
        Recorded { value: Replay::new(self, start.event), record_type: start.record_type }
    }

    /// Drops the record that starts here, and all later ones.
    pub fn truncate(&mut self, start: Bookmark) {
        self.events.truncate(start.event);
        self.text.truncate(start.text);
    }

    pub fn event_count(&self) -> usize {
        self.events.len()
    }

    /// The bytes of memory that are in use.
    pub fn size(&self) -> usize {
        size_of_val(&*self.events) + self.text.len()
    }
}

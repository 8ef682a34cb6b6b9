//! Values as a run of events, so that they can be written once the header is known.
//!
//! Some values can be serialized only once, as `serde_transcode`'s are.

use super::capture::Capture;
use super::record::Record;
use super::replay::Replay;
use crate::error::Result;

/// A container's event is followed by those of its parts, up to `end`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    None,
    Unit,
    /// Followed by the value.
    Some,
    Bool(bool),
    /// An integer, and its size in bytes.
    Signed(i64, u8),
    Unsigned(u64, u8),
    F32(f32),
    F64(f64),
    Text {
        start: usize,
        end: usize,
        kind: TextKind,
    },
    /// The name of a struct or enum. Followed by its value.
    TypeName(&'static str),
    /// Followed by the data, if there is any.
    Variant {
        index: u32,
        name: &'static str,
        has_data: bool,
    },
    List {
        end: usize,
    },
    Tuple {
        end: usize,
    },
    Struct {
        end: usize,
    },
    /// Followed by the value.
    Field(&'static str),
    SkippedField(&'static str),
    /// Followed by keys and values in turn. A struct with a flattened field is an unsized map.
    Map {
        end: usize,
        is_unsized: bool,
    },
    /// Followed by a key that is a flattened struct's field name.
    FieldName,
}

/// The types that are recorded as their text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TextKind {
    String,
    Char,
    Bytes,
    Signed,
    Unsigned,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Recording {
    pub(super) keeps_type_names: bool,
    pub(super) events: Vec<Event>,
    pub(super) text: String,
}

/// A point in a recording, at which a value starts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bookmark {
    pub(super) event: usize,
    text: usize,
}

impl Recording {
    /// Writing has no use for the names of types, but comparing does.
    pub fn new(keeps_type_names: bool) -> Self {
        Self { keeps_type_names, events: Vec::with_capacity(32), text: String::with_capacity(256) }
    }

    pub(super) fn emptied(&self) -> Self {
        Self::new(self.keeps_type_names)
    }

    /// Records this value in place of all others.
    pub fn only(&mut self, value: &dyn Record) -> Result<Replay<'_>> {
        self.truncate(Bookmark::default());
        self.record(value).map(|start| self.replay(start))
    }

    /// Gives the start of the value. On an error, nothing is recorded.
    pub fn record(&mut self, value: &dyn Record) -> Result<Bookmark> {
        let start = Bookmark { event: self.events.len(), text: self.text.len() };
        value.capture(Capture::new(self)).inspect_err(|_| self.truncate(start))?;
        Ok(start)
    }

    pub fn truncate(&mut self, to: Bookmark) {
        self.events.truncate(to.event);
        self.text.truncate(to.text);
    }

    pub fn event_count(&self) -> usize {
        self.events.len()
    }

    /// The memory in use.
    pub fn size(&self) -> usize {
        size_of_val(&*self.events) + self.text.len()
    }
}

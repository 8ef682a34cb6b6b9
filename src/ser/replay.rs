//! A recorded value, which can be looked at and serialized any number of times.

use serde::ser::{Serialize, SerializeMap, SerializeStruct, SerializeTuple, Serializer};

use super::recording::{Container, Event, Recording, Span, TextKind};

/// The value that starts at one event of a recording.
#[derive(Clone, Copy)]
pub(crate) struct Replay<'r> {
    recording: &'r Recording,
    at: usize,
}

impl<'r> Replay<'r> {
    pub(super) fn new(recording: &'r Recording, at: usize) -> Self {
        Self { recording, at }
    }

    pub fn event(self) -> Event {
        self.recording.events.get(self.at).copied().unwrap_or(Event::Unit)
    }

    /// The value that follows an event such as `Some` or `Field`.
    pub fn inner(self) -> Self {
        Self { at: self.at + 1, ..self }
    }

    /// The value inside any `Some` and type names.
    pub fn unwrapped(mut self) -> Self {
        while let Event::Some | Event::TypeName(_) = self.event() {
            self = self.inner();
        }
        self
    }

    pub fn container(self) -> Option<Container> {
        let Event::Open(container, _) = self.event() else { return None };
        Some(container)
    }

    pub fn text(self) -> Option<&'r str> {
        let Event::Text(_, span) = self.event() else { return None };
        Some(&self.recording.text[span.start..span.end])
    }

    /// The name, if this is a field of a struct or the key that stands for one.
    pub fn field_name(self) -> Option<&'r str> {
        match self.event() {
            Event::Field(name) | Event::SkippedField(name) => Some(name),
            Event::FieldName => self.inner().text(),
            _ => None,
        }
    }

    /// `Some(true)` for a record whose parts go by position, and `Some(false)` if they go by name.
    pub fn is_row(self) -> Option<bool> {
        Some(matches!(self.unwrapped().container()?, Container::List | Container::Tuple))
    }

    /// The strings of a row that has nothing else.
    pub fn strings(self) -> Option<Vec<&'r str>> {
        self.is_row().filter(|&is_row| is_row)?;
        let mut strings = Vec::new();
        for part in self.unwrapped().parts() {
            let Event::Text(TextKind::String, _) = part.event() else { return None };
            strings.push(part.text()?);
        }
        Some(strings)
    }

    /// The names of a struct's fields, flattened ones included. A map has none.
    pub fn field_names(self) -> Option<Vec<&'r str>> {
        let (value, mut names) = (self.unwrapped(), Vec::new());
        let (Container::Struct | Container::Flattening) = value.container()? else { return None };
        for (key, _) in value.entries() {
            names.push(key.field_name()?);
        }
        Some(names)
    }

    pub(super) fn copy_to(self, copy: &mut Recording) {
        let start = copy.events.len();
        for &event in &self.recording.events[self.at..self.end()] {
            copy.events.push(match event {
                Event::Open(kind, end) => Event::Open(kind, start + end - self.at),
                Event::Text(kind, span) => {
                    let start = copy.text.len();
                    copy.text.push_str(&self.recording.text[span.start..span.end]);
                    Event::Text(kind, Span { start, end: copy.text.len() })
                }
                other => other,
            });
        }
    }

    /// The index of the first event after this value.
    fn end(mut self) -> usize {
        loop {
            match self.event() {
                Event::Open(_, end) => return end,
                Event::Some
                | Event::Field(_)
                | Event::FieldName
                | Event::TypeName(_)
                | Event::Variant(..) => self.at += 1,
                _ => return self.at + 1,
            }
        }
    }

    /// A container's parts.
    pub fn parts(self) -> impl Iterator<Item = Self> {
        let (mut next, end) = (self.inner(), self.end());
        std::iter::from_fn(move || {
            let part = Some(next).filter(|part| part.at < end)?;
            next.at = part.end();
            Some(part)
        })
    }

    /// A map's keys and values. A struct's field is both, as it has a name and serializes as its value.
    pub fn entries(self) -> impl Iterator<Item = (Self, Self)> {
        let (mut parts, is_struct) = (self.parts(), self.container() == Some(Container::Struct));
        std::iter::from_fn(move || {
            let key = parts.next()?;
            Some((key, if is_struct { key } else { parts.next()? }))
        })
    }

    /// This is kept apart so that a scalar does not pay for its stack frame.
    #[inline(never)]
    fn serialize_parts<S: Serializer>(self, kind: Container, to: S) -> Result<S::Ok, S::Error> {
        match kind {
            Container::List => to.collect_seq(self.parts()),
            Container::Tuple => {
                let mut tuple = to.serialize_tuple(self.parts().count())?;
                for item in self.parts() {
                    tuple.serialize_element(&item)?;
                }
                tuple.end()
            }
            Container::Struct => {
                let mut fields = to.serialize_struct("", 0)?;
                for field in self.parts() {
                    match field.event() {
                        Event::Field(name) => fields.serialize_field(name, &field.inner())?,
                        Event::SkippedField(name) => fields.skip_field(name)?,
                        _ => {}
                    }
                }
                fields.end()
            }
            Container::Map | Container::Flattening => {
                let length = (kind == Container::Map).then(|| self.entries().count());
                let mut map = to.serialize_map(length)?;
                for (key, value) in self.entries() {
                    // A field's name is passed as `str`, as serde does, to tell it from a map's key.
                    match key.field_name() {
                        Some(name) => map.serialize_entry(name, &value)?,
                        None => map.serialize_entry(&key, &value)?,
                    }
                }
                map.end()
            }
        }
    }
}

impl Serialize for Replay<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self.event() {
            Event::None => to.serialize_none(),
            Event::Unit | Event::SkippedField(_) => to.serialize_unit(),
            Event::Some => to.serialize_some(&self.inner()),
            Event::Field(_) | Event::FieldName => self.inner().serialize(to),
            Event::TypeName(name) => to.serialize_newtype_struct(name, &self.inner()),
            Event::Bool(value) => to.serialize_bool(value),
            Event::Signed(value, _) => to.serialize_i64(value),
            Event::Unsigned(value, _) => to.serialize_u64(value),
            Event::F32(value) => to.serialize_f32(value),
            Event::F64(value) => to.serialize_f64(value),
            Event::Text(_, span) => to.serialize_str(&self.recording.text[span.start..span.end]),
            Event::UnitVariant(name) => to.serialize_unit_variant("", 0, name),
            Event::Variant(name, at) => to.serialize_newtype_variant("", at, name, &self.inner()),
            Event::Open(kind, _) => self.serialize_parts(kind, to),
        }
    }
}

//! A recorded value, as something that can be serialized any number of times.

use serde::ser::{Serialize, SerializeMap, SerializeStruct, SerializeTuple, Serializer};

use super::recording::{Bookmark, Event, Recording, TextKind};

#[derive(Clone, Copy)]
pub(crate) struct Replay<'r> {
    recording: &'r Recording,
    at: usize,
}

impl Recording {
    pub fn replay(&self, value: Bookmark) -> Replay<'_> {
        Replay { recording: self, at: value.event }
    }

    pub fn first(&self) -> Replay<'_> {
        self.replay(Bookmark::default())
    }
}

impl<'r> Replay<'r> {
    #[inline]
    pub fn event(self) -> Event {
        self.recording.events.get(self.at).copied().unwrap_or(Event::Unit)
    }

    /// The value that follows an event such as `Some` or `Field`.
    pub fn inner(self) -> Self {
        Self { at: self.at + 1, ..self }
    }

    /// The value inside any `Some` and type names.
    pub fn unwrapped(self) -> Self {
        match self.event() {
            Event::Some | Event::TypeName(_) => self.inner().unwrapped(),
            _ => self,
        }
    }

    /// The text, if the event has any.
    pub fn text(self) -> Option<&'r str> {
        let Event::Text { start, end, .. } = self.event() else { return None };
        Some(&self.recording.text[start..end])
    }

    /// The name, if this is a field of a struct or the key that stands for a flattened one.
    pub fn field_name(self) -> Option<&'r str> {
        match self.event() {
            Event::Field(name) | Event::SkippedField(name) => Some(name),
            Event::FieldName => self.inner().text(),
            _ => None,
        }
    }

    /// `Some(true)` for a record whose parts go by position, and `Some(false)` if they go by name.
    pub fn is_row(self) -> Option<bool> {
        match self.unwrapped().event() {
            Event::List { .. } | Event::Tuple { .. } => Some(true),
            Event::Struct { .. } | Event::Map { .. } => Some(false),
            _ => None,
        }
    }

    /// The strings of a row that has nothing else.
    pub fn strings(self) -> Option<Vec<&'r str>> {
        self.is_row().filter(|&is_row| is_row)?;
        let mut strings = Vec::new();
        for part in self.unwrapped().parts() {
            let Event::Text { kind: TextKind::String, .. } = part.event() else { return None };
            strings.push(part.text()?);
        }
        Some(strings)
    }

    /// The names of a struct's fields, flattened ones included. A map has none.
    pub fn field_names(self) -> Option<Vec<&'r str>> {
        let value = self.unwrapped();
        let mut parts = value.parts();
        let mut names = Vec::new();
        let is_map = match value.event() {
            Event::Struct { .. } => false,
            Event::Map { is_unsized: true, .. } => true,
            _ => return None,
        };
        while let Some(part) = parts.next() {
            names.push(part.field_name()?);
            if is_map {
                parts.next();
            }
        }
        Some(names)
    }

    /// A recording of this value alone.
    pub fn to_recording(self) -> Recording {
        let mut copy = self.recording.emptied();
        for &(mut event) in &self.recording.events[self.at..self.end()] {
            match &mut event {
                Event::Text { start, end, .. } => {
                    let text = &self.recording.text[*start..*end];
                    (*start, *end) = (copy.text.len(), copy.text.len() + text.len());
                    copy.text.push_str(text);
                }
                Event::List { end }
                | Event::Tuple { end }
                | Event::Struct { end }
                | Event::Map { end, .. } => *end = end.saturating_sub(self.at),
                _ => {}
            }
            copy.events.push(event);
        }
        copy
    }

    /// The index of the first event after this value.
    #[inline]
    fn end(mut self) -> usize {
        loop {
            match self.event() {
                Event::List { end }
                | Event::Tuple { end }
                | Event::Struct { end }
                | Event::Map { end, .. } => return end.max(self.at + 1),
                Event::Some
                | Event::Field(_)
                | Event::FieldName
                | Event::TypeName(_)
                | Event::Variant { has_data: true, .. } => self.at += 1,
                _ => return self.at + 1,
            }
        }
    }

    /// A container's parts.
    pub fn parts(self) -> ReplayParts<'r> {
        ReplayParts { next: self.inner(), end: self.end() }
    }

    /// A map's keys and values.
    pub fn entries(self) -> impl Iterator<Item = (Replay<'r>, Replay<'r>)> {
        let mut parts = self.parts();
        std::iter::from_fn(move || parts.next().zip(parts.next()))
    }
}

pub(crate) struct ReplayParts<'r> {
    next: Replay<'r>,
    end: usize,
}

impl<'r> Iterator for ReplayParts<'r> {
    type Item = Replay<'r>;

    #[inline]
    fn next(&mut self) -> Option<Replay<'r>> {
        let part = Some(self.next).filter(|part| part.at < self.end)?;
        self.next.at = part.end();
        Some(part)
    }
}

impl Serialize for Replay<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.event() {
            Event::None => serializer.serialize_none(),
            Event::Unit | Event::SkippedField(_) => serializer.serialize_unit(),
            Event::Some => serializer.serialize_some(&self.inner()),
            Event::Field(_) | Event::FieldName => self.inner().serialize(serializer),
            Event::TypeName(name) => serializer.serialize_newtype_struct(name, &self.inner()),
            Event::Bool(value) => serializer.serialize_bool(value),
            Event::Signed(value, _) => serializer.serialize_i64(value),
            Event::Unsigned(value, _) => serializer.serialize_u64(value),
            Event::F32(value) => serializer.serialize_f32(value),
            Event::F64(value) => serializer.serialize_f64(value),
            Event::Text { start, end, .. } => {
                serializer.serialize_str(&self.recording.text[start..end])
            }
            Event::Variant { index, name, has_data: false } => {
                serializer.serialize_unit_variant("", index, name)
            }
            Event::Variant { index, name, .. } => {
                serializer.serialize_newtype_variant("", index, name, &self.inner())
            }
            Event::List { .. } => serializer.collect_seq(self.parts()),
            Event::Tuple { .. } => {
                let mut tuple = serializer.serialize_tuple(self.parts().count())?;
                for item in self.parts() {
                    tuple.serialize_element(&item)?;
                }
                tuple.end()
            }
            Event::Struct { .. } => {
                let mut fields = serializer.serialize_struct("", 0)?;
                for field in self.parts() {
                    match field.event() {
                        Event::Field(name) => fields.serialize_field(name, &field.inner())?,
                        Event::SkippedField(name) => fields.skip_field(name)?,
                        _ => {}
                    }
                }
                fields.end()
            }
            Event::Map { is_unsized, .. } => {
                let mut map =
                    serializer.serialize_map((!is_unsized).then(|| self.entries().count()))?;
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

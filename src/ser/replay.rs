//! A recorded value, as something that can be serialized any number of times.

use serde::ser::{Serialize, SerializeMap, SerializeStruct, SerializeTuple, Serializer};

use super::capture::{Bookmark, Event, Recording};

#[derive(Clone, Copy)]
pub(crate) struct Replay<'r> {
    recording: &'r Recording,
    at: usize,
}

impl Recording {
    pub fn replay(&self, value: Bookmark) -> Replay<'_> {
        Replay { recording: self, at: value.event }
    }
}

impl<'r> Replay<'r> {
    pub(super) fn event(self) -> Event {
        self.recording.events.get(self.at).copied().unwrap_or(Event::Unit)
    }

    /// The value that follows an event such as `Some` or `Field`.
    pub(super) fn inner(self) -> Self {
        Self { at: self.at + 1, ..self }
    }

    fn end(self) -> usize {
        match self.event() {
            Event::List { end }
            | Event::Tuple { end }
            | Event::Struct { end }
            | Event::Map { end, .. } => end.max(self.at + 1),
            Event::Some
            | Event::Field(_)
            | Event::FieldName
            | Event::Variant { has_data: true, .. } => self.inner().end(),
            _ => self.at + 1,
        }
    }

    /// A container's parts.
    pub(super) fn parts(self) -> impl Iterator<Item = Replay<'r>> {
        let end = self.end();
        let next = move |part: &Self| Some(Self { at: part.end(), ..self });
        std::iter::successors(Some(self.inner()), next).take_while(move |part| part.at < end)
    }

    pub(super) fn entries(self) -> impl Iterator<Item = (Replay<'r>, Replay<'r>)> {
        let mut parts = self.parts();
        std::iter::from_fn(move || parts.next().zip(parts.next()))
    }
}

impl Serialize for Replay<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.event() {
            Event::None => serializer.serialize_none(),
            Event::Unit | Event::SkippedField(_) => serializer.serialize_unit(),
            Event::Some => serializer.serialize_some(&self.inner()),
            Event::Field(_) | Event::FieldName => self.inner().serialize(serializer),
            Event::Bool(value) => serializer.serialize_bool(value),
            Event::Signed(value) => serializer.serialize_i64(value),
            Event::Unsigned(value) => serializer.serialize_u64(value),
            Event::F32(value) => serializer.serialize_f32(value),
            Event::F64(value) => serializer.serialize_f64(value),
            Event::Text { start, end } => {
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
                self.parts().try_for_each(|item| tuple.serialize_element(&item))?;
                tuple.end()
            }
            Event::Struct { .. } => {
                let mut fields = serializer.serialize_struct("", 0)?;
                self.parts().try_for_each(|field| match field.event() {
                    Event::Field(name) => fields.serialize_field(name, &field.inner()),
                    Event::SkippedField(name) => fields.skip_field(name),
                    _ => Ok(()),
                })?;
                fields.end()
            }
            Event::Map { is_unsized, .. } => {
                let mut map =
                    serializer.serialize_map((!is_unsized).then(|| self.entries().count()))?;
                self.entries().try_for_each(|(key, value)| {
                    match (key.event(), key.inner().event()) {
                        (Event::FieldName, Event::Text { start, end }) => {
                            map.serialize_entry(&self.recording.text[start..end], &value)
                        }
                        _ => map.serialize_entry(&key, &value),
                    }
                })?;
                map.end()
            }
        }
    }
}

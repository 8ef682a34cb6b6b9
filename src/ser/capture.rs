//! The serializer that adds a value to a recording.

use std::fmt::{Display, Write};

use serde::ser::{self, Serialize, Serializer};

use super::key::PRESENT;
use super::macros::{Name, impl_sequences, scalars};
use super::recording::{Container, Event, Recording, Span, TextKind};
use super::structure::check_struct_name;
use crate::assumptions::writing::{is_field_name, is_flattened_unit_variant, is_flattening_struct};
use crate::error::{Error, Result};
use crate::header::names::VERBATIM;
use crate::header::outline::too_deep;
use crate::syntax::hex;

pub(crate) struct Capture<'r> {
    recording: &'r mut Recording,
    /// A byte counts more levels than any header has, and few enough for any stack.
    depth: u8,
}

impl<'r> Capture<'r> {
    pub(super) fn new(recording: &'r mut Recording) -> Self {
        Self { recording, depth: 0 }
    }

    fn push(self, event: Event) -> Result<()> {
        self.recording.events.push(event);
        Ok(())
    }

    fn named(self, name: Name) -> Self {
        if self.recording.keeps_type_names || name == VERBATIM {
            self.recording.events.push(Event::TypeName(name));
        }
        self
    }

    /// Records the text that `spell` appends.
    fn text<R>(self, kind: TextKind, spell: impl FnOnce(&mut String) -> R) -> R {
        let Recording { events, text, .. } = self.recording;
        let start = text.len();
        let outcome = spell(text);
        events.push(Event::Text(kind, Span { start, end: text.len() }));
        outcome
    }

    fn displayed(self, kind: TextKind, value: &dyn Display) -> Result<()> {
        self.text(kind, |text| write!(text, "{value}")).map_err(ser::Error::custom)
    }

    /// The serializer for a value that is one level further in.
    fn deeper(self) -> Result<Self> {
        Ok(Self { depth: self.depth.checked_add(1).ok_or_else(too_deep)?, ..self })
    }

    fn after(self, event: Event) -> Result<Self> {
        self.recording.events.push(event);
        self.deeper()
    }

    fn open(self, kind: Container) -> Result<Parts<'r>> {
        let at = self.recording.events.len();
        Ok(Parts { capture: self.after(Event::Open(kind, at + 1))?, at, count: 0 })
    }
}

/// The number of bits in a value's type.
fn bits<T>(_: T) -> u8 {
    8 * size_of::<T>() as u8
}

impl<'r> Serializer for Capture<'r> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Parts<'r>;
    type SerializeTuple = Parts<'r>;
    type SerializeTupleStruct = Parts<'r>;
    type SerializeTupleVariant = Parts<'r>;
    type SerializeMap = Parts<'r>;
    type SerializeStruct = Parts<'r>;
    type SerializeStructVariant = Parts<'r>;

    scalars!(serialize_i8(i8), serialize_i16(i16), serialize_i32(i32), serialize_i64(i64)
        => |capture, value| capture.push(Event::Signed(value.into(), bits(value))));
    scalars!(serialize_u8(u8), serialize_u16(u16), serialize_u32(u32), serialize_u64(u64)
        => |capture, value| capture.push(Event::Unsigned(value.into(), bits(value))));

    fn serialize_bool(self, value: bool) -> Result<()> {
        self.push(Event::Bool(value))
    }

    fn serialize_f32(self, value: f32) -> Result<()> {
        self.push(Event::F32(value))
    }

    fn serialize_f64(self, value: f64) -> Result<()> {
        self.push(Event::F64(value))
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        self.displayed(TextKind::I128, &value)
    }

    fn serialize_u128(self, value: u128) -> Result<()> {
        self.displayed(TextKind::U128, &value)
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.displayed(TextKind::Char, &value)
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        self.displayed(TextKind::String, &value)
    }

    fn serialize_str(self, value: &str) -> Result<()> {
        self.text(TextKind::String, |text| text.push_str(value));
        Ok(())
    }

    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.text(TextKind::Bytes, |text| hex::encode(value, text));
        Ok(())
    }

    fn serialize_none(self) -> Result<()> {
        self.push(Event::None)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self.after(Event::Some)?)
    }

    fn serialize_unit(self) -> Result<()> {
        self.push(Event::Unit)
    }

    fn serialize_unit_struct(self, of: Name) -> Result<()> {
        self.named(of).push(Event::Unit)
    }

    fn serialize_unit_variant(self, of: Name, _: u32, name: Name) -> Result<()> {
        self.named(of).push(Event::UnitVariant(name))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, of: Name, value: &T) -> Result<()> {
        value.serialize(self.named(of).deeper()?)
    }

    fn serialize_newtype_variant<T>(self, of: Name, at: u32, name: Name, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        let data = self.named(of).after(Event::Variant(name, at))?;
        value.serialize(data).map_err(|error| error.within_field(name))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Parts<'r>> {
        self.open(Container::List)
    }

    fn serialize_tuple(self, _: usize) -> Result<Parts<'r>> {
        self.open(Container::Tuple)
    }

    fn serialize_tuple_struct(self, of: Name, _: usize) -> Result<Parts<'r>> {
        self.named(of).open(Container::Tuple)
    }

    fn serialize_tuple_variant(self, of: Name, at: u32, name: Name, _: usize) -> Result<Parts<'r>> {
        self.named(of).after(Event::Variant(name, at))?.open(Container::Tuple)
    }

    fn serialize_map(self, length: Option<usize>) -> Result<Parts<'r>> {
        self.open(if is_flattening_struct(length) { Container::Flattening } else { Container::Map })
    }

    fn serialize_struct(self, of: Name, _: usize) -> Result<Parts<'r>> {
        check_struct_name(of)?;
        self.named(of).open(Container::Struct)
    }

    fn serialize_struct_variant(
        self,
        of: Name,
        at: u32,
        name: Name,
        length: usize,
    ) -> Result<Parts<'r>> {
        self.named(of).after(Event::Variant(name, at))?.serialize_struct(name, length)
    }
}

/// A list, tuple, struct or map that is being recorded.
pub(crate) struct Parts<'r> {
    capture: Capture<'r>,
    /// The index of the container's own event, which is told its end afterwards.
    at: usize,
    count: usize,
}

impl Parts<'_> {
    fn events(&mut self) -> &mut Vec<Event> {
        &mut self.capture.recording.events
    }

    fn part<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        value.serialize(Capture { recording: self.capture.recording, depth: self.capture.depth })
    }

    fn push_item<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.count += 1;
        self.part(value).map_err(|error| error.within_item(self.count - 1))
    }

    fn finish(self) -> Result<()> {
        let events = &mut self.capture.recording.events;
        if let Event::Open(kind, _) = events[self.at] {
            let end = events.len();
            events[self.at] = Event::Open(kind, end);
        }
        Ok(())
    }
}

impl_sequences!(Parts<'_>: SerializeSeq::serialize_element, SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field, SerializeTupleVariant::serialize_field);

macro_rules! impl_structs {
    ($($trait:ident),*) => {$(
        impl ser::$trait for Parts<'_> {
            type Ok = ();
            type Error = Error;

            // A copy in each field of each struct would make a program slow to compile.
            #[inline(never)]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
                self.events().push(Event::Field(name));
                self.part(value).map_err(|error| error.within_field(name))
            }

            fn skip_field(&mut self, name: Name) -> Result<()> {
                self.events().push(Event::SkippedField(name));
                Ok(())
            }

            fn end(self) -> Result<()> {
                self.finish()
            }
        }
    )*};
}

impl_structs!(SerializeStruct, SerializeStructVariant);

impl ser::SerializeMap for Parts<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<()> {
        if is_field_name::<K>() {
            self.events().push(Event::FieldName);
        }
        self.part(key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        if is_flattened_unit_variant::<T>()
            && matches!(self.events()[..], [.., Event::FieldName, _])
        {
            return self.part(&PRESENT);
        }
        let key = self.events().last().copied();
        self.part(value).map_err(|error| match key {
            Some(Event::Text(_, Span { start, end })) => {
                error.within_field(&self.capture.recording.text[start..end])
            }
            _ => error,
        })
    }

    fn end(self) -> Result<()> {
        self.finish()
    }
}

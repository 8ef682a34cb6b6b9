//! The serializer that adds a value to a recording.

use serde::ser::{self, Serialize, Serializer};

use super::key::PRESENT;
use super::recording::{Event, Recording, TextKind};
use super::structure::check_struct_name;
use crate::assumptions::writing::{is_field_name, is_flattened_unit_variant, is_flattening_struct};
use crate::error::{Error, Result};
use crate::header::names::VERBATIM;
use crate::header::outline::too_deep;
use crate::syntax::hex;

/// Values are nested no deeper than this. It is more than any header has levels for, and little
/// enough for any stack.
const DEEPEST: usize = 255;

pub(crate) struct Capture<'r> {
    recording: &'r mut Recording,
    depth: usize,
}

impl<'r> Capture<'r> {
    pub(super) fn new(recording: &'r mut Recording) -> Self {
        Self { recording, depth: 0 }
    }

    fn push(self, event: Event) -> Result<()> {
        self.recording.events.push(event);
        Ok(())
    }

    fn named(self, name: &'static str) -> Self {
        if self.recording.keeps_type_names || name == VERBATIM {
            self.recording.events.push(Event::TypeName(name));
        }
        self
    }

    fn text(self, kind: TextKind, spell: impl FnOnce(&mut String)) -> Result<()> {
        let start = self.recording.text.len();
        spell(&mut self.recording.text);
        let end = self.recording.text.len();
        self.push(Event::Text { start, end, kind })
    }

    /// Adds any `event`, and gives the serializer for the value inside it.
    fn after(self, event: Option<Event>) -> Result<Self> {
        self.recording.events.extend(event);
        if self.depth < DEEPEST {
            Ok(Self { depth: self.depth + 1, ..self })
        } else {
            Err(too_deep())
        }
    }

    fn newtype(self, name: &'static str) -> Result<Self> {
        self.named(name).after(None)
    }

    fn variant(self, of: &'static str, index: u32, name: &'static str) -> Result<Self> {
        self.named(of).after(Some(Event::Variant { index, name, has_data: true }))
    }

    #[inline(never)]
    fn open(self, event: Event) -> Result<Container<'r>> {
        let at = self.recording.events.len();
        Ok(Container { parts: self.after(Some(event))?, at, count: 0 })
    }
}

macro_rules! integers {
    ($event:ident: $($method:ident $type:ty)*) => {$(
        fn $method(self, value: $type) -> Result<()> {
            self.push(Event::$event(value.into(), size_of::<$type>() as u8))
        }
    )*};
}

impl<'r> Serializer for Capture<'r> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Container<'r>;
    type SerializeTuple = Container<'r>;
    type SerializeTupleStruct = Container<'r>;
    type SerializeTupleVariant = Container<'r>;
    type SerializeMap = Container<'r>;
    type SerializeStruct = Container<'r>;
    type SerializeStructVariant = Container<'r>;

    integers!(Signed: serialize_i8 i8  serialize_i16 i16  serialize_i32 i32  serialize_i64 i64);
    integers!(Unsigned: serialize_u8 u8  serialize_u16 u16  serialize_u32 u32  serialize_u64 u64);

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
        self.text(TextKind::Signed, |text| text.push_str(itoa::Buffer::new().format(value)))
    }

    fn serialize_u128(self, value: u128) -> Result<()> {
        self.text(TextKind::Unsigned, |text| text.push_str(itoa::Buffer::new().format(value)))
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.text(TextKind::Char, |text| text.push(value))
    }

    fn serialize_str(self, value: &str) -> Result<()> {
        self.text(TextKind::String, |text| text.push_str(value))
    }

    fn collect_str<T: std::fmt::Display + ?Sized>(self, value: &T) -> Result<()> {
        let mut outcome = Ok(());
        self.text(TextKind::String, |text| {
            outcome = std::fmt::write(text, format_args!("{value}"))
        })?;
        outcome.map_err(ser::Error::custom)
    }

    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.text(TextKind::Bytes, |text| hex::encode(value, text))
    }

    fn serialize_none(self) -> Result<()> {
        self.push(Event::None)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self.after(Some(Event::Some))?)
    }

    fn serialize_unit(self) -> Result<()> {
        self.push(Event::Unit)
    }

    fn serialize_unit_struct(self, name: &'static str) -> Result<()> {
        self.named(name).push(Event::Unit)
    }

    fn serialize_unit_variant(
        self,
        of: &'static str,
        index: u32,
        name: &'static str,
    ) -> Result<()> {
        self.named(of).push(Event::Variant { index, name, has_data: false })
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        value.serialize(self.newtype(name)?)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        of: &'static str,
        index: u32,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        value.serialize(self.variant(of, index, name)?).map_err(|error| error.within_field(name))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Container<'r>> {
        self.open(Event::List { end: 0 })
    }

    fn serialize_tuple(self, _: usize) -> Result<Container<'r>> {
        self.open(Event::Tuple { end: 0 })
    }

    fn serialize_tuple_struct(self, name: &'static str, length: usize) -> Result<Container<'r>> {
        self.named(name).serialize_tuple(length)
    }

    fn serialize_tuple_variant(
        self,
        of: &'static str,
        index: u32,
        name: &'static str,
        length: usize,
    ) -> Result<Container<'r>> {
        self.variant(of, index, name)?.serialize_tuple(length)
    }

    fn serialize_map(self, length: Option<usize>) -> Result<Container<'r>> {
        self.open(Event::Map { end: 0, is_unsized: is_flattening_struct(length) })
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Container<'r>> {
        check_struct_name(name)?;
        self.named(name).open(Event::Struct { end: 0 })
    }

    fn serialize_struct_variant(
        self,
        of: &'static str,
        index: u32,
        name: &'static str,
        length: usize,
    ) -> Result<Container<'r>> {
        self.variant(of, index, name)?.serialize_struct(name, length)
    }
}

/// A list, tuple, struct or map that is being recorded.
pub(crate) struct Container<'r> {
    parts: Capture<'r>,
    /// The index of the container's own event, which is told its end afterwards.
    at: usize,
    count: usize,
}

impl Container<'_> {
    fn part<T: Serialize + ?Sized>(&mut self, before: Option<Event>, value: &T) -> Result<()> {
        self.parts.recording.events.extend(before);
        value.serialize(Capture { recording: self.parts.recording, depth: self.parts.depth })
    }

    fn close(self) -> Result<()> {
        let events = &mut self.parts.recording.events;
        let length = events.len();
        if let Event::List { end }
        | Event::Tuple { end }
        | Event::Struct { end }
        | Event::Map { end, .. } = &mut events[self.at]
        {
            *end = length;
        }
        Ok(())
    }
}

macro_rules! sequences {
    ($($trait:ident $method:ident)*) => {$(
        impl ser::$trait for Container<'_> {
            type Ok = ();
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.count += 1;
                self.part(None, value).map_err(|error| error.within_item(self.count - 1))
            }

            fn end(self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

sequences!(SerializeSeq serialize_element  SerializeTuple serialize_element
    SerializeTupleStruct serialize_field  SerializeTupleVariant serialize_field);

macro_rules! structs {
    ($($trait:ident)*) => {$(
        impl ser::$trait for Container<'_> {
            type Ok = ();
            type Error = Error;

            #[inline(never)]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
                self.part(Some(Event::Field(name)), value).map_err(|error| error.within_field(name))
            }

            fn skip_field(&mut self, name: &'static str) -> Result<()> {
                self.parts.recording.events.push(Event::SkippedField(name));
                Ok(())
            }

            fn end(self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

structs!(SerializeStruct SerializeStructVariant);

impl ser::SerializeMap for Container<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<()> {
        self.part(is_field_name::<K>().then_some(Event::FieldName), key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let is_field = matches!(self.parts.recording.events[..], [.., Event::FieldName, _]);
        if is_field && is_flattened_unit_variant::<T>() {
            return self.part(None, &PRESENT);
        }
        let key = self.parts.recording.events.last().copied();
        self.part(None, value).map_err(|error| match key {
            Some(Event::Text { start, end, .. }) => {
                error.within_field(&self.parts.recording.text[start..end])
            }
            _ => error,
        })
    }

    fn end(self) -> Result<()> {
        self.close()
    }
}

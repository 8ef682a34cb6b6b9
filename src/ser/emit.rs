//! The serializer for one value, under a header that is known.

use std::fmt::{Display, Write};

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::components::Components;
use super::envelope::Envelope;
use super::list::{List, Sequence};
use super::macros::{Name, scalars};
use super::map::Map;
use super::row::{Context, Meaning, Row};
use super::scalar::integer;
use super::structure::{InVariant, Structure, Variant, check_struct_name};
use super::target::Target;
use crate::assumptions::writing::{is_flattening_struct, is_hash_map};
use crate::error::{Error, Result};
use crate::header::layout::Shape;
use crate::header::names::{Form, VARIANT, VERBATIM};
use crate::syntax::{digits, hex};

/// Writes one value at the end of the row's output, in the way that its target declares.
pub(crate) struct Emit<'a> {
    pub(super) row: &'a mut Row,
    pub(super) target: &'a Target,
}

impl<'a> Emit<'a> {
    /// For a value that has no special [`Context`].
    pub(super) fn new(row: &'a mut Row, target: &'a Target) -> Self {
        row.context = Context::default();
        Self { row, target }
    }

    /// Moves on to the component that takes a value of this form, if it is not this target itself.
    pub(super) fn enter(&mut self, form: Form) -> Option<Envelope<'a>> {
        let envelope = Envelope::open(form, self.row, self.target)?;
        self.target = envelope.inner;
        Some(envelope)
    }

    /// Writes the variant's name, and leaves the enum's structure open for its data.
    fn tag(mut self, name: Name) -> Result<Structure<'a>> {
        let envelope = self.enter(Form::Enum);
        let Self { row, target } = self;
        let tag = (target.shape == Shape::Structure).then(|| target.find(VARIANT, !row.is_exact()));
        let tag = tag.flatten().ok_or_else(|| target.mismatch(Form::Enum))?.target;
        let mut components = Components::new(row, target, envelope);
        components.open(row, tag, Context::default())?;
        components.fill(row, tag, name)?;
        Ok(Structure { row, components })
    }

    /// Writes the variant's name, and gives the serializer for its data.
    fn variant(self, name: Name) -> Result<(Variant<'a>, Self)> {
        let Structure { row, mut components } = self.tag(name)?;
        let data = components.find_variant(name, !row.is_exact())?;
        components.open(row, data, Context::default())?;
        Ok((Variant { components, data, start: row.out.len() }, Self { row, target: data }))
    }

    /// Writes the entries of a map, or with `is_flattening` the fields of a struct.
    pub(super) fn entries(
        self,
        is_flattening: bool,
        entries: impl Iterator<Item = (impl Serialize, impl Serialize)>,
    ) -> Result<()> {
        let mut map = Map::new(self, is_flattening)?;
        for (key, value) in entries {
            map.serialize_entry(&key, &value)?;
        }
        map.end()
    }

    #[inline(never)]
    fn any_list(self, items: impl IntoIterator<Item: Serialize>) -> Result<()> {
        let mut sequence = Sequence::new(self, Form::List)?;
        for item in items {
            sequence.push_item(&item)?;
        }
        sequence.finish().map(drop)
    }
}

impl<'a> Serializer for Emit<'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Sequence<'a>;
    type SerializeTuple = Sequence<'a>;
    type SerializeTupleStruct = Sequence<'a>;
    type SerializeTupleVariant = InVariant<'a, Sequence<'a>>;
    type SerializeMap = Map<'a>;
    type SerializeStruct = Structure<'a>;
    type SerializeStructVariant = InVariant<'a, Structure<'a>>;

    scalars!(serialize_i8(i8), serialize_i16(i16), serialize_i32(i32), serialize_i64(i64)
        => |emit, value| integer(emit.row, emit.target, value < 0, value.unsigned_abs().into()));
    scalars!(serialize_u8(u8), serialize_u16(u16), serialize_u32(u32), serialize_u64(u64)
        => |emit, value| integer(emit.row, emit.target, false, value.into()));
    scalars!(serialize_i128(i128), serialize_u128(u128) => |emit, value| emit.any_integer(value));

    fn serialize_f32(self, value: f32) -> Result<()> {
        self.float(value, digits::push_shortest)
    }

    fn serialize_f64(self, value: f64) -> Result<()> {
        match self.target.floats.is_bare() && digits::push_if_decimal(&mut self.row.out, value) {
            true => Ok(()),
            false => self.float(value, digits::push_f64),
        }
    }

    fn serialize_bool(mut self, value: bool) -> Result<()> {
        let word = u64::from_le_bytes(if value { *b"true    " } else { *b"false   " });
        let push = |out: &mut Vec<u8>| digits::push_word(out, word, 5 - usize::from(value));
        match self.usual_number(self.target.booleans, true, push) {
            true => Ok(()),
            false => self.any_bool(value),
        }
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<()> {
        self.text(value.as_bytes())
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        self.spelled(Meaning::Text, &mut |text, _| write!(text, "{value}"))
    }

    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.spelled(Meaning::Text, &mut |text, _| {
            hex::encode(value, text);
            Ok(())
        })
    }

    fn serialize_none(self) -> Result<()> {
        self.nothing(true)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        self.row.context.is_in_some = true;
        self.row.context.count_wrapper()?;
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<()> {
        self.nothing(false)
    }

    fn serialize_unit_struct(self, _: Name) -> Result<()> {
        self.nothing(false)
    }

    fn serialize_unit_variant(self, _: Name, _: u32, name: Name) -> Result<()> {
        let has_tag = match self.target.shape {
            Shape::Structure => self.target.find(VARIANT, !self.row.is_exact()).is_some(),
            Shape::Alternatives => self.target.alternative(Form::Enum).is_some(),
            Shape::Leaf | Shape::List => false,
        };
        if has_tag { self.tag(name)?.finish().map(drop) } else { self.serialize_str(name) }
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, of: Name, value: &T) -> Result<()> {
        self.row.enter_newtype(self.target, of == VERBATIM)?;
        value.serialize(self)
    }

    fn serialize_newtype_variant<T>(self, _: Name, _: u32, name: Name, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        let (variant, Self { row, target }) = self.variant(name)?;
        variant.components.fill(row, target, value)?;
        variant.components.end(row)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Sequence<'a>> {
        Sequence::new(self, Form::List)
    }

    /// The usual list needs none of the state that a [`Sequence`] carries.
    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<()> {
        if self.target.shape != Shape::List {
            return self.any_list(items);
        }
        let mut list = List::new(self, None);
        for item in items {
            list.push_item(&item)?;
        }
        list.finish().map(drop)
    }

    fn serialize_tuple(self, _: usize) -> Result<Sequence<'a>> {
        Sequence::new(self, Form::Tuple)
    }

    fn serialize_tuple_struct(self, _: Name, _: usize) -> Result<Sequence<'a>> {
        Sequence::new(self, Form::Tuple)
    }

    fn serialize_tuple_variant(
        self,
        _: Name,
        _: u32,
        name: Name,
        _: usize,
    ) -> Result<Self::SerializeTupleVariant> {
        let (variant, data) = self.variant(name)?;
        let data = Sequence::new(data, Form::Tuple).map_err(|error| variant.data.locate(error))?;
        Ok(InVariant { data, variant })
    }

    fn serialize_map(self, length: Option<usize>) -> Result<Map<'a>> {
        Map::new(self, is_flattening_struct(length))
    }

    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<()> {
        let entries = entries.into_iter();
        match entries.size_hint() {
            _ if is_hash_map::<I>() => self.hash_map(entries),
            (least, most) => self.entries(most != Some(least), entries),
        }
    }

    #[inline]
    fn serialize_struct(self, of: Name, _: usize) -> Result<Structure<'a>> {
        check_struct_name(of)?;
        Ok(Structure::new(self))
    }

    fn serialize_struct_variant(
        self,
        _: Name,
        _: u32,
        name: Name,
        _: usize,
    ) -> Result<Self::SerializeStructVariant> {
        let (variant, data) = self.variant(name)?;
        Ok(InVariant { data: Structure::new(data), variant })
    }
}

//! The serializer for one value, under a header that is known.

use std::fmt::Display;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::components::Components;
use super::envelope::Envelope;
use super::list::{List, Sequence};
use super::map::Map;
use super::row::{Context, Meaning, Row};
use super::structure::{InVariant, OpenVariant, Structure, check_struct_name};
use super::target::{FastPath, Target};
use crate::assumptions::writing::{is_flattening_struct, is_hash_map};
use crate::error::{Error, Result};
use crate::header::layout::Shape;
use crate::header::names::{Form, VARIANT, VERBATIM};
use crate::syntax::{digits, guard, hex};

pub(crate) struct Emit<'a> {
    pub(super) row: &'a mut Row,
    pub(super) target: &'a Target,
}

impl<'a> Emit<'a> {
    #[inline]
    pub(super) fn new(row: &'a mut Row, target: &'a Target) -> Self {
        row.set_context(Context::default());
        Self { row, target }
    }

    /// Moves on to the component that takes a value of this form, if it is not this target itself.
    pub(super) fn enter(&mut self, form: Form) -> Option<Envelope<'a>> {
        let envelope = Envelope::open(form, self.row, self.target)?;
        self.target = envelope.inner;
        Some(envelope)
    }

    /// Writes `None` or `()` for a group, which leaves all its columns empty. One that has a column
    /// of its own name gets any null marker there.
    #[inline(never)]
    fn nothing_for_group(mut self, is_null: bool) -> Result<()> {
        let Some(envelope) = self.enter(Form::Scalar) else { return Ok(()) };
        self.row.nothing(self.target, is_null);
        envelope.close(self.row)
    }

    #[inline]
    fn nothing(self, is_null: bool) -> Result<()> {
        if self.target.is_group() {
            return self.nothing_for_group(is_null);
        }
        self.row.nothing(self.target, is_null);
        Ok(())
    }

    #[inline(always)]
    fn structure(self) -> Structure<'a> {
        Structure { components: Components::of_fields(self.row, self.target), row: self.row }
    }

    /// Writes the variant's name, and leaves the enum's structure open for its data.
    fn variant(mut self, name: &'static str) -> Result<Structure<'a>> {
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
    fn variant_with_data(self, name: &'static str) -> Result<(OpenVariant<'a>, Self)> {
        let Structure { row, mut components } = self.variant(name)?;
        let data = components.find_variant(name, !row.is_exact())?;
        components.open(row, data, Context::default())?;
        Ok((OpenVariant { components, data, start: row.out.len() }, Self { row, target: data }))
    }

    /// `is_sized` tells a map from a struct with a flattened field.
    pub(super) fn entries<K: Serialize, V: Serialize>(
        self,
        is_sized: bool,
        mut entries: impl Iterator<Item = (K, V)>,
    ) -> Result<()> {
        let mut map = Map::new(self, !is_sized)?;
        entries.try_for_each(|(key, value)| map.serialize_entry(&key, &value))?;
        map.end()
    }

    #[inline(never)]
    fn any_list<I: Iterator<Item: Serialize>>(self, mut items: I) -> Result<()> {
        let mut sequence = Sequence::new(self, Form::List)?;
        items.try_for_each(|item| sequence.element(&item))?;
        sequence.finish().map(drop)
    }
}

macro_rules! widened {
    ($wide:ident: $($method:ident $type:ty)*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            self.$wide(value.into())
        }
    )*};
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

    widened!(serialize_i64: serialize_i8 i8  serialize_i16 i16  serialize_i32 i32);
    widened!(serialize_u64: serialize_u8 u8  serialize_u16 u16  serialize_u32 u32);

    #[inline]
    fn serialize_i64(self, value: i64) -> Result<()> {
        match u64::try_from(value) {
            Ok(value) => self.serialize_u64(value),
            Err(_) => self.integer(true, value.unsigned_abs()),
        }
    }

    #[inline(never)]
    fn serialize_u64(self, value: u64) -> Result<()> {
        let is_bare = matches!(self.target.integers, FastPath::Bare | FastPath::Guarded);
        match is_bare && digits::push_if_small(&mut self.row.out, value) {
            true => Ok(()),
            false => self.integer(false, value),
        }
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        self.any_integer(value)
    }

    fn serialize_u128(self, value: u128) -> Result<()> {
        self.any_integer(value)
    }

    fn serialize_f32(mut self, value: f32) -> Result<()> {
        let is_live = || guard::keeps_shortest_float(value.into());
        match self
            .usual_number(self.target.floats, is_live, |out| digits::push_shortest(out, value))
        {
            true => Ok(()),
            false => self.any_float(value),
        }
    }

    fn serialize_f64(self, value: f64) -> Result<()> {
        let is_bare = matches!(self.target.floats, FastPath::Bare | FastPath::Guarded);
        match is_bare && digits::push_if_decimal(&mut self.row.out, value) {
            true => Ok(()),
            false => self.float(value),
        }
    }

    fn serialize_bool(mut self, value: bool) -> Result<()> {
        let word = u64::from_le_bytes(if value { *b"true    " } else { *b"false   " });
        let push = |out: &mut Vec<u8>| digits::push_word(out, word, 5 - usize::from(value));
        if self.usual_number(self.target.booleans, || true, push) {
            Ok(())
        } else {
            self.any_bool(value)
        }
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, value: &str) -> Result<()> {
        self.text(value.as_bytes())
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        self.displayed(&value)
    }

    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.spelled(Meaning::Text, &mut |text, _| {
            hex::encode(value, text);
            Ok(())
        })
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.nothing(true)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        self.row.enter_some()?;
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<()> {
        self.nothing(false)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        self.serialize_unit()
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, name: &'static str) -> Result<()> {
        let target = self.target;
        let is_scalar = match target.shape {
            Shape::Structure => target.find(VARIANT, !self.row.is_exact()).is_none(),
            Shape::Alternatives => target.alternative(Form::Enum).is_none(),
            _ => true,
        };
        if is_scalar {
            return self.text(name.as_bytes());
        }
        let Structure { row, components } = self.variant(name)?;
        components.end(row)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        self.row.enter_newtype(self.target, name == VERBATIM)?;
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        let (variant, Self { row, target }) = self.variant_with_data(name)?;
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
            return self.any_list(items.into_iter());
        }
        let mut list = List::new(self.row, self.target, None);
        for item in items {
            let target = list.next_item()?;
            item.serialize(Emit::new(list.row, target)).map_err(|error| list.locate(error))?;
        }
        list.finish().map(drop)
    }

    fn serialize_tuple(self, _: usize) -> Result<Sequence<'a>> {
        Sequence::new(self, Form::Tuple)
    }

    fn serialize_tuple_struct(self, _: &'static str, length: usize) -> Result<Sequence<'a>> {
        self.serialize_tuple(length)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        length: usize,
    ) -> Result<Self::SerializeTupleVariant> {
        let (variant, data) = self.variant_with_data(name)?;
        let data = data.serialize_tuple(length).map_err(|error| variant.locate(error))?;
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
            (least, most) => self.entries(most == Some(least), entries),
        }
    }

    #[inline]
    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Structure<'a>> {
        check_struct_name(name)?;
        Ok(self.structure())
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Self::SerializeStructVariant> {
        let (variant, data) = self.variant_with_data(name)?;
        Ok(InVariant { data: data.structure(), variant })
    }
}

//! The serializer for one value, under a header that is known.

use std::fmt::Write;

use serde::ser::{Serialize, Serializer};

use super::list::{List, Map, Sequence};
use super::place::{Manner, Place};
use super::row::{Content, Row, Wrapping};
use super::structure::{InVariant, Parts, Structure};
use crate::error::{Error, Result};
use crate::header::layout::{Idiom, Shape};
use crate::header::names::{Form, VARIANT, VERBATIM};
use crate::header::outline::too_deep;
use crate::syntax::digits;
use crate::syntax::hex;
use crate::syntax::number::ROOM;

pub(super) struct Emit<'a> {
    pub row: &'a mut Row,
    pub place: &'a Place,
}

/// The way from a place to the component that takes the value: the form among alternatives, the
/// inner list of a list of lists, or the one column of a record.
#[derive(Clone, Copy)]
pub(super) struct Detour<'a> {
    outer: &'a Place,
    index: usize,
    start: usize,
}

impl<'a> Detour<'a> {
    pub fn place(self) -> &'a Place {
        &self.outer.children[self.index]
    }

    #[cold]
    pub fn end(self, row: &mut Row) -> Result<()> {
        if self.outer.is_record() && row.finishes_cells {
            row.finish_cell(self.place(), self.start);
        }
        row.pad(self.outer, self.index + 1..self.outer.children.len());
        match self.outer.children.len() {
            1 => row.end_sole_child(self.outer, self.start),
            _ => Ok(()),
        }
    }
}

impl<'a> Emit<'a> {
    #[inline(always)]
    pub fn new(row: &'a mut Row, place: &'a Place) -> Self {
        row.wrapping = Wrapping::default();
        Self { row, place }
    }

    /// Moves on to the component that takes a value of this form, if it is not this place itself.
    #[inline(always)]
    pub fn enter(&mut self, form: Form) -> Option<Detour<'a>> {
        let is_indirect =
            self.place.shape == Shape::Alternatives || self.place.idiom == Idiom::Wrapper;
        if is_indirect { self.detour(form) } else { None }
    }

    #[cold]
    fn detour(&mut self, form: Form) -> Option<Detour<'a>> {
        let outer = self.place;
        let index = match (outer.shape, form) {
            (Shape::Alternatives, _) => outer.alternative(form)?,
            (_, Form::List | Form::Map) if outer.idiom == Idiom::Wrapper => 0,
            (_, Form::Tuple) if outer.idiom == Idiom::Wrapper && !self.row.is_exact => 0,
            (_, Form::Scalar)
                if outer.is_record() && outer.children.len() == 1 && !self.row.is_exact =>
            {
                0
            }
            _ => return None,
        };
        self.row.pad(outer, 0..index);
        self.row.out.extend((index > 0).then_some(outer.delimiter));
        let detour = Detour { outer, index, start: self.row.out.len() };
        self.place = detour.place();
        Some(detour)
    }

    #[inline]
    fn text(self, text: &[u8]) -> Result<()> {
        if self.row.usual_leaf(self.place, text) { Ok(()) } else { self.unusual_text(text) }
    }

    #[inline(never)]
    fn unusual_text(mut self, text: &[u8]) -> Result<()> {
        let Wrapping { is_optional, is_declaration, .. } = self.row.wrapping;
        if self.place.shape == Shape::Leaf || is_declaration {
            if self.place.shape != Shape::Leaf && self.place.is_cell() {
                self.row.content = Content::Scalar;
            }
            return self.row.leaf(self.place, text, is_optional);
        }
        let has_rivals = self.place.children.len() > 1;
        let detour = self.detour(Form::Scalar).filter(|detour| detour.place().shape == Shape::Leaf);
        let detour = detour.ok_or_else(|| self.place.mismatch(Form::Scalar))?;
        self.row.leaf(self.place, text, is_optional || has_rivals)?;
        detour.end(self.row)
    }

    #[inline(always)]
    fn number(self, is_float: bool, push: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        let start = self.row.out.len();
        if self.place.numbers == Manner::Quoted {
            self.row.out.push(self.row.style.quote);
        }
        push(&mut self.row.out);
        match self.place.numbers {
            Manner::Bare => {}
            Manner::Quoted => self.row.out.push(self.row.style.quote),
            Manner::Careful => return self.respell_number(start, is_float),
        }
        Ok(())
    }

    /// Takes back the number that was written from `start` on, and writes it as the settings say.
    #[inline(never)]
    fn respell_number(self, start: usize, is_float: bool) -> Result<()> {
        let mut room = ROOM;
        let length =
            room.iter_mut().zip(self.row.out.drain(start..)).map(|(to, byte)| *to = byte).count();
        let text = str::from_utf8(&room[..length]).unwrap_or_default();
        let (style, is_cell) = (&self.row.style, self.place.is_cell());
        // A spreadsheet saves only three digits of a number that it was given with an exponent.
        let has_exponent = style.guards && text.contains('e');
        let value = if has_exponent { text.parse::<f64>().ok() } else { None };
        let plain = value.filter(|value| (1e-21..1e21).contains(&value.abs()));
        if is_float && is_cell && self.row.finishes_cells && (plain.is_some() || !has_exponent) {
            self.row.content = Content::Float;
        }
        self.spelled(|spelled, row| {
            match plain {
                Some(value) => {
                    write!(spelled, "{value}").map_err(<Error as serde::ser::Error>::custom)?
                }
                None => spelled.push_str(text),
            }
            if let Some(point) = spelled.find('.').filter(|_| row.style.decimal_comma) {
                spelled.replace_range(point..=point, ",");
            }
            Ok(())
        })
    }

    /// Writes what `spell` puts in the row's own buffer for text.
    fn spelled(self, spell: impl FnOnce(&mut String, &Row) -> Result<()>) -> Result<()> {
        let mut text = std::mem::take(&mut self.row.text);
        text.clear();
        let Self { row, place } = self;
        let outcome =
            spell(&mut text, row).and_then(|()| Emit { row, place }.text(text.as_bytes()));
        row.text = text;
        outcome
    }

    #[inline(always)]
    fn unwrap(self) -> Result<Self> {
        self.row.wrapping.depth = self.row.wrapping.depth.checked_add(1).ok_or_else(too_deep)?;
        Ok(self)
    }

    /// Writes the variant's name, and leaves the enum's structure open for its data.
    fn variant(mut self, name: &'static str) -> Result<(&'a mut Row, Parts<'a>)> {
        let detour = self.enter(Form::Enum);
        let tag = self.place.find(VARIANT, !self.row.is_exact);
        let tag = tag
            .filter(|_| self.place.shape == Shape::Structure)
            .ok_or_else(|| self.place.mismatch(Form::Enum))?;
        let mut parts = Parts::new(self.row, self.place, detour);
        parts.component(self.row, tag.index, |emit| emit.text(name.as_bytes()))?;
        Ok((self.row, parts))
    }

    fn variant_with_data<C>(
        self,
        name: &'static str,
        open: impl FnOnce(Emit<'a>) -> Result<C>,
    ) -> Result<InVariant<'a, C>> {
        let (row, mut parts) = self.variant(name)?;
        let index = parts.variant_index(name, !row.is_exact)?;
        let (place, start) = parts.open(row, index)?;
        let data = open(Emit::new(row, place)).map_err(|error| error.within_field(name))?;
        Ok(InVariant { data, name, parts, index, start })
    }
}

macro_rules! numbers {
    ($push:path, $is_float:literal: $($method:ident $type:ty)*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            self.number($is_float, |out| $push(out, value.into()))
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

    numbers!(digits::push_signed, false: serialize_i8 i8  serialize_i16 i16  serialize_i32 i32  serialize_i64 i64);
    numbers!(digits::push_unsigned, false: serialize_u8 u8  serialize_u16 u16  serialize_u32 u32  serialize_u64 u64);
    numbers!(digits::push_f64, true: serialize_f64 f64);

    fn serialize_i128(self, value: i128) -> Result<()> {
        self.serialize_str(itoa::Buffer::new().format(value))
    }

    fn serialize_u128(self, value: u128) -> Result<()> {
        self.serialize_str(itoa::Buffer::new().format(value))
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<()> {
        if self.place.numbers != Manner::Careful {
            let word = u64::from_le_bytes(if value { *b"true    " } else { *b"false   " });
            return self.number(false, |out| digits::push_word(out, word, 5 - usize::from(value)));
        }
        self.spelled(|text, row| {
            let (yes, no) =
                row.style.bool_words.as_ref().map_or(("true", "false"), |(yes, no)| (yes, no));
            text.push_str(if value { yes } else { no });
            Ok(())
        })
    }

    fn serialize_f32(self, value: f32) -> Result<()> {
        self.number(true, |out| digits::push_shortest(out, value))
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<()> {
        self.text(value.as_bytes())
    }

    fn collect_str<T: std::fmt::Display + ?Sized>(self, value: &T) -> Result<()> {
        self.spelled(|text, _| {
            std::fmt::write(text, format_args!("{value}")).map_err(serde::ser::Error::custom)
        })
    }

    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.spelled(|text, _| {
            hex::encode(value, text);
            Ok(())
        })
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.row.nothing(self.place, true);
        Ok(())
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        self.row.wrapping.is_optional = true;
        value.serialize(self.unwrap()?)
    }

    fn serialize_unit(self) -> Result<()> {
        self.row.nothing(self.place, false);
        Ok(())
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        self.serialize_unit()
    }

    #[inline]
    fn serialize_unit_variant(self, _: &'static str, _: u32, name: &'static str) -> Result<()> {
        let place = self.place;
        let is_scalar = match place.shape {
            Shape::Structure => place.find(VARIANT, !self.row.is_exact).is_none(),
            Shape::Alternatives => place.alternative(Form::Enum).is_none(),
            _ => true,
        };
        if is_scalar {
            return self.text(name.as_bytes());
        }
        let (row, parts) = self.variant(name)?;
        parts.end(row)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        self.row.wrapping.is_verbatim = name == VERBATIM;
        if name == VERBATIM && self.place.is_record() {
            self.row.is_untyped = true;
        }
        value.serialize(self.unwrap()?)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        let (row, mut parts) = self.variant(name)?;
        let index = parts.variant_index(name, !row.is_exact)?;
        parts.component(row, index, |emit| {
            value.serialize(emit).map_err(|error| error.within_field(name))
        })?;
        parts.end(row)
    }

    #[inline]
    fn serialize_seq(mut self, _: Option<usize>) -> Result<Sequence<'a>> {
        let detour = self.enter(Form::List);
        match self.place.shape {
            Shape::List => Ok(Sequence::List(List::new(self.row, self.place, detour))),
            _ => Sequence::other(self, Form::List, detour),
        }
    }

    /// The usual list needs none of the state that a [`Sequence`] carries.
    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<()> {
        if self.place.shape != Shape::List {
            let mut sequence = self.serialize_seq(None)?;
            items.into_iter().try_for_each(|item| sequence.element(&item))?;
            return sequence.finish().map(drop);
        }
        let mut list = List::new(self.row, self.place, None);
        items.into_iter().try_for_each(|item| list.item(&item))?;
        list.finish().map(drop)
    }

    fn serialize_tuple(mut self, _: usize) -> Result<Sequence<'a>> {
        let detour = self.enter(Form::Tuple);
        Sequence::other(self, Form::Tuple, detour)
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
        self.variant_with_data(name, |data| data.serialize_tuple(length))
    }

    #[inline]
    fn serialize_map(self, length: Option<usize>) -> Result<Map<'a>> {
        Map::new(self, length.is_none())
    }

    #[inline]
    fn serialize_struct(mut self, _: &'static str, _: usize) -> Result<Structure<'a>> {
        let detour = self.enter(Form::Fields);
        Ok(Structure::new(self.row, self.place, detour))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        length: usize,
    ) -> Result<Self::SerializeStructVariant> {
        self.variant_with_data(name, |data| data.serialize_struct(name, length))
    }
}

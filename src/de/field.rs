//! The deserializer for one value.
//!
//! Each method has a short way for the usual plan, and leaves the rest to [`Field::resolve`].

use std::any::type_name;

use serde::de::value::MapDeserializer;
use serde::de::{Deserializer, Visitor};

use super::by_name::ByName;
use super::cursor::Cursor;
use super::entries::Entries;
use super::key::Name;
use super::lists::{Items, Pairs, Positions};
use super::shown::Plainly;
use super::variant::Variant;
use crate::assumptions::type_names::{is_buffer, is_wrapped_visitor};
use crate::bind::{Inside, Place, Shortcut};
use crate::error::{Error, Result};
use crate::header::names::{RAW, VERBATIM};
use crate::syntax::plain;
use crate::trace::{Kind, Width};

pub(crate) struct Field<'c, 'de, 'a> {
    pub(super) cursor: &'c mut Cursor<'de, 'a>,
    pub(super) place: &'a Place,
}

impl<'de, 'a> Field<'_, 'de, 'a> {
    pub(super) fn reborrow(&mut self) -> Field<'_, 'de, 'a> {
        Field { cursor: self.cursor, place: self.place }
    }

    pub(super) fn is_absent(&self) -> bool {
        self.cursor.is_absent(self.place)
    }

    /// For a place that has been resolved.
    fn visit_list<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match &self.place.inside {
            Inside::Items(item) => visitor.visit_seq(Items::new(self, item)),
            Inside::Positions(positions) => visitor.visit_seq(Positions::new(self, positions)?),
            Inside::Bracketed(list) => self.in_brackets(list, |field| field.visit_list(visitor)),
            _ => Err(self.mismatch()),
        }
    }

    fn visit_entries<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match &self.place.inside {
            Inside::Pairs(pairs) => visitor.visit_map(Pairs::new(self, pairs)),
            _ => visitor.visit_map(Entries::new(self)?),
        }
    }

    #[inline(never)]
    fn other_text<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.own_text() {
            Some(text) => visitor.visit_borrowed_str(text),
            None => self.text()?.visit(visitor),
        }
    }

    fn other_list<V: Visitor<'de>>(self, kind: Kind, visitor: V) -> Result<V::Value> {
        self.resolve(kind)?.visit_list(visitor)
    }

    /// Shows the value as the plan says that the type wants it.
    fn any<V: Visitor<'de>>(mut self, asked: Kind, visitor: V) -> Result<V::Value> {
        if !(self.place.is_plain && self.place.want.is_traced()) || matches!(asked, Kind::Verbatim)
        {
            self.place = self.place.serving(asked, self.cursor.rules());
        }
        if self.cursor.leaf().is_textless() && self.is_null() {
            return visitor.visit_unit();
        }
        let mut field = if self.place.is_plain { self } else { self.follow()? };
        match &field.place.inside {
            Inside::Leaf | Inside::Whole => field.visit_leaf(visitor),
            Inside::Fields(fields) if fields.is_variant_in_order && field.has_each_of(fields) => {
                field.visit_in_order(fields, visitor)
            }
            Inside::Fields(_) | Inside::Pairs(_) => field.visit_entries(visitor),
            Inside::Variants(variants) => match Variant::of(field, variants)? {
                variant if variant.has_data() => visitor.visit_map(variant),
                variant => variant.name().deserialize_any(visitor),
            },
            _ => field.visit_list(visitor),
        }
    }
}

/// The methods for integers, which differ only in their type. `$sign` is `signed` or `unsigned`.
macro_rules! integers {
    ($sign:ident: $($method:ident $visit:ident $type:ident)*) => {$(
        #[inline(never)]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let plain = self.plain(plain::$sign).and_then(|it| $type::try_from(it).ok());
            visitor.$visit(match plain {
                Some(value) => value,
                None => self.$sign(Width::$sign($type::BITS))? as $type,
            })
        }
    )*};
}

impl<'de> Deserializer<'de> for Field<'_, 'de, '_> {
    type Error = Error;

    integers!(unsigned: deserialize_u8 visit_u8 u8  deserialize_u16 visit_u16 u16
        deserialize_u32 visit_u32 u32  deserialize_u64 visit_u64 u64  deserialize_u128 visit_u128 u128);
    integers!(signed: deserialize_i8 visit_i8 i8  deserialize_i16 visit_i16 i16
        deserialize_i32 visit_i32 i32  deserialize_i64 visit_i64 i64  deserialize_i128 visit_i128 i128);

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f32(self.f32()?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f64(self.f64()?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_bool(self.bool()?)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.cursor.plain_text(self.place) {
            Some(text) => visitor.visit_borrowed_str(text),
            None => self.other_text(visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.place.shortcut {
            Shortcut::Tag(name) => visitor.visit_borrowed_str(name),
            _ => self.deserialize_str(visitor),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_byte_buf(self.bytes()?)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.cursor.leaf().is_textless() && self.is_none() {
            return visitor.visit_none();
        }
        let place = self.place;
        self.cursor.wrapped(|cursor| visitor.visit_some(Field { cursor, place }))
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if !self.place.node.is_record {
            self.nothing()?;
        }
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        let place = self.place;
        match name {
            VERBATIM => self.any(Kind::Verbatim, visitor),
            RAW => {
                let text = self.resolve(Kind::Raw(RAW))?.text()?;
                visitor.visit_map(MapDeserializer::new([(RAW, text.as_str())].into_iter()))
            }
            _ => {
                self.cursor.wrapped(|cursor| visitor.visit_newtype_struct(Field { cursor, place }))
            }
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match &self.place.inside {
            Inside::Items(item) => visitor.visit_seq(Items::new(self, item)),
            _ => self.other_list(Kind::List, visitor),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.other_list(Kind::Tuple(length), visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if let (Inside::Fields(_), Kind::Map | Kind::Hidden) =
            (&self.place.inside, self.place.want.kind())
        {
            return self.visit_entries(visitor);
        }
        match self.open_gap() {
            Some(gap) => self.before_probing(gap, |field| field.visit_entries(visitor)),
            None => self.resolve(Kind::Map)?.visit_entries(visitor),
        }
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let field = match &self.place.inside {
            Inside::Fields(fields) if std::ptr::eq(fields.listed, names) => self,
            _ => self.resolve(Kind::Struct(names))?,
        };
        match &field.place.inside {
            Inside::Fields(_) if const { is_wrapped_visitor::<V>() } => {
                let place = field.place.with_every_name(field.cursor.rules());
                by_name(Field { place, ..field }, visitor)
            }
            Inside::Fields(fields) if fields.is_in_order => field.visit_in_order(fields, visitor),
            _ => by_name(field, visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(
            match self.cursor.plain_text(self.place).filter(|name| names.contains(name)) {
                Some(name) => Variant::without_data(self, Name::lent(name)),
                None => Variant::listed(self, names)?,
            },
        )
    }

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.plainly_shown() {
            Some(Plainly::Text(text)) => visitor.visit_borrowed_str(text),
            Some(Plainly::Integer(value)) => visitor.visit_u64(value),
            Some(Plainly::Float(value)) => visitor.visit_f64(value),
            None if matches!(self.place.want.kind(), Kind::Unknown)
                && is_buffer(type_name::<V::Value>()) =>
            {
                self.any(Kind::Silent, visitor)
            }
            None => self.any(Kind::Any, visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }
}

/// Kept apart, so that the usual way through a struct stays short.
#[inline(never)]
fn by_name<'de, V: Visitor<'de>>(field: Field<'_, 'de, '_>, visitor: V) -> Result<V::Value> {
    ByName::Record(&mut Entries::new(field)?).visit(visitor)
}

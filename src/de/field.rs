//! The deserializer for one value, which sends each request to the code for the header's shape.

use serde::de::{Deserializer, Visitor};

use super::cursor::{Cursor, Siblings};
use super::entries::{Entries, Mode};
use super::memory::{Class, Reading};
use super::parts::{Fields, InOrder, Items, Pairs, Positions, visit_empty_map};
use super::plan::Node;
use crate::error::{Error, ErrorKind, Result};
use crate::header::layout::{Idiom, Shape};
use crate::header::names::VERBATIM;
use crate::header::names::{Form, VALUE};
use crate::syntax::plain;

pub(crate) struct Field<'c, 'de, 'a> {
    pub(super) cursor: &'c mut Cursor<'de, 'a>,
    pub(super) node: &'a Node,
}

impl<'de, 'a> Field<'_, 'de, 'a> {
    #[inline(always)]
    pub(super) fn children(&self) -> &'a [Node] {
        self.cursor.record.plan.children(self.node)
    }

    #[inline(always)]
    pub(super) fn is_absent(&self) -> bool {
        match self.node.is_record() {
            true => self.cursor.leaves.iter().all(|leaf| leaf.is_absent() && leaf.ends_field()),
            false => self.cursor.is_absent(self.node),
        }
    }

    /// The value in the one component that stands for this value: the form that is filled among
    /// alternatives, or the inner list of a list of lists.
    pub(super) fn inner(self, wanted: Form) -> Self {
        let (start, children) = (self.cursor.at, self.children());
        let mut siblings = Siblings::of(self.node, self.cursor);
        let mut chosen = (0, &children[0], start);
        for child in children {
            if !siblings.advance(self.cursor) {
                break;
            }
            let rank = match Form::named(&child.name) {
                _ if !self.cursor.is_absent(child) => 3,
                form if form == Some(wanted) => 2,
                form => u8::from(form != Some(Form::Scalar)),
            };
            if rank > chosen.0 {
                chosen = (rank, child, self.cursor.at);
            }
        }
        self.cursor.at = chosen.2;
        Self { node: chosen.1, ..self }
    }

    /// How many components the record has here, and how many up to the last that has a value.
    pub(super) fn filled_positions(&mut self) -> (usize, usize) {
        let (start, mut siblings) = (self.cursor.at, Siblings::of(self.node, self.cursor));
        let (mut found, mut filled) = (0, 0);
        while siblings.advance(self.cursor) {
            let node = self.children().get(found).unwrap_or(self.cursor.record.plan.surplus());
            found += 1;
            filled = if self.cursor.is_absent(node) { filled } else { found };
        }
        self.cursor.at = start;
        (found, filled)
    }

    pub(super) fn has_inner(&self) -> bool {
        self.node.shape == Shape::Alternatives || self.node.idiom == Idiom::Wrapper
    }

    #[cold]
    pub(super) fn mismatch(&self, wanted: Form) -> Error {
        let declared = match self.node.shape {
            Shape::Leaf => "a single value",
            Shape::List => "a list",
            _ if self.node.is_record() => "several columns",
            _ => "a structure",
        };
        let cause =
            format!("the header declares {declared}, but the type needs {}", wanted.description());
        Error::new(ErrorKind::Mismatch, cause).with_remedy(
            "mend the declaration in the file, or replace it with `ReaderBuilder::header`",
        )
    }

    /// A structure of which the header knows nothing, as its cells were all empty.
    fn hollow<V: Visitor<'de>>(self, length: usize, wanted: Form, visitor: V) -> Result<V::Value> {
        if !self.cursor.leaf().is_textless() || self.cursor.leaf().level >= self.node.level {
            return Err(self.mismatch(wanted));
        }
        let empty = self.cursor.record.plan.surplus();
        self.cursor.wrapped(|cursor| visitor.visit_seq(Positions::hollow(cursor, empty, length)))
    }

    #[inline(never)]
    fn other_str<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let leaf = self.scalar()?;
        self.cursor.visit_text(leaf, visitor)
    }

    #[inline(never)]
    fn other_struct<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.node.shape {
            Shape::Alternatives => self.inner(Form::Fields).deserialize_struct("", fields, visitor),
            _ => self.hollow(fields.len(), Form::Fields, visitor),
        }
    }

    #[inline(never)]
    fn other_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.has_inner() {
            self.inner(Form::List).deserialize_seq(visitor)
        } else if self.cursor.is_blank_row() && self.node.is_record() && self.children().len() > 1 {
            // A list of cells has no field that could be required.
            self.hollow(0, Form::List, visitor)
        } else if self.node.is_record() || self.node.idiom == Idiom::Tuple {
            Positions::visit(self, None, visitor)
        } else {
            self.hollow(0, Form::List, visitor)
        }
    }
}

macro_rules! integers {
    ($plain:ident: $($method:ident $visit:ident $type:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let plain = self.cursor.plain_bytes(self.node).and_then(|(bytes, length)| plain::$plain(bytes, length));
            visitor.$visit(match plain.map($type::try_from) {
                Some(Ok(value)) => value,
                _ => self.integer(|| format!("a whole number from {} to {}", $type::MIN, $type::MAX))?,
            })
        }
    )*};
}

macro_rules! floats {
    ($($method:ident $visit:ident $type:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let mark = self.cursor.record.plan.rules.spelling.decimal_mark();
            let plain = self.cursor.plain_bytes(self.node).and_then(|(bytes, length)| plain::$type(bytes, length, mark));
            visitor.$visit(match plain {
                Some(value) => value,
                None => self.float()?,
            })
        }
    )*};
}

#[allow(clippy::unnecessary_fallible_conversions)] // One macro serves every width.
impl<'de> Deserializer<'de> for Field<'_, 'de, '_> {
    type Error = Error;

    integers!(unsigned: deserialize_u8 visit_u8 u8  deserialize_u16 visit_u16 u16
        deserialize_u32 visit_u32 u32  deserialize_u64 visit_u64 u64  deserialize_u128 visit_u128 u128);
    integers!(signed: deserialize_i8 visit_i8 i8  deserialize_i16 visit_i16 i16
        deserialize_i32 visit_i32 i32  deserialize_i64 visit_i64 i64  deserialize_i128 visit_i128 i128);
    floats!(deserialize_f32 visit_f32 f32  deserialize_f64 visit_f64 f64);

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        // The length picks the word, so that the value is no branch to predict.
        let plain = self.cursor.plain_bytes(self.node).and_then(|(bytes, length)| {
            let word = [b"fals", b"true"][usize::from(length == 4)];
            let is_word = (length == 4) | ((length == 5) & (*bytes.get(4)? == b'e'));
            (is_word && bytes.starts_with(word)).then_some(length == 4)
        });
        visitor.visit_bool(match plain {
            Some(value) => value,
            None => self.bool()?,
        })
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.cursor.lasting_text(self.node) {
            Some(text) => visitor.visit_borrowed_str(text),
            None => self.other_str(visitor),
        }
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if let Some(trial) = &mut self.cursor.memory.trial {
            trial.tags.push(self.node.id);
        }
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let leaf = self.scalar()?;
        visitor.visit_byte_buf(self.bytes(leaf)?)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Self { cursor, node } = &self;
        if cursor.leaf().is_textless() {
            // `""` is `None` only for a type that has refused it before.
            let refuses_quotes = || {
                cursor.memory.current(cursor.slot(node, Class::QuotedEmpty)) == Some(Reading::Unit)
            };
            if self.is_absent() || (cursor.is_quoted_empty(node) && refuses_quotes()) {
                return visitor.visit_none();
            }
        }
        let node = self.node;
        self.cursor.wrapped(|cursor| visitor.visit_some(Field { cursor, node }))
    }

    fn deserialize_unit<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if !self.node.is_record() && !self.is_absent() {
            let leaf = self.scalar()?;
            self.nothing(leaf)?;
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

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == VERBATIM {
            return self.verbatim(visitor);
        }
        let node = self.node;
        self.cursor.wrapped(|cursor| visitor.visit_newtype_struct(Field { cursor, node }))
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.node.shape {
            Shape::List => visitor.visit_seq(Items::new(self)),
            _ => self.other_seq(visitor),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        match self.node.shape {
            _ if self.has_inner() => self.inner(Form::Tuple).deserialize_tuple(length, visitor),
            Shape::Leaf => self.hollow(length, Form::Tuple, visitor),
            Shape::List => Items::new(self).visit_exactly(length, visitor),
            _ => Positions::visit(self, Some(length), visitor),
        }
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
        match self.node.shape {
            _ if self.has_inner() => self.inner(Form::Map).deserialize_map(visitor),
            Shape::Structure => {
                let mode = self.node.map.map_or(Mode::Struct, Mode::Map);
                Entries::visit(self, mode, visitor)
            }
            _ if self.is_absent() => visit_empty_map(visitor),
            Shape::List => match self.cursor.record.plan.children(&self.children()[0]) {
                [key, _] if key.name != VALUE => visitor.visit_map(Pairs::new(self)),
                _ => Err(self.mismatch(Form::Map)),
            },
            _ => Err(self.mismatch(Form::Map)),
        }
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if self.node.shape != Shape::Structure {
            return self.other_struct(fields, visitor);
        }
        let binding = self.cursor.record.plan.binding(self.node, fields);
        let memory = &self.cursor.memory;
        let omits = memory.nodes[self.node.id].omits || memory.trial.is_some();
        match binding.is_in_order && !omits {
            true => visitor.visit_seq(InOrder::new(self)),
            false => Fields::visit(self, &binding.keys, omits, visitor),
        }
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.variant(variants, visitor)
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.any(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }
}

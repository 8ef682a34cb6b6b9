//! Externally tagged enums: the variant's name, and a component for each variant that has data.

use serde::de::{DeserializeSeed, Deserializer, EnumAccess, MapAccess, VariantAccess, Visitor};

use super::cursor::{Cursor, Siblings};
use super::field::Field;
use super::key::Name;
use super::plan::Node;
use crate::error::{Error, ErrorKind, Result, Spot, quoted};
use crate::header::layout::Shape;
use crate::header::names::Form;
use crate::syntax::tape::Leaf;

/// Where an enum's parts are on the tape.
pub(super) struct Choice<'a> {
    pub tag: Leaf,
    /// The variant's own component and its first leaf.
    pub data: Option<(&'a Node, usize)>,
    /// Another component that has a value.
    pub stray: Option<Spot>,
}

impl<'c, 'de, 'a> Field<'c, 'de, 'a> {
    #[inline]
    pub(super) fn variant<V: Visitor<'de>>(
        self,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let Some(name) = self
            .cursor
            .lasting_text(self.node)
            .filter(|name| name.as_bytes().first() > Some(&b' ') && !name.ends_with(' '))
        else {
            return self.other_variant(variants, visitor);
        };
        visitor.visit_enum(Variant { cursor: self.cursor, name: Some(name), data: None })
    }

    #[inline(never)]
    fn other_variant<V: Visitor<'de>>(
        mut self,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let plan = self.cursor.record.plan;
        let choice = match self.node.shape {
            Shape::Alternatives => return self.inner(Form::Enum).variant(variants, visitor),
            Shape::Structure if let Some(tag) = plan.tag(self.node) => self.choice(tag, |name| {
                variants.iter().any(|&variant| variant == name || plan.loosely_equal(variant, name))
            }),
            _ => Choice { tag: self.scalar()?, data: None, stray: None },
        };
        if let Some(spot) =
            choice.stray.filter(|_| variants.contains(&self.cursor.text(choice.tag).trim()))
        {
            let cause = format!(
                "the variant is {}, but another one has data",
                quoted(self.cursor.text(choice.tag))
            );
            let remedy = "fill only the part that is named after the variant";
            return Err(Error::new(ErrorKind::Value, cause).with_remedy(remedy).with_spot(spot));
        }
        let name = self.cursor.text(choice.tag);
        let name = if !variants.contains(&name) && variants.contains(&name.trim()) {
            name.trim()
        } else {
            name
        };
        visitor.visit_enum(Variant { cursor: self.cursor, name: Some(name), data: choice.data })
    }

    /// Leaves the cursor where it was. Only components that pass `is_variant` can be stray.
    pub(super) fn choice(&mut self, tag: &Node, is_variant: impl Fn(&str) -> bool) -> Choice<'a> {
        let (start, first) = (self.cursor.at, Siblings::of(self.node, self.cursor));
        let mut siblings = first;
        let is_present = (self.node.children.start..=tag.id).all(|_| siblings.advance(self.cursor));
        let mut choice = Choice {
            tag: if is_present { self.cursor.leaf() } else { Leaf::EMPTY },
            data: None,
            stray: None,
        };
        let name = self.cursor.text(choice.tag);
        let others = || self.children().iter().filter(|child| child.id != tag.id);
        let has_own = others().any(|child| child.name == name);

        (self.cursor.at, siblings) = (start, first);
        for child in self.children() {
            if !siblings.advance(self.cursor) {
                break;
            }
            let is_filled = !self.cursor.is_absent(child);
            let is_own = || match has_own {
                true => child.name == name,
                false => is_filled && self.cursor.record.plan.loosely_equal(&child.name, name),
            };
            if child.id == tag.id {
            } else if choice.data.is_none() && is_own() {
                choice.data = Some((child, self.cursor.at));
            } else if is_filled && is_variant(&child.name) {
                choice.stray = Some(Spot::new(self.cursor.position(), child.id));
            }
        }
        self.cursor.at = start;
        choice
    }
}

pub(super) struct Variant<'c, 'de, 'a> {
    cursor: &'c mut Cursor<'de, 'a>,
    name: Option<&'c str>,
    data: Option<(&'a Node, usize)>,
}

impl<'c, 'de, 'a> Variant<'c, 'de, 'a> {
    #[inline]
    pub fn new(cursor: &'c mut Cursor<'de, 'a>, choice: Choice<'a>) -> Self {
        Self { name: Some(cursor.text(choice.tag)), cursor, data: choice.data }
    }

    #[inline]
    fn name(&mut self) -> Option<Name<'de, 'c>> {
        self.name.take().map(Name::Fleeting)
    }

    fn data<T>(&mut self, read: impl FnOnce(Field<'_, 'de, 'a>) -> Result<T>) -> Result<T> {
        let Some((node, at)) = self.data else {
            let empty = self.cursor.record.plan.surplus();
            return self.cursor.wrapped(|cursor| cursor.within(empty, false, read));
        };
        self.cursor.at = at;
        self.cursor.within(node, true, read)
    }
}

impl<'de> EnumAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self)> {
        Ok((seed.deserialize(self.name().unwrap_or(Name::Lasting("")))?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn unit_variant(mut self) -> Result<()> {
        match self.data {
            Some(_) => self.data(|field| serde::Deserialize::deserialize(field)),
            None => Ok(()),
        }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        self.data(|field| seed.deserialize(field))
    }

    fn tuple_variant<V: Visitor<'de>>(mut self, length: usize, visitor: V) -> Result<V::Value> {
        self.data(|field| field.deserialize_tuple(length, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        mut self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.data(|field| field.deserialize_struct("", fields, visitor))
    }
}

/// Serde's buffer takes an enum as a map with one entry.
impl<'de> MapAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.name().map(|name| seed.deserialize(name)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.data(|field| seed.deserialize(field))
    }
}

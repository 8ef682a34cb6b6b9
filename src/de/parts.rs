//! Handing out the items of a list and the components of a structure to a type that says what it is.

use std::slice;

use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::binding::Key;
use super::cursor::{Cursor, Siblings};
use super::field::Field;
use super::key::Name;
use super::memory::Reading;
use super::plan::Node;
use crate::error::{Error, ErrorKind, Result};
use crate::header::layout::Idiom;
use crate::header::names::{are_shuffled_positions, shuffled_positions};

pub(super) struct Items<'c, 'de, 'a> {
    cursor: &'c mut Cursor<'de, 'a>,
    item: &'a Node,
    siblings: Siblings,
    /// A list that is just `""` has one item, and the quotes are not the item's.
    has_text: bool,
}

impl<'c, 'de, 'a> Items<'c, 'de, 'a> {
    #[inline(always)]
    pub fn new(list: Field<'c, 'de, 'a>) -> Self {
        let leaf = list.cursor.leaf();
        Self {
            item: &list.cursor.record.plan.nodes[list.node.children.start],
            siblings: Siblings::of(list.node, list.cursor),
            has_text: leaf.start != leaf.end || leaf.level >= list.node.level,
            cursor: list.cursor,
        }
    }

    pub fn visit_exactly<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        match self.siblings.remaining(self.cursor) {
            found if found == length => visitor.visit_seq(self),
            found => Err(wrong_length(length, found)),
        }
    }
}

#[cold]
fn wrong_length(expected: usize, found: usize) -> Error {
    Error::new(ErrorKind::Count, format!("expected {expected} values, found {found}"))
        .with_remedy("use a `Vec` if their number varies")
}

impl<'de> SeqAccess<'de> for Items<'_, 'de, '_> {
    type Error = Error;

    #[inline(always)]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self.siblings.advance(self.cursor) {
            true => self.cursor.read(self.item, self.has_text, seed).map(Some),
            false => Ok(None),
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.siblings.remaining(self.cursor))
    }
}

/// A struct's fields where the header has them in the struct's own order.
pub(super) struct InOrder<'c, 'de, 'a> {
    cursor: &'c mut Cursor<'de, 'a>,
    nodes: slice::Iter<'a, Node>,
    siblings: Siblings,
}

impl<'c, 'de, 'a> InOrder<'c, 'de, 'a> {
    #[inline(always)]
    pub fn new(field: Field<'c, 'de, 'a>) -> Self {
        let siblings = Siblings::of(field.node, field.cursor);
        Self { nodes: field.children().iter(), siblings, cursor: field.cursor }
    }
}

impl<'de> SeqAccess<'de> for InOrder<'_, 'de, '_> {
    type Error = Error;

    #[inline(always)]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(node) = self.nodes.next() else { return Ok(None) };
        let is_present = self.siblings.advance(self.cursor);
        self.cursor.read(node, is_present, seed).map(Some)
    }

    #[inline(always)]
    fn next_element<T: serde::Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(std::marker::PhantomData)
    }
}

/// A struct's fields by name.
pub(super) struct Fields<'c, 'de, 'a> {
    cursor: &'c mut Cursor<'de, 'a>,
    parts: std::iter::Zip<slice::Iter<'a, Node>, slice::Iter<'a, Key>>,
    siblings: Siblings,
    omits: bool,
    current: (&'a Node, bool),
}

impl<'c, 'de, 'a> Fields<'c, 'de, 'a> {
    #[inline(never)]
    pub fn visit<V: Visitor<'de>>(
        field: Field<'c, 'de, 'a>,
        keys: &'a [Key],
        omits: bool,
        visitor: V,
    ) -> Result<V::Value> {
        let siblings = Siblings::of(field.node, field.cursor);
        let parts = field.children().iter().zip(keys);
        let current = (field.cursor.record.plan.surplus(), false);
        visitor.visit_map(Self { cursor: field.cursor, parts, siblings, omits, current })
    }

    #[inline(never)]
    fn is_omitted(&mut self, node: &Node, is_present: bool, key: &str) -> bool {
        let Some(slot) = self.cursor.empty_slot(node, is_present) else { return false };
        let is_omitted = self.cursor.memory.current(slot) == Some(Reading::Omit);
        if is_omitted && let Some(trial) = &mut self.cursor.memory.trial {
            trial.keys.insert(node.id, key.to_owned());
            self.cursor.note_omission(slot);
        }
        is_omitted
    }
}

impl<'de> MapAccess<'de> for Fields<'_, 'de, '_> {
    type Error = Error;

    #[inline(always)]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let name = loop {
            let Some((node, key)) = self.parts.next() else { return Ok(None) };
            let is_present = self.siblings.advance(self.cursor);
            self.current = (node, is_present);
            let name = match *key {
                Key::Field(name) => name,
                Key::Declared(name) => {
                    self.cursor.whole = node.id;
                    name
                }
                Key::Unknown
                    if !node.is_unnamed && self.cursor.empty_slot(node, is_present).is_none() =>
                {
                    break Name::Fleeting(&node.name);
                }
                Key::Unknown | Key::Ignored => continue,
            };
            if !(self.omits && self.is_omitted(node, is_present, name)) {
                break Name::Lasting(name);
            }
        };
        seed.deserialize(name).map(Some)
    }

    #[inline(always)]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.cursor.read(self.current.0, self.current.1, seed)
    }
}

/// A structure's components by position, for a tuple or a sequence.
pub(super) struct Positions<'c, 'de, 'a> {
    cursor: &'c mut Cursor<'de, 'a>,
    nodes: slice::Iter<'a, Node>,
    /// For the values past the last node.
    surplus: &'a Node,
    /// `None` if the record has none of the values.
    siblings: Option<Siblings>,
    remaining: usize,
}

impl<'c, 'de, 'a> Positions<'c, 'de, 'a> {
    pub fn hollow(cursor: &'c mut Cursor<'de, 'a>, empty: &'a Node, length: usize) -> Self {
        Self { cursor, nodes: [].iter(), surplus: empty, siblings: None, remaining: length }
    }

    /// Visits `length` values, or as many as there are.
    pub fn visit<V: Visitor<'de>>(
        mut field: Field<'c, 'de, 'a>,
        length: Option<usize>,
        visitor: V,
    ) -> Result<V::Value> {
        let (plan, nodes) = (field.cursor.record.plan, field.children());
        let (siblings, (found, filled)) =
            (Siblings::of(field.node, field.cursor), field.filled_positions());
        let names = nodes.iter().map(|node| &*node.name);
        if field.node.idiom != Idiom::Tuple
            && !field.node.is_record()
            && are_shuffled_positions(names)
        {
            return Err(shuffled_positions());
        }
        let named =
            nodes.len() - if field.node.is_record() { plan.rules.unnamed_columns } else { 0 };
        // Tuples of several lengths may share a place, and then the shorter ones leave empty cells.
        let remaining = match length {
            Some(length) if filled > length && !plan.rules.extra_fields => {
                return Err(wrong_length(length, filled));
            }
            Some(length) if length > nodes.len().max(found) && !plan.rules.missing_fields => {
                return Err(wrong_length(length, nodes.len()));
            }
            Some(length) => length,
            None if field.node.is_record() && found > nodes.len() => found,
            None if field.node.is_record() => filled.max(found.min(named)),
            None => nodes.len(),
        };
        let surplus = plan.surplus();
        visitor.visit_seq(Self {
            cursor: field.cursor,
            nodes: nodes.iter(),
            surplus,
            siblings: Some(siblings),
            remaining,
        })
    }
}

impl<'de> SeqAccess<'de> for Positions<'_, 'de, '_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(remaining) = self.remaining.checked_sub(1) else { return Ok(None) };
        self.remaining = remaining;
        let is_present =
            self.siblings.as_mut().is_some_and(|siblings| siblings.advance(self.cursor));
        let node = self.nodes.next().unwrap_or(self.surplus);
        self.cursor.read(node, is_present, seed).map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.remaining)
    }
}

/// A map that is written as a list whose item has two components.
pub(super) struct Pairs<'c, 'de, 'a> {
    items: Items<'c, 'de, 'a>,
    parts: Siblings,
}

impl<'c, 'de, 'a> Pairs<'c, 'de, 'a> {
    pub fn new(list: Field<'c, 'de, 'a>) -> Self {
        let items = Items::new(list);
        Self { parts: Siblings::of(items.item, items.cursor), items }
    }

    fn part<S: DeserializeSeed<'de>>(&mut self, index: usize, seed: S) -> Result<S::Value> {
        let Items { cursor, item, .. } = &mut self.items;
        let is_present = self.parts.advance(cursor);
        cursor.read(&cursor.record.plan.children(item)[index], is_present, seed)
    }
}

impl<'de> MapAccess<'de> for Pairs<'_, 'de, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if !self.items.siblings.advance(self.items.cursor) {
            return Ok(None);
        }
        self.parts = Siblings::of(self.items.item, self.items.cursor);
        self.part(0, seed).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.part(1, seed)
    }

    fn size_hint(&self) -> Option<usize> {
        self.items.size_hint()
    }
}

pub(super) fn visit_empty_map<'de, V: Visitor<'de>>(visitor: V) -> Result<V::Value> {
    visitor.visit_map(serde::de::value::MapDeserializer::new(std::iter::empty::<((), ())>()))
}

//! Handing out a structure's components under the header's own names.

use std::slice;

use serde::de::{DeserializeSeed, MapAccess, Visitor};

use super::cursor::{Cursor, Siblings};
use super::field::Field;
use super::key::Name;
use super::memory::{Class, Reading};
use super::plan::{EmptyEntries, Node};
use crate::error::{Error, ErrorKind, Result, Spot, quoted};

/// Who takes the entries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// A [`Value`](crate::Value), which takes repeated names too.
    Verbatim,
    Map(EmptyEntries),
    /// What may be a struct that hides its fields.
    Struct,
    /// A type that takes any value, and is shown empty cells unless it refuses them.
    Any,
}

pub(super) struct Entries<'c, 'de, 'a> {
    cursor: &'c mut Cursor<'de, 'a>,
    nodes: slice::Iter<'a, Node>,
    siblings: Siblings,
    mode: Mode,
    current: (&'a Node, bool),
    /// The first leaf of the current component, if it is to be given again.
    again: Option<usize>,
    has_given_no_name: bool,
}

impl<'c, 'de, 'a> Entries<'c, 'de, 'a> {
    pub fn visit<V: Visitor<'de>>(
        mut field: Field<'c, 'de, 'a>,
        mode: Mode,
        visitor: V,
    ) -> Result<V::Value> {
        let plan = field.cursor.record.plan;
        if let Some(repeated) = plan.repeated_child(field.node).filter(|_| mode != Mode::Verbatim) {
            return Err(repeated_name(&repeated.name).fatal());
        }
        let outer_context = field.enter_context();
        let entries = Entries {
            nodes: field.children().iter(),
            siblings: Siblings::of(field.node, field.cursor),
            cursor: field.cursor,
            mode,
            current: (plan.surplus(), false),
            again: None,
            has_given_no_name: false,
        };
        let value = visitor.visit_map(entries);
        field.cursor.context = outer_context;
        value
    }

    #[inline]
    fn is_shown(&mut self, node: &Node, is_present: bool) -> bool {
        let empty_slot = self.cursor.empty_slot(node, is_present);
        let is_absent = empty_slot.is_some_and(|slot| slot.class == Class::Empty);
        if is_absent && node.name.is_empty() && !self.takes_nameless(node) {
            return false;
        }
        let memory = &mut self.cursor.memory;
        if self.mode == Mode::Struct {
            memory.met_unsettled |= !is_absent && !memory.nodes[node.id].is_key_settled;
            if let Some(trial) = &mut memory.trial {
                trial.names.push((node.id, self.cursor.context, is_absent));
            }
        }
        let Some(slot) = empty_slot else { return true };
        let is_omitted = match self.mode {
            Mode::Verbatim => return true,
            Mode::Map(EmptyEntries::Omit) if is_absent => return false,
            Mode::Struct if is_absent => {
                matches!(memory.consult(slot), Reading::Natural | Reading::Omit)
            }
            _ => memory.current(slot) == Some(Reading::Omit),
        };
        if is_omitted {
            self.cursor.note_omission(slot);
        }
        !is_omitted
    }

    /// An empty column with no name is mostly a gap that a spreadsheet has left.
    #[cold]
    fn takes_nameless(&self, node: &Node) -> bool {
        let plan = self.cursor.record.plan;
        let mut nameless =
            plan.children(&plan.nodes[node.parent]).iter().filter(|child| child.name.is_empty());
        !node.is_unnamed
            && (self.mode == Mode::Verbatim
                || (matches!(self.mode, Mode::Map(_)) && nameless.nth(1).is_none()))
    }

    #[inline]
    fn give_name<S: DeserializeSeed<'de>>(&mut self, node: &Node, seed: S) -> Result<S::Value> {
        let cursor = &mut *self.cursor;
        let mut other = cursor.memory.key(node.id);
        if let Some(spelling) = &node.spelling {
            if cursor.memory.current(cursor.slot(node, Class::Container)) == Some(Reading::Whole) {
                other = other.or(Some(spelling));
            }
            if other.is_some_and(|key| key.ends_with([')', ']'])) {
                cursor.whole = node.id;
            }
        }
        let name = match (other, cursor.record.lasting.header.get(node.name_in_line.clone())) {
            (None, Some(name)) => Name::Lasting(name),
            _ => Name::Fleeting(other.unwrap_or(&node.name)),
        };
        let spot = Spot::new(cursor.position(), node.id);
        seed.deserialize(name).map_err(|error| error.with_spot(spot))
    }
}

#[cold]
fn repeated_name(name: &str) -> Error {
    Error::new(ErrorKind::Mismatch, format!("the header has the name {} twice", quoted(name)))
        .with_remedy("rename one of them, or read the records as `Value`, which keeps both")
}

impl<'de> MapAccess<'de> for Entries<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if let Some(start) = self.again.take() {
            self.cursor.at = start;
            return self.give_name(self.current.0, seed).map(Some);
        }
        while let Some(node) = self.nodes.next() {
            let is_present = self.siblings.advance(self.cursor);
            if !self.is_shown(node, is_present) {
                continue;
            }
            if node.name.is_empty()
                && matches!(self.mode, Mode::Map(_) | Mode::Any)
                && std::mem::replace(&mut self.has_given_no_name, true)
            {
                return Err(repeated_name(""));
            }
            self.current = (node, is_present);
            if let Some(trial) = &self.cursor.memory.trial
                && trial.doubled == Some((node.id, self.cursor.context))
            {
                self.again = Some(self.cursor.at);
            }
            return self.give_name(node, seed).map(Some);
        }
        Ok(None)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.cursor.read(self.current.0, self.current.1, seed)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.nodes.len())
    }
}

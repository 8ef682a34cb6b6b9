//! Maps, which a header may declare as a list of entries or as a structure.

use serde::ser::{self, Serialize};

use super::components::Components;
use super::emit::Emit;
use super::key::{PRESENT, with_key_text};
use super::list::List;
use super::row::Context;
use super::structure::Structure;
use super::target::Target;
use crate::assumptions::writing::{is_field_name, is_flattened_unit_variant};
use crate::error::{Error, Result};
use crate::header::layout::{Idiom, Shape};
use crate::header::names::{Form, VALUE};

pub(crate) struct Map<'a> {
    layout: MapLayout<'a>,
    /// Whether this is a struct with a flattened field, so that some keys are the names of fields.
    is_flattening: bool,
    /// Where the value goes whose key has just been given.
    open: Option<&'a Target>,
}

enum MapLayout<'a> {
    /// `k^1~l^2` under `[~]^(key^value)`.
    Entries(List<'a>),
    /// `1^2` under `^(k^l)`.
    Fields(Structure<'a>),
}

impl<'a> Map<'a> {
    pub(super) fn new(mut emit: Emit<'a>, is_flattening: bool) -> Result<Self> {
        let map = |layout| Ok(Self { layout, is_flattening, open: None });
        if emit.row.context.is_verbatim && emit.target.shape == Shape::Alternatives {
            let components = Components::usual(emit.row, emit.target).verbatim();
            return map(MapLayout::Fields(Structure { row: emit.row, components }));
        }
        let is_like_struct = is_flattening || emit.target.is_record();
        let envelope = emit.enter(if is_like_struct { Form::Fields } else { Form::Map });
        let (target, is_exact) = (emit.target, emit.row.is_exact());
        let takes_entries = target.shape == Shape::List && is_entry(&target.children[0], is_exact);
        if takes_entries && !(is_like_struct && is_exact) {
            map(MapLayout::Entries(List::new(emit, envelope)))
        } else if is_like_struct || !is_exact {
            let components = Components::new(emit.row, target, envelope);
            map(MapLayout::Fields(Structure { row: emit.row, components }))
        } else {
            Err(target.mismatch(Form::Map))
        }
    }

    /// Writes or looks up the key, and gives the target of its value.
    #[inline(always)]
    fn open_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<&'a Target> {
        let is_field = self.is_flattening && is_field_name::<K>();
        match &mut self.layout {
            MapLayout::Entries(list) => {
                let entry = list.next_item()?;
                write_half(list, &entry.children[0], key)?;
                list.row.out.push(entry.delimiter);
                Ok(&entry.children[1])
            }
            MapLayout::Fields(Structure { row, components }) => {
                with_key_text(key, |name| components.open_key(row, name, is_field))
            }
        }
    }

    #[inline(always)]
    fn fill<T: Serialize + ?Sized>(&mut self, part: &Target, value: &T) -> Result<()> {
        match &mut self.layout {
            MapLayout::Entries(list) => write_half(list, part, value),
            MapLayout::Fields(Structure { row, components }) => {
                match is_flattened_unit_variant::<T>() && !row.context.is_entry {
                    true => components.fill(row, part, PRESENT),
                    false => components.fill(row, part, value),
                }
            }
        }
    }
}

/// Whether a list's item is a pair that can hold a key and a value.
fn is_entry(item: &Target, is_exact: bool) -> bool {
    let [key, _] = &*item.children else { return false };
    item.idiom == Idiom::Entry
        || (!is_exact && item.shape == Shape::Structure && &*key.name != VALUE)
}

/// Writes the key or the value of the list's last entry.
#[inline(never)]
fn write_half<T: Serialize + ?Sized>(list: &mut List<'_>, half: &Target, value: &T) -> Result<()> {
    list.row.context = Context { is_entry: half.index == 1, ..Context::default() };
    let outcome = value.serialize(Emit { row: list.row, target: half });
    outcome.map_err(|error| list.locate(half.locate(error)))
}

impl ser::SerializeMap for Map<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<()> {
        self.open_key(key).map(|part| self.open = Some(part))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self.open.take() {
            Some(part) => self.fill(part, value),
            None => Err(ser::Error::custom("a map's value came before its key")),
        }
    }

    fn serialize_entry<K, V>(&mut self, key: &K, value: &V) -> Result<()>
    where
        K: Serialize + ?Sized,
        V: Serialize + ?Sized,
    {
        let part = self.open_key(key)?;
        self.fill(part, value)
    }

    fn end(self) -> Result<()> {
        match self.layout {
            _ if self.open.is_some() => Err(ser::Error::custom("a map's last key has no value")),
            MapLayout::Entries(list) => list.finish().map(drop),
            MapLayout::Fields(structure) => structure.finish().map(drop),
        }
    }
}

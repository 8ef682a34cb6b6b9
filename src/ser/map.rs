//! Maps, which a header may declare as a list of entries or as a structure.

use serde::ser::{self, Serialize};

use super::emit::Emit;
use super::key::{PRESENT, with_key_text};
use super::list::List;
use super::parts::Parts;
use super::place::Place;
use super::row::Context;
use super::structure::Structure;
use crate::assumptions::writing::{is_field_name, is_flattened_unit_variant};
use crate::error::{Error, Result};
use crate::header::layout::{Idiom, Shape};
use crate::header::names::{Form, VALUE};

pub(crate) enum Map<'a> {
    Entries(Entries<'a>),
    Named(Named<'a>),
}

/// `k^1~l^2` under `[~]^(key^value)`.
pub(crate) struct Entries<'a> {
    list: List<'a>,
    /// The entry whose key has been written.
    entry: Option<Parts<'a>>,
}

/// `1^2` under `^(k^l)`.
pub(crate) struct Named<'a> {
    structure: Structure<'a>,
    is_unsized: bool,
    /// The part that the last key has opened.
    open: Option<&'a Place>,
}

impl<'a> Map<'a> {
    /// A struct with a flattened field comes as a map of no stated length.
    pub(super) fn new(mut emit: Emit<'a>, is_unsized: bool) -> Result<Self> {
        let named = |parts, row| {
            Ok(Self::Named(Named { structure: Structure { row, parts }, is_unsized, open: None }))
        };
        if emit.row.context.is_verbatim && emit.place.shape == Shape::Alternatives {
            return named(Parts::of_alternatives(emit.row, emit.place), emit.row);
        }
        let is_like_struct = is_unsized || emit.place.is_record();
        let envelope = emit.enter(if is_like_struct { Form::Fields } else { Form::Map });
        let Emit { row, place } = emit;
        let is_entry = |item: &Place| match &*item.children {
            [key, _] => {
                item.idiom == Idiom::Entry
                    || (!row.is_exact && item.shape == Shape::Structure && &*key.name != VALUE)
            }
            _ => false,
        };
        if place.shape == Shape::List
            && is_entry(&place.children[0])
            && !(is_like_struct && row.is_exact)
        {
            Ok(Self::Entries(Entries { list: List::new(row, place, envelope), entry: None }))
        } else if is_like_struct || !row.is_exact {
            named(Parts::new(row, place, envelope), row)
        } else {
            Err(place.mismatch(Form::Map))
        }
    }
}

#[cold]
fn no_key() -> Error {
    ser::Error::custom("a map's value came before its key")
}

impl<'a> Entries<'a> {
    /// Writes an entry's key, or with `is_value` its value.
    #[inline(never)]
    fn write<T: Serialize + ?Sized>(&mut self, text: &T, is_value: bool) -> Result<()> {
        let (entry, part) = self.open(is_value)?;
        entry.fill(self.list.row, part, text).map_err(|error| self.list.locate(error))
    }

    fn open(&mut self, is_value: bool) -> Result<(Parts<'a>, &'a Place)> {
        let mut entry = match is_value {
            true => self.entry.take().ok_or_else(no_key)?,
            false => {
                let item = self.list.next_item()?;
                Parts::new(self.list.row, item, None)
            }
        };
        let part = &entry.place().children[usize::from(is_value)];
        entry.open(self.list.row, part, Context { is_entry: is_value, ..Context::default() })?;
        self.entry = (!is_value).then_some(entry);
        Ok((entry, part))
    }
}

impl Named<'_> {
    fn open(&mut self, name: &str, is_field: bool) -> Result<()> {
        let Structure { row, parts } = &mut self.structure;
        row.context = Context { is_entry: !is_field, ..Context::default() };
        self.open = parts.open_stray(row, name);
        if self.open.is_some() { Ok(()) } else { self.open_any(name, is_field) }
    }

    #[inline(never)]
    fn open_any(&mut self, name: &str, is_field: bool) -> Result<()> {
        let Structure { row, parts } = &mut self.structure;
        let found = parts.find(row, name, is_field)?;
        let context = Context {
            is_entry: !is_field,
            may_be_scalar: found.is_declaration,
            ..Context::default()
        };
        self.open = Some(found.place);
        parts.open(row, found.place, context)
    }
}

impl ser::SerializeMap for Map<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<()> {
        match self {
            Self::Entries(entries) => entries.write(key, false),
            Self::Named(named) => {
                let is_field = named.is_unsized && is_field_name::<K>();
                with_key_text(key, |name| named.open(name, is_field))
            }
        }
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self {
            Self::Entries(entries) => entries.write(value, true),
            Self::Named(Named { structure: Structure { row, parts }, open, .. }) => {
                let part = open.take().ok_or_else(no_key)?;
                match is_flattened_unit_variant::<T>() && !row.context.is_entry {
                    true => parts.fill(row, part, &PRESENT),
                    false => parts.fill(row, part, value),
                }
            }
        }
    }

    fn end(self) -> Result<()> {
        match self {
            Self::Entries(entries) => entries.list.finish().map(drop),
            Self::Named(Named { open: Some(_), .. }) => {
                Err(ser::Error::custom("a map's last key has no value"))
            }
            Self::Named(Named { structure, .. }) => structure.parts.end(structure.row),
        }
    }
}

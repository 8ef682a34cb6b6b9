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

pub(crate) enum Map<'a> {
    AsEntries(AsEntries<'a>),
    AsFields(AsFields<'a>),
}

/// `k^1~l^2` under `[~]^(key^value)`.
pub(crate) struct AsEntries<'a> {
    list: List<'a>,
    /// The entry whose key has been written.
    entry: Option<Components<'a>>,
}

/// `1^2` under `^(k^l)`.
pub(crate) struct AsFields<'a> {
    structure: Structure<'a>,
    is_unsized: bool,
    /// The part that the last key has opened.
    open: Option<&'a Target>,
}

impl<'a> Map<'a> {
    /// A struct with a flattened field comes as a map of no stated length.
    pub(super) fn new(mut emit: Emit<'a>, is_unsized: bool) -> Result<Self> {
        let named = |components, row| {
            Ok(Self::AsFields(AsFields {
                structure: Structure { row, components },
                is_unsized,
                open: None,
            }))
        };
        if emit.row.context().is_verbatim && emit.target.shape == Shape::Alternatives {
            return named(Components::of_alternatives(emit.row, emit.target), emit.row);
        }
        let is_like_struct = is_unsized || emit.target.is_record();
        let envelope = emit.enter(if is_like_struct { Form::Fields } else { Form::Map });
        let Emit { row, target } = emit;
        let is_entry = |item: &Target| match &*item.children {
            [key, _] => {
                item.idiom == Idiom::Entry
                    || (!row.is_exact() && item.shape == Shape::Structure && &*key.name != VALUE)
            }
            _ => false,
        };
        if target.shape == Shape::List
            && is_entry(&target.children[0])
            && !(is_like_struct && row.is_exact())
        {
            Ok(Self::AsEntries(AsEntries { list: List::new(row, target, envelope), entry: None }))
        } else if is_like_struct || !row.is_exact() {
            named(Components::new(row, target, envelope), row)
        } else {
            Err(target.mismatch(Form::Map))
        }
    }
}

#[cold]
fn no_key() -> Error {
    ser::Error::custom("a map's value came before its key")
}

impl<'a> AsEntries<'a> {
    /// Writes an entry's key, or with `is_value` its value.
    #[inline(never)]
    fn write<T: Serialize + ?Sized>(&mut self, text: &T, is_value: bool) -> Result<()> {
        let (entry, part) = self.open(is_value)?;
        entry.fill(self.list.row, part, text).map_err(|error| self.list.locate(error))
    }

    fn open(&mut self, is_value: bool) -> Result<(Components<'a>, &'a Target)> {
        let mut entry = match is_value {
            true => self.entry.take().ok_or_else(no_key)?,
            false => {
                let item = self.list.next_item()?;
                Components::new(self.list.row, item, None)
            }
        };
        let part = &entry.target().children[usize::from(is_value)];
        entry.open(self.list.row, part, Context { is_entry: is_value, ..Context::default() })?;
        self.entry = (!is_value).then_some(entry);
        Ok((entry, part))
    }
}

impl<'a> AsFields<'a> {
    #[inline(always)]
    fn open_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<&'a Target> {
        let is_field = self.is_unsized && is_field_name::<K>();
        with_key_text(key, |name| {
            let Structure { row, components } = &mut self.structure;
            row.set_context(Context { is_entry: !is_field, ..Context::default() });
            components.open_if_next(row, name).map_or_else(|| self.open_any(name, is_field), Ok)
        })
    }

    #[inline(never)]
    fn open_any(&mut self, name: &str, is_field: bool) -> Result<&'a Target> {
        let Structure { row, components } = &mut self.structure;
        let found = components.find(row, name, is_field)?;
        let context = Context { may_be_scalar: found.is_declaration, ..row.context() };
        components.open(row, found.target, context).map(|()| found.target)
    }

    #[inline(always)]
    fn fill<T: Serialize + ?Sized>(&mut self, part: &Target, value: &T) -> Result<()> {
        let Structure { row, components } = &mut self.structure;
        match is_flattened_unit_variant::<T>() && !row.context().is_entry {
            true => components.fill(row, part, &PRESENT),
            false => components.fill(row, part, value),
        }
    }
}

impl ser::SerializeMap for Map<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<()> {
        match self {
            Self::AsEntries(entries) => entries.write(key, false),
            Self::AsFields(fields) => fields.open_key(key).map(|part| fields.open = Some(part)),
        }
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self {
            Self::AsEntries(entries) => entries.write(value, true),
            Self::AsFields(fields) => {
                let part = fields.open.take().ok_or_else(no_key)?;
                fields.fill(part, value)
            }
        }
    }

    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &mut self,
        key: &K,
        value: &V,
    ) -> Result<()> {
        match self {
            Self::AsEntries(entries) => {
                entries.write(key, false).and_then(|()| entries.write(value, true))
            }
            Self::AsFields(fields) => {
                let part = fields.open_key(key)?;
                fields.fill(part, value)
            }
        }
    }

    fn end(self) -> Result<()> {
        match self {
            Self::AsEntries(entries) => entries.list.finish().map(drop),
            Self::AsFields(AsFields { open: Some(_), .. }) => {
                Err(ser::Error::custom("a map's last key has no value"))
            }
            Self::AsFields(AsFields { structure, .. }) => structure.components.end(structure.row),
        }
    }
}

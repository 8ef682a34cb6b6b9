//! The shape of a type or of some values, before it has delimiters.

use std::collections::HashMap;

use super::Column;
use super::delimiters::Chooser;
use super::names::Form;
use super::spread::{self, DOT};
use crate::error::{Error, ErrorKind, Result};

/// Every form that the values at one point of a type have taken. It has no form at all if they have
/// all been `None` or `()`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub scalar: bool,
    /// The outline of the items.
    pub list: Option<Box<Outline>>,
    /// The outlines of the keys and of the values.
    pub map: Option<Box<[Outline; 2]>>,
    pub tuple: Option<Vec<Outline>>,
    pub fields: Option<OutlineFields>,
    /// The variants that have data, in the enum's order. Empty if there have only been unit variants.
    pub variants: Option<Vec<Variant>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub index: u32,
    pub name: &'static str,
    pub data: Outline,
}

/// Named parts, in the order in which they were first seen.
#[derive(Clone, Debug, Default)]
pub(crate) struct OutlineFields {
    parts: Vec<NamedOutline>,
    /// From each name and alias to the position in `parts`.
    index: HashMap<String, usize>,
    /// Fields mostly come in order, so the one after the last is tried before any name is hashed.
    next: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct NamedOutline {
    pub name: String,
    /// The names that the type reads it by.
    pub aliases: &'static [&'static str],
    /// Whether the name is a map's key, which a reader takes as it is, dots and all.
    pub is_key: bool,
    pub outline: Outline,
}

impl OutlineFields {
    /// A field that is met under an alias takes that name, as it is the one that the type writes.
    fn field(&mut self, name: &str) -> &mut NamedOutline {
        let is_next = self.parts.get(self.next).is_some_and(|field| field.name == name);
        let known = if is_next { Some(self.next) } else { self.index.get(name).copied() };
        let at = known.unwrap_or_else(|| {
            self.index.insert(name.to_owned(), self.parts.len());
            self.parts.push(NamedOutline::default());
            self.parts.len() - 1
        });
        self.next = if at + 1 < self.parts.len() { at + 1 } else { 0 };
        let field = &mut self.parts[at];
        if field.name != name {
            field.name = name.to_owned();
        }
        field
    }

    pub fn entry(&mut self, name: &str) -> &mut Outline {
        &mut self.field(name).outline
    }

    /// For the key of a map that is the record or is flattened.
    pub fn key(&mut self, name: &str) -> &mut Outline {
        let field = self.field(name);
        field.is_key = true;
        &mut field.outline
    }

    /// For a new field that is read by all of `aliases`, which may hold its name.
    pub fn aliased(&mut self, name: &str, aliases: &'static [&'static str]) -> &mut Outline {
        for &alias in aliases {
            if alias != name {
                self.index.insert(alias.to_owned(), self.parts.len());
            }
        }
        let field = self.field(name);
        field.aliases = if aliases.len() > 1 { aliases } else { &[] };
        &mut field.outline
    }
}

impl Outline {
    pub fn variant(&mut self, index: u32, name: &'static str) -> &mut Outline {
        let variants = self.variants.get_or_insert_default();
        let at = variants.iter().position(|variant| variant.name == name).unwrap_or_else(|| {
            let at = variants.partition_point(|variant| variant.index <= index);
            variants.insert(at, Variant { index, name, data: Outline::default() });
            at
        });
        &mut variants[at].data
    }

    /// Whether later values are likely to show more, because some part is an enum with data or has
    /// always been empty.
    pub fn looks_unfinished(&self) -> bool {
        let is_any = |parts: &[Self]| parts.iter().any(Self::looks_unfinished);
        !self.data_variants().is_empty()
            || self.forms(false).is_empty()
            || self.list.as_deref().is_some_and(Self::looks_unfinished)
            || self.map.as_deref().is_some_and(|entry| is_any(entry))
            || is_any(self.items())
            || self.named_parts().iter().any(|field| field.outline.looks_unfinished())
    }

    pub(super) fn items(&self) -> &[Self] {
        self.tuple.as_deref().unwrap_or_default()
    }

    pub(super) fn data_variants(&self) -> &[Variant] {
        self.variants.as_deref().unwrap_or_default()
    }

    pub(super) fn named_parts(&self) -> &[NamedOutline] {
        self.fields.as_ref().map_or(&[], |fields| &fields.parts)
    }

    pub fn has_fields(&self) -> bool {
        !self.named_parts().is_empty()
    }

    /// The forms that need room in the header. An enum that has only shown unit variants counts as
    /// a scalar, unless it is the record, which needs a named column.
    pub(super) fn forms(&self, is_record: bool) -> Vec<Form> {
        let has_data = !self.data_variants().is_empty();
        let is_enum = has_data || (self.variants.is_some() && is_record && !self.scalar);
        let has = |form: &Form| match form {
            Form::Scalar => self.scalar || (self.variants.is_some() && !is_enum),
            Form::List => self.list.is_some(),
            Form::Map => self.map.is_some(),
            Form::Tuple => !self.items().is_empty(),
            Form::Fields => self.has_fields(),
            Form::Enum => is_enum,
        };
        Form::ALL.into_iter().filter(has).collect()
    }

    /// The columns for records of this outline, with delimiters other than `reserved`. There are
    /// none if the records have no fields.
    pub fn columns(&self, reserved: &[u8]) -> Result<Vec<Column>> {
        self.columns_spread_if(false, reserved)
    }

    /// The same, but with `spreads` each structure that is not in a list becomes dotted columns.
    pub fn columns_spread_if(&self, spreads: bool, reserved: &[u8]) -> Result<Vec<Column>> {
        let columns = Chooser::new(reserved, spreads).record(self)?;
        if spreads {
            spread::columns(columns, &|it| it.structure == Some(DOT))
        } else {
            Ok(columns)
        }
    }
}

#[cold]
pub(crate) fn too_deep() -> Error {
    Error::new(ErrorKind::Limit, "the value is nested deeper than there are delimiters for")
        .with_remedy("flatten it, or write its deepest part as a string")
}

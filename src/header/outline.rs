//! The shape of a type or of some values, before it has delimiters.

use std::collections::HashMap;

use super::Column;
use super::grammar::{Grammar, declared_name, is_component_delimiter};
use super::names::{Form, ITEM, KEY, VALUE, VARIANT};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::limits::Limits;

/// Every form that the values in one place take. With no form, the place only held nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub scalar: bool,
    pub list: Option<Box<Outline>>,
    pub map: Option<Box<[Outline; 2]>>,
    pub tuple: Option<Vec<Outline>>,
    pub fields: Option<Fields>,
    /// The variants that have data, by their index in the enum.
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
pub(crate) struct Fields {
    parts: Vec<(String, Outline)>,
    index: HashMap<String, usize>,
}

impl Fields {
    pub fn entry(&mut self, name: &str) -> &mut Outline {
        let at = self.index.get(name).copied().unwrap_or_else(|| {
            self.index.insert(name.to_owned(), self.parts.len());
            self.parts.push((name.to_owned(), Outline::default()));
            self.parts.len() - 1
        });
        &mut self.parts[at].1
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

    /// Whether later values are likely to show more: an enum with data, or a place that held nothing.
    pub fn looks_unfinished(&self) -> bool {
        let fields = self.fields.iter().flat_map(|fields| &fields.parts).map(|(_, part)| part);
        let mut parts = (self.list.as_deref().into_iter())
            .chain(self.map.iter().flat_map(|entry| entry.iter()))
            .chain(self.tuple.iter().flatten())
            .chain(fields);
        self.variants.as_ref().is_some_and(|variants| !variants.is_empty())
            || self.forms(false).is_empty()
            || parts.any(Outline::looks_unfinished)
    }

    /// The forms that have text. Unit variants alone are scalars, except as the record.
    fn forms(&self, is_record: bool) -> Vec<Form> {
        let has_data = self.variants.as_ref().is_some_and(|variants| !variants.is_empty());
        let is_enum = has_data || (self.variants.is_some() && is_record && !self.scalar);
        let has = |form: &Form| match form {
            Form::Scalar => self.scalar || (self.variants.is_some() && !is_enum),
            Form::List => self.list.is_some(),
            Form::Map => self.map.is_some(),
            Form::Tuple => self.tuple.as_ref().is_some_and(|items| !items.is_empty()),
            Form::Fields => self.fields.as_ref().is_some_and(|fields| !fields.parts.is_empty()),
            Form::Enum => is_enum,
        };
        Form::ALL.into_iter().filter(has).collect()
    }

    /// The columns for records of this outline, with delimiters other than `reserved`. There are
    /// none if the records have no fields.
    pub fn columns(&self, reserved: &[u8]) -> Result<Vec<Column>> {
        let mut chooser = Chooser { reserved, enclosing: Vec::new() };
        match *self.forms(true) {
            [form @ (Form::Tuple | Form::Fields | Form::Enum)] => chooser.components(self, form),
            ref forms => chooser.alternatives(self, forms),
        }
    }
}

/// Delimiters in order of preference. Those that numbers, dates and names often hold come late.
const TOP_LIST_DELIMITERS: &[u8] = b"~|;";
const LIST_DELIMITERS: &[u8] = b";|~!*";
const COMPONENT_DELIMITERS: &[u8] = b"^:$%&";
const SPARE_DELIMITERS: &[u8] = b"`\\?<>{}!*$%&|;~:^/=@+'.,\x1c\x1d\x1e\x1f\x01\x02\x03\x04\x05\
    \x06\x07\x08\x0b\x0c\x0e\x0f\x10\x11\x12\x13\x14\x15\x16\x17\x18\x19";

/// Gives each level of an outline a delimiter that no enclosing level has.
struct Chooser<'r> {
    reserved: &'r [u8],
    enclosing: Vec<u8>,
}

impl Chooser<'_> {
    fn take(&mut self, declared: Option<u8>, preferred: &[u8]) -> Result<u8> {
        let is_free = |byte: &u8| {
            is_component_delimiter(*byte)
                && !self.enclosing.contains(byte)
                && !self.reserved.contains(byte)
        };
        let first_free = || preferred.iter().chain(SPARE_DELIMITERS).copied().find(is_free);
        let delimiter = declared.or_else(first_free).ok_or_else(too_deep)?;
        self.enclosing.push(delimiter);
        Ok(delimiter)
    }

    /// The column for a field, whose name may be a whole declaration.
    fn field(&mut self, name: &str, outline: &Outline) -> Result<Column> {
        let forms = outline.forms(false);
        if forms == [Form::Scalar] || declared_name(name).is_none() {
            return self.column(name, outline, &forms, None);
        }
        let declared = Grammar::within(&Limits::new(), &self.enclosing).column(name, 0)?;
        let is_complete = match *forms {
            [] | [Form::Fields | Form::Tuple | Form::Enum] => true,
            _ => declared.structure.is_some(),
        };
        match &declared.fault {
            Some(_) if forms.is_empty() => Ok(Column::plain(name)),
            Some(fault) => Err(fault.clone()),
            None if is_complete => Ok(declared),
            None => {
                let column = self.column(&declared.name, outline, &forms, declared.list)?;
                Ok(Column { spelling: name.to_owned(), ..column })
            }
        }
    }

    fn column(
        &mut self,
        name: &str,
        outline: &Outline,
        forms: &[Form],
        declared_list: Option<u8>,
    ) -> Result<Column> {
        let outer = self.enclosing.len();
        let mut column = Column::plain(name);
        let outcome = self.fill(&mut column, outline, forms, declared_list);
        self.enclosing.truncate(outer);
        outcome.map(|()| column).map_err(|error| error.within_field(name))
    }

    fn fill(
        &mut self,
        column: &mut Column,
        outline: &Outline,
        forms: &[Form],
        declared_list: Option<u8>,
    ) -> Result<()> {
        if matches!(forms, [] | [Form::Scalar]) {
            return Ok(());
        }
        let is_item = column.list.is_some();
        if matches!(forms, [Form::List | Form::Map]) && !is_item {
            let is_top = self.enclosing.is_empty();
            let preferred = if is_top { TOP_LIST_DELIMITERS } else { LIST_DELIMITERS };
            column.list = Some(self.take(declared_list, preferred)?);
            if let ([Form::List], Some(item)) = (forms, &outline.list) {
                return self.fill(column, item, &item.forms(false), None);
            }
        }
        column.structure = Some(self.take(None, COMPONENT_DELIMITERS)?);
        column.components = match *forms {
            [Form::List | Form::Map] if is_item => {
                vec![self.column(ITEM, outline, forms, None)?]
            }
            [form] => self.components(outline, form)?,
            _ => self.alternatives(outline, forms)?,
        };
        Ok(())
    }

    fn components(&mut self, outline: &Outline, form: Form) -> Result<Vec<Column>> {
        let mut columns = Vec::new();
        match form {
            Form::Map => {
                let entry = outline.map.iter().flat_map(|entry| entry.iter());
                for (name, part) in [KEY, VALUE].into_iter().zip(entry) {
                    columns.push(self.field(name, part)?);
                }
            }
            Form::Tuple => {
                for (index, item) in outline.tuple.iter().flatten().enumerate() {
                    columns.push(self.field(&index.to_string(), item)?);
                }
            }
            Form::Enum => {
                columns.push(Column::plain(VARIANT));
                for variant in outline.variants.iter().flatten() {
                    columns.push(self.field(variant.name, &variant.data)?);
                }
            }
            _ => {
                for (name, part) in outline.fields.iter().flat_map(|fields| &fields.parts) {
                    columns.push(self.field(name, part)?);
                }
                if let Some(column) = columns.first()
                    && columns.iter().all(|column| Form::named(&column.name).is_some())
                {
                    let cause = format!("the name {} is reserved", quoted(&column.name));
                    return Err(Error::new(ErrorKind::Header, cause).with_remedy(
                        "rename the field, or give the writer the header that it was read with",
                    ));
                }
            }
        }
        Ok(columns)
    }

    /// One component for each form.
    fn alternatives(&mut self, outline: &Outline, forms: &[Form]) -> Result<Vec<Column>> {
        let column = |&form: &Form| self.column(form.name(), outline, &[form], None);
        forms.iter().map(column).collect()
    }
}

#[cold]
pub(crate) fn too_deep() -> Error {
    Error::new(ErrorKind::Limit, "the value is nested deeper than there are delimiters for")
        .with_remedy("flatten it, or write its deepest part as a string")
}

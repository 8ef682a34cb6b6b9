//! From an outline to columns: the choice of delimiters.

use super::Column;
use super::grammar::{Grammar, declared_name, is_component_delimiter};
use super::names::{Form, ITEM, KEY, VALUE, VARIANT};
use super::outline::{Outline, too_deep};
use super::spread::{self, DOT};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::limits::Limits;

/// Delimiters in order of preference. Those that numbers, dates and names often hold come late.
const TOP_LIST_DELIMITERS: &[u8] = b"~|;";
const LIST_DELIMITERS: &[u8] = b";|~!*";
const COMPONENT_DELIMITERS: &[u8] = b"^:$%&";
const SPARE_DELIMITERS: &[u8] = b"`\\?<>{}!*$%&|;~:^/=@+'.,\x1c\x1d\x1e\x1f\x01\x02\x03\x04\x05\
    \x06\x07\x08\x0b\x0c\x0e\x0f\x10\x11\x12\x13\x14\x15\x16\x17\x18\x19";

/// Gives each level of an outline a delimiter that no enclosing level has.
pub(super) struct Chooser<'r> {
    reserved: &'r [u8],
    enclosing: Vec<u8>,
    /// Whether a structure outside any other gets no delimiter, but [`DOT`] as a mark.
    spreads: bool,
}

impl<'r> Chooser<'r> {
    pub fn new(reserved: &'r [u8], spreads: bool) -> Self {
        Self { reserved, enclosing: Vec::new(), spreads }
    }

    pub fn record(mut self, outline: &Outline) -> Result<Vec<Column>> {
        let forms = outline.forms(true);
        // A tuple is read by position, with one column for each item.
        self.spreads &= forms != [Form::Tuple];
        match *forms {
            [form @ (Form::Tuple | Form::Fields | Form::Enum)] => self.components(outline, form),
            ref forms => self.alternatives(outline, forms),
        }
    }

    fn take(&mut self, declared: Option<u8>, preferred: &[u8], in_names: &[u8]) -> Result<u8> {
        let is_free = |byte: &u8| {
            is_component_delimiter(*byte)
                && !self.enclosing.contains(byte)
                && !self.reserved.contains(byte)
                && !in_names.contains(byte)
        };
        let first_free = || preferred.iter().chain(SPARE_DELIMITERS).copied().find(is_free);
        let delimiter = declared.or_else(first_free).ok_or_else(too_deep)?;
        self.enclosing.push(delimiter);
        Ok(delimiter)
    }

    /// The column for a field, whose name may be a whole declaration.
    fn field(&mut self, name: &str, outline: &Outline, is_key: bool) -> Result<Column> {
        let forms = outline.forms(false);
        let may_spread = self.spreads && self.enclosing.is_empty() && !is_key;
        if let [form @ (Form::Fields | Form::Tuple | Form::Enum)] = *forms
            && may_spread
            && declared_name(name).is_none()
        {
            let components = self.components(outline, form).map_err(|it| it.within_field(name))?;
            return Ok(Column { structure: Some(DOT), components, ..Column::plain(name) });
        }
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
            column.list = Some(self.take(declared_list, preferred, &[])?);
            if let ([Form::List], Some(item)) = (forms, &outline.list) {
                return self.fill(column, item, &item.forms(false), None);
            }
        }
        column.structure =
            Some(self.take(None, COMPONENT_DELIMITERS, &bytes_in_names(outline, forms))?);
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
                    columns.push(self.field(name, part, false)?);
                }
            }
            Form::Tuple => {
                for (index, item) in outline.tuple.iter().flatten().enumerate() {
                    columns.push(self.field(&index.to_string(), item, false)?);
                }
            }
            Form::Enum => {
                columns.push(Column::plain(VARIANT));
                for variant in outline.variants.iter().flatten() {
                    columns.push(self.field(variant.name, &variant.data, false)?);
                }
            }
            _ => {
                let fields = outline.named_parts();
                for field in fields {
                    let aliases = field.aliases.iter().map(|&alias| alias.to_owned()).collect();
                    let column = self.field(&field.name, &field.outline, field.is_key)?;
                    columns.push(Column { aliases, ..column });
                }
                if self.spreads && self.enclosing.is_empty() {
                    let keys = fields.iter().filter(|field| field.is_key);
                    spread::check_keys(keys.map(|field| &*field.name), &columns)?;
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

/// The bytes at which the names of a structure's components would be cut, if one were its
/// delimiter: `:` for `dc:title`. What stands in brackets is safe.
fn bytes_in_names(outline: &Outline, forms: &[Form]) -> Vec<u8> {
    let names: Vec<&str> = match forms {
        [Form::Fields] => outline.named_parts().iter().map(|field| &*field.name).collect(),
        [Form::Enum] => outline.variants.iter().flatten().map(|variant| variant.name).collect(),
        _ => Vec::new(),
    };
    let (mut bytes, mut depth) = (Vec::new(), 0_usize);
    for byte in names.into_iter().flat_map(str::bytes) {
        match byte {
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth = depth.saturating_sub(1),
            _ if depth == 0 && is_component_delimiter(byte) && !bytes.contains(&byte) => {
                bytes.push(byte);
            }
            _ => {}
        }
    }
    bytes
}

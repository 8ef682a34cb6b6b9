//! From an outline to columns: the choice of delimiters.

use super::Column;
use super::grammar::{Grammar, declared_name, split_outside_brackets};
use super::layout::are_alternatives;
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
    /// The bytes that the file uses for something else, such as its separator.
    reserved: &'r [u8],
    /// The delimiters of the levels around the current value.
    enclosing: Vec<u8>,
    /// Whether structures outside lists will become dotted columns. They then take up no
    /// delimiter, and get [`DOT`] in its place so that they can be found afterwards.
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

    /// The first delimiter that no enclosing level has, and that does not cut a name.
    fn free_delimiter(&self, preferred: &[u8], cuts_a_name: &dyn Fn(u8) -> bool) -> Result<u8> {
        for byte in [preferred, SPARE_DELIMITERS].concat() {
            let is_taken = self.enclosing.contains(&byte) || self.reserved.contains(&byte);
            if !is_taken && !cuts_a_name(byte) {
                return Ok(byte);
            }
        }
        Err(too_deep())
    }

    /// The column for a field, whose name may be a whole declaration.
    fn field(&mut self, name: &str, outline: &Outline, is_key: bool) -> Result<Column> {
        let forms = outline.forms(false);
        let may_spread = self.spreads && self.enclosing.is_empty() && !is_key;
        let is_structure = matches!(*forms, [Form::Fields | Form::Tuple | Form::Enum]);
        let is_declaration = declared_name(name).is_some();
        if is_structure && may_spread && !is_declaration {
            let components =
                self.components(outline, forms[0]).map_err(|error| error.within_field(name))?;
            return Ok(Column { structure: Some(DOT), components, ..Column::plain(name) });
        }
        if forms == [Form::Scalar] || !is_declaration {
            return self.column(name, outline, &forms, None);
        }
        let declared = Grammar::within(&Limits::new(), &self.enclosing).column(name, 0)?;
        // A name such as `items[;]` chooses the list's delimiter, and leaves the items to the outline.
        let is_complete = forms.is_empty() || is_structure || declared.structure.is_some();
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

    /// Gives a column its shape. For a list, this runs a second time on the same column, for the item.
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
            let delimiter =
                declared_list.map_or_else(|| self.free_delimiter(preferred, &|_| false), Ok)?;
            column.list = Some(delimiter);
            self.enclosing.push(delimiter);
            if let ([Form::List], Some(item)) = (forms, &outline.list) {
                return self.fill(column, item, &item.forms(false), None);
            }
        }
        let delimiter =
            self.free_delimiter(COMPONENT_DELIMITERS, &|it| cuts_a_name(it, outline, forms))?;
        column.structure = Some(delimiter);
        self.enclosing.push(delimiter);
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
                if let Some([key, value]) = outline.map.as_deref() {
                    columns.push(self.field(KEY, key, false)?);
                    columns.push(self.field(VALUE, value, false)?);
                }
            }
            Form::Tuple => {
                for (index, item) in outline.items().iter().enumerate() {
                    columns.push(self.field(&index.to_string(), item, false)?);
                }
            }
            Form::Enum => {
                columns.push(Column::plain(VARIANT));
                for variant in outline.data_variants() {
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
                    spread::check_keys(fields, &columns)?;
                }
                if are_alternatives(&columns) {
                    let cause = format!("the name {} is reserved", quoted(&columns[0].name));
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
        let mut columns = Vec::new();
        for &form in forms {
            columns.push(self.column(form.name(), outline, &[form], None)?);
        }
        Ok(columns)
    }
}

/// Whether a name among the structure's components would be cut if this byte were its delimiter, as
/// `dc:title` would be at `:`. What stands in brackets is safe.
fn cuts_a_name(byte: u8, outline: &Outline, forms: &[Form]) -> bool {
    let is_cut = |name| split_outside_brackets(name, byte).nth(1).is_some();
    match forms {
        [Form::Fields] => outline.named_parts().iter().any(|field| is_cut(&field.name)),
        [Form::Enum] => outline.data_variants().iter().any(|variant| is_cut(variant.name)),
        _ => false,
    }
}

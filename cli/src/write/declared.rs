//! A record as the library's writer takes it: just as its header declares it, wrappers included.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_csvpp::{Header, Value};

use super::{header, wrappers};
use crate::failure::Result;
use crate::model::{Datum, Field, Kind, LeafType, Shape, form};

/// How the header is to be written.
#[derive(Clone, Copy)]
pub struct HeaderStyle {
    pub separator: u8,
    pub is_spread: bool,
    /// Whether a name with a dot is written as it is, though it would be read as nested.
    pub keeps_dots: bool,
}

/// The shape of the records, with the wrappers that it has in its header.
pub struct Declaration {
    record: Field,
    pub is_spread: bool,
}

impl Declaration {
    /// `original` is a header that declares `record`, whose delimiters are kept if they can be.
    pub fn new(
        record: &Field,
        original: Option<&Header>,
        style: HeaderStyle,
    ) -> Result<(Self, Header)> {
        let mut record = record.clone();
        let is_spread = style.is_spread && record.has_columns();
        let is_changed = is_spread && wrappers::add_for_spreading(&mut record);
        let is_usable =
            |it: &&Header| !is_changed && !header::has_delimiter(it.columns(), style.separator);
        let header = match original.filter(is_usable) {
            Some(original) => original.clone(),
            None => {
                wrappers::add(&mut record, style.keeps_dots);
                header::declare(&record, style.separator)?
            }
        };
        Ok((Self { record, is_spread }, header))
    }

    /// Every leaf is a string.
    pub fn of<'a>(&'a self, datum: Datum<'a>) -> impl Serialize + 'a {
        self.record(datum, false)
    }

    /// Each leaf outside a list is what `serde_csvpp_xlsx` makes a cell of its type for.
    pub fn with_typed_cells<'a>(&'a self, datum: Datum<'a>) -> impl Serialize + 'a {
        self.record(datum, true)
    }

    fn record<'a>(&'a self, datum: Datum<'a>, has_typed_cells: bool) -> Declared<'a> {
        let (field, is_spread) = (&self.record, self.is_spread);
        Declared {
            field,
            datum,
            wrappers: &field.wrappers,
            is_record: true,
            is_spread,
            has_typed_cells,
        }
    }
}

#[derive(Clone, Copy)]
struct Declared<'a> {
    field: &'a Field,
    datum: Datum<'a>,
    /// Those of the field's wrappers that are yet to be written.
    wrappers: &'a [String],
    /// A record is never left out, however empty it is.
    is_record: bool,
    /// Whether a structure here is written as dotted columns.
    is_spread: bool,
    has_typed_cells: bool,
}

impl Serialize for Declared<'_> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.field.shape {
            Shape::Leaf if self.wrappers.is_empty() && self.has_typed_cells => {
                self.serialize_cell(serializer)
            }
            Shape::Leaf if self.wrappers.is_empty() => {
                serializer.serialize_str(self.datum.text().unwrap_or_default())
            }
            _ => self.serialize_nested(serializer),
        }
    }
}

impl<'a> Declared<'a> {
    #[inline]
    fn part(&self, field: &'a Field, datum: Datum<'a>) -> Self {
        Self { field, datum, wrappers: &field.wrappers, is_record: false, ..*self }
    }

    /// A list stands in one cell of text, with all that is in it.
    #[inline]
    fn item(&self, field: &'a Field, datum: Datum<'a>) -> Self {
        Self { is_spread: false, has_typed_cells: false, ..self.part(field, datum) }
    }

    fn serialize_cell<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = self.datum.text().unwrap_or_default();
        let is_float = matches!(self.field.leaf_type, LeafType::Float32 | LeafType::Float64);
        match self.datum.kind() {
            Kind::Bool => serializer.serialize_bool(text == "true"),
            Kind::Number if is_float && let Ok(value) = text.parse() => {
                serializer.serialize_f64(value)
            }
            // The string of a type that is no string gets the cell that it looks like.
            Kind::Number | Kind::Date | Kind::Time | Kind::Timestamp => {
                serializer.serialize_str(text)
            }
            _ => serializer.serialize_newtype_struct("Text", text),
        }
    }

    fn serialize_nested<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.field.shape {
            Shape::List(item) if self.wrappers.is_empty() => {
                if is_lone_blank(self.datum) && item.wrappers.is_empty() {
                    return serializer.collect_seq([None::<()>]);
                }
                serializer.collect_seq(self.datum.children().map(|it| self.item(item, it)))
            }
            _ if self.is_left_out() => serializer.serialize_none(),
            _ if self.needs_care() => {
                serializer.serialize_newtype_struct(Value::VERBATIM, &Parts(self))
            }
            _ => Parts(self).serialize(serializer),
        }
    }

    /// Whether a structure or a wrapper is written as an empty cell.
    #[inline]
    fn is_left_out(&self) -> bool {
        // Beside a list, empty forms read back as `[]`, which is further from "" than null is.
        let is_empty_text_beside_list = || {
            self.field.parts().iter().any(|it| it.name == form::LIST)
                && self.datum.sole_child().is_some_and(|(_, it)| it.text() == Some(""))
        };
        match self.is_record {
            true => {
                self.datum.is_empty() && self.wrappers.is_empty() && !self.field.wrappers.is_empty()
            }
            false => {
                self.datum.is_empty()
                    || (self.is_spread && is_hollow(self.datum))
                    || (matches!(self.field.shape, Shape::Forms(_)) && is_empty_text_beside_list())
            }
        }
    }

    /// Whether the library has to know that these are the parts of a header and not of a Rust type:
    /// if they are named as forms, or if the record would be a blank line.
    #[inline]
    fn needs_care(&self) -> bool {
        let first = self.wrappers.first().or(self.field.parts().first().map(|part| &part.name));
        let is_blank = || match self.field.parts() {
            [only] => {
                (only.shape != Shape::Leaf || !only.wrappers.is_empty()) && is_hollow(self.datum)
            }
            _ => false,
        };
        first.is_some_and(|name| form::is_name(name)) || (self.is_record && is_blank())
    }
}

/// The parts of a structure, or the one part of a wrapper.
struct Parts<'d, 'a>(&'d Declared<'a>);

impl Serialize for Parts<'_, '_> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(this) = self;
        let part = |index, field| this.part(field, this.datum.child(index));
        // A map of no stated length is written as a structure, and not as a list of entries. With
        // `Some`, a sole empty component gets the quotes that tell it from an absent structure.
        let mut map = serializer.serialize_map(None)?;
        match (this.wrappers, this.field.parts()) {
            ([name, wrappers @ ..], _) => {
                map.serialize_entry(name.as_str(), &Some(Declared { wrappers, ..**this }))?;
            }
            (_, [only]) => map.serialize_entry(only.name.as_str(), &Some(part(0, only)))?,
            (_, fields) => {
                for (index, field) in fields.iter().enumerate() {
                    map.serialize_entry(field.name.as_str(), &part(index, field))?;
                }
            }
        }
        map.end()
    }
}

/// `[{"a":""}]` has no spelling but that of `[null]`, and the library would refuse it.
fn is_lone_blank(parent: Datum<'_>) -> bool {
    let is_blank = |it: Datum<'_>| it.is_empty() || (it.kind() == Kind::Parts && is_lone_blank(it));
    parent.children().len() == 1 && is_blank(parent.child(0))
}

/// Whether all of its dotted columns would be empty, which can only say that it is absent.
fn is_hollow(datum: Datum<'_>) -> bool {
    datum.is_empty() || (datum.kind() == Kind::Parts && datum.children().all(is_hollow))
}

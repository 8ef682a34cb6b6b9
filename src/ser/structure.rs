//! Structs, and the data of an enum's variants.

use serde::ser::{self, Serialize};

use super::components::Components;
use super::emit::Emit;
use super::list::Sequence;
use super::macros::Name;
use super::row::{Context, Row};
use super::target::Target;
use crate::error::{Error, ErrorKind, Result};
use crate::header::names::RAW;

/// Refuses `serde_json`'s `RawValue`, which poses as a struct that only JSON can read back.
#[inline]
pub(super) fn check_struct_name(name: Name) -> Result<()> {
    if name == RAW { Err(raw_value()) } else { Ok(()) }
}

fn raw_value() -> Error {
    Error::new(ErrorKind::Value, "a `RawValue` cannot be read back from any format but JSON")
        .with_remedy("keep its text in a `String`")
}

/// [`Components`] together with the row that they are written to. The two are separate so that an
/// enum's components can stay open while its variant's data has the row.
pub(crate) struct Structure<'a> {
    pub(super) row: &'a mut Row,
    pub(super) components: Components<'a>,
}

impl<'a> Structure<'a> {
    #[inline]
    pub(super) fn new(Emit { row, target }: Emit<'a>) -> Self {
        Self { components: Components::of_fields(row, target), row }
    }

    #[inline]
    pub(super) fn finish(self) -> Result<&'a mut Row> {
        self.components.end(self.row).map(|()| self.row)
    }
}

impl ser::SerializeStruct for Structure<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        self.components.field(self.row, name, value)
    }

    fn skip_field(&mut self, name: Name) -> Result<()> {
        match self.components.find(self.row, name, true) {
            Ok(found) => {
                self.components.open(self.row, found.target, Context::default())?;
                self.components.fill(self.row, found.target, ())
            }
            Err(error) if self.row.is_exact() => Err(error),
            Err(_) => Ok(()),
        }
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.components.end(self.row)
    }
}

/// An enum's structure, in which the variant's name is written and its data is open.
pub(super) struct Variant<'a> {
    pub components: Components<'a>,
    pub data: &'a Target,
    /// Where the data starts in the output.
    pub start: usize,
}

impl Variant<'_> {
    /// `finished` is what ending the data has given.
    fn end(self, finished: Result<&mut Row>) -> Result<()> {
        let row = finished.map_err(|error| self.data.locate(error))?;
        self.components.close(row, self.data, self.start)?;
        self.components.end(row)
    }
}

/// A tuple or struct that is a variant's data.
pub(crate) struct InVariant<'a, C> {
    pub(super) data: C,
    pub(super) variant: Variant<'a>,
}

impl ser::SerializeTupleVariant for InVariant<'_, Sequence<'_>> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.data.push_item(value).map_err(|error| self.variant.data.locate(error))
    }

    fn end(self) -> Result<()> {
        self.variant.end(self.data.finish())
    }
}

impl ser::SerializeStructVariant for InVariant<'_, Structure<'_>> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        ser::SerializeStruct::serialize_field(&mut self.data, name, value)
            .map_err(|error| self.variant.data.locate(error))
    }

    fn skip_field(&mut self, name: Name) -> Result<()> {
        ser::SerializeStruct::skip_field(&mut self.data, name)
    }

    fn end(self) -> Result<()> {
        self.variant.end(self.data.finish())
    }
}

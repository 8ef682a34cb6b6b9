//! Structs, and the data of an enum's variants.

use serde::ser::{self, Serialize};

use super::components::Components;
use super::list::Sequence;
use super::row::{Context, Row};
use super::target::Target;
use crate::error::{Error, ErrorKind, Result};
use crate::header::names::RAW;

/// Refuses `serde_json`'s `RawValue`, which poses as a struct that only JSON can read back.
#[inline(always)]
pub(super) fn check_struct_name(name: &'static str) -> Result<()> {
    #[cold]
    fn raw_value() -> Error {
        Error::new(ErrorKind::Value, "a `RawValue` cannot be read back from any format but JSON")
            .with_remedy("keep its text in a `String`")
    }
    if name == RAW { Err(raw_value()) } else { Ok(()) }
}

pub(crate) struct Structure<'a> {
    pub(super) row: &'a mut Row,
    pub(super) components: Components<'a>,
}

impl ser::SerializeStruct for Structure<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        self.components.field(self.row, name, value)
    }

    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        match self.components.find(self.row, name, true) {
            Ok(found) => {
                self.components.open(self.row, found.target, Context::default())?;
                self.components.fill(self.row, found.target, &())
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
pub(super) struct OpenVariant<'a> {
    pub components: Components<'a>,
    pub data: &'a Target,
    pub start: usize,
}

impl OpenVariant<'_> {
    pub fn locate(&self, error: Error) -> Error {
        self.data.locate(error)
    }

    pub fn end(&self, row: &mut Row) -> Result<()> {
        self.components.close(row, self.data, self.start)?;
        self.components.end(row)
    }
}

/// A tuple or struct that is a variant's data.
pub(crate) struct InVariant<'a, C> {
    pub(super) data: C,
    pub(super) variant: OpenVariant<'a>,
}

impl ser::SerializeTupleVariant for InVariant<'_, Sequence<'_>> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.data.element(value).map_err(|error| self.variant.locate(error))
    }

    fn end(self) -> Result<()> {
        let row = self.data.finish().map_err(|error| self.variant.locate(error))?;
        self.variant.end(row)
    }
}

impl ser::SerializeStructVariant for InVariant<'_, Structure<'_>> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        ser::SerializeStruct::serialize_field(&mut self.data, name, value)
            .map_err(|error| self.variant.locate(error))
    }

    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        ser::SerializeStruct::skip_field(&mut self.data, name)
    }

    fn end(self) -> Result<()> {
        let Structure { row, components } = self.data;
        components.end(row).map_err(|error| self.variant.locate(error))?;
        self.variant.end(row)
    }
}

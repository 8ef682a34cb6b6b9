//! Putting a structure's components in the header's order, whatever order they come in.

use serde::ser::{self, Serialize};

use super::emit::{Detour, Emit};
use super::list::Sequence;
use super::place::{Match, Place};
use super::row::{Row, Wrapping};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::header::layout::Shape;
use crate::header::names::{Form, VARIANT, loose};

const IN_ORDER: usize = usize::MAX;

/// An open structure.
///
/// Components that come in order are written in place. From the first that does not, they are
/// written one after the other and sorted at the end.
#[derive(Clone, Copy)]
pub(super) struct Parts<'a> {
    pub place: &'a Place,
    /// The components that have not been written in order. Once the order breaks, there are none.
    pending: &'a [Place],
    /// How many were written in order.
    written: usize,
    start: usize,
    /// This structure's first entry in the row's `scattered`.
    first_scattered: usize,
    /// Whether components are scattered, or are cells that need finishing.
    closes_with_care: bool,
    detour: Option<Detour<'a>>,
}

impl<'a> Parts<'a> {
    /// At a place that is no structure, only a value with no fields fits.
    #[inline(always)]
    pub fn new(row: &Row, place: &'a Place, detour: Option<Detour<'a>>) -> Self {
        Self {
            place,
            pending: if place.shape == Shape::Structure { &place.children } else { &[] },
            written: 0,
            start: row.out.len(),
            first_scattered: IN_ORDER,
            closes_with_care: row.finishes_cells && place.is_record(),
            detour,
        }
    }

    /// Takes alternatives for a plain structure, whose components come in order.
    pub fn with_alternatives(self) -> Self {
        Self { pending: &self.place.children, ..self }
    }

    /// The component for a field. The names of a map's entries are data, and never match loosely.
    #[inline(always)]
    pub fn find(&self, row: &Row, name: &str, is_field: bool) -> Result<Match> {
        match self.pending.first() {
            Some(next) if *next.name == *name => {
                Ok(Match { index: self.written, is_declaration: false })
            }
            _ => search(self.place, name, is_field && !row.is_exact),
        }
    }

    /// A variant's name may be that of the component that holds it.
    pub fn variant_index(&self, name: &str, loosely: bool) -> Result<usize> {
        let children = || self.place.children.iter();
        let exact = children().rposition(|child| &*child.name == name);
        let is_tag = |&index: &usize| {
            children().position(|child| loose(&child.name) == VARIANT) == Some(index)
        };
        let found = exact.or_else(|| Some(self.place.find(name, loosely)?.index));
        found
            .filter(|index| !name.eq_ignore_ascii_case(VARIANT) || !is_tag(index))
            .ok_or_else(|| self.place.lacks(name))
    }

    /// Gives the component's place, and where its text starts.
    #[inline(always)]
    pub fn open(&mut self, row: &mut Row, index: usize) -> Result<(&'a Place, usize)> {
        match self.pending.split_first() {
            Some((place, pending)) if index == self.written => {
                if index > 0 {
                    row.out.push(self.place.delimiter);
                }
                (self.pending, self.written) = (pending, index + 1);
                Ok((place, row.out.len()))
            }
            _ if index < self.written => Err(given_twice(&self.place.children[index])),
            _ => {
                (self.pending, self.first_scattered) =
                    (&[], self.first_scattered.min(row.scattered.len()));
                self.closes_with_care = true;
                Ok((&self.place.children[index], row.out.len()))
            }
        }
    }

    #[inline(always)]
    pub fn close(&self, row: &mut Row, index: usize, start: usize) {
        if !self.closes_with_care {
            return;
        }
        let place = &self.place.children[index];
        if (place.needs_finish || row.out.len() == start)
            && row.finishes_cells
            && self.place.is_record()
        {
            row.finish_cell(place, start);
        }
        if self.first_scattered != IN_ORDER {
            row.scattered.push((index, start..row.out.len()));
        }
    }

    #[inline(always)]
    pub fn component(
        &mut self,
        row: &mut Row,
        index: usize,
        write: impl FnOnce(Emit<'_>) -> Result<()>,
    ) -> Result<()> {
        let (place, start) = self.open(row, index)?;
        write(Emit::new(row, place))?;
        self.close(row, index, start);
        Ok(())
    }

    #[inline(always)]
    pub fn field<T: Serialize + ?Sized>(
        &mut self,
        row: &mut Row,
        found: Match,
        wrapping: Wrapping,
        value: &T,
    ) -> Result<()> {
        let (place, start) = self.open(row, found.index)?;
        row.wrapping = Wrapping { is_declaration: found.is_declaration, ..wrapping };
        if let Err(error) = value.serialize(Emit { row, place }) {
            return Err(error.within_field(&place.name));
        }
        self.close(row, found.index, start);
        Ok(())
    }

    #[inline(always)]
    pub fn end(self, row: &mut Row) -> Result<()> {
        let is_complete = self.written == self.place.children.len() && self.written > 1;
        if is_complete && self.detour.is_none() { Ok(()) } else { self.end_unusually(row) }
    }

    #[inline(never)]
    fn end_unusually(self, row: &mut Row) -> Result<()> {
        let count = self.place.children.len();
        if self.place.shape != Shape::Structure && self.written == 0 {
            row.nothing(self.place, false);
        } else if self.first_scattered != IN_ORDER {
            self.gather(row)?;
        } else {
            row.pad(self.place, self.written..count);
            if count == 1 {
                row.end_sole_child(self.place, self.start)?;
            }
        }
        self.detour.map_or(Ok(()), |detour| detour.end(row))
    }

    fn gather(self, row: &mut Row) -> Result<()> {
        let base =
            row.scattered.get(self.first_scattered).map_or(row.out.len(), |(_, text)| text.start);
        row.spare.clear();
        row.spare.extend_from_slice(&row.out[base..]);
        row.out.truncate(base);
        row.scattered[self.first_scattered..].sort_unstable_by_key(|&(index, _)| index);
        let mut next = self.written;
        for at in self.first_scattered..row.scattered.len() {
            let (index, text) = row.scattered[at].clone();
            if index < next {
                return Err(given_twice(&self.place.children[index]));
            }
            row.pad(self.place, next..index);
            row.out.extend((index > 0).then_some(self.place.delimiter));
            row.out.extend_from_slice(&row.spare[text.start - base..text.end - base]);
            next = index + 1;
        }
        row.pad(self.place, next..self.place.children.len());
        row.scattered.truncate(self.first_scattered);
        row.quoted = 0..0;
        Ok(())
    }
}

#[inline(never)]
fn search(place: &Place, name: &str, loosely: bool) -> Result<Match> {
    match place.shape {
        Shape::Structure => place.find(name, loosely).ok_or_else(|| place.lacks(name)),
        _ => Err(place.mismatch(Form::Fields)),
    }
}

#[cold]
fn given_twice(component: &Place) -> Error {
    Error::new(
        ErrorKind::Value,
        format!("the value has two fields for {}", quoted(&component.name)),
    )
    .with_remedy("rename one of them")
    .within_field(&component.name)
}

pub(super) struct Structure<'a> {
    pub row: &'a mut Row,
    pub parts: Parts<'a>,
}

impl<'a> Structure<'a> {
    #[inline(always)]
    pub fn new(row: &'a mut Row, place: &'a Place, detour: Option<Detour<'a>>) -> Self {
        Self { parts: Parts::new(row, place, detour), row }
    }
}

impl ser::SerializeStruct for Structure<'_> {
    type Ok = ();
    type Error = Error;

    #[inline(always)]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        let found = self.parts.find(self.row, name, true)?;
        self.parts.field(self.row, found, Wrapping::default(), value)
    }

    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        match self.parts.find(self.row, name, true) {
            Ok(found) => self.parts.component(self.row, found.index, |_| Ok(())),
            Err(error) if self.row.is_exact => Err(error),
            Err(_) => Ok(()),
        }
    }

    #[inline(always)]
    fn end(self) -> Result<()> {
        self.parts.end(self.row)
    }
}

/// A tuple or struct that is a variant's data, with the enum's own structure around it.
pub(super) struct InVariant<'a, C> {
    pub data: C,
    pub name: &'static str,
    pub parts: Parts<'a>,
    pub index: usize,
    pub start: usize,
}

impl ser::SerializeTupleVariant for InVariant<'_, Sequence<'_>> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.data.element(value).map_err(|error| error.within_field(self.name))
    }

    fn end(self) -> Result<()> {
        let row = self.data.finish().map_err(|error| error.within_field(self.name))?;
        self.parts.close(row, self.index, self.start);
        self.parts.end(row)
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
            .map_err(|error| error.within_field(self.name))
    }

    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        ser::SerializeStruct::skip_field(&mut self.data, name)
    }

    fn end(self) -> Result<()> {
        let Structure { row, parts } = self.data;
        parts.end(row).map_err(|error| error.within_field(self.name))?;
        self.parts.close(row, self.index, self.start);
        self.parts.end(row)
    }
}

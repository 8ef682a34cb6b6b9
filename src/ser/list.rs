//! Sequences, which a header may declare as a list or as a structure.

use serde::ser::{self, Serialize};

use super::emit::Emit;
use super::leaf::needs_quotes;
use super::parts::{Envelope, Parts};
use super::place::Place;
use super::row::{Context, Row};
use super::structure::Structure;
use crate::error::{Error, ErrorKind, Result};
use crate::header::layout::{Idiom, Shape};
use crate::header::names::{Form, are_shuffled_positions, shuffled_positions};
use crate::syntax::dialect::Quoting;

pub(crate) struct List<'a> {
    pub(super) row: &'a mut Row,
    place: &'a Place,
    count: usize,
    start: usize,
    envelope: Option<Envelope<'a>>,
}

impl<'a> List<'a> {
    /// At a plain place, only an empty list fits.
    #[inline]
    pub(super) fn new(row: &'a mut Row, place: &'a Place, envelope: Option<Envelope<'a>>) -> Self {
        Self { start: row.out.len(), row, place, count: 0, envelope }
    }

    #[inline]
    pub(super) fn next_item(&mut self) -> Result<&'a Place> {
        let item = self.place.children.first().ok_or_else(|| self.place.mismatch(Form::List))?;
        if self.count > 0 {
            self.row.out.push(self.place.delimiter);
        }
        self.count += 1;
        Ok(item)
    }

    /// Adds the index of the last item to an error's path.
    #[cold]
    pub(super) fn locate(&self, error: Error) -> Error {
        error.within_item(self.count - 1)
    }

    #[inline]
    pub(super) fn finish(self) -> Result<&'a mut Row> {
        if self.count > 1 && self.envelope.is_none() { Ok(self.row) } else { self.finish_short() }
    }

    fn finish_short(self) -> Result<&'a mut Row> {
        let Self { row, place, count, start, envelope } = self;
        let quotes = [row.style.quote; 2];
        match (count, &row.out[start..]) {
            (0, _) if place.shape == Shape::Leaf => row.nothing(place, false),
            (1, []) if place.quoting == Quoting::Off => {
                return Err(needs_quotes("a list whose only item has no text"));
            }
            // `[None]` has to differ from `[]`.
            (1, []) => row.out.extend(quotes),
            (1, text) if text == quotes && place.quoting != Quoting::Off => {
                return Err(unspellable());
            }
            (1, _) => row.end_sole_child(place, start)?,
            _ => {}
        }
        envelope.map_or(Ok(()), |envelope| envelope.close(row))?;
        Ok(row)
    }
}

#[cold]
fn unspellable() -> Error {
    let cause = "the list's only item is written `\"\"` and would read back as empty";
    Error::new(ErrorKind::Value, cause)
        .with_remedy("drop the item, or wrap it in a struct with a second field")
}

pub(crate) enum Sequence<'a> {
    List(List<'a>),
    Positions(Positions<'a>),
}

/// A sequence that fills a structure by position. A tuple may be shorter than the structure, but
/// a list would read back longer.
pub(crate) struct Positions<'a> {
    structure: Structure<'a>,
    count: usize,
    form: Form,
}

impl<'a> Sequence<'a> {
    /// For a list or tuple at any place.
    pub(super) fn new(mut emit: Emit<'a>, form: Form) -> Result<Self> {
        let envelope = emit.enter(form);
        let Emit { row, place } = emit;
        let is_row_of_cells = place.is_record() && !row.style.has_header;
        let is_list = match (form, place.shape) {
            (Form::List, Shape::List) => true,
            (Form::List, Shape::Structure) if is_row_of_cells || !row.is_exact => false,
            (_, Shape::Leaf | Shape::List) if !row.is_exact => true,
            (Form::List, _) => return Err(place.mismatch(form)),
            // Whether a tuple fits shows at its first item, as it may have none.
            _ => false,
        };
        if is_list {
            return Ok(Self::List(List::new(row, place, envelope)));
        }
        let structure = Structure { parts: Parts::new(row, place, envelope), row };
        Ok(Self::Positions(Positions { structure, count: 0, form }))
    }

    #[inline]
    pub(super) fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self {
            Self::List(list) => {
                let place = list.next_item()?;
                value.serialize(Emit::new(list.row, place)).map_err(|error| list.locate(error))
            }
            Self::Positions(positions) => positions.element(value),
        }
    }

    #[inline]
    pub(super) fn finish(self) -> Result<&'a mut Row> {
        match self {
            Self::List(list) => list.finish(),
            Self::Positions(positions) => positions.finish(),
        }
    }
}

impl<'a> Positions<'a> {
    #[inline(never)]
    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let part = self.open_next()?;
        self.structure.parts.fill(self.structure.row, part, value)
    }

    fn open_next(&mut self) -> Result<&'a Place> {
        let Structure { row, parts } = &mut self.structure;
        let place = parts.place();
        let is_named = place.idiom != Idiom::Tuple;
        if place.shape != Shape::Structure || (row.is_exact && is_named) {
            return Err(place.mismatch(self.form));
        }
        let names = place.children.iter().map(|child| &*child.name);
        if self.count == 0 && is_named && !place.is_record() && are_shuffled_positions(names) {
            return Err(shuffled_positions());
        }
        let part = place.children.get(self.count).ok_or_else(|| match self.form {
            Form::List => wrong_length(place),
            _ => place.lacks(&self.count.to_string()),
        })?;
        self.count += 1;
        // Among structs this is a row of titles or totals, which has text in nested columns too.
        let may_be_blank = is_named && place.is_record();
        let may_be_scalar = may_be_blank && !row.style.has_header;
        parts.open(row, part, Context { may_be_blank, may_be_scalar, ..Context::default() })?;
        Ok(part)
    }

    fn finish(self) -> Result<&'a mut Row> {
        let Structure { row, parts } = self.structure;
        if self.form == Form::List && self.count < parts.place().children.len() {
            return Err(wrong_length(parts.place()));
        }
        parts.end(row).map(|()| row)
    }
}

#[cold]
fn wrong_length(structure: &Place) -> Error {
    let cause = format!(
        "the list needs exactly {} items, one for each column or component",
        structure.children.len()
    );
    Error::new(ErrorKind::Count, cause)
        .with_remedy("give it that length, or make it a field that is declared as a list")
}

macro_rules! sequence {
    ($($trait:ident $method:ident)*) => {$(
        impl ser::$trait for Sequence<'_> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.element(value)
            }

            #[inline]
            fn end(self) -> Result<()> {
                self.finish().map(drop)
            }
        }
    )*};
}

sequence!(SerializeSeq serialize_element  SerializeTuple serialize_element  SerializeTupleStruct serialize_field);

//! Sequences and maps, each of which a header may declare as a list or as a structure.

use serde::ser::{self, Serialize};

use super::emit::{Detour, Emit};
use super::key::{PRESENT, is_field_name, is_unit, with_key_text};
use super::place::{Match, Place};
use super::row::{Row, Wrapping};
use super::structure::{Parts, Structure};
use crate::error::{Error, ErrorKind, Result};
use crate::header::layout::{Idiom, Shape};
use crate::header::names::{Form, VALUE, are_shuffled_positions, shuffled_positions};

pub(super) struct List<'a> {
    row: &'a mut Row,
    place: &'a Place,
    count: usize,
    start: usize,
    detour: Option<Detour<'a>>,
}

impl<'a> List<'a> {
    /// At a plain place, only an empty list fits.
    #[inline(always)]
    pub fn new(row: &'a mut Row, place: &'a Place, detour: Option<Detour<'a>>) -> Self {
        Self { start: row.out.len(), row, place, count: 0, detour }
    }

    #[inline(always)]
    fn next_item(&mut self) -> Result<&'a Place> {
        let item = self.place.children.first().ok_or_else(|| self.place.mismatch(Form::List))?;
        if self.count > 0 {
            self.row.out.push(self.place.delimiter);
        }
        self.count += 1;
        Ok(item)
    }

    #[inline(always)]
    pub fn item<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let place = self.next_item()?;
        value
            .serialize(Emit::new(self.row, place))
            .map_err(|error| error.within_item(self.count - 1))
    }

    #[inline(always)]
    pub fn finish(self) -> Result<&'a mut Row> {
        let Self { row, place, count, start, detour } = self;
        if count == 1 {
            let quotes = [row.style.quote; 2];
            match &row.out[start..] {
                [] => row.out.extend(quotes),
                text if text == quotes => return Err(unspellable()),
                _ => row.end_sole_child(place, start)?,
            }
        }
        detour.map_or(Ok(()), |detour| detour.end(row))?;
        Ok(row)
    }
}

#[cold]
fn unspellable() -> Error {
    let cause = "the list's only item is written `\"\"`, as `Some(\"\")` and `[\"\"]` are, and would read back as empty";
    Error::new(ErrorKind::Value, cause)
        .with_remedy("drop the item, or wrap it in a struct with a second field")
}

pub(super) enum Sequence<'a> {
    List(List<'a>),
    /// By position. A tuple may be shorter than the structure, but a list would read back longer.
    Positions {
        structure: Structure<'a>,
        count: usize,
        form: Form,
    },
}

impl<'a> Sequence<'a> {
    pub fn other(emit: Emit<'a>, form: Form, detour: Option<Detour<'a>>) -> Result<Self> {
        let Emit { row, place, .. } = emit;
        let is_row_of_cells = place.is_record() && !row.style.has_header;
        let fits = match (form, place.shape) {
            (Form::List, Shape::Structure) => is_row_of_cells || !row.is_exact,
            (_, Shape::Leaf | Shape::List) if !row.is_exact => {
                return Ok(Self::List(List::new(row, place, detour)));
            }
            (Form::List, _) => false,
            // Whether a tuple fits shows at its first item, as it may have none.
            _ => true,
        };
        match fits {
            true => Ok(Self::Positions {
                structure: Structure::new(row, place, detour),
                count: 0,
                form,
            }),
            false => Err(place.mismatch(form)),
        }
    }

    #[inline(always)]
    pub fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self {
            Self::List(list) => list.item(value),
            Self::Positions { structure: Structure { row, parts }, count, form } => {
                let index = next_position(row, parts.place, count, *form)?;
                parts.field(row, Match { index, is_declaration: false }, Wrapping::default(), value)
            }
        }
    }

    #[inline(always)]
    pub fn finish(self) -> Result<&'a mut Row> {
        match self {
            Self::List(list) => list.finish(),
            Self::Positions { structure: Structure { row, parts }, count, form } => {
                if form == Form::List && count < parts.place.children.len() {
                    return Err(wrong_length(parts.place));
                }
                parts.end(row).map(|()| row)
            }
        }
    }
}

fn next_position(row: &Row, place: &Place, count: &mut usize, form: Form) -> Result<usize> {
    if place.shape != Shape::Structure || (row.is_exact && place.idiom != Idiom::Tuple) {
        return Err(place.mismatch(form));
    }
    let names = place.children.iter().map(|child| &*child.name);
    if *count == 0
        && place.idiom != Idiom::Tuple
        && !place.is_record()
        && are_shuffled_positions(names)
    {
        return Err(shuffled_positions());
    }
    if *count == place.children.len() {
        return Err(if form == Form::List {
            wrong_length(place)
        } else {
            place.lacks(&count.to_string())
        });
    }
    *count += 1;
    Ok(*count - 1)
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

            #[inline(always)]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.element(value)
            }

            #[inline(always)]
            fn end(self) -> Result<()> {
                self.finish().map(drop)
            }
        }
    )*};
}

sequence!(SerializeSeq serialize_element  SerializeTuple serialize_element  SerializeTupleStruct serialize_field);

pub(super) enum Map<'a> {
    Pairs { list: List<'a>, entry: Option<Parts<'a>> },
    Named { structure: Structure<'a>, is_unsized: bool, key: Option<(Match, bool)> },
}

impl<'a> Map<'a> {
    /// A struct with a flattened field comes as a map of no stated length.
    #[inline]
    pub fn new(mut emit: Emit<'a>, is_unsized: bool) -> Result<Self> {
        if emit.row.wrapping.is_verbatim && emit.place.shape == Shape::Alternatives {
            let parts = Parts::new(emit.row, emit.place, None).with_alternatives();
            return Ok(Self::Named {
                structure: Structure { row: emit.row, parts },
                is_unsized,
                key: None,
            });
        }
        let is_like_struct = is_unsized || emit.place.is_record();
        let detour = emit.enter(if is_like_struct { Form::Fields } else { Form::Map });
        let Emit { row, place, .. } = emit;
        let has_entries = |item: &Place| match &*item.children {
            [key, _] => {
                item.idiom == Idiom::Entry
                    || (!row.is_exact && item.shape == Shape::Structure && &*key.name != VALUE)
            }
            _ => false,
        };
        if place.shape == Shape::List
            && has_entries(&place.children[0])
            && !(is_like_struct && row.is_exact)
        {
            Ok(Self::Pairs { list: List::new(row, place, detour), entry: None })
        } else if is_like_struct || !row.is_exact {
            Ok(Self::Named { structure: Structure::new(row, place, detour), is_unsized, key: None })
        } else {
            Err(place.mismatch(Form::Map))
        }
    }
}

impl ser::SerializeMap for Map<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<()> {
        match self {
            Self::Pairs { list, entry } => {
                let item = list.next_item()?;
                let first = Match { index: 0, is_declaration: false };
                let outcome = entry.insert(Parts::new(list.row, item, None)).field(
                    list.row,
                    first,
                    Wrapping::default(),
                    key,
                );
                outcome.map_err(|error| error.within_item(list.count - 1))
            }
            Self::Named { structure: Structure { row, parts }, is_unsized, key: found } => {
                let is_field = *is_unsized && is_field_name::<K>();
                *found =
                    Some((with_key_text(key, |name| parts.find(row, name, is_field))?, is_field));
                Ok(())
            }
        }
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let no_key = || ser::Error::custom("a map's value came before its key");
        match self {
            Self::Pairs { list, entry } => {
                let mut entry = entry.take().ok_or_else(no_key)?;
                // The quotes of an empty string keep it from a JSON value's null.
                let second = Match { index: 1, is_declaration: false };
                entry
                    .field(
                        list.row,
                        second,
                        Wrapping { is_optional: true, ..Wrapping::default() },
                        value,
                    )
                    .map_err(|error| error.within_item(list.count - 1))
            }
            Self::Named { structure: Structure { row, parts }, key, .. } => {
                // To a catch-all map or a JSON value, an empty cell is no empty string.
                let (found, is_field) = key.take().ok_or_else(no_key)?;
                let wrapping = Wrapping { is_optional: !is_field, ..Wrapping::default() };
                match is_field && is_unit::<T>() {
                    true => parts.field(row, found, wrapping, &PRESENT),
                    false => parts.field(row, found, wrapping, value),
                }
            }
        }
    }

    #[inline]
    fn end(self) -> Result<()> {
        match self {
            Self::Pairs { list, .. } => list.finish().map(drop),
            Self::Named { structure, .. } => structure.parts.end(structure.row),
        }
    }
}

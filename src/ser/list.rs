//! Sequences, which a header may declare as a list or as a structure.

use serde::Serialize;

use super::components::Components;
use super::emit::Emit;
use super::envelope::Envelope;
use super::groups::GroupKind;
use super::macros::impl_sequences;
use super::row::{Context, Row, needs_quotes};
use super::structure::Structure;
use super::target::Target;
use crate::error::{Error, ErrorKind, Result};
use crate::header::layout::{Idiom, Shape};
use crate::header::names::{Form, are_shuffled_positions, shuffled_positions};
use crate::syntax::dialect::Quoting;

/// A list that is being written, with its delimiter between the items.
pub(crate) struct List<'a> {
    pub(super) row: &'a mut Row,
    target: &'a Target,
    count: usize,
    start: usize,
    envelope: Option<Envelope<'a>>,
}

impl<'a> List<'a> {
    /// The target may also be a leaf. An empty list fits there, and the first item is refused.
    pub(super) fn new(Emit { row, target }: Emit<'a>, envelope: Option<Envelope<'a>>) -> Self {
        Self { start: row.out.len(), row, target, count: 0, envelope }
    }

    #[inline]
    pub(super) fn next_item(&mut self) -> Result<&'a Target> {
        let item = self.target.children.first().ok_or_else(|| self.target.mismatch(Form::List))?;
        if self.count > 0 {
            self.row.out.push(self.target.delimiter);
        }
        self.count += 1;
        Ok(item)
    }

    #[inline]
    pub(super) fn push_item(&mut self, value: impl Serialize) -> Result<()> {
        let item = self.next_item()?;
        value.serialize(Emit::new(self.row, item)).map_err(|error| self.locate(error))
    }

    /// Adds the index of the last item to an error's path.
    #[cold]
    pub(super) fn locate(&self, error: Error) -> Error {
        error.within_item(self.count - 1)
    }

    #[inline]
    pub(super) fn finish(self) -> Result<&'a mut Row> {
        let text = &self.row.out[self.start..];
        let is_plain = match self.count {
            0 => self.target.shape == Shape::List,
            1 => text.first().is_some_and(|&first| first != self.row.style.quote),
            _ => true,
        };
        if is_plain && self.envelope.is_none() { Ok(self.row) } else { self.finish_unusual() }
    }

    fn finish_unusual(self) -> Result<&'a mut Row> {
        let Self { row, target, count, start, envelope } = self;
        let quotes = [row.style.quote; 2];
        match (count, &row.out[start..]) {
            (0, _) if target.shape == Shape::Leaf => row.nothing(target, false),
            (1, []) if target.quoting == Quoting::Off => {
                return Err(needs_quotes("a list whose only item has no text"));
            }
            // `[None]` has to differ from `[]`.
            (1, []) => row.out.extend(quotes),
            (1, text) if text == quotes && target.quoting != Quoting::Off => {
                let cause = "the list's only item is written `\"\"` and would read back as empty";
                let remedy = "drop the item, or wrap it in a struct with a second field";
                return Err(Error::new(ErrorKind::Value, cause).with_remedy(remedy));
            }
            (1, _) => row.end_sole_child(target, start)?,
            _ => {}
        }
        envelope.map_or(Ok(()), |envelope| envelope.close(row))?;
        Ok(row)
    }
}

pub(crate) enum Sequence<'a> {
    List(List<'a>),
    ByPosition(ByPosition<'a>),
}

/// A sequence that fills a structure by position. A tuple may be shorter than the structure. A list
/// would read back longer, unless the structure is a group of numbered or repeated columns.
pub(crate) struct ByPosition<'a> {
    structure: Structure<'a>,
    count: usize,
    form: Form,
    /// In a group, whether the last item left its columns empty.
    is_last_empty: bool,
}

impl<'a> Sequence<'a> {
    /// For a list or tuple at any target.
    pub(super) fn new(mut emit: Emit<'a>, form: Form) -> Result<Self> {
        let envelope = emit.enter(form);
        let Emit { row, target } = emit;
        let is_row_of_cells = target.is_record() && !row.style.has_header;
        let is_list = match (form, target.shape) {
            (Form::List, Shape::List) => true,
            (Form::List, Shape::Structure) if is_row_of_cells || !row.is_exact() => false,
            (_, Shape::Leaf | Shape::List) if !row.is_exact() => true,
            (Form::List, _) => return Err(target.mismatch(form)),
            // An empty tuple fits anywhere, so a tuple is only refused at its first item.
            _ => false,
        };
        if is_list {
            return Ok(Self::List(List::new(Emit { row, target }, envelope)));
        }
        let structure = Structure { components: Components::new(row, target, envelope), row };
        Ok(Self::ByPosition(ByPosition { structure, count: 0, form, is_last_empty: false }))
    }

    pub(super) fn push_item(&mut self, value: impl Serialize) -> Result<()> {
        match self {
            Self::List(list) => list.push_item(value),
            Self::ByPosition(sequence) => sequence.push_item(value),
        }
    }

    pub(super) fn finish(self) -> Result<&'a mut Row> {
        match self {
            Self::List(list) => list.finish(),
            Self::ByPosition(sequence) => sequence.finish(),
        }
    }
}

impl<'a> ByPosition<'a> {
    #[inline(never)]
    fn push_item(&mut self, value: impl Serialize) -> Result<()> {
        let part = self.open_next()?;
        let Structure { row, components } = &mut self.structure;
        let (start, filled_before) = (row.out.len(), row.filled_in_groups());
        components.fill(row, part, value)?;
        self.is_last_empty = row.filled_in_groups() == filled_before;
        let has_no_text = self.is_last_empty || row.out[start..] == [row.style.quote; 2];
        match has_no_text && self.form == Form::List && self.kind() == GroupKind::Repeated {
            true => Err(lost_item(self.count - 1)),
            false => Ok(()),
        }
    }

    /// The kind of group that is being filled. A structure in one cell counts as named.
    fn kind(&self) -> GroupKind {
        self.structure.components.target().group.as_ref().map_or(GroupKind::Named, |it| it.kind)
    }

    fn open_next(&mut self) -> Result<&'a Target> {
        let is_numbered = self.kind() != GroupKind::Named;
        let Structure { row, components } = &mut self.structure;
        let target = components.target();
        let is_named = target.idiom != Idiom::Tuple;
        if target.shape != Shape::Structure || (row.is_exact() && is_named) {
            return Err(target.mismatch(self.form));
        }
        let names = target.children.iter().map(|child| &*child.name);
        let may_be_shuffled = self.count == 0 && is_named && !is_numbered && !target.is_record();
        if may_be_shuffled && are_shuffled_positions(names) {
            return Err(shuffled_positions());
        }
        let part = target.children.get(self.count).ok_or_else(|| match self.form {
            Form::List if is_numbered => too_long(target),
            Form::List => wrong_length(target),
            _ => target.lacks(&self.count.to_string()),
        })?;
        self.count += 1;
        // A sequence under named columns is a row of titles or totals. It has only text, even for
        // the columns that are nested.
        let may_be_blank = is_named && target.is_record();
        let may_be_scalar = may_be_blank && !row.style.has_header;
        let context = Context { may_be_blank, may_be_scalar, ..Context::default() };
        components.open(row, part, context).map(|()| part)
    }

    fn finish(self) -> Result<&'a mut Row> {
        let target = self.structure.components.target();
        match (self.form, self.kind()) {
            (Form::List, GroupKind::Named) if self.count < target.children.len() => {
                Err(wrong_length(target))
            }
            (Form::List, GroupKind::Numbered) if self.is_last_empty => {
                Err(lost_item(self.count - 1))
            }
            _ => self.structure.finish(),
        }
    }
}

fn too_long(group: &Target) -> Error {
    let cause = format!("the list has more items than its {} columns", group.children.len());
    Error::new(ErrorKind::Count, cause).with_remedy(ONE_COLUMN)
}

fn lost_item(index: usize) -> Error {
    let cause = "the item's column would be empty, and the list would read back without it";
    Error::new(ErrorKind::Value, cause).with_remedy(ONE_COLUMN).within_item(index)
}

const ONE_COLUMN: &str = "write a file that declares the list in one column, as in `tags[~]`";

fn wrong_length(structure: &Target) -> Error {
    let count = structure.children.len();
    let cause = format!("the list needs exactly {count} items, one for each column or component");
    Error::new(ErrorKind::Count, cause)
        .with_remedy("give it that length, or make it a field that is declared as a list")
}

impl_sequences!(Sequence<'_>: SerializeSeq::serialize_element, SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field);

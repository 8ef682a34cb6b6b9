//! Putting a structure's components in the header's order, whatever order they come in.

use serde::Serialize;

use super::emit::Emit;
use super::lookup::Match;
use super::place::Place;
use super::row::{Context, Row};
use super::style::QuoteStyle;
use crate::error::{Error, ErrorKind, Remedy, Result, Setting, quoted};
use crate::header::layout::{Idiom, Shape};
use crate::header::names::{Form, VARIANT, loose};
use crate::syntax::dialect::Quoting;

/// A structure around a value's own place, of which the value knows nothing: the alternatives
/// around one form, the item around the inner list of a list of lists, or the record around a
/// scalar.
#[derive(Clone, Copy)]
pub(super) struct Envelope<'a> {
    outer: &'a Place,
    inner: &'a Place,
    start: usize,
}

impl<'a> Envelope<'a> {
    /// If a component of `outer` takes a value of this form, writes the empty ones before that.
    #[inline(never)]
    pub fn around(form: Form, row: &mut Row, outer: &'a Place) -> Option<Self> {
        let is_exact = row.is_exact;
        let index = match (outer.shape, outer.idiom, form) {
            (Shape::Alternatives, ..) => outer.alternative(form)?,
            (_, Idiom::Wrapper, Form::List | Form::Map) => 0,
            (_, Idiom::Wrapper, Form::Tuple) if !is_exact => 0,
            (.., Form::Scalar) if outer.is_record() && outer.children.len() == 1 && !is_exact => 0,
            _ => return None,
        };
        row.pad(outer, 0..index);
        row.out.extend((index > 0).then_some(outer.delimiter));
        Some(Self { outer, inner: &outer.children[index], start: row.out.len() })
    }

    pub fn inner(self) -> &'a Place {
        self.inner
    }

    /// Writes the empty components after it.
    #[cold]
    pub fn close(self, row: &mut Row) -> Result<()> {
        if self.inner.needs_finish {
            row.finish_cell(self.inner, self.start);
        }
        row.pad(self.outer, self.inner.index + 1..self.outer.children.len());
        match self.outer.children.len() {
            1 => row.end_sole_child(self.outer, self.start),
            _ => Ok(()),
        }
    }
}

/// Where a component's text stands in the output, until it is moved to where it belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    start: usize,
    end: usize,
}

impl Slot {
    const EMPTY: Self = Self { start: usize::MAX, end: 0 };
    const IN_PLACE: Self = Self { start: usize::MAX, end: 1 };
}

/// An open structure.
///
/// Components that come in order are written in place. From the first that does not, they are
/// written one after the other, and each is noted in a slot: `{b: 2, c: 3, a: 1}` is `231` until
/// the end makes it `1^2^3`. The cells of a group use the record's slots.
///
/// Serde moves this a few times for each struct. As long as it holds nothing but whole words, that
/// takes no copy in memory.
#[derive(Clone, Copy)]
pub(super) struct Parts<'a> {
    place: &'a Place,
    /// The components that may still come in order. Once the order breaks, there are none.
    pending: &'a [Place],
    start: usize,
    order: Order,
    /// The outer place of any [`Envelope`].
    outer: Option<&'a Place>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    /// Kept, and nothing is left to do at the end if all components have come.
    Usual,
    Kept,
    /// After the components' slots comes one for all the text that has to be moved.
    Broken {
        first_slot: usize,
    },
    /// For a group that is in `Some`, also how many cells of groups had text before it.
    Group {
        filled_before: Option<usize>,
    },
    /// The place is no structure, so only a value with no fields fits.
    NoComponents,
}

impl Order {
    #[inline(never)]
    fn new(row: &Row, place: &Place, has_envelope: bool) -> Self {
        match place.shape {
            _ if place.is_usual_structure && !has_envelope => Self::Usual,
            Shape::Structure if place.is_group => Self::Group {
                filled_before: row.context.is_in_some.then_some(row.filled_in_groups),
            },
            Shape::Structure => Self::Kept,
            _ => Self::NoComponents,
        }
    }

    #[inline]
    fn is_kept(self) -> bool {
        matches!(self, Self::Usual | Self::Kept)
    }
}

/// Opens any envelope around a struct, and gives the struct's own place.
#[inline(never)]
fn place_of_fields<'a>(row: &mut Row, outer: &'a Place) -> &'a Place {
    Envelope::around(Form::Fields, row, outer).map_or(outer, Envelope::inner)
}

impl<'a> Parts<'a> {
    /// For a place that [is a usual structure](Place::is_usual_structure).
    #[inline(always)]
    pub fn usual(row: &Row, place: &'a Place) -> Self {
        let (pending, start) = (&*place.children, row.out.len());
        Self { place, pending, start, order: Order::Usual, outer: None }
    }

    pub fn new(row: &Row, place: &'a Place, envelope: Option<Envelope<'a>>) -> Self {
        Self::within(row, place, envelope.map(|it| it.outer))
    }

    /// For the fields of a struct, wherever it is written.
    #[inline(always)]
    pub fn of_fields(row: &mut Row, outer: &'a Place) -> Self {
        if outer.is_usual_structure {
            return Self::usual(row, outer);
        }
        let place = place_of_fields(row, outer);
        Self::within(row, place, (!std::ptr::eq(place, outer)).then_some(outer))
    }

    #[inline(always)]
    fn within(row: &Row, place: &'a Place, outer: Option<&'a Place>) -> Self {
        let order = Order::new(row, place, outer.is_some());
        let pending = if order.is_kept() { &*place.children } else { &[] };
        Self { place, pending, start: row.out.len(), order, outer }
    }

    /// Takes alternatives for a plain structure, whose components come in order.
    pub fn of_alternatives(row: &Row, place: &'a Place) -> Self {
        Self { order: Order::Kept, ..Self::usual(row, place) }
    }

    pub fn place(&self) -> &'a Place {
        self.place
    }

    /// The component for a field. The names of a map's entries are data, and never match loosely.
    #[inline]
    pub fn find(&self, row: &Row, name: &str, is_field: bool) -> Result<Match<'a>> {
        let place = self.place;
        // The first bytes spare most comparisons in a map of no order.
        let is_named =
            |next: &&Place| next.name.bytes().next() == name.bytes().next() && *next.name == *name;
        match self.pending.first().filter(is_named) {
            Some(next) => Ok(next.into()),
            _ if place.shape != Shape::Structure => Err(place.mismatch(Form::Fields)),
            _ => {
                let is_alias = |found: &Place| {
                    *found.name != *name && found.aliases.iter().any(|it| it == name)
                };
                (place.find(name, is_field && !row.is_exact))
                    .filter(|found| !(row.refuses_aliases && is_alias(found.place)))
                    .ok_or_else(|| place.lacks(name))
            }
        }
    }

    /// The component for a variant's data. A variant may be named `variant`, as the tag is.
    pub fn find_variant(&self, name: &str, loosely: bool) -> Result<&'a Place> {
        let children = || self.place.children.iter();
        let is_tag = |place: &Place| {
            let tag = children().find(|child| loose(&child.name) == VARIANT);
            tag.is_some_and(|tag| std::ptr::eq(tag, place))
        };
        (children().rfind(|child| &*child.name == name))
            .or_else(|| Some(self.place.find(name, loosely)?.place))
            .filter(|place| !name.eq_ignore_ascii_case(VARIANT) || !is_tag(place))
            .ok_or_else(|| self.place.lacks(name))
    }

    /// Writes a struct's field. Most come in order, and then this is all the work.
    #[inline(always)]
    pub fn field<T: Serialize + ?Sized>(
        &mut self,
        row: &mut Row,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        match self.pending {
            [next, rest @ ..]
                if next.remembers(name)
                    && !next.needs_finish
                    && row.out.len() < row.out.capacity() =>
            {
                self.open_next(row, next, rest);
                value.serialize(Emit::new(row, next)).map_err(|error| next.locate(error))
            }
            _ => self.any_field(row, name, value),
        }
    }

    #[inline(never)]
    fn any_field<T: Serialize + ?Sized>(
        &mut self,
        row: &mut Row,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        let part = self.open_field(row, name)?;
        self.fill(row, part, value)
    }

    fn open_field(&mut self, row: &mut Row, name: &'static str) -> Result<&'a Place> {
        let found = match self.pending.first() {
            Some(next) if next.remembers(name) || next.remember(name) => next.into(),
            _ => self.find(row, name, true)?,
        };
        let context = Context { may_be_scalar: found.is_declaration, ..Context::default() };
        self.open(row, found.place, context).map(|()| found.place)
    }

    /// Opens the component for a map's key, if the order has broken and the key is a plain one's
    /// name. That is how most entries of a map in no order come.
    #[inline(always)]
    pub fn open_stray(&self, row: &mut Row, name: &str) -> Option<&'a Place> {
        let Order::Broken { first_slot } = self.order else { return None };
        let part = self.place.find_leaf(name)?;
        let slot =
            row.slots.get_mut(first_slot + part.index).filter(|slot| **slot == Slot::EMPTY)?;
        slot.start = row.out.len();
        Some(part)
    }

    /// Leaves the next component empty.
    pub fn skip_next(&mut self, row: &mut Row) {
        if let Some(next) = self.pending.split_off_first() {
            row.pad(self.place, next.index..next.index + 1);
        }
    }

    #[inline(always)]
    fn open_next(&mut self, row: &mut Row, next: &Place, rest: &'a [Place]) {
        if next.index > 0 {
            row.out.push(self.place.delimiter);
        }
        self.pending = rest;
    }

    /// Readies the row for the value of `part`, which then starts at the end of the output.
    #[inline]
    pub fn open(&mut self, row: &mut Row, part: &Place, context: Context) -> Result<()> {
        row.context = context;
        let first_slot = match (self.pending, self.order) {
            ([next, rest @ ..], _) if std::ptr::eq(next, part) => {
                self.open_next(row, next, rest);
                return Ok(());
            }
            (_, Order::Broken { first_slot }) => first_slot,
            (_, Order::Group { .. }) => 0,
            _ => self.break_order(row),
        };
        if !part.is_group {
            let slot = &mut row.slots[first_slot + part.index];
            if *slot != Slot::EMPTY {
                return Err(given_twice(part));
            }
            slot.start = row.out.len();
        }
        Ok(())
    }

    #[inline(never)]
    fn break_order(&mut self, row: &mut Row) -> usize {
        let (first_slot, count) = (row.slots.len(), self.place.children.len());
        row.slots.resize(first_slot + count, Slot::EMPTY);
        row.slots[first_slot..][..count - self.pending.len()].fill(Slot::IN_PLACE);
        row.slots.push(Slot { start: row.out.len(), end: 0 });
        (self.pending, self.order) = (&[], Order::Broken { first_slot });
        first_slot
    }

    /// Writes the value of the part that has been opened.
    #[inline(always)]
    pub fn fill<T: Serialize + ?Sized>(
        &self,
        row: &mut Row,
        part: &Place,
        value: &T,
    ) -> Result<()> {
        let start = row.out.len();
        if let Err(error) = value.serialize(Emit { row, place: part }) {
            return Err(part.locate(error));
        }
        self.close(row, part, start);
        Ok(())
    }

    /// Ends a part whose text starts at `start`.
    #[inline(always)]
    pub fn close(&self, row: &mut Row, part: &Place, start: usize) {
        match self.order {
            _ if part.needs_finish || part.is_group => self.close_unusual(row, part, start),
            Order::Usual | Order::Kept => {}
            Order::Broken { first_slot } => row.slots[first_slot + part.index].end = row.out.len(),
            _ => self.close_unusual(row, part, start),
        }
    }

    #[inline(never)]
    fn close_unusual(&self, row: &mut Row, part: &Place, start: usize) {
        if part.needs_finish {
            row.finish_cell(part, start);
        }
        match self.order {
            _ if part.is_group => {}
            Order::Broken { first_slot } => row.slots[first_slot + part.index].end = row.out.len(),
            Order::Group { .. } => {
                row.slots[part.index].end = row.out.len();
                let cell = &row.out[start..];
                let is_absent = cell.is_empty()
                    || row.style.is_null_marker(cell)
                    || (part.quoting == Quoting::Cell && cell == [row.style.quote; 2]);
                row.filled_in_groups += usize::from(!is_absent);
            }
            _ => {}
        }
    }

    #[inline(always)]
    pub fn end(self, row: &mut Row) -> Result<()> {
        let Self { place, pending, start, order, outer } = self;
        match (order, pending) {
            (Order::Usual, []) => Ok(()),
            _ => Self { place, pending, start, order, outer }.end_unusual(row),
        }
    }

    #[inline(never)]
    fn end_unusual(&self, row: &mut Row) -> Result<()> {
        let count = self.place.children.len();
        match self.order {
            Order::Usual | Order::Kept => {
                row.pad(self.place, count - self.pending.len()..count);
                if count == 1 {
                    row.end_sole_child(self.place, self.start)?;
                }
            }
            Order::Broken { first_slot } => self.put_in_order(row, first_slot),
            Order::Group { filled_before } if filled_before == Some(row.filled_in_groups) => {
                let cause = "all of the structure's dotted columns are empty, so it would read \
                             back as `None`";
                // In one column too, it takes a delimiter to tell the structure from `None`.
                let remedy = match self.place.children.len() {
                    1 => Remedy::in_code("write `None`")
                        .or("give the structure a field that has text"),
                    _ => Remedy::in_code("write `None`")
                        .or("keep the structure in one column, without ")
                        .setting(Setting::bare("spread")),
                };
                return Err(Error::new(ErrorKind::Value, cause).with_remedy(remedy));
            }
            Order::Group { .. } => {}
            Order::NoComponents => row.nothing(self.place, false),
        }
        let envelope = |outer| Envelope { outer, inner: self.place, start: self.start };
        self.outer.map_or(Ok(()), |outer| envelope(outer).close(row))
    }

    fn put_in_order(&self, row: &mut Row, first_slot: usize) {
        // Short text is copied as a piece of this size, which is faster than one that varies.
        const PIECE: usize = 32;
        let Row { out, spare, slots, style, .. } = row;
        let moved = slots.pop().map_or(out.len(), |all| all.start);
        let in_place = slots[first_slot..].iter().take_while(|&&it| it == Slot::IN_PLACE).count();
        let strays = &mut slots[first_slot + in_place..];
        if self.place.is_record() && style.quote_style == QuoteStyle::Always {
            for slot in strays.iter_mut().filter(|slot| **slot == Slot::EMPTY) {
                *slot = Slot { start: out.len(), end: out.len() + 2 };
                out.extend([style.quote; 2]);
            }
        }
        out.extend_from_slice(&[0; PIECE]);
        spare.clear();
        spare.extend_from_slice(&out[moved..]);
        out.resize(out.len() + strays.len(), 0);
        let (from, to, delimiter) = (&spare[..], &mut out[moved..], self.place.delimiter);
        let (mut at, mut gap) = (0, usize::from(in_place > 0));
        for slot in strays.iter() {
            to[at] = delimiter;
            at += std::mem::replace(&mut gap, 1);
            let Some(length) = slot.end.checked_sub(slot.start) else { continue };
            let start = slot.start - moved;
            match length {
                ..=PIECE => to[at..][..PIECE].copy_from_slice(&from[start..][..PIECE]),
                _ => to[at..][..length].copy_from_slice(&from[start..][..length]),
            }
            at += length;
        }
        out.truncate(moved + at);
        slots.truncate(first_slot);
        row.quoted = 0..0;
    }
}

#[cold]
fn given_twice(part: &Place) -> Error {
    Error::new(ErrorKind::Value, format!("the value has two fields for {}", quoted(&part.name)))
        .with_remedy("rename one of them")
        .within_field(&part.name)
}

//! Writing a structure's components in the header's order, whatever order they come in.

use serde::Serialize;

use super::emit::Emit;
use super::envelope::Envelope;
use super::lookup::Match;
use super::row::{Context, FirstSlot, Row};
use super::target::Target;
use crate::error::{Error, ErrorKind, Remedy, Result, Setting};
use crate::header::layout::Shape;
use crate::header::names::{Form, VARIANT, alike};

/// A structure that is being written.
///
/// Components that come in order are written where they belong. From the first that does not, the
/// row keeps track of them and sorts them at the end.
///
/// Serde moves this a few times for each struct. As long as it holds nothing but whole words, those
/// moves cost no copy in memory.
#[derive(Clone, Copy)]
pub(super) struct Components<'a> {
    target: &'a Target,
    /// The components that may still come in order. Once the order breaks, there are none.
    pending: &'a [Target],
    /// Where the structure starts in the output.
    start: usize,
    order: Order,
    /// The outer target of the [`Envelope`] that the structure is in, if it is in one.
    outer: Option<&'a Target>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    /// The order is kept, and nothing is left to do at the end if all components have come.
    Usual,
    /// The order is kept, but the structure has an envelope or only one component.
    Kept,
    Broken(FirstSlot),
    /// The components are cells anywhere in the record. A group in `Some` must fill one of them,
    /// so it notes [`Row::filled_in_groups`] at its start.
    Group {
        filled_before: Option<usize>,
    },
    /// The target is no structure, so only a value with no fields fits.
    NoComponents,
}

impl<'a> Components<'a> {
    /// For a target that [is a usual structure](Target::is_usual_structure).
    #[inline(always)]
    pub fn usual(row: &Row, target: &'a Target) -> Self {
        let (pending, start) = (&*target.children, row.out.len());
        Self { target, pending, start, order: Order::Usual, outer: None }
    }

    pub fn new(row: &Row, target: &'a Target, envelope: Option<Envelope<'a>>) -> Self {
        let outer = envelope.map(|envelope| envelope.outer);
        let (order, pending) = match target.shape {
            _ if target.is_usual_structure && outer.is_none() => (Order::Usual, &*target.children),
            Shape::Structure if target.is_group() => {
                let filled_before = row.context().is_in_some.then(|| row.filled_in_groups());
                (Order::Group { filled_before }, &[][..])
            }
            Shape::Structure => (Order::Kept, &*target.children),
            _ => (Order::NoComponents, &[][..]),
        };
        Self { target, pending, start: row.out.len(), order, outer }
    }

    /// For the fields of a struct, at any target.
    #[inline(always)]
    pub fn of_fields(row: &mut Row, target: &'a Target) -> Self {
        #[inline(never)]
        fn unusual<'a>(row: &mut Row, target: &'a Target) -> Components<'a> {
            let envelope = Envelope::open(Form::Fields, row, target);
            Components::new(row, envelope.map_or(target, |it| it.inner), envelope)
        }
        if target.is_usual_structure {
            return Self::usual(row, target);
        }
        // Taking the result apart keeps the usual case in registers.
        let Self { target, pending, start, order, outer } = unusual(row, target);
        Self { target, pending, start, order, outer }
    }

    /// Takes alternatives for a plain structure, for a value that names the forms itself.
    pub fn of_alternatives(row: &Row, target: &'a Target) -> Self {
        Self { order: Order::Kept, ..Self::usual(row, target) }
    }

    pub fn target(&self) -> &'a Target {
        self.target
    }

    /// The component for a field, or for a map's key. Keys are data, and never match loosely.
    pub fn find(&self, row: &Row, name: &str, is_field: bool) -> Result<Match<'a>> {
        match self.pending.first() {
            Some(next) if *next.name == *name && !(is_field && next.shares_name) => Ok(next.into()),
            _ => self.search(row, name, is_field),
        }
    }

    /// The same for a name that is not the next component's.
    #[inline]
    fn search(&self, row: &Row, name: &str, is_field: bool) -> Result<Match<'a>> {
        let target = self.target;
        if target.shape != Shape::Structure {
            return Err(target.mismatch(Form::Fields));
        }
        let is_alias =
            |found: &Target| found.aliases.iter().any(|it| it == name) && *found.name != *name;
        (target.find(name, is_field && !row.is_exact()))
            .filter(|found| row.takes_aliases() || !is_alias(found.target))
            .ok_or_else(|| target.lacks(name))
    }

    /// The component for a variant's data. A variant may be named `variant`, as the tag is, so the
    /// last component of its name counts, and the tag never does.
    pub fn find_variant(&self, name: &str, loosely: bool) -> Result<&'a Target> {
        let children = || self.target.children.iter();
        let is_tag = |target: &Target| {
            let tag = children().find(|child| alike(&child.name, VARIANT));
            tag.is_some_and(|tag| std::ptr::eq(tag, target))
        };
        (children().rfind(|child| &*child.name == name))
            .or_else(|| Some(self.target.find(name, loosely)?.target))
            .filter(|target| !name.eq_ignore_ascii_case(VARIANT) || !is_tag(target))
            .ok_or_else(|| self.target.lacks(name))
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
            // With room for the delimiter, this way has no call before the value's.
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

    fn open_field(&mut self, row: &mut Row, name: &'static str) -> Result<&'a Target> {
        let found = match self.pending.first() {
            Some(next) if next.remembers(name) || next.remember(name) => next.into(),
            _ => self.search(row, name, true)?,
        };
        let context = Context { may_be_scalar: found.is_declaration, ..Context::default() };
        self.open(row, found.target, context).map(|()| found.target)
    }

    /// Opens the next component, if it has this name. Most keys of a map come in order too.
    #[inline(always)]
    pub fn open_if_next(&mut self, row: &mut Row, name: &str) -> Option<&'a Target> {
        let (next, rest) = self.pending.split_first()?;
        (*next.name == *name && !next.shares_name).then(|| {
            self.open_next(row, next, rest);
            next
        })
    }

    /// Writes the next component, as the value of a map's entry.
    #[inline(always)]
    pub fn fill_next<T: Serialize + ?Sized>(&mut self, row: &mut Row, value: &T) -> Result<()> {
        let [next, rest @ ..] = self.pending else { return Ok(()) };
        self.open_next(row, next, rest);
        row.set_context(Context { is_entry: true, ..Context::default() });
        self.fill(row, next, value)
    }

    /// Leaves the next component empty.
    pub fn skip_next(&mut self, row: &mut Row) {
        if let [next, rest @ ..] = self.pending {
            row.pad(self.target, next.index..next.index + 1);
            self.pending = rest;
        }
    }

    #[inline(always)]
    fn open_next(&mut self, row: &mut Row, next: &Target, rest: &'a [Target]) {
        if next.index > 0 {
            row.out.push(self.target.delimiter);
        }
        self.pending = rest;
    }

    /// Readies the row for the value of `part`, which then starts at the end of the output.
    #[inline]
    pub fn open(&mut self, row: &mut Row, part: &Target, context: Context) -> Result<()> {
        row.set_context(context);
        let first_slot = match (self.pending, self.order) {
            ([next, rest @ ..], _) if std::ptr::eq(next, part) => {
                self.open_next(row, next, rest);
                return Ok(());
            }
            (_, Order::Broken(first_slot)) => first_slot,
            (_, Order::Group { .. }) => FirstSlot::OF_RECORD,
            (pending, _) => {
                let first_slot =
                    row.push_slots(self.target, self.target.children.len() - pending.len());
                (self.pending, self.order) = (&[], Order::Broken(first_slot));
                first_slot
            }
        };
        // A group has no slot, as its cells have their own.
        if part.is_group() { Ok(()) } else { row.open_slot(first_slot, part) }
    }

    /// Writes the value of the part that has been opened.
    #[inline(always)]
    pub fn fill<T: Serialize + ?Sized>(
        &self,
        row: &mut Row,
        part: &Target,
        value: &T,
    ) -> Result<()> {
        let start = row.out.len();
        value.serialize(Emit { row, target: part }).map_err(|error| part.locate(error))?;
        self.close(row, part, start)
    }

    /// Ends a part whose text starts at `start`.
    #[inline(always)]
    pub fn close(&self, row: &mut Row, part: &Target, start: usize) -> Result<()> {
        if part.needs_finish {
            row.finish_cell(part, start).map_err(|error| part.locate(error))?;
        }
        match self.order {
            Order::Broken(first_slot) if !part.is_group() => row.close_slot(first_slot, part),
            Order::Group { .. } if !part.is_group() => row.close_cell_of_group(part),
            _ => {}
        }
        Ok(())
    }

    #[inline(always)]
    pub fn end(self, row: &mut Row) -> Result<()> {
        // Only the unusual way builds the struct in memory, so that the usual one keeps it in registers.
        let Self { target, pending, start, order, outer } = self;
        match (order, pending) {
            (Order::Usual, []) => Ok(()),
            _ => Self { target, pending, start, order, outer }.end_unusual(row),
        }
    }

    #[inline(never)]
    fn end_unusual(&self, row: &mut Row) -> Result<()> {
        let Self { target, start, .. } = *self;
        let count = target.children.len();
        match self.order {
            Order::Usual | Order::Kept => {
                row.pad(target, count - self.pending.len()..count);
                if count == 1 {
                    row.end_sole_child(target, start)?;
                }
            }
            Order::Broken(first_slot) => row.put_in_order(target, first_slot),
            Order::Group { filled_before } if filled_before == Some(row.filled_in_groups()) => {
                return Err(empty_group(count));
            }
            Order::Group { .. } => {}
            Order::NoComponents => row.nothing(target, false),
        }
        self.outer.map_or(Ok(()), |outer| Envelope { outer, inner: target, start }.close(row))
    }
}

#[cold]
fn empty_group(columns: usize) -> Error {
    let cause = "all of the structure's dotted columns are empty, so it would read back as `None`";
    let remedy = Remedy::in_code("write `None`");
    // In one column too, it takes a delimiter to tell the structure from `None`.
    Error::new(ErrorKind::Value, cause).with_remedy(match columns {
        1 => remedy.or("give the structure a field that has text"),
        _ => {
            remedy.or("keep the structure in one column, without ").setting(Setting::bare("spread"))
        }
    })
}

//! Writing a structure's components in the header's order, whatever order they come in.

use serde::Serialize;

use super::emit::Emit;
use super::envelope::Envelope;
use super::lookup::Match;
use super::macros::Name;
use super::row::{Context, FirstSlot, Fit, Row};
use super::target::Target;
use crate::error::{Error, ErrorKind, Remedy, Result, Setting};
use crate::header::layout::Shape;
use crate::header::names::{Form, VARIANT, alike};

/// A structure that is being written.
///
/// Components that come in order are written where they belong. From the first that does not, the
/// row keeps track of them and sorts them at the end.
///
/// Serde moves this a few times for each struct. Keep its fields whole words, so that the compiler
/// can hold them in registers and those moves cost nothing.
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
    /// The row has a slot for each component, and sorts them at the end.
    Broken(FirstSlot),
    /// The components are cells anywhere in the record.
    Group,
    /// A group in `Some` must fill one of its cells. This is [`Row::filled_in_groups`] at its start.
    GroupInSome(usize),
    /// The target is no structure, so only a value with no fields fits.
    NoComponents,
}

impl<'a> Components<'a> {
    /// For a target that [is a usual structure](Target::is_usual_structure).
    pub fn usual(row: &Row, target: &'a Target) -> Self {
        let (pending, start) = (&*target.children, row.out.len());
        Self { target, pending, start, order: Order::Usual, outer: None }
    }

    /// Takes alternatives for a plain structure, for a `Value`, which names the forms itself.
    pub fn verbatim(self) -> Self {
        Self { order: Order::Kept, ..self }
    }

    pub fn new(row: &Row, target: &'a Target, envelope: Option<Envelope<'a>>) -> Self {
        let outer = envelope.map(|envelope| envelope.outer);
        let (order, pending) = match target.shape {
            _ if target.is_usual_structure && outer.is_none() => (Order::Usual, &*target.children),
            Shape::Structure if target.is_group() && row.context.is_in_some => {
                (Order::GroupInSome(row.filled_in_groups()), &[][..])
            }
            Shape::Structure if target.is_group() => (Order::Group, &[][..]),
            Shape::Structure => (Order::Kept, &*target.children),
            _ => (Order::NoComponents, &[][..]),
        };
        Self { target, pending, start: row.out.len(), order, outer }
    }

    /// For the fields of a struct, at any target.
    #[inline(always)]
    pub fn of_fields(row: &mut Row, target: &'a Target) -> Self {
        if target.is_usual_structure {
            return Self::usual(row, target);
        }
        // Building the result field by field, and not as one copy, keeps the usual case in registers.
        let unusual = Self::of_unusual_fields(row, target);
        Self { start: row.out.len(), ..unusual }
    }

    fn of_unusual_fields(row: &mut Row, target: &'a Target) -> Self {
        let envelope = Envelope::open(Form::Fields, row, target);
        Self::new(row, envelope.map_or(target, |it| it.inner), envelope)
    }

    pub fn target(&self) -> &'a Target {
        self.target
    }

    /// The component for a field, or for a map's key. Keys are data, and never match loosely.
    pub fn find(&self, row: &Row, name: &str, is_field: bool) -> Result<Match<'a>> {
        let is_next = |next: &&Target| *next.name == *name && !(is_field && next.shares_name);
        if let Some(target) = self.pending.first().filter(is_next) {
            return Ok(Match { target, is_declaration: false });
        } else if self.target.shape != Shape::Structure {
            return Err(self.target.mismatch(Form::Fields));
        }
        let is_alias = |it: &Target| it.aliases.iter().any(|it| it == name) && *it.name != *name;
        match self.target.find(name, is_field && !row.is_exact()) {
            Some(found) if row.fit == Fit::Any || !is_alias(found.target) => Ok(found),
            _ => Err(self.target.lacks(name)),
        }
    }

    /// The component for a variant's data. A variant may be named `variant`, as the tag is, so the
    /// last component of its name counts, and the tag never does.
    pub fn find_variant(&self, name: &str, loosely: bool) -> Result<&'a Target> {
        let children = &*self.target.children;
        let tag = || children.iter().find(|child| alike(&child.name, VARIANT));
        let is_tag = |part| tag().is_some_and(|tag| std::ptr::eq(tag, part));
        let exact = children.iter().rfind(|child| &*child.name == name);
        match exact.or_else(|| Some(self.target.find(name, loosely)?.target)) {
            Some(part) if !(name.eq_ignore_ascii_case(VARIANT) && is_tag(part)) => Ok(part),
            _ => Err(self.target.lacks(name)),
        }
    }

    /// Writes a struct's field. Most come in order, and then this is all the work.
    #[inline(always)]
    pub fn field(&mut self, row: &mut Row, name: Name, value: impl Serialize) -> Result<()> {
        match self.pending {
            // With room for the delimiter, this way has no call before the value's.
            [next, ..] if next.remembers(name) && row.out.len() < row.out.capacity() => {
                self.advance(row);
                value.serialize(Emit::new(row, next)).map_err(|error| next.locate(error))
            }
            _ => self.any_field(row, name, value),
        }
    }

    #[inline(never)]
    fn any_field(&mut self, row: &mut Row, name: Name, value: impl Serialize) -> Result<()> {
        let part = self.open_field(row, name)?;
        self.fill(row, part, value)
    }

    fn open_field(&mut self, row: &mut Row, name: Name) -> Result<&'a Target> {
        let part = self.open_named(row, name, true)?;
        part.remember(name);
        Ok(part)
    }

    /// Opens the component for a map's key. Most keys come in order too.
    #[inline(always)]
    pub fn open_key(&mut self, row: &mut Row, name: &str, is_field: bool) -> Result<&'a Target> {
        match self.pending {
            [next, ..] if *next.name == *name && !next.shares_name => {
                row.context = Context { is_entry: !is_field, ..Context::default() };
                self.advance(row);
                Ok(next)
            }
            _ => self.open_named(row, name, is_field),
        }
    }

    fn open_named(&mut self, row: &mut Row, name: &str, is_field: bool) -> Result<&'a Target> {
        let Match { target, is_declaration: may_be_scalar } = self.find(row, name, is_field)?;
        let context = Context { may_be_scalar, is_entry: !is_field, ..Context::default() };
        self.open(row, target, context).map(|()| target)
    }

    /// Opens the next component, by writing the delimiter before it.
    #[inline(always)]
    fn advance(&mut self, row: &mut Row) {
        if self.pending[0].index > 0 {
            row.out.push(self.target.delimiter);
        }
        self.pending = &self.pending[1..];
    }

    /// Readies the row for the value of `part`, which then starts at the end of the output.
    #[inline]
    pub fn open(&mut self, row: &mut Row, part: &Target, context: Context) -> Result<()> {
        row.context = context;
        let first_slot = match (self.pending, self.order) {
            ([next, ..], _) if std::ptr::eq(next, part) => {
                self.advance(row);
                return Ok(());
            }
            (_, Order::Broken(first_slot)) => first_slot,
            (_, Order::Group | Order::GroupInSome(_)) => FirstSlot::OF_RECORD,
            (pending, _) => {
                let first_slot = row.push_slots(self.target, pending.len());
                (self.pending, self.order) = (&[], Order::Broken(first_slot));
                first_slot
            }
        };
        // A group has no slot, as its cells have their own.
        if part.is_group() { Ok(()) } else { row.open_slot(first_slot, part) }
    }

    /// Writes the value of the part that has been opened.
    #[inline(always)]
    pub fn fill(&self, row: &mut Row, part: &Target, value: impl Serialize) -> Result<()> {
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
            Order::Group | Order::GroupInSome(_) if !part.is_group() => {
                row.close_cell_of_group(part)
            }
            _ => {}
        }
        Ok(())
    }

    #[inline(always)]
    pub fn end(&self, row: &mut Row) -> Result<()> {
        if self.order == Order::Usual && self.pending.is_empty() {
            Ok(())
        } else {
            self.end_unusual(row)
        }
    }

    fn end_unusual(&self, row: &mut Row) -> Result<()> {
        let Self { target, start, .. } = *self;
        match self.order {
            Order::Usual | Order::Kept => row.end_structure(target, self.pending.len(), start)?,
            Order::Broken(first_slot) => row.put_in_order(target, first_slot),
            Order::GroupInSome(filled_before) if filled_before == row.filled_in_groups() => {
                return Err(empty_group(target.children.len()));
            }
            Order::Group | Order::GroupInSome(_) => {}
            Order::NoComponents => row.nothing(target, false),
        }
        self.outer.map_or(Ok(()), |outer| Envelope { outer, inner: target, start }.close(row))
    }
}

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

//! Whether two recorded values are the same, as far as serde shows.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::error::{Error, ErrorKind, Result, quoted};
use crate::ser::recording::{Container, Event, TextKind};
use crate::ser::replay::Replay;

/// Refuses a value that was read back as another, with the path to the first difference.
///
/// With `is_same_type`, types count too: in an untagged enum, `5_u64` and `5_u8` are two variants.
/// Otherwise a struct of `&str` and `u8` may well be read as one of `String` and `u64`.
pub(super) fn same(written: Replay<'_>, read: Replay<'_>, is_same_type: bool) -> Result<()> {
    Comparison { is_same_type }.values(written, read)
}

/// A value without its parts, and without the differences that do not count.
#[derive(PartialEq, Hash)]
enum Summary<'r> {
    Nothing(&'static str),
    Bool(bool),
    /// An integer's value or a float's bits. In these two, the second part tells the Rust type.
    Number(i128, Option<NumberType>),
    Text(&'r str, Option<TextKind>),
    /// `Some`, a named type or a variant with data, each of which has one part.
    Wrapper(&'static str),
    UnitVariant(&'static str),
    Items,
    Entries,
}

/// The letter and the bits of a type such as `u8`.
#[derive(PartialEq, Hash)]
struct NumberType(char, u8);

#[derive(Clone, Copy)]
struct Comparison {
    is_same_type: bool,
}

impl Comparison {
    /// The value without the field name before it, and without the wrappers that do not count.
    fn inside(self, value: Replay<'_>) -> Replay<'_> {
        match value.event() {
            Event::Field(_) | Event::FieldName => self.inside(value.inner()),
            Event::TypeName(_) if !self.is_same_type => self.inside(value.inner()),
            // `Some(None)` still differs from `None`.
            Event::Some if !self.is_same_type => match self.inside(value.inner()) {
                inner if matches!(inner.event(), Event::None | Event::Some) => value,
                inner => inner,
            },
            _ => value,
        }
    }

    fn summary(self, value: Replay<'_>) -> Summary<'_> {
        let typed = self.is_same_type;
        let integer = |value, of| Summary::Number(value, typed.then_some(of));
        let float = |value: f64, bits| {
            let value = if value.is_nan() { f64::NAN } else { value }.to_bits();
            Summary::Number(value.into(), Some(NumberType('f', if typed { bits } else { 64 })))
        };
        match value.event() {
            Event::SkippedField(_) if typed => Summary::Nothing("a skipped field"),
            Event::Unit if typed => Summary::Nothing("`()`"),
            Event::None | Event::Unit | Event::SkippedField(_) => Summary::Nothing("`None`"),
            Event::Bool(value) => Summary::Bool(value),
            Event::Signed(value, bits) => integer(value.into(), NumberType('i', bits)),
            Event::Unsigned(value, bits) => integer(value.into(), NumberType('u', bits)),
            Event::F32(value) => float(value.into(), 32),
            Event::F64(value) => float(value, 64),
            Event::Text(kind, _) => {
                Summary::Text(value.text().unwrap_or(""), typed.then_some(kind))
            }
            Event::UnitVariant(name) if typed => Summary::UnitVariant(name),
            Event::UnitVariant(name) => Summary::Text(name, None),
            Event::Variant(name, _) | Event::TypeName(name) => Summary::Wrapper(name),
            Event::Some | Event::Field(_) | Event::FieldName => Summary::Wrapper("Some"),
            Event::Open(Container::List | Container::Tuple, _) => Summary::Items,
            Event::Open(..) => Summary::Entries,
        }
    }

    fn values(self, written: Replay<'_>, read: Replay<'_>) -> Result<()> {
        let (written, read) = (self.inside(written), self.inside(read));
        let summary = self.summary(written);
        if summary != self.summary(read) {
            return Err(changed(&describe(written), &describe(read)));
        }
        match (summary, written.event()) {
            (Summary::Wrapper(name), Event::Variant(..)) => {
                self.values(written.inner(), read.inner()).map_err(|error| error.within_field(name))
            }
            (Summary::Wrapper(_), _) => self.values(written.inner(), read.inner()),
            (Summary::Items, _) => self.items(written, read),
            (Summary::Entries, _) => self.entries(written, read),
            _ => Ok(()),
        }
    }

    /// Serde shows a set as a list, and a `HashSet` reads back in another order. No file changes the
    /// order of a real list, so it is safe to let any order pass.
    fn items(self, written: Replay<'_>, read: Replay<'_>) -> Result<()> {
        let (ours, theirs) = (Vec::from_iter(written.parts()), Vec::from_iter(read.parts()));
        if ours.len() != theirs.len() {
            return Err(changed(&describe(written), &describe(read)));
        }
        for at in 0..ours.len() {
            let Err(error) = self.values(ours[at], theirs[at]) else { continue };
            if written.container() == Some(Container::Tuple) {
                return Err(error.within_field(&at.to_string()));
            }
            // In a set, the error should be about an item that has no partner anywhere.
            let unpaired =
                self.first_unpaired(&ours, &theirs).zip(self.first_unpaired(&theirs, &ours));
            let Some((our, their)) = unpaired else { break };
            self.values(ours[our], theirs[their]).map_err(|error| error.within_item(our))?;
            return Err(error.within_item(at));
        }
        Ok(())
    }

    /// The position of the first of `items` for which `others` has no equal left.
    fn first_unpaired(self, items: &[Replay<'_>], others: &[Replay<'_>]) -> Option<usize> {
        let mut counts = HashMap::<u64, usize>::new();
        for &other in others {
            *counts.entry(self.digest(other)).or_default() += 1;
        }
        for (at, &item) in items.iter().enumerate() {
            match counts.get_mut(&self.digest(item)) {
                Some(count @ 1..) => *count -= 1,
                _ => return Some(at),
            }
        }
        None
    }

    fn entries(self, written: Replay<'_>, read: Replay<'_>) -> Result<()> {
        // Mostly both are the same struct, and then nothing has to be looked up.
        let names = written.field_names();
        if names.is_some() && names == read.field_names() {
            for ((key, value), (_, other)) in written.entries().zip(read.entries()) {
                self.values(value, other).map_err(|error| within(key, error))?;
            }
            return Ok(());
        }
        let (mut others, theirs) = (HashMap::<u64, usize>::new(), Vec::from_iter(read.entries()));
        for (at, &(key, _)) in theirs.iter().enumerate() {
            others.insert(self.key_digest(key), at);
        }
        // Another type may lack a field, or have one more.
        let may_lack = |value| {
            !self.is_same_type && matches!(self.summary(self.inside(value)), Summary::Nothing(_))
        };
        for (key, value) in written.entries() {
            match others.remove(&self.key_digest(key)) {
                Some(at) => self.values(value, theirs[at].1).map_err(|error| within(key, error))?,
                None if may_lack(value) => {}
                None => return Err(within(key, changed(&describe(value), "absent"))),
            }
        }
        for (key, value) in theirs {
            let counts = self.is_same_type || key.field_name().is_none();
            if counts && others.contains_key(&self.key_digest(key)) {
                return Err(within(key, changed("an absent key", &describe(value))));
            }
        }
        Ok(())
    }

    /// The same number for values that are the same, whatever the order of their items and entries.
    fn digest(self, value: Replay<'_>) -> u64 {
        let value = self.inside(value);
        let summary = self.summary(value);
        let is_tuple = value.container() == Some(Container::Tuple);
        let mut sum = 0_u64;
        let mut add = |key: u64, part| sum = sum.wrapping_add(hash((key, self.digest(part))));
        match summary {
            Summary::Wrapper(_) => add(0, value.inner()),
            Summary::Items => {
                for (index, item) in (1..).zip(value.parts()) {
                    add(if is_tuple { index } else { 0 }, item);
                }
            }
            Summary::Entries => {
                for (key, value) in value.entries() {
                    add(self.key_digest(key), value);
                }
            }
            _ => {}
        }
        hash((summary, sum))
    }

    fn key_digest(self, key: Replay<'_>) -> u64 {
        key.field_name().or(key.text()).map_or_else(|| self.digest(key), hash)
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Adds a struct's field or a map's key to the error's path.
fn within(key: Replay<'_>, error: Error) -> Error {
    match key.field_name().or(key.text()) {
        Some(name) => error.within_field(name),
        None => error.within_field(&format!("[{}]", describe(key))),
    }
}

fn describe(value: Replay<'_>) -> String {
    match value.event() {
        Event::None => "`None`".to_owned(),
        Event::Unit => "`()`".to_owned(),
        Event::SkippedField(_) => "a skipped field".to_owned(),
        Event::Some => format!("`Some` of {}", describe(value.inner())),
        Event::Field(_) | Event::FieldName => describe(value.inner()),
        Event::TypeName(name) => format!("a {}", quoted(name)),
        Event::Bool(value) => format!("`{value}`"),
        Event::Signed(value, bits) => format!("`{value}_i{bits}`"),
        Event::Unsigned(value, bits) => format!("`{value}_u{bits}`"),
        Event::F32(value) => format!("`{value:?}_f32`"),
        Event::F64(value) => format!("`{value:?}_f64`"),
        Event::Text(kind, _) => match (value.text().unwrap_or(""), kind) {
            ("", _) => "empty text".to_owned(),
            (text, TextKind::String) => format!("the text {}", quoted(text)),
            (text, TextKind::Char) => format!("the character {}", quoted(text)),
            (text, TextKind::Bytes) => format!("the bytes {}", quoted(text)),
            (text, _) => quoted(text),
        },
        Event::UnitVariant(name) | Event::Variant(name, _) => {
            format!("the variant {}", quoted(name))
        }
        Event::Open(Container::List | Container::Tuple, _) => {
            format!("a list of {}", value.parts().count())
        }
        Event::Open(..) => format!("a map of {}", value.entries().count()),
    }
}

fn changed(written: &str, read: &str) -> Error {
    Error::new(ErrorKind::Value, format!("{written} would read back as {read}"))
}

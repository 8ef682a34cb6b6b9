//! Whether two recorded values are the same, as far as serde shows.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::error::{Error, ErrorKind, Result, quoted};
use crate::ser::recording::{Event, TextKind};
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
enum Head<'r> {
    Nothing(&'static str),
    Bool(bool),
    Integer(i128, Option<(bool, u8)>),
    Float(u64, Option<u8>),
    Text(&'r str, Option<TextKind>),
    /// Of `Some`, a named type or a variant with data, which have one part.
    Wrapper(&'static str),
    UnitVariant(&'static str),
    Items,
    Entries,
}

#[derive(Clone, Copy)]
struct Comparison {
    is_same_type: bool,
}

impl Comparison {
    /// The value inside what only leads up to it.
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

    fn head(self, value: Replay<'_>) -> Head<'_> {
        let typed = self.is_same_type;
        let float = |value: f64, size| {
            Head::Float(
                if value.is_nan() { f64::NAN } else { value }.to_bits(),
                typed.then_some(size),
            )
        };
        match value.event() {
            Event::SkippedField(_) if typed => Head::Nothing("a skipped field"),
            Event::Unit if typed => Head::Nothing("`()`"),
            Event::None | Event::Unit | Event::SkippedField(_) => Head::Nothing("`None`"),
            Event::Bool(value) => Head::Bool(value),
            Event::Signed(value, size) => {
                Head::Integer(value.into(), typed.then_some((true, size)))
            }
            Event::Unsigned(value, size) => {
                Head::Integer(value.into(), typed.then_some((false, size)))
            }
            Event::F32(value) => float(value.into(), 4),
            Event::F64(value) => float(value, 8),
            Event::Text { kind, .. } => {
                Head::Text(value.text().unwrap_or(""), typed.then_some(kind))
            }
            Event::Variant { name, has_data: false, .. } if typed => Head::UnitVariant(name),
            Event::Variant { name, has_data: false, .. } => Head::Text(name, None),
            Event::Variant { name, .. } | Event::TypeName(name) => Head::Wrapper(name),
            Event::Some | Event::Field(_) | Event::FieldName => Head::Wrapper("Some"),
            Event::List { .. } | Event::Tuple { .. } => Head::Items,
            Event::Struct { .. } | Event::Map { .. } => Head::Entries,
        }
    }

    fn values(self, written: Replay<'_>, read: Replay<'_>) -> Result<()> {
        let (written, read) = (self.inside(written), self.inside(read));
        let head = self.head(written);
        if head != self.head(read) {
            return Err(changed(&describe(written), &describe(read)));
        }
        match (head, written.event()) {
            (Head::Wrapper(name), Event::Variant { .. }) => {
                self.values(written.inner(), read.inner()).map_err(|error| error.within_field(name))
            }
            (Head::Wrapper(_), _) => self.values(written.inner(), read.inner()),
            (Head::Items, _) => self.items(written, read),
            (Head::Entries, _) => self.entries(written, read),
            _ => Ok(()),
        }
    }

    /// Serde shows a set as a list. No file changes the order of a list, so any order passes.
    fn items(self, written: Replay<'_>, read: Replay<'_>) -> Result<()> {
        if written.parts().count() != read.parts().count() {
            return Err(changed(&describe(written), &describe(read)));
        }
        let is_tuple = matches!(written.event(), Event::Tuple { .. });
        let compare = |index: usize, written, read| {
            self.values(written, read).map_err(|error| match is_tuple {
                true => error.within_field(&index.to_string()),
                false => error.within_item(index),
            })
        };
        let mut pairs = written.parts().zip(read.parts()).enumerate();
        let in_order = pairs.find_map(|(at, (a, b))| Some((at, compare(at, a, b).err()?)));
        let Some((first, error)) = in_order else { return Ok(()) };
        let without_partner = |items: Replay<'_>, others: Replay<'_>| {
            let mut counts = HashMap::<u64, isize>::new();
            others.parts().for_each(|item| *counts.entry(self.digest(item)).or_default() += 1);
            items.parts().position(|item| {
                let count = counts.entry(self.digest(item)).or_default();
                *count -= 1;
                *count < 0
            })
        };
        match without_partner(written, read).zip(without_partner(read, written)) {
            _ if is_tuple => Err(error),
            None => Ok(()),
            Some((at, _)) if at == first => Err(error),
            Some((at, other)) => match written.parts().nth(at).zip(read.parts().nth(other)) {
                Some((written, read)) => compare(at, written, read).and(Err(error)),
                None => Err(error),
            },
        }
    }

    fn entries(self, written: Replay<'_>, read: Replay<'_>) -> Result<()> {
        let in_order =
            matches!((written.event(), read.event()), (Event::Struct { .. }, Event::Struct { .. }))
                && entries(written)
                    .map(|(key, _)| key.name())
                    .eq(entries(read).map(|(key, _)| key.name()));
        if in_order {
            let mut pairs = entries(written).zip(read.parts());
            return pairs
                .try_for_each(|((key, a), b)| self.values(a, b).map_err(|it| key.locate(it)));
        }
        let mut others: HashMap<u64, _> =
            entries(read).map(|it| (self.key_digest(it.0), it)).collect();
        // Another type may lack a field, or have one more.
        let may_lack =
            |value| !self.is_same_type && matches!(self.head(self.inside(value)), Head::Nothing(_));
        for (key, value) in entries(written) {
            match others.remove(&self.key_digest(key)) {
                Some((_, other)) => self.values(value, other).map_err(|error| key.locate(error))?,
                None if may_lack(value) => {}
                None => return Err(key.locate(changed(&describe(value), "absent"))),
            }
        }
        let is_new = |&(key, _): &(Key<'_>, _)| {
            others.contains_key(&self.key_digest(key)) && (self.is_same_type || !key.is_field())
        };
        (entries(read).find(is_new)).map_or(Ok(()), |(key, value)| {
            Err(key.locate(changed("an absent key", &describe(value))))
        })
    }

    /// The same number for values that are the same, whatever the order of their items and entries.
    fn digest(self, value: Replay<'_>) -> u64 {
        let value = self.inside(value);
        let head = self.head(value);
        let is_tuple = matches!(value.event(), Event::Tuple { .. });
        let parts = match head {
            Head::Wrapper(_) => self.digest(value.inner()),
            Head::Items => (value.parts().enumerate())
                .map(|(index, item)| hash((is_tuple.then_some(index), self.digest(item))))
                .fold(0, u64::wrapping_add),
            Head::Entries => entries(value)
                .map(|(key, value)| hash((self.key_digest(key), self.digest(value))))
                .fold(0, u64::wrapping_add),
            _ => 0,
        };
        hash((head, parts))
    }

    fn key_digest(self, key: Key<'_>) -> u64 {
        key.name().map_or_else(|| self.digest(key.0), hash)
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// A struct's field, or a map's key.
#[derive(Clone, Copy)]
struct Key<'r>(Replay<'r>);

impl<'r> Key<'r> {
    fn is_field(self) -> bool {
        matches!(self.0.event(), Event::Field(_) | Event::SkippedField(_) | Event::FieldName)
    }

    fn name(self) -> Option<&'r str> {
        match self.0.event() {
            Event::Field(name) | Event::SkippedField(name) => Some(name),
            Event::FieldName => self.0.inner().text(),
            _ => self.0.text(),
        }
    }

    fn locate(self, error: Error) -> Error {
        match self.name() {
            Some(name) => error.within_field(name),
            None => error.within_field(&format!("[{}]", describe(self.0))),
        }
    }
}

fn entries(value: Replay<'_>) -> impl Iterator<Item = (Key<'_>, Replay<'_>)> {
    let is_struct = matches!(value.event(), Event::Struct { .. });
    let mut parts = value.parts();
    std::iter::from_fn(move || {
        let key = parts.next()?;
        Some((Key(key), if is_struct { key } else { parts.next()? }))
    })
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
        Event::Signed(value, size) => format!("`{value}_i{}`", 8 * size),
        Event::Unsigned(value, size) => format!("`{value}_u{}`", 8 * size),
        Event::F32(value) => format!("`{value:?}_f32`"),
        Event::F64(value) => format!("`{value:?}_f64`"),
        Event::Text { kind, .. } => match (value.text().unwrap_or(""), kind) {
            ("", _) => "empty text".to_owned(),
            (text, TextKind::String) => format!("the text {}", quoted(text)),
            (text, TextKind::Char) => format!("the character {}", quoted(text)),
            (text, TextKind::Bytes) => format!("the bytes {}", quoted(text)),
            (text, _) => quoted(text),
        },
        Event::Variant { name, .. } => format!("the variant {}", quoted(name)),
        Event::List { .. } | Event::Tuple { .. } => format!("a list of {}", value.parts().count()),
        Event::Struct { .. } | Event::Map { .. } => format!("a map of {}", entries(value).count()),
    }
}

fn changed(written: &str, read: &str) -> Error {
    Error::new(ErrorKind::Value, format!("{written} would read back as {read}"))
}

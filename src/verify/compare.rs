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
enum Summary<'r> {
    Nothing(&'static str),
    Bool(bool),
    /// In these three, the second part tells the Rust type. It is `None` if types do not count.
    Integer(i128, Option<IntegerType>),
    Float {
        bits: u64,
        size: Option<u8>,
    },
    Text(&'r str, Option<TextKind>),
    /// `Some`, a named type or a variant with data, each of which has one part.
    Wrapper(&'static str),
    UnitVariant(&'static str),
    Items,
    Entries,
}

#[derive(PartialEq, Hash)]
enum IntegerType {
    Signed { size: u8 },
    Unsigned { size: u8 },
}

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
        let float = |value: f64, size| {
            let bits = if value.is_nan() { f64::NAN } else { value }.to_bits();
            Summary::Float { bits, size: typed.then_some(size) }
        };
        match value.event() {
            Event::SkippedField(_) if typed => Summary::Nothing("a skipped field"),
            Event::Unit if typed => Summary::Nothing("`()`"),
            Event::None | Event::Unit | Event::SkippedField(_) => Summary::Nothing("`None`"),
            Event::Bool(value) => Summary::Bool(value),
            Event::Signed(value, size) => {
                Summary::Integer(value.into(), typed.then_some(IntegerType::Signed { size }))
            }
            Event::Unsigned(value, size) => {
                Summary::Integer(value.into(), typed.then_some(IntegerType::Unsigned { size }))
            }
            Event::F32(value) => float(value.into(), 4),
            Event::F64(value) => float(value, 8),
            Event::Text { kind, .. } => {
                Summary::Text(value.text().unwrap_or(""), typed.then_some(kind))
            }
            Event::Variant { name, has_data: false, .. } if typed => Summary::UnitVariant(name),
            Event::Variant { name, has_data: false, .. } => Summary::Text(name, None),
            Event::Variant { name, .. } | Event::TypeName(name) => Summary::Wrapper(name),
            Event::Some | Event::Field(_) | Event::FieldName => Summary::Wrapper("Some"),
            Event::List { .. } | Event::Tuple { .. } => Summary::Items,
            Event::Struct { .. } | Event::Map { .. } => Summary::Entries,
        }
    }

    fn values(self, written: Replay<'_>, read: Replay<'_>) -> Result<()> {
        let (written, read) = (self.inside(written), self.inside(read));
        let summary = self.summary(written);
        if summary != self.summary(read) {
            return Err(changed(&describe(written), &describe(read)));
        }
        match (summary, written.event()) {
            (Summary::Wrapper(name), Event::Variant { .. }) => {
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
        let Some(error) = pairs.find_map(|(at, (a, b))| compare(at, a, b).err()) else {
            return Ok(());
        };
        // In a set, the error should be about an item that has no partner anywhere.
        match self.first_unpaired(written, read).zip(self.first_unpaired(read, written)) {
            _ if is_tuple => Err(error),
            None => Ok(()),
            Some((at, other)) => match written.parts().nth(at).zip(read.parts().nth(other)) {
                Some((written, read)) => compare(at, written, read).and(Err(error)),
                None => Err(error),
            },
        }
    }

    /// The position of the first of `items` for which `others` has no equal left.
    fn first_unpaired(self, items: Replay<'_>, others: Replay<'_>) -> Option<usize> {
        let mut counts = HashMap::<u64, usize>::new();
        for other in others.parts() {
            *counts.entry(self.digest(other)).or_default() += 1;
        }
        for (at, item) in items.parts().enumerate() {
            match counts.get_mut(&self.digest(item)) {
                Some(count @ 1..) => *count -= 1,
                _ => return Some(at),
            }
        }
        None
    }

    fn entries(self, written: Replay<'_>, read: Replay<'_>) -> Result<()> {
        if have_same_fields(written, read) {
            for (a, b) in written.parts().zip(read.parts()) {
                self.values(a, b).map_err(|error| EntryKey(a).locate(error))?;
            }
            return Ok(());
        }
        let mut others = HashMap::new();
        for (key, value) in entries(read) {
            others.insert(self.key_digest(key), value);
        }
        // Another type may lack a field, or have one more.
        let may_lack = |value| {
            !self.is_same_type && matches!(self.summary(self.inside(value)), Summary::Nothing(_))
        };
        for (key, value) in entries(written) {
            match others.remove(&self.key_digest(key)) {
                Some(other) => self.values(value, other).map_err(|error| key.locate(error))?,
                None if may_lack(value) => {}
                None => return Err(key.locate(changed(&describe(value), "absent"))),
            }
        }
        for (key, value) in entries(read) {
            if others.contains_key(&self.key_digest(key)) && (self.is_same_type || !key.is_field())
            {
                return Err(key.locate(changed("an absent key", &describe(value))));
            }
        }
        Ok(())
    }

    /// The same number for values that are the same, whatever the order of their items and entries.
    fn digest(self, value: Replay<'_>) -> u64 {
        let value = self.inside(value);
        let summary = self.summary(value);
        let is_tuple = matches!(value.event(), Event::Tuple { .. });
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
                for (key, value) in entries(value) {
                    add(self.key_digest(key), value);
                }
            }
            _ => {}
        }
        hash((summary, sum))
    }

    fn key_digest(self, key: EntryKey<'_>) -> u64 {
        key.name().map_or_else(|| self.digest(key.0), hash)
    }
}

/// Whether both are structs with the same fields in the same order, as they mostly are.
fn have_same_fields(a: Replay<'_>, b: Replay<'_>) -> bool {
    let (mut a_fields, mut b_fields) = match (a.event(), b.event()) {
        (Event::Struct { .. }, Event::Struct { .. }) => (a.parts(), b.parts()),
        _ => return false,
    };
    loop {
        match (a_fields.next(), b_fields.next()) {
            (Some(a), Some(b)) if a.field_name() == b.field_name() => {}
            (a, b) => return a.is_none() && b.is_none(),
        }
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// A struct's field, or a map's key.
#[derive(Clone, Copy)]
struct EntryKey<'r>(Replay<'r>);

impl<'r> EntryKey<'r> {
    fn is_field(self) -> bool {
        self.0.field_name().is_some()
    }

    fn name(self) -> Option<&'r str> {
        self.0.field_name().or(self.0.text())
    }

    fn locate(self, error: Error) -> Error {
        match self.name() {
            Some(name) => error.within_field(name),
            None => error.within_field(&format!("[{}]", describe(self.0))),
        }
    }
}

fn entries(value: Replay<'_>) -> impl Iterator<Item = (EntryKey<'_>, Replay<'_>)> {
    let is_struct = matches!(value.event(), Event::Struct { .. });
    let mut parts = value.parts();
    std::iter::from_fn(move || {
        let key = parts.next()?;
        Some((EntryKey(key), if is_struct { key } else { parts.next()? }))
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

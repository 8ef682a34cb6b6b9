//! The errors that a `Deserialize` implementation raises, and a way to overhear them.

use std::cell::{Cell, RefCell};
use std::fmt::{Display, Write};

use serde::de::{self, Expected, Unexpected};

use super::{Error, ErrorKind, quoted, render};
use crate::assumptions::messages;

/// Which of serde's constructors made an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    /// The type takes no list at all.
    List,
    /// The type takes no map at all.
    Map,
    /// The type takes no bytes, or not these.
    Bytes,
    /// The type takes no scalar of this sort.
    Scalar,
    /// The type takes the sort, but not this value.
    Value,
    Length(usize),
    MissingField(&'static str),
    UnknownField,
    DuplicateField(&'static str),
    UnknownVariant(&'static [&'static str]),
    /// No key names a variant of a flattened enum.
    MissingVariant,
    /// A message of the type's own.
    Custom,
}

thread_local! {
    /// An untagged enum drops the error of each variant that it passes over, and a flattened
    /// `Option` that of its content. Only the constructors below see those errors.
    static HEARD: RefCell<Option<Vec<Error>>> = const { RefCell::new(None) };
    static RAISED: Cell<usize> = const { Cell::new(0) };
}

/// How many refusals this thread has raised. Only a difference means anything.
#[inline]
pub(crate) fn raised() -> usize {
    RAISED.get()
}

/// Runs `attempt`, and also gives every refusal raised meanwhile, in order.
pub(crate) fn listen<T>(attempt: impl FnOnce() -> T) -> (T, Vec<Error>) {
    struct Restore(Option<Vec<Error>>, usize);
    impl Drop for Restore {
        fn drop(&mut self) {
            // The log is gone while its thread exits.
            let _ = HEARD.try_with(|heard| heard.replace(self.0.take()));
            RAISED.set(self.1);
        }
    }
    let outer = HEARD.try_with(|heard| heard.replace(Some(Vec::new()))).unwrap_or_default();
    let _outer = Restore(outer, RAISED.replace(0));
    let outcome = attempt();
    (outcome, HEARD.try_with(RefCell::take).ok().flatten().unwrap_or_default())
}

#[inline(never)]
fn refuse(refusal: Refusal, kind: ErrorKind, mut cause: String) -> Error {
    render::shorten(&mut cause, 300);
    let mut error = Error::new(kind, cause);
    error.details().refusal = Some(refusal);
    RAISED.set(RAISED.get().wrapping_add(1));
    let _ = HEARD.try_with(|heard| {
        if let Some(heard) = &mut *heard.borrow_mut() {
            heard.push(error.clone());
        }
    });
    error
}

impl Error {
    /// What a `Deserialize` implementation refused, if one raised this error.
    pub(crate) fn refusal(&self) -> Option<Refusal> {
        self.0.refusal
    }

    /// What the refusing type says that it takes, such as `u32` or `a string`.
    pub(crate) fn expected(&self) -> &str {
        let rest = self.cause().strip_prefix("expected ").unwrap_or_default();
        rest.rsplit_once(", found ").map_or("", |(expected, _)| expected)
    }

    /// Whether a struct lacks something, which says nothing against the values that it has.
    pub(crate) fn is_lack(&self) -> bool {
        matches!(self.refusal(), Some(Refusal::MissingField(_) | Refusal::MissingVariant))
    }

    /// Whether a check of the type's own has built this, and not serde for a value of the wrong form.
    pub(crate) fn is_of_own_making(&self) -> bool {
        matches!(self.refusal(), Some(Refusal::Custom | Refusal::Value))
    }

    pub(crate) fn is_same_refusal(&self, other: &Self) -> bool {
        self.refusal() == other.refusal() && self.cause() == other.cause()
    }

    /// Whether one of `errors` is the same refusal.
    pub(crate) fn is_among(&self, errors: &[Self]) -> bool {
        errors.iter().any(|it| it.is_same_refusal(self))
    }
}

fn one_of(names: &[&str]) -> String {
    let mut words = String::from(if names.len() > 1 { "one of " } else { "" });
    for (at, name) in names.iter().take(40).enumerate() {
        words += if at > 0 { ", " } else { "" };
        words += &quoted(name);
    }
    if names.is_empty() { "none".to_owned() } else { words }
}

fn unexpected(refusal: Refusal, found: Unexpected<'_>, expected: &dyn Expected) -> Error {
    let mut cause = String::with_capacity(96);
    cause.push_str("expected ");
    // Writing to a string fails only if `expected` does, and then the rest still says enough.
    let _ = write!(cause, "{expected}");
    cause.push_str(", found ");
    match found {
        Unexpected::Str("") | Unexpected::Unit => cause.push_str("nothing"),
        Unexpected::Str(text) => render::push_quoted(&mut cause, text),
        Unexpected::Seq => cause.push_str("a list"),
        Unexpected::Map => cause.push_str("a structure"),
        other => drop(write!(cause, "{other}")),
    }
    refuse(refusal, ErrorKind::Value, cause)
}

impl de::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        let cause = message.to_string();
        let is_missing = messages::is_missing_variant(&cause);
        let refusal = if is_missing { Refusal::MissingVariant } else { Refusal::Custom };
        refuse(refusal, ErrorKind::Value, cause)
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let refusal = match found {
            Unexpected::Seq => Refusal::List,
            Unexpected::Map => Refusal::Map,
            Unexpected::Bytes(_) => Refusal::Bytes,
            _ => Refusal::Scalar,
        };
        unexpected(refusal, found, expected)
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let is_bytes = matches!(found, Unexpected::Bytes(_));
        unexpected(if is_bytes { Refusal::Bytes } else { Refusal::Value }, found, expected)
    }

    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        let cause = format!("expected {expected}, found a length of {length}");
        refuse(Refusal::Length(length), ErrorKind::Count, cause)
    }

    fn unknown_variant(variant: &str, expected: &'static [&'static str]) -> Self {
        let cause = match variant {
            "" => format!("expected {}, found nothing", one_of(expected)),
            _ => format!("unknown variant {}, expected {}", quoted(variant), one_of(expected)),
        };
        refuse(Refusal::UnknownVariant(expected), ErrorKind::Value, cause)
    }

    fn unknown_field(field: &str, expected: &'static [&'static str]) -> Self {
        let cause = format!("unknown field {}, expected {}", quoted(field), one_of(expected));
        refuse(Refusal::UnknownField, ErrorKind::Mismatch, cause)
    }

    fn missing_field(field: &'static str) -> Self {
        let cause = format!("missing field {}", quoted(field));
        refuse(Refusal::MissingField(field), ErrorKind::Mismatch, cause)
    }

    fn duplicate_field(field: &'static str) -> Self {
        let cause = format!("field {} is given twice", quoted(field));
        refuse(Refusal::DuplicateField(field), ErrorKind::Mismatch, cause)
    }
}

//! What a `Deserialize` implementation refused, in a form that a second attempt can act on.

use std::cell::RefCell;
use std::fmt::Display;
use std::hash::{DefaultHasher, Hash, Hasher};

use serde::de::{self, Expected, Unexpected};

use super::{Error, ErrorKind, excerpt, quoted};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Refusal {
    /// A value of the wrong type or range. `wanted` only tells one refusing type from another.
    Value {
        seen: Fingerprint,
        wanted: u64,
    },
    MissingField(&'static str),
    UnknownField(String),
    DuplicateField(&'static str),
    UnknownVariant(Fingerprint, &'static [&'static str]),
    Length,
    Other,
}

impl Refusal {
    pub fn of(found: Unexpected<'_>, expected: &str) -> Self {
        Self::Value { seen: Fingerprint::of(found), wanted: hash(expected) }
    }
}

/// Identifies a value that was offered to a visitor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fingerprint(u64);

impl Fingerprint {
    pub fn of(value: Unexpected<'_>) -> Self {
        let kind = std::mem::discriminant(&value);
        Self(match value {
            Unexpected::Bool(value) => hash((kind, value)),
            Unexpected::Unsigned(value) => hash((kind, value)),
            Unexpected::Signed(value) => hash((kind, value)),
            Unexpected::Float(value) => hash((kind, value.to_bits())),
            Unexpected::Str(value) => hash((kind, value)),
            Unexpected::Bytes(value) => hash((kind, value)),
            _ => hash(kind),
        })
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

thread_local! {
    /// An untagged enum drops the error of each variant that it passes over, so the constructors
    /// below are the only place that sees those errors.
    static HEARD: RefCell<Option<Vec<Refusal>>> = const { RefCell::new(None) };
}

/// Runs `attempt`, and also returns every refusal raised meanwhile, in order.
pub(crate) fn listen<T>(attempt: impl FnOnce() -> T) -> (T, Vec<Refusal>) {
    struct Restore(Option<Vec<Refusal>>);
    impl Drop for Restore {
        fn drop(&mut self) {
            HEARD.set(self.0.take());
        }
    }
    let _outer = Restore(HEARD.replace(Some(Vec::new())));
    let outcome = attempt();
    (outcome, HEARD.take().unwrap_or_default())
}

#[cold]
fn refuse(refusal: Refusal, kind: ErrorKind, cause: &str) -> Error {
    // The log is gone while its thread exits, and then nobody listens.
    let _ = HEARD.try_with(|heard| {
        if let Some(heard) = &mut *heard.borrow_mut() {
            heard.push(refusal.clone());
        }
    });
    let mut error = Error::new(kind, excerpt(cause, 300));
    error.0.refusal = Some(refusal);
    error
}

fn one_of(names: &[&str]) -> String {
    let names: Vec<String> = names.iter().map(|name| quoted(name)).collect();
    match names.as_slice() {
        [] => "none".to_owned(),
        [only] => only.clone(),
        _ => format!("one of {}", names.join(", ")),
    }
}

impl de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        refuse(Refusal::Other, ErrorKind::Value, &message.to_string())
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let expected = expected.to_string();
        let refusal = Refusal::of(found, &expected);
        let found = match found {
            Unexpected::Str("") | Unexpected::Unit => "nothing".to_owned(),
            Unexpected::Str(text) => quoted(text),
            Unexpected::Seq => "a list".to_owned(),
            Unexpected::Map => "a structure".to_owned(),
            other => other.to_string(),
        };
        refuse(refusal, ErrorKind::Value, &format!("expected {expected}, found {found}"))
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }

    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        let cause = format!("expected {expected}, found a length of {length}");
        refuse(Refusal::Length, ErrorKind::Count, &cause)
    }

    fn unknown_variant(variant: &str, expected: &'static [&'static str]) -> Self {
        let cause = match variant {
            "" => format!("expected {}, found nothing", one_of(expected)),
            _ => format!("unknown variant {}, expected {}", quoted(variant), one_of(expected)),
        };
        let seen = Fingerprint::of(Unexpected::Str(variant));
        refuse(Refusal::UnknownVariant(seen, expected), ErrorKind::Value, &cause)
    }

    fn unknown_field(field: &str, expected: &'static [&'static str]) -> Self {
        let cause = format!("unknown field {}, expected {}", quoted(field), one_of(expected));
        refuse(Refusal::UnknownField(field.to_owned()), ErrorKind::Mismatch, &cause)
    }

    fn missing_field(field: &'static str) -> Self {
        let cause = format!("missing field {}", quoted(field));
        refuse(Refusal::MissingField(field), ErrorKind::Mismatch, &cause)
    }

    fn duplicate_field(field: &'static str) -> Self {
        let cause = format!("field {} is given twice", quoted(field));
        refuse(Refusal::DuplicateField(field), ErrorKind::Mismatch, &cause)
    }
}

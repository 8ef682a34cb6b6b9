//! A value in serde's own terms: made up for a type, or taken from a record.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::sync::{Arc, LazyLock};

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::error::Error;
use crate::error::refusal::Refusal;

#[derive(Clone, Debug)]
pub(crate) enum Sample<'s> {
    Null,
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    Float(f64),
    /// A type that borrows its text takes only `Cow::Borrowed`.
    Text(Cow<'s, str>),
    Bytes(Cow<'s, [u8]>),
    List(Arc<[Sample<'s>]>),
    Map(Arc<[(Sample<'s>, Sample<'s>)]>),
    /// Stands for [`POISON`], which is shown under thousands of keys at a time.
    Poison,
}

/// A value that gets past some place in a type.
#[derive(Clone, Debug)]
pub(crate) struct Example<'s> {
    pub value: Sample<'s>,
    /// How many errors the type builds and drops while it takes the value, such as one for each
    /// variant that an untagged enum passes over.
    pub dropped: usize,
}

/// A name that no field or variant has, and text that only a plain string takes.
pub(super) const JUNK: &str = "\u{1}?";

/// Bytes that are not UTF-8. Every type but one for bytes refuses them, and says what it expected.
pub(super) const MARK: Sample<'static> = Sample::Bytes(Cow::Borrowed(b"\xff"));
/// The same for a type that takes bytes.
pub(super) const FLOAT_MARK: Sample<'static> = Sample::Float(-0.5);

/// A value that any type refuses if it looks at it at all. The key is a list, as a struct would pass
/// over an unknown name and only miss a field, which the struct around it may do too.
pub(super) static POISON: LazyLock<Sample<'static>> =
    LazyLock::new(|| Sample::list(vec![Sample::map(vec![(Sample::list(vec![MARK]), MARK)]), MARK]));

impl<'s> Sample<'s> {
    pub const fn text(text: &'s str) -> Self {
        Self::Text(Cow::Borrowed(text))
    }

    #[inline(never)]
    pub fn name(name: &Cow<'s, str>) -> Self {
        Self::Text(name.clone())
    }

    #[inline(never)]
    pub fn list(items: Vec<Self>) -> Self {
        Self::List(items.into())
    }

    #[inline(never)]
    pub fn map(entries: Vec<(Self, Self)>) -> Self {
        Self::Map(entries.into())
    }

    /// A map of one entry.
    pub fn entry(key: &'s str, value: Self) -> Self {
        Self::map(vec![(Self::text(key), value)])
    }

    /// Whether a struct could be in the value, and lack a field.
    pub(super) fn may_lack_fields(&self) -> bool {
        match self {
            Self::Map(_) | Self::Poison => true,
            Self::List(items) => items.iter().any(Self::may_lack_fields),
            _ => false,
        }
    }

    pub(super) fn owned(&self) -> Sample<'static> {
        self.kept(|text| text.to_owned().into())
    }

    /// A copy that outlives the record, with each text made by `keep`.
    pub(super) fn kept(&self, keep: fn(&str) -> Cow<'static, str>) -> Sample<'static> {
        match self {
            Self::Null => Sample::Null,
            Self::Poison => Sample::Poison,
            &Self::Bool(value) => Sample::Bool(value),
            &Self::Unsigned(value) => Sample::Unsigned(value),
            &Self::Signed(value) => Sample::Signed(value),
            &Self::Float(value) => Sample::Float(value),
            Self::Text(text) => Sample::Text(keep(text)),
            Self::Bytes(bytes) => Sample::Bytes(bytes.to_vec().into()),
            Self::List(items) => Sample::list(items.iter().map(|item| item.kept(keep)).collect()),
            Self::Map(entries) => Sample::map(
                entries.iter().map(|(key, value)| (key.kept(keep), value.kept(keep))).collect(),
            ),
        }
    }
}

impl Error {
    /// Whether this refuses [`Sample::Poison`] or a part of it, and so not a scalar beside it.
    pub(super) fn is_about_poison(&self) -> bool {
        matches!(self.refusal(), Some(Refusal::List | Refusal::Map | Refusal::Bytes))
    }
}

impl Example<'_> {
    /// The same where the type first drops this many other errors.
    pub(super) fn after(self, errors: usize) -> Self {
        Self { dropped: self.dropped + errors, ..self }
    }
}

impl<'s> From<Sample<'s>> for Example<'s> {
    fn from(value: Sample<'s>) -> Self {
        Self { value, dropped: 0 }
    }
}

impl<'de> Deserialize<'de> for Sample<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Copier)
    }
}

/// It reads parts through seeds, so that they are shown as the type that is traced would take them.
struct Copier;

macro_rules! copy {
    ($($method:ident($value:ident: $type:ty) => $sample:expr;)*) => {$(
        fn $method<E: de::Error>(self, $value: $type) -> Result<Sample<'de>, E> {
            Ok($sample)
        }
    )*};
}

impl<'de> Visitor<'de> for Copier {
    type Value = Sample<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    copy! {
        visit_bool(value: bool) => Sample::Bool(value);
        visit_u64(value: u64) => Sample::Unsigned(value);
        visit_i64(value: i64) => Sample::Signed(value);
        visit_u128(value: u128) => Sample::Unsigned(value.try_into().unwrap_or(u64::MAX));
        visit_i128(value: i128) => Sample::Signed(value.try_into().unwrap_or(i64::MIN));
        visit_f64(value: f64) => Sample::Float(value);
        visit_str(text: &str) => Sample::Text(text.to_owned().into());
        visit_borrowed_str(text: &'de str) => Sample::text(text);
        visit_bytes(bytes: &[u8]) => Sample::Bytes(bytes.to_vec().into());
    }

    fn visit_unit<E: de::Error>(self) -> Result<Sample<'de>, E> {
        Ok(Sample::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Sample<'de>, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(PhantomData)? {
            items.push(item);
        }
        Ok(Sample::list(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Sample<'de>, A::Error> {
        let mut entries = Vec::new();
        while let Some(entry) = map.next_entry_seed(PhantomData, PhantomData)? {
            entries.push(entry);
        }
        Ok(Sample::map(entries))
    }
}

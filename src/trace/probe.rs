//! The deserializer that leads a type along a path, and shows it a sample at the end.
//!
//! With no sample, it notes what the type asks for there and stops it with an error.

use std::any::type_name;
use std::borrow::Cow;
use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::de::{self, DeserializeSeed, Deserializer, Error as _, Unexpected, Visitor};

use super::kind::{Kind, Width};
use super::sample::{POISON, Sample};
use crate::error::{Error, ErrorKind, Result, refusal};
use crate::header::names::{RAW, VERBATIM};

pub(super) type Entries = Arc<[(Sample<'static>, Sample<'static>)]>;

/// One step into a container, and what else the container holds so that the type gets there.
#[derive(Clone, Debug)]
pub(super) enum Step {
    /// To the item after these.
    Item(Option<Arc<[Sample<'static>]>>),
    /// To the value of `key`, which comes after the `others`, less the one at `except`.
    Value { key: Sample<'static>, others: Option<Entries>, except: Option<usize> },
    /// To the key of this value.
    Key(Sample<'static>),
}

/// What a type asks a deserializer for.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Request {
    pub kind: Kind,
    pub is_optional: bool,
    /// What serde calls the struct or enum.
    pub name: &'static str,
    /// The type that asks, and the visitor that it asks with.
    pub seed: &'static str,
    pub visitor: &'static str,
    /// What the visitor makes, unless that is the enum around it, as for a struct variant.
    pub product: Option<&'static str>,
    /// Tells the last field or variant on the path from its siblings, but not from its aliases.
    pub key: Option<u64>,
}

/// The refusals that were raised while the value at some depth was read, by their numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub start: usize,
    pub end: usize,
    pub is_ok: bool,
}

/// One run of `T::deserialize`.
pub(super) struct Run<'p, 'de> {
    pub steps: &'p [Step],
    pub sample: Option<&'p Sample<'de>>,
    /// The run ends when the value at this depth has been read.
    pub depth: usize,
    pub request: Cell<Request>,
    pub span: Cell<Option<Span>>,
}

#[derive(Clone, Copy)]
enum At<'p, 'de> {
    /// This many steps along the path.
    Path(usize),
    Sample(&'p Sample<'de>),
}

#[derive(Clone, Copy)]
pub(crate) struct Probe<'p, 'de> {
    run: &'p Run<'p, 'de>,
    at: At<'p, 'de>,
    /// A type that is a wrapper around itself would otherwise be followed for ever.
    wrappers: u8,
}

#[inline(never)]
fn stop() -> Error {
    Error::new(ErrorKind::Value, String::new())
}

/// A derived type's keys are the variants of a small private enum.
fn identify<K>(key: &K) -> Option<u64> {
    struct Identity(u64);
    impl Hasher for Identity {
        fn finish(&self) -> u64 {
            self.0
        }
        fn write(&mut self, bytes: &[u8]) {
            self.0 = bytes.iter().fold(self.0, |all, &byte| all.rotate_left(8) ^ u64::from(byte));
        }
    }
    let mut identity = Identity(0);
    std::mem::discriminant(key).hash(&mut identity);
    (size_of::<K>() <= 2).then(|| identity.finish())
}

impl<'p, 'de> Probe<'p, 'de> {
    pub(super) fn new(run: &'p Run<'p, 'de>) -> Self {
        Self { run, at: At::Path(0), wrappers: 0 }
    }

    fn is_at_end(self) -> bool {
        matches!(self.at, At::Path(depth) if depth == self.run.steps.len())
    }

    #[inline(never)]
    fn sample(self) -> Option<&'p Sample<'de>> {
        let sample = match self.at {
            At::Sample(sample) => sample,
            At::Path(_) => self.run.sample.filter(|_| self.is_at_end())?,
        };
        Some(if matches!(sample, Sample::Poison) { &POISON } else { sample })
    }

    fn note(self, change: impl FnOnce(&mut Request)) {
        let mut request = self.run.request.get();
        change(&mut request);
        self.run.request.set(request);
    }

    #[inline(never)]
    fn note_product(self, product: &'static str) {
        if self.is_at_end() {
            self.note(|request| request.product = Some(product));
        }
    }

    /// The sample here. Without one, the request is noted and the run ends.
    #[inline(never)]
    fn sample_for(self, kind: Kind) -> Result<&'p Sample<'de>> {
        if self.is_at_end() {
            self.note(|request| request.kind = kind);
        }
        self.sample().ok_or_else(stop)
    }

    /// The parts of the container here, unless there is a scalar or nothing.
    #[inline(never)]
    fn parts(self, is_map: bool) -> Option<Parts<'p, 'de>> {
        let is_right = match (self.sample(), self.at) {
            (Some(sample), _) => {
                matches!((sample, is_map), (Sample::Map(_), true) | (Sample::List(_), false))
            }
            (None, At::Path(depth)) => {
                is_map != matches!(self.run.steps.get(depth)?, Step::Item(_))
            }
            (None, At::Sample(_)) => false,
        };
        is_right.then_some(Parts { container: self, next: 0, value: None })
    }

    /// The error for a container that is asked for where there is none.
    #[inline(never)]
    fn no_parts(self, asked: Request, expected: &dyn de::Expected) -> Error {
        if self.is_at_end() {
            let Request { kind, name, visitor, product, .. } = asked;
            self.note(|request| *request = Request { kind, name, visitor, product, ..*request });
        }
        match self.sample() {
            Some(Sample::List(_)) => Error::invalid_type(Unexpected::Seq, expected),
            Some(Sample::Map(_)) => Error::invalid_type(Unexpected::Map, expected),
            Some(_) => Error::invalid_type(Unexpected::Other("a single value"), expected),
            None => stop(),
        }
    }

    #[inline(never)]
    fn unwrap(self) -> Result<Self> {
        Ok(Self { wrappers: self.wrappers.checked_add(1).ok_or_else(stop)?, ..self })
    }

    /// Reads the value here, and ends the run if that is the value in question.
    fn read<T>(self, seed: &'static str, read: impl FnOnce(Self) -> Result<T>) -> Result<T> {
        let start = self.begin(seed);
        let value = read(self);
        if self.end(start, value.is_ok()) { Err(stop()) } else { value }
    }

    #[inline(never)]
    fn begin(self, seed: &'static str) -> usize {
        if self.is_at_end() {
            self.note(|request| request.seed = seed);
        }
        refusal::raised()
    }

    #[inline(never)]
    fn end(self, start: usize, is_ok: bool) -> bool {
        let is_last = matches!(self.at, At::Path(depth) if depth == self.run.depth);
        if is_last && self.run.span.get().is_none() {
            self.run.span.set(Some(Span { start, end: refusal::raised(), is_ok }));
        }
        is_last
    }

    fn scalar<V: Visitor<'de>>(self, kind: Kind, visitor: V) -> Result<V::Value> {
        match self.sample_for(kind)? {
            Sample::Null => visitor.visit_unit(),
            &Sample::Bool(value) => visitor.visit_bool(value),
            &Sample::Unsigned(value) => visitor.visit_u64(value),
            &Sample::Signed(value) => visitor.visit_i64(value),
            &Sample::Float(value) => visitor.visit_f64(value),
            Sample::Text(Cow::Borrowed(text)) => visitor.visit_borrowed_str(text),
            Sample::Text(text) => visitor.visit_str(text),
            Sample::Bytes(Cow::Borrowed(bytes)) => visitor.visit_borrowed_bytes(bytes),
            Sample::Bytes(bytes) => visitor.visit_bytes(bytes),
            Sample::Map(_) => Err(Error::invalid_type(Unexpected::Map, &visitor)),
            _ => Err(Error::invalid_type(Unexpected::Seq, &visitor)),
        }
    }

    fn sequence<V: Visitor<'de>>(self, asked: Request, visitor: V) -> Result<V::Value> {
        match self.parts(false) {
            Some(parts) => visitor.visit_seq(parts),
            None => Err(self.no_parts(asked, &visitor)),
        }
    }

    fn map<V: Visitor<'de>>(self, asked: Request, visitor: V) -> Result<V::Value> {
        match self.parts(true) {
            Some(parts) => visitor.visit_map(parts),
            None => Err(self.no_parts(asked, &visitor)),
        }
    }
}

impl Request {
    #[inline]
    fn of<'de, V: Visitor<'de>>(kind: Kind, name: &'static str) -> Self {
        let (visitor, product) = (type_name::<V>(), Some(type_name::<V::Value>()));
        Self { kind, name, visitor, product, ..Self::default() }
    }
}

macro_rules! scalars {
    ($($method:ident $kind:expr;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.scalar($kind, visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Probe<'_, 'de> {
    type Error = Error;

    scalars! {
        deserialize_bool Kind::Bool; deserialize_char Kind::Char; deserialize_unit Kind::Unit;
        deserialize_f32 Kind::F32; deserialize_f64 Kind::F64;
        deserialize_str Kind::Text; deserialize_string Kind::Text;
        deserialize_bytes Kind::Bytes; deserialize_byte_buf Kind::Bytes;
        deserialize_identifier Kind::Identifier;
        deserialize_i8 Kind::Integer(Width::signed(8)); deserialize_u8 Kind::Integer(Width::unsigned(8));
        deserialize_i16 Kind::Integer(Width::signed(16)); deserialize_u16 Kind::Integer(Width::unsigned(16));
        deserialize_i32 Kind::Integer(Width::signed(32)); deserialize_u32 Kind::Integer(Width::unsigned(32));
        deserialize_i64 Kind::Integer(Width::signed(64)); deserialize_u64 Kind::Integer(Width::unsigned(64));
        deserialize_i128 Kind::Integer(Width::signed(128)); deserialize_u128 Kind::Integer(Width::unsigned(128));
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.note_product(type_name::<V::Value>());
        match (self.parts(true), self.parts(false)) {
            (Some(entries), _) => visitor.visit_map(entries),
            (_, Some(items)) => visitor.visit_seq(items),
            _ => self.scalar(Kind::Any, visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.sample_for(Kind::Ignored)?;
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.is_at_end() {
            self.note(|request| request.is_optional = true);
        }
        match self.sample() {
            Some(Sample::Null) => visitor.visit_none(),
            _ => visitor.visit_some(self.unwrap()?),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match name {
            VERBATIM => self.sample_for(Kind::Verbatim).and_then(|_| visitor.visit_unit()),
            RAW => self.map(Request::of::<V>(Kind::Raw(RAW), name), visitor),
            _ => visitor.visit_newtype_struct(self.unwrap()?),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.sequence(Request::of::<V>(Kind::List, ""), visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.sequence(Request::of::<V>(Kind::Tuple(length), ""), visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.map(Request::of::<V>(Kind::Map, ""), visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.map(Request::of::<V>(Kind::Struct(fields), name), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match (self.parts(true), self.sample()) {
            (None, Some(Sample::Text(_))) => {
                visitor.visit_enum(Parts { container: self, next: 0, value: None })
            }
            (Some(entry), _) => visitor.visit_enum(entry),
            _ => Err(self.no_parts(Request::of::<V>(Kind::Enum(variants), name), &visitor)),
        }
    }
}

/// The items or entries of a sample, or of a container that the path leads through.
struct Parts<'p, 'de> {
    container: Probe<'p, 'de>,
    next: usize,
    value: Option<Probe<'p, 'de>>,
}

impl<'p, 'de> Parts<'p, 'de> {
    /// The next item, or the next key with its value.
    #[inline(never)]
    fn advance(&mut self) -> Option<Probe<'p, 'de>> {
        let (container, index) = (self.container, self.next);
        self.next += 1;
        let entry = |(key, value): &'p (_, _)| (At::Sample(key), Some(At::Sample(value)));
        let (part, value) = match (container.sample(), container.at) {
            (Some(Sample::List(items)), _) => (At::Sample(items.get(index)?), None),
            (Some(Sample::Map(entries)), _) => entry(entries.get(index)?),
            // The name of a unit variant.
            (Some(name), _) => (At::Sample(name), None),
            (None, At::Sample(_)) => return None,
            (None, At::Path(depth)) => {
                let onward = At::Path(depth + 1);
                match &container.run.steps[depth] {
                    Step::Item(before) => {
                        match before.as_deref().unwrap_or_default().get(index..)? {
                            [] => (onward, None),
                            [item, ..] => (At::Sample(item), None),
                        }
                    }
                    Step::Value { except, .. } if *except == Some(index) => return self.advance(),
                    Step::Value { key, others, .. } => {
                        match others.as_deref().unwrap_or_default().get(index..)? {
                            [] => (At::Sample(key), Some(onward)),
                            [other, ..] => entry(other),
                        }
                    }
                    Step::Key(value) if index == 0 => (onward, Some(At::Sample(value))),
                    Step::Key(_) => return None,
                }
            }
        };
        let probe = |at| Probe { run: container.run, at, wrappers: 0 };
        self.value = value.map(probe);
        Some(probe(part))
    }

    fn key<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(probe) = self.advance() else { return Ok(None) };
        let key = probe.read("", |probe| seed.deserialize(probe))?;
        self.note_key(identify(&key));
        Ok(Some(key))
    }

    #[inline(never)]
    fn note_key(&self, key: Option<u64>) {
        if self.value.is_some_and(Probe::is_at_end) {
            self.container.note(|request| request.key = key);
        }
    }

    #[inline(never)]
    fn value(&mut self) -> Result<Probe<'p, 'de>> {
        self.value.take().ok_or_else(|| Error::invalid_type(Unexpected::UnitVariant, &"data"))
    }
}

impl<'de> de::SeqAccess<'de> for Parts<'_, 'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(item) = self.advance() else { return Ok(None) };
        item.read(type_name::<S::Value>(), |item| seed.deserialize(item)).map(Some)
    }
}

impl<'de> de::MapAccess<'de> for Parts<'_, 'de> {
    type Error = Error;

    #[inline(never)]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.key(seed)
    }

    #[inline(never)]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.value()?.read(type_name::<S::Value>(), |value| seed.deserialize(value))
    }
}

impl<'de> de::EnumAccess<'de> for Parts<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self)> {
        Ok((self.key(seed)?.ok_or_else(|| Error::invalid_length(0, &"a variant"))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Parts<'_, 'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        let read = |data: Probe<'_, 'de>| data.sample_for(Kind::UnitVariant).map(drop);
        self.value.map_or(Ok(()), |data| data.read("", read))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        de::MapAccess::next_value_seed(&mut self, seed)
    }

    fn tuple_variant<V: Visitor<'de>>(mut self, length: usize, visitor: V) -> Result<V::Value> {
        let asked = Request { product: None, ..Request::of::<V>(Kind::Tuple(length), "") };
        self.value()?.read("", |data| data.sequence(asked, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        mut self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let asked = Request { product: None, ..Request::of::<V>(Kind::Struct(fields), "") };
        self.value()?.read("", |data| data.map(asked, visitor))
    }
}

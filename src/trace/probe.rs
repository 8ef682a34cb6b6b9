//! Leading a type along a path, to show it a sample at the end.
//!
//! With no sample, a probe notes what the type asks for there and stops it with an error. Its
//! `Deserializer` is in `de::probing`.

use std::cell::Cell;
use std::sync::Arc;

use serde::de::{self, Error as _, Unexpected};

use super::inference::Inference;
use super::kind::Kind;
use super::sample::{POISON, Sample};
use crate::error::{Error, ErrorKind, Result, refusal};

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
pub(crate) struct Request {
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
    /// Set if it asks for any value or for a map, behind which there may be a buffer.
    pub inference: Option<&'static Inference>,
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

impl<'p, 'de> Probe<'p, 'de> {
    pub(super) fn new(run: &'p Run<'p, 'de>) -> Self {
        Self { run, at: At::Path(0), wrappers: 0 }
    }

    fn is_at_end(self) -> bool {
        matches!(self.at, At::Path(depth) if depth == self.run.steps.len())
    }

    #[inline(never)]
    pub fn sample(self) -> Option<&'p Sample<'de>> {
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
    pub fn note_inference(self, inference: &'static Inference, product: &'static str) {
        if self.is_at_end() {
            self.note(|it| (it.inference, it.product) = (Some(inference), Some(product)));
        }
    }

    #[inline(never)]
    pub fn note_option(self) {
        if self.is_at_end() {
            self.note(|request| request.is_optional = true);
        }
    }

    /// The sample here. Without one, the request is noted and the run ends.
    #[inline(never)]
    pub fn sample_for(self, kind: Kind) -> Result<&'p Sample<'de>> {
        if self.is_at_end() {
            self.note(|request| request.kind = kind);
        }
        self.sample().ok_or_else(stop)
    }

    /// The parts of the container here, unless there is a scalar or nothing.
    #[inline(never)]
    pub fn parts(self, is_map: bool) -> Option<Parts<'p, 'de>> {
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

    /// The one entry of an enum, of which a unit variant has only the key.
    #[inline(never)]
    pub fn variant(self) -> Option<Parts<'p, 'de>> {
        let is_name = matches!(self.sample(), Some(Sample::Text(_)));
        self.parts(true).or(is_name.then_some(Parts { container: self, next: 0, value: None }))
    }

    /// The error for a container that is asked for where there is none.
    #[inline(never)]
    pub fn no_parts(self, asked: Request, expected: &dyn de::Expected) -> Error {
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
    pub fn unwrap(self) -> Result<Self> {
        Ok(Self { wrappers: self.wrappers.checked_add(1).ok_or_else(stop)?, ..self })
    }

    /// Gives what [`Self::end`] needs, once the value here has been read.
    #[inline(never)]
    pub fn begin(self, seed: &'static str) -> usize {
        if self.is_at_end() {
            self.note(|request| request.seed = seed);
        }
        refusal::raised()
    }

    /// Ends the run if this is the value in question.
    #[inline(never)]
    pub fn end(self, start: usize, is_ok: bool) -> Result<()> {
        let is_last = matches!(self.at, At::Path(depth) if depth == self.run.depth);
        if is_last && self.run.span.get().is_none() {
            self.run.span.set(Some(Span { start, end: refusal::raised(), is_ok }));
        }
        if is_last { Err(stop()) } else { Ok(()) }
    }
}

/// The items or entries of a sample, or of a container that the path leads through.
pub(crate) struct Parts<'p, 'de> {
    container: Probe<'p, 'de>,
    next: usize,
    value: Option<Probe<'p, 'de>>,
}

impl<'p, 'de> Parts<'p, 'de> {
    /// The next item, or the next key with its value.
    #[inline(never)]
    pub fn advance(&mut self) -> Option<Probe<'p, 'de>> {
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

    pub fn has_value(&self) -> bool {
        self.value.is_some()
    }

    #[inline(never)]
    pub fn note_key(&self, key: Option<u64>) {
        if self.value.is_some_and(Probe::is_at_end) {
            self.container.note(|request| request.key = key);
        }
    }

    #[inline(never)]
    pub fn value(&mut self) -> Result<Probe<'p, 'de>> {
        self.value.take().ok_or_else(|| Error::invalid_type(Unexpected::UnitVariant, &"data"))
    }
}

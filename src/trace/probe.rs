//! Leading a type along a path, to show it a sample at the end.
//!
//! With no sample, a probe notes what the type asks for there and stops it with an error. Its
//! `Deserializer` is in `de::probing`.

use std::cell::Cell;
use std::sync::Arc;

use serde::de::{self, Error as _, Unexpected};

use super::sample::{POISON, Sample};
use crate::error::{Error, ErrorKind, Result, refusal};
use crate::kind::Kind;

pub(super) type Entry<'s> = (Sample<'s>, Sample<'s>);
pub(super) type Entries = Arc<[Entry<'static>]>;

/// One step into a container, and what else the container holds so that the type gets there.
#[derive(Clone, Debug)]
pub(super) enum Step {
    /// To the item that follows those `before`.
    Item { before: Option<Arc<[Sample<'static>]>> },
    /// To the value of `key`, which comes after the `others`, less the one numbered `except`.
    Value { key: Sample<'static>, others: Option<Entries>, except: Option<usize> },
    /// To the data of the enum's variant of this `name`.
    Data { name: Sample<'static> },
    /// To the key of this `value`.
    Key { value: Sample<'static> },
}

impl Step {
    pub const FIRST_ITEM: Self = Self::Item { before: None };
    pub const FIRST_KEY: Self = Self::Key { value: Sample::Null };

    /// To the value of a map's only entry.
    pub fn value_of(key: Sample<'static>) -> Self {
        Self::Value { key, others: None, except: None }
    }
}

/// What a type asks a deserializer for.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Request {
    pub kind: Kind,
    pub is_optional: bool,
    /// What serde calls the struct or enum.
    pub name: &'static str,
    /// The name of the type that asks. It is empty for the fields of an enum's variant.
    pub asker: &'static str,
    /// Whether that type owns memory, and so could keep a text that it is shown.
    pub may_keep_text: bool,
    /// Whether a `DeserializeSeed` asks, so that a reader does not get to know a type for the value.
    pub is_seed: bool,
    /// The names of the visitor that it asks with, and of the type that the visitor makes.
    pub visitor: &'static str,
    pub product: &'static str,
    /// Tells the last field or variant on the path from its siblings, but not from its aliases.
    pub key: Option<u64>,
}

/// The errors that were raised while one value was read, by their numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub start: usize,
    pub end: usize,
    pub is_ok: bool,
}

/// One run of `T::deserialize`.
pub(super) struct Run<'p, 'de> {
    steps: &'p [Step],
    sample: Option<&'p Sample<'de>>,
    /// The run ends when the value at this depth has been read.
    depth: usize,
    /// The step whose item or entry is shown twice.
    repeated_step: Option<usize>,
    request: Cell<Request>,
    span: Cell<Option<Span>>,
}

impl<'p, 'de> Run<'p, 'de> {
    pub fn new(
        steps: &'p [Step],
        sample: Option<&'p Sample<'de>>,
        depth: usize,
        repeated_step: Option<usize>,
    ) -> Self {
        debug_assert!(depth <= steps.len() && repeated_step.is_none_or(|step| step >= depth));
        Self {
            steps,
            sample,
            depth,
            repeated_step,
            request: Cell::default(),
            span: Cell::default(),
        }
    }

    /// What the type has asked for at the end of the path.
    pub fn request(&self) -> Request {
        self.request.get()
    }

    /// That of the value at the run's depth, if the type has got there.
    pub fn span(&self) -> Option<Span> {
        self.span.get()
    }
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

/// The error with which a probe ends a run. It is no refusal, so nobody hears it.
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

    pub fn sample(self) -> Option<&'p Sample<'de>> {
        let sample = match self.at {
            At::Sample(sample) => sample,
            At::Path(_) => self.run.sample.filter(|_| self.is_at_end())?,
        };
        Some(if matches!(sample, Sample::Poison) { &POISON } else { sample })
    }

    /// Adds to what is known of the request, if this is the end of the path.
    fn note(self, change: impl FnOnce(Request) -> Request) {
        if self.is_at_end() {
            self.run.request.set(change(self.run.request.get()));
        }
    }

    pub fn note_option(self) {
        self.note(|request| Request { is_optional: true, ..request });
    }

    pub fn note_seed(self) {
        self.note(|request| Request { is_seed: true, ..request });
    }

    fn note_call(self, call: &Request) {
        let Request { kind, name, visitor, product, .. } = *call;
        self.note(|request| Request { kind, name, visitor, product, ..request });
    }

    /// The sample here. Without one, the call is noted and the run ends.
    pub fn sample_for(self, call: &Request) -> Result<&'p Sample<'de>> {
        self.note_call(call);
        self.sample().ok_or_else(stop)
    }

    /// The items of the list here, if there is one.
    pub fn items(self) -> Option<ProbeParts<'p, 'de>> {
        let is_list = match (self.sample(), self.at) {
            (None, At::Path(depth)) => matches!(self.run.steps.get(depth)?, Step::Item { .. }),
            (sample, _) => matches!(sample, Some(Sample::List(_))),
        };
        is_list.then(|| self.parts())
    }

    /// The entries of the map here, if there is one.
    pub fn entries(self) -> Option<ProbeParts<'p, 'de>> {
        let is_map = match (self.sample(), self.at) {
            (None, At::Path(depth)) => !matches!(self.run.steps.get(depth)?, Step::Item { .. }),
            (sample, _) => matches!(sample, Some(Sample::Map(_))),
        };
        is_map.then(|| self.parts())
    }

    /// The one entry of an enum, of which a unit variant has only the key.
    pub fn variant(self) -> Option<ProbeParts<'p, 'de>> {
        let is_name = matches!(self.sample(), Some(Sample::Text(_)));
        if is_name { Some(self.parts()) } else { self.entries() }
    }

    fn parts(self) -> ProbeParts<'p, 'de> {
        ProbeParts { container: self, next: 0, value: None }
    }

    /// The error for a container that is asked for where there is none.
    pub fn no_parts(self, call: &Request, expected: &dyn de::Expected) -> Error {
        self.note_call(call);
        match self.sample() {
            Some(Sample::List(_)) => Error::invalid_type(Unexpected::Seq, expected),
            Some(Sample::Map(_)) => Error::invalid_type(Unexpected::Map, expected),
            Some(_) => Error::invalid_type(Unexpected::Other("a single value"), expected),
            None => stop(),
        }
    }

    /// The probe for the inside of an `Option` or a newtype.
    pub fn inside_wrapper(self) -> Result<Self> {
        Ok(Self { wrappers: self.wrappers.checked_add(1).ok_or_else(stop)?, ..self })
    }

    /// Notes the type that is about to read the value here. Gives what [`Self::end`] needs.
    pub fn begin(self, asker: &'static str, may_keep_text: bool) -> usize {
        self.note(|request| Request { asker, may_keep_text, ..request });
        refusal::raised()
    }

    /// Ends the run if the value that has been read is the one in question.
    pub fn end(self, start: usize, is_ok: bool) -> Result<()> {
        if !matches!(self.at, At::Path(depth) if depth == self.run.depth) {
            return Ok(());
        }
        if self.run.span.get().is_none() {
            self.run.span.set(Some(Span { start, end: refusal::raised(), is_ok }));
        }
        Err(stop())
    }
}

/// The items or entries of a sample, or of a container that the path leads through.
pub(crate) struct ProbeParts<'p, 'de> {
    container: Probe<'p, 'de>,
    next: usize,
    /// The value of the key that was handed out last.
    value: Option<Probe<'p, 'de>>,
}

impl<'p, 'de> ProbeParts<'p, 'de> {
    /// The next item or key.
    pub fn advance(&mut self) -> Option<Probe<'p, 'de>> {
        let (container, index) = (self.container, self.next);
        self.next += 1;
        let entry = |(key, value): &'p Entry<'de>| (At::Sample(key), Some(At::Sample(value)));
        let (part, value) = match (container.sample(), container.at) {
            (Some(Sample::List(items)), _) => (At::Sample(items.get(index)?), None),
            (Some(Sample::Map(entries)), _) => entry(entries.get(index)?),
            // The name of a unit variant.
            (Some(name), _) => (At::Sample(name), None),
            (None, At::Sample(_)) => return None,
            (None, At::Path(depth)) => {
                let onward = At::Path(depth + 1);
                let copies = 1 + usize::from(container.run.repeated_step == Some(depth));
                match &container.run.steps[depth] {
                    Step::Item { before } => {
                        let before = before.as_deref().unwrap_or_default();
                        match before.get(index) {
                            Some(item) => (At::Sample(item), None),
                            None if index < before.len() + copies => (onward, None),
                            None => return None,
                        }
                    }
                    Step::Value { except, .. } if *except == Some(index) => return self.advance(),
                    Step::Value { key, others, .. } => {
                        let others = others.as_deref().unwrap_or_default();
                        match others.get(index) {
                            Some(other) => entry(other),
                            None if index < others.len() + copies => {
                                (At::Sample(key), Some(onward))
                            }
                            None => return None,
                        }
                    }
                    _ if index > 0 => return None,
                    Step::Data { name } => (At::Sample(name), Some(onward)),
                    Step::Key { value } => (onward, Some(At::Sample(value))),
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

    /// Notes which of the type's fields or variants the last key was.
    pub fn note_key(&self, key: Option<u64>) {
        if let Some(value) = self.value {
            value.note(|request| Request { key, ..request });
        }
    }

    pub fn value(&mut self) -> Result<Probe<'p, 'de>> {
        self.value.take().ok_or_else(|| Error::invalid_type(Unexpected::UnitVariant, &"data"))
    }
}

//! Learning a type's shape from its `Deserialize` implementation.
//!
//! Each question is one run of `T::deserialize`, which is led to the place in question and stopped
//! there. No value is made up unless the way leads past it, as to a tuple's second item.

mod outline;
mod probe;
mod sample;

use serde::Deserialize;

pub(crate) use outline::{Traced, outline};
pub(crate) use probe::{Found, Kind, Step};
use probe::{Probe, Question};
use sample::Samples;

use crate::error::Result;
use crate::error::refusal::{Refusal, listen};

/// A struct's field or an enum's variant.
pub(crate) struct Member {
    /// The name and its aliases, in no telling order.
    pub names: &'static [&'static str],
    pub found: Found,
}

/// Whether a struct can do without a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    Required(&'static str),
    Optional,
    /// No value could be made up for an earlier field, so serde never got to this one.
    Unknown,
}

/// Stands at one place in a type, and answers questions about it.
pub(crate) struct Tracer {
    deserialize: fn(Probe<'_>) -> Result<()>,
    path: Vec<Step>,
    samples: Samples,
}

impl Tracer {
    pub fn of<'de, T: Deserialize<'de>>() -> Self {
        let deserialize = |probe: Probe<'_>| T::deserialize(probe).map(drop);
        Self { deserialize, path: Vec::new(), samples: Samples::default() }
    }

    /// For a type that is a sequence of records.
    pub fn of_items<'de, T: Deserialize<'de>>() -> Self {
        Self { path: vec![Step::Item], ..Self::of::<T>() }
    }

    /// Does `work` one step further in.
    pub fn at<R>(&mut self, step: Step, work: impl FnOnce(&mut Self) -> R) -> R {
        self.path.push(step);
        let result = work(self);
        self.path.pop();
        result
    }

    fn ask(&mut self, question: Question<'_>) -> (Found, Option<Result<()>>) {
        loop {
            let (mut found, mut answer) = (Found::default(), None);
            let probe =
                Probe::new(&self.path, question, &mut self.samples, &mut found, &mut answer);
            let outcome = (self.deserialize)(probe);
            let answer = answer.or(self.path.is_empty().then_some(outcome));
            if !self.samples.take_changed() {
                return (found, answer);
            }
        }
    }

    pub fn look(&mut self) -> Found {
        self.ask(Question::Kind).0
    }

    /// The fields of the struct or the variants of the enum, and whether they are told apart by
    /// position as a derived type's are.
    pub fn members(
        &mut self,
        names: &'static [&'static str],
        step: fn(&'static str) -> Step,
    ) -> (Vec<Member>, bool) {
        let found: Vec<Found> = names.iter().map(|name| self.at(step(name), Self::look)).collect();
        // A derived type lists each member's names together, and numbers the members.
        let count = found.chunk_by(|a, b| a.key == b.key).count() as u64;
        let mut key_at = |index| self.ask(Question::KeyAt(index)).0.asked_key;
        let is_derived = found.last().is_some_and(|last| {
            last.key.is_some() && key_at(count - 1) == last.key && key_at(count) != last.key
        });
        let mut rest = names;
        let groups = found.chunk_by(|a, b| is_derived && a.key == b.key).map(|group| {
            let names;
            (names, rest) = rest.split_at(group.len());
            Member { names, found: group[0] }
        });
        (groups.collect(), is_derived)
    }

    /// Whether the struct takes its fields as a sequence.
    pub fn takes_sequence(&mut self) -> bool {
        matches!(self.ask(Question::Sequence).1, Some(Ok(())))
    }

    pub fn takes_empty_text(&mut self) -> bool {
        matches!(self.ask(Question::EmptyText).1, Some(Ok(())))
    }

    pub fn denies_unknown_fields(&mut self) -> bool {
        matches!(self.refusal_of(&["\0"]), Some(Refusal::UnknownField(_)))
    }

    fn refusal_of(&mut self, fields: &[&'static str]) -> Option<Refusal> {
        let error = self.ask(Question::Fields(fields)).1?.err()?;
        Some(error.refusal().cloned().unwrap_or(Refusal::Other))
    }

    /// Serde names the first missing field only, so each one is supplied in turn.
    pub fn needs(&mut self, fields: &[Member]) -> Vec<Need> {
        let mut needs = vec![Need::Unknown; fields.len()];
        let (mut supplied, mut next) = (Vec::new(), 0);
        loop {
            let (end, name) = match self.refusal_of(&supplied) {
                None => (Some(fields.len()), None),
                Some(Refusal::MissingField(name)) if !supplied.contains(&name) => {
                    (fields.iter().position(|field| field.names.contains(&name)), Some(name))
                }
                Some(_) => (None, None),
            };
            let Some(end) = end else { return needs };
            needs[next.min(end)..end].fill(Need::Optional);
            let Some(name) = name else { return needs };
            needs[end] = Need::Required(name);
            supplied.push(name);
            next = next.max(end + 1);
        }
    }

    /// The name of a field that has aliases, which serde only tells in its errors.
    pub fn real_name(&mut self, fields: &[Member], index: usize) -> Option<&'static str> {
        let names = fields[index].names;
        if let [only] = names {
            return Some(only);
        }
        match self.refusal_of(&[names[0]; 2]) {
            Some(Refusal::DuplicateField(name)) => Some(name),
            _ => match self.needs(fields)[index] {
                Need::Required(name) => Some(name),
                _ => None,
            },
        }
    }

    /// Whether a type that asks for "any" value takes scalars, and nothing else as far as can be seen.
    pub fn takes_only_scalars(&mut self) -> bool {
        let mut takes = |question| {
            let ((_, answer), heard) = listen(|| self.ask(question));
            let is_near_miss =
                |refusal: &_| matches!(refusal, Refusal::MissingField(_) | Refusal::Length);
            matches!(answer, Some(Ok(()))) || heard.iter().any(is_near_miss)
        };
        !takes(Question::EmptyList)
            && !takes(Question::EmptyMap)
            && (0..sample::CHOICES).any(|choice| takes(Question::Scalar(choice)))
    }
}

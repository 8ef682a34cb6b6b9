//! One place in a type, and what the type says to a value there.

use std::cell::Cell;
use std::sync::Arc;

use super::inference::Inference;
use super::probe::{Probe, Request, Run, Span, Step};
use super::sample::Sample;
use crate::error::Error;
use crate::error::refusal::{Refusal, listen};

/// A type's `Deserialize` implementation, for code that is not generic over the type.
///
/// A `Tracer<'de>` is also a `Tracer<'static>`, which can lend the type only constant text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tracer<'de> {
    deserialize: fn(Probe<'_, 'de>) -> bool,
    /// Whether the type is a whole document, whose items are the records.
    is_document: bool,
}

impl<'de> Tracer<'de> {
    /// `deserialize` runs the type on a probe, and tells whether that succeeds.
    pub const fn new(deserialize: fn(Probe<'_, 'de>) -> bool) -> Self {
        Self { deserialize, is_document: false }
    }

    /// For a type that is a collection of records.
    pub const fn items(self) -> Self {
        Self { is_document: true, ..self }
    }

    /// Equal for two types only if they are read by the very same code.
    pub fn identity(self) -> (usize, bool) {
        (self.deserialize as usize, self.is_document)
    }
}

/// What the type says once it has taken the value at a site, if it does not simply succeed.
#[derive(Clone, Debug)]
pub(super) enum Sequel {
    /// The tuple around the site, which describes itself so, has only this many items so far.
    Length(usize, Arc<str>),
    Refusal(Error),
    /// Some refusal of the poison that is the value of the key here.
    OfPoison,
}

impl Sequel {
    fn is(&self, refusal: &Error) -> bool {
        match self {
            Self::Length(length, tuple) => {
                refusal.refusal() == Some(Refusal::Length(*length))
                    && refusal.expected() == &**tuple
            }
            Self::OfPoison => refusal.refusal() == Some(Refusal::List),
            Self::Refusal(sequel) => refusal.is_same_refusal(sequel),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Site {
    tracer: Tracer<'static>,
    steps: Arc<[Step]>,
    /// Known once the type has asked for any value or a map, here or on the way here.
    pub(super) inference: Option<&'static Inference>,
    /// How many of the steps lead to the nearest value that is not read through a buffer. Refusals
    /// count while that value is read.
    direct_steps: usize,
    /// How many of those come before the site's own: one for each earlier variant of an untagged
    /// enum around it.
    before: usize,
    /// How many follow if the site refuses: one for each later variant, and the enum's own.
    after: usize,
    /// How many of those follow even if the innermost of the enums takes its value.
    after_enum: usize,
    /// Those of the site and of the containers around it.
    sequels: Arc<[Sequel]>,
}

/// What the type said at a site.
#[derive(Debug, Default)]
pub(super) struct Answer {
    /// In order. There are several if an untagged enum passes over variants.
    pub refusals: Vec<Error>,
    /// Whether the type went on after them.
    pub went_on: bool,
    /// Whether an earlier variant took the value, so that the site never saw it.
    pub is_shadowed: bool,
}

impl Answer {
    pub fn first(&self) -> Option<Refusal> {
        self.refusals.first()?.refusal()
    }

    /// The refusal of a scalar. No scalar lacks a field: that is said by a struct around it.
    pub fn of_scalar(&self) -> Option<&Error> {
        self.refusals.first().filter(|_| !self.first().is_some_and(Refusal::is_lack))
    }
}

impl Site {
    pub fn record(tracer: Tracer<'static>) -> Self {
        let steps =
            if tracer.is_document { appended(&[], Step::Item(None)) } else { Arc::default() };
        let direct_steps = steps.len();
        Self {
            tracer,
            steps,
            inference: None,
            direct_steps,
            before: 0,
            after: 0,
            after_enum: 0,
            sequels: Arc::default(),
        }
    }

    pub(super) fn depth(&self) -> usize {
        self.steps.len()
    }

    /// Whether the value here is read straight from the deserializer, with no buffer between.
    pub(super) fn is_direct(&self) -> bool {
        self.direct_steps == self.steps.len()
    }

    /// Whether an untagged enum tries another variant if the site refuses.
    pub(super) fn has_later_variants(&self) -> bool {
        self.after > 1
    }

    /// The site one step further in. Its refusals are heard where this site's are.
    #[inline(never)]
    pub(super) fn child(&self, step: Step) -> Self {
        Self { steps: appended(&self.steps, step), sequels: Arc::clone(&self.sequels), ..*self }
    }

    /// The same site, if it turns out to have no buffer before it.
    #[inline(never)]
    pub(super) fn direct(self) -> Self {
        Self {
            direct_steps: self.steps.len(),
            before: 0,
            after: 0,
            after_enum: 0,
            sequels: Arc::default(),
            ..self
        }
    }

    /// Whether the value that holds this site is direct, so that the site may be too.
    pub(super) fn may_be_direct(&self) -> bool {
        self.direct_steps + 1 == self.steps.len() && self.before == 0 && self.after == 0
    }

    /// The site of an untagged variant, with this many refusals before and after its own.
    #[inline(never)]
    pub(super) fn variant(&self, before: usize, after: usize) -> Self {
        let after_enum = if after > 0 { self.after } else { self.after_enum };
        Self { before: self.before + before, after: self.after + after, after_enum, ..self.clone() }
    }

    pub(super) fn followed_by(mut self, sequel: Sequel) -> Self {
        self.sequels = appended(&self.sequels, sequel);
        self
    }

    #[inline(never)]
    fn run<'de>(
        &self,
        tracer: Tracer<'de>,
        sample: Option<&Sample<'de>>,
        depth: usize,
    ) -> (Request, Option<Span>, Vec<Error>) {
        let (request, span) = Default::default();
        let run = Run { steps: &self.steps, sample, depth, request, span };
        let (is_ok, heard) = listen(|| (tracer.deserialize)(Probe::new(&run)));
        let whole = (depth == 0).then_some(Span { start: 0, end: heard.len(), is_ok });
        (run.request.get(), whole.or(Cell::get(&run.span)), heard)
    }

    pub(super) fn request(&self) -> Request {
        self.run(self.tracer, None, self.steps.len()).0
    }

    /// Whether the type refuses `sample` on the spot, where a buffer would take it for now.
    pub(super) fn refuses_at_once(&self, sample: &Sample<'static>) -> bool {
        let (_, span, _) = self.run(self.tracer, Some(sample), self.steps.len());
        span.is_some_and(|span| span.end > span.start)
    }

    #[inline(never)]
    pub(super) fn ask(&self, sample: &Sample<'static>) -> Answer {
        self.ask_with(self.tracer, sample)
    }

    /// The same for a sample from a record, which only that record's tracer can lend.
    pub(super) fn ask_with<'de>(&self, tracer: Tracer<'de>, sample: &Sample<'de>) -> Answer {
        let (_, span, mut refusals) = self.run(tracer, Some(sample), self.direct_steps);
        let Some(span) = span.filter(|span| span.end >= span.start + self.before) else {
            return Answer { is_shadowed: true, ..Answer::default() };
        };
        refusals.truncate(span.end);
        refusals.drain(..(span.start + self.before).min(refusals.len()));
        let sequel =
            refusals.iter().position(|refusal| self.sequels.iter().any(|it| it.is(refusal)));
        // Too few for the site's enum to have refused: they come from a struct around it.
        let is_outer = self.after > 0 && !span.is_ok && refusals.len() == self.after_enum + 1;
        let sequel = sequel.or(is_outer.then_some(0));
        let went_on = span.is_ok || sequel.is_some();
        let own = match (sequel, went_on) {
            (Some(at), _) => at,
            (None, true) => refusals.len(),
            (None, false) => refusals.len().saturating_sub(self.after).max(1),
        };
        refusals.truncate(own);
        // An earlier variant that holds an untagged enum of its own can end the run with nothing
        // left over, and so can a type that gives up without a word.
        let is_shadowed = refusals.is_empty() && !went_on;
        Answer { refusals, went_on, is_shadowed }
    }

    /// Whether the type takes this scalar here.
    pub(super) fn takes(&self, scalar: &Sample<'static>) -> bool {
        let answer = self.ask(scalar);
        !answer.is_shadowed && (answer.of_scalar().is_none() || self.shrugs_off(&answer))
    }

    /// Whether the type went on for a reason of its own, and not because a later variant did.
    pub(super) fn shrugs_off(&self, answer: &Answer) -> bool {
        answer.went_on && self.is_direct() && self.after == 0
    }
}

#[inline(never)]
fn appended<T: Clone>(items: &[T], last: T) -> Arc<[T]> {
    items.iter().cloned().chain([last]).collect()
}

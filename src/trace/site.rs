//! One point in a type, and the errors that the type raises for a value there.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use serde::de::Error as _;

use super::probe::{Probe, Request, Run, Step};
use super::sample::Sample;
use crate::error::Error;
use crate::error::refusal::{Refusal, listen};

/// A type's `Deserialize` implementation, for code that is not generic over the type.
///
/// A `Tracer<'de>` is also a `Tracer<'static>`, which can lend the type only constant text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tracer<'de> {
    deserialize: fn(Probe<'_, 'de>),
    /// Whether the type is a whole document, whose items are the records.
    is_document: bool,
}

impl<'de> Tracer<'de> {
    pub const fn new(deserialize: fn(Probe<'_, 'de>)) -> Self {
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

/// Why a type is traced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TraceReason {
    /// To read records of it.
    Record,
    /// To read one part of a record, which the record's own type does not lead to.
    Part,
    /// To make its header. There is no file then, so made-up values are all there is.
    Header,
}

/// An error that the type goes on to raise once it has taken the value at a site.
#[derive(Clone, Debug)]
pub(super) enum NextError {
    /// The tuple around the site, which says that it expects `tuple`, has only this many items.
    TooShort {
        length: usize,
        tuple: Arc<str>,
    },
    Same(Error),
    /// Some refusal of the poison that is the value of the key here.
    OfPoison,
}

impl NextError {
    fn is(&self, error: &Error) -> bool {
        match self {
            Self::TooShort { length, tuple } => {
                error.refusal() == Some(Refusal::Length(*length)) && error.expected() == &**tuple
            }
            Self::OfPoison => error.refusal() == Some(Refusal::List),
            Self::Same(next) => error.is_same_refusal(next),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Site {
    pub tracer: Tracer<'static>,
    pub reason: TraceReason,
    steps: Arc<[Step]>,
    /// How many of the steps lead to the nearest value that is not read through a buffer. Errors
    /// count while that value is read.
    direct_steps: usize,
    /// How many of those errors come before the site's own, such as one for each earlier variant of
    /// an untagged enum around it.
    errors_before: usize,
    /// How many follow if the site refuses: one for each later variant, and the enum's own.
    errors_after: usize,
    /// How many of those follow even if the innermost of the enums takes its value.
    errors_after_enum: usize,
    /// Whether the site is an untagged variant itself, and not a part of one.
    is_variant: bool,
    /// The numbers of the steps that lead to the data of a flattened enum.
    unrepeatable: Arc<[usize]>,
    /// The errors which show that the type has got past this site, or past a container around it.
    next_errors: Arc<[NextError]>,
}

/// The errors of one run, from where the site's own would start.
pub(super) struct Log {
    pub errors: Vec<Error>,
    /// Whether the nearest direct value was read successfully all the same.
    pub is_ok: bool,
}

/// What the type said at a site.
#[derive(Debug, Default)]
pub(super) struct Answer {
    /// In order. There are several if an untagged enum passes over variants.
    pub refusals: Vec<Error>,
    /// Whether the type went on after them.
    pub went_on: bool,
    /// Whether the site never saw the value, as when an earlier variant has taken it.
    pub is_unseen: bool,
}

impl Answer {
    pub fn first(&self) -> Option<Refusal> {
        self.at(0)
    }

    /// The refusal that follows this many others.
    pub fn at(&self, number: usize) -> Option<Refusal> {
        self.refusals.get(number)?.refusal()
    }

    /// The refusal of a scalar. No scalar lacks a field: that is said by a struct around it.
    pub fn of_scalar(&self) -> Option<&Error> {
        self.refusals.first().filter(|refusal| !refusal.is_lack())
    }
}

impl Site {
    pub fn root(tracer: Tracer<'static>, reason: TraceReason) -> Self {
        let steps: Arc<[Step]> =
            if tracer.is_document { Arc::new([Step::FIRST_ITEM]) } else { Arc::default() };
        Self {
            tracer,
            reason,
            direct_steps: steps.len(),
            steps,
            errors_before: 0,
            errors_after: 0,
            errors_after_enum: 0,
            is_variant: false,
            unrepeatable: Arc::default(),
            next_errors: Arc::default(),
        }
    }

    pub fn depth(&self) -> usize {
        self.steps.len()
    }

    /// Whether the value here is read straight from the deserializer, with no buffer between.
    pub fn is_direct(&self) -> bool {
        self.direct_steps == self.steps.len()
    }

    /// Whether the value that holds this site is direct, so that the site may be too.
    pub fn may_be_direct(&self) -> bool {
        self.direct_steps + 1 == self.steps.len() && self.errors_before + self.errors_after == 0
    }

    pub fn is_variant(&self) -> bool {
        self.is_variant
    }

    pub fn is_key(&self) -> bool {
        matches!(self.steps.last(), Some(Step::Key { .. }))
    }

    /// Whether an untagged enum tries another variant if the site refuses.
    pub fn has_later_variants(&self) -> bool {
        self.errors_after > 1
    }

    /// The site one step further in. Its errors are heard where this site's are.
    pub fn child(&self, step: Step) -> Self {
        Self { steps: appended(&self.steps, step), is_variant: false, ..self.clone() }
    }

    /// The same site, if it turns out to have no buffer before it.
    pub fn direct(self) -> Self {
        let root = Self::root(self.tracer, self.reason);
        Self { direct_steps: self.steps.len(), steps: self.steps, ..root }
    }

    /// The same site, where `count` more errors come before its own.
    pub fn after_errors(&self, count: usize) -> Self {
        Self { errors_before: self.errors_before + count, ..self.clone() }
    }

    /// The site of an untagged variant, with this many errors before and after its own.
    pub fn variant(&self, before: usize, after: usize) -> Self {
        let mut variant = self.after_errors(before);
        if after > 0 {
            variant.errors_after_enum = self.errors_after;
            variant.errors_after += after;
            variant.is_variant = true;
        }
        variant
    }

    /// For the value of a key that names the variant of a flattened enum. The enum takes the first
    /// such key, and never gets to a second copy.
    pub fn of_flattened_variant(self) -> Self {
        Self { unrepeatable: appended(&self.unrepeatable, self.steps.len() - 1), ..self }
    }

    pub fn followed_by(mut self, next: NextError) -> Self {
        self.next_errors = appended(&self.next_errors, next);
        self
    }

    /// What the type asks for here. It is shown no value for that.
    pub fn request(&self) -> Request {
        let run = Run::new(&self.steps, None, self.steps.len(), None);
        listen(|| (self.tracer.deserialize)(Probe::new(&run)));
        run.request()
    }

    /// The step at which a probe can show its value a second time: the innermost one into a list,
    /// a struct or a map behind the buffer.
    pub fn repeatable_step(&self) -> Option<usize> {
        let is_repeatable = |at: &usize| {
            !matches!(self.steps[*at], Step::Data { .. }) && !self.unrepeatable.contains(at)
        };
        (self.direct_steps..self.steps.len()).rfind(is_repeatable).filter(|_| !self.is_key())
    }

    /// Runs the type on `sample`. Gives `None` if the site does not get to see it.
    ///
    /// A sample from a record can be lent only by that record's own tracer, the `lender`.
    pub fn log<'de>(
        &self,
        lender: Option<Tracer<'de>>,
        sample: &Sample<'de>,
        repeated_step: Option<usize>,
    ) -> Option<Log> {
        match lender.filter(|_| self.reason == TraceReason::Record) {
            Some(lender) => self.run(lender, sample, repeated_step),
            None => self.run(self.tracer, &sample.owned(), repeated_step),
        }
    }

    pub fn run<'de>(
        &self,
        tracer: Tracer<'de>,
        sample: &Sample<'de>,
        repeated_step: Option<usize>,
    ) -> Option<Log> {
        let run = Run::new(&self.steps, Some(sample), self.direct_steps, repeated_step);
        let attempt = AssertUnwindSafe(|| (tracer.deserialize)(Probe::new(&run)));
        let (has_panicked, mut errors) = listen(|| catch_unwind(attempt).is_err());
        // A parser that trusts its input may panic on a made-up value, and so refuses it.
        if has_panicked {
            let (error, _) = listen(|| Error::custom("the type's `Deserialize` has panicked"));
            // It has also ended the run for the variants after it.
            return Some(Log { errors: vec![error; 1 + self.errors_after], is_ok: false });
        }
        let span = run.span().filter(|span| span.end >= span.start + self.errors_before)?;
        errors.truncate(span.end);
        errors.drain(..(span.start + self.errors_before).min(errors.len()));
        Some(Log { errors, is_ok: span.is_ok })
    }

    /// Shows the type a made-up value.
    pub fn ask(&self, sample: &Sample<'static>) -> Answer {
        self.answer(self.run(self.tracer, sample, None))
    }

    /// Cuts off the errors that come from whatever the type did after the site.
    pub fn answer(&self, log: Option<Log>) -> Answer {
        let Some(Log { errors: mut refusals, is_ok }) = log else {
            return Answer { is_unseen: true, ..Answer::default() };
        };
        let next = refusals.iter().position(|it| self.next_errors.iter().any(|next| next.is(it)));
        // These are too few for the site's enum to have refused, so a struct around it has.
        let is_outer =
            self.errors_after > 0 && !is_ok && refusals.len() == self.errors_after_enum + 1;
        let next = next.or(is_outer.then_some(0));
        let went_on = is_ok || next.is_some();
        refusals.truncate(match next {
            Some(at) => at,
            None if is_ok => refusals.len(),
            None => refusals.len().saturating_sub(self.errors_after).max(1),
        });
        // An earlier variant that holds an untagged enum of its own can end the run with no error
        // left over.
        let is_unseen = refusals.is_empty() && !went_on;
        Answer { refusals, went_on, is_unseen }
    }
}

/// The number of the first error that is not the same in both lists.
pub(super) fn first_difference(a: &[Error], b: &[Error]) -> Option<usize> {
    let same = a.iter().zip(b).take_while(|(a, b)| a.is_same_refusal(b)).count();
    (same < a.len().max(b.len())).then_some(same)
}

fn appended<T: Clone>(items: &[T], last: T) -> Arc<[T]> {
    let mut items = items.to_vec();
    items.push(last);
    items.into()
}

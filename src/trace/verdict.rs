//! Whether a type has taken a value.
//!
//! An error that was built does not tell. `parse(text).ok_or(Error::custom("…"))` builds one for a
//! good value too, and so does a type that tries one format and then another. At a direct site, the
//! type's result tells. Behind the buffer that result is hidden, so the probe shows the value twice:
//!
//! | Shown | If `span` is refused | If `span` is taken |
//! |---|---|---|
//! | `{span: v}` | "bad span" | "bad span", built and dropped |
//! | `{span: v, span: v}` | "bad span" | "bad span", and then "`span` is given twice" |
//!
//! A container gets to the second copy only if it has taken the first.

use super::sample::Sample;
use super::site::{Answer, Log, Site, Tracer, first_difference};
use crate::error::Error;
use crate::error::refusal::Refusal;

#[derive(Debug)]
pub(crate) enum Verdict {
    /// With the errors that the type has built and dropped on the way.
    Taken(Vec<Error>),
    Refused(Error),
    /// The site did not get to see the value, as when an earlier variant has taken it.
    Unseen,
}

impl Site {
    /// The verdict on a made-up value.
    pub(super) fn judge(&self, sample: &Sample<'static>) -> Verdict {
        self.verdict(sample, &|repeated| self.run(self.tracer, sample, repeated))
    }

    /// The verdict on a value from a record. See [`Self::log`] for the `lender`.
    pub(super) fn judge_real<'de>(
        &self,
        lender: Option<Tracer<'de>>,
        value: &Sample<'de>,
    ) -> Verdict {
        self.verdict(value, &|repeated| self.log(lender, value, repeated))
    }

    /// Like [`Self::ask`], but the type counts as having gone on only if it has taken the value.
    /// It also goes on if something around the site, such as a flattened `Option`, drops the error.
    pub(super) fn ask_for_verdict(&self, sample: &Sample<'static>) -> Answer {
        let answer = self.ask(sample);
        if answer.refusals.is_empty() || self.is_direct() {
            return answer;
        }
        match self.judge(sample) {
            Verdict::Taken(refusals) => Answer { refusals, went_on: true, is_unseen: false },
            _ => Answer { went_on: false, ..answer },
        }
    }

    pub(super) fn takes(&self, sample: &Sample<'static>) -> bool {
        matches!(self.judge(sample), Verdict::Taken(_))
    }

    fn verdict(&self, value: &Sample<'_>, run: &dyn Fn(Option<usize>) -> Option<Log>) -> Verdict {
        let Some(mut log) = run(None) else { return Verdict::Unseen };
        let starts_with_lack = log.errors.first().is_some_and(Error::is_lack);
        if (log.errors.is_empty() && log.is_ok)
            || (starts_with_lack && !value.may_lack_fields() && !self.is_direct())
        {
            return Verdict::Taken(Vec::new());
        }
        let dropped = match self.repeatable_step() {
            Some(step) => self.dropped_before_second_copy(&log, step, run),
            None if self.is_direct() => log.is_ok.then_some(log.errors.len()),
            None if self.is_key() || self.has_later_variants() => None,
            // Only enums lie between the site and the result, and they drop no error.
            None if log.is_ok => Some(log.errors.len()),
            None => log.errors.iter().position(Error::is_lack).filter(|_| !value.may_lack_fields()),
        };
        if let Some(count) = dropped.filter(|&count| !self.is_passed_on(&log.errors[..count])) {
            log.errors.truncate(count);
            return Verdict::Taken(log.errors);
        }
        let mut answer = self.answer(Some(log));
        match answer.refusals.len() {
            _ if answer.is_unseen => Verdict::Unseen,
            0 => Verdict::Taken(answer.refusals),
            // A map gets to a key's value only if it has taken the key.
            _ if self.is_key() && answer.went_on && !self.is_variant() && !self.is_direct() => {
                Verdict::Taken(answer.refusals)
            }
            // The last error is the one that the type has returned.
            count if self.is_direct() && !self.is_variant() => {
                Verdict::Refused(answer.refusals.swap_remove(count - 1))
            }
            _ => Verdict::Refused(answer.refusals.swap_remove(0)),
        }
    }

    /// How many errors come before the type gets to a second copy of the value, if it does.
    fn dropped_before_second_copy(
        &self,
        once: &Log,
        step: usize,
        run: &dyn Fn(Option<usize>) -> Option<Log>,
    ) -> Option<usize> {
        let twice = run(Some(step))?;
        let dropped = first_difference(&once.errors, &twice.errors)?;
        if self.has_later_variants() && !self.is_variant() {
            // It may be a later variant with the same field that has got to the copy. This one has
            // too if it has raised a further error, as it does when it is shown poison.
            let of_poison = self.run(self.tracer, &Sample::Poison, Some(step))?;
            return (twice.errors.len() >= dropped + of_poison.errors.len()).then_some(dropped);
        }
        Some(dropped)
    }

    /// Whether these errors show that an untagged enum has gone on to a later variant.
    ///
    /// One of the type's own making does not, as it may have been dropped. The value then counts as
    /// taken, and rightly: whichever variant has it, it is shown in the same way.
    fn is_passed_on(&self, errors: &[Error]) -> bool {
        let may_be_dropped = |error: &Error| {
            error.is_of_own_making() || matches!(error.refusal(), Some(Refusal::UnknownVariant(_)))
        };
        self.is_variant() && self.has_later_variants() && !errors.iter().all(may_be_dropped)
    }
}

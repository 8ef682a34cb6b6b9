//! Getting past a site behind the buffer for which no value can be made up.
//!
//! A field such as `sku: Sku` may refuse every text but a real one, and serde reads the flattened
//! fields only after it. Then the first record with a good `sku` supplies the value. Which record
//! that is makes no difference: the value only opens the way, and a record without a good one
//! fails before it gets to what lies behind.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, PoisonError};

use super::probe::Entry;
use super::sample::{Example, Sample};
use super::site::Tracer;
use super::survey::{Name, Supplied, Survey};
use super::verdict::Verdict;
use super::want::Want;
use crate::error::Error;

/// A value from a record.
#[derive(Clone, Debug)]
pub(crate) struct RealValue<'s> {
    /// Empty for an item or a key.
    pub field: Name,
    pub example: Example<'s>,
}

#[derive(Debug)]
pub(crate) enum Gap {
    /// A struct whose survey did not get past these errors.
    Struct {
        survey: Box<Survey>,
        stuck_on: Vec<Error>,
        /// Whether some of the type is out of sight, so that a record that does not close the gap
        /// cannot be read.
        hides_fields: bool,
    },
    /// An item of a tuple, or a map's key. A record that does not close this gap fails at it.
    Part(Arc<Want>),
}

/// Values for a type that borrows its text, which can only be lent as `&'static str`.
struct Leaked {
    tracer: Tracer<'static>,
    values: Vec<RealValue<'static>>,
}

/// Each is kept for good, so there is at most one for each gap in a program's types.
static LEAKED: Mutex<Vec<Leaked>> = Mutex::new(Vec::new());

impl Gap {
    pub fn hides_fields(&self) -> bool {
        matches!(self, Self::Struct { hides_fields: true, .. })
    }

    fn is_closed_by<'de>(&self, lender: Option<Tracer<'de>>, values: &[RealValue<'de>]) -> bool {
        match (self, values) {
            (Self::Struct { survey, stuck_on, .. }, _) => {
                survey.gets_past(stuck_on, lender, values)
            }
            (Self::Part(want), [value]) => {
                matches!(want.verdict(lender, &value.example.value), Verdict::Taken(_))
            }
            (Self::Part(_), _) => false,
        }
    }

    /// Lasting copies of a record's values, if they get the type past the gap.
    pub fn close<'de>(
        &self,
        lender: Option<Tracer<'de>>,
        values: &[RealValue<'de>],
    ) -> Option<Vec<RealValue<'static>>> {
        if !self.is_closed_by(lender, values) {
            return None;
        }
        let copies = |keep: fn(&str) -> Cow<'static, str>| -> Vec<RealValue<'static>> {
            let copy = |RealValue { field, example }: &RealValue<'_>| RealValue {
                field: field.clone(),
                example: Example { value: example.value.kept(keep), dropped: example.dropped },
            };
            values.iter().map(copy).collect()
        };
        let owned = copies(|text| text.to_owned().into());
        if self.is_closed_by(lender, &owned) {
            return Some(owned);
        }
        // The type is not run under the lock, as it may read a document of its own.
        let (tracer, leaked) = (lender?, || LEAKED.lock().unwrap_or_else(PoisonError::into_inner));
        let is_own = |it: &&Leaked| it.tracer.identity() == tracer.identity();
        let earlier: Vec<_> = leaked().iter().filter(is_own).map(|it| it.values.clone()).collect();
        earlier.into_iter().find(|values| self.is_closed_by(lender, values)).or_else(|| {
            let values = copies(|text| Cow::Borrowed(String::from(text).leak()));
            leaked().push(Leaked { tracer, values: values.clone() });
            Some(values)
        })
    }
}

impl Survey {
    /// `stuck` is the error that the survey could not get past, if it is not complete.
    pub(super) fn gap(&self, stuck: Option<Error>) -> Option<Gap> {
        let hides_fields = stuck.as_ref().is_some_and(Error::is_lack);
        let mut stuck_on = self.unfilled.clone();
        stuck_on.extend(stuck);
        (!stuck_on.is_empty()).then(|| Gap::Struct {
            survey: Box::new(self.clone()),
            stuck_on,
            hides_fields,
        })
    }

    /// Goes on with values from a record in place of those that were made up, or could not be.
    pub fn with_values(&self, values: Vec<RealValue<'static>>) -> Self {
        let mut survey = self.clone();
        (survey.unfilled, survey.open_option) = (Vec::new(), None);
        for RealValue { field, example } in values {
            let at = survey.position(&field).unwrap_or_else(|| {
                survey.supplied.push(Supplied::optional(field));
                survey.supplied.len() - 1
            });
            survey.supplied[at].example = Some(example);
        }
        survey
    }

    /// Whether `values` get the type past one of the errors that it was `stuck_on`, and add none.
    fn gets_past<'de>(
        &self,
        stuck_on: &[Error],
        lender: Option<Tracer<'de>>,
        values: &[RealValue<'de>],
    ) -> bool {
        let mut kept = self.clone();
        kept.unfilled.clear();
        kept.supplied.retain(|supplied| values.iter().all(|it| it.field != supplied.name));
        let (mut entries, mut dropped): (Vec<Entry<'de>>, _) = (kept.entries(), kept.dropped());
        for RealValue { field, example } in values {
            entries.push((Sample::name(field), example.value.clone()));
            dropped += example.dropped;
        }
        let mut answer = self.site.answer(self.site.log(lender, &Sample::map(entries), None));
        if self.site.has_later_variants() {
            answer.refusals.truncate(dropped + 1);
        }
        let is_new = |error: &&Error| !error.is_lack() && !error.is_among(stuck_on);
        !answer.is_unseen
            && stuck_on.iter().any(|old| !old.is_among(&answer.refusals))
            && answer.refusals.iter().filter(is_new).count() <= dropped
    }
}

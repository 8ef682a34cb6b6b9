//! Getting past a place for which no value can be made up.
//!
//! A field such as `sku: Sku` may refuse every text but a real one, and serde reads the flattened
//! fields only after it. Then the first record with a good `sku` supplies the value. Which record
//! that is makes no difference: the value only opens the way, and a record without a good one
//! fails before it gets to what lies behind.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, PoisonError};

use super::sample::Example;
use super::site::Tracer;
use super::survey::Survey;
use super::want::Want;
use crate::error::Error;

/// Values from a record, each with its field's name. An item or key has none.
type Examples<'s> = Vec<(Cow<'static, str>, Example<'s>)>;

#[derive(Debug)]
pub(crate) struct Gap {
    obstacle: Obstacle,
    /// Whether some of the type is out of sight, so that a record that does not close the gap
    /// cannot be read.
    is_blind: bool,
}

#[derive(Debug)]
enum Obstacle {
    /// A survey, and the refusals that it did not get past.
    Struct(Box<Survey>, Vec<Error>),
    /// An item of a tuple, or a map's key.
    Part(Arc<Want>),
}

/// Examples for types that borrow their text, which can only be lent as `&'static str`. Each is
/// kept for good, so there is at most one for each gap in a program's types.
static LENT: Mutex<Vec<((usize, bool), Examples<'static>)>> = Mutex::new(Vec::new());

impl Gap {
    pub(super) fn in_struct(survey: Survey, stuck: Vec<Error>, is_blind: bool) -> Self {
        Self { obstacle: Obstacle::Struct(Box::new(survey), stuck), is_blind }
    }

    pub fn at_part(want: Arc<Want>) -> Self {
        // A record that does not close this gap fails at it.
        Self { is_blind: false, obstacle: Obstacle::Part(want) }
    }

    pub fn is_blind(&self) -> bool {
        self.is_blind
    }

    pub fn survey(&self) -> Option<&Survey> {
        let Obstacle::Struct(survey, _) = &self.obstacle else { return None };
        Some(survey)
    }

    fn is_closed_by<'de>(&self, tracer: Tracer<'de>, examples: &Examples<'de>) -> bool {
        match (&self.obstacle, &examples[..]) {
            (Obstacle::Struct(survey, stuck), _) => survey.is_helped_by(tracer, examples, stuck),
            (Obstacle::Part(want), [(_, example)]) => want.site.as_ref().is_some_and(|site| {
                let answer = site.ask_with(tracer, &example.value);
                !answer.is_shadowed && answer.refusals.len() <= example.noise
            }),
            (Obstacle::Part(_), _) => false,
        }
    }

    /// Lasting copies of a record's values, if they get the type past the gap.
    pub fn close<'de>(
        &self,
        tracer: Tracer<'de>,
        examples: &Examples<'de>,
    ) -> Option<Examples<'static>> {
        if !self.is_closed_by(tracer, examples) {
            return None;
        }
        let kept = |keep: fn(&str) -> Cow<'static, str>| -> Examples<'static> {
            let copy = |it: &Example<'_>| Example { value: it.value.kept(keep), noise: it.noise };
            examples.iter().map(|(name, example)| (name.clone(), copy(example))).collect()
        };
        let owned = kept(|text| text.to_owned().into());
        if self.is_closed_by(tracer, &owned) {
            return Some(owned);
        }
        let lent = || LENT.lock().unwrap_or_else(PoisonError::into_inner);
        let mut earlier = lent().clone();
        earlier.retain(|(identity, _)| *identity == tracer.identity());
        let mut earlier = earlier.into_iter().map(|(_, examples)| examples);
        earlier.find(|examples| self.is_closed_by(tracer, examples)).or_else(|| {
            let leaked = kept(|text| Cow::Borrowed(String::from(text).leak()));
            lent().push((tracer.identity(), leaked.clone()));
            Some(leaked)
        })
    }
}

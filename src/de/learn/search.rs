//! Looking for readings under which the type takes the record.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use serde::de::Unexpected;

use super::moves::{Moves, Offers};
use super::{Learner, Run};
use crate::de::memory::{Class, Offer, Reading, Slot};
use crate::error::Error;
use crate::error::refusal::{Fingerprint, Refusal};

/// Each run follows a refusal, so a type with few fields never comes near this.
const MOST_RUNS: usize = 2048;

#[derive(Default)]
struct Search {
    /// Answers to the errors that ended a run.
    hard: Moves,
    /// Answers to the refusal of one variant of an untagged enum.
    soft: Moves,
    /// Answers to the last variant of an enum in which none fitted.
    last: Moves,
    /// How many such refusals have proved to be beyond help.
    skipped: usize,
    has_succeeded: bool,
    /// The slots that were moved on a guess, and the readings before the first such move. If no
    /// guess helps, the error under those readings is the true one.
    guessed: HashSet<Slot>,
    before_guessing: Option<HashMap<Slot, Reading>>,
}

impl Learner<'_, '_> {
    /// Gives the run that passed over the fewest variants, or else the last one.
    pub(super) fn search(&mut self) -> Run {
        let mut search = Search::default();
        search.hard.may_lose_text = true;
        let mut best: Option<(Run, _, _)> = None;
        let mut runs = 0;
        let last = loop {
            let run = self.run();
            runs += 1;
            if run.error.is_none()
                && best.as_ref().is_none_or(|(best, ..)| !best.is_as_good_as(&run))
            {
                let (readings, keys) = (self.trial().readings.clone(), self.trial().keys.clone());
                (search.has_succeeded, search.soft.may_lose_text) = (true, false);
                let has_moved = !self.is_outdated && self.step(&run, &mut search);
                if !has_moved {
                    (self.trial().readings, self.trial().keys) = (readings, keys);
                    return run;
                }
                best = Some((run, readings, keys));
            } else if self.is_outdated || runs >= MOST_RUNS || !self.step(&run, &mut search) {
                break run;
            }
        };
        let Some((run, readings, keys)) = best else {
            let Some(readings) = search.before_guessing else { return last };
            self.trial().readings = readings;
            return self.run();
        };
        (self.trial().readings, self.trial().keys) = (readings, keys);
        run
    }

    /// Changes some reading, unless nothing is left to try.
    fn step(&mut self, run: &Run, search: &mut Search) -> bool {
        let error = run.error.as_ref().filter(|_| !search.has_succeeded);
        let span = error.map(|error| self.span(error));
        let in_span = |offer: &&Offer| span.as_ref().is_some_and(|span| span.contains(&offer.leaf));
        if let Some(error) = error {
            let offers = Offers::new(run.offers.iter().filter(in_span));
            if error.refusal().is_some_and(|refusal| {
                self.answer(refusal, None, run, &offers, &mut search.hard)
                    && self.sweep(run, &mut search.hard)
            }) {
                return true;
            }
            let node = error.spot().map(|spot| spot.node);
            let at_spot = run.offers.iter().filter(in_span).filter(|offer| {
                Some(offer.slot.node) == node && offer.slot.class < Class::Container
            });
            if run.passed_over.is_empty()
                && at_spot
                    .chain(&run.suspects)
                    .any(|offer| self.advance(offer, 0, &mut search.hard))
            {
                return true;
            }
        }
        if error.is_none() {
            // The value in hand will do, so a better one is worth only so much work.
            self.spare_runs = self.spare_runs.saturating_sub(1);
            return self.can_go_on() && self.answer_passed_over(run, search);
        }
        if let Some(refusal @ Refusal::Value { .. }) = run.passed_over.last() {
            let (index, offers) = (run.passed_over.len() - 1, Offers::new(run.offers.iter()));
            if self.answer(refusal, Some(index), run, &offers, &mut search.last)
                && self.sweep(run, &mut search.last)
            {
                return true;
            }
        }
        if self.answer_passed_over(run, search) {
            return true;
        }
        // Only when no variant fits the text as it stands is it bent to fit one.
        if !std::mem::replace(&mut search.soft.may_lose_text, true) {
            search.skipped = 0;
            search.soft.forget_dead_ends();
            if self.answer_passed_over(run, search) {
                return true;
            }
        }
        self.guess(run, &Offers::new(run.offers.iter().filter(in_span)), search)
    }

    /// For an error that does not say which value it is about.
    fn guess(&mut self, run: &Run, offers: &Offers<'_>, search: &mut Search) -> bool {
        let Search { hard, guessed, before_guessing, .. } = search;
        before_guessing.get_or_insert_with(|| self.trial().readings.clone());
        let of_class =
            |class| offers.all.iter().copied().filter(move |offer| offer.slot.class == class);
        let is_open = |offer: &&Offer| !hard.has_tried(offer.slot) || guessed.contains(&offer.slot);
        // `""` is the likeliest cause, then the empty cell that was shown last, then a container.
        let quoted: Vec<&Offer> =
            of_class(Class::QuotedEmpty).filter(|offer| !hard.has_tried(offer.slot)).collect();
        let empty = of_class(Class::Empty).filter(|offer| hard.is_latest(offer.slot));
        // Only a refusal of the container itself shows that a scalar is wanted, unless it is the record.
        let container = |offer: &Offer| {
            let options = offer
                .options
                .iter()
                .copied()
                .filter(|&way| way != Reading::Whole || offer.slot.node == 0);
            Offer { options: options.collect(), ..offer.clone() }
        };
        let containers: Vec<Offer> =
            of_class(Class::Container).filter(is_open).map(container).collect();
        let others: Vec<&Offer> = empty.chain(&containers).chain(&run.suspects).collect();
        self.advance_all(&quoted, 0, hard)
            || others.into_iter().any(|offer| {
                guessed.insert(offer.slot);
                self.advance(offer, 0, hard)
            })
    }

    /// Tries to satisfy the variants that were passed over, earliest first.
    fn answer_passed_over(&mut self, run: &Run, search: &mut Search) -> bool {
        // A field that was missing at the variant's end is refused where it stands, which is earlier.
        if run
            .offers
            .iter()
            .any(|offer| offer.shown == Reading::Unit && search.soft.is_latest(offer.slot))
        {
            let unit = Fingerprint::of(Unexpected::Unit);
            let is_unit =
                |refusal: &Refusal| matches!(refusal, Refusal::Value { seen, .. } if *seen == unit);
            search.skipped = run
                .passed_over
                .iter()
                .take(search.skipped + 1)
                .rposition(is_unit)
                .unwrap_or(search.skipped);
        }
        if search.skipped >= run.passed_over.len() {
            return false;
        }
        let offers = Offers::new(run.offers.iter());
        while let Some(refusal) = run.passed_over.get(search.skipped) {
            if self.answer(refusal, Some(search.skipped), run, &offers, &mut search.soft) {
                return true;
            }
            search.skipped += 1;
            search.soft.next_variant();
        }
        false
    }

    /// The leaves of the value that an error came from.
    pub(super) fn span(&self, error: &Error) -> RangeInclusive<usize> {
        let Some(spot) = error.spot() else { return 0..=usize::MAX };
        let level = self.record.plan.nodes[spot.node].level;
        spot.leaf..=self.record.tape.last_leaf(spot.leaf, level)
    }
}

//! Looking for readings under which the type takes the record.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use serde::de::Unexpected;

use super::moves::{Moves, Offers, WHOLE_TYPE};
use super::{Learner, Run};
use crate::de::memory::{Class, Offer, Reading, Slot};
use crate::error::Error;
use crate::error::refusal::{Fingerprint, Refusal};

#[derive(Default)]
struct Search {
    /// Answers to the errors that ended a run.
    hard: Moves,
    /// Answers to the refusal of one variant of an untagged enum.
    soft: Moves,
    /// Answers to the last variant of an enum in which none fitted.
    last: Moves,
    /// How many refusals of variants have proved to be beyond help.
    skipped: usize,
    /// The first leaf of the value that `soft` is at work on.
    tried_variants_at: Option<usize>,
    /// The slots that were moved on a guess, and the readings before the first such move. If no
    /// guess helps, the error under those readings is the true one.
    guessed: HashSet<Slot>,
    before_guessing: Option<HashMap<Slot, Reading>>,
}

impl Search {
    /// Goes through the variants again, now also bending the text to fit one.
    fn start_bending(&mut self) {
        self.skipped = 0;
        self.soft.start_over();
        self.soft.may_lose_text = true;
    }
}

/// A run that gave a value, and its readings.
struct Success {
    run: Run,
    /// The filled cells that the value has no use for.
    dropped: usize,
    readings: HashMap<Slot, Reading>,
    keys: HashMap<usize, String>,
}

impl Learner<'_, '_> {
    /// Gives the run that drops the fewest cells and then passes over the fewest variants, or else
    /// one that fails.
    pub(super) fn search(&mut self) -> Run {
        let mut search = Search::default();
        search.hard.may_lose_text = true;
        let mut best: Option<Success> = None;
        for runs in 0.. {
            let run = self.run();
            if self.is_outdated {
                return run;
            }
            let has_moved = match (&run.error, &best) {
                (Some(error), None) => self.answer_failure(&run, error, &mut search),
                (Some(_), Some(_)) => self.improve(&run, &[], &mut search),
                (None, _) => {
                    let is_first_try = runs == 0 && run.passed_over.is_empty();
                    let dropped = if is_first_try { Vec::new() } else { self.dropped(&run) };
                    let is_better =
                        best.as_ref().is_none_or(|best| match dropped.len() == best.dropped {
                            true => !search.soft.may_lose_text && !best.run.is_as_good_as(&run),
                            false => dropped.len() < best.dropped,
                        });
                    let (readings, keys) =
                        (self.trial().readings.clone(), self.trial().keys.clone());
                    search.soft.may_lose_text &= !dropped.is_empty();
                    let has_moved = self.improve(&run, &dropped, &mut search);
                    if is_better {
                        best = Some(Success { run, dropped: dropped.len(), readings, keys });
                    }
                    has_moved
                }
            };
            if !has_moved || !self.has_runs_left() {
                break;
            }
        }
        match best {
            Some(Success { run, readings, keys, .. }) => {
                (self.trial().readings, self.trial().keys) = (readings, keys);
                run
            }
            None => {
                search
                    .before_guessing
                    .into_iter()
                    .for_each(|readings| self.trial().readings = readings);
                self.run()
            }
        }
    }

    /// The leaves that an untagged enum's variant has no field for.
    fn dropped(&mut self, run: &Run) -> Vec<usize> {
        let mut filled = Offers::new(run.offers.iter()).all;
        filled.retain(|offer| matches!(offer.slot.class, Class::Exact | Class::Text));
        if !self.memory.by_look || filled.len() > self.spare_runs.min(256) {
            return Vec::new();
        }
        let is_dropped = |offer: &&Offer| {
            let marked = self.run_with([(offer.slot, Reading::Marked(0))]);
            marked.error.is_none() && marked.passed_over.len() == run.passed_over.len()
        };
        filled.into_iter().filter(is_dropped).map(|offer| offer.leaf).collect()
    }

    /// With a value in hand, a better one is worth only so much work.
    fn improve(&mut self, run: &Run, dropped: &[usize], search: &mut Search) -> bool {
        self.spare_runs = self.spare_runs.saturating_sub(1);
        if !self.can_go_on() {
            return false;
        }
        let offers = Offers::new(run.offers.iter());
        if self.answer_passed_over(run, &offers, search) {
            return true;
        }
        if dropped.is_empty() {
            return false;
        }
        if !search.soft.may_lose_text {
            search.start_bending();
            return self.answer_passed_over(run, &offers, search);
        }
        // This variant was made of empty cells, and a later one may have a use for the filled ones.
        let drops_cells = |offer: &Offer| {
            let nodes = &self.record.plan.nodes;
            let level = nodes[nodes[offer.slot.node].parent].level;
            let last = |leaf| self.record.tape.last_leaf(leaf, level);
            dropped.iter().any(|&leaf| last(leaf) == last(offer.leaf))
        };
        let is_bent = |slot: Slot| {
            let offer = run.offers.iter().find(|offer| offer.slot == slot);
            offer.is_some_and(|offer| offer.shown != Reading::Omit && drops_cells(offer))
        };
        let Some(slot) = search.soft.ban_last_empty(is_bent) else { return false };
        self.set(slot, Reading::Natural);
        search.start_bending();
        true
    }

    /// Changes some reading, unless nothing is left to try.
    fn answer_failure(&mut self, run: &Run, error: &Error, search: &mut Search) -> bool {
        let span = self.span(error);
        // The enum in hand is done with, and a later one has failed.
        if search.tried_variants_at.take_if(|start| span.start() > start).is_some() {
            search.soft.start_over();
            search.last.start_over();
        }
        let offers = Offers::new(run.offers.iter().filter(|offer| span.contains(&offer.leaf)));
        if let Some(refusal) = error.refusal()
            && self.answer(refusal, None, run, &offers, &mut search.hard)
        {
            self.sweep(run, &mut search.hard);
            return true;
        }
        let node = error.spot().map(|spot| spot.node);
        let at_spot =
            offers.all.iter().copied().filter(|offer| {
                Some(offer.slot.node) == node && offer.slot.class < Class::Container
            });
        if run.passed_over.is_empty()
            && at_spot
                .chain(&run.suspects)
                .any(|offer| self.advance(offer, WHOLE_TYPE, &mut search.hard))
        {
            return true;
        }
        // This would undo what is done for an earlier variant, so it only comes before that.
        if let Some(refusal @ Refusal::Value { .. }) = run.passed_over.last()
            && search.tried_variants_at.is_none()
            && self.answer(refusal, Some(run.passed_over.len() - 1), run, &offers, &mut search.last)
        {
            self.sweep(run, &mut search.last);
            return true;
        }
        if !run.passed_over.is_empty() {
            search.tried_variants_at = Some(*span.start());
        }
        if self.answer_passed_over(run, &offers, search) {
            return true;
        }
        if !search.soft.may_lose_text {
            search.start_bending();
            if self.answer_passed_over(run, &offers, search) {
                return true;
            }
        }
        self.guess(run, &offers, search)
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
        self.advance_all(&quoted, WHOLE_TYPE, hard)
            || others.into_iter().any(|offer| {
                guessed.insert(offer.slot);
                self.advance(offer, WHOLE_TYPE, hard)
            })
    }

    /// Tries to satisfy the variants that were passed over, earliest first.
    fn answer_passed_over(&mut self, run: &Run, offers: &Offers<'_>, search: &mut Search) -> bool {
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

        while let Some(refusal) =
            run.passed_over.get(search.skipped).filter(|_| self.has_runs_left())
        {
            if self.answer(refusal, Some(search.skipped), run, offers, &mut search.soft) {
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

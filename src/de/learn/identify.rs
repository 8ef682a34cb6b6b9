//! Telling which value a refusal is about, where several were shown alike.
//!
//! A value is replaced by a mark that nearly every type refuses. The refusal then names the mark,
//! and what that slot's type wanted instead.

use serde::de::Unexpected;

use super::{Learner, Run};
use crate::de::any::mark;
use crate::de::memory::{Offer, Reading};
use crate::error::refusal::{Fingerprint, Refusal};

/// Stands for the wish of a slot that takes what it is shown.
const CONTENT: u64 = 0;
/// Up to this many offers are tested with a run each.
const FEW: usize = 64;

fn seen_mark(number: u32) -> Fingerprint {
    Fingerprint::of(Unexpected::Bytes(&mark(number)))
}

impl Learner<'_, '_> {
    /// For the refusal that ended a run: the first offer whose type wants what the refusing type
    /// does. If the marks do not tell, all that the type gets to and that have not been ruled out.
    pub(super) fn identify<'o>(&mut self, offers: &[&'o Offer], wanted: u64) -> Vec<&'o Offer> {
        let mut open = offers.to_vec();
        while self.has_runs_left() {
            let wish = |offer: &Offer| self.wishes.get(&offer.slot).copied();
            open.retain(|offer| wish(offer).is_none_or(|wish| wish == wanted));
            if let Some(&known) = open.iter().find(|offer| wish(offer).is_some()) {
                // An `Option` wants what its inner type does, but it takes nothing too.
                let others = open.iter().copied().filter(|offer| offer.slot != known.slot);
                let refusal = Refusal::Value { seen: Fingerprint::of(Unexpected::Unit), wanted };
                if known.shown != Reading::Unit
                    || self.run_marked(others).refusal() == Some(&refusal)
                {
                    return vec![known];
                }
                self.wishes.insert(known.slot, CONTENT);
                continue;
            }
            if open.len() <= 1 {
                return open;
            }
            let run = self.run_marked(open.iter().copied());
            let Some(&Refusal::Value { seen, wanted: wish }) = run.refusal() else { break };
            let Some((_, offer)) = (0..).zip(&open).find(|&(number, _)| seen == seen_mark(number))
            else {
                break;
            };
            self.wishes.insert(offer.slot, wish);
        }
        self.keep_reached(&mut open, None);
        open
    }

    /// For a refusal that was passed over: the offer whose mark takes the refusal's very place. The
    /// marks go one at a time, since one in an earlier enum would end the run.
    pub(super) fn identify_at<'o>(
        &mut self,
        offers: &[&'o Offer],
        wanted: u64,
        index: usize,
    ) -> Vec<&'o Offer> {
        let marked = Refusal::Value { seen: seen_mark(0), wanted };
        let mut found = Vec::new();
        for &offer in offers.iter().rev().take(FEW) {
            let run = self.run_with([(offer.slot, Reading::Marked(0))]);
            if run.passed_over.get(index) == Some(&marked) {
                found.push(offer);
            }
        }
        // Of the fields that come no later than the refusal and have its type, only an `Option`
        // can have taken the value, and the refusal is then about the last.
        let is_unit = offers.first().is_some_and(|offer| offer.shown == Reading::Unit);
        found.truncate(if is_unit { 1 } else { FEW });
        found
    }

    fn run_marked<'o>(&mut self, offers: impl Iterator<Item = &'o Offer>) -> Run {
        self.run_with(
            (0..).zip(offers).map(|(number, offer)| (offer.slot, Reading::Marked(number))),
        )
    }

    /// Keeps the offers that the type has a field for, and gets to by the refusal at `index`.
    pub(super) fn keep_reached(&mut self, offers: &mut Vec<&Offer>, index: Option<usize>) {
        if offers.len() > FEW || (offers.len() == 1 && index.is_none()) {
            return;
        }
        let before = self.run_with([]);
        offers.retain(|offer| {
            let mut with = |poison| self.run_with([(offer.slot, poison)]);
            let Some(index) = index else {
                // Bytes take a mark, and a list of numbers takes the other.
                return [Reading::Marked(0), Reading::NoByte].into_iter().map(with).any(|run| {
                    run.refusal() != before.refusal() && !matches!(run.refusal(), Some(Refusal::UnknownField(_)))
                });
            };
            // The mark is met in the variant that was refused, and so after any refusal like that one.
            let Some((refusal, earlier)) = before.passed_over.get(..=index).and_then(<[_]>::split_last) else { return false };
            let first = earlier.iter().rposition(|other| other == refusal).map_or(0, |at| at + 1);
            let after = with(Reading::Marked(0)).passed_over;
            let is_mark = |refusal: &Refusal| matches!(refusal, Refusal::Value { seen, .. } if *seen == seen_mark(0));
            after.get(index) != Some(refusal) && after.iter().take(index + 1).skip(first).any(is_mark)
        });
    }
}

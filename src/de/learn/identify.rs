//! Telling which value a refusal is about, where several were shown alike.
//!
//! Each is replaced by a mark of its own that nearly every type refuses. The refusal then names a
//! mark, and what that slot's type wanted instead.

use serde::de::Unexpected;

use super::{Learner, Run};
use crate::de::any::mark;
use crate::de::memory::{Offer, Reading};
use crate::error::refusal::{Fingerprint, Refusal};

/// The refusal that ended the run, or else the one at `index` among those passed over.
fn refusal_at(run: &Run, index: Option<usize>) -> Option<&Refusal> {
    index.map_or(run.refusal(), |index| run.passed_over.get(index))
}

fn is_mark(seen: Fingerprint, number: u32) -> bool {
    seen == Fingerprint::of(Unexpected::Bytes(&mark(number)))
}

/// Stands for the wish of a slot that takes what it is shown.
const CONTENT: u64 = 0;

impl Learner<'_, '_> {
    /// The first offer whose type wants what the refusing type does. If the marks do not tell,
    /// all that the type gets to and that have not been ruled out.
    pub(super) fn identify<'o>(
        &mut self,
        offers: &[&'o Offer],
        wanted: u64,
        index: Option<usize>,
    ) -> Vec<&'o Offer> {
        let mut open = offers.to_vec();
        loop {
            let wish = |offer: &Offer| self.wishes.get(&(offer.slot, index)).copied();
            open.retain(|offer| wish(offer).is_none_or(|wish| wish == wanted));
            if let Some(&known) = open.iter().find(|offer| wish(offer).is_some()) {
                // An `Option` wants what its inner type does, but it takes nothing too.
                let others = open.iter().copied().filter(|offer| offer.slot != known.slot);
                let refusal = Refusal::Value { seen: Fingerprint::of(Unexpected::Unit), wanted };
                if known.shown != Reading::Unit
                    || refusal_at(&self.run_marked(others), index) == Some(&refusal)
                {
                    return vec![known];
                }
                self.wishes.insert((known.slot, index), CONTENT);
                continue;
            }
            if open.len() <= 1 {
                return open;
            }
            let run = self.run_marked(open.iter().copied());
            let Some(&Refusal::Value { seen, wanted: wish }) = refusal_at(&run, index) else {
                break;
            };
            let Some((_, offer)) = (0..).zip(&open).find(|&(number, _)| is_mark(seen, number))
            else {
                break;
            };
            self.wishes.insert((offer.slot, index), wish);
        }
        self.keep_reached(&mut open, index);
        open
    }

    fn run_marked<'o>(&mut self, offers: impl Iterator<Item = &'o Offer>) -> Run {
        self.run_with(
            (0..).zip(offers).map(|(number, offer)| (offer.slot, Reading::Marked(number))),
        )
    }

    /// Keeps the offers that the type gets as far as and has a field for, if they are few enough
    /// for a run each.
    pub(super) fn keep_reached(&mut self, offers: &mut Vec<&Offer>, index: Option<usize>) {
        if !(2..=64).contains(&offers.len()) {
            return;
        }
        let before = refusal_at(&self.run_with([]), index).cloned();
        // Bytes take a mark, and a list of numbers takes the other.
        offers.retain(|offer| {
            [Reading::Marked(0), Reading::NoByte].into_iter().any(|poison| {
                let run = self.run_with([(offer.slot, poison)]);
                let after = refusal_at(&run, index);
                after != before.as_ref() && !matches!(after, Some(Refusal::UnknownField(_)))
            })
        });
    }
}

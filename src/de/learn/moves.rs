//! From a refusal to the value that it is about, and on to that value's next reading.

use std::collections::{HashMap, HashSet};

use serde::de::Unexpected;

use super::{Learner, Run};
use crate::de::memory::{Class, Offer, Reading, Slot};
use crate::error::refusal::{Fingerprint, Refusal};
use crate::header::grammar::declared_name;
use crate::syntax::number::NON_FINITE;

/// After this many slots have needed the same move, the others get it without a run each.
const FIRST_SWEEP: usize = 16;

/// Stands for `wanted` where the record's type as a whole refuses, and not one variant of it.
pub(super) const WHOLE_TYPE: u64 = 0;
/// Stands for `wanted` where a tuple is refused for its length.
const OTHER_LENGTH: u64 = 1;

#[derive(Default)]
pub(super) struct Moves {
    /// Whether `007` may become a number, and an empty cell a value.
    pub may_lose_text: bool,
    /// For each slot that was moved: its reading before, and all that were shown since.
    tried: HashMap<Slot, (Reading, Vec<Reading>)>,
    /// Slots that a type refuses in every reading.
    dead_ends: HashSet<(Slot, u64)>,
    /// Names that were unknown to a type, and have been left out for it once.
    unknown_names: HashSet<String>,
    latest: HashSet<Slot>,
    empties: Vec<Slot>,
    banned: HashSet<Slot>,
    counts: [usize; 5],
}

impl Moves {
    pub fn has_tried(&self, slot: Slot) -> bool {
        self.tried.contains_key(&slot)
    }

    pub fn is_latest(&self, slot: Slot) -> bool {
        self.latest.contains(&slot)
    }

    pub fn next_variant(&mut self) {
        if !self.tried.is_empty() {
            (self.tried, self.latest) = Default::default();
        }
    }

    /// Forgets all but which empty cells were made values of, and which must not be.
    pub fn start_over(&mut self) {
        let (empties, banned) =
            (std::mem::take(&mut self.empties), std::mem::take(&mut self.banned));
        *self = Self { empties, banned, ..Self::default() };
    }

    /// Keeps the empty cell that was moved last, among those that pass `test`, from moving again.
    pub fn ban_last_empty(&mut self, test: impl Fn(Slot) -> bool) -> Option<Slot> {
        let slot = self
            .empties
            .iter()
            .copied()
            .rfind(|&slot| !self.banned.contains(&slot) && test(slot))?;
        self.banned.insert(slot);
        Some(slot)
    }
}

/// The offers of a run, once for each slot and value.
pub(super) struct Offers<'r> {
    pub all: Vec<&'r Offer>,
    by_value: HashMap<Fingerprint, Vec<&'r Offer>>,
}

impl<'r> Offers<'r> {
    pub fn new(offers: impl Iterator<Item = &'r Offer>) -> Self {
        let (mut slots, mut values) = (HashSet::new(), HashSet::new());
        let mut this = Self { all: Vec::new(), by_value: HashMap::new() };
        for offer in offers {
            this.all.extend(slots.insert(offer.slot).then_some(offer));
            if let Some(seen) = offer.seen.filter(|&seen| values.insert((offer.slot, seen))) {
                this.by_value.entry(seen).or_default().push(offer);
            }
        }
        this
    }

    pub fn showing(&self, seen: Fingerprint) -> &[&'r Offer] {
        self.by_value.get(&seen).map_or(&[], Vec::as_slice)
    }
}

impl Learner<'_, '_> {
    /// Answers the refusal that ended the run, or else the one at `index` among those passed over.
    pub(super) fn answer(
        &mut self,
        refusal: &Refusal,
        index: Option<usize>,
        run: &Run,
        offers: &Offers<'_>,
        moves: &mut Moves,
    ) -> bool {
        let empties =
            || offers.all.iter().copied().filter(|offer| offer.slot.class <= Class::QuotedEmpty);
        match *refusal {
            Refusal::Value { seen, wanted } => {
                self.answer_value(offers.showing(seen), wanted, index, moves)
            }
            Refusal::MissingField(name) if moves.may_lose_text => {
                // The field's own column may be standing under its whole declaration.
                let is_renamed = |offer: &&&Offer| {
                    offer.shown == Reading::Whole && self.key(offer.slot.node) == name
                };
                if let Some(whole) = offers.all.iter().find(is_renamed) {
                    return self.advance(whole, WHOLE_TYPE, moves);
                }
                let omitted = || empties().filter(|offer| offer.shown == Reading::Omit);
                let mut named: Vec<&Offer> =
                    omitted().filter(|offer| self.key(offer.slot.node) == name).collect();
                if named.is_empty() && self.rename_to(name, run) {
                    return true;
                }
                // The column may have one of the field's aliases.
                if named.is_empty() && index.is_none() {
                    named =
                        omitted().filter(|offer| !moves.tried.contains_key(&offer.slot)).collect();
                }
                self.keep_reached(&mut named, index);
                self.advance_all(&named, WHOLE_TYPE, moves)
            }
            Refusal::Length => {
                let mut tuples =
                    offers.all.iter().filter(|offer| offer.options.contains(&Reading::Shorter));
                tuples.any(|offer| {
                    self.advance(
                        &Offer { options: vec![Reading::Shorter], ..Offer::clone(offer) },
                        OTHER_LENGTH,
                        moves,
                    )
                })
            }
            Refusal::UnknownField(ref name) if moves.unknown_names.insert(name.clone()) => {
                let named: Vec<_> =
                    empties().filter(|offer| self.key(offer.slot.node) == name).collect();
                named.iter().for_each(|offer| self.set(offer.slot, Reading::Omit));
                !named.is_empty()
            }
            _ => false,
        }
    }

    fn answer_value(
        &mut self,
        showing: &[&Offer],
        wanted: u64,
        index: Option<usize>,
        moves: &mut Moves,
    ) -> bool {
        // Only the refusals of variants that were passed over differ in what can be done for them.
        let key = if index.is_some() { wanted } else { WHOLE_TYPE };
        let is_open = |offer: &&Offer| {
            offer.options.len() > 1 && !moves.dead_ends.contains(&(offer.slot, key))
        };
        let mut open: Vec<&Offer> = showing.iter().copied().filter(is_open).collect();
        // A slot that was just given this reading is the likeliest not to suit it.
        if open.iter().any(|offer| offer.shown == Reading::Unit && moves.is_latest(offer.slot)) {
            open.retain(|offer| moves.is_latest(offer.slot));
        }
        while !open.is_empty() {
            let suspects = match index {
                Some(index) if showing.len() > 1 => self.identify_at(&open, wanted, index),
                None if showing.len() > 1 => self.identify(&open, wanted),
                _ => open.clone(),
            };
            if suspects.is_empty() || self.advance_all(&suspects, key, moves) {
                return !suspects.is_empty();
            }
            let spent: HashSet<Slot> = suspects.iter().map(|offer| offer.slot).collect();
            open.retain(|offer| !spent.contains(&offer.slot));
        }
        false
    }

    pub(super) fn advance_all(
        &mut self,
        offers: &[&Offer],
        wanted: u64,
        moves: &mut Moves,
    ) -> bool {
        let moved = offers.iter().filter(|offer| self.advance(offer, wanted, moves));
        let moved: HashSet<Slot> = moved.map(|offer| offer.slot).collect();
        let has_moved = !moved.is_empty();
        if has_moved {
            moves.latest = moved;
        }
        has_moved
    }

    /// Gives a slot its next reading, or its first one back if there is no other.
    pub(super) fn advance(&mut self, offer: &Offer, wanted: u64, moves: &mut Moves) -> bool {
        let (slot, current) = (offer.slot, self.reading(offer.slot));
        if moves.dead_ends.contains(&(slot, wanted)) || moves.banned.contains(&slot) {
            return false;
        }
        moves.empties.extend((slot.class == Class::Empty).then_some(slot));
        let (original, shown) = moves.tried.entry(slot).or_insert((current, Vec::new()));
        shown.extend([offer.shown, current]);
        let is_non_finite = |text| offer.seen == Some(Fingerprint::of(Unexpected::Str(text)));
        let is_allowed = |reading: &Reading| match (slot.class, reading) {
            // A string variant would take any container's text.
            (_, Reading::Whole) => wanted == WHOLE_TYPE && moves.may_lose_text,
            (
                Class::Exact | Class::Container,
                Reading::Natural | Reading::Text | Reading::Literal | Reading::Shorter,
            ) => true,
            _ => moves.may_lose_text || NON_FINITE.into_iter().any(is_non_finite),
        };
        let next =
            offer.options.iter().copied().filter(is_allowed).find(|option| !shown.contains(option));
        let next = next.unwrap_or_else(|| {
            moves.dead_ends.insert((slot, wanted));
            *original
        });
        self.set(slot, next);
        next != current
    }

    /// Keeps the number of runs small where a catch-all map takes thousands of columns.
    pub(super) fn sweep(&mut self, run: &Run, moves: &mut Moves) {
        let Some(&latest) = moves.latest.iter().min() else { return };
        let count = &mut moves.counts[latest.class as usize];
        *count += 1;
        if *count >= FIRST_SWEEP && count.is_power_of_two() && latest.class > Class::QuotedEmpty {
            let reading = self.reading(latest);
            let is_alike = |offer: &&Offer| {
                (offer.slot.class, offer.slot.context) == (latest.class, latest.context)
                    && offer.options.contains(&reading)
            };
            for offer in run
                .offers
                .iter()
                .filter(is_alike)
                .filter(|offer| !moves.tried.contains_key(&offer.slot))
            {
                self.set(offer.slot, reading);
            }
        }
    }

    /// Shows a column under the name of a missing field, if the two differ only in form.
    fn rename_to(&mut self, field: &str, run: &Run) -> bool {
        let plan = self.record.plan;
        let is_match = |&id: &usize| {
            let node = &plan.nodes[id];
            let is_alike = |a: &str, b: &str| a == b || plan.loosely_equal(a, b);
            let is_declared = node.spelling.as_ref().is_some_and(|spelling| {
                is_alike(spelling, field)
                    || declared_name(field).is_some_and(|name| is_alike(name, &node.name))
            });
            self.memory.key(id).is_none()
                && (is_declared || (node.name != field && is_alike(&node.name, field)))
        };
        let Some(node) = run.names.iter().map(|&(node, ..)| node).find(is_match) else {
            return false;
        };
        self.trial().keys.insert(node, field.to_owned());
        true
    }
}

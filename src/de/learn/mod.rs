//! Finding out by trial how a type wants a record shown, and remembering it for the next.
//!
//! A record gets here if it failed, or if it met a slot that has not been through a trial. `search`
//! looks for readings that the type takes, `audit` tests those for mistakes that raise no error,
//! and `blame` finds the value at fault if there are none.

mod audit;
mod blame;
mod identify;
mod moves;
mod search;

use std::collections::HashMap;
use std::mem::take;

use super::cursor::{Cursor, Record};
use super::field::Field;
use super::memory::{Memory, Offer, Reading, Slot, Trial};
use crate::error::refusal::{Refusal, listen};
use crate::error::{Error, Result};

/// Deserializes the record, and throws the value away.
pub(crate) type Attempt<'x, 'de> = &'x dyn Fn(Field<'_, 'de, '_>) -> Result<()>;

/// The search for one record ends here. Each run follows a refusal, so it takes a type with
/// hundreds of fields, or a bad record, to come near.
const MOST_RUNS: usize = 4096;

/// One attempt, and all that was seen of it.
struct Run {
    error: Option<Error>,
    /// The refusals that were not the end of the attempt: variants of untagged enums.
    passed_over: Vec<Refusal>,
    offers: Vec<Offer>,
    suspects: Vec<Offer>,
    names: Vec<(usize, u64, bool)>,
}

impl Run {
    fn refusal(&self) -> Option<&Refusal> {
        self.error.as_ref()?.refusal()
    }

    fn is_as_good_as(&self, other: &Self) -> bool {
        self.error.is_none() && self.passed_over.len() <= other.passed_over.len()
    }
}

struct Learner<'l, 'de> {
    record: Record<'de, 'l>,
    memory: &'l mut Memory,
    attempt: Attempt<'l, 'de>,
    /// What each slot's type has been seen to want.
    wishes: HashMap<Slot, u64>,
    runs: usize,
    /// How many more runs may be spent on tests that are not needed to get a value.
    spare_runs: usize,
    /// Set when a discovery gives the slots other contexts or keys, so that the trial starts anew.
    is_outdated: bool,
}

/// Leaves `memory` such that the record reads, or gives the record's error. Tells whether the
/// record is now shown differently.
#[cold]
pub(crate) fn learn<'de>(
    record: Record<'de, '_>,
    memory: &mut Memory,
    attempt: Attempt<'_, 'de>,
) -> Result<bool> {
    memory.forget_if_full();
    // Each run takes the whole record, so a long one gets few, and fewer if its header is wide too.
    let share = |size: usize| (1 << 18) / (size + 1);
    let spare_runs =
        share(record.tape.leaves.len()).max(share(record.plan.nodes.len()).clamp(32, 256));
    let mut learner = Learner {
        record,
        memory,
        attempt,
        wishes: HashMap::new(),
        runs: 0,
        spare_runs,
        is_outdated: false,
    };
    let mut has_changed = false;
    let outcome = loop {
        learner.memory.trial = Some(Box::default());
        learner.wishes.clear();
        let run = learner.search();
        let outcome = match run.error {
            _ if learner.is_outdated => Ok(run),
            None => learner.audit(run),
            Some(_) => Err(learner.blame(run)),
        };
        if !take(&mut learner.is_outdated) {
            break outcome;
        }
        has_changed = true;
    };
    let outcome = outcome.map(|run| learner.settle(&run) || has_changed);
    (memory.trial, memory.met_unsettled) = (None, false);
    outcome
}

impl Learner<'_, '_> {
    fn trial(&mut self) -> &mut Trial {
        self.memory.trial.get_or_insert_default()
    }

    fn has_runs_left(&self) -> bool {
        self.runs < MOST_RUNS
    }

    fn run(&mut self) -> Run {
        self.runs += 1;
        let (outcome, mut heard) =
            listen(|| Cursor::new(self.record, self.memory).record(self.attempt));
        let error = outcome.err();
        if error.as_ref().is_some_and(|error| error.refusal().is_some()) {
            heard.pop();
        }
        let Trial { offers, suspects, names, tags, .. } = self.trial();

        let run = Run {
            error,
            passed_over: heard,
            offers: take(offers),
            suspects: take(suspects),
            names: take(names),
        };
        for node in take(tags) {
            self.mark_tag(node, &[]);
        }
        if !run.passed_over.is_empty()
            && (self.trial().is_probe || !run.offers.is_empty())
            && !self.memory.by_look
        {
            (self.memory.by_look, self.is_outdated) = (true, true);
        }
        run
    }

    /// Runs once with some slots shown in another way.
    fn run_with(&mut self, changes: impl IntoIterator<Item = (Slot, Reading)>) -> Run {
        let readings = &mut self.trial().readings;
        let before: Vec<_> = changes
            .into_iter()
            .map(|(slot, reading)| (slot, readings.insert(slot, reading)))
            .collect();
        self.spare_runs = self.spare_runs.saturating_sub(1);
        self.trial().is_probe = true;
        let run = self.run();
        self.trial().is_probe = false;
        for (slot, reading) in before.into_iter().rev() {
            match reading {
                Some(reading) => self.set(slot, reading),
                None => drop(self.trial().readings.remove(&slot)),
            }
        }
        run
    }

    fn set(&mut self, slot: Slot, reading: Reading) {
        self.trial().readings.insert(slot, reading);
    }

    fn reading(&self, slot: Slot) -> Reading {
        self.memory.current(slot).unwrap_or_default()
    }

    /// The name under which a column is shown.
    fn key(&self, node: usize) -> &str {
        self.memory.key(node).unwrap_or(&self.record.plan.nodes[node].name)
    }

    /// With no `variants`, any text in the column is a tag.
    fn mark_tag(&mut self, node: usize, variants: &'static [&'static str]) {
        let memory = &mut self.memory.nodes[node];
        let is_new = match variants {
            [] => !std::mem::replace(&mut memory.is_tag, true),
            _ => std::mem::replace(&mut memory.variants, variants).is_empty(),
        };
        self.memory.nodes[self.record.plan.nodes[node].parent].has_tags = true;
        self.is_outdated |= is_new;
    }

    /// Keeps what the trial found, and tells whether that is anything but the old readings.
    fn settle(&mut self, run: &Run) -> bool {
        let trial = take(self.trial());
        let mut has_changed = false;
        for (&slot, &reading) in &trial.readings {
            has_changed |= self.memory.settled(slot).unwrap_or_default() != reading;
            self.memory.settle(slot, reading);
            if reading == Reading::Omit {
                self.memory.nodes[self.record.plan.nodes[slot.node].parent].omits = true;
            }
        }
        for offer in &run.offers {
            self.memory.settle(offer.slot, self.reading(offer.slot));
        }
        for &(node, _, is_absent) in &run.names {
            let memory = &mut self.memory.nodes[node];
            memory.is_key_settled |= !is_absent;
            if let Some(key) = trial.keys.get(&node) {
                (memory.key, has_changed) = (Some(key.clone()), true);
            }
        }
        has_changed
    }
}

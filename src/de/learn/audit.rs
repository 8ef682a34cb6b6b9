//! Testing readings that the type took for mistakes that raise no error.

use serde::de::Unexpected;

use super::moves::Offers;
use super::{Learner, Run};
use crate::de::any::{JUNK, NO_BYTE};
use crate::de::memory::{Class, Offer, Reading, Slot};
use crate::error::refusal::{Fingerprint, Refusal};
use crate::error::{Error, ErrorKind, Result, Spot};
use crate::header::names::respellings;

fn refuses(run: &Run, value: Unexpected<'_>) -> bool {
    matches!(run.refusal(), Some(Refusal::Value { seen, .. }) if *seen == Fingerprint::of(value))
}

impl Learner<'_, '_> {
    /// Gives a run under the final readings.
    pub(super) fn audit(&mut self, found: Run) -> Result<Run> {
        let mut moved: Vec<Slot> = self.trial().readings.keys().copied().collect();
        moved.sort_unstable();
        for &slot in &moved {
            // A slot that was moved along with the one at fault may be better off as it was.
            let before = self.memory.settled(slot).unwrap_or_default();
            if self.can_go_on() && self.reading(slot) != before {
                self.prefer(slot, before, &found);
            }
        }
        let run = if moved.is_empty() { found } else { self.run() };

        let offers = Offers::new(run.offers.iter());
        let (mut last_finding, mut untested) = (None, Vec::new());
        for offer in &offers.all {
            let (slot, reading) = (offer.slot, self.reading(offer.slot));
            match slot.class {
                Class::Container if offer.shown == Reading::Whole => {
                    self.check_is_taken(offer, &offers)?
                }
                _ if self.memory.settled(slot) == Some(reading) || offer.options.is_empty() => {}
                Class::Exact | Class::Text if !self.can_go_on() => untested.push(slot),
                Class::Exact | Class::Text => {
                    self.audit_text(offer, &run);
                    last_finding = Some(self.reading(slot)).filter(|&found| found != reading);
                }
                Class::Empty
                    if offer.shown == Reading::Omit && !self.memory.by_look && self.can_go_on() =>
                {
                    self.audit_omission(offer)
                }
                _ => {}
            }
        }
        // So many columns are a catch-all map's, and all have one type.
        if let Some(found) = last_finding.filter(|_| !untested.is_empty() && !self.is_outdated)
            && self.run_with(untested.iter().map(|&slot| (slot, found))).is_as_good_as(&run)
        {
            untested.into_iter().for_each(|slot| self.set(slot, found));
        }
        for &(node, context, is_absent) in &run.names {
            if !is_absent && !self.memory.nodes[node].is_key_settled && self.can_go_on() {
                self.audit_key(node, context);
            }
        }
        Ok(run)
    }

    pub(super) fn can_go_on(&self) -> bool {
        self.spare_runs > 0 && self.has_runs_left() && !self.is_outdated
    }

    fn prefer(&mut self, slot: Slot, reading: Reading, baseline: &Run) {
        if self.run_with([(slot, reading)]).is_as_good_as(baseline) {
            self.set(slot, reading);
        }
    }

    /// A column shown under its whole declaration must not be getting by as an unknown one.
    fn check_is_taken(&mut self, whole: &Offer, offers: &Offers<'_>) -> Result<()> {
        let node = whole.slot.node;
        let text =
            offers.all.iter().find(|offer| offer.slot.node == node && offer.slot != whole.slot);
        if text.is_none_or(|text| self.run_with([(text.slot, Reading::NoByte)]).error.is_some()) {
            return Ok(());
        }
        let cause = "the type refuses the list or structure that the header declares";
        Err(Error::new(ErrorKind::Mismatch, cause)
            .with_remedy(
                "mend the declaration in the file, or replace it with `ReaderBuilder::header`",
            )
            .with_spot(Spot::new(whole.leaf, node)))
    }

    fn audit_text(&mut self, offer: &Offer, baseline: &Run) {
        let slot = offer.slot;
        let list = self.run_with([(slot, Reading::NoByte)]);
        if wants_tag(&list) {
            return self.mark_tag(slot.node, &[]);
        }
        let junk = self.run_with([(slot, Reading::Junk)]);
        if let Some(variants) = variants_instead_of_junk(&junk) {
            if self.chooses_types(slot, variants, baseline) {
                self.mark_tag(slot.node, variants);
            }
        } else if junk.error.is_some() {
            // A type that parses text itself, as a decimal does, knows best what the digits mean.
            if slot.class == Class::Exact
                || self.record.plan.rules.spelling.digit_grouping.is_some()
            {
                self.prefer(slot, Reading::Digits, baseline);
            }
        } else if offer.shown == Reading::Text && refuses(&list, Unexpected::Unsigned(NO_BYTE)) {
            // Bytes take any text, but as its UTF-8.
            self.set(slot, Reading::Bytes);
        }
    }

    /// Whether an enum's name is an adjacent tag, and not just a value of unit variants.
    fn chooses_types(
        &mut self,
        slot: Slot,
        variants: &'static [&'static str],
        baseline: &Run,
    ) -> bool {
        self.trial().variants = variants;
        (0..variants.len().min(8) as u32)
            .any(|index| !self.run_with([(slot, Reading::Variant(index))]).is_as_good_as(baseline))
    }

    /// On a failure: finds a tag whose variants want the same column in different ways.
    pub(super) fn discover_tag(&mut self, run: &Run) {
        for Offer { slot, options, .. } in Offers::new(run.offers.iter()).all {
            let is_new = matches!(slot.class, Class::Exact | Class::Text)
                && !options.is_empty()
                && self.memory.settled(*slot).is_none();
            if !is_new || !self.can_go_on() {
                continue;
            }
            if wants_tag(&self.run_with([(*slot, Reading::NoByte)])) {
                self.mark_tag(slot.node, &[]);
            } else if let Some(variants) =
                variants_instead_of_junk(&self.run_with([(*slot, Reading::Junk)]))
            {
                self.mark_tag(slot.node, variants);
            }
        }
    }

    /// A field that has a default still gets the `None`, `""` or `[]` that was written, if its type
    /// takes one. A catch-all map gets nothing.
    fn audit_omission(&mut self, &Offer { slot, ref options, .. }: &Offer) {
        self.trial().doubled = Some((slot.node, slot.context));
        for &reading in options.iter().filter(|&&reading| reading != Reading::Omit) {
            let run = self.run_with([(slot, reading)]);
            match run.refusal() {
                Some(Refusal::DuplicateField(_)) => self.set(slot, reading),
                _ if run.error.is_some() => continue,
                _ => {}
            }
            break;
        }
        self.trial().doubled = None;
    }

    /// An optional field never says that it is missing, so each spelling of the name is tried.
    fn audit_key(&mut self, node: usize, context: u64) {
        let plan = self.record.plan;
        let mut spellings: Vec<String> = plan.nodes[node].spelling.iter().cloned().collect();
        if !plan.rules.exact_names {
            spellings.extend(respellings(&plan.nodes[node].name));
        }
        let siblings = plan.children(&plan.nodes[plan.nodes[node].parent]);
        self.trial().doubled = Some((node, context));
        if self.memory.key(node).is_none() && !self.is_claimed() && !self.is_claimed_as(node, JUNK)
        {
            for spelling in spellings {
                if !self.can_go_on()
                    || siblings.iter().any(|sibling| self.key(sibling.id) == spelling)
                {
                    continue;
                }
                if self.is_claimed_as(node, &spelling) {
                    (self.memory.nodes[node].key, self.is_outdated) = (Some(spelling), true);
                }
            }
        }
        self.trial().doubled = None;
        self.memory.nodes[node].is_key_settled = true;
    }

    /// Under a name that no field has, an objection shows that the column's own name is needed.
    fn is_claimed_as(&mut self, node: usize, key: &str) -> bool {
        self.trial().keys.insert(node, key.to_owned());
        let is_claimed = self.is_claimed();
        self.trial().keys.remove(&node);
        is_claimed
    }

    /// Whether a struct objects to the doubled column, which shows that it has such a field.
    fn is_claimed(&mut self) -> bool {
        let run = self.run_with([]);
        run.error.is_some()
            || run.passed_over.iter().any(|refusal| matches!(refusal, Refusal::DuplicateField(_)))
    }
}

fn refusals(run: &Run) -> impl Iterator<Item = &Refusal> {
    run.passed_over.iter().chain(run.refusal())
}

/// Whether a list was refused by the tag of a derived enum, which would take a number for a
/// variant's index.
fn wants_tag(run: &Run) -> bool {
    refusals(run).any(|refusal| *refusal == Refusal::of(Unexpected::Seq, "variant identifier"))
}

fn variants_instead_of_junk(run: &Run) -> Option<&'static [&'static str]> {
    refusals(run).find_map(|refusal| match *refusal {
        Refusal::UnknownVariant(seen, variants)
            if seen == Fingerprint::of(Unexpected::Str(JUNK)) =>
        {
            Some(variants)
        }
        _ => None,
    })
}

//! Placing an error that came out of serde's buffer, where the values have lost their places.

use serde::de::Unexpected;

use super::moves::Offers;
use super::{Learner, Run};
use crate::de::check::MISSING_REMEDY;
use crate::de::memory::{Class, Offer, Reading};
use crate::de::scalar::EMPTY_REMEDY;
use crate::error::refusal::{Fingerprint, Refusal};
use crate::error::{Error, ErrorKind, Spot, quoted};
use crate::header::names::nearest;
use crate::syntax::number_advice::advice;

impl Learner<'_, '_> {
    pub(super) fn blame(&mut self, mut run: Run) -> Error {
        self.discover_tag(&run);
        let error = run
            .error
            .take()
            .unwrap_or_else(|| Error::new(ErrorKind::Value, "the record was refused"));
        if self.is_outdated || !run.passed_over.is_empty() {
            return error;
        }
        let span = self.span(&error);
        let offers = Offers::new(run.offers.iter().filter(|offer| span.contains(&offer.leaf)));
        let at =
            |error: Error, offer: &Offer| error.with_spot(Spot::new(offer.leaf, offer.slot.node));
        match error.refusal().cloned() {
            Some(Refusal::UnknownVariant(seen, _)) => {
                let showing = offers.showing(seen);
                let tag = showing
                    .iter()
                    .find(|offer| self.memory.nodes[offer.slot.node].chooses_variant());
                tag.or(showing.first()).into_iter().fold(error, |error, offer| at(error, offer))
            }
            Some(Refusal::Value { seen, wanted }) => {
                let Some(&culprit) = self.identify(offers.showing(seen), wanted).first() else {
                    return error;
                };
                let leaf = self
                    .record
                    .tape
                    .leaves
                    .get(culprit.leaf)
                    .filter(|_| culprit.slot.class == Class::Text);
                let text = leaf.map(|&leaf| self.record.tape.text(self.record.text, leaf));
                let remedy = text.and_then(|text| advice(text, &self.record.plan.rules.spelling));
                remedy.into_iter().fold(at(error, culprit), Error::with_remedy)
            }
            Some(Refusal::MissingField(name)) => {
                let is_named = |offer: &&&Offer| {
                    offer.shown == Reading::Omit && self.key(offer.slot.node) == name
                };
                match offers.all.iter().find(is_named) {
                    Some(offer) => at(error, offer)
                        .with_cause(ErrorKind::Value, "expected a value, found nothing".to_owned())
                        .with_remedy(EMPTY_REMEDY),
                    None => self.missing_column(error, name),
                }
            }
            Some(Refusal::Other) => match self.last_taken(&error, &offers) {
                Some(offer) => at(error, offer),
                None => error,
            },
            _ => error,
        }
    }

    /// A field that the header check could not see. Without variants, every record lacks it.
    fn missing_column(&self, error: Error, name: &str) -> Error {
        let plan = self.record.plan;
        let node = &plan.nodes[error.spot().map_or(0, |spot| spot.node)];
        let near = nearest(name, plan.children(node).iter().map(|child| &*child.name));
        let near = near.map(|near| format!(" (nearest: {})", quoted(near))).unwrap_or_default();
        let error = error
            .with_cause(ErrorKind::Mismatch, format!("the header has no {}{near}", quoted(name)))
            .with_remedy(MISSING_REMEDY);
        let has_variants =
            self.memory.by_look || self.memory.nodes.iter().any(|node| node.has_tags);
        let is_adjacently_tagged = node.children.len() == 1;
        if node.is_record() && !has_variants && !is_adjacently_tagged {
            error.fatal()
        } else {
            error
        }
    }

    /// The leaf that a type's own error is about: the last one that the type got to.
    fn last_taken<'o>(&mut self, error: &Error, offers: &Offers<'o>) -> Option<&'o Offer> {
        let mut last: Option<&Offer> = None;
        for &offer in offers
            .all
            .iter()
            .filter(|offer| offer.slot.class != Class::Container && offer.seen.is_some())
        {
            if !self.can_go_on() {
                return None;
            }
            // Of two values that no scalar takes, the type refuses the one that it gets to first.
            let rival = last.map(|last| (last.slot, Reading::EmptyMap));
            let is_reached =
                |run: &Run| run.error.as_ref().is_some_and(|other| other.cause() != error.cause());
            let is_later = |run: &Run| !matches!(run.refusal(), Some(Refusal::Value { seen, .. }) if *seen == Fingerprint::of(Unexpected::Seq));
            if is_reached(&self.run_with([(offer.slot, Reading::EmptyList)]))
                && rival.is_none_or(|rival| {
                    is_later(&self.run_with([rival, (offer.slot, Reading::EmptyList)]))
                })
            {
                last = Some(offer);
            }
        }
        // A plain string or number was only the last before a check on the whole.
        last.filter(|offer| {
            let junk = self.run_with([(offer.slot, Reading::Junk)]);
            offer.shown != Reading::Natural && junk.error.is_some()
        })
    }
}

//! How each column is shown to a type that does not say what it wants.
//!
//! Serde reads `flatten` and tagged enums through a buffer, and fills it before the fields' types
//! have a say. So `90210` has to go in as a number for a `u32` and as text for a `String`, and an
//! empty cell may have to stay out. The `learn` module finds out which by trial; this one keeps
//! the answers.

use std::collections::HashMap;

use crate::error::refusal::Fingerprint;

/// The sorts of value that one column may need to show differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Class {
    Empty,
    QuotedEmpty,
    /// A number or boolean, spelled as it is written.
    Exact,
    Text,
    Container,
}

/// The values that are all shown in the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Slot {
    pub node: usize,
    pub class: Class,
    /// Stands for the variants of the enums around the value; 0 if there are none.
    pub context: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Reading {
    /// The first guess for the class.
    #[default]
    Natural,
    /// Leave the field out, so that it takes its default.
    Omit,
    Unit,
    Text,
    /// A number as text, in Rust's spelling.
    Digits,
    Number,
    Bool,
    Bytes,
    EmptyList,
    EmptyMap,
    /// A container as the header declares it, whatever its names suggest.
    Literal,
    /// A tuple without its empty items at the end, which belong to a longer variant.
    Shorter,
    /// A container's text as one leaf, for a scalar that is named like the declaration.
    Whole,
    /// The rest are never kept. They stand in for the value, to see what the type says.
    Marked(u32),
    Junk,
    NoByte,

    Variant(u32),
}

/// One value that was shown to the type, or kept from it, during a trial.
#[derive(Clone, Debug)]
pub(super) struct Offer {
    pub slot: Slot,
    pub leaf: usize,

    pub shown: Reading,
    /// What a refusal would say that it saw.
    pub seen: Option<Fingerprint>,
    /// The ways to show it, in the order to try them.
    pub options: Vec<Reading>,
}

/// Readings that are being tried, and what came of them.
#[derive(Debug, Default)]
pub(super) struct Trial {
    pub readings: HashMap<Slot, Reading>,
    pub keys: HashMap<usize, String>,
    /// The node and context of a field to give twice, which a struct refuses if the field is its own.
    pub doubled: Option<(usize, u64)>,
    pub variants: &'static [&'static str],
    /// Set for a run of which only the refusals matter, and no offers are noted.
    pub is_probe: bool,
    pub offers: Vec<Offer>,
    /// The empty values that an error passed through, innermost first.
    pub suspects: Vec<Offer>,
    /// The node and context of each name that was shown to what may be a struct.
    pub names: Vec<(usize, u64, bool)>,
    pub tags: Vec<usize>,
}

type Readings = [Option<Reading>; 5];

#[derive(Clone, Debug, Default)]
pub(super) struct NodeMemory {
    readings: Readings,
    /// The field that the column fills, where the names differ.
    pub key: Option<String>,
    pub is_key_settled: bool,
    /// Whether the text chooses a variant, and so the types of the values beside it.
    pub is_tag: bool,
    /// The same where the tag is an enum of its own: the texts that do.
    pub variants: &'static [&'static str],
    pub has_tags: bool,
    /// Whether some component is left out when it is empty.
    pub omits: bool,
}

impl NodeMemory {
    pub fn chooses_variant(&self) -> bool {
        self.is_tag || !self.variants.is_empty()
    }
}

#[derive(Debug)]
pub(crate) struct Memory {
    pub(super) nodes: Vec<NodeMemory>,
    contextual: HashMap<(usize, u64), Readings>,
    /// Whether an untagged enum is about, whose variant depends on the look of its values.
    pub(super) by_look: bool,
    pub(super) trial: Option<Box<Trial>>,
    /// Whether the last record met a slot that has not been through a trial.
    pub(super) met_unsettled: bool,
}

impl Memory {
    pub fn new(plan: &super::plan::Plan) -> Self {
        Self {
            nodes: vec![NodeMemory::default(); plan.nodes.len()],
            contextual: HashMap::new(),
            by_look: false,
            trial: None,
            met_unsettled: false,
        }
    }

    /// Whether the last record's value rests on a guess that has not been tested.
    #[inline]
    pub fn has_doubt(&self) -> bool {
        self.met_unsettled
    }

    #[inline]
    pub fn take_doubt(&mut self) -> bool {
        std::mem::take(&mut self.met_unsettled)
    }

    #[inline]
    pub(super) fn notes_offers(&self) -> bool {
        self.trial.as_ref().is_some_and(|trial| !trial.is_probe)
    }

    #[inline]
    pub(super) fn settled(&self, slot: Slot) -> Option<Reading> {
        match slot.context {
            0 => self.nodes[slot.node].readings[slot.class as usize],
            context => self.contextual.get(&(slot.node, context))?[slot.class as usize],
        }
    }

    #[inline]
    pub(super) fn current(&self, slot: Slot) -> Option<Reading> {
        let tried = self.trial.as_ref().and_then(|trial| trial.readings.get(&slot));
        tried.copied().or_else(|| self.settled(slot))
    }

    /// The reading for a slot whose first guess could be wrong without any error.
    #[inline]
    pub(super) fn consult(&mut self, slot: Slot) -> Reading {
        let reading = self.current(slot);
        self.met_unsettled |= reading.is_none();
        reading.unwrap_or_default()
    }

    pub(super) fn settle(&mut self, slot: Slot, reading: Reading) {
        let readings = match slot.context {
            0 => &mut self.nodes[slot.node].readings,
            context => self.contextual.entry((slot.node, context)).or_default(),
        };
        readings[slot.class as usize] = Some(reading);
    }

    /// Keeps memory constant where a file has ever more contexts.
    pub(super) fn forget_if_full(&mut self) {
        if self.contextual.len() > 16_384 + 4 * self.nodes.len() {
            self.contextual.clear();
        }
    }

    #[inline]
    pub(super) fn key(&self, node: usize) -> Option<&str> {
        let tried = self.trial.as_ref().and_then(|trial| trial.keys.get(&node));
        tried.or(self.nodes[node].key.as_ref()).map(String::as_str)
    }
}

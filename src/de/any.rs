//! Showing a value to a type that does not say what it wants.

use std::any::type_name;

use serde::de::value::SeqDeserializer;
use serde::de::{Unexpected, Visitor};

use super::cursor::Cursor;
use super::entries::{Entries, Mode};
use super::field::Field;
use super::memory::{Class, Offer, Reading, Slot};
use super::parts::{Items, Pairs, Positions, visit_empty_map};
use super::plan::Node;
use super::variant::Variant;
use crate::error::refusal::Fingerprint;
use crate::error::{Error, ErrorKind, Result};
use crate::header::layout::{Idiom, Shape};
use crate::header::names::Form;
use crate::syntax::number::{ROOM, Scalar};
use crate::syntax::tape::Leaf;

/// Text that no variant is named, and that nothing but a string would take.
pub(super) const JUNK: &str = "\u{1}?";
pub(super) const NO_BYTE: u64 = 256;

/// Bytes that are not UTF-8, so that even a string refuses them.
pub(super) fn mark(number: u32) -> [u8; 5] {
    let [a, b, c, d] = number.to_le_bytes();
    [0xFF, a, b, c, d]
}

/// The order matters to a type that takes several, as one that takes a string or a list does.
fn ways_to_show_nothing(node: &Node) -> Vec<Reading> {
    use Reading::{EmptyList, EmptyMap, Omit, Text, Unit};
    match node.shape {
        Shape::List => vec![Unit, EmptyList, EmptyMap, Text, Omit],
        _ => vec![Unit, Text, EmptyList, EmptyMap, Omit],
    }
}

/// Whether the visitor fills serde's own buffer, from which the real type is read afterwards. This
/// only decides the first guess.
fn is_buffer<'de, V: Visitor<'de>>() -> bool {
    type_name::<V::Value>().contains("::content::Content")
}

impl<'de> Field<'_, 'de, '_> {
    /// For [`Value`](crate::Value): the header's shape, and text at the leaves.
    pub(super) fn verbatim<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let leaf = self.cursor.leaf();
        match self.node.shape {
            _ if self.cursor.is_blank_row() => match self.node.children.len() {
                1 if self.node.is_record() => {
                    Err(Error::new(ErrorKind::Value, "the line is blank"))
                }
                _ => visitor.visit_unit(),
            },
            Shape::Leaf if leaf.has(Leaf::NULL) => visitor.visit_unit(),
            Shape::Leaf => self.cursor.visit_text(leaf, visitor),
            Shape::List => visitor.visit_seq(Items::new(self)),
            _ if !self.node.is_record() && self.is_absent() => visitor.visit_unit(),
            _ => Entries::visit(self, Mode::Verbatim, visitor),
        }
    }

    #[inline]
    pub(super) fn any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let is_absent = self.is_absent();
        match self.node.shape {
            Shape::Alternatives if self.node.is_record() || !is_absent => {
                self.inner(Form::List).any(visitor)
            }
            _ if is_absent && !self.node.is_record() => self.any_nothing(visitor),
            Shape::Leaf => {
                let leaf = self.cursor.leaf();
                self.any_leaf(leaf, visitor)
            }
            _ => self.any_container(visitor),
        }
    }

    fn any_nothing<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let slot = self.cursor.slot(self.node, Class::Empty);
        let reading = match self.cursor.memory.consult(slot) {
            Reading::Natural if self.node.shape == Shape::List && !is_buffer::<V>() => {
                if self.children()[0].idiom == Idiom::Entry {
                    Reading::EmptyMap
                } else {
                    Reading::EmptyList
                }
            }
            Reading::Natural | Reading::Omit => Reading::Unit,
            reading => reading,
        };
        if self.cursor.memory.notes_offers() {
            let seen = self.fingerprint(reading, self.cursor.leaf(), None);
            self.cursor.note(slot, reading, seen, ways_to_show_nothing(self.node));
        }
        match (reading, self.node.shape) {
            (Reading::EmptyList, Shape::Structure) if self.node.idiom != Idiom::Wrapper => {
                Positions::visit(self, None, visitor)
            }
            (Reading::EmptyMap, Shape::Structure) => Entries::visit(self, Mode::Struct, visitor),
            _ => self.show(reading, self.cursor.leaf(), None, visitor),
        }
    }

    #[inline]
    fn any_leaf<V: Visitor<'de>>(self, leaf: Leaf, visitor: V) -> Result<V::Value> {
        if self.cursor.memory.nodes[self.node.id].is_tag {
            if self.cursor.memory.notes_offers() {
                let (slot, seen) = (
                    self.cursor.slot(self.node, Class::Text),
                    self.fingerprint(Reading::Text, leaf, None),
                );
                self.cursor.note(slot, Reading::Text, seen, Vec::new());
            }
            return self.cursor.visit_text(leaf, visitor);
        }
        let exact = self.cursor.record.plan.rules.spelling.exact_scalar(self.cursor.text(leaf));
        let class = match exact {
            Some(_) => Class::Exact,
            None if leaf.is_textless() => Class::QuotedEmpty,
            None => Class::Text,
        };
        let mut slot = self.cursor.slot(self.node, class);
        if self.cursor.memory.by_look && class != Class::QuotedEmpty {
            slot.context = slot.context.wrapping_add(u64::from(self.cursor.look(leaf)) << 1);
        }
        let reading = match self.cursor.memory.consult(slot) {
            Reading::Natural if exact.is_none() => Reading::Text,
            reading => reading,
        };
        if self.cursor.memory.notes_offers() {
            let (seen, options) =
                (self.fingerprint(reading, leaf, exact), self.options(leaf, class));
            self.cursor.note(slot, reading, seen, options);
        }
        match (reading, exact) {
            (Reading::Text, _) => self.cursor.visit_text(leaf, visitor),
            (Reading::Natural, Some(scalar)) => visit_scalar(scalar, visitor),
            _ => self.show(reading, leaf, exact, visitor),
        }
    }

    #[cold]
    fn options(&self, leaf: Leaf, class: Class) -> Vec<Reading> {
        use Reading::{Bool, Digits, Natural, Number, Omit, Text, Unit};
        let text = self.cursor.text(leaf);
        let mut options = match class {
            Class::QuotedEmpty => return vec![Text, Unit, Omit],
            Class::Exact => vec![Natural, Text],
            _ => vec![Text],
        };
        options.extend(self.digits(text).filter(|digits| digits != text).map(|_| Digits));
        options.extend(
            [Number, Bool].into_iter().filter(|&way| self.scalar_for(way, text, None).is_some()),
        );
        options
    }

    fn digits(&self, text: &str) -> Option<String> {
        let spelling = &self.cursor.record.plan.rules.spelling;
        spelling.float::<f64>(text)?;
        spelling.normalize(text, &mut { ROOM }).map(String::from)
    }

    fn scalar_for(&self, reading: Reading, text: &str, exact: Option<Scalar>) -> Option<Scalar> {
        let spelling = &self.cursor.record.plan.rules.spelling;
        match reading {
            Reading::Natural => exact,
            Reading::Number => spelling.number(text),
            Reading::Bool => spelling.bool(text).map(Scalar::Bool),

            _ => None,
        }
    }

    /// A reading that does not suit this text shows the text itself.
    #[inline(never)]
    fn show<V: Visitor<'de>>(
        &self,
        reading: Reading,
        leaf: Leaf,
        exact: Option<Scalar>,
        visitor: V,
    ) -> Result<V::Value> {
        let text = self.cursor.text(leaf);
        if let Some(scalar) = self.scalar_for(reading, text, exact) {
            return visit_scalar(scalar, visitor);
        }
        let variants = self.cursor.memory.trial.as_ref().map_or(&[][..], |trial| trial.variants);
        match reading {
            Reading::Unit | Reading::Omit => visitor.visit_unit(),
            Reading::Digits if let Some(digits) = self.digits(text) => visitor.visit_string(digits),
            Reading::Bytes => visitor.visit_byte_buf(self.bytes(leaf)?),
            Reading::EmptyList => visitor.visit_seq(SeqDeserializer::new(std::iter::empty::<()>())),
            Reading::EmptyMap => visit_empty_map(visitor),
            Reading::Marked(number) => visitor.visit_bytes(&mark(number)),
            Reading::Junk => visitor.visit_borrowed_str(JUNK),
            Reading::NoByte => visitor.visit_seq(SeqDeserializer::new([NO_BYTE].into_iter())),
            Reading::Variant(index) => visitor.visit_borrowed_str(variants[index as usize]),
            _ => self.cursor.visit_text(leaf, visitor),
        }
    }

    #[cold]
    fn fingerprint(&self, reading: Reading, leaf: Leaf, exact: Option<Scalar>) -> Fingerprint {
        let text = self.cursor.text(leaf);
        let bytes = (reading == Reading::Bytes)
            .then(|| self.bytes(leaf).ok())
            .flatten()
            .unwrap_or_default();
        let digits = self.digits(text).filter(|_| reading == Reading::Digits);
        Fingerprint::of(match (self.scalar_for(reading, text, exact), reading) {
            (Some(Scalar::Bool(value)), _) => Unexpected::Bool(value),
            (Some(Scalar::Unsigned(value)), _) => Unexpected::Unsigned(value),
            (Some(Scalar::Signed(value)), _) => Unexpected::Signed(value),
            (Some(Scalar::Float(value)), _) => Unexpected::Float(value),
            (None, Reading::Unit | Reading::Omit) => Unexpected::Unit,
            (None, Reading::Bytes) => Unexpected::Bytes(&bytes),
            (None, Reading::EmptyList) => Unexpected::Seq,
            (None, Reading::EmptyMap) => Unexpected::Map,
            (None, _) => Unexpected::Str(digits.as_deref().unwrap_or(text)),
        })
    }

    fn any_container<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let (plan, node) = (self.cursor.record.plan, self.node);
        let mut slot = self.cursor.slot(node, Class::Container);
        let filled = if node.idiom == Idiom::Tuple {
            self.filled_positions().1
        } else {
            node.children.len()
        };
        slot.context =
            slot.context.wrapping_add(2 * node.children.len().saturating_sub(filled) as u64);
        let reading = self.cursor.memory.current(slot).unwrap_or_default();
        let is_buffer = node.shape == Shape::Structure && is_buffer::<V>();
        let suggested = match (node.shape, node.idiom) {
            (Shape::List, _) if self.children()[0].idiom == Idiom::Entry => Idiom::Entry,
            // Any other visitor is better served by all the components.
            (_, Idiom::Enum) if !is_buffer => Idiom::None,
            (_, Idiom::Tuple) if !is_buffer && node.is_record() => Idiom::None,
            (_, Idiom::Entry) => Idiom::None,
            (_, idiom) => idiom,
        };
        let idiom = if matches!(reading, Reading::Natural | Reading::Shorter) {
            suggested
        } else {
            Idiom::None
        };
        let choice = (idiom == Idiom::Enum).then(|| self.choice(&self.children()[0], |_| true));
        let choice = choice.filter(|choice| choice.stray.is_none());
        let sole_column = plan.sole_column(node);

        if self.cursor.memory.notes_offers() {
            let seen = match (idiom, &choice) {
                _ if reading == Reading::Whole => Unexpected::Other(""),
                (_, Some(choice)) if choice.data.is_none() => {
                    Unexpected::Str(self.cursor.text(choice.tag))
                }
                (Idiom::Wrapper, _)
                    if plan.children(&self.children()[0])[0].idiom == Idiom::Entry =>
                {
                    Unexpected::Map
                }
                (Idiom::Tuple | Idiom::Wrapper, _) => Unexpected::Seq,
                (Idiom::None, _) if node.shape == Shape::List => Unexpected::Seq,
                _ => Unexpected::Map,
            };
            let mut options = vec![Reading::Natural];
            options.extend((filled < node.children.len()).then_some(Reading::Shorter));
            options.extend((suggested != Idiom::None).then_some(Reading::Literal));
            options.extend(
                (node.spelling.is_some() || sole_column.is_some()).then_some(Reading::Whole),
            );
            self.cursor.note(slot, reading, Fingerprint::of(seen), options);
        }
        match (idiom, choice) {
            _ if matches!(reading, Reading::Marked(_) | Reading::NoByte) => {
                self.show(reading, Leaf::EMPTY, None, visitor)
            }
            _ if reading == Reading::Whole => match sole_column {
                Some(node) => Field { node, ..self }.any(visitor),
                None => {
                    let leaf = self.whole_text()?;
                    self.any_leaf(leaf, visitor)
                }
            },
            (_, Some(choice)) if choice.data.is_none() => {
                self.cursor.visit_text(choice.tag, visitor)
            }
            (_, Some(choice)) => visitor.visit_map(Variant::new(self.cursor, choice)),
            (Idiom::Wrapper, _) => self.inner(Form::List).any(visitor),
            _ if idiom == Idiom::Tuple || node.shape == Shape::List => {
                let outer_context = self.enter_context();
                let field = Field { cursor: self.cursor, node };
                let value = match idiom {
                    Idiom::Entry => visitor.visit_map(Pairs::new(field)),
                    Idiom::Tuple => Positions::visit(
                        field,
                        (reading == Reading::Shorter).then_some(filled),
                        visitor,
                    ),
                    _ => visitor.visit_seq(Items::new(field)),
                };
                self.cursor.context = outer_context;
                value
            }
            _ => Entries::visit(self, if is_buffer { Mode::Struct } else { Mode::Any }, visitor),
        }
    }
}

#[inline]
fn visit_scalar<'de, V: Visitor<'de>>(scalar: Scalar, visitor: V) -> Result<V::Value> {
    match scalar {
        Scalar::Bool(value) => visitor.visit_bool(value),
        Scalar::Unsigned(value) => visitor.visit_u64(value),
        Scalar::Signed(value) => visitor.visit_i64(value),
        Scalar::Float(value) => visitor.visit_f64(value),
    }
}

impl Cursor<'_, '_> {
    #[cold]
    fn note(&mut self, slot: Slot, shown: Reading, seen: Fingerprint, options: Vec<Reading>) {
        self.note_offer(Offer { slot, leaf: self.position(), shown, seen: Some(seen), options });
    }

    #[inline]
    pub(super) fn note_omission(&mut self, slot: Slot) {
        if self.memory.notes_offers() {
            let options = ways_to_show_nothing(&self.record.plan.nodes[slot.node]);
            self.note_offer(Offer {
                slot,
                leaf: self.position(),
                shown: Reading::Omit,
                seen: None,
                options,
            });
        }
    }

    fn note_offer(&mut self, offer: Offer) {
        if let Some(trial) = &mut self.memory.trial {
            trial.offers.push(offer);
        }
    }
}

//! What in a container may choose an enum's variant, and with it the types of the values there.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::cursor::{Cursor, Siblings};
use super::field::Field;
use crate::header::layout::Shape;
use crate::syntax::number::{NON_FINITE, Scalar};
use crate::syntax::tape::Leaf;

impl Field<'_, '_, '_> {
    /// Sets the context for this container's values, and gives the one to put back after them.
    #[inline]
    pub(super) fn enter_context(&mut self) -> u64 {
        let (outer, memory) = (self.cursor.context, &self.cursor.memory);
        if memory.by_look || memory.nodes[self.node.id].has_tags {
            let mut hasher = DefaultHasher::new();
            outer.hash(&mut hasher);
            match self.node.shape {
                Shape::List => self.looks_of_items().hash(&mut hasher),
                _ => self.hash_components(&mut hasher),
            }
            self.cursor.context = hasher.finish() | 1;
        }
        outer
    }

    /// One bit for each look that some leaf of the list has.
    fn looks_of_items(&self) -> u64 {
        let leaves = &self.cursor.leaves[self.cursor.at..];
        let last = leaves.iter().position(|leaf| leaf.level < self.node.level).unwrap_or(0);
        leaves[..=last].iter().fold(0, |looks, &leaf| looks | 1 << self.cursor.look(leaf))
    }

    fn hash_components(&mut self, hasher: &mut DefaultHasher) {
        let (start, mut siblings) = (self.cursor.at, Siblings::of(self.node, self.cursor));
        for child in self.children() {
            if !siblings.advance(self.cursor) {
                break;
            }
            let (leaf, memory) = (self.cursor.leaf(), &*self.cursor.memory);
            let (text, known) = (self.cursor.text(leaf), &memory.nodes[child.id]);
            if known.is_tag || known.variants.contains(&text) {
                text.hash(hasher);
            } else if memory.by_look && child.shape == Shape::Leaf {
                hasher.write_u8(self.cursor.look(leaf));
            } else if memory.by_look {
                self.cursor.is_absent(child).hash(hasher);
            }
        }
        self.cursor.at = start;
    }
}

impl Cursor<'_, '_> {
    /// The same for all leaves that each of serde's scalar types takes or refuses alike. Below 64.
    pub(super) fn look(&self, leaf: Leaf) -> u8 {
        let text = self.text(leaf);
        let width =
            |bits: u32| [0, 7, 8, 15, 16, 31, 32, 63].partition_point(|&most| most < bits) as u8;
        let spelling = &self.record.plan.rules.spelling;
        let kind = match spelling.exact_scalar(text) {
            None if leaf.is_textless() => u8::from(leaf.is_absent()),
            None if NON_FINITE.contains(&text) => 23,
            None => match spelling.number(text) {
                Some(Scalar::Float(_)) => 24,
                Some(_) => 25,
                None => {
                    if spelling.bool(text).is_some() {
                        26
                    } else {
                        2
                    }
                }
            },
            Some(Scalar::Bool(_)) => 3,
            Some(Scalar::Float(_)) => 4,
            Some(Scalar::Unsigned(value)) => 5 + width(u64::BITS - value.leading_zeros()),
            Some(Scalar::Signed(value)) => 14 + width(i64::BITS - value.leading_ones()),
        };
        2 * kind + u8::from(text.len() == 1)
    }
}

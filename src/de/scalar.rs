//! Scalars in any but their plainest spelling, and the errors for text that is none.

use std::fmt::Display;
use std::str::FromStr;

use super::field::Field;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::header::layout::Shape;
use crate::header::names::Form;
use crate::syntax::hex;
use crate::syntax::number_advice::advice;
use crate::syntax::tape::Leaf;

pub(crate) const EMPTY_REMEDY: &str =
    "fill the cell, or make the field an `Option` or give it `#[serde(default)]`";

impl Field<'_, '_, '_> {
    /// The leaf that holds a scalar.
    #[inline(always)]
    pub(super) fn scalar(&mut self) -> Result<Leaf> {
        match self.node.shape {
            Shape::Leaf => Ok(self.cursor.leaf()),
            _ => Field { cursor: self.cursor, node: self.node }.scalar_in_container(),
        }
    }

    #[cold]
    fn scalar_in_container(self) -> Result<Leaf> {
        if self.node.shape == Shape::Alternatives {
            self.inner(Form::Scalar).scalar()
        } else if let Some(node) = self.cursor.record.plan.sole_column(self.node) {
            Field { node, ..self }.scalar()
        } else if !self.node.is_record() && (self.cursor.whole == self.node.id || self.is_absent())
        {
            self.whole_text()
        } else {
            Err(self.mismatch(Form::Scalar))
        }
    }

    /// A container's text as one leaf.
    pub(super) fn whole_text(&self) -> Result<Leaf> {
        let leaves = &self.cursor.leaves[self.cursor.at..];
        let last = leaves.iter().position(|leaf| leaf.level < self.node.level).unwrap_or(0);
        match leaves[..=last] {
            [only] => Ok(only),
            ref all if all.iter().any(|leaf| leaf.has(Leaf::QUOTED | Leaf::SCRATCH)) => {
                Err(self.mismatch(Form::Scalar))
            }
            _ => Ok(Leaf { start: leaves[0].start, flags: 0, ..leaves[last] }),
        }
    }

    fn value_text(&self, leaf: Leaf) -> &str {
        if leaf.has(Leaf::NULL) { "" } else { self.cursor.text(leaf) }
    }

    #[inline(never)]
    pub(super) fn integer<T: FromStr>(mut self, expected: fn() -> String) -> Result<T> {
        let leaf = self.scalar()?;
        let spelling = &self.cursor.record.plan.rules.spelling;
        spelling.integer(self.value_text(leaf)).ok_or_else(|| self.not_a_number(leaf, &expected()))
    }

    #[inline(never)]
    pub(super) fn float<T: FromStr + Into<f64> + Copy>(mut self) -> Result<T> {
        let leaf = self.scalar()?;
        let spelling = &self.cursor.record.plan.rules.spelling;
        spelling.float(self.value_text(leaf)).ok_or_else(|| self.not_a_number(leaf, &"a number"))
    }

    #[inline(never)]
    pub(super) fn bool(mut self) -> Result<bool> {
        let leaf = self.scalar()?;
        let remedy = "name the file's words for them in `ReaderBuilder::bool_words`";
        let value = self.cursor.record.plan.rules.spelling.bool(self.value_text(leaf));
        value.ok_or_else(|| self.unexpected(leaf, &"`true` or `false`", Some(remedy.to_owned())))
    }

    pub(super) fn bytes(&self, leaf: Leaf) -> Result<Vec<u8>> {
        let bytes = hex::decode(self.value_text(leaf).trim());
        bytes.ok_or_else(|| self.unexpected(leaf, &"bytes as pairs of hexadecimal digits", None))
    }

    pub(super) fn nothing(&self, leaf: Leaf) -> Result<()> {
        leaf.is_textless().then_some(()).ok_or_else(|| self.unexpected(leaf, &"nothing", None))
    }

    #[cold]
    fn not_a_number(&self, leaf: Leaf, expected: &dyn Display) -> Error {
        let remedy = advice(self.value_text(leaf), &self.cursor.record.plan.rules.spelling);
        self.unexpected(leaf, expected, remedy)
    }

    #[cold]
    fn unexpected(&self, leaf: Leaf, expected: &dyn Display, remedy: Option<String>) -> Error {
        let (found, remedy) = match self.cursor.text(leaf) {
            "" => ("nothing".to_owned(), Some(EMPTY_REMEDY.to_owned())),
            text if leaf.has(Leaf::NULL) => (quoted(text), Some(EMPTY_REMEDY.to_owned())),
            text => (quoted(text), remedy),
        };
        let error = Error::new(ErrorKind::Value, format!("expected {expected}, found {found}"));
        remedy.into_iter().fold(error, Error::with_remedy)
    }
}

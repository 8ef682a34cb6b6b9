//! A leaf for a type that does not say what it wants.
//!
//! The plan says it instead, and the leaf is parsed just as if the type had asked. So `90210` is a
//! number for a flattened `u32` and text for a flattened `String`, and `x` is the same error.

use serde::de::Visitor;

use super::field::Field;
use super::text::Text;
use crate::bind::Shortcut;
use crate::error::{Clue, Result};
use crate::header::layout::Shape;
use crate::syntax::number::{Scalar, Spelling};
use crate::syntax::plain;
use crate::syntax::tape::Leaf;
use crate::trace::{Kind, Sample};

pub(super) enum Shown<'de, 'a> {
    Null,
    Scalar(Scalar),
    F32(f32),
    Text(Text<'de, 'a>),
    Bytes(Vec<u8>),
}

/// The same for a filled cell in its plainest spelling.
pub(super) enum Plainly<'de> {
    Text(&'de str),
    Integer(u64),
    Float(f64),
}

impl<'de> Shown<'de, '_> {
    pub fn into_sample(self) -> Sample<'de> {
        match self {
            Self::Null => Sample::Null,
            Self::Scalar(Scalar::Bool(value)) => Sample::Bool(value),
            Self::Scalar(Scalar::Unsigned(value)) => Sample::Unsigned(value),
            Self::Scalar(Scalar::Signed(value)) => Sample::Signed(value),
            Self::Scalar(Scalar::Float(value)) => Sample::Float(value),
            Self::F32(value) => Sample::Float(value.into()),
            Self::Text(text) => text.into_sample(),
            Self::Bytes(bytes) => Sample::Bytes(bytes.into()),
        }
    }
}

/// As JSON has it, whatever the type's sign. Serde's buffer has no wider integers, and a type
/// that has them asks for them itself.
fn integer(value: i128) -> Scalar {
    match u64::try_from(value) {
        Ok(value) => Scalar::Unsigned(value),
        Err(_) => Scalar::Signed(value.clamp(i64::MIN.into(), i64::MAX.into()) as i64),
    }
}

impl<'de, 'a> Field<'_, 'de, 'a> {
    /// Whether the value is shown as null, where its first leaf has no text.
    pub(super) fn is_null(&self) -> bool {
        let (node, want) = (&self.place.node, &self.place.want);
        match want.kind() {
            // For a variant, that has been settled for its enum as a whole.
            _ if node.is_record || want.is_variant() => false,
            _ if want.is_option() => self.is_none(),
            Kind::Verbatim => match node.shape {
                Shape::Leaf => self.cursor.leaf().has(Leaf::NULL),
                shape => shape != Shape::List && self.is_absent(),
            },
            // Such a type is planned as a list wherever it takes one, so here it has no use for `[]`.
            Kind::Any if want.takes_any_shape() => want.takes_null() && self.is_none(),
            // Behind a buffer the type may be an `Option`, which could not tell `[]` from `Some`.
            Kind::Any if node.shape == Shape::List && want.is_direct() && !node.is_ordinary => {
                false
            }
            Kind::List if want.takes_any_shape() => false,
            Kind::Any | Kind::Silent if !want.is_traced() => self.is_absent(),
            Kind::Silent => self.is_absent(),
            _ => want.takes_null() && self.is_none(),
        }
    }

    pub(super) fn visit_leaf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.shown()? {
            Shown::Text(text) => text.visit(visitor),
            Shown::Scalar(Scalar::Bool(value)) => visitor.visit_bool(value),
            Shown::Scalar(Scalar::Unsigned(value)) => visitor.visit_u64(value),
            Shown::Scalar(Scalar::Signed(value)) => visitor.visit_i64(value),
            Shown::Scalar(Scalar::Float(value)) => visitor.visit_f64(value),
            Shown::F32(value) => visitor.visit_f32(value),
            Shown::Bytes(bytes) => visitor.visit_byte_buf(bytes),
            Shown::Null => visitor.visit_unit(),
        }
    }

    /// The short way, which most cells take.
    #[inline(always)]
    pub(super) fn plainly_shown(&self) -> Option<Plainly<'de>> {
        let (cursor, place) = (&*self.cursor, self.place);
        match place.shortcut {
            Shortcut::MaybeText if !place.want.takes_text_as_it_stands() => None,
            Shortcut::Text | Shortcut::MaybeText => {
                let leaf = Some(cursor.leaf()).filter(|leaf| !leaf.is_textless())?;
                cursor.lent_text(leaf).map(Plainly::Text)
            }
            Shortcut::Integer(most) => {
                let (bytes, length) = cursor.plain_bytes(place)?;
                plain::unsigned(bytes, length).filter(|&value| value <= most).map(Plainly::Integer)
            }
            Shortcut::Float => {
                let (bytes, length) = cursor.plain_bytes(place)?;
                plain::f64(bytes, length, cursor.rules().spelling.plain_mark()).map(Plainly::Float)
            }
            Shortcut::Variant(names) => {
                cursor.plain_text(place).filter(|name| names.contains(name)).map(Plainly::Text)
            }
            Shortcut::Tag(name) => Some(Plainly::Text(name)),
            Shortcut::OwnText | Shortcut::Other => None,
        }
    }

    #[inline]
    pub(super) fn shown(self) -> Result<Shown<'de, 'a>> {
        Ok(match self.plainly_shown() {
            Some(Plainly::Text(text)) => Shown::Text(Text::Lent(text)),
            Some(Plainly::Integer(value)) => Shown::Scalar(Scalar::Unsigned(value)),
            Some(Plainly::Float(value)) => Shown::Scalar(Scalar::Float(value)),
            None if self.place.want.is_by_trial() => self.shown_as_type_takes_it()?,
            None => self.shown_in_any_spelling()?,
        })
    }

    /// A visitor that has taken only numbers so far may still take `N/A`, so it is asked before the
    /// cell counts as bad.
    fn shown_as_type_takes_it(mut self) -> Result<Shown<'de, 'a>> {
        let (leaf, kind) = (self.leaf()?, self.place.want.kind());
        self.reborrow().shown_in_any_spelling().or_else(|error| {
            // Such a type would misread the text for which there is this error.
            if matches!(kind, Kind::Text | Kind::Decimal | Kind::Bytes) {
                return Err(error);
            }
            let exact = self.cursor.rules().spelling.exact_scalar(self.cursor.text(leaf));
            let shown =
                || exact.map_or_else(|| Shown::Text(self.as_it_stands(leaf)), Shown::Scalar);
            if self.takes(&shown().into_sample()) { Ok(shown()) } else { Err(error) }
        })
    }

    fn shown_in_any_spelling(mut self) -> Result<Shown<'de, 'a>> {
        Ok(match self.place.want.kind() {
            Kind::Bool => Shown::Scalar(Scalar::Bool(self.bool()?)),
            Kind::Integer(width) if width.is_signed => Shown::Scalar(integer(self.signed(width)?)),
            Kind::Integer(width) => {
                Shown::Scalar(integer(self.unsigned(width)?.min(u64::MAX.into()) as i128))
            }
            Kind::F32 => Shown::F32(self.f32()?),
            Kind::F64 => Shown::Scalar(Scalar::Float(self.f64()?)),
            Kind::Number => {
                let parse = |spelling: &Spelling, text: &str| {
                    let exact =
                        spelling.exact_scalar(text).filter(|it| !matches!(it, Scalar::Bool(_)));
                    exact.or_else(|| spelling.number(text))
                };
                Shown::Scalar(self.parsed(&"a number", Clue::Number, parse)?)
            }
            Kind::Bytes => Shown::Bytes(self.bytes()?),
            Kind::Unit | Kind::UnitVariant => self.nothing().map(|()| Shown::Null)?,
            Kind::Text | Kind::Decimal => Shown::Text(self.text()?),
            kind => {
                let leaf = self.leaf()?;
                let text = self.cursor.text(leaf);
                let spelled = if self.place.want.takes_any_shape() {
                    self.chosen_spelling(leaf)?
                } else {
                    None
                };
                match (spelled, self.respelled_variant(leaf)) {
                    (Some(spelled), _) => self.spelled(leaf, spelled),
                    (_, Some(name)) => Shown::Text(Text::Lent(name)),
                    _ if kind == Kind::Identifier && text.trim() != text => {
                        Shown::Text(Text::ShortLived(text.trim()))
                    }
                    _ => self.as_it_looks(leaf),
                }
            }
        })
    }

    /// To a type that takes any value, a leaf is a number or a boolean if writing that gives the same
    /// text. To any other, it is text.
    pub(super) fn as_it_looks(&self, leaf: Leaf) -> Shown<'de, 'a> {
        let takes_any = matches!(self.place.want.kind(), Kind::Any | Kind::Silent);
        let exact =
            takes_any.then(|| self.cursor.rules().spelling.exact_scalar(self.cursor.text(leaf)));
        exact.flatten().map_or_else(|| Shown::Text(self.as_it_stands(leaf)), Shown::Scalar)
    }
}

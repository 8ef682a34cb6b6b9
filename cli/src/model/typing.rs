//! Giving each leaf of a record the type of its place.
//!
//! Afterwards a leaf has the [`Kind`] of its type and that kind's spelling: under
//! `--decimal-comma`, the untyped `9,50` has become the number `9.50`. So no writer has to know how
//! the input spelled its values, and none meets a value that its column cannot hold.

use std::borrow::Cow;

use super::nanoseconds_of_day;
use super::spelling::unpadded;
use super::{Field, Kind, LeafType, Misfit, Node, Number, Record, Shape, Spelling};

pub struct Typing<'s> {
    pub spelling: &'s Spelling,
    /// Whether the user has asked for text where a place is text. Otherwise a place is text because
    /// its values are of several kinds, as in `[1, "x"]`, and each keeps its own.
    pub insists_on_text: bool,
}

impl Typing<'_> {
    pub fn apply(
        &self,
        field: &Field,
        record: &mut Record,
        node: Node,
    ) -> Result<Node, Box<Misfit>> {
        match &field.shape {
            Shape::Leaf => return self.leaf(field.leaf_type, record, node),
            Shape::List(item) => {
                for index in 0..node.count() {
                    self.child(item, record, node, index).map_err(|it| it.in_item(index))?;
                }
            }
            Shape::Structure(parts) | Shape::Forms(parts) => {
                for (index, part) in parts.iter().enumerate().take(node.count()) {
                    self.child(part, record, node, index).map_err(|it| it.in_part(&part.name))?;
                }
            }
        }
        Ok(node)
    }

    #[inline(always)]
    fn child(
        &self,
        field: &Field,
        record: &mut Record,
        parent: Node,
        index: usize,
    ) -> Result<(), Box<Misfit>> {
        let child = record.child(parent, index);
        if matches!(field.shape, Shape::Leaf) {
            let typed = self.leaf(field.leaf_type, record, child)?;
            record.set_child(parent, index, typed);
        } else {
            self.apply(field, record, child)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn leaf(
        &self,
        leaf_type: LeafType,
        record: &mut Record,
        node: Node,
    ) -> Result<Node, Box<Misfit>> {
        match leaf_type {
            _ if !node.kind.is_leaf() => Ok(node),
            LeafType::Text if self.insists_on_text => Ok(node.with_kind(Kind::Text)),
            LeafType::Text => Ok(node),
            LeafType::Binary if node.is_empty() => Ok(node),
            _ if node.is_empty() => Ok(Node::NULL),
            _ => self.respell(leaf_type, record, node),
        }
    }

    #[inline(never)]
    fn respell(
        &self,
        leaf_type: LeafType,
        record: &mut Record,
        node: Node,
    ) -> Result<Node, Box<Misfit>> {
        let text = record.get(node).text().unwrap_or_default();
        match self.spell(leaf_type, node.kind, unpadded(text)) {
            Some(Cow::Borrowed(same)) if std::ptr::eq(same, text) => {
                Ok(node.with_kind(leaf_type.kind()))
            }
            Some(other) => {
                let other = other.into_owned();
                Ok(record.leaf(leaf_type.kind(), &other))
            }
            None => {
                let start: String = text.chars().take(60).collect();
                let dots = if start.len() < text.len() { "…" } else { "" };
                Err(Misfit::new(format!("`{start}{dots}` does not fit the type {leaf_type}")))
            }
        }
    }

    /// `None` if the type does not hold the value.
    #[inline]
    fn spell<'t>(&self, leaf_type: LeafType, kind: Kind, text: &'t str) -> Option<Cow<'t, str>> {
        match leaf_type {
            LeafType::Text => Some(text.into()),
            LeafType::Binary => {
                let is_hex = text.bytes().all(|byte| byte.is_ascii_hexdigit());
                (is_hex && text.len().is_multiple_of(2)).then_some(text.into())
            }
            LeafType::Bool => {
                let word = if self.spelling.bool(text)? { "true" } else { "false" };
                Some(if word == text { text } else { word }.into())
            }
            LeafType::Time { has_nanoseconds } => {
                (nanoseconds_of_day(text)? % 1000 == 0 || has_nanoseconds).then_some(text.into())
            }
            LeafType::Date => {
                let (moment, iso) = self.spelling.moment(text)?;
                moment.time.is_none().then_some(iso)
            }
            LeafType::Timestamp { is_zoned, has_nanoseconds } => {
                let (moment, iso) = self.spelling.moment(text)?;
                moment.count(has_nanoseconds).filter(|_| moment.offset.is_some() == is_zoned)?;
                Some(if moment.time.is_some() { iso } else { iso + "T00:00:00" })
            }
            LeafType::Int32
            | LeafType::Int64
            | LeafType::UInt64
            | LeafType::Float32
            | LeafType::Float64
            | LeafType::Decimal { .. } => {
                // A number of JSON has a point, even where the strings beside it have a comma.
                let plain =
                    if kind == Kind::Number { text.into() } else { self.spelling.number(text)? };
                match plain {
                    Cow::Borrowed(plain) => spell_number(leaf_type, plain),
                    Cow::Owned(plain) => Some(spell_number(leaf_type, &plain)?.into_owned().into()),
                }
            }
        }
    }
}

#[inline]
fn spell_number(leaf_type: LeafType, text: &str) -> Option<Cow<'_, str>> {
    let Some(number) = Number::parse(text) else {
        let is_float = matches!(leaf_type, LeafType::Float32 | LeafType::Float64);
        return Number::word(text).filter(|_| is_float).map(Cow::Borrowed);
    };
    let fits = match leaf_type {
        LeafType::Int32 => i32::try_from(number.integer()?).is_ok(),
        LeafType::Int64 => i64::try_from(number.integer()?).is_ok(),
        LeafType::UInt64 => u64::try_from(number.integer()?).is_ok() && !text.starts_with('-'),
        LeafType::Decimal { precision, scale } => number.scaled(precision, scale).is_some(),
        // Neither float overflows on so few digits, which spares most cells the parsing.
        _ if !number.has_exponent() && number.whole_digits() < 30 => true,
        LeafType::Float32 => text.parse().is_ok_and(f32::is_finite),
        _ => number.float().is_some(),
    };
    fits.then(|| number.to_json())
}

//! Giving records another shape: that of a schema, or only some of their columns.

use std::collections::HashMap;

use super::{Field, Kind, Misfit, Node, Record, Shape};

/// How a value of one shape becomes a value of another. Parts are matched by their names.
#[derive(Debug, PartialEq)]
pub enum Projection {
    /// The shapes are the same.
    Whole,
    Items(Box<Projection>),
    Parts {
        /// For each part of the new shape, its index in the old one, if it is there.
        picks: Vec<Option<(usize, Projection)>>,
        /// The nameless columns at the end that the new shape lacks. They have to be empty.
        padding: Vec<usize>,
    },
}

impl Projection {
    /// Fails if `to` has another shape for a part of `from`, or, unless it `may_drop`, lacks one.
    /// Neither may repeat a name.
    pub fn between(from: &Field, to: &Field, may_drop: bool) -> Result<Self, Box<Misfit>> {
        match (&from.shape, &to.shape) {
            (Shape::Leaf, Shape::Leaf) => Ok(Self::Whole),
            (Shape::List(from_item), Shape::List(to_item)) => {
                Ok(match Self::between(from_item, to_item, may_drop)? {
                    Self::Whole => Self::Whole,
                    item => Self::Items(Box::new(item)),
                })
            }
            (Shape::Structure(from), Shape::Structure(to))
            | (Shape::Forms(from), Shape::Forms(to)) => Self::between_parts(from, to, may_drop),
            _ => Err(Misfit::new(format!(
                "the input has {}, and the schema has {}",
                from.description(),
                to.description()
            ))),
        }
    }

    fn between_parts(from: &[Field], to: &[Field], may_drop: bool) -> Result<Self, Box<Misfit>> {
        let places: HashMap<&str, usize> = to.iter().map(|part| &*part.name).zip(0..).collect();
        let mut picks: Vec<_> = to.iter().map(|_| None).collect();
        let mut padding = Vec::new();
        for (index, part) in from.iter().enumerate() {
            let located = |misfit: Box<Misfit>| misfit.in_part(&part.name);
            match places.get(&*part.name) {
                Some(&at) => {
                    let inner = Self::between(part, &to[at], may_drop).map_err(located)?;
                    picks[at] = Some((index, inner));
                }
                None if may_drop => {}
                None if part.is_padding => padding.push(index),
                None => return Err(located(Misfit::new("the schema has no such name"))),
            }
        }
        let is_same = from.len() == to.len()
            && picks.iter().zip(0..).all(|(pick, at)| *pick == Some((at, Self::Whole)));
        Ok(if is_same { Self::Whole } else { Self::Parts { picks, padding } })
    }

    pub fn apply(&self, record: &mut Record, node: Node) -> Result<Node, Box<Misfit>> {
        match self {
            Self::Items(item) => {
                for index in 0..node.count() {
                    let child = item.apply(record, record.child(node, index))?;
                    record.set_child(node, index, child);
                }
                Ok(node)
            }
            Self::Parts { picks, padding } if node.kind == Kind::Parts => {
                if let Some(index) = padding.iter().find(|&&it| !record.child(node, it).is_empty())
                {
                    let cause =
                        format!("column {} has a value, and is not in the schema", index + 1);
                    return Err(Misfit::new(cause));
                }
                let parts = record.reserve(Kind::Parts, picks.len());
                for (at, pick) in picks.iter().enumerate() {
                    if let Some((index, inner)) = pick {
                        let child = inner.apply(record, record.child(node, *index))?;
                        record.set_child(parts, at, child);
                    }
                }
                Ok(parts)
            }
            Self::Whole | Self::Parts { .. } => Ok(node),
        }
    }
}

//! A header as numbered nodes, in the form that scanning, reading and writing share.

use super::Column;
use super::names::{Form, ITEM, KEY, VALUE, VARIANT, are_positions};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Leaf,
    List,
    Structure,
    /// A structure with one component for each [`Form`], of which a value fills one.
    Alternatives,
}

/// What a structure's names suggest that it stands for. It may be a plain struct all the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Idiom {
    None,
    Tuple,
    Enum,
    /// The item of a list that stands for a map.
    Entry,
    /// The item of a list of lists.
    Wrapper,
    /// Columns of one name.
    Repeated,
    /// A column and all the fields after it.
    Rest,
}

/// The level of the record itself, whose delimiter is the separator. A line end is level 0.
pub(crate) const RECORD_LEVEL: u8 = 1;

#[derive(Clone, Debug)]
pub(crate) struct Node<'h> {
    /// The declaration. A list and its item share one, and the record has none.
    pub column: Option<&'h Column>,
    pub shape: Shape,
    pub idiom: Idiom,
    /// The delimiter between the children.
    pub delimiter: u8,
    /// One more than the parent's.
    pub level: u8,
    pub parent: usize,
    pub children: std::ops::Range<usize>,
}

impl<'h> Node<'h> {
    pub fn name(&self) -> &'h str {
        self.column.map_or("", Column::name)
    }
}

/// The record is node 0, its columns follow, and each node's children are adjacent.
pub(crate) fn nodes(columns: &[Column], separator: u8) -> Vec<Node<'_>> {
    let mut nodes = Vec::with_capacity(columns.len() + 1);
    nodes.push(Node::new(None, columns, false, separator));
    let mut next = 0;
    while let Some(node) = nodes.get(next) {
        let (first, level) = (nodes.len(), node.level + 1);
        let (shape, column) = (node.shape, node.column);
        let child = |column, is_item| Node { level, parent: next, ..Node::of(column, is_item) };
        match (shape, column) {
            (Shape::Leaf, _) => {}
            (Shape::List, Some(column)) => nodes.push(child(column, true)),
            _ => {
                let parts = column.map_or(columns, Column::components);
                nodes.extend(parts.iter().map(|part| child(part, false)));
            }
        }
        nodes[next].children = first..nodes.len();
        next += 1;
    }
    nodes
}

impl<'h> Node<'h> {
    fn of(column: &'h Column, is_item: bool) -> Self {
        let node = Self::new(Some(column), &column.components, is_item, 0);
        match (column.list.filter(|_| !is_item), column.structure) {
            (Some(delimiter), _) => {
                Self { shape: Shape::List, idiom: Idiom::None, delimiter, ..node }
            }
            (None, Some(delimiter)) => Self { delimiter, ..node },
            (None, None) => Self { shape: Shape::Leaf, ..node },
        }
    }

    #[inline(never)]
    fn new(column: Option<&'h Column>, parts: &[Column], is_item: bool, delimiter: u8) -> Self {
        let shape = if are_alternatives(parts) { Shape::Alternatives } else { Shape::Structure };
        let idiom = Idiom::of(parts, is_item);
        Self { column, shape, idiom, delimiter, level: RECORD_LEVEL, parent: 0, children: 0..0 }
    }
}

#[inline(never)]
pub(crate) fn are_alternatives(parts: &[Column]) -> bool {
    !parts.is_empty() && parts.iter().all(|part| Form::named(&part.name).is_some())
}

pub(crate) fn is_wrapper(parts: &[Column]) -> bool {
    matches!(parts, [only] if only.name == ITEM && only.list.is_some())
}

impl Idiom {
    pub fn of(parts: &[Column], is_item: bool) -> Self {
        match parts {
            [] => Self::None,
            _ if is_item && is_wrapper(parts) => Self::Wrapper,
            [key, value] if is_item && key.name == KEY && value.name == VALUE => Self::Entry,
            [tag, ..] if tag.name == VARIANT && !tag.is_nested() => Self::Enum,
            _ if are_positions(parts.iter().map(Column::name)) => Self::Tuple,
            _ => Self::None,
        }
    }
}

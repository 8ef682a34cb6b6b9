//! What a header says about one value: its shape, its delimiter and its parts.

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

/// What the names of a structure's components suggest that it stands for. A plain struct may
/// happen to have the same names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Idiom {
    None,
    /// `^(0^1)`
    Tuple,
    /// `^(variant^Card)`
    Enum,
    /// The item of a list that stands for a map: `[~]^(key^value)`.
    Entry,
    /// The item of a list of lists: `[~]^(item[;])`.
    Wrapper,
    /// Several columns of one name.
    Repeated,
    /// A column and all the fields after it.
    Rest,
}

/// The level of the record itself, whose delimiter is the separator. A line end is level 0.
pub(crate) const RECORD_LEVEL: u8 = 1;

/// A view of the header at one value: the record, a column, a list's item or a component.
///
/// `items[~]^(sku^qty)` is one [`Column`] but two values, the list and the structure that is its item.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout<'h> {
    /// The declaration. A list and its item share one, and the record has none.
    pub column: Option<&'h Column>,
    pub shape: Shape,
    pub idiom: Idiom,
    /// The delimiter between the children.
    pub delimiter: u8,
    /// One more than the parent's.
    pub level: u8,
    components: &'h [Column],
}

impl<'h> Layout<'h> {
    pub fn record(columns: &'h [Column], separator: u8) -> Self {
        Self {
            column: None,
            shape: if are_alternatives(columns) { Shape::Alternatives } else { Shape::Structure },
            idiom: Idiom::of(columns, false),
            delimiter: separator,
            level: RECORD_LEVEL,
            components: columns,
        }
    }

    pub fn child_count(self) -> usize {
        if self.shape == Shape::List { 1 } else { self.components.len() }
    }

    /// A list's item, or a structure's component at this index.
    pub fn child(self, index: usize) -> Self {
        let is_item = self.shape == Shape::List;
        let column = self.column.filter(|_| is_item).unwrap_or_else(|| &self.components[index]);
        let components = column.components();
        let (shape, delimiter) = match (column.list, column.structure) {
            (Some(delimiter), _) if !is_item => (Shape::List, delimiter),
            (_, Some(delimiter)) if are_alternatives(components) => {
                (Shape::Alternatives, delimiter)
            }
            (_, Some(delimiter)) => (Shape::Structure, delimiter),
            (_, None) => (Shape::Leaf, 0),
        };
        let idiom = if shape == Shape::List { Idiom::None } else { Idiom::of(components, is_item) };
        Self { column: Some(column), shape, idiom, delimiter, level: self.level + 1, components }
    }
}

pub(crate) fn are_alternatives(parts: &[Column]) -> bool {
    !parts.is_empty() && parts.iter().all(|part| Form::named(&part.name).is_some())
}

pub(crate) fn is_wrapper(parts: &[Column]) -> bool {
    matches!(parts, [only] if only.name == ITEM && only.list.is_some())
}

impl Idiom {
    /// `is_item` tells whether the structure is the item of a list.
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

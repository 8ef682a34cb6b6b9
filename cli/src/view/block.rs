//! A value as it is to be shown, before it has a width.

use std::rc::Rc;

use unicode_width::UnicodeWidthStr;

use crate::model::{Datum, Field, Shape};
use crate::printable::printable;

/// Text that is safe to print, with its width in columns.
#[derive(Clone)]
pub struct Text {
    pub text: Rc<str>,
    pub width: usize,
}

impl Text {
    pub fn of(text: &str) -> Self {
        let text = printable(text);
        Self { width: text.width(), text: text.into() }
    }
}

pub enum Block {
    Leaf(Text),
    /// A list of anything but structures.
    Items(Vec<Block>),
    /// A structure.
    Parts(Vec<(Text, Block)>),
    /// A list of structures: their names, and for each its `Parts`, or an empty leaf.
    Table(Vec<Text>, Vec<Block>),
}

impl Block {
    pub fn of(field: &Field, datum: Datum<'_>) -> Self {
        match (&field.shape, datum.text()) {
            (_, Some(text)) => Self::Leaf(Text::of(text)),
            _ if datum.is_empty() => Self::Leaf(Text::of("")),
            (Shape::List(item), _) => {
                let items = datum.children().map(|child| Self::of(item, child)).collect();
                match &item.shape {
                    Shape::Structure(parts) => {
                        Self::Table(parts.iter().map(|part| Text::of(&part.name)).collect(), items)
                    }
                    _ => Self::Items(items),
                }
            }
            (Shape::Forms(_), _) if let Some((form, datum)) = field.form_of(datum) => {
                Self::of(form, datum)
            }
            _ => Self::Parts(
                (field.parts().iter().zip(datum.children()))
                    .map(|(part, child)| (Text::of(&part.name), Self::of(part, child)))
                    .collect(),
            ),
        }
    }

    /// The part of a table's row in this column.
    pub fn cell(&self, column: usize) -> Option<&Block> {
        let Self::Parts(parts) = self else { return None };
        parts.get(column).map(|(_, cell)| cell)
    }

    /// Roughly the memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Leaf(leaf) => leaf.text.len(),
                Self::Items(items) | Self::Table(_, items) => items.iter().map(Self::bytes).sum(),
                Self::Parts(parts) => parts.iter().map(|(_, part)| part.bytes()).sum(),
            }
    }
}

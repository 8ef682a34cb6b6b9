//! One record, or a part of one.

use std::borrow::Cow;

/// A value whose names are in its [`Field`](super::Field).
#[derive(Debug, Default)]
pub enum Datum<'t> {
    /// A structure that is not there, or a null marker.
    #[default]
    Null,
    Text(Cow<'t, str>),
    List(Vec<Datum<'t>>),
    /// One for each part of a structure, or for each form.
    Parts(Vec<Datum<'t>>),
}

impl<'t> Datum<'t> {
    pub fn text(text: &'t str) -> Self {
        Self::Text(Cow::Borrowed(text))
    }

    /// Whether an empty cell would say as much.
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Null => true,
            Self::Text(text) => text.is_empty(),
            Self::List(items) => items.is_empty(),
            Self::Parts(_) => false,
        }
    }

    /// The items or the parts. Other values have none.
    pub fn children(&self) -> &[Datum<'t>] {
        match self {
            Self::List(children) | Self::Parts(children) => children,
            Self::Null | Self::Text(_) => &[],
        }
    }

    pub fn child(&self, index: usize) -> &Datum<'t> {
        self.children().get(index).unwrap_or(&const { Datum::Null })
    }
}

//! A header as the serializer walks it.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::style::Style;
use crate::error::{Error, ErrorKind, quoted};
use crate::header::Column;
use crate::header::grammar::declared_name;
use crate::header::layout::{self, Idiom, Node, Shape};
use crate::header::names::{Form, loose};
use crate::syntax::dialect::Quoting;
use crate::syntax::quote::Specials;

/// Where one value goes.
#[derive(Debug)]
pub(crate) struct Place {
    pub(super) shape: Shape,
    pub(super) idiom: Idiom,
    pub(super) level: u8,
    pub(super) delimiter: u8,
    pub(super) children: Box<[Place]>,
    pub(super) name: Box<str>,
    spelling: Box<str>,
    /// The record's column that this is in.
    pub(super) column: usize,
    /// What makes a leaf here need quotes.
    pub(super) specials: Arc<Specials>,
    /// How a number or boolean is written here, and how text with no special bytes is.
    pub(super) numbers: Manner,
    pub(super) text: Manner,
    /// Whether a cell here needs work as a whole, even if it has text.
    pub(super) needs_finish: bool,
    names: OnceLock<HashMap<String, usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Manner {
    Bare,
    Quoted,
    /// After a look at the text and the settings.
    Careful,
}

/// A component that a name leads to.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub index: usize,
    /// Whether the name is a whole declaration, which a scalar may have too.
    pub is_declaration: bool,
}

impl Place {
    pub fn record(columns: &[Column], style: &Style) -> Self {
        let mut specials = vec![style.quote, style.separator, b'\r', b'\n'];
        specials.extend(b",;\t".iter().filter(|_| style.guards));
        specials.extend(b" ".iter().filter(|_| style.quotes_spaces));
        // One column shows no separator, and a reader then takes it for a comma.
        specials.extend(b",".iter().filter(|_| columns.len() == 1));
        let nodes = layout::nodes(columns, style.separator);
        Self::new(&nodes, 0, 0, &Arc::new(Specials::new(specials)), style)
    }

    fn new(
        nodes: &[Node<'_>],
        id: usize,
        column: usize,
        specials: &Arc<Specials>,
        style: &Style,
    ) -> Self {
        let node = &nodes[id];
        let inner = match (node.shape, node.level - layout::RECORD_LEVEL, style.quoting) {
            (Shape::Leaf, ..) | (_, 0, _) => Arc::clone(specials),
            (_, 1, Quoting::Cell) => Arc::new(Specials::new(vec![style.quote, node.delimiter])),
            _ => Arc::new(specials.with(node.delimiter)),
        };
        let child = |child: usize| {
            Self::new(nodes, child, if id == 0 { child - 1 } else { column }, &inner, style)
        };
        let is_cell = node.level == layout::RECORD_LEVEL + 1;
        let text = match node.shape {
            Shape::Leaf if style.null_marker.is_some() => Manner::Careful,
            Shape::Leaf if is_cell && style.quote_style.quotes_cells() => Manner::Quoted,
            Shape::Leaf => Manner::Bare,
            _ => Manner::Careful,
        };
        let respells = style.decimal_comma || style.guards || style.bool_words.is_some();
        Self {
            shape: node.shape,
            idiom: node.idiom,
            level: node.level,
            delimiter: node.delimiter,
            children: node.children.clone().map(child).collect(),
            name: node.name().into(),
            spelling: node
                .column
                .filter(|column| column.is_nested())
                .map_or("", Column::spelling)
                .into(),
            column,
            specials: Arc::clone(specials),
            numbers: if respells || specials.are_in(b".-") { Manner::Careful } else { text },
            text,
            needs_finish: style.guards || text == Manner::Careful,
            names: OnceLock::new(),
        }
    }

    #[inline(always)]
    pub(super) fn is_record(&self) -> bool {
        self.level == layout::RECORD_LEVEL
    }

    #[inline(always)]
    pub(super) fn is_cell(&self) -> bool {
        self.level == layout::RECORD_LEVEL + 1
    }

    /// The component for a field. With `loosely`, a name may differ as it may for a reader.
    pub(super) fn find(&self, name: &str, loosely: bool) -> Option<Match> {
        let names = self.names.get_or_init(|| {
            let children = || self.children.iter().enumerate().rev();
            let spellings = children()
                .filter(|(_, child)| !child.spelling.is_empty())
                .map(|(index, child)| (&child.spelling, index));
            let names = children().map(|(index, child)| (&child.name, index));
            // No name holds a zero byte, which sets the loose forms apart.
            let loose_names = children().map(|(index, child)| (loose(&child.name) + "\0", index));
            spellings
                .chain(names)
                .map(|(name, index)| (name.to_string(), index))
                .chain(loose_names)
                .collect()
        });
        let declared = declared_name(name);
        let index = (names.get(name).filter(|_| !name.ends_with('\0')))
            .or_else(|| {
                names.get(declared?).filter(|&&index| self.children[index].shape != Shape::Leaf)
            })
            .or_else(|| loosely.then(|| names.get(&(loose(name) + "\0")))?)?;
        Some(Match { index: *index, is_declaration: declared.is_some() })
    }

    pub(super) fn alternative(&self, form: Form) -> Option<usize> {
        self.children.iter().position(|child| &*child.name == form.name())
    }

    #[cold]
    pub(super) fn mismatch(&self, form: Form) -> Error {
        let declared = match self.shape {
            Shape::Leaf => "a single value",
            Shape::List => "a list",
            Shape::Structure if self.is_record() => "named columns",
            Shape::Structure => "a structure",
            Shape::Alternatives => "other forms",
        };
        let cause =
            format!("the value is {}, but the header declares {declared}", form.description());
        Error::new(ErrorKind::Mismatch, cause)
    }

    #[cold]
    pub(super) fn lacks(&self, name: &str) -> Error {
        let part = if self.is_record() { "column" } else { "component" };
        Error::new(ErrorKind::Mismatch, format!("the header has no {part} {}", quoted(name)))
            .within_field(name)
    }
}

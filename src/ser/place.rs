//! A header as the serializer walks it.

use std::sync::Arc;

use super::lookup::Lookup;
use super::style::Style;
use crate::error::{Error, ErrorKind, quoted};
use crate::header::Column;
use crate::header::layout::{self, Idiom, Node, Shape};
use crate::header::names::Form;
use crate::syntax::dialect::Quoting;
use crate::syntax::guard::Live;
use crate::syntax::quote::Specials;

/// Where one value goes: the record, a column, a list's item or a structure's component.
///
/// It does not change once it is made, and holds whatever can be decided before the first record.
#[derive(Clone, Debug)]
pub(super) struct Place {
    pub shape: Shape,
    pub idiom: Idiom,
    pub level: u8,
    pub delimiter: u8,
    pub quoting: Quoting,
    pub children: Box<[Place]>,
    pub name: Box<str>,
    /// The declaration as the header spells it, if this is nested.
    pub spelling: Box<str>,
    pub aliases: Box<[String]>,
    /// The position among its siblings, and that of the record's column that it is in.
    pub index: usize,
    pub column: usize,
    /// Whether this stands for dotted columns, as `ship` does for `ship.city,ship.zip`. Its
    /// children are cells of the record, or groups again.
    pub is_group: bool,
    /// Whether this is a record whose dotted columns form groups.
    pub has_groups: bool,
    /// Whether this is a structure of several components, and nothing else.
    pub is_usual_structure: bool,
    /// What makes a leaf here need quotes.
    pub specials: Arc<Specials>,
    pub text: FastPath,
    pub integers: FastPath,
    pub floats: FastPath,
    pub booleans: FastPath,
    /// For a cell that gets guards, what may go without one.
    pub guards: Option<Live>,
    /// Guards put a comma in quotes for the sake of other separators. `1;-12,5` does not need that.
    pub has_bare_decimal_comma: bool,
    /// Whether this is a nested cell that gets quotes or a guard as a whole.
    pub needs_finish: bool,
    pub lookup: Lookup,
}

/// How an ordinary scalar is written without a look at the settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FastPath {
    Bare,
    /// Bare, if a glance shows that it needs no guard.
    Guarded,
    Quoted,
    None,
}

/// Makes the places of one header.
struct Maker<'a> {
    nodes: Vec<Node<'a>>,
    style: &'a Style,
    quoting: Quoting,
}

impl Maker<'_> {
    fn place(&self, id: usize, column: usize, specials: &Arc<Specials>) -> Place {
        let (node, style) = (&self.nodes[id], self.style);
        let is_cell = node.level == layout::RECORD_LEVEL + 1;
        let inner = match node.shape {
            Shape::Leaf => Arc::clone(specials),
            _ if id == 0 => Arc::clone(specials),
            _ if is_cell && self.quoting == Quoting::Cell => {
                Arc::new(Specials::new(&[style.quote, node.delimiter]))
            }
            _ => Arc::new(specials.with(node.delimiter)),
        };
        let child = |child| self.place(child, if id == 0 { child - 1 } else { column }, &inner);
        let guards = node.column.filter(|_| is_cell && style.guards).map(|it| self.live(it));
        let text = match (node.shape, guards) {
            (Shape::Leaf, _) if style.null_marker.is_some() => FastPath::None,
            (Shape::Leaf, None) if is_cell && style.quote_style.quotes_cells() => FastPath::Quoted,
            (Shape::Leaf, None) => FastPath::Bare,
            (Shape::Leaf, Some(_)) if !style.quote_style.quotes_cells() => FastPath::Guarded,
            _ => FastPath::None,
        };
        let is_slow = specials.are_in(b".-") || guards == Some(Live::Nothing);
        let numbers_unless =
            |is_respelled| if is_slow || is_respelled { FastPath::None } else { text };
        let is_nested = node.shape != Shape::Leaf;
        Place {
            shape: node.shape,
            idiom: node.idiom,
            level: node.level,
            delimiter: node.delimiter,
            quoting: self.quoting,
            children: node.children.clone().map(child).collect(),
            name: node.name().into(),
            spelling: node.column.filter(|it| it.is_nested()).map_or("", Column::spelling).into(),
            aliases: node.column.map_or(&[][..], |column| &column.aliases).into(),
            index: id.saturating_sub(self.nodes[node.parent].children.start),
            column,
            is_group: false,
            has_groups: id == 0 && style.takes_dotted_names,
            is_usual_structure: node.shape == Shape::Structure && node.children.len() > 1,
            specials: Arc::clone(specials),
            text,
            integers: numbers_unless(false),
            floats: numbers_unless(style.decimal_comma),
            booleans: numbers_unless(style.bool_words.is_some()),
            guards,
            has_bare_decimal_comma: guards.is_some()
                && b";\t|".contains(&style.separator)
                && self.nodes[0].children.len() > 1,
            needs_finish: is_cell && is_nested && self.quoting == Quoting::Cell,
            lookup: Lookup::default(),
        }
    }

    fn live(&self, column: &Column) -> Live {
        // Under `v[.]`, the cell `1.50` is two items, and must not come back as `1.5`.
        let splits_numbers = b".,-".iter().any(|&byte| column.uses_delimiter(byte));
        let is_named = self.style.as_text.iter().any(|name| column.is_or_holds(name));
        match splits_numbers || is_named {
            true => Live::Nothing,
            false => Live::Numbers { decimal_mark: self.style.decimal_mark() },
        }
    }
}

impl Place {
    pub fn record(columns: &[Column], style: &Style, quoting: Quoting) -> Self {
        let mut specials = vec![style.separator, b'\r', b'\n'];
        let mut add =
            |bytes: &[u8], is_special: bool| specials.extend(bytes.iter().filter(|_| is_special));
        add(&[style.quote], quoting != Quoting::Off);
        add(style.escape.as_slice(), true);
        add(b",;\t", style.guards);
        add(b" ", style.quotes_spaces);
        // One column shows no separator, and a reader then takes it for a comma.
        add(b",", columns.len() == 1 && quoting != Quoting::Off);
        let maker = Maker { nodes: layout::nodes(columns, style.separator), style, quoting };
        maker.place(0, 0, &Arc::new(Specials::new(&specials)))
    }

    /// The group of these cells and groups.
    pub fn group(name: &str, aliases: Vec<String>, children: Vec<Self>, record: &Self) -> Self {
        let is_tuple = crate::header::names::are_positions(children.iter().map(|it| &*it.name));
        Self {
            shape: Shape::Structure,
            idiom: if is_tuple { Idiom::Tuple } else { Idiom::None },
            level: record.level + 1,
            children: children.into(),
            name: name.into(),
            spelling: Box::default(),
            aliases: aliases.into(),
            is_group: true,
            has_groups: false,
            is_usual_structure: false,
            specials: Arc::clone(&record.specials),
            lookup: Lookup::default(),
            ..*record
        }
    }

    /// The number of places from here down.
    pub fn count(&self) -> usize {
        1 + self.children.iter().map(Self::count).sum::<usize>()
    }

    #[inline]
    pub fn is_record(&self) -> bool {
        self.level == layout::RECORD_LEVEL
    }

    #[inline]
    pub fn is_cell(&self) -> bool {
        self.level == layout::RECORD_LEVEL + 1 && !self.is_group
    }

    pub fn alternative(&self, form: Form) -> Option<usize> {
        self.children.iter().position(|child| &*child.name == form.name())
    }

    /// Adds the name to the path of an error that has come from inside.
    #[cold]
    pub fn locate(&self, error: Error) -> Error {
        error.within_field(&self.name)
    }

    #[cold]
    pub fn mismatch(&self, form: Form) -> Error {
        let declared = match self.shape {
            Shape::Leaf => "a single value",
            Shape::List => "a list",
            Shape::Structure if self.is_record() => "named columns",
            Shape::Structure if self.is_group => "dotted columns",
            Shape::Structure => "a structure",
            Shape::Alternatives => "other forms",
        };
        let cause =
            format!("the value is {}, but the header declares {declared}", form.description());
        Error::new(ErrorKind::Mismatch, cause)
    }

    #[cold]
    pub fn lacks(&self, name: &str) -> Error {
        let part = match (self.is_record(), self.is_group) {
            (true, _) => "column",
            (_, true) => "dotted column for",
            _ => "component",
        };
        Error::new(ErrorKind::Mismatch, format!("the header has no {part} {}", quoted(name)))
            .within_field(name)
    }
}

//! A header as the serializer walks it.

use std::sync::Arc;

use super::groups::{self, Group};
use super::lookup::Lookup;
use super::style::{QuoteStyle, Style};
use crate::error::{Error, ErrorKind, quoted};
use crate::header::layout::{self, Idiom, Layout, Shape};
use crate::header::names::Form;
use crate::header::{Column, path};
use crate::syntax::dialect::Quoting;
use crate::syntax::guard::Live;
use crate::syntax::quote::Specials;

/// Where one value goes: the record, a column, a list's item or a structure's component.
///
/// It holds whatever can be decided before the first record, and does not change after that.
#[derive(Clone, Debug)]
pub(super) struct Target {
    pub shape: Shape,
    pub idiom: Idiom,
    pub level: u8,
    /// The delimiter between the children.
    pub delimiter: u8,
    pub quoting: Quoting,
    pub children: Box<[Target]>,
    pub name: Box<str>,
    /// The declaration as the header spells it. It is the name unless this is nested.
    pub spelling: Box<str>,
    pub aliases: Box<[String]>,
    /// The position among its siblings in the header.
    pub index: usize,
    /// The position of the record's column that this is in.
    pub column: usize,
    /// Present if this stands for several columns, as `ship` does for `ship.city,ship.zip`.
    pub group: Option<Box<Group>>,
    /// Whether this is a record whose columns may form groups.
    pub has_groups: bool,
    /// Whether this is a column whose name a group has too, as in `tags,tags`.
    pub shares_name: bool,
    /// Whether this is a structure with several components and no group, and so needs nothing but
    /// delimiters between values that come in order.
    pub is_usual_structure: bool,
    /// Whether this is a record of named columns, none of which is nested.
    pub is_flat_record: bool,
    /// The bytes for which a leaf here needs quotes.
    pub specials: Arc<Specials>,
    pub text: FastPath,
    pub integers: FastPath,
    pub floats: FastPath,
    pub booleans: FastPath,
    /// Present for a cell that gets guards. It says what may go without one.
    pub guards: Option<Live>,
    /// Whether text that is a number gets the decimal comma here, as `as_number` has asked.
    pub respells_numbers: bool,
    /// Whether a decimal comma needs no quotes here. Guards put commas in quotes in case the file
    /// is opened with the wrong separator, but `1;-12,5` cut at its comma does no harm.
    pub has_bare_decimal_comma: bool,
    /// Whether this is a nested cell that gets its quotes or its guard once it is complete.
    pub needs_finish: bool,
    pub lookup: Lookup,
}

/// How an ordinary scalar is written, so that the settings need not be checked for each value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FastPath {
    Bare,
    /// Bare, if a quick test shows that it needs no guard.
    Guarded,
    Quoted,
    /// The settings have to be checked.
    None,
}

impl FastPath {
    /// Whether a small number, which never needs a guard, is written as it is.
    pub fn is_bare(self) -> bool {
        matches!(self, Self::Bare | Self::Guarded)
    }
}

/// What all the targets of one header share.
struct Maker<'a> {
    style: &'a Style,
    quoting: Quoting,
    columns: usize,
}

impl Maker<'_> {
    /// `numbers` has what is left here of the paths in `as_number`. An empty one names this target.
    fn target(
        &self,
        layout: Layout<'_>,
        column: usize,
        index: usize,
        specials: &Arc<Specials>,
        numbers: &[String],
    ) -> Target {
        let Self { style, quoting, .. } = *self;
        let is_record = layout.level == layout::RECORD_LEVEL;
        let is_cell = layout.level == layout::RECORD_LEVEL + 1;
        let is_leaf = layout.shape == Shape::Leaf;
        let inner_specials = if is_leaf || is_record {
            Arc::clone(specials)
        } else if is_cell && quoting == Quoting::Cell {
            // The cell's own quotes take care of separators and line breaks.
            Arc::new(Specials::new(&[style.quote, layout.delimiter]))
        } else {
            Arc::new(specials.with(layout.delimiter))
        };
        let mut children = Vec::with_capacity(layout.child_count());
        for index in 0..layout.child_count() {
            let child = layout.child(index);
            let numbers = match child.column {
                Some(column) if layout.shape != Shape::List => paths_below(numbers, column),
                _ => numbers.to_vec(),
            };
            let column = if is_record { index } else { column };
            children.push(self.target(child, column, index, &inner_specials, &numbers));
        }

        let guards = layout.column.filter(|_| is_cell && style.guards).map(|it| self.live(it));
        let respells_numbers = style.decimal_comma && numbers.iter().any(String::is_empty);
        let path_for = |is_quoted: bool| match guards {
            _ if !is_leaf || style.null_marker.is_some() => FastPath::None,
            None if is_cell && is_quoted => FastPath::Quoted,
            None => FastPath::Bare,
            Some(_) if is_quoted => FastPath::None,
            Some(_) => FastPath::Guarded,
        };
        let quotes_cells = style.quote_style.quotes_cells();
        let is_non_numeric = style.quote_style == QuoteStyle::NonNumeric;
        let numbers_need_care = specials.are_in(b".-") || guards == Some(Live::Nothing);
        let unless = |is_slow: bool, path| if is_slow { FastPath::None } else { path };
        let numbers = unless(numbers_need_care, path_for(quotes_cells && !is_non_numeric));
        Target {
            shape: layout.shape,
            idiom: layout.idiom,
            level: layout.level,
            delimiter: layout.delimiter,
            quoting,
            is_usual_structure: layout.shape == Shape::Structure && children.len() > 1,
            is_flat_record: is_record
                && layout.shape == Shape::Structure
                && children.iter().all(|child| child.shape == Shape::Leaf),
            children: children.into(),
            name: layout.column.map_or("", Column::name).into(),
            spelling: layout.column.map_or("", Column::spelling).into(),
            aliases: layout.column.map_or(&[][..], Column::aliases).into(),
            index,
            column,
            group: None,
            has_groups: is_record && style.takes_dotted_names,
            shares_name: false,
            specials: Arc::clone(specials),
            text: unless(respells_numbers || (is_cell && is_non_numeric), path_for(quotes_cells)),
            integers: numbers,
            floats: unless(style.decimal_comma, numbers),
            booleans: unless(
                numbers_need_care || style.bool_words.is_some(),
                path_for(quotes_cells),
            ),
            guards,
            respells_numbers,
            has_bare_decimal_comma: guards.is_some()
                && b";\t|".contains(&style.separator)
                && self.columns > 1,
            needs_finish: is_cell && !is_leaf && (quoting == Quoting::Cell || style.guards),
            lookup: Lookup::default(),
        }
    }

    fn live(&self, column: &Column) -> Live {
        // Under `v[.]`, the cell `1.50` is two items, and must not come back as `1.5`.
        let splits_numbers = b".,-".iter().any(|&byte| column.uses_delimiter(byte));
        match splits_numbers || !paths_below(&self.style.as_text, column).is_empty() {
            true => Live::Nothing,
            false => Live::Numbers { decimal_mark: self.style.decimal_mark() },
        }
    }
}

/// What is left of the paths that lead to this column or into it. `items.price` leaves `price` at
/// the column `items`. A path that covers the whole column, as `ship` covers `ship.zip`, leaves `""`.
pub(super) fn paths_below(paths: &[String], column: &Column) -> Vec<String> {
    let mut rests = Vec::new();
    for path in paths {
        let aliases = column.aliases().iter().map(String::as_str);
        for name in [column.name(), column.spelling()].into_iter().chain(aliases) {
            if path.is_empty() || path::is_within(name, path) {
                rests.push(String::new());
                break;
            } else if path::is_within(path, name) {
                rests.push(path::below(path, name.len()));
                break;
            }
        }
    }
    rests
}

impl Target {
    pub fn record(columns: &[Column], style: &Style, quoting: Quoting) -> Self {
        let mut specials = vec![style.separator, b'\r', b'\n'];
        specials.extend_from_slice(style.escape.as_slice());
        if quoting != Quoting::Off {
            specials.push(style.quote);
            // One column shows no separator, and a reader then takes it for a comma.
            if columns.len() == 1 {
                specials.push(b',');
            }
        }
        if style.guards {
            specials.extend_from_slice(b",;\t");
        }
        if style.quotes_spaces {
            specials.push(b' ');
        }
        let maker = Maker { style, quoting, columns: columns.len() };
        let (layout, specials) =
            (Layout::record(columns, style.separator), Specials::new(&specials));
        let mut record = maker.target(layout, 0, 0, &Arc::new(specials), &style.as_number);
        if record.has_groups {
            groups::mark_shared_names(&mut record.children);
        }
        record
    }

    /// A group in this record, under the name `name`.
    pub fn with_group(&self, name: &str, group: Group, children: Vec<Self>) -> Self {
        debug_assert!(self.is_record());
        Self {
            shape: Shape::Structure,
            idiom: Idiom::None,
            level: self.level + 1,
            children: children.into(),
            name: name.into(),
            spelling: name.into(),
            aliases: Box::default(),
            group: Some(Box::new(group)),
            has_groups: false,
            is_usual_structure: false,
            is_flat_record: false,
            specials: Arc::clone(&self.specials),
            lookup: Lookup::default(),
            ..*self
        }
    }

    /// This cell under the name that it has within a group.
    pub fn renamed(&self, name: &str, aliases: Box<[String]>) -> Self {
        Self { name: name.into(), spelling: name.into(), aliases, ..self.clone() }
    }

    pub fn is_group(&self) -> bool {
        self.group.is_some()
    }

    /// The number of targets from here down.
    pub fn count(&self) -> usize {
        1 + self.children.iter().map(Self::count).sum::<usize>()
    }

    pub fn is_record(&self) -> bool {
        self.level == layout::RECORD_LEVEL
    }

    pub fn is_cell(&self) -> bool {
        self.level == layout::RECORD_LEVEL + 1 && !self.is_group()
    }

    /// The leaf with which a value here starts.
    pub fn first_leaf(&self) -> &Self {
        self.children.first().map_or(self, Self::first_leaf)
    }

    /// The index of the component for this form, among [`Shape::Alternatives`].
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
            Shape::Structure if self.is_group() => "dotted columns",
            Shape::Structure => "a structure",
            Shape::Alternatives => "other forms",
        };
        let cause =
            format!("the value is {}, but the header declares {declared}", form.description());
        Error::new(ErrorKind::Mismatch, cause)
    }

    pub fn lacks(&self, name: &str) -> Error {
        let part = match (self.is_record(), self.is_group()) {
            (true, _) => "column",
            (_, true) => "dotted column for",
            _ => "component",
        };
        Error::new(ErrorKind::Mismatch, format!("the header has no {part} {}", quoted(name)))
            .within_field(name)
    }
}

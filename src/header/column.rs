//! One declaration of a header, and what the reader and the writer note about it.

use std::collections::HashMap;
use std::fmt;

use super::path;
use crate::error::Error;

/// One column of a [`Header`](super::Header), or one component of a structure.
///
/// | Declaration | `list_delimiter` | `component_delimiter` | `components` |
/// |---|---|---|---|
/// | `id` | `None` | `None` | none |
/// | `tags[~]` | `~` | `None` | none |
/// | `geo^(lat^lon)` | `None` | `^` | `lat`, `lon` |
/// | `items[~]^(sku^qty)` | `~` | `^` | `sku`, `qty` |
///
/// `Display` gives the declaration.
#[derive(Clone)]
pub struct Column {
    pub(super) name: String,
    pub(super) list: Option<u8>,
    pub(super) structure: Option<u8>,
    pub(super) components: Vec<Column>,
    // This and the later fields are explained at the methods of the same names. The spelling is
    // empty if it is the name.
    pub(super) spelling: String,
    pub(super) offset: usize,
    pub(super) fault: Option<Error>,
    pub(super) aliases: Vec<String>,
    pub(super) is_unnamed: bool,
    pub(super) looks_ordinary: bool,
    pub(super) reading: ReadAs,
}

/// What the type that is being read does with a column's declared shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ReadAs {
    /// It relies on the shape, so a cell that breaks it is an error.
    Declared,
    /// Nothing depends on the shape, so a cell may break it.
    Unread,
    /// It takes the cell as one text, which may break the shape.
    Text,
    /// It takes the cell as one text, and the strict preset still checks the shape.
    CheckedText,
}

impl Column {
    /// The name, without any brackets that declare a shape.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The delimiter between items, if this is a list.
    pub fn list_delimiter(&self) -> Option<u8> {
        self.list
    }

    /// The delimiter between components, if this is a structure or a list of structures.
    pub fn component_delimiter(&self) -> Option<u8> {
        self.structure
    }

    /// The components, if this is a structure or a list of structures.
    pub fn components(&self) -> &[Column] {
        &self.components
    }

    /// The steps of a name that spreads nested data over several columns. A number is a list's index.
    ///
    /// A name that only happens to hold a dot is one step. This goes by the look of the name, for a
    /// program that has no Rust type to decide it.
    ///
    /// ```
    /// use serde_csvpp::Column;
    ///
    /// assert_eq!(Column::path_of("items[0].sku"), ["items", "0", "sku"]);
    /// assert_eq!(Column::path_of("No. of rooms"), ["No. of rooms"]);
    /// ```
    pub fn path_of(name: &str) -> Vec<&str> {
        path::likely_steps(name).unwrap_or_else(|| vec![name])
    }

    pub(crate) fn plain(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            list: None,
            structure: None,
            components: Vec::new(),
            spelling: String::new(),
            offset: 0,
            fault: None,
            aliases: Vec::new(),
            is_unnamed: false,
            looks_ordinary: false,
            reading: ReadAs::Declared,
        }
    }

    pub(crate) fn unnamed() -> Self {
        Self { is_unnamed: true, ..Self::plain("") }
    }

    /// The columns `0`, `1` and so on, for a file whose columns have no names.
    pub(crate) fn numbered(count: usize) -> Vec<Self> {
        (0..count).map(|index| Self::plain(index.to_string())).collect()
    }

    pub(crate) fn at(self, offset: usize) -> Self {
        Self { offset, ..self }
    }

    pub(crate) fn with_aliases(self, aliases: Vec<String>) -> Self {
        Self { aliases, ..self }
    }

    pub(crate) fn is_nested(&self) -> bool {
        self.list.is_some() || self.structure.is_some()
    }

    /// The declaration as the file or the type spells it. A scalar field of this name, such as
    /// `speed[%]`, takes the column whole.
    pub(crate) fn spelling(&self) -> &str {
        if self.spelling.is_empty() { &self.name } else { &self.spelling }
    }

    /// Where the declaration starts in the header line.
    pub(crate) fn offset(&self) -> usize {
        self.offset
    }

    /// Why the declaration breaks the grammar. That is an error unless a scalar field has this name.
    pub(crate) fn fault(&self) -> Option<&Error> {
        self.fault.as_ref()
    }

    /// Other names under which a writer may be given the column's value.
    pub(crate) fn aliases(&self) -> &[String] {
        &self.aliases
    }

    /// Whether this is an empty cell with which a spreadsheet has padded the end of the header.
    pub(crate) fn is_unnamed(&self) -> bool {
        self.is_unnamed
    }

    /// Whether a space before the bracket suggests that this is no declaration: `price [$]`.
    pub(crate) fn looks_ordinary(&self) -> bool {
        self.looks_ordinary
    }

    /// Whether a cell may break the declared shape.
    pub(crate) fn is_unread(&self) -> bool {
        matches!(self.reading, ReadAs::Unread | ReadAs::Text)
    }

    /// Whether the column is nested, but its cell is taken as one text.
    pub(crate) fn is_text(&self) -> bool {
        self.is_nested() && matches!(self.reading, ReadAs::Text | ReadAs::CheckedText)
    }

    pub(crate) fn read_as(&mut self, reading: ReadAs) {
        self.reading = reading;
    }

    pub(crate) fn components_mut(&mut self) -> &mut [Column] {
        &mut self.components
    }

    /// Takes the whole declaration for a name.
    pub(crate) fn make_plain(&mut self) {
        *self = Self::plain(self.spelling()).at(self.offset);
    }

    /// Turns the column into a list of scalars under its whole spelling.
    pub(crate) fn make_list(&mut self, delimiter: u8) {
        self.make_plain();
        self.list = Some(delimiter);
    }

    pub(crate) fn uses_delimiter(&self, byte: u8) -> bool {
        self.find(&|part| part.list == Some(byte) || part.structure == Some(byte)).is_some()
    }

    /// This column or the first one below it for which `test` holds.
    pub(crate) fn find(&self, test: &dyn Fn(&Column) -> bool) -> Option<&Column> {
        if test(self) { Some(self) } else { super::find(&self.components, test) }
    }

    /// What follows the name in the declaration.
    pub(crate) fn shape(&self) -> String {
        let mut shape = String::new();
        self.push_shape(&mut shape);
        shape
    }

    fn push_shape(&self, text: &mut String) {
        if let Some(delimiter) = self.list {
            text.extend(['[', char::from(delimiter), ']']);
        }
        let Some(delimiter) = self.structure.map(char::from) else { return };
        let start = text.len();
        for (index, part) in self.components.iter().enumerate() {
            text.push(if index == 0 { '(' } else { delimiter });
            text.push_str(&part.name);
            part.push_shape(text);
        }
        text.push(')');
        // `weight(kg)` may be the name of a scalar field, and must not become `weight^(kg)`.
        let is_unit = self.components.len() == 1
            && self.spelling.strip_prefix(&self.name) == Some(&text[start..]);
        if !is_unit {
            text.insert(start, delimiter);
        }
    }
}

/// Gives the columns of a file the aliases that a type's own columns have, so that a field which
/// is written under one name finds the column that has its other name.
pub(crate) fn add_aliases(columns: &mut [Column], typed: &[Column]) {
    let mut by_name = HashMap::new();
    for (at, column) in typed.iter().enumerate() {
        for name in &column.aliases {
            by_name.insert(name.as_str(), at);
        }
        by_name.insert(column.name(), at);
    }
    for column in columns {
        if let Some(&at) = by_name.get(column.name()) {
            column.aliases.clone_from(&typed[at].aliases);
            add_aliases(&mut column.components, &typed[at].components);
        }
    }
}

impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, self.list, self.structure, &self.components)
            == (&other.name, other.list, other.structure, &other.components)
    }
}

impl Eq for Column {}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.name, self.shape())
    }
}

impl fmt::Debug for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Column").field(&self.to_string()).finish()
    }
}

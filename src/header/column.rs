use std::fmt;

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
    pub(crate) name: String,
    pub(crate) list: Option<u8>,
    pub(crate) structure: Option<u8>,
    pub(crate) components: Vec<Column>,
    /// The declaration as the file or the type spells it. A scalar field of this name takes the
    /// column whole. Empty if it is no different from the name.
    pub(crate) spelling: String,
    /// Set for an empty name at the end of a header, which a spreadsheet has left behind.
    pub(crate) is_unnamed: bool,
    /// Where the declaration starts in the header line.
    pub(crate) offset: usize,
    /// Why the declaration breaks the grammar. It is an error unless a scalar field has this name.
    pub(crate) fault: Option<Error>,
    /// Other names under which a writer may be given its value.
    pub(crate) aliases: Vec<String>,
    /// Whether a space before the bracket marks the declaration as an ordinary name: `price [$]`.
    pub(crate) looks_ordinary: bool,
    /// Whether nothing depends on the declared shape, so that a cell may break it.
    pub(crate) is_unread: bool,
    /// Whether the cell is taken as one text.
    pub(crate) is_text: bool,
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

    #[inline(never)]
    pub(crate) fn plain(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            list: None,
            structure: None,
            components: Vec::new(),
            spelling: String::new(),
            is_unnamed: false,
            offset: 0,
            fault: None,
            aliases: Vec::new(),
            looks_ordinary: false,
            is_unread: false,
            is_text: false,
        }
    }

    pub(crate) fn is_nested(&self) -> bool {
        self.list.is_some() || self.structure.is_some()
    }

    pub(crate) fn spelling(&self) -> &str {
        if self.spelling.is_empty() { &self.name } else { &self.spelling }
    }

    /// Takes the whole declaration as a name.
    pub(crate) fn make_plain(&mut self) {
        *self = Self { offset: self.offset, ..Self::plain(self.spelling()) };
    }

    /// For a reader that takes each cell as one text.
    pub(crate) fn take_as_text(&mut self, is_strict: bool) {
        if !is_strict && (self.looks_ordinary || self.fault.is_some()) {
            self.make_plain();
        }
        (self.is_unread, self.is_text) = (!is_strict, self.is_nested());
    }

    #[inline(never)]
    pub(crate) fn uses_delimiter(&self, byte: u8) -> bool {
        self.list == Some(byte)
            || self.structure == Some(byte)
            || self.components.iter().any(|part| part.uses_delimiter(byte))
    }

    /// This column or the first one below it for which `test` holds.
    pub(crate) fn find(&self, test: &impl Fn(&Column) -> bool) -> Option<&Column> {
        let below = || self.components.iter().find_map(|part| part.find(test));
        if test(self) { Some(self) } else { below() }
    }

    /// What follows the name in the declaration.
    #[inline(never)]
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
        // `weight(kg)` may well be a scalar's name, which a spelled-out `^` would change.
        let is_unit = self.components.len() == 1
            && self.spelling.strip_prefix(&self.name) == Some(&text[start..]);
        if !is_unit {
            text.insert(start, delimiter);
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

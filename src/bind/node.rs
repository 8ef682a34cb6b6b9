//! A header as a tree that places can share.

use std::ops::Range;
use std::sync::{Arc, LazyLock, OnceLock};

use super::plan::Rules;
use crate::header::Column;
use crate::header::layout::{Idiom, RECORD_LEVEL, Shape, are_alternatives};
use crate::header::names;

/// Where a node's value is, within the value of its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Address {
    /// In this column of the record, or for a group of columns in this one first.
    Column(u32),
    /// In this component. All items of a list have the number 0.
    Component(u32),
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub shape: Shape,
    pub idiom: Idiom,
    pub level: u16,
    pub address: Address,
    pub children: Vec<Arc<Node>>,
    /// What a field has to be called to take the value.
    pub name: Arc<str>,
    /// The whole declaration, if there is more to it than the name.
    pub spelling: Option<Arc<str>>,
    /// How an error's path has it: `.name`, `[0]`, or empty for a level that is only syntax.
    pub label: Label,
    /// Where the header line has the spelling, so that it can be lent. Out of range if nowhere.
    pub in_line: Range<usize>,
    /// The declaration's number, counting each before its components.
    pub id: Option<usize>,
    /// For a group of columns: all of them, in order. Its children are then columns too, as the record's are.
    pub columns: Vec<u32>,
    pub is_record: bool,
    /// How many of the children at the end are unnamed.
    pub unnamed_children: usize,
    /// A column with no name at the end of the header.
    pub is_unnamed: bool,
    /// Whether the name only looks like a declaration, unless the type wants a list.
    pub is_ordinary: bool,
    /// Whether the name looks like a declaration, and is no valid one.
    pub is_broken: bool,
    /// See [`Self::first_decimal_mark`].
    pub(super) decimal_mark: OnceLock<char>,
}

#[derive(Clone, Debug)]
pub(crate) enum Label {
    None,
    Name(Arc<str>),
    Index(usize),
}

pub(super) const NOWHERE: Range<usize> = usize::MAX..usize::MAX;

static NO_NAME: LazyLock<Arc<str>> = LazyLock::new(|| "".into());

impl Node {
    /// `line` is the header's text.
    pub fn record(columns: &[Column], line: &str, rules: &Rules) -> Self {
        let mut id = 0;
        let mut children: Vec<Self> = (0..)
            .zip(columns)
            .map(|(at, column)| {
                Self::of(column, Address::Column(at), RECORD_LEVEL + 1, line, &mut id)
            })
            .collect();
        for (child, column) in children.iter_mut().zip(columns).filter(|_| !rules.strict) {
            child.is_ordinary = column.looks_ordinary();
        }
        rename(&mut children, rules);
        let named = &columns[..columns.len().saturating_sub(rules.unnamed_columns)];
        Self {
            shape: if are_alternatives(named) { Shape::Alternatives } else { Shape::Structure },
            idiom: Idiom::of(named, false),
            level: RECORD_LEVEL.into(),
            address: Address::Column(0),
            unnamed_children: children.iter().rev().take_while(|it| it.is_unnamed).count(),
            children: children.into_iter().map(Arc::new).collect(),
            is_record: true,
            ..Self::nothing()
        }
    }

    fn of(column: &Column, address: Address, level: u8, line: &str, id: &mut usize) -> Self {
        let (name, spelling) = (Arc::<str>::from(column.name()), column.spelling());
        let in_line = column.offset()..column.offset() + spelling.len();
        let mut node = Self {
            level: level.into(),
            address,
            spelling: column.is_nested().then(|| spelling.into()),
            label: Label::Name(Arc::clone(&name)),
            name,
            in_line: if line.get(in_line.clone()) == Some(spelling) { in_line } else { NOWHERE },
            id: Some(std::mem::replace(id, *id + 1)),
            is_unnamed: column.is_unnamed(),
            is_broken: column.fault().is_some(),
            ..Self::nothing()
        };
        let is_list = column.list_delimiter().is_some();
        let mut item = is_list.then(|| Self {
            level: node.level + 1,
            address: Address::Component(0),
            id: node.id,
            ..Self::nothing()
        });
        if column.component_delimiter().is_some() {
            let (structure, parts) = (item.as_mut().unwrap_or(&mut node), column.components());
            structure.shape =
                if are_alternatives(parts) { Shape::Alternatives } else { Shape::Structure };
            structure.idiom = Idiom::of(parts, is_list);
            let is_syntax =
                structure.shape == Shape::Alternatives || structure.idiom == Idiom::Wrapper;
            let child = |(at, part)| {
                let child =
                    Self::of(part, Address::Component(at), level + 1 + u8::from(is_list), line, id);
                Arc::new(if is_syntax { Self { label: Label::None, ..child } } else { child })
            };
            structure.children = (0..).zip(parts).map(child).collect();
        }
        if let Some(item) = item {
            (node.shape, node.children) = (Shape::List, vec![Arc::new(item)]);
        }
        node
    }

    /// Stands for a value that the header has no place for.
    #[inline(never)]
    pub fn nothing() -> Self {
        Self {
            shape: Shape::Leaf,
            idiom: Idiom::None,
            level: u16::from(RECORD_LEVEL) + 1,
            address: Address::Column(u32::MAX),
            children: Vec::new(),
            name: Arc::clone(&NO_NAME),
            spelling: None,
            label: Label::None,
            in_line: NOWHERE,
            id: None,
            columns: Vec::new(),
            is_record: false,
            unnamed_children: 0,
            is_unnamed: false,
            is_ordinary: false,
            is_broken: false,
            decimal_mark: OnceLock::new(),
        }
    }

    pub fn nothing_at(level: u16) -> Self {
        Self { level, ..Self::nothing() }
    }

    pub fn is_nothing(&self) -> bool {
        self.address == Address::Column(u32::MAX)
    }

    /// Whether the children are columns of the record.
    pub fn is_spread(&self) -> bool {
        self.is_record || !self.columns.is_empty()
    }

    pub fn spelling(&self) -> &str {
        self.spelling.as_deref().unwrap_or(&self.name)
    }

    /// The children, less the columns with no name at the end.
    pub fn named_children(&self) -> &[Arc<Self>] {
        &self.children[..self.children.len() - self.unnamed_children]
    }

    /// The mark of the first decimal that was read here in this document, which may be this one.
    pub fn first_decimal_mark(&self, mark: char) -> char {
        *self.decimal_mark.get_or_init(|| mark)
    }

    /// The number of the column or component.
    pub fn index(&self) -> u32 {
        let (Address::Column(index) | Address::Component(index)) = self.address;
        index
    }
}

/// Gives columns the names that the caller has chosen. An error's path keeps the file's.
fn rename(columns: &mut [Node], rules: &Rules) {
    let mut changes = Vec::new();
    for (from, to) in &rules.renames {
        for at in names::find(from, columns, |it| [&it.name, it.spelling()], rules.strict) {
            changes.push((at, names::alike(columns[at].spelling(), from), to));
        }
    }
    for (at, is_whole, to) in changes {
        let node = &mut columns[at];
        if let Some(spelling) = &mut node.spelling {
            let shape =
                spelling.strip_prefix(&*node.name).filter(|_| !is_whole).unwrap_or_default();
            *spelling = format!("{to}{shape}").into();
        }
        (node.name, node.in_line) = (to.as_str().into(), NOWHERE);
    }
}

//! What is worked out once from the header and the type, so that no record has to.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::OnceLock;

use super::binding::{Binding, Named};
use crate::header::layout::{self, Idiom, Shape};
use crate::header::names::{VARIANT, loose};
use crate::syntax::number::Spelling;

/// What the type is known to do with a column, and with the components below it.
#[derive(Debug, Default)]
pub(crate) struct Knowledge {
    pub(super) binding: Option<Binding>,
    pub(super) map: Option<EmptyEntries>,
    pub(super) components: Vec<Knowledge>,
}

/// What an empty cell is to a map whose keys are the header's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EmptyEntries {
    /// A key that the map lacks.
    Omit,
    /// A value: `None`, `""`, an empty list or the like.
    Keep,
}

#[derive(Debug)]
pub(crate) struct Node {
    pub(super) id: usize,
    pub(super) shape: Shape,
    pub(super) idiom: Idiom,
    pub(super) level: u16,
    pub(super) parent: usize,
    pub(super) children: Range<usize>,
    pub(super) name: String,
    /// The whole declaration, unless it is just the name.
    pub(super) spelling: Option<String>,
    /// Where the header line has the name, so that it can be lent. Out of range if nowhere.
    pub(super) name_in_line: Range<usize>,
    /// A column with no name at the end of the header.
    pub(super) is_unnamed: bool,
    pub(super) map: Option<EmptyEntries>,
    binding: OnceLock<Box<Binding>>,
    repeated_child: OnceLock<Option<usize>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    pub spelling: Spelling,
    pub exact_names: bool,
    pub extra_fields: bool,
    pub missing_fields: bool,
    pub unnamed_columns: usize,
}

#[derive(Debug)]
pub(crate) struct Plan {
    /// The layout's nodes, and then one for the fields past the last column.
    pub(super) nodes: Vec<Node>,
    pub(crate) rules: Rules,
}

impl Plan {
    pub fn new(
        layout: &[layout::Node<'_>],
        knowledge: Knowledge,
        line: &str,
        rules: Rules,
    ) -> Self {
        let mut known: Vec<Knowledge> = layout.iter().map(|_| Knowledge::default()).collect();
        known[0] = knowledge;
        let first_unnamed = layout[0].children.end - rules.unnamed_columns;
        let mut nodes = Vec::with_capacity(layout.len() + 1);
        for (id, node) in layout.iter().enumerate() {
            let mut own = std::mem::take(&mut known[id]);
            if node.shape == Shape::List {
                known[node.children.start] = std::mem::take(&mut own);
            }
            known[node.children.clone()]
                .iter_mut()
                .zip(own.components)
                .for_each(|(slot, part)| *slot = part);
            let name = node.name();
            let offset = node.column.map_or(0, |column| column.offset);
            let in_line =
                Some(offset..offset + name.len()).filter(|at| line.get(at.clone()) == Some(name));
            nodes.push(Node {
                shape: node.shape,
                idiom: node.idiom,
                parent: node.parent,
                children: node.children.clone(),
                name: name.to_owned(),
                spelling: (node.column.filter(|column| column.is_nested()))
                    .filter(|_| layout[node.parent].shape != Shape::List)
                    .map(|column| column.spelling().to_owned()),
                name_in_line: in_line.unwrap_or(NOWHERE),
                is_unnamed: node.parent == 0 && id >= first_unnamed,
                map: own.map,
                binding: own.binding.map(Box::new).map(OnceLock::from).unwrap_or_default(),
                ..Node::leaf(id, node.level)
            });
        }
        nodes.push(Node::leaf(layout.len(), layout::RECORD_LEVEL + 1));
        Self { nodes, rules }
    }

    #[inline(always)]
    pub(super) fn children(&self, node: &Node) -> &[Node] {
        &self.nodes[node.children.clone()]
    }

    pub(super) fn surplus(&self) -> &Node {
        &self.nodes[self.nodes.len() - 1]
    }

    /// The record's one column, if it has no other with a name.
    pub(super) fn sole_column(&self, node: &Node) -> Option<&Node> {
        let is_sole = node.is_record() && node.children.len() - self.rules.unnamed_columns == 1;
        self.children(node).first().filter(|_| is_sole)
    }

    #[inline]
    pub(super) fn binding<'p>(
        &self,
        node: &'p Node,
        fields: &'static [&'static str],
    ) -> &'p Binding {
        Binding::find(&node.binding, fields, || {
            let parts: Vec<Named<'_>> = self.children(node).iter().map(Node::named).collect();
            Binding::by_names(fields, &parts, self.rules.exact_names)
        })
    }

    /// The first component whose name an earlier one has too.
    pub(super) fn repeated_child(&self, node: &Node) -> Option<&Node> {
        let id = node.repeated_child.get_or_init(|| {
            let mut seen = HashSet::new();
            let mut named = self.children(node).iter().filter(|child| !child.name.is_empty());
            named.find(|child| !seen.insert(&child.name)).map(|child| child.id)
        });
        id.map(|id| &self.nodes[id])
    }

    /// The component that holds an enum's variant.
    pub(super) fn tag(&self, node: &Node) -> Option<&Node> {
        let mut leaves = self.children(node).iter().filter(|child| child.shape == Shape::Leaf);
        let exact = leaves.clone().find(|child| child.name == VARIANT);
        exact.or_else(|| leaves.find(|child| self.loosely_equal(&child.name, VARIANT)))
    }

    pub(super) fn loosely_equal(&self, a: &str, b: &str) -> bool {
        !self.rules.exact_names && loose(a) == loose(b)
    }
}

const NOWHERE: Range<usize> = usize::MAX..usize::MAX;

impl Node {
    fn leaf(id: usize, level: u8) -> Self {
        Self {
            id,
            shape: Shape::Leaf,
            idiom: Idiom::None,
            level: level.into(),
            parent: 0,
            children: 0..0,
            name: String::new(),
            spelling: None,
            name_in_line: NOWHERE,
            is_unnamed: false,
            map: None,
            binding: OnceLock::new(),
            repeated_child: OnceLock::new(),
        }
    }

    #[inline(always)]
    pub(super) fn is_record(&self) -> bool {
        self.id == 0
    }

    fn named(&self) -> Named<'_> {
        Named { name: &self.name, spelling: self.spelling.as_deref().unwrap_or(&self.name) }
    }
}

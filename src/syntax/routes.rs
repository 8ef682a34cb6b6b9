//! Where each delimiter leads from each leaf of a header.
//!
//! A byte is a delimiter only for the levels that enclose the leaf in hand. Under `id,geo^(lat^lon)`,
//! a `^` is text in `id` and leads from `lat` to `lon`. So the walk keeps track of its node in the
//! header, and looks each special byte up here.

use super::tape::Leaf;
use crate::header::layout::{Layout, RECORD_LEVEL, Shape};

/// Stands for the end of the record or cell. UTF-8 has no such byte.
pub(super) const END: u8 = 0xFE;

/// The node of the record. Its columns are the nodes from 1 on.
pub(super) const RECORD: u32 = 0;

/// What ends a leaf, and the node of the leaf that comes next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exit {
    pub next: u32,
    pub level: u16,
    /// [`Leaf::ITEM`] for a list's delimiter.
    pub flags: u16,
}

impl Exit {
    /// Ends the record.
    pub const FINAL: Self = Self { next: RECORD, level: 0, flags: 0 };
    /// For a walk that only cuts a record into fields, and so does not follow the nodes.
    pub const TO_NEXT_FIELD: Self = Self { level: RECORD_LEVEL as u16, ..Self::FINAL };
    /// Marks a gap in the table.
    const NONE: Self = Self { next: u32::MAX, ..Self::FINAL };
}

/// An exit that the table does not have. Under `geo^(lat^lon),id`, the comma in `1,7` ends `geo`
/// early, and the second `^` in `1^2^3,7` makes it too long.
pub(super) struct Detour {
    pub exit: Exit,
    /// The outermost structure that lacks components.
    pub short: Option<u32>,
    /// The structure that has too many.
    pub overrun: Option<u32>,
    /// Whether the record ends before its last column.
    pub lacks_fields: bool,
}

/// The record, a column, a list's item or a component. The children of a node are adjacent.
#[derive(Clone, Debug)]
pub(super) struct RouteNode {
    parent: u32,
    pub level: u8,
    pub delimiter: u8,
    pub is_list: bool,
    pub children: usize,
    /// Whether a cell may break the shape here, because nothing reads it.
    pub is_unread: bool,
    /// Whether no sibling follows.
    is_last: bool,
    /// The leaf with which a value of this node starts.
    first_leaf: u32,
    /// An extra leaf that stands for all the components past a structure's last.
    surplus: u32,
}

impl RouteNode {
    /// The exit by this container's delimiter.
    fn exit_to(&self, next: u32) -> Exit {
        Exit { next, level: self.level.into(), flags: if self.is_list { Leaf::ITEM } else { 0 } }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Routes {
    nodes: Vec<RouteNode>,
    /// A row for each delimiter, with an entry for each node: the exit, if a sound record may have
    /// that delimiter there.
    expected: Vec<Exit>,
    /// Where each byte's row starts. For a byte that is no delimiter, this is past the table's end.
    rows: [u32; 256],
    /// The delimiters of the nested columns, each once.
    pub delimiters: Vec<u8>,
    /// Whether each nested column is walked by itself, after the record has been cut into cells.
    pub is_within_cells: bool,
}

impl Routes {
    pub fn new(record: Layout<'_>, quotes_cells: bool) -> Self {
        let mut nodes = nodes_of(record);
        let mut delimiters = Vec::new();
        for node in &nodes[1..] {
            if node.children > 0 && !delimiters.contains(&node.delimiter) {
                delimiters.push(node.delimiter);
            }
        }
        let is_within_cells = quotes_cells && !delimiters.is_empty();
        if is_within_cells {
            // The walk of one cell meets no separator, and ends where the cell does.
            nodes[0].delimiter = u8::MAX;
            nodes[1..=record.child_count()].iter_mut().for_each(|column| column.is_last = true);
        }

        let (mut expected, mut rows) = (Vec::new(), [u32::MAX; 256]);
        for &byte in [END, nodes[0].delimiter].iter().chain(&delimiters) {
            let row = expected.len();
            rows[usize::from(byte)] = row as u32;
            expected.push(if byte == END { Exit::FINAL } else { Exit::NONE });
            for (id, node) in nodes.iter().enumerate().skip(1) {
                let parent = &nodes[node.parent as usize];
                expected.push(match (parent.delimiter == byte, node.is_last) {
                    (true, _) if parent.is_list => parent.exit_to(node.first_leaf),
                    (true, false) => parent.exit_to(nodes[id + 1].first_leaf),
                    // A last child may also end in any way that its parent may.
                    (_, true) => expected[row + node.parent as usize],
                    (false, false) => Exit::NONE,
                });
            }
        }
        Self { nodes, expected, rows, delimiters, is_within_cells }
    }

    pub fn node(&self, id: u32) -> &RouteNode {
        &self.nodes[id as usize]
    }

    pub fn first_leaf(&self, id: u32) -> u32 {
        self.node(id).first_leaf
    }

    pub fn columns(&self) -> usize {
        self.node(RECORD).children
    }

    pub fn is_nested_column(&self, column: usize) -> bool {
        column < self.columns() && self.nodes[column + 1].children > 0
    }

    /// Of the containers around a leaf that are deeper than `level`, the outermost whose delimiter
    /// is in `text`.
    pub fn container_cut_by(&self, leaf: u32, level: u16, text: &[u8]) -> Option<&RouteNode> {
        let mut container = self.node(self.node(leaf).parent);
        let mut outermost = None;
        while u16::from(container.level) > level.max(RECORD_LEVEL.into()) {
            if text.contains(&container.delimiter) {
                outermost = Some(container);
            }
            container = self.node(container.parent);
        }
        outermost
    }

    /// The exit for `byte`, if a sound record may have it after this leaf.
    pub fn expected(&self, leaf: u32, byte: u8) -> Option<&Exit> {
        let at = (self.rows[usize::from(byte)] as usize).saturating_add(leaf as usize);
        self.expected.get(at).filter(|exit| exit.next != Exit::NONE.next)
    }

    /// The exit for any other `byte`, or `None` if it is mere text here.
    pub fn detour(&self, leaf: u32, byte: u8) -> Option<Detour> {
        let (mut id, mut short, mut lacks_fields) = (leaf, None, false);
        while id != RECORD {
            let node = self.node(id);
            let parent = self.node(node.parent);
            if parent.delimiter == byte {
                let (next, overrun) = match (parent.is_list, node.is_last) {
                    (true, _) => (node.first_leaf, None),
                    (false, false) => (self.first_leaf(id + 1), None),
                    (false, true) => (parent.surplus, Some(node.parent)),
                };
                return Some(Detour { exit: parent.exit_to(next), short, overrun, lacks_fields });
            }
            match node.parent {
                _ if node.is_last => {}
                RECORD => lacks_fields = true,
                structure => short = Some(structure),
            }
            id = node.parent;
        }
        (byte == END).then_some(Detour { exit: Exit::FINAL, short, overrun: None, lacks_fields })
    }
}

/// A node that has children, while the nodes are being numbered.
struct Container<'h> {
    layout: Layout<'h>,
    id: usize,
    first_child: usize,
}

/// The header's nodes level by level, and after them the surplus leaves.
fn nodes_of(record: Layout<'_>) -> Vec<RouteNode> {
    let node = |layout: Layout<'_>, id: usize| RouteNode {
        parent: RECORD,
        level: layout.level,
        delimiter: layout.delimiter,
        is_list: layout.shape == Shape::List,
        children: layout.child_count(),
        is_unread: layout.column.is_some_and(|column| column.is_unread() && column.is_nested()),
        is_last: false,
        first_leaf: id as u32,
        surplus: 0,
    };
    let mut nodes = vec![node(record, 0)];
    let mut containers = vec![Container { layout: record, id: 0, first_child: 0 }];
    let mut next = 0;
    while let Some(&Container { layout, id, .. }) = containers.get(next) {
        containers[next].first_child = nodes.len();
        for index in 0..layout.child_count() {
            let mut child = node(layout.child(index), nodes.len());
            child.parent = id as u32;
            child.is_last = index + 1 == layout.child_count();
            child.is_unread |= nodes[id].is_unread;
            if child.children > 0 {
                let layout = layout.child(index);
                containers.push(Container { layout, id: nodes.len(), first_child: 0 });
            }
            nodes.push(child);
        }
        next += 1;
    }
    for &Container { layout, id, first_child } in containers.iter().rev() {
        let Some(last) = layout.child_count().checked_sub(1) else { continue };
        let surplus = nodes.len() as u32;
        (nodes[id].first_leaf, nodes[id].surplus) = (nodes[first_child].first_leaf, surplus);
        nodes.push(RouteNode { first_leaf: surplus, ..nodes[first_child + last].clone() });
    }
    nodes
}

//! Where each delimiter leads from each leaf of a header.
//!
//! A byte is a delimiter only for the levels that enclose the leaf in hand, so the scanner keeps
//! its place in the header as it goes.

use super::tape::Leaf;
use crate::header::layout::{Node, RECORD_LEVEL, Shape};

/// Stands for the end of the record or cell. UTF-8 has no such byte.
pub(super) const END: u8 = 0xFE;
const NO_DELIMITER: u8 = 0xFF;

/// The end and six delimiters have a class each. All other bytes are in class 0, and go the long way.
const CLASSES: usize = 8;

/// What ends a leaf, and the leaf that comes next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exit {
    pub next: u32,
    pub level: u16,
    /// [`Leaf::ITEM`] for a list's delimiter.
    pub flags: u16,
}

const FINAL_EXIT: Exit = Exit { next: 0, level: 0, flags: 0 };
const NO_EXIT: Exit = Exit { next: u32::MAX, ..FINAL_EXIT };

/// An exit that leaves a structure early or overruns it.
pub(super) struct Detour {
    pub exit: Exit,
    /// The outermost structure that lacks components, or the one that has too many.
    pub short: Option<u32>,
    pub overrun: Option<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct Place {
    pub parent: u32,
    pub level: u8,
    pub delimiter: u8,
    pub is_list: bool,
    pub components: usize,
    /// Whether a cell may break the shape here, as nothing reads it.
    pub is_unread: bool,
    is_last: bool,
    first_leaf: u32,
    /// Stands for the components past a structure's last.
    surplus: u32,
}

/// Indexed by layout node. The surplus places follow the header's own.
#[derive(Clone, Debug)]
pub(super) struct Routes {
    /// For each leaf and class of byte, the exit if it is one that the header leads us to expect.
    expected: Vec<[Exit; CLASSES]>,
    classes: [u8; 256],
    pub places: Vec<Place>,
}

impl Routes {
    /// With `within_cells`, each column is scanned by itself and has no separator after it.
    pub fn new(nodes: &[Node<'_>], within_cells: bool) -> Self {
        let mut places: Vec<Place> = (nodes.iter().enumerate())
            .map(|(id, node)| Place {
                parent: node.parent as u32,
                level: node.level,
                delimiter: node.delimiter,
                is_list: node.shape == Shape::List,
                components: node.children.len(),
                is_unread: node.column.is_some_and(|column| column.is_unread && column.is_nested()),
                is_last: nodes[node.parent].children.end == id + 1
                    || (within_cells && node.parent == 0),
                first_leaf: id as u32,
                surplus: 0,
            })
            .collect();
        for id in 1..places.len() {
            places[id].is_unread |= places[nodes[id].parent].is_unread;
        }
        if within_cells {
            places[0].delimiter = NO_DELIMITER;
        }
        for (id, node) in nodes.iter().enumerate().rev().filter(|(_, n)| !n.children.is_empty()) {
            let surplus = places.len() as u32;
            places[id].first_leaf = places[node.children.start].first_leaf;
            places[id].surplus = surplus;
            let last = places[node.children.end - 1].clone();
            places.push(Place { first_leaf: surplus, ..last });
        }

        let mut classes = [0; 256];
        let delimiters =
            places.iter().filter(|place| place.components > 0).map(|place| place.delimiter);
        let mut free = 1..CLASSES as u8;
        for byte in [END].into_iter().chain(delimiters) {
            let class = &mut classes[usize::from(byte)];
            *class = if *class == 0 { free.next().unwrap_or(0) } else { *class };
        }
        let mut expected = vec![[NO_EXIT; CLASSES]];
        expected[0][usize::from(classes[usize::from(END)])] = FINAL_EXIT;
        for (id, place) in places.iter().enumerate().skip(1) {
            let parent = &places[place.parent as usize];
            // A last child may also end in any way that its parent may.
            let mut exits =
                if place.is_last { expected[place.parent as usize] } else { [NO_EXIT; CLASSES] };
            if parent.is_list || !place.is_last {
                let next =
                    if parent.is_list { place.first_leaf } else { places[id + 1].first_leaf };
                exits[usize::from(classes[usize::from(parent.delimiter)])] =
                    Self::exit(parent, next);
            }
            exits[0] = NO_EXIT;
            expected.push(exits);
        }
        Self { expected, classes, places }
    }

    fn exit(container: &Place, next: u32) -> Exit {
        Exit {
            next,
            level: container.level.into(),
            flags: if container.is_list { Leaf::ITEM } else { 0 },
        }
    }

    #[inline]
    pub fn first_leaf(&self, node: usize) -> u32 {
        self.places[node].first_leaf
    }

    /// Whether a value of the leaf's parent could consist of this leaf alone.
    #[inline]
    pub fn may_be_whole(&self, leaf: u32) -> bool {
        let parent = self.places[leaf as usize].parent;
        parent != 0 && self.places[parent as usize].first_leaf == leaf
    }

    /// The exit for `byte`, if it is one that the header leads us to expect.
    #[inline(always)]
    pub fn expected(&self, leaf: u32, byte: u8) -> Option<&Exit> {
        let class = usize::from(self.classes[usize::from(byte)]) % CLASSES;
        Some(&self.expected.get(leaf as usize)?[class]).filter(|exit| exit.next != NO_EXIT.next)
    }

    /// The exit for any other `byte`, or `None` if it is text here.
    pub fn detour(&self, leaf: u32, byte: u8) -> Option<Detour> {
        let mut short = None;
        let mut id = leaf as usize;
        while id != 0 {
            let place = &self.places[id];
            let parent = &self.places[place.parent as usize];
            if parent.delimiter == byte {
                let (next, overrun) = match (parent.is_list, place.is_last) {
                    (true, _) => (place.first_leaf, None),
                    (false, false) => (self.places[id + 1].first_leaf, None),
                    (false, true) => (parent.surplus, Some(place.parent)),
                };
                return Some(Detour { exit: Self::exit(parent, next), short, overrun });
            }
            // The record's fields are counted apart.
            if !place.is_last && parent.level > RECORD_LEVEL {
                short = Some(place.parent);
            }
            id = place.parent as usize;
        }
        (byte == END).then_some(Detour { exit: FINAL_EXIT, short, overrun: None })
    }
}

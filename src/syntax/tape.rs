//! One record as a flat run of leaves.

use std::ops::Range;

use crate::error::Spot;
use crate::header::layout::{Idiom, Node, RECORD_LEVEL, Shape};

/// A value that is not split further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Leaf {
    /// The text, without its quotes, as offsets in the record or in the tape's scratch.
    pub start: u32,
    pub end: u32,
    /// The level of the container whose delimiter ended the leaf; 0 at the end of the record.
    pub level: u16,
    pub flags: u16,
}

impl Leaf {
    /// In quotes of its own, which make even an empty leaf a value.
    pub const QUOTED: u16 = 1;
    /// A whole cell in quotes that say nothing about its value.
    pub const CELL_QUOTED: u16 = 1 << 1;
    /// Holds doubled quotes.
    pub const ESCAPED: u16 = 1 << 2;
    /// Holds quotes that were doubled twice.
    pub const ESCAPED_AGAIN: u16 = 1 << 3;
    /// The text is in the scratch, with its quotes undoubled.
    pub const SCRATCH: u16 = 1 << 4;
    /// The text is a null marker.
    pub const NULL: u16 = 1 << 5;
    /// Ended by a list's delimiter.
    pub const ITEM: u16 = 1 << 6;

    pub const EMPTY: Self = Self { start: 0, end: 0, level: 0, flags: 0 };

    #[inline(always)]
    pub fn new(range: Range<usize>, level: u16, flags: u16) -> Self {
        // The record size limit keeps offsets within 32 bits.
        Self { start: range.start as u32, end: range.end as u32, level, flags }
    }

    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline(always)]
    pub fn has(self, flags: u16) -> bool {
        self.flags & flags != 0
    }

    /// Whether there is no text, with or without quotes.
    #[inline(always)]
    pub fn is_textless(self) -> bool {
        self.start == self.end || self.has(Self::NULL)
    }

    /// Whether there is no value.
    #[inline(always)]
    pub fn is_absent(self) -> bool {
        self.is_textless() && !self.has(Self::QUOTED)
    }

    /// Whether this is the last leaf of its field.
    #[inline(always)]
    pub fn ends_field(self) -> bool {
        self.level <= u16::from(RECORD_LEVEL)
    }
}

/// Reused from record to record.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tape {
    pub leaves: Vec<Leaf>,
    pub scratch: String,
    /// For each leaf in the scratch: its index, and where it stands in the record.
    origins: Vec<(usize, Range<usize>)>,
}

impl Tape {
    #[inline]
    pub fn clear(&mut self) {
        self.leaves.clear();
        self.scratch.clear();
        self.origins.clear();
    }

    #[inline]
    pub fn text<'a>(&'a self, record: &'a str, leaf: Leaf) -> &'a str {
        let source = if leaf.has(Leaf::SCRATCH) { &self.scratch } else { record };
        source.get(leaf.range()).unwrap_or_default()
    }

    /// Where a leaf stands in the record.
    pub fn origin(&self, index: usize) -> Range<usize> {
        match self.origins.binary_search_by_key(&index, |(index, _)| *index) {
            Ok(found) => self.origins[found].1.clone(),
            Err(_) => self.leaves.get(index).map_or(0..0, |leaf| leaf.range()),
        }
    }

    /// The last leaf of the value that starts at `first`, in a node of this level.
    pub fn last_leaf(&self, first: usize, level: u16) -> usize {
        let mut rest = self.leaves.iter().skip(first);
        first + rest.position(|leaf| leaf.level < level).unwrap_or(0)
    }

    /// Moves the text of each leaf that has doubled quotes to the scratch, undoubled.
    pub(super) fn unescape(&mut self, record: &str, quote: u8) {
        for (index, leaf) in self.leaves.iter_mut().enumerate() {
            if leaf.has(Leaf::ESCAPED) {
                let start = self.scratch.len();
                let width = if leaf.has(Leaf::ESCAPED_AGAIN) { 4 } else { 2 };
                undouble(&record[leaf.range()], quote, width, &mut self.scratch);
                self.origins.push((index, leaf.range()));
                let flags = leaf.flags | Leaf::SCRATCH;
                *leaf = Leaf::new(start..self.scratch.len(), leaf.level, flags);
            }
        }
    }

    /// The way to a value, such as `items[1].qty`.
    pub fn path(&self, nodes: &[Node<'_>], spot: Spot) -> String {
        let mut steps = Vec::new();
        let mut id = spot.node;
        while let Some(node) = nodes.get(id).filter(|_| id != 0) {
            let parent = &nodes[node.parent];
            if parent.shape == Shape::List {
                let level = u16::from(parent.level);
                let before = self.leaves.iter().take(spot.leaf).rev().map(|leaf| leaf.level);
                let index = before.take_while(|&l| l >= level).filter(|&l| l == level).count();
                steps.push(format!("[{index}]"));
            } else if parent.shape == Shape::Structure && parent.idiom != Idiom::Wrapper {
                steps.push(format!(".{}", node.name()));
            }
            id = node.parent;
        }
        let path: String = steps.into_iter().rev().collect();
        path.strip_prefix('.').unwrap_or(&path).to_owned()
    }
}

/// Appends `text` with one quote for each run of `width`. A shorter run is the closing quote,
/// which only stands in a leaf if text after it is allowed.
pub(super) fn undouble(mut text: &str, quote: u8, width: usize, out: &mut String) {
    while let Some(at) = memchr::memchr(quote, text.as_bytes()) {
        let run = text.as_bytes()[at..].iter().take(width).take_while(|&&byte| byte == quote);
        if run.count() < width {
            out.push_str(&text[..at]);
            let rest = text.get(at + width / 2..).unwrap_or_default();
            return match width {
                2 => out.push_str(rest),
                _ => undouble(rest, quote, 2, out),
            };
        }
        out.push_str(&text[..=at]);
        text = &text[at + width..];
    }
    out.push_str(text);
}

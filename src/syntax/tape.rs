//! One record as a flat run of leaves.
//!
//! The nesting is kept in the level of the delimiter that ends each leaf. Under `id,tags[~]`, the
//! record `1,a~b` is `1` at level 1, `a` at level 2, and `b` at level 0 for the line end.

use std::ops::Range;

use crate::error::{Spot, prefix};
use crate::header::Column;
use crate::header::layout::{RECORD_LEVEL, are_alternatives, is_wrapper};
use crate::quotes::Quotes;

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
    /// The only item of a list, and a real empty string. Otherwise a lone `""` stands for an item
    /// with no value, and only tells the list from an empty one.
    pub const OWN_QUOTES: u16 = 1 << 7;

    /// Stands for a value that the record does not have.
    pub const LEFT_OUT: Self = Self { start: 0, end: 0, level: 0, flags: 1 << 8 };

    pub fn is_left_out(self) -> bool {
        self.has(Self::LEFT_OUT.flags)
    }

    pub fn new(range: Range<usize>, level: u16, flags: u16) -> Self {
        // The record size limit keeps offsets within 32 bits.
        Self { start: range.start as u32, end: range.end as u32, level, flags }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn has(self, flags: u16) -> bool {
        self.flags & flags != 0
    }

    /// Whether there is no text, with or without quotes.
    pub fn is_textless(self) -> bool {
        self.start == self.end || self.has(Self::NULL)
    }

    /// Whether there is no value.
    pub fn is_absent(self) -> bool {
        self.is_textless() && !self.has(Self::QUOTED)
    }

    /// Whether this is the last leaf of its field.
    pub fn ends_field(self) -> bool {
        self.level <= u16::from(RECORD_LEVEL)
    }
}

/// Reused from record to record.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tape {
    pub leaves: Vec<Leaf>,
    /// The first leaf of each field. Empty if each field is one leaf.
    pub starts: Vec<u32>,
    /// The text of the leaves that differ from the record's, as their quotes have been undoubled.
    pub scratch: String,
    /// One for each such leaf, in order.
    origins: Vec<LeafOrigin>,
    /// The text of a leaf that was quoted twice, between its two unescapings.
    once: String,
    quote: u8,
    /// Whether the leaves are cut from cells that have quotes of their own.
    has_cells: bool,
}

/// Where a leaf whose text is in the scratch stands in the record.
#[derive(Clone, Debug)]
struct LeafOrigin {
    leaf: usize,
    range: Range<usize>,
}

impl Tape {
    pub(super) fn new(quote: u8, has_cells: bool) -> Self {
        Self { quote, has_cells, ..Self::default() }
    }

    /// Fills `starts` for a record that has this many fields.
    pub(super) fn find_starts(&mut self, fields: usize) {
        self.starts.resize(fields, 0);
        let mut field = 1;
        // Writing every time spares a branch that cannot be predicted.
        for (next, leaf) in (1..).zip(&self.leaves) {
            let Some(start) = self.starts.get_mut(field) else { break };
            *start = next;
            field += usize::from(leaf.ends_field());
        }
    }

    /// A leaf whose text is not in the record.
    pub fn in_scratch(&mut self, text: &str, level: u16, flags: u16) -> Leaf {
        let start = self.scratch.len();
        self.scratch.push_str(text);
        Leaf::new(start..self.scratch.len(), level, flags | Leaf::SCRATCH)
    }

    /// The leaves from `first` to `last` as one, with their delimiters and quotes. `None` if the
    /// record has that text only with a cell's doubled quotes.
    pub fn joined(&self, record: &str, first: usize, last: usize) -> Option<Leaf> {
        let (bytes, start, end) =
            (record.as_bytes(), self.origin(first).start, self.origin(last).end);
        let quotes = |leaf: usize, at: usize| {
            usize::from(self.leaves[leaf].has(Leaf::QUOTED) && bytes.get(at) == Some(&self.quote))
        };
        let range = start - quotes(first, start.wrapping_sub(1))..end + quotes(last, end);
        let is_doubled = self.has_cells && bytes[range.clone()].contains(&self.quote);
        (!is_doubled).then(|| Leaf::new(range, self.leaves[last].level, 0))
    }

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
        match self.origins.binary_search_by_key(&index, |origin| origin.leaf) {
            Ok(found) => self.origins[found].range.clone(),
            Err(_) => self.leaves.get(index).map_or(0..0, |leaf| leaf.range()),
        }
    }

    /// The last leaf of the value that starts at `first`, in a node of this level.
    pub fn last_leaf(&self, first: usize, level: u16) -> usize {
        let mut rest = self.leaves.iter().skip(first);
        first + rest.position(|leaf| leaf.level < level).unwrap_or(0)
    }

    /// Moves the text of each leaf that has escapes to the scratch, without them.
    pub(super) fn unescape(&mut self, record: &str, quotes: Quotes) {
        for (index, leaf) in self.leaves.iter_mut().enumerate() {
            if leaf.has(Leaf::ESCAPED) {
                let start = self.scratch.len();
                quotes.unescape(&record[leaf.range()], &mut self.scratch);
                if leaf.has(Leaf::ESCAPED_AGAIN) {
                    self.once.clear();
                    self.once.push_str(&self.scratch[start..]);
                    self.scratch.truncate(start);
                    quotes.unescape(&self.once, &mut self.scratch);
                }
                self.origins.push(LeafOrigin { leaf: index, range: leaf.range() });
                let flags = leaf.flags | Leaf::SCRATCH;
                *leaf = Leaf::new(start..self.scratch.len(), leaf.level, flags);
            }
        }
    }

    /// The way to a value, such as `items[1].qty`.
    pub fn path(&self, columns: &[Column], spot: Spot) -> String {
        // The value's position within its container of this level is the count of that
        // container's delimiters before it.
        let index_at = |level: u16| {
            let before = self.leaves.iter().take(spot.leaf).rev().map(|leaf| leaf.level);
            before.take_while(|&it| it >= level).filter(|&it| it == level).count()
        };
        let (mut path, mut parts, mut is_item) = (String::new(), columns, false);
        let mut levels = u16::from(RECORD_LEVEL)..spot.level;
        while let Some(column) = levels.next().and_then(|level| parts.get(index_at(level))) {
            if !(are_alternatives(parts) || (is_item && is_wrapper(parts))) {
                let name = column.name();
                path.extend([if path.is_empty() { "" } else { "." }, prefix(name, 1000)]);
            }
            (parts, is_item) = (column.components(), column.list_delimiter().is_some());
            if let Some(level) = column.list_delimiter().and_then(|_| levels.next()) {
                path += &format!("[{}]", index_at(level));
            }
        }
        path
    }
}

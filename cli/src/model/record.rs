//! One record on its way from a reader to a writer.
//!
//! All of its text stands in one string and all of its values in one vector. The next record uses
//! both again, so passing a record on allocates nothing.

/// What a value is. Every leaf is held as text, and its kind says how to read that text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    /// A key that a JSON object lacks, or a form that a value does not take.
    #[default]
    Absent,
    Null,
    /// A leaf of CSV++, which may turn out to be of any type.
    Untyped,
    /// A leaf that is text for certain, even if it reads `12`.
    Text,
    /// `true` or `false`.
    Bool,
    /// A number as JSON spells it, or `NaN`, `inf` or `-inf`.
    Number,
    /// `2024-03-05`.
    Date,
    /// `10:30:00`, perhaps with a fraction.
    Time,
    /// `2024-03-05T10:30:00`, perhaps with a fraction and a zone.
    Timestamp,
    List,
    /// A structure, with a child for each part of its [`Field`](super::Field).
    Parts,
    /// A JSON object as it was read: its children are keys and values in turn. Once the record has
    /// its shape, this is left only for `{}` in a place where no object has a key.
    Object,
}

impl Kind {
    pub fn is_leaf(self) -> bool {
        !matches!(self, Self::Absent | Self::Null | Self::List | Self::Parts | Self::Object)
    }
}

/// A value in a [`Record`]: a range of its text for a leaf, or else a range of its nodes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    pub kind: Kind,
    start: usize,
    length: usize,
}

impl Node {
    pub const ABSENT: Self = Self::empty(Kind::Absent);
    pub const NULL: Self = Self::empty(Kind::Null);

    /// A leaf with no text, or a list with no items.
    pub const fn empty(kind: Kind) -> Self {
        Self { kind, start: 0, length: 0 }
    }

    pub fn with_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// A list without the items after these.
    pub fn first_items(self, count: usize) -> Self {
        Self { length: self.length.min(count), ..self }
    }

    /// The number of its items or parts.
    pub fn count(self) -> usize {
        if self.kind.is_leaf() { 0 } else { self.length }
    }

    /// Whether an empty cell would say as much.
    pub fn is_empty(self) -> bool {
        self.length == 0
    }
}

#[derive(Default)]
pub struct Record {
    text: String,
    nodes: Vec<Node>,
    /// The children of the lists that are still open, innermost last.
    waiting: Vec<Node>,
}

/// A list or structure that is being filled by [`Record::push`].
pub struct Open(usize);

impl Record {
    pub fn clear(&mut self) {
        self.text.clear();
        self.nodes.clear();
        self.waiting.clear();
    }

    #[inline]
    pub fn leaf(&mut self, kind: Kind, text: &str) -> Node {
        let start = self.text.len();
        self.text.push_str(text);
        Node { kind, start, length: text.len() }
    }

    /// A leaf whose text `write` appends to the string that it is given.
    pub fn leaf_with<E>(
        &mut self,
        kind: Kind,
        write: impl FnOnce(&mut String) -> Result<(), E>,
    ) -> Result<Node, E> {
        let start = self.text.len();
        write(&mut self.text)?;
        Ok(Node { kind, start, length: self.text.len() - start })
    }

    #[inline]
    pub fn open(&self) -> Open {
        Open(self.waiting.len())
    }

    /// Adds a child to what was opened last.
    #[inline]
    pub fn push(&mut self, child: Node) {
        self.waiting.push(child);
    }

    #[inline]
    pub fn close(&mut self, open: Open, kind: Kind) -> Node {
        let start = self.nodes.len();
        self.nodes.extend_from_slice(&self.waiting[open.0..]);
        self.waiting.truncate(open.0);
        Node { kind, start, length: self.nodes.len() - start }
    }

    /// A list or structure of `count` absent children, to be [set](Self::set_child) in any order.
    #[inline]
    pub fn reserve(&mut self, kind: Kind, count: usize) -> Node {
        let start = self.nodes.len();
        self.nodes.resize(start + count, Node::ABSENT);
        Node { kind, start, length: count }
    }

    /// The entry of a map.
    pub fn pair(&mut self, key: Node, value: Node) -> Node {
        self.nodes.extend([key, value]);
        Node { kind: Kind::Parts, start: self.nodes.len() - 2, length: 2 }
    }

    /// Past the last child, and for a value that has no children, this is absent.
    #[inline]
    pub fn child(&self, parent: Node, index: usize) -> Node {
        if index < parent.count() { self.nodes[parent.start + index] } else { Node::ABSENT }
    }

    #[inline]
    pub fn set_child(&mut self, parent: Node, index: usize, child: Node) {
        debug_assert!(index < parent.count());
        self.nodes[parent.start + index] = child;
    }

    #[inline]
    pub fn get(&self, node: Node) -> Datum<'_> {
        Datum { record: self, node }
    }
}

/// A value to look at. Its names are in its [`Field`](super::Field).
#[derive(Clone, Copy)]
pub struct Datum<'r> {
    record: &'r Record,
    node: Node,
}

impl<'r> Datum<'r> {
    #[inline]
    pub fn kind(self) -> Kind {
        self.node.kind
    }

    /// The text, if this is a leaf.
    #[inline]
    pub fn text(self) -> Option<&'r str> {
        let Node { kind, start, length } = self.node;
        kind.is_leaf().then(|| &self.record.text[start..start + length])
    }

    /// Whether an empty cell would say as much.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.node.is_empty()
    }

    /// The items or the parts. Other values have none.
    #[inline]
    pub fn children(self) -> impl ExactSizeIterator<Item = Self> + Clone {
        let Self { record, node } = self;
        let nodes = match node.count() {
            0 => &[],
            count => &record.nodes[node.start..node.start + count],
        };
        nodes.iter().map(move |&node| Self { record, node })
    }

    #[inline]
    pub fn child(self, index: usize) -> Self {
        self.record.get(self.record.child(self.node, index))
    }

    /// A value that is not there.
    pub fn absent(self) -> Self {
        self.record.get(Node::ABSENT)
    }

    /// The keys and values of an [object](Kind::Object).
    #[inline]
    pub fn entries(self) -> impl Iterator<Item = (&'r str, Self)> {
        let mut children = self.children();
        std::iter::from_fn(move || Some((children.next()?.text()?, children.next()?)))
    }

    /// The one child that is not absent, with its index.
    pub fn sole_child(self) -> Option<(usize, Self)> {
        let mut present = self.children().enumerate().filter(|(_, it)| it.kind() != Kind::Absent);
        present.next().filter(|_| present.next().is_none())
    }

    /// The bytes of text and the number of values in the whole record, added up.
    pub fn size_of_record(self) -> usize {
        self.record.text.len() + self.record.nodes.len()
    }
}

/// Why a value has no place in the shape that it is to take.
#[derive(Debug)]
pub struct Misfit {
    /// As in `items[2].price`, with a dot before the first name too.
    path: String,
    cause: String,
}

impl Misfit {
    pub fn new(cause: impl Into<String>) -> Box<Self> {
        Box::new(Self { path: String::new(), cause: cause.into() })
    }

    pub fn in_part(mut self: Box<Self>, name: &str) -> Box<Self> {
        self.path = format!(".{name}{}", self.path);
        self
    }

    pub fn in_item(mut self: Box<Self>, index: usize) -> Box<Self> {
        self.path = format!("[{index}]{}", self.path);
        self
    }
}

impl std::fmt::Display for Misfit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.path.strip_prefix('.').unwrap_or(&self.path) {
            "" => f.write_str(&self.cause),
            path => write!(f, "{path}: {}", self.cause),
        }
    }
}

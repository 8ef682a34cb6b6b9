//! The plan: for each value of a record, where it is and what it is to the type.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use super::binder::{Binder, Naming};
use super::deferred::{Choice, Tagged, Unfinished};
use super::node::{Address, Node};
use super::plan::Rules;
use crate::error::Error;
use crate::trace::{Kind, Member, Need, Want};

#[derive(Debug)]
pub(crate) struct Place {
    /// Whether the value is one leaf, and for text one that needs no second look.
    pub is_plain: bool,
    /// For such a leaf, what a type that asks for any value is shown.
    pub shortcut: Shortcut,
    /// Copies of the node's, which every record needs.
    pub address: Address,
    pub level: u16,
    pub is_spread: bool,
    /// Whether quotes around nothing are no value here, as they could be any of several components.
    pub has_several_parts: bool,
    /// Whether it is an `Option` or a string, so that [`Self::takes_empty`] need not be asked.
    pub surely_takes_empty: bool,
    pub inside: Inside,
    pub node: Arc<Node>,
    pub want: Arc<Want>,
    pub(super) naming: Naming,
    pub(super) takes_empty: OnceLock<bool>,
    /// The same node for a type that asks for something else than `want` says.
    other: OnceLock<Arc<Place>>,
    without_data: OnceLock<Arc<Place>>,
}

/// The commonest kinds, which need not be looked up for each cell.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shortcut {
    Text,
    /// Text, once the type is known to read no dates or amounts.
    MaybeText,
    /// A variant's name, which may have spaces around it.
    Name,
    /// Up to this.
    Integer(u64),
    Float,
    Other,
}

/// The parts are in an `Arc`, for which a program has one copy of the code that drops them. For a
/// `Box` it would have one in each module.
#[derive(Debug)]
pub(crate) enum Inside {
    Leaf,
    /// A column that is declared as nested, and is taken as one text.
    Whole,
    Items(Arc<Place>),
    /// A list in a plain cell, such as `["a", "b"]`. It holds the place of such a list.
    Bracketed(Arc<Place>),
    Positions(Arc<Positions>),
    Fields(Arc<Fields>),
    Pairs(Arc<Pairs>),
    Variants(Arc<Variants>),
    /// The value is in whichever of these is filled, or else in the one of this number.
    Forms(Arc<[Place]>, usize),
    Choice(Arc<Choice>),
    Tagged(Arc<Tagged>),
    Unfinished(Arc<Unfinished>),
    /// The header says less than the type, as a plain `ship` for an address that was always `None`.
    /// That holds while the cell is empty.
    OnlyEmpty(OnceLock<Arc<Place>>),
    /// No value can be read here.
    Refused(Error),
    /// Nothing is known until the type asks.
    Unplanned,
}

/// Values that go by position.
#[derive(Debug)]
pub(crate) struct Positions {
    pub places: Vec<Place>,
    pub count: Count,
    /// For the fields of a record past its last column.
    pub surplus: Option<Place>,
    /// Whether the file has them in this order, and not as `x.1,x.0`.
    pub is_in_order: bool,
}

impl Positions {
    pub(super) fn inside(places: Vec<Place>, count: Count, surplus: Option<Place>) -> Inside {
        let is_in_order = places.is_sorted_by_key(|place| place.node.index());
        Inside::Positions(Arc::new(Self { places, count, surplus, is_in_order }))
    }
}

/// Which of the positions the type is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    /// A tuple of this length, after which any other components have to be empty.
    Tuple(usize),
    /// The same from a list, which has to have just this length.
    Exactly(usize),
    All,
    /// The fields of the record from this one on, less the empty ones that have no name.
    FieldsFrom(usize),
    /// Up to the last that is filled, as for `items.0,items.1`.
    ToLastFilled,
    /// Those that are filled, as for `Tags,Tags`.
    Filled,
}

/// Values that go by name.
#[derive(Debug, Default)]
pub(crate) struct Fields {
    /// Those that the type has a field for.
    pub named: Vec<Part>,
    /// The entries of a map, or the columns that no field takes.
    pub others: Vec<Part>,
    /// Their columns, if each has one and is left out when it is empty. A sparse record is passed
    /// over faster by these.
    pub other_columns: Vec<u32>,
    /// What a struct that lists its fields has listed.
    pub listed: &'static [&'static str],
    /// Whether `named` has every field in its order, so that no names have to be given.
    pub is_in_order: bool,
    /// The same for the variant of an internally tagged enum, after its tag.
    pub is_variant_in_order: bool,
    pub shows_empty_others: bool,
    /// Whether the type keeps the `others`.
    pub keeps_others: bool,
    pub denies_others: bool,
    /// Whether they are shown only in case some field takes any value, and so cannot be found.
    pub has_spare_others: bool,
    /// The kind of the others' keys, for a type that does not say.
    pub key_kind: Kind,
    /// For each flattened `Option`: whether it raises and drops a refusal when it is `None`.
    pub options: Vec<bool>,
    /// The required fields that have no column, each with its flattened `Option`.
    pub lacking: Vec<(Cow<'static, str>, Option<usize>)>,
    /// For a struct that lists its fields, whose needs are found when one first matters.
    pub(super) members: Vec<Member>,
    pub(super) needs: OnceLock<Vec<Need>>,
}

#[derive(Debug)]
pub(crate) struct Part {
    pub place: Place,
    pub key: Key,
    /// The flattened `Option` that it is in.
    pub option: Option<usize>,
    /// Whether an empty cell is left out whatever the type would take.
    pub omits_empty: bool,
    pub(super) need: Result<Need, usize>,
}

/// The name under which a value is shown.
#[derive(Debug)]
pub(crate) enum Key {
    Field(Cow<'static, str>),
    /// The node's own.
    Name,
    Spelling,
}

/// A map that is written as a list whose item has two components.
#[derive(Debug)]
pub(crate) struct Pairs {
    pub entry: Place,
    pub key: Place,
    pub value: Place,
    /// For the keys that are a struct's required fields, such as the tag beside a map.
    pub named: Vec<(Cow<'static, str>, Place)>,
}

/// An externally tagged enum.
#[derive(Debug)]
pub(crate) struct Variants {
    pub tag: Place,
    /// The variants that have a component for their data.
    pub data: Vec<(Cow<'static, str>, Place)>,
    /// For a type that only may be an enum: the same node as a struct.
    pub otherwise: Option<Place>,
}

impl Place {
    pub(super) fn new(
        node: &Arc<Node>,
        want: &Arc<Want>,
        naming: Naming,
        mut inside: Inside,
    ) -> Self {
        if let Inside::Fields(fields) = &mut inside
            && let Some(fields) = Arc::get_mut(fields)
            && node.is_spread()
            && !fields.shows_empty_others
            && fields.others.iter().all(|part| !part.place.is_spread)
        {
            fields.other_columns =
                fields.others.iter().map(|part| part.place.node.index()).collect();
        }
        Self {
            is_plain: matches!(inside, Inside::Leaf),
            shortcut: match want.kind() {
                _ if !matches!(inside, Inside::Leaf) || !want.is_traced() => Shortcut::Other,
                Kind::Integer(width) => {
                    Shortcut::Integer(width.max().try_into().unwrap_or(u64::MAX))
                }
                Kind::F64 => Shortcut::Float,
                Kind::Identifier | Kind::Enum(_) => Shortcut::Name,
                Kind::Text if want.is_plain_string() => Shortcut::Text,
                Kind::Text if want.is_inferred() => Shortcut::MaybeText,
                _ => Shortcut::Other,
            },
            address: node.address,
            level: node.level,
            is_spread: node.is_spread(),
            has_several_parts: node.children.len() > 1 && !matches!(inside, Inside::Whole),
            surely_takes_empty: want.is_option()
                || (matches!(inside, Inside::Leaf) && want.is_plain_string()),
            inside,
            node: Arc::clone(node),
            want: Arc::clone(want),
            naming,
            takes_empty: OnceLock::new(),
            other: OnceLock::new(),
            without_data: OnceLock::new(),
        }
    }

    /// The place for a type that has asked for `kind`. That is this one, unless the type could not
    /// be traced or has changed its mind.
    #[inline(always)]
    pub fn serving(&self, kind: Kind, rules: &Rules) -> &Self {
        if self.serves(kind) { self } else { self.serving_anew(kind, rules) }
    }

    #[inline(never)]
    fn serving_anew(&self, kind: Kind, rules: &Rules) -> &Self {
        let mut place = self;
        while !place.serves(kind) {
            let bind =
                || Binder::quiet(rules).place(&self.node, &Want::untraced(kind), self.naming);
            place = place.other.get_or_init(|| Arc::new(bind()));
        }
        place
    }

    #[inline(always)]
    fn serves(&self, kind: Kind) -> bool {
        match (kind, self.want.kind()) {
            (_, Kind::Unknown | Kind::Ignored) => false,
            (Kind::Any | Kind::Silent, planned) if self.want.is_traced() => {
                !matches!(planned, Kind::Verbatim)
            }
            // The plan has chosen text for a buffer.
            (Kind::Any, Kind::Text) | (Kind::Map | Kind::Struct(_), Kind::Hidden) => true,
            (asked, planned) => asked == planned || (asked.is_scalar() && planned.is_scalar()),
        }
    }

    /// The place for the data of an enum's variant that has no component, and so no text.
    pub fn without_data(&self, rules: &Rules) -> &Self {
        let nothing = || Arc::new(Node { level: self.level + 1, ..Node::nothing() });
        let bind = || {
            Binder::quiet(rules).place(&nothing(), &Want::untraced(Kind::Unknown), Naming::Shape)
        };
        self.without_data.get_or_init(|| Arc::new(bind()))
    }

    /// For [`Inside::OnlyEmpty`]: the place of the type's value that has no text.
    pub fn empty<'p>(&self, place: &'p OnceLock<Arc<Self>>, rules: &Rules) -> &'p Self {
        place.get_or_init(|| Arc::new(Binder::quiet(rules).empty(&self.want, self.level)))
    }
}

impl Fields {
    /// `want` is the struct's own.
    pub fn need(&self, part: &Part, want: &Want) -> Need {
        part.need.unwrap_or_else(|member| {
            let needs = || want.needs(&self.members).into_iter().map(|(need, _)| need).collect();
            self.needs.get_or_init(needs)[member]
        })
    }
}

impl Part {
    #[inline]
    pub fn name(&self) -> &str {
        match &self.key {
            Key::Field(name) => name,
            Key::Name => &self.place.node.name,
            Key::Spelling => self.place.node.spelling(),
        }
    }
}

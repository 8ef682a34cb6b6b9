//! The plan: for each value of a record, where it is and what it is to the type.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use super::binder::{Binder, Naming};
use super::choice::Choice;
use super::fields::Names;
use super::node::{Address, Node};
use super::plan::Rules;
use super::tagged::Tagged;
use super::unfinished::Unfinished;
use crate::assumptions::Parser;
use crate::error::Error;
use crate::trace::{FieldNeed, FlatOption, Kind, Member, Need, Tracer, Want};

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
    /// Whether `""` is no value here. In a structure of several components, it could be any one's.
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
    /// The one other place that a value here may need. Which it is depends on `inside`: see
    /// [`Self::empty`], [`Self::as_container`] and [`Self::with_every_name`].
    second: OnceLock<Arc<Place>>,
    /// See [`Self::without_data`].
    without_data: OnceLock<Arc<Place>>,
    /// For [`Inside::Unplanned`]: the types that have been met here.
    met: OnceLock<Box<MetType>>,
}

#[derive(Debug)]
struct MetType {
    tracer: Tracer<'static>,
    place: Place,
    next: OnceLock<Box<MetType>>,
}

/// The commonest kinds, which need not be looked up for each cell.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shortcut {
    Text,
    /// Text, once the type is known to read no dates or amounts.
    MaybeText,
    /// Text for a user's own parser. It is shown as it stands, and respelled only after a refusal.
    OwnText,
    /// The name of one of these variants.
    Variant(&'static [&'static str]),
    /// The tag that has chosen the variant of this name, however the cell spells it.
    Tag(&'static str),
    /// A whole number that is not negative, up to this one.
    Integer(u64),
    Float,
    Other,
}

impl Shortcut {
    fn of(want: &Want, rules: &Rules) -> Self {
        let has_last_word = !matches!(want.parser(), Parser::Chrono | Parser::Decimal);
        match want.kind() {
            _ if !want.is_traced() => Self::Other,
            Kind::Integer(width) => Self::Integer(width.max_u64()),
            Kind::F64 => Self::Float,
            Kind::Enum(names) => Self::Variant(names),
            Kind::Text if want.is_plain_string() => Self::Text,
            Kind::Text if has_last_word && want.is_inferred() => Self::MaybeText,
            // Under `decimal_comma`, each cell's mark is checked.
            Kind::Text if has_last_word && want.is_spared() && !rules.spelling.decimal_comma => {
                Self::OwnText
            }
            _ => Self::Other,
        }
    }
}

/// How a place's value is made of parts.
#[derive(Clone, Debug)]
pub(crate) enum Inside {
    Leaf,
    /// A column that is declared as nested, and is taken as one text.
    Whole,
    Items(Arc<Place>),
    /// A list in a plain cell, such as `["a", "b"]`. It holds the place of such a list.
    Bracketed(Arc<Place>),
    Positions(Arc<PositionsPlan>),
    Fields(Arc<Fields>),
    Pairs(Arc<PairsPlan>),
    Variants(Arc<Variants>),
    /// The value is in whichever of these is filled, or else in the `usual` one.
    Forms {
        forms: Arc<[Place]>,
        usual: usize,
    },
    Choice(Arc<Choice>),
    Tagged(Arc<Tagged>),
    Unfinished(Arc<Unfinished>),
    /// The header says less than the type, as a plain `ship` for an address that was always `None`.
    /// That holds while the cell is empty.
    OnlyEmpty,
    /// No value can be read here.
    Refused(Error),
    /// Nothing is known until the type asks.
    Unplanned,
}

/// Values that go by position.
#[derive(Debug)]
pub(crate) struct PositionsPlan {
    pub places: Vec<Place>,
    pub count: Count,
    /// For the fields of a record past its last column.
    pub surplus: Option<Place>,
    /// Whether the file has them in this order, and not as `x.1,x.0`.
    pub is_in_order: bool,
}

impl PositionsPlan {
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
    /// The numbers of their columns, if each is one column and is left out when it is empty. The
    /// empty cells of a sparse record are skipped faster with these.
    pub other_columns: Vec<u32>,
    /// What a struct that lists its fields has listed.
    pub listed: &'static [&'static str],
    /// Whether `named` has every field in its order, so that no names have to be given.
    pub is_in_order: bool,
    /// The same for the variant of an internally tagged enum, after its tag.
    pub is_variant_in_order: bool,
    /// Whether one of the `others` that is empty is shown all the same, as null or `""`.
    pub shows_empty_others: bool,
    /// Whether the type keeps the `others`, as a map does, or refuses them.
    pub keeps_others: bool,
    pub denies_others: bool,
    /// Whether no field is known to take them. They are shown all the same, because a survey cannot
    /// find a field that refuses no value.
    pub has_unclaimed_others: bool,
    /// The kind of the others' keys, for a type that does not say.
    pub key_kind: Kind,
    pub options: Vec<FlatOption>,
    pub lacking: Vec<Lacking>,
    /// For a struct that lists its fields, whose needs are found when one first matters.
    pub(super) members: Vec<Member>,
    pub(super) needs: OnceLock<Vec<FieldNeed>>,
}

#[derive(Debug)]
pub(crate) struct Part {
    pub place: Place,
    pub key: Key,
    /// The flattened `Option` that it is in.
    pub option: Option<usize>,
    /// Whether an empty cell is left out whatever the type would take.
    pub omits_empty: bool,
    pub(super) need: PartNeed,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum PartNeed {
    Known(Need),
    /// That of the struct's member of this number, which is found when it first matters.
    OfMember(usize),
}

/// A required field that has no column.
#[derive(Debug)]
pub(crate) struct Lacking {
    pub name: Cow<'static, str>,
    /// The flattened `Option` that it is in.
    pub option: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct NamedPlace {
    pub name: Cow<'static, str>,
    pub place: Place,
}

/// The name under which a value is shown.
#[derive(Debug)]
pub(crate) enum Key {
    Field(Cow<'static, str>),
    /// The node's own name, such as `tags`.
    Name,
    /// The node's whole declaration, such as `speed[%]`.
    Spelling,
}

/// A map that is written as a list whose item has two components.
#[derive(Debug)]
pub(crate) struct PairsPlan {
    pub entry: Place,
    pub key: Place,
    pub value: Place,
    /// For the keys that are a struct's required fields, such as the tag beside a map.
    pub named: Vec<NamedPlace>,
}

/// An externally tagged enum.
#[derive(Debug)]
pub(crate) struct Variants {
    pub tag: Place,
    /// The variants that have a component for their data.
    pub data: Vec<NamedPlace>,
    /// For a type that only may be an enum: the same node as a struct.
    pub as_struct: Option<Place>,
}

impl Place {
    pub(super) fn new(
        node: &Arc<Node>,
        want: &Arc<Want>,
        naming: Naming,
        inside: Inside,
        rules: &Rules,
    ) -> Self {
        let is_leaf = matches!(inside, Inside::Leaf);
        // A type that parses its text may get a date or an amount in another spelling.
        let is_parsed = want.kind() == Kind::Text && want.is_traced() && !want.is_plain_string();
        let may_be_respelled = is_parsed && (!rules.strict || want.parser() == Parser::Decimal);
        Self {
            is_plain: is_leaf && !may_be_respelled && want.alternatives().is_empty(),
            shortcut: if is_leaf { Shortcut::of(want, rules) } else { Shortcut::Other },
            address: node.address,
            level: node.level,
            is_spread: node.is_spread(),
            has_several_parts: node.children.len() > 1 && !matches!(inside, Inside::Whole),
            surely_takes_empty: want.is_option() || (is_leaf && want.is_plain_string()),
            inside,
            node: Arc::clone(node),
            want: Arc::clone(want),
            naming,
            takes_empty: OnceLock::new(),
            other: OnceLock::new(),
            second: OnceLock::new(),
            without_data: OnceLock::new(),
            met: OnceLock::new(),
        }
    }

    /// The place for a value of this type. That is this one, unless tracing the record's type could
    /// not get here, as it cannot to the `u32` in `(Sku, u32)` without a value for `Sku`.
    #[inline(always)]
    pub fn for_type(&self, tracer: Tracer<'static>, rules: &Rules) -> &Self {
        if matches!(self.inside, Inside::Unplanned) {
            self.planned_for(tracer, rules)
        } else {
            self
        }
    }

    fn planned_for(&self, tracer: Tracer<'static>, rules: &Rules) -> &Self {
        let mut link = &self.met;
        loop {
            let met = link.get_or_init(|| {
                let place =
                    Binder::quiet(rules).place(&self.node, &Want::of_part(tracer), self.naming);
                Box::new(MetType { tracer, place, next: OnceLock::new() })
            });
            if met.tracer.identity() == tracer.identity() {
                return &met.place;
            }
            link = &met.next;
        }
    }

    /// The place that [`Self::for_type`] has made here, if it has made just one.
    pub fn as_met(&self) -> Option<&Self> {
        self.met.get().filter(|met| met.next.get().is_none()).map(|met| &met.place)
    }

    /// Whether the type has a use for the column or component at this address, or may have.
    pub fn has_field_at(&self, address: Address, rules: &Rules) -> bool {
        let is_there = |place: &Self| match address {
            Address::Column(column) if place.is_spread => place.node.columns.contains(&column),
            _ => place.address == address,
        };
        let has_field = |place: &Self| place.has_field_at(address, rules);
        match &self.inside {
            Inside::Fields(fields) => fields.named.iter().any(|part| is_there(&part.place)),
            Inside::Variants(it) => {
                is_there(&it.tag) || it.data.iter().any(|it| is_there(&it.place))
            }
            Inside::Tagged(tagged) => tagged.has_field_at(address, rules),
            Inside::Choice(choice) => {
                choice.candidates(rules).iter().any(|it| has_field(&it.place))
            }
            Inside::Forms { forms, .. } => forms.iter().any(has_field),
            Inside::Unfinished(unfinished) => match unfinished.finished() {
                Some(finished) => has_field(finished),
                None => unfinished.gap.hides_fields() || has_field(&unfinished.partial),
            },
            _ => false,
        }
    }

    /// The parts that a struct has a field for.
    pub fn fields(&self) -> &[Part] {
        if let Inside::Fields(fields) = &self.inside { &fields.named } else { &[] }
    }

    /// Whether the type takes the keys that are no fields too.
    pub fn keeps_others(&self) -> bool {
        match &self.inside {
            Inside::Fields(fields) => fields.keeps_others,
            Inside::Forms { forms, .. } => forms.iter().any(Self::keeps_others),
            _ => false,
        }
    }

    /// The place for a type that has asked for `kind`. That is this one, unless the type could not
    /// be traced or has changed its mind.
    #[inline(always)]
    pub fn serving(&self, kind: Kind, rules: &Rules) -> &Self {
        if self.serves(kind) { self } else { self.serving_anew(kind, rules) }
    }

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

    fn second(&self, rules: &Rules, bind: &dyn Fn(&mut Binder<'_>) -> Self) -> &Self {
        self.second.get_or_init(|| Arc::new(bind(&mut Binder::quiet(rules))))
    }

    /// For an enum: the place for the data of a variant that has no component, and so no text.
    pub fn without_data(&self, rules: &Rules) -> &Self {
        let bind = || {
            let nothing = Arc::new(Node::nothing_at(self.level + 1));
            Binder::quiet(rules).place(&nothing, &Want::untraced(Kind::Unknown), Naming::Shape)
        };
        self.without_data.get_or_init(|| Arc::new(bind()))
    }

    /// For [`Inside::OnlyEmpty`]: the place of the type's value that has no text.
    pub fn empty(&self, rules: &Rules) -> &Self {
        self.second(rules, &|binder| binder.empty(&self.want, self.level))
    }

    /// For a plain cell whose type takes [only this container](Want::only_container).
    pub fn as_container(&self, container: &Arc<Want>, rules: &Rules) -> &Self {
        self.second(rules, &|binder| binder.place(&self.node, container, self.naming))
    }

    /// For a struct that is read through a tool which watches it. A derived struct needs neither the
    /// names of its fields nor the columns that it ignores, but such a tool reports them.
    pub fn with_every_name(&self, rules: &Rules) -> &Self {
        match &self.inside {
            Inside::Fields(fields) if self.want.is_derived() => self.second(rules, &|binder| {
                let inside = binder.listed(&self.node, &self.want, fields.listed, Names::All);
                Self::new(&self.node, &self.want, self.naming, inside, rules)
            }),
            _ => self,
        }
    }
}

impl Fields {
    pub(super) fn inside(mut self, node: &Node) -> Inside {
        let is_column = |part: &Part| !part.place.is_spread;
        if node.is_spread() && !self.shows_empty_others && self.others.iter().all(is_column) {
            self.other_columns = self.others.iter().map(|part| part.place.node.index()).collect();
        }
        Inside::Fields(Arc::new(self))
    }

    /// `want` is the struct's own.
    pub fn need(&self, part: &Part, want: &Want) -> Need {
        match part.need {
            PartNeed::Known(need) => need,
            PartNeed::OfMember(at) => self.needs.get_or_init(|| want.needs(&self.members))[at].need,
        }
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

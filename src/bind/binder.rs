//! One node and one want to a place.

use std::sync::{Arc, OnceLock};

use super::choice::Choice;
use super::groups;
use super::names::takes_list;
use super::node::{Address, Label, Node};
use super::place::{Count, Inside, Pairs, Place, Positions};
use super::plan::Rules;
use super::report::{Report, Use};
use crate::assumptions::Parser;
use crate::error::{Error, ErrorKind};
use crate::header::layout::{Idiom, Shape};
use crate::header::names::{Form, VALUE, are_shuffled_positions, shuffled_positions};
use crate::trace::{Example, Gap, Kind, Want};

/// What a declaration is to a type that wants a single value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Naming {
    /// A shape, which contradicts the type.
    Shape,
    /// The field's own name, as in `speed[%]`.
    Name,
    /// A key like any other, as it is to a map of strings.
    Key,
}

/// How much of what does not fit is an error of the header, and not only of a record that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Check {
    /// Nothing, as in a variant that no record may have.
    Nothing,
    /// All but a plain column for a list or structure, which is of use while it is empty.
    Declarations,
    Everything,
}

pub(super) struct Binder<'r> {
    pub rules: &'r Rules,
    pub report: Report,
    pub check: Check,
    /// How many more levels of variants are bound at once, to see which declarations they use.
    pub eagerness: u8,
    /// How many levels lie above the node in hand.
    depth: usize,
}

/// Dotted names can be nested without end, and so can a recursive type.
const DEEPEST: usize = 128;

impl<'r> Binder<'r> {
    pub fn checking(rules: &'r Rules) -> Self {
        Self { check: Check::Everything, eagerness: 2, ..Self::quiet(rules) }
    }

    /// For a place that is bound after the header has been accepted.
    pub fn quiet(rules: &'r Rules) -> Self {
        Self { rules, report: Report::default(), check: Check::Nothing, eagerness: 0, depth: 0 }
    }

    /// Does `work` with no more than this check.
    pub fn checked<T>(&mut self, check: Check, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.check;
        self.check = outer.min(check);
        let result = work(self);
        self.check = outer;
        result
    }

    /// Does `bind` now, and not when a record needs it, if that tells which of the node's
    /// declarations are used.
    pub fn eagerly(&mut self, node: &Node, bind: &mut dyn FnMut(&mut Self)) {
        let is_declared = |node: &Node| node.shape != Shape::Leaf || node.is_broken;
        let has_declarations = match node.is_spread() {
            true => node.children.iter().any(|child| is_declared(child)),
            false => is_declared(node),
        };
        match self.eagerness {
            _ if !has_declarations => {}
            0 => self.report.note(node, Use::Unknown),
            _ => {
                self.eagerness -= 1;
                self.checked(Check::Nothing, bind);
                self.eagerness += 1;
            }
        }
    }

    /// [`Self::place`] for a child, whose name becomes part of the path in problems.
    pub fn child(&mut self, node: &Arc<Node>, want: &Arc<Want>, naming: Naming) -> Place {
        let is_entered = self.check > Check::Nothing && self.report.enter(node);
        let place = self.place(node, want, naming);
        if is_entered {
            self.report.leave();
        }
        place
    }

    pub fn place(&mut self, node: &Arc<Node>, want: &Arc<Want>, naming: Naming) -> Place {
        let want = container_for(node, want).unwrap_or(want);
        // What a plan remembers of one document's decimals must not reach the next.
        let is_amount = self.rules.spelling.decimal_comma
            && !want.is_plain_string()
            && want.kind() == Kind::Text;
        self.report.is_changeable |= !want.is_fixed() || is_amount;
        // A column that contradicts an inferred type may still be empty in every record.
        let check =
            if want.is_inferred() && !node.is_record { Check::Nothing } else { Check::Everything };
        self.depth += 1;
        let inside = match self.depth {
            DEEPEST.. => Inside::Refused(too_deep()),
            _ => self.checked(check, |this| this.inside(node, want, naming)),
        };
        self.depth -= 1;
        let usage = match (&inside, want.kind()) {
            (_, Kind::Ignored) | (Inside::Choice(_), _) => Use::None,
            (Inside::Unplanned, _) => Use::Unknown,
            (Inside::Whole, _) if naming == Naming::Key => Use::Text,
            (Inside::Whole, _) => Use::Name,
            (Inside::Leaf, kind) if kind.is_scalar() => Use::Name,
            _ => Use::Shape,
        };
        if node.shape != Shape::Leaf || node.is_broken {
            self.report.note(node, usage);
        }
        let mut place = Place::new(node, want, naming, inside);
        // A type that parses its text may get a date or an amount in another spelling.
        let is_parsed = want.kind() == Kind::Text && want.is_traced() && !want.is_plain_string();
        place.is_plain &= !is_parsed || (self.rules.strict && want.parser() != Parser::Decimal);
        place
    }

    fn inside(&mut self, node: &Arc<Node>, want: &Arc<Want>, naming: Naming) -> Inside {
        let kind = want.kind();
        match kind {
            Kind::Unknown | Kind::Ignored => Inside::Unplanned,
            Kind::Choice => Choice::of_alternatives(self, node, want, naming),
            _ if node.is_ordinary && node.shape != Shape::Leaf && !takes_list(want) => {
                Inside::Whole
            }
            Kind::Verbatim => self.any(node, want),
            _ if node.shape == Shape::Alternatives => self.forms(node, want),
            Kind::Any if want.takes_any_shape() => self.scalar(node, want, naming),
            Kind::Any | Kind::Silent => self.any(node, want),
            Kind::Unit | Kind::UnitVariant if node.is_record => Inside::Leaf,
            Kind::List | Kind::Tuple(_) | Kind::Map if node.idiom == Idiom::Wrapper => {
                self.forms(node, want)
            }
            Kind::List => self.list(node, want),
            Kind::Tuple(length) => self.tuple(node, want, length, Vec::new()),
            Kind::Map if node.shape == Shape::Structure => self.map(node, want),
            Kind::Map => self.pairs(node, want, None),
            Kind::Struct(names) if node.shape == Shape::Structure => self.listed(node, want, names),
            Kind::Struct(_) => self.misfit(node, want),
            Kind::Hidden => self.hidden(node, want),
            Kind::Enum(names) => self
                .variants(node, want, names, None)
                .unwrap_or_else(|| self.scalar(node, want, naming)),
            // The writer gives a raw value a component under its private name.
            Kind::Raw(name) if node.children.iter().map(|it| &*it.name).eq([name]) => {
                self.forms(node, want)
            }
            _ => self.scalar(node, want, naming),
        }
    }

    fn scalar(&mut self, node: &Arc<Node>, want: &Arc<Want>, naming: Naming) -> Inside {
        match node.named_children() {
            _ if node.shape == Shape::Leaf => Inside::Leaf,
            [only] if node.is_spread() => {
                Inside::Forms { forms: [self.child(only, want, Naming::Name)].into(), usual: 0 }
            }
            _ if naming != Naming::Shape && !node.is_spread() => Inside::Whole,
            _ => self.misfit(node, want),
        }
    }

    /// For a node whose shape is not the type's.
    pub fn misfit(&mut self, node: &Node, want: &Want) -> Inside {
        let may_stay_empty = match want.kind() {
            Kind::List | Kind::Tuple(1..) | Kind::Struct([_, ..]) => {
                want.is_option() || self.check < Check::Everything
            }
            _ => true,
        };
        let declared = match node.shape {
            _ if self.check == Check::Nothing => None,
            // An item with no components is accepted for any type, while it is empty.
            Shape::Leaf if may_stay_empty || matches!(node.label, Label::None) => None,
            Shape::Leaf => Some("a single value".to_owned()),
            Shape::List => Some("a list".to_owned()),
            _ if node.is_record => Some(format!("{} values", node.named_children().len())),
            _ if matches!(node.label, Label::None) => Some("a list of structures".to_owned()),
            _ => Some("a structure".to_owned()),
        };
        self.report.has_plain_structure |= declared.is_some() && node.shape == Shape::Leaf;
        declared.iter().for_each(|declared| self.report.contradiction(declared, want.kind()));
        Inside::OnlyEmpty(OnceLock::new())
    }

    /// The value of a type that has no text at all, where a value of this `level` is empty.
    pub fn empty(&mut self, want: &Arc<Want>, level: u16) -> Place {
        let nothing = Arc::new(Node { level, ..Node::nothing() });
        let structure = Arc::new(Node { shape: Shape::Structure, ..Node::clone(&nothing) });
        let inside = match want.kind() {
            _ if usize::from(level) > DEEPEST => Inside::Refused(endless_type()),
            Kind::List => Positions::inside(Vec::new(), Count::All, None),
            Kind::Tuple(length) => self.tuple(&structure, want, length, Vec::new()),
            Kind::Map => Inside::Fields(Arc::default()),
            Kind::Struct(names) => self.listed(&structure, want, names),
            Kind::Hidden => self.hidden(&structure, want),
            _ => Inside::Leaf,
        };
        Place::new(&nothing, want, Naming::Shape, inside)
    }

    pub fn forms(&mut self, node: &Arc<Node>, want: &Arc<Want>) -> Inside {
        let wanted = match want.kind() {
            Kind::List | Kind::Any | Kind::Silent => Form::List,
            Kind::Tuple(_) => Form::Tuple,
            Kind::Map => Form::Map,
            Kind::Struct(_) | Kind::Hidden => Form::Fields,
            Kind::Enum(_) => Form::Enum,
            _ => Form::Scalar,
        };
        let children = node.named_children();
        let rank = |&at: &usize| match Form::named(&children[at].name) {
            form if form == Some(wanted) => 2,
            form => u8::from(form != Some(Form::Scalar)),
        };
        let usual = (0..children.len()).rev().max_by_key(rank).unwrap_or(0);
        let check =
            if node.shape == Shape::Alternatives { Check::Nothing } else { Check::Everything };
        Inside::Forms { forms: self.each(check, children, want, Naming::Shape).into(), usual }
    }

    /// The places of `children` that all have one type.
    pub fn each(
        &mut self,
        check: Check,
        children: &[Arc<Node>],
        want: &Arc<Want>,
        naming: Naming,
    ) -> Vec<Place> {
        let mut places = Vec::with_capacity(children.len());
        for child in children {
            places.push(self.checked(check, |this| this.child(child, want, naming)));
        }
        places
    }

    /// For a type that takes whatever the header declares.
    fn any(&mut self, node: &Arc<Node>, want: &Arc<Want>) -> Inside {
        let kind = want.kind();
        // The parts take what the whole does, but the type cannot be asked about them one by one.
        let part = want.part_of_any();
        let is_tuple = kind == Kind::Silent || (kind == Kind::Any && !node.is_record);
        match (node.shape, node.idiom) {
            (Shape::Leaf, _) => Inside::Leaf,
            (Shape::List, _)
                if kind != Kind::Verbatim && node.children[0].idiom == Idiom::Entry =>
            {
                let key = if part.has_text_keys() {
                    Want::untraced(Kind::Text)
                } else {
                    Arc::clone(&part)
                };
                Inside::Pairs(Arc::new(self.pairs_of(node, &key, &part)))
            }
            (Shape::List, _) => {
                Inside::Items(Arc::new(self.place(&node.children[0], &part, Naming::Shape)))
            }
            (_, Idiom::Wrapper) if kind != Kind::Verbatim => self.forms(node, &part),
            (_, Idiom::Tuple) if is_tuple => self.alike(&node.children, &part, Count::All),
            (_, Idiom::Enum) if kind == Kind::Silent => self.enum_or_struct(node, &part),
            _ => self.entries(node, &node.children, &part, Kind::Text, kind != Kind::Silent),
        }
    }

    fn alike(&mut self, children: &[Arc<Node>], item: &Arc<Want>, count: Count) -> Inside {
        let places = self.each(Check::Declarations, children, item, Naming::Key);
        let surplus = matches!(count, Count::FieldsFrom(_)).then(|| {
            Binder::quiet(self.rules).place(&Arc::new(Node::nothing()), item, Naming::Shape)
        });
        Positions::inside(places, count, surplus)
    }

    fn list(&mut self, node: &Arc<Node>, want: &Arc<Want>) -> Inside {
        match (node.shape, node.idiom) {
            (Shape::List, _) => {
                Inside::Items(Arc::new(self.place(&node.children[0], &want.item(), Naming::Shape)))
            }
            (Shape::Leaf, _) => {
                self.bracketed(node, want).unwrap_or_else(|| self.misfit(node, want))
            }
            _ if node.is_record => self.alike(&node.children, &want.item(), Count::FieldsFrom(0)),
            (_, Idiom::Rest) => {
                self.alike(&[], &want.item(), Count::FieldsFrom(node.index() as usize))
            }
            // A tuple behind a buffer need not say that it is one.
            (_, Idiom::Tuple) if want.has_least_length() => {
                self.tuple(node, want, node.children.len(), Vec::new())
            }
            (_, Idiom::Repeated) => self.alike(&node.children, &want.item(), Count::Filled),
            _ if node.is_spread() => match groups::numbered(&node.children, true) {
                Some(items) if want.has_least_length() => {
                    self.tuple(node, want, items.len(), Vec::new())
                }
                Some(items) => self.alike(&items, &want.item(), Count::ToLastFilled),
                None => self.misnumbered(),
            },
            (_, Idiom::Tuple) => self.alike(&node.children, &want.item(), Count::All),
            _ => self.misfit(node, want),
        }
    }

    fn misnumbered(&mut self) -> Inside {
        let cause = "has columns whose numbers skip or repeat";
        if self.check > Check::Nothing {
            self.report.problem(&|report| format!("{} {cause}", report.path_to("")));
        }
        let error = Error::new(ErrorKind::Mismatch, format!("the list {cause}"));
        Inside::Refused(error.with_remedy("mend the header"))
    }

    /// A plain cell may hold a list of scalars as JSON, Python or Postgres spell it.
    fn bracketed(&mut self, node: &Node, want: &Arc<Want>) -> Option<Inside> {
        fn is_scalar(want: &Want) -> bool {
            let mut choices = want.alternatives().iter();
            want.kind().is_scalar()
                || matches!(want.kind(), Kind::Enum(_) | Kind::Unknown)
                || want.takes_any_shape()
                || (want.kind() == Kind::Choice && choices.any(|it| is_scalar(&it.want)))
        }
        // An item of a declared list is no cell, and a variant of an untagged enum is not asked for.
        let is_cell = matches!(node.address, Address::Column(_)) && !node.is_nothing();
        if self.rules.strict || !is_cell || want.is_variant() || !is_scalar(&want.item()) {
            return None;
        }
        let item =
            Node { level: node.level + 1, address: Address::Component(0), ..Node::nothing() };
        let list = Node {
            shape: Shape::List,
            children: vec![Arc::new(item)],
            level: node.level,
            address: Address::Column(0),
            ..Node::nothing()
        };
        Some(Inside::Bracketed(Arc::new(self.place(&Arc::new(list), want, Naming::Shape))))
    }

    /// `known` are values for the first items, where a record had to supply one.
    pub fn tuple(
        &mut self,
        node: &Arc<Node>,
        want: &Arc<Want>,
        length: usize,
        mut known: Vec<Example<'static>>,
    ) -> Inside {
        let names = || node.children.iter().map(|child| &*child.name);
        let (children, count) = match node.shape {
            Shape::Leaf => {
                return self.bracketed(node, want).unwrap_or_else(|| self.misfit(node, want));
            }
            Shape::List => {
                let item = |at| Node {
                    address: Address::Component(at),
                    label: Label::Index(at as usize),
                    ..Node::clone(&node.children[0])
                };
                ((0..length as u32).map(item).map(Arc::new).collect(), Count::Exactly(length))
            }
            _ if node.is_record || node.idiom == Idiom::Repeated => {
                let is_dotted = !self.rules.strict && names().any(|name| name.contains('.'));
                let items = is_dotted.then(|| groups::numbered(&node.children, false)).flatten();
                (items.unwrap_or_else(|| node.children.clone()), Count::Tuple(length))
            }
            _ if node.is_spread() => match groups::numbered(&node.children, true) {
                Some(items) => (items, Count::Tuple(length)),
                None => return self.misnumbered(),
            },
            _ if node.idiom != Idiom::Tuple
                && !node.is_nothing()
                && are_shuffled_positions(names()) =>
            {
                return Inside::Refused(shuffled_positions());
            }
            _ => (node.children.clone(), Count::Tuple(length)),
        };
        let named = children.iter().filter(|child| !child.is_unnamed).count();
        let is_short = children.len() < length && !self.rules.missing_fields && !node.is_nothing();
        if self.check > Check::Nothing && (is_short || (named > length && !self.rules.extra_fields))
        {
            self.report.contradiction(&format!("{named} values"), want.kind());
        }
        if is_short {
            return Inside::Refused(wrong_length(length, children.len()));
        }
        let (mut places, mut gap) = (Vec::new(), None);
        let nothing = Arc::new(Node { level: node.level + 1, ..Node::nothing() });
        let unknown = Want::untraced(Kind::Unknown);
        let check = if node.shape == Shape::List { Check::Nothing } else { Check::Declarations };
        for at in 0..length.max(children.len()) {
            let item = match known.get(..at) {
                _ if at >= length => Want::untraced(Kind::Ignored),
                Some(before) => want.item_after(before, length),
                None => Arc::clone(&unknown),
            };
            let child = children.get(at).unwrap_or(&nothing);
            let is_rest = self.rules.ends_in_list && node.is_record && at + 1 == length;
            let child = &if is_rest { groups::rest_from(child) } else { Arc::clone(child) };
            // No field is named after a column here, so a scalar takes the cell whatever its name.
            let naming = if node.is_record { Naming::Key } else { Naming::Shape };
            places.push(self.checked(check, |this| this.child(child, &item, naming)));
            if at == known.len() && at + 1 < length && item.is_traced() {
                match item.example_to_pass() {
                    Some(example) => known.push(example),
                    // Without a buffer, the later items tell their types as they are read.
                    None => gap = want.is_inferred().then_some(Gap::Part(item)),
                }
            }
        }
        let inside = Positions::inside(places, count, None);
        match gap {
            Some(gap) => self.unfinished(node, want, inside, gap, known),
            None => inside,
        }
    }

    /// `key` is one that the map takes, where a record had to supply it.
    pub fn pairs(
        &mut self,
        node: &Arc<Node>,
        want: &Arc<Want>,
        key: Option<Example<'static>>,
    ) -> Inside {
        match node.children.first().map(|entry| &entry.children[..]) {
            Some([first, _]) if node.shape == Shape::List && *first.name != *VALUE => {}
            Some([]) if node.shape == Shape::List => return Inside::OnlyEmpty(OnceLock::new()),
            _ => return self.misfit(node, want),
        }
        let key_want = want.key();
        let key = key.or_else(|| key_want.example_to_pass());
        let value =
            key.as_ref().map_or_else(|| Want::untraced(Kind::Unknown), |key| want.value(key));
        let inside = Inside::Pairs(Arc::new(self.pairs_of(node, &key_want, &value)));
        // Without a buffer, the value tells its type as it is read.
        if key.is_some() || !want.is_inferred() {
            return inside;
        }
        self.unfinished(node, want, inside, Gap::Part(key_want), Vec::new())
    }

    /// For a list whose item has two components.
    pub fn pairs_of(&mut self, node: &Node, key: &Arc<Want>, value: &Arc<Want>) -> Pairs {
        let entry = &node.children[0];
        let mut part = |at: usize, want| {
            self.checked(Check::Declarations, |this| {
                this.child(&entry.children[at], want, Naming::Shape)
            })
        };
        let (key, value) = (part(0, key), part(1, value));
        let entry = Place::new(entry, &key.want, Naming::Shape, Inside::Unplanned);
        Pairs { entry, key, value, named: Vec::new() }
    }
}

/// For a type with a visitor of its own, such as one for "a string or a struct": the container that
/// it is shown for this node.
fn container_for<'w>(node: &Node, want: &'w Want) -> Option<&'w Arc<Want>> {
    let is_list = match (node.shape, node.idiom) {
        _ if !want.takes_any_shape() => return None,
        (Shape::Leaf | Shape::Alternatives, _) => return None,
        (Shape::List, _) => node.children[0].idiom != Idiom::Entry,
        (_, Idiom::Wrapper) => {
            node.children[0].children.first().is_none_or(|it| it.idiom != Idiom::Entry)
        }
        (_, idiom) => matches!(idiom, Idiom::Tuple | Idiom::Repeated | Idiom::Rest),
    };
    let containers = want.alternatives();
    let fitting = containers.iter().find(|it| (it.want.kind() == Kind::List) == is_list);
    fitting.or(containers.first()).map(|it| &it.want)
}

#[cold]
pub(crate) fn wrong_length(expected: usize, found: usize) -> Error {
    Error::new(ErrorKind::Count, format!("expected {expected} values, found {found}"))
        .with_remedy("use a `Vec` if their number varies")
}

#[cold]
fn too_deep() -> Error {
    Error::new(ErrorKind::Mismatch, "the columns' names are nested too deep")
}

#[cold]
pub(crate) fn endless_type() -> Error {
    let cause = "the type holds itself at a place where the header has no level";
    Error::new(ErrorKind::Mismatch, cause)
        .with_remedy("put the recursive part in a struct field, a list or an enum variant")
}

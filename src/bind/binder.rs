//! One node and one want to a place.

use std::sync::Arc;

use super::choice::Choice;
use super::fields::Names;
use super::names::takes_list;
use super::node::{Label, Node};
use super::place::{Count, Inside, Place, PositionsPlan};
use super::plan::Rules;
use super::report::{Report, Use};
use crate::error::{Error, ErrorKind};
use crate::header::layout::{Idiom, Shape};
use crate::header::names::Form;
use crate::trace::{Kind, Want};

/// What a declaration such as `speed[%]` is to a type that wants a single value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Naming {
    /// A shape, which contradicts the type.
    Shape,
    /// The field's own name, to which it has been renamed.
    Name,
    /// A key like any other, as it is to a map of strings.
    Key,
}

/// How much of what does not fit is an error of the header, and not only of a record that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Check {
    /// Nothing, as in a variant that no record may have.
    Nothing,
    /// All but a plain column where the type has a list or a structure, as that may stay empty.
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

    /// For a place that is bound after the header has been accepted, so that nothing is reported.
    pub fn quiet(rules: &'r Rules) -> Self {
        Self { rules, report: Report::default(), check: Check::Nothing, eagerness: 0, depth: 0 }
    }

    /// Does `work` with this check, or with the present one if that is less.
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
        Place::new(node, want, naming, inside, self.rules)
    }

    /// A place whose `inside` has been bound already, and whose declaration is a shape.
    pub fn bound(&self, node: &Arc<Node>, want: &Arc<Want>, inside: Inside) -> Place {
        Place::new(node, want, Naming::Shape, inside, self.rules)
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
            Kind::Struct(names) if node.shape == Shape::Structure => {
                self.listed(node, want, names, Names::Needed)
            }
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
        Inside::OnlyEmpty
    }

    /// The value of a type that has no text at all, where a value of this `level` is empty.
    pub fn empty(&mut self, want: &Arc<Want>, level: u16) -> Place {
        let nothing = Arc::new(Node::nothing_at(level));
        let structure = Arc::new(Node { shape: Shape::Structure, ..Node::clone(&nothing) });
        let inside = match want.kind() {
            _ if usize::from(level) > DEEPEST => Inside::Refused(endless_type()),
            Kind::List => PositionsPlan::inside(Vec::new(), Count::All, None),
            Kind::Tuple(length) => self.tuple(&structure, want, length, Vec::new()),
            Kind::Map => Inside::Fields(Arc::default()),
            Kind::Struct(names) => self.listed(&structure, want, names, Names::Needed),
            Kind::Hidden => self.hidden(&structure, want),
            _ => Inside::Leaf,
        };
        self.bound(&nothing, want, inside)
    }

    /// For a node whose components are forms of one value, such as `_value` and `_list`.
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
fn too_deep() -> Error {
    Error::new(ErrorKind::Mismatch, "the columns' names are nested too deep")
}

#[cold]
pub(crate) fn endless_type() -> Error {
    let cause = "the type holds itself at a place where the header has no level";
    Error::new(ErrorKind::Mismatch, cause)
        .with_remedy("put the recursive part in a struct field, a list or an enum variant")
}

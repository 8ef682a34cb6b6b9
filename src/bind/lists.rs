//! Binding a list, a tuple, or a map that is written as a list, whose parts go by position.

use std::sync::Arc;

use super::binder::{Binder, Check, Naming};
use super::groups;
use super::node::{Address, Label, Node};
use super::place::{Count, Inside, PairsPlan, PositionsPlan};
use crate::error::{Error, ErrorKind};
use crate::header::layout::{Idiom, Shape};
use crate::header::names::{VALUE, are_shuffled_positions, shuffled_positions};
use crate::trace::{Example, Gap, Kind, Want};

impl Binder<'_> {
    /// Positions that all have one type.
    pub fn alike(&mut self, children: &[Arc<Node>], item: &Arc<Want>, count: Count) -> Inside {
        let places = self.each(Check::Declarations, children, item, Naming::Key);
        let surplus = matches!(count, Count::FieldsFrom(_)).then(|| {
            Binder::quiet(self.rules).place(&Arc::new(Node::nothing()), item, Naming::Shape)
        });
        PositionsPlan::inside(places, count, surplus)
    }

    pub fn list(&mut self, node: &Arc<Node>, want: &Arc<Want>) -> Inside {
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
        let nothing = Arc::new(Node::nothing_at(node.level + 1));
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
        let inside = PositionsPlan::inside(places, count, None);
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
            Some([]) if node.shape == Shape::List => return Inside::OnlyEmpty,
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
    pub fn pairs_of(&mut self, node: &Node, key: &Arc<Want>, value: &Arc<Want>) -> PairsPlan {
        let entry = &node.children[0];
        let mut part = |at: usize, want| {
            self.checked(Check::Declarations, |this| {
                this.child(&entry.children[at], want, Naming::Shape)
            })
        };
        let (key, value) = (part(0, key), part(1, value));
        let entry = self.bound(entry, &key.want, Inside::Unplanned);
        PairsPlan { entry, key, value, named: Vec::new() }
    }
}

#[cold]
pub(crate) fn wrong_length(expected: usize, found: usize) -> Error {
    Error::new(ErrorKind::Count, format!("expected {expected} values, found {found}"))
        .with_remedy("use a `Vec` if their number varies")
}

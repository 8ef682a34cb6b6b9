//! Which of a struct's fields each column or component fills.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::groups;
use super::node::Node;
use crate::error::prefix;
use crate::header::grammar::declared_name;
use crate::header::layout::Shape;
use crate::header::names::{VARIANT, loose};
use crate::trace::{Kind, Member, Want};

/// A member's number, and the name of it that matched.
type Match<'m> = (usize, &'m Cow<'static, str>);

/// Members by some form of their names. A form that two of them share finds neither.
struct Index<'m> {
    matches: HashMap<String, Option<Match<'m>>>,
    form: fn(&str) -> String,
}

impl<'m> Index<'m> {
    /// Of the members that are not taken.
    fn new(members: &'m [Member], is_taken: &[bool], form: fn(&str) -> String) -> Self {
        let mut matches = HashMap::new();
        for (at, member) in members.iter().enumerate() {
            for name in member.names.iter().filter(|_| is_taken.get(at) != Some(&true)) {
                let found = matches.entry(form(name)).or_insert(Some((at, name)));
                *found = found.filter(|&(other, _)| other == at);
            }
        }
        Self { matches, form }
    }

    fn get(&self, name: &str) -> Option<Match<'m>> {
        if self.matches.is_empty() { None } else { *self.matches.get(&(self.form)(name))? }
    }
}

/// A field that is renamed to a declaration also matches a column with other delimiters.
fn undeclared(name: &str) -> String {
    declared_name(name).unwrap_or(name).to_owned()
}

fn loosely_undeclared(name: &str) -> String {
    loose(declared_name(name).unwrap_or(name))
}

/// For each of `children`, the member that it matches.
///
/// Exact names go first. A child that is left over takes the one member that is left over and has
/// the same name apart from case, spaces, `_` and `-`.
fn match_names<'m>(
    members: &'m [Member],
    children: &[Arc<Node>],
    is_exact: bool,
) -> Vec<Option<Match<'m>>> {
    let mut matches = Vec::with_capacity(children.len());
    for (at, member) in members.iter().enumerate() {
        member.names.iter().for_each(|name| matches.push(Some((at, name))));
    }
    let is_same = |(found, child): (&Option<Match<'_>>, &Arc<Node>)| {
        found.is_some_and(|(_, name)| name == child.spelling())
    };
    if matches.len() == children.len() && matches.iter().zip(children).all(is_same) {
        return matches;
    }
    let exact = Index::new(members, &[], str::to_owned);
    matches.clear();
    matches
        .extend(children.iter().map(|it| exact.get(it.spelling()).or_else(|| exact.get(&it.name))));
    let forms: &[fn(&str) -> String] =
        if is_exact { &[undeclared] } else { &[undeclared, loose, loosely_undeclared] };
    for &form in forms {
        let mut is_taken = vec![false; members.len()];
        matches.iter().flatten().for_each(|&(at, _)| is_taken[at] = true);
        let mut open = Index::new(members, &is_taken, form);
        open.matches.remove("");
        for (child, found) in children.iter().zip(&mut matches) {
            *found = found.or_else(|| open.get(child.spelling()));
        }
    }
    matches
}

/// Whether a field of this name takes the node's whole declaration for its name.
pub(super) fn names_whole(name: &str, node: &Node) -> bool {
    node.is_broken
        || node.spelling.as_ref().is_some_and(|it| **it == *name || loose(it) == loose(name))
}

pub(super) fn takes_list(want: &Want) -> bool {
    matches!(want.kind(), Kind::List | Kind::Tuple(_) | Kind::Unknown)
        || want.alternatives().iter().any(|it| takes_list(&it.want))
}

/// Whether a column that has `rest` after a field's name could be a part of the field.
fn could_hold(want: &Want, rest: &str) -> bool {
    // Only its start counts, and a recursive type asks at every level.
    let rest = prefix(rest, 256);
    match want.kind() {
        Kind::List | Kind::Tuple(_) => groups::index(rest).is_some(),
        Kind::Struct(names) => names
            .iter()
            .any(|name| loose(rest).starts_with(&loose(declared_name(name).unwrap_or(name)))),
        Kind::Enum(names) => {
            [VARIANT].iter().chain(names).any(|name| loose(rest).starts_with(&loose(name)))
        }
        Kind::Map | Kind::Hidden => true,
        _ => want.alternatives().iter().any(|it| could_hold(&it.want, rest)),
    }
}

/// The nodes of one structure, dealt out to the members of a type.
pub(super) struct Assignment {
    /// For each member: its node, and the name of the member that goes with it.
    pub nodes: Vec<Option<(Arc<Node>, Cow<'static, str>)>>,
    /// The nodes that no member takes.
    pub free: Vec<Arc<Node>>,
    /// The first two names of each member that is there more than once.
    pub repeats: Vec<[Arc<str>; 2]>,
}

/// With `may_group`, a member may also take several columns.
pub(super) fn assign(
    members: &[Member],
    children: &[Arc<Node>],
    is_exact: bool,
    may_group: bool,
) -> Assignment {
    let mut assignment =
        Assignment { nodes: vec![None; members.len()], free: Vec::new(), repeats: Vec::new() };
    let mut repeats = vec![Vec::new(); members.len()];
    for (child, found) in children.iter().zip(match_names(members, children, is_exact)) {
        // `price [$]` is no column `price`, unless that is a list.
        let found = found.filter(|&(at, name)| {
            !child.is_ordinary || takes_list(&members[at].want) || names_whole(name, child)
        });
        match found.map(|(at, name)| (at, name, &mut assignment.nodes[at])) {
            None => assignment.free.push(Arc::clone(child)),
            Some((_, name, node @ None)) => *node = Some((Arc::clone(child), name.clone())),
            Some((at, _, Some((first, _)))) => {
                if repeats[at].is_empty() {
                    repeats[at].push(Arc::clone(first));
                }
                repeats[at].push(Arc::clone(child));
            }
        }
    }
    for (at, columns) in repeats.iter().enumerate().filter(|(_, columns)| !columns.is_empty()) {
        let is_one_name =
            columns.iter().all(|column| loose(&column.name) == loose(&columns[0].name));
        match &mut assignment.nodes[at] {
            Some((node, _)) if may_group && is_one_name && takes_list(&members[at].want) => {
                *node = Arc::new(groups::repeated(columns));
            }
            _ => assignment.repeats.push([0, 1].map(|at| Arc::clone(&columns[at].name))),
        }
    }
    if may_group && assignment.free.iter().any(|it| groups::prefixes(&it.name).next().is_some()) {
        assignment.group(members);
    }
    assignment
}

impl Assignment {
    /// Gives each member that has parts the free columns whose names start with its own.
    fn group(&mut self, members: &[Member]) {
        let indices = [undeclared, loosely_undeclared].map(|form| Index::new(members, &[], form));
        // For each member: the name that matched, the first column's prefix, and the children.
        let mut grouped = vec![None; members.len()];
        let free = std::mem::take(&mut self.free);
        for column in &free {
            let owner = |prefix: &str| {
                let (at, name) = indices.iter().find_map(|index| index.get(prefix))?;
                let is_declared =
                    self.nodes[at].as_ref().is_some_and(|(node, _)| node.shape != Shape::Leaf);
                let child = (!is_declared).then(|| groups::below(column, prefix.len()))?;
                could_hold(&members[at].want, &child.name).then_some((
                    at,
                    name,
                    prefix.len(),
                    child,
                ))
            };
            match groups::prefixes(&column.name).filter_map(owner).last() {
                Some((at, name, cut, child)) => {
                    grouped[at]
                        .get_or_insert((name, &column.name[..cut], Vec::new()))
                        .2
                        .push(child);
                }
                None => self.free.push(Arc::clone(column)),
            }
        }
        for (at, grouped) in grouped.into_iter().enumerate() {
            let Some((name, prefix, children)) = grouped else { continue };
            let group = groups::group(prefix, children);
            let node = match &self.nodes[at] {
                Some((column, _)) => groups::either(column, group),
                None => group,
            };
            self.nodes[at] = Some((Arc::new(node), name.clone()));
        }
    }
}

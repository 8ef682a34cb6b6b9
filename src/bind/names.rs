//! Which of a struct's fields each column or component fills.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::groups;
use super::node::Node;
use crate::error::prefix;
use crate::header::grammar::declared_name;
use crate::header::layout::Shape;
use crate::header::names::{VARIANT, find, loose};
use crate::trace::{Kind, Member, Want};

/// The member of a type that a name has found.
#[derive(Clone, Copy)]
struct Match<'m> {
    member: usize,
    /// Which of its names it was found by. A field has several if it has aliases.
    name: &'m Cow<'static, str>,
}

/// Members by some form of their names, such as the one without case. A form that two members share
/// finds neither.
struct Index<'m> {
    matches: HashMap<String, Option<Match<'m>>>,
    form: fn(&str) -> String,
}

impl<'m> Index<'m> {
    /// Leaves out the members that `is_taken` marks.
    fn new(members: &'m [Member], is_taken: &[bool], form: fn(&str) -> String) -> Self {
        let mut matches = HashMap::new();
        for (member, Member { names, .. }) in members.iter().enumerate() {
            if is_taken.get(member) == Some(&true) {
                continue;
            }
            for name in names {
                let found = matches.entry(form(name)).or_insert(Some(Match { member, name }));
                *found = found.filter(|first| first.member == member);
            }
        }
        Self { matches, form }
    }

    fn get(&self, name: &str) -> Option<Match<'m>> {
        if self.matches.is_empty() { None } else { *self.matches.get(&(self.form)(name))? }
    }
}

/// A name without its brackets, so that a field renamed to `tags[~]` also matches `tags[;]`.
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
    let exact = Index::new(members, &[], str::to_owned);
    let mut matches = Vec::with_capacity(children.len());
    for child in children {
        matches.push(exact.get(child.spelling()).or_else(|| exact.get(&child.name)));
    }
    let forms: &[fn(&str) -> String] =
        if is_exact { &[undeclared] } else { &[undeclared, loose, loosely_undeclared] };
    for &form in forms {
        let mut is_taken = vec![false; members.len()];
        for found in matches.iter().flatten() {
            is_taken[found.member] = true;
        }
        let mut open = Index::new(members, &is_taken, form);
        // `_` and `-` are both empty in the loose form, and are not alike for that.
        open.matches.remove("");
        for (child, found) in children.iter().zip(&mut matches) {
            *found = found.or_else(|| open.get(child.spelling()));
        }
    }
    add_repeats(members, children, &mut matches);
    matches
}

/// `Tags[,]` and `Tags` match by different forms, so the first to match leaves the other over. Both
/// belong to the list, which would otherwise lose an item.
fn add_repeats<'m>(members: &[Member], children: &[Arc<Node>], matches: &mut [Option<Match<'m>>]) {
    let mut lists = HashMap::new();
    for (child, found) in children.iter().zip(&*matches) {
        if let Some(found) = found.filter(|it| members[it.member].want.kind() == Kind::List) {
            lists.insert(&*child.name, found);
        }
    }
    for (child, found) in children.iter().zip(matches) {
        *found = found.or_else(|| lists.get(&*child.name).copied());
    }
}

/// The number of the variant that a cell names with spaces around it. If it `may_be_loose`, the cell
/// is then matched as a column's name is, so that `In Progress` is `InProgress`.
pub(crate) fn variant_named(
    text: &str,
    names: &[&str],
    may_be_loose: &dyn Fn() -> bool,
) -> Option<usize> {
    let text = text.trim();
    let [at] = find(text, names, |name| [name, name], false)[..] else { return None };
    // `_` and `-` are both empty in the loose form, and are not alike for that.
    (names[at] == text || (!loose(text).is_empty() && may_be_loose())).then_some(at)
}

/// Whether a field of this name is named after the node's whole declaration, as one renamed to
/// `area(m^2)` is. The brackets are then only a part of the name.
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
    // A recursive type comes here at every level, so a long name would be copied again and again.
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

/// Whether the columns beside a list's own `v` are `v.1`, `v.2` and so on, which is how pandas and R
/// rename the columns of `v,v,v`.
fn are_repeats(want: &Want, children: &[Arc<Node>]) -> bool {
    want.kind() == Kind::List
        && (1..).zip(children).all(|(number, it)| it.name.parse() == Ok(number))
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

/// With `may_group`, a member may also take several columns: those that repeat its name, or that
/// start with it as `ship.city` does.
pub(super) fn assign(
    members: &[Member],
    children: &[Arc<Node>],
    is_exact: bool,
    may_group: bool,
) -> Assignment {
    let mut assignment =
        Assignment { nodes: vec![None; members.len()], free: Vec::new(), repeats: Vec::new() };
    // For each member that is there more than once, all its columns.
    let mut repeats = vec![Vec::new(); members.len()];
    for (child, found) in children.iter().zip(match_names(members, children, is_exact)) {
        // `price [$]` is no column `price`, unless that is a list.
        let is_meant = |found: &Match<'_>| {
            !child.is_ordinary
                || takes_list(&members[found.member].want)
                || names_whole(found.name, child)
        };
        let Some(Match { member, name }) = found.filter(is_meant) else {
            assignment.free.push(Arc::clone(child));
            continue;
        };
        match &assignment.nodes[member] {
            None => assignment.nodes[member] = Some((Arc::clone(child), name.clone())),
            Some((first, _)) if repeats[member].is_empty() => {
                repeats[member] = vec![Arc::clone(first), Arc::clone(child)];
            }
            Some(_) => repeats[member].push(Arc::clone(child)),
        }
    }
    for (member, columns) in repeats.iter().enumerate() {
        let [first, second, ..] = &columns[..] else { continue };
        let is_one_name = columns.iter().all(|column| loose(&column.name) == loose(&first.name));
        match &mut assignment.nodes[member] {
            Some((node, _)) if may_group && is_one_name && takes_list(&members[member].want) => {
                *node = Arc::new(groups::repeated(columns));
            }
            _ => assignment.repeats.push([Arc::clone(&first.name), Arc::clone(&second.name)]),
        }
    }
    if may_group && assignment.free.iter().any(|it| groups::prefixes(&it.name).next().is_some()) {
        assignment.group(members);
    }
    assignment
}

/// The columns that start with the name of one member.
#[derive(Clone)]
struct Group<'a> {
    name: &'a Cow<'static, str>,
    /// The name as the first of the columns spells it.
    prefix: &'a str,
    /// The columns, each under the rest of its name.
    children: Vec<Arc<Node>>,
}

impl Assignment {
    /// Gives each member that has parts the free columns whose names start with its own.
    fn group(&mut self, members: &[Member]) {
        let exact = Index::new(members, &[], undeclared);
        let alike = Index::new(members, &[], loosely_undeclared);
        let mut grouped: Vec<Option<Group<'_>>> = vec![None; members.len()];
        let free = std::mem::take(&mut self.free);
        for column in &free {
            // For `a.b.c`, a field that is renamed to `a.b` wins over a field `a`.
            let mut longest = None;
            for prefix in groups::prefixes(&column.name) {
                let Some(found) = exact.get(prefix).or_else(|| alike.get(prefix)) else { continue };
                if self.nodes[found.member].as_ref().is_some_and(|(it, _)| it.shape != Shape::Leaf)
                {
                    continue;
                }
                let child = groups::below(column, prefix.len());
                if could_hold(&members[found.member].want, &child.name) {
                    longest = Some((found, prefix, child));
                }
            }
            let Some((Match { member, name }, prefix, child)) = longest else {
                self.free.push(Arc::clone(column));
                continue;
            };
            let group = grouped[member].get_or_insert(Group { name, prefix, children: Vec::new() });
            group.children.push(child);
        }
        for (member, group) in grouped.into_iter().enumerate() {
            let Some(Group { name, prefix, mut children }) = group else { continue };
            let node = match &self.nodes[member] {
                Some((column, _)) if are_repeats(&members[member].want, &children) => {
                    children.insert(0, Arc::clone(column));
                    groups::repeated(&children)
                }
                Some((column, _)) => groups::either(column, groups::group(prefix, children)),
                None => groups::group(prefix, children),
            };
            self.nodes[member] = Some((Arc::new(node), name.clone()));
        }
    }
}

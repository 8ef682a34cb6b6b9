//! Which of a struct's fields each column or component fills.

use std::borrow::Cow;
use std::collections::BTreeMap;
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

/// For each of `parts`, which are names with their whole declarations, the member that it matches.
///
/// Exact names go first. A part that is left over takes the one member that is left over and has
/// the same name apart from case, spaces, `_` and `-`.
fn match_names<'m>(
    members: &'m [Member],
    parts: &[(&str, &str)],
    is_exact: bool,
) -> Vec<Option<Match<'m>>> {
    let names =
        || (0..).zip(members).flat_map(|(at, it)| it.names.iter().map(move |name| (at, name)));
    if names().map(|(_, name)| &**name).eq(parts.iter().map(|&(_, spelling)| spelling)) {
        return names().map(Some).collect();
    }
    let exact: BTreeMap<&str, _> = names().map(|found| (&**found.1, found)).collect();
    let exactly =
        |&(name, spelling): &(&str, &str)| exact.get(spelling).or_else(|| exact.get(name)).copied();
    let mut matches: Vec<_> = parts.iter().map(exactly).collect();

    let mut match_by = |key: &dyn Fn(&str) -> String| {
        let mut is_taken = vec![false; members.len()];
        matches.iter().flatten().for_each(|&(at, _)| is_taken[at] = true);
        let mut open = BTreeMap::new();
        for found in names().filter(|&(at, _)| !is_taken[at]) {
            let entry = open.entry(key(found.1)).or_insert(Some(found));
            *entry = entry.filter(|other| other.0 == found.0);
        }
        open.remove("");
        for (&(_, spelling), found) in parts.iter().zip(&mut matches).filter(|_| !open.is_empty()) {
            *found = found.or_else(|| open.get(&key(spelling)).copied().flatten());
        }
    };
    // A field renamed to a declaration also matches a column with other delimiters.
    match_by(&|name| declared_name(name).unwrap_or(name).to_owned());
    if !is_exact {
        match_by(&loose);
        match_by(&|name| loose(declared_name(name).unwrap_or(name)));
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
        || want.choices().iter().any(|(choice, _)| takes_list(choice))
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
        _ => want.choices().iter().any(|(choice, _)| could_hold(choice, rest)),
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
    let parts: Vec<_> = children.iter().map(|child| (&*child.name, child.spelling())).collect();
    let mut assignment =
        Assignment { nodes: vec![None; members.len()], free: Vec::new(), repeats: Vec::new() };
    let mut repeats = BTreeMap::<usize, Vec<Arc<Node>>>::new();
    for (child, found) in children.iter().zip(match_names(members, &parts, is_exact)) {
        // `price [$]` is no column `price`, unless that is a list.
        let found = found.filter(|&(at, name)| {
            !child.is_ordinary || takes_list(&members[at].want) || names_whole(name, child)
        });
        match found.map(|(at, name)| (at, name, &mut assignment.nodes[at])) {
            None => assignment.free.push(Arc::clone(child)),
            Some((_, name, node @ None)) => *node = Some((Arc::clone(child), name.clone())),
            Some((at, _, Some((first, _)))) => {
                repeats
                    .entry(at)
                    .or_insert_with(|| vec![Arc::clone(first)])
                    .push(Arc::clone(child));
            }
        }
    }
    for (at, columns) in repeats {
        let is_one_name =
            columns.iter().all(|column| loose(&column.name) == loose(&columns[0].name));
        match &mut assignment.nodes[at] {
            Some((node, _)) if may_group && is_one_name && takes_list(&members[at].want) => {
                *node = Arc::new(groups::repeated(&columns));
            }
            _ => assignment.repeats.push([0, 1].map(|at| Arc::clone(&columns[at].name))),
        }
    }
    if may_group && !assignment.free.is_empty() {
        assignment.group(members);
    }
    assignment
}

impl Assignment {
    /// Gives each member that has parts the free columns whose names start with its own.
    fn group(&mut self, members: &[Member]) {
        let free = std::mem::take(&mut self.free);
        let prefixes = groups::prefixes(&free);
        let exact: BTreeMap<&str, Match<'_>> = (0..)
            .zip(members)
            .flat_map(|(at, it)| it.names.iter().map(move |name| (at, name)))
            .map(|found| (declared_name(found.1).unwrap_or(found.1), found))
            .collect();
        let alike: BTreeMap<String, Match<'_>> =
            exact.iter().map(|(name, &found)| (loose(name), found)).collect();
        // For each column, its member and the length of the prefix. A longer prefix sorts later.
        let mut owners: Vec<Option<(Match<'_>, usize)>> = vec![None; free.len()];
        for (prefix, columns) in &prefixes {
            let Some(&found) = exact.get(prefix).or_else(|| alike.get(&loose(prefix))) else {
                continue;
            };
            let is_declared = |(node, _): &(Arc<Node>, _)| node.shape != Shape::Leaf;
            if self.nodes[found.0].as_ref().is_some_and(is_declared) {
                continue;
            }
            for &column in columns {
                if could_hold(
                    &members[found.0].want,
                    &groups::below(&free[column], prefix.len()).name,
                ) {
                    owners[column] = Some((found, prefix.len()));
                }
            }
        }
        let mut grouped = BTreeMap::new();
        for (column, owner) in free.iter().zip(owners) {
            match owner {
                Some(((at, name), cut)) => {
                    let (_, _, children) =
                        grouped.entry(at).or_insert((name, &column.name[..cut], Vec::new()));
                    children.push(groups::below(column, cut));
                }
                None => self.free.push(Arc::clone(column)),
            }
        }
        for (at, (name, prefix, children)) in grouped {
            let group = groups::group(prefix, children);
            let node = match &self.nodes[at] {
                Some((column, _)) => groups::either(column, group),
                None => group,
            };
            self.nodes[at] = Some((Arc::new(node), name.clone()));
        }
    }
}

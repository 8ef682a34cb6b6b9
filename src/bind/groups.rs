//! Columns that together hold one value.
//!
//! | Columns | Group | Its children |
//! |---|---|---|
//! | `ship.city,ship.zip` | `ship` | `city`, `zip` |
//! | `items[0].sku,items.1.sku` | `items` | `0.sku`, `1.sku`, which are grouped in turn |
//! | `Tags,Tags` | `Tags` | `Tags`, `Tags` |
//!
//! A group is a structure like any other, except that its children are columns of the record. So
//! the rest of binding and reading need not tell `ship.city` from `ship^(city)`.

use std::collections::HashMap;
use std::sync::Arc;

use super::node::{Address, Label, NOWHERE, Node};
use crate::header::layout::{Idiom, Shape};
use crate::sort::sort_by;

/// A field's own name may hold a few dots, but each that is tried costs a copy of the name.
const MOST_CUTS: usize = 4;

/// Where a name can be cut: before each `.` and each `[0]`, but not at its ends.
fn cuts(name: &str) -> impl Iterator<Item = usize> {
    let is_cut = |&at: &usize| at > 0 && rest(name, at).is_some();
    memchr::memchr2_iter(b'.', b'[', name.as_bytes()).filter(is_cut)
}

/// What follows a cut, in two pieces: `items[0].sku` has `0` and `.sku`.
fn rest(name: &str, cut: usize) -> Option<(&str, &str)> {
    if let Some(rest) = name[cut..].strip_prefix('.') {
        return (!rest.is_empty()).then_some((rest, ""));
    }
    let inside = &name[cut + 1..];
    let (index, after) = inside.split_at(inside.bytes().take_while(u8::is_ascii_digit).count());
    let after = after.strip_prefix(']').filter(|it| it.is_empty() || it.starts_with(['.', '[']))?;
    (!index.is_empty()).then_some((index, after))
}

/// Each start of a name that could name a group, from the shortest on.
pub(super) fn prefixes(name: &str) -> impl Iterator<Item = &str> {
    cuts(name).take(MOST_CUTS).map(|cut| &name[..cut])
}

/// The column under what follows the first `cut` bytes of its name.
pub(super) fn below(column: &Node, cut: usize) -> Arc<Node> {
    let (head, tail) = rest(&column.name, cut).unwrap_or_default();
    let name: Arc<str> = [head, tail].concat().into();
    let spelling = column.spelling.as_ref().map(|spelling| {
        [&*name, spelling.get(column.name.len()..).unwrap_or_default()].concat().into()
    });
    // A renamed column is still called what the file calls it.
    let label = match &column.label {
        Label::Name(label) if *label != column.name => Label::Name(Arc::clone(label)),
        _ => Label::Name(Arc::clone(&name)),
    };
    Arc::new(Node { label, name, spelling, in_line: NOWHERE, ..column.clone() })
}

/// A structure of `children`, of which there is at least one.
pub(super) fn group(name: &str, children: Vec<Arc<Node>>) -> Node {
    let name = Arc::<str>::from(name);
    let mut columns = Vec::with_capacity(children.len());
    for child in &children {
        match &child.columns[..] {
            [] => columns.push(child.index()),
            all => columns.extend_from_slice(all),
        }
    }
    sort_by(&mut columns, |&column| column as usize);
    Node {
        shape: Shape::Structure,
        address: Address::Column(columns[0]),
        columns,
        children,
        label: Label::Name(Arc::clone(&name)),
        name,
        ..Node::nothing()
    }
}

/// Columns of one name, as the items of a list.
pub(super) fn repeated(columns: &[Arc<Node>]) -> Node {
    let item = |(at, column): (usize, &Arc<Node>)| {
        Arc::new(Node { label: Label::Index(at), ..Node::clone(column) })
    };
    let items = group(&columns[0].name, columns.iter().enumerate().map(item).collect());
    Node { idiom: Idiom::Repeated, label: columns[0].label.clone(), ..items }
}

/// The fields from this column on, as the items of a list.
pub(super) fn rest_from(column: &Arc<Node>) -> Arc<Node> {
    Arc::new(Node { idiom: Idiom::Rest, ..group(&column.name, vec![Arc::clone(column)]) })
}

/// A value that is in one of two places. A frame from pandas has `ship` for the rows in which it
/// is null, and `ship.city` for the others.
pub(super) fn either(column: &Node, group: Node) -> Node {
    let label = group.label.clone();
    let name = Arc::clone(&group.name);
    let forms = [column.clone(), group].map(|form| Arc::new(Node { label: Label::None, ..form }));
    Node { shape: Shape::Alternatives, label, ..self::group(&name, forms.into()) }
}

/// The children of a group, with those whose names start alike grouped in turn.
pub(super) fn by_first_name(children: &[Arc<Node>]) -> Vec<Arc<Node>> {
    let mut groups: Vec<(&str, bool, Vec<Arc<Node>>)> = Vec::new();
    let mut numbers = HashMap::new();
    for child in children {
        let Some(cut) = cuts(&child.name).next() else {
            groups.push((&child.name, false, vec![Arc::clone(child)]));
            continue;
        };
        let at = *numbers.entry(&child.name[..cut]).or_insert_with(|| {
            groups.push((&child.name[..cut], true, Vec::new()));
            groups.len() - 1
        });
        groups[at].2.push(below(child, cut));
    }
    let node = |(name, is_group, mut children): (&str, bool, Vec<_>)| match is_group {
        true => Arc::new(group(name, children)),
        false => children.swap_remove(0),
    };
    groups.into_iter().map(node).collect()
}

/// The number that a name starts with, if that is its whole first part.
pub(super) fn index(name: &str) -> Option<usize> {
    let first = &name[..cuts(name).next().unwrap_or(name.len())];
    first.bytes().all(|byte| byte.is_ascii_digit()).then(|| first.parse().ok())?
}

/// The children as items in the order of their numbers, unless those have a hole or a repeat.
/// People count from 0 or from 1.
pub(super) fn numbered(children: &[Arc<Node>], may_start_at_one: bool) -> Option<Vec<Arc<Node>>> {
    let items = by_first_name(children).into_iter().map(|item| Some((index(&item.name)?, item)));
    let mut items: Vec<(usize, Arc<Node>)> = items.collect::<Option<_>>()?;
    sort_by(&mut items, |&(number, _)| number);
    let first = usize::from(may_start_at_one && items.first()?.0 == 1);
    items.iter().map(|&(number, _)| number).eq(first..first + items.len()).then(|| {
        let item = |(number, item): (usize, Arc<Node>)| {
            Arc::new(Node { label: Label::Index(number), ..Arc::unwrap_or_clone(item) })
        };
        items.into_iter().map(item).collect()
    })
}

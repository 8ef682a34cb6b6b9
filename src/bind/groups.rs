//! Columns that together hold one value, such as `ship.city,ship.zip`, as one node.
//!
//! [`path`] takes their names apart. A group is a structure like any other, except that its children
//! are columns of the record. So the rest of reading need not tell `ship.city` from `ship^(city)`.

use std::sync::Arc;

use super::node::{Address, Label, NOWHERE, Node};
use crate::header::layout::{Idiom, Shape};
use crate::header::path;
pub(super) use crate::header::path::{index, prefixes};
use crate::sort::sort_by;

/// The column as a child of the group that the first `cut` bytes of its name stand for.
pub(super) fn below(column: &Node, cut: usize) -> Arc<Node> {
    let name: Arc<str> = path::below(&column.name, cut).into();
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
    let mut items = Vec::with_capacity(columns.len());
    for (at, column) in columns.iter().enumerate() {
        items.push(Arc::new(Node { label: Label::Index(at), ..Node::clone(column) }));
    }
    let items = group(&columns[0].name, items);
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
    let names: Vec<&str> = children.iter().map(|child| &*child.name).collect();
    let mut nodes = Vec::new();
    for path::Branch { step, whole, longer } in path::branches(&names) {
        for at in whole {
            nodes.push(Arc::clone(&children[at]));
        }
        if !longer.is_empty() {
            let parts = longer.iter().map(|&at| below(&children[at], step.len())).collect();
            nodes.push(Arc::new(group(step, parts)));
        }
    }
    sort_by(&mut nodes, |node| node.index() as usize);
    nodes
}

/// The children as items in the order of their numbers, unless those have a hole or a repeat.
pub(super) fn numbered(children: &[Arc<Node>], may_start_at_one: bool) -> Option<Vec<Arc<Node>>> {
    let mut items = by_first_name(children);
    if !path::sort_numbered(&mut items, |item| &item.name, may_start_at_one) {
        return None;
    }
    for item in &mut items {
        Arc::make_mut(item).label = Label::Index(index(&item.name)?);
    }
    Some(items)
}

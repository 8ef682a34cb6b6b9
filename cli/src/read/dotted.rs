//! Nested data that is spread over columns: `ship.city`, `items[0].sku`, `items.0.sku`, or a name
//! that is repeated.
//!
//! The columns that start with one name are gathered into one field, or all stay as they are.
//! They stay if gathering would lose something, as it would with `a,a.b` or `q.1,q.3`.

use std::collections::{BTreeMap, HashMap};

use indexmap::IndexMap;
use serde_csvpp::Column;

use crate::model::{Field, Kind, Node, Record, Shape, form};

/// Where a field's value comes from.
#[derive(Debug, PartialEq)]
pub enum Route {
    Column(usize),
    /// A part that other items of the list have a column for, and this one has not.
    Absent,
    Parts(Vec<Route>),
    Items(Vec<Route>),
}

impl Route {
    /// Puts the value together from a record's cells.
    pub fn follow(&self, record: &mut Record, cells: Node) -> Node {
        let (routes, kind) = match self {
            Self::Column(index) => return record.child(cells, *index),
            Self::Absent => return Node::NULL,
            Self::Parts(routes) => (routes, Kind::Parts),
            Self::Items(routes) => (routes, Kind::List),
        };
        let (whole, mut filled) = (record.reserve(kind, routes.len()), 0);
        for (index, route) in routes.iter().enumerate() {
            let child = route.follow(record, cells);
            record.set_child(whole, index, child);
            filled = if child.is_empty() { filled } else { index + 1 };
        }
        match kind {
            Kind::List => whole.first_items(filled),
            _ if filled == 0 => Node::NULL,
            _ => whole,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step<'n> {
    Name(&'n str),
    Index(usize),
}

/// A column, and the steps that are left on the way to it.
type Member<'p> = (usize, &'p [Step<'p>]);

/// The record's fields, each with its route.
pub fn gather(columns: &[Field]) -> Vec<(Field, Route)> {
    let paths = paths(columns);
    let mut groups: IndexMap<Step<'_>, Vec<Member<'_>>> = IndexMap::new();
    for (index, path) in paths.iter().enumerate() {
        groups.entry(path[0]).or_default().push((index, &path[1..]));
    }
    // Keyed by the first column of each, which keeps the file's order.
    let mut fields = BTreeMap::new();
    for (root, members) in groups {
        let gathered = match root {
            Step::Name(name) if !name.is_empty() => field(name, &members, columns),
            _ => None,
        };
        match gathered.and_then(|field| Some((route(&field, &members)?, field))) {
            Some((route, field)) => drop(fields.insert(members[0].0, (field, route))),
            None => fields.extend(
                members.iter().map(|&(at, _)| (at, (columns[at].clone(), Route::Column(at)))),
            ),
        }
    }
    fields.into_values().collect()
}

fn paths(columns: &[Field]) -> Vec<Vec<Step<'_>>> {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    columns.iter().for_each(|column| *counts.entry(&column.name).or_default() += 1);
    let mut next_index: HashMap<&str, usize> = HashMap::new();
    let mut paths = Vec::new();
    for column in columns {
        // A wrapper, as in `a.b^(_value)`, says that the name is no path.
        let is_path = column.wrappers.is_empty();
        let mut path = if is_path { steps(&column.name) } else { vec![Step::Name(&column.name)] };
        if counts[&*column.name] > 1 {
            let index = next_index.entry(&column.name).or_default();
            path.push(Step::Index(std::mem::replace(index, *index + 1)));
        }
        paths.push(path);
    }
    paths
}

/// A number is an index, unless it comes first or has a leading zero.
fn steps(name: &str) -> Vec<Step<'_>> {
    let index = |text: &str| text.parse().ok().filter(|index: &usize| index.to_string() == text);
    let step = |(at, text)| index(text).filter(|_| at > 0).map_or(Step::Name(text), Step::Index);
    Column::path_of(name).into_iter().enumerate().map(step).collect()
}

/// The members by their next step. `None` if one of them has no step left.
fn by_next_step<'p>(members: &[Member<'p>]) -> Option<IndexMap<Step<'p>, Vec<Member<'p>>>> {
    let mut groups: IndexMap<_, Vec<_>> = IndexMap::new();
    for &(column, steps) in members {
        let (next, rest) = steps.split_first()?;
        groups.entry(*next).or_default().push((column, rest));
    }
    Some(groups)
}

/// The field that has a place for each of the members, if they agree on its shape.
fn field(name: &str, members: &[Member<'_>], columns: &[Field]) -> Option<Field> {
    if members.iter().all(|(_, steps)| steps.is_empty()) {
        let first = &columns[members[0].0];
        let agree = members.iter().all(|&(column, _)| columns[column].shape == first.shape);
        return agree.then(|| Field { name: name.to_owned(), ..first.clone() });
    }
    let groups = by_next_step(members)?;
    if groups.keys().all(|step| matches!(step, Step::Index(_))) {
        let members: Vec<_> = groups.into_values().flatten().collect();
        return Some(Field::list(name, field("", &members, columns)?));
    }
    let part = |(step, members): (&Step<'_>, &Vec<Member<'_>>)| match step {
        Step::Name(name) => field(name, members, columns),
        Step::Index(_) => None,
    };
    let parts: Vec<Field> = groups.iter().map(part).collect::<Option<_>>()?;
    // `a._value` is a name: forms are never spread.
    (!form::are_forms(&parts)).then(|| Field::new(name, Shape::Structure(parts)))
}

/// `None` if two columns claim one place, or a list's indices are not 0, 1, 2 and so on.
fn route(field: &Field, members: &[Member<'_>]) -> Option<Route> {
    if let [(column, [])] = members {
        return Some(Route::Column(*column));
    }
    let groups = by_next_step(members)?;
    if let Shape::List(item) = &field.shape {
        let items = (0..groups.len()).map(|index| route(item, groups.get(&Step::Index(index))?));
        return items.collect::<Option<_>>().map(Route::Items);
    }
    let parts = field.parts().iter().map(|part| match groups.get(&Step::Name(&part.name)) {
        Some(members) => route(part, members),
        None => Some(Route::Absent),
    });
    parts.collect::<Option<_>>().map(Route::Parts)
}

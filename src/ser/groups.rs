//! Targets for values that are spread over several columns: `ship.city,ship.zip`, `tags[0],tags[1]`
//! or `tags,tags`. [`path`] takes the names apart, as it does for reading.

use std::collections::HashMap;

use super::row::Row;
use super::target::Target;
use crate::header::Column;
use crate::header::layout::{Idiom, Shape};
use crate::header::names::{Form, are_positions};
use crate::header::path::{self, Branch};

/// Groups are nested no deeper than this. A name with more steps keeps the rest of them.
const DEEPEST: usize = 64;

/// What a [`Target`] that stands for several columns has beyond a structure. Its children are
/// cells of the record, or groups again.
#[derive(Clone, Debug)]
pub(super) struct Group {
    pub kind: GroupKind,
    /// The columns that have the group's very name, as `ship` has in `ship,ship.city`.
    own_cells: Vec<Target>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum GroupKind {
    Named,
    /// A reader takes the cells up to the last that has text for a list.
    Numbered,
    /// A reader takes the cells that have text for a list.
    Repeated,
}

impl Group {
    /// The column of the group's own name, if a value of this form belongs in that one alone.
    pub fn own_cell_for(&self, form: Form, row: &Row) -> Option<&Target> {
        let cell = self.own_cells.iter().find(|cell| row.is_cell_free(cell))?;
        let is_spread = match (self.kind, form) {
            (GroupKind::Repeated, _) => matches!(form, Form::List | Form::Tuple),
            (_, Form::Scalar) | (GroupKind::Named, Form::List) => false,
            _ => cell.shape == Shape::Leaf,
        };
        (!is_spread || row.is_exact()).then_some(cell)
    }
}

/// For each column, whether its name is also that of a group, since it is repeated or starts another.
pub(super) fn shared_names(columns: &[Column]) -> Vec<bool> {
    let mut uses = HashMap::<&str, usize>::new();
    for column in columns {
        *uses.entry(column.name()).or_default() += 1;
    }
    for column in columns {
        for prefix in path::prefixes(column.name()) {
            uses.entry(prefix).and_modify(|count| *count += 1);
        }
    }
    columns.iter().map(|column| uses[column.name()] > 1).collect()
}

/// One group with no name, whose children are all the groups of the record.
pub(super) fn of_record(record: &Target) -> Target {
    let mut cells = Vec::new();
    for cell in &record.children {
        if cell.shares_name || path::first_step(&cell.name) != &*cell.name {
            cells.push(cell.clone());
        }
    }
    let group = Group { kind: GroupKind::Named, own_cells: Vec::new() };
    record.with_group(group, gather(record, &cells, 1))
}

/// Makes one target for each first step of the cells' names. `x,b.y,b.z` gives the cell `x` and the
/// group `b`.
fn gather(record: &Target, cells: &[Target], depth: usize) -> Vec<Target> {
    if depth == DEEPEST {
        return cells.to_vec();
    }
    let names: Vec<&str> = cells.iter().map(|cell| &*cell.name).collect();
    let mut targets = Vec::new();
    for branch in path::branches(&names) {
        targets.push(match (&*branch.whole, &*branch.longer) {
            (&[only], []) => Target { shares_name: false, ..cells[only].clone() },
            _ => group(record, cells, &branch, depth),
        });
    }
    targets
}

fn group(record: &Target, cells: &[Target], branch: &Branch<'_>, depth: usize) -> Target {
    let own_cells: Vec<Target> = branch.whole.iter().map(|&at| cells[at].clone()).collect();
    let is_repeated = own_cells.len() > 1;
    let mut children = Vec::new();
    if is_repeated {
        for (index, cell) in own_cells.iter().enumerate() {
            children.push(cell.renamed(&index.to_string(), Vec::new()));
        }
    } else {
        let below = |name: &str| path::below(name, path::first_step(name).len());
        for &at in &branch.longer {
            let aliases = cells[at].aliases.iter().map(|alias| below(alias)).collect();
            children.push(cells[at].renamed(&below(&cells[at].name), aliases));
        }
        children = gather(record, &children, depth + 1);
    }
    let is_tuple = are_positions(children.iter().map(|child| &*child.name));
    let kind = if is_repeated {
        GroupKind::Repeated
    } else if path::sort_numbered(&mut children, |child| &child.name, true) {
        GroupKind::Numbered
    } else {
        GroupKind::Named
    };
    let first = &cells[*branch.longer.first().unwrap_or_else(|| &branch.whole[0])];
    Target {
        name: branch.step.into(),
        aliases: first.aliases.iter().map(|alias| path::first_step(alias).to_owned()).collect(),
        idiom: if is_tuple { Idiom::Tuple } else { Idiom::None },
        ..record.with_group(Group { kind, own_cells }, children)
    }
}

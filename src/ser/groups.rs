//! Targets for values that are spread over several columns: `ship.city,ship.zip`, `tags[0],tags[1]`
//! or `tags,tags`. [`path`] takes the names apart, as it does for reading.

use std::collections::HashMap;

use super::row::Row;
use super::target::Target;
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
            _ => true,
        };
        (!is_spread || row.is_exact()).then_some(cell)
    }
}

/// Whether the form of a value always tells if it is meant for this cell or for a group of the same
/// name. Under `tags,tags` a list is for the group, but under `tags[~],tags[~]` it could be for either.
fn can_share_name(cell: &Target, is_repeated: bool) -> bool {
    cell.shape == Shape::Leaf
        || (is_repeated && cell.shape == Shape::Structure && cell.idiom != Idiom::Tuple)
}

/// Marks the columns whose name is also that of a group, since it is repeated or starts another.
pub(super) fn mark_shared_names(cells: &mut [Target]) {
    // All that is known about a name is kept at the position of the first column that has it.
    let mut firsts = HashMap::<&str, usize>::new();
    let (mut namesakes, mut is_prefix) = (vec![Vec::new(); cells.len()], vec![false; cells.len()]);
    for (at, cell) in cells.iter().enumerate() {
        namesakes[*firsts.entry(&cell.name).or_insert(at)].push(at);
    }
    for cell in &*cells {
        for prefix in path::prefixes(&cell.name) {
            if let Some(&first) = firsts.get(prefix) {
                is_prefix[first] = true;
            }
        }
    }
    for (first, positions) in namesakes.iter().enumerate() {
        let is_shared =
            (positions.len() > 1 || is_prefix[first]) && can_all_share(cells, positions);
        positions.iter().for_each(|&at| cells[at].shares_name = is_shared);
    }
}

fn can_all_share(cells: &[Target], positions: &[usize]) -> bool {
    positions.iter().all(|&at| can_share_name(&cells[at], positions.len() > 1))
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
    record.with_group("", group, gather(record, &cells, 1))
}

/// Makes one target for each first step of the cells' names. `x,b.y,b.z` gives the cell `x` and the
/// group `b`.
fn gather(record: &Target, cells: &[Target], depth: usize) -> Vec<Target> {
    if depth == DEEPEST {
        return cells.to_vec();
    }
    let names: Vec<&str> = cells.iter().map(|cell| &*cell.name).collect();
    let mut targets = Vec::new();
    for mut branch in path::branches(&names) {
        let is_alone = branch.whole.len() == 1 && branch.longer.is_empty();
        if is_alone || !can_all_share(cells, &branch.whole) {
            for at in std::mem::take(&mut branch.whole) {
                targets.push(Target { shares_name: false, ..cells[at].clone() });
            }
        }
        if !(branch.whole.is_empty() && branch.longer.is_empty()) {
            targets.push(group(record, cells, &branch, depth));
        }
    }
    targets
}

fn group(record: &Target, cells: &[Target], branch: &Branch<'_>, depth: usize) -> Target {
    let (mut own_cells, mut children) = (Vec::new(), Vec::new());
    let is_repeated = branch.whole.len() > 1;
    for (index, &at) in branch.whole.iter().enumerate() {
        own_cells.push(cells[at].clone());
        children.extend(is_repeated.then(|| cells[at].renamed(&index.to_string(), Box::default())));
    }
    if !is_repeated {
        let below = |name: &str| path::below(name, path::first_step(name).len());
        for &at in &branch.longer {
            children.push(cells[at].renamed(&below(&cells[at].name), aliases(&cells[at], below)));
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
        aliases: aliases(first, |alias| path::first_step(alias).to_owned()),
        idiom: if is_tuple { Idiom::Tuple } else { Idiom::None },
        ..record.with_group(branch.step, Group { kind, own_cells }, children)
    }
}

/// The cell's aliases, each changed as its name is.
fn aliases(cell: &Target, change: fn(&str) -> String) -> Box<[String]> {
    let mut aliases = cell.aliases.clone();
    for alias in &mut aliases {
        *alias = change(alias);
    }
    aliases
}

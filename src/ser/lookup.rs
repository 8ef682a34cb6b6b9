//! From a field's name to its target.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::groups;
use super::table::Table;
use super::target::Target;
use crate::header::grammar::declared_name;
use crate::header::layout::Shape;
use crate::header::names::loose;
use crate::header::path;

/// What a target keeps to find names faster. Each part is made when it is first needed, and none
/// changes what is found.
#[derive(Debug, Default)]
pub(super) struct Lookup {
    /// The address of a `&'static str` that has been seen to equal the target's name. A struct
    /// passes the same one for every record, so comparing addresses spares comparing text.
    address: AtomicUsize,
    /// From the children's names and declarations to their indices.
    exact: OnceLock<Table>,
    others: OnceLock<Box<OtherNames>>,
    /// The groups of a record's dotted, numbered and repeated columns.
    groups: OnceLock<Box<Target>>,
}

#[derive(Debug)]
struct OtherNames {
    aliases: Table,
    loose: Table,
}

impl Clone for Lookup {
    /// A copy of a target may get another name, so it starts afresh.
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// The target that a name leads to.
#[derive(Clone, Copy)]
pub(super) struct Match<'a> {
    pub target: &'a Target,
    /// Whether the name is a whole declaration, such as `speed[%]`, which a scalar may have too.
    pub is_declaration: bool,
}

impl<'a> From<&'a Target> for Match<'a> {
    #[inline]
    fn from(target: &'a Target) -> Self {
        Self { target, is_declaration: false }
    }
}

impl Target {
    /// Whether [`Self::remember`] has accepted this very string.
    #[inline(always)]
    pub fn remembers(&self, name: &'static str) -> bool {
        self.lookup.address.load(Relaxed) == name.as_ptr().addr() && self.name.len() == name.len()
    }

    /// Tells whether a field of this name belongs here, and if so remembers its address.
    pub fn remember(&self, name: &'static str) -> bool {
        let is_name = *self.name == *name && !self.shares_name;
        if is_name {
            self.lookup.address.store(name.as_ptr().addr(), Relaxed);
        }
        is_name
    }

    /// From each name and declaration to the index of the first child that has exactly that one.
    #[inline(always)]
    pub fn child_indices(&self) -> &Table {
        self.lookup.exact.get_or_init(|| exact_table(&self.children))
    }

    #[inline(always)]
    fn child_named(&self, name: &str) -> Option<&Self> {
        self.children.get(self.child_indices().get(name)?)
    }

    /// The target for a name. With `loosely`, the name is that of a field, and may differ from the
    /// header's as it may for a reader.
    #[inline(never)]
    pub fn find(&self, name: &str, loosely: bool) -> Option<Match<'_>> {
        match self.child_named(name) {
            Some(leaf) if leaf.shape == Shape::Leaf && !leaf.shares_name => Some(leaf.into()),
            exact => self.find_other(exact, name, loosely),
        }
    }

    #[inline(never)]
    fn find_other<'a>(
        &'a self,
        exact: Option<&'a Self>,
        name: &str,
        loosely: bool,
    ) -> Option<Match<'a>> {
        let declared = declared_name(name);
        let found = |child: &'a Self| {
            // Under `tags,tags`, a field gets the group of both columns.
            let group = if child.shares_name && loosely {
                self.find_in_groups(&child.name, false)
            } else {
                None
            };
            Match {
                target: group.map_or(child, |it| it.target),
                is_declaration: declared.is_some(),
            }
        };
        // The field `tags[|]` also goes to the column `tags[~]`.
        let by_declaration = || self.child_named(declared?).filter(|it| it.shape != Shape::Leaf);
        let exact = exact.or_else(by_declaration).map(found);
        let exact = exact.or_else(|| self.find_in_groups(name, false));
        if exact.is_some() || !loosely {
            return exact;
        }
        let others = self.lookup.others.get_or_init(|| other_names(&self.children));
        match others.aliases.get(name).or_else(|| others.loose.get(&loose(name))) {
            Some(index) => Some(found(&self.children[index])),
            None => self.find_in_groups(name, true),
        }
    }

    fn find_in_groups(&self, name: &str, loosely: bool) -> Option<Match<'_>> {
        if self.has_groups {
            let groups = self.lookup.groups.get_or_init(|| Box::new(groups::of_record(self)));
            return groups.find(name, loosely);
        }
        // A field's own name may hold a dot: the struct `p.q` fills the columns `p.q.x,p.q.y`.
        let step = path::first_step(name);
        let group = match self.child_named(step).filter(|_| self.is_group() && step != name)? {
            group if group.is_group() => group,
            // A nested column of the same name comes first in the table.
            _ => self.children.iter().find(|it| it.is_group() && *it.name == *step)?,
        };
        group.find(&path::below(name, step.len()), loosely)
    }
}

fn exact_table(children: &[Target]) -> Table {
    let declarations = children.iter().filter(|child| !child.spelling.is_empty()).count();
    let mut table = Table::new(children.len() + declarations);
    for (index, child) in children.iter().enumerate() {
        table.add(&child.name, index);
    }
    for (index, child) in children.iter().enumerate() {
        if !child.spelling.is_empty() {
            table.add(&child.spelling, index);
        }
    }
    table
}

fn other_names(children: &[Target]) -> Box<OtherNames> {
    let mut aliases = Table::new(children.iter().map(|child| child.aliases.len()).sum());
    let mut loose_names = Table::new(children.len());
    for (index, child) in children.iter().enumerate() {
        loose_names.add(&loose(&child.name), index);
        for alias in &child.aliases {
            aliases.add(alias, index);
        }
    }
    Box::new(OtherNames { aliases, loose: loose_names })
}

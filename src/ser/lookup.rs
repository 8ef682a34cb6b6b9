//! From a field's name to its target.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::groups;
use super::macros::Name;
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
    /// The same from their aliases, and from their loose names.
    others: OnceLock<Box<[Table; 2]>>,
    /// The groups of a record's dotted, numbered and repeated columns.
    groups: OnceLock<Box<Target>>,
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

impl Target {
    /// Whether [`Self::remember`] has accepted this very string.
    #[inline]
    pub fn remembers(&self, name: Name) -> bool {
        self.lookup.address.load(Relaxed) == name.as_ptr().addr() && self.name.len() == name.len()
    }

    /// Notes the address of a field's name, if that field needs nothing but its value written here.
    pub fn remember(&self, name: Name) {
        if !self.needs_finish && !self.shares_name && !self.remembers(name) && *self.name == *name {
            self.lookup.address.store(name.as_ptr().addr(), Relaxed);
        }
    }

    /// From each name and declaration to the index of the first child that has exactly that one.
    #[inline]
    pub fn child_indices(&self) -> &Table {
        self.lookup.exact.get_or_init(|| {
            let declarations = self.children.iter().filter(|it| it.spelling != it.name).count();
            let mut table = Table::new(self.children.len() + declarations);
            for (index, child) in self.children.iter().enumerate() {
                table.add(&child.name, index);
            }
            for (index, child) in self.children.iter().enumerate() {
                table.add(&child.spelling, index);
            }
            table
        })
    }

    #[inline(always)]
    fn child_named(&self, name: &str) -> Option<&Self> {
        self.children.get(self.child_indices().get(name)?)
    }

    /// The target for a name. With `loosely`, the name is that of a field, and may differ from the
    /// header's as it may for a reader.
    pub fn find(&self, name: &str, loosely: bool) -> Option<Match<'_>> {
        let mut child = self.child_named(name);
        if let Some(target) = child.filter(|it| it.shape == Shape::Leaf && !it.shares_name) {
            return Some(Match { target, is_declaration: false });
        }
        let declared = declared_name(name);
        // The field `tags[|]` also goes to the column `tags[~]`.
        child = child.or_else(|| self.child_named(declared?).filter(|it| it.shape != Shape::Leaf));
        if child.is_none() {
            match self.find_in_groups(name, false) {
                None if loosely => child = self.child_alike(name),
                in_group => return in_group,
            }
        }
        let Some(child) = child else { return self.find_in_groups(name, true) };
        // Under `tags,tags`, a field gets the group of both columns.
        let group = (child.shares_name && loosely).then(|| self.find_in_groups(&child.name, false));
        let target = group.flatten().map_or(child, |group| group.target);
        Some(Match { target, is_declaration: declared.is_some() })
    }

    /// The child that has this name as an alias, or else loosely.
    fn child_alike(&self, name: &str) -> Option<&Self> {
        let [aliases, loose_names] = &**self.lookup.others.get_or_init(|| {
            let count = self.children.iter().map(|child| child.aliases.len()).sum();
            let (mut aliases, mut loose_names) =
                (Table::new(count), Table::new(self.children.len()));
            for (index, child) in self.children.iter().enumerate() {
                loose_names.add(&loose(&child.name), index);
                child.aliases.iter().for_each(|alias| aliases.add(alias, index));
            }
            Box::new([aliases, loose_names])
        });
        self.children.get(aliases.get(name).or_else(|| loose_names.get(&loose(name)))?)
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

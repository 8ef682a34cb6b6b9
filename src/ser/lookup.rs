//! From a field's name to its place.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::place::Place;
use super::table::Table;
use crate::header::grammar::declared_name;
use crate::header::layout::Shape;
use crate::header::names::loose;

/// A name with more dots than this keeps the rest of them.
const DEEPEST_GROUP: usize = 64;

/// What a place remembers about names. Fields that come in order need only the address.
#[derive(Debug, Default)]
pub(super) struct Lookup {
    /// That of a `&'static str` that has been seen to equal the place's name.
    address: AtomicUsize,
    tables: OnceLock<Arc<Tables>>,
}

impl Clone for Lookup {
    /// A copy of a place may get another name.
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// From names to the indices of children.
#[derive(Debug)]
struct Tables {
    exact: Table,
    aliases: Table,
    loose: OnceLock<Table>,
    /// Of a record: a group that holds its groups.
    groups: OnceLock<Option<Place>>,
}

/// The place that a name leads to.
#[derive(Clone, Copy)]
pub(super) struct Match<'a> {
    pub place: &'a Place,
    /// Whether the name is a whole declaration, such as `speed[%]`, which a scalar may have too.
    pub is_declaration: bool,
}

impl<'a> From<&'a Place> for Match<'a> {
    #[inline]
    fn from(place: &'a Place) -> Self {
        Self { place, is_declaration: false }
    }
}

impl Place {
    /// Whether [`Self::remember`] has been given this very string.
    #[inline(always)]
    pub fn remembers(&self, name: &'static str) -> bool {
        self.lookup.address.load(Relaxed) == name.as_ptr().addr() && self.name.len() == name.len()
    }

    /// Tells whether this is the place's name.
    pub fn remember(&self, name: &'static str) -> bool {
        let is_name = *self.name == *name;
        if is_name {
            self.lookup.address.store(name.as_ptr().addr(), Relaxed);
        }
        is_name
    }

    #[inline(always)]
    fn tables(&self) -> &Tables {
        self.lookup.tables.get_or_init(|| Tables::of(&self.children))
    }

    /// The plain child of just this name.
    #[inline]
    pub fn find_leaf(&self, name: &str) -> Option<&Self> {
        let index = self.tables().exact.get_inline(name)?;
        self.children.get(index).filter(|child| child.shape == Shape::Leaf)
    }

    /// The place for a field. With `loosely`, a name may differ as it may for a reader.
    #[inline(never)]
    pub fn find(&self, name: &str, loosely: bool) -> Option<Match<'_>> {
        let tables = self.tables();
        match tables.exact.get(name).map(|index| &self.children[index]) {
            Some(place) if place.shape == Shape::Leaf => Some(place.into()),
            Some(place) => Some(Match { place, is_declaration: declared_name(name).is_some() }),
            None => self.find_inexact(tables, name, loosely),
        }
    }

    #[inline(never)]
    fn find_inexact<'a>(
        &'a self,
        tables: &'a Tables,
        name: &str,
        loosely: bool,
    ) -> Option<Match<'a>> {
        let child = |table: &Table, name: &str| table.get(name).map(|index| &self.children[index]);
        let declared = declared_name(name);
        let found = |place| Match { place, is_declaration: declared.is_some() };
        let dotted = |loosely| match self.is_group {
            true => {
                let (head, rest) = name.split_at(name.find('.')? + 1);
                child(&tables.exact, head).filter(|it| it.is_group)?.find(rest, loosely)
            }
            false => tables.groups.get_or_init(|| self.groups()).as_ref()?.find(name, loosely),
        };
        let by_declared_name = declared.and_then(|name| child(&tables.exact, name));
        let exact = by_declared_name.filter(|place| place.shape != Shape::Leaf).map(found);
        let exact = exact.or_else(|| dotted(false));
        if exact.is_some() || !loosely {
            return exact;
        }
        let loose_table = || tables.loose.get_or_init(|| loose_table(&self.children));
        (child(&tables.aliases, name).or_else(|| child(loose_table(), &loose(name))))
            .map(found)
            .or_else(|| dotted(true))
    }

    fn groups(&self) -> Option<Self> {
        let dotted = self.children.iter().filter(|cell| self.has_groups && cell.name.contains('.'));
        let children = self.group_children(dotted.collect(), 0);
        (!children.is_empty()).then(|| Self::group("", Vec::new(), children, self))
    }

    /// Sorts cells by the part of their names that follows `depth` dots, which they have in common
    /// up to there. At depth 1, `a.x`, `a.b.y` and `a.b.z` give the cell `x` and the group `b`.
    fn group_children(&self, cells: Vec<&Self>, depth: usize) -> Vec<Self> {
        fn part(name: &str, depth: usize) -> (&str, bool) {
            let mut parts = name.splitn(DEEPEST_GROUP, '.').skip(depth);
            (parts.next().unwrap_or_default(), parts.next().is_none())
        }
        let (mut children, mut groups) = (Vec::<(_, Vec<&Self>)>::new(), HashMap::new());
        for cell in cells {
            let (name, is_last) = part(&cell.name, depth);
            let next = children.len();
            let at = if is_last { next } else { *groups.entry(name).or_insert(next) };
            if at == next {
                children.push(((name, is_last), Vec::new()));
            }
            children[at].1.push(cell);
        }
        let child = |((name, is_last), cells): ((&str, bool), Vec<&Self>)| {
            let aliases = cells[0].aliases.iter().map(|alias| part(alias, depth).0.to_owned());
            let aliases = aliases.collect();
            match is_last {
                true => Self {
                    name: name.into(),
                    spelling: Box::default(),
                    aliases: Vec::into(aliases),
                    ..cells[0].clone()
                },
                false => Self::group(name, aliases, self.group_children(cells, depth + 1), self),
            }
        };
        children.into_iter().map(child).collect()
    }
}

impl Tables {
    fn of(children: &[Place]) -> Arc<Self> {
        let (mut exact, mut aliases) = (
            Table::new(
                children.len() + children.iter().filter(|it| it.shape != Shape::Leaf).count(),
            ),
            Table::new(children.iter().map(|it| it.aliases.len()).sum()),
        );
        for are_groups in [false, true] {
            for (index, child) in
                children.iter().enumerate().filter(|(_, it)| it.is_group == are_groups)
            {
                exact.add(&child.name, index);
            }
        }
        for (index, child) in children.iter().enumerate() {
            // A group also goes by its name with the dot, which tells it from a cell of that name.
            if child.is_group {
                exact.add(&format!("{}.", child.name), index);
            } else if !child.spelling.is_empty() {
                exact.add(&child.spelling, index);
            }
            child.aliases.iter().for_each(|alias| aliases.add(alias, index));
        }
        Arc::new(Self { exact, aliases, loose: OnceLock::new(), groups: OnceLock::new() })
    }
}

fn loose_table(children: &[Place]) -> Table {
    let mut table = Table::new(children.len());
    children.iter().enumerate().for_each(|(index, child)| table.add(&loose(&child.name), index));
    table
}

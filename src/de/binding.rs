//! Which of a struct's fields each column or component fills.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use crate::header::grammar::declared_name;
use crate::header::names::loose;

/// A column or component, as far as names go.
#[derive(Clone, Copy)]
pub(super) struct Named<'n> {
    pub name: &'n str,
    /// The whole declaration.
    pub spelling: &'n str,
}

/// For each part, the field and the name of it that the part matches.
///
/// Exact names go first. A part that is left over takes the one field that is left over and has
/// the same name apart from case, spaces, `_` and `-`.
pub(super) fn match_names(
    fields: &[&'static [&'static str]],
    parts: &[Named<'_>],
    exact_only: bool,
) -> Vec<Option<(usize, &'static str)>> {
    let names = || {
        (0..).zip(fields).flat_map(|(index, names)| names.iter().map(move |&name| (index, name)))
    };
    if names().map(|(_, name)| name).eq(parts.iter().map(|part| part.spelling)) {
        return names().map(Some).collect();
    }
    let exact: BTreeMap<&str, _> = names().map(|found| (found.1, found)).collect();
    let mut matches: Vec<_> = (parts.iter())
        .map(|part| exact.get(part.spelling).or_else(|| exact.get(part.name)).copied())
        .collect();

    let mut match_by = |key: &dyn Fn(&str) -> String| {
        let mut is_taken = vec![false; fields.len()];
        matches.iter().flatten().for_each(|&(index, _)| is_taken[index] = true);
        let mut open = BTreeMap::new();
        for found in names().filter(|&(index, _)| !is_taken[index]) {
            let entry = open.entry(key(found.1)).or_insert(Some(found));
            *entry = entry.filter(|other| other.0 == found.0);
        }
        open.remove("");
        for (part, found) in parts.iter().zip(&mut matches).filter(|_| !open.is_empty()) {
            let by = |name| open.get(&key(name)).copied().flatten();
            *found = found.or_else(|| by(part.spelling));
        }
    };
    // A field renamed to a declaration also matches a column with other delimiters.
    match_by(&|name| declared_name(name).unwrap_or(name).to_owned());
    if !exact_only {
        match_by(&loose);
        match_by(&|name| loose(declared_name(name).unwrap_or(name)));
    }
    matches
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Field(&'static str),
    /// A field that is named like the whole declaration, and may be a scalar.
    Declared(&'static str),
    /// Shown to the struct if it has a value, in case the struct denies unknown fields.
    Unknown,
    Ignored,
}

#[derive(Debug)]
pub(super) struct Binding {
    pub fields: &'static [&'static str],
    pub keys: Vec<Key>,
    /// Whether the struct takes the parts as a sequence, which is faster than by name.
    pub is_in_order: bool,
    /// For another struct at the same place, as in an adjacently tagged enum.
    next: OnceLock<Box<Binding>>,
}

impl Binding {
    pub fn new(fields: &'static [&'static str], keys: Vec<Key>, is_in_order: bool) -> Self {
        Self { fields, keys, is_in_order, next: OnceLock::new() }
    }

    /// For a struct that was not seen before the first record.
    pub fn by_names(
        fields: &'static [&'static str],
        parts: &[Named<'_>],
        exact_only: bool,
    ) -> Self {
        let groups: Vec<_> = fields.iter().map(std::slice::from_ref).collect();
        let key = |(found, part): (Option<_>, &Named<'_>)| match found {
            Some((_, name)) if name != part.name && declared_name(name).is_some() => {
                Key::Declared(name)
            }
            Some((_, name)) => Key::Field(name),
            None => Key::Unknown,
        };
        let keys = match_names(&groups, parts, exact_only).into_iter().zip(parts).map(key);
        Self::new(fields, keys.collect(), false)
    }

    /// The binding for `fields` in the chain that starts at `link`.
    #[inline]
    pub fn find<'b>(
        mut link: &'b OnceLock<Box<Self>>,
        fields: &'static [&'static str],
        make: impl Fn() -> Self,
    ) -> &'b Self {
        loop {
            let binding = link.get_or_init(|| Box::new(make()));
            if std::ptr::eq(binding.fields, fields) || binding.fields == fields {
                return binding;
            }
            link = &binding.next;
        }
    }
}

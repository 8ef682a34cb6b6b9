//! Which fields are in one flattened `Option`.
//!
//! Serde makes such an `Option` `None` if its content fails for any reason. The reader has to know
//! its fields: to leave all of them out if all are empty, and to report a bad one otherwise.

use super::probe::Entry;
use super::sample::{MARK, Sample};
use super::site::first_difference;
use super::survey::{End, Name, Role, Supplied, Survey};
use super::want::Want;
use crate::error::Error;
use crate::error::refusal::Refusal;

/// A flattened `Option` of a struct.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FlatOption {
    /// Whether it drops an error when it is `None`, as it does if it has a required field.
    pub drops_error: bool,
}

/// An entry that ends any derived struct that has the field. One copy would not end a struct whose
/// field has a default for bad values.
fn twice(name: &Name, value: &Sample<'static>) -> Vec<Entry<'static>> {
    vec![(Sample::name(name), value.clone()); 2]
}

impl Survey {
    /// The `Option` met before that lacks the field which `lack` names, if one does.
    ///
    /// Serde names a struct's first missing field only. So two fields are in the same `Option` if
    /// the second is not missed while the first is missing.
    pub(super) fn option_that_lacks(&self, lack: &Error) -> Option<usize> {
        for (at, supplied) in self.supplied.iter().enumerate() {
            if supplied.option.is_none() || supplied.role != Role::Required {
                continue;
            }
            if !lack.is_among(&self.without_entry(at).ask(Vec::new()).refusals) {
                return supplied.option;
            }
        }
        None
    }

    /// An `Option` under `with_prefix!` misses nothing until one of its fields is there.
    pub(super) fn find_prefixed_options(
        &mut self,
        claimed: &[Name],
        columns: &[&str],
        options: &mut Vec<FlatOption>,
    ) {
        for name in claimed {
            if self.position(name).is_some() {
                continue;
            }
            let site = self.field(name.clone(), &self.entries().into(), &self.ask(Vec::new()));
            let Some(example) = site.and_then(|site| Want::at(site).example()) else { continue };
            let mut with = self.clone();
            with.supplied
                .push(Supplied { example: Some(example), ..Supplied::optional(name.clone()) });
            if !matches!(with.ask(Vec::new()).at(with.dropped()), Some(Refusal::MissingField(_))) {
                continue;
            }
            let mut siblings = Vec::new();
            for other in claimed {
                if columns.contains(&&**other) && self.are_in_one_struct(name, other) {
                    siblings.push(&**other);
                }
            }
            if matches!(with.complete(&siblings, &mut None), End::Complete) {
                for supplied in &mut with.supplied[self.supplied.len()..] {
                    supplied.option = Some(options.len());
                }
                options.push(FlatOption { drops_error: false });
                *self = with;
            }
        }
    }

    /// Puts each optional one of `fields` in the flattened `Option` that it belongs to, if any.
    pub(super) fn place_optional_fields(
        &self,
        fields: &mut [Supplied],
        options: &mut Vec<FlatOption>,
    ) {
        for at in 0..fields.len() {
            if fields[at].option.is_some() || fields[at].role != Role::Optional {
                continue;
            }
            let name = fields[at].name.clone();
            let is_swallowed = self.is_swallowed(&name);
            let has_field = |&option: &usize| {
                let first = fields.iter().find(|field| field.option == Some(option));
                (is_swallowed || !options[option].drops_error)
                    && first.is_some_and(|first| self.are_in_one_struct(&first.name, &name))
            };
            fields[at].option = (0..options.len()).find(has_field);
            if fields[at].option.is_none() && is_swallowed {
                fields[at].option = Some(options.len());
                options.push(FlatOption { drops_error: false });
            }
        }
    }

    /// Whether the type goes on after the struct that has this field has failed.
    fn is_swallowed(&self, name: &Name) -> bool {
        let others = self.without(&[name]);
        let mut entries = twice(name, &Sample::Poison);
        let answer = others.ask_for_verdict(entries.clone());
        if !answer.went_on || self.site.has_later_variants() {
            return false;
        }
        // A map whose values have a default for bad ones does not fail, and refuses both copies.
        entries.pop();
        let is_duplicate = |it: &Error| matches!(it.refusal(), Some(Refusal::DuplicateField(_)));
        answer.refusals.iter().any(is_duplicate)
            || answer.refusals.len() == others.ask_for_verdict(entries).refusals.len()
    }

    /// Whether one struct reads both fields. Whichever comes first then ends it, and the other is
    /// not heard of.
    pub(super) fn are_in_one_struct(&self, a: &Name, b: &Name) -> bool {
        let others = self.without(&[a, b]);
        let is_tag = self.position(a).is_some_and(|at| self.supplied[at].role.chooses_variant());
        if a == b || is_tag {
            // What a tag's variant looks at is swallowed with it.
            return a == b || others.ask_for_verdict(twice(b, &Sample::Poison)).went_on;
        }
        let (a, b) = (twice(a, &Sample::Poison), twice(b, &MARK));
        let hides = |first: &[Entry<'static>], second: &[Entry<'static>]| {
            let (alone, both) = (others.ask(first.to_vec()), others.ask([first, second].concat()));
            first_difference(&alone.refusals, &both.refusals).is_none()
        };
        hides(&a, &b) && hides(&b, &a)
    }

    /// The survey without the entries of these names, unless they choose its variant.
    pub(super) fn without(&self, names: &[&Name]) -> Self {
        let mut others = self.clone();
        others.supplied.retain(|it| !names.contains(&&it.name) || it.role.chooses_variant());
        others
    }
}

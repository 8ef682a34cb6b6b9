//! Which columns a struct that does not list its fields has a field for.
//!
//! A field that is not required never names itself. But a poisoned value changes the type's answer
//! only if some field looks at it. All names are poisoned at once, and a batch that changes the
//! answer is split until the names are found. So thousands of unclaimed columns cost one run.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use super::options::FlatOption;
use super::probe::Entry;
use super::sample::{Example, FLOAT_MARK, JUNK, MARK, Sample};
use super::site::Answer;
use super::spellings::spellings;
use super::survey::{Name, Role, Supplied, Survey};
use super::want::Want;
use super::{Gap, Member, Need};
use crate::assumptions::messages;
use crate::error::Error;
use crate::error::refusal::Refusal;
use crate::header::names::loose;
use crate::kind::Kind;

/// Bounds the memory of one run.
const BATCH: usize = 16_384;

/// The fields of one struct or variant, as far as a header's names lead to them.
#[derive(Debug)]
pub(crate) struct Members {
    pub fields: Vec<Member>,
    /// For each field.
    pub facts: Vec<Facts>,
    pub catch_all: Option<CatchAll>,
    pub options: Vec<FlatOption>,
    pub denies_unknown: bool,
    /// The numbers of the fields in the order in which the type also takes them as a sequence.
    pub order: Option<Vec<usize>>,
    /// Set if some fields could not be got to.
    pub gap: Option<Gap>,
}

/// A flattened map, which takes the columns that no field does.
#[derive(Debug)]
pub(crate) struct CatchAll {
    pub key: Arc<Want>,
    pub value: Arc<Want>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
    /// Within its flattened `Option`, if it is in one.
    pub need: Need,
    pub option: Option<usize>,
    /// Whether the field chooses a variant, so that it has to be there and come first.
    pub is_tag: bool,
    /// For the tag of an enum that lists its variants: the name of this one.
    pub variant: Option<&'static str>,
    /// Whether it is an entry of a map that takes some keys only, such as those with a prefix.
    pub is_entry: bool,
}

/// Another name of a field.
struct Alias {
    name: Name,
    field: &'static str,
}

/// A name that no field has.
fn junk(number: usize) -> Name {
    format!("{JUNK}{number}").into()
}

impl Survey {
    /// `stuck` is the refusal that the survey could not get past, if it is not complete.
    pub(super) fn members(
        mut self,
        names: &[&str],
        is_exact: bool,
        stuck: Option<Error>,
    ) -> Members {
        let mut claimed = self.claimed_as_spelled(names, false);
        if !is_exact {
            self.claim_loosely(names, &mut claimed);
        }
        let aliases = self.take_aliases(&mut claimed);
        let mut options = vec![FlatOption { drops_error: true }; self.options];
        let mut usual = self.ask(Vec::new());
        // Whether something takes the keys as values, where a derived struct only compares them.
        let reads_keys = self.difference(&self.ask(vec![(MARK, Sample::Null)]), &usual).is_some();
        if reads_keys && stuck.is_none() {
            self.find_prefixed_options(&claimed, names, &mut options);
            usual = self.ask(Vec::new());
        }
        let mut all = self.supplied.clone();
        all.retain(|supplied| supplied.role != Role::Blocker);
        for name in claimed {
            if self.position(&name).is_none() {
                all.push(Supplied::optional(name));
            }
        }
        self.place_optional_fields(&mut all, &mut options);

        let entries = self.entries().into();
        let (mut fields, mut facts) = (Vec::new(), Vec::new());
        for field in &all {
            let site = self.field(field.name.clone(), &entries, &usual);
            let want =
                site.map_or_else(|| Want::untraced(Kind::Silent), |it| field.role.want_at(it));
            let mut names = vec![field.name.clone()];
            for alias in aliases.iter().filter(|alias| alias.field == field.name) {
                names.push(alias.name.clone());
            }
            fields.push(Member { names, want });
            let longer_name = || vec![format!("{}{JUNK}", field.name).into()];
            facts.push(Facts {
                need: self.need(field, &usual),
                option: field.option,
                is_tag: field.role.chooses_variant(),
                variant: match (field.role, &field.example) {
                    (Role::Tag, Some(Example { value: Sample::Text(Cow::Borrowed(name)), .. })) => {
                        Some(name)
                    }
                    _ => None,
                },
                is_entry: reads_keys
                    && field.role == Role::Optional
                    && !self.claimed(&mut longer_name(), &Sample::Poison, true).is_empty(),
            });
        }
        let unknown = self.ask_about(&junk(0), Sample::Poison).refusals;
        let denies_unknown = unknown
            .iter()
            .take(self.dropped() + 1)
            .any(|it| messages::is_unknown_field(it.cause()));
        let catch_all =
            if denies_unknown { None } else { self.catch_all(names, &usual, reads_keys) };
        let order = (!denies_unknown && stuck.is_none()).then(|| self.order(&fields)).flatten();
        Members { fields, facts, catch_all, options, denies_unknown, order, gap: self.gap(stuck) }
    }

    fn need(&self, field: &Supplied, usual: &Answer) -> Need {
        let is_new_lack = |error: &Error| error.is_lack() && !error.is_among(&usual.refusals);
        let is_missed = || {
            let without = self.without(&[&field.name]);
            without.ask(Vec::new()).refusals.iter().any(is_new_lack)
        };
        match field.role {
            Role::Optional if field.example.is_none() || !is_missed() => Need::Optional,
            _ => Need::Required,
        }
    }

    /// The `names` that a field looks at. With `is_one_enough`, only the first.
    pub(super) fn claimed_as_spelled(&self, names: &[&str], is_one_enough: bool) -> Vec<Name> {
        let (mut seen, mut open) = (HashSet::<&str>::new(), Vec::<Name>::new());
        for supplied in &self.supplied {
            seen.insert(&supplied.name);
        }
        for &name in names {
            if seen.insert(name) {
                open.push(name.to_owned().into());
            }
        }
        if open.is_empty() {
            return open;
        }
        let mut claimed = self.claimed(&mut open, &Sample::Poison, is_one_enough);
        // A catch-all map that comes before a flattened struct refuses the poison first. If it
        // takes any value, milder ones get past it.
        if self.entry_that_catch_all_refuses().is_some() {
            for value in [FLOAT_MARK, Sample::text(JUNK)].iter().filter(|it| !self.is_heard(it)) {
                claimed.append(&mut self.claimed(&mut open, value, is_one_enough));
            }
        }
        claimed
    }

    /// For each of the `names` that no field has yet, adds the first other spelling that a field has.
    fn claim_loosely(&self, names: &[&str], claimed: &mut Vec<Name>) {
        let mut settled = HashSet::new();
        for name in claimed.iter().chain(self.supplied.iter().map(|supplied| &supplied.name)) {
            settled.insert(loose(name));
        }
        let (mut batch, mut found) = (Vec::new(), Vec::new());
        for (at, name) in names.iter().enumerate() {
            if !settled.contains(&loose(name)) {
                spellings(name, &mut batch);
            }
            if batch.len() >= BATCH || (at + 1 == names.len() && !batch.is_empty()) {
                batch.sort_unstable();
                batch.dedup();
                found.append(&mut self.claimed(&mut batch, &Sample::Poison, false));
                batch.clear();
            }
        }
        for name in found {
            if settled.insert(loose(&name)) {
                claimed.push(name);
            }
        }
    }

    /// Whether the type looks at this value under a name that no field has.
    fn is_heard(&self, value: &Sample<'static>) -> bool {
        let answer = self.ask_about(&junk(0), value.clone());
        self.difference(&answer, &self.ask(Vec::new())).is_some()
    }

    /// An entry that a catch-all map or `deny_unknown_fields` refuses, if there is either.
    pub(super) fn entry_that_catch_all_refuses(&self) -> Option<Entry<'static>> {
        let value = [MARK, FLOAT_MARK].into_iter().find(|value| self.is_heard(value))?;
        Some((Sample::Text(junk(0)), value))
    }

    /// Takes out the `names` for which `value` changes the answer.
    fn claimed(
        &self,
        names: &mut Vec<Name>,
        value: &Sample<'static>,
        is_one_enough: bool,
    ) -> Vec<Name> {
        names.retain(|name| !self.unaskable.contains(name));
        // A catch-all map looks at every name. It comes after the fields, and stops at this first
        // entry, so that the answer changes only if a field has spoken before it.
        let first = self.entry_that_catch_all_refuses().filter(|_| matches!(value, Sample::Poison));
        let ask = |names: &[Name]| {
            let mut entries = first.as_slice().to_vec();
            for name in names {
                entries.push((Sample::name(name), value.clone()));
            }
            self.ask(entries)
        };
        let usual = ask(&[]);
        let is_denied = usual.refusals.iter().any(|it| it.refusal() == Some(Refusal::UnknownField));
        let is_claimed = |batch: &[Name]| match batch {
            _ if !is_denied => self.difference(&ask(batch), &usual).is_some(),
            // Here the first unknown name ends the run, so each takes a run of its own.
            [name] => {
                self.ask_about(name, value.clone()).at(self.dropped())
                    != Some(Refusal::UnknownField)
            }
            _ => true,
        };
        let mut batches: Vec<&[Name]> = names.chunks(BATCH).rev().collect();
        let mut claimed = Vec::new();
        while let Some(batch) = batches.pop().filter(|_| !is_one_enough || claimed.is_empty()) {
            match batch {
                _ if !is_claimed(batch) => {}
                [name] => claimed.push(name.clone()),
                _ => batches.extend(batch.chunks(batch.len().div_ceil(8)).rev()),
            }
        }
        // Both lists are in the same order.
        let mut taken = claimed.iter().peekable();
        names.retain(|name| taken.next_if_eq(&name).is_none());
        claimed
    }

    /// Takes out the names that are aliases of supplied fields.
    fn take_aliases(&self, claimed: &mut Vec<Name>) -> Vec<Alias> {
        let mut aliases = Vec::new();
        claimed.retain(|name| {
            let answer = self.ask_about(name, Sample::Poison);
            let field = answer.refusals.iter().find_map(|refusal| match refusal.refusal()? {
                Refusal::DuplicateField(field) => {
                    Some(field).filter(|it| self.position(it).is_some())
                }
                _ => None,
            });
            aliases.extend(field.map(|field| Alias { name: name.clone(), field }));
            field.is_none()
        });
        aliases
    }

    fn catch_all(&self, names: &[&str], usual: &Answer, reads_keys: bool) -> Option<CatchAll> {
        let site = self.field(junk(0), &self.entries().into(), usual);
        let is_key_refused = site.as_ref().is_some_and(|site| {
            let [a, b] =
                [MARK, Sample::Poison].map(|value| site.ask(&value).refusals.into_iter().next());
            a.zip(b).is_some_and(|(a, b)| a.is_same_refusal(&b) && !a.is_about_poison())
        });
        if !is_key_refused {
            let silent = || reads_keys.then(|| Want::untraced(Kind::Silent));
            let value = site.map(Want::at).or_else(silent)?;
            return Some(CatchAll { key: Want::untraced(Kind::Text), value });
        }
        // The keys are numbers, variants or the like. Such a map can only be the whole struct.
        let map = self.as_map();
        let key = map.key();
        let example = key.example().or_else(|| key.example_among(names.iter().copied()));
        let value = example.map_or_else(|| Want::untraced(Kind::Unknown), |key| map.value(&key));
        Some(CatchAll { key, value })
    }

    /// The type as a map, for one that has nothing but a catch-all.
    pub fn as_map(&self) -> Want {
        Want::inferred(self.site.clone(), Kind::Map)
    }
}

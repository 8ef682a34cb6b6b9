//! Which columns a struct that does not list its fields has a field for.
//!
//! A field that is not required never names itself. But a poisoned value changes the type's answer
//! only if some field looks at it. All names are poisoned at once, and a batch that changes the
//! answer is split until the names are found. So thousands of unclaimed columns cost one run.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use super::kind::Kind;
use super::sample::{FLOAT_MARK, JUNK, MARK, Sample};
use super::site::Answer;
use super::spellings::spellings;
use super::survey::{End, Entry, Given, Role, Survey};
use super::want::{Want, is_about_poison};
use super::{Gap, Member, Need};
use crate::error::Error;
use crate::error::refusal::Refusal;
use crate::header::names::loose;

type Name = Cow<'static, str>;

/// Bounds the memory of one run.
const BATCH: usize = 16_384;

/// The fields of one struct or variant, as far as a header's names lead to them.
#[derive(Debug)]
pub(crate) struct Members {
    pub fields: Vec<Member>,
    /// For each field.
    pub facts: Vec<Facts>,
    /// The key and the value of a catch-all map.
    pub rest: Option<[Arc<Want>; 2]>,
    /// For each flattened `Option`: whether it raises and drops a refusal when it is `None`.
    pub parts: Vec<bool>,
    pub denies_unknown: bool,
    /// The numbers of the fields in the order in which the type also takes them as a sequence.
    pub order: Option<Vec<usize>>,
    /// Set if some fields could not be got to.
    pub gap: Option<Gap>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
    /// Within its part, if it has one.
    pub need: Need,
    pub part: Option<usize>,
    /// Whether the field chooses a variant, so that it has to be there and come first.
    pub is_tag: bool,
    /// Whether it is an entry of a map that takes some keys only, such as those with a prefix.
    pub is_entry: bool,
}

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
            claimed.extend(self.claimed_loosely(names, &claimed));
        }
        let aliases = self.take_aliases(&mut claimed);
        let mut parts = vec![true; self.parts];
        let mut usual = self.ask(Vec::new());
        // Whether something takes the keys as values, where a derived struct only compares them.
        let reads_keys = self.difference(&self.ask(vec![(MARK, Sample::Null)]), &usual).is_some();
        if reads_keys && stuck.is_none() {
            self.find_prefixed_parts(&claimed, names, &mut parts);
            usual = self.ask(Vec::new());
        }
        claimed.retain(|name| self.position(name).is_none());
        let optional = claimed.into_iter().map(|name| Given {
            name,
            example: None,
            role: Role::Spare,
            part: None,
        });
        let known = self.given.iter().filter(|given| given.role != Role::Blocker).cloned();
        let mut all: Vec<Given> = known.chain(optional).collect();
        self.find_members_of_parts(&mut all, &mut parts, reads_keys);

        let entries = self.entries().into();
        let (mut fields, mut facts) = (Vec::new(), Vec::new());
        for given in &all {
            let site = self.field(given.name.clone(), &entries, &usual);
            let is_lenient = given.part.is_none();
            let want = site.map_or_else(
                || Want::untraced(Kind::Silent),
                |site| Want::at_with(site, is_lenient),
            );
            let own =
                aliases.iter().filter(|(_, name)| given.name == *name).map(|(alias, _)| alias);
            fields.push(Member {
                names: [&given.name].into_iter().chain(own).cloned().collect(),
                want,
            });
            let is_entry = reads_keys
                && given.role == Role::Spare
                && !self
                    .claimed(vec![format!("{}{JUNK}", given.name).into()], &Sample::Poison, true)
                    .is_empty();
            let (need, is_tag) = (self.need(given, &usual), given.role == Role::Tag);
            facts.push(Facts { need, part: given.part, is_tag, is_entry });
        }
        let unknown = self.ask(vec![(Sample::Text(junk(0)), Sample::Poison)]).refusals;
        // With `flatten` beside it, `deny_unknown_fields` has a message of its own.
        let denies_unknown =
            unknown.iter().take(self.noise() + 1).any(|it| it.cause().starts_with("unknown field"));
        let rest = if denies_unknown { None } else { self.rest(names, &usual, reads_keys) };
        let order = (!denies_unknown && stuck.is_none()).then(|| self.order(&fields)).flatten();
        Members { fields, facts, rest, parts, denies_unknown, order, gap: self.gap(stuck) }
    }

    fn need(&self, given: &Given, usual: &Answer) -> Need {
        let is_missed = || {
            let mut without = self.clone();
            without.given.retain(|other| other.name != given.name);
            without.ask(Vec::new()).refusals.len() > usual.refusals.len()
        };
        match given.role {
            Role::Spare if given.example.is_none() || !is_missed() => Need::Optional,
            _ => Need::Required,
        }
    }

    /// The `names` that a field looks at. With `is_one_enough`, only the first.
    pub(super) fn claimed_as_spelled(&self, names: &[&str], is_one_enough: bool) -> Vec<Name> {
        let mut seen: HashSet<&str> = self.given.iter().map(|given| &*given.name).collect();
        let mut open: Vec<Name> = names
            .iter()
            .filter(|name| seen.insert(name))
            .map(|&name| name.to_owned().into())
            .collect();
        let mut claimed = Vec::new();
        if open.is_empty() {
            return claimed;
        }
        // A catch-all map that comes before a flattened struct refuses the poison first. If it
        // takes any value, milder ones get past it.
        let milder = [FLOAT_MARK, Sample::text(JUNK)];
        let has_rest = self.rest_refusal().is_some();
        let milder = milder.iter().filter(|value| has_rest && !self.is_heard(junk(0), value));
        for value in [&Sample::Poison].into_iter().chain(milder) {
            let found: HashSet<Name> =
                self.claimed(open.clone(), value, is_one_enough).into_iter().collect();
            claimed.extend(open.extract_if(.., |name| found.contains(name)));
        }
        claimed
    }

    /// For each of the `names` that no field has yet, the first other spelling that a field has.
    fn claimed_loosely(&self, names: &[&str], claimed: &[Name]) -> Vec<Name> {
        let known = claimed.iter().chain(self.given.iter().map(|given| &given.name));
        let mut settled: HashSet<String> = known.map(|name| loose(name)).collect();
        let mut open = names.iter().filter(|name| !settled.contains(&loose(name))).peekable();
        let mut found = Vec::new();
        while open.peek().is_some() {
            let mut batch = Vec::new();
            while let Some(name) = open.next_if(|_| batch.len() < BATCH) {
                batch.extend(spellings(name).into_iter().map(Name::from));
            }
            batch.sort_unstable();
            batch.dedup();
            found.extend(self.claimed(batch, &Sample::Poison, false));
        }
        found.retain(|name| settled.insert(loose(name)));
        found
    }

    fn is_heard(&self, name: Name, value: &Sample<'static>) -> bool {
        let answer = self.ask(vec![(Sample::Text(name), value.clone())]);
        self.difference(&answer, &self.ask(Vec::new())).is_some()
    }

    /// An entry that a catch-all map or `deny_unknown_fields` refuses, if there is either.
    pub(super) fn rest_refusal(&self) -> Option<Entry<'static>> {
        let value = [MARK, FLOAT_MARK].into_iter().find(|value| self.is_heard(junk(0), value))?;
        Some((Sample::Text(junk(0)), value))
    }

    /// The `names` for which `value` changes the answer.
    fn claimed(
        &self,
        mut names: Vec<Name>,
        value: &Sample<'static>,
        is_one_enough: bool,
    ) -> Vec<Name> {
        names.retain(|name| !self.muted.contains(name));
        // A catch-all map looks at every name. It comes after the fields, and stops at this first
        // entry, so that the answer changes only if a field has spoken before it.
        let first = self.rest_refusal().filter(|_| matches!(value, Sample::Poison));
        let denial = self.ask(first.iter().cloned().collect()).refusals.into_iter();
        let mut denial = denial.filter(|refusal| refusal.refusal() == Some(Refusal::UnknownField));
        if denial.next().is_some() {
            // Here the first unknown name ends the run, so each takes a run of its own.
            let is_known = |name: &Name| {
                let answer = self.ask(vec![(Sample::Text(name.clone()), value.clone())]);
                answer.refusals.get(self.noise()).and_then(Error::refusal)
                    != Some(Refusal::UnknownField)
            };
            return names.into_iter().filter(is_known).collect();
        }
        let ask = |names: &[Name]| {
            let poisoned = names.iter().map(|name| (Sample::Text(name.clone()), value.clone()));
            self.ask(first.iter().cloned().chain(poisoned).collect())
        };
        let usual = ask(&[]);
        let mut batches: Vec<&[Name]> = names.chunks(BATCH).rev().collect();
        let mut claimed = Vec::new();
        while let Some(batch) = batches.pop().filter(|_| !is_one_enough || claimed.is_empty()) {
            match batch {
                _ if self.difference(&ask(batch), &usual).is_none() => {}
                [name] => claimed.push(name.clone()),
                _ => batches.extend(batch.chunks(batch.len().div_ceil(8)).rev()),
            }
        }
        claimed
    }

    /// Takes out the names that are aliases of given fields, each with its field's name.
    fn take_aliases(&self, claimed: &mut Vec<Name>) -> Vec<(Name, &'static str)> {
        let mut aliases = Vec::new();
        claimed.retain(|name| {
            let answer = self.ask(vec![(Sample::Text(name.clone()), Sample::Poison)]);
            let field = answer.refusals.iter().find_map(|refusal| match refusal.refusal()? {
                Refusal::DuplicateField(field) => {
                    Some(field).filter(|it| self.position(it).is_some())
                }
                _ => None,
            });
            aliases.extend(field.map(|field| (name.clone(), field)));
            field.is_none()
        });
        aliases
    }

    /// An `Option` under `with_prefix!` misses nothing until one of its fields is there.
    fn find_prefixed_parts(&mut self, claimed: &[Name], names: &[&str], parts: &mut Vec<bool>) {
        for name in claimed {
            let (entries, usual) = (self.entries().into(), self.ask(Vec::new()));
            let site = self
                .field(name.clone(), &entries, &usual)
                .filter(|_| self.position(name).is_none());
            let Some(example) = site.and_then(|site| Want::at_with(site, false).example()) else {
                continue;
            };
            let mut with = self.clone();
            with.given.push(Given {
                name: name.clone(),
                example: Some(example),
                role: Role::Spare,
                part: None,
            });
            let lacking = with.ask(Vec::new()).refusals.get(with.noise()).and_then(Error::refusal);
            if !matches!(lacking, Some(Refusal::MissingField(_))) {
                continue;
            }
            let is_beside = |other: &&str| self.are_in_one_part(name, &(*other).to_owned().into());
            let claimed = claimed.iter().map(|name| &**name).filter(|name| names.contains(name));
            let siblings: Vec<&str> = claimed.filter(is_beside).collect();
            if matches!(with.complete(&siblings, &mut None), End::Complete) {
                with.given[self.given.len()..]
                    .iter_mut()
                    .for_each(|it| it.part = Some(parts.len()));
                parts.push(false);
                *self = with;
            }
        }
    }

    /// Puts each optional field in the flattened `Option` that it belongs to, if there is one.
    fn find_members_of_parts(&self, all: &mut [Given], parts: &mut Vec<bool>, reads_keys: bool) {
        let is_swallowed = |name: &Name| {
            let answer = self.ask(vec![(Sample::Text(name.clone()), Sample::Poison)]);
            answer.went_on && !self.site.has_later_variants()
        };
        // The last swallowed field that is in no part. Alone, it may have a default for bad values.
        let mut lone: Option<usize> = None;
        for at in 0..all.len() {
            let name = all[at].name.clone();
            if all[at].part.is_some() || all[at].role != Role::Spare {
                continue;
            }
            let is_swallowed = is_swallowed(&name);
            let is_possible = |&part: &usize| parts[part] == is_swallowed || is_swallowed;
            let first_of = |part| all.iter().find(|given| given.part == Some(part));
            let is_in = |part: &usize| {
                first_of(*part).is_some_and(|it| self.are_in_one_part(&it.name, &name))
            };
            all[at].part = (0..parts.len()).filter(is_possible).find(is_in);
            if all[at].part.is_none() && is_swallowed && !reads_keys && self.ends_its_struct(&name)
            {
                all[at].part = Some(parts.len());
                parts.push(false);
            }
            if all[at].part.is_none()
                && is_swallowed
                && let Some(other) = lone.replace(at)
                && self.are_in_one_part(&all[other].name, &name)
            {
                (all[other].part, all[at].part, lone) =
                    (Some(parts.len()), Some(parts.len()), None);
                parts.push(false);
            }
        }
    }

    /// Whether the struct stops at a bad value for this field, where one with a default for bad
    /// values goes on. A derived struct takes the name as bytes for the same field.
    fn ends_its_struct(&self, name: &Name) -> bool {
        let keys = [Sample::Text(name.clone()), Sample::Bytes(name.as_bytes().to_vec().into())];
        let count = |keys: &[Sample<'static>]| {
            self.ask(keys.iter().map(|key| (key.clone(), Sample::Poison)).collect()).refusals.len()
        };
        count(&keys) == count(&keys[..1]) && count(&keys[1..]) == count(&keys[..1])
    }

    /// Whether one struct reads both fields. It then stops at whichever is poisoned first.
    pub(super) fn are_in_one_part(&self, a: &Name, b: &Name) -> bool {
        let mut others = self.clone();
        let is_tag =
            |name: &Name| self.position(name).is_some_and(|at| self.given[at].role == Role::Tag);
        others.given.retain(|given| ![a, b].contains(&&given.name) || given.role == Role::Tag);
        let entry = |name: &Name, value| (Sample::Text(name.clone()), value);
        if a == b || is_tag(a) {
            // What a tag's variant looks at is swallowed with it.
            return a == b || others.ask(vec![entry(b, Sample::Poison)]).went_on;
        }
        let (a, b) = (entry(a, Sample::Poison), entry(b, Sample::Unsigned(u64::MAX)));
        let b = if others.is_heard_entry(&b) { b } else { (b.0, MARK) };
        let [ab, ba] =
            [[&a, &b], [&b, &a]].map(|pair| others.ask(pair.into_iter().cloned().collect()));
        let alone = others.ask(vec![a]);
        let is_one_heard =
            [&ab, &ba].iter().all(|answer| answer.refusals.len() == alone.refusals.len());
        is_one_heard && others.difference(&ab, &ba).is_some()
    }

    fn is_heard_entry(&self, entry: &Entry<'static>) -> bool {
        let answer = self.ask(vec![entry.clone()]);
        answer.refusals.iter().any(|refusal| refusal.cause().ends_with("551615`"))
    }

    /// The key and the value of the catch-all map, if there is one.
    fn rest(&self, names: &[&str], usual: &Answer, reads_keys: bool) -> Option<[Arc<Want>; 2]> {
        let site = self.field(junk(0), &self.entries().into(), usual);
        let is_key_refused = site.as_ref().is_some_and(|site| {
            let [a, b] =
                [MARK, Sample::Poison].map(|value| site.ask(&value).refusals.into_iter().next());
            a.zip(b).is_some_and(|(a, b)| a.is_same_refusal(&b) && !is_about_poison(&a))
        });
        if !is_key_refused {
            // A flattened `Option<Map>` drops the map at its first bad value, and so hears no second.
            let is_lenient = || {
                let poisoned =
                    |count| (0..count).map(|it| (Sample::Text(junk(it)), Sample::Poison)).collect();
                self.ask(poisoned(2)).refusals.len() > self.ask(poisoned(1)).refusals.len()
            };
            let value = site.map(|site| Want::at_with(site, is_lenient()));
            let silent = || reads_keys.then(|| Want::untraced(Kind::Silent));
            return Some([Want::untraced(Kind::Text), value.or_else(silent)?]);
        }
        // The keys are numbers, variants or the like. Such a map can only be the whole struct.
        let map = Want::inferred(self.site.clone(), Kind::Map);
        let key = map.key();
        let example = key.example().or_else(|| key.example_among(names.iter().copied()));
        let value = example.map_or_else(|| Want::untraced(Kind::Unknown), |key| map.value(&key));
        Some([key, value])
    }

    /// The value of the catch-all map, for a key that a record has supplied.
    pub fn as_map(&self) -> Want {
        Want::inferred(self.site.clone(), Kind::Map)
    }
}

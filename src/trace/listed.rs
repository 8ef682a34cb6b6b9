//! The fields of a struct and the variants of an enum, where the type lists their names.

use std::borrow::Cow;
use std::sync::Arc;

use super::kind::Kind;
use super::probe::Step;
use super::sample::{Example, JUNK, Sample};
use super::want::Want;
use crate::error::Error;
use crate::error::refusal::Refusal;

/// A struct's field or an enum's variant.
#[derive(Debug)]
pub(crate) struct Member {
    /// The name and its aliases, in no telling order.
    pub names: Vec<Cow<'static, str>>,
    pub want: Arc<Want>,
}

/// Whether a struct can do without a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    Required,
    Optional,
    /// No value could be made up for an earlier field, so serde never got to this one.
    Unknown,
}

impl Want {
    /// One member for each of `names`, with a derived type's aliases joined to their fields.
    pub fn members(&self, names: &'static [&'static str]) -> Vec<Member> {
        let wants: Vec<_> = names.iter().map(|name| self.named(Sample::text(name))).collect();
        let is_alias = |a: &Arc<Self>, b: &Arc<Self>| a.request.key == b.request.key;
        // A derived type lists each member's names together, and numbers the members.
        let count = wants.chunk_by(is_alias).count();
        let key_at = |index: usize| {
            let step =
                Step::Value { key: Sample::Unsigned(index as u64), others: None, except: None };
            self.site.as_ref()?.child(step).request().key
        };
        let has_aliases = count < names.len()
            && wants
                .last()
                .and_then(|last| last.request.key)
                .is_some_and(|last| key_at(count - 1) == Some(last) && key_at(count) != Some(last));
        let mut names = names.iter().map(|&name| Cow::Borrowed(name));
        let member = |same: &[Arc<Self>]| Member {
            names: names.by_ref().take(same.len()).collect(),
            want: Arc::clone(&same[0]),
        };
        wants.chunk_by(|a, b| has_aliases && is_alias(a, b)).map(member).collect()
    }

    /// Makes up the smallest value of a struct. Serde names the first missing field only, so each
    /// one is supplied in turn. Gives the required fields so far, and the value if that is all of them.
    pub(super) fn smallest_struct(
        &self,
        example_of: &mut dyn FnMut(&Self) -> Option<Example<'static>>,
    ) -> (Vec<&'static str>, Option<Example<'static>>) {
        let (mut required, mut entries, mut noise) = (Vec::new(), Vec::new(), 0);
        while let Some(site) = &self.site {
            let value = Sample::map(entries.clone());
            let refusal = site.ask(&value).refusals.get(noise).and_then(Error::refusal);
            let Some(Refusal::MissingField(name)) = refusal else {
                return (required, Some(Example { value, noise }));
            };
            let field = self.named(Sample::text(name));
            // A wrapper such as `with_prefix!` has the field under another name.
            if required.contains(&name) || matches!(field.kind(), Kind::Ignored | Kind::Unknown) {
                break;
            }
            required.push(name);
            let Some(Example { value, .. }) = example_of(&field) else { break };
            noise += field.site.as_ref().map_or(0, |site| site.ask(&value).refusals.len());
            entries.push((Sample::text(name), value));
        }
        (required, None)
    }

    /// For each member, its need and, if it is required, its real name.
    pub fn needs(&self, members: &[Member]) -> Vec<(Need, Option<&'static str>)> {
        if !self.is_traced() {
            return vec![(Need::Unknown, None); members.len()];
        }
        let (required, smallest) = self.smallest_struct(&mut Self::example);
        let is_all = smallest.is_some();
        let real_name = |member: &Member| {
            required.iter().copied().find(|&name| member.names.iter().any(|it| it == name))
        };
        let last_known = members.iter().rposition(|member| real_name(member).is_some());
        let need = |(at, member): (usize, &Member)| match real_name(member) {
            Some(name) => (Need::Required, Some(name)),
            None if is_all || Some(at) < last_known || member.want.is_option() => {
                (Need::Optional, None)
            }
            None => (Need::Unknown, None),
        };
        members.iter().enumerate().map(need).collect()
    }

    /// Whether the struct fails as a whole when its fields are left out or have made-up values.
    pub fn has_own_check(&self) -> bool {
        self.site
            .as_ref()
            .is_some_and(|site| site.ask(&Sample::map(Vec::new())).first() == Some(Refusal::Custom))
    }

    /// Whether a wrapper gives the struct this field, as `serde_with::KeyValueMap` does its key.
    pub(super) fn is_given(&self, member: &Member) -> bool {
        let entry = || Sample::map(vec![(Sample::Text(member.names[0].clone()), Sample::Null)]);
        let mut site = self.site.iter().filter(|_| member.want.kind() == Kind::Unknown);
        site.any(|site| matches!(site.ask(&entry()).first(), Some(Refusal::DuplicateField(_))))
    }

    pub fn denies_unknown_fields(&self) -> bool {
        let unknown = Sample::map(vec![(Sample::text(JUNK), Sample::Null)]);
        self.site
            .as_ref()
            .is_some_and(|site| site.ask(&unknown).first() == Some(Refusal::UnknownField))
    }

    /// The name of a field that has aliases, which serde only tells in its errors.
    pub(super) fn real_name(&self, members: &[Member], index: usize) -> Option<Cow<'static, str>> {
        let Member { names, want } = &members[index];
        let [first, second, ..] = &names[..] else { return names.first().cloned() };
        let both = want.example().and_then(|example| {
            let entry =
                |name: &Cow<'static, str>| (Sample::Text(name.clone()), example.value.clone());
            let answer = self.site.as_ref()?.ask(&Sample::map(vec![entry(first), entry(second)]));
            answer.refusals.last()?.refusal()
        });
        match both {
            Some(Refusal::DuplicateField(name)) => Some(name.into()),
            _ => self.needs(members)[index].1.map(Cow::Borrowed),
        }
    }
}

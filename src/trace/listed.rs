//! The fields of a struct and the variants of an enum, where the type lists their names.

use std::borrow::Cow;
use std::sync::Arc;

use super::probe::Step;
use super::sample::{Example, JUNK, Sample};
use super::want::Want;
use crate::error::Error;
use crate::error::refusal::Refusal;
use crate::kind::Kind;

/// A struct's field or an enum's variant.
#[derive(Debug)]
pub(crate) struct Member {
    /// The name and its aliases, in no telling order.
    pub names: Vec<Cow<'static, str>>,
    pub want: Arc<Want>,
}

impl Member {
    pub fn is_called(&self, name: &str) -> bool {
        self.names.iter().any(|it| it == name)
    }
}

/// Whether a struct can do without a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    Required,
    Optional,
    /// There was no value for an earlier field, so serde never got to this one. The first record
    /// that lacks the field will tell.
    Unknown,
}

/// What [`Want::smallest_struct`] has found.
pub(super) struct Smallest {
    /// The required fields so far.
    pub required: Vec<&'static str>,
    /// The value, if that is all of them.
    pub value: Option<Example<'static>>,
}

/// A struct's need of one field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FieldNeed {
    pub need: Need,
    /// For a required field: which of its names is no alias.
    pub real_name: Option<&'static str>,
}

impl Want {
    /// One member for each of `names`, with a derived type's aliases joined to their fields.
    pub fn members(&self, names: &'static [&'static str]) -> Vec<Member> {
        let (mut apart, mut joined) = (Vec::new(), Vec::<Member>::new());
        for &name in names {
            let want = self.named(Sample::text(name));
            match joined.last_mut().filter(|last| last.want.request.key == want.request.key) {
                Some(last) => last.names.push(name.into()),
                None => joined.push(Member { names: vec![name.into()], want: Arc::clone(&want) }),
            }
            apart.push(Member { names: vec![name.into()], want });
        }
        // A derived type lists each member's names together, and numbers the members.
        let key_at =
            |index: usize| self.request_below(Step::value_of(Sample::Unsigned(index as u64))).key;
        let (count, last) = (joined.len(), joined.last().and_then(|last| last.want.request.key));
        let has_aliases = count < names.len()
            && last.is_some()
            && key_at(count - 1) == last
            && key_at(count) != last;
        if has_aliases { joined } else { apart }
    }

    /// Makes up the smallest value of a struct. Serde names the first missing field only, so each
    /// one is supplied in turn.
    pub(super) fn smallest_struct(
        &self,
        example_of: &mut dyn FnMut(&Self) -> Option<Example<'static>>,
    ) -> Smallest {
        let (mut required, mut entries, mut dropped) = (Vec::new(), Vec::new(), 0);
        while let Some(site) = &self.site {
            let value = Sample::map(entries.clone());
            let answer = site.ask(&value);
            // A hand-written visitor may build the error for each field that it has, too.
            let refusal = answer.refusals.get(dropped..).and_then(<[Error]>::last);
            let refusal = refusal.filter(|_| !answer.went_on).and_then(Error::refusal);
            let Some(Refusal::MissingField(name)) = refusal else {
                return Smallest { required, value: Some(Example { value, dropped }) };
            };
            let field = self.named(Sample::text(name));
            // A wrapper such as `with_prefix!` has the field under another name.
            if required.contains(&name) || matches!(field.kind(), Kind::Ignored | Kind::Unknown) {
                break;
            }
            required.push(name);
            let Some(example) = example_of(&field) else { break };
            dropped += example.dropped;
            entries.push((Sample::text(name), example.value));
        }
        Smallest { required, value: None }
    }

    /// The need of each member, as far as it shows without a made-up value for a spared type.
    pub fn needs(&self, members: &[Member]) -> Vec<FieldNeed> {
        self.needs_by(members, &mut |field| field.example().filter(|_| !self.is_spared()))
    }

    /// The same where all of the struct's cells are empty, so that any type may be shown that.
    pub fn needs_when_empty(&self, members: &[Member]) -> Vec<FieldNeed> {
        self.needs_by(members, &mut Self::empty_example)
    }

    fn needs_by(
        &self,
        members: &[Member],
        example_of: &mut dyn FnMut(&Self) -> Option<Example<'static>>,
    ) -> Vec<FieldNeed> {
        let Smallest { required, value } = self.smallest_struct(example_of);
        let real_name =
            |member: &Member| required.iter().copied().find(|name| member.is_called(name));
        let last_known = members.iter().rposition(|member| real_name(member).is_some());
        let mut needs = Vec::with_capacity(members.len());
        for (at, member) in members.iter().enumerate() {
            let real_name = real_name(member);
            let need = match real_name {
                Some(_) => Need::Required,
                None if value.is_some() || Some(at) < last_known || member.want.is_option() => {
                    Need::Optional
                }
                None => Need::Unknown,
            };
            needs.push(FieldNeed { need, real_name });
        }
        needs
    }

    /// Whether the struct fails as a whole when its fields are left out or have made-up values.
    pub fn has_own_check(&self) -> bool {
        self.refusal_of(&Sample::map(Vec::new())) == Some(Refusal::Custom)
    }

    /// Whether a wrapper gives the struct this field, as `serde_with::KeyValueMap` does its key.
    pub(super) fn is_given(&self, member: &Member) -> bool {
        let entry = || Sample::map(vec![(Sample::name(&member.names[0]), Sample::Null)]);
        member.want.kind() == Kind::Unknown
            && matches!(self.refusal_of(&entry()), Some(Refusal::DuplicateField(_)))
    }

    pub fn denies_unknown_fields(&self) -> bool {
        self.refusal_of(&Sample::entry(JUNK, Sample::Null)) == Some(Refusal::UnknownField)
    }

    /// The name of a field that has aliases, which serde only tells in its errors.
    pub(super) fn real_name(&self, members: &[Member], index: usize) -> Option<Cow<'static, str>> {
        let Member { names, want } = &members[index];
        let [first, second, ..] = &names[..] else { return names.first().cloned() };
        let both = want.example().and_then(|example| {
            let entry = |name: &Cow<'static, str>| (Sample::name(name), example.value.clone());
            let answer = self.site.as_ref()?.ask(&Sample::map(vec![entry(first), entry(second)]));
            answer.refusals.last()?.refusal()
        });
        match both {
            Some(Refusal::DuplicateField(name)) => Some(name.into()),
            _ => self.needs(members)[index].real_name.map(Cow::Borrowed),
        }
    }
}

//! Getting to the end of a struct that does not list its fields.
//!
//! Serde reads such a struct in parts: its own fields, and then each flattened one. It stops at
//! the first part that lacks a field, and names that field. So the survey starts with `{}`, and
//! supplies what is named until nothing is:
//!
//! | Shown | The type says |
//! |---|---|
//! | `{}` | missing field `id` |
//! | `{id: 1}` | missing field `zip` |
//! | `{id: 1, zip: "1"}` | nothing, so these two are the required fields |
//!
//! On the way it may meet a tag or an untagged enum, and then goes on once for each variant.

use std::borrow::Cow;

use super::classify::{variant_names, variants};
use super::example::Room;
use super::inference::Inference;
use super::kind::Kind;
use super::probe::{Entries, Step};
use super::sample::{Example, JUNK, MARK, Sample};
use super::site::{Answer, Sequel, Site, Tracer};
use super::tag::Tag;
use super::want::Want;
use super::{Gap, Members};
use crate::error::Error;
use crate::error::refusal::Refusal;

pub(super) type Entry<'s> = (Sample<'s>, Sample<'s>);

/// Why an entry is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The type, or its optional part, has said that it is missing.
    Required,
    /// It chooses a variant.
    Tag,
    /// It is a field's, but may not be needed.
    Spare,
    /// It makes an earlier variant fail, and is no field of this one.
    Blocker,
}

/// An entry that every further sample has.
#[derive(Clone, Debug)]
pub(super) struct Given {
    pub name: Cow<'static, str>,
    /// `None` if no value could be made up.
    pub example: Option<Example<'static>>,
    pub role: Role,
    /// The flattened `Option` that the field is in.
    pub part: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Survey {
    pub(super) inference: &'static Inference,
    pub(super) site: Site,
    pub(super) given: Vec<Given>,
    /// How many flattened `Option`s have been met.
    pub(super) parts: usize,
    /// The one that is being filled: how many entries and refusals there were before it.
    pub(super) open_part: Option<(usize, usize)>,
    /// The refusals of optional parts that could not be filled, which every answer starts with.
    pub(super) unfilled: Vec<Error>,
    /// The last words of the untagged enums that it is a variant of. Heard again, they are no news.
    pub(super) enums: Vec<Error>,
    /// Names for which an earlier variant's refusals could not be told from this one's.
    pub(super) muted: Vec<Cow<'static, str>>,
}

pub(crate) enum Finding {
    Fields(Members),
    Tag(Tag),
    /// The variants of a flattened enum that has no tag, each with the refusals before it.
    Variants(Vec<(Survey, usize)>),
}

/// Why [`Survey::complete`] ended.
pub(super) enum End {
    Complete,
    /// With this refusal.
    Stuck(Error),
    Tag(&'static str, Option<&'static [&'static str]>),
    Variants(Vec<(Survey, usize)>),
}

impl Survey {
    pub fn of(want: &Want) -> Option<Self> {
        let site = want.site.clone()?;
        Some(Self {
            inference: site.inference?,
            site,
            given: Vec::new(),
            parts: 0,
            open_part: None,
            unfilled: Vec::new(),
            enums: Vec::new(),
            muted: Vec::new(),
        })
    }

    /// Finds the fields that the columns of these `names` could fill.
    pub fn run(self, names: &[&str], is_exact: bool) -> Finding {
        (self.inference.find_fields)(self, names, is_exact)
    }

    pub(super) fn find_fields(mut self, names: &[&str], is_exact: bool) -> Finding {
        match self.complete(names, &mut None) {
            End::Complete => Finding::Fields(self.members(names, is_exact, None)),
            End::Stuck(refusal) => Finding::Fields(self.members(names, is_exact, Some(refusal))),
            End::Tag(name, variants) => Finding::Tag(Tag { survey: self, name, variants }),
            End::Variants(surveys) => Finding::Variants(surveys),
        }
    }

    /// The smallest value of the first variant.
    pub(super) fn example(self, room: &mut Room) -> Option<Example<'static>> {
        (self.inference.find_example)(self, room)
    }

    pub(super) fn find_example(mut self, room: &mut Room) -> Option<Example<'static>> {
        match self.complete(&[], &mut Some(room)) {
            End::Tag(name, variants) => {
                let names = variants.unwrap_or(&[JUNK]);
                let tag = Tag { survey: self, name, variants };
                names.iter().find_map(|name| tag.variant(name).example(room))
            }
            End::Variants(surveys) => surveys.into_iter().find_map(|(survey, before)| {
                let example = survey.example(room)?;
                Some(Example { noise: example.noise + before, ..example })
            }),
            // A map looks at any name, and so also at one that a struct around it misses.
            End::Stuck(_) if self.lacks_example() => {
                self.given.clear();
                self.rest_refusal().map(|_| Sample::map(Vec::new()).into())
            }
            // Only a header could name the variant.
            End::Stuck(refusal) if refusal.refusal() == Some(Refusal::MissingVariant) => None,
            // What is missing now may be missing from a struct around this one.
            _ => Some(Example { value: Sample::map(self.entries()), noise: self.noise() }),
        }
    }

    /// Makes an earlier variant fail by one of its `fields`, so that it neither takes the samples
    /// that are meant for this one nor adds refusals of its own.
    /// If none serves, its `nested` fields are not asked about.
    pub fn block(&mut self, fields: &[Cow<'static, str>], nested: &[Cow<'static, str>]) {
        let is_unheard = |name: &&Cow<'static, str>| {
            let is_passed = |value: Sample<'static>| {
                let answer = self.ask(vec![(Sample::Text((*name).clone()), value)]);
                !answer.is_shadowed && answer.of_scalar().is_none()
            };
            self.position(name).is_none() && is_passed(MARK) && is_passed(Sample::Poison)
        };
        if let Some(name) = fields.iter().find(is_unheard) {
            let example = Some(Sample::Poison.into());
            let blocker = Given { name: name.clone(), example, role: Role::Blocker, part: None };
            self.given.insert(0, blocker);
        } else {
            self.muted.extend_from_slice(nested);
        }
    }

    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.given.iter().position(|given| given.name == name)
    }

    pub(super) fn entries(&self) -> Vec<Entry<'static>> {
        let entry = |given: &Given| {
            Some((Sample::Text(given.name.clone()), given.example.as_ref()?.value.clone()))
        };
        self.given.iter().filter_map(entry).collect()
    }

    /// How many refusals the entries so far cause without being at fault.
    #[inline(never)]
    pub(super) fn noise(&self) -> usize {
        let examples = self.given.iter().filter_map(|given| given.example.as_ref());
        examples.map(|example| example.noise).sum::<usize>() + self.unfilled.len()
    }

    /// Shows the entries so far, and then `more`.
    pub(super) fn ask(&self, more: Vec<Entry<'static>>) -> Answer {
        let mut entries = self.entries();
        entries.extend(more);
        self.site.ask(&Sample::map(entries))
    }

    /// How many refusals two answers start with alike, if they differ before the type stops.
    #[inline(never)]
    pub(super) fn difference(&self, a: &Answer, b: &Answer) -> Option<usize> {
        (0..=self.noise()).find(|&at| match (a.refusals.get(at), b.refusals.get(at)) {
            (Some(a), Some(b)) => !a.is_same_refusal(b),
            (a, b) => a.is_some() != b.is_some(),
        })
    }

    /// The site of a field, if the type looks at it. `usual` is the answer to `entries` alone.
    pub(super) fn field(
        &self,
        name: Cow<'static, str>,
        entries: &Entries,
        usual: &Answer,
    ) -> Option<Site> {
        let is_named = |(key, _): &Entry<'_>| matches!(key, Sample::Text(key) if *key == name);
        let except = entries.iter().position(is_named);
        let others = Some(entries.clone());
        let example = self.position(&name).and_then(|at| self.given[at].example.as_ref());
        let own_noise = example.map_or(0, |example| example.noise);
        let is_missed = |it: &Error| matches!(it.refusal(), Some(Refusal::MissingField(field)) if name.ends_with(field));
        let site = self.site.child(Step::Value { key: Sample::Text(name.clone()), others, except });
        let before = match self.noise() {
            0 if except.is_some() => 0,
            _ => self.difference(&site.ask(&Sample::Poison), usual)?,
        };
        // What is refused either way stays so, but the field itself is no longer missing.
        let next = before + own_noise;
        let sequel = usual.refusals.get(next).filter(|it| next < self.noise() || !is_missed(it));
        let site = site.variant(before, 0);
        Some(sequel.cloned().map(Sequel::Refusal).into_iter().fold(site, Site::followed_by))
    }

    /// Supplies what the type says is missing, for as long as that helps.
    ///
    /// With `room`, this is the making of an example, which has to end.
    pub(super) fn complete(&mut self, names: &[&str], room: &mut Option<&mut Room>) -> End {
        loop {
            let usual = self.ask(Vec::new());
            let refusals = usual.refusals.get(self.noise()..).unwrap_or_default().to_vec();
            let rest = Answer { refusals, ..usual };
            if let Some(surveys) = self.end_of_part(&rest).or_else(|| self.untagged(&rest)) {
                return End::Variants(surveys);
            }
            let Some(refusal) = rest.refusals.first() else { return End::Complete };
            let is_swallowed = rest.went_on || rest.refusals.len() > 1;
            if is_swallowed && self.open_part.is_none() {
                self.open_part = Some((self.given.len(), rest.refusals.len()));
                self.parts += 1;
            }
            let is_supplied = match refusal.refusal() {
                Some(Refusal::MissingField(name)) if self.position(name).is_none() => {
                    match self.field(name.into(), &self.entries().into(), &usual) {
                        Some(site) => {
                            let want = Want::at_with(site, false);
                            if let Some(variants) = self.as_tag(name, &want, names) {
                                return End::Tag(name, variants);
                            }
                            self.supply(name.into(), &want, Role::Required, room)
                        }
                        // `with_prefix!` reports a field without its prefix.
                        None => self.supply_columns(names, &usual),
                    }
                }
                Some(Refusal::MissingField(_)) => self.supply_columns(names, &usual),
                Some(Refusal::MissingVariant) if room.is_none() && !self.lacks_example() => {
                    return End::Variants(self.externally_tagged(
                        names,
                        &usual,
                        refusal,
                        is_swallowed,
                    ));
                }
                _ => false,
            };
            if is_supplied {
                continue;
            }
            if !is_swallowed || self.site.has_later_variants() {
                return End::Stuck(refusal.clone());
            }
            self.open_part = None;
            self.unfilled.push(refusal.clone());
        }
    }

    fn lacks_example(&self) -> bool {
        self.given.iter().any(|given| given.example.is_none())
    }

    pub(super) fn part(&self) -> Option<usize> {
        self.open_part.map(|_| self.parts - 1)
    }

    /// Tells whether there is a value for the field.
    fn supply(
        &mut self,
        name: Cow<'static, str>,
        want: &Want,
        role: Role,
        room: &mut Option<&mut Room>,
    ) -> bool {
        let example = match room {
            Some(room) => want.example_within(room),
            None => want.example(),
        };
        let is_supplied = example.is_some();
        self.given.push(Given { name, example, role, part: self.part() });
        is_supplied
    }

    /// Supplies every column that the type looks at so far.
    fn supply_columns(&mut self, names: &[&str], usual: &Answer) -> bool {
        let entries = self.entries().into();
        let mut is_supplied = false;
        for name in self.claimed_as_spelled(names, false) {
            if let Some(site) = self.field(name.clone(), &entries, usual) {
                is_supplied |=
                    self.supply(name, &Want::at_with(site, false), Role::Spare, &mut None);
            }
        }
        is_supplied
    }

    /// Closes the optional part in hand if its refusal is gone. If later refusals went with it,
    /// they were other variants of an untagged enum whose last variant takes anything.
    fn end_of_part(&mut self, rest: &Answer) -> Option<Vec<(Self, usize)>> {
        let (given, refusals) =
            self.open_part.take_if(|(_, count)| rest.refusals.len() < *count)?;
        let gone = refusals - rest.refusals.len();
        if gone == 1 || self.site.has_later_variants() {
            return None;
        }
        self.given.truncate(given);
        self.parts -= 1;
        Some((0..=gone).map(|at| self.variant(at, gone + 1 - at)).collect())
    }

    fn untagged(&mut self, rest: &Answer) -> Option<Vec<(Self, usize)>> {
        let (count, variants) = variants(rest).filter(|(count, _)| {
            *count > 2 || rest.refusals[count - 1].cause().starts_with("data did not match")
        })?;
        let end = &rest.refusals[count - 1];
        if self.enums.iter().any(|it| it.is_same_refusal(end)) {
            return None;
        }
        self.enums.push(end.clone());
        let is_optional = rest.went_on && !self.site.has_later_variants();
        let variants = variants.into_iter().map(|at| self.variant(at, count - at - 1));
        Some(variants.chain(is_optional.then(|| self.variant(count, 0))).collect())
    }

    pub(super) fn variant(&self, before: usize, after: usize) -> (Self, usize) {
        (Self { site: self.site.variant(before, after), ..self.clone() }, before)
    }

    /// A flattened enum takes the first column that is named after a variant.
    fn externally_tagged(
        &mut self,
        names: &[&str],
        usual: &Answer,
        lack: &Error,
        is_optional: bool,
    ) -> Vec<(Self, usize)> {
        let entries = self.entries().into();
        self.open_part = None;
        let variant = |name: Cow<'static, str>| {
            let want = Want::at_with(self.field(name.clone(), &entries, usual)?, false);
            let mut survey = self.clone();
            // The fields beside the enum are looked at too, but leave it missing.
            let is_supplied = survey.supply(name, &want, Role::Tag, &mut None);
            let is_field = is_supplied
                && survey.ask(Vec::new()).refusals.iter().any(|it| it.is_same_refusal(lack));
            (!is_field).then_some((survey, 0))
        };
        let variants = self.claimed_as_spelled(names, false).into_iter().filter_map(variant);
        variants.chain(is_optional.then(|| self.variant(1, 0))).collect()
    }

    /// The variants that a field chooses among, if it is a tag.
    #[allow(clippy::option_option)] // Not a tag, or a tag with or without a list of variants.
    fn as_tag(
        &self,
        name: &'static str,
        want: &Want,
        names: &[&str],
    ) -> Option<Option<&'static [&'static str]>> {
        let is_tag = match want.kind() {
            Kind::Identifier => true,
            // An adjacent tag is an enum like any other, but no field beside it is read without it.
            Kind::Enum(variants) => {
                let is_unit = |name: &&'static str| {
                    want.site.iter().all(|site| site.takes(&Sample::text(name)))
                };
                self.is_alone(name, names) && variants.iter().all(is_unit)
            }
            _ => false,
        };
        want.site.as_ref().filter(|_| is_tag).map(variant_names)
    }

    /// Whether the type looks at no other field in the same part, while `name` is missing.
    fn is_alone(&self, name: &'static str, names: &[&str]) -> bool {
        let others: Vec<&str> = names.iter().copied().filter(|&other| other != name).collect();
        let last = self.given.last().filter(|given| given.role != Role::Blocker);
        last.is_none_or(|last| !self.are_in_one_part(&last.name, &Cow::Borrowed(name)))
            && self.claimed_as_spelled(&others, true).is_empty()
    }

    /// Goes on with values from a record in place of those that could not be made up.
    pub fn with_examples(&self, examples: Vec<(Cow<'static, str>, Example<'static>)>) -> Self {
        let mut survey = Self { unfilled: Vec::new(), open_part: None, ..self.clone() };
        for (name, example) in examples {
            match survey.position(&name) {
                Some(at) => survey.given[at].example = Some(example),
                None => {
                    let example = Some(example);
                    survey.given.push(Given { name, example, role: Role::Spare, part: None });
                }
            }
        }
        survey
    }

    /// Whether `examples` get the type past one of the refusals that it was `stuck` on.
    pub(super) fn is_helped_by<'de>(
        &self,
        tracer: Tracer<'de>,
        examples: &[(Cow<'static, str>, Example<'de>)],
        stuck: &[Error],
    ) -> bool {
        let mut kept = self.clone();
        kept.given.retain(|given| examples.iter().all(|(name, _)| *name != given.name));
        let mut entries: Vec<Entry<'de>> = kept.entries();
        entries.extend(
            examples.iter().map(|(name, it)| (Sample::Text(name.clone()), it.value.clone())),
        );
        let answer = self.site.ask_with(tracer, &Sample::map(entries));
        let noise = kept.noise() - kept.unfilled.len()
            + examples.iter().map(|(_, example)| example.noise).sum::<usize>();
        let is_missing = |it: &&Error| it.refusal().is_some_and(Refusal::is_lack);
        let is_old = |it: &Error| stuck.iter().any(|old| old.is_same_refusal(it));
        let own = match self.site.has_later_variants() {
            true => &answer.refusals[..answer.refusals.len().min(noise + 1)],
            false => &answer.refusals[..],
        };
        !answer.is_shadowed
            && stuck.iter().any(|old| !own.iter().any(|new| new.is_same_refusal(old)))
            && own.iter().filter(|it| !is_missing(it) && !is_old(it)).count() <= noise
    }

    pub(super) fn gap(&self, stuck: Option<Error>) -> Option<Gap> {
        let is_blind = stuck.as_ref().and_then(Error::refusal).is_some_and(Refusal::is_lack);
        let stuck: Vec<Error> = self.unfilled.iter().cloned().chain(stuck).collect();
        (!stuck.is_empty()).then(|| Gap::in_struct(self.clone(), stuck, is_blind))
    }
}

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
use std::sync::Arc;

use super::Members;
use super::classify::{Untagged, variant_names};
use super::example::Room;
use super::probe::{Entries, Entry, Step};
use super::sample::{Example, JUNK, MARK, Sample};
use super::site::{Answer, NextError, Site, first_difference};
use super::tag::Tag;
use super::want::Want;
use crate::assumptions::messages;
use crate::error::Error;
use crate::error::refusal::Refusal;
use crate::kind::Kind;

pub(super) type Name = Cow<'static, str>;

/// Why an entry is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The type, or a flattened `Option` in it, has said that it is missing.
    Required,
    /// It is a field's, but may not be needed.
    Optional,
    /// Its value names a variant.
    Tag,
    /// Its key names a variant of a flattened enum, which may be in an `Option`.
    Variant { is_optional: bool },
    /// It makes an earlier variant fail, and is no field of this one.
    Blocker,
}

impl Role {
    pub fn chooses_variant(self) -> bool {
        matches!(self, Self::Tag | Self::Variant { .. })
    }

    /// The want of an entry of this role, whose value is at `site`.
    pub fn want_at(self, site: Site) -> Arc<Want> {
        // An `Option` would drop the enum's error, so the type's result says nothing there.
        let is_plain_variant = self == Self::Variant { is_optional: false };
        Want::at(if is_plain_variant { site.of_flattened_variant() } else { site })
    }
}

/// An entry that every further sample has.
#[derive(Clone, Debug)]
pub(super) struct Supplied {
    pub name: Name,
    /// `None` if no value could be made up.
    pub example: Option<Example<'static>>,
    pub role: Role,
    /// The number of the flattened `Option` that the field is in.
    pub option: Option<usize>,
}

impl Supplied {
    pub fn optional(name: Name) -> Self {
        Self { name, example: None, role: Role::Optional, option: None }
    }
}

/// The flattened `Option` whose fields are being supplied.
#[derive(Clone, Copy, Debug)]
pub(super) struct OpenOption {
    number: usize,
    /// How many entries had been supplied when it was met, and how many errors were heard then.
    entries: usize,
    errors: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Survey {
    pub(super) site: Site,
    pub(super) supplied: Vec<Supplied>,
    /// How many flattened `Option`s have been met.
    pub(super) options: usize,
    pub(super) open_option: Option<OpenOption>,
    /// The errors of flattened `Option`s that could not be filled. Every answer has them.
    pub(super) unfilled: Vec<Error>,
    /// How many times every answer misses a field that is there, as a hand-written visitor does with
    /// `field.ok_or(Error::missing_field("…"))`.
    false_lacks: usize,
    /// The last errors of the untagged enums that this is a variant of, so that it is not taken for
    /// an enum of its own when one of them comes again.
    enclosing_enums: Vec<Error>,
    /// Names for which an earlier variant's errors cannot be told from this one's.
    pub(super) unaskable: Vec<Name>,
}

/// The survey of one variant of a flattened enum that has no tag.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub survey: Survey,
    /// How many errors the type drops before it tries this variant.
    pub errors_before: usize,
}

pub(crate) enum Finding {
    Fields(Box<Members>),
    Tag(Box<Tag>),
    Variants(Vec<Branch>),
}

/// Why [`Survey::complete`] ended.
pub(super) enum End {
    Complete,
    /// No entry could be supplied that makes this error go away.
    Stuck(Error),
    Tag(Box<Tag>),
    Variants(Vec<Branch>),
}

impl Survey {
    pub fn of(want: &Want) -> Option<Self> {
        Some(Self {
            site: want.site.clone()?,
            supplied: Vec::new(),
            options: 0,
            open_option: None,
            unfilled: Vec::new(),
            false_lacks: 0,
            enclosing_enums: Vec::new(),
            unaskable: Vec::new(),
        })
    }

    /// Finds the fields that these `columns` could fill.
    pub fn run(mut self, columns: &[&str], is_exact: bool) -> Finding {
        match self.complete(columns, &mut None) {
            End::Complete => Finding::Fields(self.members(columns, is_exact, None).into()),
            End::Stuck(error) => {
                Finding::Fields(self.members(columns, is_exact, Some(error)).into())
            }
            End::Tag(tag) => Finding::Tag(tag),
            End::Variants(branches) => Finding::Variants(branches),
        }
    }

    /// The smallest value of the first variant.
    pub(super) fn example(mut self, room: &mut Room) -> Option<Example<'static>> {
        match self.complete(&[], &mut Some(room)) {
            End::Tag(tag) => {
                let names = tag.variants.unwrap_or(&[JUNK]);
                names.iter().find_map(|name| tag.variant(name).example(room))
            }
            End::Variants(branches) => branches
                .into_iter()
                .find_map(|it| Some(it.survey.example(room)?.after(it.errors_before))),
            // A map looks at any name, and so also at one that a struct around it misses.
            End::Stuck(_) if self.lacks_example() => {
                self.supplied.clear();
                self.entry_that_catch_all_refuses().map(|_| Sample::map(Vec::new()).into())
            }
            // Only a header could name the variant.
            End::Stuck(error) if error.refusal() == Some(Refusal::MissingVariant) => None,
            // What is missing now may be missing from a struct around this one.
            _ => Some(Example { value: Sample::map(self.entries()), dropped: self.dropped() }),
        }
    }

    /// Makes an earlier variant fail by one of its `fields`, so that it neither takes the samples
    /// that are meant for this one nor adds errors of its own. If no field serves, this one is not
    /// asked about that variant's `untagged_fields`, each of which would add several.
    pub fn block(&mut self, fields: &[Name], untagged_fields: &[Name]) {
        let is_unheard = |name: &&Name| {
            let is_passed = |value: Sample<'static>| {
                let answer = self.ask_about(name, value);
                !answer.is_unseen && answer.of_scalar().is_none()
            };
            self.position(name).is_none() && is_passed(MARK) && is_passed(Sample::Poison)
        };
        match fields.iter().find(is_unheard) {
            Some(name) => {
                let (name, example) = (name.clone(), Some(Sample::Poison.into()));
                self.supplied
                    .insert(0, Supplied { name, example, role: Role::Blocker, option: None });
            }
            None => self.unaskable.extend_from_slice(untagged_fields),
        }
    }

    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.supplied.iter().position(|supplied| supplied.name == name)
    }

    fn example_of(&self, name: &str) -> Option<&Example<'static>> {
        self.supplied[self.position(name)?].example.as_ref()
    }

    pub(super) fn entries(&self) -> Vec<Entry<'static>> {
        let mut entries = Vec::with_capacity(self.supplied.len());
        for Supplied { name, example, .. } in &self.supplied {
            if let Some(example) = example {
                entries.push((Sample::name(name), example.value.clone()));
            }
        }
        entries
    }

    /// How many errors the type builds and drops for the entries so far, though it takes them.
    pub(super) fn dropped(&self) -> usize {
        let of_examples =
            self.supplied.iter().map(|it| it.example.as_ref().map_or(0, |it| it.dropped));
        of_examples.sum::<usize>() + self.unfilled.len() + self.false_lacks
    }

    /// Shows the entries so far, and then `more`.
    pub(super) fn ask(&self, more: Vec<Entry<'static>>) -> Answer {
        self.site.ask(&self.sample(more))
    }

    fn sample(&self, mut more: Vec<Entry<'static>>) -> Sample<'static> {
        let mut entries = self.entries();
        entries.append(&mut more);
        Sample::map(entries)
    }

    /// The same for one more entry.
    pub(super) fn ask_about(&self, name: &Name, value: Sample<'static>) -> Answer {
        self.ask(vec![(Sample::name(name), value)])
    }

    /// The survey without the entry of this number.
    pub(super) fn without_entry(&self, at: usize) -> Self {
        let mut without = self.clone();
        without.supplied.remove(at);
        without
    }

    /// Like [`Self::ask`], where it matters whether the type went on: see [`Site::ask_for_verdict`].
    pub(super) fn ask_for_verdict(&self, more: Vec<Entry<'static>>) -> Answer {
        self.site.ask_for_verdict(&self.sample(more))
    }

    /// How many errors two answers start with alike, if they differ before the type stops.
    pub(super) fn difference(&self, a: &Answer, b: &Answer) -> Option<usize> {
        first_difference(&a.refusals, &b.refusals).filter(|&at| at <= self.dropped())
    }

    /// The site of a field, if the type looks at it. `usual` is the answer to `entries` alone.
    pub(super) fn field(&self, name: Name, entries: &Entries, usual: &Answer) -> Option<Site> {
        let is_named = |(key, _): &Entry<'_>| matches!(key, Sample::Text(key) if *key == name);
        let except = entries.iter().position(is_named);
        let key = Sample::name(&name);
        let site = self.site.child(Step::Value { key, others: Some(entries.clone()), except });
        // The field comes last, so the errors that its siblings drop come before its own.
        let before = match except {
            Some(_) if self.dropped() == 0 => 0,
            Some(at) => {
                let mut others = entries.to_vec();
                others.remove(at);
                self.difference(&site.ask(&Sample::Poison), &self.site.ask(&Sample::map(others)))?
            }
            None => self.difference(&site.ask(&Sample::Poison), usual)?,
        };
        let site = site.after_errors(before);
        // What is refused either way stays so, but the field itself is no longer missing.
        let next = before + self.example_of(&name).map_or(0, |example| example.dropped);
        let misses_it = |error: &Error| matches!(error.refusal(), Some(Refusal::MissingField(field)) if name.ends_with(field));
        Some(match usual.refusals.get(next).filter(|it| next < self.dropped() || !misses_it(it)) {
            Some(error) => site.followed_by(NextError::Same(error.clone())),
            None => site,
        })
    }

    /// Supplies what the type says is missing, for as long as that helps.
    ///
    /// With `room`, this is the making of an example, which has to end.
    pub(super) fn complete(&mut self, columns: &[&str], room: &mut Option<&mut Room>) -> End {
        loop {
            let mut new = self.ask_for_verdict(Vec::new());
            let usual = Answer { refusals: new.refusals.clone(), ..new };
            new.refusals.drain(..self.dropped().min(usual.refusals.len()));
            if self.is_false_lack(&new) {
                self.false_lacks += 1;
                continue;
            }
            if let Some(branches) = self.close_option(&new).or_else(|| self.untagged(&new)) {
                return End::Variants(branches);
            }
            let Some(refusal) = new.refusals.first() else { return End::Complete };
            let is_swallowed = new.went_on || new.refusals.len() > 1;
            if is_swallowed && self.open_option.is_none() {
                let number = self.option_that_lacks(refusal).unwrap_or(self.options);
                self.options = self.options.max(number + 1);
                let (entries, errors) = (self.supplied.len(), new.refusals.len());
                self.open_option = Some(OpenOption { number, entries, errors });
            }
            let is_supplied = match refusal.refusal() {
                Some(Refusal::MissingField(name)) if self.position(name).is_none() => {
                    match self.field(name.into(), &self.entries().into(), &usual).map(Want::at) {
                        Some(want) => match self.as_tag(name, &want, columns) {
                            Some(tag) => return End::Tag(tag.into()),
                            None => self.supply(name.into(), &want, Role::Required, room),
                        },
                        // `with_prefix!` reports a field without its prefix.
                        None => self.supply_columns(columns, &usual),
                    }
                }
                Some(Refusal::MissingField(_)) => self.supply_columns(columns, &usual),
                Some(Refusal::MissingVariant) if room.is_none() && !self.lacks_example() => {
                    self.open_option = None;
                    let mut branches =
                        self.externally_tagged(columns, &usual, refusal, is_swallowed);
                    branches.extend(is_swallowed.then(|| self.branch(1, 0)));
                    return End::Variants(branches);
                }
                _ => false,
            };
            if is_supplied {
                continue;
            }
            if !is_swallowed || self.site.has_later_variants() {
                return End::Stuck(refusal.clone());
            }
            self.open_option = None;
            self.unfilled.push(refusal.clone());
        }
    }

    /// Whether the first new error says that a field is missing which is there, and was only built
    /// and dropped.
    fn is_false_lack(&self, new: &Answer) -> bool {
        let Some(Refusal::MissingField(name)) = new.first() else { return false };
        let Some(at) = self.position(name).filter(|_| self.example_of(name).is_some()) else {
            return false;
        };
        let misses = |survey: &Self| {
            let answer = survey.ask(Vec::new());
            answer.refusals.iter().filter(|it| it.is_same_refusal(&new.refusals[0])).count()
        };
        // If it is another struct that misses the name, two do so without the entry, or one fails.
        (new.went_on || new.refusals.len() > 1)
            && misses(self) == 1
            && misses(&self.without_entry(at)) == 1
            && !new
                .refusals
                .get(1)
                .is_some_and(|next| messages::is_end_of_untagged_enum(next.cause()))
    }

    fn lacks_example(&self) -> bool {
        self.supplied.iter().any(|supplied| supplied.example.is_none())
    }

    /// The number of the flattened `Option` whose fields are being supplied.
    pub(super) fn option(&self) -> Option<usize> {
        self.open_option.map(|open| open.number)
    }

    /// Tells whether there is a value for the field.
    fn supply(
        &mut self,
        name: Name,
        want: &Want,
        role: Role,
        room: &mut Option<&mut Room>,
    ) -> bool {
        let example = match room {
            Some(room) => want.example_within(room),
            None => want.example(),
        };
        let is_supplied = example.is_some();
        self.supplied.push(Supplied { name, example, role, option: self.option() });
        is_supplied
    }

    /// Supplies every column that the type looks at so far.
    fn supply_columns(&mut self, columns: &[&str], usual: &Answer) -> bool {
        let entries = self.entries().into();
        let mut is_supplied = false;
        for name in self.claimed_as_spelled(columns, false) {
            if let Some(site) = self.field(name.clone(), &entries, usual) {
                is_supplied |= self.supply(name, &Want::at(site), Role::Optional, &mut None);
            }
        }
        is_supplied
    }

    /// Closes the open `Option` if its error is gone. If later errors went with it, it was no
    /// `Option`, but the first variant of an untagged enum whose last one takes anything.
    fn close_option(&mut self, new: &Answer) -> Option<Vec<Branch>> {
        let open = self.open_option.take_if(|open| new.refusals.len() < open.errors)?;
        let gone = open.errors - new.refusals.len();
        if gone == 1 || self.site.has_later_variants() {
            return None;
        }
        self.supplied.truncate(open.entries);
        self.options -= 1;
        Some((0..=gone).map(|at| self.branch(at, gone + 1 - at)).collect())
    }

    /// The variants of the untagged enum that has raised these errors, if one has.
    fn untagged(&mut self, new: &Answer) -> Option<Vec<Branch>> {
        let Untagged { errors, variants } = Untagged::heard_in(new)?;
        let end = &new.refusals[errors - 1];
        if (errors <= 2 && !messages::is_end_of_untagged_enum(end.cause()))
            || end.is_among(&self.enclosing_enums)
        {
            return None;
        }
        self.enclosing_enums.push(end.clone());
        let mut branches: Vec<Branch> =
            variants.into_iter().map(|at| self.branch(at, errors - at - 1)).collect();
        // The enum is in a flattened `Option`, whose `None` is one more variant.
        if new.went_on && !self.site.has_later_variants() {
            branches.push(self.branch(errors, 0));
        }
        Some(branches)
    }

    pub(super) fn branch(&self, errors_before: usize, errors_after: usize) -> Branch {
        let survey = Self { site: self.site.variant(errors_before, errors_after), ..self.clone() };
        Branch { survey, errors_before }
    }

    /// A flattened enum takes the first column that is named after a variant. `lack` is its error
    /// when there is none.
    fn externally_tagged(
        &self,
        columns: &[&str],
        usual: &Answer,
        lack: &Error,
        is_optional: bool,
    ) -> Vec<Branch> {
        let role = Role::Variant { is_optional };
        let (entries, mut branches) = (self.entries().into(), Vec::new());
        for name in self.claimed_as_spelled(columns, false) {
            let Some(site) = self.field(name.clone(), &entries, usual) else { continue };
            let mut survey = self.clone();
            // The fields beside the enum are looked at too, but leave it missing.
            let is_field = survey.supply(name, &role.want_at(site), role, &mut None)
                && lack.is_among(&survey.ask(Vec::new()).refusals);
            if !is_field {
                branches.push(Branch { survey, errors_before: 0 });
            }
        }
        branches
    }

    /// The tag that the required field of this name is, if it is one.
    fn as_tag(&self, name: &'static str, want: &Want, columns: &[&str]) -> Option<Tag> {
        let site = want.site.as_ref()?;
        let is_tag = match want.kind() {
            _ if want.is_spared() => false,
            Kind::Identifier => true,
            // An adjacent tag is an enum like any other, but no field beside it is read without it.
            Kind::Enum(variants) => {
                self.is_alone(name, columns)
                    && variants.iter().all(|variant| site.takes(&Sample::text(variant)))
            }
            _ => false,
        };
        is_tag.then(|| Tag { survey: self.clone(), name, variants: variant_names(site) })
    }

    /// Whether the type looks at no other field of the same struct, while `name` is missing.
    fn is_alone(&self, name: &'static str, columns: &[&str]) -> bool {
        let others: Vec<&str> = columns.iter().copied().filter(|&other| other != name).collect();
        let last = self.supplied.last().filter(|supplied| supplied.role != Role::Blocker);
        last.is_none_or(|last| !self.are_in_one_struct(&last.name, &Cow::Borrowed(name)))
            && self.claimed_as_spelled(&others, true).is_empty()
    }
}

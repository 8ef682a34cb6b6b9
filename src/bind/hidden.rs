//! Binding a struct that does not list its fields, from what a survey finds.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use super::binder::{Binder, Check, Naming};
use super::choice::Choice;
use super::fields::{check_repeats, naming, repeats};
use super::groups;
use super::node::Node;
use super::place::{Fields, Inside, Key, Lacking, NamedPlace, Part, PartNeed, Place, Shortcut};
use super::report::Use;
use super::tagged::Tagged;
use crate::header::layout::{Idiom, Shape};
use crate::sort::sort_by;
use crate::trace::{CatchAll, Finding, Kind, Member, Members, Need, Survey, Want};

impl Binder<'_> {
    /// A struct that does not list its fields.
    pub fn hidden(&mut self, node: &Arc<Node>, want: &Arc<Want>) -> Inside {
        match Survey::of(want) {
            Some(survey) => self.surveyed(node, want, survey),
            None => self.misfit(node, want),
        }
    }

    /// The names under which the columns of `node` could be fields.
    pub fn field_names<'n>(&self, node: &'n Node) -> Vec<&'n str> {
        let children = if node.shape == Shape::Structure { node.named_children() } else { &[] };
        let (mut names, mut prefixes, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for child in children {
            names.push(&*child.name);
            names.extend(child.spelling.as_deref());
            if node.is_spread() && !self.rules.strict {
                prefixes
                    .extend(groups::prefixes(&child.name).filter(|&prefix| seen.insert(prefix)));
            }
        }
        names.append(&mut prefixes);
        names
    }

    /// The place of one variant, whose survey has begun.
    pub fn surveyed_place(&mut self, node: &Arc<Node>, want: &Arc<Want>, survey: &Survey) -> Place {
        let inside = match node.shape {
            Shape::Alternatives => {
                let forms: Vec<Place> = node
                    .children
                    .iter()
                    .map(|form| self.surveyed_place(form, want, survey))
                    .collect();
                let usual = forms.iter().position(|form| form.node.shape == Shape::Structure);
                Inside::Forms { forms: forms.into(), usual: usual.unwrap_or(0) }
            }
            _ => self.surveyed(node, want, survey.clone()),
        };
        self.report.note(node, Use::Shape);
        self.bound(node, want, inside)
    }

    pub fn surveyed(&mut self, node: &Arc<Node>, want: &Arc<Want>, survey: Survey) -> Inside {
        let is_pairs = node.shape == Shape::List && node.children[0].children.len() == 2;
        if node.shape != Shape::Structure && !is_pairs {
            return self.misfit(node, want);
        }
        let map = Arc::new(survey.as_map());
        let names = self.field_names(node);
        if let Err(limit) = self.rules.check_search(&names) {
            return Inside::Refused(limit);
        }
        let finding = survey.run(&names, self.rules.strict);
        let claims_item = |members: &Members| {
            members.fields.iter().any(|it| it.names[0] == *node.children[0].name)
        };
        match finding {
            Finding::Fields(members) if node.idiom == Idiom::Wrapper && claims_item(&members) => {
                self.members(node, want, *members)
            }
            _ if node.idiom == Idiom::Wrapper => self.forms(node, want),
            Finding::Tag(tag) => Tagged::bind(self, node, want, *tag),
            Finding::Variants(branches) => Choice::of_branches(self, node, want, branches),
            Finding::Fields(members) if !is_pairs => self.members(node, want, *members),
            Finding::Fields(members)
                if members.fields.is_empty() && members.catch_all.is_some() =>
            {
                self.pairs(node, &map, None)
            }
            Finding::Fields(members) => self.fields_in_pairs(node, *members),
        }
    }

    /// A map in an internally tagged enum has its tag among its entries.
    fn fields_in_pairs(&mut self, node: &Node, members: Members) -> Inside {
        let CatchAll { key, value } = members.catch_all.unwrap_or_else(|| CatchAll {
            key: Want::untraced(Kind::Text),
            value: Want::untraced(Kind::Silent),
        });
        let mut pairs = self.pairs_of(node, &key, &value);
        for Member { mut names, want } in members.fields {
            let place = self.place(&node.children[0].children[1], &want, Naming::Shape);
            pairs.named.push(NamedPlace { name: names.swap_remove(0), place });
        }
        Inside::Pairs(Arc::new(pairs))
    }

    fn members(&mut self, node: &Arc<Node>, want: &Arc<Want>, members: Members) -> Inside {
        let Members { fields: members, facts, catch_all, options, gap, denies_unknown, order } =
            members;
        let assignment = self.assign(&members, node, &node.children);
        // A nested value may be empty in every record, and then lacks nothing.
        let is_checked = self.check > Check::Nothing && node.is_record;
        match repeats(&assignment.repeats) {
            Some(_) if is_checked => check_repeats(&mut self.report, &assignment.repeats),
            Some(refusal) => return refusal,
            None => {}
        }
        let has_each = assignment.nodes.iter().all(Option::is_some);
        let order = order.filter(|_| has_each && node.is_spread());
        let (mut ranked, mut lacking) = (Vec::new(), Vec::new());
        for (at, assigned) in assignment.nodes.into_iter().enumerate() {
            let (member, facts) = (&members[at], facts[at]);
            let Some((child, name)) = assigned else {
                if facts.need == Need::Required {
                    lacking.push(Lacking { name: member.names[0].clone(), option: facts.option });
                }
                continue;
            };
            let is_checked = member.want.is_direct() && node.is_record && child.is_spread();
            let check = if is_checked { Check::Declarations } else { Check::Nothing };
            let mut place =
                self.checked(check, |this| this.child(&child, &member.want, naming(&name, &child)));
            if let Some(variant) = facts.variant {
                place.shortcut = Shortcut::Tag(variant);
            }
            // The header's own text can be lent to the type, where the survey's copy cannot.
            let is_headers = *name == *child.name && matches!(name, Cow::Owned(_));
            let key = if is_headers { Key::Name } else { Key::Field(name) };
            let rank = match &order {
                Some(order) => order.iter().position(|&it| it == at).unwrap_or(0),
                // With its tag first, an adjacently tagged enum needs no buffer.
                None if facts.is_tag => 0,
                None => 1 + child.index() as usize,
            };
            let (option, omits_empty, need) =
                (facts.option, facts.is_entry, PartNeed::Known(facts.need));
            ranked.push((rank, Part { place, key, option, omits_empty, need }));
        }
        sort_by(&mut ranked, |(rank, _)| *rank);
        let named: Vec<Part> = ranked.into_iter().map(|(_, part)| part).collect();
        if is_checked {
            let missing = || lacking.iter().filter(|field| field.option.is_none());
            missing().for_each(|field| self.report.missing(&field.name, &assignment.free, ""));
            let has_no_match = named.is_empty() && catch_all.is_none();
            self.report.has_no_match |= has_no_match;
            if has_no_match && missing().next().is_none() {
                self.report.problem(&|_| "no name matches".to_owned());
            }
        }
        let mut fields = Fields {
            named,
            lacking,
            options,
            denies_others: denies_unknown,
            is_variant_in_order: order.is_some(),
            ..Fields::default()
        };
        match catch_all {
            Some(CatchAll { key, value }) if value.kind() != Kind::Silent => {
                let check = if is_checked { Check::Declarations } else { Check::Nothing };
                match self.checked(check, |this| this.others(node, &assignment.free, &value)) {
                    Ok(others) => fields.others = others,
                    Err(refusal) => return Inside::Refused(refusal),
                }
                (fields.key_kind, fields.keeps_others) = (key.kind(), true);
            }
            _ => {
                fields.others = self.unclaimed(&assignment.free, Kind::Silent);
                fields.has_unclaimed_others = catch_all.is_none();
            }
        }
        // Nothing lies behind the content of an adjacently tagged enum.
        match gap.filter(|_| !want.is_adjacently_tagged()) {
            Some(gap) => self.unfinished(node, want, fields.inside(node), gap, Vec::new()),
            None => fields.inside(node),
        }
    }
}

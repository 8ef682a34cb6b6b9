//! Binding a struct, map or enum, whose parts go by name.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use super::binder::{Binder, Check, Naming};
use super::choice::Choice;
use super::groups;
use super::names::{Assignment, assign, names_whole};
use super::node::{Label, Node};
use super::place::{
    Fields, Inside, Key, Lacking, NamedPlace, Part, PartNeed, Place, Shortcut, Variants,
};
use super::report::{Report, Use};
use super::tagged::Tagged;
use crate::error::{Error, ErrorKind, Remedy, quoted};
use crate::header::layout::{Idiom, Shape};
use crate::header::names::{VARIANT, loose};
use crate::sort::sort_by;
use crate::trace::{
    CatchAll, FieldNeed, Finding, Kind, Member, Members, Need, Sample, Survey, Want,
};

fn naming(name: &str, node: &Node) -> Naming {
    if names_whole(name, node) { Naming::Name } else { Naming::Shape }
}

impl Binder<'_> {
    fn assign(&self, members: &[Member], node: &Node, children: &[Arc<Node>]) -> Assignment {
        let mut assignment =
            assign(members, children, self.rules.strict, node.is_spread() && !self.rules.strict);
        if node.is_nothing() {
            // A value that has no text has all its fields, and each is empty.
            let empty = |member: &Member| {
                let label = Label::Name(member.names[0].as_ref().into());
                Some((
                    Arc::new(Node { label, level: node.level + 1, ..Node::nothing() }),
                    member.names[0].clone(),
                ))
            };
            assignment.nodes = members.iter().map(empty).collect();
        }
        assignment
    }

    /// A struct that lists its fields.
    pub fn listed(
        &mut self,
        node: &Arc<Node>,
        want: &Arc<Want>,
        names: &'static [&'static str],
    ) -> Inside {
        let members = want.members(names);
        let mut assignment = self.assign(&members, node, node.named_children());
        if let Some(Some((last, _))) = assignment.nodes.last_mut() {
            if self.rules.ends_in_list && node.is_record {
                *last = groups::rest_from(last);
            }
        }
        let needs = OnceLock::new();
        let need = |member: usize| needs.get_or_init(|| want.needs(&members))[member];
        if self.check > Check::Nothing {
            self.check_names(node, want, &members, &assignment, &need);
        }
        if let Some(refusal) = repeats(&assignment.repeats).filter(|_| self.check == Check::Nothing)
        {
            return refusal;
        }
        let mut named = Vec::with_capacity(members.len());
        for (at, (member, assigned)) in members.iter().zip(assignment.nodes).enumerate() {
            let Some((child, name)) = assigned else { continue };
            let is_plain = child.shape == Shape::Leaf && member.want.kind().is_container();
            let may_stay_empty =
                is_plain && self.check > Check::Nothing && need(at).need != Need::Required;
            let check = if may_stay_empty { Check::Declarations } else { Check::Everything };
            let place =
                self.checked(check, |this| this.child(&child, &member.want, naming(&name, &child)));
            named.push(Part {
                place,
                key: Key::Field(name),
                option: None,
                omits_empty: false,
                need: PartNeed::OfMember(at),
            });
        }
        // Columns can be read in any order, and components only in their own.
        let is_in_order = want.is_derived()
            && named.len() == members.len()
            && (node.is_spread() || named.is_sorted_by_key(|part| part.place.node.index()));
        if !is_in_order {
            sort_by(&mut named, |part| part.place.node.index() as usize);
        }
        // A type with a visitor of its own may want names that it does not list.
        let others = match want.is_derived() {
            true => Vec::new(),
            false => self.unclaimed(&assignment.free, Kind::Unknown),
        };
        Fields { named, others, listed: names, is_in_order, members, ..Fields::default() }
            .inside(node)
    }

    /// Reports the names that are repeated, missing or denied.
    fn check_names(
        &mut self,
        node: &Node,
        want: &Want,
        members: &[Member],
        Assignment { nodes, free, repeats }: &Assignment,
        need: &dyn Fn(usize) -> FieldNeed,
    ) {
        let report = &mut self.report;
        let known_problems = report.count();
        check_repeats(report, repeats);
        report.has_no_match |= !members.is_empty() && nodes.iter().all(Option::is_none);
        let absent = || members.iter().enumerate().filter(|&(at, _)| nodes[at].is_none());
        let needed = absent().filter(|(_, member)| !member.want.is_option());
        let needed: Vec<_> = needed.map(|(at, member)| (member, need(at))).collect();
        // Where one field is surely missing, those that may have a default are worth naming too.
        let is_any_required = needed.iter().any(|(_, it)| it.need == Need::Required);
        for (member, FieldNeed { need, real_name }) in
            needed.into_iter().filter(|_| is_any_required)
        {
            let doubt = if need == Need::Unknown { ", unless it has a default" } else { "" };
            if need != Need::Optional {
                report.missing(real_name.unwrap_or(&member.names[0]), free, doubt);
            }
        }
        // An optional field would go missing in silence if its declaration were mistyped.
        for (_, member) in absent().filter(|(_, member)| !member.want.kind().is_scalar()) {
            let is_mistyped = |node: &&Arc<Node>| {
                let rest = node.name.strip_prefix(&*member.names[0]);
                rest.is_some_and(|rest| rest.starts_with(['^', '[', '(', '（', '［']))
            };
            match free.iter().find(is_mistyped) {
                Some(node) if node.is_broken => report.note(node, Use::Shape),
                Some(node) if member.want.is_option() => {
                    report.problem(&|it| {
                        format!("{} is not a valid declaration", it.path_to(&node.name))
                    });
                }
                _ => {}
            }
        }
        let is_unexplained = report.count() == known_problems && nodes.iter().all(Option::is_none);
        if let Some((member, first)) =
            members.first().zip(node.children.first()).filter(|_| is_unexplained)
        {
            report.problem(&|it| {
                let (field, first) = (it.path_to(&member.names[0]), it.path_to(&first.name));
                format!(
                    "no name matches, as the type starts with {field} and the header with {first}"
                )
            });
        }
        if !free.is_empty() && want.denies_unknown_fields() {
            report.problem(&|it| {
                let unknown: Vec<String> =
                    free.iter().take(20).map(|node| it.path_to(&node.name)).collect();
                format!("the type denies the unknown {}", unknown.join(", "))
            });
        }
    }

    /// The columns that no field is known to take. They share one want, and each name is shown once.
    fn unclaimed(&self, free: &[Arc<Node>], kind: Kind) -> Vec<Part> {
        let (want, mut seen) = (Want::untraced(kind), HashSet::new());
        let part = |node| Part::other(Binder::quiet(self.rules).place(node, &want, Naming::Shape));
        free.iter().filter(|node| seen.insert(&*node.name)).map(part).collect()
    }

    /// A map whose keys are the header's names.
    pub fn map(&mut self, node: &Arc<Node>, want: &Arc<Want>) -> Inside {
        let key = want.key();
        let example = key
            .example()
            .or_else(|| key.example_among(node.children.iter().take(100).map(|it| &*it.name)));
        let value = example.map_or_else(|| Want::untraced(Kind::Unknown), |key| want.value(&key));
        let is_nested = !node.is_record && node.is_spread() && !value.kind().is_scalar();
        let children =
            if is_nested { groups::by_first_name(&node.children) } else { node.children.clone() };
        // Without the type, this may be a struct with a flattened field.
        let shows_empty = want.is_traced() && value.is_there_when_empty();
        self.entries(node, &children, &value, key.kind(), shows_empty)
    }

    pub fn entries(
        &mut self,
        node: &Node,
        children: &[Arc<Node>],
        value: &Arc<Want>,
        key_kind: Kind,
        shows_empty_others: bool,
    ) -> Inside {
        match self.others(node, children, value) {
            Ok(others) => {
                let fields = Fields {
                    others,
                    key_kind,
                    shows_empty_others,
                    keeps_others: true,
                    ..Fields::default()
                };
                fields.inside(node)
            }
            Err(refusal) => Inside::Refused(refusal),
        }
    }

    /// Entries that all have one type.
    fn others(
        &mut self,
        node: &Node,
        children: &[Arc<Node>],
        value: &Arc<Want>,
    ) -> Result<Vec<Part>, Error> {
        let places = self.each(Check::Declarations, children, value, Naming::Key);
        let mut parts: Vec<Part> = places.into_iter().map(Part::other).collect();
        if value.kind() == Kind::Verbatim {
            return Ok(parts);
        }
        // An empty column with no name is mostly a gap that a spreadsheet has left.
        let is_one_nameless = node.children.iter().filter(|it| it.name.is_empty()).nth(1).is_none();
        for part in parts.iter_mut().filter(|part| part.place.node.name.is_empty()) {
            part.omits_empty =
                part.place.node.is_unnamed || !is_one_nameless || !value.kind().is_scalar();
        }
        let mut seen = HashSet::new();
        let names = parts.iter().map(Part::name).filter(|name| !name.is_empty());
        let Some(name) = names.into_iter().find(|&name| !seen.insert(name)) else {
            return Ok(parts);
        };
        if self.check > Check::Nothing {
            self.report.problem(&|it| format!("{} is there twice", it.path_to(name)));
        }
        Err(repeated_name(name))
    }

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
        let names = children.iter().flat_map(|it| [Some(&*it.name), it.spelling.as_deref()]);
        let mut names: Vec<&str> = names.flatten().collect();
        if node.is_spread() && !self.rules.strict {
            let mut seen = HashSet::new();
            let prefixes = children.iter().flat_map(|child| groups::prefixes(&child.name));
            names.extend(prefixes.filter(|&prefix| seen.insert(prefix)));
        }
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
        Place::new(node, want, Naming::Shape, inside)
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
            Finding::Tag(tag) => Tagged::bind(self, node, want, tag),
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

    /// An externally tagged enum, if the node has a component for the variant's name.
    pub fn variants(
        &mut self,
        node: &Arc<Node>,
        want: &Arc<Want>,
        names: &'static [&'static str],
        as_struct: Option<Place>,
    ) -> Option<Inside> {
        let leaves =
            || (0..node.children.len()).filter(|&at| node.children[at].shape == Shape::Leaf);
        let is_named = |at: &usize| *node.children[*at].name == *VARIANT;
        let is_alike =
            |at: &usize| !self.rules.strict && loose(&node.children[*at].name) == VARIANT;
        let tag = leaves()
            .find(is_named)
            .or_else(|| leaves().find(is_alike))
            .filter(|_| node.shape == Shape::Structure)?;
        let mut children = node.named_children().to_vec();
        let tag = children.remove(tag);
        let members = match names {
            // Behind a buffer, an enum with `#[serde(other)]` does not list its variants.
            [] => groups::by_first_name(&children)
                .iter()
                .map(|it| String::from(&*it.name))
                .map(|name| {
                    let want = if want.is_traced() {
                        want.named(Sample::Text(name.clone().into()))
                    } else {
                        Arc::clone(want)
                    };
                    Member { names: vec![name.into()], want }
                })
                .collect(),
            _ if want.is_inferred() => {
                let member = |&name| Member {
                    names: vec![Cow::Borrowed(name)],
                    want: want.named(Sample::text(name)),
                };
                names.iter().map(member).collect()
            }
            _ => want.members(names),
        };
        let assignment = self.assign(&members, node, &children);
        let mut data = Vec::new();
        for (member, (child, name)) in
            members.iter().zip(assignment.nodes).filter_map(|(it, node)| Some((it, node?)))
        {
            let bind = |this: &mut Self| this.child(&child, &member.want, naming(&name, &child));
            for alias in &member.names {
                data.push(NamedPlace {
                    name: alias.clone(),
                    place: self.checked(Check::Declarations, bind),
                });
            }
        }
        let tag = Place::new(&tag, &Want::untraced(Kind::Text), Naming::Shape, Inside::Leaf);
        Some(repeats(&assignment.repeats).unwrap_or(Inside::Variants(Arc::new(Variants {
            tag,
            data,
            as_struct,
        }))))
    }

    /// For a buffer, which takes an enum only as a name or a map of one entry.
    pub fn enum_or_struct(&mut self, node: &Arc<Node>, want: &Arc<Want>) -> Inside {
        let as_struct = self.entries(node, &node.children, want, Kind::Text, false);
        let place = Place::new(node, want, Naming::Shape, as_struct.clone());
        self.variants(node, want, &[], Some(place))
            .filter(|variants| matches!(variants, Inside::Variants(_)))
            .unwrap_or(as_struct)
    }
}

impl Part {
    fn other(place: Place) -> Self {
        let is_whole = match &place.inside {
            Inside::Choice(choice) => choice.is_whole(),
            inside => matches!(inside, Inside::Whole),
        };
        let key = if is_whole { Key::Spelling } else { Key::Name };
        Self { place, key, option: None, omits_empty: false, need: PartNeed::Known(Need::Optional) }
    }
}

fn check_repeats(report: &mut Report, repeats: &[[Arc<str>; 2]]) {
    for [first, second] in repeats {
        report.problem(&|it| match first == second {
            true => format!("{} is there twice", it.path_to(first)),
            false => format!("{} and {} are the same field", it.path_to(first), it.path_to(second)),
        });
    }
}

fn repeats(repeats: &[[Arc<str>; 2]]) -> Option<Inside> {
    repeats.first().map(|[name, _]| Inside::Refused(repeated_name(name)))
}

#[cold]
pub(crate) fn repeated_name(name: &str) -> Error {
    Error::new(ErrorKind::Mismatch, format!("the header has the name {} twice", quoted(name)))
        .with_remedy(
            Remedy::new("rename one of them")
                .or(Remedy::in_code("read the records as `Value`, which keeps both")),
        )
}

//! Binding a struct that lists its fields, or a map whose keys are the header's names.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use super::binder::{Binder, Check, Naming};
use super::groups;
use super::names::{Assignment, assign, names_whole};
use super::node::{Label, Node};
use super::place::{Fields, Inside, Key, Part, PartNeed, Place};
use super::report::{Report, Use};
use crate::error::{Error, ErrorKind, Remedy, quoted};
use crate::header::layout::Shape;
use crate::sort::sort_by;
use crate::trace::{FieldNeed, Kind, Member, Need, Want};

/// What the node's declaration is to the field of this name.
pub(super) fn naming(name: &str, node: &Node) -> Naming {
    if names_whole(name, node) { Naming::Name } else { Naming::Shape }
}

/// Which names a derived struct is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Names {
    /// Those of its fields, and only where it cannot be given them as a sequence.
    Needed,
    All,
}

impl Binder<'_> {
    pub fn assign(&self, members: &[Member], node: &Node, children: &[Arc<Node>]) -> Assignment {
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
        shown: Names,
    ) -> Inside {
        // A type with a visitor of its own may want names that it does not list.
        let shows_every_name = shown == Names::All || !want.is_derived();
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
        let is_in_order = !shows_every_name
            && named.len() == members.len()
            && (node.is_spread() || named.is_sorted_by_key(|part| part.place.node.index()));
        if !is_in_order {
            sort_by(&mut named, |part| part.place.node.index() as usize);
        }
        let others = if shows_every_name {
            self.unclaimed(&assignment.free, Kind::Unknown)
        } else {
            Vec::new()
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
    pub fn unclaimed(&self, free: &[Arc<Node>], kind: Kind) -> Vec<Part> {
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
    pub fn others(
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

pub(super) fn check_repeats(report: &mut Report, repeats: &[[Arc<str>; 2]]) {
    for [first, second] in repeats {
        report.problem(&|it| match first == second {
            true => format!("{} is there twice", it.path_to(first)),
            false => format!("{} and {} are the same field", it.path_to(first), it.path_to(second)),
        });
    }
}

pub(super) fn repeats(repeats: &[[Arc<str>; 2]]) -> Option<Inside> {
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

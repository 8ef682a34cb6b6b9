//! Checking a header against a type, before any record is read.

use std::collections::HashSet;

use serde::Deserialize;

use super::binding::{Binding, Key, Named, match_names};
use super::plan::{EmptyEntries, Knowledge, Rules};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::header::layout::{Idiom, are_alternatives};
use crate::header::names::{VALUE, VARIANT, loose, nearest};
use crate::header::{Column, Header, unnamed_columns};
use crate::trace::{Found, Kind, Member, Need, Step, Tracer};

impl Header {
    /// Checks that records of type `T` can be read under this header. A
    /// [`Reader`](crate::Reader) does the same before its first record.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct Person { first_name: String, tags: Vec<String> }
    ///
    /// let header: serde_csvpp::Header = "tags[|],First Name,age".parse()?;
    /// header.check::<Person>()?;
    ///
    /// let header: serde_csvpp::Header = "frist_name,tags[|]".parse()?;
    /// assert!(header.check::<Person>().unwrap_err().to_string().contains("`frist_name`"));
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// One [`ErrorKind::Mismatch`] error lists each required field that is missing, each shape that
    /// contradicts the type and each name that the type uses and the header repeats. What serde
    /// hides behind `flatten` or a tagged enum is only checked when a record is read.
    pub fn check<'de, T: Deserialize<'de>>(&self) -> Result<()> {
        let rules = Rules { unnamed_columns: unnamed_columns(&self.columns), ..Rules::default() };
        check(&mut self.columns.clone(), &mut Tracer::of::<T>(), &rules).map(drop)
    }
}

pub(super) const MISSING_REMEDY: &str =
    "mend the header, or change the type with `Option`, `#[serde(default)]` or `#[serde(alias)]`";

/// Also makes plain each column that a scalar takes whole.
pub(crate) fn check(
    columns: &mut Vec<Column>,
    tracer: &mut Tracer,
    rules: &Rules,
) -> Result<Knowledge> {
    let unnamed = columns.split_off(columns.len() - rules.unnamed_columns);
    let mut checker = Checker {
        rules,
        path: Vec::new(),
        problems: Vec::new(),
        has_contradiction: false,
        is_in_variant: false,
    };
    let found = tracer.look();
    let mut knowledge = checker.structure(tracer, found, columns, false);
    if let Some(binding) = &mut knowledge.binding {
        binding.keys.extend(unnamed.iter().map(|_| Key::Ignored));
    }
    columns.extend(unnamed);
    if checker.problems.is_empty() {
        return Ok(knowledge);
    }
    let name = if found.name.is_empty() { "the type".to_owned() } else { quoted(found.name) };
    let cause = format!("the header does not fit {name}: {}", checker.problems.join("; "));
    let remedy = match checker.has_contradiction {
        true => "mend the header, or declare its columns anew with `ReaderBuilder::header`",
        false => MISSING_REMEDY,
    };
    Err(Error::new(ErrorKind::Mismatch, cause).with_remedy(remedy).fatal())
}

struct Checker<'r> {
    rules: &'r Rules,
    path: Vec<String>,
    problems: Vec<String>,
    has_contradiction: bool,
    /// Inside a variant that no value had, a header may say less than the type.
    is_in_variant: bool,
}

fn describe(kind: Kind) -> String {
    match kind {
        Kind::List => "a list".to_owned(),
        Kind::Tuple(length) => format!("a tuple of {length}"),
        Kind::Map => "a map".to_owned(),
        Kind::Struct(_) => "a structure".to_owned(),
        Kind::Enum(_) => "an enum".to_owned(),
        _ => "a single value".to_owned(),
    }
}

fn is_scalar(kind: Kind) -> bool {
    matches!(kind, Kind::Scalar | Kind::Identifier | Kind::Unit)
}

impl Checker<'_> {
    fn path_to(&self, name: &str) -> String {
        let steps: Vec<&str> = self.path.iter().map(String::as_str).chain([name]).collect();
        quoted(steps.join(".").trim_end_matches('.'))
    }

    fn contradiction(&mut self, declared: &str, kind: Kind) {
        self.has_contradiction = true;
        let place = if self.path.is_empty() { "the record".to_owned() } else { self.path_to("") };
        self.problems.push(format!(
            "{place} is {declared} in the header, but {} in the type",
            describe(kind)
        ));
    }

    /// A column or component at the tracer's place. `may_be_plain` tells whether a list or
    /// structure that is always empty is of any use there.
    fn column(
        &mut self,
        tracer: &mut Tracer,
        found: Found,
        column: &mut Column,
        may_be_plain: bool,
    ) -> Knowledge {
        let needs_shape = match found.kind {
            Kind::List | Kind::Tuple(1..) | Kind::Struct([_, ..]) => {
                !(may_be_plain || found.is_optional || self.is_in_variant)
            }
            _ => false,
        };
        if !column.is_nested() && !needs_shape {
            return Knowledge::default();
        }
        self.path.push(column.name.clone());
        let knowledge = if column.list.is_some() {
            self.list(tracer, found, column)
        } else if column.structure.is_some() {
            self.structure(tracer, found, &mut column.components, false)
        } else {
            self.contradiction("a single value", found.kind);
            Knowledge::default()
        };
        self.path.pop();
        knowledge
    }

    fn column_at(&mut self, tracer: &mut Tracer, step: Step, column: &mut Column) -> Knowledge {
        tracer.at(step, |tracer| {
            let found = tracer.look();
            self.column(tracer, found, column, step == Step::Key || step == Step::Value)
        })
    }

    fn list(&mut self, tracer: &mut Tracer, found: Found, column: &mut Column) -> Knowledge {
        match (found.kind, &mut column.components[..]) {
            (Kind::Any | Kind::Verbatim | Kind::Unknown | Kind::Tuple(_), _) => {}
            // Items with no components are accepted for any type, while they are empty.
            (Kind::List | Kind::Map, []) => {}
            (Kind::List, parts) => {
                return tracer.at(Step::Item, |tracer| {
                    let item = tracer.look();
                    self.structure(tracer, item, parts, true)
                });
            }
            (Kind::Map, [key, value]) if key.name != VALUE => {
                let components = vec![
                    self.column_at(tracer, Step::Key, key),
                    self.column_at(tracer, Step::Value, value),
                ];
                return Knowledge { components, ..Knowledge::default() };
            }
            (kind, _) => self.contradiction("a list", kind),
        }
        Knowledge::default()
    }

    fn structure(
        &mut self,
        tracer: &mut Tracer,
        found: Found,
        parts: &mut [Column],
        is_item: bool,
    ) -> Knowledge {
        let mut knowledge = Knowledge::default();
        let is_record = self.path.is_empty();
        let idiom = Idiom::of(parts, is_item);
        match found.kind {
            _ if are_alternatives(parts) => {}
            Kind::Any | Kind::Verbatim | Kind::Unknown => {}
            Kind::Struct(names) => return self.fields(tracer, found, names, parts),
            Kind::List | Kind::Map | Kind::Tuple(_) if idiom == Idiom::Wrapper => {
                knowledge.components.push(self.list(tracer, found, &mut parts[0]));
            }
            Kind::Map => match tracer.at(Step::Key, Tracer::look).kind {
                Kind::Identifier => {}
                _ => return self.entries(tracer, parts),
            },
            Kind::List if is_record || idiom == Idiom::Tuple => {
                knowledge.components = self.alike(tracer, Step::Item, parts);
            }
            Kind::Tuple(length) => {
                let is_allowed = (parts.len() <= length || self.rules.extra_fields)
                    && (parts.len() >= length || self.rules.missing_fields);
                if !is_allowed {
                    self.contradiction(&format!("{} values", parts.len()), found.kind);
                }
                for (at, part) in parts.iter_mut().take(length).enumerate() {
                    // Looking at a later item takes made-up values, which a plain column is not worth.
                    let known =
                        part.is_nested().then(|| self.column_at(tracer, Step::At(at), part));
                    knowledge.components.push(known.unwrap_or_default());
                }
            }
            Kind::Enum(variants) if parts.iter().any(|part| loose(&part.name) == VARIANT) => {
                let outer = std::mem::replace(&mut self.is_in_variant, true);
                for part in parts {
                    let variant =
                        variants.iter().find(|&&name| name == part.name && part.is_nested());
                    let known =
                        variant.map(|name| self.column_at(tracer, Step::Variant(name), part));
                    knowledge.components.push(known.unwrap_or_default());
                }
                self.is_in_variant = outer;
            }
            Kind::Unit if is_record => {}
            _ if is_record && parts.len() == 1 => parts[0].make_plain(),
            kind if is_record => self.contradiction(&format!("{} values", parts.len()), kind),
            kind if is_item => self.contradiction("a list of structures", kind),
            kind => self.contradiction("a structure", kind),
        }
        knowledge
    }

    /// Parts that all have one type.
    fn alike(&mut self, tracer: &mut Tracer, step: Step, parts: &mut [Column]) -> Vec<Knowledge> {
        tracer.at(step, |tracer| {
            let found = tracer.look();
            if is_scalar(found.kind) {
                parts.iter_mut().for_each(Column::make_plain);
            }
            parts.iter_mut().map(|part| self.column(tracer, found, part, true)).collect()
        })
    }

    /// A map whose keys are the header's names.
    fn entries(&mut self, tracer: &mut Tracer, parts: &mut [Column]) -> Knowledge {
        let components = self.alike(tracer, Step::Value, parts);
        let mut seen = HashSet::new();
        if let Some(part) =
            parts.iter().find(|part| !part.name.is_empty() && !seen.insert(&part.name))
        {
            self.problems.push(format!("{} is there twice", self.path_to(&part.name)));
        }
        let value = tracer.at(Step::Value, Tracer::look);
        let can_be_empty = value.is_optional
            || matches!(value.kind, Kind::List | Kind::Map | Kind::Unit | Kind::Verbatim)
            || tracer.at(Step::Value, Tracer::takes_empty_text)
            || (value.kind == Kind::Any && !tracer.at(Step::Value, Tracer::takes_only_scalars));
        let map = Some(if can_be_empty { EmptyEntries::Keep } else { EmptyEntries::Omit });
        Knowledge { binding: None, map, components }
    }

    fn fields(
        &mut self,
        tracer: &mut Tracer,
        found: Found,
        names: &'static [&'static str],
        parts: &mut [Column],
    ) -> Knowledge {
        let (members, is_derived) = tracer.members(names, Step::Field);
        // The type of an adjacently tagged enum's content depends on the record.
        if matches!(&members[..], [tag, _] if matches!(tag.found.kind, Kind::Enum(_)) && tag.found.name == found.name)
            && members[1].found.kind == Kind::Any
        {
            return Knowledge::default();
        }
        let named: Vec<Named<'_>> = parts
            .iter()
            .map(|part| Named { name: &part.name, spelling: part.spelling() })
            .collect();
        let groups: Vec<_> = members.iter().map(|member| member.names).collect();
        let matches = match_names(&groups, &named, self.rules.exact_names);

        let mut needs = None;
        let mut need = |tracer: &mut Tracer, index: usize| {
            needs.get_or_insert_with(|| tracer.needs(&members))[index]
        };
        self.names(tracer, &members, &matches, parts, &mut need);

        let mut components = Vec::new();
        for (at, (part, matched)) in parts.iter_mut().zip(&matches).enumerate() {
            let Some((index, name)) = *matched else { continue };
            let found = members[index].found;
            let is_named_whole =
                part.fault.is_some() || (part.is_nested() && loose(name) == loose(part.spelling()));
            let is_container = matches!(found.kind, Kind::List | Kind::Tuple(_) | Kind::Struct(_));
            let may_be_plain = !part.is_nested()
                && is_container
                && !found.is_optional
                && !matches!(need(tracer, index), Need::Required(_));
            let known = tracer.at(Step::Field(name), |tracer| {
                let is_plain = |tracer: &mut Tracer| match found.kind {
                    Kind::Any => tracer.takes_only_scalars(),
                    Kind::Enum(_) => part.components.iter().all(|part| part.name != VARIANT),
                    kind => is_scalar(kind),
                };
                if is_named_whole && is_plain(tracer) {
                    part.make_plain();
                }
                self.column(tracer, found, part, may_be_plain)
            });
            if part.is_nested() {
                components.resize_with(at, Knowledge::default);
                components.push(known);
            }
        }

        let indices = matches.iter().map(|matched| matched.map(|(index, _)| index));
        let is_in_order = is_derived
            && indices.clone().take(members.len()).eq((0..members.len()).map(Some))
            && tracer.takes_sequence();
        let keys = matches
            .iter()
            .map(|matched| matched.map_or(Key::Ignored, |(_, name)| Key::Field(name)));
        // A type with its own visitor may want names that it does not list.
        let keys =
            keys.map(|key| if key == Key::Ignored && !is_derived { Key::Unknown } else { key });
        Knowledge {
            binding: Some(Binding::new(names, keys.collect(), is_in_order)),
            map: None,
            components,
        }
    }

    /// Reports the names that are repeated, missing or denied.
    fn names(
        &mut self,
        tracer: &mut Tracer,
        members: &[Member],
        matches: &[Option<(usize, &'static str)>],
        parts: &[Column],
        need: &mut dyn FnMut(&mut Tracer, usize) -> Need,
    ) {
        let known_problems = self.problems.len();
        let mut filled_by: Vec<Option<&str>> = vec![None; members.len()];
        let mut reported = HashSet::new();
        for (part, matched) in parts.iter().zip(matches) {
            let Some((index, _)) = *matched else { continue };
            match filled_by[index].replace(&part.name) {
                Some(_) if !reported.insert(index) => {}
                Some(first) if first == part.name => {
                    self.problems.push(format!("{} is there twice", self.path_to(first)))
                }
                Some(first) => {
                    let (first, second) = (self.path_to(first), self.path_to(&part.name));
                    self.problems.push(format!("{first} and {second} are the same field"));
                }
                None => {}
            }
        }

        let unmatched = || {
            parts
                .iter()
                .zip(matches)
                .filter(|(_, matched)| matched.is_none())
                .map(|(part, _)| part.name())
        };
        let absent: Vec<(usize, Need)> = (0..members.len())
            .filter(|&index| filled_by[index].is_none() && !members[index].found.is_optional)
            .map(|index| (index, need(tracer, index)))
            .collect();
        // Where one field is surely missing, those that may have a default are worth naming too.
        let is_any_required = absent.iter().any(|(_, need)| matches!(need, Need::Required(_)));
        for (index, need) in absent.into_iter().filter(|_| is_any_required) {
            let (name, doubt) = match need {
                Need::Required(name) => (name, ""),
                Need::Unknown => (members[index].names[0], ", unless it has a default"),
                Need::Optional => continue,
            };
            let near =
                nearest(name, unmatched()).map(|near| format!(" (nearest: {})", quoted(near)));
            self.problems.push(format!(
                "{} is missing{}{doubt}",
                self.path_to(name),
                near.unwrap_or_default()
            ));
        }

        // An optional field would go missing in silence if its declaration were mistyped.
        for (member, _) in members
            .iter()
            .zip(&filled_by)
            .filter(|(member, by)| by.is_none() && member.found.is_optional)
        {
            let is_mistyped = |name: &&str| {
                name.strip_prefix(member.names[0])
                    .is_some_and(|rest| rest.starts_with(['^', '[', '(', '（', '［']))
            };
            if let Some(name) =
                unmatched().find(is_mistyped).filter(|_| !is_scalar(member.found.kind))
            {
                self.problems.push(format!("{} is not a valid declaration", self.path_to(name)));
            }
        }
        if self.problems.len() == known_problems
            && !members.is_empty()
            && filled_by.iter().all(Option::is_none)
        {
            let (field, first) = (self.path_to(members[0].names[0]), self.path_to(parts[0].name()));
            self.problems.push(format!(
                "no name matches, as the type starts with {field} and the header with {first}"
            ));
        }
        if unmatched().next().is_some() && tracer.denies_unknown_fields() {
            let unknown: Vec<String> =
                unmatched().take(20).map(|name| self.path_to(name)).collect();
            self.problems.push(format!("the type denies the unknown {}", unknown.join(", ")));
        }
    }
}

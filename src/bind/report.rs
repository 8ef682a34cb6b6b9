//! What binding finds out beside the plan: what does not fit, and which declarations count.

use std::sync::Arc;

use super::node::{Label, Node};
use super::place::Part;
use crate::error::{Error, ErrorKind, prefix, quoted};
use crate::header::names::nearest;
use crate::header::{Column, ReadAs};
use crate::trace::Kind;

const MISSING_REMEDY: &str =
    "mend the header, or change the type with `Option`, `#[serde(default)]` or `#[serde(alias)]`";

/// A message lists no more problems than this.
const MOST_PROBLEMS: usize = 20;

/// What the type makes of a declaration. Of several uses, the last in this order counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    #[default]
    None,
    /// It takes the cell as text, whatever the column is called.
    Text,
    /// The declaration is really a name.
    Name,
    Shape,
    /// It is not known yet, for this column or any component of it.
    Unknown,
}

#[derive(Default)]
pub(super) struct Report {
    /// By the nodes' `id`.
    uses: Vec<Use>,
    path: Vec<Arc<str>>,
    problems: Vec<String>,
    unlisted: usize,
    has_contradiction: bool,
    /// Whether a plain column is a structure or a list of them to the type.
    pub has_plain_structure: bool,
    has_missing_field: bool,
    /// Whether a struct has none of its fields, which is refused even if all are optional.
    pub has_no_match: bool,
    /// Whether some type may ask for something else the next time.
    pub is_changeable: bool,
}

/// How many names [`lacks`] compares with the one that is missing.
pub(crate) const MOST_SEARCHED: usize = 1000;

/// ` (nearest: …)` for a message, if one of the `names` is like the one that is `missing`.
fn hint(missing: &str, names: &mut dyn Iterator<Item = &str>) -> String {
    nearest(missing, names).map(|near| format!(" (nearest: {})", quoted(near))).unwrap_or_default()
}

/// The error for a record whose type needs a field that `structure` lacks. The nodes of the fields
/// that it has `found` cannot be meant.
pub(crate) fn lacks(structure: &Node, name: &str, found: &[Part]) -> Error {
    let is_taken = |node: &Node| found.iter().take(100).any(|it| it.place.address == node.address);
    let free = structure.children.iter().take(MOST_SEARCHED).filter(|it| !is_taken(it));
    let near = hint(name, &mut free.map(|child| &*child.name));
    Error::new(ErrorKind::Mismatch, format!("the header has no {}{near}", quoted(name)))
        .with_remedy(MISSING_REMEDY)
}

impl Report {
    pub fn note(&mut self, node: &Node, usage: Use) {
        if let Some(id) = node.id {
            self.uses.resize(self.uses.len().max(id + 1), Use::None);
            self.uses[id] = self.uses[id].max(usage);
        } else if usage == Use::Unknown {
            node.children.iter().for_each(|child| self.note(child, usage));
        }
    }

    /// Tells whether [`Self::leave`] has to follow.
    pub fn enter(&mut self, node: &Node) -> bool {
        let name = match &node.label {
            Label::Name(name) => Arc::clone(name),
            Label::Index(index) => index.to_string().into(),
            Label::None => return false,
        };
        self.path.push(name);
        true
    }

    pub fn leave(&mut self) {
        self.path.pop();
    }

    pub fn path_to(&self, name: &str) -> String {
        let steps = self.path.iter().map(|step| &**step).chain([name]);
        let steps: Vec<&str> = steps.map(|step| prefix(step, 100)).collect();
        quoted(steps.join(".").trim_end_matches('.'))
    }

    pub fn count(&self) -> usize {
        self.problems.len() + self.unlisted
    }

    #[inline(never)]
    pub fn problem(&mut self, describe: &dyn Fn(&Self) -> String) {
        match self.problems.len() < MOST_PROBLEMS {
            true => self.problems.push(describe(self)),
            false => self.unlisted += 1,
        }
    }

    pub fn missing(&mut self, name: &str, free: &[Arc<Node>], doubt: &str) {
        self.has_missing_field = true;
        self.problem(&|this| {
            let near = hint(name, &mut free.iter().take(5000).map(|node| node.spelling()));
            format!("{} is missing{near}{doubt}", this.path_to(name))
        });
    }

    /// For the node in hand.
    pub fn contradiction(&mut self, declared: &str, kind: Kind) {
        self.has_contradiction = true;
        self.problem(&|this| {
            let place =
                if this.path.is_empty() { "the record".to_owned() } else { this.path_to("") };
            format!("{place} is {declared} in the header, but {} in the type", kind.description())
        });
    }

    /// One error for all problems of the type of this name.
    pub fn error(&self, name: &str) -> Option<Error> {
        let name = if name.is_empty() { "the type".to_owned() } else { quoted(name) };
        self.problems.first()?;
        let mut cause = format!("the header does not fit {name}: {}", self.problems.join("; "));
        if self.unlisted > 0 {
            cause += &format!("; and {} more", self.unlisted);
        }
        let remedy = match (self.has_contradiction, self.has_missing_field) {
            _ if self.has_plain_structure => {
                "mend the header, or declare its columns anew with `ReaderBuilder::header`; if the cells \
                 hold JSON, parse it in a `#[serde(deserialize_with)]` function instead"
            }
            (true, _) => {
                "mend the header, or declare its columns anew with `ReaderBuilder::header`"
            }
            (false, _) if self.has_no_match => {
                "mend the header, or give the type the header's names with `#[serde(alias)]`"
            }
            (false, true) => MISSING_REMEDY,
            (false, false) => "mend the header",
        };
        Some(Error::new(ErrorKind::Mismatch, cause).with_remedy(remedy).fatal())
    }

    /// Makes plain each declaration that is a name, and marks those whose shape nothing reads.
    /// Gives the first broken declaration that the type needs, with its column.
    pub fn apply(&self, columns: &mut [Column], is_strict: bool) -> Option<(Error, Column)> {
        let mut fault = None;
        self.apply_from(&mut 0, columns, Use::None, is_strict, &mut fault);
        fault
    }

    fn apply_from(
        &self,
        id: &mut usize,
        columns: &mut [Column],
        least: Use,
        is_strict: bool,
        fault: &mut Option<(Error, Column)>,
    ) {
        for column in columns {
            let usage = self.uses.get(*id).copied().unwrap_or_default().max(least);
            *id += 1;
            let below = if usage == Use::Unknown { usage } else { Use::None };
            let mut inner_fault = None;
            self.apply_from(id, column.components_mut(), below, is_strict, &mut inner_fault);
            let is_ordinary = column.looks_ordinary() && !is_strict;
            // A broken declaration is the better explanation for a field that seems to be missing.
            let is_needed = match usage {
                Use::None => is_strict || (self.has_missing_field && !is_ordinary),
                Use::Text | Use::Name => false,
                Use::Shape | Use::Unknown => !is_ordinary,
            };
            if fault.is_none() && (is_needed || usage >= Use::Shape) {
                let own = column.fault().cloned().filter(|_| is_needed);
                *fault = own.map(|own| (own, column.clone())).or(inner_fault);
            }
            match usage {
                Use::Name => column.make_plain(),
                Use::Text | Use::None if is_ordinary || column.fault().is_some() => {
                    column.make_plain()
                }
                Use::Text if is_strict => column.make_plain(),
                Use::Text => column.read_as(ReadAs::Text),
                Use::None if !is_strict => column.read_as(ReadAs::Unread),
                Use::Unknown if is_ordinary => column.read_as(ReadAs::Unread),
                Use::None | Use::Unknown | Use::Shape => {}
            }
        }
    }
}

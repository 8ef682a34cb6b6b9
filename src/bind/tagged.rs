//! The variants of an internally or adjacently tagged enum, which are bound when a record first
//! names them.

use std::sync::{Arc, OnceLock};

use super::binder::{Binder, Check, Naming};
use super::names::{assign, variant_named};
use super::node::{Address, Node};
use super::place::{Inside, Place};
use super::plan::Rules;
use super::report::{Use, lacks};
use crate::error::Error;
use crate::header::layout::Shape;
use crate::trace::{Kind, Member, Survey, Tag, Want};

#[derive(Debug)]
pub(crate) struct Tagged {
    /// The tag's leaf. In a list of entries, any entry's value.
    pub place: Place,
    /// Set if the enum is written as a list of entries, of which the tag is one.
    pub entry: Option<TagEntry>,
    node: Arc<Node>,
    want: Arc<Want>,
    tag: Tag,
    /// One for each of the names that the tag lists.
    listed: Vec<OnceLock<Place>>,
    /// The names that an enum with `#[serde(other)]` has met, as it lists none.
    met: OnceLock<Box<Met>>,
    other: OnceLock<Place>,
    absent: OnceLock<Option<Place>>,
}

#[derive(Debug)]
pub(crate) struct TagEntry {
    pub entry: Place,
    pub key: Place,
}

#[derive(Debug)]
struct Met {
    name: String,
    /// `None` for a name that is read as an unknown one is.
    place: Option<Place>,
    next: OnceLock<Box<Met>>,
}

/// Past this many, unknown names are not remembered, as a file can have ever more.
const MOST_UNKNOWN: usize = 64;

impl Tagged {
    pub(super) fn bind(
        binder: &mut Binder<'_>,
        node: &Arc<Node>,
        want: &Arc<Want>,
        tag: Tag,
    ) -> Inside {
        let text = Want::untraced(Kind::Text);
        let leaf = |node: &Arc<Node>| Binder::quiet(binder.rules).place(node, &text, Naming::Shape);
        let (place, entry) = if node.shape == Shape::List {
            let item = &node.children[0];
            let entry = binder.bound(item, &text, Inside::Unplanned);
            (leaf(&item.children[1]), Some(TagEntry { entry, key: leaf(&item.children[0]) }))
        } else {
            let member = [Member { names: vec![tag.name.into()], want: Arc::clone(&text) }];
            let mut assignment = assign(&member, &node.children, binder.rules.strict, false);
            match (assignment.nodes.remove(0), tag.absent()) {
                (Some((child, _)), _) => (leaf(&child), None),
                (None, Some(survey)) => return binder.surveyed(node, want, survey),
                (None, None) => {
                    if binder.check > Check::Nothing && node.is_record {
                        binder.report.missing(tag.name, &node.children, "");
                    }
                    return Inside::Refused(lacks(node, tag.name, &[]));
                }
            }
        };
        let listed = tag.variants.unwrap_or_default().iter().map(|_| OnceLock::new()).collect();
        let (node, want) = (Arc::clone(node), Arc::clone(want));
        let (met, other, absent) = Default::default();
        let this = Self { place, entry, node, want, tag, listed, met, other, absent };
        if this.tag.variants.is_none() {
            binder.report.note(&this.node, Use::Unknown);
        }
        binder.eagerly(&this.node, &mut |binder| {
            for (name, place) in this.names().iter().zip(&this.listed) {
                place.get_or_init(|| this.bind_variant(binder, &this.tag.variant(name)));
            }
        });
        Inside::Tagged(Arc::new(this))
    }

    fn bind_variant(&self, binder: &mut Binder<'_>, survey: &Survey) -> Place {
        binder.surveyed_place(&self.node, &self.want, survey)
    }

    pub fn name(&self) -> &'static str {
        self.tag.name
    }

    fn names(&self) -> &'static [&'static str] {
        self.tag.variants.unwrap_or_default()
    }

    /// The place of the variant that `text` names, or the type's error for that text.
    ///
    /// `pay` is called with the number of names that have to be tried for an unknown tag.
    pub fn variant(
        &self,
        text: &str,
        rules: &Rules,
        pay: &mut dyn FnMut(usize) -> Result<(), Error>,
    ) -> Result<&Place, Error> {
        let Some(names) = self.tag.variants else { return self.unlisted(text, rules, pay) };
        // A later variant of an untagged enum may be meant, and take the text as it is.
        let may_be_loose = || !rules.strict && !self.tag.has_later_variants();
        let exact = names.iter().position(|name| *name == text);
        match exact.or_else(|| variant_named(text, names, &may_be_loose)) {
            Some(at) => Ok(self.listed(at, rules)),
            None => Err(serde::de::Error::unknown_variant(text, names)),
        }
    }

    fn listed(&self, at: usize, rules: &Rules) -> &Place {
        let survey = || self.tag.variant(self.names()[at]);
        self.listed[at].get_or_init(|| self.bind_variant(&mut Binder::quiet(rules), &survey()))
    }

    fn unlisted(
        &self,
        text: &str,
        rules: &Rules,
        pay: &mut dyn FnMut(usize) -> Result<(), Error>,
    ) -> Result<&Place, Error> {
        let bind = |survey| self.bind_variant(&mut Binder::quiet(rules), &survey);
        let other = || self.other.get_or_init(|| bind(self.tag.other()));
        let is_like_other = OnceLock::new();
        let is_like_other = || {
            *is_like_other.get_or_init(|| {
                self.tag.is_like_other(text, &Binder::quiet(rules).field_names(&self.node))
            })
        };
        let (mut link, mut unknown) = (&self.met, 0);
        loop {
            if link.get().is_none() && unknown >= MOST_UNKNOWN {
                pay(self.node.named_children().len())?;
                if is_like_other() {
                    return Ok(other());
                }
            }
            let met = link.get_or_init(|| {
                let place = (!is_like_other()).then(|| bind(self.tag.variant(text)));
                Box::new(Met { name: text.to_owned(), place, next: OnceLock::new() })
            });
            if met.name == text {
                return Ok(met.place.as_ref().unwrap_or_else(other));
            }
            // A long name takes the room of many.
            unknown += usize::from(met.place.is_none()) * (1 + met.name.len() / 256);
            link = &met.next;
        }
    }

    /// The place for an empty tag, if the enum is in a flattened `Option`.
    pub fn absent(&self, rules: &Rules) -> Option<&Place> {
        let bind = |survey| self.bind_variant(&mut Binder::quiet(rules), &survey);
        self.absent.get_or_init(|| self.tag.absent().map(bind)).as_ref()
    }

    /// Whether some variant has a field for the column or component at this address.
    pub fn has_field_at(&self, address: Address, rules: &Rules) -> bool {
        (0..self.listed.len()).any(|at| self.listed(at, rules).has_field_at(address, rules))
    }
}

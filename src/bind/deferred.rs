//! The places that are bound when a record first needs them.
//!
//! A recursive enum has more combinations of variants than could ever be bound. What is bound
//! depends on the type and the header alone, so it makes no difference which record asks first.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use super::binder::{Binder, Check, Naming};
use super::names::assign;
use super::node::{Address, Node};
use super::place::{Inside, Place};
use super::plan::Rules;
use super::report::{Use, lacks};
use crate::error::Error;
use crate::header::layout::Shape;
use crate::trace::{Example, Gap, Kind, Member, Survey, Tag, Want};

impl Binder<'_> {
    /// Does `bind` now if it tells which of the node's declarations are used.
    fn eagerly(&mut self, node: &Node, bind: impl FnOnce(&mut Self)) {
        let is_declared = |node: &Node| node.shape != Shape::Leaf || node.is_broken;
        if !(node.is_spread() && node.children.iter().any(|it| is_declared(it))
            || !node.is_spread() && is_declared(node))
        {
            return;
        }
        if self.eagerness == 0 {
            return self.report.note(node, Use::Unknown);
        }
        self.eagerness -= 1;
        self.checked(Check::Nothing, bind);
        self.eagerness += 1;
    }
}

/// A variant's want, its survey if it hides fields, and the number of refusals before it. It is
/// small because a map of untagged values has one for each variant of each column.
type Variant = (Arc<Want>, Option<Box<Survey>>, usize);

/// The variants of an untagged enum, of which a record takes the one that fits it best.
#[derive(Debug)]
pub(crate) struct Choice {
    node: Arc<Node>,
    naming: Naming,
    variants: Box<[Variant]>,
    places: OnceLock<Vec<(Place, usize)>>,
    as_it_looks: OnceLock<Place>,
}

impl Choice {
    pub(super) fn of_types(
        binder: &mut Binder<'_>,
        node: &Arc<Node>,
        want: &Want,
        naming: Naming,
    ) -> Inside {
        let variant = |(want, before): &(Arc<Want>, usize)| {
            let survey = Survey::of(want).filter(|_| want.kind() == Kind::Hidden);
            (Arc::clone(want), survey.map(Box::new), *before)
        };
        // A variant that has parts would rather have them than a scalar the whole text.
        let has_parts = want.choices().iter().any(|(want, _)| !want.kind().is_scalar());
        let naming = if has_parts && !node.is_broken { Naming::Shape } else { naming };
        // Where the header has no level, a recursive enum could be tried without end.
        let is_possible = |(want, _): &&(Arc<Want>, usize)| {
            !(node.is_nothing() && matches!(want.kind(), Kind::Hidden | Kind::Tuple(_)))
        };
        Self::bind(
            binder,
            node,
            naming,
            want.choices().iter().filter(is_possible).map(variant).collect(),
        )
    }

    pub(super) fn of_surveys(
        binder: &mut Binder<'_>,
        node: &Arc<Node>,
        want: &Arc<Want>,
        surveys: Vec<(Survey, usize)>,
    ) -> Inside {
        let variant = |(survey, before)| (Arc::clone(want), Some(Box::new(survey)), before);
        Self::bind(binder, node, Naming::Shape, surveys.into_iter().map(variant).collect())
    }

    fn bind(
        binder: &mut Binder<'_>,
        node: &Arc<Node>,
        naming: Naming,
        variants: Box<[Variant]>,
    ) -> Inside {
        let this = Self {
            node: Arc::clone(node),
            naming,
            variants,
            places: OnceLock::new(),
            as_it_looks: OnceLock::new(),
        };
        binder.eagerly(node, |binder| drop(this.places.set(this.bind_places(binder))));
        Inside::Choice(Arc::new(this))
    }

    fn bind_places(&self, binder: &mut Binder<'_>) -> Vec<(Place, usize)> {
        let mut earlier_fields = Vec::<[Vec<Cow<'static, str>>; 2]>::new();
        let place = |(want, survey, before): &Variant| {
            let Some(mut survey) = survey.clone() else {
                return (binder.place(&self.node, want, self.naming), *before);
            };
            // A variant that its own column chooses has none to get past.
            earlier_fields
                .iter()
                .filter(|_| *before > 0)
                .for_each(|[scalar, nested]| survey.block(scalar, nested));
            let place = binder.surveyed_place(&self.node, want, &survey);
            earlier_fields.push([false, true].map(|is_choice| field_names(&place, is_choice)));
            (place, *before)
        };
        self.variants.iter().map(place).collect()
    }

    /// Each variant's place, with the number of refusals that the type raises before it.
    #[inline]
    pub fn places(&self, rules: &Rules) -> &[(Place, usize)] {
        self.places.get_or_init(|| self.bind_places(&mut Binder::quiet(rules)))
    }

    /// The place for a value that fits no variant. The type then gives its own error, or a default.
    pub fn as_it_looks(&self, rules: &Rules) -> &Place {
        let kind = if self.is_whole() { Kind::Text } else { Kind::Silent };
        self.as_it_looks.get_or_init(|| {
            Binder::quiet(rules).place(&self.node, &Want::untraced(kind), self.naming)
        })
    }

    /// Whether each variant takes the declaration for a name.
    pub(super) fn is_whole(&self) -> bool {
        self.node.spelling.is_some() && (self.naming != Naming::Shape || self.node.is_ordinary)
    }
}

/// The names of a variant's fields that are untagged enums themselves, or of the others, which
/// refuse a bad value just once.
fn field_names(place: &Place, is_choice: bool) -> Vec<Cow<'static, str>> {
    match &place.inside {
        Inside::Fields(fields) => {
            let named = fields
                .named
                .iter()
                .filter(|part| (part.place.want.kind() == Kind::Choice) == is_choice);
            let lacking =
                fields.lacking.iter().filter(|_| !is_choice).map(|(name, _)| name.clone());
            named.map(|part| part.name().to_owned().into()).chain(lacking).collect()
        }
        Inside::Unfinished(unfinished) => field_names(&unfinished.partial, is_choice),
        Inside::Forms(forms, usual) => field_names(&forms[*usual], is_choice),
        _ => Vec::new(),
    }
}

impl Binder<'_> {
    /// The place of a struct whose survey has begun.
    fn surveyed_place(&mut self, node: &Arc<Node>, want: &Arc<Want>, survey: &Survey) -> Place {
        let inside = match node.shape {
            Shape::Alternatives => {
                let forms =
                    node.children.iter().map(|form| self.surveyed_place(form, want, survey));
                let forms: Vec<Place> = forms.collect();
                let usual = forms.iter().position(|form| form.node.shape == Shape::Structure);
                Inside::Forms(forms.into(), usual.unwrap_or(0))
            }
            _ => self.surveyed(node, want, survey.clone()),
        };
        self.report.note(node, Use::Shape);
        Place::new(node, want, Naming::Shape, inside)
    }
}

/// An internally or adjacently tagged enum.
#[derive(Debug)]
pub(crate) struct Tagged {
    /// The tag's leaf. In a list of entries, any entry's value.
    pub place: Place,
    /// In a list of entries: the entry and its key.
    pub entry: Option<[Place; 2]>,
    node: Arc<Node>,
    want: Arc<Want>,
    tag: Tag,
    known: Vec<(&'static str, OnceLock<Place>)>,
    /// The names that an enum with `#[serde(other)]` has met, as it lists none.
    met: OnceLock<Box<Met>>,
    other: OnceLock<Place>,
    absent: OnceLock<Option<Place>>,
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
            let entry = &node.children[0];
            let parts = Place::new(entry, &text, Naming::Shape, Inside::Unplanned);
            (leaf(&entry.children[1]), Some([parts, leaf(&entry.children[0])]))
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
                    return Inside::Refused(lacks(node, tag.name));
                }
            }
        };
        let known =
            tag.variants.unwrap_or_default().iter().map(|&name| (name, OnceLock::new())).collect();
        let (node, want) = (Arc::clone(node), Arc::clone(want));
        let (met, other, absent) = Default::default();
        let this = Self { place, entry, node, want, tag, known, met, other, absent };
        if this.tag.variants.is_none() {
            binder.report.note(&this.node, Use::Unknown);
        }
        binder.eagerly(&this.node, |binder| {
            for (name, place) in &this.known {
                drop(place.set(this.bind_variant(binder, &this.tag.variant(name))));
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

    /// The place of the variant that `text` names, or the type's error for that text.
    ///
    /// `pay` is called with the number of names that have to be tried for an unknown tag.
    #[inline]
    pub fn variant(
        &self,
        text: &str,
        rules: &Rules,
        pay: &mut dyn FnMut(usize) -> Result<(), Error>,
    ) -> Result<&Place, Error> {
        let find = |text: &str| self.known.iter().find(|(name, _)| *name == text);
        match (find(text).or_else(|| find(text.trim())), self.tag.variants) {
            (Some(known), _) => Ok(self.listed(known, rules)),
            (None, Some(names)) => Err(serde::de::Error::unknown_variant(text, names)),
            (None, None) => self.unlisted(text, rules, pay),
        }
    }

    #[inline]
    fn listed<'t>(&self, (name, place): &'t (&str, OnceLock<Place>), rules: &Rules) -> &'t Place {
        place.get_or_init(|| self.bind_variant(&mut Binder::quiet(rules), &self.tag.variant(name)))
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
                self.tag.is_like_other(text, &Binder::quiet(rules).candidates(&self.node))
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
    pub fn is_claimed(&self, address: Address, rules: &Rules) -> bool {
        let mut variants = self.known.iter().map(|known| self.listed(known, rules));
        variants.any(|variant| match &variant.inside {
            Inside::Fields(fields) => fields.named.iter().any(|part| part.place.address == address),
            _ => false,
        })
    }
}

/// A struct, tuple or map of which some part is known only once a record has supplied a value.
#[derive(Debug)]
pub(crate) struct Unfinished {
    /// As far as it is known.
    pub partial: Place,
    pub gap: Gap,
    /// The values of a tuple's items before the gap.
    known: Vec<Example<'static>>,
    finished: OnceLock<Place>,
}

impl Unfinished {
    pub(super) fn wrap(
        binder: &mut Binder<'_>,
        node: &Arc<Node>,
        want: &Arc<Want>,
        inside: Inside,
        gap: Gap,
        known: Vec<Example<'static>>,
    ) -> Inside {
        binder.report.note(node, Use::Unknown);
        // The next document finds its own values, so that it keeps none of this one's.
        binder.report.is_changeable = true;
        let partial = Place::new(node, want, Naming::Shape, inside);
        Inside::Unfinished(Arc::new(Self { partial, gap, known, finished: OnceLock::new() }))
    }

    /// The number of the tuple's item that is needed.
    pub fn position(&self) -> usize {
        self.known.len()
    }

    #[inline]
    pub fn finished(&self) -> Option<&Place> {
        self.finished.get()
    }

    /// Binds again, with the values that have closed the gap.
    pub fn finish(
        &self,
        mut examples: Vec<(Cow<'static, str>, Example<'static>)>,
        rules: &Rules,
    ) -> &Place {
        let Place { node, want, .. } = &self.partial;
        self.finished.get_or_init(|| {
            let mut binder = Binder::quiet(rules);
            let inside = match (self.gap.survey(), want.kind()) {
                (Some(survey), _) => binder.surveyed(node, want, survey.with_examples(examples)),
                (None, Kind::Tuple(_) | Kind::List) => {
                    let length = match want.kind() {
                        Kind::Tuple(length) => length,
                        _ => node.children.len(),
                    };
                    let known = self.known.iter().cloned().chain(examples.pop().map(|(_, it)| it));
                    binder.tuple(node, want, length, known.collect())
                }
                (None, _) => binder.pairs(node, want, examples.pop().map(|(_, key)| key)),
            };
            Place::new(node, want, Naming::Shape, inside)
        })
    }
}

//! The variants of an untagged enum, which are bound when a record first needs them.
//!
//! A recursive enum has more combinations of variants than could ever be bound. What is bound
//! depends on the type and the header alone, so it makes no difference which record asks first.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use super::binder::{Binder, Naming};
use super::node::Node;
use super::place::{Inside, Place};
use super::plan::Rules;
use crate::trace::{Alternative, Branch, Kind, Survey, Want};

/// The variants of an untagged enum, of which a record takes the one that fits it best.
#[derive(Debug)]
pub(crate) struct Choice {
    node: Arc<Node>,
    naming: Naming,
    unbound: Box<[Unbound]>,
    candidates: OnceLock<Vec<Candidate>>,
    as_it_looks: OnceLock<Place>,
}

/// It is kept small, because a map of untagged values has one for each variant of each column.
#[derive(Debug)]
struct Unbound {
    want: Arc<Want>,
    /// For a variant of a flattened enum, whose survey has begun with the fields around it.
    survey: Option<Box<Survey>>,
    errors_before: usize,
}

/// One variant of a [`Choice`].
#[derive(Debug)]
pub(crate) struct Candidate {
    pub place: Place,
    /// How many errors the type drops before it tries this variant.
    pub errors_before: usize,
}

/// The names of a struct variant's fields.
#[derive(Default)]
struct FieldNames {
    /// Those that refuse a bad value with one error.
    simple: Vec<Cow<'static, str>>,
    /// Those that are untagged enums themselves.
    untagged: Vec<Cow<'static, str>>,
}

impl Choice {
    pub(super) fn of_alternatives(
        binder: &mut Binder<'_>,
        node: &Arc<Node>,
        want: &Want,
        naming: Naming,
    ) -> Inside {
        // A variant that has parts would rather have them than a scalar the whole text.
        let has_parts = want.alternatives().iter().any(|it| !it.want.kind().is_scalar());
        let naming = if has_parts && !node.is_broken { Naming::Shape } else { naming };
        let mut unbound = Vec::with_capacity(want.alternatives().len());
        for &Alternative { ref want, errors_before } in want.alternatives() {
            // Where the header has no level, a recursive enum could be tried without end.
            if !(node.is_nothing() && matches!(want.kind(), Kind::Hidden | Kind::Tuple(_))) {
                unbound.push(Unbound { want: Arc::clone(want), survey: None, errors_before });
            }
        }
        Self::bind(binder, node, naming, unbound)
    }

    pub(super) fn of_branches(
        binder: &mut Binder<'_>,
        node: &Arc<Node>,
        want: &Arc<Want>,
        branches: Vec<Branch>,
    ) -> Inside {
        let mut unbound = Vec::with_capacity(branches.len());
        for Branch { survey, errors_before } in branches {
            let (want, survey) = (Arc::clone(want), Some(Box::new(survey)));
            unbound.push(Unbound { want, survey, errors_before });
        }
        Self::bind(binder, node, Naming::Shape, unbound)
    }

    fn bind(
        binder: &mut Binder<'_>,
        node: &Arc<Node>,
        naming: Naming,
        unbound: Vec<Unbound>,
    ) -> Inside {
        let mut this = Self {
            node: Arc::clone(node),
            naming,
            unbound: unbound.into(),
            candidates: OnceLock::new(),
            as_it_looks: OnceLock::new(),
        };
        binder.eagerly(node, &mut |binder| this.candidates = this.bind_candidates(binder).into());
        Inside::Choice(Arc::new(this))
    }

    fn bind_candidates(&self, binder: &mut Binder<'_>) -> Vec<Candidate> {
        let mut candidates = Vec::with_capacity(self.unbound.len());
        let mut earlier_structs = Vec::<FieldNames>::new();
        for &Unbound { ref want, ref survey, errors_before } in &self.unbound {
            let survey = match survey {
                Some(survey) => Some(Survey::clone(survey)),
                None if want.kind() == Kind::Hidden => Survey::of(want),
                None => None,
            };
            let place = match survey {
                None => binder.place(&self.node, want, self.naming),
                Some(mut survey) => {
                    // A variant that its own column chooses has no earlier ones to get past.
                    for fields in earlier_structs.iter().filter(|_| errors_before > 0) {
                        survey.block(&fields.simple, &fields.untagged);
                    }
                    let place = binder.surveyed_place(&self.node, want, &survey);
                    earlier_structs.push(FieldNames::of(&place));
                    place
                }
            };
            candidates.push(Candidate { place, errors_before });
        }
        candidates
    }

    pub fn candidates(&self, rules: &Rules) -> &[Candidate] {
        self.candidates.get_or_init(|| self.bind_candidates(&mut Binder::quiet(rules)))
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

impl FieldNames {
    fn of(place: &Place) -> Self {
        let fields = match &place.inside {
            Inside::Fields(fields) => fields,
            Inside::Unfinished(unfinished) => return Self::of(&unfinished.partial),
            Inside::Forms { forms, usual } => return Self::of(&forms[*usual]),
            _ => return Self::default(),
        };
        let mut names = Self::default();
        for part in &fields.named {
            let is_untagged = part.place.want.kind() == Kind::Choice;
            let list = if is_untagged { &mut names.untagged } else { &mut names.simple };
            list.push(part.name().to_owned().into());
        }
        names.simple.extend(fields.lacking.iter().map(|field| field.name.clone()));
        names
    }
}

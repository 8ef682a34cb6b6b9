//! Which places take an empty cell.
//!
//! An empty cell is given to a field that takes one: it is `None`, `""` or `[]`. From any other it
//! is left out, so that the field gets its `#[serde(default)]` or is missing.

use std::cell::OnceCell;

use super::place::{Count, Fields, Inside, Part, PartNeed, Place};
use super::plan::Rules;
use crate::trace::{Kind, Need};

/// A type that holds itself in every value has no empty one.
const DEEPEST: usize = 32;
/// The variants of an untagged enum count for this many levels, as each has to be tried.
const DEPTH_OF_CHOICE: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Emptiness {
    /// An empty cell, in which a string is `""`.
    Cell,
    /// A row with nothing in it, which a writer never makes of a string.
    Row,
}

impl Place {
    pub fn takes_empty(&self, rules: &Rules) -> bool {
        *self.takes_empty.get_or_init(|| self.takes(Emptiness::Cell, rules, 0))
    }

    /// For the record: whether a row of bare separators is how one of its values is written.
    pub fn takes_blank_row(&self, rules: &Rules) -> bool {
        let is_one_column = self.node.children.len() == 1;
        match (&self.inside, self.want.kind()) {
            (_, Kind::Verbatim) => !is_one_column,
            // A list of cells has no field that could be required.
            (Inside::Positions(_), Kind::List) if !is_one_column => true,
            _ => self.takes(Emptiness::Row, rules, 0),
        }
    }

    fn takes(&self, emptiness: Emptiness, rules: &Rules, depth: usize) -> bool {
        let takes = |place: &Self| depth < DEEPEST && place.takes(emptiness, rules, depth + 1);
        if self.want.is_option() || (!self.node.is_record && self.want.takes_null()) {
            return true;
        }
        match (&self.inside, self.want.kind()) {
            (Inside::Unplanned, _) | (_, Kind::Silent | Kind::Verbatim) => true,
            (_, Kind::Any) if !self.want.is_traced() => true,
            (Inside::Leaf | Inside::Whole, kind) => {
                let is_text = matches!(kind, Kind::Text | Kind::Identifier | Kind::Enum(_));
                !(is_text && emptiness == Emptiness::Row) && self.want.takes_empty()
            }
            (Inside::Items(_), _) => self.want.takes_empty(),
            (Inside::Pairs(pairs), _) => pairs.named.is_empty(),
            (Inside::Bracketed(list), _) => takes(list),
            (Inside::Positions(positions), _) => match positions.count {
                Count::Exactly(length) => length == 0,
                Count::ToLastFilled | Count::Filled => self.want.takes_empty(),
                _ => positions.places.iter().all(takes),
            },
            (Inside::Fields(fields), _) => self.fields_take(fields, &takes),
            (Inside::Forms { forms, usual }, _) => takes(&forms[*usual]),
            (Inside::Choice(choice), _) => {
                let depth = depth + DEPTH_OF_CHOICE;
                choice.candidates(rules).iter().any(|it| it.place.takes(emptiness, rules, depth))
                    || (emptiness == Emptiness::Cell && self.want.takes_anything())
            }
            (Inside::Tagged(tagged), _) => tagged.absent(rules).is_some_and(takes),
            (Inside::Unfinished(unfinished), _) => takes(&unfinished.partial),
            (Inside::OnlyEmpty, _) => takes(self.empty(rules)),
            (Inside::Variants(_) | Inside::Refused(_), _) => false,
        }
    }

    fn fields_take(&self, fields: &Fields, takes: &dyn Fn(&Self) -> bool) -> bool {
        let needs = OnceCell::new();
        let need = |part: &Part| match (fields.need(part, &self.want), part.need) {
            (Need::Unknown, PartNeed::OfMember(at)) => {
                needs.get_or_init(|| self.want.needs_when_empty(&fields.members))[at].need
            }
            (need, _) => need,
        };
        let can_be_empty = |part: &Part| {
            part.option.is_some() || takes(&part.place) || need(part) == Need::Optional
        };
        fields.named.iter().all(can_be_empty)
            && fields.lacking.iter().all(|field| field.option.is_some())
            && (fields.named.is_empty() || !self.want.has_own_check())
    }
}

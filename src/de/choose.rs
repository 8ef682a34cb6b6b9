//! Which variant of an untagged enum a value is shown for.
//!
//! Serde takes the first variant that accepts what it is shown. So the choice is in the showing:
//! for `enum { Small(u8), Text(String) }`, `5` goes in as a number, and `300` and `007` as text.
//!
//! Asking a type about a cell is slow. So at first only the types that seem picky are asked. If the
//! value is refused all the same, it is read again, and every variant is asked about all of it.

use super::cursor::Cursor;
use super::entries::Entries;
use super::field::Field;
use super::inspect::{Inspection, Purpose};
use crate::bind::{Candidate, Choice, Inside, Node, Place};
use crate::error::{Error, ErrorKind, Result};
use crate::header::layout::{Idiom, Shape};
use crate::syntax::number::{NON_FINITE, Scalar, Spelling};
use crate::trace::Kind;

/// How much the reader asks before it chooses a variant in this record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Care {
    #[default]
    /// Only types that seem picky are asked.
    Quick,
    /// The same, and a variant has been chosen in that way.
    QuickChoiceMade,
    /// Every variant is asked about all of the value.
    Thorough,
}

/// How well a value fits a variant. Less is better, and the first variant wins a tie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fit {
    /// Whether the enum has refused the value as a whole, though each cell suits the variant.
    is_refused: bool,
    /// The filled cells that the variant has no use for.
    pub dropped: usize,
    /// Whether a cell has to be taken in another spelling, as `007` for a number.
    pub is_respelled: bool,
    /// Whether an empty cell has to be taken for `""` or `[]`.
    pub is_filled_in: bool,
    /// Whether the variant has another shape than the header declares, as text has for an empty
    /// `tags[~]`, or a list for a map's entries.
    is_against_header: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Chosen<'a> {
    pub candidate: &'a Candidate,
    pub fit: Fit,
}

/// Whether a value of this kind is written as just this text, which is the scalar `exact`.
#[inline]
pub(super) fn is_written_as(
    kind: Kind,
    text: &str,
    exact: Option<Scalar>,
    spelling: &Spelling,
) -> bool {
    match (kind, exact) {
        (Kind::Integer(width), Some(Scalar::Unsigned(value))) => u128::from(value) <= width.max(),
        (Kind::Integer(width), Some(Scalar::Signed(value))) => i128::from(value) >= width.min(),
        (Kind::Bool, Some(Scalar::Bool(_))) => true,
        (Kind::Bool, _) => {
            spelling.true_words.iter().chain(&spelling.false_words).any(|word| word == text)
        }
        (Kind::F32 | Kind::F64 | Kind::Number, Some(scalar)) => !matches!(scalar, Scalar::Bool(_)),
        (Kind::F32 | Kind::F64, None) => NON_FINITE.contains(&text),
        (Kind::Integer(_) | Kind::Number, _) => false,
        _ => true,
    }
}

impl Cursor<'_, '_> {
    /// For a value that has been refused. Tells whether reading it again could choose otherwise.
    pub(super) fn choose_with_more_care(&mut self) -> bool {
        let has_chosen = self.care == Care::QuickChoiceMade;
        if has_chosen {
            self.care = Care::Thorough;
            self.swallowed.forget_absent_options();
        }
        has_chosen
    }
}

impl<'a> Field<'_, '_, 'a> {
    /// The place of the variant to show. Leaves the cursor where it was.
    pub(super) fn choose(&mut self, choice: &'a Choice) -> Result<&'a Place> {
        let candidates = choice.candidates(self.cursor.rules());
        match self.plainly_first(candidates).or_else(|| Some(self.best(candidates)?.candidate)) {
            Some(Candidate { place, errors_before }) => {
                self.cursor.swallowed.note_earlier_variants(*errors_before);
                if self.cursor.care == Care::Quick {
                    self.cursor.care = Care::QuickChoiceMade;
                }
                Ok(place)
            }
            // Bytes would take any text, but as its UTF-8.
            None if candidates.iter().any(|it| it.place.want.kind() == Kind::Bytes) => {
                Err(no_variant())
            }
            None => Ok(choice.as_it_looks(self.cursor.rules())),
        }
    }

    /// The short way, for a filled leaf and variants that take any number or any text.
    fn plainly_first(&self, candidates: &'a [Candidate]) -> Option<&'a Candidate> {
        let (leaf, spelling) = (self.cursor.leaf(), &self.cursor.rules().spelling);
        if self.place.node.shape != Shape::Leaf
            || leaf.is_textless()
            || self.cursor.care == Care::Thorough
        {
            return None;
        }
        let text = self.cursor.text(leaf);
        // A number whose mark is in doubt must not pass for text.
        if spelling.forbids(text) {
            return None;
        }
        let exact = spelling.exact_scalar(text);
        for (at, candidate) in candidates.iter().enumerate() {
            let Place { want, inside, .. } = &candidate.place;
            match want.kind() {
                _ if matches!(inside, Inside::OnlyEmpty) => {}
                Kind::Unit => {}
                kind @ (Kind::Bool | Kind::Integer(_) | Kind::F64)
                    if !is_written_as(kind, text, exact, spelling) => {}
                Kind::Bool | Kind::Integer(_) | Kind::F64 if !want.is_picky() => {
                    return Some(candidate);
                }
                Kind::Text
                    if !want.is_picky()
                        && (exact.is_none() || !has_scalar_after(candidates, at)) =>
                {
                    return Some(candidate);
                }
                _ => break,
            }
        }
        None
    }

    /// Whether the value is in the form of a map's entries.
    fn holds_entries(&mut self) -> bool {
        let node = &self.place.node;
        let is_entries =
            |list: &Node| list.shape == Shape::List && list.children[0].idiom == Idiom::Entry;
        let form = || node.children.iter().find(|form| is_entries(form));
        match node.shape {
            _ if node.idiom == Idiom::Wrapper => form().is_some(),
            Shape::Alternatives => form().is_some_and(|it| self.cursor.has_filled(self.place, it)),
            _ => is_entries(node),
        }
    }

    pub(super) fn best(&mut self, candidates: &'a [Candidate]) -> Option<Chosen<'a>> {
        let is_empty = self.is_absent() || self.cursor.is_quoted_empty(self.place);
        let is_list = self.place.node.shape == Shape::List;
        let is_absent_field = self.is_absent() && !self.place.node.is_record;
        let mut best: Option<Chosen<'a>> = None;
        for (at, candidate) in candidates.iter().enumerate() {
            let kind = candidate.place.want.kind();
            // A variant that takes anything is the last resort, and leaves nothing to those after it.
            let is_last_resort = matches!(kind, Kind::Any | Kind::Silent);
            let is_sound = |fit: Fit| !fit.is_respelled && (fit.dropped == 0 || !fit.is_filled_in);
            if is_last_resort && best.is_some_and(|best| is_sound(best.fit)) {
                break;
            }
            let is_against_header = match is_empty {
                true => kind.is_scalar() == is_list,
                false => kind == Kind::List && self.holds_entries(),
            };
            // All variants fit an empty cell alike, and a recursive one would take long to show it.
            let is_no_better = |best: Chosen<'_>| is_against_header >= best.fit.is_against_header;
            if is_absent_field && !is_last_resort && best.is_some_and(is_no_better) {
                continue;
            }
            // In an enum like `serde_json::Value`, each entry would also fit as an item, and trying
            // both at each level would double the work with each.
            if is_against_header && !is_empty && is_list_beside_map(candidates, at) {
                continue;
            }
            let Some(fit) = self.fit(candidates, at) else { continue };
            let fit = Fit { is_against_header, ..fit };
            if is_last_resort || best.is_none_or(|best| fit < best.fit) {
                best = Some(Chosen { candidate, fit });
                if is_last_resort || fit == Fit::default() {
                    break;
                }
            }
        }
        best
    }

    /// How the value fits the candidate of this number.
    fn fit(&mut self, candidates: &'a [Candidate], at: usize) -> Option<Fit> {
        let place = &candidates[at].place;
        // If digits are shown as text and refused, a later variant for numbers does not get them.
        let is_contested = place.want.kind() == Kind::Text && has_scalar_after(candidates, at);
        let asks_each_type = is_contested || self.cursor.care == Care::Thorough;
        let mut inspection = Inspection::new(Purpose::Fit { asks_each_type });
        self.cursor.look_ahead(place, |variant| variant.inspect(&mut inspection)).ok()?;
        let mut fit = inspection.fit();
        // `Fail { error: "" }` is not the meaning of a row in which another variant has a bad cell.
        if fit.is_filled_in
            && fit.dropped > 0
            && self.cursor.look_ahead(place, |variant| variant.drops_field_of(candidates))
        {
            return None;
        }
        if self.cursor.care == Care::Thorough && !place.want.kind().is_scalar() {
            // If every level were thorough, the work would double with each.
            self.cursor.care = Care::Quick;
            let example = self.cursor.look_ahead(place, |variant| variant.example());
            self.cursor.care = Care::Thorough;
            fit.is_refused = !self.takes(&example.ok()?.value);
        }
        Some(fit)
    }

    /// Whether this variant drops a filled cell for which one of the `candidates` has a field.
    fn drops_field_of(self, candidates: &[Candidate]) -> bool {
        let rules = self.cursor.rules();
        let Ok(mut entries) = self.follow().and_then(Entries::new) else { return false };
        while let Ok(Some(dropped)) = entries.advance_other() {
            let has_use = |it: &Candidate| {
                it.place.keeps_others() || it.place.has_field_at(dropped.place.address, rules)
            };
            if candidates.iter().any(has_use) {
                return !entries.keeps_others();
            }
        }
        false
    }
}

/// Whether a candidate after the one at `at` takes a number or a boolean.
fn has_scalar_after(candidates: &[Candidate], at: usize) -> bool {
    candidates[at + 1..].iter().any(|it| {
        matches!(
            it.place.want.kind(),
            Kind::Bool | Kind::Integer(_) | Kind::F32 | Kind::F64 | Kind::Number
        )
    })
}

/// Whether the list at `at` holds further untagged enums, and another candidate takes a map of them.
fn is_list_beside_map(candidates: &[Candidate], at: usize) -> bool {
    fn has_choices(place: &Place) -> bool {
        match &place.inside {
            Inside::Items(item) => item.want.kind() == Kind::Choice,
            Inside::Pairs(pairs) => pairs.value.want.kind() == Kind::Choice,
            Inside::Forms { forms, .. } => forms.iter().any(has_choices),
            _ => false,
        }
    }
    let is_map = |it: &Candidate| it.place.want.kind() == Kind::Hidden && has_choices(&it.place);
    has_choices(&candidates[at].place) && candidates.iter().any(is_map)
}

#[cold]
pub(super) fn no_variant() -> Error {
    Error::new(ErrorKind::Value, "the value fits no variant of its enum")
}

//! Which variant of an untagged enum a value is shown for.
//!
//! Serde takes the first variant that accepts what it is shown. So the choice is in the showing:
//! for `enum { Small(u8), Text(String) }`, `5` goes in as a number, and `300` and `007` as text.

use super::field::Field;
use super::inspect::Inspection;
use crate::bind::{Choice, Inside, Node, Place};
use crate::error::{Error, ErrorKind, Result};
use crate::header::layout::{Idiom, Shape};
use crate::syntax::number::{NON_FINITE, Scalar, Spelling};
use crate::trace::Kind;

/// How well a value fits a variant. Less is better, and the first variant wins a tie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fit {
    /// The filled cells that the variant has no use for.
    pub dropped: usize,
    /// Whether a cell has to be taken for a number that is spelled otherwise, such as `007`.
    pub is_respelled: bool,
    /// Whether an empty cell has to be taken for `""` or `[]`.
    pub is_filled_in: bool,
    /// Whether that is `""` for a column that is declared as a list, or `[]` for another; or whether a
    /// map's entries are taken for a list's items.
    pub is_against_header: bool,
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

impl<'a> Field<'_, '_, 'a> {
    /// The place of the variant to show. Leaves the cursor where it was.
    #[inline]
    pub(super) fn choose(&mut self, choice: &'a Choice) -> Result<&'a Place> {
        let variants = choice.places(self.cursor.rules());
        let chosen = self.plainly_first(variants).or_else(|| Some(self.best(variants)?.0));
        match chosen {
            Some((place, passed_over)) => {
                self.cursor.swallowed.expected += passed_over;
                Ok(place)
            }
            // Bytes would take any text, but as its UTF-8.
            None if variants.iter().any(|(place, _)| place.want.kind() == Kind::Bytes) => {
                Err(no_variant())
            }
            None => Ok(choice.as_it_looks(self.cursor.rules())),
        }
    }

    /// The short way, for a filled leaf and variants that take any number or any text.
    #[inline]
    fn plainly_first(&self, variants: &'a [(Place, usize)]) -> Option<&'a (Place, usize)> {
        let (leaf, spelling) = (self.cursor.leaf(), &self.cursor.rules().spelling);
        if self.place.node.shape != Shape::Leaf || leaf.is_textless() {
            return None;
        }
        let text = self.cursor.text(leaf);
        let exact = spelling.exact_scalar(text);
        for variant @ (place, _) in variants {
            let kind = place.want.kind();
            match kind {
                _ if matches!(place.inside, Inside::OnlyEmpty(_)) || matches!(kind, Kind::Unit) => {
                }
                Kind::Bool | Kind::Integer(_) | Kind::F64 | Kind::Text
                    if !is_written_as(kind, text, exact, spelling) => {}
                Kind::Bool | Kind::Integer(_) | Kind::F64 | Kind::Text
                    if !place.want.is_picky() =>
                {
                    return Some(variant);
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

    #[inline(never)]
    pub(super) fn best(
        &mut self,
        variants: &'a [(Place, usize)],
    ) -> Option<(&'a (Place, usize), Fit)> {
        let (start, swallowed) = (self.cursor.bookmark(), self.cursor.swallowed);
        let is_empty = self.is_absent() || self.cursor.is_quoted_empty(self.place);
        let is_list = self.place.node.shape == Shape::List;
        let is_absent_field = self.is_absent() && !self.place.node.is_record;
        let mut best: Option<(_, Fit)> = None;
        for variant @ (place, _) in variants {
            let kind = place.want.kind();
            // A variant that takes anything is the last resort, and leaves nothing to those after it.
            let is_last_resort = matches!(kind, Kind::Any | Kind::Silent);
            let is_sound = |fit: Fit| !fit.is_respelled && (fit.dropped == 0 || !fit.is_filled_in);
            if is_last_resort && best.is_some_and(|(_, fit)| is_sound(fit)) {
                break;
            }
            let is_against_header = match is_empty {
                true => kind.is_scalar() == is_list,
                false => matches!(kind, Kind::List) && self.holds_entries(),
            };
            // All variants fit an empty cell alike, and a recursive one would take long to show it.
            let is_no_better = |(_, best): (_, Fit)| is_against_header >= best.is_against_header;
            if is_absent_field && !is_last_resort && best.is_some_and(is_no_better) {
                continue;
            }
            let mut inspection = Inspection::of_fit();
            let outcome = Field { cursor: self.cursor, place }.inspect(&mut inspection);
            self.cursor.return_to(start);
            self.cursor.swallowed = swallowed;
            let fit = Fit { is_against_header, ..inspection.fit };
            if outcome.is_ok() && (is_last_resort || best.is_none_or(|(_, best)| fit < best)) {
                best = Some((variant, fit));
                if is_last_resort || fit == Fit::default() {
                    break;
                }
            }
        }
        best
    }
}

#[cold]
pub(super) fn no_variant() -> Error {
    Error::new(ErrorKind::Value, "the value fits no variant of its enum")
}

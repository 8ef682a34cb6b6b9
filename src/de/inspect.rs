//! Going over a value by its plan, without building it.
//!
//! An error from serde's buffer does not say which cell it is about, an untagged enum needs to know
//! which variant fits, and `all_errors` wants every bad cell. One walk serves all three. It parses
//! each leaf as reading does, and asks the type about those that only the type can judge.

use serde::de::Error as _;

use super::choose::{Chosen, Fit, is_written_as, no_variant};
use super::cursor::{Cursor, NAME_SIZE};
use super::entries::{Entries, Step};
use super::field::Field;
use super::lists::{Items, Pairs, Positions};
use super::resolve::Onward;
use super::variant::Variant;
use crate::assumptions::Parser;
use crate::bind::{self, Fields, Inside, MOST_SEARCHED, Node, Part, Place, lacks};
use crate::error::refusal::Refusal;
use crate::error::{Clue, Error, ErrorKind, Result, Spot};
use crate::header::layout::Shape;
use crate::lenient::date;
use crate::sort::sort_by;
use crate::trace::{Kind, Need, Sample, Verdict};

/// What one of a record's several errors costs, as an empty cell may have one for each component.
const ERROR_SIZE: usize = 128;

/// Which leaves the type is asked about.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Asking {
    /// Those of types that are known to refuse some values.
    Picky,
    /// Those behind a buffer. Any other has been read without an error.
    Buffered,
    All,
}

pub(super) struct Inspection<'a> {
    asking: Asking,
    /// Whether a type that does not seem picky is asked as if it were.
    asks_each_type: bool,
    goes_on_after_errors: bool,
    /// A field that the type has said is missing.
    missing: Option<&'a str>,
    /// Where reading has failed, until the walk has passed there. Up to there, each type has seen its
    /// cell, and one that is spared is not shown it again.
    seen_up_to: Option<Option<Spot>>,
    has_fallen_back: bool,
    pub fit: Fit,
}

impl Inspection<'_> {
    fn new(asking: Asking) -> Self {
        Self {
            asking,
            asks_each_type: false,
            goes_on_after_errors: false,
            missing: None,
            seen_up_to: None,
            has_fallen_back: false,
            fit: Fit::default(),
        }
    }

    pub fn of_fit(asks_each_type: bool) -> Self {
        Self { asks_each_type, ..Self::new(Asking::Picky) }
    }

    /// Adds a part's outcome to the container's, and fails if the walk ends there.
    fn collect(&self, errors: &mut Option<Error>, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(error) if !self.goes_on_after_errors || error.is_fatal() => return Err(error),
            Err(error) => {
                *errors = Some(match errors.take() {
                    Some(first) => first.and(error),
                    None => error,
                });
            }
            Ok(()) => {}
        }
        Ok(())
    }
}

impl<'de, 'a> Cursor<'de, 'a> {
    /// Inspects the value of `place`, which starts here, and gives an error its place.
    #[inline(never)]
    fn inspect(&mut self, place: &'a Place, inspection: &mut Inspection<'a>) -> Result<()> {
        let (start, spot) = (self.bookmark(), self.spot(place));
        let outcome = Field { cursor: self, place }.inspect(inspection);
        inspection.seen_up_to.take_if(|failure| *failure == Some(spot));
        outcome.map_err(|error| {
            self.return_to(start);
            match inspection.asking {
                Asking::Picky => error,
                Asking::All if error.spot().is_none() => match self.charge(ERROR_SIZE) {
                    Ok(()) => self.place_error(error, place),
                    Err(limit) => limit,
                },
                _ => self.place_error(error, place),
            }
        })
    }

    /// The error for a field that `structure` lacks, which is sought among its names.
    fn lacks(&mut self, structure: &Node, name: &str) -> Error {
        let searched = structure.children.len().min(MOST_SEARCHED);
        self.charge(NAME_SIZE * searched).err().unwrap_or_else(|| lacks(structure, name))
    }
}

impl<'de, 'a> Field<'_, 'de, 'a> {
    /// The best account of an error that the type has raised for this value as a whole.
    pub(super) fn explain(mut self, error: Error) -> Error {
        let Some(refusal) = error.refusal() else { return error };
        let is_leaf =
            self.place.node.shape == Shape::Leaf || matches!(self.place.inside, Inside::Whole);
        if is_leaf && !self.place.want.kind().is_container() {
            return self.explain_text(error);
        }
        let (start, place) = (self.cursor.bookmark(), self.place);
        let missing = match (refusal, self.reborrow().follow().map(|field| &field.place.inside)) {
            (Refusal::MissingField(name), _) => Some(name),
            (Refusal::Length(at), Ok(Inside::Fields(fields))) if fields.is_in_order => {
                fields.named.get(at).map(Part::name)
            }
            _ => None,
        };
        let is_buffered =
            place.want.is_inferred() || matches!(place.want.kind(), Kind::Hidden | Kind::Map);
        if !place.want.is_traced() || (missing.is_none() && !is_buffered) {
            return error;
        }
        self.cursor.return_to(start);
        match self
            .reborrow()
            .inspect(&mut Inspection { missing, ..Inspection::new(Asking::Buffered) })
        {
            // The type's own words are better than ours for the value as a whole.
            Err(found)
                if found.spot().is_some()
                    || matches!(found.kind(), ErrorKind::Mismatch | ErrorKind::Limit) =>
            {
                found
            }
            _ => match (missing, place.want.kind()) {
                // No value could be made up to find this out from the header.
                (Some(name), Kind::Struct(_)) if place.node.is_record => {
                    lacks(&place.node, name).fatal()
                }
                (Some(name), Kind::Struct(_)) => self.cursor.lacks(&place.node, name),
                _ => error,
            },
        }
    }

    /// For a record that was read: the error that a flattened `Option` has dropped.
    pub(super) fn swallowed_error(self, has_guess: bool) -> Option<Error> {
        let mut inspection = Inspection::new(Asking::Buffered);
        let found = self.inspect(&mut inspection).err();
        // A type that has fallen back on its default never got to what it hides.
        let cause = "the type hides what some of its flattened fields want";
        found.or_else(|| {
            (has_guess && !inspection.has_fallen_back)
                .then(|| Error::new(ErrorKind::Mismatch, cause))
        })
    }

    /// For a record with this error: adds those of its other cells.
    pub(super) fn with_other_errors(self, error: Error) -> Error {
        let mut inspection = Inspection {
            goes_on_after_errors: true,
            seen_up_to: Some(error.spot()),
            ..Inspection::new(Asking::All)
        };
        let mut first = match self.inspect(&mut inspection) {
            Err(limit) if limit.kind() == ErrorKind::Limit => return limit,
            Err(first) if !first.is_fatal() => first,
            _ => return error,
        };
        let mut all = first.take_others();
        all.insert(0, first);
        all.retain(|other| {
            other.spot().is_some() && (other.spot(), other.path()) != (error.spot(), error.path())
        });
        sort_by(&mut all, |other| other.spot().map_or(0, |spot| spot.leaf));
        all.into_iter().fold(error, Error::and)
    }

    pub(super) fn inspect(mut self, inspection: &mut Inspection<'a>) -> Result<()> {
        let want = &self.place.want;
        let is_unjudged = matches!(want.kind(), Kind::Verbatim | Kind::Silent | Kind::Raw(_))
            || (want.kind() == Kind::Any && !want.is_picky() && !want.takes_any_shape());
        self.cursor.note_single_chance(self.place);
        if is_unjudged || (self.cursor.leaf().is_textless() && self.is_null()) {
            return Ok(());
        }
        inspection.fit.is_filled_in |= self.is_absent() && !self.place.node.is_record;
        let outcome = self.inspect_parts(inspection);
        // A type with a default for bad values, such as `csv::invalid_option` makes, has no errors.
        outcome.or_else(|error| match want.takes_anything() && !error.is_fatal() {
            true => {
                inspection.fit.dropped += 1;
                inspection.has_fallen_back = true;
                Ok(())
            }
            false => Err(error),
        })
    }

    fn inspect_parts(&mut self, inspection: &mut Inspection<'a>) -> Result<()> {
        if self.place.want.kind() == Kind::Any && !self.place.want.takes_any_shape() {
            let value = self.reborrow().example()?.value;
            return self.refusal_of(&value).map_or(Ok(()), Err);
        }
        let mut field = self.reborrow();
        loop {
            field.place = match field.step()? {
                Onward::Arrived => break,
                Onward::Blindly(_) if inspection.asking == Asking::Picky => {
                    return Err(no_variant());
                }
                Onward::To(place) | Onward::Blindly(place) => place,
            };
        }
        let mut errors = None;
        match &field.place.inside {
            Inside::Leaf | Inside::Whole => return field.inspect_leaf(inspection),
            Inside::Choice(choice) => {
                let Chosen { candidate, fit } =
                    field.best(choice.candidates(field.cursor.rules())).ok_or_else(no_variant)?;
                // Going over the variant again at every level would double the work with each.
                if inspection.asking != Asking::Picky {
                    return Field { place: &candidate.place, ..field }.inspect(inspection);
                }
                inspection.fit.dropped += fit.dropped;
                inspection.fit.is_respelled |= fit.is_respelled;
            }
            Inside::Items(item) => {
                let mut items = Items::new(field, item);
                while let Some(item) = items.advance() {
                    let outcome = items
                        .cursor()
                        .inspect(item, inspection)
                        .map_err(|error| items.number(error));
                    inspection.collect(&mut errors, outcome)?;
                }
            }
            Inside::Bracketed(list) => {
                let asking = inspection.asking;
                let goes_on_after_errors = inspection.goes_on_after_errors;
                let seen_up_to = inspection.seen_up_to.map(|_| None);
                return field.in_brackets(list, |list| {
                    list.inspect(&mut Inspection {
                        goes_on_after_errors,
                        seen_up_to,
                        ..Inspection::new(asking)
                    })
                });
            }
            Inside::Positions(positions) => {
                let mut positions = Positions::new(field, positions)?;
                while let Some(place) = positions.advance() {
                    let outcome = positions.cursor().inspect(place, inspection);
                    inspection.collect(&mut errors, outcome)?;
                }
            }
            Inside::Pairs(pairs) => return field.inspect_pairs(pairs, inspection),
            Inside::Fields(fields) => return field.inspect_fields(fields, inspection),
            Inside::Variants(variants) => {
                let kind = field.place.want.kind();
                let mut variant = Variant::of(field, variants)?;
                check_variant(variant.name().text(), kind)?;
                if variant.has_data() {
                    return variant.data(|data| data.inspect(inspection));
                }
            }
            _ => {}
        }
        errors.map_or(Ok(()), Err)
    }

    fn refusal_of(&self, value: &Sample<'de>) -> Option<Error> {
        let Verdict::Refused(error) = self.place.want.verdict(self.cursor.record.tracer, value)
        else {
            return None;
        };
        Some(error)
    }

    fn inspect_leaf(mut self, inspection: &mut Inspection<'a>) -> Result<()> {
        let (want, spelling) = (&*self.place.want, &self.cursor.rules().spelling);
        let leaf = self.leaf()?;
        let text = self.cursor.text(leaf);
        let is_asked = match inspection.asking {
            _ if want.is_plain_string() => false,
            _ if want.is_spared() => {
                inspection.asking == Asking::All && inspection.seen_up_to.is_none()
            }
            Asking::Picky => inspection.asks_each_type || want.is_picky() || leaf.is_textless(),
            Asking::Buffered => !want.is_direct(),
            Asking::All => true,
        };
        if want.is_spared()
            && !is_asked
            && matches!(want.kind(), Kind::Text | Kind::Any | Kind::Enum(_))
        {
            return Ok(());
        }
        let value = match self.reborrow().shown() {
            Ok(shown) => shown.into_sample(),
            // chrono would take the text even if it were shown for a later variant. So its variant
            // has to be chosen, and then gives this error.
            Err(_) if inspection.asking == Asking::Picky && want.parser() == Parser::Chrono => {
                return Ok(());
            }
            Err(error) => return Err(error),
        };
        inspection.fit.is_respelled |= match &value {
            _ if inspection.asking != Asking::Picky => false,
            // The same holds where such a parser gets another spelling in place of the file's.
            Sample::Text(_) if want.parser() == Parser::Decimal => false,
            Sample::Text(_) if want.parser() == Parser::Chrono && date::has_short_year(text) => {
                false
            }
            Sample::Text(shown) => shown != text,
            _ => !is_written_as(want.kind(), text, spelling.exact_scalar(text), spelling),
        };
        match (want.kind(), &value) {
            (Kind::Char, _) if text.chars().count() != 1 => {
                return Err(self.unexpected(leaf, &"a character", Clue::None));
            }
            (Kind::Enum(_), Sample::Text(name)) if !want.is_direct() || want.is_variant() => {
                return check_variant(name, want.kind()).map_err(|it| self.explain_text(it));
            }
            _ => {}
        }
        match is_asked.then(|| self.refusal_of(&value)).flatten() {
            Some(refusal) if inspection.asking != Asking::Picky => Err(self.explain_text(refusal)),
            refusal => refusal.map_or(Ok(()), Err),
        }
    }

    fn inspect_pairs(self, plan: &'a bind::Pairs, inspection: &mut Inspection<'a>) -> Result<()> {
        let (mut pairs, mut errors) = (Pairs::new(self, plan), None);
        let mut is_there = vec![false; plan.named.len()];
        while let Some(key) = pairs.enter_key() {
            let outcome =
                pairs.cursor().inspect(key, inspection).map_err(|error| pairs.number(error));
            inspection.collect(&mut errors, outcome)?;
            let value = pairs.enter_value();
            let named = plan.named.iter().position(|field| std::ptr::eq(&field.place, value));
            named.into_iter().for_each(|at| is_there[at] = true);
            inspection.fit.dropped += usize::from(value.want.kind() == Kind::Silent);
            let outcome =
                pairs.cursor().inspect(value, inspection).map_err(|error| pairs.number(error));
            inspection.collect(&mut errors, outcome)?;
        }
        let lacking = plan.named.iter().zip(is_there).find(|(_, is_there)| !is_there);
        errors
            .or_else(|| lacking.map(|(field, _)| lacks(&plan.entry.node, &field.name)))
            .map_or(Ok(()), Err)
    }

    fn inspect_fields(mut self, fields: &'a Fields, inspection: &mut Inspection<'a>) -> Result<()> {
        let (start, place) = (self.cursor.bookmark(), self.place);
        let (mut entries, mut errors) = (Entries::new(self.reborrow())?, None);
        if let Some(field) = fields.lacking.iter().find(|field| entries.is_needed(field.option)) {
            return Err(if inspection.asking == Asking::Picky {
                no_variant()
            } else {
                entries.cursor().lacks(&place.node, &field.name)
            });
        }
        let has_some_option =
            (0..fields.options.len()).any(|option| entries.is_needed(Some(option)));
        while let Some(step) = entries.advance_named() {
            let outcome = match step {
                Step::Shown(part) => entries.cursor().inspect(&part.place, inspection),
                Step::LeftOut(part) => {
                    let need = fields.need(part, &place.want);
                    let is_missed =
                        need == Need::Unknown && inspection.missing == Some(part.name());
                    match inspection.asking {
                        _ if need != Need::Required && !is_missed => Ok(()),
                        Asking::Picky => Err(no_variant()),
                        _ => Err(entries.cursor().empty_error(&part.place)),
                    }
                }
                Step::InNone(part) => {
                    inspection.fit.dropped += usize::from(!entries.cursor().is_absent(&part.place));
                    Ok(())
                }
            };
            inspection.collect(&mut errors, outcome)?;
        }
        while let Some(part) = entries.advance_other()? {
            if fields.denies_others && inspection.asking == Asking::Picky {
                return Err(no_variant());
            }
            inspection.fit.dropped += usize::from(!fields.keeps_others);
            let outcome = entries.cursor().inspect(&part.place, inspection);
            inspection.collect(&mut errors, outcome)?;
        }
        errors.map_or(Ok(()), Err)?;
        if !has_some_option || inspection.asking == Asking::Picky {
            return Ok(());
        }
        self.cursor.return_to(start);
        self.check_options()
    }

    /// For a struct whose cells are all good: a flattened `Option` in it may still drop the error of
    /// a check on a field with several cells, or on the whole.
    fn check_options(mut self) -> Result<()> {
        let (start, lender) = (self.cursor.bookmark(), self.cursor.record.tracer);
        let mut harmless = Vec::new();
        let mut entries = Entries::new(self.reborrow())?;
        while let Some(part) = entries.advance()? {
            let cursor = entries.cursor();
            let value = cursor.look_ahead(&part.place, |field| field.example())?.value;
            match part.place.want.verdict(lender, &value) {
                Verdict::Taken(mut dropped) => harmless.append(&mut dropped),
                Verdict::Refused(error) if part.option.is_some() && error.is_of_own_making() => {
                    return Err(cursor.place_error(error, &part.place));
                }
                _ => {}
            }
        }
        self.cursor.return_to(start);
        let example = self.reborrow().example()?;
        let errors = self.place.want.errors_for(lender, &example.value);
        if errors.len() <= example.dropped {
            return Ok(());
        }
        let is_of_whole = |error: &Error| {
            error.is_of_own_making() && !harmless.iter().any(|it| it.is_same_refusal(error))
        };
        errors.into_iter().rfind(is_of_whole).map_or(Ok(()), Err)
    }
}

impl<'a> Cursor<'_, 'a> {
    /// The error for the empty cell of a field that has to be there.
    fn empty_error(&mut self, place: &'a Place) -> Error {
        self.inspect(place, &mut Inspection::new(Asking::All)).err().unwrap_or_else(|| {
            let error = Error::new(ErrorKind::Value, "expected a value, found nothing");
            self.place_error(error.with_clue(Clue::Empty), place)
        })
    }
}

fn check_variant(name: &str, kind: Kind) -> Result<()> {
    match kind {
        Kind::Enum(names @ [_, ..]) if !names.contains(&name) => {
            Err(Error::unknown_variant(name, names))
        }
        _ => Ok(()),
    }
}

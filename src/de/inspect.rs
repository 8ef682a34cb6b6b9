//! Going over a value by its plan, without building it.
//!
//! An error from serde's buffer does not say which cell it is about, an untagged enum needs to know
//! which variant fits, and `all_errors` wants every bad cell. One walk serves all three. It parses
//! each leaf as reading does, and asks the type about those that only the type can judge.

use serde::de::Error as _;

use super::choose::{Chosen, Fit, is_written_as, no_variant};
use super::cursor::Cursor;
use super::entries::{Entries, Step};
use super::field::Field;
use super::lists::{Items, Pairs, Positions};
use super::resolve::Onward;
use super::variant::Variant;
use crate::assumptions::Parser;
use crate::bind::{Fields, Inside, PairsPlan, Place, lacks};
use crate::error::{Clue, Error, Remedy, Result, Spot};
use crate::lenient::date;
use crate::lenient::number::lacks_mark;
use crate::trace::{Kind, Need, Sample, Verdict};

/// What one of a record's several errors costs, as an empty cell may have one for each component.
const ERROR_SIZE: usize = 128;

/// Why a value is inspected, which decides the leaves that the type is asked about.
#[derive(Clone, Copy)]
pub(super) enum Purpose<'a> {
    /// To see how it fits a variant. Only types that seem picky are asked, or else each.
    Fit { asks_each_type: bool },
    /// To find the cell that an error is about. Only types behind a buffer are asked, as any other
    /// has been read without an error. The type may have said that a field is `missing`.
    Blame { missing: Option<&'a str> },
    /// To find every bad cell. Each type is asked, except a spared one about a cell that it has `seen`.
    AllErrors { seen: Seen },
}

impl Purpose<'_> {
    /// The same for the items of a list in brackets, which are not on the record's tape.
    fn within_cell<'b>(self) -> Purpose<'b> {
        match self {
            Self::Fit { asks_each_type } => Purpose::Fit { asks_each_type },
            Self::Blame { .. } => Purpose::Blame { missing: None },
            Self::AllErrors { seen: Seen::UpTo(_) } => Purpose::AllErrors { seen: Seen::All },
            Self::AllErrors { seen } => Purpose::AllErrors { seen },
        }
    }
}

/// Which of the cells that the walk has still to pass have been shown to their types already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Seen {
    All,
    /// Reading has failed here.
    UpTo(Spot),
    Nothing,
}

pub(super) struct Inspection<'a> {
    purpose: Purpose<'a>,
    has_fallen_back: bool,
    fit: Fit,
}

impl<'a> Inspection<'a> {
    pub fn new(purpose: Purpose<'a>) -> Self {
        Self { purpose, has_fallen_back: false, fit: Fit::default() }
    }

    pub fn fit(&self) -> Fit {
        self.fit
    }

    /// Whether some type has a default for bad values, and has met one.
    pub fn has_fallen_back(&self) -> bool {
        self.has_fallen_back
    }

    fn is_for_fit(&self) -> bool {
        matches!(self.purpose, Purpose::Fit { .. })
    }

    fn is_for_all_errors(&self) -> bool {
        matches!(self.purpose, Purpose::AllErrors { .. })
    }

    /// Adds a part's outcome to the container's, and fails if the walk ends there.
    fn collect(&self, errors: &mut Option<Error>, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(error) if !self.is_for_all_errors() || error.is_fatal() => return Err(error),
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
    pub(super) fn inspect(
        &mut self,
        place: &'a Place,
        inspection: &mut Inspection<'a>,
    ) -> Result<()> {
        let (start, spot) = (self.bookmark(), self.spot(place));
        let outcome = Field { cursor: self, place }.inspect(inspection);
        match &mut inspection.purpose {
            Purpose::AllErrors { seen } if *seen == Seen::UpTo(spot) => *seen = Seen::Nothing,
            _ => {}
        }
        let Err(error) = outcome else { return Ok(()) };
        self.return_to(start);
        if inspection.is_for_all_errors() && error.spot().is_none() {
            self.charge(ERROR_SIZE)?;
        }
        Err(if inspection.is_for_fit() { error } else { self.place_error(error, place) })
    }
}

impl<'de, 'a> Field<'_, 'de, 'a> {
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
                Onward::ToIncomplete(_) if inspection.is_for_fit() => {
                    return Err(no_variant());
                }
                Onward::To(place) | Onward::ToIncomplete(place) => place,
            };
        }
        let mut errors = None;
        match &field.place.inside {
            Inside::Leaf | Inside::Whole => return field.inspect_leaf(inspection),
            Inside::Choice(choice) => {
                let Chosen { candidate, fit } =
                    field.best(choice.candidates(field.cursor.rules())).ok_or_else(no_variant)?;
                // Going over the variant again at every level would double the work with each.
                if !inspection.is_for_fit() {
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
                let (purpose, fit) = (inspection.purpose, &mut inspection.fit);
                return field.in_brackets(list, |list| {
                    let mut of_items = Inspection::new(purpose.within_cell());
                    list.inspect(&mut of_items)?;
                    fit.is_respelled |= of_items.fit.is_respelled;
                    Ok(())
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
        let is_asked = match inspection.purpose {
            _ if want.is_plain_string() => false,
            Purpose::AllErrors { seen } => !want.is_spared() || seen == Seen::Nothing,
            _ if want.is_spared() => false,
            Purpose::Fit { asks_each_type } => {
                asks_each_type || want.is_picky() || leaf.is_textless()
            }
            Purpose::Blame { .. } => !want.is_direct(),
        };
        if want.is_spared()
            && !is_asked
            && matches!(want.kind(), Kind::Text | Kind::Any | Kind::Enum(_))
        {
            return Ok(());
        }
        let value = match self.reborrow().shown() {
            Ok(shown) => shown.into_sample(),
            // Such a parser would misread the text even if it were shown for a later variant. So its
            // own variant has to be chosen, and then gives this error.
            Err(error)
                if inspection.is_for_fit()
                    && matches!(want.parser(), Parser::Chrono | Parser::Decimal)
                    && error.clue() != Clue::Decimal =>
            {
                return Ok(());
            }
            // `1.500` is a number even while `detect` cannot tell which, so it must not go to a variant for text.
            Err(error)
                if inspection.is_for_fit()
                    && matches!(error.clue(), Clue::Number | Clue::Decimal)
                    && lacks_mark(text, spelling) =>
            {
                return Ok(());
            }
            Err(error) => return Err(error),
        };
        inspection.fit.is_respelled |= match &value {
            _ if !inspection.is_for_fit() => false,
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
            Some(refusal) if !inspection.is_for_fit() => Err(self.explain_text(refusal)),
            refusal => refusal.map_or(Ok(()), Err),
        }
    }

    fn inspect_pairs(self, plan: &'a PairsPlan, inspection: &mut Inspection<'a>) -> Result<()> {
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
            .or_else(|| lacking.map(|(field, _)| lacks(&plan.entry.node, &field.name, &[])))
            .map_or(Ok(()), Err)
    }

    fn inspect_fields(mut self, fields: &'a Fields, inspection: &mut Inspection<'a>) -> Result<()> {
        let (start, place) = (self.cursor.bookmark(), self.place);
        let (mut entries, mut errors) = (Entries::new(self.reborrow())?, None);
        if let Some(field) = fields.lacking.iter().find(|field| entries.is_needed(field.option)) {
            return Err(if inspection.is_for_fit() {
                no_variant()
            } else {
                entries.cursor().lacks(place, &field.name)
            });
        }
        let has_some_option =
            (0..fields.options.len()).any(|option| entries.is_needed(Some(option)));
        while let Some(step) = entries.advance_named() {
            let outcome = match step {
                Step::Shown(part) => entries.cursor().inspect(&part.place, inspection),
                Step::LeftOut(part) => {
                    let need = fields.need(part, &place.want);
                    let is_missed = need == Need::Unknown
                        && matches!(inspection.purpose, Purpose::Blame { missing } if missing == Some(part.name()));
                    match need == Need::Required || is_missed {
                        false => Ok(()),
                        true if inspection.is_for_fit() => Err(no_variant()),
                        true => Err(entries.cursor().empty_error(&part.place)),
                    }
                }
                Step::InAbsentOption(part) => {
                    inspection.fit.dropped += usize::from(!entries.cursor().is_absent(&part.place));
                    Ok(())
                }
            };
            inspection.collect(&mut errors, outcome)?;
        }
        while let Some(part) = entries.advance_other()? {
            if fields.denies_others && inspection.is_for_fit() {
                return Err(no_variant());
            }
            inspection.fit.dropped += usize::from(!fields.keeps_others);
            let outcome = entries.cursor().inspect(&part.place, inspection);
            inspection.collect(&mut errors, outcome)?;
        }
        errors.map_or(Ok(()), Err)?;
        if !has_some_option || inspection.is_for_fit() {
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
            let example = cursor.look_ahead(&part.place, |field| field.example())?;
            let want = &part.place.want;
            let has_more_errors =
                || want.errors_for(lender, &example.value).len() > example.dropped;
            match want.verdict(lender, &example.value) {
                Verdict::Taken(mut dropped) => harmless.append(&mut dropped),
                Verdict::Refused(error) if part.option.is_some() && has_more_errors() => {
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
        let Some(error) = errors.into_iter().rfind(is_of_whole) else { return Ok(()) };
        // Serde hides whether the error was returned. One that made-up values get too may not be.
        let made_up =
            self.place.want.example().map(|it| self.place.want.errors_for(None, &it.value));
        Err(match made_up.is_some_and(|all| all.iter().any(|it| it.is_same_refusal(&error))) {
            true => error.with_remedy(Remedy::in_code(
                "if the cells are good, let the type build this error only when it fails, as with `ok_or_else`",
            )),
            false => error,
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

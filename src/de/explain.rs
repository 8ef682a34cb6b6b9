//! Saying which cell an error is about.
//!
//! A type's own error knows nothing of the file. It gets its spot and its path here, as it passes up
//! through the values around it. An error from serde's buffer is about the whole value, so
//! `inspect` looks for the cell.

use super::cursor::{Bookmark, Cursor, NAME_SIZE};
use super::field::Field;
use super::inspect::{Inspection, Purpose, Seen};
use crate::bind::{Inside, Label, MOST_SEARCHED, Part, Place, lacks};
use crate::error::refusal::Refusal;
use crate::error::{Clue, Error, ErrorKind};
use crate::header::layout::Shape;
use crate::sort::sort_by;
use crate::trace::Kind;

impl<'a> Cursor<'_, 'a> {
    /// Says where an error is, as it passes up through the value of `place`.
    #[cold]
    pub(super) fn locate(
        &mut self,
        mut error: Error,
        start: Bookmark<'a>,
        place: &'a Place,
    ) -> Error {
        if error.spot().is_none() {
            self.return_to(start);
            error = Field { cursor: self, place }.explain(error);
        }
        self.return_to(start);
        self.place_error(error, place)
    }

    /// Puts an error at the value of `place`, which starts here, unless it is further in.
    pub(super) fn place_error(&self, mut error: Error, place: &Place) -> Error {
        // A record of one column may be that column's value.
        let place = match &place.inside {
            Inside::Forms { forms, .. } if place.is_spread && forms.len() == 1 => &forms[0],
            _ => place,
        };
        if error.spot().is_none() && !place.node.is_record {
            error = error.with_spot(self.spot(place));
        }
        // `Date(UTC)` is no declaration to a field of that name, so the path has all of it.
        let is_whole = matches!(place.inside, Inside::Whole) && !place.node.in_line.is_empty();
        match &place.node.label {
            Label::None => error,
            Label::Name(_) if is_whole => error.within_field(place.node.spelling()),
            Label::Name(name) => error.within_field(name),
            &Label::Index(index) => error.within_item(index),
        }
    }

    /// The error for a field that `structure` lacks, which is sought among its names.
    pub(super) fn lacks(&mut self, structure: &Place, name: &str) -> Error {
        let searched = structure.node.children.len().min(MOST_SEARCHED);
        let lacks = || lacks(&structure.node, name, structure.fields());
        self.charge(NAME_SIZE * searched).err().unwrap_or_else(lacks)
    }

    /// The error for the empty cell of a field that has to be there.
    pub(super) fn empty_error(&mut self, place: &'a Place) -> Error {
        let mut inspection = Inspection::new(Purpose::AllErrors { seen: Seen::Nothing });
        match self.inspect(place, &mut inspection) {
            Err(mut error) => {
                error.take_others();
                error
            }
            Ok(()) => {
                let error = Error::new(ErrorKind::Value, "expected a value, found nothing");
                self.place_error(error.with_clue(Clue::Empty), place)
            }
        }
    }

    /// The second look at a `record` that was read: finds an error that the type has dropped.
    pub fn swallowed_error(&mut self, record: &'a Place) -> Option<Error> {
        let has_unknown_fields = self.swallowed.has_unknown_fields();
        if !has_unknown_fields && !self.swallowed.has_other_errors() {
            return None;
        }
        self.return_to_start();
        let mut inspection = Inspection::new(Purpose::Blame { missing: None });
        Field { cursor: self, place: record }.inspect(&mut inspection).err().or_else(|| {
            // A type that has fallen back on its default never got to what it hides.
            let cause = "the type hides what some of its flattened fields want";
            (has_unknown_fields && !inspection.has_fallen_back())
                .then(|| Error::new(ErrorKind::Mismatch, cause))
        })
    }

    /// Adds the `record`'s other bad cells to its error.
    pub fn with_other_errors(&mut self, record: &'a Place, error: Error) -> Error {
        self.return_to_start();
        let seen = error.spot().map_or(Seen::All, Seen::UpTo);
        let mut inspection = Inspection::new(Purpose::AllErrors { seen });
        let mut first = match (Field { cursor: self, place: record }).inspect(&mut inspection) {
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
}

impl Field<'_, '_, '_> {
    /// The best account of an error that the type has raised for this value as a whole.
    fn explain(mut self, error: Error) -> Error {
        let Some(refusal) = error.refusal() else { return error };
        let (start, place) = (self.cursor.bookmark(), self.place);
        let is_leaf = place.node.shape == Shape::Leaf || matches!(place.inside, Inside::Whole);
        if is_leaf && !place.want.kind().is_container() {
            return self.explain_text(error);
        }
        let missing = match (refusal, self.reborrow().follow().map(|field| &field.place.inside)) {
            (Refusal::MissingField(name), _) => Some(name),
            // A struct that is given a sequence counts its fields, and does not name them.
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
        // For the value as a whole, the type's own words are better than ours.
        let is_more_exact = |found: &Error| {
            found.spot().is_some() || matches!(found.kind(), ErrorKind::Mismatch | ErrorKind::Limit)
        };
        let found = self.reborrow().inspect(&mut Inspection::new(Purpose::Blame { missing })).err();
        match (found.filter(is_more_exact), missing, place.want.kind()) {
            (Some(found), ..) => found,
            // The header alone did not show this, as an earlier field is spared made-up values.
            (_, Some(name), Kind::Struct(_)) if place.node.is_record => {
                lacks(&place.node, name, place.fields()).fatal()
            }
            (_, Some(name), Kind::Struct(_)) => self.cursor.lacks(place, name),
            _ => error,
        }
    }
}

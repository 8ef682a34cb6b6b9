//! Finishing a place with the values of a record, where none could be made up.

use serde::de::Error as _;

use super::cursor::Cursor;
use super::entries::{Entries, Step};
use super::field::Field;
use super::lists::{Pairs, Positions};
use super::resolve::Onward;
use crate::bind::{Inside, Place, Unfinished};
use crate::error::{Error, Result, refusal};
use crate::trace::{Kind, RealValue, Verdict};

impl<'de, 'a> Field<'_, 'de, 'a> {
    /// The gap in a struct with flattened fields, if that is still open and the struct can be read twice.
    pub(super) fn open_gap(&self) -> Option<&'a Unfinished> {
        let Place { inside: Inside::Unfinished(unfinished), want, .. } = self.place else {
            return None;
        };
        let can_repeat =
            want.kind() == Kind::Hidden && !want.is_spared() && self.cursor.can_retry(want);
        (can_repeat && unfinished.finished().is_none()).then_some(unfinished)
    }

    /// Does `read` before any probe has been shown this record's cells.
    ///
    /// A field that refuses an id which it has seen before takes its cell only once, so it never
    /// closes the gap, and this reading stands. With any other field, the gap closes, and the struct
    /// is read again with the finished plan.
    pub(super) fn before_probing<T>(
        mut self,
        unfinished: &'a Unfinished,
        read: impl FnOnce(Field<'_, 'de, 'a>) -> Result<T>,
    ) -> Result<T> {
        let (start, raised) = (self.cursor.bookmark(), refusal::raised());
        let value = read(Field { cursor: self.cursor, place: &unfinished.partial });
        let is_clean = refusal::raised() == raised;
        self.cursor.return_to(start);
        match self.finished(unfinished) {
            _ if unfinished.finished().is_some() => {
                self.cursor.read_again();
                return Err(Error::custom("the value has to be read again"));
            }
            Onward::ToIncomplete(_) if !is_clean => self.cursor.swallowed.note_unknown_fields(),
            _ => {}
        }
        value
    }

    /// The place with all that the plan knows, once this record's values have been tried on its gap.
    pub(super) fn finished(&mut self, unfinished: &'a Unfinished) -> Onward<'a> {
        if let Some(place) = unfinished.finished() {
            return Onward::To(place);
        }
        let values =
            self.cursor.look_ahead(&unfinished.partial, |it| it.real_values(unfinished.position()));
        let lender = self.cursor.record.tracer;
        match values.ok().and_then(|values| unfinished.gap.close(lender, &values)) {
            Some(values) => Onward::To(unfinished.finish(values, self.cursor.rules())),
            None if unfinished.gap.hides_fields() && !self.is_absent() => {
                Onward::ToIncomplete(&unfinished.partial)
            }
            None => Onward::To(&unfinished.partial),
        }
    }

    /// The values of a struct's known fields, of a tuple's item at `position`, or of a map's first key.
    fn real_values(self, position: usize) -> Result<Vec<RealValue<'de>>> {
        let mut values = Vec::new();
        let mut add = |field: &str, cursor: &mut Cursor<'de, 'a>, place: &'a Place| {
            let mut example = Field { cursor, place }.example()?;
            if let Verdict::Taken(dropped) =
                place.want.verdict(cursor.record.tracer, &example.value)
            {
                example.dropped = dropped.len();
            }
            values.push(RealValue { field: field.to_owned().into(), example });
            Result::<()>::Ok(())
        };
        match &self.place.inside {
            Inside::Positions(positions) => {
                let mut positions = Positions::new(self, positions)?;
                if let Some(item) = (0..=position).map(|_| positions.advance()).last().flatten() {
                    add("", positions.cursor(), item)?;
                }
            }
            Inside::Pairs(pairs) => {
                let mut pairs = Pairs::new(self, pairs);
                if let Some(key) = pairs.enter_key() {
                    add("", pairs.cursor(), key)?;
                }
            }
            _ => {
                let mut entries = Entries::new(self)?;
                while let Some(step) = entries.advance_named() {
                    let Step::Shown(part) = step else { continue };
                    // A bad cell is reported when the record is read. The others may still close the gap, so
                    // that `all_errors` also sees the fields behind it.
                    match add(part.name(), entries.cursor(), &part.place) {
                        Err(error) if error.is_fatal() => return Err(error),
                        _ => {}
                    }
                }
            }
        }
        Ok(values)
    }
}

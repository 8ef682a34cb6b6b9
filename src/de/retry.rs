//! Reading a value, and reading it again in another way if its type refuses.
//!
//! A type is first shown the file's own text. If `NaiveDate` refuses `5 Mar 2024`, it is run again
//! on `2024-03-05`. Only that one value is run again, so the fields beside it see their cells once.
//!
//! A `DeserializeSeed` can be run only once, and so can a type behind serde's buffer. For those,
//! `spellings` tries the ways beforehand, on a probe.

use std::vec;

use serde::de::{Deserialize, DeserializeSeed};

use super::cursor::{Bookmark, Cursor};
use super::field::Field;
use super::spellings::Spelled;
use crate::bind::{Inside, Place};
use crate::error::refusal::Refusal;
use crate::error::{Error, Result};
use crate::trace::{Kind, Tracer, Want};

/// A leaf that its type has refused.
pub(super) struct Retry {
    leaf: usize,
    /// The error to give if it refuses every other spelling too.
    error: Error,
    current: Spelled,
    untried: vec::IntoIter<Spelled>,
}

impl<'de, 'a> Cursor<'de, 'a> {
    /// Reads the value of `place`, which starts here.
    #[inline(always)]
    pub fn read<T: Deserialize<'de>>(&mut self, place: &'a Place) -> Result<T> {
        self.read_with(place, |field| T::deserialize(field))
    }

    #[inline(always)]
    pub fn read_with<T>(
        &mut self,
        place: &'a Place,
        mut read: impl FnMut(Field<'_, 'de, 'a>) -> Result<T>,
    ) -> Result<T> {
        let start = self.bookmark();
        loop {
            match read(Field { cursor: self, place }) {
                Ok(value) => return Ok(value),
                Err(error) => self.prepare_retry(error, start, place)?,
            }
        }
    }

    /// The same for a place whose type the plan may not know yet.
    #[inline(always)]
    pub(super) fn plan_and_read<T: Deserialize<'de>>(&mut self, place: &'a Place) -> Result<T> {
        self.read(place.for_type(Tracer::of::<T>(), self.rules()))
    }

    #[inline(always)]
    pub(super) fn read_seed<S: DeserializeSeed<'de>>(
        &mut self,
        place: &'a Place,
        seed: S,
    ) -> Result<S::Value> {
        self.read_once(place, |field| seed.deserialize(field))
    }

    /// For a way of reading that cannot be repeated.
    #[inline(always)]
    pub fn read_once<T>(
        &mut self,
        place: &'a Place,
        read: impl FnOnce(Field<'_, 'de, 'a>) -> Result<T>,
    ) -> Result<T> {
        let start = self.bookmark();
        self.note_single_chance(place);
        match read(Field { cursor: self, place }) {
            Ok(value) => Ok(value),
            Err(error) => Err(self.locate(error, start, place)),
        }
    }

    #[inline(always)]
    pub(super) fn note_single_chance(&mut self, place: &'a Place) {
        self.single_chance = Some(&place.want);
    }

    /// Whether a refusal of the leaf in hand would lead to another try.
    pub(super) fn can_retry(&self, want: &Want) -> bool {
        want.answers_for_itself() && !self.single_chance.is_some_and(|it| std::ptr::eq(it, want))
    }

    /// The spelling in which the leaf in hand is being tried, if its own has been refused.
    pub(super) fn retried_spelling(&self) -> Option<&Spelled> {
        let retry = self.retry.as_ref().filter(|retry| retry.leaf == self.leaf_number())?;
        Some(&retry.current)
    }

    /// Returns to the value's `start` if there is another way to show it. Otherwise gives the error.
    #[cold]
    #[inline(never)]
    pub(super) fn prepare_retry(
        &mut self,
        error: Error,
        start: Bookmark<'a>,
        place: &'a Place,
    ) -> Result<()> {
        self.return_to(start);
        // An error that has its spot comes from further in, and has had its tries.
        let outcome = match error.refusal().is_some() && error.spot().is_none() {
            true => Field { cursor: self, place }.next_way(error),
            false => Err(error),
        };
        self.return_to(start);
        outcome.map_err(|error| self.locate(error, start, place))
    }
}

impl Field<'_, '_, '_> {
    fn next_way(self, error: Error) -> Result<()> {
        let want = &*self.place.want;
        if !self.cursor.can_retry(want) {
            return Err(error);
        }
        if matches!(want.kind(), Kind::Text | Kind::Decimal | Kind::Any) {
            return self.next_spelling(error);
        }
        let has_buffer = want.is_inferred() || want.kind() == Kind::Hidden;
        if has_buffer && self.cursor.choose_with_more_care() { Ok(()) } else { Err(error) }
    }

    fn next_spelling(self, error: Error) -> Result<()> {
        let Ok(mut field) = self.follow() else { return Err(error) };
        if !matches!(field.place.inside, Inside::Leaf | Inside::Whole) {
            return Err(error);
        }
        let leaf = field.cursor.leaf_number();
        let (error, mut untried) = match field.cursor.retry.take().filter(|it| it.leaf == leaf) {
            // That a type takes no number says less than why it has refused the same as text.
            Some(retry)
                if matches!(retry.current, Spelled::AsText)
                    && retry.error.refusal() == Some(Refusal::Scalar) =>
            {
                (error, retry.untried)
            }
            Some(retry) => (retry.error, retry.untried),
            None => (error, field.other_spellings().into_iter()),
        };
        let Some(current) = untried.next() else { return Err(error) };
        field.cursor.retry = Some(Box::new(Retry { leaf, error, current, untried }));
        Ok(())
    }
}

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
use super::entries::Entries;
use super::field::Field;
use super::spellings::Spelled;
use crate::bind::{Address, Inside, Place};
use crate::error::refusal::Refusal;
use crate::error::{Error, Result};
use crate::trace::{Kind, Tracer, Want};

/// Each takes a run of the whole map, so no more of them are tried one by one.
const MOST_EMPTY_ENTRIES: usize = 8;

/// Another way to show a value.
#[derive(Clone)]
pub(super) enum Way {
    Spelled(Spelled),
    /// A map without the entries whose cells are empty, except the one `kept`. Such a cell may stand
    /// for null or for a key that is absent, and only the type can tell.
    WithoutEmptyEntries {
        kept: Option<Address>,
    },
}

/// A value that its type has refused.
struct Retry<'a> {
    /// The value's first leaf, and its type.
    leaf: usize,
    want: &'a Want,
    /// The error to give if it refuses every other way too.
    error: Error,
    current: Way,
    untried: vec::IntoIter<Way>,
}

/// What a cursor keeps for this module. It is not kept beside each value, as that would slow down
/// those that are taken at once.
#[derive(Default)]
pub(super) struct Tries<'a> {
    #[allow(clippy::box_collection)]
    // A cursor is made for each record, so it has to be small.
    retries: Option<Box<Vec<Retry<'a>>>>,
    /// The last type that was read in a way that cannot be repeated.
    pub single_chance: Option<&'a Want>,
    /// Whether the value in hand has failed only so that it is read again.
    is_to_repeat: bool,
}

impl<'a> Tries<'a> {
    /// Whether this type can be run again, and nothing in the record has been so far.
    #[inline]
    pub fn is_retryable_first_try(&self, want: &Want) -> bool {
        self.retries.is_none() && !self.has_single_chance(want)
    }

    fn has_single_chance(&self, want: &Want) -> bool {
        self.single_chance.is_some_and(|it| std::ptr::eq(it, want))
    }

    /// Takes out the retry of this value, if it has one.
    fn take(&mut self, leaf: usize, want: &Want) -> Option<Retry<'a>> {
        let retries = self.retries.as_mut()?;
        let at = retries.iter().rposition(|retry| retry.is_for(leaf, want))?;
        Some(retries.remove(at))
    }

    fn push(&mut self, retry: Retry<'a>) {
        let retries = self.retries.get_or_insert_default();
        // An earlier leaf has been read by now, and so has an earlier map of the same type. Any other
        // map may be around this value, and still need its retry.
        retries.retain(|it| {
            matches!(it.current, Way::WithoutEmptyEntries { .. })
                && !std::ptr::eq(it.want, retry.want)
        });
        retries.push(retry);
    }
}

impl Retry<'_> {
    fn is_for(&self, leaf: usize, want: &Want) -> bool {
        self.leaf == leaf && std::ptr::eq(self.want, want)
    }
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

    pub(super) fn note_single_chance(&mut self, place: &'a Place) {
        self.tries.single_chance = Some(&place.want);
    }

    /// Has the value in hand read again after it has failed, whatever its error is.
    pub(super) fn read_again(&mut self) {
        self.tries.is_to_repeat = true;
        self.swallowed.forget_absent_options();
    }

    /// Whether a refusal of the leaf in hand would lead to another try.
    pub(super) fn can_retry(&self, want: &Want) -> bool {
        want.answers_for_itself() && !self.tries.has_single_chance(want)
    }

    /// The way in which the value in hand is being tried, if the usual one has been refused.
    pub(super) fn way_for(&self, want: &Want) -> Option<&Way> {
        let mut retries = self.tries.retries.as_ref()?.iter();
        Some(&retries.rfind(|retry| retry.is_for(self.leaf_number(), want))?.current)
    }

    /// Returns to the value's `start` if there is another way to show it. Otherwise gives the error.
    #[cold]
    pub(super) fn prepare_retry(
        &mut self,
        error: Error,
        start: Bookmark<'a>,
        place: &'a Place,
    ) -> Result<()> {
        self.return_to(start);
        if std::mem::take(&mut self.tries.is_to_repeat) {
            return Ok(());
        }
        // An error that has its spot comes from further in, and has had its tries.
        let is_own = error.refusal().is_some() && error.spot().is_none();
        let outcome = match is_own && self.can_retry(&place.want) {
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
        if !matches!(want.kind(), Kind::Text | Kind::Decimal | Kind::Any | Kind::Map) {
            let has_buffer = want.is_inferred() || want.kind() == Kind::Hidden;
            return if has_buffer && self.cursor.choose_with_more_care() {
                Ok(())
            } else {
                Err(error)
            };
        }
        let Ok(mut field) = self.follow() else { return Err(error) };
        let (leaf, want) = (field.cursor.leaf_number(), &*field.place.want);
        let (error, mut untried) = match field.cursor.tries.take(leaf, want) {
            // `12` was refused as a number and then as text. The second error says more.
            Some(Retry {
                current: Way::Spelled(Spelled::AsText), error: first, untried, ..
            }) if first.refusal() == Some(Refusal::Scalar) => (error, untried),
            Some(retry) => (retry.error, retry.untried),
            None => (error, field.other_ways().into_iter()),
        };
        let Some(current) = untried.next() else { return Err(error) };
        field.cursor.tries.push(Retry { leaf, want, error, current, untried });
        Ok(())
    }

    fn other_ways(&mut self) -> Vec<Way> {
        let place = self.place;
        let mut ways = Vec::new();
        match &place.inside {
            Inside::Leaf | Inside::Whole => {
                ways.extend(self.other_spellings().into_iter().map(Way::Spelled));
            }
            // Only a user's own code refuses a map as a whole.
            Inside::Fields(_) if place.want.is_spared() => self.cursor.look_ahead(place, |map| {
                let Ok(mut entries) = Entries::new(map) else { return };
                while let Ok(Some(entry)) = entries.advance_other() {
                    if entries.cursor().is_absent(&entry.place) && ways.len() <= MOST_EMPTY_ENTRIES
                    {
                        ways.push(Way::WithoutEmptyEntries { kept: Some(entry.place.address) });
                    }
                }
                // With one empty entry, keeping it is what has just failed.
                match ways.len() {
                    0 => {}
                    1 => ways[0] = Way::WithoutEmptyEntries { kept: None },
                    _ => ways.insert(0, Way::WithoutEmptyEntries { kept: None }),
                }
            }),
            _ => {}
        }
        ways
    }
}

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

/// The way in which the value that starts at this leaf is shown to this type.
struct Trying<'a> {
    leaf: usize,
    want: &'a Want,
    way: Way,
}

/// What a cursor keeps for this module.
#[derive(Default)]
pub(super) struct Tries<'a> {
    trying: Option<Box<Trying<'a>>>,
    /// The last type that was read in a way that cannot be repeated.
    pub single_chance: Option<&'a Want>,
}

/// What is left to try for a value that its type has refused.
pub(super) struct Retry {
    /// The error to give if it refuses every other way too.
    error: Error,
    untried: vec::IntoIter<Way>,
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
        let (start, mut retry) = (self.bookmark(), None);
        loop {
            match read(Field { cursor: self, place }) {
                Ok(value) => return Ok(value),
                Err(error) => retry = self.prepare_retry(error, retry, start, place)?,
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
        self.tries.single_chance = Some(&place.want);
    }

    /// Whether a refusal of the leaf in hand would lead to another try.
    pub(super) fn can_retry(&self, want: &Want) -> bool {
        want.answers_for_itself()
            && !self.tries.single_chance.is_some_and(|it| std::ptr::eq(it, want))
    }

    /// The way in which the value in hand is being tried, if the usual one has been refused.
    #[inline]
    pub(super) fn way_for(&self, want: &Want) -> Option<&Way> {
        let is_here =
            |it: &&Trying<'_>| it.leaf == self.leaf_number() && std::ptr::eq(it.want, want);
        Some(&self.tries.trying.as_deref().filter(is_here)?.way)
    }

    /// Returns to the value's `start` if there is another way to show it, and gives what is left to
    /// try after that. Otherwise gives the error.
    #[cold]
    #[inline(never)]
    pub(super) fn prepare_retry(
        &mut self,
        error: Error,
        retry: Option<Box<Retry>>,
        start: Bookmark<'a>,
        place: &'a Place,
    ) -> Result<Option<Box<Retry>>> {
        self.return_to(start);
        // An error that has its spot comes from further in, and has had its tries.
        let is_own = error.refusal().is_some() && error.spot().is_none();
        let outcome = match is_own && self.can_retry(&place.want) {
            true => Field { cursor: self, place }.next_way(error, retry),
            false => Err(error),
        };
        self.return_to(start);
        outcome.map_err(|error| self.locate(error, start, place))
    }
}

impl Field<'_, '_, '_> {
    fn next_way(self, error: Error, retry: Option<Box<Retry>>) -> Result<Option<Box<Retry>>> {
        let want = &*self.place.want;
        if !matches!(want.kind(), Kind::Text | Kind::Decimal | Kind::Any | Kind::Map) {
            let has_buffer = want.is_inferred() || want.kind() == Kind::Hidden;
            return if has_buffer && self.cursor.choose_with_more_care() {
                Ok(None)
            } else {
                Err(error)
            };
        }
        let Ok(mut field) = self.follow() else { return Err(error) };
        let want = &*field.place.want;
        let was_text = matches!(field.cursor.way_for(want), Some(Way::Spelled(Spelled::AsText)));
        let mut retry = match retry {
            // That a type takes no number says less than why it has refused the same as text.
            Some(retry) if was_text && retry.error.refusal() == Some(Refusal::Scalar) => {
                Retry { error, ..*retry }
            }
            Some(retry) => *retry,
            None => {
                field.cursor.tries.trying = None;
                Retry { error, untried: field.other_ways().into_iter() }
            }
        };
        let leaf = field.cursor.leaf_number();
        field.cursor.tries.trying =
            retry.untried.next().map(|way| Box::new(Trying { leaf, want, way }));
        if field.cursor.tries.trying.is_some() {
            Ok(Some(Box::new(retry)))
        } else {
            Err(retry.error)
        }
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

//! Running a type on the record in hand. This is all of the reader that is compiled for each type.

use serde::Deserialize;

use super::current::Current;
use crate::bind::Place;
use crate::de::{Cursor, Field};
use crate::error::{Error, ErrorKind, Result};
use crate::trace::Tracer;

/// It is large, so it is used where it was made.
pub(in crate::reader) struct Reading<'de, 'a> {
    pub(super) current: Current<'a>,
    /// The plan for the whole record.
    pub(super) place: &'a Place,
    pub(super) cursor: Cursor<'de, 'a>,
}

impl<'de> Reading<'de, '_> {
    #[inline(always)]
    pub fn value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        let value = self.cursor.read(self.place);
        self.checked(value)
    }

    /// The same where the header may have been planned without the type.
    #[inline(always)]
    pub fn planned_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.place = self.place.for_type(Tracer::of::<T>(), self.cursor.rules());
        self.value()
    }

    #[inline(always)]
    pub fn in_place<T: Deserialize<'de>>(&mut self, record: &mut T) -> Result<()> {
        let value =
            self.cursor.read_with(self.place, |field| T::deserialize_in_place(field, record));
        self.checked(value)
    }

    /// For a way of reading that cannot be repeated.
    #[inline(always)]
    pub fn with<T>(&mut self, read: impl FnOnce(Field<'_, 'de, '_>) -> Result<T>) -> Result<T> {
        let value = self.cursor.read_once(self.place, read);
        self.checked(value)
    }

    #[inline(always)]
    fn checked<T>(&mut self, mut value: Result<T>) -> Result<T> {
        // The value stays where it is made, as moving it costs as much as reading a field.
        self.current.progress.allowance = self.cursor.allowance();
        match &mut value {
            Ok(_) if self.cursor.is_sure() => {}
            Ok(_) => self.second_look().into_iter().for_each(|error| value = Err(error)),
            Err(error) => self.complete(error),
        }
        value
    }

    #[inline(never)]
    fn second_look(&mut self) -> Option<Error> {
        let mut error = self.cursor.swallowed_error(self.place);
        self.current.progress.allowance = self.cursor.allowance();
        self.complete(error.as_mut()?);
        error
    }

    /// Adds the record's other errors, if they are wanted, and their places in the file.
    #[cold]
    #[inline(never)]
    fn complete(&mut self, slot: &mut Error) {
        let mut error = std::mem::replace(slot, Error::new(ErrorKind::Value, ""));
        if self.current.wants_all_errors && !error.is_fatal() {
            error = self.cursor.with_other_errors(self.place, error);
        }
        self.current.progress.allowance = self.cursor.allowance();
        *slot = self.current.locate(error);
    }
}

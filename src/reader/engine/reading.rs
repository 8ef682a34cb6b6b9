//! Running a type on the record in hand. This is all of the reader that is compiled for each type.

use serde::Deserialize;

use super::current::Current;
use crate::bind::Plan;
use crate::de::{Cursor, Field};
use crate::error::{Error, ErrorKind, Result};

/// It is large, so it is used where it was made.
pub(in crate::reader) struct Reading<'de, 'a> {
    pub(super) current: Current<'a>,
    pub(super) plan: &'a Plan,
    pub(super) cursor: Cursor<'de, 'a>,
}

impl<'de> Reading<'de, '_> {
    #[inline(always)]
    pub fn value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.with(|field| T::deserialize(field))
    }

    #[inline(always)]
    pub fn in_place<T: Deserialize<'de>>(&mut self, record: &mut T) -> Result<()> {
        self.with(|field| T::deserialize_in_place(field, record))
    }

    #[inline(always)]
    pub fn with<T>(&mut self, read: impl FnOnce(Field<'_, 'de, '_>) -> Result<T>) -> Result<T> {
        // The value stays where it is made, as moving it costs as much as reading a field.
        let mut value = read(self.cursor.field(self.plan));
        self.current.progress.allowance = self.cursor.allowance();
        match &mut value {
            Ok(_) if self.cursor.is_sure() => {}
            Ok(_) => self.second_look().into_iter().for_each(|error| value = Err(error)),
            Err(error) => self.explain(error),
        }
        value
    }

    #[inline(never)]
    fn second_look(&mut self) -> Option<Error> {
        let error = self.cursor.swallowed_error(self.plan);
        self.current.progress.allowance = self.cursor.allowance();
        error.map(|error| self.with_others(error))
    }

    #[cold]
    #[inline(never)]
    fn explain(&mut self, error: &mut Error) {
        let own = std::mem::replace(error, Error::new(ErrorKind::Value, ""));
        let explained = self.cursor.explain(self.plan, own);
        *error = self.with_others(explained);
    }

    fn with_others(&mut self, mut error: Error) -> Error {
        if self.current.wants_all_errors && !error.is_fatal() {
            error = self.cursor.with_other_errors(self.plan, error);
        }
        self.current.progress.allowance = self.cursor.allowance();
        self.current.locate(error)
    }
}

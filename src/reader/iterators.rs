//! The iterators over a [`Reader`]'s records.

use std::fmt;
use std::io::Read;
use std::iter::FusedIterator;
use std::marker::PhantomData;

use serde::de::DeserializeOwned;

use super::blocking::Reader;
use super::engine::Purpose;
use super::owned_record::OwnedRecord;
use crate::error::Result;

/// The iterator of [`Reader::deserialize`].
#[must_use = "an iterator reads nothing until it is advanced"]
pub struct Records<'r, R, T> {
    pub(super) reader: &'r mut Reader<R>,
    pub(super) record: PhantomData<fn() -> T>,
}

/// The iterator of [`Reader::into_deserialize`].
#[must_use = "an iterator reads nothing until it is advanced"]
pub struct IntoRecords<R, T> {
    pub(super) reader: Reader<R>,
    pub(super) record: PhantomData<fn() -> T>,
}

macro_rules! typed_iterator {
    ($name:literal, $type:ty) => {
        impl<R, T> $type {
            /// The reader, for its position, comments or raw header.
            pub fn reader(&self) -> &Reader<R> {
                &self.reader
            }
        }

        impl<R: Read, T: DeserializeOwned> Iterator for $type {
            type Item = Result<T>;

            fn next(&mut self) -> Option<Result<T>> {
                let purpose = Purpose::of::<T>();
                match self.reader.next(purpose).transpose()? {
                    Ok(current) => Some(current.lent_by_reader(purpose).value()),
                    Err(error) => Some(Err(error)),
                }
            }
        }

        impl<R: Read, T: DeserializeOwned> FusedIterator for $type {}

        impl<R, T> fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple($name).field(self.reader()).finish()
            }
        }
    };
}

typed_iterator!("Records", Records<'_, R, T>);
typed_iterator!("IntoRecords", IntoRecords<R, T>);

/// The iterator of [`Reader::records`].
#[must_use = "an iterator reads nothing until it is advanced"]
pub struct OwnedRecords<'r, R> {
    pub(super) reader: &'r mut Reader<R>,
}

/// The iterator of [`Reader::into_records`].
#[must_use = "an iterator reads nothing until it is advanced"]
pub struct IntoOwnedRecords<R> {
    pub(super) reader: Reader<R>,
}

macro_rules! text_iterator {
    ($name:literal, $type:ty) => {
        impl<R> $type {
            /// The reader, for its position, comments or raw header.
            pub fn reader(&self) -> &Reader<R> {
                &self.reader
            }
        }

        impl<R: Read> Iterator for $type {
            type Item = Result<OwnedRecord>;

            fn next(&mut self) -> Option<Result<OwnedRecord>> {
                self.reader.read_record().map(|record| record.map(OwnedRecord::from)).transpose()
            }
        }

        impl<R: Read> FusedIterator for $type {}

        impl<R> fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple($name).field(self.reader()).finish()
            }
        }
    };
}

text_iterator!("OwnedRecords", OwnedRecords<'_, R>);
text_iterator!("IntoOwnedRecords", IntoOwnedRecords<R>);

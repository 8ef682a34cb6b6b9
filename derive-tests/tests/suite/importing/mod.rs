//! The files that people really send, into derived types.

mod around;
mod cells;
mod columns;
mod dates;
mod detect;
mod exports;
mod lists;
mod titles;

use std::fmt::Debug;

use serde::de::DeserializeOwned;
use serde_csvpp::ReaderBuilder;

use crate::common::records;
use crate::spreadsheets::support::try_read;

records! { struct Flat<T> { #[serde(flatten)] inner: T } }

/// The records, which have to be the same flattened. An error is given as its path and text.
#[track_caller]
fn import<T: DeserializeOwned + Debug + PartialEq>(
    builder: &ReaderBuilder,
    file: &str,
) -> Result<Vec<T>, String> {
    let (plain, flat) = (try_read::<T>(builder, file), try_read::<Flat<T>>(builder, file));
    match (&plain, flat) {
        (Ok(plain), Ok(flat)) => {
            assert_eq!(Vec::from_iter(flat.into_iter().map(|it| it.inner)), *plain, "{file}")
        }
        (Err(plain), Err(flat)) => {
            assert!(plain.is_fatal() || plain.path() == flat.path(), "{plain}\n{flat}")
        }
        (plain, flat) => panic!("{file}\n{plain:?}\n{flat:?}"),
    }
    plain.map_err(|error| error.to_string())
}

#[track_caller]
fn assert_refused<T: Debug>(outcome: Result<T, String>, phrase: &str) {
    let error = outcome.expect_err(phrase);
    assert!(error.contains(phrase), "no {phrase:?} in: {error}");
}

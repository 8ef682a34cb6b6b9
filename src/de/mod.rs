//! From a record's leaves and a plan to a Rust value.
//!
//! | File | Job |
//! |---|---|
//! | `cursor` | a position on the record's tape |
//! | `field` | the `Deserializer`: one method for each thing that a type can ask for |
//! | `resolve`, `unfinished` | from a place to the one that holds the value in this record |
//! | `scalar`, `text`, `shown` | one leaf |
//! | `retry`, `spellings` | another try for a value that its type has refused |
//! | `lists`, `bracketed`, `in_order`, `by_name`, `entries`, `variant`, `key` | the parts of a list, a struct or map, and an enum |
//! | `inspect`, `choose` | going over a value without building it: which cell is bad, which variant fits |
//! | `explain`, `swallowed` | where an error is, and whether the type may have dropped one |
//! | `probing` | the `Deserializer` that `trace` asks its questions with |

mod bracketed;
mod by_name;
mod choose;
mod cursor;
mod entries;
mod explain;
mod field;
mod in_order;
mod inspect;
mod key;
mod lists;
mod probing;
mod resolve;
mod retry;
mod scalar;
mod shown;
mod spellings;
mod swallowed;
mod text;
mod unfinished;
mod variant;

pub(crate) use cursor::{Cursor, Lent, Record};

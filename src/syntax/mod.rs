//! Bytes to leaves, and leaves to bytes. Nothing here knows serde or does I/O.
//!
//! A leaf is a value that is not split further. `1,a~b` under `id,tags[~]` has three.
//!
//! | File | Job |
//! |---|---|
//! | `scanner` | cuts one record after another into leaves, with the six files below |
//! | `blocks` | finds the delimiters, quotes and line breaks of 64 bytes at once |
//! | `routes` | a table, made from the header, of what each delimiter means where |
//! | `walk` | the inner loop, which follows that table and only notes what is unusual |
//! | `cells` | under cell quoting, walks each nested cell a second time |
//! | `tidy` | trimming, guards and null markers |
//! | `faults` | turns the walk's notes into an error |
//! | `tape`, `dialect` | the scanner's output, and its settings |
//! | `unseen` | refuses a cell that the settings from `detect` would misread |
//! | `lines` | where lines end |
//! | `number`, `plain`, `digits`, `hex` | scalars from text and to text |
//! | `quote` | whether text needs quotes |
//! | `guard`, `converted` | whether a spreadsheet would change a cell |

mod blocks;
mod cells;
mod converted;
pub(crate) mod dialect;
pub(crate) mod digits;
pub(crate) mod faults;
pub(crate) mod guard;
pub(crate) mod hex;
pub(crate) mod lines;
pub(crate) mod number;
pub(crate) mod plain;
pub(crate) mod quote;
mod routes;
pub(crate) mod scanner;
pub(crate) mod tape;
mod tidy;
mod unseen;
mod walk;

//! Records to a workbook.
//!
//! The library writes each record as a line of CSV, and so settles the header and all spelling. The
//! line does not show whether `7` was a number or a `String`, so `hints` looks at the record again.
//! `sheet` puts the two together as cells, and `writer` keeps them in step.

mod hints;
mod sheet;
mod writer;

pub(crate) use writer::FIRST_SHEET;
pub use writer::Writer;

//! What users of the `csv` crate bring along: their files, their calls and their expectations.

mod cookbook;
mod dialects;
mod flat;
mod names;
mod remedies;

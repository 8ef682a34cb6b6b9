//! Every type that serde can describe.

mod attributes;
mod collections;
mod dropped_errors;
mod ecosystem;
mod empty;
mod enums;
mod flatten;
mod one_meaning;
mod own_parsers;
mod published;
mod random;
mod scalars;
mod swallowed;

//! Every type that serde can describe.

mod attributes;
mod collections;
mod ecosystem;
mod empty;
mod enums;
mod flatten;
mod one_meaning;
mod published;
mod random;
mod scalars;
mod swallowed;

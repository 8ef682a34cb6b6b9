//! The header from values, and the records that wait for it.

mod absorb;
mod draft;
mod held;

pub(crate) use draft::Draft;
pub(crate) use held::{Added, Held};

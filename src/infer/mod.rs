//! The header from values, and the records that wait for it.
//!
//! One record does not show the whole header, since `None` and an empty list hide what could be in
//! them. So `absorb` adds each record to an outline, `draft` makes a header from that, and `held`
//! keeps the first records until the header is final.

mod absorb;
mod draft;
mod held;

pub(crate) use draft::Draft;
pub(crate) use held::Held;

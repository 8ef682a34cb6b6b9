//! Everything that this crate assumes about serde and the compiler beyond what they promise.
//!
//! Each assumption has a name here, and a test that fails if a new version breaks it. No other
//! module looks into a type's name or into the text of one of serde's messages.

pub(crate) mod writing;

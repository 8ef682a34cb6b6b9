//! JSON and JSON Lines, with each number as the file spells it.
//!
//! | File | Job |
//! |---|---|
//! | `window` | the part of the input that is in memory |
//! | `value` | one value, from its bytes to a record of objects and lists |
//! | `records` | which values are the records |
//! | `outline` | the shape that all records share |
//! | `mould` | giving a record that shape |

mod mould;
mod outline;
mod records;
mod value;
mod window;

pub use mould::Mould;
pub use outline::Outline;
pub use records::JsonReader;

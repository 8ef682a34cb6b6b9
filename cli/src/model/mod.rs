//! Records apart from any format.

mod datum;
mod field;
mod leaf;
mod names;

pub use datum::Datum;
pub use field::{Field, Shape, form};
pub use leaf::{LeafType, Seen, Spelling};
pub use names::UniqueNames;

//! Records apart from any format.
//!
//! | File | Holds |
//! |---|---|
//! | `record` | one record's values, in buffers that the next record uses again |
//! | `field` | the shape that all records share, with the names and the types |
//! | `leaf_type` | the types, and their names in a schema |
//! | `number`, `moment` | the text of a number or a date, taken apart |
//! | `spelling` | how the input spells numbers, dates and booleans |
//! | `seen` | the type that fits all values of a place |
//! | `typing` | giving each leaf of a record the type of its place |
//! | `projection` | giving a record another shape |

mod field;
mod leaf_type;
mod moment;
mod names;
mod number;
mod projection;
mod record;
mod seen;
mod spelling;
mod typing;

pub use field::{Field, Shape, form};
pub use leaf_type::LeafType;
pub use moment::{Moment, nanoseconds_of_day};
pub use names::UniqueNames;
pub use number::Number;
pub use projection::Projection;
pub use record::{Datum, Kind, Misfit, Node, Record};
pub use seen::{Inference, Seen};
pub use spelling::Spelling;
pub use typing::Typing;

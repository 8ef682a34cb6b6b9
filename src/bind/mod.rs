//! From a header and a type to a plan, which is all that reading a record looks at.
//!
//! A [`Node`] is a column or component of the header. A [`Want`](crate::trace::Want) is what the
//! type takes somewhere. A [`Place`] is the two together, and the plan is a tree of places.
//!
//! | File | Job |
//! |---|---|
//! | `node`, `groups` | the header as a tree; dotted and repeated columns as structures and lists |
//! | `place` | the plan's types |
//! | `binder` | one node and one want to a place |
//! | `lists` | the same for a list or tuple, whose parts go by position |
//! | `fields`, `hidden`, `variants`, `names` | the same for a struct, map or enum, whose parts go by name |
//! | `tagged`, `choice`, `unfinished` | the places that are bound when a record first needs them |
//! | `empty` | which places take an empty cell |
//! | `report` | what does not fit, and which declarations the type has a use for |
//! | `usage` | a finished plan, column by column, for the search for a title and for `detect` |

mod binder;
mod choice;
mod empty;
mod fields;
mod groups;
mod hidden;
mod lists;
mod names;
mod node;
mod place;
mod plan;
mod report;
mod tagged;
mod unfinished;
mod usage;
mod variants;

pub(crate) use binder::endless_type;
pub(crate) use choice::{Candidate, Choice};
pub(crate) use fields::repeated_name;
pub(crate) use lists::wrong_length;
pub(crate) use names::variant_named;
pub(crate) use node::{Address, Label, Node};
pub(crate) use place::{
    Count, Fields, Inside, Key, PairsPlan, Part, Place, PositionsPlan, Shortcut, Variants,
};
pub(crate) use plan::{Plan, Rules};
pub(crate) use report::{MOST_SEARCHED, lacks};
pub(crate) use tagged::{TagEntry, Tagged};
pub(crate) use unfinished::Unfinished;
pub(crate) use usage::{ColumnUsage, Numbers, Role, Usage};

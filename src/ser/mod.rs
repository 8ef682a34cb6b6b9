//! From Rust values to a record's bytes, under a header that is known.
//!
//! A [`heading::Heading`] is made once for a file. It holds the header line, and a tree with a
//! [`target::Target`] for each column, item and component. For each record, the serializer
//! [`emit::Emit`] walks that tree beside the value, and adds the text to the [`row::Row`].
//!
//! | File | Job |
//! |---|---|
//! | `heading`, `target`, `style` | all that is decided before the first record |
//! | `lookup`, `table`, `groups` | from a field's name to its target, also among dotted columns |
//! | `emit`, `scalar`, `list`, `structure`, `map`, `hash_map`, `key` | the serializer, by kind of value |
//! | `components`, `envelope` | the parts of a structure, in the header's order |
//! | `row`, `encode` | the output, with its quotes, its guards and its encoding |
//! | `text_row` | a record that is given as the text of its cells |
//! | `recording`, `capture`, `replay` | keeping a value, to write it later or to compare it |
//! | `macros` | what the serializers have in common |

mod capture;
mod components;
mod emit;
pub(crate) mod encode;
mod envelope;
mod groups;
mod hash_map;
pub(crate) mod heading;
pub(crate) mod key;
mod list;
mod lookup;
pub(crate) mod macros;
mod map;
pub(crate) mod recording;
pub(crate) mod replay;
pub(crate) mod row;
mod scalar;
mod structure;
pub(crate) mod style;
mod table;
mod target;
pub(crate) mod text_row;

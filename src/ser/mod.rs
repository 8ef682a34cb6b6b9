//! From Rust values to a record's bytes, under a header that is known.
//!
//! A [`heading::Heading`] is made once for a file. It holds the header line, and a tree with a
//! [`place::Place`] for each column, item and component. For each record, [`emit::Emit`] walks
//! that tree beside the value, and adds the text to the [`row::Row`].

mod capture;
mod cell;
mod emit;
pub(crate) mod encode;
mod hash_map;
pub(crate) mod heading;
pub(crate) mod key;
mod leaf;
mod list;
mod lookup;
mod map;
mod parts;
mod place;
pub(crate) mod record;
pub(crate) mod recording;
pub(crate) mod replay;
pub(crate) mod row;
mod scalar;
mod structure;
pub(crate) mod style;
mod table;
pub(crate) mod text_row;

//! Kinds of field, as programs write them.

/// Declares a group of kinds. Each has a name, one or more fields, and the values of some rows.
///
/// The fields become a struct `Row`, between an `id` and a `zip`. That is a string of digits, so
/// it only reads if the reader has also understood what comes after the field under test.
macro_rules! kinds {
    ($($kind:ident { $($(#[$attribute:meta])* $field:ident: $type:ty),+ } [$($values:tt),+ $(,)?])+) => {
        $(mod $kind {
            #[allow(unused_imports)]
            use super::*;

            #[derive(Debug, serde::Serialize, serde::Deserialize)]
            pub struct Row {
                id: u32,
                $($(#[$attribute])* $field: $type,)+
                zip: String,
            }

            fn row($($field: $type),+) -> Row {
                Row { id: 5, $($field,)+ zip: "90210".to_owned() }
            }

            pub fn rows() -> Vec<Row> {
                vec![$(row $values),+]
            }
        })+

        pub fn cells<F: crate::Format>() -> Vec<crate::Cell> {
            let kinds = [$(crate::positions::cells::<F, $kind::Row>(stringify!($kind))),+];
            kinds.into_iter().flatten().collect()
        }

        pub(crate) fn samples(cell: &crate::Cell) -> Option<Vec<Box<dyn crate::Record>>> {
            match cell.kind {
                $(stringify!($kind) => Some(crate::positions::samples(cell.position, $kind::rows())),)+
                _ => None,
            }
        }
    };
}

pub mod adapters;
pub mod by_hand;
pub mod dates;
pub mod derived;
pub mod numbers;
pub mod standard;

fn parse<T: std::str::FromStr<Err: std::fmt::Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

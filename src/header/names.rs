//! Comparing names, and the names that the format gives a meaning to.

use crate::error::{Error, ErrorKind, prefix};

/// The component that holds an enum's variant.
pub(crate) const VARIANT: &str = "variant";
/// The sole component of a list whose items are lists or maps.
pub(crate) const ITEM: &str = "item";
/// The components of a map's entries.
pub(crate) const KEY: &str = "key";
pub(crate) const VALUE: &str = "value";

/// The newtype name by which [`Value`](crate::Value) asks to be read or written just as the header
/// declares it.
pub(crate) const VERBATIM: &str = "$serde_csvpp::Value";

/// The name by which `serde_json` asks for text that it keeps unparsed.
pub(crate) const RAW: &str = "$serde_json::private::RawValue";

/// A form that a value can take. Where values of several forms share a place, as in an adjacently
/// tagged enum, the header declares a structure with one component for each form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Scalar,
    List,
    Map,
    Tuple,
    Fields,
    Enum,
}

impl Form {
    pub const ALL: [Self; 6] =
        [Self::Scalar, Self::List, Self::Map, Self::Tuple, Self::Fields, Self::Enum];

    pub fn name(self) -> &'static str {
        match self {
            Self::Scalar => "_value",
            Self::List => "_list",
            Self::Map => "_map",
            Self::Tuple => "_tuple",
            Self::Fields => "_fields",
            Self::Enum => "_enum",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|form| form.name() == name)
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Scalar => "a single value",
            Self::List => "a list",
            Self::Map => "a map",
            Self::Tuple => "a tuple",
            Self::Fields => "a structure",
            Self::Enum => "an enum with data",
        }
    }
}

pub(crate) fn is_filler(c: char) -> bool {
    c.is_whitespace() || c == '_' || c == '-'
}

/// The name without case, spaces, `_` and `-`.
#[inline(never)]
pub(crate) fn loose(name: &str) -> String {
    name.chars().filter(|&c| !is_filler(c)).flat_map(char::to_lowercase).collect()
}

/// The candidate that takes the fewest edits to become `name`, of those that have anything of it.
pub(crate) fn nearest<'c>(
    name: &str,
    candidates: impl Iterator<Item = &'c str>,
) -> Option<&'c str> {
    let letters = |name: &str| loose(prefix(name, 256)).chars().take(64).collect::<Vec<char>>();
    let wanted = letters(name);
    let distance = |candidate| {
        let letters = letters(candidate);
        let distance = edit_distance(&wanted, &letters);
        (distance < wanted.len().max(letters.len())).then_some((distance, candidate))
    };
    candidates.filter_map(distance).min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
}

fn edit_distance(from: &[char], to: &[char]) -> usize {
    let mut row: Vec<usize> = (0..=to.len()).collect();
    for (i, a) in from.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, b) in to.iter().enumerate() {
            let best = (diagonal + usize::from(a != b)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[to.len()]
}

/// Whether the names are a tuple's, but not in its order.
pub(crate) fn are_shuffled_positions<'n>(names: impl Iterator<Item = &'n str> + Clone) -> bool {
    names.clone().all(|name| name.parse::<usize>().is_ok()) && !are_positions(names)
}

#[cold]
pub(crate) fn shuffled_positions() -> Error {
    Error::new(ErrorKind::Mismatch, "the header numbers a tuple's items out of order")
        .with_remedy("put the components in the order `0`, `1` and so on")
}

/// Whether the names are `0`, `1` and so on, as a tuple's are.
pub(crate) fn are_positions<'n>(names: impl Iterator<Item = &'n str>) -> bool {
    names.enumerate().all(|(index, name)| name == itoa::Buffer::new().format(index))
}

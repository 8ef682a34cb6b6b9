//! When two names match, and the names that the format gives a meaning to.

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

/// Whether people put this character between the words of a name.
pub(crate) fn is_filler(c: char) -> bool {
    c.is_whitespace() || c == '_' || c == '-'
}

/// The form in which names are compared when no name matches exactly: in lower case, and without
/// spaces, `_` and `-`. So `First Name` matches `first_name`.
///
/// Some of those marks carry meaning, and stay. A cut between digits makes `Q1_1` another name than
/// `Q11`. A minus makes `-1` another than `1`, and `CD4-` another than `CD4`.
pub(crate) fn loose(name: &str) -> String {
    let mut form = String::with_capacity(name.len());
    let after_minus = name.trim_start().strip_prefix('-').unwrap_or_default();
    if after_minus.starts_with(|c: char| c.is_numeric() || c == '.') {
        form.push('-');
    }
    let mut is_after_filler = false;
    for c in name.chars() {
        if !is_filler(c) {
            if is_after_filler && c.is_numeric() && form.ends_with(char::is_numeric) {
                form.push('_');
            }
            form.extend(c.to_lowercase());
        }
        is_after_filler = is_filler(c);
    }
    if !form.is_empty() && name.trim_end().ends_with('-') {
        form.push('-');
    }
    form
}

/// Whether two names are the same in their [`loose`] form.
pub(crate) fn alike(a: &str, b: &str) -> bool {
    a == b || loose(a) == loose(b)
}

/// The positions of the candidates that `wanted` names exactly. If there are none and `is_strict`
/// is unset, those that it names loosely. A candidate goes by its name and by its whole declaration.
pub(crate) fn find<'c, T>(
    wanted: &str,
    candidates: &'c [T],
    names: fn(&'c T) -> [&'c str; 2],
    is_strict: bool,
) -> Vec<usize> {
    let positions = |is_match: &dyn Fn(&str) -> bool| {
        let mut found = Vec::new();
        for (at, candidate) in candidates.iter().enumerate() {
            let [name, spelling] = names(candidate);
            if is_match(name) || (spelling != name && is_match(spelling)) {
                found.push(at);
            }
        }
        found
    };
    let exact = positions(&|name| name == wanted);
    if is_strict || !exact.is_empty() {
        return exact;
    }
    let wanted = loose(wanted);
    positions(&|name| loose(name) == wanted)
}

/// The candidate that takes the fewest edits to become `name`, for an error's "did you mean". One
/// that has nothing in common with the name does not count.
pub(crate) fn nearest<'c>(
    name: &str,
    candidates: impl Iterator<Item = &'c str>,
) -> Option<&'c str> {
    let wanted = first_letters(name);
    let (mut best, mut least) = (None, usize::MAX);
    for candidate in candidates {
        let letters = first_letters(candidate);
        let distance = edit_distance(&wanted, &letters);
        if distance < least.min(wanted.len().max(letters.len())) {
            (best, least) = (Some(candidate), distance);
        }
    }
    best
}

/// The edit distance takes quadratic time, so only the start of a long name is compared.
fn first_letters(name: &str) -> Vec<char> {
    loose(prefix(name, 256)).chars().take(64).collect()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_and_the_marks_between_words_do_not_count() {
        for (a, b) in [
            ("First Name", "first_name"),
            ("FIRST-NAME", "firstName"),
            ("Line 1", "line1"),
            ("Q1 - 1", "q1_1"),
            ("CD4- ", "cd4-"),
            ("Type", "type_"),
            ("-1 C", "-1_c"),
            ("-verbose", "verbose"),
            ("ÄRA", "ära"),
        ] {
            assert_eq!(loose(a), loose(b));
        }
    }

    #[test]
    fn a_cut_between_digits_and_a_sign_count() {
        for (a, b) in [("-1", "1"), (" -5 C", "5c"), ("-.5", ".5")] {
            assert_ne!(loose(a), loose(b));
        }
        for (a, b) in [("Q1_1", "q11"), ("1-12", "11_2"), ("CD4-", "cd4"), ("CD4-", "cd4+")] {
            assert_ne!(loose(a), loose(b));
        }
    }

    #[test]
    fn an_exact_name_goes_before_a_loose_one() {
        let found = |name, is_strict| find(name, &["ID", "id", "I D"], |it| [it, it], is_strict);
        assert_eq!(found("id", false), [1]);
        assert_eq!(found("Id", false), [0, 1, 2]);
        assert!(found("Id", true).is_empty());
    }

    #[test]
    fn the_nearest_name_has_something_in_common() {
        assert_eq!(nearest("first_name", ["id", "Frist Name"].into_iter()), Some("Frist Name"));
        assert_eq!(nearest("qty", ["id"].into_iter()), None);
    }
}

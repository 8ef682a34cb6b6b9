//! Names that spread one value over several columns. Reading and writing both take them apart here.
//!
//! | Columns | Are | Whose parts are named |
//! |---|---|---|
//! | `ship.city,ship.zip` | the structure `ship` | `city`, `zip` |
//! | `tags[0],tags[1]` or `tags.1,tags.2` | the list `tags` | `0`, `1` or `1`, `2` |
//! | `items[0].sku,items.1.sku` | the list `items` | `0.sku`, `1.sku`, which are taken apart in turn |
//! | `tags,tags` | the list `tags` | |
//!
//! A header alone does not decide this, since `Sepal.Length` may be one field's name. The type or
//! the value does: a column is only taken apart if nothing has its whole name.

use std::collections::HashMap;

use crate::sort::sort_by;

/// A field's own name may hold a few dots, but each that is tried costs a copy of the name.
const MOST_PREFIXES: usize = 4;

/// Without a type to ask, a name with more steps than this is not taken for a path.
const MOST_STEPS: usize = 16;

/// The offsets at which a name can be cut: before each `.` and each `[0]`, but not at its ends.
fn cuts(name: &str) -> impl Iterator<Item = usize> {
    memchr::memchr2_iter(b'.', b'[', name.as_bytes())
        .filter(|&at| at > 0 && pieces_after(name, at).is_some())
}

/// What follows a cut, in two pieces so that an index loses its brackets without a copy:
/// `items[0].sku` has `0` and `.sku`.
fn pieces_after(name: &str, cut: usize) -> Option<[&str; 2]> {
    if let Some(rest) = name[cut..].strip_prefix('.') {
        return (!rest.is_empty()).then_some([rest, ""]);
    }
    let inside = &name[cut + 1..];
    let (index, after) = inside.split_at(inside.bytes().take_while(u8::is_ascii_digit).count());
    let after = after.strip_prefix(']')?;
    let is_index = !index.is_empty() && (after.is_empty() || after.starts_with(['.', '[']));
    is_index.then_some([index, after])
}

/// The name up to its first cut, or all of it: `items` for `items[0].sku`.
pub(crate) fn first_step(name: &str) -> &str {
    &name[..cuts(name).next().unwrap_or(name.len())]
}

/// Each start of a name that could name a group, from the shortest on.
pub(crate) fn prefixes(name: &str) -> impl Iterator<Item = &str> {
    cuts(name).take(MOST_PREFIXES).map(|cut| &name[..cut])
}

/// What a column is called within the group that its first `cut` bytes name: `0.sku` for
/// `items[0].sku` within `items`. It is empty if those bytes are the whole name.
pub(crate) fn below(name: &str, cut: usize) -> String {
    if cut == name.len() {
        return String::new();
    }
    pieces_after(name, cut).unwrap_or_default().concat()
}

/// Whether `name` is `outer` or a path that starts with it.
pub(crate) fn is_within(name: &str, outer: &str) -> bool {
    match name.strip_prefix(outer) {
        Some("") => true,
        Some(rest) => rest.starts_with(['.', '[']) && pieces_after(name, outer.len()).is_some(),
        None => false,
    }
}

/// The number that a name's first step is, if it is one.
pub(crate) fn index(name: &str) -> Option<usize> {
    let step = first_step(name);
    if step.bytes().all(|byte| byte.is_ascii_digit()) { step.parse().ok() } else { None }
}

/// The names that have one first step, by their positions.
#[derive(Debug, PartialEq)]
pub(crate) struct Branch<'n> {
    pub step: &'n str,
    /// The names that have no other step. Several of them are the items of a list.
    pub whole: Vec<usize>,
    /// The names that go on.
    pub longer: Vec<usize>,
}

/// Sorts names by their first steps, in the order in which those first appear.
pub(crate) fn branches<'n>(names: &[&'n str]) -> Vec<Branch<'n>> {
    let mut branches = Vec::new();
    let mut known = HashMap::new();
    for (position, name) in names.iter().enumerate() {
        let step = first_step(name);
        let at = *known.entry(step).or_insert(branches.len());
        if at == branches.len() {
            branches.push(Branch { step, whole: Vec::new(), longer: Vec::new() });
        }
        match step.len() == name.len() {
            true => branches[at].whole.push(position),
            false => branches[at].longer.push(position),
        }
    }
    branches
}

/// Whether the items' names count up from 0, or from 1 if that is allowed, with no hole and no
/// repeat. If so, the items are sorted by their numbers.
pub(crate) fn sort_numbered<T>(
    items: &mut [T],
    name: fn(&T) -> &str,
    may_start_at_one: bool,
) -> bool {
    let mut is_seen = vec![false; items.len() + 1];
    for item in &*items {
        match index(name(item)) {
            Some(number) if is_seen.get(number) == Some(&false) => is_seen[number] = true,
            _ => return false,
        }
    }
    // Of the numbers from 0 to the count, exactly one has not been seen.
    let is_numbered = !is_seen[items.len()] || (may_start_at_one && !is_seen[0]);
    if is_numbered {
        sort_by(items, |item| index(name(item)).unwrap_or(0));
    }
    is_numbered && !items.is_empty()
}

/// The steps of a name, or `None` if it looks like an ordinary name that happens to hold a dot.
pub(super) fn likely_steps(name: &str) -> Option<Vec<&str>> {
    let mut steps = Vec::new();
    let mut start = 0;
    for end in cuts(name).take(MOST_STEPS).chain([name.len()]) {
        let step = match name.as_bytes().get(start) {
            Some(b'[') if start > 0 => &name[start + 1..end - 1],
            Some(b'.') if start > 0 => &name[start + 1..end],
            _ => &name[start..end],
        };
        let is_odd = step.is_empty()
            || step != step.trim()
            || step.contains('.')
            || super::grammar::unbalanced(step).is_some();
        if is_odd {
            return None;
        }
        steps.push(step);
        start = end;
    }
    (steps.len() <= MOST_STEPS && index(name).is_none()).then_some(steps)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_cut_at_dots_and_indices() {
        for (name, step, rest) in [
            ("ship.geo.lat", "ship", "geo.lat"),
            ("items[0].sku", "items", "0.sku"),
            ("m[1][2]", "m", "1[2]"),
            ("a[x].b", "a[x]", "b"),
            ("a[0]x", "a[0]x", ""),
            (".a", ".a", ""),
            ("Approx.", "Approx.", ""),
        ] {
            assert_eq!((first_step(name), &*below(name, step.len())), (step, rest));
            assert!(is_within(name, step));
        }
        assert!(!is_within("shipping.zip", "ship") && !is_within("a[x]", "a"));
    }

    #[test]
    fn names_are_gathered_by_their_first_step() {
        let expected = [
            Branch { step: "a", whole: vec![3], longer: vec![0, 2] },
            Branch { step: "t", whole: vec![1, 4], longer: vec![] },
        ];
        assert_eq!(branches(&["a.x", "t", "a[0]", "a", "t"]), expected);
    }

    #[test]
    fn items_count_from_zero_or_one_without_holes() {
        let sorted = |names: &'static str, may_start_at_one| {
            let mut items: Vec<&str> = names.split_terminator(',').collect();
            sort_numbered(&mut items, |name| name, may_start_at_one).then(|| items.join(","))
        };
        assert_eq!(sorted("1,2,0", false).unwrap(), "0,1,2");
        assert_eq!(sorted("2,1", true).unwrap(), "1,2");
        assert_eq!(sorted("2,1", false), None);
        for names in ["", "0,2", "1,1", "2,3", "0,a", "+0", "99999999999999999999999"] {
            assert_eq!(sorted(names, true), None, "{names}");
        }
    }

    #[test]
    fn prose_is_no_path() {
        assert_eq!(likely_steps("m[1][20].x").unwrap(), ["m", "1", "20", "x"]);
        let long = ["a"; MOST_STEPS + 1].join(".");
        for name in ["No. of rooms", "Approx.", "1.5", "size(max.width)", "a..b", ".a", "", &long] {
            assert_eq!(likely_steps(name), None, "{name}");
        }
    }
}

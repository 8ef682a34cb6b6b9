//! The kind of a type that asks for "any value", from what it refuses.

use std::sync::Arc;

use super::kind::{Kind, Width};
use super::sample::{FLOAT_MARK, JUNK, MARK, Sample};
use super::site::{Answer, Site};
use super::want::Want;
use crate::error::Error;
use crate::error::refusal::Refusal;

/// Shows the site a mark. One refusal is one type, and several are an untagged enum's variants:
///
/// | Refusals | Want |
/// |---|---|
/// | expected u32 | an integer |
/// | expected u8; expected a string; no variant matched | a choice of an integer and text |
/// | expected u8, and the type goes on | a choice of an integer and whatever the cell is |
/// | none | bytes, or a place that nothing looks at |
pub(super) fn classify(site: Site, is_lenient: bool) -> Want {
    let answer = site.ask(&MARK);
    let Some(first) = answer.of_scalar() else { return unmarked(site) };
    let is_open = answer.went_on && !site.has_later_variants();
    let (count, variants) = match variants(&answer) {
        Some((count, variants)) if variants.len() > 1 || is_open => (count, variants),
        _ if is_open && is_lenient => (answer.refusals.len(), (0..answer.refusals.len()).collect()),
        _ => return single(site, first),
    };
    let variant = |at: usize| {
        let want = single(site.variant(at, count - at - 1), &answer.refusals[at]);
        (Arc::new(Want { is_variant: count > 1, ..want }), at)
    };
    // A variant that takes several kinds counts as one for each.
    let kinds = |(want, at): (Arc<Want>, usize)| match want.kind() {
        Kind::Choice => want.choices.iter().map(|(kind, _)| (Arc::clone(kind), at)).collect(),
        _ => vec![(want, at)],
    };
    let mut choices: Vec<_> = variants.into_iter().map(variant).flat_map(kinds).collect();
    if is_open {
        let last = unmarked(site.variant(count, 0));
        choices.extend((last.kind() == Kind::Bytes).then(|| (Arc::new(last), count)));
    }
    Want { choices, has_fallback: is_open, ..Want::inferred(site, Kind::Choice) }
}

/// If the refusals are those of an untagged enum: how many are, and which are its variants'.
///
/// Such an enum ends with a message of its own. So does one that is a variant of it.
pub(super) fn variants(answer: &Answer) -> Option<(usize, Vec<usize>)> {
    let refusals = &answer.refusals;
    let is_end = |&at: &usize| {
        let is_last = at + 1 == refusals.len() && !answer.went_on;
        refusals[at].refusal() == Some(Refusal::Custom)
            && (is_last || refusals[at].cause().starts_with("data did not match any variant"))
    };
    let mut ends: Vec<usize> = Vec::new();
    for at in (1..refusals.len()).filter(is_end) {
        // The same enum again is a field of a later variant of the enum around it.
        if ends.iter().any(|&end| refusals[end].is_same_refusal(&refusals[at])) {
            break;
        }
        ends.push(at);
    }
    let &last = ends.last()?;
    Some((last + 1, (0..last).filter(|at| !ends.contains(at)).collect()))
}

/// For a site that takes the mark.
fn unmarked(site: Site) -> Want {
    let kind = match site.ask(&FLOAT_MARK).of_scalar() {
        Some(refusal) => standard(refusal.expected()).unwrap_or(Kind::Bytes),
        None => Kind::Silent,
    };
    Want::inferred(site, kind)
}

/// The kinds of serde's own visitors, which saves asking.
fn standard(expected: &str) -> Option<Kind> {
    let expected = expected.strip_prefix("a nonzero ").unwrap_or(expected);
    let bits = |digits: &str| match digits {
        "size" => Some(usize::BITS),
        _ => digits.parse().ok().filter(|bits| [8, 16, 32, 64].contains(bits)),
    };
    Some(match expected {
        "a boolean" => Kind::Bool,
        "a character" => Kind::Char,
        "a string" | "a borrowed string" => Kind::Text,
        "f32" => Kind::F32,
        "f64" => Kind::F64,
        "unit" => Kind::Unit,
        "a sequence" => Kind::List,
        "a map" => Kind::Hidden,
        "variant identifier" => Kind::Identifier,
        _ if expected.starts_with("struct ") => Kind::Hidden,
        _ => Kind::Integer(Width {
            is_signed: expected.starts_with('i'),
            bits: expected.strip_prefix(['i', 'u']).and_then(bits)?,
        }),
    })
}

/// For one type, which has refused the mark like this.
fn single(site: Site, refusal: &Error) -> Want {
    let kinds = match (refusal.refusal(), refusal.expected()) {
        (Some(Refusal::UnknownVariant(_)), _) => vec![Kind::Identifier],
        (_, "string or map") => vec![Kind::Enum(variant_names(&site).unwrap_or_default())],
        (_, expected) => {
            standard(expected).map_or_else(|| tried(&site, refusal), |kind| vec![kind])
        }
    };
    match kinds[..] {
        [] => Want::inferred(site, Kind::Any),
        [kind] => Want::inferred(site, kind),
        _ => {
            let choice = |kind| {
                (Arc::new(Want { is_variant: true, ..Want::inferred(site.clone(), kind) }), 0)
            };
            let choices = kinds.into_iter().map(choice).collect();
            Want { choices, ..Want::inferred(site, Kind::Choice) }
        }
    }
}

/// An enum names its variants when it meets an unknown one, unless it has `#[serde(other)]`.
pub(super) fn variant_names(site: &Site) -> Option<&'static [&'static str]> {
    let Refusal::UnknownVariant(names) = site.ask(&Sample::text(JUNK)).first()? else {
        return None;
    };
    Some(names)
}

/// Shows a value of each sort to a type with a visitor of its own. Gives none if it takes all.
fn tried(site: &Site, of_mark: &Error) -> Vec<Kind> {
    let takes_sort = |sample: Sample<'static>, refusal: Refusal| {
        let answer = site.ask(&sample);
        !answer.is_shadowed && answer.first() != Some(refusal)
    };
    let numbers = [Sample::Unsigned(1), Sample::Unsigned(u64::MAX), Sample::Signed(-1), FLOAT_MARK];
    let [small, large, signed, float] = numbers.map(|number| takes_sort(number, Refusal::Scalar));
    let (integer, bool) =
        (small || large || signed, takes_sort(Sample::Bool(true), Refusal::Scalar));
    let junk = site.ask(&Sample::text(JUNK));
    let text = junk.first() != Some(Refusal::Scalar);
    let list = takes_sort(Sample::list(vec![MARK]), Refusal::List);
    let map = takes_sort(Sample::map(vec![(Sample::text(JUNK), MARK)]), Refusal::Map);
    if (integer || float) && text && list && map {
        // Another type may read the same value, as a catch-all map before a flattened struct does.
        let is_whole_story =
            site.ask(&Sample::list(vec![MARK])).refusals.first().is_none_or(|item| {
                item.is_same_refusal(of_mark) || item.refusal() == Some(Refusal::Custom)
            });
        if is_whole_story {
            return Vec::new();
        }
    }
    let parses_digits = junk.of_scalar().is_some() && site.takes(&Sample::text("1"));
    let number = match (integer, float) {
        _ if text && parses_digits => None,
        (true, true) => Some(Kind::Number),
        (true, false) if large && signed => Some(Kind::Number),
        (true, false) => Some(Kind::Integer(Width { is_signed: signed, bits: 64 })),
        (false, float) => float.then_some(Kind::F64),
    };
    let text = text.then_some(if parses_digits && (integer || float) {
        Kind::Decimal
    } else {
        Kind::Text
    });
    // A struct also takes its fields as a list, but no file holds one so.
    let is_struct = map && text.is_none() && site.ask(&Sample::list(Vec::new())).first().is_some();
    let list = (list && !is_struct).then(|| sequence(site, of_mark));
    let kinds = [bool.then_some(Kind::Bool), number, text, list, map.then_some(Kind::Hidden)];
    let kinds: Vec<Kind> = kinds.into_iter().flatten().collect();
    if kinds.is_empty() && site.takes(&Sample::Null) { vec![Kind::Unit] } else { kinds }
}

/// A tuple refuses an empty list with "a tuple of size 2", "tuple struct Pair with 2 elements" or
/// the like.
fn sequence(site: &Site, of_mark: &Error) -> Kind {
    let answer = site.ask(&Sample::list(Vec::new()));
    let expected = match answer.refusals.first() {
        Some(refusal) if refusal.refusal() == Some(Refusal::Length(0)) => refusal.expected(),
        None if answer.is_shadowed => of_mark.expected(),
        _ => return Kind::List,
    };
    let is_tuple =
        ["a tuple", "tuple ", "an array"].iter().any(|start| expected.starts_with(start));
    let length = expected.rsplit(' ').find_map(|word| word.parse().ok());
    length.filter(|_| is_tuple).map_or(Kind::List, Kind::Tuple)
}

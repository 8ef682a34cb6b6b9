//! The kind of a type that asks for "any value", from what it refuses.

use std::sync::Arc;

use super::sample::{FLOAT_MARK, JUNK, MARK, Sample};
use super::site::{Answer, Site};
use super::want::{Alternative, Evidence, Want};
use crate::assumptions::{Parser, messages};
use crate::error::Error;
use crate::error::refusal::Refusal;
use crate::kind::{Kind, Width};

/// Shows the site a mark. One refusal is one type, and several are an untagged enum's variants:
///
/// | Refusals | Want |
/// |---|---|
/// | expected u32 | an integer |
/// | expected u8; expected a string; no variant matched | a choice of an integer and text |
/// | expected u8, and the type goes on | an integer, with a fallback for any other cell |
/// | none | bytes, or a place that nothing looks at |
pub(super) fn classify(site: Site) -> Want {
    let mut answer = site.ask(&MARK);
    if answer.of_scalar().is_none() {
        return of_type_that_takes_mark(site);
    }
    // A single error that ends the run has not been dropped.
    if answer.went_on || answer.refusals.len() > 1 {
        answer = Some(site.ask_for_verdict(&MARK))
            .filter(|it| !it.refusals.is_empty())
            .unwrap_or(answer);
    }
    let has_fallback = answer.went_on && !(site.is_direct() && site.has_later_variants());
    let Untagged { errors, variants } = match Untagged::heard_in(&answer) {
        Some(untagged) if untagged.variants.len() > 1 || has_fallback => untagged,
        _ if has_fallback => Untagged {
            errors: answer.refusals.len(),
            variants: (0..answer.refusals.len()).collect(),
        },
        _ => return of_one_type(site, &answer.refusals[0]),
    };
    let mut alternatives = Vec::new();
    for errors_before in variants {
        let variant = site.variant(errors_before, errors - errors_before - 1);
        let refusal = &answer.refusals[errors_before];
        // A variant that takes several kinds counts as one for each.
        let kinds = kinds_taken(&variant, refusal);
        for &kind in &kinds {
            let want = Arc::new(Want {
                is_variant: errors > 1 || kinds.len() > 1,
                falls_back: has_fallback,
                ..of_kind(variant.clone(), kind, refusal)
            });
            alternatives.push(Alternative { want, errors_before });
        }
    }
    if has_fallback {
        let last = of_type_that_takes_mark(site.after_errors(errors));
        if last.kind() == Kind::Bytes {
            alternatives.push(Alternative { want: Arc::new(last), errors_before: errors });
        }
    }
    Want { alternatives, has_fallback, ..Want::inferred(site, Kind::Choice) }
}

/// The errors of an untagged enum that has tried all of its variants.
pub(super) struct Untagged {
    /// How many there are.
    pub errors: usize,
    /// The numbers of those that its variants have raised. Each enum ends with one of its own, and
    /// so does an enum that is a variant of it.
    pub variants: Vec<usize>,
}

impl Untagged {
    pub fn heard_in(answer: &Answer) -> Option<Self> {
        let refusals = &answer.refusals;
        let mut ends: Vec<usize> = Vec::new();
        for (at, refusal) in refusals.iter().enumerate().skip(1) {
            let is_last = at + 1 == refusals.len() && !answer.went_on;
            if refusal.refusal() != Some(Refusal::Custom)
                || !(is_last || messages::is_end_of_untagged_enum(refusal.cause()))
            {
                continue;
            }
            // The same enum again is a field of a later variant of the enum around it.
            if ends.iter().any(|&end| refusals[end].is_same_refusal(refusal)) {
                break;
            }
            ends.push(at);
        }
        let &last = ends.last()?;
        Some(Self {
            errors: last + 1,
            variants: (0..last).filter(|at| !ends.contains(at)).collect(),
        })
    }
}

fn of_type_that_takes_mark(site: Site) -> Want {
    let kind = match site.ask(&FLOAT_MARK).of_scalar() {
        Some(refusal) => messages::kind_that_expects(refusal.expected()).unwrap_or(Kind::Bytes),
        None => Kind::Silent,
    };
    Want::inferred(site, kind)
}

fn of_kind(site: Site, kind: Kind, of_mark: &Error) -> Want {
    let parser = match of_mark.expected() {
        messages::STRING_EXPECTS => parser_behind_adapter(&site).unwrap_or_default(),
        expected => messages::parser_that_expects(expected),
    };
    Want { parser, ..Want::inferred(site, kind) }
}

/// The well-known `FromStr` that an adapter such as `serde_with::DisplayFromStr` calls.
///
/// A user's own parser may call it too, and has the last word. But that mostly reads a `String`
/// first, which also takes its text as bytes, or it has a format of its own.
fn parser_behind_adapter(site: &Site) -> Option<Parser> {
    let parser =
        messages::parser_that_refuses_with(site.ask(&Sample::text(JUNK)).of_scalar()?.cause())?;
    let (usual, own_format): (&[_], _) = match parser {
        Parser::Chrono => {
            (&["2001-02-03", "2001-02-03T04:05:06", "2001-02-03T04:05:06Z"], "05-03-99")
        }
        _ => (&["-1.5"], "1,5"),
    };
    let is_adapter =
        site.ask(&Sample::Bytes(JUNK.as_bytes().into())).first() == Some(Refusal::Bytes);
    let takes = |text: &&'static str| site.takes(&Sample::text(text));
    (is_adapter && usual.iter().any(takes) && !takes(&own_format)).then_some(parser)
}

/// `of_mark` is the type's refusal of the mark.
fn of_one_type(site: Site, of_mark: &Error) -> Want {
    let kinds = kinds_taken(&site, of_mark);
    if let [kind] = kinds[..] {
        let is_named = messages::kind_that_expects(of_mark.expected()) == Some(kind);
        let evidence = if is_named { Evidence::Inferred } else { Evidence::Tried };
        return Want { evidence, ..of_kind(site, kind, of_mark) };
    }
    let mut alternatives = Vec::new();
    for kind in kinds {
        let want = Arc::new(Want { is_variant: true, ..of_kind(site.clone(), kind, of_mark) });
        alternatives.push(Alternative { want, errors_before: 0 });
    }
    Want { alternatives, ..Want::inferred(site, Kind::Choice) }
}

/// There is at least one.
fn kinds_taken(site: &Site, of_mark: &Error) -> Vec<Kind> {
    if matches!(of_mark.refusal(), Some(Refusal::UnknownVariant(_))) {
        return vec![Kind::Identifier];
    }
    if of_mark.expected() == messages::ENUM_EXPECTS && is_enum(site) {
        return vec![Kind::Enum(variant_names(site).unwrap_or_default())];
    }
    // A visitor that only has the words of one of serde's own mostly takes text as well, as
    // one for "a boolean" may take `yes`.
    let is_confirmed = |kind: &Kind| match kind {
        Kind::Identifier | Kind::Text | Kind::Char => true,
        _ => !takes_sort(site, &Sample::text(JUNK)),
    };
    let kinds = match messages::kind_that_expects(of_mark.expected()).filter(is_confirmed) {
        Some(kind) => vec![kind],
        None => kinds_by_trial(site, of_mark),
    };
    if kinds.is_empty() { vec![Kind::Any] } else { kinds }
}

/// Serde's buffer refuses a map of two entries for an enum, without looking at them.
fn is_enum(site: &Site) -> bool {
    let entry = |key| (Sample::text(key), MARK);
    let answer = site.ask(&Sample::map(vec![entry(JUNK), entry("")]));
    answer.is_unseen
        || answer.refusals.first().is_some_and(|it| it.expected() == messages::ENUM_EXPECTS_OF_MAP)
}

/// An enum names its variants when it meets an unknown one, unless it has `#[serde(other)]`.
pub(super) fn variant_names(site: &Site) -> Option<&'static [&'static str]> {
    let Refusal::UnknownVariant(names) = site.ask(&Sample::text(JUNK)).first()? else {
        return None;
    };
    Some(names)
}

/// Whether the type takes some values of this sort, though perhaps not this one.
fn takes_sort(site: &Site, sample: &Sample<'static>) -> bool {
    let refusal = match sample {
        Sample::List(_) => Refusal::List,
        Sample::Map(_) => Refusal::Map,
        _ => Refusal::Scalar,
    };
    let answer = site.ask(sample);
    !answer.is_unseen && answer.first() != Some(refusal)
}

/// Shows a value of each sort to a type with a visitor of its own. Gives none if it takes all.
fn kinds_by_trial(site: &Site, of_mark: &Error) -> Vec<Kind> {
    let numbers = [Sample::Unsigned(1), Sample::Unsigned(u64::MAX), Sample::Signed(-1), FLOAT_MARK];
    let [small, large, signed, float] = numbers.map(|number| takes_sort(site, &number));
    let integer = small || large || signed;
    let junk = site.ask(&Sample::text(JUNK));
    let text = junk.first() != Some(Refusal::Scalar);
    let list = takes_sort(site, &Sample::list(vec![MARK]));
    let map = takes_sort(site, &Sample::entry(JUNK, MARK));
    if (integer || float) && text && list && map {
        // Another type may read the same value, as a catch-all map before a flattened struct does.
        let is_only_reader =
            site.ask(&Sample::list(vec![MARK])).refusals.first().is_none_or(|item| {
                item.is_same_refusal(of_mark) || item.refusal() == Some(Refusal::Custom)
            });
        if is_only_reader {
            return Vec::new();
        }
    }
    let mut kinds = Vec::new();
    if takes_sort(site, &Sample::Bool(true)) {
        kinds.push(Kind::Bool);
    }
    let parses_digits = text && junk.of_scalar().is_some() && site.takes(&Sample::text("1"));
    match (integer, float) {
        (false, false) => {}
        _ if parses_digits => kinds.push(Kind::Decimal),
        (true, true) => kinds.push(Kind::Number),
        (true, false) if large && signed => kinds.push(Kind::Number),
        (true, false) => kinds.push(Kind::Integer(Width { is_signed: signed, bits: 64 })),
        (false, true) => kinds.push(Kind::F64),
    }
    if text && !kinds.contains(&Kind::Decimal) {
        kinds.push(Kind::Text);
    }
    // A struct also takes its fields as a list, but no file holds one so.
    let is_struct = map && site.ask(&Sample::list(Vec::new())).first().is_some() && !text;
    if list && !is_struct {
        kinds.push(list_or_tuple(site, of_mark));
    }
    if map {
        kinds.push(Kind::Hidden);
    }
    if kinds.is_empty() && site.takes(&Sample::Null) {
        kinds.push(Kind::Unit);
    }
    kinds
}

/// A tuple refuses an empty list, and tells its length as it does.
fn list_or_tuple(site: &Site, of_mark: &Error) -> Kind {
    let answer = site.ask(&Sample::list(Vec::new()));
    let expected = match answer.refusals.first() {
        Some(refusal) if refusal.refusal() == Some(Refusal::Length(0)) => refusal.expected(),
        None if answer.is_unseen => of_mark.expected(),
        _ => return Kind::List,
    };
    messages::tuple_length(expected).map_or(Kind::List, Kind::Tuple)
}

//! What a type takes at one site, and the sites below it.

use std::sync::{Arc, OnceLock};

use super::classify::classify;
use super::probe::{Request, Step};
use super::sample::{Example, FLOAT_MARK, JUNK, MARK, Sample};
use super::site::{NextError, Site, TraceReason, Tracer};
use super::verdict::Verdict;
use crate::assumptions::{Parser, type_names};
use crate::error::Error;
use crate::error::refusal::Refusal;
use crate::kind::Kind;

/// How the kind of a want is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Evidence {
    /// The type has asked for it, and may be shown any value.
    #[default]
    Asked,
    /// The same for one of the standard library's strings, which take any text.
    PlainString,
    /// The type has asked for it, and is shown only the file's cells. See the module's description.
    Spared,
    /// Such a type has asked for "any value", so the header decides on the kind.
    SparedAnyShape,
    /// The type asks only for "any value", but has named the kind when it refused the mark.
    Inferred,
    /// The same for a visitor of its own, which has taken made-up values of the kind.
    Tried,
}

/// Facts that few cells need are found when one first does.
#[derive(Debug, Default)]
pub(crate) struct Want {
    /// `None` if the type cannot be asked, as when it is read through a `DeserializeSeed`.
    pub(super) site: Option<Site>,
    pub(super) request: Request,
    pub(super) parser: Parser,
    pub(super) evidence: Evidence,
    pub(super) is_variant: bool,
    /// For [`Kind::Any`] behind a buffer, where a map cannot ask for its keys as text.
    pub(super) has_text_keys: bool,
    /// The names of the tag and the content, if the type is an adjacently tagged enum.
    pub(super) adjacent: Option<[&'static str; 2]>,
    /// For [`Kind::Choice`]: whether the type goes on with a default if nothing fits.
    pub(super) has_fallback: bool,
    /// Whether the type is an alternative of such a choice.
    pub(super) falls_back: bool,
    /// For [`Kind::Choice`], in the order in which they are tried. For a type that
    /// `takes_any_shape`, the containers among them.
    pub(super) alternatives: Vec<Alternative>,
    pub(super) takes_null: OnceLock<bool>,
    pub(super) takes_empty: OnceLock<bool>,
    pub(super) is_picky: OnceLock<bool>,
    pub(super) takes_no_text: OnceLock<bool>,
    pub(super) texts_taken: OnceLock<u32>,
}

/// One of several kinds of value that a type takes, such as a variant of an untagged enum.
#[derive(Debug)]
pub(crate) struct Alternative {
    pub want: Arc<Want>,
    /// How many errors the type drops before it tries this one.
    pub errors_before: usize,
}

impl Want {
    pub fn of_record(tracer: Tracer<'static>) -> Arc<Self> {
        Self::at(Site::root(tracer, TraceReason::Record))
    }

    /// For a part of a record whose type is known only once it is read.
    pub fn of_part(tracer: Tracer<'static>) -> Arc<Self> {
        Self::at(Site::root(tracer, TraceReason::Part))
    }

    /// What a type has asked for, where it cannot be asked anything back.
    #[inline(never)]
    pub fn untraced(kind: Kind) -> Arc<Self> {
        Arc::new(Self { request: Request { kind, ..Request::default() }, ..Self::default() })
    }

    /// What the parts of a value take, if the whole takes any value.
    pub fn part_of_any(self: &Arc<Self>) -> Arc<Self> {
        if !self.is_traced() {
            return Arc::clone(self);
        }
        let request = Request { kind: self.kind(), ..Request::default() };
        let has_text_keys = self.kind() == Kind::Any && !self.is_direct();
        Arc::new(Self { request, has_text_keys, ..Self::default() })
    }

    pub(super) fn inferred(site: Site, kind: Kind) -> Self {
        let request = Request { kind, ..Request::default() };
        Self { site: Some(site), request, evidence: Evidence::Inferred, ..Self::default() }
    }

    pub(super) fn at(site: Site) -> Arc<Self> {
        if !site.is_direct() && !site.may_be_direct() {
            return Arc::new(classify(site));
        }
        let request = site.request();
        let Request { kind, asker, visitor, product, .. } = request;
        let may_be_buffer = kind == Kind::Any && type_names::may_be_buffer(product);
        let is_direct = site.is_direct() || request.is_optional || !may_be_buffer;
        let site = if is_direct { site.direct() } else { site };
        let is_spared = site.reason != TraceReason::Header
            && !may_be_buffer
            && !type_names::is_harmless(asker, visitor, product);
        let parser = type_names::parser_of_visitor(visitor, product);
        if kind == Kind::Any && !is_spared {
            let mut want = classify(site);
            // A type that refuses nothing and is no buffer keeps all that it is shown.
            let is_value =
                is_direct && want.kind() == Kind::Silent && !type_names::is_buffer(product);
            want.request =
                Request { kind: if is_value { Kind::Any } else { want.kind() }, ..request };
            if !may_be_buffer {
                want.parser = parser;
            }
            return Arc::new(want);
        }
        let evidence = match is_spared {
            true => Evidence::Spared,
            false if type_names::is_plain_string(asker) => Evidence::PlainString,
            false => Evidence::Asked,
        };
        let mut want = Self { site: Some(site), request, parser, evidence, ..Self::default() };
        match kind {
            Kind::Any if parser == Parser::Decimal => want.request.kind = Kind::Decimal,
            Kind::Any => want.find_containers(),
            Kind::Map if want.hides_fields() => want.request.kind = Kind::Hidden,
            Kind::Struct(&[tag, content]) if want.is_tag(tag) => {
                (want.adjacent, want.request.kind) = (Some([tag, content]), Kind::Hidden);
            }
            _ => {}
        }
        Arc::new(want)
    }

    /// What the type asks for one step further in.
    pub(super) fn request_below(&self, step: Step) -> Request {
        self.site.as_ref().map(|site| site.child(step).request()).unwrap_or_default()
    }

    /// Whether a type that takes a map is a struct, as one with a flattened field is.
    fn hides_fields(&self) -> bool {
        if type_names::is_known_collection(self.request.visitor) {
            return false;
        }
        let key = self.request_below(Step::FIRST_KEY);
        key.kind == Kind::Identifier
            || (self.takes_any_shape() && type_names::is_buffer(key.product))
            || self.request_below(Step::value_of(Sample::text(JUNK))).kind == Kind::Ignored
    }

    /// Whether the struct is an adjacently tagged enum, whose field of this name is the enum again.
    fn is_tag(&self, field: &'static str) -> bool {
        let asked = self.request_below(Step::value_of(Sample::text(field)));
        matches!(asked.kind, Kind::Enum(_)) && asked.name == self.name() && !asked.name.is_empty()
    }

    /// For a spared type that asks for any value. It takes lists if it asks for an item of one, and
    /// maps if it asks for a key.
    fn find_containers(&mut self) {
        self.evidence = Evidence::SparedAnyShape;
        let map = if self.hides_fields() { Kind::Hidden } else { Kind::Map };
        for (step, kind) in [(Step::FIRST_ITEM, Kind::List), (Step::FIRST_KEY, map)] {
            if self.request_below(step).kind != Kind::Unknown {
                let want = Arc::new(Self {
                    site: self.site.clone(),
                    request: Request { kind, ..self.request },
                    evidence: Evidence::SparedAnyShape,
                    ..Self::default()
                });
                self.alternatives.push(Alternative { want, errors_before: 0 });
            }
        }
    }

    pub fn kind(&self) -> Kind {
        self.request.kind
    }

    /// What serde calls the struct or enum, if it has said so.
    pub fn name(&self) -> &'static str {
        self.request.name
    }

    pub fn parser(&self) -> Parser {
        self.parser
    }

    /// Whether a record of this type has the same columns whatever the file.
    pub fn tells_columns(&self) -> bool {
        let is_fixed =
            matches!(self.kind(), Kind::Struct(_) | Kind::Tuple(_)) || self.kind().is_scalar();
        (is_fixed && !self.is_inferred()) || self.is_adjacently_tagged()
    }

    pub fn is_traced(&self) -> bool {
        self.site.is_some()
    }

    pub fn is_inferred(&self) -> bool {
        matches!(self.evidence, Evidence::Inferred | Evidence::Tried)
    }

    pub fn is_spared(&self) -> bool {
        matches!(self.evidence, Evidence::Spared | Evidence::SparedAnyShape)
    }

    /// Whether the kind rests on a few made-up values, which a visitor of its own has taken.
    pub fn is_by_trial(&self) -> bool {
        self.evidence == Evidence::Tried
    }

    pub fn takes_any_shape(&self) -> bool {
        self.evidence == Evidence::SparedAnyShape
    }

    pub fn may_keep_text(&self) -> bool {
        self.request.may_keep_text || type_names::is_inline_string(self.request.product)
    }

    pub fn has_text_keys(&self) -> bool {
        self.has_text_keys
    }

    pub fn is_adjacently_tagged(&self) -> bool {
        self.adjacent.is_some()
    }

    /// Whether the type's errors come while its cell is read, and not later from a buffer.
    pub fn is_direct(&self) -> bool {
        self.site.as_ref().is_none_or(Site::is_direct)
    }

    /// Whether the type has asked for this very value, and gives its verdict on it as its result.
    pub fn answers_for_itself(&self) -> bool {
        self.is_direct() && !self.is_variant && !self.falls_back
    }

    /// Whether the type is known to be an `Option`, without asking it.
    pub fn is_option(&self) -> bool {
        self.request.is_optional
    }

    /// Whether the type is one of several alternatives.
    pub fn is_variant(&self) -> bool {
        self.is_variant
    }

    pub fn alternatives(&self) -> &[Alternative] {
        &self.alternatives
    }

    /// Whether this is one of the standard library's string types, which take any text.
    pub fn is_plain_string(&self) -> bool {
        self.evidence == Evidence::PlainString
    }

    /// Whether this is a derived struct, which also takes its fields as a sequence.
    pub fn is_derived(&self) -> bool {
        type_names::is_derived_visitor(self.request.visitor)
    }

    /// Whether the type will ask and answer the same in any other document. A user's own code may
    /// not, and there may be such code behind any buffer.
    pub fn is_fixed(&self) -> bool {
        let Request { kind, asker, visitor, product, .. } = self.request;
        kind != Kind::Hidden
            && !self.is_inferred()
            && type_names::is_harmless(asker, visitor, product)
    }

    /// Whether an empty cell may be a value to a map of this type, and not a key that the map lacks.
    pub fn is_there_when_empty(&self) -> bool {
        let is_there =
            |it: &Alternative| !it.want.kind().is_scalar() && it.want.is_there_when_empty();
        match self.kind() {
            // Such a type is not asked before there is an empty cell.
            Kind::Any if self.is_spared() => true,
            _ if self.takes_null() => true,
            Kind::Choice => self.alternatives.iter().any(is_there),
            Kind::Struct(_) | Kind::Tuple(_) | Kind::Hidden | Kind::Enum(_) | Kind::Bytes => false,
            _ => self.is_spared() || self.takes_empty(),
        }
    }

    pub fn takes_null(&self) -> bool {
        let takes_null = || {
            let is_alternative_null = |it: &Alternative| it.want.takes_null();
            (!self.has_fallback && self.takes(&Sample::Null))
                || (self.is_inferred() && self.alternatives.iter().any(is_alternative_null))
        };
        self.is_option()
            || ((self.is_inferred() || self.takes_any_shape())
                && *self.takes_null.get_or_init(takes_null))
    }

    /// Whether the type takes what an empty cell is to its kind: `""`, `[]` and so on.
    pub fn takes_empty(&self) -> bool {
        let Some(site) = self.site.as_ref().filter(|_| !self.is_plain_string()) else {
            return true;
        };
        *self.takes_empty.get_or_init(|| match self.kind() {
            Kind::Unit | Kind::UnitVariant | Kind::Verbatim | Kind::Ignored | Kind::Unknown => true,
            Kind::Choice => {
                let takes =
                    |it: &Alternative| !it.want.kind().is_container() && it.want.takes_empty();
                self.alternatives.iter().any(takes)
            }
            Kind::Bytes => self.takes(&Sample::Bytes(Default::default())),
            // If an earlier variant takes `[]`, it is still the value to show.
            Kind::List => !matches!(site.judge(&Sample::list(Vec::new())), Verdict::Refused(_)),
            Kind::Map => self.takes(&Sample::map(Vec::new())),
            Kind::Struct(_) | Kind::Hidden => {
                site.ask(&Sample::map(Vec::new())).refusals.is_empty()
            }
            _ => match self.only_container("") {
                Some(container) => container.takes_empty(),
                None => self.takes(&Sample::text("")),
            },
        })
    }

    /// For a visitor of the user's that asks for any value, but has no use for text: the list or map
    /// that it takes. A plain cell's own `text` shows whether that is so.
    pub fn only_container(&self, text: &str) -> Option<&Arc<Self>> {
        let container = self.alternatives.first().filter(|_| self.takes_any_shape())?;
        let takes_no_text = || match self.verdict(None, &Sample::text(text)) {
            Verdict::Refused(error) => error.refusal() == Some(Refusal::Scalar),
            _ => false,
        };
        self.takes_no_text.get_or_init(takes_no_text).then_some(&container.want)
    }

    /// Whether a type behind a buffer refuses `[]` for its length, as a tuple does.
    pub fn has_least_length(&self) -> bool {
        self.is_inferred() && self.refusal_of(&Sample::list(Vec::new())) == Some(Refusal::Length(0))
    }

    /// Whether the type seems to refuse some values of its kind, as a date does among texts. Asking
    /// it about each cell is slow, and is at first spared where it does not.
    pub fn is_picky(&self) -> bool {
        let Some(site) = self.site.as_ref().filter(|_| !self.is_spared()) else { return false };
        *self.is_picky.get_or_init(|| {
            let refuses =
                |all: &[Sample<'static>]| all.iter().any(|it| site.ask(it).of_scalar().is_some());
            match self.kind() {
                _ if self.is_plain_string() => false,
                Kind::Text | Kind::Decimal | Kind::Any => {
                    refuses(&[Sample::text(JUNK), Sample::text("1")])
                }
                Kind::Integer(width) => refuses(&[0, 77, width.max_u64()].map(Sample::Unsigned)),
                Kind::Number => refuses(&[Sample::Unsigned(77), Sample::Signed(-1), FLOAT_MARK]),
                Kind::F32 | Kind::F64 => refuses(&[Sample::Float(-1e9), Sample::Float(1e9)]),
                _ => false,
            }
        })
    }

    /// Whether [`Self::texts_taken`] has found nothing, so that no text is ever respelled.
    #[inline]
    pub fn takes_text_as_it_stands(&self) -> bool {
        self.texts_taken.get() == Some(&0)
    }

    /// One bit for each of `texts` that a picky type takes. They have to be the same in every call.
    pub fn texts_taken(&self, texts: &[&'static str]) -> u32 {
        *self.texts_taken.get_or_init(|| {
            let mut taken = 0;
            if let Some(site) = self.site.as_ref().filter(|_| self.is_picky()) {
                for (at, text) in texts.iter().enumerate() {
                    taken |=
                        u32::from(self.is_taken_without_fallback(site.judge(&Sample::text(text))))
                            << at;
                }
            }
            taken
        })
    }

    /// Whether the type goes on whatever it is shown, as one with a default for bad values does.
    pub fn takes_anything(&self) -> bool {
        let is_asked = self.answers_for_itself() && !self.takes_any_shape();
        self.has_fallback || (is_asked && self.takes(&Sample::Poison))
    }

    /// The first error that the type raises for a made-up value.
    pub(super) fn refusal_of(&self, sample: &Sample<'static>) -> Option<Refusal> {
        self.site.as_ref()?.ask(sample).first()
    }

    fn takes(&self, sample: &Sample<'static>) -> bool {
        self.site.as_ref().is_some_and(|site| site.takes(sample))
    }

    /// The type's verdict on a value from a record, whose own tracer is the `lender`.
    pub fn verdict<'de>(&self, lender: Option<Tracer<'de>>, value: &Sample<'de>) -> Verdict {
        self.site.as_ref().map_or(Verdict::Unseen, |site| site.judge_real(lender, value))
    }

    /// Whether the verdict leaves no reason to try another spelling. A type that falls back on a
    /// default takes any, but has no value for one that raises an error.
    pub fn is_taken_without_fallback(&self, verdict: Verdict) -> bool {
        match verdict {
            Verdict::Taken(dropped) => dropped.is_empty() || !self.falls_back,
            Verdict::Refused(_) | Verdict::Unseen => false,
        }
    }

    /// The errors that the type raises for a value from a record, whether it returns them or not.
    pub fn errors_for<'de>(&self, lender: Option<Tracer<'de>>, value: &Sample<'de>) -> Vec<Error> {
        let Some(site) = &self.site else { return Vec::new() };
        site.answer(site.log(lender, value, None)).refusals
    }

    /// The want one step further in.
    fn below(&self, step: Step) -> Arc<Self> {
        let Some(site) = &self.site else { return Self::untraced(Kind::Unknown) };
        let is_direct = !self.is_inferred() && self.kind() != Kind::Hidden;
        Self::at(if is_direct { site.child(step).direct() } else { site.child(step) })
    }

    pub fn item(&self) -> Arc<Self> {
        self.below(Step::FIRST_ITEM)
    }

    /// The field of a struct that lists its fields, or the data of an enum's variant.
    pub fn named(&self, name: Sample<'static>) -> Arc<Self> {
        let is_enum = matches!(self.kind(), Kind::Enum(_));
        self.below(if is_enum { Step::Data { name } } else { Step::value_of(name) })
    }

    /// The item that follows those `before` in a tuple of `length`.
    pub fn item_after(&self, before: &[Example<'static>], length: usize) -> Arc<Self> {
        let Some(site) = &self.site else { return Self::untraced(Kind::Unknown) };
        let step = Step::Item { before: Some(before.iter().map(|it| it.value.clone()).collect()) };
        if !self.is_inferred() {
            return Self::at(site.child(step).direct());
        }
        let child = site.child(step).after_errors(before.iter().map(|it| it.dropped).sum());
        if before.len() + 1 >= length {
            return Self::at(child);
        }
        Self::at(match site.ask(&Sample::list(Vec::new())).refusals.first() {
            Some(error) => child.followed_by(NextError::TooShort {
                length: before.len() + 1,
                tuple: error.expected().into(),
            }),
            None => child,
        })
    }

    /// A map's key.
    pub fn key(&self) -> Arc<Self> {
        let Some(site) = &self.site else { return Self::untraced(Kind::Unknown) };
        let first = site.child(Step::FIRST_KEY);
        if site.is_direct() && !type_names::may_be_buffer(first.request().product) {
            return Self::at(first.direct());
        }
        // A buffered key may be judged only with its value, as `serde_with::KeyValueMap` does it.
        let values = [Sample::Poison, Sample::map(Vec::new()), Sample::list(Vec::new())];
        let sites = values.map(|value| site.child(Step::Key { value }));
        let first_error = |site: &Site, key| site.ask(key).refusals.into_iter().next();
        let is_heard = |site: &&Site| {
            let errors = first_error(site, &MARK).zip(first_error(site, &Sample::Poison));
            errors.is_some_and(|(a, b)| !a.is_same_refusal(&b))
        };
        let site = sites.iter().find(is_heard).unwrap_or(&sites[0]);
        // Whichever key is taken, the value is refused next. The first key that is taken shows how.
        const KEYS: &[Sample<'static>] =
            &[Sample::text("1"), Sample::Unsigned(1), Sample::Bool(true), Sample::Null];
        let next =
            KEYS.iter().find_map(|key| first_error(site, key).filter(Error::is_about_poison));
        Self::at(site.clone().followed_by(next.map_or(NextError::OfPoison, NextError::Same)))
    }

    /// A map's value, for a key that the map takes.
    pub fn value(&self, key: &Example<'static>) -> Arc<Self> {
        let Some(site) = &self.site else { return Self::untraced(Kind::Unknown) };
        let child = site.child(Step::value_of(key.value.clone()));
        Self::at(if self.is_inferred() { child.after_errors(key.dropped) } else { child.direct() })
    }
}

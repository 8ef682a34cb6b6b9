//! What a type takes at one site, and the sites below it.

use std::sync::{Arc, OnceLock};

use super::kind::Kind;
use super::probe::{Request, Step};
use super::sample::{Example, FLOAT_MARK, JUNK, MARK, Sample};
use super::site::{Sequel, Site, Tracer};
use crate::error::Error;
use crate::error::refusal::Refusal;

/// Facts that few cells need are found when one first does. They depend on the type alone.
#[derive(Debug, Default)]
pub(crate) struct Want {
    /// `None` if the type cannot be asked, as under a bare [`Deserializer`](crate::Deserializer).
    pub(super) site: Option<Site>,
    pub(super) request: Request,
    /// Whether the kind is inferred, as the type only asks for "any value".
    pub(super) is_inferred: bool,
    pub(super) is_variant: bool,
    /// For [`Kind::Any`] behind a buffer, where a map cannot ask for its keys as text.
    pub has_text_keys: bool,
    /// The names of the tag and the content, if the type is an adjacently tagged enum.
    pub(super) adjacent: Option<[&'static str; 2]>,
    /// For [`Kind::Choice`]: whether the type goes on with a default if nothing fits.
    pub(super) has_fallback: bool,
    /// For [`Kind::Choice`], in the order in which they are tried, each with the number of
    /// refusals that come before it.
    pub(super) choices: Vec<(Arc<Want>, usize)>,
    pub(super) takes_null: OnceLock<bool>,
    pub(super) takes_empty: OnceLock<bool>,
    pub(super) is_picky: OnceLock<bool>,
    pub(super) texts_taken: OnceLock<u32>,
}

impl Want {
    #[inline(never)]
    pub fn of_record(tracer: Tracer<'static>) -> Arc<Self> {
        Self::at(Site::record(tracer))
    }

    /// What a type has asked for, where it cannot be asked anything back.
    pub fn untraced(kind: Kind) -> Arc<Self> {
        Arc::new(Self { request: Request { kind, ..Request::default() }, ..Self::default() })
    }

    /// What the parts of a value take, if the whole takes any value.
    pub fn part_of_any(self: &Arc<Self>) -> Arc<Self> {
        let request = Request { kind: self.kind(), ..Request::default() };
        let has_text_keys = self.kind() == Kind::Any && !self.is_direct();
        if self.is_traced() {
            Arc::new(Self { request, has_text_keys, ..Self::default() })
        } else {
            Arc::clone(self)
        }
    }

    pub(super) fn inferred(site: Site, kind: Kind) -> Self {
        let request = Request { kind, ..Request::default() };
        Self { site: Some(site), request, is_inferred: true, ..Self::default() }
    }

    pub(super) fn at(site: Site) -> Arc<Self> {
        Self::at_with(site, true)
    }

    /// With `is_lenient` unset, a refusal that is swallowed is taken for a refusal all the same.
    pub(super) fn at_with(mut site: Site, is_lenient: bool) -> Arc<Self> {
        if !site.is_direct() && !site.may_be_direct() {
            return Arc::new(classify(site, is_lenient));
        }
        let request = site.request();
        site.inference = site.inference.or(request.inference);
        if request.kind == Kind::Any {
            let is_direct = site.is_direct() || request.is_optional || site.refuses_at_once(&MARK);
            let mut want = classify(if is_direct { site.direct() } else { site }, is_lenient);
            // A value type that refuses nothing is no buffer, and keeps all that it is shown.
            let is_value = is_direct && request.product.is_some_and(|it| !is_buffer(it));
            let kind =
                if is_value && want.kind() == Kind::Silent { Kind::Any } else { want.kind() };
            want.request = Request { kind, product: None, ..request };
            return Arc::new(want);
        }
        let mut want = Self { site: Some(site.direct()), request, ..Self::default() };
        if want.hides_fields() {
            want.request.kind = Kind::Hidden;
        }
        Arc::new(want)
    }

    /// Whether the request says less than the type knows. A struct with a flattened field asks for
    /// a map, and an adjacently tagged enum for a struct of its tag and content.
    fn hides_fields(&mut self) -> bool {
        let Self { site: Some(site), request: Request { kind, name, .. }, .. } = self else {
            return false;
        };
        let value = |name| Step::Value { key: Sample::text(name), others: None, except: None };
        match *kind {
            Kind::Map => {
                site.child(Step::Key(Sample::Null)).request().kind == Kind::Identifier
                    || site.child(value(JUNK)).request().kind == Kind::Ignored
            }
            Kind::Struct(&[tag, content]) if !name.is_empty() => {
                let asked = site.child(value(tag)).request();
                if matches!(asked.kind, Kind::Enum(_)) && asked.name == *name {
                    // Content that comes before its tag goes into a buffer.
                    site.inference = site.child(value(content)).request().inference;
                    self.adjacent = site.inference.map(|_| [tag, content]);
                }
                self.adjacent.is_some()
            }
            _ => false,
        }
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        self.request.kind
    }

    /// What serde calls the struct or enum, if it has said so.
    pub fn name(&self) -> &'static str {
        self.request.name
    }

    /// Whether a record of this type has the same columns whatever the file.
    pub fn tells_columns(&self) -> bool {
        let is_fixed =
            matches!(self.kind(), Kind::Struct(_) | Kind::Tuple(_)) || self.kind().is_scalar();
        (is_fixed && !self.is_inferred) || self.adjacent.is_some()
    }

    #[inline]
    pub fn is_traced(&self) -> bool {
        self.site.is_some()
    }

    pub fn is_inferred(&self) -> bool {
        self.is_inferred
    }

    /// Whether the type's errors come while its cell is read, and not later from a buffer.
    pub fn is_direct(&self) -> bool {
        self.site.as_ref().is_none_or(Site::is_direct)
    }

    /// Whether the type is known to be an `Option`, without asking it.
    pub fn is_option(&self) -> bool {
        self.request.is_optional
    }

    /// Whether the type is a variant of an untagged enum that has others to try.
    pub fn is_variant(&self) -> bool {
        self.is_variant
    }

    /// Whether an empty cell is a value to a map of this type, and not a key that the map lacks.
    pub fn is_there_when_empty(&self) -> bool {
        let has_parts = |(choice, _): &(Arc<Self>, usize)| !choice.kind().is_scalar();
        match self.kind() {
            _ if self.takes_null() => true,
            Kind::Choice => {
                self.choices.iter().any(|it| has_parts(it) && it.0.is_there_when_empty())
            }
            Kind::Struct(_) | Kind::Tuple(_) | Kind::Hidden | Kind::Enum(_) | Kind::Bytes => false,
            _ => self.takes_empty(),
        }
    }

    pub fn choices(&self) -> &[(Arc<Want>, usize)] {
        &self.choices
    }

    /// Whether this is one of the standard library's string types, which take any text.
    pub fn is_plain_string(&self) -> bool {
        let seed = self.request.seed;
        let seed = seed.strip_prefix("core::option::Option<").unwrap_or(seed);
        ["alloc::string::String", "&str", "alloc::boxed::Box<str>", "alloc::borrow::Cow<"]
            .iter()
            .any(|name| seed.starts_with(name))
    }

    /// Whether this is a derived struct, which also takes its fields as a sequence.
    pub fn is_derived(&self) -> bool {
        self.request.visitor.contains("::deserialize::__Visitor")
            && !self.request.visitor.starts_with("serde_with::")
            && self.request.visitor.rsplit("::deserialize::").next().is_some_and(|last| {
                last.starts_with("__Visitor")
                    && last.matches('<').count() == last.matches('>').count()
            })
    }

    /// Whether the type is what its own visitor makes, or a derived struct. Another may choose what
    /// it asks for at run time, and so may any behind a buffer.
    pub fn is_fixed(&self) -> bool {
        let Request { kind, seed, product, .. } = self.request;
        match kind {
            Kind::Hidden => false,
            _ if self.is_inferred => false,
            Kind::Struct(_) => self.is_derived(),
            _ => product.is_none_or(|product| seed.is_empty() || seed.contains(product)),
        }
    }

    pub fn takes_null(&self) -> bool {
        let takes_null = || {
            (!self.has_fallback && self.takes(&Sample::Null))
                || self.choices.iter().any(|(choice, _)| choice.takes_null())
        };
        self.is_option() || (self.is_inferred && *self.takes_null.get_or_init(takes_null))
    }

    /// Whether the type takes what an empty cell is to its kind: `""`, `[]` and so on.
    pub fn takes_empty(&self) -> bool {
        *self.takes_empty.get_or_init(|| match self.kind() {
            _ if self.site.is_none() || self.is_plain_string() => true,
            Kind::Unit | Kind::UnitVariant | Kind::Verbatim | Kind::Ignored | Kind::Unknown => true,
            Kind::Choice => {
                self.choices.iter().any(|(it, _)| !it.kind().is_container() && it.takes_empty())
            }
            Kind::Bytes => self.takes(&Sample::Bytes(Default::default())),
            Kind::List => self.takes(&Sample::list(Vec::new())) || self.is_shadowed_list(),
            Kind::Map => self.takes(&Sample::map(Vec::new())),
            Kind::Struct(_) | Kind::Hidden => {
                self.site.iter().any(|site| site.ask(&Sample::map(Vec::new())).refusals.is_empty())
            }
            _ => self.takes(&Sample::text("")),
        })
    }

    /// Whether a type behind a buffer refuses `[]` for its length, as a tuple does.
    pub fn has_least_length(&self) -> bool {
        let mut site = self.site.iter().filter(|_| self.is_inferred);
        site.any(|site| site.ask(&Sample::list(Vec::new())).first() == Some(Refusal::Length(0)))
    }

    fn is_shadowed_list(&self) -> bool {
        self.site.as_ref().is_some_and(|site| site.ask(&Sample::list(Vec::new())).is_shadowed)
    }

    /// Whether the type refuses some values of its kind, as a date does among texts.
    pub fn is_picky(&self) -> bool {
        *self.is_picky.get_or_init(|| {
            let samples = match self.kind() {
                _ if self.is_plain_string() => Vec::new(),
                Kind::Text | Kind::Decimal | Kind::Any => [JUNK, "1"].map(Sample::text).into(),
                Kind::Integer(width) => {
                    [0, 77, width.max().try_into().unwrap_or(u64::MAX)].map(Sample::Unsigned).into()
                }
                Kind::Number => vec![Sample::Unsigned(77), Sample::Signed(-1), FLOAT_MARK],
                Kind::F32 | Kind::F64 => [-1e9, 1e9].map(Sample::Float).into(),
                _ => Vec::new(),
            };
            let site = self.site.as_ref();
            samples.iter().any(|sample| site.is_some_and(|it| it.ask(sample).of_scalar().is_some()))
        })
    }

    /// Whether [`Self::texts_taken`] has found nothing, so that no text is ever respelled.
    #[inline]
    pub fn takes_text_as_it_stands(&self) -> bool {
        self.texts_taken.get() == Some(&0)
    }

    /// One bit for each of `texts` that the type takes. They have to be the same in every call.
    pub fn texts_taken(&self, texts: &[&'static str]) -> u32 {
        *self.texts_taken.get_or_init(|| {
            let bit =
                |(at, text): (u32, &&'static str)| u32::from(self.takes(&Sample::text(text))) << at;
            if self.is_picky() { (0..).zip(texts).map(bit).sum() } else { 0 }
        })
    }

    /// Whether the type goes on whatever it is shown, as one with a default for bad values does.
    pub fn takes_anything(&self) -> bool {
        self.has_fallback
            || self.site.as_ref().is_some_and(|site| site.shrugs_off(&site.ask(&Sample::Poison)))
    }

    fn takes(&self, sample: &Sample<'static>) -> bool {
        self.site.as_ref().is_some_and(|site| site.takes(sample))
    }

    /// The type's error for a value from a record.
    pub fn refusal_of<'de>(&self, tracer: Tracer<'de>, value: &Sample<'de>) -> Option<Error> {
        let site = self.site.as_ref()?;
        let answer = site.ask_with(tracer, value);
        answer.of_scalar().filter(|_| !site.shrugs_off(&answer)).cloned()
    }

    /// The message of its own that a struct raises for a value from a record, and then drops.
    pub fn swallowed_check<'de>(
        &self,
        tracer: Tracer<'de>,
        example: &Example<'de>,
    ) -> Option<Error> {
        let refusals = self.site.as_ref()?.ask_with(tracer, &example.value).refusals;
        let is_unexpected = refusals.len() > example.noise;
        refusals.into_iter().rfind(|it| is_unexpected && it.refusal() == Some(Refusal::Custom))
    }

    /// The want one step further in.
    fn below(&self, step: Step) -> Arc<Self> {
        let Some(site) = &self.site else { return Self::untraced(Kind::Unknown) };
        let (child, is_direct) =
            (site.child(step), !self.is_inferred && self.kind() != Kind::Hidden);
        Self::at(if is_direct { child.direct() } else { child })
    }

    pub fn item(&self) -> Arc<Self> {
        self.below(Step::Item(None))
    }

    /// The field of a struct that lists its fields, or the data of an enum's variant.
    pub fn named(&self, name: Sample<'static>) -> Arc<Self> {
        self.below(Step::Value { key: name, others: None, except: None })
    }

    /// The item of a tuple of `length` that comes after these.
    pub fn after(&self, before: &[Example<'static>], length: usize) -> Arc<Self> {
        let Some(site) = &self.site else { return Self::untraced(Kind::Unknown) };
        let step = Step::Item(Some(before.iter().map(|item| item.value.clone()).collect()));
        if !self.is_inferred {
            return Self::at(site.child(step).direct());
        }
        let child = site.child(step).variant(before.iter().map(|item| item.noise).sum(), 0);
        let of_empty =
            (before.len() + 1 < length).then(|| site.ask(&Sample::list(Vec::new())).refusals);
        let sequel = |refusal: &Error| Sequel::Length(before.len() + 1, refusal.expected().into());
        Self::at(of_empty.iter().flatten().take(1).map(sequel).fold(child, Site::followed_by))
    }

    /// A map's key.
    pub fn key(&self) -> Arc<Self> {
        let Some(site) = &self.site else { return Self::untraced(Kind::Unknown) };
        let direct = site.child(Step::Key(Sample::Null));
        if site.is_direct() && (direct.request().kind != Kind::Any || direct.refuses_at_once(&MARK))
        {
            return Self::at(direct.direct());
        }
        // A buffered key may be judged only with its value, as `serde_with::KeyValueMap` does it.
        let values = [Sample::Poison, Sample::map(Vec::new()), Sample::list(Vec::new())];
        let sites = values.map(|value| site.child(Step::Key(value)));
        let is_heard = |site: &&Site| {
            let [a, b] =
                [MARK, Sample::Poison].map(|key| site.ask(&key).refusals.into_iter().next());
            a.zip(b).is_some_and(|(a, b)| !a.is_same_refusal(&b))
        };
        let site = sites.iter().find(is_heard).unwrap_or(&sites[0]);
        // Whichever key is taken, the value is refused next. Two keys that agree show how.
        let keys = [Sample::text("1"), Sample::Unsigned(1), Sample::Bool(true), Sample::Null];
        let refusals = keys.iter().filter_map(|key| site.ask(key).refusals.into_iter().next());
        let sequel = refusals.into_iter().find(is_about_poison);
        Self::at(site.clone().followed_by(sequel.map_or(Sequel::OfPoison, Sequel::Refusal)))
    }

    /// A map's value, for a key that the map takes.
    pub fn value(&self, key: &Example<'static>) -> Arc<Self> {
        let Some(site) = &self.site else { return Self::untraced(Kind::Unknown) };
        let child = site.child(Step::Value { key: key.value.clone(), others: None, except: None });
        Self::at(if self.is_inferred { child.variant(key.noise, 0) } else { child.direct() })
    }
}

#[inline(never)]
fn classify(site: Site, is_lenient: bool) -> Want {
    site.inference.map_or_else(Want::default, |inference| (inference.classify)(site, is_lenient))
}

/// Whether the type of this name is serde's buffer, or a copy of it in another crate.
pub(crate) fn is_buffer(name: &str) -> bool {
    name.contains("::content::") && name.contains("Content")
}

/// Whether a refusal is of [`Sample::Poison`] or a part of it, and so not of a scalar beside it.
pub(super) fn is_about_poison(refusal: &Error) -> bool {
    ["a list", "a structure", "byte array"].iter().any(|found| refusal.cause().ends_with(found))
}

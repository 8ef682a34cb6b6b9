//! Making up a value that a type takes, to get past it to the places behind it.

use super::sample::{Example, Sample};
use super::site::TraceReason;
use super::survey::Survey;
use super::verdict::Verdict;
use super::want::Want;
use crate::error::Error;
use crate::error::refusal::Refusal;
use crate::kind::Kind;

/// One of these suits most types that are parsed from text.
const TEXTS: [&str; 18] = [
    "1",
    "a",
    "2001-02-03",
    "2001-02-03T04:05:06Z",
    "2001-02-03T04:05:06",
    "2001-02-03 04:05:06.0",
    "2001-02-03T04:05:06+00:00[UTC]",
    "04:05:06",
    "PT1S",
    "00000000-0000-4000-8000-000000000001",
    "127.0.0.1",
    "::1",
    "127.0.0.1:1",
    "https://example.com/",
    "a@example.com",
    "1.0.0",
    "true",
    "",
];

/// How many more containers an example may have, and how deep. It ends the search in a recursive
/// type, and then a record supplies the value: see [`Gap`](super::Gap).
pub(super) struct Room {
    containers: usize,
    deepest: usize,
}

impl Want {
    /// There is none for a type that is spared made-up values.
    pub fn example(&self) -> Option<Example<'static>> {
        // A shallow try leaves room for the variant that ends a recursion, wherever it is listed.
        let depth = self.site.as_ref()?.depth();
        let tries = if self.kind().is_scalar() { &[0][..] } else { &[1, 6] };
        tries.iter().find_map(|more| {
            self.example_within(&mut Room { containers: 48, deepest: depth + more })
        })
    }

    /// The example for an item of a tuple or the key of a map.
    ///
    /// The values after it tell their types as they are read, unless they are read through seeds. Then
    /// the only way to them is past this one, even if it is spared.
    pub fn example_to_pass(&self) -> Option<Example<'static>> {
        let mut site = self.site.clone()?;
        if !(self.is_spared() && self.request.is_seed) {
            return self.example();
        }
        site.reason = TraceReason::Header;
        Self::at(site).example()
    }

    /// The first of `texts` that the type takes.
    pub fn example_among<'t>(
        &self,
        texts: impl Iterator<Item = &'t str>,
    ) -> Option<Example<'static>> {
        texts.map(|text| Sample::Text(text.to_owned().into())).find_map(|it| self.as_example(it))
    }

    /// The value of an empty cell, if the type takes it.
    pub fn empty_example(&self) -> Option<Example<'static>> {
        let empty =
            [Sample::Null, Sample::text(""), Sample::list(Vec::new()), Sample::map(Vec::new())];
        let first = usize::from(!self.takes_null());
        empty.into_iter().skip(first).find_map(|value| self.as_example(value))
    }

    fn as_example(&self, value: Sample<'static>) -> Option<Example<'static>> {
        let Verdict::Taken(dropped) = self.site.as_ref()?.judge(&value) else { return None };
        Some(Example { value, dropped: dropped.len() })
    }

    pub(super) fn example_within(&self, room: &mut Room) -> Option<Example<'static>> {
        let site = self.site.as_ref().filter(|_| !self.is_spared())?;
        let first_taken = |samples: &[Sample<'static>]| {
            samples.iter().find_map(|sample| self.as_example(sample.clone()))
        };
        let kind = self.kind();
        let may_be_null =
            self.is_option() || (self.is_inferred() && !kind.is_scalar() && kind != Kind::Choice);
        if let Some(null) = may_be_null.then(|| self.as_example(Sample::Null)).flatten() {
            return Some(null);
        }
        if !kind.is_scalar() {
            room.containers =
                room.containers.checked_sub(1).filter(|_| site.depth() <= room.deepest)?;
        }
        let example = match kind {
            Kind::Bool => first_taken(&[true, false].map(Sample::Bool)),
            Kind::Integer(width) => {
                let min = width.min().try_into().unwrap_or(i64::MIN);
                first_taken(&[1, 0, 100, 2001, width.max_u64()].map(Sample::Unsigned))
                    .or_else(|| first_taken(&[Sample::Signed(min)]))
            }
            Kind::F32 | Kind::F64 | Kind::Number => {
                first_taken(&[Sample::Float(1.0), Sample::Float(0.5), Sample::Unsigned(1)])
            }
            Kind::Char | Kind::Text | Kind::Decimal | Kind::Identifier | Kind::Any => {
                TEXTS.iter().find_map(|text| self.as_example(Sample::text(text)))
            }
            Kind::Bytes => {
                let zeros = |count: usize| Sample::Bytes([0; 64][..count].into());
                [0, 1, 4, 8, 16, 20, 32, 64].iter().find_map(|&count| self.as_example(zeros(count)))
            }
            Kind::Raw(name) => first_taken(&[Sample::entry(name, Sample::text("1"))]),
            Kind::List => {
                first_taken(&[Sample::list(Vec::new())]).or_else(|| self.shortest_list(room))
            }
            Kind::Tuple(length) => {
                let mut items = Vec::new();
                while items.len() < length {
                    items.push(self.item_after(&items, length).example_within(room)?);
                }
                Some(list(items))
            }
            Kind::Struct(_) => self.smallest_struct(&mut |field| field.example_within(room)).value,
            Kind::Map | Kind::Hidden => Survey::of(self)?.example(room),
            Kind::Enum(names) => self.variant_example(names, room),
            // A scalar is the shortest way out of a recursive enum.
            Kind::Choice => [true, false].iter().find_map(|&is_scalar| {
                let mut variants =
                    self.alternatives.iter().filter(|it| it.want.kind().is_scalar() == is_scalar);
                variants.find_map(|it| Some(it.want.example_within(room)?.after(it.errors_before)))
            }),
            _ => first_taken(&[Sample::Null]),
        };
        // What is right in every part can still raise an error as a whole.
        let is_as_expected = |example: &Example<'static>| {
            let answer = site.ask(&example.value);
            !answer.is_unseen && answer.refusals.get(example.dropped).is_none_or(Error::is_lack)
        };
        let example = match example {
            Some(example) if kind.is_scalar() || is_as_expected(&example) => Some(example),
            example => example.and_then(|example| self.as_example(example.value)),
        };
        example.or_else(|| self.is_inferred().then(|| self.as_example(Sample::Null))?)
    }

    fn shortest_list(&self, room: &mut Room) -> Option<Example<'static>> {
        let mut items = Vec::new();
        loop {
            room.containers = room.containers.checked_sub(1)?;
            items.push(self.item_after(&items, usize::MAX).example_within(room)?);
            let example = list(items.clone());
            let answer = self.site.as_ref()?.ask(&example.value);
            if answer.at(example.dropped) != Some(Refusal::Length(items.len())) {
                return Some(example);
            }
        }
    }

    fn variant_example(&self, names: &[&'static str], room: &mut Room) -> Option<Example<'static>> {
        let mut units = names.iter().chain(&["a"]).map(|name| Sample::text(name));
        units.find_map(|name| self.as_example(name)).or_else(|| {
            names.iter().find_map(|&name| {
                let Example { value, dropped } =
                    self.named(Sample::text(name)).example_within(room)?;
                Some(Example { value: Sample::entry(name, value), dropped })
            })
        })
    }
}

fn list(items: Vec<Example<'static>>) -> Example<'static> {
    let dropped = items.iter().map(|item| item.dropped).sum();
    Example { value: Sample::list(items.into_iter().map(|item| item.value).collect()), dropped }
}

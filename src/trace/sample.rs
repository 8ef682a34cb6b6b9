//! Made-up values, for the places that a question has to get past.

use std::any::type_name;
use std::collections::BTreeMap;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use crate::error::{Error, Result};

/// One of these suits most types that are parsed from text.
const TEXTS: [&str; 18] = [
    "1",
    "a",
    "2001-02-03",
    "2001-02-03T04:05:06Z",
    "2001-02-03T04:05:06",
    "2001-02-03 04:05:06",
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
pub(super) const CHOICES: usize = TEXTS.len();
const DEEPEST: usize = 16;

/// Which choice each type takes. A refusal moves one type on to its next, for the next run.
#[derive(Default)]
pub(super) struct Samples {
    /// Keyed by position too, as the helper types of `deserialize_with` share one name.
    choices: BTreeMap<(&'static str, usize), usize>,
    has_changed: bool,
}

impl Samples {
    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.has_changed)
    }
}

pub(super) fn build<'de, S: DeserializeSeed<'de>>(
    samples: &mut Samples,
    seed: S,
    position: usize,
    depth: usize,
) -> Result<S::Value> {
    let key = (type_name::<S::Value>(), position);
    let choice = samples.choices.get(&key).copied().unwrap_or(0);
    let value =
        Sample { samples, choice, depth }.deeper().and_then(|sample| seed.deserialize(sample));
    if value.is_err() && !samples.has_changed && choice + 1 < CHOICES {
        samples.choices.insert(key, choice + 1);
        samples.has_changed = true;
    }
    value
}

pub(super) fn scalar<'de, V: Visitor<'de>>(choice: usize, visitor: V) -> Result<V::Value> {
    match TEXTS[choice] {
        "1" => visitor.visit_u64(1),
        "true" => visitor.visit_bool(true),
        text => visitor.visit_borrowed_str(text),
    }
}

struct Sample<'s> {
    samples: &'s mut Samples,
    choice: usize,
    depth: usize,
}

impl<'s> Sample<'s> {
    fn deeper(self) -> Result<Self> {
        match self.depth < DEEPEST {
            true => Ok(Self { depth: self.depth + 1, ..self }),
            false => Err(de::Error::custom("the type is recursive")),
        }
    }

    fn parts(self, count: usize) -> Parts<'s> {
        Parts { sample: self, positions: 0..count }
    }
}

macro_rules! visit {
    ($($method:ident)* => |$sample:pat_param, $visitor:ident| $body:expr) => {$(
        fn $method<V: Visitor<'de>>(self, $visitor: V) -> Result<V::Value> {
            let $sample = self;
            $body
        }
    )*};
}

impl<'de> Deserializer<'de> for Sample<'_> {
    type Error = Error;

    visit!(deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
        => |sample, visitor| visitor.visit_u64([1, 0, 100, 2001][sample.choice % 4]));
    visit!(deserialize_f32 deserialize_f64 => |_, visitor| visitor.visit_f64(1.0));
    visit!(deserialize_bool => |_, visitor| visitor.visit_bool(true));
    visit!(deserialize_char => |_, visitor| visitor.visit_char('a'));
    visit!(deserialize_str deserialize_string deserialize_identifier
        => |sample, visitor| visitor.visit_borrowed_str(TEXTS[sample.choice]));
    visit!(deserialize_bytes deserialize_byte_buf
        => |sample, visitor| visitor.visit_borrowed_bytes(&[0; 2 * CHOICES][..2 * sample.choice]));
    visit!(deserialize_unit deserialize_ignored_any => |_, visitor| visitor.visit_unit());
    visit!(deserialize_option => |_, visitor| visitor.visit_none());
    visit!(deserialize_any => |sample, visitor| scalar(sample.choice, visitor));
    visit!(deserialize_seq => |sample, visitor| {
        let length = sample.choice % 2;
        visitor.visit_seq(sample.parts(length))
    });
    visit!(deserialize_map => |sample, visitor| visitor.visit_map(Fields::new(sample.samples, &[])));

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self.deeper()?)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self.parts(length))
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(fields.len(), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let name = variants.get(self.choice % variants.len().max(1)).unwrap_or(&"");
        visitor.visit_enum(Variant { sample: self, name })
    }
}

struct Parts<'s> {
    sample: Sample<'s>,
    positions: std::ops::Range<usize>,
}

impl<'de> de::SeqAccess<'de> for Parts<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Sample { samples, depth, .. } = &mut self.sample;
        self.positions.next().map(|position| build(samples, seed, position, *depth)).transpose()
    }
}

/// The named fields, each with a made-up value.
pub(super) struct Fields<'s> {
    samples: &'s mut Samples,
    names: &'s [&'static str],
    position: usize,
}

impl<'s> Fields<'s> {
    pub fn new(samples: &'s mut Samples, names: &'s [&'static str]) -> Self {
        Self { samples, names, position: 0 }
    }
}

impl<'de> de::MapAccess<'de> for Fields<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let name = self.names.get(self.position);
        self.position += 1;
        name.map(|name| seed.deserialize(BorrowedStrDeserializer::new(name))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        build(self.samples, seed, self.position, 0)
    }
}

struct Variant<'s> {
    sample: Sample<'s>,
    name: &'static str,
}

impl<'de> de::EnumAccess<'de> for Variant<'_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((seed.deserialize(BorrowedStrDeserializer::<Error>::new(self.name))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        build(self.sample.samples, seed, 0, self.sample.depth)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.sample.deserialize_tuple(length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.sample.deserialize_tuple(fields.len(), visitor)
    }
}

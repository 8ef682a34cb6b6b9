//! Types that are made up while the test runs, and behave as derived ones do.

use std::cell::RefCell;
use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Error as _, VariantAccess};
use serde::ser::{Serialize, SerializeStruct, SerializeTuple, Serializer};

const FIELDS: &[&str] = &["a", "b", "c", "d"];
const VARIANTS: &[&str] = &["A", "B", "C", "D"];

#[derive(Clone, Debug)]
pub enum Shape {
    Unit,
    Bool,
    Integer,
    Wide,
    Float,
    Char,
    Text,
    Bytes,
    Option(Box<Shape>),
    List(Box<Shape>),
    Map(Box<[Shape; 2]>),
    Tuple(Vec<Shape>),
    Struct(Vec<Shape>),
    /// These newtype variants, and then a unit variant.
    Enum(Vec<Shape>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Data {
    Unit,
    Bool(bool),
    Integer(i64),
    Wide(u128),
    Float(f64),
    Char(char),
    Text(String),
    Bytes(Vec<u8>),
    None,
    Some(Box<Data>),
    List(Vec<Data>),
    Map(Vec<[Data; 2]>),
    Tuple(Vec<Data>),
    Struct(Vec<Data>),
    Variant(usize, Option<Box<Data>>),
}

impl Data {
    pub fn parts(&self) -> Vec<&Data> {
        match self {
            Self::Some(inner) | Self::Variant(_, Some(inner)) => vec![inner],
            Self::List(parts) | Self::Tuple(parts) | Self::Struct(parts) => parts.iter().collect(),
            Self::Map(entries) => entries.iter().flatten().collect(),
            _ => vec![],
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Data> {
        match self {
            Self::Some(inner) | Self::Variant(_, Some(inner)) => vec![inner],
            Self::List(parts) | Self::Tuple(parts) | Self::Struct(parts) => {
                parts.iter_mut().collect()
            }
            Self::Map(entries) => entries.iter_mut().flatten().collect(),
            _ => vec![],
        }
    }
}

impl Serialize for Data {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Unit => serializer.serialize_unit(),
            Self::Bool(value) => value.serialize(serializer),
            Self::Integer(value) => value.serialize(serializer),
            Self::Wide(value) => value.serialize(serializer),
            Self::Float(value) => value.serialize(serializer),
            Self::Char(value) => value.serialize(serializer),
            Self::Text(value) => value.serialize(serializer),
            Self::Bytes(value) => serializer.serialize_bytes(value),
            Self::None => serializer.serialize_none(),
            Self::Some(value) => serializer.serialize_some(value),
            Self::List(items) => items.serialize(serializer),
            Self::Map(entries) => {
                serializer.collect_map(entries.iter().map(|[key, value]| (key, value)))
            }
            Self::Tuple(parts) => {
                let mut tuple = serializer.serialize_tuple(parts.len())?;
                parts.iter().try_for_each(|part| tuple.serialize_element(part))?;
                tuple.end()
            }
            Self::Struct(parts) => {
                let mut fields = serializer.serialize_struct("Struct", parts.len())?;
                FIELDS
                    .iter()
                    .zip(parts)
                    .try_for_each(|(name, part)| fields.serialize_field(name, part))?;
                fields.end()
            }
            Self::Variant(index, None) => {
                serializer.serialize_unit_variant("Enum", *index as u32, VARIANTS[*index])
            }
            Self::Variant(index, Some(data)) => {
                serializer.serialize_newtype_variant("Enum", *index as u32, VARIANTS[*index], data)
            }
        }
    }
}

thread_local!(static CURRENT: RefCell<(Shape, bool)> = const { RefCell::new((Shape::Unit, false)) });

pub fn with_shape<R>(shape: &Shape, is_buffered: bool, work: impl FnOnce() -> R) -> R {
    CURRENT.set((shape.clone(), is_buffered));
    work()
}

/// A value of the shape that [`with_shape`] has set.
pub struct Typed(pub Data);

impl<'de> Deserialize<'de> for Typed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Direct(Data);
        impl<'de> Deserialize<'de> for Direct {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                CURRENT.with_borrow(|(shape, _)| shape.deserialize(deserializer)).map(Self)
            }
        }
        #[derive(serde::Deserialize)]
        struct Buffered {
            #[serde(flatten)]
            inner: Direct,
        }
        match CURRENT.with_borrow(|&(_, is_buffered)| is_buffered) {
            true => Buffered::deserialize(deserializer).map(|buffered| Self(buffered.inner.0)),
            false => Direct::deserialize(deserializer).map(|direct| Self(direct.0)),
        }
    }
}

impl<'de> DeserializeSeed<'de> for &Shape {
    type Value = Data;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Data, D::Error> {
        match self {
            Shape::Unit => <()>::deserialize(deserializer).map(|()| Data::Unit),
            Shape::Bool => bool::deserialize(deserializer).map(Data::Bool),
            Shape::Integer => i64::deserialize(deserializer).map(Data::Integer),
            Shape::Wide => u128::deserialize(deserializer).map(Data::Wide),
            Shape::Float => f64::deserialize(deserializer).map(Data::Float),
            Shape::Char => char::deserialize(deserializer).map(Data::Char),
            Shape::Text => String::deserialize(deserializer).map(Data::Text),
            Shape::Bytes => serde_bytes::deserialize(deserializer).map(Data::Bytes),
            Shape::Option(_) => deserializer.deserialize_option(self),
            Shape::List(_) => deserializer.deserialize_seq(self),
            Shape::Map(_) => deserializer.deserialize_map(self),
            Shape::Tuple(parts) => deserializer.deserialize_tuple(parts.len(), self),
            Shape::Struct(parts) => {
                deserializer.deserialize_struct("Struct", &FIELDS[..parts.len()], self)
            }
            Shape::Enum(variants) => {
                deserializer.deserialize_enum("Enum", &VARIANTS[..=variants.len()], self)
            }
        }
    }
}

impl<'de> de::Visitor<'de> for &Shape {
    type Value = Data;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }

    fn visit_none<E: de::Error>(self) -> Result<Data, E> {
        Ok(Data::None)
    }

    fn visit_unit<E: de::Error>(self) -> Result<Data, E> {
        Ok(Data::None)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Data, D::Error> {
        let Shape::Option(inner) = self else { unreachable!() };
        inner.deserialize(deserializer).map(|data| Data::Some(Box::new(data)))
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut items: A) -> Result<Data, A::Error> {
        let (Shape::Tuple(parts) | Shape::Struct(parts)) = self else {
            let Shape::List(item) = self else { unreachable!() };
            return std::iter::from_fn(|| items.next_element_seed(&**item).transpose())
                .collect::<Result<_, _>>()
                .map(Data::List);
        };
        let part = |(at, part)| {
            items.next_element_seed(part)?.ok_or_else(|| A::Error::invalid_length(at, &self))
        };
        let parts = parts.iter().enumerate().map(part).collect::<Result<_, _>>()?;
        Ok(if matches!(self, Shape::Tuple(_)) { Data::Tuple(parts) } else { Data::Struct(parts) })
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut entries: A) -> Result<Data, A::Error> {
        let Shape::Struct(parts) = self else {
            let Shape::Map(entry) = self else { unreachable!() };
            let next = || {
                entries
                    .next_entry_seed(&entry[0], &entry[1])
                    .map(|entry| entry.map(Into::into))
                    .transpose()
            };
            return std::iter::from_fn(next).collect::<Result<_, _>>().map(Data::Map);
        };
        let mut values = vec![None; parts.len()];
        while let Some(name) = entries.next_key::<String>()? {
            match FIELDS[..parts.len()].iter().position(|field| *field == name) {
                Some(at) if values[at].is_some() => {
                    return Err(A::Error::duplicate_field(FIELDS[at]));
                }
                Some(at) => values[at] = Some(entries.next_value_seed(&parts[at])?),
                None => drop(entries.next_value::<de::IgnoredAny>()?),
            }
        }
        let finish = |(at, value): (usize, Option<Data>)| {
            let absent = matches!(parts[at], Shape::Option(_)).then_some(Data::None);
            value.or(absent).ok_or_else(|| A::Error::missing_field(FIELDS[at]))
        };
        values.into_iter().enumerate().map(finish).collect::<Result<_, _>>().map(Data::Struct)
    }

    fn visit_enum<A: de::EnumAccess<'de>>(self, access: A) -> Result<Data, A::Error> {
        let Shape::Enum(variants) = self else { unreachable!() };
        let (name, variant) = access.variant::<String>()?;
        let names = &VARIANTS[..=variants.len()];
        let index = names
            .iter()
            .position(|known| *known == name)
            .ok_or_else(|| A::Error::unknown_variant(&name, names))?;
        Ok(Data::Variant(
            index,
            match variants.get(index) {
                Some(shape) => Some(Box::new(variant.newtype_variant_seed(shape)?)),
                None => variant.unit_variant().map(|()| None)?,
            },
        ))
    }
}

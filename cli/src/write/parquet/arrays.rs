//! From records to Arrow arrays.

use std::sync::Arc;

use arrow_array::builder::{
    ArrayBuilder, BinaryBuilder, BooleanBuilder, PrimitiveBuilder, StringBuilder,
};
use arrow_array::cast::AsArray;
use arrow_array::types::{
    Date32Type, Decimal128Type, Float32Type, Float64Type, Int32Type, Int64Type,
    Time64MicrosecondType, Time64NanosecondType, TimestampMicrosecondType, TimestampNanosecondType,
    UInt64Type,
};
use arrow_array::{ArrayRef, ArrowPrimitiveType, ListArray, MapArray, StructArray};
use arrow_buffer::{NullBufferBuilder, OffsetBuffer};
use arrow_schema::{ArrowError, DataType, FieldRef, TimeUnit};

use crate::model::{Datum, Field, Kind, LeafType, Moment, Number, Shape, nanoseconds_of_day};

/// The values of one field since the last batch.
pub enum Builder {
    Leaf(Box<dyn Leaves>),
    List { presence: NullBufferBuilder, lengths: Vec<usize>, items: Box<Builder>, is_map: bool },
    Structure { presence: NullBufferBuilder, parts: Vec<Part>, role: Role },
}

pub struct Part {
    name: String,
    /// Its place in the datum.
    index: usize,
    values: Builder,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Nullable,
    /// The record itself, which is never null.
    Row,
    /// The entry of a map, which is never null, and nor is its key.
    Entry,
}

/// A leaf whose text is not of its type, though it was when the type was found.
pub struct Untrue;

impl Builder {
    pub fn new(field: &Field, role: Role) -> Self {
        let presence = NullBufferBuilder::new(0);
        match &field.shape {
            Shape::Leaf => Self::Leaf(leaves(field.leaf_type)),
            Shape::List(item) => {
                let role = if field.is_map { Role::Entry } else { Role::Nullable };
                let items = Box::new(Self::new(item, role));
                Self::List { presence, lengths: Vec::new(), items, is_map: field.is_map }
            }
            Shape::Structure(parts) | Shape::Forms(parts) => {
                let used = parts.iter().enumerate().filter(|(_, part)| !part.is_unused_padding());
                let part = |(index, part): (usize, &Field)| Part {
                    name: part.name.clone(),
                    index,
                    values: Self::new(part, Role::Nullable),
                };
                Self::Structure { presence, parts: used.map(part).collect(), role }
            }
        }
    }

    #[inline]
    pub fn push(&mut self, field: &Field, datum: Datum<'_>) -> Result<(), Untrue> {
        match self {
            Self::Leaf(values) => values.push(datum.text()),
            _ => self.push_nested(field, datum),
        }
    }

    fn push_nested(&mut self, field: &Field, datum: Datum<'_>) -> Result<(), Untrue> {
        match (self, &field.shape) {
            (Self::List { presence, lengths, items, .. }, Shape::List(item)) => {
                presence.append(datum.kind() == Kind::List);
                lengths.push(datum.children().len());
                datum.children().try_for_each(|child| items.push(item, child))
            }
            (Self::Structure { presence, parts, role }, shape) => {
                presence.append(*role != Role::Nullable || !datum.is_empty());
                // In CSV++ the forms that a value does not take are empty, and not absent.
                let has_empty_forms =
                    matches!(shape, Shape::Forms(_)) && datum.sole_child().is_none();
                let fields = field.parts();
                // Arrow wants a value in each part even where the structure is null.
                for Part { index, values, .. } in parts {
                    let child = datum.child(*index);
                    match values {
                        Self::Leaf(keys) if *role == Role::Entry && *index == 0 => {
                            keys.push(child.text().or(Some("")))?;
                        }
                        _ if has_empty_forms && child.is_empty() => {
                            values.push(&fields[*index], child.absent())?;
                        }
                        _ => values.push(&fields[*index], child)?,
                    }
                }
                Ok(())
            }
            _ => Err(Untrue),
        }
    }

    /// Takes the values out.
    pub fn array(&mut self) -> Result<ArrayRef, ArrowError> {
        Ok(match self {
            Self::Leaf(values) => values.array(),
            Self::List { presence, lengths, items, is_map } => {
                let offsets = OffsetBuffer::from_lengths(lengths.drain(..));
                let (items, nulls) = (items.array()?, presence.finish());
                if *is_map {
                    let (field, entries) =
                        (field_of("key_value", &items, false), items.as_struct());
                    Arc::new(MapArray::try_new(field, offsets, entries.clone(), nulls, false)?)
                } else {
                    let field = field_of("element", &items, true);
                    Arc::new(ListArray::try_new(field, offsets, items, nulls)?)
                }
            }
            Self::Structure { presence, parts, role } => {
                let arrays: Vec<_> =
                    parts.iter_mut().map(|part| part.values.array()).collect::<Result<_, _>>()?;
                let fields = parts.iter().zip(&arrays).map(|(part, array)| {
                    field_of(&part.name, array, !(*role == Role::Entry && part.index == 0))
                });
                Arc::new(StructArray::try_new(fields.collect(), arrays, presence.finish())?)
            }
        })
    }
}

fn field_of(name: &str, values: &ArrayRef, is_nullable: bool) -> FieldRef {
    Arc::new(arrow_schema::Field::new(name, values.data_type().clone(), is_nullable))
}

pub trait Leaves {
    fn push(&mut self, text: Option<&str>) -> Result<(), Untrue>;
    fn array(&mut self) -> ArrayRef;
}

/// An Arrow builder, and the function that adds a leaf to it, or fails with `None`.
struct Column<B, F>(B, F);

impl<B: ArrayBuilder, F: Fn(&mut B, Option<&str>) -> Option<()>> Leaves for Column<B, F> {
    fn push(&mut self, text: Option<&str>) -> Result<(), Untrue> {
        self.1(&mut self.0, text).ok_or(Untrue)
    }

    fn array(&mut self) -> ArrayRef {
        self.0.finish()
    }
}

fn column<B: ArrayBuilder>(
    builder: B,
    push: impl Fn(&mut B, Option<&str>) -> Option<()> + 'static,
) -> Box<dyn Leaves> {
    Box::new(Column(builder, push))
}

fn primitive<T: ArrowPrimitiveType>(
    data_type: Option<DataType>,
    parse: impl Fn(&str) -> Option<T::Native> + 'static,
) -> Box<dyn Leaves> {
    let builder =
        PrimitiveBuilder::<T>::with_capacity(0).with_data_type(data_type.unwrap_or(T::DATA_TYPE));
    column(builder, move |values, text| {
        match filled(text) {
            Some(text) => values.append_value(parse(text)?),
            None => values.append_null(),
        }
        Some(())
    })
}

/// An empty cell is no value, in any type but text.
fn filled(text: Option<&str>) -> Option<&str> {
    text.filter(|text| !text.is_empty())
}

fn leaves(leaf_type: LeafType) -> Box<dyn Leaves> {
    match leaf_type {
        LeafType::Text => column(StringBuilder::with_capacity(0, 0), |values, text| {
            values.append_option(text);
            Some(())
        }),
        LeafType::Binary => column(BinaryBuilder::with_capacity(0, 0), |values, text| {
            values.append_option(text.map_or(Some(None), |text| bytes(text).map(Some))?);
            Some(())
        }),
        LeafType::Bool => column(BooleanBuilder::with_capacity(0), |values, text| {
            values.append_option(filled(text).map(str::parse).transpose().ok()?);
            Some(())
        }),
        LeafType::Int32 => primitive::<Int32Type>(None, |text| text.parse().ok()),
        LeafType::Int64 => primitive::<Int64Type>(None, |text| text.parse().ok()),
        LeafType::UInt64 => primitive::<UInt64Type>(None, |text| text.parse().ok()),
        LeafType::Float32 => primitive::<Float32Type>(None, |text| text.parse().ok()),
        LeafType::Float64 => primitive::<Float64Type>(None, |text| text.parse().ok()),
        LeafType::Decimal { precision, scale } => {
            let data_type = DataType::Decimal128(precision, scale.cast_signed());
            primitive::<Decimal128Type>(Some(data_type), move |text| {
                Number::parse(text)?.scaled(precision, scale)
            })
        }
        LeafType::Date => primitive::<Date32Type>(None, |text| Some(Moment::parse(text)?.days)),
        LeafType::Time { has_nanoseconds: true } => {
            primitive::<Time64NanosecondType>(None, nanoseconds_of_day)
        }
        LeafType::Time { .. } => {
            primitive::<Time64MicrosecondType>(None, |text| Some(nanoseconds_of_day(text)? / 1000))
        }
        LeafType::Timestamp { is_zoned, has_nanoseconds } => {
            let count = move |text: &str| Moment::parse(text)?.count(has_nanoseconds);
            let data_type = |unit| Some(DataType::Timestamp(unit, is_zoned.then(|| "UTC".into())));
            match has_nanoseconds {
                true => {
                    primitive::<TimestampNanosecondType>(data_type(TimeUnit::Nanosecond), count)
                }
                false => {
                    primitive::<TimestampMicrosecondType>(data_type(TimeUnit::Microsecond), count)
                }
            }
        }
    }
}

fn bytes(hex: &str) -> Option<Vec<u8>> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok()).collect()
}

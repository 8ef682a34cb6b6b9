//! The field for a Parquet schema.

use std::slice::Iter;

use arrow_schema::{DataType, FieldRef, Fields, Schema, TimeUnit};
use parquet::basic::{LogicalType, Type};
use parquet::schema::types::{ColumnDescPtr, SchemaDescriptor};

use crate::failure::{Failure, Result};
use crate::model::{Field, LeafType, Shape, form};

/// Parquet's own description of the leaves that are yet to come. Arrow has no type for a UUID.
type Leaves<'s> = Iter<'s, ColumnDescPtr>;

pub fn record(columns: &Fields, schema: &SchemaDescriptor) -> Result<Field> {
    let mut record = structure("", columns, &mut schema.columns().iter())?;
    // A record that is no structure is written as one column, which is named for its form.
    if let [only] = record.parts()
        && only.name == only.form()
    {
        record = Field { name: String::new(), wrappers: vec![only.name.clone()], ..only.clone() };
    }
    Ok(record)
}

/// Spark writes timestamps in the old type INT96, which is read as nanoseconds unless a schema says
/// otherwise. Those would wrap around for a date such as 9999-12-31. This is the schema that reads
/// them as Spark means them, in microseconds and in UTC, if the file has any.
pub fn for_old_timestamps(columns: &Fields, schema: &SchemaDescriptor) -> Option<Schema> {
    fn change(field: &FieldRef, leaves: &mut Leaves<'_>) -> FieldRef {
        let data_type = match field.data_type() {
            DataType::Struct(parts) => {
                DataType::Struct(parts.iter().map(|it| change(it, leaves)).collect())
            }
            DataType::List(item) => DataType::List(change(item, leaves)),
            DataType::Map(entry, is_sorted) => DataType::Map(change(entry, leaves), *is_sorted),
            _ if leaves.next().is_some_and(|leaf| leaf.physical_type() == Type::INT96) => {
                DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into()))
            }
            other => other.clone(),
        };
        field.as_ref().clone().with_data_type(data_type).into()
    }
    let mut leaves = schema.columns().iter();
    let changed: Fields = columns.iter().map(|column| change(column, &mut leaves)).collect();
    (changed != *columns).then(|| Schema::new(changed))
}

fn structure(name: &str, parts: &Fields, leaves: &mut Leaves<'_>) -> Result<Field> {
    let parts = parts.iter().map(|part| field(part.name(), part.data_type(), leaves));
    let parts: Vec<Field> = parts.collect::<Result<_>>()?;
    if parts.is_empty() {
        return Err(Failure::no_header());
    }
    let are_forms = parts.len() > 1 && parts.iter().all(|part| part.name == part.form());
    debug_assert!(!are_forms || form::are_forms(&parts));
    Ok(Field::new(name, if are_forms { Shape::Forms(parts) } else { Shape::Structure(parts) }))
}

fn field(name: &str, data_type: &DataType, leaves: &mut Leaves<'_>) -> Result<Field> {
    Ok(match data_type {
        DataType::Struct(parts) => structure(name, parts, leaves)?,
        DataType::List(item) => Field::list(name, field("", item.data_type(), leaves)?),
        DataType::Map(entry, _) => {
            let entry = field("", entry.data_type(), leaves)?;
            match entry.parts() {
                [key, value] if key.shape == Shape::Leaf => {
                    Field::map(name, key.leaf_type, value.clone())
                }
                _ => Field::list(name, entry),
            }
        }
        _ => {
            let logical_type = leaves.next().and_then(|leaf| leaf.logical_type_ref());
            let is_uuid = logical_type == Some(&LogicalType::Uuid);
            let leaf_type = if is_uuid { Some(LeafType::Text) } else { leaf_type(data_type) };
            let unknown = || {
                Failure::data(format!("`{name}` is of the type {data_type}, which cannot be read"))
                    .with_remedy("cast the column to text first")
            };
            Field::leaf(name, leaf_type.ok_or_else(unknown)?)
        }
    })
}

fn leaf_type(data_type: &DataType) -> Option<LeafType> {
    use DataType as Arrow;
    Some(match data_type {
        Arrow::Null | Arrow::Utf8 => LeafType::Text,
        Arrow::Boolean => LeafType::Bool,
        Arrow::Int8 | Arrow::Int16 | Arrow::Int32 | Arrow::UInt8 | Arrow::UInt16 => LeafType::Int32,
        Arrow::Int64 | Arrow::UInt32 => LeafType::Int64,
        Arrow::UInt64 => LeafType::UInt64,
        Arrow::Float16 | Arrow::Float32 => LeafType::Float32,
        Arrow::Float64 => LeafType::Float64,
        Arrow::Decimal128(precision, scale) => {
            LeafType::decimal(*precision, u8::try_from(*scale).ok()?)?
        }
        Arrow::Date32 => LeafType::Date,
        Arrow::Time32(unit @ TimeUnit::Millisecond) | Arrow::Time64(unit) => {
            LeafType::Time { has_nanoseconds: *unit == TimeUnit::Nanosecond }
        }
        Arrow::Timestamp(unit, zone) => LeafType::Timestamp {
            is_zoned: zone.is_some(),
            has_nanoseconds: *unit == TimeUnit::Nanosecond,
        },
        Arrow::Binary | Arrow::FixedSizeBinary(_) => LeafType::Binary,
        _ => return None,
    })
}

//! From a row of Arrow arrays to a record.

use std::fmt::{self, Write};

use arrow_array::Array;
use arrow_array::cast::AsArray;
use arrow_array::types::{
    ArrowTimestampType, Date32Type, Decimal128Type, Float16Type, Float32Type, Float64Type,
    Int8Type, Int16Type, Int32Type, Int64Type, Time32MillisecondType, Time64MicrosecondType,
    Time64NanosecondType, TimestampMicrosecondType, TimestampMillisecondType,
    TimestampNanosecondType, TimestampSecondType, UInt8Type, UInt16Type, UInt32Type, UInt64Type,
};
use arrow_schema::{DataType, TimeUnit};
use chrono::Datelike;

use crate::model::{Field, Kind, LeafType, Misfit, Node, Record, Shape};

/// `field` is the one for the type of `array`.
pub fn read(
    field: &Field,
    array: &dyn Array,
    row: usize,
    record: &mut Record,
) -> Result<Node, Box<Misfit>> {
    if array.is_null(row) || *array.data_type() == DataType::Null {
        return Ok(Node::NULL);
    }
    match &field.shape {
        Shape::Leaf => record
            .leaf_with(field.leaf_type.kind(), |text| leaf(field.leaf_type, array, row, text))
            .map_err(|_| Misfit::new(format!("the {} is out of range", field.leaf_type))),
        Shape::List(item) => {
            let (offsets, items): (_, &dyn Array) = match array.as_map_opt() {
                Some(map) => (map.value_offsets(), map.entries()),
                None => (array.as_list().value_offsets(), array.as_list::<i32>().values()),
            };
            let (start, end) = (offsets[row] as usize, offsets[row + 1] as usize);
            let list = record.reserve(Kind::List, end - start);
            for index in 0..list.count() {
                let value =
                    read(item, items, start + index, record).map_err(|it| it.in_item(index))?;
                record.set_child(list, index, value);
            }
            Ok(list)
        }
        Shape::Structure(parts) | Shape::Forms(parts) => {
            let structure = record.reserve(Kind::Parts, parts.len());
            for (index, (part, values)) in parts.iter().zip(array.as_struct().columns()).enumerate()
            {
                let value = read(part, values, row, record).map_err(|it| it.in_part(&part.name))?;
                if !(value.kind == Kind::Null && matches!(field.shape, Shape::Forms(_))) {
                    record.set_child(structure, index, value);
                }
            }
            let is_formless = record.get(structure).children().all(|it| it.kind() == Kind::Absent);
            Ok(if is_formless { Node::NULL } else { structure })
        }
    }
}

/// Fails for a date or time that ISO 8601 cannot spell.
fn leaf(leaf_type: LeafType, array: &dyn Array, row: usize, out: &mut String) -> fmt::Result {
    // `Debug` gives a float its shortest digits and a point, and a date the spelling of ISO 8601.
    macro_rules! print {
        ($arrow_type:ty) => {
            write!(out, "{:?}", array.as_primitive::<$arrow_type>().value(row))
        };
        (time $arrow_type:ty) => {
            write!(
                out,
                "{:?}",
                array.as_primitive::<$arrow_type>().value_as_time(row).ok_or(fmt::Error)?
            )
        };
    }
    match array.data_type() {
        DataType::Utf8 => out.write_str(array.as_string::<i32>().value(row)),
        DataType::Boolean => write!(out, "{}", array.as_boolean().value(row)),
        DataType::Int8 => print!(Int8Type),
        DataType::Int16 => print!(Int16Type),
        DataType::Int32 => print!(Int32Type),
        DataType::Int64 => print!(Int64Type),
        DataType::UInt8 => print!(UInt8Type),
        DataType::UInt16 => print!(UInt16Type),
        DataType::UInt32 => print!(UInt32Type),
        DataType::UInt64 => print!(UInt64Type),
        DataType::Float16 => print!(Float16Type),
        DataType::Float32 => print!(Float32Type),
        DataType::Float64 => print!(Float64Type),
        DataType::Decimal128(..) => {
            out.write_str(&array.as_primitive::<Decimal128Type>().value_as_string(row))
        }
        DataType::Date32 => {
            let date =
                chrono::NaiveDate::from_epoch_days(array.as_primitive::<Date32Type>().value(row));
            write!(out, "{:?}", date.filter(has_four_digits).ok_or(fmt::Error)?)
        }
        DataType::Time32(_) => print!(time Time32MillisecondType),
        DataType::Time64(TimeUnit::Nanosecond) => print!(time Time64NanosecondType),
        DataType::Time64(_) => print!(time Time64MicrosecondType),
        DataType::Timestamp(unit, zone) => {
            match unit {
                TimeUnit::Second => timestamp::<TimestampSecondType>(array, row, out),
                TimeUnit::Millisecond => timestamp::<TimestampMillisecondType>(array, row, out),
                TimeUnit::Microsecond => timestamp::<TimestampMicrosecondType>(array, row, out),
                TimeUnit::Nanosecond => timestamp::<TimestampNanosecondType>(array, row, out),
            }?;
            out.write_str(if zone.is_some() { "Z" } else { "" })
        }
        DataType::Binary => hex(array.as_binary::<i32>().value(row), &[], out),
        DataType::FixedSizeBinary(_) => {
            let dashes: &[usize] = if leaf_type == LeafType::Text { &UUID_DASHES } else { &[] };
            hex(array.as_fixed_size_binary().value(row), dashes, out)
        }
        _ => Err(fmt::Error),
    }
}

fn timestamp<T: ArrowTimestampType>(
    array: &dyn Array,
    row: usize,
    out: &mut String,
) -> fmt::Result {
    let moment = array.as_primitive::<T>().value_as_datetime(row);
    write!(out, "{:?}", moment.filter(has_four_digits).ok_or(fmt::Error)?)
}

fn has_four_digits(date: &impl Datelike) -> bool {
    (0..=9999).contains(&date.year())
}

/// The bytes of a UUID that have a dash before them.
const UUID_DASHES: [usize; 4] = [4, 6, 8, 10];

fn hex(bytes: &[u8], dashes: &[usize], out: &mut String) -> fmt::Result {
    bytes.iter().enumerate().try_for_each(|(index, byte)| {
        write!(out, "{}{byte:02x}", if dashes.contains(&index) { "-" } else { "" })
    })
}

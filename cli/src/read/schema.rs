//! A schema, as [`write::schema`](crate::write::schema) prints one and a person may edit it.

use std::path::Path;

use super::RecordReader;
use super::json::JsonReader;
use crate::failure::{Failure, Result};
use crate::model::{Datum, Field, Kind, LeafType, Misfit, Record, Shape, form};

/// Whatever is wrong with it is a wrong call, and not bad data.
pub fn load(path: &Path) -> Result<Field> {
    let text = std::fs::read(path)
        .map_err(|error| Failure::io(&format!("read {}", path.display()), &error))?;
    parse(&text).map_err(|failure| {
        Failure::call(format!("the schema {}: {}", path.display(), failure.message()))
            .with_remedy("mend it, or start from what `csvpp types --schema` prints")
    })
}

fn parse(text: &[u8]) -> Result<Field> {
    let (mut reader, mut record) = (JsonReader::of_values(Box::new(text))?, Record::default());
    let schema = reader.next(&mut record)?.ok_or_else(|| Failure::data("it is empty"))?;
    let field = field("", record.get(schema)).map_err(|it| Failure::data(it.to_string()))?;
    match reader.next(&mut record)? {
        Some(_) => Err(Failure::data("it has more than one value")),
        None => Ok(field),
    }
}

fn field(name: &str, schema: Datum<'_>) -> Result<Field, Box<Misfit>> {
    match schema.kind() {
        Kind::Text => {
            let leaf_type = schema.text().unwrap_or_default().parse().map_err(Misfit::new)?;
            Ok(Field::leaf(name, leaf_type))
        }
        Kind::List if schema.children().len() == 1 => {
            Ok(Field::list(name, field("", schema.child(0))?))
        }
        Kind::Object
            if !schema.is_empty() && schema.entries().all(|(key, _)| form::is_name(key)) =>
        {
            Ok(Field::of_forms(name, each_entry(schema, one_form)?))
        }
        _ => structure(name, schema),
    }
}

fn one_form(name: &str, schema: Datum<'_>) -> Result<Field, Box<Misfit>> {
    match name {
        form::MAP => Ok(Field::map(name, LeafType::Text, field("", schema)?)),
        form::FIELDS => structure(name, schema),
        _ => field(name, schema),
    }
}

fn structure(name: &str, schema: Datum<'_>) -> Result<Field, Box<Misfit>> {
    if schema.kind() != Kind::Object || schema.is_empty() {
        return Err(Misfit::new(
            "expected a type's name, an array of one item, or an object with keys",
        ));
    }
    Ok(Field::new(name, Shape::Structure(each_entry(schema, field)?)))
}

fn each_entry(
    object: Datum<'_>,
    read: fn(&str, Datum<'_>) -> Result<Field, Box<Misfit>>,
) -> Result<Vec<Field>, Box<Misfit>> {
    object.entries().map(|(key, value)| read(key, value).map_err(|it| it.in_part(key))).collect()
}

//! The columns that `--columns` asks for.

use indexmap::IndexMap;

use crate::failure::{Failure, Result};
use crate::model::{Field, Shape};
use crate::printable::listed;

/// The record with only these columns, in this order. Each argument is a path such as `items.sku`,
/// or several with commas between them. The record may not repeat a name.
pub fn select(record: &Field, arguments: &[String]) -> Result<Field> {
    let paths = arguments.iter().flat_map(|argument| match prune(record, &[argument]) {
        // The comma is a part of the name.
        Ok(_) => vec![argument.as_str()],
        Err(_) => argument.split(',').collect(),
    });
    prune(record, &paths.collect::<Vec<_>>())
}

fn prune(field: &Field, paths: &[&str]) -> Result<Field> {
    if let Shape::List(item) = &field.shape {
        return Ok(Field::list(&field.name, prune(item, paths)?));
    }
    let parts = if matches!(field.shape, Shape::Structure(_)) { field.parts() } else { &[] };
    // For each part that is wanted, the paths below it, or `None` for all of it.
    let mut wanted: IndexMap<usize, Option<Vec<&str>>> = IndexMap::new();
    for path in paths {
        let below = |(index, part): (usize, &Field)| {
            let rest = path.strip_prefix(&part.name)?.strip_prefix('.')?;
            (part.shape != Shape::Leaf).then_some((index, rest))
        };
        if let Some(index) = parts.iter().position(|part| part.name == *path) {
            wanted.insert(index, None);
        } else if let Some((index, rest)) = parts.iter().enumerate().find_map(below) {
            wanted.entry(index).or_insert(Some(Vec::new())).iter_mut().for_each(|it| it.push(rest));
        } else {
            let remedy = match parts {
                [] => "leave it out, as the values here have no parts".to_owned(),
                _ => format!("choose from {}", listed(parts.iter().map(|part| &part.name))),
            };
            return Err(Failure::call(format!("there is no column `{path}`")).with_remedy(remedy));
        }
    }
    let kept = wanted.into_iter().map(|(index, below)| match below {
        Some(paths) => prune(&parts[index], &paths),
        None => Ok(parts[index].clone()),
    });
    Ok(Field::new(&field.name, Shape::Structure(kept.collect::<Result<_>>()?)))
}

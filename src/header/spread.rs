//! Turns structures into dotted columns: `ship^(city^zip)` into `ship.city,ship.zip`. The way back
//! is in [`path`].

use std::collections::HashSet;

use super::Column;
use super::layout::are_alternatives;
use super::names::are_positions;
use super::outline::NamedOutline;
use super::path;
use crate::error::{Error, ErrorKind, Remedy, Result, Setting, quoted};

pub(super) const DOT: u8 = b'.';

/// Spreads the structures of a header that has its delimiters. Lists keep theirs.
pub(crate) fn declared(columns: Vec<Column>) -> Result<Vec<Column>> {
    if are_positions(columns.iter().map(Column::name)) {
        return Ok(columns);
    }
    // `weight(kg)` may be the name of a scalar field, so it stays as it is.
    let is_structure =
        |column: &Column| column.structure.is_some() && !column.shape().starts_with('(');
    self::columns(columns, &|column| is_structure(column) && !are_alternatives(&column.components))
}

/// Replaces each structure outside a list for which `is_spread` holds by its components.
pub(super) fn columns(
    nested: Vec<Column>,
    is_spread: &dyn Fn(&Column) -> bool,
) -> Result<Vec<Column>> {
    let columns = flatten(nested, is_spread)?;
    let mut names = HashSet::new();
    for Column { name, .. } in &columns {
        if name.contains('.') && !names.insert(name.as_str()) {
            let cause = format!("two fields would have the column {}", quoted(name));
            return Err(refusal(cause, name));
        }
    }
    Ok(columns)
}

/// One plain column for each scalar and each list, which is how the `csv` crate lays out a struct.
pub(crate) fn flat(nested: Vec<Column>) -> Result<Vec<Column>> {
    let mut columns = flatten(nested, &|column| column.structure.is_some())?;
    for column in &mut columns {
        *column = Column::plain(column.name());
    }
    Ok(columns)
}

fn flatten(nested: Vec<Column>, is_spread: &dyn Fn(&Column) -> bool) -> Result<Vec<Column>> {
    let mut columns = Vec::with_capacity(nested.len());
    for outer in nested {
        if outer.list.is_some() || !is_spread(&outer) {
            columns.push(outer);
            continue;
        }
        let Column { name, aliases, components, .. } = outer;
        let parts = flatten(components, is_spread).map_err(|error| error.within_field(&name))?;
        for part in parts {
            let dotted = format!("{name}.{}", part.name);
            if dotted.split('.').any(str::is_empty) {
                let cause = format!("the column {} would have an empty part", quoted(&dotted));
                return Err(refusal(cause, &dotted));
            }
            let mut dotted_aliases = Vec::new();
            for alias in &aliases {
                dotted_aliases.push(format!("{alias}.{}", part.name));
            }
            for alias in &part.aliases {
                dotted_aliases.push(format!("{name}.{alias}"));
            }
            columns.push(Column {
                aliases: dotted_aliases,
                spelling: format!("{name}.{}", part.spelling()),
                name: dotted,
                ..part
            });
        }
    }
    Ok(columns)
}

/// Refuses a flattened map's key `ship.note` beside a structure `ship` that is to be spread, since
/// a reader would give its column to the structure.
pub(super) fn check_keys(fields: &[NamedOutline], columns: &[Column]) -> Result<()> {
    let mut spread = HashSet::new();
    for column in columns {
        if column.structure == Some(DOT) {
            spread.insert(column.name());
        }
    }
    for NamedOutline { name: key, is_key, .. } in fields {
        let head = path::first_step(key);
        if *is_key && head != key && spread.contains(head) {
            let cause =
                format!("the key {} would read back as a part of {}", quoted(key), quoted(head));
            return Err(refusal(cause, key));
        }
    }
    Ok(())
}

fn refusal(cause: String, path: &str) -> Error {
    Error::new(ErrorKind::Header, cause)
        .with_remedy(
            Remedy::new("rename the field")
                .or("write the file without ")
                .setting(Setting::bare("spread")),
        )
        .within_field(path)
}

//! Structures as dotted columns: `ship^(city^zip)` as `ship.city,ship.zip`.

use std::collections::HashSet;

use super::Column;
use super::layout::are_alternatives;
use super::names::are_positions;
use crate::error::{Error, ErrorKind, Remedy, Result, Setting, quoted};

pub(super) const DOT: u8 = b'.';

/// Spreads the structures of a header that has its delimiters. Lists keep theirs.
pub(crate) fn declared(columns: Vec<Column>) -> Result<Vec<Column>> {
    if are_positions(columns.iter().map(Column::name)) {
        return Ok(columns);
    }
    // `weight(kg)` may well be a scalar's name.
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
    for name in columns.iter().map(Column::name).filter(|name| name.contains('.')) {
        if !names.insert(name) {
            return Err(refusal(
                format!("two fields would have the column {}", quoted(name)),
                name,
            ));
        }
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
            let outer_aliases = aliases.iter().map(|alias| format!("{alias}.{}", part.name));
            let inner_aliases = part.aliases.iter().map(|alias| format!("{name}.{alias}"));
            columns.push(Column {
                aliases: outer_aliases.chain(inner_aliases).collect(),
                spelling: format!("{name}.{}", part.spelling()),
                name: dotted,
                ..part
            });
        }
    }
    Ok(columns)
}

/// Refuses the key `ship.note` beside a structure `ship` that is to be spread, which would take
/// its column.
pub(super) fn check_keys<'k>(keys: impl Iterator<Item = &'k str>, beside: &[Column]) -> Result<()> {
    let spread = beside.iter().filter(|column| column.structure == Some(DOT));
    let spread: HashSet<&str> = spread.map(Column::name).collect();
    for key in keys {
        if let Some((head, _)) = key.split_once('.').filter(|(head, _)| spread.contains(head)) {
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

impl Column {
    /// Whether the column is the field at `path`, a part of it or holds it: `ship.zip` is meant by
    /// `ship`, and the other way round.
    pub(crate) fn is_or_holds(&self, path: &str) -> bool {
        let is_within = |inner: &str, outer: &str| {
            inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let names = [self.name(), self.spelling()].into_iter();
        let mut names = names.chain(self.aliases.iter().map(String::as_str));
        names.any(|name| is_within(name, path) || is_within(path, name))
    }
}

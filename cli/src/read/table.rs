//! What CSV++ and a workbook have in common: a header, and cells under it.

use serde_csvpp::{Column, Header, ReaderBuilder};

use super::dotted::{self, Route};
use super::seed::Fill;
use super::{Head, columns};
use crate::failure::{Failure, Result};
use crate::model::{Field, Kind, Node, Record, Shape};
use crate::printable::listed;

/// How a file is to be read.
#[derive(Clone)]
pub struct Dialect {
    pub builder: ReaderBuilder,
    pub has_null_markers: bool,
    /// The library renames only for a Rust type, so it is done here.
    pub renames: Vec<(String, String)>,
    /// Given the record as it would be with its dotted columns gathered, tells whether to do that.
    pub gathers: fn(&Field) -> bool,
}

pub struct Table {
    /// The record, with a part for each column.
    pub by_column: Field,
    /// If dotted columns are gathered, the route to each part of the record.
    routes: Option<Vec<Route>>,
    has_null_markers: bool,
}

impl Table {
    /// `cells` are the header's cells as the file spells them.
    pub fn new(header: Header, cells: &[String], dialect: &Dialect) -> Result<(Self, Head)> {
        let mut parts: Vec<Field> = header.columns().iter().map(columns::declared).collect();
        rename(&mut parts, &dialect.renames)?;
        (parts.iter_mut().skip(1).rev())
            .take_while(|part| part.name.is_empty())
            .for_each(|part| part.is_padding = true);
        let by_column = columns::interpret(Field::new("", Shape::Structure(parts)), false);
        let gathered = gathered(&by_column).filter(|(record, _)| (dialect.gathers)(record));
        let (record, routes) = gathered.unzip();

        let notes = [note_on_brackets(&header, cells), note_on_dots(&by_column, routes.as_deref())];
        let head = Head {
            record: record.unwrap_or_else(|| by_column.clone()),
            header: (routes.is_none() && dialect.renames.is_empty()).then_some(header),
            header_line: None,
            notes: notes.into_iter().flatten().collect(),
        };
        Ok((Self { by_column, routes, has_null_markers: dialect.has_null_markers }, head))
    }

    /// Reads a row into `record`, with a part for each column.
    pub fn seed<'a>(&'a self, record: &'a mut Record) -> Fill<'a> {
        Fill::new(&self.by_column, self.has_null_markers, record)
    }

    /// From a record with a part for each column to one with the shape that the [`Head`] gives.
    pub fn gather(&self, record: &mut Record, cells: Node) -> Node {
        let Some(routes) = &self.routes else { return cells };
        let parts = record.reserve(Kind::Parts, routes.len());
        for (index, route) in routes.iter().enumerate() {
            let part = route.follow(record, cells);
            record.set_child(parts, index, part);
        }
        parts
    }
}

fn gathered(by_column: &Field) -> Option<(Field, Vec<Route>)> {
    let columns = by_column.has_columns().then(|| by_column.parts())?;
    let (fields, routes): (Vec<_>, Vec<_>) = dotted::gather(columns).into_iter().unzip();
    let is_changed = routes.iter().any(|route| !matches!(route, Route::Column(_)));
    is_changed.then(|| (Field::new("", Shape::Structure(fields)), routes))
}

fn note_on_dots(by_column: &Field, routes: Option<&[Route]>) -> Option<String> {
    let mut is_gathered = vec![true; by_column.parts().len()];
    for route in routes? {
        if let Route::Column(index) = route {
            is_gathered[*index] = false;
        }
    }
    let columns = by_column.parts().iter().zip(is_gathered).filter(|(_, is_gathered)| *is_gathered);
    let names = listed(columns.map(|(column, _)| &column.name));
    Some(format!("read as nested: {names}; `--keep-dots` keeps such columns as they are"))
}

fn note_on_brackets(header: &Header, cells: &[String]) -> Option<String> {
    let columns = header.columns().iter().zip(cells);
    let names: Vec<_> = columns.filter(|(column, cell)| may_be_a_name(column, cell)).collect();
    (!names.is_empty()).then(|| {
        let names = listed(names.into_iter().map(|(_, cell)| cell));
        format!("read as nested: {names}; `--flat` takes brackets for a part of the name")
    })
}

/// `amount(USD)` and `speed[%]` are declarations to the grammar, but few who write them mean that.
fn may_be_a_name(column: &Column, cell: &str) -> bool {
    let declaration = cell.trim().strip_prefix(column.name()).unwrap_or_default();
    match (column.list_delimiter(), column.components()) {
        (None, [_]) => declaration.starts_with('('),
        (Some(delimiter), []) => b"%$#".contains(&delimiter) && !declaration.is_empty(),
        _ => false,
    }
}

fn rename(columns: &mut [Field], renames: &[(String, String)]) -> Result {
    if let Some((old, _)) = renames.iter().find(|(old, _)| columns.iter().all(|it| it.name != *old))
    {
        return Err(Failure::call(format!("the file has no column `{old}` to rename"))
            .with_remedy("spell it as `csvpp view` shows it"));
    }
    for column in columns {
        if let Some((_, new)) = renames.iter().find(|(old, _)| *old == column.name) {
            column.name.clone_from(new);
        }
    }
    Ok(())
}

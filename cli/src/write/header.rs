//! A header for a shape. The library makes one only for a type, or for values that it can hold.

use serde_csvpp::{Column, Header, Limits, ReaderBuilder};

use crate::failure::{Failure, Result};
use crate::model::{Field, Shape};
use crate::read::columns;

/// In order of preference. The first ones are those that the library would choose.
const TOP_LIST_DELIMITERS: &str = "~|;";
const LIST_DELIMITERS: &str = ";|~!*";
const COMPONENT_DELIMITERS: &str = "^:$%&";
const SPARE_DELIMITERS: &str = "!*$%&|;~:^?<>{}/=@+`\x1c\x1d\x1e\x1f";

/// `record` has the wrappers that it needs.
pub fn declare(record: &Field, separator: u8) -> Result<Header> {
    let record = unfold(record);
    let mut cells = Vec::new();
    for column in record.parts() {
        let declaration = declaration(column, &mut String::from(char::from(separator)), true)?;
        if !reads_back(&declaration, column) {
            return Err(unspellable(column));
        }
        cells.push(in_quotes(&declaration));
    }
    parse(&cells.join(",")).ok_or_else(|| {
        Failure::data("the records have more names than a header can hold")
            .with_remedy("leave some of them out")
    })
}

/// Unlike `str::parse` this takes a comma in a nested name, which cell quoting can write.
fn parse(line: &str) -> Option<Header> {
    let limits = Limits::new().header_size(usize::MAX);
    let mut reader =
        ReaderBuilder::new().separator(b',').limits(limits).from_reader(line.as_bytes());
    reader.header().ok()?.cloned()
}

pub fn has_delimiter(columns: &[Column], byte: u8) -> bool {
    columns.iter().any(|column| {
        [column.list_delimiter(), column.component_delimiter()].contains(&Some(byte))
            || has_delimiter(column.components(), byte)
    })
}

/// Whether the name of the field would be taken for a part of its declaration.
pub fn misreads_name_of(field: &Field) -> bool {
    match field.shape {
        Shape::Leaf => {
            field.name.contains(['(', '['])
                && !reads_back(&field.name, &Field::new(&field.name, Shape::Leaf))
        }
        Shape::List(_) => field.name.ends_with(' '),
        _ => false,
    }
}

fn can_name_component(name: &str) -> bool {
    let structure = Field::new("s", Shape::Structure(vec![Field::new(name, Shape::Leaf)]));
    reads_back(&format!("s\x1f({name})"), &structure)
}

/// The field with a structure for each wrapper and for forms, as a header has it.
fn unfold(field: &Field) -> Field {
    let mut shape = match &field.shape {
        Shape::Leaf => Shape::Leaf,
        Shape::List(item) => Shape::List(Box::new(unfold(item))),
        _ => Shape::Structure(field.parts().iter().map(unfold).collect()),
    };
    for wrapper in field.wrappers.iter().rev() {
        shape = Shape::Structure(vec![Field::new(wrapper, shape)]);
    }
    Field::new(&field.name, shape)
}

/// `taken` holds the separator and the delimiters around the field.
fn declaration(field: &Field, taken: &mut String, is_top: bool) -> Result<String> {
    let outer = taken.len();
    let mut text = field.name.clone();
    let mut inner = field;
    if let Shape::List(item) = &field.shape {
        let preferred = if is_top { TOP_LIST_DELIMITERS } else { LIST_DELIMITERS };
        text.extend(['[', take_delimiter(preferred, field, taken)?, ']']);
        inner = item;
    }
    if let Shape::Structure(parts) = &inner.shape {
        let delimiter = take_delimiter(COMPONENT_DELIMITERS, field, taken)?.to_string();
        let parts: Result<Vec<_>> = parts.iter().map(|it| declaration(it, taken, false)).collect();
        text += &format!("{delimiter}({})", parts?.join(&delimiter));
    }
    taken.truncate(outer);
    Ok(text)
}

/// The first delimiter that is free, and in no name below it, as `:` is in `xml:lang`.
fn take_delimiter(preferred: &str, field: &Field, taken: &mut String) -> Result<char> {
    let is_in_name = |c: char| find_below(field, &|part| part.name.contains(c)).is_some();
    let mut candidates = preferred.chars().chain(SPARE_DELIMITERS.chars());
    let delimiter =
        candidates.find(|&c| !taken.contains(c) && !is_in_name(c)).ok_or_else(|| {
            Failure::data(format!(
                "`{}` is nested deeper than there are delimiters for",
                field.name
            ))
            .with_remedy("flatten it, or make its deepest part a string")
        })?;
    taken.push(delimiter);
    Ok(delimiter)
}

/// The first component, at any depth, for which `test` holds.
pub fn find_below<'f>(field: &'f Field, test: &dyn Fn(&Field) -> bool) -> Option<&'f Field> {
    if let Shape::List(item) = &field.shape {
        return find_below(item, test);
    }
    field
        .parts()
        .iter()
        .find_map(|part| if test(part) { Some(part) } else { find_below(part, test) })
}

fn reads_back(declaration: &str, column: &Field) -> bool {
    let header = parse(&in_quotes(declaration));
    header.is_some_and(|it| matches!(it.columns(), [read] if columns::declared(read) == *column))
}

fn in_quotes(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn unspellable(column: &Field) -> Failure {
    let cause = match find_below(column, &|part| !can_name_component(&part.name)) {
        Some(part) => format!("the name `{}` in `{}`", part.name, column.name),
        None => format!("the name `{}`", column.name),
    };
    Failure::data(format!("{cause} cannot be spelled in a header")).with_remedy(
        "rename it, or make its object a `_map` with `--schema`: a name cannot hold a lone bracket, \
         or end like `[]` or `[-]`",
    )
}

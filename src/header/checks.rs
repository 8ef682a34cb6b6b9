//! What can be wrong with a set of columns, whichever way they are going.

use super::Column;
use super::line::{self, Line, Punctuation, SEPARATORS};
use crate::error::{Error, ErrorKind, Remedy, Result, Setting, quoted};
use crate::limits::Limits;

/// The first broken declaration.
pub(crate) fn first_fault(columns: &[Column]) -> Option<(Error, &Column)> {
    let broken = columns.iter().find_map(|column| column.find(&|part| part.fault.is_some()))?;
    Some((broken.fault.clone()?, broken))
}

/// The columns with no name at the end of a header, which spreadsheets leave behind.
pub(crate) fn unnamed_columns(columns: &[Column]) -> usize {
    columns.iter().rev().take_while(|column| column.is_unnamed).count()
}

/// The first column that has `byte` as a delimiter at some level.
pub(crate) fn using_delimiter(columns: &[Column], byte: u8) -> Option<&Column> {
    columns.iter().find(|column| column.uses_delimiter(byte))
}

/// Refuses the quote as a delimiter, and the separator unless it is `None`, as under cell quoting.
pub(crate) fn check_delimiters(
    columns: &[Column],
    separator: Option<u8>,
    quote: u8,
) -> Result<(), (Error, &Column)> {
    let taken = [
        (separator, "separator", "choose another delimiter or separator"),
        (Some(quote), "quote", "choose another delimiter or quote character"),
    ];
    for (byte, role, remedy) in taken {
        if let Some(byte) = byte
            && let Some(column) = using_delimiter(columns, byte)
        {
            let cause = format!(
                "{} has the {role} `{}` as a delimiter",
                quoted(&column.to_string()),
                char::from(byte)
            );
            let remedy = match byte == quote {
                true => Remedy::new(remedy),
                false => Remedy::new(remedy).or("use ").setting(Setting::quoting("Cell")),
            };
            return Err((Error::new(ErrorKind::Header, cause).with_remedy(remedy), column));
        }
    }
    Ok(())
}

/// Refuses a header that declares the same thing differently when it is read from `line`.
pub(crate) fn check_spelling(
    columns: &[Column],
    line: &str,
    separator: u8,
    quote: u8,
) -> Result<()> {
    fn first_change(written: &[Column], read: &[Column]) -> Option<Error> {
        let change = |(at, column): (usize, &Column)| {
            let outside = |it: &Column| (it.list, it.structure, it.components.len());
            let is_same = |read: &Column| match column.is_nested() {
                true => column.name == read.name && outside(column) == outside(read),
                false => column.name == read.spelling(),
            };
            let parts = read.get(at).map_or(&[][..], Column::components);
            let inner = first_change(&column.components, parts).filter(|_| !parts.is_empty());
            let own = || (!read.get(at).is_some_and(is_same)).then(|| unspellable(column));
            Some(inner.or_else(own)?.within_field(&column.name))
        };
        written.iter().enumerate().find_map(change)
    }
    fn unspellable(column: &Column) -> Error {
        let name = quoted(&column.to_string());
        Error::new(ErrorKind::Header, format!("{name} cannot be spelled in a header")).with_remedy(
            "rename the field: below the top level a name cannot be empty, or hold the separator, \
             a delimiter around it, a line break, a lone bracket, \
             or a quote after `,` `;` `|` or a tab",
        )
    }

    let unlimited = Limits::new().columns(usize::MAX).components(usize::MAX);
    let punctuation = Punctuation::new(separator, quote);
    let mut quotes = line::Quotes::new(quote, Some(separator));
    // A reader that has yet to detect the separator must see the same quotes.
    let mut detecting =
        line::Quotes::new(quote, (!SEPARATORS.contains(&separator)).then_some(separator));
    let is_end = |byte: u8| {
        let is_outside = quotes.is_outside(byte);
        is_outside != detecting.is_outside(byte)
            || (is_outside && b"\r\n".contains(&byte))
            || byte == 0
    };
    let end = line.bytes().position(is_end);
    let read = Line::parse(&line[..end.unwrap_or(line.len())], &punctuation, &unlimited);
    let read = read.map(|line| line.columns).unwrap_or_default();
    first_change(columns, &read).map_or(Ok(()), Err)
}

pub(crate) fn no_columns() -> Error {
    Error::new(ErrorKind::Header, "the records have no fields, and a file needs a column")
        .with_remedy("give the record type a field, or give the writer a header")
}

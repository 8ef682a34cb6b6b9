//! What can be wrong with a set of columns, for reading and for writing.

use super::Column;
use super::line::{Line, Punctuation, SEPARATORS};
use crate::error::{Error, ErrorKind, Remedy, Result, Setting, quoted};
use crate::limits::Limits;

/// An error, and the column or component that it is about.
pub(crate) struct BadColumn<'h> {
    pub error: Error,
    pub column: &'h Column,
}

/// The first column or component, at any depth, for which `test` holds.
pub(crate) fn find<'h>(
    columns: &'h [Column],
    test: &dyn Fn(&Column) -> bool,
) -> Option<&'h Column> {
    columns.iter().find_map(|column| column.find(test))
}

/// The first broken declaration.
pub(crate) fn first_fault(columns: &[Column]) -> Option<BadColumn<'_>> {
    let column = find(columns, &|part| part.fault.is_some())?;
    Some(BadColumn { error: column.fault.clone()?, column })
}

/// The number of columns with no name at the end of a header, which spreadsheets leave behind.
pub(crate) fn unnamed_columns(columns: &[Column]) -> usize {
    columns.iter().rev().take_while(|column| column.is_unnamed).count()
}

/// Refuses the quote and the separator as delimiters. Cell quoting allows the separator, and passes
/// `None` for it.
pub(crate) fn check_delimiters(
    columns: &[Column],
    separator: Option<u8>,
    quote: u8,
) -> Result<(), BadColumn<'_>> {
    let check = |byte: u8, role: &str, remedy: fn() -> Remedy| {
        let Some(column) = columns.iter().find(|column| column.uses_delimiter(byte)) else {
            return Ok(());
        };
        let (name, shown) = (quoted(&column.to_string()), char::from(byte));
        let cause = format!("{name} has the {role} `{shown}` as a delimiter");
        Err(BadColumn { error: Error::new(ErrorKind::Header, cause).with_remedy(remedy()), column })
    };
    if let Some(separator) = separator {
        check(separator, "separator", || {
            Remedy::new("choose another delimiter or separator")
                .or("use ")
                .setting(Setting::quoting("Cell"))
        })?;
    }
    check(quote, "quote", || Remedy::new("choose another delimiter or quote character"))
}

/// Refuses columns that a reader would not get back from `line`, which was printed from them.
pub(crate) fn check_spelling(
    columns: &[Column],
    line: &str,
    separator: u8,
    quote: u8,
) -> Result<()> {
    let punctuation = Punctuation::new(separator, quote);
    let mut quotes = punctuation.quotes(Some(separator));
    // A reader that has yet to detect the separator must see the same quotes. So the line is
    // read only as far as the two agree, and as far as a reader would go at all.
    let mut detecting = punctuation.quotes((!SEPARATORS.contains(&separator)).then_some(separator));
    let end = line.bytes().position(|byte| {
        let is_outside = quotes.is_outside(byte);
        is_outside != detecting.is_outside(byte)
            || (is_outside && b"\r\n".contains(&byte))
            || byte == 0
    });
    let unlimited = Limits::new().columns(usize::MAX).components(usize::MAX);
    let read = Line::parse(&line[..end.unwrap_or(line.len())], &punctuation, &unlimited);
    check_same(columns, &read.unwrap_or_default().columns)
}

fn check_same(written: &[Column], read: &[Column]) -> Result<()> {
    for (at, column) in written.iter().enumerate() {
        let read = read.get(at);
        // An error about a component says more than one about its column, so it is looked for first.
        if let Some(read) = read.filter(|read| !read.components.is_empty()) {
            check_same(&column.components, &read.components)
                .map_err(|error| error.within_field(&column.name))?;
        }
        let shape = |it: &Column| (it.list, it.structure, it.components.len());
        let is_same = read.is_some_and(|read| match column.is_nested() {
            true => column.name == read.name && shape(column) == shape(read),
            false => column.name == read.spelling(),
        });
        if !is_same {
            return Err(unspellable(column).within_field(&column.name));
        }
    }
    Ok(())
}

fn unspellable(column: &Column) -> Error {
    let name = quoted(&column.to_string());
    Error::new(ErrorKind::Header, format!("{name} cannot be spelled in a header")).with_remedy(
        "rename the field: below the top level a name cannot be empty, or hold the separator, \
         a delimiter around it, a line break, a lone bracket, \
         or a quote after `,` `;` `|` or a tab",
    )
}

pub(crate) fn no_columns() -> Error {
    Error::new(ErrorKind::Header, "the records have no fields, and a file needs a column")
        .with_remedy("give the record type a field, or give the writer a header")
}

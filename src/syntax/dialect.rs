//! The rules by which one file's records are cut into leaves.

use std::borrow::Cow;

use super::unseen::Unseen;
use crate::error::{Error, ErrorKind, Remedy, Result, Setting};
use crate::header::grammar::is_list_delimiter;
use crate::limits::Limits;
use crate::quotes::Quotes;

/// Where quotes go when a list or structure holds text that needs them.
///
/// | | `Leaf` | `Cell` |
/// |---|---|---|
/// | Header | `id,tags[~]` | `id,"tags[~]"` |
/// | `["a", "b, c"]` | `a~"b, c"` | `"a~b, c"` |
/// | `["a", "b~c"]` | `a~"b~c"` | `"a~""b~c"""` |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quoting {
    /// Around each item or component, as the CSV++ draft has it. Only CSV++ parsers read this.
    #[default]
    Leaf,
    /// Around the whole cell, as RFC 4180 has it. Spreadsheets and every CSV parser read this.
    Cell,
    /// Nowhere: a quote is text, as in most TSV. The writer refuses a value that would need quotes.
    Off,
}

/// What to do with a cell that looks like one of a spreadsheet export's guards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Guards {
    Keep,
    Remove,
    Refuse,
}

#[derive(Clone, Debug)]
pub(crate) struct Dialect {
    pub separator: u8,
    /// [`NO_QUOTE`](crate::quotes::NO_QUOTE) under [`Quoting::Off`].
    pub quote: u8,
    /// Inside quotes, makes the next character text.
    pub escape: Option<u8>,
    /// Whether a nested cell is unquoted before it is split.
    pub quotes_cells: bool,
    pub strict: bool,
    pub trim: bool,
    pub skip_empty_lines: bool,
    /// Whether the header has a space after each separator, so that one is dropped in records too.
    pub space_after_separator: bool,
    pub text_after_quote: bool,
    pub extra_fields: bool,
    pub missing_fields: bool,
    pub null_markers: Vec<String>,
    /// Whether the file puts every field in quotes. `"NULL"` is then a null marker, and not text.
    pub all_quoted: bool,
    pub guards: Guards,
    /// Columns with no name at the end of the header, which a record may leave out.
    pub unnamed_columns: usize,
    /// The list columns that people may have typed as `a, b`, with a space after each comma.
    pub spaced_lists: Vec<usize>,
    /// What holds for single columns, by their number. It is empty for most files.
    pub columns: Vec<ColumnDialect>,
    pub limits: Limits,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ColumnDialect {
    /// The delimiter with which `detect` has made a list of a plain column. Its items are trimmed.
    pub list: Option<u8>,
    /// Texts that mean no value, with or without spaces and quotes around them.
    pub no_value: Vec<String>,
    pub unseen: Unseen,
}

impl Dialect {
    pub fn quotes(&self) -> Quotes {
        Quotes::new(self.quote, self.escape)
    }

    /// Whether spaces may stand between the start of a leaf and its opening quote.
    pub fn skips_spaces(&self) -> bool {
        self.trim || self.space_after_separator
    }

    /// Whether a setting has to be applied even to a record in which the walk finds nothing unusual.
    pub(super) fn needs_second_look(&self) -> bool {
        self.strict
            || self.escape.is_some()
            || self.unnamed_columns > 0
            || self.skips_spaces()
            || self.guards != Guards::Keep
            || !self.null_markers.is_empty()
            || !self.columns.is_empty()
    }
}

/// Refuses a separator, quote or comment character that could not be told from the rest.
pub(crate) fn check_punctuation(
    separator: Option<u8>,
    quote: u8,
    comment: Option<u8>,
) -> Result<()> {
    let settings = [("separator", separator), ("quote", Some(quote)), ("comment", comment)];
    for (index, (name, byte)) in settings.into_iter().enumerate() {
        let Some(byte) = byte else { continue };
        let is_quote = name == "quote";
        let is_usable = match is_quote {
            true => byte == b'"' || (byte.is_ascii_punctuation() && is_list_delimiter(byte)),
            false => is_list_delimiter(byte),
        };
        let shown = byte.escape_ascii();
        if !is_usable {
            return Err(bad_setting(
                format!("`{shown}` cannot be the {name} character"),
                "choose an ASCII character that is not a letter, digit, bracket or line break",
            ));
        }
        if let Some((other, _)) = settings[..index].iter().find(|(_, other)| *other == Some(byte)) {
            let cause = format!("`{shown}` is both the {other} and the {name} character");
            return Err(bad_setting(cause, "change one of them"));
        }
    }
    Ok(())
}

/// Refuses an escape character that could not be told from the rest, or has no quotes to be in.
pub(crate) fn check_escape(
    escape: Option<u8>,
    separator: Option<u8>,
    quote: u8,
    quoting: Option<Quoting>,
) -> Result<()> {
    match escape {
        Some(_) if quoting == Some(Quoting::Off) => Err(bad_setting(
            "an escape character needs quotes, and they are off",
            Remedy::new("drop ")
                .setting(Setting::bare("escape"))
                .text(" or ")
                .setting(Setting::quoting("Off")),
        )),
        Some(byte)
            if !(byte.is_ascii_punctuation() && is_list_delimiter(byte))
                || byte == quote
                || Some(byte) == separator =>
        {
            let cause = format!("`{}` cannot be the escape character", byte.escape_ascii());
            Err(bad_setting(
                cause,
                "choose ASCII punctuation that is not a bracket, the quote or the separator",
            ))
        }
        _ => Ok(()),
    }
}

#[cold]
pub(crate) fn bad_setting(cause: impl Into<Cow<'static, str>>, remedy: impl Into<Remedy>) -> Error {
    Error::new(ErrorKind::Settings, cause).with_remedy(remedy)
}

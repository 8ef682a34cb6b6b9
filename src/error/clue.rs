//! What is kept with an error so that its remedy can be worked out later, if anyone asks.

use super::{Error, Remedy};

/// What went wrong, in a form that code can match on. `advice` picks a remedy by it, and `detect` tells
/// by it what a cell is evidence for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Clue {
    #[default]
    None,
    /// The text is no whole number that the type has room for.
    Integer,
    /// The text is no number.
    Number,
    Bool,
    /// The cell has no value, and the field needs one.
    Empty,
    /// The text is a date whose day and month could change places.
    DateOrder,
    /// The text is a spreadsheet's serial number for a date.
    Serial,
    /// A type that reads numbers from their digits, as a decimal does, has refused the text.
    Decimal,
    /// The cell is plain, and the field is a list of scalars.
    PlainList,
    /// The cell is plain, and the field is a struct or map, or a list of them.
    PlainStructure,
    TextAfterQuote,
    UnclosedQuote,
    ExtraFields,
    MissingFields,
}

/// Knows a file's settings and header, and so what would mend one of its records.
pub(crate) trait Adviser: Send + Sync {
    /// `usual` is the remedy that the error was raised with.
    fn remedy(&self, error: &Error, usual: Option<Remedy>) -> Option<Remedy>;
}

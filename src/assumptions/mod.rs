//! Everything that this crate assumes about serde and the compiler beyond what they promise.
//!
//! Each assumption has a name here, and a test that fails if a new version breaks it. No other
//! module looks into a type's name or into the text of one of serde's messages.

pub(crate) mod messages;
pub(crate) mod type_names;
pub(crate) mod writing;

/// Whose code turns a cell's text into a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Parser {
    /// chrono, which takes `05-03-24` for a day in the year 5.
    Chrono,
    /// Another library's parser for dates and times.
    Dates,
    /// A library's parser for durations, to which `9:30` is not the same as `09:30:00`.
    Duration,
    /// A library's parser for numbers, to which `1.234` is a fraction whatever the settings say.
    Decimal,
    /// Perhaps the user's own, which has the last word.
    #[default]
    Unknown,
}

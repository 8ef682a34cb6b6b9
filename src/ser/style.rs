//! The settings that decide a record's bytes.

use crate::syntax::dialect::Quoting;

/// Which fields get quotes that they do not need.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum QuoteStyle {
    /// None of them.
    #[default]
    Necessary,
    /// Empty strings, so that a database such as PostgreSQL can tell them from null.
    Empty,
    /// Every field that has text. This implies [`Quoting::Cell`].
    NonEmpty,
    /// Every field. This implies [`Quoting::Cell`].
    Always,
}

impl QuoteStyle {
    pub(crate) fn quotes_cells(self) -> bool {
        matches!(self, Self::NonEmpty | Self::Always)
    }
}

/// What ends each line that is written. A reader takes all three.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LineEnding {
    /// `\n`
    #[default]
    Lf,
    /// `\r\n`, as RFC 4180 has it.
    CrLf,
    /// `\r`
    Cr,
}

impl LineEnding {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Lf => "\n",
            Self::CrLf => "\r\n",
            Self::Cr => "\r",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Style {
    pub separator: u8,
    pub quote: u8,
    pub quoting: Quoting,
    pub quote_style: QuoteStyle,
    pub line_ending: LineEnding,
    pub comment: u8,
    pub decimal_comma: bool,
    pub guards: bool,
    pub null_marker: Option<String>,
    pub bool_words: Option<(String, String)>,
    pub has_header: bool,
    pub strict: bool,
    /// Set for a file whose reader will drop a space after each separator.
    pub quotes_spaces: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            separator: b',',
            quote: b'"',
            quoting: Quoting::Leaf,
            quote_style: QuoteStyle::Necessary,
            line_ending: LineEnding::Lf,
            comment: b'#',
            decimal_comma: false,
            guards: false,
            null_marker: None,
            bool_words: None,
            has_header: true,
            strict: false,
            quotes_spaces: false,
        }
    }
}

impl Style {
    /// The bytes that cannot be chosen as delimiters.
    pub fn reserved(&self) -> [u8; 3] {
        [self.separator, self.quote, self.comment]
    }
}

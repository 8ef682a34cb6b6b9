//! The settings that decide a record's bytes.

use super::encode::Encoder;
use crate::syntax::dialect::Quoting;
use crate::syntax::quote::Quotes;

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

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Style {
    pub separator: u8,
    pub quote: u8,
    pub escape: Option<u8>,
    pub quoting: Quoting,
    /// Whether a header with a nested column turns the quoting into [`Quoting::Cell`].
    pub quotes_nested_cells: bool,
    pub quote_style: QuoteStyle,
    pub line_ending: LineEnding,
    /// The character, if the builder was given one.
    pub comment: Option<u8>,
    pub encoder: Encoder,
    pub decimal_comma: bool,
    pub guards: bool,
    pub as_text: Vec<String>,
    pub spread: bool,
    /// Whether a struct may fill the columns `ship.city,ship.zip`.
    pub takes_dotted_names: bool,
    pub null_marker: Option<String>,
    pub bool_words: Option<(String, String)>,
    pub has_header: bool,
    pub strict: bool,
    /// Set for a file whose reader will drop a space after each separator.
    pub quotes_spaces: bool,
    /// Set for an ISO-2022-JP file that ends with an escape sequence, which no other may follow.
    pub starts_lines_in_ascii: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            separator: b',',
            quote: b'"',
            escape: None,
            quoting: Quoting::Leaf,
            quotes_nested_cells: false,
            quote_style: QuoteStyle::Necessary,
            line_ending: LineEnding::Lf,
            comment: None,
            encoder: Encoder::default(),
            decimal_comma: false,
            guards: false,
            as_text: Vec::new(),
            spread: false,
            takes_dotted_names: false,
            null_marker: None,
            bool_words: None,
            has_header: true,
            strict: false,
            quotes_spaces: false,
            starts_lines_in_ascii: false,
        }
    }
}

impl Style {
    /// The bytes that cannot be chosen as delimiters.
    pub fn reserved(&self) -> [u8; 3] {
        [self.separator, self.quote, self.comment_mark()]
    }

    #[inline]
    pub fn quotes(&self) -> Quotes {
        Quotes::new(self.quote, self.escape)
    }

    pub fn comment_mark(&self) -> u8 {
        self.comment.unwrap_or(b'#')
    }

    pub fn decimal_mark(&self) -> u8 {
        if self.decimal_comma { b',' } else { b'.' }
    }

    pub fn bool_word(&self, value: bool) -> &str {
        let (yes, no) = self.bool_words.as_ref().map_or(("true", "false"), |(yes, no)| (yes, no));
        if value { yes } else { no }
    }

    #[inline]
    pub fn is_null_marker(&self, text: &[u8]) -> bool {
        self.null_marker.as_ref().is_some_and(|marker| marker.as_bytes() == text)
    }

    /// Whether a line that starts with this byte could be skipped. Where quotes cost nothing, `#`
    /// always counts.
    pub fn is_like_comment(&self, first: u8) -> bool {
        self.comment == Some(first) || (first == b'#' && self.quoting != Quoting::Off)
    }

    /// Whether the line would say something about the file, if it were the first.
    pub fn is_like_signature(&self, line: &[u8]) -> bool {
        line.starts_with("\u{feff}".as_bytes())
            || line.get(..4).is_some_and(|start| start.eq_ignore_ascii_case(b"sep="))
            || (self.guards && line.starts_with(b"ID"))
    }
}

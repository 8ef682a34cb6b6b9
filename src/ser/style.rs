//! The settings that decide a record's bytes.

use super::encode::Encoder;
use crate::header::line::starts_with_sep;
use crate::quotes::Quotes;
use crate::syntax::dialect::Quoting;

/// Which fields get quotes that they do not need.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum QuoteStyle {
    /// Only fields that need quotes get them.
    #[default]
    Necessary,
    /// Empty strings, so that a database such as PostgreSQL can tell them from null.
    Empty,
    /// Every field that has text. This implies [`Quoting::Cell`].
    NonEmpty,
    /// Every field. This implies [`Quoting::Cell`].
    Always,
    /// Every field whose text is not a number, and every name in the header. As in the `csv` crate,
    /// the text decides and not the type. This implies [`Quoting::Cell`].
    ///
    /// ```
    /// use serde_csvpp::{QuoteStyle, WriterBuilder};
    ///
    /// #[derive(serde::Serialize)]
    /// struct Line { item: &'static str, price: f64, note: Option<String> }
    ///
    /// let builder = WriterBuilder::new().quote_style(QuoteStyle::NonNumeric);
    /// let bytes = builder.to_vec(&[Line { item: "Tea", price: 1.5, note: None }])?;
    /// assert_eq!(bytes, b"\"item\",\"price\",\"note\"\n\"Tea\",1.5,\"\"\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    NonNumeric,
}

impl QuoteStyle {
    /// Whether cells get quotes as a whole, even where they need none.
    pub(crate) fn quotes_cells(self) -> bool {
        matches!(self, Self::NonEmpty | Self::Always | Self::NonNumeric)
    }

    /// Whether a cell with no value is written `""`.
    pub(crate) fn quotes_empty_cells(self) -> bool {
        matches!(self, Self::Always | Self::NonNumeric)
    }
}

/// Whether Rust would parse the text as a number, if its decimal mark were a point.
pub(super) fn is_number(text: &[u8], decimal_mark: u8) -> bool {
    let Ok(text) = std::str::from_utf8(text) else { return false };
    match decimal_mark {
        b'.' => text.parse::<f64>().is_ok(),
        _ => !text.contains('.') && text.replace(',', ".").parse::<f64>().is_ok(),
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
pub(crate) struct BoolWords {
    pub yes: String,
    pub no: String,
}

/// A writer's settings, with all that the builder left open decided.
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
    /// The character that starts a comment, if the builder was given one.
    pub comment: Option<u8>,
    pub encoder: Encoder,
    pub decimal_comma: bool,
    pub guards: bool,
    pub as_text: Vec<String>,
    pub as_number: Vec<String>,
    pub spread: bool,
    /// Whether one value may fill several columns, such as `ship.city,ship.zip` or `tags,tags`.
    pub takes_dotted_names: bool,
    pub null_marker: Option<String>,
    pub bool_words: Option<BoolWords>,
    pub has_header: bool,
    pub strict: bool,
    /// Set for a file whose reader will drop a space after each separator.
    pub quotes_spaces: bool,
    /// Set for an ISO-2022-JP file that ends with an escape sequence. A line that starts outside
    /// ASCII would add a second one, and two in a row are an error.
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
            as_number: Vec::new(),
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

    pub fn quotes(&self) -> Quotes {
        Quotes::new(self.quote, self.escape)
    }

    /// Whether the [`QuoteStyle`] puts this whole cell in quotes.
    pub fn asks_for_quotes(&self, cell: &[u8]) -> bool {
        match self.quote_style {
            QuoteStyle::Necessary | QuoteStyle::Empty => false,
            QuoteStyle::NonEmpty => !cell.is_empty(),
            QuoteStyle::Always => true,
            QuoteStyle::NonNumeric => !is_number(cell, self.decimal_mark()),
        }
    }

    pub fn comment_mark(&self) -> u8 {
        self.comment.unwrap_or(b'#')
    }

    pub fn decimal_mark(&self) -> u8 {
        if self.decimal_comma { b',' } else { b'.' }
    }

    pub fn bool_word(&self, value: bool) -> &str {
        let (yes, no) = self.bool_words.as_ref().map_or(("true", "false"), |it| (&it.yes, &it.no));
        if value { yes } else { no }
    }

    pub fn is_null_marker(&self, text: &[u8]) -> bool {
        self.null_marker.as_ref().is_some_and(|marker| marker.as_bytes() == text)
    }

    /// Whether a line that starts with this byte could be skipped as a comment. `#` counts even if
    /// the writer has no comments, unless quoting is off and the line would have to be refused.
    pub fn is_like_comment(&self, first: u8) -> bool {
        self.comment == Some(first) || (first == b'#' && self.quoting != Quoting::Off)
    }

    /// Whether the line, as the first of a file, would be taken for a byte order mark, for `sep=`,
    /// or by Excel for the start of a SYLK file.
    pub fn is_like_signature(&self, line: &[u8]) -> bool {
        line.starts_with("\u{feff}".as_bytes())
            || starts_with_sep(line)
            || (self.guards && line.starts_with(b"ID"))
    }
}

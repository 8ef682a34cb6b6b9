use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::Deserialize;

use super::blocking::Reader;
use super::document::Deserializer;
use super::settings::Settings;
use crate::error::{Error, Result};
use crate::header::Header;
use crate::limits::Limits;
use crate::syntax::dialect::Quoting;

/// The settings for reading. Start from a preset, and change what the file needs.
///
/// A setting that cannot work is the error of the reader's first use.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Sale { item: String, price: Option<f64> }
///
/// let file = "Sales for May\nItem;Price\nTea;1.234,50\nCup;n/a\n";
/// let sales: Vec<Sale> = serde_csvpp::ReaderBuilder::new()
///     .skip_lines(1)
///     .decimal_comma(true)
///     .digit_grouping('.')
///     .null_markers(["n/a"])
///     .from_slice(file.as_bytes())?;
/// assert_eq!((sales[0].price, sales[1].price), (Some(1234.5), None));
/// # Ok::<(), serde_csvpp::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReaderBuilder {
    settings: Settings,
}

/// Presets.
impl ReaderBuilder {
    /// Reads ordinary files, and makes no guess that could change a value.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads what [`WriterBuilder::spreadsheet`](crate::WriterBuilder::spreadsheet) writes, also
    /// after a spreadsheet has saved it: [`Quoting::Cell`], with [`guards`](Self::guards) removed.
    pub fn spreadsheet() -> Self {
        Self::new().quoting(Quoting::Cell).guards(true)
    }

    /// Reads only what the CSV++ draft and RFC 4180 allow, and matches names exactly.
    pub fn strict() -> Self {
        let mut this = Self::new().quoting(Quoting::Leaf).skip_empty_lines(false);
        (this.settings.strict, this.settings.spelling.strict) = (true, true);
        this
    }
}

/// Punctuation.
impl ReaderBuilder {
    /// The separator between fields. Default: that of a first line such as `sep=;`, or else the
    /// commonest of `,` tab `;` `|` in the header line. In a file with no header it is `,`.
    pub fn separator(mut self, separator: u8) -> Self {
        self.settings.separator = Some(separator);
        self
    }

    /// The quote character. Default: `"`.
    pub fn quote(mut self, quote: u8) -> Self {
        self.settings.quote = quote;
        self
    }

    /// Where the file has its quotes. Default: [`Quoting::Cell`] if the header has a nested
    /// declaration or every name in quotes, and otherwise [`Quoting::Leaf`].
    pub fn quoting(mut self, quoting: Quoting) -> Self {
        self.settings.quoting = Some(quoting);
        self
    }

    /// The encoding of a file that has no byte order mark. Default: UTF-8. Needs the `encoding`
    /// feature.
    #[cfg(feature = "encoding")]
    pub fn encoding(mut self, encoding: &'static encoding_rs::Encoding) -> Self {
        self.settings.scheme = encoding.into();
        self
    }
}

/// The header, and the lines that are not records.
impl ReaderBuilder {
    /// Declares the file's columns of these names anew, or is the whole header of a file that
    /// [has none](Self::has_header).
    ///
    /// Where this makes a plain column a list with `,` as its delimiter, one space after each
    /// comma is part of the delimiter.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct Film { title: String, cast: Vec<String> }
    ///
    /// let films: Vec<Film> = serde_csvpp::ReaderBuilder::new()
    ///     .header("cast[,]".parse()?)
    ///     .from_slice(b"title,cast\nDuet,\"Ann, Bo\"\n")?;
    /// assert_eq!(films[0].cast, ["Ann", "Bo"]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn header(mut self, header: Header) -> Self {
        self.settings.header = Some(header);
        self
    }

    /// Whether the file has a header line. Default: `true`.
    ///
    /// With neither that nor a [`header`](Self::header), fields go by position: into a struct, a
    /// tuple or a `Vec`.
    pub fn has_header(mut self, yes: bool) -> Self {
        self.settings.has_header = yes;
        self
    }

    /// Passes over this many physical lines at the top of the file, such as a title. Default: 0.
    pub fn skip_lines(mut self, count: usize) -> Self {
        self.settings.skip_lines = count as u64;
        self
    }

    /// Whether blank lines, and rows of bare separators that the type cannot be read from, are
    /// passed over. Default: `true`.
    pub fn skip_empty_lines(mut self, yes: bool) -> Self {
        self.settings.skip_empty_lines = yes;
        self
    }

    /// Takes lines that start with this character for comments. Default: no line is a comment.
    pub fn comment(mut self, start: u8) -> Self {
        self.settings.comment = Some(start);
        self
    }

    /// Whether [comments](Self::comment) are kept for [`Reader::comments`]. Default: `false`.
    pub fn keep_comments(mut self, yes: bool) -> Self {
        self.settings.keep_comments = yes;
        self
    }
}

/// Records that break the rules.
impl ReaderBuilder {
    /// Whether fields past the last column, and components past the last one, are accepted. They
    /// are dropped unless the record is read as a `Vec` or a [`TextRecord`](crate::TextRecord). Default:
    /// `false`.
    pub fn allow_extra_fields(mut self, yes: bool) -> Self {
        self.settings.extra_fields = yes;
        self
    }

    /// Whether a record or structure may end early. What it lacks is empty. Default: `false`.
    pub fn allow_missing_fields(mut self, yes: bool) -> Self {
        self.settings.missing_fields = yes;
        self
    }

    /// Whether text after a closing quote is added to the value, so that `"a"b` is `ab`. Default:
    /// `false`.
    pub fn allow_text_after_quote(mut self, yes: bool) -> Self {
        self.settings.text_after_quote = yes;
        self
    }

    /// How much the reader takes before it gives up. Default: [`Limits::new`].
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }
}

/// The spelling of values.
impl ReaderBuilder {
    /// Whether spaces and tabs around names and values are dropped. Those inside quotes stay.
    /// Default: `false`; numbers and booleans may have spaces around them anyway.
    pub fn trim(mut self, yes: bool) -> Self {
        self.settings.trim = yes;
        self
    }

    /// Whether numbers have a decimal comma, as in `12,5`. Then a decimal point is an error.
    /// Default: `false`.
    pub fn decimal_comma(mut self, yes: bool) -> Self {
        self.settings.spelling.decimal_comma = yes;
        self
    }

    /// The character between groups of digits, as in `1,234`. A space stands for no-break spaces
    /// too. Default: none.
    pub fn digit_grouping(mut self, grouping: char) -> Self {
        self.settings.spelling.digit_grouping = Some(grouping);
        self
    }

    /// Texts that mean no value, such as `NULL`, unless they are in quotes. A plain `String` keeps
    /// the text. A later call replaces the list. Default: none.
    pub fn null_markers(mut self, markers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.null_markers =
            markers.into_iter().map(Into::into).filter(|marker| !marker.is_empty()).collect();
        self
    }

    /// Adds a pair of words, such as `yes` and `no`, to `true` and `false`. Case does not matter.
    pub fn bool_words(mut self, for_true: impl Into<String>, for_false: impl Into<String>) -> Self {
        self.settings.spelling.true_words.push(for_true.into());
        self.settings.spelling.false_words.push(for_false.into());
        self
    }

    /// Whether the [guards](crate::WriterBuilder::guards) of a spreadsheet export are removed, or
    /// are taken for text.
    ///
    /// Default: they are text, except in a file that starts as such an export does, with a byte
    /// order mark and CRLF. There a guarded cell is an error, as either reading could be wrong.
    pub fn guards(mut self, yes: bool) -> Self {
        self.settings.guards = Some(yes);
        self
    }
}

/// Reading.
impl ReaderBuilder {
    /// A reader for `source`.
    pub fn from_reader<R: Read>(self, source: R) -> Reader<R> {
        Reader::with_settings(self.settings, source)
    }

    /// A reader for a file, whose I/O errors name the path.
    ///
    /// # Errors
    ///
    /// If the file cannot be opened.
    pub fn from_path(self, path: impl AsRef<Path>) -> Result<Reader<File>> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|error| Error::io("open", Some(path), error))?;
        Ok(self.from_reader(file).with_path(path))
    }

    /// Reads all records at once, as [`from_slice`](crate::from_slice) does. For a [`Reader`] over
    /// bytes, use [`from_reader`](Self::from_reader).
    ///
    /// # Errors
    ///
    /// The first error in the file or the settings.
    pub fn from_slice<'de, T: Deserialize<'de>>(self, bytes: &'de [u8]) -> Result<T> {
        Deserializer::with_slice(self.settings, bytes, None).read_all()
    }

    /// Reads all records on the threads of the current rayon pool. The records, their order and any
    /// error are those of [`from_slice`](Self::from_slice). Small input, and input that is not
    /// UTF-8, is read on one thread. Needs the `rayon` feature.
    ///
    /// ```
    /// let bytes = b"n,square\n2,4\n3,9\n";
    /// let rows: Vec<(u32, u32)> = serde_csvpp::ReaderBuilder::new().par_from_slice(bytes)?;
    /// assert_eq!(rows, [(2, 4), (3, 9)]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first error in the file or the settings.
    #[cfg(feature = "rayon")]
    pub fn par_from_slice<'de, T: Deserialize<'de> + Send>(
        self,
        bytes: &'de [u8],
    ) -> Result<Vec<T>> {
        super::parallel::read(self.settings, bytes)
    }

    /// An async reader for `source`. Needs the `tokio` feature.
    #[cfg(feature = "tokio")]
    pub fn from_async_reader<R: tokio::io::AsyncRead + Unpin>(
        self,
        source: R,
    ) -> super::AsyncReader<R> {
        super::AsyncReader::with_settings(self.settings, source)
    }
}

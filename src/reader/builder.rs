use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::Deserialize;

use super::blocking::Reader;
use super::document::Deserializer;
use super::settings::Settings;
use crate::error::Result;
use crate::header::Header;
use crate::lenient::date::{self, DateOrder};
use crate::limits::Limits;
use crate::syntax::dialect::Quoting;
use crate::syntax::number::Certainty;

/// The settings for reading. Start from a preset, and change what the file needs. For a file that you
/// have not seen, [`detect`](Self::detect) finds the spelling of its values.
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

impl ReaderBuilder {
    pub(crate) fn with_settings(settings: Settings) -> Self {
        Self { settings }
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }
}

/// Punctuation.
impl ReaderBuilder {
    /// The separator between fields. Default: that of a first line such as `sep=;`, or else the
    /// commonest of `,` tab `;` `|` in the header line, unless only another of them makes the line fit a
    /// struct. In a file with no header it is `,`.
    pub fn separator(mut self, separator: u8) -> Self {
        self.settings.separator = Some(separator);
        self
    }

    /// The quote character. Default: `"`.
    pub fn quote(mut self, quote: u8) -> Self {
        self.settings.quote = quote;
        self
    }

    /// The character that makes the next one text inside quotes, as the backslash does in
    /// `"say \"hi\""`. A doubled quote is one quote still. Default: none, which is also what
    /// the [`quote`](Self::quote) character itself means here.
    pub fn escape(mut self, escape: u8) -> Self {
        self.settings.escape = Some(escape);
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
    /// comma is part of the delimiter, and an item may be in quotes: `"Me, too", Other`.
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

    /// Whether the file is plain CSV, to be read as the `csv` crate reads it. Default: `false`.
    ///
    /// No name is then a declaration, a space after a separator is text, only an empty line is
    /// passed over, and a comma in the header makes it the separator. In a file with
    /// [no header](Self::has_header), a last `Vec` field takes the remaining fields.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().flat(true).has_header(false);
    /// let rows: Vec<(String, Vec<u32>)> = reader.from_slice(b"a,1,2\nb,3\n")?;
    /// assert_eq!((&rows[0].1[..], &rows[1].1[..]), (&[1, 2][..], &[3][..]));
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn flat(mut self, yes: bool) -> Self {
        self.settings.is_flat = yes;
        self
    }

    /// Reads the file's `column` as if it were called `field`. It is an error if the file has no
    /// such column. An error's path keeps the file's name.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct Payment { amount: f64 }
    ///
    /// let reader = serde_csvpp::ReaderBuilder::new().rename("Betrag", "amount");
    /// let payments: Vec<Payment> = reader.from_slice(b"Betrag\n12.5\n")?;
    /// assert_eq!(payments[0].amount, 12.5);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn rename(mut self, column: impl Into<String>, field: impl Into<String>) -> Self {
        self.settings.renames.push((column.into(), field.into()));
        self
    }

    /// Passes over this many physical lines at the top of the file. Default: 0, and a title is
    /// passed over only if a line below it fits a struct and the title could not be a record.
    pub fn skip_lines(mut self, count: usize) -> Self {
        self.settings.skip_lines = count as u64;
        self
    }

    /// Passes over this many rows below the header, such as a row of units, whatever they hold.
    /// Blank lines and comments do not count. Default: 0.
    pub fn skip_records(mut self, count: usize) -> Self {
        self.settings.skip_records = count;
        self
    }

    /// Passes over this many rows at the end of the file, such as totals, whatever they hold. Rows
    /// with no text and comments do not count. A reader holds that many rows in memory. Default: 0.
    pub fn skip_footer(mut self, count: usize) -> Self {
        self.settings.skip_footer = count;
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

    /// Whether [`Error::others`](crate::Error::others) has a bad record's other bad cells, so that a
    /// person can mend a file in one pass. Default: `false`.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().all_errors(true);
    /// let error = reader.from_slice::<Vec<(u8, u8, u8)>>(b"a,b,c\nx,2,y\n").unwrap_err();
    /// assert_eq!((error.path(), error.others()[0].path()), (Some("a"), Some("c")));
    /// ```
    pub fn all_errors(mut self, yes: bool) -> Self {
        self.settings.all_errors = yes;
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
    /// Whether spaces and tabs around names and values are dropped. Those inside quotes stay,
    /// but an optional number or boolean takes `"  "` for no value. Default: `false`; numbers and
    /// booleans may have spaces around them anyway.
    pub fn trim(mut self, yes: bool) -> Self {
        self.settings.trim = yes;
        self
    }

    /// Whether numbers have a decimal comma, as in `12,5`. Then a decimal point is an error.
    /// Default: `false`.
    pub fn decimal_comma(mut self, yes: bool) -> Self {
        self.settings.spelling.decimal_comma = yes;
        self.settings.spelling.certainty = Certainty::Given;
        self
    }

    /// The character between groups of digits, as in `1,234`. A space stands for no-break spaces
    /// too. Default: none.
    pub fn digit_grouping(mut self, grouping: char) -> Self {
        self.settings.spelling.digit_grouping = Some(grouping);
        self
    }

    /// The symbol that may stand before or after a number, such as `€` or `CHF`. With it, `(33.52)`
    /// and `33.52-` are negative; an empty symbol gives just that. Default: none.
    pub fn currency(mut self, symbol: impl Into<String>) -> Self {
        self.settings.spelling.currencies = vec![symbol.into()];
        self
    }

    /// Whether the day or the month comes first in `3/5/2024` and `05.03.24`. Default: such a date
    /// is an error, unless it has a four-digit year and only one order makes a date of it.
    ///
    /// A two-digit year comes last, and is one from 1969 to 2068. Only a field whose type refuses
    /// the cell and takes its ISO form is affected.
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.settings.date_order = Some(order);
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

/// What the settings make of one cell, for a program that has no record type.
impl ReaderBuilder {
    /// The character before a number's fraction: `,` with [`decimal_comma`](Self::decimal_comma), and
    /// otherwise `.`.
    pub fn decimal_mark(&self) -> char {
        char::from(self.settings.spelling.decimal_mark())
    }

    /// The number in `cell` as Rust spells it, with every digit kept. `None` if an `f64` field would
    /// refuse the cell. Like such a field, it takes `1e5`, `inf` and `NaN`.
    ///
    /// ```
    /// let german = serde_csvpp::ReaderBuilder::new().decimal_comma(true).digit_grouping('.').currency("€");
    /// assert_eq!(german.plain_number("1.234,50- €").as_deref(), Some("-1234.50"));
    /// assert_eq!(german.plain_number("1.5"), None);
    /// ```
    pub fn plain_number<'t>(&self, cell: &'t str) -> Option<Cow<'t, str>> {
        self.settings.spelling.plain_number(cell)
    }

    /// The date in `cell` as `2024-03-05`, or with its time as `2024-03-05T14:30:00`, which a fraction
    /// and an offset such as `+01:00` may follow.
    ///
    /// `None` for a date that needs a [`date_order`](Self::date_order) and has none, a time alone,
    /// and a bare number such as `20240305`.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new();
    /// assert_eq!(reader.iso_date("5 Mar 2024 2:30 PM").as_deref(), Some("2024-03-05T14:30:00"));
    /// assert_eq!(reader.iso_date("5/3/2024"), None);
    /// ```
    pub fn iso_date(&self, cell: &str) -> Option<String> {
        date::iso(cell, self.settings.date_order)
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
        Reader::open(self.settings, path.as_ref())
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

//! The public settings for writing.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::blocking::Writer;
use super::document::Serializer;
use super::settings::{HeaderSource, Settings};
use crate::error::{Error, Result};
use crate::header::Header;
use crate::ser::style::{BoolWords, LineEnding, QuoteStyle};
use crate::syntax::dialect::Quoting;
use crate::verify::ReadBackAs;

/// The settings for writing. Start from a preset, and change what the file's readers need.
///
/// A setting that cannot work is the error of the writer's first use.
///
/// ```
/// #[derive(serde::Serialize)]
/// struct Contact { zip: &'static str, notes: Vec<&'static str> }
///
/// let contacts = [Contact { zip: "02101", notes: vec!["=1+1", "b, c"] }];
/// let bytes = serde_csvpp::WriterBuilder::spreadsheet().bom(false).to_vec(&contacts)?;
/// assert_eq!(bytes, b"zip,\"notes[~]\"\r\n\"\t02101\",\"'=1+1~b, c\"\r\n");
/// # Ok::<(), serde_csvpp::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct WriterBuilder {
    settings: Settings,
}

/// Presets.
impl WriterBuilder {
    /// Writes CSV++ as the draft has it, with LF.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes what a spreadsheet opens safely: [`Quoting::Cell`], a [byte order mark](Self::bom),
    /// CRLF and [guards](Self::guards). Read it back with
    /// [`ReaderBuilder::spreadsheet`](crate::ReaderBuilder::spreadsheet).
    pub fn spreadsheet() -> Self {
        Self::new().quoting(Quoting::Cell).bom(true).line_ending(LineEnding::CrLf).guards(true)
    }

    /// Writes only what the draft's grammar allows, with CRLF, and refuses anything else.
    pub fn strict() -> Self {
        let mut this = Self::new().line_ending(LineEnding::CrLf);
        this.settings.style.strict = true;
        this
    }
}

/// The header.
impl WriterBuilder {
    /// Writes under this header. Values go by name and take its delimiters, and a struct or list
    /// may fill dotted, numbered or repeated columns. A column that a value lacks is left empty, and a field that the header lacks
    /// is an error.
    pub fn header(mut self, header: Header) -> Self {
        self.settings.source = HeaderSource::Given(header);
        self
    }

    /// Takes the header from the type, as [`Writer::for_type`] does. This replaces a
    /// [`header`](Self::header).
    pub fn for_type<'de, T: Deserialize<'de>>(mut self) -> Self {
        self.settings.source = HeaderSource::of::<T>();
        self
    }

    /// Whether the header line is written. Without it, a `Vec` as the record is a row of fields.
    /// Default: `true`.
    pub fn has_header(mut self, yes: bool) -> Self {
        self.settings.style.has_header = yes;
        self
    }

    /// How many bytes of memory a [`Writer`] fills with records while the header may still grow.
    /// A field takes its text and about 50 bytes. `usize::MAX` waits until the end, as the `to_*`
    /// functions always do.
    ///
    /// Default: 256 KiB, or 4 MiB if the records so far hold an enum with data or a field that has always
    /// been empty, or have widened the header before.
    pub fn header_wait(mut self, bytes: usize) -> Self {
        self.settings.header_wait = Some(bytes);
        self
    }

    /// Whether structs, tuples and enums get a column for each of their parts, by which a person can
    /// sort and filter. Lists and maps stay one cell, and so does what they hold. A reader needs no
    /// setting for it. Default: `false`.
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// struct Order { id: u32, ship: Address }
    /// #[derive(serde::Serialize)]
    /// struct Address { city: &'static str, lines: Vec<&'static str> }
    ///
    /// let orders = [Order { id: 1, ship: Address { city: "Oslo", lines: vec!["a", "b"] } }];
    /// let bytes = serde_csvpp::WriterBuilder::new().spread(true).to_vec(&orders)?;
    /// assert_eq!(bytes, b"id,ship.city,ship.lines[~]\n1,Oslo,a~b\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// `Some` of a struct whose columns are all empty is refused, as it would read back as `None`.
    /// So are two fields that would have the same column.
    pub fn spread(mut self, yes: bool) -> Self {
        self.settings.style.spread = yes;
        self
    }

    /// Reads each record back as a `T` before it is written, and refuses one that would come back
    /// different, with the path to the difference.
    ///
    /// The two values are compared as they serialize. The order in maps and sets does not count,
    /// and NaN equals NaN. The rows of [`Writer::write_record`] are not read back.
    ///
    /// ```
    /// #[derive(serde::Serialize, serde::Deserialize)]
    /// struct Post { id: u32, tags: Option<Vec<String>> }
    ///
    /// let posts = [Post { id: 1, tags: Some(vec![]) }];
    /// let error = serde_csvpp::WriterBuilder::new().verify::<Post>().to_vec(&posts).unwrap_err();
    /// assert_eq!(error.path(), Some("tags"));
    /// ```
    pub fn verify<T: Serialize + DeserializeOwned>(mut self) -> Self {
        self.settings.verify = Some(ReadBackAs::of::<T>());
        self
    }
}

/// Punctuation.
impl WriterBuilder {
    /// The separator between fields. Default: that of the [`header`](Self::header), or else `,`.
    pub fn separator(mut self, separator: u8) -> Self {
        self.settings.separator = Some(separator);
        self
    }

    /// The quote character. Default: `"`.
    pub fn quote(mut self, quote: u8) -> Self {
        self.settings.style.quote = quote;
        self
    }

    /// The character that stands before a quote, and before itself, inside quotes: `"6\""`. A value
    /// that holds it gets quotes. Default: none, and a quote is doubled.
    pub fn escape(mut self, escape: u8) -> Self {
        self.settings.style.escape = Some(escape);
        self
    }

    /// Where quotes go in lists and structures. Default: [`Quoting::Leaf`], but [`Quoting::Cell`]
    /// for nested columns with [guards](Self::guards).
    pub fn quoting(mut self, quoting: Quoting) -> Self {
        self.settings.quoting = Some(quoting);
        self
    }

    /// Which fields get quotes that they do not need. Default: [`QuoteStyle::Necessary`].
    pub fn quote_style(mut self, style: QuoteStyle) -> Self {
        self.settings.style.quote_style = style;
        self
    }

    /// What ends a line. Default: [`LineEnding::Lf`].
    pub fn line_ending(mut self, ending: LineEnding) -> Self {
        self.settings.style.line_ending = ending;
        self
    }

    /// The character that starts a [comment](Writer::write_comment). A first field that starts with
    /// it or with `#` gets quotes. Default: `#`.
    pub fn comment(mut self, start: u8) -> Self {
        self.settings.style.comment = Some(start);
        self
    }

    /// Whether a UTF-8 byte order mark comes first, by which a spreadsheet knows the encoding.
    /// Default: `false`.
    pub fn bom(mut self, yes: bool) -> Self {
        self.settings.bom = yes;
        self
    }

    /// The encoding. UTF-16 always gets a byte order mark, and a code page never. A character that
    /// the encoding lacks is an error. Default: UTF-8. Needs the `encoding` feature.
    #[cfg(feature = "encoding")]
    pub fn encoding(mut self, encoding: &'static encoding_rs::Encoding) -> Self {
        self.settings.style.encoder.encoding =
            Some(encoding).filter(|&encoding| encoding != encoding_rs::UTF_8);
        self
    }
}

/// The spelling of values. A reader needs the same settings.
impl WriterBuilder {
    /// Whether floats have a decimal comma, as in `12,5`. For a decimal type, add
    /// [`as_number`](Self::as_number). Default: `false`.
    pub fn decimal_comma(mut self, yes: bool) -> Self {
        self.settings.style.decimal_comma = yes;
        self
    }

    /// The fields that hold a decimal type, such as `rust_decimal::Decimal`, and are to get the
    /// [decimal comma](Self::decimal_comma). Serde shows such a value as a string, so the writer
    /// cannot tell it from a version such as `1.10`. Without the decimal comma, nothing changes.
    ///
    /// A name may be a path, such as `items.price`, and covers all that is inside it. A name that
    /// the header lacks is an error. A later call replaces the list. Default: none.
    ///
    /// A decimal type reads back equal. A `String` in such a field reads back with the comma.
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// struct Sale { version: &'static str, price: &'static str }
    ///
    /// let german = serde_csvpp::WriterBuilder::new().separator(b';').decimal_comma(true);
    /// let bytes = german.as_number(["price"]).to_vec(&[Sale { version: "1.10", price: "12.50" }])?;
    /// assert_eq!(bytes, b"version;price\n1.10;12,50\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn as_number(mut self, fields: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.style.as_number = fields.into_iter().map(Into::into).collect();
        self
    }

    /// The text for a field that is `None`, such as `NULL`. A string with that text gets quotes.
    /// Default: none.
    pub fn null_marker(mut self, marker: impl Into<String>) -> Self {
        self.settings.style.null_marker = Some(marker.into()).filter(|marker| !marker.is_empty());
        self
    }

    /// The words for booleans. Default: `true` and `false`.
    pub fn bool_words(mut self, for_true: impl Into<String>, for_false: impl Into<String>) -> Self {
        let (yes, no) = (for_true.into(), for_false.into());
        self.settings.style.bool_words = Some(BoolWords { yes, no });
        self
    }

    /// Whether text is kept from what a spreadsheet would make of it. Default: `false`.
    ///
    /// - A cell that starts with `=`, `+`, `-`, `@`, tab or CR, and is not a plain number, gets a `'`
    ///   before it.
    /// - Any other text that would be converted or evaluated, such as `02101`, `3/4` or `true`, gets
    ///   a tab before it. Plain decimals and ISO dates do not.
    /// - A cell that holds `;` or a tab gets quotes, and so does a first cell `ID`.
    ///
    /// Under [`Quoting::Leaf`], only the start of a nested cell can be guarded. A record is refused
    /// if a spreadsheet could cut such a cell so that a later piece is a formula, as in `a~"b,=1+9"`.
    pub fn guards(mut self, yes: bool) -> Self {
        self.settings.style.guards = yes;
        self
    }

    /// The columns in which [guards](Self::guards) also keep numbers, booleans and ISO dates as text,
    /// so that the version `1.10` does not come back as `1.1`. A struct's name covers its dotted
    /// columns. A later call replaces the list. Default: none.
    pub fn as_text(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.style.as_text = columns.into_iter().map(Into::into).collect();
        self
    }
}

/// Writing.
impl WriterBuilder {
    /// A writer to `destination`.
    pub fn from_writer<W: Write>(self, destination: W) -> Writer<W> {
        Writer::with_settings(self.settings, Some(destination))
    }

    /// A writer to a new file, which replaces any that is there. Its I/O errors name the path.
    ///
    /// # Errors
    ///
    /// If a setting is bad, and then no file is touched, or if the file cannot be created.
    pub fn from_path(self, path: impl AsRef<Path>) -> Result<Writer<File>> {
        let path = path.as_ref();
        super::engine::Engine::new(self.settings.clone()).start()?;
        let file = File::create(path).map_err(|error| Error::io("create", Some(path), error))?;
        let mut writer = self.from_writer(file);
        writer.engine.set_path(path);
        Ok(writer)
    }

    /// A writer that adds records to a file, or starts it if it is absent or empty.
    ///
    /// The records follow the file's column order, delimiters, separator, quoting and line ending.
    /// A struct fills dotted columns, and a list fills columns such as `tags[0],tags[1]` or `tags,tags`.
    /// A missing last line end is added, and neither the header nor a byte order mark is repeated.
    /// The file does not show its encoding, comment character, guards or the spelling of its values,
    /// so give those settings again.
    ///
    /// Of a file above 64 KiB that ends with a line end, only the header and the end are read. So a
    /// quote that was left open further up is not seen, and hides the new records too.
    ///
    /// # Errors
    ///
    /// If the file cannot be opened, ends inside quotes or a character, or has a header that is bad
    /// or does not fit the type of [`for_type`](Self::for_type). A record that does not fit is an error when it is written.
    pub fn append_to_path(self, path: impl AsRef<Path>) -> Result<Writer<File>> {
        super::append::open(self.settings, path.as_ref())
    }

    /// [`to_writer`](crate::to_writer) with these settings.
    ///
    /// # Errors
    ///
    /// The first error of a record, the settings or the destination.
    pub fn to_writer<W: Write, T: Serialize + ?Sized>(
        self,
        destination: W,
        records: &T,
    ) -> Result<()> {
        Serializer::write_all(self.settings, Some(destination), records).map(drop)
    }

    /// [`to_vec`](crate::to_vec) with these settings.
    ///
    /// # Errors
    ///
    /// The first error of a record or the settings.
    pub fn to_vec<T: Serialize + ?Sized>(self, records: &T) -> Result<Vec<u8>> {
        Serializer::<std::io::Sink>::write_all(self.settings, None, records)
    }

    /// Writes the records on the threads of the current rayon pool. The bytes and any error are
    /// those of [`to_vec`](Self::to_vec). Needs the `rayon` feature.
    ///
    /// ```
    /// let bytes = serde_csvpp::WriterBuilder::new().par_to_vec(&[(2, 4), (3, 9)])?;
    /// assert_eq!(bytes, b"0,1\n2,4\n3,9\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first error of a record or the settings.
    #[cfg(feature = "rayon")]
    pub fn par_to_vec<T: Serialize + Sync>(self, records: &[T]) -> Result<Vec<u8>> {
        super::engine::on_threads(self.settings, records.len(), &|index| &records[index])
    }

    /// An async writer to `destination`. Needs the `tokio` feature.
    #[cfg(feature = "tokio")]
    pub fn from_async_writer<W: tokio::io::AsyncWrite + Unpin>(
        self,
        destination: W,
    ) -> super::AsyncWriter<W> {
        super::AsyncWriter::with_settings(self.settings, destination)
    }
}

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
/// If a setting cannot work, the writer reports that when it is first used.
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
    /// The default preset, which writes CSV++ with [`Quoting::Leaf`] and LF line ends.
    ///
    /// ```
    /// let bytes = serde_csvpp::WriterBuilder::new().to_vec(&[("Ada", vec![1, 2])])?;
    /// assert_eq!(bytes, b"0,1[~]\nAda,1~2\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// The preset for CSV that a spreadsheet opens safely. It sets [`Quoting::Cell`], a [byte order
    /// mark](Self::bom), CRLF and [guards](Self::guards), each of which you can change again. Read
    /// the file back with [`ReaderBuilder::spreadsheet`](crate::ReaderBuilder::spreadsheet).
    ///
    /// The page on spreadsheets has an
    /// [example](crate::manual::spreadsheets#csv-for-a-spreadsheet).
    pub fn spreadsheet() -> Self {
        Self::new().quoting(Quoting::Cell).bom(true).line_ending(LineEnding::CrLf).guards(true)
    }

    /// The preset that writes only what the draft's grammar allows, with CRLF, and refuses anything
    /// else.
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// struct Person { #[serde(rename = "first name")] name: &'static str }
    ///
    /// let people = [Person { name: "Ada" }];
    /// assert!(serde_csvpp::WriterBuilder::strict().to_vec(&people).is_err());
    /// ```
    pub fn strict() -> Self {
        let mut this = Self::new().line_ending(LineEnding::CrLf);
        this.settings.style.strict = true;
        this
    }
}

/// The header.
impl WriterBuilder {
    /// Writes under this header, which decides the order of the columns and their delimiters.
    /// Fields find their columns by name, and a struct or list may fill dotted, numbered or
    /// repeated columns.
    ///
    /// A column that a record has no field for is left empty. A field that has no column is an
    /// error.
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// struct Post { id: u32, tags: Vec<&'static str> }
    ///
    /// let writer = serde_csvpp::WriterBuilder::new().header("tags[|],id,note".parse()?);
    /// let bytes = writer.to_vec(&[Post { id: 1, tags: vec!["a", "b"] }])?;
    /// assert_eq!(bytes, b"tags[|],id,note\na|b,1,\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn header(mut self, header: Header) -> Self {
        self.settings.source = HeaderSource::Given(header);
        self
    }

    /// Takes the header from the type, as [`Writer::for_type`] does. This replaces a
    /// [`header`](Self::header).
    ///
    /// ```
    /// #[derive(serde::Serialize, serde::Deserialize)]
    /// struct Post { id: u32, tags: Vec<String> }
    ///
    /// let no_posts: Vec<Post> = Vec::new();
    /// let bytes = serde_csvpp::WriterBuilder::new().for_type::<Post>().to_vec(&no_posts)?;
    /// assert_eq!(bytes, b"id,tags[~]\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn for_type<'de, T: Deserialize<'de>>(mut self) -> Self {
        self.settings.source = HeaderSource::of::<T>();
        self
    }

    /// Says whether to write the header line. Without one, a record that is a `Vec` is written as a
    /// row of fields. Default: `true`.
    ///
    /// ```
    /// let writer = serde_csvpp::WriterBuilder::new().has_header(false);
    /// assert_eq!(writer.to_vec(&[vec![1, 2], vec![3, 4]])?, b"1,2\n3,4\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn has_header(mut self, yes: bool) -> Self {
        self.settings.style.has_header = yes;
        self
    }

    /// Sets how many bytes of memory a [`Writer`] may fill with records before it writes the
    /// header. Until then, a record with new fields can still widen the header. Each field counts
    /// as its text plus about 50 bytes. `usize::MAX` waits until the end, as the `to_*` functions
    /// always do.
    ///
    /// Default: 256 KiB. That rises to 4 MiB if the header may be incomplete: the records hold an
    /// enum with data, have a field that was always empty, or have already widened the header.
    ///
    /// ```
    /// use serde_json::json;
    ///
    /// let builder = serde_csvpp::WriterBuilder::new().header_wait(usize::MAX);
    /// let mut writer = builder.from_writer(Vec::new());
    /// writer.serialize(&json!({ "id": 1 }))?;
    /// writer.serialize(&json!({ "id": 2, "note": "late" }))?;
    /// assert_eq!(writer.finish()?, b"id,note\n1,\n2,late\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn header_wait(mut self, bytes: usize) -> Self {
        self.settings.header_wait = Some(bytes);
        self
    }

    /// Gives each part of a struct, tuple or enum its own column, such as `ship.city`, `span.0` or
    /// `pay.variant`, so that a person can sort and filter by it. A list or map stays in one cell
    /// with all that it holds. This also spreads the structures of a given
    /// [`header`](Self::header). A reader needs no setting for it. Default: `false`.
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
    /// Sets the character between fields. Default: that of the [`header`](Self::header), or else
    /// `,`.
    ///
    /// ```
    /// let writer = serde_csvpp::WriterBuilder::new().has_header(false).separator(b'\t');
    /// assert_eq!(writer.to_vec(&[("Ada", 36)])?, b"Ada\t36\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn separator(mut self, separator: u8) -> Self {
        self.settings.separator = Some(separator);
        self
    }

    /// Sets the quote character. Default: `"`.
    ///
    /// ```
    /// let writer = serde_csvpp::WriterBuilder::new().has_header(false).quote(b'\'');
    /// assert_eq!(writer.to_vec(&[("Lee, Ann", 36)])?, b"'Lee, Ann',36\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn quote(mut self, quote: u8) -> Self {
        self.settings.style.quote = quote;
        self
    }

    /// Sets a character to write before each quote inside a quoted value. The character is also
    /// escaped itself, and a value that holds it gets quotes. By default there is none, and a quote
    /// is doubled.
    ///
    /// ```
    /// let writer = serde_csvpp::WriterBuilder::new().has_header(false).escape(b'\\');
    /// assert!(writer.to_vec(&[(r#"5" disk"#, 2)])?.starts_with(br#""5\" disk",2"#));
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn escape(mut self, escape: u8) -> Self {
        self.settings.style.escape = Some(escape);
        self
    }

    /// Says where quotes go in lists and structures. Choose [`Quoting::Cell`] if other CSV tools
    /// will read the file. Default: [`Quoting::Leaf`], or `Cell` for nested columns with
    /// [guards](Self::guards).
    ///
    /// ```
    /// use serde_csvpp::{Quoting, WriterBuilder};
    ///
    /// let bytes = WriterBuilder::new().quoting(Quoting::Cell).to_vec(&[(1, vec!["a", "b, c"])])?;
    /// assert_eq!(bytes, b"0,\"1[~]\"\n1,\"a~b, c\"\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn quoting(mut self, quoting: Quoting) -> Self {
        self.settings.quoting = Some(quoting);
        self
    }

    /// Says which fields get quotes even though they do not need them. The manual [compares the
    /// styles](crate::manual::settings#quote-styles). Default: [`QuoteStyle::Necessary`].
    ///
    /// ```
    /// use serde_csvpp::{QuoteStyle, WriterBuilder};
    ///
    /// let writer = WriterBuilder::new().has_header(false).quote_style(QuoteStyle::Always);
    /// assert_eq!(writer.to_vec(&[("Ada", 36)])?, b"\"Ada\",\"36\"\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn quote_style(mut self, style: QuoteStyle) -> Self {
        self.settings.style.quote_style = style;
        self
    }

    /// Sets what ends each line, including the last. Default: [`LineEnding::Lf`].
    ///
    /// ```
    /// use serde_csvpp::{LineEnding, WriterBuilder};
    ///
    /// let writer = WriterBuilder::new().has_header(false).line_ending(LineEnding::CrLf);
    /// assert_eq!(writer.to_vec(&[("Ada", 36)])?, b"Ada,36\r\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn line_ending(mut self, ending: LineEnding) -> Self {
        self.settings.style.line_ending = ending;
        self
    }

    /// Sets the character that starts a [comment](Writer::write_comment). A first field that starts
    /// with it or with `#` gets quotes, so that no reader skips the record. Default: `#`.
    ///
    /// ```
    /// let writer = serde_csvpp::WriterBuilder::new().has_header(false).comment(b'%');
    /// assert_eq!(writer.to_vec(&[("%off", 5)])?, b"\"%off\",5\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn comment(mut self, start: u8) -> Self {
        self.settings.style.comment = Some(start);
        self
    }

    /// Starts the file with a byte order mark, which tells a spreadsheet that it is UTF-8. Default:
    /// `false`.
    ///
    /// ```
    /// let bytes = serde_csvpp::WriterBuilder::new().bom(true).to_vec(&[("Köln", 1)])?;
    /// assert!(bytes.starts_with(b"\xEF\xBB\xBF"));
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn bom(mut self, yes: bool) -> Self {
        self.settings.bom = yes;
        self
    }

    /// Sets the encoding. UTF-16 always gets a byte order mark, and a code page never does. A
    /// character that the encoding lacks is an error. Default: UTF-8. Needs the `encoding` feature.
    ///
    /// ```
    /// use serde_csvpp::{WriterBuilder, encoding_rs::WINDOWS_1252};
    ///
    /// let writer = WriterBuilder::new().has_header(false).encoding(WINDOWS_1252);
    /// assert_eq!(writer.to_vec(&[("Köln", 1)])?, b"K\xF6ln,1\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    #[cfg(feature = "encoding")]
    pub fn encoding(mut self, encoding: &'static encoding_rs::Encoding) -> Self {
        self.settings.style.encoder.encoding =
            Some(encoding).filter(|&encoding| encoding != encoding_rs::UTF_8);
        self
    }
}

/// The spelling of values. A reader needs the same settings.
impl WriterBuilder {
    /// Writes `f32` and `f64` with a decimal comma. For a decimal type, add
    /// [`as_number`](Self::as_number). Default: `false`.
    ///
    /// ```
    /// let german = serde_csvpp::WriterBuilder::new().separator(b';').decimal_comma(true);
    /// assert_eq!(german.has_header(false).to_vec(&[("Tea", 12.5)])?, b"Tea;12,5\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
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

    /// Sets the text to write for `None`. A string with the same text gets quotes, so that the two
    /// stay apart. By default, `None` is an empty cell.
    ///
    /// ```
    /// let writer = serde_csvpp::WriterBuilder::new().has_header(false).null_marker("NULL");
    /// assert_eq!(writer.to_vec(&[(None::<u32>, "NULL")])?, b"NULL,\"NULL\"\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn null_marker(mut self, marker: impl Into<String>) -> Self {
        self.settings.style.null_marker = Some(marker.into()).filter(|marker| !marker.is_empty());
        self
    }

    /// Sets the words to write for booleans. Default: `true` and `false`.
    ///
    /// ```
    /// let writer = serde_csvpp::WriterBuilder::new().has_header(false).bool_words("yes", "no");
    /// assert_eq!(writer.to_vec(&[(true, false)])?, b"yes,no\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn bool_words(mut self, for_true: impl Into<String>, for_false: impl Into<String>) -> Self {
        let (yes, no) = (for_true.into(), for_false.into());
        self.settings.style.bool_words = Some(BoolWords { yes, no });
        self
    }

    /// Stops a spreadsheet from running text as a formula, or converting it to a number or date. A
    /// formula gets a `'` before it, and other such text gets a tab. The manual lists [which cells
    /// are guarded](crate::manual::spreadsheets#which-cells-are-guarded). Default: `false`.
    ///
    /// Guards also put quotes around a cell that holds `;` or a tab, and around a first cell that
    /// starts with `ID`. They write `1.5e-7` as `0.00000015`, because a spreadsheet would save only
    /// three digits of the former.
    ///
    /// Under [`Quoting::Leaf`], only the start of a nested cell can be guarded. A record is then
    /// refused if a spreadsheet could find a formula later in the cell, as in `a~"b,=1+9"`.
    ///
    /// ```
    /// let writer = serde_csvpp::WriterBuilder::new().has_header(false).guards(true);
    /// assert_eq!(writer.to_vec(&[("=1+1", "02101", -10)])?, b"\"'=1+1\",\"\t02101\",-10\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn guards(mut self, yes: bool) -> Self {
        self.settings.style.guards = yes;
        self
    }

    /// Names the columns in which [guards](Self::guards) also keep numbers, booleans and ISO dates
    /// as text, so that the version `1.10` does not come back as `1.1`. A struct's name covers its
    /// dotted columns. A later call replaces the list. Default: none.
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// struct Release { version: &'static str }
    ///
    /// let writer = serde_csvpp::WriterBuilder::spreadsheet().as_text(["version"]);
    /// assert!(writer.to_vec(&[Release { version: "1.10" }])?.ends_with(b"\"\t1.10\"\r\n"));
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn as_text(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.style.as_text = columns.into_iter().map(Into::into).collect();
        self
    }
}

/// Writing.
impl WriterBuilder {
    /// Makes a [`Writer`] with these settings, which writes to `destination` one record at a time.
    ///
    /// ```
    /// let mut writer = serde_csvpp::WriterBuilder::new().has_header(false).from_writer(Vec::new());
    /// writer.serialize(&("Ada", 36))?;
    /// assert_eq!(writer.finish()?, b"Ada,36\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn from_writer<W: Write>(self, destination: W) -> Writer<W> {
        Writer::with_settings(self.settings, Some(destination))
    }

    /// Creates a file, replacing any that is there, and makes a [`Writer`] for it with these
    /// settings. Its I/O errors name the path.
    ///
    /// The tutorial has an [example](crate::manual::tutorial#6-stream-a-large-file).
    ///
    /// # Errors
    ///
    /// If the file cannot be created, or a setting is bad. A bad setting leaves any old file
    /// untouched.
    pub fn from_path(self, path: impl AsRef<Path>) -> Result<Writer<File>> {
        let path = path.as_ref();
        super::engine::Engine::new(self.settings.clone()).start()?;
        let file = File::create(path).map_err(|error| Error::io("create", Some(path), error))?;
        let mut writer = self.from_writer(file);
        writer.engine.set_path(path);
        Ok(writer)
    }

    /// Makes a [`Writer`] that adds records to a file, or starts the file if it is absent or empty.
    ///
    /// The new records follow the file's column order, delimiters, separator, quoting and line
    /// ending. A struct fills dotted columns, and a list fills columns such as `tags[0],tags[1]` or
    /// `tags,tags`. A missing last line end is added, and neither the header nor a byte order mark
    /// is repeated.
    ///
    /// Give all other settings again, because the file does not show them: the encoding, quote,
    /// escape, comment character, guards, `Quoting::Off`, `has_header`, and the spelling of values.
    ///
    /// If a file is larger than 64 KiB and ends with a line end, only its header and its end are
    /// read. An unclosed quote further up then goes unnoticed, and hides the new records from a
    /// reader.
    ///
    /// ```no_run
    /// #[derive(serde::Serialize)]
    /// struct Visit { page: &'static str, seconds: u32 }
    ///
    /// let mut writer = serde_csvpp::WriterBuilder::new().append_to_path("visits.csv")?;
    /// writer.serialize(&Visit { page: "home", seconds: 12 })?;
    /// writer.finish()?;
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file cannot be opened, or ends inside quotes or in the middle of a character. Also if
    /// its header is bad, or does not fit the type given to [`for_type`](Self::for_type). A record
    /// that does not fit the header is an error when it is written.
    pub fn append_to_path(self, path: impl AsRef<Path>) -> Result<Writer<File>> {
        super::append::open(self.settings, path.as_ref())
    }

    /// Writes all records to `destination`, as [`to_writer`](crate::to_writer) does, with these
    /// settings.
    ///
    /// ```
    /// let mut bytes = Vec::new();
    /// serde_csvpp::WriterBuilder::new().has_header(false).to_writer(&mut bytes, &[("Ada", 36)])?;
    /// assert_eq!(bytes, b"Ada,36\n");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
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

    /// Writes all records to a `Vec`, as [`to_vec`](crate::to_vec) does, with these settings.
    ///
    /// See the [example above](Self).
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

    /// Makes an [`AsyncWriter`](crate::AsyncWriter) with these settings. Needs the `tokio` feature.
    ///
    /// See the [example on `AsyncWriter`](crate::AsyncWriter).
    #[cfg(feature = "tokio")]
    pub fn from_async_writer<W: tokio::io::AsyncWrite + Unpin>(
        self,
        destination: W,
    ) -> super::AsyncWriter<W> {
        super::AsyncWriter::with_settings(self.settings, destination)
    }
}

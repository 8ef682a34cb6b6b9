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

/// The settings for reading. Start from a preset, and change what the file needs. For a file that
/// you have not seen, let [`detect`](Self::detect) find the settings.
///
/// If a setting cannot work, the reader reports that when it is first used.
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
    /// The default preset. It reads [ordinary
    /// files](crate::manual::importing#what-needs-no-setting), and reports a cell with two possible
    /// meanings as an error.
    ///
    /// See the [example above](Self).
    pub fn new() -> Self {
        Self::default()
    }

    /// The preset that reads what [`WriterBuilder::spreadsheet`](crate::WriterBuilder::spreadsheet)
    /// writes, even after a spreadsheet has saved it. It sets [`Quoting::Cell`] and removes
    /// [`guards`](Self::guards).
    ///
    /// ```
    /// let export = b"formula,zip\n'=1+1,\t02101\n";
    /// let reader = serde_csvpp::ReaderBuilder::spreadsheet();
    /// let rows: Vec<(String, String)> = reader.from_slice(export)?;
    /// assert_eq!(rows, [("=1+1".into(), "02101".into())]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn spreadsheet() -> Self {
        Self::new().quoting(Quoting::Cell).guards(true)
    }

    /// The preset that reads only what the CSV++ draft and RFC 4180 allow, and matches names
    /// exactly.
    ///
    /// The page on conformance has an [example](crate::manual::conformance), and lists what it
    /// refuses.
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
    /// Sets the character between fields. It must be ASCII, and not a letter, digit, bracket or
    /// line break.
    ///
    /// By default, the reader obeys a first line such as `sep=;`. Otherwise it takes whichever of
    /// `,`, tab, `;` and `|` is most common in the header, outside quotes and brackets, and the
    /// first of them in a tie. If only another of the four makes the header fit your struct, it
    /// takes that one. For a file with no header, the default is `,`.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().separator(b':');
    /// assert_eq!(reader.from_slice::<Vec<(&str, u32)>>(b"user:id\nada:7\n")?, [("ada", 7)]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn separator(mut self, separator: u8) -> Self {
        self.settings.separator = Some(separator);
        self
    }

    /// Sets the quote character. Default: `"`.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().quote(b'\'');
    /// assert_eq!(reader.from_slice::<Vec<String>>(b"name\n'Lee, Ann'\n")?, ["Lee, Ann"]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn quote(mut self, quote: u8) -> Self {
        self.settings.quote = quote;
        self
    }

    /// Sets a character that, inside quotes, makes the next character plain text. A doubled quote
    /// still stands for one quote. Default: none. Passing the [`quote`](Self::quote) character also
    /// means none.
    ///
    /// ```
    /// let file = br#"size
    /// "5\" disk""#;
    /// let reader = serde_csvpp::ReaderBuilder::new().escape(b'\\');
    /// assert_eq!(reader.from_slice::<Vec<String>>(file)?, [r#"5" disk"#]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn escape(mut self, escape: u8) -> Self {
        self.settings.escape = Some(escape);
        self
    }

    /// Says whether the file has its quotes around whole cells, around the items in them, or
    /// nowhere.
    ///
    /// Default: [`Quoting::Cell`] if the header has a nested declaration in quotes, or all its
    /// names in quotes. Otherwise it is [`Quoting::Leaf`].
    ///
    /// ```
    /// use serde_csvpp::{Quoting, ReaderBuilder};
    ///
    /// let reader = ReaderBuilder::new().quoting(Quoting::Cell);
    /// let rows: Vec<(u32, Vec<String>)> = reader.from_slice(b"id,tags[~]\n1,\"a~b, c\"\n")?;
    /// assert_eq!(rows[0].1, ["a", "b, c"]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn quoting(mut self, quoting: Quoting) -> Self {
        self.settings.quoting = Some(quoting);
        self
    }

    /// Sets the encoding of a file that has no byte order mark. Default: UTF-8. Needs the
    /// `encoding` feature.
    ///
    /// ```
    /// use serde_csvpp::{ReaderBuilder, encoding_rs::WINDOWS_1252};
    ///
    /// let reader = ReaderBuilder::new().encoding(WINDOWS_1252);
    /// assert_eq!(reader.from_slice::<Vec<String>>(b"city\nK\xF6ln\n")?, ["Köln"]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    #[cfg(feature = "encoding")]
    pub fn encoding(mut self, encoding: &'static encoding_rs::Encoding) -> Self {
        self.settings.scheme = encoding.into();
        self
    }
}

/// The header, and the lines that are not records.
impl ReaderBuilder {
    /// Supplies declarations that the file lacks. Each column in `header` replaces the file's
    /// column of the same name, so you can make a plain column a list. For a file that [has no
    /// header](Self::has_header), this is the whole header.
    ///
    /// If you declare a plain column as a list with `,` as its delimiter, one space after each
    /// comma is dropped, and an item may be in quotes: `"Me, too", Other`.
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

    /// Says whether the file has a header line. Default: `true`.
    ///
    /// If it has none, and you supply no [`header`](Self::header), the fields fill a struct, tuple
    /// or `Vec` by position.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().has_header(false);
    /// assert_eq!(reader.from_slice::<Vec<(&str, u32)>>(b"Ada,36\n")?, [("Ada", 36)]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn has_header(mut self, yes: bool) -> Self {
        self.settings.has_header = yes;
        self
    }

    /// Reads the file as plain CSV, cut into names and fields as the `csv` crate would cut it.
    /// Default: `false`.
    ///
    /// Brackets in a name then declare nothing, a space after a separator is text, and only empty
    /// lines are skipped. If the header has a comma, that is the separator. In a file with [no
    /// header](Self::has_header), a last `Vec` field takes the remaining fields.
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
    /// such column. Errors still use the name that the file has.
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

    /// Skips this many lines at the top of the file, whatever they hold. Default: 0.
    ///
    /// When you read into a struct, the reader [finds most
    /// titles](crate::manual::importing#titles-and-totals) without this setting.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().skip_lines(1);
    /// let file = b"Exported,2024-06-01\nitem,qty\nTea,2\n";
    /// assert_eq!(reader.from_slice::<Vec<(&str, u32)>>(file)?, [("Tea", 2)]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn skip_lines(mut self, count: usize) -> Self {
        self.settings.skip_lines = count as u64;
        self
    }

    /// Skips this many rows below the header, whatever they hold. Blank lines and comments do not
    /// count. Default: 0.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().skip_records(1);
    /// let file = b"item,weight\n,kg\nTea,2\n";
    /// assert_eq!(reader.from_slice::<Vec<(&str, u32)>>(file)?, [("Tea", 2)]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn skip_records(mut self, count: usize) -> Self {
        self.settings.skip_records = count;
        self
    }

    /// Skips this many rows at the end of the file, whatever they hold, except that an unclosed
    /// quote is still an error. Comments and rows with no text do not count. The reader holds that
    /// many rows in memory. Default: 0.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().skip_footer(1);
    /// let file = b"item,qty\nTea,2\nTotal,2\n";
    /// assert_eq!(reader.from_slice::<Vec<(&str, u32)>>(file)?, [("Tea", 2)]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn skip_footer(mut self, count: usize) -> Self {
        self.settings.skip_footer = count;
        self
    }

    /// Says whether to skip blank lines and rows such as `,,`. Such a row is a record anyway if all
    /// of your type's fields can be absent. Default: `true`.
    ///
    /// ```
    /// let file = b"item,qty\n\nTea,2\n";
    /// let reader = serde_csvpp::ReaderBuilder::new().skip_empty_lines(false);
    /// assert_eq!(reader.from_slice::<Vec<(&str, u32)>>(file).unwrap_err().line(), Some(2));
    /// ```
    pub fn skip_empty_lines(mut self, yes: bool) -> Self {
        self.settings.skip_empty_lines = yes;
        self
    }

    /// Skips lines that start with this character, unless they are inside a quoted value. By
    /// default, no line is a comment.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().comment(b'#');
    /// assert_eq!(reader.from_slice::<Vec<u32>>(b"qty\n# estimated\n2\n")?, [2]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn comment(mut self, start: u8) -> Self {
        self.settings.comment = Some(start);
        self
    }

    /// Keeps the [comments](Self::comment) above each record for [`Reader::comments`], which has an
    /// [example](Reader::comments). Default: `false`.
    pub fn keep_comments(mut self, yes: bool) -> Self {
        self.settings.keep_comments = yes;
        self
    }
}

/// Records that break the rules.
impl ReaderBuilder {
    /// Accepts a record with too many fields, and a structure with too many components. The extra
    /// values are dropped, unless you read the record as a `Vec` or a
    /// [`TextRecord`](crate::TextRecord). Default: `false`.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().allow_extra_fields(true);
    /// let file = b"item,qty\nTea,2,urgent\n";
    /// assert_eq!(reader.from_slice::<Vec<(&str, u32)>>(file)?, [("Tea", 2)]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn allow_extra_fields(mut self, yes: bool) -> Self {
        self.settings.extra_fields = yes;
        self
    }

    /// Accepts a record or structure that ends early, and reads the missing values as empty.
    /// Default: `false`.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().allow_missing_fields(true);
    /// let file = b"item,qty\nTea\n";
    /// assert_eq!(reader.from_slice::<Vec<(&str, Option<u32>)>>(file)?, [("Tea", None)]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn allow_missing_fields(mut self, yes: bool) -> Self {
        self.settings.missing_fields = yes;
        self
    }

    /// Accepts text after a closing quote, and adds it to the value. Default: `false`.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().allow_text_after_quote(true);
    /// assert_eq!(reader.from_slice::<Vec<String>>(b"title\n\"Aria\" live\n")?, ["Aria live"]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn allow_text_after_quote(mut self, yes: bool) -> Self {
        self.settings.text_after_quote = yes;
        self
    }

    /// Looks for every bad cell of a bad record, so that a person can mend the file in one pass.
    /// The error is about the first, and [`Error::others`](crate::Error::others) has the rest.
    /// Default: `false`.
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

    /// Sets the largest header, record and list that the reader accepts. Default: [`Limits::new`].
    ///
    /// See the [example on `Limits`](Limits).
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }
}

/// The spelling of values.
impl ReaderBuilder {
    /// Drops spaces and tabs around names and values. Default: `false`, but numbers and booleans
    /// may have spaces around them anyway.
    ///
    /// Spaces inside quotes are kept, except that an optional number or boolean reads `"  "` as
    /// `None`.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().trim(true);
    /// assert_eq!(reader.from_slice::<Vec<(&str, &str)>>(b"a,b\n x ,\" y \"\n")?, [("x", " y ")]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn trim(mut self, yes: bool) -> Self {
        self.settings.trim = yes;
        self
    }

    /// Reads numbers with a decimal comma. A decimal point in a float is then an error. Default:
    /// `false`.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().decimal_comma(true);
    /// assert_eq!(reader.from_slice::<Vec<(&str, f64)>>(b"item;kg\nTea;12,5\n")?, [("Tea", 12.5)]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn decimal_comma(mut self, yes: bool) -> Self {
        self.settings.spelling.decimal_comma = yes;
        self.settings.spelling.certainty = Certainty::Given;
        self
    }

    /// Sets the character between groups of digits. With `','`, both `1,234` and `12,34,567` are
    /// read, but `12,5` is an error. A space also stands for no-break spaces. Default: none.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().digit_grouping(' ');
    /// assert_eq!(reader.from_slice::<Vec<u32>>(b"people\n717 710\n")?, [717_710]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn digit_grouping(mut self, grouping: char) -> Self {
        self.settings.spelling.digit_grouping = Some(grouping);
        self
    }

    /// Sets a symbol, such as `€` or `CHF`, that may stand before or after an integer, float or
    /// decimal. Default: none.
    ///
    /// This also makes `(33.52)` and `33.52-` negative. Pass an empty symbol if that is all you
    /// need.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().currency("$");
    /// assert_eq!(reader.from_slice::<Vec<f64>>(b"amount\n$5\n($33.52)\n")?, [5.0, -33.52]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn currency(mut self, symbol: impl Into<String>) -> Self {
        self.settings.spelling.currencies = vec![symbol.into()];
        self
    }

    /// Says whether the day or the month comes first in `3/5/2024` and `05.03.24`. By default such
    /// a date is an error, unless it has a four-digit year and only one order is possible.
    ///
    /// A two-digit year comes last, and lies between 1969 and 2068. The setting affects only a
    /// field whose type refuses the cell and accepts its ISO form, as the [date
    /// types](crate::manual::importing#dates) of chrono, jiff and time do.
    ///
    /// ```
    /// use serde_csvpp::{DateOrder, ReaderBuilder};
    ///
    /// // `iso_date` shows what a date field would get.
    /// let reader = ReaderBuilder::new().date_order(DateOrder::DayFirst);
    /// assert_eq!(reader.iso_date("3/5/2024").as_deref(), Some("2024-05-03"));
    /// ```
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.settings.date_order = Some(order);
        self
    }

    /// Sets the texts that mean `None` or an empty list. A plain `String` keeps the text. A later
    /// call replaces the list. Default: none.
    ///
    /// A marker in quotes is ordinary text, unless the header shows that the file quotes every
    /// field.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().null_markers(["NULL", "n/a"]);
    /// assert_eq!(reader.from_slice::<Vec<Option<u32>>>(b"qty\n2\nn/a\n")?, [Some(2), None]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn null_markers(mut self, markers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.null_markers =
            markers.into_iter().map(Into::into).filter(|marker| !marker.is_empty()).collect();
        self
    }

    /// Adds a pair of words that are read as `true` and `false`, in any case. Call it once for each
    /// pair.
    ///
    /// ```
    /// let reader = serde_csvpp::ReaderBuilder::new().bool_words("yes", "no");
    /// assert_eq!(reader.from_slice::<Vec<bool>>(b"paid\nYes\nno\n")?, [true, false]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn bool_words(mut self, for_true: impl Into<String>, for_false: impl Into<String>) -> Self {
        self.settings.spelling.true_words.push(for_true.into());
        self.settings.spelling.false_words.push(for_false.into());
        self
    }

    /// Says whether to remove the [guards](crate::WriterBuilder::guards) of a spreadsheet export
    /// (`true`), or to keep them as text (`false`). Removing them also reads `="02101"`, as version
    /// 0.1.0 wrote it, and takes `=""` for no value.
    ///
    /// By default they are kept as text, except in a file that has a byte order mark and CRLF, as
    /// an export does. There a guarded cell is an error, because either reading could be wrong.
    ///
    /// ```
    /// let read = |guards| serde_csvpp::ReaderBuilder::new().guards(guards).from_slice(b"a\n'=1\n");
    /// let (removed, kept): (Vec<String>, Vec<String>) = (read(true)?, read(false)?);
    /// assert_eq!((removed[0].as_str(), kept[0].as_str()), ("=1", "'=1"));
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn guards(mut self, yes: bool) -> Self {
        self.settings.guards = Some(yes);
        self
    }
}

/// What the settings make of one cell, for a program that has no record type.
impl ReaderBuilder {
    /// Returns the character that this builder expects before a number's fraction.
    ///
    /// ```
    /// assert_eq!(serde_csvpp::ReaderBuilder::new().decimal_mark(), '.');
    /// assert_eq!(serde_csvpp::ReaderBuilder::new().decimal_comma(true).decimal_mark(), ',');
    /// ```
    pub fn decimal_mark(&self) -> char {
        char::from(self.settings.spelling.decimal_mark())
    }

    /// Reads one cell as a number under these settings, and returns it as Rust spells it, with
    /// every digit kept. This is for programs that have no record type.
    ///
    /// It returns `None` if an `f64` field would refuse the cell. Like such a field, it accepts
    /// `1e5`, `inf` and `NaN`.
    ///
    /// ```
    /// let german = serde_csvpp::ReaderBuilder::new().decimal_comma(true).digit_grouping('.').currency("€");
    /// assert_eq!(german.plain_number("1.234,50- €").as_deref(), Some("-1234.50"));
    /// assert_eq!(german.plain_number("1.5"), None);
    /// ```
    pub fn plain_number<'t>(&self, cell: &'t str) -> Option<Cow<'t, str>> {
        self.settings.spelling.plain_number(cell)
    }

    /// Reads one cell as a date under these settings, and returns it as `2024-03-05` or
    /// `2024-03-05T14:30:00`. A time keeps any fraction, and any offset such as `+01:00`.
    ///
    /// It returns `None` for a date that needs a [`date_order`](Self::date_order) and has none, for
    /// a time alone, and for a bare number such as `20240305`.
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
    /// Makes a [`Reader`] with these settings, which reads `source` one record at a time.
    ///
    /// ```
    /// let mut reader = serde_csvpp::ReaderBuilder::new().trim(true).from_reader(&b"a\n x \n"[..]);
    /// assert_eq!(reader.read()?, Some("x"));
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn from_reader<R: Read>(self, source: R) -> Reader<R> {
        Reader::with_settings(self.settings, source)
    }

    /// Opens a file, and makes a [`Reader`] for it with these settings. Its I/O errors name the
    /// path.
    ///
    /// ```no_run
    /// let mut reader = serde_csvpp::ReaderBuilder::new().skip_footer(1).from_path("sales.csv")?;
    /// for sale in reader.deserialize::<(String, f64)>() {
    ///     println!("{:?}", sale?);
    /// }
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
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
    /// See the [example above](Self).
    ///
    /// # Errors
    ///
    /// The first error in the file or the settings.
    pub fn from_slice<'de, T: Deserialize<'de>>(self, bytes: &'de [u8]) -> Result<T> {
        Deserializer::with_slice(self.settings, bytes, None).read_all()
    }

    /// Reads all records on the threads of the current rayon pool. It returns the same records, in
    /// the same order, as [`from_slice`](Self::from_slice), or the same error. Input that is small
    /// or not UTF-8 is read on one thread. Needs the `rayon` feature.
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

    /// Makes an [`AsyncReader`](crate::AsyncReader) with these settings. Needs the `tokio` feature.
    ///
    /// See the [example on `AsyncReader`](crate::AsyncReader).
    #[cfg(feature = "tokio")]
    pub fn from_async_reader<R: tokio::io::AsyncRead + Unpin>(
        self,
        source: R,
    ) -> super::AsyncReader<R> {
        super::AsyncReader::with_settings(self.settings, source)
    }
}

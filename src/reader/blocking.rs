use std::fmt;
use std::fs::File;
use std::io::Read;
use std::marker::PhantomData;
use std::path::Path;

use serde::de::{Deserialize, DeserializeOwned, DeserializeSeed};

use super::engine::{Current, Engine, Head, Purpose};
use super::iterators::{IntoOwnedRecords, IntoRecords, OwnedRecords, Records};
use super::owned_record::OwnedRecord;
use super::position::Position;
use super::settings::Settings;
use super::source::Source;
use super::text_record::TextRecord;
use crate::error::{Error, ErrorKind, Result};
use crate::header::Header;

/// Reads records one at a time, in constant memory.
///
/// It has its own buffer, so the source needs no `BufReader`. A [`ReaderBuilder`](crate::ReaderBuilder)
/// makes one with other settings.
///
/// A bad record is one error, and reading goes on with the next. A
/// [fatal](crate::Error::is_fatal) error comes once and ends the reading.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Stock { sku: String, bins: Vec<u32> }
///
/// let file = "sku,bins[~]\nA,1~2\nB,x\nC,\n";
/// let mut reader = serde_csvpp::Reader::new(file.as_bytes());
/// let (mut good, mut bad) = (0, 0);
/// for stock in reader.deserialize::<Stock>() {
///     match stock {
///         Ok(_) => good += 1,
///         Err(error) if error.is_fatal() => return Err(error),
///         Err(_) => bad += 1,
///     }
/// }
/// assert_eq!((good, bad), (2, 1));
/// # Ok::<(), serde_csvpp::Error>(())
/// ```
pub struct Reader<R> {
    pub(super) engine: Engine<'static>,
    pub(super) source: Source<R>,
}

impl Reader<File> {
    /// Opens a file, and makes a reader for it with the default settings. Its I/O errors name the
    /// path.
    ///
    /// The tutorial has an [example](crate::manual::tutorial#6-stream-a-large-file).
    ///
    /// # Errors
    ///
    /// If the file cannot be opened.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        Self::open(Settings::default(), path.as_ref())
    }

    pub(super) fn open(settings: Settings, path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(|error| Error::io("open", Some(path), error))?;
        Ok(Self::with_settings(settings, file).with_path(path))
    }
}

impl<R: Read> Reader<R> {
    /// Makes a reader with the default settings, which are those of
    /// [`ReaderBuilder::new`](crate::ReaderBuilder::new).
    ///
    /// See the [example above](Self).
    pub fn new(source: R) -> Self {
        Self::with_settings(Settings::default(), source)
    }

    pub(crate) fn with_settings(settings: Settings, source: R) -> Self {
        Self { engine: Engine::new(settings), source: Source::new(source) }
    }

    pub(crate) fn with_path(mut self, path: &Path) -> Self {
        self.source.set_path(path);
        self
    }

    /// Iterates over the remaining records as values of type `T`. The header is checked against `T`
    /// first, even if there are no records.
    ///
    /// See the [example above](Self).
    pub fn deserialize<T: DeserializeOwned>(&mut self) -> Records<'_, R, T> {
        self.engine.forget_type();
        Records { reader: self, record: PhantomData }
    }

    /// Like [`deserialize`](Self::deserialize), but the iterator owns the reader, so a function can
    /// return it.
    ///
    /// ```
    /// fn ages(text: &str) -> impl Iterator<Item = serde_csvpp::Result<u8>> {
    ///     serde_csvpp::Reader::new(text.as_bytes()).into_deserialize()
    /// }
    /// assert_eq!(ages("age\n36\n7\n").collect::<Result<Vec<_>, _>>()?, [36, 7]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn into_deserialize<T: DeserializeOwned>(mut self) -> IntoRecords<R, T> {
        self.engine.forget_type();
        IntoRecords { reader: self, record: PhantomData }
    }

    /// The next record, or `None` at the end. The value may borrow from the reader, so `&str`
    /// fields cost no allocation.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct City<'a> { name: &'a str, population: u64 }
    ///
    /// let mut reader = serde_csvpp::Reader::new("name,population\nOslo,717710\n".as_bytes());
    /// while let Some(city) = reader.read::<City>()? {
    ///     assert_eq!(city.name, "Oslo");
    /// }
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the record is bad, the header does not fit `T`, a limit is passed or the source fails.
    pub fn read<'r, T: Deserialize<'r>>(&'r mut self) -> Result<Option<T>> {
        let purpose = Purpose::of::<T>();
        let Some(current) = self.next(purpose)? else { return Ok(None) };
        current.lent_by_reader(purpose).value().map(Some)
    }

    /// Reads the next record into `record`, and tells whether there was one.
    ///
    /// With the `deserialize_in_place` feature of `serde_derive`, the record's strings and lists
    /// keep their memory, which makes this the fastest way to read owned records. Without it, the
    /// record is simply replaced.
    ///
    /// ```
    /// #[derive(Default, serde::Deserialize)]
    /// struct City { name: String, population: u64 }
    ///
    /// let mut reader = serde_csvpp::Reader::new("name,population\nOslo,7\nBergen,3\n".as_bytes());
    /// let (mut city, mut total) = (City::default(), 0);
    /// while reader.read_into(&mut city)? {
    ///     total += city.population;
    /// }
    /// assert_eq!(total, 10);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`read`](Self::read). `record` may then hold parts of two records, and can be read
    /// into again.
    pub fn read_into<T: DeserializeOwned>(&mut self, record: &mut T) -> Result<bool> {
        let purpose = Purpose::of::<T>();
        let Some(current) = self.next(purpose)? else { return Ok(false) };
        current.lent_by_reader(purpose).in_place(record).map(|()| true)
    }

    /// Reads the next record with a [`DeserializeSeed`], or returns `None` at the end. A seed
    /// carries state into the read, such as a schema that is only known at run time, or a place to
    /// put the record.
    ///
    /// A seed runs only once, so the reader cannot inspect it beforehand. The header is therefore
    /// not checked before the first record. If the seed accepts any value, the cell's look decides
    /// its type: `7` is a number, and `007` is a string. [`read_seed_as`](Self::read_seed_as)
    /// avoids both.
    ///
    /// ```
    /// use serde::de::{Deserialize, DeserializeSeed, Deserializer};
    ///
    /// /// Reads a name and a price, and converts the price at this rate.
    /// struct AtRate(f64);
    ///
    /// impl<'de> DeserializeSeed<'de> for AtRate {
    ///     type Value = (&'de str, f64);
    ///
    ///     fn deserialize<D: Deserializer<'de>>(self, record: D) -> Result<Self::Value, D::Error> {
    ///         let (name, price) = <(&str, f64)>::deserialize(record)?;
    ///         Ok((name, price * self.0))
    ///     }
    /// }
    ///
    /// let mut reader = serde_csvpp::Reader::new("name,price\nTea,4\n".as_bytes());
    /// assert_eq!(reader.read_seed(AtRate(1.5))?, Some(("Tea", 6.0)));
    /// assert_eq!(reader.read_seed(AtRate(1.5))?, None);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the record is bad, the seed refuses it, a limit is passed or the source fails.
    pub fn read_seed<'r, S: DeserializeSeed<'r>>(
        &'r mut self,
        seed: S,
    ) -> Result<Option<S::Value>> {
        let purpose = &Purpose::Unknown;
        let Some(current) = self.next(purpose)? else { return Ok(None) };
        current.lent_by_reader(purpose).seeded(seed).map(Some)
    }

    /// Like [`read_seed`](Self::read_seed), for a seed that reads the same data as a `T` does. The
    /// reader inspects `T` in place of the seed, so it checks the header and reads each cell just
    /// as `read::<T>()` would.
    ///
    /// ```
    /// use std::marker::PhantomData;
    ///
    /// #[derive(serde::Deserialize)]
    /// struct Row { #[serde(flatten)] address: Address }
    /// #[derive(serde::Deserialize)]
    /// struct Address { zip: String }
    ///
    /// let mut reader = serde_csvpp::Reader::new("zip\n90210\n".as_bytes());
    /// let seed = PhantomData::<Row>;
    /// assert_eq!(reader.read_seed_as::<Row, _>(seed)?.unwrap().address.zip, "90210");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`read`](Self::read), and if the seed refuses the record.
    pub fn read_seed_as<'r, T: Deserialize<'r>, S: DeserializeSeed<'r>>(
        &'r mut self,
        seed: S,
    ) -> Result<Option<S::Value>> {
        let purpose = Purpose::of::<T>();
        let Some(current) = self.next(purpose)? else { return Ok(None) };
        current.lent_by_reader(purpose).seeded(seed).map(Some)
    }

    pub(super) fn next(&mut self, purpose: &Purpose<'_>) -> Result<Option<Current<'static, '_>>> {
        self.source.next(&mut self.engine, purpose)
    }

    /// The remaining records as text that the caller owns.
    ///
    /// ```
    /// let mut reader = serde_csvpp::Reader::new("a,b\n1,\"x, y\"\n".as_bytes());
    /// let records = reader.records().collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(records[0], ["1", "x, y"]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn records(&mut self) -> OwnedRecords<'_, R> {
        OwnedRecords { reader: self }
    }

    /// Like [`records`](Self::records), but the iterator owns the reader, so a function can return it.
    ///
    /// ```
    /// use serde_csvpp::{OwnedRecord, Reader, Result};
    ///
    /// fn rows(text: &str) -> impl Iterator<Item = Result<OwnedRecord>> {
    ///     Reader::new(text.as_bytes()).into_records()
    /// }
    /// assert_eq!(rows("a,b\n1,2\n").next().unwrap()?, ["1", "2"]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn into_records(self) -> IntoOwnedRecords<R> {
        IntoOwnedRecords { reader: self }
    }

    /// The next record's fields as text, or `None` at the end. This is the fastest way through a
    /// file, and allocates nothing.
    ///
    /// ```
    /// let mut reader = serde_csvpp::Reader::new("a,b\n1,\"x, y\"\n".as_bytes());
    /// while let Some(record) = reader.read_record()? {
    ///     assert_eq!(record.get(1), Some("x, y"));
    /// }
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the record is bad, a limit is passed or the source fails.
    #[inline]
    pub fn read_record(&mut self) -> Result<Option<TextRecord<'_>>> {
        self.source.drive(&mut self.engine, |engine| engine.poll_record(&Purpose::Text))?;
        Ok(TextRecord::of(&mut self.engine))
    }

    /// Returns the parsed header, reading it first if necessary. It is `None` if the file is empty.
    ///
    /// One [example](crate::manual::settings#header-headers-and-raw_header) compares this with
    /// [`headers`](Self::headers) and [`raw_header`](Self::raw_header).
    ///
    /// # Errors
    ///
    /// If the header breaks the grammar or a limit, a setting is bad or the source fails.
    pub fn header(&mut self) -> Result<Option<&Header>> {
        self.source.drive(&mut self.engine, Engine::poll_sound_head)?;
        self.engine.header()
    }

    /// Returns the header's names as the file spells them, with any brackets and without quotes.
    /// There are none if the file is empty, or if it has no header and you supplied none. The
    /// manual [compares](crate::manual::settings#header-headers-and-raw_header) this with `header`
    /// and `raw_header`.
    ///
    /// ```
    /// let mut reader = serde_csvpp::Reader::new("id,area(m^2),\"Age [18-25)\"\n".as_bytes());
    /// assert_eq!(*reader.headers()?, ["id", "area(m^2)", "Age [18-25)"]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the header's quotes are broken, it passes a limit, a setting is bad or the source fails.
    pub fn headers(&mut self) -> Result<&OwnedRecord> {
        self.source.drive(&mut self.engine, Engine::poll_sound_head)?;
        Ok(self.engine.names())
    }

    pub(crate) fn head(&mut self) -> Result<Option<&Head>> {
        self.source.drive(&mut self.engine, Engine::poll_sound_head)?;
        Ok(self.engine.head.as_deref())
    }

    pub(crate) fn has_expected_encoding(&self) -> bool {
        self.engine.input.scheme() == self.engine.settings.scheme
    }
}

impl<R> Reader<R> {
    /// Returns the header line as the file has it, without a byte order mark or line end. It is
    /// `None` until the header has been read. Write it above each
    /// [`Error::raw_record`](crate::Error::raw_record) to make a file of rejects, which reads with
    /// the same settings.
    ///
    /// One [example](crate::manual::settings#header-headers-and-raw_header) compares this with
    /// [`header`](Self::header) and [`headers`](Self::headers).
    pub fn raw_header(&self) -> Option<&str> {
        self.engine.raw_header()
    }

    /// Returns the comment lines just above the last record, or above the end of the file, without
    /// the comment character. There are none unless you set
    /// [`keep_comments`](crate::ReaderBuilder::keep_comments).
    ///
    /// ```
    /// let builder = serde_csvpp::ReaderBuilder::new().comment(b'#').keep_comments(true);
    /// let mut reader = builder.from_reader("qty\n#estimated\n2\n".as_bytes());
    /// assert_eq!(reader.read()?, Some(2));
    /// assert_eq!(reader.comments(), ["estimated"]);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn comments(&self) -> &[String] {
        &self.engine.comments.lines
    }

    /// Returns how far the reader has come, to show progress or to [`seek`](Self::seek) back to
    /// later.
    ///
    /// ```
    /// let mut reader = serde_csvpp::Reader::new("qty\n2\n3\n".as_bytes());
    /// reader.read::<u32>()?;
    /// let at = reader.position();
    /// assert_eq!((at.byte_offset(), at.line(), at.record_count()), (6, 3, 1));
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn position(&self) -> Position {
        self.engine.position()
    }

    /// Makes an error about the record that was just read, for a fault that only your program can
    /// see. Reading can go on afterwards.
    ///
    /// Like the reader's own errors, it has the record's line, number and
    /// [text](Error::raw_record). It lacks them if the last read did not find a well-formed record.
    ///
    /// ```
    /// let mut reader = serde_csvpp::Reader::new("from,until\n1,2\n9,3\n".as_bytes());
    /// let mut errors = Vec::new();
    /// while let Some((from, until)) = reader.read::<(u32, u32)>()? {
    ///     if until < from {
    ///         errors.push(reader.reject("the period ends before it starts"));
    ///     }
    /// }
    /// assert_eq!(errors[0].to_string(), "line 3: the period ends before it starts");
    /// assert_eq!(errors[0].raw_record(), Some(&b"9,3"[..]));
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn reject(&self, cause: impl fmt::Display) -> Error {
        let error = Error::new(ErrorKind::Value, cause.to_string());
        let Engine { input, progress, .. } = &self.engine;
        if !progress.has_record {
            return error;
        }
        let error = error.in_record(progress.records);
        input.locate(error, progress.start, progress.length, 0..progress.length)
    }

    /// Returns the source. The reader buffers its input, so the source may be ahead of the reader's
    /// [`position`](Self::position).
    ///
    /// ```no_run
    /// let reader = serde_csvpp::Reader::from_path("orders.csv")?;
    /// let length = reader.get_ref().metadata()?.len();
    /// println!("{} of {length} bytes", reader.position().byte_offset());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn get_ref(&self) -> &R {
        self.source.get_ref()
    }

    /// Gives the source back. Any input that the reader has buffered and not yet used is lost.
    ///
    /// ```
    /// let mut reader = serde_csvpp::Reader::new(std::io::Cursor::new("qty\n2\n"));
    /// reader.read::<u32>()?;
    /// assert_eq!(reader.into_inner().position(), 6);
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    pub fn into_inner(self) -> R {
        self.source.into_inner()
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("position", &self.position()).finish_non_exhaustive()
    }
}

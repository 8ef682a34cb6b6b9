use std::fmt;
use std::io::{self, Read};

use serde::de::{self, Deserialize, DeserializeSeed, SeqAccess, Visitor};

use super::blocking::Reader;
use super::engine::{Engine, Purpose, Reading};
use super::settings::Settings;
use super::source::Source;
use crate::error::{Error, ErrorKind, Result};

/// A whole document as a serde sequence of records, for tools such as `serde_transcode` and
/// `serde_path_to_error`. To read into your own types, use [`from_str`](crate::from_str) or a
/// [`Reader`]. For other settings, convert a `Reader` with `Deserializer::from`.
///
/// Where the type takes any value, a leaf is a number or boolean if writing that gives the same
/// text, and otherwise a string. An empty cell is null, or an empty list.
///
/// ```
/// use serde::Deserialize;
///
/// let mut deserializer = serde_csvpp::Deserializer::from_str("id,zip,tags[~]\n7,02101,a~b\n");
/// let json = serde_json::Value::deserialize(&mut deserializer)?;
/// assert_eq!(json.to_string(), r#"[{"id":7,"zip":"02101","tags":["a","b"]}]"#);
/// # Ok::<(), serde_csvpp::Error>(())
/// ```
pub struct Deserializer<'de, R = io::Empty> {
    source: Source<'de, R>,
    /// The start of the input's text, if values can borrow from it.
    lasting: &'de str,
    early_error: Option<Error>,
    purpose: Purpose<'de>,
    /// The length of the byte order mark before it.
    bom: usize,
}

impl<'de> Deserializer<'de> {
    /// Reads `text`, from which values may borrow.
    #[allow(clippy::should_implement_trait)] // `FromStr` cannot borrow.
    pub fn from_str(text: &'de str) -> Self {
        Self::with_slice(Settings::default(), text.as_bytes(), Some(text))
    }

    /// Reads `bytes`, from which values may borrow.
    pub fn from_slice(bytes: &'de [u8]) -> Self {
        Self::with_slice(Settings::default(), bytes, None)
    }

    pub(super) fn with_slice(
        settings: Settings,
        bytes: &'de [u8],
        checked: Option<&'de str>,
    ) -> Self {
        let mut this = Self::new(Source::new(Engine::new(settings), io::empty()));
        match this.source.engine.input.take_slice(bytes, checked) {
            Ok(lasting) => {
                (this.lasting, this.bom) = (lasting, this.source.engine.input.mark.byte as usize)
            }
            Err(error) => this.early_error = Some(error),
        }
        this
    }
}

impl<R: Read> From<Reader<R>> for Deserializer<'_, R> {
    fn from(reader: Reader<R>) -> Self {
        Self::new(reader.source)
    }
}

impl<'de, R: Read> Deserializer<'de, R> {
    fn new(source: Source<'de, R>) -> Self {
        Self { source, lasting: "", early_error: None, purpose: Purpose::Unknown, bom: 0 }
    }

    /// Reads from `source`, one record at a time.
    pub fn from_reader(source: R) -> Self {
        Reader::new(source).into()
    }

    /// Names the type of the whole document, such as `Vec<Order>`.
    ///
    /// Without this call, the header is not checked before the first record. And where a tool such
    /// as `serde_path_to_error` hides the records' type, an empty cell does not take a field's
    /// default, and digits do not fill a `String` inside `flatten` or a tagged enum.
    #[must_use]
    pub fn for_type<T: Deserialize<'de>>(self) -> Self {
        Self { purpose: Purpose::of_items::<T>(), ..self }
    }

    pub(crate) fn read_all<T: Deserialize<'de>>(mut self) -> Result<T> {
        self.purpose = Purpose::of_items::<T>();
        T::deserialize(&mut self)
    }

    #[inline(always)]
    fn scan(&mut self) -> Result<bool> {
        self.source.next_record(&self.purpose)
    }
}

struct RecordAccess<'d, 'de, R> {
    document: &'d mut Deserializer<'de, R>,
    header: Option<&'de str>,
}

impl<'de, R: Read> RecordAccess<'_, 'de, R> {
    #[inline(always)]
    fn next<T>(
        &mut self,
        read: impl FnOnce(&mut Reading<'de, '_>) -> Result<T>,
    ) -> Result<Option<T>> {
        let document = &mut *self.document;
        if !document.scan()? {
            return Ok(None);
        }
        let engine = &mut document.source.engine;
        let find_header =
            || engine.head.as_ref().map_or("", |head| head.text_in(document.lasting, document.bom));
        let header = *self.header.get_or_insert_with(find_header);
        let current = engine.current()?;
        let lent = current.text_in(document.lasting, header);
        read(&mut current.reading(&document.purpose, lent)).map(Some)
    }
}

impl<'de, R: Read> SeqAccess<'de> for RecordAccess<'_, 'de, R> {
    type Error = Error;

    #[inline]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next(|reading| reading.planned_value())
    }

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.next(|reading| reading.with(|field| seed.deserialize(field)))
    }
}

#[cold]
fn not_a_sequence<T>() -> Result<T> {
    Err(Error::new(ErrorKind::Mismatch, "a document is a sequence of records, and the type is not")
        .with_remedy("read it into a `Vec` of that type")
        .fatal())
}

impl<'de, R: Read> de::Deserializer<'de> for &mut Deserializer<'de, R> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.early_error.take().map_or(Ok(()), Err)?;
        let document = visitor.visit_seq(RecordAccess { document: self, header: None })?;
        if self.scan()? {
            let error =
                Error::new(ErrorKind::Count, "the file has more records than the type takes");
            return Err(self
                .source
                .engine
                .current()?
                .locate(error.with_remedy("read it into a `Vec`")));
        }
        Ok(document)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_map<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        not_a_sequence()
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        _: V,
    ) -> Result<V::Value> {
        not_a_sequence()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct enum identifier ignored_any
    }
}

impl<R> fmt::Debug for Deserializer<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deserializer")
            .field("position", &self.source.engine.position())
            .finish_non_exhaustive()
    }
}

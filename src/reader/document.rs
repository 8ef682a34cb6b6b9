use std::fmt;
use std::io::{self, Read};

use serde::de::{self, Deserialize, DeserializeSeed, SeqAccess, Visitor};

use super::blocking::Reader;
use super::engine::{Engine, Purpose};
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
    engine: Engine<'de>,
    source: Source<R>,
    purpose: Purpose<'de>,
    /// What is wrong with a slice's first bytes. A constructor cannot return it.
    early_error: Option<Error>,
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
        let mut engine = Engine::new(settings);
        let early_error = engine.input.take_slice(bytes, checked).err();
        Self { engine, source: Source::new(io::empty()), purpose: Purpose::Unknown, early_error }
    }
}

impl<R: Read> From<Reader<R>> for Deserializer<'_, R> {
    fn from(reader: Reader<R>) -> Self {
        let Reader { engine, source } = reader;
        Self { engine, source, purpose: Purpose::Unknown, early_error: None }
    }
}

impl<'de, R: Read> Deserializer<'de, R> {
    /// Reads from `source`, one record at a time.
    pub fn from_reader(source: R) -> Self {
        Reader::new(source).into()
    }

    /// Names the type of the whole document, such as `Vec<Order>`, so that the header is checked
    /// before the first record.
    ///
    /// Call it whenever a tool such as `serde_path_to_error` wraps the deserializer, because that
    /// hides your type. Without it, an empty cell would not take a field's default, and digits
    /// would not fill a `String` inside `flatten` or a tagged enum.
    ///
    /// ```
    /// use serde::Deserialize;
    ///
    /// #[derive(Debug, Deserialize)]
    /// struct Order { id: u32 }
    ///
    /// let deserializer = serde_csvpp::Deserializer::from_str("name\n");
    /// assert!(Vec::<Order>::deserialize(&mut deserializer.for_type::<Vec<Order>>()).is_err());
    /// ```
    #[must_use]
    pub fn for_type<T: Deserialize<'de>>(self) -> Self {
        Self { purpose: Purpose::of_items::<T>(), ..self }
    }

    pub(crate) fn read_all<T: Deserialize<'de>>(self) -> Result<T> {
        T::deserialize(&mut self.for_type::<T>())
    }
}

struct RecordAccess<'d, 'de, R>(&'d mut Deserializer<'de, R>);

impl<'de, R: Read> SeqAccess<'de> for RecordAccess<'_, 'de, R> {
    type Error = Error;

    #[inline]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        let Deserializer { engine, source, purpose, .. } = self.0;
        let Some(current) = source.next(engine, purpose)? else { return Ok(None) };
        current.lent_by_slice(purpose).planned_value().map(Some)
    }

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Deserializer { engine, source, purpose, .. } = self.0;
        let Some(current) = source.next(engine, purpose)? else { return Ok(None) };
        current.lent_by_slice(purpose).seeded(seed).map(Some)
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
        let document = visitor.visit_seq(RecordAccess(self))?;
        let Some(mut surplus) = self.source.next(&mut self.engine, &self.purpose)? else {
            return Ok(document);
        };
        let error = Error::new(ErrorKind::Count, "the file has more records than the type takes");
        Err(surplus.locate(error.with_remedy("read it into a `Vec`")))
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
            .field("position", &self.engine.position())
            .finish_non_exhaustive()
    }
}

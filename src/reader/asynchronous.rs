use std::fmt;
use std::future::poll_fn;
use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_core::Stream;
use serde::de::{Deserialize, DeserializeOwned, DeserializeSeed};
use tokio::io::{AsyncRead, ReadBuf};

use super::engine::{Current, Engine, Purpose};
use super::owned_record::OwnedRecord;
use super::position::Position;
use super::settings::Settings;
use super::source::Source;
use super::text_record::TextRecord;
use crate::error::Result;
use crate::header::Header;

/// A [`Reader`](crate::Reader) for a tokio [`AsyncRead`]. Its methods are cancel safe. Needs the
/// `tokio` feature.
///
/// ```
/// # tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
/// use futures_util::TryStreamExt;
///
/// #[derive(serde::Deserialize)]
/// struct Stock { sku: String, bins: Vec<u32> }
///
/// let reader = serde_csvpp::AsyncReader::new("sku,bins[~]\nA,1~2\n".as_bytes());
/// let stock: Vec<Stock> = reader.into_deserialize().try_collect().await?;
/// assert_eq!(stock[0].bins, [1, 2]);
/// # Ok::<(), serde_csvpp::Error>(()) }).unwrap();
/// ```
pub struct AsyncReader<R> {
    engine: Engine<'static>,
    source: Source<R>,
    /// How much has been read since other tasks last had a turn.
    work: usize,
}

/// After this many bytes the reader lets other tasks run. A source that is always ready would
/// otherwise keep a timeout from firing.
const WORK_PER_TURN: usize = 128 << 10;
/// Each read counts as this many more bytes, so that many tiny reads also end a turn.
const WORK_PER_READ: usize = 128;

impl<R: AsyncRead + Unpin> AsyncReader<R> {
    /// A reader with the settings of [`ReaderBuilder::new`](crate::ReaderBuilder::new).
    pub fn new(source: R) -> Self {
        Self::with_settings(Settings::default(), source)
    }

    pub(super) fn with_settings(settings: Settings, inner: R) -> Self {
        Self { engine: Engine::new(settings), source: Source::new(inner), work: 0 }
    }

    /// The remaining records as a stream of values of type `T`.
    pub fn into_deserialize<T: DeserializeOwned>(mut self) -> RecordStream<R, T> {
        self.engine.forget_type();
        RecordStream { reader: self, record: PhantomData }
    }

    /// The next record, or `None` at the end. The value may borrow from the reader.
    ///
    /// # Errors
    ///
    /// As for [`Reader::read`](crate::Reader::read).
    pub async fn read<'r, T: Deserialize<'r>>(&'r mut self) -> Result<Option<T>> {
        let purpose = Purpose::of::<T>();
        let Some(current) = self.next(purpose).await? else { return Ok(None) };
        current.lent_by_reader(purpose).value().map(Some)
    }

    /// See [`Reader::read_into`](crate::Reader::read_into).
    ///
    /// # Errors
    ///
    /// As for [`Reader::read`](crate::Reader::read).
    pub async fn read_into<T: DeserializeOwned>(&mut self, record: &mut T) -> Result<bool> {
        let purpose = Purpose::of::<T>();
        let Some(current) = self.next(purpose).await? else { return Ok(false) };
        current.lent_by_reader(purpose).in_place(record).map(|()| true)
    }

    /// See [`Reader::read_seed`](crate::Reader::read_seed).
    ///
    /// # Errors
    ///
    /// As for that.
    pub async fn read_seed<'r, S: DeserializeSeed<'r>>(
        &'r mut self,
        seed: S,
    ) -> Result<Option<S::Value>> {
        let purpose = &Purpose::Unknown;
        let Some(current) = self.next(purpose).await? else { return Ok(None) };
        current.lent_by_reader(purpose).seeded(seed).map(Some)
    }

    /// The next record's fields as text, or `None` at the end.
    ///
    /// # Errors
    ///
    /// As for [`Reader::read_record`](crate::Reader::read_record).
    pub async fn read_record(&mut self) -> Result<Option<TextRecord<'_>>> {
        self.next(&Purpose::Text).await?;
        Ok(TextRecord::of(&mut self.engine))
    }

    /// See [`Reader::headers`](crate::Reader::headers).
    ///
    /// # Errors
    ///
    /// As for that.
    pub async fn headers(&mut self) -> Result<&OwnedRecord> {
        poll_fn(|context| self.drive(context, Engine::poll_sound_head)).await?;
        Ok(self.engine.names())
    }

    /// The header, which is read now if it has not been. `None` if the file is empty.
    ///
    /// # Errors
    ///
    /// As for [`Reader::header`](crate::Reader::header).
    pub async fn header(&mut self) -> Result<Option<&Header>> {
        poll_fn(|context| self.drive(context, Engine::poll_sound_head)).await?;
        self.engine.header()
    }

    async fn next(&mut self, purpose: &Purpose<'_>) -> Result<Option<Current<'static, '_>>> {
        poll_fn(|context| self.drive(context, |engine| engine.poll_record(purpose))).await?;
        Ok(self.engine.current())
    }

    /// Feeds the engine until `poll` is done. All progress is kept in the engine, which is why a
    /// future that is dropped loses nothing.
    fn drive(
        &mut self,
        context: &mut Context<'_>,
        poll: impl Fn(&mut Engine<'static>) -> Poll<Result<()>>,
    ) -> Poll<Result<()>> {
        while poll(&mut self.engine)?.is_pending() {
            if self.work >= WORK_PER_TURN {
                self.work = 0;
                context.waker().wake_by_ref();
                return Poll::Pending;
            }
            ready!(self.source.fill_with(&mut self.engine, |inner, space| {
                let mut space = ReadBuf::new(space);
                let outcome = ready!(Pin::new(inner).poll_read(context, &mut space));
                self.work += WORK_PER_READ + space.filled().len();
                Poll::Ready(outcome.map(|()| space.filled().len()))
            }))?;
        }
        Poll::Ready(Ok(()))
    }
}

impl<R> AsyncReader<R> {
    /// See [`Reader::raw_header`](crate::Reader::raw_header).
    pub fn raw_header(&self) -> Option<&str> {
        self.engine.raw_header()
    }

    /// See [`Reader::comments`](crate::Reader::comments).
    pub fn comments(&self) -> &[String] {
        &self.engine.comments.lines
    }

    /// How far the reader has come.
    pub fn position(&self) -> Position {
        self.engine.position()
    }

    /// The source, which has been read further than the reader's [`position`](Self::position).
    pub fn get_ref(&self) -> &R {
        self.source.get_ref()
    }

    /// The source. What the reader has taken from it and not used is lost.
    pub fn into_inner(self) -> R {
        self.source.into_inner()
    }
}

impl<R> fmt::Debug for AsyncReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncReader").field("position", &self.position()).finish_non_exhaustive()
    }
}

/// The stream of [`AsyncReader::into_deserialize`].
#[must_use = "a stream reads nothing until it is polled"]
pub struct RecordStream<R, T> {
    reader: AsyncReader<R>,
    record: PhantomData<fn() -> T>,
}

impl<R, T> RecordStream<R, T> {
    /// The reader, for its position, comments or raw header.
    pub fn reader(&self) -> &AsyncReader<R> {
        &self.reader
    }
}

impl<R: AsyncRead + Unpin, T: DeserializeOwned> Stream for RecordStream<R, T> {
    type Item = Result<T>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Result<T>>> {
        let purpose = Purpose::of::<T>();
        ready!(self.reader.drive(context, |engine| engine.poll_record(purpose)))?;
        let current = self.reader.engine.current();
        Poll::Ready(current.map(|current| current.lent_by_reader(purpose).value()))
    }
}

impl<R, T> fmt::Debug for RecordStream<R, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RecordStream").field(&self.reader).finish()
    }
}

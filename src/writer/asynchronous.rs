//! The writer for a tokio destination.

use std::{fmt, io};

use serde::Serialize;
use tokio::io::{AsyncWrite, AsyncWriteExt};

use super::engine::Engine;
use super::settings::Settings;
use crate::error::Result;

/// A [`Writer`](crate::Writer) for a tokio [`AsyncWrite`]. Needs the `tokio` feature.
///
/// Always call [`finish`](Self::finish). Dropping the writer cannot wait for the destination, so it
/// loses what is still buffered. If you cancel a call after its first poll, its record has been
/// accepted and will still be written.
///
/// ```
/// # tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Stock { sku: String, bins: Vec<u32> }
///
/// let mut writer = serde_csvpp::WriterBuilder::new().for_type::<Stock>().from_async_writer(Vec::new());
/// writer.serialize(&Stock { sku: "A".into(), bins: vec![1, 2] }).await?;
/// assert_eq!(writer.finish().await?, b"sku,bins[~]\nA,1~2\n");
/// # Ok::<(), serde_csvpp::Error>(()) }).unwrap();
/// ```
#[must_use = "nothing is written unless the writer is flushed or finished"]
pub struct AsyncWriter<W> {
    engine: Engine,
    destination: W,
}

impl<W: AsyncWrite + Unpin> AsyncWriter<W> {
    /// A writer that takes the header from the values, as [`Writer::new`](crate::Writer::new) does.
    pub fn new(destination: W) -> Self {
        Self::with_settings(Settings::default(), destination)
    }

    pub(super) fn with_settings(settings: Settings, destination: W) -> Self {
        Self { engine: Engine::new(settings), destination }
    }

    /// Writes one record.
    ///
    /// # Errors
    ///
    /// As for [`Writer::serialize`](crate::Writer::serialize).
    pub async fn serialize<T: Serialize + ?Sized>(&mut self, record: &T) -> Result<()> {
        self.engine.serialize(&record)?;
        self.send_if_full().await
    }

    /// See [`Writer::write_record`](crate::Writer::write_record).
    ///
    /// # Errors
    ///
    /// As for that.
    pub async fn write_record(
        &mut self,
        fields: impl IntoIterator<Item: AsRef<[u8]>>,
    ) -> Result<()> {
        self.engine.write_record(fields)?;
        self.send_if_full().await
    }

    /// See [`Writer::write_comment`](crate::Writer::write_comment).
    ///
    /// # Errors
    ///
    /// If the destination fails, or the settings allow no such comment.
    pub async fn write_comment(&mut self, text: &str) -> Result<()> {
        self.engine.comment(text)?;
        self.send_if_full().await
    }

    /// Writes all records so far, and flushes the destination.
    ///
    /// # Errors
    ///
    /// If the destination fails, or an earlier error was fatal.
    pub async fn flush(&mut self) -> Result<()> {
        self.send_all(false).await
    }

    /// See [`Writer::get_ref`](crate::Writer::get_ref).
    pub fn get_ref(&self) -> &W {
        &self.destination
    }

    /// Writes all that is left, flushes the destination and hands it back. It is not shut down.
    ///
    /// # Errors
    ///
    /// If the destination fails, or an earlier error was fatal.
    pub async fn finish(mut self) -> Result<W> {
        self.send_all(true).await?;
        Ok(self.destination)
    }

    async fn send_if_full(&mut self) -> Result<()> {
        if self.engine.is_full() { self.send().await } else { Ok(()) }
    }

    async fn send_all(&mut self, is_end: bool) -> Result<()> {
        self.engine.commit(is_end)?;
        self.send().await?;
        self.destination.flush().await.map_err(|error| self.engine.fail_to_write(error))
    }

    async fn send(&mut self) -> Result<()> {
        while let output @ [_, ..] = self.engine.output()? {
            match self.destination.write(output).await {
                Ok(0) => return Err(self.engine.fail_to_write(io::ErrorKind::WriteZero.into())),
                Ok(count) => self.engine.advance(count),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(self.engine.fail_to_write(error)),
            }
        }
        Ok(())
    }
}

impl<W> fmt::Debug for AsyncWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncWriter")
            .field("records", &self.engine.records())
            .finish_non_exhaustive()
    }
}

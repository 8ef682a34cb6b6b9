//! The tokio reader and writer give what the blocking ones give.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::{FutureExt, StreamExt, TryStreamExt};
use serde_csvpp::encoding_rs::UTF_16LE;
use serde_csvpp::{AsyncReader, AsyncWriter, ErrorKind, Limits, ReaderBuilder, WriterBuilder};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWriteExt, ReadBuf, duplex};

use super::doubles::Lucky;
use super::orders::{Order, Pair, orders, pair};

/// Spawning also proves that the futures are `Send`.
#[tokio::test]
async fn records_pass_through_a_narrow_pipe() {
    for (width, count) in [(1, 20), (7, 100), (4096, 2000)] {
        let (near, far) = duplex(width);
        let writing = tokio::spawn(async move {
            let mut writer = AsyncWriter::new(near);
            writer.write_comment("orders").await?;
            for order in orders(count) {
                writer.serialize(&order).await?;
            }
            writer.flush().await?;
            writer.finish().await.map(drop)
        });
        let reading = tokio::spawn(async move {
            let mut reader = ReaderBuilder::new().comment(b'#').from_async_reader(far);
            assert_eq!(reader.header().await?.unwrap().columns().len(), 4);
            let mut records = Vec::from_iter(reader.read::<Order>().await?);
            records.extend(reader.into_deserialize::<Order>().try_collect::<Vec<_>>().await?);
            Ok::<_, serde_csvpp::Error>(records)
        });
        assert_eq!(reading.await.unwrap().unwrap(), orders(count));
        writing.await.unwrap().unwrap();
    }
}

#[tokio::test]
async fn errors_and_positions_are_those_of_the_blocking_reader() {
    let file = &b"id,name\r\n1,a\r\nx,b\r\n3\r\n4,\xff\r\n5,\"e\r\n\"\r\n6,far too long\r\n7,g"[..];
    let builder = ReaderBuilder::new().limits(Limits::new().record_size(10));
    let mut blocking = builder.clone().from_reader(file).into_deserialize::<Pair>();
    let mut stream = builder.from_async_reader(file).into_deserialize::<Pair>();
    for _ in 0..6 {
        let expected = blocking.next().unwrap().map_err(|error| error.to_string());
        assert_eq!(stream.next().await.unwrap().map_err(|error| error.to_string()), expected);
        assert_eq!(stream.reader().position(), blocking.reader().position());
    }
    assert!(stream.next().await.is_none());
}

#[tokio::test]
async fn an_error_of_the_source_comes_once() {
    struct Unplugged;
    impl AsyncRead for Unplugged {
        fn poll_read(
            self: Pin<&mut Self>,
            _: &mut Context,
            _: &mut ReadBuf,
        ) -> Poll<io::Result<()>> {
            Poll::Ready(Err(io::Error::other("unplugged")))
        }
    }
    let stream = AsyncReader::new(b"id,name\n1,a\n2,b".chain(Unplugged)).into_deserialize::<Pair>();
    let results: Vec<_> = stream.map_err(|error| error.kind()).take(9).collect().await;
    assert_eq!(results, [Ok(pair(1, "a")), Err(ErrorKind::Io)]);
}

#[tokio::test]
async fn a_record_is_given_as_soon_as_it_is_whole() {
    let (mut near, far) = duplex(64);
    let mut reader = AsyncReader::new(far);
    near.write_all(b"id,name\n1,a\n2,").await.unwrap();
    assert_eq!(reader.read().now_or_never().unwrap().unwrap(), Some((1, "a")));
    assert!(reader.read::<(u8, &str)>().now_or_never().is_none());
    near.write_all(b"b\n").await.unwrap();
    assert_eq!(reader.read().await.unwrap(), Some((2, "b")));
}

#[test]
fn cancelled_writes_lose_and_repeat_nothing() {
    let records = orders(1500);
    for builder in [WriterBuilder::spreadsheet(), WriterBuilder::new().encoding(UTF_16LE)] {
        let builder = builder.for_type::<Order>();
        let (near, mut far) = duplex(11);
        let mut writer = builder.clone().from_async_writer(near);
        let (mut bytes, mut cancelled) = (Vec::new(), 0);
        let mut drain = || drop(far.read_buf(&mut bytes).now_or_never());
        for record in &records {
            cancelled += usize::from(writer.serialize(record).now_or_never().is_none());
            drain();
        }
        while writer.flush().now_or_never().is_none() {
            drain();
        }
        drop(writer);
        far.read_to_end(&mut bytes).now_or_never().unwrap().unwrap();
        assert!(cancelled > 0 && bytes == builder.to_vec(&records).unwrap());
    }
}

#[tokio::test]
async fn a_failed_record_leaves_no_bytes() {
    let mut writer = AsyncWriter::new(Vec::new());
    writer.serialize(&("a", Lucky(1))).await.unwrap();
    assert!(!writer.serialize(&("b", Lucky(13))).await.unwrap_err().is_fatal());
    writer.serialize(&("c", Lucky(3))).await.unwrap();
    assert_eq!(writer.finish().await.unwrap(), b"0,1\na,1\nc,3\n");
}

#[tokio::test]
async fn an_error_of_the_destination_is_reported_again_by_finish() {
    let (near, _) = duplex(8);
    let mut writer = AsyncWriter::new(near);
    writer.serialize(&pair(1, "a")).await.unwrap();
    assert_eq!(writer.flush().await.unwrap_err().kind(), ErrorKind::Io);
    let error = writer.finish().await.unwrap_err();
    assert_eq!(io::Error::from(error).kind(), io::ErrorKind::BrokenPipe);
}

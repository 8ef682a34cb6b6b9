//! An async upload: one task writes records while another reads them as they arrive, within limits.
//! A pipe in memory stands for the connection; any `AsyncRead` and `AsyncWrite` will do.
//!
//! ```text
//! cargo run --example upload --features tokio
//! ```

use std::process::ExitCode;

use serde::{Deserialize, Serialize};
use serde_csvpp::{Limits, ReaderBuilder, Result, WriterBuilder};
use tokio::io::{AsyncRead, AsyncWrite};

#[derive(Serialize, Deserialize)]
struct Reading {
    sensor: String,
    samples: Vec<u32>,
}

async fn send(connection: impl AsyncWrite + Unpin) -> Result<()> {
    let mut writer = WriterBuilder::new().for_type::<Reading>().from_async_writer(connection);
    for number in 0..10_000 {
        let reading = Reading { sensor: format!("probe-{}", number % 8), samples: vec![number, 1] };
        writer.serialize(&reading).await?;
    }
    // `finish` hands the connection back. Dropping it closes the pipe, which ends the upload.
    writer.finish().await.map(drop)
}

async fn receive(connection: impl AsyncRead + Unpin) -> Result<()> {
    // The sender is not trusted, so one record may claim little memory.
    let limits = Limits::new().header_size(1024).record_size(4096).items(100);
    let mut reader = ReaderBuilder::new().limits(limits).from_async_reader(connection);

    let (mut readings, mut total) = (0_u64, 0_u64);
    while let Some(reading) = reader.read::<Reading>().await? {
        readings += 1;
        total += reading.samples.into_iter().map(u64::from).sum::<u64>();
    }
    println!("Received {readings} readings, whose samples add up to {total}");
    Ok(())
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    let (client, server) = tokio::io::duplex(1024);
    let sender = tokio::spawn(send(client));
    let received = receive(server).await;
    let sent = sender.await.expect("the sender does not panic");

    let Err(error) = received.and(sent) else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    if let Some(snippet) = error.snippet() {
        eprintln!("{snippet}");
    }
    ExitCode::FAILURE
}

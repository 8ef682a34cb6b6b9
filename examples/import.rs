//! An import that shows its progress, reports every bad record and keeps those in a rejects file,
//! which can be corrected and imported in turn.
//!
//! ```text
//! cargo run --example import -- examples/products.csv rejects.csv
//! ```
//!
//! The exit code is 0 only if every record was imported.

use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressStyle};
use serde::Deserialize;
use serde_csvpp::ReaderBuilder;

#[derive(Deserialize)]
#[allow(dead_code, reason = "a real import would store these")]
struct Product {
    sku: String,
    name: String,
    price: f64,
    bins: Vec<u32>,
    size: Option<Size>,
}

#[derive(Deserialize)]
#[allow(dead_code, reason = "a real import would store these")]
struct Size {
    width: f64,
    height: f64,
}

fn import(path: &str, rejects_path: &str) -> Result<ExitCode, Box<dyn Error>> {
    let mut reader = ReaderBuilder::new().from_path(path)?;
    let style = ProgressStyle::with_template("{wide_bar} {bytes}/{total_bytes}, {eta} left")?;
    let progress = ProgressBar::new(std::fs::metadata(path)?.len()).with_style(style);
    let (mut imported, mut rejected) = (0_u64, 0_u64);
    let mut rejects = None;

    while let Some(outcome) = reader.read::<Product>().transpose() {
        progress.set_position(reader.position().byte_offset());
        match outcome {
            Ok(_product) => imported += 1,
            Err(error) if error.is_fatal() => return Err(error.into()),
            Err(error) => {
                rejected += 1;
                progress.suspend(|| report(&error));
                let file = match &mut rejects {
                    Some(file) => file,
                    None => rejects.insert(start_rejects(rejects_path, reader.raw_header())?),
                };
                file.write_all(error.raw_record().unwrap_or_default())?;
                file.write_all(b"\n")?;
            }
        }
    }

    progress.finish_and_clear();
    println!("Imported {imported} products");
    let Some(mut file) = rejects else { return Ok(ExitCode::SUCCESS) };
    file.flush()?;
    println!("Rejected {rejected}, kept in {rejects_path}");
    Ok(ExitCode::FAILURE)
}

fn start_rejects(path: &str, header: Option<&str>) -> Result<BufWriter<File>, Box<dyn Error>> {
    // A file that exists may hold corrections, or be the very one that is being imported.
    let file = File::create_new(path).map_err(|error| format!("cannot create {path}: {error}"))?;
    let mut file = BufWriter::new(file);
    writeln!(file, "{}", header.unwrap_or_default())?;
    Ok(file)
}

fn report(error: &(dyn Error + 'static)) {
    eprintln!("error: {error}");
    if let Some(snippet) = error.downcast_ref().and_then(serde_csvpp::Error::snippet) {
        eprintln!("{snippet}");
    }
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [path, rejects_path] = &arguments[..] else {
        eprintln!("usage: import FILE REJECTS");
        return ExitCode::from(2);
    };
    import(path, rejects_path).unwrap_or_else(|error| {
        report(&*error);
        ExitCode::FAILURE
    })
}

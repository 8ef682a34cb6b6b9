//! An export that a spreadsheet opens safely, and the import of what it saves.
//!
//! ```text
//! cargo run --example spreadsheet -- export stores.csv
//! cargo run --example spreadsheet -- import stores.csv
//! ```
//!
//! In between, open the file in a spreadsheet, edit it and save it as UTF-8 CSV.

use std::process::ExitCode;

use serde::{Deserialize, Serialize};
use serde_csvpp::{ReaderBuilder, Result, WriterBuilder};

#[derive(Debug, Serialize, Deserialize)]
struct Store {
    name: String,
    zip: String,
    phone: String,
    sells: Vec<String>,
    geo: Option<Geo>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Geo {
    lat: f64,
    lon: f64,
}

fn export(path: &str) -> Result<()> {
    // Left alone, a spreadsheet would drop the zips' first zero, and take the phone numbers, the
    // second name and `-33.87^151.21` for formulas.
    let stores = [
        Store {
            name: "Corner Café".into(),
            zip: "02101".into(),
            phone: "+1-617-555-0100".into(),
            sells: vec!["tea".into(), "cups, saucers".into()],
            geo: None,
        },
        Store {
            name: "=1+1".into(),
            zip: "0200".into(),
            phone: "+61-2-5550-0100".into(),
            sells: vec![],
            geo: Some(Geo { lat: -33.87, lon: 151.21 }),
        },
    ];

    let mut writer = WriterBuilder::spreadsheet().for_type::<Store>().from_path(path)?;
    for store in &stores {
        writer.serialize(store)?;
    }
    writer.finish()?;
    println!("Wrote {} stores to {path}", stores.len());
    Ok(())
}

fn import(path: &str) -> Result<()> {
    for store in ReaderBuilder::spreadsheet().from_path(path)?.deserialize::<Store>() {
        println!("{:?}", store?);
    }
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match &arguments[..] {
        [command, path] if command == "export" => export(path),
        [command, path] if command == "import" => import(path),
        _ => {
            eprintln!("usage: spreadsheet export FILE\n       spreadsheet import FILE");
            return ExitCode::from(2);
        }
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    if let Some(snippet) = error.snippet() {
        eprintln!("{snippet}");
    }
    ExitCode::FAILURE
}

//! Reads a file with the library alone, as the yardstick for `csvpp check` in `measure.py`.

#![allow(dead_code, reason = "the records are only read")]

use serde::Deserialize;
use serde_csvpp::{ReaderBuilder, Value};

#[derive(Deserialize)]
struct Order<'a> {
    id: u64,
    user: &'a str,
    tags: Vec<&'a str>,
    ship: Address<'a>,
    items: Vec<Item<'a>>,
}

#[derive(Deserialize)]
struct Address<'a> {
    city: &'a str,
    zip: &'a str,
}

#[derive(Deserialize)]
struct Item<'a> {
    sku: &'a str,
    qty: u32,
    price: f64,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    const USAGE: &str = "usage: library_read text|typed|value FILE";
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [way, path] = &arguments[..] else { return Err(USAGE.into()) };
    let mut reader = ReaderBuilder::new().from_path(path)?;
    match way.as_str() {
        "text" => while reader.read_record()?.is_some() {},
        "typed" => while reader.read::<Order<'_>>()?.is_some() {},
        "value" => while reader.read::<Value>()?.is_some() {},
        _ => return Err(USAGE.into()),
    }
    println!("{}", reader.position().record_count());
    Ok(())
}

//! Nested records, written and read back.
//!
//! ```text
//! cargo run --example orders          writes two orders, prints the file and reads it back
//! cargo run --example orders -- FILE  sums up a shop's export, whose columns are those of `Sale`
//! ```

use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitCode;

use serde::{Deserialize, Serialize};
use serde_csvpp::{ReaderBuilder, Result};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Order {
    id: u32,
    customer: String,
    tags: Vec<String>,
    ship_to: Option<Address>,
    items: Vec<Item>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Address {
    city: String,
    zip: String,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Item {
    sku: String,
    qty: u32,
    price: f64,
}

fn write_and_read_back() -> Result<()> {
    let orders = vec![
        Order {
            id: 1,
            customer: "Corner Café".into(),
            tags: vec!["gift".into(), "fragile, keep dry".into()],
            ship_to: Some(Address { city: "Boston".into(), zip: "02101".into() }),
            items: vec![
                Item { sku: "TEA-1".into(), qty: 2, price: 4.5 },
                Item { sku: "CUP-7".into(), qty: 1, price: 12.25 },
            ],
        },
        Order {
            id: 2,
            customer: "Harbour Books".into(),
            tags: vec![],
            ship_to: None,
            items: vec![Item { sku: "POT-3".into(), qty: 1, price: 29.99 }],
        },
    ];

    let text = serde_csvpp::to_string(&orders)?;
    println!("{text}");

    let read_back: Vec<Order> = serde_csvpp::from_str(&text)?;
    assert_eq!(read_back, orders);
    println!("Read back {} orders, equal to those written.", read_back.len());
    Ok(())
}

/// Columns and components that are not named here are passed over.
#[derive(Deserialize)]
struct Sale {
    order_status: String,
    items: Vec<SoldItem>,
    payments: Vec<Payment>,
    review: Option<Review>,
}

#[derive(Deserialize)]
struct SoldItem {
    price: f64,
    freight: f64,
}

#[derive(Deserialize)]
struct Payment {
    value: f64,
}

#[derive(Deserialize)]
struct Review {
    score: Option<u8>,
}

fn sum_up(path: &Path) -> Result<()> {
    let mut statuses = BTreeMap::<String, u64>::new();
    let (mut items, mut billed, mut paid) = (0, 0.0, 0.0);
    let (mut reviews, mut stars) = (0, 0.0);

    for sale in ReaderBuilder::new().from_path(path)?.deserialize::<Sale>() {
        let sale = sale?;
        *statuses.entry(sale.order_status).or_default() += 1;
        items += sale.items.len();
        billed += sale.items.iter().map(|item| item.price + item.freight).sum::<f64>();
        paid += sale.payments.iter().map(|payment| payment.value).sum::<f64>();
        if let Some(score) = sale.review.and_then(|review| review.score) {
            reviews += 1;
            stars += f64::from(score);
        }
    }

    println!("{} orders with {items} items", statuses.values().sum::<u64>());
    for (status, count) in statuses {
        println!("  {status}: {count}");
    }
    println!("Billed {billed:.2}, paid {paid:.2}");
    if reviews > 0 {
        println!("Mean score {:.2} from {reviews} reviews", stars / f64::from(reviews));
    }
    Ok(())
}

fn main() -> ExitCode {
    let outcome = match std::env::args_os().nth(1) {
        None => write_and_read_back(),
        Some(path) => sum_up(path.as_ref()),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    if let Some(snippet) = error.snippet() {
        eprintln!("{snippet}");
    }
    ExitCode::FAILURE
}

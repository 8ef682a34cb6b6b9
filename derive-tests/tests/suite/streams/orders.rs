//! The record types that these tests share.

use crate::common::records;

records! {
    pub struct Order { pub id: u32, pub note: String, pub tags: Vec<String>, pub items: Vec<Item> }
    pub struct Item { pub sku: String, pub qty: u32 }
    pub struct Pair { pub id: u32, pub name: String }
}

pub const ORDER_HEADER: &str = "id,note,tags[~],items[~]^(sku^qty)";

/// An order whose texts go through every reason for quotes.
pub fn order(id: u32) -> Order {
    let texts = ["plain", "a, b", "two\nlines", "5\" disk", "x~y^z", "crlf\r\n\"", "żółć 🦀"];
    let text = |shift: u32| texts[(id + shift) as usize % texts.len()].to_owned();
    Order {
        id,
        note: text(0),
        tags: (0..id % 3).map(text).collect(),
        items: (0..id % 4).map(|qty| Item { sku: text(qty + 1), qty }).collect(),
    }
}

pub fn orders(count: u32) -> Vec<Order> {
    (0..count).map(order).collect()
}

pub fn pair(id: u32, name: &str) -> Pair {
    Pair { id, name: name.to_owned() }
}

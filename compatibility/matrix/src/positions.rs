//! The places in a record where a struct can stand.

use std::fmt::Debug;

use serde::{Deserialize, Serialize};

use crate::{Cell, DeserializeOwned, Format, Record};

#[derive(Debug, Serialize, Deserialize)]
struct Flattened<T> {
    n: u32,
    #[serde(flatten)]
    inner: T,
}

#[derive(Debug, Serialize, Deserialize)]
enum External<T> {
    Nothing,
    Has(T),
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type")]
enum Internal<T> {
    Nothing,
    Has(T),
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type", content = "data")]
enum Adjacent<T> {
    Nothing,
    Has(T),
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Reply<T> {
    Fail { error: String },
    Has(T),
}

#[derive(Debug, Serialize, Deserialize)]
struct List<T> {
    n: u32,
    items: Vec<T>,
}

pub fn cells<F: Format, T: DeserializeOwned + Debug>(kind: &'static str) -> [Cell; 8] {
    let cell = |position, read| Cell { kind, position, write: F::write, read };
    [
        cell("plain", read::<F, T>),
        cell("flatten", read::<F, Flattened<T>>),
        cell("option", read::<F, Flattened<Option<T>>>),
        cell("external", read::<F, External<T>>),
        cell("internal", read::<F, Internal<T>>),
        cell("adjacent", read::<F, Adjacent<T>>),
        cell("untagged", read::<F, Reply<T>>),
        cell("list", read::<F, List<T>>),
    ]
}

fn read<F: Format, T: DeserializeOwned + Debug>(text: &str) -> Result<Vec<String>, String> {
    crate::kinds::by_hand::forget_ids();
    F::read::<T>(text).map(describe)
}

fn describe<T: Debug>(records: Vec<T>) -> Vec<String> {
    records.iter().map(|record| format!("{record:?}")).collect()
}

/// Puts each row in the position. Where a record can also do without a row, one such comes last.
pub fn samples<T: Serialize + Debug + 'static>(
    position: &str,
    rows: Vec<T>,
) -> Vec<Box<dyn Record>> {
    fn boxed<R: Record + 'static>(records: impl Iterator<Item = R>) -> Vec<Box<dyn Record>> {
        records.map(|record| Box::new(record) as _).collect()
    }
    let mut rows = rows.into_iter();
    match position {
        "plain" => boxed(rows),
        "flatten" => boxed(rows.map(|inner| Flattened { n: 7, inner })),
        "option" => boxed(rows.map(Some).chain([None]).map(|inner| Flattened { n: 7, inner })),
        "external" => boxed(rows.map(External::Has).chain([External::Nothing])),
        "internal" => boxed(rows.map(Internal::Has).chain([Internal::Nothing])),
        "adjacent" => boxed(rows.map(Adjacent::Has).chain([Adjacent::Nothing])),
        "untagged" => boxed(rows.map(Reply::Has).chain([Reply::Fail { error: "gone".into() }])),
        "list" => {
            let lists = [rows.by_ref().take(1).collect(), rows.collect(), Vec::new()];
            boxed(lists.into_iter().map(|items| List { n: 7, items }))
        }
        _ => unreachable!("there is no position {position}"),
    }
}

//! The work on a record grows no faster than the record, counted in attempts rather than in time.

use std::cell::Cell;
use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer};

thread_local! {
    static ATTEMPTS: Cell<usize> = const { Cell::new(0) };
}

/// A record that counts how often it is deserialized.
struct Counted<T>(T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Counted<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        ATTEMPTS.set(ATTEMPTS.get() + 1);
        T::deserialize(deserializer).map(Self)
    }
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(untagged)]
enum Code {
    Number(u8),
    Text(String),
}

#[derive(Deserialize)]
struct Flattened<V> {
    #[serde(flatten)]
    all: BTreeMap<String, V>,
}

/// Numbers that are too large for a `Code::Number`.
fn numbers(count: usize) -> Vec<String> {
    (1000..1000 + count).map(|number| number.to_string()).collect()
}

fn attempts_to_read<V: for<'de> Deserialize<'de>>(text: &str) -> (usize, BTreeMap<String, V>) {
    ATTEMPTS.set(0);
    let mut records: Vec<Counted<Flattened<V>>> = serde_csvpp::from_str(text).unwrap();
    (ATTEMPTS.get(), records.remove(0).0.all)
}

#[test]
fn attempts_do_not_grow_with_the_items() {
    let [few, many] = [30, 300].map(|count| {
        let items = numbers(count);
        let (attempts, all) = attempts_to_read::<Vec<Code>>(&format!("a[~]\n{}", items.join("~")));
        assert_eq!(all["a"], Vec::from_iter(items.into_iter().map(Code::Text)));
        attempts
    });
    assert!(many <= 3 * few, "{few} attempts, then {many}");
}

#[test]
fn attempts_do_not_grow_with_the_columns() {
    let [few, many] = [100, 1000].map(|count| {
        let (names, cells) = (numbers(count).join(",c"), numbers(count).join(","));
        let (attempts, all) = attempts_to_read::<Code>(&format!("c{names}\n{cells}"));
        assert_eq!(all.len(), count);
        assert!(all.into_iter().all(|(name, code)| code == Code::Text(name[1..].to_owned())));
        attempts
    });
    assert!(many <= 3 * few, "{few} attempts, then {many}");
}

//! The settings that `detect` finds drop no record and change no text.

#![no_main]

use libfuzzer_sys::fuzz_target;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_csvpp::ReaderBuilder;
use serde_csvpp_fuzz::types::Day;
use serde_csvpp_fuzz::{Case, with_record_type};

const HEADER: &str = "item;price;count;paid;day;sizes\n";

/// Has a field of each sort that `detect` looks at.
#[derive(Deserialize)]
#[expect(dead_code, reason = "the other fields are only there to be read")]
struct Sale {
    item: Option<String>,
    price: Option<f64>,
    count: Option<i32>,
    paid: Option<bool>,
    day: Option<Day>,
    sizes: Vec<u8>,
}

/// Each record, or `None` for a bad one. There is no list after a fatal error.
fn read<T: DeserializeOwned>(builder: ReaderBuilder, file: &[u8]) -> Option<Vec<Option<T>>> {
    let records = builder.from_reader(file).into_deserialize::<T>();
    records
        .map(|it| it.as_ref().err().is_none_or(|error| !error.is_fatal()).then(|| it.ok()))
        .collect()
}

/// The records as they read before and after `detect`, where all of that succeeds.
fn check_count<T: DeserializeOwned>(case: &Case) -> Option<Vec<(Option<T>, Option<T>)>> {
    let found = match case.builder.detect::<T>(&case.file) {
        Ok(found) => found,
        Err(error) => {
            assert!(!error.to_string().contains(['\n', '\r']), "{error}");
            return None;
        }
    };
    let report = found.to_string();
    let after = read::<T>(found.builder(), &case.file)?;
    // With another encoding set, `detect` may choose UTF-8, and then the two see different texts.
    let before = read::<T>(case.builder.clone(), &case.file).filter(|_| case.is_utf8)?;
    assert_eq!(before.len(), after.len(), "{report}");
    Some(before.into_iter().zip(after).collect())
}

fn check_any<T: DeserializeOwned>(case: &Case) {
    check_count::<T>(case);
}

fuzz_target!(|data: &[u8]| {
    let Some(mut case) = Case::new(data) else { return };
    with_record_type!(check_any, &case);

    case.file = [HEADER.as_bytes(), &data[4..]].concat();
    for pair in check_count::<Sale>(&case).unwrap_or_default() {
        if let (Some(before), Some(after)) = pair {
            assert_eq!(before.item, after.item);
        }
    }
});

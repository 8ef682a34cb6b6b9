//! The heap that reading holds is bounded by a multiple of the file's size.

#![no_main]

#[path = "../../benches/heap.rs"]
mod heap;

use libfuzzer_sys::fuzz_target;
use serde::de::DeserializeOwned;
use serde_csvpp_fuzz::{Case, with_record_type};

/// The default `Limits::expansion` and its reserve, times what a map's entry really takes beside
/// what it counts for.
const FACTOR: usize = 256 * 4;
const RESERVE: usize = (4 << 20) * 4;
const LARGEST_FILE: usize = 32 << 10;

/// A costly file is long and repetitive, which mutations alone seldom make. So text between two
/// backquotes is repeated, with a count in place of each `%`.
fn inflate(file: &[u8]) -> Vec<u8> {
    let parts: Vec<&[u8]> = file.split(|&byte| byte == b'`').collect();
    let mut out = Vec::new();
    for (at, part) in parts.iter().enumerate() {
        let times = if at % 2 == 1 { LARGEST_FILE / parts.len() / (part.len() + 2) } else { 1 };
        for count in 0..times {
            let pieces: Vec<&[u8]> = part.split(|&byte| byte == b'%').collect();
            out.extend(pieces.join(count.to_string().as_bytes()));
        }
    }
    out
}

fn check<T: DeserializeOwned>(case: &Case) {
    let mut reader = case.builder.clone().from_reader(&case.file[..]);
    let peak = heap::peak(|| drop(Vec::<T>::from_iter(reader.deserialize().flatten())));
    assert!(
        peak <= RESERVE + FACTOR * case.file.len(),
        "{peak} bytes for a file of {}",
        case.file.len()
    );
}

fuzz_target!(|data: &[u8]| {
    if let Some(case) = Case::new(data) {
        let case = &Case { file: inflate(&case.file), ..case };
        with_record_type!(check, case);
    }
});

//! The heap that reading holds is bounded by a multiple of the file's size.

#![no_main]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use libfuzzer_sys::fuzz_target;
use serde::de::DeserializeOwned;
use serde_csvpp_fuzz::{Case, with_record_type};

/// The default `Limits::expansion` and its reserve, times what a map's entry really takes beside
/// what it counts for.
const FACTOR: usize = 256 * 4;
const RESERVE: usize = (4 << 20) * 4;
const LARGEST_FILE: usize = 32 << 10;

struct Metered;

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(IN_USE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Metered = Metered;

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
    let before = IN_USE.load(Relaxed);
    PEAK.store(before, Relaxed);
    let mut reader = case.builder.clone().from_reader(&case.file[..]);
    let records: Vec<T> = reader.deserialize().flatten().collect();
    let peak = PEAK.load(Relaxed) - before;
    let most = RESERVE + FACTOR * case.file.len();
    assert!(
        peak <= most,
        "{peak} bytes for {} records in {} bytes",
        records.len(),
        case.file.len()
    );
}

fuzz_target!(|data: &[u8]| {
    if let Some(case) = Case::new(data) {
        let case = &Case { file: inflate(&case.file), ..case };
        with_record_type!(check, case);
    }
});

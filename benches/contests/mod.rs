//! The same work, done by this crate and by its peers. Results are compared before any timing.

mod buffered;
pub mod data;
mod flat;
pub mod nested;
mod writing;

use std::hint::black_box;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::{Reader, Writer};

pub type Work = Box<dyn FnMut()>;

pub struct Contest {
    pub work: &'static str,
    pub data: &'static str,
    pub ours: Work,
    /// The fastest of these counts.
    pub peers: Vec<(&'static str, Work)>,
}

pub fn all() -> Vec<Contest> {
    let mut contests = flat::contests();
    contests.extend(buffered::contests());
    contests.extend(nested::contests());
    contests.extend(writing::contests());
    // Keeps each kind of work together, in the order of its first contest.
    let works: Vec<&str> = contests.iter().map(|contest| contest.work).collect();
    contests.sort_by_key(|contest| works.iter().position(|&work| work == contest.work));
    contests
}

/// Turns a way to read into work, once it is seen to give the `expected` records.
fn reading<T: PartialEq + 'static>(
    expected: &[T],
    read: impl Fn(&mut dyn FnMut(T)) + 'static,
) -> Work {
    let mut records = Vec::new();
    read(&mut |record| records.push(record));
    assert!(records == expected, "a contender reads other records");
    Box::new(move || read(&mut |record| drop(black_box(record))))
}

/// Turns a way to write into work, once its output passes `is_right`. The buffer is reused.
fn writing(is_right: impl Fn(&[u8]) -> bool, write: impl Fn(&mut Vec<u8>) + 'static) -> Work {
    let mut out = Vec::new();
    write(&mut out);
    assert!(is_right(&out), "a contender writes other records");
    Box::new(move || {
        out.clear();
        write(black_box(&mut out));
    })
}

fn our_reading<T: DeserializeOwned + PartialEq + 'static>(
    bytes: &'static [u8],
    expected: &[T],
) -> Work {
    reading(expected, move |take| {
        Reader::new(bytes).deserialize().for_each(|record| take(record.unwrap()))
    })
}

fn our_writing<T: Serialize>(
    records: &'static [T],
    writer: fn(&mut Vec<u8>) -> Writer<&mut Vec<u8>>,
    is_right: impl Fn(&[u8]) -> bool,
) -> Work {
    writing(is_right, move |out| {
        let mut writer = writer(out);
        records.iter().for_each(|record| writer.serialize(record).unwrap());
        writer.finish().unwrap();
    })
}

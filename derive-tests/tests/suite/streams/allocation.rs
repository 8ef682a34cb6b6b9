//! Steady reading and writing allocate nothing, and memory does not grow with the records.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{self, Read};

use serde::{Deserialize, Serialize};
use serde_csvpp::{Reader, ReaderBuilder, Value, WriterBuilder};

use super::doubles::{Cycle, utf16};
use super::orders::{Order, orders};

#[derive(Clone, Copy)]
pub struct Usage {
    pub allocations: usize,
    held: isize,
    pub peak: isize,
}

const UNUSED: Usage = Usage { allocations: 0, held: 0, peak: 0 };

thread_local! {
    /// For each thread, as tests run side by side.
    static USAGE: Cell<Usage> = const { Cell::new(UNUSED) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(allocations: usize, bytes: isize) {
    let usage = USAGE.get();
    let held = usage.held + bytes;
    USAGE.set(Usage {
        allocations: usage.allocations + allocations,
        held,
        peak: usage.peak.max(held),
    });
}

// SAFETY: every call goes to `System` as it is, and counting does not allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(1, layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(0, -(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(1, size as isize - layout.size() as isize);
        unsafe { System.realloc(pointer, layout, size) }
    }
}

pub fn measure(work: impl FnOnce()) -> Usage {
    USAGE.set(UNUSED);
    work();
    USAGE.get()
}

/// The allocations of many steps, after enough of them for the buffers to have their size.
fn steady_allocations(mut step: impl FnMut()) -> usize {
    let mut run = || (0..2500).for_each(|_| step());
    let start = measure(&mut run);
    assert!(start.allocations > 0, "the allocator does not count");
    measure(run).allocations
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Reading<'a> {
    id: u64,
    place: &'a str,
    mark: char,
    geo: Option<Geo>,
    range: [f32; 2],
    state: State,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Geo {
    lat: f64,
    lon: f64,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum State {
    Idle,
    Busy { load: u8 },
}

const READING: Reading = Reading {
    id: 7,
    place: "Hall \"B\", west\nside",
    mark: '"',
    geo: Some(Geo { lat: -34.05, lon: 0.1 + 0.2 }),
    range: [1.5, 2e20],
    state: State::Busy { load: 3 },
};

fn layouts() -> [(WriterBuilder, ReaderBuilder); 4] {
    [
        (WriterBuilder::new(), ReaderBuilder::new()),
        (WriterBuilder::strict(), ReaderBuilder::strict()),
        (WriterBuilder::spreadsheet(), ReaderBuilder::spreadsheet()),
        (WriterBuilder::new().decimal_comma(true), ReaderBuilder::new().decimal_comma(true)),
    ]
}

/// The header line, and the rest.
fn split_header(file: &[u8]) -> (&[u8], &[u8]) {
    file.split_at(file.iter().position(|&byte| byte == b'\n').unwrap() + 1)
}

#[test]
fn steady_reading_allocates_nothing() {
    for (writer, builder) in layouts() {
        let file = writer.to_vec(&[READING]).unwrap();
        let (header, row) = split_header(&file);
        let mut reader = builder.clone().from_reader(header.chain(Cycle::new(row)));
        let typed = steady_allocations(|| assert_eq!(reader.read().unwrap(), Some(READING)));
        let mut reader = builder.from_reader(header.chain(Cycle::new(row)));
        let text =
            steady_allocations(|| assert_eq!(reader.read_record().unwrap().unwrap().len(), 6));
        assert_eq!((typed, text), (0, 0), "{}", file.escape_ascii());
    }
}

#[test]
fn steady_reading_of_utf16_with_comments_and_blank_lines_allocates_nothing() {
    let (header, rows) = (utf16("a,b\n"), utf16("#c\n\n1,é\n"));
    let source = header.chain(Cycle::new(&rows[2..]));
    let mut reader = ReaderBuilder::new().comment(b'#').from_reader(source);
    assert_eq!(steady_allocations(|| assert_eq!(reader.read().unwrap(), Some((1, "é")))), 0);
}

#[test]
fn steady_writing_allocates_nothing() {
    let order = &orders(24)[23];
    let map = BTreeMap::from([("b", vec![1, 2]), ("a", vec![3])]);
    for (builder, _) in layouts() {
        let mut typed = builder.clone().for_type::<Reading>().from_writer(io::sink());
        let mut inferred = builder.clone().header_wait(0).from_writer(io::sink());
        let mut reordered = builder.header("b[~],a[~]".parse().unwrap()).from_writer(io::sink());
        let counts = [
            steady_allocations(|| typed.serialize(&READING).unwrap()),
            steady_allocations(|| inferred.serialize(order).unwrap()),
            steady_allocations(|| (0..3).for_each(|_| reordered.serialize(&map).unwrap())),
        ];
        assert_eq!(counts, [0; 3]);
    }
}

#[track_caller]
fn assert_constant_peak(records: usize, work: impl Fn(usize)) {
    let [few, many] = [records, 5 * records].map(|count| measure(|| work(count)).peak);
    assert!(0 < few && many <= few + 1024 && many < 16_000_000, "{few} bytes, then {many}");
}

#[test]
fn the_peak_of_a_reader_does_not_grow() {
    let file = serde_csvpp::to_vec(&orders(84)).unwrap();
    let (header, rows) = split_header(&file);
    assert_constant_peak(2000, |count| {
        let records = Reader::new(header.chain(Cycle::new(rows))).into_deserialize::<Order>();
        assert_eq!(records.take(count).flatten().count(), count);
    });
}

#[test]
fn the_peak_of_a_reader_that_skips_a_footer_does_not_grow() {
    assert_constant_peak(40_000, |count| {
        let source = b"a,b\n".chain(Cycle::new(b"1,2\n"));
        let reader = ReaderBuilder::new().skip_footer(3).from_reader(source);
        assert_eq!(reader.into_deserialize::<(u8, u8)>().take(count).flatten().count(), count);
    });
}

#[test]
fn the_peak_of_a_reader_does_not_grow_with_bad_records() {
    assert_constant_peak(2000, |count| {
        let source = b"a,b\n".chain(Cycle::new(b"\xff,1\n1\n\"a\"b,1\n"));
        let records = Reader::new(source).into_deserialize::<Value>();
        assert_eq!(records.take(count).filter(Result::is_err).count(), count);
    });
}

#[test]
fn the_peak_of_a_writer_does_not_grow() {
    let records = orders(84);
    let inferred = WriterBuilder::new().header_wait(64 << 10);
    for builder in [WriterBuilder::new().for_type::<Order>(), inferred] {
        assert_constant_peak(2000, |count| {
            let mut writer = builder.clone().from_writer(io::sink());
            records.iter().cycle().take(count).for_each(|order| writer.serialize(order).unwrap());
        });
    }
}

//! How time and memory grow: with the number of records, and with the size of one record.

#[allow(dead_code)] // Only the orders are needed here.
#[path = "contests/data.rs"]
mod data;
mod heap;

use std::collections::HashMap;
use std::hint::black_box;
use std::io::{self, Read};
use std::time::Instant;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_csvpp::{Reader, ReaderBuilder, Value, Writer, WriterBuilder};

/// The seconds that `work` takes, and the most heap that it has in use.
fn measure(work: impl FnOnce()) -> (f64, usize) {
    let start = Instant::now();
    let peak = heap::peak(work);
    (start.elapsed().as_secs_f64(), peak)
}

/// The same records again and again.
struct Repeated<'b> {
    all: &'b [u8],
    rest: &'b [u8],
    times: usize,
}

impl Read for Repeated<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() && self.times > 0 {
            (self.rest, self.times) = (self.all, self.times - 1);
        }
        self.rest.read(buffer)
    }
}

fn many_records() {
    let orders: Vec<data::Order> = data::seeded(data::order).take(10_000).collect();
    let text = serde_csvpp::to_string(&orders).unwrap();
    let (header, body) = text.as_bytes().split_at(text.find('\n').unwrap() + 1);
    for count in [500_000, 5_000_000] {
        let (_, reading) = measure(|| {
            let source = Repeated { all: body, rest: header, times: count / orders.len() };
            assert_eq!(Reader::new(source).deserialize::<data::Order>().flatten().count(), count);
        });
        let (_, writing) = measure(|| {
            let mut writer = Writer::for_type::<data::Order>(io::sink()).unwrap();
            orders.iter().cycle().take(count).for_each(|order| writer.serialize(order).unwrap());
            writer.finish().unwrap();
        });
        println!(
            "{count:>9} orders: peak heap {} KiB reading, {} KiB writing",
            reading >> 10,
            writing >> 10
        );
    }
}

#[derive(Serialize, Deserialize)]
struct Flattened<T> {
    #[serde(flatten)]
    fields: T,
}

#[derive(Serialize, Deserialize)]
struct One<T> {
    a: T,
}

/// Reads and writes a file of `size` and one ten times as large, in turns.
fn tenfold<T: Serialize + DeserializeOwned>(name: &str, size: usize, file: fn(usize) -> String) {
    let files = [file(size), file(10 * size)];
    let mut best = [(f64::MAX, 0); 2];
    for _ in 0..7 {
        for (file, best) in files.iter().zip(&mut best) {
            let (seconds, heap) = measure(|| {
                let records: Vec<T> =
                    Reader::new(file.as_bytes()).deserialize().map(Result::unwrap).collect();
                black_box(serde_csvpp::to_vec(&records).unwrap());
            });
            *best = (seconds.min(best.0), heap);
        }
    }
    let [small, large] = best;
    let (time, heap) = (large.0 / small.0, large.1 as f64 / small.1 as f64);
    println!("{name:<22}{size:>8} to {:<9} time {time:>5.1}x  heap {heap:>5.1}x", 10 * size);
}

/// Reads a file whose header and whose number of short rows or items both grow tenfold, and renders
/// any errors.
fn short_rows<T: DeserializeOwned>(name: &str, file: fn(usize) -> String) {
    let seconds = |file: String| {
        let read = || {
            let reader =
                ReaderBuilder::new().allow_missing_fields(true).from_reader(file.as_bytes());
            for error in reader.into_deserialize::<T>().filter_map(Result::err) {
                assert!(!error.is_fatal(), "{error}");
                black_box(error.to_string());
            }
        };
        (0..7).map(|_| measure(read).0).fold(f64::MAX, f64::min)
    };
    println!("{name:<40} time {:>5.1}x", seconds(file(30_000)) / seconds(file(3_000)));
}

fn short_rows_under_wide_headers() {
    #[derive(Deserialize)]
    struct Last {
        #[serde(rename = "last")]
        _last: Option<u8>,
    }
    #[derive(Deserialize)]
    #[serde(tag = "a")]
    enum Tagged {
        Unit,
    }
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Either {
        Unit,
        Struct {},
    }
    fn under(header: String, row: &str, count: usize) -> String {
        format!("{header}\n{}", row.repeat(count))
    }
    short_rows::<One<Vec<Last>>>("empty items, into a struct of one field", |count| {
        under(format!("a[~]^({}^last)", joined(count, "c", "^")), "~", 10 * count)
    });
    short_rows::<Value>("unnamed columns", |count| {
        under(format!("a{}", ",".repeat(count)), "1\n", count)
    });
    short_rows::<One<Vec<u8>>>("bad rows, with their remedies", |count| {
        under(format!("a,{}", joined(count, "c", ",")), "x\n", count)
    });
    short_rows::<One<Vec<Last>>>("dotted columns", |count| {
        under(joined(count, "a.", ".last,") + ".last", "1\n", count)
    });
    short_rows::<One<Vec<Option<u8>>>>("blank rows", |count| {
        under(joined(count, "a.", ","), ",\n", count)
    });
    short_rows::<Flattened<Option<Tagged>>>("an empty tag", |count| {
        under(format!("b,a,{}", joined(count, "c", ",")), "1\n", count)
    });
    short_rows::<One<Either>>("an untagged enum", |count| {
        under(format!("a^({})", joined(count, "c", "^")), "1\n", count)
    });
}

fn joined(count: usize, prefix: &str, joint: &str) -> String {
    (0..count).map(|index| format!("{prefix}{index}")).collect::<Vec<_>>().join(joint)
}

#[derive(Serialize)]
enum Expression {
    Number(u8),
    Add(Box<[Expression; 2]>),
    Subtract(Box<[Expression; 2]>),
    Multiply(Box<[Expression; 2]>),
    Divide(Box<[Expression; 2]>),
}

fn expression(random: &mut fastrand::Rng, depth: usize) -> Expression {
    use Expression::{Add, Divide, Multiply, Number, Subtract};
    match [Add, Subtract, Multiply, Divide].get(random.usize(..5)).filter(|_| depth > 0) {
        Some(operation) => operation(Box::new([(); 2].map(|()| expression(random, depth - 1)))),
        None => Number(1),
    }
}

/// Records that keep widening the header, through a `Writer` and as a whole document.
fn widening<T: Serialize>(name: &str, records: &[T]) {
    let (streaming, heap) = measure(|| {
        let mut writer = WriterBuilder::new().header_wait(4 << 20).from_writer(io::sink());
        records.iter().for_each(|record| writer.serialize(record).unwrap());
        writer.finish().unwrap();
    });
    let (at_once, _) = measure(|| drop(black_box(serde_csvpp::to_vec(records).unwrap())));
    println!("{name}: Writer {streaming:.2} s and {} MiB, to_vec {at_once:.2} s", heap >> 20);
}

fn widening_records() {
    let random = &mut fastrand::Rng::with_seed(7);
    let trees: Vec<_> = (0..500).map(|_| One { a: expression(random, 5) }).collect();
    widening("500 expression trees", &trees);
    let sparse = |id| Flattened { fields: HashMap::from([(format!("key{}", id % 3000), id)]) };
    widening("40,000 records with 3,000 keys", &Vec::from_iter((0..40_000).map(sparse)));
}

/// A hundred rows with one filled cell beside the `id`, or with a bad last cell.
fn wide_rows() {
    #[derive(Deserialize)]
    struct Id {
        #[serde(rename = "id")]
        _id: u32,
    }
    fn seconds<T: DeserializeOwned>(width: usize, row: &str) -> f64 {
        let file = format!("id,{}\n{}", joined(width, "c", ","), row.repeat(101));
        let time = || {
            let mut reader = Reader::new(file.as_bytes());
            let mut rows = reader.deserialize::<T>();
            drop(rows.next());
            measure(|| assert_eq!(rows.count(), 100)).0
        };
        (0..7).map(|_| time()).fold(f64::MAX, f64::min)
    }
    let sparse = format!("1{}7\n", ",".repeat(5000));
    let ratio = seconds::<Flattened<Id>>(5000, &sparse) / seconds::<Id>(5000, &sparse);
    println!("sparse rows under 5,000 columns: {ratio:.1}x as long with flatten");
    for width in [30, 300, 3000] {
        let time = |last| {
            seconds::<Flattened<HashMap<String, u32>>>(
                width,
                &format!("{}{last}\n", "1,".repeat(width)),
            )
        };
        println!("a bad row of {width} columns, flatten: {:.1}x a good one", time("x") / time("1"));
    }
}

fn main() {
    fn rows(header: &str, row: &str) -> String {
        format!("{header}\n{}", format!("{row}\n").repeat(10))
    }
    let columns = |count| rows(&joined(count, "c", ","), &joined(count, "", ","));
    let components =
        |count| rows(&format!("a^({})", joined(count, "c", "^")), &joined(count, "", "^"));
    let items = |count| rows("a[~]", &joined(count, "", "~"));
    let cell = |size| rows("a", &format!("\"{}\"", "a,\"\"b\nc~".repeat(size / 8)));

    many_records();
    widening_records();
    wide_rows();
    short_rows_under_wide_headers();
    tenfold::<Value>("columns", 6_000, columns);
    tenfold::<Flattened<HashMap<String, String>>>("columns, flatten", 6_000, columns);
    tenfold::<Value>("components", 6_000, components);
    tenfold::<One<Flattened<HashMap<String, String>>>>("components, flatten", 6_000, components);
    tenfold::<One<Vec<String>>>("items", 100_000, items);
    tenfold::<Flattened<One<Vec<String>>>>("items, flatten", 100_000, items);
    tenfold::<One<String>>("cell bytes", 1_000_000, cell);
    tenfold::<Flattened<One<String>>>("cell bytes, flatten", 1_000_000, cell);
}

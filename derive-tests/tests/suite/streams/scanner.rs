//! The library's scanner against the plain one, on seeded random files.

use fastrand::Rng;
use serde_csvpp::{Header, Quoting, ReaderBuilder, Value, WriterBuilder};

use super::doubles::Trickle;
use super::reference::{self, Bad, Shape};

const DELIMITERS: &[u8] = b"~^;:|!*/";
const NASTY: [&str; 16] =
    ["\"", "\"", "\"\"", ",", "~", "^", ";", ":", "|", "\n", "\r", "\r\n", " ", "\0", "é", "🦀"];

fn shape(rng: &mut Rng, free: &[u8], may_be_list: bool) -> Shape {
    let Some(delimiter) = rng.choice(free.iter().copied().take(3)) else { return Shape::Leaf };
    let free: Vec<u8> = free.iter().copied().filter(|&other| other != delimiter).collect();
    match rng.u8(..5) {
        0 if may_be_list => Shape::List(delimiter, Box::new(shape(rng, &free, false))),
        1 => {
            let components = (0..rng.u8(1..4)).map(|_| shape(rng, &free, true));
            Shape::Structure(delimiter, components.collect())
        }
        2 if may_be_list => Shape::List(delimiter, Box::new(Shape::Leaf)),
        _ => Shape::Leaf,
    }
}

fn declarations(shapes: &[Shape], delimiter: u8) -> String {
    fn suffix(shape: &Shape) -> String {
        match shape {
            Shape::Leaf => String::new(),
            Shape::List(delimiter, item) => format!("[{}]{}", char::from(*delimiter), suffix(item)),
            Shape::Structure(delimiter, parts) => {
                format!("{}({})", char::from(*delimiter), declarations(parts, *delimiter))
            }
        }
    }
    let named =
        shapes.iter().enumerate().map(|(index, shape)| format!("c{index}{}", suffix(shape)));
    join(named, delimiter)
}

fn join(parts: impl Iterator<Item = String>, delimiter: u8) -> String {
    parts.collect::<Vec<_>>().join(&char::from(delimiter).to_string())
}

fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn noise(rng: &mut Rng) -> String {
    let piece = |rng: &mut Rng| match rng.u8(..8) {
        // Runs move what follows to every place in a block of 64 bytes.
        0 => "x".repeat(rng.usize(..70)),
        1 | 2 => "a".to_owned(),
        _ => NASTY[rng.usize(..NASTY.len())].to_owned(),
    };
    (0..rng.u8(..4)).map(|_| piece(rng)).collect()
}

/// Text that mostly has the shape, so that the comparison is not only of errors.
fn text(rng: &mut Rng, shape: &Shape) -> String {
    match (shape, rng.u8(..24)) {
        (_, 0) => noise(rng),
        (_, 1) => String::new(),
        (_, 2) => quote(&quote(&noise(rng))),
        (_, 3) | (Shape::Leaf, 4..14) => quote(&noise(rng)),
        (Shape::Leaf, _) => "v".repeat(rng.usize(..9)),
        (Shape::List(delimiter, item), _) => {
            join((0..rng.u8(1..4)).map(|_| text(rng, item)), *delimiter)
        }
        (Shape::Structure(delimiter, parts), _) => {
            join(parts.iter().map(|part| text(rng, part)), *delimiter)
        }
    }
}

fn body(rng: &mut Rng, columns: &[Shape], quoting: Quoting) -> Vec<u8> {
    let mut body = Vec::new();
    for _ in 0..rng.u8(1..8) {
        let fields = columns.iter().map(|column| {
            let field = text(rng, column);
            let is_wrapped = quoting == Quoting::Cell && rng.u8(..8) > 0;
            if is_wrapped { quote(&field) } else { field }
        });
        body.extend(join(fields, b',').bytes());
        body.extend(["\n", "\n", "\r\n", "\r"][rng.usize(..4)].bytes());
    }
    match rng.u8(..8) {
        0 => body.truncate(rng.usize(..body.len())),
        1 => body.insert(rng.usize(..body.len()), b"\"\xff,~"[rng.usize(..4)]),
        2 => body = (0..20).flat_map(|_| noise(rng).into_bytes()).collect(),
        _ => {}
    }
    body
}

fn compare(quoting: Quoting) {
    let (mut good, mut bad) = (0, 0);
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let columns: Vec<Shape> = (0..rng.u8(1..5)).map(|_| shape(rng, DELIMITERS, true)).collect();
        let header = declarations(&columns, b',') + "\r\n";
        let body = body(rng, &columns, quoting);
        let file = [header.as_bytes(), &body].concat();

        let source = Trickle::new(&file, if rng.bool() { usize::MAX } else { rng.usize(1..100) });
        let builder = ReaderBuilder::new().separator(b',').quoting(quoting);
        let mut records = builder.from_reader(source).into_deserialize::<Value>();
        for (expected, end) in reference::scan(&body, b',', &columns, quoting) {
            let found = records.next();
            let found_end = records.reader().position().byte_offset() as usize - header.len();
            assert!(
                found.clone().is_some_and(|found| found.or(Err(Bad)) == expected)
                    && found_end == end,
                "seed {seed}: {}\nfound to {found_end}: {found:?}\nexpected to {end}: {expected:?}",
                file.escape_ascii(),
            );
            *(if expected.is_ok() { &mut good } else { &mut bad }) += 1;
        }
        assert!(records.next().is_none(), "seed {seed}: {}", file.escape_ascii());
    }
    assert!(good > 3000 && bad > 1000, "{good} good and {bad} bad records");
}

#[test]
fn leaf_quoting_matches_the_plain_scanner() {
    compare(Quoting::Leaf);
}

#[test]
fn cell_quoting_matches_the_plain_scanner() {
    compare(Quoting::Cell);
}

/// Whether the value holds a structure whose sole component has no text. Like `Some(None)`, that
/// reads back as absent.
fn has_hollow_structure(value: &Value) -> bool {
    let is_hollow = |part: &Value| match part {
        Value::Structure(parts) => matches!(parts[..], [(_, Value::Null)]),
        _ => false,
    };
    let check = |part| is_hollow(part) || has_hollow_structure(part);
    match value {
        Value::Structure(parts) => parts.iter().map(|(_, part)| part).any(check),
        Value::List(items) => items.iter().any(check),
        _ => false,
    }
}

#[test]
fn what_is_read_is_written_to_read_the_same() {
    let mut compared = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let columns: Vec<Shape> = (0..rng.u8(1..5)).map(|_| shape(rng, DELIMITERS, true)).collect();
        let header: Header = declarations(&columns, b',').parse().unwrap();
        let scanned =
            reference::scan(&body(rng, &columns, Quoting::Leaf), b',', &columns, Quoting::Leaf);
        let records: Vec<Value> = scanned
            .into_iter()
            .flat_map(|(record, _)| record)
            .filter(|record| !has_hollow_structure(record))
            .collect();
        for quoting in [Quoting::Leaf, Quoting::Cell] {
            let writer = WriterBuilder::new().header(header.clone()).quoting(quoting);
            let file = writer
                .to_vec(&records)
                .unwrap_or_else(|error| panic!("{header} {records:?}: {error}"));
            let read = ReaderBuilder::new().from_slice::<Vec<Value>>(&file);
            assert_eq!(
                read.as_ref().ok(),
                Some(&records),
                "seed {seed}: {} {read:?}",
                file.escape_ascii()
            );
            compared += records.len();
        }
    }
    assert!(compared > 3000, "{compared} records");
}

//! Random shapes and values read back equal.

mod generate;
mod model;

use serde_csvpp::{Quoting, ReaderBuilder, WriterBuilder};

use model::{Data, Shape, Typed, with_shape};

/// Whether the value is written as nothing at all.
fn has_no_text(data: &Data) -> bool {
    match data {
        Data::None | Data::Unit => true,
        Data::Text(text) => text.is_empty(),
        Data::Bytes(bytes) => bytes.is_empty(),
        Data::Some(inner) => !is_quoted_empty(data) && has_no_text(inner),
        Data::List(items) => items.is_empty(),
        Data::Map(entries) => entries.is_empty(),
        Data::Tuple(parts) | Data::Struct(parts) => {
            matches!(&parts[..], [only] if has_no_text(only))
        }
        _ => false,
    }
}

/// Whether the value is written as `""`.
fn is_quoted_empty(data: &Data) -> bool {
    match data {
        Data::Some(inner) => {
            matches!(**inner, Data::Text(_) | Data::Bytes(_)) && has_no_text(inner)
                || is_quoted_empty(inner)
        }
        Data::List(items) => matches!(&items[..], [only] if has_no_text(only)),
        Data::Tuple(parts) | Data::Struct(parts) => {
            matches!(&parts[..], [only] if is_quoted_empty(only))
        }
        _ => false,
    }
}

/// Whether the value holds a list such as `[Some("")]` or `[[""]]`.
fn is_refused(data: &Data) -> bool {
    matches!(data, Data::List(items) if matches!(&items[..], [only] if is_quoted_empty(only)))
        || data.parts().into_iter().any(is_refused)
}

/// `Some` of a value with no text reads back as `None`.
fn apply_exception(data: &mut Data) {
    if matches!(data, Data::Some(_)) && has_no_text(data) {
        *data = Data::None;
    }
    data.parts_mut().into_iter().for_each(apply_exception);
}

/// Under cell quoting, so does a `Some("")` that is a whole cell.
fn apply_cell_exception(record: &mut Data) {
    for field in record.parts_mut() {
        let mut inner = &*field;
        while let Data::Some(next) = inner {
            inner = next;
        }
        if matches!(inner, Data::Text(_) | Data::Bytes(_)) && is_quoted_empty(field) {
            *field = Data::None;
        }
    }
}

/// Gives how many of the seeds were not refused.
fn check(seeds: std::ops::Range<u64>, is_buffered: bool) -> usize {
    let is_written = |&seed: &u64| {
        let mut random = fastrand::Rng::with_seed(seed);
        let shape = generate::record_shape(&mut random, seed as usize % 11, is_buffered);
        let records: Vec<Data> =
            (0..random.usize(1..5)).map(|_| generate::data(&mut random, &shape)).collect();
        with_shape(&shape, is_buffered, || check_layouts(seed, &shape, &records))
    };
    seeds.filter(is_written).count()
}

fn check_layouts(seed: u64, shape: &Shape, records: &[Data]) -> bool {
    let layouts = [
        (WriterBuilder::new(), ReaderBuilder::new(), false),
        (WriterBuilder::new().for_type::<Typed>().separator(b';'), ReaderBuilder::new(), false),
        (
            WriterBuilder::new().quoting(Quoting::Cell).separator(b'\t'),
            ReaderBuilder::new().quoting(Quoting::Cell),
            true,
        ),
        (WriterBuilder::spreadsheet().for_type::<Typed>(), ReaderBuilder::spreadsheet(), true),
        (WriterBuilder::new().spread(true), ReaderBuilder::new(), false),
    ];
    let should_refuse = records.iter().any(is_refused);
    for (writer, reader, is_cell) in layouts {
        let bytes = match writer.clone().to_vec(records) {
            Ok(bytes) => bytes,
            Err(error) if error.to_string().contains("dotted columns are empty") => continue,
            Err(error) => {
                assert!(
                    should_refuse && error.to_string().contains("only item"),
                    "seed {seed}: {error}"
                );
                continue;
            }
        };
        let context = format!("seed {seed}\n{shape:?}\n{}", String::from_utf8_lossy(&bytes));
        assert!(!should_refuse, "{context}");
        let mut expected = records.to_vec();
        expected.iter_mut().for_each(apply_exception);
        expected.iter_mut().filter(|_| is_cell).for_each(apply_cell_exception);
        let whole = reader.clone().from_slice::<Vec<Typed>>(&bytes);
        let streamed =
            reader.from_reader(&bytes[..]).deserialize::<Typed>().collect::<Result<Vec<_>, _>>();
        for read in [whole, streamed] {
            let read = read.unwrap_or_else(|error| panic!("{error}\n{context}"));
            assert_eq!(read.len(), expected.len(), "{context}");
            read.iter()
                .zip(&expected)
                .for_each(|(read, expected)| assert_same(&read.0, expected, &context));
        }
    }
    !should_refuse
}

/// Shows the innermost difference.
fn assert_same(read: &Data, expected: &Data, context: &str) {
    if read != expected {
        read.parts()
            .into_iter()
            .zip(expected.parts())
            .for_each(|(a, b)| assert_same(a, b, context));
        panic!("read {read:?} for {expected:?}\n{context}");
    }
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("CSVPP_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn random_shapes_to_depth_ten_read_back() {
    let seeds = seeds(1100);
    assert!(check(seeds.clone(), false) > seeds.count() * 8 / 10);
}

#[test]
fn random_shapes_read_back_through_flatten() {
    let seeds = seeds(330);
    assert!(check(seeds.clone(), true) > seeds.count() * 8 / 10);
}

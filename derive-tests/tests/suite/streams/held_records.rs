//! Records that keep widening the header cost what they hold, and not that times the header.

use std::collections::BTreeMap;
use std::io;

use fastrand::Rng;
use serde_csvpp::{Writer, WriterBuilder};

use super::allocation::measure;
use crate::common::records;

records! {
    enum Expression {
        Number(u8),
        Negate(Box<Expression>),
        Add(Box<Expression>, Box<Expression>),
        Multiply(Box<Expression>, Box<Expression>),
        Divide(Box<Expression>, Box<Expression>),
    }
    struct Formula { id: usize, tree: Expression }
    struct Sparse { id: usize, #[serde(flatten)] rest: BTreeMap<String, u8> }
}

fn tree(rng: &mut Rng, depth: usize) -> Expression {
    let kind = if depth == 0 { 0 } else { rng.u8(..8) };
    let mut part = || Box::new(tree(rng, depth - 1));
    match kind {
        0 => Expression::Number(1),
        1 => Expression::Negate(part()),
        2 | 3 => Expression::Add(part(), part()),
        4 | 5 => Expression::Multiply(part(), part()),
        _ => Expression::Divide(part(), part()),
    }
}

fn sparse(id: usize, keys: usize) -> Sparse {
    Sparse { id, rest: [(format!("key{}", id % keys), 1)].into() }
}

fn streamed<T: serde::Serialize>(builder: WriterBuilder, records: &[T]) -> Vec<u8> {
    let mut writer = builder.from_writer(Vec::new());
    records.iter().for_each(|record| writer.serialize(record).unwrap());
    writer.finish().unwrap()
}

#[test]
fn expression_trees_cost_a_writer_little_more_than_a_document() {
    let rng = &mut Rng::with_seed(1);
    let formulas: Vec<_> = (0..500).map(|id| Formula { id, tree: tree(rng, 5) }).collect();
    let (mut stream, mut document) = (Vec::new(), Vec::new());
    let streaming = measure(|| stream = streamed(WriterBuilder::new(), &formulas)).allocations;
    let at_once = measure(|| document = serde_csvpp::to_vec(&formulas).unwrap()).allocations;
    assert!(stream == document);
    assert!(streaming < 4 * at_once, "{streaming} allocations, and {at_once} for a document");
}

#[test]
fn new_keys_cost_the_same_however_many_came_before() {
    let [few, many] = [1000, 4000].map(|keys| {
        let records: Vec<_> = (0..keys).map(|id| sparse(id, keys)).collect();
        measure(|| drop(streamed(WriterBuilder::new(), &records))).allocations
    });
    assert!(many < 4 * few, "{few} allocations, then {many}");
}

#[test]
fn sparse_records_stay_near_the_header_wait() {
    let all_keys = Sparse { id: 0, rest: (0..3000).flat_map(|id| sparse(id, 3000).rest).collect() };
    for first in [sparse(0, 1), all_keys] {
        let usage = measure(|| {
            let mut writer = WriterBuilder::new().header_wait(4 << 20).from_writer(io::sink());
            writer.serialize(&first).unwrap();
            (0..20_000).for_each(|id| writer.serialize(&sparse(id, 3000)).unwrap());
            writer.finish().unwrap();
        });
        assert!(usage.peak < 12 << 20, "{} bytes", usage.peak);
    }
}

#[test]
fn a_bad_record_fails_alone_however_wide_the_header_has_become() {
    let records: Vec<_> = (0..1000).map(|id| sparse(id, 1000)).collect();
    let mut writer = Writer::new(Vec::new());
    records.iter().for_each(|record| writer.serialize(record).unwrap());
    assert!(!writer.serialize(&BTreeMap::from([("new", vec![Some("")])])).unwrap_err().is_fatal());
    assert!(!writer.serialize(&BTreeMap::from([("zero\0", 1)])).unwrap_err().is_fatal());
    assert!(writer.finish().unwrap() == serde_csvpp::to_vec(&records).unwrap());
}

#[test]
fn verify_sees_every_record_under_the_final_header() {
    type Counts = BTreeMap<String, Option<u8>>;
    // Each is right under its own header, and none under that of all.
    let records = (0..300).map(|id| (0..=id).map(|key| (key.to_string(), Some(1))).collect());
    let records: Vec<Counts> = records.collect();
    let mut writer = WriterBuilder::new().verify::<Counts>().from_writer(Vec::new());
    let accepted: Vec<_> =
        records.iter().filter(|it| writer.serialize(it).is_ok()).cloned().collect();
    match writer.finish() {
        Ok(file) => assert_eq!(serde_csvpp::from_slice::<Vec<Counts>>(&file).unwrap(), accepted),
        Err(error) => assert_eq!(error.record_number(), Some(1), "{error}"),
    }
}

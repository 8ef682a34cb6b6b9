use std::hint::black_box;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::{Quoting, ReaderBuilder, Writer, WriterBuilder};

use super::data::{Order, cart, order, seeded};
use super::{Contest, Work, our_reading, our_writing, reading, writing};

pub fn orders() -> Vec<Order> {
    seeded(order).take(10_000).collect()
}

pub fn json_lines<T: Serialize>(records: &[T]) -> String {
    records.iter().map(|record| serde_json::to_string(record).unwrap() + "\n").collect()
}

fn beside_json<T: Serialize + DeserializeOwned + PartialEq>(
    data: &'static str,
    records: &'static [T],
) -> [Contest; 2] {
    let ours: &[u8] = serde_csvpp::to_vec(records).unwrap().leak();
    let json: &str = json_lines(records).leak();
    // The JSON readers get text that is in memory and known to be UTF-8, which is their fastest way.
    let json_reading = |parse: fn(&str) -> T| {
        reading(records, move |take| json.lines().for_each(|line| take(parse(line))))
    };
    let json_writing = |write: fn(&mut Vec<u8>, &T)| {
        writing(
            |out| out == json.as_bytes(),
            move |out| {
                for record in records {
                    write(out, record);
                    out.push(b'\n');
                }
            },
        )
    };
    [
        Contest {
            work: "nested read",
            data,
            ours: our_reading(ours, records),
            peers: vec![
                ("serde_json", json_reading(|line| serde_json::from_str(line).unwrap())),
                ("sonic-rs", json_reading(|line| sonic_rs::from_str(line).unwrap())),
            ],
        },
        Contest {
            work: "nested write",
            data,
            ours: our_writing(records, |out| Writer::new(out), |out| out == ours),
            peers: vec![
                ("serde_json", json_writing(|out, it| serde_json::to_writer(out, it).unwrap())),
                ("sonic-rs", json_writing(|out, it| sonic_rs::to_writer(out, it).unwrap())),
            ],
        },
    ]
}

pub fn contests() -> Vec<Contest> {
    let orders: &[Order] = orders().leak();
    let leaf: &[u8] = serde_csvpp::to_vec(orders).unwrap().leak();
    let cell: &[u8] = WriterBuilder::new().quoting(Quoting::Cell).to_vec(orders).unwrap().leak();
    let binary: &[u8] = orders
        .iter()
        .flat_map(|order| postcard::to_stdvec(order).unwrap())
        .collect::<Vec<_>>()
        .leak();
    let postcard = reading(orders, move |take| {
        let mut rest = binary;
        while !rest.is_empty() {
            let order;
            (order, rest) = postcard::take_from_bytes(rest).unwrap();
            take(order);
        }
    });
    let leaf_writing = || our_writing(orders, |out| Writer::new(out), |out| out == leaf);
    let contest = |work, ours, peers| Contest { work, data: "orders", ours, peers };
    let mut contests = Vec::from(beside_json("orders", orders));
    contests.extend(beside_json("carts", Vec::from_iter(seeded(cart).take(10_000)).leak()));
    contests.extend([
        contest(
            "nested read, beside binary",
            our_reading(leaf, orders),
            vec![("postcard", postcard)],
        ),
        contest(
            "cell-quoted read",
            our_reading(cell, orders),
            vec![("leaf quoting", our_reading(leaf, orders))],
        ),
        contest(
            "cell-quoted write",
            our_writing(
                orders,
                |out| WriterBuilder::new().quoting(Quoting::Cell).from_writer(out),
                |out| out == cell,
            ),
            vec![("leaf quoting", leaf_writing())],
        ),
    ]);
    contests.push(small_document(&orders[..10]));
    contests.extend(two_threads());
    contests
}

fn small_document(orders: &[Order]) -> Contest {
    let often = |text: String, read: fn(&str) -> Vec<Order>| -> Work {
        assert!(read(&text) == orders);
        Box::new(move || (0..200).for_each(|_| drop(black_box(read(black_box(&text))))))
    };
    let ours =
        often(serde_csvpp::to_string(orders).unwrap(), |text| serde_csvpp::from_str(text).unwrap());
    let theirs =
        often(serde_json::to_string(orders).unwrap(), |text| serde_json::from_str(text).unwrap());
    Contest {
        work: "from_str, 10 records",
        data: "orders",
        ours,
        peers: vec![("serde_json", theirs)],
    }
}

fn discard(orders: &[Order]) {
    let mut writer = Writer::for_type::<Order>(std::io::sink()).unwrap();
    orders.iter().for_each(|order| writer.serialize(order).unwrap());
}

/// The records that were read are dropped on the clock, by as many threads as read them.
fn two_threads() -> [Contest; 3] {
    use rayon::prelude::*;
    let orders: &[Order] = Vec::from_iter(seeded(order).take(50_000)).leak();
    let bytes: &[u8] = serde_csvpp::to_vec(orders).unwrap().leak();
    let pool: &_ =
        Box::leak(Box::new(rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap()));
    let read = move || ReaderBuilder::new().par_from_slice::<Order>(bytes).unwrap();
    let write = move || WriterBuilder::new().par_to_vec(orders).unwrap();
    assert!(pool.install(read) == orders && pool.install(write) == bytes);

    let contest = |work, ours: Work, one: Work| Contest {
        work,
        data: "orders",
        ours,
        peers: vec![("one thread", one)],
    };
    [
        contest(
            "two-thread read",
            Box::new(move || pool.install(|| read().into_par_iter().for_each(drop))),
            Box::new(move || {
                drop(black_box(serde_csvpp::from_slice::<Vec<Order>>(bytes).unwrap()))
            }),
        ),
        contest(
            "two-thread write",
            Box::new(move || drop(black_box(pool.install(write)))),
            Box::new(move || drop(black_box(serde_csvpp::to_vec(orders).unwrap()))),
        ),
        // What the machine gives two threads that share nothing.
        contest(
            "two-thread ceiling",
            Box::new(move || {
                pool.install(|| orders.par_chunks(orders.len() / 2).for_each(discard))
            }),
            Box::new(move || discard(orders)),
        ),
    ]
}

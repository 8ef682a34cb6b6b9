//! The ways to write beside the plain one: for a spreadsheet, from maps and enums, and a few records at a time.

use std::collections::HashMap;
use std::hint::black_box;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::{ReaderBuilder, Writer, WriterBuilder};

use super::data::{self, Contact, seeded};
use super::{Contest, Work, nested, our_writing, writing};

const RECORDS: usize = 20_000;

fn by_csv<T: Serialize>(out: &mut Vec<u8>, records: &[T]) {
    let mut writer = csv::Writer::from_writer(out);
    records.iter().for_each(|record| writer.serialize(record).unwrap());
    writer.flush().unwrap();
}

fn reads_back<T: DeserializeOwned + PartialEq>(out: &[u8], records: &[T]) -> bool {
    serde_csvpp::from_slice::<Vec<T>>(out).unwrap() == records
}

fn csv_writing<T: Serialize + DeserializeOwned + PartialEq>(
    records: &'static [T],
) -> (&'static str, Work) {
    ("csv", writing(|out| reads_back(out, records), move |out| by_csv(out, records)))
}

fn json_writing<T: Serialize + DeserializeOwned + PartialEq>(
    records: &'static [T],
) -> (&'static str, Work) {
    let is_right = |out: &[u8]| {
        let read = serde_json::Deserializer::from_slice(out).into_iter::<T>();
        read.map(Result::unwrap).collect::<Vec<_>>() == records
    };
    let write = move |out: &mut Vec<u8>| {
        for record in records {
            serde_json::to_writer(&mut *out, record).unwrap();
            out.push(b'\n');
        }
    };
    ("serde_json", writing(is_right, write))
}

fn export<T: Serialize + DeserializeOwned + PartialEq>(
    work: &'static str,
    data: &'static str,
    records: Vec<T>,
    peer: fn(&'static [T]) -> (&'static str, Work),
) -> Contest {
    let records: &[T] = records.leak();
    let ours = our_writing(
        records,
        |out| WriterBuilder::spreadsheet().from_writer(out),
        |out| ReaderBuilder::spreadsheet().from_slice::<Vec<T>>(out).unwrap() == records,
    );
    Contest { work, data, ours, peers: vec![peer(records)] }
}

fn flat_export<T: Serialize + DeserializeOwned + PartialEq + 'static>(
    data: &'static str,
    records: impl Iterator<Item = T>,
) -> Contest {
    export("flat spreadsheet export", data, records.take(RECORDS).collect(), csv_writing)
}

fn beside_json<T: Serialize + DeserializeOwned + PartialEq + 'static>(
    work: &'static str,
    data: &'static str,
    records: impl IntoIterator<Item = T>,
) -> Contest {
    let records: &[T] = Vec::from_iter(records).leak();
    let ours = our_writing(records, |out| Writer::new(out), |out| reads_back(out, records));
    Contest { work, data, ours, peers: vec![json_writing(records)] }
}

/// Each map has its keys in an order of its own.
fn maps(contacts: &[Contact<String>]) -> Vec<HashMap<String, String>> {
    serde_csvpp::from_slice(&serde_csvpp::to_vec(contacts).unwrap()).unwrap()
}

/// With the header given, no record has to be held back in case a later variant widens it.
fn tagged_under_header() -> Contest {
    let actions: &[_] = Vec::from_iter(seeded(data::action).take(RECORDS)).leak();
    let ours = our_writing(
        actions,
        |out| {
            let header = "type,time,user,terms[~],hits,sku,stars".parse().unwrap();
            WriterBuilder::new().header(header).from_writer(out)
        },
        |out| reads_back(out, actions),
    );
    let peers = vec![json_writing(actions)];
    Contest { work: "tagged write, header given", data: "actions", ours, peers }
}

fn ten_records(ten: &'static [Contact<String>]) -> Contest {
    let often = |mut work: Work| -> Work {
        Box::new(move || (0..200).for_each(|_| black_box(&mut work)()))
    };
    let ours = our_writing(
        ten,
        |out| Writer::for_type::<Contact<String>>(out).unwrap(),
        |out| reads_back(out, ten),
    );
    Contest {
        work: "ten-record for_type write",
        data: "contacts",
        ours: often(ours),
        peers: vec![("csv", often(csv_writing(ten).1))],
    }
}

pub fn contests() -> Vec<Contest> {
    let contacts: &[_] = Vec::from_iter(seeded(data::contact).take(RECORDS)).leak();
    vec![
        flat_export("text", seeded(data::ticket)),
        flat_export("numbers", seeded(data::reading)),
        flat_export("contacts", seeded(data::contact)),
        export("nested spreadsheet export", "orders", nested::orders(), json_writing),
        beside_json("HashMap write", "contacts", maps(contacts)),
        beside_json("flatten write", "contacts", seeded(data::flat_contact).take(RECORDS)),
        // Of these, `Writer::new` holds back two in three to find the header. It holds no more of a long file.
        beside_json("tagged write", "actions", seeded(data::action).take(RECORDS)),
        beside_json("tagged write, long", "actions", seeded(data::action).take(25 * RECORDS)),
        tagged_under_header(),
        ten_records(&contacts[..10]),
    ]
}

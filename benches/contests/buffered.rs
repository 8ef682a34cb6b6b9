//! Reading the types that serde buffers, and files with bad rows.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::{Reader, WriterBuilder};

use super::data::{self, CodedContact, Contact, FlatContact, seeded};
use super::flat::{by_csv, csv_reading, written};
use super::{Contest, our_reading, reading};

pub fn contests() -> Vec<Contest> {
    let contacts: &[u8] = written(WriterBuilder::new(), seeded(data::contact)).leak();
    let coded: &[u8] = written(WriterBuilder::new(), seeded(data::coded_contact)).leak();
    vec![
        tagged("events", seeded(data::event)),
        tagged("actions", seeded(data::action)),
        beside_csv::<CodedContact>("untagged read", coded),
        beside_csv::<FlatContact>("flatten read", contacts),
        bad_rows::<Contact<String>>("bad rows", contacts),
        bad_rows::<FlatContact>("bad rows, flatten", contacts),
    ]
}

fn tagged<T: Serialize + DeserializeOwned + PartialEq + 'static>(
    data: &'static str,
    events: impl Iterator<Item = T>,
) -> Contest {
    let events: Vec<T> = events.take(20_000).collect();
    let bytes: &[u8] = serde_csvpp::to_vec(&events).unwrap().leak();
    let json: String =
        events.iter().map(|event| serde_json::to_string(event).unwrap() + "\n").collect();
    let theirs = reading(&events, move |take| {
        json.lines().for_each(|line| take(serde_json::from_str(line).unwrap()))
    });
    Contest {
        work: "tagged read",
        data,
        ours: our_reading(bytes, &events),
        peers: vec![("serde_json", theirs)],
    }
}

fn beside_csv<T: DeserializeOwned + PartialEq + 'static>(
    work: &'static str,
    bytes: &'static [u8],
) -> Contest {
    let records = by_csv::<T>(bytes);
    Contest {
        work,
        data: "contacts",
        ours: our_reading(bytes, &records),
        peers: csv_reading(bytes, &records),
    }
}

/// Every tenth row has a letter after its last number. Both sides pass over the errors.
fn bad_rows<T: DeserializeOwned + PartialEq + 'static>(
    work: &'static str,
    bytes: &[u8],
) -> Contest {
    let line =
        |(at, line): (usize, &str)| format!("{line}{}\n", if at % 10 == 5 { "x" } else { "" });
    let bytes: &[u8] =
        String::from_iter(str::from_utf8(bytes).unwrap().lines().enumerate().map(line))
            .into_bytes()
            .leak();
    let good: Vec<T> = csv::Reader::from_reader(bytes).deserialize().flatten().collect();
    assert_eq!(good.len(), 18_000);
    let ours =
        reading(&good, move |take| Reader::new(bytes).deserialize().flatten().for_each(take));
    let theirs = reading(&good, move |take| {
        csv::Reader::from_reader(bytes).deserialize().flatten().for_each(take)
    });
    Contest { work, data: "contacts", ours, peers: vec![("csv", theirs)] }
}

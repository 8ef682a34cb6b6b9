use std::hint::black_box;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::{Header, QuoteStyle, Reader, Writer, WriterBuilder};

use super::data::{self, City, Contact, NestedContact, Play, Reading, Ticket, seeded};
use super::{Contest, Work, our_reading, our_writing, reading, writing};

const RECORDS: usize = 20_000;

pub fn by_csv<T: DeserializeOwned>(bytes: &[u8]) -> Vec<T> {
    csv::Reader::from_reader(bytes).deserialize().map(Result::unwrap).collect()
}

/// Both of `csv`'s ordinary ways to read owned records.
pub fn csv_reading<T: DeserializeOwned + PartialEq + 'static>(
    bytes: &'static [u8],
    expected: &[T],
) -> Vec<(&'static str, Work)> {
    let iterator = reading(expected, move |take| {
        csv::Reader::from_reader(bytes).deserialize().for_each(|record| take(record.unwrap()));
    });
    let reused = reading(expected, move |take| {
        let mut reader = csv::Reader::from_reader(bytes);
        let (header, mut record) = (reader.byte_headers().unwrap().clone(), csv::ByteRecord::new());
        while reader.read_byte_record(&mut record).unwrap() {
            take(record.deserialize(Some(&header)).unwrap());
        }
    });
    vec![("csv", iterator), ("csv, ByteRecord", reused)]
}

fn owned<T: Serialize + DeserializeOwned + PartialEq + Clone + 'static>(
    data: &'static str,
    bytes: &'static [u8],
) -> [Contest; 5] {
    let records: &[T] = by_csv(bytes).leak();
    let is_right = |out: &[u8]| by_csv::<T>(out) == records;
    let is_quoted = bytes[0] == b'"';
    let ours = match is_quoted {
        true => our_writing(
            records,
            |out| WriterBuilder::new().quote_style(QuoteStyle::Always).from_writer(out),
            is_right,
        ),
        false => our_writing(records, |out| Writer::new(out), is_right),
    };
    let theirs = writing(is_right, move |out| {
        let style = if is_quoted { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary };
        let mut writer = csv::WriterBuilder::new().quote_style(style).from_writer(out);
        records.iter().for_each(|record| writer.serialize(record).unwrap());
        writer.flush().unwrap();
    });
    [
        Contest {
            work: "flat read",
            data,
            ours: our_reading(bytes, records),
            peers: csv_reading(bytes, records),
        },
        Contest { work: "flat write", data, ours, peers: vec![("csv", theirs)] },
        Contest {
            work: "read_into",
            data,
            ours: reading_into(bytes, records),
            peers: csv_reading(bytes, records),
        },
        untyped(data, bytes),
        untyped_text(data, bytes),
    ]
}

fn reading_into<T: DeserializeOwned + PartialEq + Clone>(
    bytes: &'static [u8],
    expected: &'static [T],
) -> Work {
    let (mut reader, mut record) = (Reader::new(bytes), expected[1].clone());
    assert!(
        expected
            .iter()
            .all(|expected| reader.read_into(&mut record).unwrap() && record == *expected)
    );
    Box::new(move || {
        let mut reader = Reader::new(bytes);
        while reader.read_into(&mut record).unwrap() {
            black_box(&record);
        }
    })
}

/// Each side looks at every field's length.
fn untyped(data: &'static str, bytes: &'static [u8]) -> Contest {
    let (mut ours, mut theirs, mut record) =
        (Reader::new(bytes), simd_csv::Reader::from_reader(bytes), simd_csv::ByteRecord::new());
    while theirs.read_byte_record(&mut record).unwrap() {
        assert!(ours.read_record().unwrap().unwrap().iter().map(str::as_bytes).eq(record.iter()));
    }

    let theirs = move || {
        let mut reader = simd_csv::Reader::from_reader(bytes);
        while reader.read_byte_record(&mut record).unwrap() {
            black_box(record.iter().map(<[u8]>::len).sum::<usize>());
        }
    };
    Contest {
        work: "untyped read",
        data,
        ours: our_untyped_reading(bytes),
        peers: vec![("simd-csv, ByteRecord", Box::new(theirs))],
    }
}

/// The same where the peer checks for UTF-8, as this crate always does.
fn untyped_text(data: &'static str, bytes: &'static [u8]) -> Contest {
    let mut record = simd_csv::StringRecord::new();
    let theirs = move || {
        let mut reader = simd_csv::Reader::from_reader(bytes);
        while reader.read_record(&mut record).unwrap() {
            black_box(record.iter().map(str::len).sum::<usize>());
        }
    };
    let peers = vec![("simd-csv, StringRecord", Box::new(theirs) as Work)];
    Contest { work: "untyped read, as text", data, ours: our_untyped_reading(bytes), peers }
}

fn our_untyped_reading(bytes: &'static [u8]) -> Work {
    Box::new(move || {
        let mut reader = Reader::new(bytes);
        while let Some(record) = reader.read_record().unwrap() {
            black_box(record.iter().map(str::len).sum::<usize>());
        }
    })
}

/// A macro, since the record's lifetime changes with each turn of the loop.
macro_rules! file {
    ($contests:ident, $type:ident, $data:expr, $bytes:expr) => {{
        let bytes: &[u8] = $bytes.leak();
        $contests.extend(owned::<$type<String>>($data, bytes));

        let (mut ours, mut theirs) = (Reader::new(bytes), csv::Reader::from_reader(bytes));
        let header = theirs.headers().unwrap().clone();
        for record in theirs.records().map(Result::unwrap) {
            assert_eq!(ours.read::<$type<&str>>().unwrap(), Some(record.deserialize(Some(&header)).unwrap()));
        }
        let ours = move || {
            let mut reader = Reader::new(bytes);
            while let Some(record) = reader.read::<$type<&str>>().unwrap() {
                black_box(record);
            }
        };
        let peers = vec![
            file!(@csv "csv, StringRecord", $type, bytes, StringRecord, headers, read_record),
            file!(@csv "csv, ByteRecord", $type, bytes, ByteRecord, byte_headers, read_byte_record),
        ];
        $contests.push(Contest { work: "borrowed read", data: $data, ours: Box::new(ours), peers });
    }};
    (@csv $name:literal, $type:ident, $bytes:ident, $record:ident, $headers:ident, $read:ident) => {
        ($name, Box::new(move || {
            let mut reader = csv::Reader::from_reader($bytes);
            let (header, mut record) = (reader.$headers().unwrap().clone(), csv::$record::new());
            while reader.$read(&mut record).unwrap() {
                black_box(record.deserialize::<$type<&str>>(Some(&header)).unwrap());
            }
        }) as Work)
    };
}

pub fn written<T: Serialize>(builder: WriterBuilder, records: impl Iterator<Item = T>) -> Vec<u8> {
    builder.to_vec(&Vec::from_iter(records.take(RECORDS))).unwrap()
}

pub fn contests() -> Vec<Contest> {
    let (plain, quoted) =
        (WriterBuilder::new, WriterBuilder::new().quote_style(QuoteStyle::Always));
    let mut contests = Vec::new();
    file!(contests, Ticket, "text", written(plain(), seeded(data::ticket)));
    file!(contests, Reading, "numbers", written(plain(), seeded(data::reading)));
    file!(contests, Contact, "quoted", written(quoted, seeded(data::contact)));
    if let Some(corpus) = std::env::var_os("CSVPP_CORPUS") {
        let read =
            |name| std::fs::read(std::path::Path::new(&corpus).join("flat").join(name)).unwrap();
        file!(contests, Play, "nfl", read("nfl.csv"));
        file!(contests, City, "cities", read("worldcitiespop.csv"));
    }
    contests.extend(variations());
    contests
}

fn text_in_quotes<T: Serialize + DeserializeOwned + PartialEq + 'static>(
    data: &'static str,
    records: impl Iterator<Item = T>,
) -> Contest {
    let bytes: &[u8] =
        written(WriterBuilder::new().quote_style(QuoteStyle::NonNumeric), records).leak();
    let records = by_csv::<T>(bytes);
    Contest {
        work: "short read, text in quotes",
        data,
        ours: our_reading(bytes, &records),
        peers: csv_reading(bytes, &records),
    }
}

fn variations() -> [Contest; 6] {
    let bytes: &[u8] = written(WriterBuilder::new(), seeded(data::contact)).leak();
    let reordered: Header = "zip,balance,last,id,city,first,street".parse().unwrap();
    let reordered: &[u8] =
        written(WriterBuilder::new().header(reordered), seeded(data::contact)).leak();
    let contacts = by_csv::<Contact<String>>(bytes);
    let lines = bytes.splitn(2, |&byte| byte == b'\n').last().unwrap();
    let dotted: &[u8] =
        [b"id,name.first,name.last,home.street,home.city,home.zip,balance\n", lines]
            .concat()
            .leak();
    let nested = Vec::from_iter(contacts.iter().cloned().map(NestedContact::from));

    let two_lines =
        str::from_utf8(bytes).unwrap().split_inclusive('\n').take(2).collect::<String>().leak();
    let two_lines: &str = two_lines;
    assert_eq!(serde_csvpp::from_str::<Vec<Contact<String>>>(two_lines).unwrap(), contacts[..1]);
    let often = |read: fn(&str) -> Vec<Contact<String>>| -> Work {
        Box::new(move || (0..200).for_each(|_| drop(black_box(read(black_box(two_lines))))))
    };
    let data = "contacts";
    [
        text_in_quotes(data, seeded(data::contact)),
        text_in_quotes("stops", seeded(data::stop)),
        Contest {
            work: "dotted read",
            data,
            ours: our_reading(dotted, &nested),
            peers: vec![("flat read", our_reading(bytes, &contacts))],
        },
        Contest {
            work: "reordered read",
            data,
            ours: our_reading(reordered, &contacts),
            peers: csv_reading(reordered, &contacts),
        },
        Contest {
            work: "reordered read, beside plain",
            data,
            ours: our_reading(reordered, &contacts),
            peers: vec![("columns in order", our_reading(bytes, &contacts))],
        },
        Contest {
            work: "two-line from_str",
            data,
            ours: often(|text| serde_csvpp::from_str(text).unwrap()),
            peers: vec![("csv", often(|text| by_csv(text.as_bytes())))],
        },
    ]
}

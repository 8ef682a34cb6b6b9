//! Cases from the fuzz targets.

use std::collections::BTreeMap;

use serde_csvpp::encoding_rs::UTF_16BE;
use serde_csvpp::{ErrorKind, Header, LineEnding, WriterBuilder};

use super::orders::{Pair, pair};
use crate::common::{read, records, round_trip_in_every_layout};

#[test]
fn a_map_that_is_always_empty_reads_back() {
    records! {
        struct Index { id: u8, lists: BTreeMap<String, Vec<String>>, pairs: BTreeMap<u8, Pair> }
    }
    round_trip_in_every_layout(&[Index { id: 1, lists: BTreeMap::new(), pairs: BTreeMap::new() }]);
}

#[test]
fn an_empty_name_reads_back_or_is_refused() {
    for value in ["", "x"] {
        let records = [BTreeMap::from([(String::new(), value.to_owned())])];
        match serde_csvpp::to_string(&records) {
            Ok(text) => assert_eq!(read::<BTreeMap<String, String>>(&text), records),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Header),
        }
    }
}

#[test]
fn strict_writing_refuses_what_strict_reading_does() {
    let strict = WriterBuilder::strict;
    for builder in [strict().line_ending(LineEnding::Cr), strict().encoding(UTF_16BE)] {
        assert_eq!(builder.to_vec(&[pair(1, "a")]).unwrap_err().kind(), ErrorKind::Settings);
    }
}

#[test]
fn a_header_that_parses_prints_as_one_that_does() {
    for text in ["w|\"\"\"\n\nz(bc\n\n[]\n\n\"),", "a;b;c(x,\"y\nz\")"] {
        match text.parse::<Header>() {
            Ok(header) => assert_eq!(header.to_string().parse::<Header>().unwrap(), header),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Header),
        }
    }
}

//! The small calls that users of `csv` and serde_json look for.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde_csvpp::{ErrorKind, Reader, Value};

use super::doubles::{Trickle, utf16};

#[test]
fn into_records_gives_what_records_gives() {
    let file = "a,b[~]\n1,x~y\n2\n\"3\n\",z\n".as_bytes();
    let shown = |record: serde_csvpp::Result<_>| format!("{record:?}");
    let mut owning = Reader::new(file).into_records();
    let records: Vec<_> = owning.by_ref().map(shown).collect();
    assert_eq!(records, Reader::new(file).records().map(shown).collect::<Vec<_>>());
    assert_eq!(records[0], r#"Ok(["1", "x~y"])"#);
    assert_eq!(owning.reader().position().record_count(), 3);
}

#[test]
fn get_ref_lends_the_source() {
    let mut reader = Reader::new(std::io::Cursor::new("a\n1\n"));
    assert_eq!(reader.get_ref().position(), 0);
    reader.read_record().unwrap();
    assert_eq!(reader.get_ref().position(), 4);
}

#[test]
fn a_value_is_indexed_by_name_and_position() {
    let records: Vec<Value> =
        serde_csvpp::from_str("id,items[~]^(sku^qty),geo^(lat^lon),id\n7,A^1~B^2,,8\n").unwrap();
    let record = &records[0];
    assert_eq!(record["items"][1]["sku"].as_str(), Some("B"));
    assert_eq!(record[1][0][1].as_str(), Some("1"));
    assert_eq!((record["id"].as_str(), record[3].as_str()), (Some("7"), Some("8")));
    for absent in [&record["geo"]["lat"], &record["other"], &record["items"][2], &record["id"][0]] {
        assert_eq!(*absent, Value::Null);
    }
}

/// Collects the leaves of a record, without a `Value`.
struct Leaves;

impl<'de> DeserializeSeed<'de> for Leaves {
    type Value = Vec<String>;

    fn deserialize<D: Deserializer<'de>>(self, record: D) -> Result<Self::Value, D::Error> {
        record.deserialize_newtype_struct(Value::VERBATIM, self)
    }
}

impl<'de> Visitor<'de> for Leaves {
    type Value = Vec<String>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a record")
    }

    fn visit_str<E>(self, leaf: &str) -> Result<Self::Value, E> {
        Ok(vec![leaf.to_owned()])
    }

    fn visit_map<M: MapAccess<'de>>(self, mut fields: M) -> Result<Self::Value, M::Error> {
        let mut leaves = Vec::new();
        while fields.next_key::<String>()?.is_some() {
            leaves.extend(fields.next_value_seed(Leaves)?);
        }
        Ok(leaves)
    }
}

#[test]
fn a_seed_can_ask_for_the_text_that_a_value_gets() {
    let mut reader = Reader::new("a^(x^y),b\n7^true,\n".as_bytes());
    assert_eq!(reader.read_seed_as::<Value, _>(Leaves).unwrap().unwrap(), ["7", "true", ""]);
}

#[test]
fn a_rejected_record_has_its_place_and_text() {
    let text = "a,b\n1,é\n\n2,\"x\ny\"\n3,z";
    for (file, offset) in [(text.as_bytes().to_vec(), 10), (utf16(text), 20)] {
        let mut reader = Reader::new(Trickle::new(&file, 1));
        assert_eq!(reader.reject("too early").line(), None);
        for _ in 0..2 {
            reader.read::<(u8, String)>().unwrap();
        }
        let error = reader.reject(format_args!("{} is even", 2));
        assert_eq!(error.to_string(), "line 4: 2 is even");
        assert_eq!((error.kind(), error.is_fatal()), (ErrorKind::Value, false));
        assert_eq!((error.record_number(), error.byte_offset()), (Some(2), Some(offset)));
        assert_eq!(error.raw_record(), Some(&b"2,\"x\ny\""[..]));

        assert_eq!(reader.read_record().unwrap().unwrap().get(1), Some("z"));
        assert_eq!(reader.reject("last").raw_record(), Some(&b"3,z"[..]));
        assert!(reader.read_record().unwrap().is_none());
        assert_eq!(reader.reject("too late").raw_record(), None);
    }
}

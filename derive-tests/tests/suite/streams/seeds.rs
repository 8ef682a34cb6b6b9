//! Reading one record at a time with a `DeserializeSeed`.

use std::marker::PhantomData;

use serde::de::{DeserializeSeed, Deserializer, Error as _};
use serde_csvpp::{AsyncReader, ErrorKind, Reader};

/// Appends a record to a text as JSON, without building a value of it.
struct AsJson<'a>(&'a mut Vec<u8>);

impl<'de> DeserializeSeed<'de> for AsJson<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, record: D) -> Result<(), D::Error> {
        serde_transcode::transcode(record, &mut serde_json::Serializer::new(self.0))
            .map_err(D::Error::custom)
    }
}

const FILE: &str = "id,zip,items[~]^(sku^qty)\n1,007,A^2~B^3\n2,\"a \"\"b\"\"\",\n";
const JSON: &str = concat!(
    r#"{"id":1,"zip":"007","items":[{"sku":"A","qty":2},{"sku":"B","qty":3}]}"#,
    r#"{"id":2,"zip":"a \"b\"","items":[]}"#
);

#[test]
fn a_seed_passes_each_record_on() {
    let (mut reader, mut json) = (Reader::new(FILE.as_bytes()), Vec::new());
    while reader.read_seed(AsJson(&mut json)).unwrap().is_some() {}
    assert_eq!(String::from_utf8(json).unwrap(), JSON);
}

#[tokio::test]
async fn the_async_reader_takes_a_seed_too() {
    let (mut reader, mut json) = (AsyncReader::new(FILE.as_bytes()), Vec::new());
    while reader.read_seed(AsJson(&mut json)).await.unwrap().is_some() {}
    assert_eq!(String::from_utf8(json).unwrap(), JSON);
}

#[derive(Debug, PartialEq, serde::Deserialize)]
struct Stock<'a> {
    sku: &'a str,
    bins: Vec<u8>,
}

#[test]
fn a_refused_record_is_located_and_reading_goes_on() {
    let mut reader = Reader::new("bins[~],sku\n1~x,A\n3,007\n".as_bytes());
    let error = reader.read_seed(PhantomData::<Stock>).unwrap_err();
    assert!(error.to_string().starts_with("line 2, bins[1]: "), "{error}");
    let stock = reader.read_seed(PhantomData::<Stock>).unwrap();
    assert_eq!(stock, Some(Stock { sku: "007", bins: vec![3] }));
    assert_eq!(reader.read_seed(PhantomData::<Stock>).unwrap(), None);
}

#[test]
fn seeds_and_other_reads_take_turns() {
    let mut reader = Reader::new("sku,bins[~]\nA,1\nB,2\nC,3\nD,4\n".as_bytes());
    assert_eq!(reader.read::<Stock>().unwrap().unwrap().sku, "A");
    assert_eq!(reader.read_seed(PhantomData::<Stock>).unwrap().unwrap().bins, [2]);
    assert_eq!(reader.read_record().unwrap().unwrap().get(0), Some("C"));
    let last = reader.read_seed(PhantomData::<(char, Vec<u64>)>).unwrap();
    assert_eq!(last, Some(('D', vec![4])));
}

#[test]
fn a_seed_that_names_a_type_gets_that_types_header_check() {
    let seed = PhantomData::<Stock>;
    let mut reader = Reader::new("Stock in May\n\nsku,bins[~]\nA,1\n".as_bytes());
    let stock = reader.read_seed_as::<Stock, _>(seed).unwrap();
    assert_eq!(stock, Some(Stock { sku: "A", bins: vec![1] }));

    let error = Reader::new("bins[~]\n".as_bytes()).read_seed_as::<Stock, _>(seed).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Mismatch);
}

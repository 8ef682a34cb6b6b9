//! With `verify`, no value changes silently.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_csvpp::{ErrorKind, LineEnding, Quoting, WriterBuilder};
use serde_json::json;

use super::written;
use crate::common::records;
use crate::spreadsheets::support::{Row, pair, row};

/// Checks that the records are written without `verify` and refused with it, and gives the path.
#[track_caller]
fn refused_by<T: Serialize + DeserializeOwned>(builder: WriterBuilder, records: &[T]) -> String {
    builder.clone().to_vec(records).unwrap();
    let error = builder.verify::<T>().to_vec(records).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Value, "{error}");
    error.path().unwrap_or_default().to_owned()
}

#[track_caller]
fn refused<T: Serialize + DeserializeOwned>(record: T) -> String {
    refused_by(WriterBuilder::new(), &[record])
}

#[track_caller]
fn passes<T: Serialize + DeserializeOwned>(builder: WriterBuilder, records: &[T]) {
    assert_eq!(
        builder.clone().verify::<T>().to_vec(records).unwrap(),
        builder.to_vec(records).unwrap()
    );
}

fn cells() -> WriterBuilder {
    WriterBuilder::new().quoting(Quoting::Cell)
}

fn map<V>(entries: impl IntoIterator<Item = (&'static str, V)>) -> BTreeMap<String, V> {
    entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

records! {
    struct Only { text: String }
    struct Open<V> {
        id: u8,
        #[serde(skip_serializing_if = "Option::is_none")]
        first_name: Option<String>,
        #[serde(flatten)]
        rest: BTreeMap<String, V>,
    }
}

fn open<V>(key: &'static str, value: V) -> Open<V> {
    Open { id: 1, first_name: None, rest: map([(key, value)]) }
}

/// The tests down to the next comment are the table in `docs/limits.md`.
#[test]
fn some_of_a_value_with_no_text() {
    assert_eq!(refused(row(Some(None::<u8>))), "v");
    assert_eq!(refused(row(vec![row(Some(vec![1])), row(Some(vec![]))])), "v[1].v");
    assert_eq!(refused(row(Some(Only { text: String::new() }))), "v");
    assert_eq!(refused_by(cells(), &[row(Some(String::new()))]), "v");
}

#[test]
fn a_variant_of_an_untagged_enum() {
    records! {
        struct Metres(f64);
        struct Feet(f64);
        #[serde(untagged)]
        enum Any { Small(u8), Large(u64), Metres(Metres), Feet(Feet), Text(String) }
    }
    for changed in [Any::Large(5), Any::Feet(Feet(1.5)), Any::Text("5".into())] {
        assert_eq!(refused(row(changed)), "v");
    }
    let kept = [Any::Small(5), Any::Large(500), Any::Metres(Metres(1.5)), Any::Text("x".into())];
    passes(WriterBuilder::new(), &kept.map(row));
}

#[test]
fn json_values() {
    for changed in [json!("12"), json!("true")] {
        assert_eq!(refused_by(WriterBuilder::new(), &[row(changed)]), "v");
    }
    assert_eq!(refused_by(WriterBuilder::new(), &[row(json!([1])), row(json!(null))]), "v");
    passes(WriterBuilder::new(), &[row(json!({"b": [1, -2, 0.5], "a": "x"}))]);
}

#[test]
fn a_map_that_lacks_a_key_of_another() {
    let (short, long) =
        (map([("a", "1".to_owned())]), map([("a", "1".to_owned()), ("b", "2".to_owned())]));
    assert_eq!(refused_by(WriterBuilder::new(), &[long.clone(), short.clone()]), "b");
    assert_eq!(refused_by(WriterBuilder::new(), &[short, long]), "b");
    passes(WriterBuilder::new(), &[map([("a", 1)]), map([("a", 1), ("b", 2)])]);
}

#[test]
fn entries_of_a_flattened_map() {
    assert_eq!(refused(open("k", None::<u8>)), "k");
    assert_eq!(refused(open("k", Vec::<u8>::new())), "k");
    assert_eq!(refused_by(cells(), &[open("k", String::new())]), "k");
    assert_eq!(refused(open("First Name", "x".to_owned())), "First Name");
}

#[test]
fn skipped_fields() {
    fn unknown() -> String {
        "unknown".into()
    }
    records! {
        struct Defaulted {
            id: u8,
            #[serde(default = "unknown", skip_serializing_if = "is_unknown")]
            name: String,
        }
        struct Patch {
            id: u8,
            #[serde(default, skip_serializing_if = "Option::is_none", with = "serde_with::rust::double_option")]
            name: Option<Option<u8>>,
        }
    }
    fn is_unknown(name: &str) -> bool {
        name == unknown()
    }
    assert_eq!(refused(Defaulted { id: 1, name: unknown() }), "name");
    assert_eq!(refused(Patch { id: 1, name: None }), "name");
}

/// From here on: what must pass, and the ways of writing.
#[test]
fn order_and_nan_do_not_count() {
    #[derive(Serialize, Deserialize)]
    struct Unordered {
        sets: HashMap<u32, HashSet<String>>,
        pairs: HashSet<(u8, Vec<u8>)>,
        nan: (f32, f64),
    }
    let words = || (0..20).map(|n| n.to_string()).collect();
    let record = Unordered {
        sets: (0..20).map(|key| (key, words())).collect(),
        pairs: (0..20).map(|n| (n, vec![n, 1])).collect(),
        nan: (-f32::NAN, f64::NAN),
    };
    passes(WriterBuilder::new(), &[record]);
    // Each set has an order of its own, so the bad item gets to come first too.
    for _ in 0..200 {
        let set: HashSet<_> = (0..5).map(|n| (n, Some((0..n).collect::<Vec<u8>>()))).collect();
        let index = set.iter().position(|(n, _)| *n == 0).unwrap();
        assert_eq!(refused(row(set)), format!("v[{index}].1"));
    }
}

#[test]
fn the_reader_has_the_settings_of_the_writer() {
    let records = [(pair("=1", "02101"), Some(1.5), true), (pair("#", "NULL"), None, false)];
    for builder in [
        WriterBuilder::spreadsheet().separator(b';').decimal_comma(true),
        WriterBuilder::strict(),
        WriterBuilder::new().null_marker("NULL").bool_words("ja", "nein").comment(b'#'),
        WriterBuilder::new().has_header(false).quote(b'\'').line_ending(LineEnding::Cr),
        WriterBuilder::new().has_header(false).header("0:(b:a),1,2".parse().unwrap()),
        WriterBuilder::new().spread(true).escape(b'\\'),
        WriterBuilder::new().quoting(Quoting::Off),
        WriterBuilder::new().encoding(serde_csvpp::encoding_rs::UTF_16LE),
    ] {
        passes(builder, &records);
    }
}

#[test]
fn another_type_is_compared_by_its_values() {
    let builder = WriterBuilder::new().verify::<Row<Option<u64>>>();
    let text = written(&builder, |writer| {
        writer.serialize(&row(5_u8))?;
        let error = writer.serialize(&row("many")).unwrap_err();
        assert_eq!((error.path(), error.record_number(), error.line()), (Some("v"), Some(2), None));
        writer.serialize(&map([("v", 6), ("id", 2)]))
    });
    assert_eq!(text, "id,v\n1,5\n2,6\n");
}

#[test]
fn a_refused_record_leaves_the_writer_usable() {
    type Tags = Row<Option<Vec<u8>>>;
    let (good, bad): (Tags, Tags) = (row(Some(vec![1])), row(Some(vec![])));
    let builder = WriterBuilder::new().verify::<Tags>();
    let given = builder.clone().header("id,v[~]".parse().unwrap());
    for builder in
        [builder.clone(), builder.clone().for_type::<Tags>(), builder.clone().header_wait(0), given]
    {
        let text = written(&builder, |writer| {
            for _ in 0..2 {
                assert!(!writer.serialize(&bad).unwrap_err().is_fatal());
                writer.serialize(&good)?;
            }
            Ok(())
        });
        assert_eq!(text, "id,v[~]\n1,1\n1,1\n");
    }

    let mut many = vec![good.clone(); 3000];
    assert_eq!(builder.clone().par_to_vec(&many).unwrap(), serde_csvpp::to_vec(&many).unwrap());
    many[2500] = bad.clone();
    assert_eq!(builder.clone().par_to_vec(&many).unwrap_err().record_number(), Some(2501));

    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "v[|];id\n").unwrap();
    let mut writer = builder.append_to_path(&file).unwrap();
    assert_eq!(writer.serialize(&bad).unwrap_err().path(), Some("v"));
    writer.serialize(&good).unwrap();
    writer.finish().unwrap();
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "v[|];id\n1;1\n");
}

#[test]
fn a_record_that_is_recorded_twice_keeps_its_types() {
    records! {
        struct Stock { count: u8, grade: char, weight: f32, kind: Kind }
        enum Kind { Loose, Boxed { per_box: i16 } }
    }
    let stock = [Kind::Boxed { per_box: -6 }, Kind::Loose].map(|kind| Stock {
        count: 1,
        grade: 'A',
        weight: 0.5,
        kind,
    });
    // The first record of a type is set aside once more, as it may still widen that type's header.
    passes(WriterBuilder::new().for_type::<Stock>(), &stock);
    passes(WriterBuilder::spreadsheet().for_type::<Stock>(), &stock);
}

#[test]
fn a_record_that_would_change_an_earlier_one_is_refused() {
    let builder = WriterBuilder::new().verify::<BTreeMap<String, String>>();
    let text = written(&builder, |writer| {
        writer.serialize(&map([("a", "1")]))?;
        let error = writer.serialize(&map([("a", "2"), ("b", "3")])).unwrap_err();
        assert!(!error.is_fatal() && error.to_string().contains("in record 1"), "{error}");
        writer.serialize(&map([("a", "4")]))
    });
    assert_eq!(text, "a\n1\n4\n");
}

#[tokio::test]
async fn the_async_writer_verifies() {
    let mut writer =
        WriterBuilder::new().verify::<Row<Option<Vec<u8>>>>().from_async_writer(Vec::new());
    assert_eq!(
        writer.serialize(&row(Some([0_u8; 0].to_vec()))).await.unwrap_err().path(),
        Some("v")
    );
    writer.serialize(&row(Some(vec![1_u8]))).await.unwrap();
    assert_eq!(writer.finish().await.unwrap(), b"id,v[~]\n1,1\n");
}

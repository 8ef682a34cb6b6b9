//! Small files that could be made to cost much. Each is measured in heap or allocations.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Debug;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_csvpp::{
    AsyncReader, Error, ErrorKind, Limits, Reader, ReaderBuilder, Value, encoding_rs,
};

use super::allocation::measure;
use crate::common::{read_error, records};

records! {
    struct Id { id: u32 }
    struct Flat { #[serde(flatten)] inner: Id }
    struct X<T> { x: T }
}

const MIB: isize = 1 << 20;

/// The outcome, and the most heap that it took.
fn peak<T: DeserializeOwned>(text: impl AsRef<[u8]>) -> (Result<Vec<T>, Error>, isize) {
    let mut outcome = None;
    let usage = measure(|| outcome = Some(serde_csvpp::from_slice(text.as_ref())));
    (outcome.unwrap(), usage.peak)
}

#[track_caller]
fn assert_refused_within<T: DeserializeOwned>(text: &str, most: isize) {
    let (outcome, peak) = peak::<T>(text);
    let error = outcome.err().expect("an error");
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    assert!(error.to_string().contains("Limits::expansion") && error.line() > Some(1), "{error}");
    assert!(peak < most, "{peak} bytes");
}

fn names(count: usize, joint: &str) -> String {
    (0..count).map(|at| format!("c{at}")).collect::<Vec<_>>().join(joint)
}

#[test]
fn a_long_name_is_not_paid_for_each_item() {
    let text = format!("id,x[~]^({})\n1,{}\n", "n".repeat(25_000), "a~".repeat(100_000));
    let (records, peak) = peak::<Flat>(&text);
    assert_eq!(records.unwrap(), [Flat { inner: Id { id: 1 } }]);
    assert!(peak < 8 * MIB, "{peak} bytes");
    assert_refused_within::<Value>(&text, 70 * MIB);
    assert_refused_within::<serde_json::Value>(&text, 130 * MIB);
}

#[test]
fn a_long_name_is_not_paid_for_each_record() {
    let text = format!("id,{}\n{}", "n".repeat(100_000), "1,a\n".repeat(20_000));
    assert_refused_within::<Value>(&text, 8 * MIB);
    assert_refused_within::<HashMap<String, String>>(&text, 8 * MIB);
    let raised = ReaderBuilder::new().limits(Limits::new().expansion(100_000));
    assert_eq!(
        raised.from_reader(&text.as_bytes()[..101_004]).deserialize::<Value>().flatten().count(),
        250
    );
}

#[test]
fn empty_items_are_not_paid_for_each_component() {
    let text = format!("x[~]^({})\n{}\n", names(1000, "^"), "~".repeat(10_000));
    assert_refused_within::<X<Vec<HashMap<String, String>>>>(&text, 30 * MIB);
    records! { struct Last { c999: Option<u8> } }
    let (records, peak) = peak::<X<Vec<Last>>>(&text);
    assert_eq!(records.unwrap()[0].x.len(), 10_001);
    assert!(peak < 2 * MIB, "{peak} bytes");
}

#[test]
fn short_rows_are_not_paid_for_each_column() {
    let text = format!("{}\n{}", names(5000, ","), "1\n".repeat(5000));
    let mut reader = ReaderBuilder::new().allow_missing_fields(true).from_reader(text.as_bytes());
    let error = reader.deserialize::<BTreeMap<String, String>>().find_map(Result::err).unwrap();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

/// Reads `rows` under `header` with `all_errors`, until the limit ends that long before the last.
#[track_caller]
fn assert_stopped_early<T: DeserializeOwned>(header: &str, rows: impl Fn(usize) -> String) {
    let text = format!("{header}\n{}", String::from_iter((0..20_000).map(rows)));
    let builder = ReaderBuilder::new().allow_missing_fields(true).all_errors(true);
    let records = builder.from_reader(text.as_bytes()).into_deserialize::<T>();
    let (count, last) = records.enumerate().last().unwrap();
    assert_eq!(last.err().map(|error| error.kind()), Some(ErrorKind::Limit));
    assert!(count < 1000, "{count} rows");
}

#[test]
fn work_on_the_whole_header_is_not_done_for_each_short_row() {
    records! {
        struct Row<T> { id: u32, x: T }
        #[serde(tag = "id")]
        enum Tagged { A { other: u32 }, #[serde(other)] Unknown }
    }
    let numbers = |prefix: &str, joint: &str| {
        Vec::from_iter((0..2000).map(|at| format!("{prefix}{}", at ^ 1))).join(joint)
    };
    let positions = names(2000, "^").replace('c', "");
    let columns = format!("id,{}", names(2000, ","));
    assert_stopped_early::<Row<Vec<u32>>>(&format!("id,x^({positions})"), |_| "q,\n".into());
    assert_stopped_early::<Row<HashMap<String, String>>>(&format!("id,x^({positions})"), |_| {
        "q,1\n".into()
    });
    assert_stopped_early::<Row<Vec<u32>>>(&format!("id,{}", numbers("x.", ",")), |_| "1\n".into());
    assert_stopped_early::<Row<u32>>(&format!("id,x^(_value{})", "^_list[;]".repeat(2000)), |_| {
        "1,2\n".into()
    });
    assert_stopped_early::<Tagged>(&columns, |at| format!("t{at}\n"));
    assert_stopped_early::<Tagged>(&columns, |_| "A\n".into());
}

#[test]
fn full_rows_under_a_wide_header_stay_within_the_limit() {
    records! { #[serde(tag = "id")] enum Tagged { A { other: u32 }, #[serde(other)] Unknown } }
    let rows = (0..700).map(|at| format!("t{at}{0}\nA{0}\n", ",".repeat(300)));
    let text = format!("id,{}\n{}", names(300, ","), String::from_iter(rows));
    let builder = ReaderBuilder::new().all_errors(true);
    let records = builder.clone().from_reader(text.as_bytes()).into_deserialize::<Tagged>();
    let outcomes = records.map(|record| record.map_err(|error| error.kind()));
    assert!(
        outcomes.eq([Ok(Tagged::Unknown), Err(ErrorKind::Mismatch)].into_iter().cycle().take(1400))
    );

    let text = format!("{}\n{}", names(300, ","), format!("{}x\n", ",".repeat(299)).repeat(200));
    let records = builder.from_reader(text.as_bytes()).into_deserialize::<Vec<u32>>();
    assert!(records.map(|record| record.unwrap_err().others().len()).eq([299; 200]));
}

#[test]
fn names_that_could_be_cut_in_many_ways_are_not_all_searched() {
    let text =
        format!("id,{}\n1{}\n", names(2000, &format!(",{}", "a".repeat(27))), ",".repeat(2000));
    assert_refused_within::<Flat>(&text, 4 * MIB);
}

#[test]
fn a_bad_row_costs_the_same_under_any_header() {
    fn allocated<T: DeserializeOwned + Debug>(header: &str, row: &str) -> (usize, isize) {
        let text = format!("{header}\n{}", row.repeat(3));
        let mut reader = Reader::new(text.as_bytes());
        let mut rows = reader.deserialize::<T>();
        rows.next().unwrap().unwrap_err().remedy();
        let usage = measure(|| assert!(rows.next().unwrap().unwrap_err().to_string().len() < 300));
        (usage.allocations, usage.peak / 100)
    }
    let [narrow, wide] = [100, 10_000].map(|count| {
        let components = format!("id,x^({})", names(count, "^"));
        [
            allocated::<Value>(&names(count, ","), "1\n"),
            allocated::<Value>(&components, "1,a^b\n"),
            allocated::<Id>(&components, "x,\n"),
            allocated::<Flat>(&components, "x,\n"),
            allocated::<X<Vec<u32>>>(&format!("id,x{}", ",".repeat(count)), "1,a\n"),
        ]
    });
    for (narrow, wide) in narrow.into_iter().zip(wide) {
        assert!(wide.0 <= narrow.0 + 2 && wide.1 <= narrow.1 + 2, "{narrow:?}, then {wide:?}");
    }
}

#[test]
fn a_slice_in_another_encoding_is_decoded_as_it_is_read() {
    let bytes = [&b"\xe8\xec\xff\n"[..], &b"\xc8\xe2\xe0\xed\n".repeat(2_000_000)].concat();
    let (outcome, peak) = peak::<Value>(&bytes);
    assert_eq!((outcome.unwrap_err().line(), peak < MIB), (Some(1), true), "{peak} bytes");
}

#[test]
fn a_record_of_nothing_but_bad_bytes_takes_a_few_times_its_size() {
    let (outcome, peak) = peak::<Value>([&b"a\n"[..], &[0xff; 1 << 20]].concat());
    assert_eq!(
        (outcome.unwrap_err().kind(), peak < 8 * MIB),
        (ErrorKind::Encoding, true),
        "{peak} bytes"
    );
}

#[test]
fn a_mismatch_in_a_wide_header_has_a_short_message() {
    records! { #[serde(deny_unknown_fields)] struct Denying { id: u32 } }
    let repeats = format!("{}id\n", "id,".repeat(59_999));
    let lists = format!("id,{}[~]\n", names(59_999, "[~],"));
    let errors = [
        read_error::<Denying>(&format!("id,{}\n", names(59_999, ","))),
        read_error::<Id>(&repeats),
        read_error::<HashMap<String, String>>(&repeats),
        read_error::<HashMap<String, Id>>(&lists),
    ];
    for error in errors {
        assert!(error.to_string().len() < 2500, "{error}");
    }
}

#[test]
fn all_errors_of_a_long_record_share_its_text() {
    let text = format!("x[~]\n{}x\n", "x~".repeat(20_000));
    let mut error = None;
    let usage = measure(|| {
        error = ReaderBuilder::new()
            .all_errors(true)
            .from_slice::<Vec<X<Vec<u8>>>>(text.as_bytes())
            .err()
    });
    assert_eq!(error.unwrap().others().last().unwrap().path(), Some("x[20000]"));
    assert!(usage.peak < 20 * MIB, "{} bytes", usage.peak);
}

#[tokio::test]
async fn a_timeout_fires_on_a_source_that_is_always_ready() {
    let mut reader = AsyncReader::new(tokio::io::repeat(b'\n'));
    assert!(tokio::time::timeout(Duration::from_millis(10), reader.read::<Id>()).await.is_err());
}

#[test]
fn byte_offsets_hold_after_characters_that_cannot_be_encoded_again() {
    use encoding_rs::{BIG5, EUC_JP, GB18030, GBK, ISO_2022_JP, SHIFT_JIS, WINDOWS_1252};
    let samples: [(_, &[u8]); 7] = [
        (SHIFT_JIS, b"\xf0\x40\x93\x8c"),
        (BIG5, b"\x87\x40\x88\x62"),
        (EUC_JP, b"\x8f\xb0\xa1"),
        (GBK, b"\x81\x30\x81\x30\xa2\xe3"),
        (GB18030, b"\x80\x90\x30\x81\x30"),
        (ISO_2022_JP, b"\x1b(I\x31\x1b(Ba"),
        (WINDOWS_1252, b"\x80\xe9"),
    ];
    for (encoding, text) in samples {
        let file = [b"a,", text, b"\n", text, b",1\n", text, b",x\n"].concat();
        let error = ReaderBuilder::new()
            .encoding(encoding)
            .from_slice::<Vec<(String, u8)>>(&file)
            .unwrap_err();
        assert_eq!(
            error.byte_offset(),
            Some(file.len() as u64 - 2),
            "{}: {error}",
            encoding.name()
        );
    }
}

#[test]
fn a_message_shows_what_would_steer_a_display() {
    let error = read_error::<HashMap<String, u8>>("a\u{202e}b\nx\u{2028}\u{2066}\n");
    assert!(error.to_string().is_ascii() && error.snippet().unwrap().is_ascii(), "{error}");
    assert!(error.message().contains(r"a\u{202e}b"), "{error}");
}

#[test]
fn an_error_says_how_far_a_stray_quote_has_reached() {
    let rows = "2,b\n".repeat(1000);
    for end in ["", "3,\"c\"\n", "3\",c,d\n"] {
        let error = read_error::<(u8, String)>(&format!("id,name\n1,\"a\n{rows}{end}"));
        let last = 1002 + usize::from(!end.is_empty());
        assert!(error.message().contains(&format!("from line 2 to line {last}")), "{error}");
    }
}

//! What the limits admit, and what they refuse.

use std::collections::BTreeMap;
use std::io::Read;

use serde_csvpp::{Error, ErrorKind, Limits, Quoting, ReaderBuilder, Value};

use super::doubles::Cycle;
use crate::common::records;

fn names(count: usize, delimiter: &str) -> String {
    (0..count).map(|index| format!("c{index}")).collect::<Vec<_>>().join(delimiter)
}

fn ones(count: usize, delimiter: &str) -> String {
    vec!["1"; count].join(delimiter)
}

#[track_caller]
fn assert_names_limit(error: &Error, setting: &str, limit: usize) {
    let message = error.to_string();
    assert_eq!((error.kind(), error.is_fatal()), (ErrorKind::Limit, true), "{message}");
    assert!(message.contains(&format!("`Limits::{setting}`")), "{message}");
    assert!(message.contains(&format!("limit of {limit} ")), "{message}");
    assert!(error.line().is_some(), "{message}");
}

/// `document(n)` has `n` of what `setting` bounds.
#[track_caller]
fn assert_exact(setting: &str, set: fn(Limits, usize) -> Limits, document: fn(usize) -> String) {
    for limit in [3, 63, 64, 65, 200] {
        for quoting in [Quoting::Leaf, Quoting::Cell] {
            for line_end in ["", "\n", "\r\n"] {
                let builder =
                    ReaderBuilder::new().quoting(quoting).limits(set(Limits::new(), limit));
                let within = document(limit) + line_end;
                let records = builder.clone().from_slice::<Vec<Value>>(within.as_bytes());
                assert_eq!(records.unwrap().len(), 1);

                let past = document(limit + 1) + line_end;
                let mut reader = builder.from_reader(past.as_bytes());
                assert_names_limit(&reader.read::<Value>().unwrap_err(), setting, limit);
                assert_eq!(reader.read::<Value>().unwrap(), None);
            }
        }
    }
}

#[test]
fn record_size_is_exact() {
    assert_exact("record_size", Limits::record_size, |size| format!("a\n{}", "x".repeat(size)));
    assert_exact("record_size", Limits::record_size, |size| {
        format!("a[~]\n\"{}\"", "\n".repeat(size - 2))
    });
}

#[test]
fn header_size_is_exact() {
    assert_exact("header_size", Limits::header_size, |size| "a".repeat(size) + "\n1");
}

#[test]
fn columns_are_exact() {
    assert_exact("columns", Limits::columns, |n| format!("{}\n{}", names(n, ","), ones(n, ",")));
}

#[test]
fn components_are_exact() {
    assert_exact("components", Limits::components, |count| {
        format!("s[~]^({})\n{1}~{1}", names(count, "^"), ones(count, "^"))
    });
}

#[test]
fn items_are_exact_and_counted_for_each_list() {
    assert_exact("items", Limits::items, |n| format!("a[~],b[~]\n{0},{0}", ones(n, "~")));
    assert_exact("items", Limits::items, |n| format!("a[~]^(b[;])\n{0}~{0}", ones(n, ";")));
}

#[test]
fn depth_counts_named_levels() {
    let builder = ReaderBuilder::new().limits(Limits::new().depth(2));
    let records: Vec<Value> = builder.clone().from_slice(b"a[~]^(b[;])\n1\n").unwrap();
    assert_eq!(serde_json::to_string(&records).unwrap(), r#"[{"a":[{"b":["1"]}]}]"#);
    let error = builder.from_slice::<Vec<Value>>(b"a^(b:(c))\n1\n").unwrap_err();
    assert_names_limit(&error, "depth", 2);
}

#[test]
fn extra_fields_and_files_with_no_header_are_bound_too() {
    let builder = ReaderBuilder::new().limits(Limits::new().columns(3));
    for builder in [builder.clone().allow_extra_fields(true), builder.has_header(false)] {
        let error = builder.from_slice::<Vec<Vec<String>>>(b"a,b\n1,2,3,4\n").unwrap_err();
        assert_names_limit(&error, "columns", 3);
        assert_eq!(error.line(), Some(2));
    }
}

#[test]
fn defaults_admit_a_record_of_16_mib() {
    let text = format!("a\n{}\n", "x".repeat(16 << 20));
    let mut reader = ReaderBuilder::new().from_reader(text.as_bytes());
    assert_eq!(reader.read::<(&str,)>().unwrap().unwrap().0.len(), 16 << 20);
}

#[test]
fn defaults_admit_65_536_columns_also_with_flatten() {
    records! { struct Wide { c0: u8, #[serde(flatten)] rest: BTreeMap<String, u8> } }
    let text = format!("{}\n{}\n", names(65_536, ","), ones(65_536, ","));
    let wide: Vec<Wide> = serde_csvpp::from_str(&text).unwrap();
    assert_eq!((wide[0].rest.len(), wide[0].rest["c65535"]), (65_535, 1));
}

#[test]
fn defaults_admit_1_000_components_and_1_000_000_items() {
    let text = format!("s^({}),list[~]\n{},", names(1000, "^"), ones(1000, "^"));
    let text = text + &"1~".repeat(999_999) + "2";
    let records: Vec<(BTreeMap<String, u8>, Vec<u8>)> = serde_csvpp::from_str(&text).unwrap();
    let (structure, list) = &records[0];
    assert_eq!((structure.len(), list.len(), list.last()), (1000, 1_000_000, Some(&2)));
}

#[test]
fn defaults_admit_ten_levels_of_lists_of_structs() {
    records! { struct Level { id: u8, below: Vec<Level> } }
    let level = |below, id| vec![Level { id, below }, Level { id, below: Vec::new() }];
    let records = (0..11).fold(Vec::new(), level);
    let text = serde_csvpp::to_string(&records).unwrap();
    assert_eq!(text.lines().next().unwrap().matches('(').count(), 10);
    assert_eq!(serde_csvpp::from_str::<Vec<Level>>(&text).unwrap(), records);
}

/// Gives the first error, and how much of the endless part had been taken by then.
fn refuse_endless(builder: ReaderBuilder, start: &str, pattern: &str) -> (Error, usize) {
    let pattern = pattern.repeat(4096);
    let mut endless = Cycle::new(pattern.as_bytes());
    let source = start.as_bytes().chain(&mut endless);
    let error = builder.from_reader(source).read::<Value>().unwrap_err();
    (error, endless.served)
}

#[test]
fn endless_sources_are_refused_by_the_defaults() {
    for (start, pattern, setting, limit, most) in [
        ("", "(", "header_size", 4 << 20, 5 << 20),
        ("a,b\n", ",", "columns", 65_536, 1 << 20),
        ("a[~]\n", "~", "items", 4_000_000, 9 << 20),
        ("a^(x^y)\n", "^", "components", 65_536, 1 << 20),
        ("a\n\"", "x", "record_size", 16 << 20, 17 << 20),
    ] {
        let (error, taken) = refuse_endless(ReaderBuilder::new(), start, pattern);
        assert_names_limit(&error, setting, limit);
        assert!(taken < most, "{taken} bytes of {pattern}");
    }
}

#[test]
fn endless_sources_are_refused_wherever_they_start() {
    let limits = Limits::new().record_size(10_000).header_size(10_000);
    let presets = [ReaderBuilder::new(), ReaderBuilder::spreadsheet(), ReaderBuilder::strict()];
    let others = [
        ReaderBuilder::new().has_header(false),
        ReaderBuilder::new().skip_lines(1),
        ReaderBuilder::new().comment(b'#').trim(true).allow_text_after_quote(true),
    ];
    for builder in presets.into_iter().chain(others) {
        for start in ["", "\"", "#", "a[~]^(x^y)\n", "a[~]^(x^y)\n\"", "a[~]^(x^y)\n#"] {
            for pattern in [",", "(", "~", "\"", " "] {
                let pattern = pattern.repeat(4096);
                let mut endless = Cycle::new(pattern.as_bytes());
                let source = start.as_bytes().chain(&mut endless);
                let reader = builder.clone().limits(limits.clone()).from_reader(source);
                let last = reader.into_deserialize::<Value>().last().unwrap();
                assert_eq!(last.unwrap_err().kind(), ErrorKind::Limit, "{start}{}", &pattern[..1]);
                assert!(endless.served < 50_000, "{start}{}", &pattern[..1]);
            }
        }
    }
}

#[test]
fn kept_comments_cannot_pile_up() {
    let limits = Limits::new().record_size(10_000);
    let builder = ReaderBuilder::new().comment(b'#').keep_comments(true).limits(limits);
    let (error, taken) = refuse_endless(builder, "a\n", "#\n");
    assert_names_limit(&error, "record_size", 10_000);
    assert!(taken < 50_000, "{taken}");
}

#[test]
fn the_largest_and_smallest_settings_work() {
    let all = |n| Limits::new().record_size(n).header_size(n).columns(n).components(n).items(n);
    let read = |limits| ReaderBuilder::new().limits(limits).from_slice::<Vec<Value>>(b"a^(x)\n1\n");
    assert_eq!(read(all(usize::MAX).depth(usize::MAX)).unwrap().len(), 1);
    assert_eq!(read(all(0).depth(0)).unwrap_err().kind(), ErrorKind::Limit);
}

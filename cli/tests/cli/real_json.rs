//! JSON as programs write it: nested in a document, with data for keys, or one value after another.

use serde_json::{Value, json};

use crate::parquet::rows;
use crate::support::run;

#[test]
fn the_records_may_stand_under_a_key() {
    for (root, json) in [
        (
            "features",
            r#"{"type":"x","crs":{"features":[0]},"features":[{"a":1},{"a":2}],"z":[{}]}"#,
        ),
        ("data.items", r#"{"data.":1,"data":{"n":2,"items":[{"a":1},{"a":2}]}}"#),
        ("v1.0.rows", r#"{"v1":3,"v1.0":{"rows":[{"a":1},{"a":2}]}}"#),
        ("page", r#"{"page":[{"a":1}]} {"page":null} {"page":[]} {"page":{"a":2}}"#),
    ] {
        assert_eq!(run(&format!("convert --root {root}"), json).ok(), "a\n1\n2\n");
        assert_eq!(run(&format!("view --root {root}"), json).ok(), run("view", "a\n1\n2\n").ok());
    }
    run("convert --root rows", r#"{"a":1,"b":[]}"#).fails(1, "such as `a`, `b`");
    run("convert --root rows", "[1]").fails(1, "no key `rows`");
    run("convert --root a", r#"{"a":[1],"a":[2]}"#).fails(1, "twice");
    run("convert --root a", r#"{"a":[1],"b":[2,]}"#).fails(1, "column 17");
    run("convert --root a", r#"{"a":[1]"#).fails(1, "expected `,` or `}`");
}

#[test]
fn a_record_that_a_reader_would_refuse_is_mentioned() {
    let document = json!({"features": vec!["x".repeat(100_000); 170]}).to_string();
    let converted = run("convert --from json", document);
    let [root, limit] = &converted.notes()[..] else { panic!("{}", converted.stderr()) };
    assert!(root.contains("`--root features`"), "{root}");
    run("check", converted.stdout()).fails(1, "--max-record-size");
    run(&format!("check {}", limit.split('`').nth(1).unwrap()), converted.stdout()).ok();
}

#[test]
fn values_may_follow_one_another() {
    for json in
        ["{\n  \"a\": 1\n}\n{\n  \"a\": 2\n}\n", "{\"a\":1}{\"a\":2}", "{\"a\":1}\n{\"a\":2}"]
    {
        for from in ["json", "jsonl"] {
            assert_eq!(run(&format!("convert --from {from}"), json).ok(), "a\n1\n2\n");
        }
    }
    assert_eq!(run("convert --from json --to jsonl", "[\n1]\n[2]").ok(), "1\n2\n");
    assert_eq!(run("convert --from jsonl --to jsonl", "[\n1]\n[2]").ok(), "[1]\n[2]\n");
}

fn lines(records: impl Iterator<Item = Value>) -> String {
    records.map(|record| format!("{record}\n")).collect()
}

#[test]
fn an_object_whose_keys_are_data_is_a_map() {
    let nested = lines((0..20_000).map(|n| json!({"id": n, "m": {format!("k{n}"): n}})));
    let whole = lines((0..70_000).map(|n| json!({format!("k{n}"): [n]})));
    for (lines, header) in
        [(nested, "id,m^(_map[;]:(key:value))\n"), (whole, "_map[~]^(key^value[;])\n")]
    {
        let csv = run("convert --from jsonl", &lines).ok();
        assert!(csv.starts_with(header) && csv.len() < 2 * lines.len(), "{}", &csv[..100]);
        assert!(run("convert --to jsonl", csv).ok() == lines);
        let parquet = run("convert --from jsonl --to parquet", &lines).0.stdout;
        assert!(run("convert --from parquet --to jsonl", parquet).ok() == lines);
    }
}

#[test]
fn a_map_keeps_any_key_and_any_value() {
    for lines in [
        r#"{"packages":{"":{"name":"app"},"node_modules/a":{"name":"a"}}}"#,
        "{\"m\":{\"\":1,\"007\":2,\"a[]\":3,\"x:;^\":4}}\n{\"m\":{}}",
        "{\"m\":[{\"\":{\"\":\"x\"}}]}",
        "{\"m\":{\"\":1}}\n{\"m\":[2]}\n{\"m\":3}",
    ] {
        for flags in ["", "--layout spread"] {
            let csv = run(&format!("convert --from jsonl {flags}"), lines).ok();
            assert_eq!(run("convert --to jsonl", csv).ok().trim_end(), lines);
        }
    }
    assert_eq!(rows(r#"{"m":{"":1,"2":3}}"#, "--from jsonl"), [r#"{m: {"" -> 1, "2" -> 3}}"#]);
}

/// The rule in docs/limits.md, on both sides of each of its bounds.
#[test]
fn the_rule_for_maps_is_as_documented() {
    let is_map = |keys: usize, each: usize| {
        let object = |n: usize| -> Value {
            (0..each).map(|k| (format!("k{}", (n * each + k) % keys), 1)).collect()
        };
        let lines = lines((0..keys.div_ceil(each)).map(|n| json!({"m": object(n)})));
        run("types --schema --from jsonl", lines).ok().contains("_map")
    };
    assert_eq!([is_map(100, 1), is_map(101, 1)], [false, true]);
    assert_eq!([is_map(200, 20), is_map(200, 19)], [false, true]);
    assert_eq!([is_map(1000, 1000), is_map(1001, 1001)], [false, true]);
}

#[test]
fn the_structs_for_json_allow_for_what_it_lacks() {
    let source =
        run("types --from jsonl", "{\"l\":[1],\"x\":1,\"m\":{\"\":true}}\n{\"x\":\"a\",\"m\":{}}")
            .ok();
    for field in [
        "l: Option<Vec<i64>>,",
        "x: serde_csvpp::Value,",
        "m: std::collections::BTreeMap<String, bool>,",
    ] {
        assert!(source.contains(field), "{source}");
    }
}

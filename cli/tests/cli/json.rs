use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::{ORDERS, folder, read, run, run_in, wide_file};

fn there_and_back(lines: &str) -> String {
    run("convert --to jsonl", run("convert --from jsonl", lines).ok()).ok()
}

#[test]
fn nested_records_become_objects_and_arrays() {
    let first = r#"{"id":1,"zip":"02101","tags":["gift","a, b"],"geo":{"lat":1.5,"lon":2},"items":[{"sku":"A-1","qty":2},{"sku":"B-7","qty":10}]}"#;
    let second = r#"{"id":2,"zip":"90210","tags":[],"geo":null,"items":[]}"#;
    let folder = folder(&[("in.csv", ORDERS.as_bytes())]);
    for (name, expected) in [
        ("out.jsonl", format!("{first}\n{second}\n")),
        ("out.JSON", format!("[\n{first},\n{second}\n]\n")),
    ] {
        run_in(&folder, &format!("convert in.csv {name}")).ok();
        assert_eq!(read(&folder, name), expected);
        run_in(&folder, &format!("convert {name} back.csvpp")).ok();
        assert_eq!(read(&folder, "back.csvpp"), ORDERS);
    }
}

#[test]
fn the_last_record_can_keep_a_column_text() {
    for last in ["007", "1.10", "1234567890123456789012345"] {
        let lines = run("convert --to jsonl", format!("n\n{}{last}\n", "1\n".repeat(50_000))).ok();
        assert!(lines.starts_with("{\"n\":\"1\"}\n"));
        assert!(lines.ends_with(&format!("{{\"n\":\"{last}\"}}\n")));
    }
}

#[test]
fn a_flag_keeps_every_leaf_text() {
    let lines = run("convert --to jsonl --text", "a,b[~],c\n1,true,\n").ok();
    assert_eq!(lines, "{\"a\":\"1\",\"b\":[\"true\"],\"c\":\"\"}\n");
}

#[test]
fn numbers_keep_their_digits_on_the_way_in() {
    let json = "\u{feff} {\"a\": 1.10, \"b\": 1234567890123456789012345,\n \"c\": 1E400}";
    assert_eq!(
        run("convert --from json", json).ok(),
        "a,b,c\n1.10,1234567890123456789012345,1E400\n"
    );
}

#[test]
fn json_keeps_its_shape() {
    for lines in [
        r#"["a","b"]"#,
        r#"[] ["a"]"#,
        r#"[["a","b"],[]]"#,
        r#"{"a":[["a","b"]]} {"a":[[]]} {"a":[]}"#,
        r#"{"a":"x"} {"a":["y","z"]} {"a":[]} {"a":{"k":1}} {"a":null}"#,
        r#"{"a":["x",["y"],{"k":[[1]]}]}"#,
        r#""a" [2] {"b":true}"#,
        r#"{"_value":1}"#,
        r#"{"a":{"_value":1,"_list":[2]},"b":[{"item":["x"]}],"c":[{"key":"k","value":1}]}"#,
        r#"{"a.b":1,"a.c":[2],"t[0]":3,"size(cm)":4,"l[|]x":5,"u ":["x"]}"#,
        r#"{"eff [-]":-0.5,"Age [18-25)":1,"o":{"m(kg)":1},"":4}"#,
        r#"{"a.b":"x"} {"a.b":["y"]}"#,
        r#"{"n":{"xml:lang":{"a^b":1,"$ref":"x"},"yes, or no":2,"0":3},"":4}"#,
        r#"{"a":18446744073709551615,"b":-0.0,"c":1e+21,"d":"say \"x\"\r\n~^"}"#,
    ] {
        let records = serde_json::Deserializer::from_str(lines)
            .into_iter::<Box<serde_json::value::RawValue>>();
        let lines: String = records.map(|record| format!("{}\n", record.unwrap())).collect();
        assert_eq!(there_and_back(&lines), lines);
    }
    let csv = run("convert --from json", r#"[["a","b"]]"#).ok();
    assert_eq!(run("convert --to json", csv).ok(), "[\n[\"a\",\"b\"]\n]\n");
}

#[test]
fn a_field_may_first_show_in_the_last_record() {
    let lines = "{\"id\":1}\n".repeat(100_000) + "{\"id\":2,\"late\":{\"x\":[3]}}\n";
    let csv = run("convert --from jsonl", lines).ok();
    assert!(csv.starts_with("id,late^(x[;])\n1,\n") && csv.ends_with("1,\n2,3\n"));
}

/// The table in docs/limits.md.
#[test]
fn what_cannot_come_back_is_as_documented() {
    for (written, read) in [
        (r#"{"a":null,"b":{}}"#, r#"{"a":"","b":""}"#),
        ("{\"a\":[1]}\n{}", "{\"a\":[1]}\n{\"a\":[]}"),
        ("{\"a\":\"\"}\n{\"a\":1}", "{\"a\":null}\n{\"a\":1}"),
        (r#"{"a":"1","b":1.10,"c":[1,"x"]}"#, r#"{"a":1,"b":"1.10","c":["1","x"]}"#),
        (r#"{"a":[{"b":""}]}"#, r#"{"a":[null]}"#),
        (r#"{"a":{"b":[]},"c":1}"#, r#"{"a":null,"c":1}"#),
    ] {
        assert_eq!(there_and_back(written).trim_end(), read);
    }
}

fn random_value(random: &mut Rng, depth: u32) -> Value {
    const KEYS: [&str; 14] = [
        "a", "b", "é", "item", "_value", "_list", "a.b", "a.0", "0", "x(y)", "a b", "k:^",
        "u [kg]", "v (w)",
    ];
    const TEXTS: [&str; 9] = ["x", "a,b", "~", "^;:|", "\"", "\"x\"", " y ", "a\nb", "=1"];
    let count = random.usize(0..4);
    match random.u8(0..if depth == 0 { 1 } else { 4 }) {
        0 | 1 => json!(random.choice(TEXTS)),
        2 => (0..count).map(|_| random_value(random, depth - 1)).collect(),
        _ => (0..=count)
            .map(|_| (random.choice(KEYS).unwrap(), random_value(random, depth - 1)))
            .collect(),
    }
}

/// Drops the keys of empty values, which come back for keys that only other objects had. An object
/// with no other keys is null, and so is any other empty value.
fn without_empty_keys(value: &Value) -> Value {
    let is_empty = |value: &Value| [json!(null), json!(""), json!([])].contains(value);
    match value {
        _ if is_empty(value) => Value::Null,
        Value::Array(items) => items.iter().map(without_empty_keys).collect(),
        Value::Object(entries) => {
            let entries = entries.iter().map(|(key, it)| (key.clone(), without_empty_keys(it)));
            let object: Value = entries.filter(|(_, value)| !is_empty(value)).collect();
            if object == json!({}) { Value::Null } else { object }
        }
        _ => value.clone(),
    }
}

#[test]
fn random_json_comes_back_or_is_refused() {
    let mut refused = 0;
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let records: Value =
            (0..random.usize(1..4)).map(|_| random_value(&mut random, 3)).collect();
        let layout = ["", "--layout cell", "--layout spread"][seed as usize % 3];
        let there = run(&format!("convert --from json {layout}"), records.to_string());
        if !there.0.status.success() {
            there.fails(1, "only item");
            refused += 1;
            continue;
        }
        let back = serde_json::from_str(&run("convert --to json", there.ok()).ok()).unwrap();
        assert_eq!(without_empty_keys(&back), without_empty_keys(&records), "{}", there.ok());
    }
    assert!(refused < 10, "{refused}");
}

#[test]
fn a_wide_file_comes_back() {
    let file = wide_file(20_000);
    assert_eq!(run("convert --from jsonl", run("convert --to jsonl", &file).ok()).ok(), file);
}

#[test]
fn repeated_and_missing_names_lose_no_value() {
    let lines =
        run("convert --to jsonl --keep-dots", "a,a,a_2,,,s^(x^x),,\n1,2,3,4,5,6^7,,\n").ok();
    assert_eq!(
        lines,
        "{\"a\":1,\"a_3\":2,\"a_2\":3,\"\":4,\"column_5\":5,\"s\":{\"x\":6,\"x_2\":7}}\n"
    );
}

#[test]
fn forms_that_are_filled_together_are_all_kept() {
    let lines = run("convert --to jsonl", "a^(_value^_list[;])\nx^y\n").ok();
    assert_eq!(lines, "{\"a\":{\"_value\":\"x\",\"_list\":[\"y\"]}}\n");
}

#[test]
fn no_records_are_no_error() {
    assert_eq!(run("convert --to json", "").ok(), "[]\n");
    assert_eq!(run("convert --to json", "a,b\n").ok(), "[]\n");
    assert_eq!(run("convert --from json", "[]").ok(), "");
    assert_eq!(run("convert --from jsonl", "\n").ok(), "");
}

#[test]
fn bad_json_is_reported_with_its_place() {
    run("convert --from jsonl", "{\"a\":1}\n\n{\"a\":}\n").fails(1, "line 3, column 6");
    run("convert --from jsonl", "1\n{\n\"a\":1}\n").fails(1, "--from json`");
    run("convert --from json", "[{\"a\":1},").fails(1, "line 1");
    run("convert --from json", r#"[1,{"a":1,"a":2}]"#)
        .fails(1, "record 2: an object has the key `a` twice");
    run("convert --from jsonl", r#"{"a":"\ud800"}"#).fails(1, "line 1");
    run("convert --from jsonl", b"{\"a\":\"\xff\"}").fails(1, "line 1");
}

#[test]
fn json_that_has_no_spelling_is_refused() {
    let nested = |depth| format!("{}1{}", "[".repeat(depth), "]".repeat(depth));
    run("convert --from jsonl", nested(40)).fails(1, "deeper than there are delimiters");
    run("convert --from jsonl", nested(20_000)).fails(1, "more than 64 levels");
    run("convert --from jsonl", r#"{"a":{"n [-]":1}}"#).fails(1, "the name `n [-]` in `a`");
    run("convert --from jsonl", r#"{"a[]":1}"#).fails(1, "the name `a[]`");
    run("convert --from jsonl", r#"{"a":[[""]]}"#).fails(1, "record 1, a");
    let keys: Value = (0..70_000).map(|key| (format!("k{key}"), 1)).collect();
    run("convert --from jsonl", keys.to_string()).fails(1, "different keys");
}

#[test]
fn a_bad_record_stops_the_conversion() {
    let run = run("convert --to jsonl", "a,b\n1,2\n3\n");
    run.fails(1, "line 3");
    assert_eq!(run.stdout(), "");
}

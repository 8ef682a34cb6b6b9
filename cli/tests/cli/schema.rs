//! `types --schema` and `convert --schema`.

use crate::support::{ORDERS, Run, command, folder, run};

fn under(schema: &str, flags: &str, input: &str) -> Run {
    let folder = folder(&[("schema.json", schema.as_bytes())]);
    let mut convert = command(&format!("convert --schema schema.json {flags}"));
    // With no temporary folder a pipe cannot be kept, so a second pass would fail.
    convert.current_dir(&folder).env("TMPDIR", folder.path().join("absent"));
    Run::of(&mut convert, input.as_bytes())
}

#[test]
fn a_schema_looks_like_a_record() {
    let expected = r#"{
  "id": "int64",
  "zip": "text",
  "tags": ["text"],
  "geo": {
    "lat": "float64",
    "lon": "int64"
  },
  "items": [{
    "sku": "text",
    "qty": "int64"
  }]
}
"#;
    assert_eq!(run("types --schema", ORDERS).ok(), expected);
}

#[test]
fn the_schema_of_a_file_gives_what_two_passes_give() {
    for (from, file) in [
        ("csv", ORDERS),
        ("csv", "p,d,s.a,s.t[~],a,a,,\n9.50,2024-03-05,TRUE,1~2,x,y,,\n"),
        (
            "csv",
            "v^(_value^_list[;]),w^(_fields:(_value)),s^(x^x),m^(_map[;]:(key:value))\n1^,2,3^4,k:5\n^6;7,,,\n",
        ),
        ("jsonl", "{\"a\":1,\"m\":{\"\":[1]}}\n{\"a\":{\"_list\":[[2]]},\"n\":null}\n"),
        ("jsonl", "[1]\n\"x\"\n"),
    ] {
        let schema = run(&format!("types --schema --typed --from {from}"), file).ok();
        for to in ["jsonl", "parquet"] {
            let flags = format!("--from {from} --to {to}");
            let one_pass = under(&schema, &flags, file);
            assert_eq!(one_pass.notes(), [""; 0]);
            assert_eq!(
                one_pass.ok(),
                run(&format!("convert --typed {flags}"), file).ok(),
                "{schema}"
            );
        }
    }
}

const SCHEMA: &str =
    r#"{"zip": "text", "sum": "decimal(6,2)", "ship": {"on": "date", "n": "int32"}}"#;

#[test]
fn parts_agree_whatever_each_of_them_holds() {
    let schema_of = |run: Run| {
        run.ok();
        crate::support::run("types --schema --from parquet", run.0.stdout).ok()
    };
    let expected = schema_of(under(SCHEMA, "--to parquet", ""));
    assert!(expected.contains("decimal(6,2)") && expected.contains("int32"), "{expected}");
    for (from, part, line) in [
        ("csv", "zip,sum,ship^(on^n)\n90210,3,\n", r#"{"zip":"90210","sum":3,"ship":null}"#),
        ("csv", "ship.n,sum\n007,.5\n", r#"{"sum":0.5,"ship":{"n":7}}"#),
        ("jsonl", r#"{"sum":"1.25","zip":90210}"#, r#"{"zip":"90210","sum":1.25}"#),
    ] {
        assert_eq!(under(SCHEMA, &format!("--from {from} --to jsonl"), part).ok().trim_end(), line);
        assert_eq!(
            schema_of(under(SCHEMA, &format!("--from {from} --to parquet"), part)),
            expected
        );
        let csv = under(SCHEMA, &format!("--from {from} --to csv"), part).ok();
        assert!(csv.starts_with("zip,sum,ship^(on^n)\n"), "{csv}");
    }
}

#[test]
fn what_a_schema_has_no_place_for_is_an_error() {
    for (from, part, words) in [
        ("csv", "sum\n1\n1.005\n", "line 3: sum: `1.005` does not fit the type decimal(6,2)"),
        ("csv", "sum\n10000\n", "does not fit"),
        ("csv", "ship.n\n2147483648\n", "ship.n: `2147483648`"),
        ("csv", "ship.on\n2024-03-05T10:00:00\n", "does not fit the type date"),
        ("csv", "zip,note\n1,2\n", "note: the schema has no such name"),
        ("csv", "zip,,\n1,,\n1,,x\n", "line 3: column 3 has a value"),
        ("csv", "zip[~]\n1\n", "zip: the input has a list, and the schema has a single value"),
        ("jsonl", "{}\n{\"ship\":{\"x\":1}}", "line 2: ship.x: the schema has no such name"),
        ("jsonl", "{\"ship\":[]}", "ship: the input has an array, and the schema has a structure"),
        ("jsonl", "{\"sum\":true}", "does not fit"),
    ] {
        under(SCHEMA, &format!("--from {from} --to parquet"), part).fails(1, words);
    }
}

#[test]
fn a_bad_schema_is_a_wrong_call() {
    for (schema, words) in [
        (r#"{"a": {"b": "integer"}}"#, "a.b: `integer` is no type; the types are text,"),
        (r#"{"a": "decimal(39,2)"}"#, "38 digits"),
        (r#"{"a": []}"#, "an array of one item"),
        (r#"{"a": "text", "a": "date"}"#, "twice"),
        ("{\n\"a\": \"text\",\n}", "line 3"),
        ("", "empty"),
    ] {
        under(schema, "--to jsonl", "a\n1\n").fails(2, words);
    }
}

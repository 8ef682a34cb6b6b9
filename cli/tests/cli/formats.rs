//! Any format to any other, and one format that is taken for another.

use crate::parquet::rows;
use crate::support::{ORDERS, folder, read, run, run_in};

const FORMATS: [&str; 6] = ["csv", "tsv", "json", "jsonl", "parquet", "xlsx"];

#[test]
fn each_format_converts_to_every_other() {
    let folder = folder(&[("orders.csv", ORDERS.as_bytes())]);
    let expected = run("convert --to jsonl", ORDERS).ok();
    for from in FORMATS {
        run_in(&folder, &format!("convert orders.csv from.{from}")).ok();
        for to in FORMATS {
            run_in(&folder, &format!("convert from.{from} to.{to}")).ok();
            let lines = run_in(&folder, &format!("convert to.{to} --to jsonl")).ok();
            assert_eq!(lines, expected, "{from} to {to}");
        }
        for command in ["types --schema", "view --columns items,tags"] {
            let shown = run_in(&folder, &format!("{command} from.{from}")).ok();
            assert_eq!(shown, run(command, ORDERS).ok(), "{command} of {from}");
        }
    }
}

fn through_parquet(lines: &str, flags: &str) -> String {
    let there = run(&format!("convert --from jsonl --to parquet {flags}"), lines);
    there.ok();
    run("convert --from parquet --to jsonl", there.0.stdout).ok()
}

#[test]
fn a_source_with_types_keeps_them() {
    let line =
        r#"{"id":505874924095815681,"id_str":"505874924095815681","b":"true","e":"","l":null}"#;
    for flags in ["--from jsonl", "--from jsonl --typed"] {
        let expected =
            r#"{id: 505874924095815681, id_str: "505874924095815681", b: "true", e: "", l: null}"#;
        assert_eq!(rows(line, flags), [expected]);
    }
    for lines in [
        line,
        "{\"a\":[[1.5],[],null]}\n{\"a\":null}",
        "{\"a\":\"\"}\n{\"a\":[]}\n{\"a\":{\"k\":true}}\n{\"a\":null}",
        "[1,2]\n[]",
        "\"x\"\n[1]",
        "{\"n\":1234567890123456789012345}",
    ] {
        assert_eq!(through_parquet(lines, "").trim_end(), lines);
    }
    assert_eq!(
        through_parquet(r#"{"a":[1.10,"x",true]}"#, ""),
        "{\"a\":[\"1.10\",\"x\",\"true\"]}\n"
    );
    assert_eq!(through_parquet(r#"{"a":1}"#, "--text"), "{\"a\":\"1\"}\n");
}

#[test]
fn json_goes_to_json_as_it_is() {
    let lines = "{\"b\":1.10,\"a\":[1E400,\"1\",{},null]}\n{\"a\":{\"\":[]},\"b\":-0}\n7\n";
    let array = run("convert --from jsonl --to json", lines).ok();
    assert_eq!(run("convert --from json --to jsonl", array).ok(), lines);
}

#[test]
fn a_damaged_parquet_file_is_bad_data() {
    let whole = run("convert --to parquet", ORDERS).0.stdout;
    run("convert --from parquet", ORDERS).fails(1, "as Parquet");
    run("convert --from parquet", &whole[..whole.len() / 2]).fails(1, "as Parquet");
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let mut damaged = whole.clone();
        damaged[random.usize(..whole.len() / 2)] = random.u8(..);
        let run = run("convert --from parquet --to jsonl", damaged);
        assert!(matches!(run.0.status.code(), Some(0 | 1)), "{}", run.stderr());
    }
}

#[test]
fn tsv_has_tabs_between_its_fields() {
    let file = "Last, First\tAge\nLee, Ann\t36\n";
    let expected = "{\"Last, First\":\"Lee, Ann\",\"Age\":36}\n";
    let folder = folder(&[("in.tsv", file.as_bytes()), ("bad.TSV", b"a,b\tc\n1,2\n")]);
    run_in(&folder, "convert in.tsv out.jsonl").ok();
    assert_eq!(read(&folder, "out.jsonl"), expected);
    assert_eq!(run("convert --from tsv --to jsonl", file).ok(), expected);
    assert!(run_in(&folder, "view in.tsv").ok().contains("│ Last, First │"));
    run_in(&folder, "check bad.TSV").fails(1, "line 2");
    run_in(&folder, "check bad.TSV --separator ,").ok();
}

#[test]
fn another_format_that_is_taken_for_csv_is_named() {
    let parquet = run("convert --to parquet", ORDERS).0.stdout;
    for (file, words) in [
        (&parquet[..], "--from parquet"),
        (b"{\"a\":1,\"b\":2}\n", "--from json"),
        (b"[\n  {\n    \"a\": 1,\n    \"b\": 2\n  }\n]\n", "--from json"),
        (b"\xfd7zXZ\0\0\x04", "xzcat"),
        (b"\x28\xb5\x2f\xfd\0", "zstdcat"),
        (b"BZh91AY&SY\0", "bzcat"),
    ] {
        for command in ["check", "view", "types", "convert --to csv"] {
            let said = run(command, file).fails(1, words);
            assert!(!said.contains("quot") && !said.contains("UTF"), "{said}");
        }
    }
    assert!(run("convert --to csv", "{\"a\":1}\n{\"a\":2}\n").notes()[0].contains("--from json"));
    assert_eq!(run("convert --to csv", "PAR1,BZh9\n1,2\n").ok(), "PAR1,BZh9\n1,2\n");
}

#[test]
fn a_name_that_turns_nested_is_mentioned_with_the_flag_that_keeps_it() {
    for (file, names, flag, kept) in [
        (
            "n,Sepal.Length,Sepal.Width\n1,2,3\n",
            "`Sepal.Length`, `Sepal.Width`",
            "--keep-dots",
            "\"Sepal.Width\"",
        ),
        ("n,amount(USD),up[%]\n1,2,3\n", "`amount(USD)`, `up[%]`", "--flat", "\"amount(USD)\""),
    ] {
        for command in ["convert --to jsonl", "types"] {
            let [note] = &run(command, file).notes()[..] else { panic!("expected one note") };
            assert!(note.contains(&format!(": {names}; `{flag}`")), "{note}");
            let run = run(&format!("{command} {flag}"), file);
            assert!(run.notes().is_empty() && run.stdout().contains(kept), "{}", run.stdout());
        }
    }
    assert_eq!(run("convert --to jsonl", ORDERS).notes(), [""; 0]);
    assert_eq!(run("convert --to jsonl", "a^(b),c(d^e)\n1,2^3\n").notes(), [""; 0]);
}

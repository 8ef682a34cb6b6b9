//! `convert --rejects`.

use crate::support::{folder, read, run_in};

#[test]
fn bad_records_are_set_aside_and_can_be_converted_once_they_are_mended() {
    let file = b"id,geo^(lat^lon)\n1,2^3\nx,4\n\n\"3\",\xff^1\n4,5^6\n";
    let folder = folder(&[("in.csv", file)]);
    let run = run_in(&folder, "convert in.csv --to jsonl --rejects bad.txt");
    assert_eq!(run.notes(), ["set aside 2 bad records"]);
    // The `x` of a bad record has not made its column text.
    assert_eq!(
        run.ok(),
        "{\"id\":1,\"geo\":{\"lat\":2,\"lon\":3}}\n{\"id\":4,\"geo\":{\"lat\":5,\"lon\":6}}\n"
    );

    let bad = std::fs::read(folder.path().join("bad.txt")).unwrap();
    assert!(bad.starts_with(
        b"id,geo^(lat^lon)\n# line 3, geo: expected 2 components, found 1\nx,4\n# line 5"
    ));
    assert!(bad.ends_with(b"\n\"3\",\xff^1\n"));
    let mended = String::from_utf8_lossy(&bad).replace("x,4", "2,4^4").replace('\u{fffd}', "1");
    std::fs::write(folder.path().join("bad.txt"), mended).unwrap();
    let again = run_in(&folder, "convert bad.txt --to csv --comment #").ok();
    assert_eq!(again, "id,geo^(lat^lon)\n2,4^4\n3,1^1\n");
}

#[test]
fn so_is_a_record_that_does_not_fit_the_schema() {
    let folder = folder(&[
        ("in.csv", b"s,n\na,1\n\n\"b\nc\",x\nd,3\n"),
        ("s.json", br#"{"s":"text","n":"int64"}"#),
    ]);
    run_in(&folder, "convert in.csv out.parquet --schema s.json --rejects bad.txt").ok();
    assert_eq!(run_in(&folder, "convert out.parquet").ok(), "s,n\na,1\nd,3\n");
    assert_eq!(
        read(&folder, "bad.txt"),
        "s,n\n# line 4: n: `x` does not fit the type int64\n\"b\nc\",x\n"
    );
}

#[test]
fn so_is_a_line_of_json_that_cannot_be_read_or_written() {
    let bad = [r#"{"a":[["x"]"#, r#"{"k":1,"k":2}"#, r#"{"a":[[""]]}"#];
    let lines = format!("{}\n{{\"a\":[[1]]}}\n{}\n{}\n{{\"a\":[[2]]}}", bad[0], bad[1], bad[2]);
    let folder = folder(&[("in.jsonl", lines.as_bytes())]);
    assert_eq!(
        run_in(&folder, "convert in.jsonl --rejects bad.txt").ok(),
        "a[~]^(item[;])\n1\n2\n"
    );
    let rejects = read(&folder, "bad.txt");
    assert!(rejects.lines().skip(1).step_by(2).eq(bad), "{rejects}");
    assert!(rejects.lines().step_by(2).map(|it| &it[..8]).eq(["# line 1", "# line 3", "# line 4"]));
}

#[test]
fn an_error_that_hides_the_next_record_still_ends_the_conversion() {
    let folder = folder(&[("in.json", b"[1,2 3]"), ("in.csv", b"a[~]\n1~2\n")]);
    run_in(&folder, "convert in.json out.csv --rejects bad.txt").fails(1, "column 6");
    run_in(&folder, "convert in.csv out.csv --rejects bad.txt --max-items 1")
        .fails(1, "--max-items");
    assert!(!folder.path().join("out.csv").exists());
}

#[test]
fn the_file_is_emptied_by_a_clean_run_and_is_no_other_file_of_it() {
    let folder = folder(&[("in.csv", b"a\n1\n"), ("bad.txt", b"old")]);
    assert_eq!(run_in(&folder, "convert in.csv out.csv --rejects bad.txt").notes(), [""; 0]);
    assert_eq!(read(&folder, "bad.txt"), "");
    run_in(&folder, "convert in.csv out.csv --rejects in.csv").fails(2, "is the input");
    run_in(&folder, "convert in.csv new.csv --rejects ./new.csv").fails(2, "another file");
    run_in(&folder, "convert in.csv --to csv --rejects -").fails(2, "another file");
}

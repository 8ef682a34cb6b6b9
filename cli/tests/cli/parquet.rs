//! `.ci/cli` has other readers' view of the files.

use std::fs::File;

use parquet::file::reader::{FileReader, SerializedFileReader};

use crate::support::{ORDERS, folder, run, run_in, wide_file};

pub fn rows(input: impl AsRef<[u8]>, flags: &str) -> Vec<String> {
    let folder = folder(&[("in.csv", input.as_ref())]);
    run_in(&folder, &format!("convert in.csv out.parquet {flags}")).ok();
    let reader = SerializedFileReader::new(File::open(folder.path().join("out.parquet")).unwrap());
    reader.unwrap().get_row_iter(None).unwrap().map(|row| row.unwrap().to_string()).collect()
}

#[test]
fn lists_and_structures_are_real() {
    let expected = [
        r#"{id: 1, zip: "02101", tags: ["gift", "a, b"], geo: {lat: 1.5, lon: 2}, items: [{sku: "A-1", qty: 2}, {sku: "B-7", qty: 10}]}"#,
        r#"{id: 2, zip: "90210", tags: [], geo: null, items: []}"#,
    ];
    assert_eq!(rows(ORDERS, ""), expected);
    assert_eq!(rows("a.b,g[~]^(item[;])\ntrue,1;2~\n", ""), ["{a: {b: true}, g: [[1, 2], []]}"]);
    assert_eq!(rows("_list[~]\n1~2\n", "--text"), [r#"{_list: ["1", "2"]}"#]);
}

#[test]
fn an_empty_cell_is_null_in_any_type_but_text() {
    let expected = [r#"{b: true, n: 1, s: "x"}"#, r#"{b: null, n: null, s: ""}"#];
    assert_eq!(rows("b,n,s\ntrue,1,x\n,\"\",\n", ""), expected);
    assert_eq!(rows("b,n,s\nja,1,x\n,\"\",\n", "--bool-words ja,nein"), expected);
}

#[test]
fn forms_are_a_struct_with_one_of_them_set() {
    let expected = [r#"{v: {_value: "x", _list: null}}"#, "{v: {_value: null, _list: [1]}}"];
    assert_eq!(rows("v^(_value^_list[;])\nx^\n^1\n", ""), expected);
}

#[test]
fn names_are_made_fit_for_a_database() {
    assert_eq!(rows("id,ID,,x,,\n1,2,3,4,,\n", ""), ["{id: 1, ID_2: 2, column_3: 3, x: 4}"]);
}

#[test]
fn a_file_may_have_no_records_or_many() {
    assert_eq!(rows("a,b[~]^(c^d)\n", ""), [""; 0]);
    assert!(rows(wide_file(2000), "")[0].ends_with("c1999: 1999}"));
    let text = "x".repeat(1000);
    let records: String = (0..5000).map(|n| format!("{n},{text}~{n}\n")).collect();
    let expected = (0..5000).map(|n| format!("{{n: {n}, t: [\"{text}\", \"{n}\"]}}"));
    assert!(rows(format!("n,t[~]\n{records}"), "").into_iter().eq(expected));
}

#[test]
fn it_goes_down_a_pipe_too() {
    let bytes = run("convert --to parquet", ORDERS).0.stdout;
    assert!(bytes.starts_with(b"PAR1") && bytes.ends_with(b"PAR1"));
}

#[test]
fn bad_input_is_refused() {
    run("convert --to parquet", "").fails(1, "empty");
    run("convert --to parquet", "a,b\n1\n").fails(1, "line 2");
}

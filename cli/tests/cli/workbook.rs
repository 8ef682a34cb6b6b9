//! Workbooks as input and output. `.ci/cli` has another reader's view of the cells.

use serde_csvpp_xlsx::{CellKind, Workbook, Writer};

use crate::parquet::rows;
use crate::support::{folder, read, run, run_in};

fn workbook(input: &str, flags: &str) -> Vec<u8> {
    let run = run(&format!("convert --to xlsx {flags}"), input);
    run.ok();
    run.0.stdout
}

fn first_row(workbook: &[u8]) -> Vec<CellKind> {
    let mut sheet = Workbook::new(workbook).unwrap().first_sheet(Default::default()).unwrap();
    sheet.read_record().unwrap();
    sheet.cell_kinds().to_vec()
}

#[test]
fn cells_are_typed_by_default() {
    use CellKind::{Bool, Date, DateTime, Number, Text};
    let file = "zip,price,paid,x,ship^(on^at),tags[~]\n\
                90210,9.50,TRUE,0.30000000000000004,5 Mar 2024^2024-03-05 10:30:00,1\n\
                02101,1.25,false,2,,=1~2\n";
    let typed = workbook(file, "");
    assert_eq!(first_row(&typed), [Text, Number, Bool, Number, Date, DateTime, Text]);
    assert_eq!(first_row(&workbook(file, "--text")), [Text; 7]);
    assert_eq!(
        rows(typed, "--from xlsx")[0],
        r#"{zip: "90210", price: 9.50, paid: true, x: 0.30000000000000004, ship: {on: 2024-03-05, at: 2024-03-05 10:30:00.000000 +00:00}, tags: ["1"]}"#
    );
}

#[test]
fn a_string_stays_one_on_its_way_through() {
    let lines = "{\"a\":\"12\",\"b\":12,\"c\":\"true\",\"d\":\"=1+1\",\"m\":{\"\":\"x\"}}\n";
    for lines in [lines, "1\n2\n", "[1,2]\n", "{\"a\":1}\n{\"a\":\"x\"}\n"] {
        assert_eq!(
            run("convert --from xlsx --to jsonl", workbook(lines, "--from jsonl")).ok(),
            lines
        );
    }
}

#[test]
fn a_sheet_can_be_chosen() {
    let mut writer = Writer::new(Vec::new());
    for name in ["First", "Second"] {
        writer.sheet(name).unwrap();
        writer.serialize(&serde_json::json!({"name": name})).unwrap();
    }
    let bytes = writer.finish().unwrap();
    let first = run("convert --from xlsx", &bytes);
    assert_eq!(first.ok(), "name\nFirst\n");
    assert!(first.notes()[0].contains("`--sheet` chooses among `First`, `Second`"));
    assert_eq!(run("convert --from xlsx --sheet Second", &bytes).ok(), "name\nSecond\n");
    run("convert --from xlsx --sheet Third", &bytes).fails(1, "Second");
    run("convert --from xlsx", "a,b\n").fails(1, "workbook");
}

#[test]
fn a_bad_row_is_named_and_can_be_set_aside() {
    let long = format!("a\nx\n{}\ny\n", "z".repeat(40_000));
    let bad_cell = workbook("s^(a^b)\n1^2\n3\n", "--flat");
    let folder = folder(&[("long.csv", long.as_bytes()), ("bad.xlsx", &bad_cell)]);
    run_in(&folder, "convert long.csv out.xlsx").fails(1, "line 3");
    run_in(&folder, "convert long.csv out.xlsx --rejects bad.txt").ok();
    assert_eq!(run_in(&folder, "convert out.xlsx").ok(), "a\nx\ny\n");

    run_in(&folder, "convert bad.xlsx").fails(1, "Sheet1!A3");
    assert_eq!(
        run_in(&folder, "convert bad.xlsx --to jsonl --rejects bad.txt").ok(),
        "{\"s\":{\"a\":1,\"b\":2}}\n"
    );
    assert!(read(&folder, "bad.txt").starts_with("\"s^(a^b)\"\n# Sheet1!A3"));
}

#[test]
fn only_a_plain_xlsx_is_written() {
    let folder = folder(&[("in.csv", b"a\n1\n")]);
    run_in(&folder, "convert in.csv out.ods").fails(2, ".xlsx");
    run_in(&folder, "convert in.csv out.xlsx.gz").fails(2, ".gz");
}

use crate::support::{ORDERS, folder, run, run_in};

#[test]
fn a_valid_file_gets_a_count() {
    let folder = folder(&[("orders.csv", ORDERS.as_bytes())]);
    assert_eq!(run_in(&folder, "check orders.csv").ok(), "orders.csv: valid, 2 records\n");
    assert_eq!(run("check", "a\n1\n").ok(), "standard input: valid, 1 record\n");
    assert_eq!(run("check -", "").ok(), "standard input: valid, 0 records\n");
}

#[test]
fn every_bad_record_is_reported_with_its_snippet() {
    let file = b"id,geo^(lat^lon)\n1,2^3\n2,4\n3,5^6,7\n4,\"5\"x^6\n5,\xff^1\n6,\n";
    let report = run("check", file).fails(1, "not valid, 4 bad of 6 records\n");
    assert!(report.contains("line 3, geo: expected 2 components, found 1\n3 | 2,4\n  |   ^\n"));
    for line in 4..=6 {
        assert!(report.contains(&format!("error: line {line}")), "{report}");
        assert!(report.contains(&format!("\n{line} | ")), "{report}");
    }
}

#[test]
fn a_flat_file_is_checked_as_closely() {
    run("check", b"a,b\n1\n1,2\n\"x\"y,2\n\xff,2\n1,2,3\n").fails(1, "4 bad of 5 records");
}

#[test]
fn a_fatal_error_ends_the_check() {
    run("check", "a[~]~(x~y)\n1\n").fails(1, "stopped before the first record");
    run("check", "id,items[~]^(sku^qty\n1,2\n").fails(1, "without its partner");
    run("check --max-items 2", "a[~]\n1\n1~2~3\n1\n").fails(1, "stopped after 1 record");
    run("check", b"PK\x03\x04rest").fails(1, "xlsx");
}

#[test]
fn a_wrong_call_is_status_two() {
    let folder = folder(&[]);
    run_in(&folder, "check absent.csv").fails(2, "cannot open absent.csv");
    run_in(&folder, "check .").fails(2, "cannot ");
    run("check --no-such-flag", "").fails(2, "--no-such-flag");
    run("check --separator ab", "").fails(2, "one ASCII character");
    run("check --separator a", "x\n").fails(2, "separator");
    run("", "").fails(2, "Usage");
}

#[test]
fn a_report_cannot_steer_the_terminal() {
    let report = run("check", "a\x1b[2J\u{202e},b\n\x1b[31m\u{202e}\n").fails(1, "error");
    assert!(!report.contains(['\x1b', '\u{202e}']), "{report:?}");
}

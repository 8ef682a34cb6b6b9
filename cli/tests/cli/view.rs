use unicode_width::UnicodeWidthStr;

use crate::support::{ORDERS, Run, command, run, wide_file};

#[test]
fn a_list_of_structures_is_a_table_in_the_table() {
    let expected = "\
┌────┬───────┬────────┬──────────┬───────────────┐
│ id │   zip │ tags   │ geo      │ items         │
├────┼───────┼────────┼──────────┼───────────────┤
│  1 │ 02101 │ • gift │ lat: 1.5 │ ┌─────┬─────┐ │
│    │       │ • a, b │ lon: 2   │ │ sku │ qty │ │
│    │       │        │          │ ├─────┼─────┤ │
│    │       │        │          │ │ A-1 │   2 │ │
│    │       │        │          │ │ B-7 │  10 │ │
│    │       │        │          │ └─────┴─────┘ │
├────┼───────┼────────┼──────────┼───────────────┤
│  2 │ 90210 │        │          │               │
└────┴───────┴────────┴──────────┴───────────────┘
";
    assert_eq!(run("view -w 80", ORDERS).ok(), expected);
}

#[test]
fn a_narrow_terminal_gets_a_block_for_each_record() {
    let expected = "\
── record 1 ────────────
id:    1
zip:   02101
tags:  • gift
       • a, b
geo:   lat: 1.5
       lon: 2
items: ┌─────┬─────┐
       │ sku │ qty │
       ├─────┼─────┤
       │ A-1 │   2 │
       │ B-7 │  10 │
       └─────┴─────┘
";
    assert_eq!(
        Run::of(command("view -n 1").env("COLUMNS", "24"), ORDERS.as_bytes()).ok(),
        expected
    );
}

#[test]
fn the_readme_shows_what_is_printed() {
    let readme = include_str!("../../../README.md").replace("\r\n", "\n");
    let (_, example) = readme.split_once("$ cat orders.csv\n").unwrap();
    let (file, rest) = example.split_once("$ csvpp view orders.csv\n").unwrap();
    assert_eq!(run("view -w 80", file).ok(), rest.split_once("```").unwrap().0);
}

#[test]
fn every_width_is_kept_and_no_text_is_lost() {
    let file = "名前,note,deep[~]^(k^rows[;]:(x:ys[|]))\n\
                日本語のとても長い名前がここに入ります,e\u{301}👩‍👩‍👧 ZZZZZZZZZZZZZZZZZZZZZZZZZZZZZZ and words,\
                한글^1:Z|Z;2:Z~b^\n\
                x,,\n";
    for width in 10..130 {
        let shown = run(&format!("view -w {width}"), file).ok();
        let widths: Vec<usize> = shown.lines().map(UnicodeWidthStr::width).collect();
        assert!(widths.iter().all(|&line| line <= width), "{width}:\n{shown}");
        assert!(!shown.starts_with('┌') || widths.iter().all(|&line| line == widths[0]), "{shown}");
        assert_eq!(shown.matches('Z').count(), 33, "{shown}");
        assert!(shown.contains("👩‍👩‍👧") && shown.contains("e\u{301}"), "{shown}");
    }
}

#[test]
fn control_characters_are_escaped() {
    let shown = run("view", "a\x07,b[~]\n\"\x1b]0;t\x07\r\n\t\",\u{9b}~\u{202e}\n").ok();
    assert!(shown.contains(r"a\u{7}") && shown.contains(r"\u{1b}]0;t\u{7}\r\n\t"), "{shown}");
    assert!(!shown.contains(|c: char| (c.is_control() && c != '\n') || c == '\u{202e}'));
}

#[test]
fn a_bad_record_is_reported_and_the_others_are_shown() {
    let run = run("view", "a,b\nfirst,1\nbad\nlast,3\n");
    run.fails(1, "line 3");
    assert!(run.stdout().contains("first") && run.stdout().contains("last"));
}

#[test]
fn columns_can_be_chosen() {
    let expected = run("view", "items[~]^(sku),id\nA-1~B-7,1\n,2\n").ok();
    for flags in ["--columns items.sku,id", "--columns items.sku --columns id"] {
        assert_eq!(run(&format!("view {flags}"), ORDERS).ok(), expected);
    }
    let shown = run("view --columns a,b --columns c.d", "a,\"a,b\",c.d\n1,2,3\n").ok();
    assert_eq!(shown, run("view", "\"a,b\",c.d\n2,3\n").ok());
    run("view --columns id,geo.alt", ORDERS).fails(2, "choose from `lat`, `lon`");
}

#[test]
fn a_bad_line_of_json_is_reported_and_the_others_are_shown() {
    let some = run("view --from jsonl", "{\"a\":\"first\"}\n{\n{\"b\":\"last\"}\n");
    some.fails(1, "line 2");
    assert!(some.stdout().contains("first") && some.stdout().contains("last"));
    run("view --from jsonl", "{\n").fails(1, "line 1");
}

#[test]
fn a_file_may_be_empty_wide_or_long() {
    assert_eq!(run("view", "").ok(), "");
    assert!(run("view", "a,b\n").ok().contains("│ a │ b │"));
    assert_eq!(run("view", wide_file(5000)).ok().lines().count(), 5001);
    let shown = run("view", format!("a\n{}", "Z\n".repeat(250) + &"Z".repeat(100_000))).ok();
    assert_eq!(shown.matches('Z').count(), 100_250);
}

//! Files that people have handled, which the default reader takes as it does the clean one.

use serde_csvpp::ReaderBuilder;
use serde_json::json;

use super::support::*;
use crate::common::records;

records! {
    struct Person { first_name: String, age: u32, score: f64, active: bool, tags: Vec<String> }
}

const CLEAN: &str =
    "first_name,age,score,active,tags[~]\nZoë 𝒵,12,1500,true,a~b\nBo,7,0.5,false,\n";

#[track_caller]
fn assert_reads_as_clean(file: impl AsRef<[u8]>) {
    let tags = strings(&["a", "b"]);
    let expected = [
        Person { first_name: "Zoë 𝒵".into(), age: 12, score: 1500.0, active: true, tags },
        Person { first_name: "Bo".into(), age: 7, score: 0.5, active: false, tags: vec![] },
    ];
    let file = file.as_ref();
    assert_eq!(read::<Person>(&ReaderBuilder::new(), file), expected, "{}", file.escape_ascii());
}

fn each_line(change: impl Fn(&str) -> String) -> String {
    CLEAN.lines().map(|line| change(line) + "\n").collect()
}

#[test]
fn utf_8_16_and_32_with_a_byte_order_mark() {
    let text = format!("\u{feff}{CLEAN}");
    let wide = || text.chars().map(u32::from);
    assert_reads_as_clean(&text);
    assert_reads_as_clean(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_reads_as_clean(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    assert_reads_as_clean(wide().flat_map(u32::to_le_bytes).collect::<Vec<_>>());
    assert_reads_as_clean(wide().flat_map(u32::to_be_bytes).collect::<Vec<_>>());
}

#[test]
fn mixed_line_ends_and_none_at_the_end() {
    let lines: Vec<&str> = CLEAN.lines().collect();
    for ends in [["\r\n", "\n", "\r"], ["\r", "\r\n", ""], ["\n", "\r", "\r\n"], ["\r\r\n"; 3]] {
        let file: String = lines.iter().zip(ends).flat_map(|(&line, end)| [line, end]).collect();
        assert_reads_as_clean(file);
    }
}

#[test]
fn blank_and_spaces_only_lines() {
    for filler in ["", "   ", " \t "] {
        assert_reads_as_clean(each_line(|line| format!("{filler}\n{line}\n{filler}")));
    }
    assert_reads_as_clean(format!("{CLEAN}  "));
}

#[test]
fn rows_of_bare_separators() {
    for filler in [",,,,", ",", ",,,,,,,"] {
        assert_reads_as_clean(each_line(|line| format!("{filler}\n{line}\n{filler}")));
    }
}

#[test]
fn rows_of_bare_separators_in_a_file_with_a_space_after_each() {
    assert_reads_as_clean(format!("{CLEAN},,,,\n").replace(',', ", "));
}

#[test]
fn unnamed_empty_last_columns() {
    assert_reads_as_clean(each_line(|line| format!("{line},")));
    assert_reads_as_clean(each_line(|line| format!("{line},,,")));
    assert_reads_as_clean(CLEAN.replacen('\n', ",\n", 1));
}

#[test]
fn an_unnamed_last_column_is_no_unknown_field() {
    records! {
        #[serde(deny_unknown_fields)]
        struct Exact { a: u32 }
    }
    assert_eq!(read::<Exact>(&ReaderBuilder::new(), "a,\n1,\n"), [Exact { a: 1 }]);
    assert_eq!(read::<(u32, u32)>(&ReaderBuilder::new(), "a,b,\n1,2,\n"), [(1, 2)]);
}

#[test]
fn unknown_and_reordered_columns() {
    assert_reads_as_clean(
        ",tags[~],Price (USD),active,score,geo^(x^y),age,first_name\n\
         0,a~b,\"1,5\",true,1500,1^2,12,Zoë 𝒵\n1,,n/a,false,0.5,,7,Bo\n",
    );
}

#[test]
fn semicolon_tab_and_pipe_as_the_separator() {
    for separator in [";", "\t", "|"] {
        assert_reads_as_clean(CLEAN.replace(',', separator));
    }
}

#[test]
fn a_first_line_that_names_the_separator() {
    let body = CLEAN.replace(',', ";");
    for first in ["sep=;\n", "\u{feff}sep=;\r\n", "sep=;;;;\n", "SEP=;\n"] {
        assert_reads_as_clean(format!("{first}{body}"));
    }
    assert_reads_as_clean(format!("sep=:\n{}", CLEAN.replace(',', ":")));
    assert_eq!(
        json(&ReaderBuilder::new(), "sep=;\na,b,c;d\n1;2\n"),
        json!([{"a,b,c": "1", "d": "2"}])
    );
}

#[test]
fn every_field_in_quotes() {
    for separator in [",", ";", ", "] {
        let between = format!("\"{separator}\"");
        assert_reads_as_clean(each_line(|line| format!("\"{}\"", line.replace(',', &between))));
    }
}

#[test]
fn a_space_after_each_separator_if_the_header_has_that_habit() {
    assert_reads_as_clean(CLEAN.replace(',', ", "));
    assert_reads_as_clean(CLEAN.replace(',', "; "));
    let reader = ReaderBuilder::new();
    assert_eq!(read::<Pair>(&reader, "a, b\nx, \"y, z\"\n"), [pair("x", "y, z")]);
    assert_eq!(read::<Pair>(&reader, "a, b\n x,  y\n"), [pair(" x", " y")]);
    assert_eq!(read::<Pair>(&reader, "a,b\nx, y\n"), [pair("x", " y")]);
    assert_eq!(read::<Pair>(&reader, "a, b,c\nx, y,z\n"), [pair("x", " y")]);
}

#[test]
fn names_in_another_case_or_with_spaces() {
    for name in ["First Name", "FIRST_NAME ", " first-name", "firstName", "\"First\nName\""] {
        assert_reads_as_clean(CLEAN.replace("first_name", name));
    }
    assert_reads_as_clean(CLEAN.replace("tags[~]", "Tags[~]"));
}

#[test]
fn a_space_after_a_declaration() {
    assert_reads_as_clean(CLEAN.replace("tags[~]", "tags[~] "));
    assert_reads_as_clean(CLEAN.replace("tags[~]", "Tags[~] "));
}

#[test]
fn an_exact_name_wins_over_a_similar_one() {
    assert_eq!(read::<Pair>(&ReaderBuilder::new(), "A,a,b\n1,2,3\n"), [pair("2", "3")]);
}

#[test]
fn booleans_in_any_case() {
    assert_reads_as_clean(CLEAN.replace("true", "TRUE").replace("false", "False"));
    assert_reads_as_clean(CLEAN.replace("true", "True").replace("false", " FALSE "));
}

#[test]
fn numbers_as_spreadsheets_spell_them() {
    assert_reads_as_clean(CLEAN.replace("12,1500", " 12 ,  1500 "));
    assert_reads_as_clean(CLEAN.replace("1500", "1.5E+03").replace("0.5", "5.00E-01"));
    assert_reads_as_clean(CLEAN.replace("12", "12.0").replace("7", "7.00"));
    assert_eq!(cell::<u64>(&ReaderBuilder::new(), "9007199254740993.0"), 9_007_199_254_740_993);
    assert_eq!(cell::<Option<u32>>(&ReaderBuilder::new(), " 12 "), Some(12));
}

#[test]
fn a_flattened_struct_takes_the_same_spellings() {
    records! {
        struct Outer { #[serde(flatten)] person: Person }
    }
    let file = "first_name,age,score,active,tags[~]\n007, 12.0 ,1.5E+03,TRUE,\n";
    let person =
        Person { first_name: "007".into(), age: 12, score: 1500.0, active: true, tags: vec![] };
    assert_eq!(read::<Outer>(&ReaderBuilder::new(), file), [Outer { person }]);
}

#[test]
fn text_keeps_its_spaces_and_spelling() {
    let file = "a,b\n  x  ,TRUE\n1.5E+03,12.0\n";
    let expected = [pair("  x  ", "TRUE"), pair("1.5E+03", "12.0")];
    assert_eq!(read::<Pair>(&ReaderBuilder::new(), file), expected);
}

#[test]
fn all_of_it_at_once() {
    let file = "\u{feff}sep=;\r\n\r\n\"Tags[~]\";Note;FIRST NAME;Active;Score;Age;\r\n\
                \"a~b\";\"x;y\";Zoë 𝒵;TRUE;1.5E+03;12.0;\n;;;;;;\r  \r\n;;Bo;False; 0.5;7;";
    assert_reads_as_clean(file.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
}

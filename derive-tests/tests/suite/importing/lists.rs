//! Lists in one plain cell.

use std::fmt::Debug;

use serde::de::DeserializeOwned;
use serde_csvpp::ReaderBuilder;

use super::{assert_refused, import};
use crate::spreadsheets::support::Row;

fn list_with<T: DeserializeOwned + Debug + PartialEq>(
    builder: &ReaderBuilder,
    cell: &str,
) -> Result<T, String> {
    import::<Row<T>>(builder, &format!("id,v\n1,\"{}\"\n", cell.replace('"', "\"\"")))
        .map(|mut rows| rows.remove(0).v)
}

fn list<T: DeserializeOwned + Debug + PartialEq>(cell: &str) -> Result<T, String> {
    list_with(&ReaderBuilder::new(), cell)
}

#[test]
fn json_python_and_postgres_with_their_escapes() {
    for (cell, items) in [
        (r#"["a","b, c"]"#, &["a", "b, c"][..]),
        (r#"[ "\"\\\n\u00e9\ud83e\udd80", "" ]"#, &["\"\\\né🦀", ""]),
        (r#"['a', "it's", 'x\'\x41\U0001f980']"#, &["a", "it's", "x'A🦀"]),
        (r#"{a,"b c","\"\\","NULL",007}"#, &["a", "b c", "\"\\", "NULL", "007"]),
        ("[]", &[]),
        ("{}", &[]),
        ("", &[]),
        ("[\"\"]", &[""]),
    ] {
        assert_eq!(list::<Vec<String>>(cell).unwrap(), items, "{cell}");
    }
}

#[test]
fn nulls_numbers_and_booleans() {
    for cell in ["[1, null, -2]", "[1, None, -2]", "{1,NULL,-2}"] {
        assert_eq!(list::<Vec<Option<i8>>>(cell).unwrap(), [Some(1), None, Some(-2)]);
        assert_refused(list::<Vec<String>>(cell), "v[1]: the item is null");
    }
    assert_eq!(list::<Vec<Option<String>>>("[null]").unwrap(), [None]);
    assert_eq!(list::<Vec<Option<String>>>("['']").unwrap(), [Some(String::new())]);
    assert_eq!(list::<Vec<bool>>("[True, false]").unwrap(), list::<Vec<bool>>("{t,f}").unwrap());
    assert_eq!(list::<[f64; 2]>("[1.5, 2e3]").unwrap(), [1.5, 2000.0]);
    let rows = import::<Row<Option<Vec<u8>>>>(&ReaderBuilder::new(), "id,v\n1,[]\n2,\n").unwrap();
    assert_eq!((&rows[0].v, &rows[1].v), (&Some(vec![]), &None));
    let german = ReaderBuilder::new().decimal_comma(true).digit_grouping('.');
    assert_eq!(list_with::<Vec<f64>>(&german, "[1.500,2]").unwrap(), [1.5, 2.0]);
    assert_refused(list::<Vec<u8>>("[1, 300]"), "v[1]: ");
}

#[test]
fn what_could_be_cut_in_several_ways_is_refused() {
    for cell in [
        "a, b",
        "a",
        "[Smith, John]",
        "['a' 'b']",
        "[1 2]",
        "['a',]",
        "['a",
        r"['\q']",
        "{'a', 'b'}",
        "[\"a\"] x",
    ] {
        assert_refused(list::<Vec<String>>(cell), "expected a list");
    }
    for cell in [r#"[{"a":1}]"#, r#"{"a": 1}"#, "{'a': 1}", "[[1]]", "{{1},{2}}"] {
        assert_refused(list::<Vec<String>>(cell), "deserialize_with");
    }
}

#[test]
fn a_string_or_a_declared_list_keeps_its_brackets() {
    assert_eq!(list::<String>("[1]").unwrap(), "[1]");
    assert_eq!(list::<serde_json::Value>("[1]").unwrap(), "[1]");
    assert_eq!(
        import::<Row<Vec<String>>>(&ReaderBuilder::new(), "id,v[~]\n1,[1]\n").unwrap()[0].v,
        ["[1]"]
    );
}

#[test]
fn a_list_declared_with_commas_honours_quotes_around_an_item() {
    let reader = ReaderBuilder::new().header("v[,]".parse().unwrap());
    for (cell, items) in [
        (r#""Me, too",Other"#, &["Me, too", "Other"][..]),
        (r#"Other, "Me, ""too""""#, &["Other", "Me, \"too\""]),
        (r#""Heroes" (live), 12" mix"#, &["\"Heroes\" (live)", "12\" mix"]),
    ] {
        assert_eq!(list_with::<Vec<String>>(&reader, cell).unwrap(), items);
    }
    let reader = ReaderBuilder::new().header("a[,],b[,]".parse().unwrap());
    let rows: Vec<(Vec<u8>, Vec<String>)> = reader.from_slice(b"a,b\n\"1, 2\",\"x, y\"\n").unwrap();
    assert_eq!(rows, [(vec![1, 2], vec!["x".into(), "y".into()])]);
}

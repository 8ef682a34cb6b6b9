use super::{column, plain, upload};
use crate::common::records;
use crate::importing::assert_refused;

#[test]
fn the_one_delimiter_that_a_column_has() {
    for cell in ["a,b c", "a, b c", "a;b c", "a; b c", "a | b c", "a~b c"] {
        let lists = column::<Vec<String>>(&plain(), &["x", cell, ""]).unwrap();
        assert_eq!(lists, [&["x"][..], &["a", "b c"], &[]], "{cell}");
    }
    let lists = column::<Vec<String>>(&plain(), &[r#""Pen, ""Ink; black""""#]).unwrap();
    assert_eq!(lists, [["Pen", "Ink; black"]]);
}

#[test]
fn two_possible_delimiters_are_an_error_until_the_caller_declares_one() {
    let cells = ["Smith, John; Doe, Jane"];
    let both = "could be a list with `,` between its items or with `;`";
    assert_refused(column::<Vec<String>>(&plain(), &cells), both);
    let declared = plain().header("v[;]".parse().unwrap()).trim(true);
    assert_eq!(column::<Vec<String>>(&declared, &cells).unwrap(), [["Smith, John", "Doe, Jane"]]);
}

#[test]
fn the_items_are_evidence_too() {
    assert_eq!(column(&plain(), &["1,5; 1.000"]), Ok(vec![vec![1.5, 1000.0]]));
    assert_eq!(column(&plain(), &["yes|no"]), Ok(vec![vec![true, false]]));
    assert_eq!(column(&plain(), &["1,5"]), Ok(vec![vec![1, 5]]));
    assert_eq!(column(&plain(), &["1,5", "1,2,3"]), Ok(vec![vec![1.0, 5.0], vec![1.0, 2.0, 3.0]]));
    assert_refused(column::<Vec<f64>>(&plain(), &["1,5"]), "could be one number or several");
    assert_refused(column::<Vec<u32>>(&plain(), &["1,500"]), "could be one number or several");
}

#[test]
fn a_column_with_brackets_is_never_cut() {
    assert_eq!(column::<Vec<String>>(&plain(), &["('a', 'b')"]).unwrap(), [["a", "b"]]);
    assert_eq!(column(&plain(), &["[1.500, 2]"]), Ok(vec![vec![1.5, 2.0]]));
    assert_refused(column::<Vec<String>>(&plain(), &["['a', 'b']", "c, d"]), "read: line 3");
    assert_refused(column::<Vec<String>>(&plain(), &["[Smith, John]"]), "read: line 2");
}

#[test]
fn one_call_reads_a_column_of_labels_however_often_it_is_repeated() {
    records! { struct Issue { key: String, labels: Vec<String> } }
    for builder in [plain(), plain().header("Labels[,]".parse().unwrap())] {
        for (file, labels) in
            [("Key,Labels\nA,ui\n", &["ui"][..]), ("Key,Labels,Labels\nA,ui,bug\n", &["ui", "bug"])]
        {
            assert_eq!(upload::<Issue>(&builder, file).unwrap()[0].labels, labels, "{file}");
        }
    }
}

#[test]
fn a_renamed_column_below_a_title_becomes_a_list() {
    records! { struct Answer { id: u8, tools: Vec<String> } }
    let builder = plain().rename("Which, if any?", "tools");
    let answers = upload::<Answer>(&builder, "Survey\nid,\"Which, if any?\"\n1,\"Pen, Ink\"\n");
    assert_eq!(answers.unwrap()[0].tools, ["Pen", "Ink"]);
}

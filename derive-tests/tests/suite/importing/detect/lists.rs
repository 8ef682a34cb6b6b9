use super::{column, each, plain, upload};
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
fn a_cell_that_could_be_one_number_or_several_is_an_error() {
    for cells in [&["1,500, 2,500"][..], &["1,500", "2, 3"], &["100 200 300"]] {
        assert_refused(column::<Vec<u32>>(&plain(), cells), "could be one number or several");
        assert_refused(column::<Vec<f64>>(&plain(), cells), "could be one number or several");
    }
    assert_eq!(column(&plain(), &["1 500, 2 500"]), Ok(vec![vec![1500, 2500]]));
    assert_eq!(column(&plain(), &["5 €"]), Ok(vec![vec![5]]));
    assert_eq!(column::<Vec<String>>(&plain(), &["100 200"]).unwrap(), [["100 200"]]);
}

#[test]
fn a_remark_in_parentheses_is_not_cut_unasked() {
    let outcome = column::<Vec<String>>(&plain(), &["Pen, Cup", "Ink (black, blue), Pen"]);
    assert_refused(outcome, "line 3, v: `Ink (black, blue), Pen` could be cut inside its");
    let lists = column::<Vec<String>>(&plain(), &["Ink (black), Pen (red)"]);
    assert_eq!(lists.unwrap(), [["Ink (black)", "Pen (red)"]]);
}

#[test]
fn text_with_a_decimal_comma_or_several_lines_is_not_cut_or_joined_unasked() {
    for cells in
        [&["Syrup 2,5 ml, Jab"][..], &["Syrup 2,5 ml"], &["a,b", "2,5 ml, c"], &["\"a\nb\""]]
    {
        assert_refused(column::<Vec<String>>(&plain(), cells), "could be one item or several");
    }
    let lists = column::<Vec<String>>(&plain(), &["7,8", "a,b"]).unwrap();
    assert_eq!(lists, [["7", "8"], ["a", "b"]]);
}

#[test]
fn past_the_sample_another_delimiter_or_a_bracket_is_an_error() {
    for cell in ["c; d", "c, d|e", "['c', 'd']", "{c,d}", "('c', 'd')"] {
        assert_eq!(each::<Vec<String>>(&["a, b", cell], 1)[1], None, "{cell}");
        assert_eq!(each::<Vec<String>>(&["a", cell], 1)[1], None, "{cell}");
    }
    let lists = each::<Vec<String>>(&["[x] a, b", "[y] c, d"], 1);
    assert_eq!(lists[1].as_ref().unwrap(), &["[y] c", "d"]);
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

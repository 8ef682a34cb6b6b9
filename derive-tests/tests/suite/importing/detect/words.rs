use chrono::NaiveDate;

use super::{column, each, plain, upload};
use crate::common::records;
use crate::importing::assert_refused;
use crate::spreadsheets::support::{Row, read};

#[test]
fn booleans_in_the_files_language() {
    for words in
        [["Yes", "no"], ["1", "0"], ["WAHR", "FALSCH"], ["sí", "no"], ["Да", "Нет"], ["S", "N"]]
    {
        assert_eq!(column(&plain(), &words), Ok(vec![true, false]), "{words:?}");
    }
    assert_eq!(each(&["oui", "non"], 1), [Some(true), Some(false)]);
    assert_eq!(each(&["yes", "maybe", "no"], 3), [Some(true), None, Some(false)]);
    assert_eq!(column(&plain().bool_words("0", "1"), &["0", "1"]), Ok(vec![true, false]));
}

#[test]
fn half_of_another_code_is_no_boolean() {
    assert_eq!(each::<bool>(&["F", "M", "F"], 3), [None; 3]);
    assert_eq!(each::<bool>(&["1", "2"], 2), [None; 2]);
}

#[test]
fn a_word_for_no_value_empties_an_option_that_refuses_it() {
    for word in ["NA", "n/a", "#N/A", "NULL", "-", "\"NA\"", " NA ", "  ", "\"  \""] {
        assert_eq!(column(&plain(), &[word, "2,5"]), Ok(vec![None, Some(2.5)]), "{word}");
        assert_eq!(column(&plain(), &[word, "y"]), Ok(vec![None, Some(true)]), "{word}");
        assert_eq!(column::<Option<NaiveDate>>(&plain(), &[word]), Ok(vec![None]), "{word}");
    }
    assert_refused(column::<Option<f64>>(&plain(), &["#DIV/0!"]), "read: ");
    records! { struct Count { #[serde(default)] n: u32 } }
    assert_refused(upload::<Count>(&plain(), "n\nNA\n"), "read: ");
}

#[test]
fn namibia_keeps_its_code() {
    records! { struct Place { country: Option<String>, area: Option<f64> } }
    let namibia = Place { country: Some("NA".into()), area: None };
    assert_eq!(upload(&plain(), "country,area\nNA,NA\n"), Ok(vec![namibia]));
    let nested = upload::<Row<Vec<Place>>>(&plain(), "id,v[~]^(country^area)\n1,NA^1~NO^NA\n");
    assert_refused(nested, "read: line 2, v[1].area");

    // Nor does it matter whether the start of the file has that country.
    let start = "id,v^(country^area)\n1,NO^NA\n";
    let found = plain().detect::<Row<Place>>(start.as_bytes()).unwrap();
    let later = read::<Row<Place>>(&found.builder(), "id,v^(country^area)\n2,NA^1\n");
    assert_eq!(later[0].v.country.as_deref(), Some("NA"));
    let numbers = upload::<Row<(Option<u8>, Option<u8>)>>(&plain(), "id,v^(a^b)\n1,2^NA\n");
    assert_eq!(numbers.unwrap()[0].v, (Some(2), None));
}

#[test]
fn a_word_means_no_value_only_in_the_column_where_it_was_found() {
    records! { struct Place { country: Option<String>, area: Option<f64> } }
    let found = plain().detect::<Place>(b"country,area\nNO,NA\n").unwrap();
    let other: Vec<Place> = found.builder().from_slice(b"area,country\n1,NA\n").unwrap();
    assert_eq!(other[0].country.as_deref(), Some("NA"));
}

#[test]
fn a_boolean_with_a_default_for_bad_values_gets_its_words() {
    records! { struct Bill { #[serde(deserialize_with = "csv::invalid_option")] paid: Option<bool> } }
    let bills = upload::<Bill>(&plain(), "paid\nyes\nlater\nno\nTRUE\n").unwrap();
    assert_eq!(bills, [Some(true), None, Some(false), Some(true)].map(|paid| Bill { paid }));
}

//! Empty cells, and the values that have no text.

use serde_csvpp::{ErrorKind, Quoting, WriterBuilder};

use crate::common::{read, read_error, records, round_trip};

records! {
    struct One<T> { id: u8, a: T }
    struct Pair { x: String, y: Option<u8> }
}

fn cell<T: serde::Serialize + serde::de::DeserializeOwned + PartialEq + Clone + std::fmt::Debug>(
    a: T,
) -> String {
    round_trip(&[One { id: 0, a }]).split_once("\n0,").unwrap().1.trim_end().to_owned()
}

#[test]
fn each_empty_value_has_its_spelling() {
    let empty = String::new;
    assert_eq!([cell(None::<String>), cell(empty()), cell(Vec::<u8>::new())], ["", "", ""]);
    assert_eq!(cell(Some(empty())), "\"\"");
    assert_eq!(
        [cell(vec![empty()]), cell(vec![None::<String>]), cell(vec![Vec::<u8>::new()])],
        ["\"\""; 3]
    );
    assert_eq!(cell(vec![Some(empty()), None]), "\"\"~");
    assert_eq!(cell(Some(Pair { x: empty(), y: None })), "^");
}

#[test]
fn the_two_values_with_no_spelling_are_refused() {
    let some = serde_csvpp::to_string(&[One { id: 0, a: vec![Some("")] }]).unwrap_err();
    let nested = serde_csvpp::to_string(&[One { id: 0, a: vec![vec![""]] }]).unwrap_err();
    for error in [some, nested] {
        assert_eq!((error.kind(), error.path()), (ErrorKind::Value, Some("a")));
    }
}

#[test]
fn some_of_nothing_reads_back_as_none() {
    let text = serde_csvpp::to_string(&[One { id: 0, a: Some(Vec::<u8>::new()) }]).unwrap();
    assert_eq!(read::<One<Option<Vec<u8>>>>(&text)[0].a, None);
    let cell = WriterBuilder::new().quoting(Quoting::Cell).to_vec(&[(vec![1], Some(""))]).unwrap();
    assert_eq!(
        serde_csvpp::from_slice::<Vec<(Vec<u8>, Option<String>)>>(&cell).unwrap()[0].1,
        None
    );
}

#[test]
fn quotes_around_nothing_are_none_for_a_type_that_refuses_them() {
    records! { struct Row { n: Option<u8>, day: Option<chrono::NaiveDate>, text: Option<String>, list: Vec<Option<f32>> } }
    let rows = read::<Row>("n,day,text,list[~]\n\"\",\"\",\"\",\"\"~1\n");
    assert_eq!(
        rows,
        [Row { n: None, day: None, text: Some(String::new()), list: vec![None, Some(1.0)] }]
    );
}

#[test]
fn an_empty_cell_is_a_struct_of_empty_components_and_no_number() {
    assert_eq!(read::<One<Pair>>("id,a^(x^y)\n1,\n")[0].a, Pair { x: String::new(), y: None });
    assert_eq!(read_error::<One<u8>>("id,a\n1,\n").path(), Some("a"));
    assert_eq!(read_error::<One<(String, u8)>>("id,a^(0^1)\n1,\n").path(), Some("a.1"));
}

#[test]
fn a_blank_row_is_a_record_only_if_all_fields_can_be_absent() {
    records! { struct Optional { a: Option<u8>, b: Vec<u8> } struct Lone { a: Option<u8> } }
    assert_eq!(round_trip(&[Optional { a: None, b: vec![] }]), "a,b[~]\n,\n");
    assert_eq!(round_trip(&[Lone { a: None }, Lone { a: Some(1) }]), "a\n\n1\n");
    assert_eq!(round_trip(&[Pair { x: String::new(), y: None }]), "x,y\n\"\",\n");
    assert_eq!(read::<Pair>("x,y\n,\n\n  \n"), []);
    assert_eq!(read::<Optional>("a,b[~]\n\n  \n"), []);
}

#[test]
fn no_records_are_no_bytes() {
    assert_eq!(serde_csvpp::to_string(&Vec::<Pair>::new()).unwrap(), "");
    assert_eq!(read::<Pair>(""), []);
    assert_eq!(serde_csvpp::to_string(&[(), ()]).unwrap_err().kind(), ErrorKind::Header);
}

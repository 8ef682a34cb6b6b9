//! Checking the header against the type.

use serde_csvpp::{ErrorKind, Header, Reader};

use crate::common::{read, read_error, records};

records! {
    struct Item { sku: String, qty: u32 }
    struct Order { id: u32, placed: chrono::NaiveDate, total: f64, items: Vec<Item>, note: Option<String> }
}

#[test]
fn names_match_in_any_order_and_loosely() {
    let clean = read::<Order>("id,placed,total,items[~]^(sku^qty)\n1,2026-01-02,3.5,A^4\n");
    let shuffled = "extra,Items[|]:(QTY:x:sku),TOTAL ,I-D,placed\nq,4:y:A,3.5,1,2026-01-02\n";
    assert_eq!(read::<Order>(shuffled), clean);
}

#[test]
fn an_exact_name_goes_before_a_loose_one() {
    records! { struct Row { name: String } }
    assert_eq!(read::<Row>("Name,name\na,b\n")[0].name, "b");
    assert_eq!(read_error::<Row>("Name,NAME\na,b\n").kind(), ErrorKind::Mismatch);
}

#[test]
fn one_error_lists_every_problem_even_with_no_records() {
    let error = read_error::<Order>("id[~],place,totl,items[~]^(sku^qnty)\n");
    assert_eq!(
        (error.kind(), error.line(), error.is_fatal()),
        (ErrorKind::Mismatch, Some(1), true)
    );
    let message = error.to_string();
    for part in [
        "`placed` is missing (nearest: `place`)",
        "`total` is missing (nearest: `totl`)",
        "`items.qty` is missing (nearest: `qnty`)",
        "`id` is a list in the header",
    ] {
        assert!(message.contains(part), "{message}");
    }
    assert!(!message.contains("note"), "{message}");
}

#[test]
fn the_check_can_be_called_alone() {
    let check = |text: &str| text.parse::<Header>().unwrap().check::<Order>().is_ok();
    assert!(check("id,placed,total,items[]"));
    assert!(!check("id,placed,total,items"));
    assert!(!check("id,placed,total,items^(sku^qty)"));
    assert!(!check("id,placed,items[]"));
}

#[test]
fn a_repeated_name_is_an_error_only_if_the_type_uses_it() {
    records! { struct Row { #[serde(alias = "b")] a: u8 } }
    assert_eq!(read::<Row>("x,a,x\n1,2,3\n"), [Row { a: 2 }]);
    assert!(read_error::<Row>("a,a\n").to_string().contains("twice"));
    assert!(read_error::<Row>("a,b\n").to_string().contains("same field"));
    assert_eq!(
        read_error::<std::collections::HashMap<String, u8>>("x,x\n").kind(),
        ErrorKind::Mismatch
    );
}

#[test]
fn a_header_in_which_nothing_matches_is_an_error() {
    records! { struct Row { a: Option<u8>, #[serde(default)] b: u8 } }
    assert_eq!(read::<Row>("b,x\n1,2\n"), [Row { a: None, b: 1 }]);
    assert!(read_error::<Row>("x,y\n1,2\n").to_string().contains("no name matches"));
}

#[test]
fn unknown_columns_are_refused_only_by_deny_unknown_fields() {
    records! { #[serde(deny_unknown_fields)] struct Row { a: u8 } }
    assert!(read_error::<Row>("a,b\n").to_string().contains("denies the unknown `b`"));
    assert_eq!(read::<Row>("a,\n1,\n"), [Row { a: 1 }]);
}

#[test]
fn a_header_that_says_less_than_the_type_holds_while_the_cells_are_empty() {
    records! { struct Row { id: u8, ship: Option<Item>, items: Vec<Item> } }
    let mut reader = Reader::new(&b"id,ship,items[~]\n1,,\n2,x,\n3,,y\n"[..]);
    let rows: Vec<_> = reader
        .deserialize::<Row>()
        .map(|row| row.map_err(|error| error.path().map(String::from)))
        .collect();
    let first = Row { id: 1, ship: None, items: vec![] };
    assert_eq!(rows, [Ok(first), Err(Some("ship".into())), Err(Some("items[0]".into()))]);
}

#[test]
fn a_document_is_a_sequence() {
    let item = Item { sku: "A".into(), qty: 1 };
    assert!(serde_csvpp::to_string(&item).unwrap_err().to_string().contains("sequence of records"));
    let text = "sku,qty\nA,1\nA,1\n";
    assert!(serde_csvpp::from_str::<Item>(text).unwrap_err().to_string().contains("`Vec`"));
    assert_eq!(serde_csvpp::from_str::<[Item; 2]>(text).unwrap(), [item.clone(), item]);
    assert_eq!(serde_csvpp::from_str::<[Item; 1]>(text).unwrap_err().line(), Some(3));
}

#[test]
fn a_missing_field_is_found_behind_any_other() {
    records! {
        enum Status { Open, Shut }
        #[serde(untagged)]
        enum Code { Number(u32), Pair { a: u8, b: u8 }, Text(String) }
        struct Row<T> { first: T, #[serde(default)] spare: u8, last: u8 }
    }
    let header: Header = "first".parse().unwrap();
    let outcomes = [
        header.check::<Row<Status>>(),
        header.check::<Row<Code>>(),
        header.check::<Row<chrono::NaiveDate>>(),
        header.check::<Row<Vec<u8>>>(),
    ];
    for outcome in outcomes {
        let message = outcome.unwrap_err().message();
        assert!(message.contains("`last` is missing") && !message.contains("spare"), "{message}");
    }
}

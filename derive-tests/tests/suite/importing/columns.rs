//! Nested data as dotted, numbered and repeated columns.

use std::collections::BTreeMap;

use serde_csvpp::{Header, ReaderBuilder};

use super::{assert_refused, import};
use crate::common::records;
use crate::spreadsheets::support::read;

records! {
    struct Geo { lat: f64, lon: f64 }
    struct Address { city: String, zip: String, geo: Option<Geo> }
    struct Person { id: u8, address: Option<Address> }
    struct Item { sku: String, qty: u8 }
    struct Order { items: Vec<Item> }
    struct Ticket { id: u8, tags: Vec<String> }
}

fn plain() -> ReaderBuilder {
    ReaderBuilder::new()
}

fn oslo() -> Address {
    Address { city: "Oslo".into(), zip: "0150".into(), geo: None }
}

#[test]
fn dotted_columns_fill_a_struct_at_any_depth() {
    let file = "Address.City,id,address.geo.lat,address.zip,address.geo.lon\nOslo,1,,0150,\n,2,,,\nOslo,3,1.5,0150,2\n";
    let addresses =
        import::<Person>(&plain(), file).unwrap().into_iter().map(|person| person.address);
    assert!(addresses.eq([
        Some(oslo()),
        None,
        Some(Address { geo: Some(Geo { lat: 1.5, lon: 2.0 }), ..oslo() })
    ]));
    let file = "id,address.city,address.zip,address.geo^(lat^lon)\n1,Oslo,0150,1^x\n";
    assert_refused(import::<Person>(&plain(), file), "line 2, address.geo.lon: ");
}

#[test]
fn the_header_check_knows_dotted_columns() {
    let check = |header: &str| {
        header.parse::<Header>().unwrap().check::<Person>().map_err(|it| it.to_string())
    };
    assert_eq!(check("id,address.city,address.zip"), Ok(()));
    assert_refused(check("id,address.city,address.zap"), "`address.zip` is missing");
    assert_refused(check("id,address.city,address.zip,address.zip"), "twice");
}

#[test]
fn a_field_that_has_the_dotted_name_itself_wins() {
    records! {
        struct Short { city: Option<String>, zip: String }
        struct Row { #[serde(rename = "address.city")] city: String, address: Short }
    }
    let row = import::<Row>(&plain(), "address.city,address.zip\nOslo,1\n").unwrap().remove(0);
    assert_eq!((&*row.city, row.address.city), ("Oslo", None));
}

#[test]
fn a_column_that_only_starts_like_a_field_changes_nothing() {
    records! { struct Row { name: String, address: Option<Address> } }
    let rows = import::<Row>(&plain(), "name,name.1,address.\nAda,x,y\n").unwrap();
    assert_eq!(rows, [Row { name: "Ada".into(), address: None }]);
    let names = read::<BTreeMap<String, String>>(&plain(), "a.b,a.c\n1,2\n").remove(0).into_keys();
    assert!(names.eq(["a.b", "a.c"]));
}

#[test]
fn numbered_columns_fill_a_list_without_its_empty_end() {
    for header in [
        "items[0].sku,items[0].qty,items[1].sku,items[1].qty",
        "items.0.sku,items.0.qty,items.1.sku,items.1.qty",
    ] {
        let orders =
            import::<Order>(&plain(), &format!("{header},id\nA,1,007,2,1\nB,3,,,2\n,,,,3\n"))
                .unwrap();
        assert!(orders.iter().map(|order| order.items.len()).eq([2, 1, 0]));
        assert_eq!(orders[0].items[1], Item { sku: "007".into(), qty: 2 });
        assert_refused(
            import::<Order>(&plain(), &format!("{header}\nA,1,B,x\n")),
            "items[1].qty: ",
        );
    }
    records! { struct Scores { n: Vec<Option<u8>>, grid: Vec<Vec<u8>> } }
    let row = import::<Scores>(
        &plain(),
        "n[2],n[0],n[1],n[3],grid[0][0],grid[0][1],grid[1][0]\n3,1,,,1,2,3\n",
    )
    .unwrap()
    .remove(0);
    assert_eq!((row.n, row.grid), (vec![Some(1), None, Some(3)], vec![vec![1, 2], vec![3]]));
    assert_refused(
        import::<Ticket>(&plain(), "id,tags[0],tags[4000000000]\n1,a,b\n"),
        "skip or repeat",
    );
}

#[test]
fn a_repeated_column_fills_a_list_with_its_filled_cells() {
    let tickets = import::<Ticket>(&plain(), "Tags,id,Tags,Tags\n7,1,,b\n,2,,\n").unwrap();
    assert_eq!(
        (&tickets[0].tags[..], tickets[1].tags.len()),
        (&["7".to_owned(), "b".into()][..], 0)
    );
    assert_refused(import::<Ticket>(&plain(), "id,id,tags[~]\n1,2,\n"), "twice");
}

#[test]
fn dotted_columns_fill_maps_tuples_and_enums() {
    records! {
        enum Paid { Cash, Card { number: String } }
        struct Row { stock: BTreeMap<String, u8>, span: (u8, String), paid: Paid }
    }
    let file = "stock.a,stock.b,span.0,span.1,paid.variant,paid.Card.number\n1,,2,3,Card,007\n,,2,,Cash,\n";
    let rows = import::<Row>(&plain(), file).unwrap();
    let stock = BTreeMap::from([("a".to_owned(), 1)]);
    assert_eq!(
        rows[0],
        Row { stock, span: (2, "3".into()), paid: Paid::Card { number: "007".into() } }
    );
    assert_eq!(rows[1].paid, Paid::Cash);
}

#[test]
fn strict_has_none_of_it() {
    assert_refused(import::<Ticket>(&ReaderBuilder::strict(), "id,tags,tags\n1,a,b\n"), "twice");
    assert!(import::<Ticket>(&ReaderBuilder::strict(), "id,tags\n1,[1]\n").is_err());
}

#[test]
fn numbered_columns_may_stand_in_any_order() {
    records! { struct Row { id: u8, x: Vec<Option<u8>> } }
    let random = &mut fastrand::Rng::with_seed(1);
    for count in 1..30 {
        let mut numbers = Vec::from_iter(0..count);
        random.shuffle(&mut numbers);
        let line =
            |prefix: &str| String::from_iter(numbers.iter().map(|it| format!(",{prefix}{it}")));
        let file = format!("id{}\n7{}\n", line("x."), line(""));
        assert_eq!(
            import(&plain(), &file),
            Ok(vec![Row { id: 7, x: (0..count).map(Some).collect() }])
        );
    }
    let short = import(&plain().allow_missing_fields(true), "id,x.1,x.0\n7,5\n");
    assert_eq!(short, Ok(vec![Row { id: 7, x: vec![None, Some(5)] }]));
}

#[test]
fn a_loose_prefix_that_fits_two_fields_fills_neither() {
    records! { struct Row { set_up: Vec<u8>, setup: Vec<u8> } }
    assert_refused(import::<Row>(&plain(), "set_up.0,SETUP.0\n1,2\n"), "`setup` is missing");
    let exact = import(&plain(), "setup.0,set_up.0\n1,2\n");
    assert_eq!(exact, Ok(vec![Row { set_up: vec![2], setup: vec![1] }]));
}

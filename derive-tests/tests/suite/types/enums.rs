use std::collections::BTreeMap;

use serde_csvpp::{ErrorKind, Header};

use crate::common::{read, read_error, records, round_trip, round_trip_in_every_layout};

records! {
    struct Field<T> { id: u8, a: T }
    struct Flattened<T> { id: u8, #[serde(flatten)] a: T }
    enum Payment { Cash, Card { number: String, exp: String }, Iban(String) }
}

/// As records, fields, optional fields and list items, with and without serde's buffer between.
#[track_caller]
fn everywhere<
    T: serde::Serialize + serde::de::DeserializeOwned + PartialEq + Clone + std::fmt::Debug,
>(
    values: &[T],
) {
    fn as_fields<
        T: serde::Serialize + serde::de::DeserializeOwned + PartialEq + Clone + std::fmt::Debug,
    >(
        values: Vec<T>,
    ) {
        let fields: Vec<_> = values.into_iter().map(|a| Field { id: 1, a }).collect();
        round_trip(&fields);
        records! { struct Outer<T> { #[serde(flatten)] inner: T } }
        round_trip(&fields.into_iter().map(|inner| Outer { inner }).collect::<Vec<_>>());
    }
    round_trip(values);
    values.iter().for_each(|value| as_fields(vec![value.clone()]));
    as_fields(values.to_vec());
    as_fields(vec![values.to_vec(), vec![], values.iter().rev().cloned().collect()]);
}

#[test]
fn an_enum_with_data_has_a_component_for_each_variant_that_has_some() {
    let card = Payment::Card { number: "4111".into(), exp: "0130".into() };
    let rows = [Payment::Cash, Payment::Iban("DE89".into()), card].map(|a| Field { id: 1, a });
    let header = "id,a^(variant^Card:(number:exp)^Iban)";
    assert_eq!(
        round_trip_in_every_layout(&rows),
        format!("{header}\n1,Cash^^\n1,Iban^^DE89\n1,Card^4111:0130^\n")
    );
    assert_eq!(Header::of::<Field<Payment>>().unwrap().to_string(), header);
    assert_eq!(round_trip(&rows[..1]), "id,a\n1,Cash\n");
}

#[test]
fn externally_tagged() {
    records! {
        #[allow(non_camel_case_types)]
        enum All { Unit, A(u8), B(u8), Text(String), Maybe(Option<String>), List(Vec<u8>), Pair(u8, String), Named { x: Option<u8>, y: String }, variant(u8), #[serde(rename = "1")] One }
    }
    everywhere(&[
        All::Unit,
        All::A(5),
        All::B(5),
        All::Text("5".into()),
        All::Text(String::new()),
        All::Maybe(None),
        All::Maybe(Some(String::new())),
        All::List(vec![]),
        All::List(vec![1]),
        All::Pair(1, "1".into()),
        All::Named { x: None, y: String::new() },
        All::One,
    ]);
    round_trip(&[Field { id: 1, a: All::variant(1) }]);
}

#[test]
fn data_for_another_variant_is_an_error() {
    let error =
        read_error::<Field<Payment>>("id,a^(variant^Card:(number:exp)^Iban)\n1,Cash^^DE89\n");
    assert_eq!((error.kind(), error.path()), (ErrorKind::Value, Some("a.Iban")));
}

#[test]
fn a_variant_first_seen_in_a_late_row_widens_the_header() {
    let mut rows = vec![Field { id: 1, a: Payment::Cash }; 5000];
    rows.push(Field { id: 2, a: Payment::Iban("DE89".into()) });
    assert!(round_trip(&rows).starts_with("id,a^(variant^Iban)\n1,Cash^\n"));
}

records! {
    struct Size { w: u32, label: String }
    #[serde(tag = "type")]
    enum Internal {
        Unit,
        Text { v: String, note: String },
        Number { v: u32, note: Option<String> },
        Nested { v: Vec<u8>, size: Size },
        Wrapped(Size),
        #[serde(rename = "1")] One { v: f64 },
    }
}

fn internal() -> [Internal; 8] {
    let size = Size { w: 7, label: "7".into() };
    [
        Internal::Text { v: "5".into(), note: String::new() },
        Internal::Number { v: 5, note: None },
        Internal::Unit,
        Internal::Number { v: 5, note: Some("5".into()) },
        Internal::Nested { v: vec![], size: size.clone() },
        Internal::Nested { v: vec![1, 2], size: size.clone() },
        Internal::Wrapped(size),
        Internal::One { v: 1.0 },
    ]
}

#[test]
fn internally_tagged() {
    everywhere(&internal());
    round_trip(&internal().map(|a| Flattened { id: 1, a }));
    assert_eq!(round_trip(&internal()[..3]), "type,v,note\nText,5,\nNumber,5,\nUnit,,\n");
}

#[test]
fn internally_tagged_with_deny_unknown_fields() {
    records! { #[serde(tag = "t", deny_unknown_fields)] enum Strict { A { x: String }, B { y: u8 } } }
    everywhere(&[Strict::A { x: String::new() }, Strict::B { y: 1 }, Strict::A { x: "1".into() }]);
}

#[test]
fn adjacently_tagged() {
    records! {
        #[serde(tag = "t", content = "c")]
        enum Adjacent { Unit, A(u8), B(u8), Text(String), List(Vec<String>), Pair(u8, u8), Triple(u8, u8, String), Named { x: String, y: Option<u8> }, Sized(Size), Map(BTreeMap<String, u8>) }
    }
    let values = [
        Adjacent::A(5),
        Adjacent::B(5),
        Adjacent::Unit,
        Adjacent::Text("5".into()),
        Adjacent::Text(String::new()),
        Adjacent::List(vec![]),
        Adjacent::List(vec!["1".into()]),
        Adjacent::Pair(1, 2),
        Adjacent::Named { x: "1".into(), y: None },
        Adjacent::Named { x: String::new(), y: Some(1) },
        Adjacent::Sized(Size { w: 1, label: "1".into() }),
        Adjacent::Map(BTreeMap::from([("1".into(), 1)])),
    ];
    everywhere(&values);
    round_trip(&values.clone().map(|a| Flattened { id: 1, a }));
    round_trip(&[Adjacent::Triple(1, 2, String::new()), Adjacent::Pair(1, 2)]);
    assert_eq!(round_trip(&values[..3]), "t,c\nA,5\nB,5\nUnit,\n");
    assert_eq!(read::<Adjacent>("c,t\n5,Text\n5,A\n"), [values[3].clone(), values[0].clone()]);
}

#[test]
fn untagged() {
    records! {
        #[serde(untagged)]
        enum Untagged { Flag(bool), Small(u8), Big(i64), Real(f64), Text(String), List(Vec<u8>), Point { x: u8, y: u8 }, Zip { zip: String, n: u32 }, Bare { n: u32 } }
    }
    use Untagged::*;
    everywhere(&[
        Flag(true),
        Small(5),
        Big(300),
        Small(6),
        Big(-1),
        Real(12.0),
        Text("007".into()),
        Text("1.50".into()),
        List(vec![1]),
        Point { x: 1, y: 2 },
        Zip { zip: "90210".into(), n: 90210 },
        Bare { n: 1 },
    ]);
}

#[test]
fn an_untagged_enum_takes_the_first_variant_that_fits_the_text() {
    records! { #[serde(untagged)] enum Id { Number(u8), Text(String) } #[serde(untagged)] enum Word { Text(String), Number(u8) } }
    let ids: Vec<Id> =
        read::<Field<Id>>("id,a\n1,5\n1,300\n1,6\n").into_iter().map(|row| row.a).collect();
    assert_eq!(ids, [Id::Number(5), Id::Text("300".into()), Id::Number(6)]);
    assert_eq!(read::<Field<Word>>("id,a\n1,5\n")[0].a, Word::Text("5".into()));
}

#[test]
fn externally_tagged_and_flattened() {
    records! { enum Plain { On, Off, Count(u32), Text(String), Sized(Size) } }
    let values = [
        Plain::Count(1),
        Plain::Off,
        Plain::On,
        Plain::Text("1".into()),
        Plain::Sized(Size { w: 1, label: "1".into() }),
    ];
    round_trip(&values.map(|a| Flattened { id: 1, a }));
}

#[test]
fn a_tag_of_digits_is_a_name_and_no_index() {
    records! {
        #[serde(tag = "t")]
        enum Version { Old { x: u8 }, #[serde(rename = "0")] Zero, #[serde(rename = "1")] One, #[serde(other)] Other }
    }
    everywhere(&[Version::Zero, Version::One, Version::Old { x: 1 }]);
}

#[test]
fn an_error_in_an_enum_names_its_field() {
    assert_eq!(read_error::<Field<Payment>>("id,a\n1,Iban?\n").path(), Some("a"));
    records! { enum Count { Exactly(u8) } }
    assert_eq!(read_error::<Field<Count>>("id,a\n1,Exactly\n").path(), Some("a"));
    let error = read_error::<Field<Count>>("id,a^(variant^Exactly)\n1,About^4\n");
    assert!(error.to_string().contains("unknown variant `About`"), "{error}");
}

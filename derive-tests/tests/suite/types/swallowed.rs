//! Types that drop an error and go on: untagged enums, a flattened `Option`, lenient adapters.

use crate::common::{read, records, round_trip};

records! {
    struct Field<T> { id: u8, value: T }
    struct Flat<T> { id: u8, #[serde(flatten)] value: T }
    struct Point { x: i32, label: String }
}

fn fields<T>(values: impl IntoIterator<Item = T>) -> Vec<Field<T>> {
    values.into_iter().map(|value| Field { id: 1, value }).collect()
}

fn flattened<T>(values: impl IntoIterator<Item = T>) -> Vec<Flat<T>> {
    values.into_iter().map(|value| Flat { id: 1, value }).collect()
}

fn point(label: &str) -> Point {
    Point { x: 2, label: label.into() }
}

#[test]
fn a_variant_of_empty_cells_does_not_beat_one_that_takes_the_filled_ones() {
    records! {
        #[serde(untagged)]
        enum Reply { Failed { error: String }, Page { data: Vec<Point>, next: Option<String> }, Named { name: String, n: u8, extra: u8 }, Bare { n: u8 } }
    }
    let replies = [
        Reply::Failed { error: "404".into() },
        Reply::Page { data: vec![], next: Some("2".into()) },
        Reply::Page { data: vec![point("1"), point("")], next: None },
        Reply::Named { name: String::new(), n: 1, extra: 2 },
        Reply::Bare { n: 1 },
    ];
    round_trip(&replies);
    round_trip(&fields(replies.clone()));
    round_trip(&fields([replies.to_vec()]));
}

#[test]
fn a_string_variant_does_not_take_a_structures_text() {
    records! { #[serde(untagged)] enum Any { Number(u32), Point(Point), Real(f64), Text(String) } }
    let values =
        [Any::Point(point("")), Any::Number(1), Any::Real(f64::INFINITY), Any::Text("x".into())];
    round_trip(&values);
    round_trip(&fields(values.clone()));
    round_trip(&fields(values[..1].to_vec()));
}

#[test]
fn variants_with_many_strings_of_digits_share_a_list() {
    records! {
        #[serde(untagged)]
        enum Wide { A { a: String, n: u32, b: String, m: u32 }, B { c: String, o: u32, d: String, l: Vec<String>, p: Option<u8> } }
    }
    let a = |a: &str, b: &str| Wide::A { a: a.into(), n: 1, b: b.into(), m: 2 };
    let b = |c: &str, l: Vec<String>, p| Wide::B { c: c.into(), o: 1, d: "x".into(), l, p };
    round_trip(&fields([vec![
        a("1", "2"),
        a("a", "true"),
        b("1", vec!["1".into()], None),
        b("c", vec![], Some(1)),
    ]]));
}

#[test]
fn tuple_variants_of_two_lengths_stay_apart() {
    records! { #[serde(untagged)] enum Tuple { Two(u8, String), Three(u8, u8, u8) } }
    let values = [Tuple::Two(1, "1".into()), Tuple::Three(1, 2, 3)];
    round_trip(&values);
    round_trip(&fields(values));
}

#[test]
fn a_flattened_option_is_some_whenever_its_cells_can_be_read() {
    records! {
        struct Home { no: u8, tags: Vec<u8> }
        #[serde(tag = "type")] enum Internal { A { v: u32 }, B { v: String } }
        #[serde(tag = "t", content = "c")] enum Adjacent { A(u32), B(String) }
    }
    round_trip(&flattened([Some(point("a")), Some(point("")), None, Some(point("1"))]));
    round_trip(&flattened([Some(Home { no: 1, tags: vec![] }), None]));
    round_trip(&flattened([Some(Internal::A { v: 1 }), Some(Internal::B { v: "1".into() }), None]));
    round_trip(&flattened([Some(Adjacent::A(1)), Some(Adjacent::B("1".into())), None]));
    assert_eq!(read::<Flat<Option<Point>>>("id,x,label\n1,002,a\n")[0].value, Some(point("a")));
}

#[test]
fn a_lenient_adapter_keeps_a_string_of_digits() {
    #[serde_with::serde_as]
    #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    struct Lenient {
        #[serde_as(as = "serde_with::VecSkipError<_>")]
        list: Vec<String>,
        #[serde_as(as = "serde_with::DefaultOnError")]
        text: String,
    }
    let values = [Lenient { list: vec!["1".into(), "b".into()], text: "1".into() }];
    round_trip(&values);
    round_trip(&flattened(values));
}

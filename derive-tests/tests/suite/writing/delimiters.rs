//! A structure gets a delimiter that none of its names holds.

use serde_csvpp::{Header, Value};

use crate::common::{read, records, round_trip_in_every_layout};

records! {
    struct In<T> { inner: T, n: u8 }
    struct Titled { #[serde(rename = "dc:title")] title: String, year: u16 }
    struct Reference { #[serde(rename = "$ref")] target: String, n: u8 }
    enum Link { #[serde(rename = "a^b")] Odd(u8), Plain }
}

fn within<T>(inner: T) -> In<T> {
    In { inner, n: 1 }
}

#[test]
fn names_with_a_colon_or_a_dollar_are_written() {
    let text =
        round_trip_in_every_layout(&[within(within(Titled { title: "a:b".into(), year: 2 }))]);
    assert_eq!(text, "inner^(inner$(dc:title$year)^n),n\na:b$2^1,1\n");
    let deep = within(within(within(Reference { target: "#/x".into(), n: 2 })));
    let text = round_trip_in_every_layout(&[deep]);
    assert!(text.starts_with("inner^(inner:(inner%($ref%n):n)^n),n\n"), "{text}");
    round_trip_in_every_layout(&[within(Link::Odd(1)), within(Link::Plain)]);
}

#[test]
fn a_name_changes_no_other_level() {
    let header = |header: serde_csvpp::Result<Header>| header.unwrap().to_string();
    assert_eq!(header(Header::of::<In<Titled>>()), "inner^(dc:title^year),n");
    assert_eq!(header(Header::of::<In<In<Reference>>>()), "inner^(inner:($ref:n)^n),n");
}

#[test]
fn names_with_any_delimiters_read_back_at_any_depth() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut value = Value::Text("x".into());
        for _ in 0..rng.usize(2..6) {
            let signs: String = (0..3)
                .map(|_| rng.choice("^:$%&~;|!*`".chars().collect::<Vec<_>>()).unwrap())
                .collect();
            let inner = if rng.bool() { Value::List(vec![value]) } else { value };
            value = Value::Structure(vec![
                (format!("a{signs}b"), inner),
                ("n".into(), Value::Text("1".into())),
            ]);
        }
        let text = serde_csvpp::to_string(&[&value]).unwrap();
        assert_eq!(read::<Value>(&text), [value], "{text}");
    }
}

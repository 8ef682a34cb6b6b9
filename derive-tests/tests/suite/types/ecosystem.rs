//! The types and tools of other crates.

use serde_csvpp::{Deserializer, Serializer};
use serde_json::json;

use crate::common::{records, round_trip, round_trip_in_every_layout};

records! {
    struct One<T> { a: T }
    struct Flat<T> { #[serde(flatten)] inner: One<T> }
}

/// Parses each text, and checks that it is written the same and reads back in each kind of place.
#[track_caller]
fn spelled<T>(texts: &[&str])
where
    T: std::str::FromStr<Err: std::fmt::Debug>
        + serde::Serialize
        + serde::de::DeserializeOwned
        + PartialEq
        + Clone
        + std::fmt::Debug,
{
    let values: Vec<T> = texts.iter().map(|text| text.parse().unwrap()).collect();
    let rows: Vec<_> = values.iter().map(|a| One { a: a.clone() }).collect();
    let text = round_trip_in_every_layout(&rows);
    assert_eq!(text, format!("a\n{}\n", texts.join("\n")));
    assert_eq!(
        serde_csvpp::to_string(&serde_csvpp::from_str::<Vec<One<T>>>(&text).unwrap()).unwrap(),
        text
    );
    round_trip(&rows.into_iter().map(|inner| Flat { inner }).collect::<Vec<_>>());
    round_trip_in_every_layout(&[One {
        a: Some(values.into_iter().map(|value| (Some(value), None::<T>)).collect::<Vec<_>>()),
    }]);
}

#[test]
fn chrono() {
    spelled::<chrono::NaiveDate>(&["2026-02-28"]);
    spelled::<chrono::DateTime<chrono::Utc>>(&["2026-02-28T01:02:03.004Z"]);
}

#[test]
fn jiff() {
    spelled::<jiff::Timestamp>(&["2026-02-28T01:02:03Z"]);
    spelled::<jiff::civil::Date>(&["2026-02-28"]);
}

#[test]
fn uuid_url_and_ip_address() {
    spelled::<uuid::Uuid>(&["67e55044-10b1-426f-9247-bb680e5fe0c8"]);
    spelled::<url::Url>(&["https://example.com/~a?b=c;d"]);
    spelled::<std::net::IpAddr>(&["192.0.2.1", "::1"]);
}

#[test]
fn rust_decimal_keeps_its_scale_and_digits() {
    spelled::<rust_decimal::Decimal>(&[
        "1.10",
        "100.0",
        "0.1",
        "-7",
        "1234567890123456789012345",
        "0.1234567890123456789012345",
    ]);
}

#[test]
fn indexmap_keeps_its_order() {
    let map = indexmap::indexmap! { "z".to_owned() => 1, "a".to_owned() => 2 };
    assert_eq!(round_trip(std::slice::from_ref(&map)), "z,a\n1,2\n");
    assert_eq!(round_trip(&[One { a: map }]), "a[~]^(key^value)\nz^1~a^2\n");
}

#[test]
fn serde_with_display_from_str() {
    #[serde_with::serde_as]
    #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    struct Row {
        #[serde_as(as = "serde_with::DisplayFromStr")]
        n: u128,
        #[serde_as(as = "Vec<serde_with::DisplayFromStr>")]
        flags: Vec<bool>,
    }
    records! { struct Outer { #[serde(flatten)] row: Row } }
    let row = Row { n: 5, flags: vec![true] };
    assert_eq!(round_trip(std::slice::from_ref(&row)), "n,flags[~]\n5,true\n");
    round_trip(&[Outer { row }]);
}

#[test]
fn serde_json_value() {
    let values = [
        json!(1),
        json!({ "empty": "", "none": null }),
        json!(-1.5),
        json!(1.0),
        json!("text"),
        json!("007"),
        json!(""),
        json!(true),
        json!(null),
        json!([1, "a", [2], { "k": null }]),
        json!({ "a": 1, "b": [true], "c": { "d": "e" }, "f": null }),
    ];
    round_trip(&values.clone().map(|a| One { a }));
    values.into_iter().for_each(|a| drop(round_trip(&[One { a }])));
    round_trip(&[
        json!({ "id": 1, "tags": ["a"], "geo": { "lat": 1.5 }, "note": null }),
        json!({ "id": 2, "tags": [], "geo": { "lat": 2 }, "note": "" }),
    ]);
}

#[test]
fn serde_transcode_to_and_from_json() {
    let json = r#"[{"id":1,"zip":"02101","geo":{"lat":1.5,"ok":true},"items":[]},{"id":2,"zip":"","geo":null,"items":[{"sku":"a,b"}]}]"#;
    let mut serializer = Serializer::new(Vec::new());
    serde_transcode::transcode(&mut serde_json::Deserializer::from_str(json), &mut serializer)
        .unwrap();
    let text = String::from_utf8(serializer.finish().unwrap()).unwrap();
    assert_eq!(text, "id,zip,geo^(lat^ok),items[~]^(sku)\n1,02101,1.5^true,\n2,\"\",,\"a,b\"\n");

    let mut back = Vec::new();
    serde_transcode::transcode(
        &mut Deserializer::from_reader(text.as_bytes()),
        &mut serde_json::Serializer::new(&mut back),
    )
    .unwrap();
    assert_eq!(String::from_utf8(back).unwrap(), json);
}

#[test]
fn serde_path_to_error() {
    records! { struct Item { sku: String, qty: u8 } struct Order { items: Vec<Item> } }
    let text = "items[~]^(sku^qty)\na^1\na^1~b^x\n";
    let error =
        serde_path_to_error::deserialize::<_, Vec<Order>>(&mut Deserializer::from_str(text))
            .unwrap_err();
    assert_eq!((&*error.path().to_string(), error.inner().line()), ("[1].items[1].qty", Some(3)));

    let mut deserializer = Deserializer::from_str("a\n90210\n").for_type::<Vec<Flat<String>>>();
    let rows: Vec<Flat<String>> = serde_path_to_error::deserialize(&mut deserializer).unwrap();
    assert_eq!(rows[0].inner.a, "90210");
}

#[test]
fn tools_that_watch_a_struct_see_its_names() {
    records! {
        struct Inner { v: u8 }
        struct Outer { v: Inner }
    }
    let typed = |text| serde_csvpp::Deserializer::from_str(text).for_type::<Vec<Outer>>();
    let error = serde_path_to_error::deserialize::<_, Vec<Outer>>(&mut typed("v^(v)\nx\n"));
    assert_eq!(error.unwrap_err().path().to_string(), "[0].v.v");

    let mut unused = Vec::new();
    let mut deserializer = typed("note,v^(v^w)\nlate,1^2\n");
    let rows: Vec<Outer> =
        serde_ignored::deserialize(&mut deserializer, |path| unused.push(path.to_string()))
            .unwrap();
    assert_eq!(rows, [Outer { v: Inner { v: 1 } }]);
    assert_eq!(unused, ["0.v.w", "0.note"]);
}

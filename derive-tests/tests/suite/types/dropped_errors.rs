//! Behind serde's buffer, an error that a type builds and drops is no refusal.

use std::collections::BTreeMap;
use std::fmt::{self, Debug};

use chrono::{NaiveDate, TimeDelta};
use serde::de::{DeserializeOwned, Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::common::{read, read_error, records, round_trip};

records! {
    struct Row<T> { id: u8, v: T }
    struct Flat<T> { #[serde(flatten)] inner: T }
    #[serde(untagged)] enum Reply<T> { Fail { error: String }, Has(T) }
    #[serde(try_from = "String")] struct Sku(String);
    #[serde(untagged)] enum Tags { One(String), Many(Vec<String>) }
}

impl TryFrom<String> for Sku {
    type Error = &'static str;
    fn try_from(text: String) -> Result<Self, &'static str> {
        if text.starts_with("SKU-") { Ok(Self(text)) } else { Err("no SKU") }
    }
}

/// Builds its error before it knows whether it needs it.
#[derive(Clone, Debug, PartialEq, Serialize)]
struct Percent(u8);

impl<'de> Deserialize<'de> for Percent {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = Some(u8::deserialize(deserializer)?).filter(|&it| it <= 100);
        value.map(Self).ok_or(D::Error::custom("over 100"))
    }
}

/// A visitor that does the same for each field.
#[derive(Clone, Debug, PartialEq, Serialize)]
struct Point {
    x: u8,
    label: String,
}

impl<'de> Deserialize<'de> for Point {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Fields;
        impl<'de> Visitor<'de> for Fields {
            type Value = Point;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a point")
            }
            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Point, A::Error> {
                let (mut x, mut label) = (None, None);
                while let Some(key) = map.next_key::<String>()? {
                    match &*key {
                        "x" => x = Some(map.next_value()?),
                        "label" => label = Some(map.next_value()?),
                        _ => drop(map.next_value::<serde::de::IgnoredAny>()?),
                    }
                }
                Ok(Point {
                    x: x.ok_or(A::Error::missing_field("x"))?,
                    label: label.ok_or(A::Error::missing_field("label"))?,
                })
            }
        }
        deserializer.deserialize_struct("Point", &["x", "label"], Fields)
    }
}

fn everywhere<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(value: T) {
    records! {
        struct Two<T> { a: T, zip: String, b: T }
        #[serde(tag = "t")] enum Internal<T> { A(T), B }
        enum External<T> { A(T), B(u8) }
    }
    let two = Two { a: value.clone(), zip: "90210".into(), b: value.clone() };
    round_trip(&[Flat { inner: two.clone() }]);
    round_trip(&[Some(two.clone()), None].map(|inner| Row { id: 1, v: Flat { inner } }));
    round_trip(&[Internal::A(two.clone()), Internal::B]);
    round_trip(&[External::A(value.clone()), External::B(1)].map(|inner| Flat { inner }));
    round_trip(&[Reply::Has(two), Reply::Fail { error: "404".into() }]);
    round_trip(&[Reply::Has(value), Reply::Fail { error: "404".into() }].map(|v| Row { id: 1, v }));
}

#[test]
fn a_number_that_builds_its_error_early() {
    everywhere(Percent(7));
}

#[test]
fn a_tuple_that_builds_its_error_early() {
    everywhere(TimeDelta::milliseconds(1500));
}

#[test]
fn a_struct_that_builds_its_errors_early() {
    everywhere(Point { x: 1, label: "2".into() });
}

#[test]
fn its_real_refusal_is_still_an_error() {
    let text = "id,v,error\n1,101,\n";
    assert_eq!(read_error::<Flat<Row<Percent>>>(text).path(), Some("v"));
    assert_eq!(read_error::<Flat<Option<Row<Percent>>>>(text).path(), Some("v"));
    assert_eq!(read_error::<Reply<Row<Percent>>>(text).line(), Some(2));
    let text = "id,v^(0^1)\n1,1^2000000000\n";
    assert_eq!(read_error::<Flat<Option<Row<TimeDelta>>>>(text).path(), Some("v"));
}

#[test]
fn an_empty_cell_does_not_make_a_variant_win_that_drops_a_bad_one() {
    assert_eq!(read_error::<Reply<Row<u8>>>("id,v,error\n1,x,\n").line(), Some(2));
    assert_eq!(read_error::<Reply<Row<Sku>>>("id,v,error\n1,x,\n").line(), Some(2));
    // No variant has a use for the note.
    let fail = Reply::Fail { error: String::new() };
    assert_eq!(read::<Reply<Row<u8>>>("id,v,error,note\n,,,late\n"), [fail]);
}

#[test]
fn a_variant_that_takes_the_cell_as_it_is_comes_before_another_spelling() {
    records! { #[serde(untagged)] enum When<T> { Date(NaiveDate), Other(T) } }
    let date = NaiveDate::from_ymd_opt(2024, 3, 5).unwrap();
    round_trip(&[When::Other("5 Mar 2024".to_owned()), When::Date(date)].map(|v| Row { id: 1, v }));
    round_trip(&[When::Other(20_240_305_u64), When::Date(date)].map(|v| Row { id: 1, v }));
    assert_eq!(read::<Row<When<u64>>>("id,v\n1,5 Mar 2024\n")[0].v, When::Date(date));
}

#[test]
fn a_variant_that_refuses_few_values_is_still_asked() {
    records! {
        #[serde(try_from = "u16")] struct Port(u16);
        #[serde(try_from = "String")] struct Short(String);
        #[serde(untagged)] enum Address { Port(Port), Name(String) }
        #[serde(untagged)] enum Code { Short(Short), Number(u32), Long(String) }
    }
    impl TryFrom<u16> for Port {
        type Error = &'static str;
        fn try_from(port: u16) -> Result<Self, &'static str> {
            if port == 666 { Err("blocked") } else { Ok(Self(port)) }
        }
    }
    impl TryFrom<String> for Short {
        type Error = &'static str;
        fn try_from(text: String) -> Result<Self, &'static str> {
            if text.len() > 3 { Err("too long") } else { Ok(Self(text)) }
        }
    }
    let rows = [Address::Name("666".into()), Address::Port(Port(80))].map(|v| Row { id: 1, v });
    round_trip(&rows);
    round_trip(&rows.map(|inner| Flat { inner }));
    round_trip(&[Code::Number(12345), Code::Short(Short("12".into()))].map(|v| Row { id: 1, v }));
}

#[test]
fn a_real_cell_outranks_what_made_up_ones_have_shown() {
    #[derive(Debug, PartialEq)]
    struct Limit(Option<u64>);
    impl<'de> Deserialize<'de> for Limit {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_any(Limit(None))
        }
    }
    impl Visitor<'_> for Limit {
        type Value = Self;
        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a count")
        }
        fn visit_u64<E>(self, count: u64) -> Result<Self, E> {
            Ok(Self(Some(count)))
        }
        fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<Self, E> {
            let refusal = || E::invalid_type(serde::de::Unexpected::Str(text), &self);
            if text == "unlimited" { Ok(Self(None)) } else { Err(refusal()) }
        }
    }
    let text = "id,v\n1,007\n2,unlimited\n";
    let rows = [Row { id: 1, v: Limit(Some(7)) }, Row { id: 2, v: Limit(None) }];
    assert_eq!(read::<Row<Limit>>(text), rows);
    assert_eq!(read::<Flat<Row<Limit>>>(text), rows.map(|inner| Flat { inner }));
    assert_eq!(read_error::<Flat<Row<Limit>>>("id,v\n1,few\n").path(), Some("v"));
}

#[test]
fn the_record_that_supplies_a_value_makes_no_difference() {
    records! {
        struct Stock { sku: Sku, tags: Tags }
        struct Reversed { tags: Tags, sku: Sku }
    }
    let tags = [Tags::Many(vec!["1".into(), "b".into()]), Tags::One("1".into())];
    let sku = || Sku("SKU-1".into());
    round_trip(&tags.clone().map(|tags| Flat { inner: Stock { sku: sku(), tags } }));
    round_trip(&tags.map(|tags| Flat { inner: Some(Reversed { sku: sku(), tags }) }));
}

#[test]
fn a_default_for_bad_values_in_a_flattened_option() {
    #[serde_with::serde_as]
    #[derive(Debug, PartialEq, Deserialize)]
    struct Stock {
        sku: Sku,
        #[serde_as(as = "serde_with::DefaultOnError")]
        count: u8,
    }
    let stock = |count| Some(Stock { sku: Sku("SKU-1".into()), count });
    for (rows, expected) in [
        ("1,SKU-1,\n2,SKU-1,7\n3,,\n4,SKU-1,x\n", [stock(0), stock(7), None, stock(0)]),
        ("3,,\n2,SKU-1,7\n4,SKU-1,x\n1,SKU-1,\n", [None, stock(7), stock(0), stock(0)]),
    ] {
        let found = read::<Flat<Option<Stock>>>(&format!("id,sku,count\n{rows}"));
        assert_eq!(found.into_iter().map(|it| it.inner).collect::<Vec<_>>(), expected);
    }
    assert_eq!(read_error::<Flat<Option<Stock>>>("id,sku,count\n1,,7\n").path(), Some("sku"));
}

#[test]
fn an_absent_option_does_not_hide_the_error_of_a_later_one() {
    records! { struct Pair { x: u8, y: u8 } }
    let error = read_error::<Row<Vec<Flat<Option<Pair>>>>>("id,v[~]^(x^y)\n1,^~5^\n");
    assert_eq!(error.path(), Some("v[1].y"));
}

#[test]
fn a_list_in_brackets_fits_a_variant_as_a_declared_one_does() {
    records! { #[serde(untagged)] enum List { Numbers { v: Vec<u32> }, Texts { v: Vec<String> } } }
    assert_eq!(read::<List>("v\n[007]\n"), [List::Texts { v: vec!["007".into()] }]);
}

#[test]
fn a_map_in_a_map_is_tried_without_its_empty_entries_too() {
    /// Refuses an entry whose value is the default.
    #[derive(Debug, PartialEq)]
    struct Full<T>(BTreeMap<String, T>);
    impl<'de, T: Deserialize<'de> + Default + PartialEq> Deserialize<'de> for Full<T> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let map = BTreeMap::<String, T>::deserialize(deserializer)?;
            let is_full = map.values().all(|value| *value != T::default());
            if is_full { Ok(Self(map)) } else { Err(D::Error::custom("not full")) }
        }
    }
    let inner = Full(BTreeMap::from([("x".to_owned(), "1".to_owned())]));
    let outer = Full(BTreeMap::from([("a".to_owned(), Some(inner))]));
    assert_eq!(read::<Full<Option<Full<String>>>>("a^(x^y),b^(x^y)\n1^,\n"), [outer]);
}

#[test]
fn a_field_may_have_the_name_of_the_content_around_it() {
    records! {
        struct Chunk { data: String, size: u8 }
        #[serde(tag = "type", content = "data")] enum Message { Many(Vec<Chunk>), One(Chunk), Stop }
    }
    let chunk = || Chunk { data: "1".into(), size: 2 };
    let messages = [Message::Many(vec![chunk(), chunk()]), Message::One(chunk()), Message::Stop];
    round_trip(&messages[..1]);
    round_trip(&messages);
    round_trip(&messages.clone().map(|v| Row { id: 1, v }));
    round_trip(&messages.map(|inner| Flat { inner }));
}

#[test]
fn a_variant_with_no_content_reads_beside_content_of_any_one_shape() {
    fn beside<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(content: T) {
        records! { #[serde(tag = "type", content = "data")] enum Message<T> { Stop, Go(T) } }
        let messages = [Message::Go(content), Message::Stop];
        round_trip(&messages);
        round_trip(&messages.clone().map(|v| Row { id: 1, v }));
        round_trip(&messages.clone().map(|inner| Flat { inner }));
        round_trip(&[Row { id: 1, v: messages.to_vec() }]);
    }
    let row = || Row { id: 1, v: "a".to_owned() };
    beside(String::new());
    beside(Vec::<String>::new());
    beside(vec![1_u8, 2]);
    beside(vec![vec![1_u8]]);
    beside(vec![row()]);
    beside(row());
    beside((1_u8, 2_u8));
    beside(BTreeMap::from([("k".to_owned(), 1_u8)]));
    beside(Tags::Many(vec!["a".into()]));
}

#[test]
fn the_work_for_a_recursive_untagged_enum_does_not_double_with_each_level() {
    records! {
        #[serde(untagged)]
        enum Json { Null, Bool(bool), Number(f64), Text(String), List(Vec<Json>), Map(BTreeMap<String, Json>) }
    }
    thread_local!(static RUNS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
    #[derive(Debug, PartialEq)]
    struct Counted(Row<Json>);
    impl<'de> Deserialize<'de> for Counted {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            RUNS.set(RUNS.get() + 1);
            Row::deserialize(deserializer).map(Self)
        }
    }
    let runs = |depth| {
        let wrap = |inner, _| Json::Map(BTreeMap::from([("k".to_owned(), inner)]));
        let row = Row { id: 1, v: (0..depth).fold(Json::Number(1.5), wrap) };
        let text = serde_csvpp::to_string(&[&row]).unwrap();
        RUNS.set(0);
        assert_eq!(read::<Counted>(&text), [Counted(row)]);
        RUNS.get()
    };
    let (five, ten) = (runs(5), runs(10));
    assert!(ten < 3 * five, "{five} runs, and then {ten}");
}

#[test]
fn features_of_which_only_some_have_an_id() {
    use geojson_0_24::feature::Id;
    use geojson_0_24::{Feature, Geometry, Value};
    let geometry = Some(Geometry::new(Value::Point(vec![1.5, 2.5])));
    let feature = |id| Feature { id, geometry: geometry.clone(), ..Feature::default() };
    let [text, none, number] =
        [Some(Id::String("a".into())), None, Some(Id::Number(7.into()))].map(feature);
    round_trip(&[text, none, number, Feature::default()]);
}

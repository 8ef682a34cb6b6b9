//! A cell means the same with and without `flatten`.

use std::cell::Cell;
use std::collections::BTreeMap;

use serde_csvpp::{Reader, ReaderBuilder};

use crate::common::{read, read_error, records, round_trip, round_trip_in_every_layout};

records! { struct Flat<T> { #[serde(flatten)] inner: T } }

/// Reads `text` with and without `flatten`.
#[track_caller]
fn both<T: serde::de::DeserializeOwned + PartialEq + std::fmt::Debug>(text: &str) -> Vec<T> {
    let plain = read::<T>(text);
    assert_eq!(read::<Flat<T>>(text).into_iter().map(|flat| flat.inner).collect::<Vec<_>>(), plain);
    plain
}

#[test]
fn digits_fill_whatever_the_field_is() {
    records! { struct Row { zip: String, count: u32, same: String, price: f64, whole: i8, flag: bool, word: String, letter: char } }
    let rows = both::<Row>(
        "zip,count,same,price,whole,flag,word,letter\n90210,90210,90210,1.50,12.0,TRUE,true,5\n02101, 7 ,1.5,2,-0,false,NaN,x\n1,1,1,inf,1,true,1e3,1\n",
    );
    assert_eq!(
        (&*rows[0].zip, rows[0].count, rows[0].price, &*rows[1].zip),
        ("90210", 90210, 1.5, "02101")
    );
}

#[test]
fn an_empty_cell_is_what_the_fields_type_says() {
    fn seven() -> u8 {
        7
    }
    fn usd() -> String {
        "USD".into()
    }
    records! {
        struct Geo { lat: Option<u8>, name: String }
        struct Row { id: u8, a: Option<String>, b: String, c: Vec<u8>, #[serde(default = "seven")] d: u8, #[serde(default = "usd")] e: String,
            f: Option<Vec<u8>>, g: Geo, h: Option<Geo>, i: BTreeMap<String, u8>, j: (), k: (String, Option<u8>), l: Vec<Option<String>>, m: Option<u8>, n: Option<chrono::NaiveDate> }
    }
    let header =
        "id,a,b,c[~],d,e,f[~],g^(lat^name),h^(lat^name),i[~]^(key^value),j,k^(0^1),l[~],m,n";
    let rows = both::<Row>(&format!(
        "{header}\n1,,,,,,,,,,,,,,\n2,\"\",\"\",1,2,x,3,^,^,5^5,,^,~\"\"~1,\"\",\"\"\n"
    ));
    assert_eq!((&rows[0].a, &*rows[0].b, rows[0].d, &*rows[0].e), (&None, "", 7, ""));
}

#[test]
fn containers_keep_their_meaning_where_their_names_suggest_another() {
    records! {
        struct Entry { key: String, value: u8 }
        struct Boxed { item: Vec<u8> }
        struct Model { variant: String, size: Option<u8> }
        struct Row { a: Vec<Entry>, b: BTreeMap<String, u8>, c: Vec<Boxed>, d: Vec<Vec<u8>>, e: Model }
    }
    both::<Row>(
        "a[~]^(key^value),b[~]^(key^value),c[~]^(item[;]),d[~]^(item[;]),e^(variant^size)\n1^1,1^1,1;2,1;2,x^\n",
    );
}

#[test]
fn bytes_and_decimals_are_not_taken_for_text_and_floats() {
    records! { struct Row { #[serde(with = "serde_bytes")] a: Vec<u8>, b: rust_decimal::Decimal } }
    let text = "a,b\n00ff,1.0\n12,1.10\n,1234567890123456789012.345\n";
    assert_eq!(both::<Row>(text)[1].a, [0x12]);
    assert_eq!(serde_csvpp::to_string(&read::<Flat<Row>>(text)).unwrap(), text);
}

#[test]
fn names_match_as_they_do_without_it() {
    records! { struct Row { first_name: String, nick_name: Option<String>, #[serde(alias = "years")] age: String, #[serde(rename = "speed[%]")] speed: Option<u8>, #[serde(rename = "mass(kg)")] mass: f32 } }
    let rows = both::<Row>(
        "First Name,NICK-NAME,years,speed[%],mass(kg),other\nAl,,,,1,x\nBo,B,7,5,2.5,y\n",
    );
    assert_eq!((rows[1].nick_name.as_deref(), rows[1].speed), (Some("B"), Some(5)));
}

#[test]
fn a_list_is_not_dropped_for_an_optional_scalar() {
    records! { struct Row { id: u8, tags: Option<String> } }
    assert_eq!(read_error::<Flat<Row>>("id,tags[~]\n1,a~b\n").path(), Some("tags"));
}

#[test]
fn settings_for_numbers_apply_too() {
    records! { struct Row { a: f64, b: u32, c: String, d: bool, e: rust_decimal::Decimal } }
    let builder = ReaderBuilder::new().decimal_comma(true).digit_grouping('.').bool_words("1", "0");
    let bytes = b"a;b;c;d;e\n1.234,5;1.234;1,5;1;1.234\n2,5;2;2;0;0,10\n";
    let plain: Vec<Row> = builder.clone().from_slice(bytes).unwrap();
    let flat: Vec<Flat<Row>> = builder.from_slice(bytes).unwrap();
    assert_eq!(
        serde_csvpp::to_string(&plain).unwrap(),
        "a,b,c,d,e\n1234.5,1234,\"1,5\",true,1234\n2.5,2,2,false,0.10\n"
    );
    assert_eq!(serde_csvpp::to_string(&flat).unwrap(), serde_csvpp::to_string(&plain).unwrap());
}

#[test]
fn it_nests_and_takes_a_catch_all_map() {
    records! {
        struct Geo { lat: f64, code: String }
        struct Stop { name: String, #[serde(flatten)] geo: Geo }
        struct Row { id: u8, #[serde(flatten)] geo: Geo, stops: Vec<Flat<Stop>>, #[serde(flatten)] rest: BTreeMap<String, String> }
    }
    let stop = Stop { name: "1".into(), geo: Geo { lat: 1.0, code: String::new() } };
    let row = |rest: &[(&str, &str)]| Row {
        id: 1,
        geo: stop.geo.clone(),
        stops: vec![Flat { inner: stop.clone() }],
        rest: rest.iter().map(|(k, v)| (k.to_string(), v.to_string())).collect(),
    };
    let text = round_trip_in_every_layout(&[row(&[("x", "1")]), row(&[("y", "true")])]);
    assert_eq!(
        text,
        "id,lat,code,stops[~]^(name^lat^code),x,y\n1,1.0,,1^1.0^,1,\n1,1.0,,1^1.0^,,true\n"
    );
    round_trip(&[row(&[("x", ""), ("speed[%]", "5%6")]), row(&[])]);
}

#[test]
fn a_value_that_takes_anything_keeps_its_numbers_beside_a_string() {
    records! { struct Row { zip: String, any: serde_json::Value, #[serde(flatten)] rest: BTreeMap<String, serde_json::Value> } }
    round_trip(&[Flat {
        inner: Row {
            zip: "5".into(),
            any: 5.into(),
            rest: BTreeMap::from([("x".into(), 5.into())]),
        },
    }]);
}

#[test]
fn a_retry_is_paid_once_for_a_column_and_not_for_each_row() {
    thread_local!(static ATTEMPTS: Cell<usize> = const { Cell::new(0) });
    records! { struct Row { zip: String, count: u32, price: f64, note: String } }
    struct Counted;
    impl<'de> serde::Deserialize<'de> for Counted {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            ATTEMPTS.set(ATTEMPTS.get() + 1);
            Flat::<Row>::deserialize(deserializer).map(|_| Self)
        }
    }
    let text = "zip,count,price,note\n".to_owned() + &"90210,90210,1.50,\n".repeat(1000);
    assert_eq!(Reader::new(text.as_bytes()).deserialize::<Counted>().flatten().count(), 1000);
    assert!(ATTEMPTS.replace(0) < 1050);
    assert_eq!(serde_csvpp::from_str::<Vec<Counted>>(&text).unwrap().len(), 1000);
    assert!(ATTEMPTS.get() < 1050);
}

#[test]
fn a_wide_catch_all_takes_few_attempts() {
    records! { struct Row { id: u32, #[serde(flatten)] rest: BTreeMap<String, String> } }
    for value in [|_| 7, |column| column] {
        let rest = (0..3000)
            .map(|column: u32| (format!("c{column}"), value(column).to_string()))
            .collect();
        round_trip(&[Flat { inner: Row { id: 7, rest } }]);
    }
}

use serde_csvpp::Header;

use crate::common::{read, read_error, records, round_trip, round_trip_in_every_layout};

#[test]
fn rename_and_alias_give_one_column_under_the_real_name() {
    records! {
        #[serde(rename_all = "SCREAMING-KEBAB-CASE")] enum Kind { OnHold, #[serde(alias = "finished")] Done }
        #[serde(rename_all = "camelCase")]
        struct Row { order_id: u8, #[serde(rename = "state", alias = "kind", alias = "type")] kind: Kind }
    }
    assert_eq!(Header::of::<Row>().unwrap().to_string(), "orderId,state");
    assert_eq!(
        round_trip(&[Row { order_id: 1, kind: Kind::OnHold }]),
        "orderId,state\n1,ON-HOLD\n"
    );
    assert_eq!(read::<Row>("orderId,type\n1,finished\n"), [Row { order_id: 1, kind: Kind::Done }]);
}

#[test]
fn a_default_fills_an_absent_column_and_an_empty_cell() {
    fn seven() -> u8 {
        7
    }
    records! {
        #[derive(Default)] struct Geo { lat: u8, #[serde(default = "seven")] alt: u8 }
        struct Row { id: u8, #[serde(default = "seven")] qty: u8, #[serde(default)] geo: Geo, #[serde(default)] day: chrono::NaiveDate }
    }
    let row = |qty, lat, alt| Row { id: 1, qty, geo: Geo { lat, alt }, day: Default::default() };
    assert_eq!(read::<Row>("id\n1\n"), [row(7, 0, 0)]);
    let text = "id,qty,geo^(lat^alt),day\n1,2,3^4,1970-01-01\n1,,,\n1,2,3^,\n";
    assert_eq!(read::<Row>(text), [row(2, 3, 4), row(7, 0, 0), row(2, 3, 7)]);
    assert_eq!(read_error::<Row>(&format!("{text}1,2,^4,\n")).path(), Some("geo.lat"));
    assert_eq!(read_error::<Row>(&format!("{text},2,,\n")).path(), Some("id"));
}

#[test]
fn skipped_fields_never_shift_a_column() {
    records! {
        struct Row {
            #[serde(skip)] cache: u8,
            #[serde(default, skip_serializing_if = "Option::is_none")] a: Option<u8>,
            #[serde(default, skip_serializing_if = "Vec::is_empty")] b: Vec<u8>,
            #[serde(default, skip_serializing_if = "std::ops::Not::not")] c: bool,
            d: u8,
        }
    }
    let bare = Row { cache: 0, a: None, b: vec![], c: false, d: 4 };
    let full = Row { a: Some(1), b: vec![2], c: true, ..bare };
    assert_eq!(round_trip(&[bare.clone(), full]), "a,b[~],c,d\n,,,4\n1,2,true,4\n");
    assert_eq!(round_trip(&[bare]), "a,b,c,d\n,,,4\n");
}

#[test]
fn transparent_with_from_and_into() {
    mod upper {
        pub fn serialize<S: serde::Serializer>(
            text: &str,
            serializer: S,
        ) -> Result<S::Ok, S::Error> {
            serializer.serialize_str(&text.to_uppercase())
        }
        pub fn deserialize<'de, D: serde::Deserializer<'de>>(
            deserializer: D,
        ) -> Result<String, D::Error> {
            <String as serde::Deserialize>::deserialize(deserializer)
                .map(|text| text.to_lowercase())
        }
    }
    records! {
        #[serde(transparent)] struct Tags { all: Vec<u8> }
        #[serde(from = "(u8, u8)", into = "(u8, u8)")] struct Span { from: u8, to: u8 }
        struct Row { tags: Tags, span: Span, #[serde(with = "upper")] code: String }
    }
    impl From<(u8, u8)> for Span {
        fn from((from, to): (u8, u8)) -> Self {
            Self { from, to }
        }
    }
    impl From<Span> for (u8, u8) {
        fn from(span: Span) -> Self {
            (span.from, span.to)
        }
    }
    let row = Row { tags: Tags { all: vec![1, 2] }, span: (3, 4).into(), code: "ab".into() };
    assert_eq!(round_trip(&[row]), "tags[~],span^(0^1),code\n1~2,3^4,AB\n");
}

#[test]
fn a_swallowed_error_does_not_shift_the_next_field() {
    records! { struct Row { #[serde(deserialize_with = "csv::invalid_option")] a: Option<Vec<u8>>, b: u8 } }
    assert_eq!(read::<Row>("a[~],b\n1~x~3,4\n"), [Row { a: None, b: 4 }]);
}

#[test]
fn a_field_renamed_to_a_declaration_takes_its_delimiters() {
    records! {
        struct Geo { lat: u8, lon: u8 }
        struct Row { #[serde(rename = "phone[|]")] phone: Vec<String>, #[serde(rename = "geo:(lon:lat)")] geo: Option<Geo>, #[serde(rename = "stops[;]")] stops: Vec<Geo> }
    }
    let geo = Geo { lat: 1, lon: 2 };
    let rows =
        [Row { phone: vec!["a~b".into(), "c".into()], geo: Some(geo.clone()), stops: vec![geo] }];
    let header = "phone[|],geo:(lon:lat),stops[;]^(lat^lon)";
    assert_eq!(round_trip_in_every_layout(&rows), format!("{header}\na~b|c,2:1,1^2\n"));
    assert_eq!(Header::of::<Row>().unwrap().to_string(), header);
    assert_eq!(read::<Row>("phone[!],geo(lat^lon),stops[](lat^lon)\na~b!c,1^2,1^2\n"), rows);
}

#[test]
fn a_scalar_named_like_a_declaration_is_never_split() {
    records! {
        struct Inner { #[serde(rename = "mass(kg)")] mass: String, #[serde(rename = "rate[%]")] rate: String }
        struct Row {
            #[serde(rename = "speed[%]")] speed: String, #[serde(rename = "weight(kg)")] weight: Option<String>,
            #[serde(rename = "f()")] call: u8, #[serde(rename = "Price(USD)")] price: rust_decimal::Decimal, inner: Inner,
        }
    }
    let inner = Inner { mass: "1".into(), rate: "5%6".into() };
    let row =
        Row { speed: "5%, 6%".into(), weight: Some("a^b".into()), call: 1, price: 2.into(), inner };
    let text = round_trip_in_every_layout(&[Row { weight: None, ..row.clone() }, row]);
    assert!(
        text.starts_with("speed[%],weight(kg),f(),Price(USD),inner^(mass(kg)^rate[%])\n"),
        "{text}"
    );
}

#[test]
fn for_type_also_writes_what_the_type_does_not_read() {
    records! {
        #[serde(tag = "kind")] struct Row { a: u8, #[serde(skip_deserializing)] total: u8 }
        struct Other { b: u8 }
    }
    let mut writer = serde_csvpp::Writer::for_type::<Row>(Vec::new()).unwrap();
    writer.serialize(&Row { a: 1, total: 2 }).unwrap();
    assert_eq!(writer.finish().unwrap(), b"a,kind,total\n1,Row,2\n");
    let mut writer = serde_csvpp::Writer::for_type::<Row>(Vec::new()).unwrap();
    assert_eq!(writer.serialize(&Other { b: 1 }).unwrap_err().path(), Some("b"));
}

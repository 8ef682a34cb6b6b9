//! Structs as dotted columns.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_csvpp::{ErrorKind, Header, QuoteStyle, Quoting, ReaderBuilder, Value, WriterBuilder};

use crate::common::{read, records};
use crate::spreadsheets::support::{Pair, Row, pair, row, strings, write, write_and_read};

records! {
    struct Order { id: u32, ship: Option<Address>, items: Vec<Geo>, pay: Payment }
    struct Address { city: String, lines: Vec<String>, geo: Option<Geo> }
    struct Geo { lat: f64, lon: f64 }
    enum Payment { Cash, Card { number: String, expiry: (u8, u8) } }
}

fn spread() -> WriterBuilder {
    WriterBuilder::new().spread(true)
}

fn orders() -> [Order; 3] {
    let geo = Geo { lat: 1.5, lon: -2.0 };
    let ship =
        Address { city: "Oslo^, N".into(), lines: strings(&["a", "b"]), geo: Some(geo.clone()) };
    let card = Payment::Card { number: "41".into(), expiry: (1, 30) };
    [
        Order { id: 1, ship: None, items: vec![], pay: Payment::Cash },
        Order {
            id: 2,
            ship: Some(Address { geo: None, ..ship.clone() }),
            items: vec![],
            pay: Payment::Cash,
        },
        Order { id: 3, ship: Some(ship), items: vec![geo], pay: card },
    ]
}

const SPREAD: &str = "id,ship.city,ship.lines[~],ship.geo.lat,ship.geo.lon,items[~]^(lat^lon),\
                      pay.variant,pay.Card.number,pay.Card.expiry.0,pay.Card.expiry.1\n\
                      1,,,,,,Cash,,,\n\
                      2,\"Oslo^, N\",a~b,,,,Cash,,,\n\
                      3,\"Oslo^, N\",a~b,1.5,-2.0,1.5^-2.0,Card,41,1,30\n";

#[test]
fn every_source_of_the_header_gives_the_same_file() {
    let dotted: Header = SPREAD.lines().next().unwrap().parse().unwrap();
    let nested = "id,ship^(city^lines[~]^geo:(lat:lon)),items[~]^(lat^lon),pay^(variant^Card:(number:expiry$(0$1)))";
    for builder in [
        spread(),
        spread().for_type::<Order>(),
        spread().header(Header::of::<Order>().unwrap()),
        spread().header(nested.parse().unwrap()),
        spread().header(dotted.clone()),
        WriterBuilder::new().header(dotted),
    ] {
        assert_eq!(write(&builder, &orders()), SPREAD);
    }
    assert_eq!(read::<Order>(SPREAD), orders());
}

#[test]
fn dotted_columns_may_stand_anywhere_and_match_loosely() {
    let builder = WriterBuilder::new().header("V.b,spare,ID,V.A".parse().unwrap());
    assert_eq!(
        write(&builder, &[row(Some(pair("x", "y, z"))), row(None)]),
        "V.b,spare,ID,V.A\n\"y, z\",,1,x\n,,1,\n"
    );
    let quoted = builder.quote_style(QuoteStyle::Always).has_header(false);
    assert_eq!(
        write(&quoted, &[row(Some(pair("x", ""))), row(None)]),
        "\"\",\"\",\"1\",\"x\"\n\"\",\"\",\"1\",\"\"\n"
    );

    let error = WriterBuilder::new()
        .header("id,v.a".parse().unwrap())
        .to_vec(&[row(pair("x", "y"))])
        .unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Mismatch, Some("v.b")));
}

#[test]
fn untyped_records_are_spread() {
    let values: Vec<Value> = read("id,v^(a^b[;])\n1,x^y;z\n2,\n");
    assert_eq!(write(&spread(), &values), "id,v.a,v.b[~]\n1,x,y~z\n2,,\n");
}

#[test]
fn what_a_map_holds_stays_in_one_cell() {
    let records = [BTreeMap::from([("k".to_owned(), pair("x", "y"))])];
    assert_eq!(write(&spread(), &records), "k^(a^b)\nx^y\n");
}

#[test]
fn some_of_a_struct_with_no_text_is_refused() {
    let empty = Address { city: String::new(), lines: vec![], geo: None };
    for builder in
        [spread(), spread().null_marker("NULL"), spread().quote_style(QuoteStyle::Always)]
    {
        let error = builder.clone().to_vec(&[row(Some(&empty))]).unwrap_err();
        assert_eq!((error.kind(), error.path()), (ErrorKind::Value, Some("v")), "{error}");
        builder.to_vec(&[row(&empty)]).unwrap();
    }
    let record = row(Some((Some(""), None::<u8>)));
    assert!(spread().quoting(Quoting::Cell).to_vec(&[record]).is_err());
}

#[test]
fn names_that_would_not_read_back_are_refused() {
    #[derive(Serialize)]
    struct Clash {
        #[serde(flatten)]
        row: Row<Geo>,
        #[serde(rename = "v.lat", skip_serializing_if = "Option::is_none")]
        twin: Option<u8>,
    }
    #[derive(Serialize)]
    struct Open {
        v: Geo,
        #[serde(flatten)]
        rest: BTreeMap<&'static str, u8>,
    }
    let geo = || Geo { lat: 1.0, lon: 2.0 };
    let error = spread().to_vec(&[Clash { row: row(geo()), twin: Some(1) }]).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Header, Some("v.lat")));
    let error = spread().to_vec(&[Open { v: geo(), rest: [("v.note", 1)].into() }]).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Header, Some("v.note")));
    assert!(WriterBuilder::strict().spread(true).to_vec(&[row(geo())]).is_err());
}

#[test]
fn records_are_appended_to_dotted_columns() {
    for builder in [
        WriterBuilder::new(),
        WriterBuilder::new().for_type::<Order>(),
        spread().header(Header::of::<Order>().unwrap()),
    ] {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, SPREAD.lines().next().unwrap()).unwrap();
        let mut writer = builder.append_to_path(&file).unwrap();
        orders().iter().for_each(|order| writer.serialize(order).unwrap());
        writer.finish().unwrap();
        assert_eq!(std::fs::read_to_string(&file).unwrap(), SPREAD);
    }
}

#[track_caller]
fn reads_back<T: Serialize + serde::de::DeserializeOwned + PartialEq + std::fmt::Debug>(
    records: &[T],
) {
    write_and_read(&spread(), &ReaderBuilder::new(), records);
    write_and_read(&spread().for_type::<T>(), &ReaderBuilder::new(), records);
    write_and_read(
        &WriterBuilder::spreadsheet().spread(true),
        &ReaderBuilder::spreadsheet(),
        records,
    );
}

#[test]
fn buffered_types_read_back() {
    records! {
        #[serde(tag = "kind")]
        enum Internal { Idle, At { geo: Geo, name: String } }
        #[serde(tag = "t", content = "c")]
        enum Adjacent { Nothing, At(Geo) }
        #[serde(untagged)]
        enum Untagged { At(Geo), Named(Pair) }
        struct Flat { #[serde(flatten)] row: Row<Option<Geo>>, #[serde(flatten)] rest: BTreeMap<String, Geo> }
    }
    let geo = || Geo { lat: 1.0, lon: 2.0 };
    let internal = [Internal::Idle, Internal::At { geo: geo(), name: "12".into() }];
    reads_back(&internal);
    reads_back(&internal.map(row));
    reads_back(&[Adjacent::Nothing, Adjacent::At(geo())]);
    reads_back(&[Adjacent::Nothing, Adjacent::At(geo())].map(row));
    reads_back(&[Untagged::At(geo()), Untagged::Named(pair("1", "x"))].map(row));
    let flat = |v| Flat { row: row(v), rest: [("k".to_owned(), geo())].into() };
    reads_back(&[flat(None), flat(Some(geo()))]);
    reads_back(&[row(flat(None)), row(flat(Some(geo())))]);
    reads_back(&[(1, geo(), (2, 3))]);
    reads_back(&[Payment::Cash, Payment::Card { number: "1".into(), expiry: (1, 2) }]);
}

#[test]
fn odd_names_read_back() {
    records! {
        struct Odd {
            #[serde(rename = "x.y")] dotted: u8,
            #[serde(rename = "speed[%]")] unit: String,
            #[serde(rename = "phone[|]")] declared: Vec<u8>,
            #[serde(rename = "a, b")] comma: u8,
        }
        struct Outer { #[serde(rename = "p.q")] odd: Odd, p: Geo }
    }
    let odd = Odd { dotted: 1, unit: "5%".into(), declared: vec![1, 2], comma: 3 };
    reads_back(&[row(odd.clone())]);
    reads_back(&[Outer { odd, p: Geo { lat: 1.0, lon: 2.0 } }]);
}

//! Parsing and printing headers, and taking them from types.

use std::collections::HashMap;
use std::net::IpAddr;
use std::num::NonZeroU32;

use serde_csvpp::{ErrorKind, Header, Writer, WriterBuilder};

use crate::common::{read, records, round_trip};

fn header_of<T: serde::de::DeserializeOwned>() -> String {
    Header::of::<T>().unwrap().to_string()
}

#[test]
fn a_header_prints_with_each_delimiter_spelled_out() {
    for (text, printed) in [
        ("a[],b[|],c(x^y),d:(x:y),e[](x^y)", "a[~],b[|],c^(x^y),d:(x:y),e[~]^(x^y)"),
        ("a;b[|]\r\n", "a;b[|]"),
        ("\u{feff}a\tb", "a\tb"),
        ("\"a\",\"b[~]\"", "a,b[~]"),
        ("\"a, b\"[~],c", "\"a, b\"[~],c"),
        ("id,\"t[,]\"", "id,\"t[,]\""),
        ("Price (USD),weight[kg],data[0],weight(kg)", "Price (USD),weight[kg],data[0],weight(kg)"),
        ("a[~]^(b[;]:(c[|]$(d$e):f)^g)", "a[~]^(b[;]:(c[|]$(d$e):f)^g)"),
    ] {
        let header: Header = text.parse().unwrap();
        assert_eq!(header.to_string(), printed);
        assert_eq!(printed.parse::<Header>().unwrap(), header);
    }
}

#[test]
fn a_header_tells_its_names_shapes_and_delimiters() {
    let header: Header = "id;items[|]:(sku:opts[~]);Price (USD)".parse().unwrap();
    let [id, items, price] = header.columns() else { panic!("{header:?}") };
    assert_eq!((header.separator(), id.name(), price.name()), (b';', "id", "Price (USD)"));
    assert_eq!((price.list_delimiter(), price.component_delimiter()), (None, None));
    assert_eq!((items.list_delimiter(), items.component_delimiter()), (Some(b'|'), Some(b':')));
    assert_eq!(items.components()[1].to_string(), "opts[~]");
}

#[test]
fn a_broken_header_is_refused() {
    for text in [
        "",
        "a\nb",
        "g^(l[]^x)",
        "g^(x^h^(a^b))",
        "g(x^h(a^b))",
        "g[~]^(l[~]^x)",
        "g[^](x^y)",
        "id,t[|",
        "id,t]",
        "id,g^(x^y",
        "id,g^(x^y))",
        "id,g()",
        "g(x^)",
        "id,g,(x,y)",
        "a[~][;]",
        "a[~]^(0[,]\t\"c^b)",
        "\"a",
        "\"a\"b",
    ] {
        let error = text.parse::<Header>().unwrap_err();
        assert_eq!((error.kind(), error.line()), (ErrorKind::Header, Some(1)), "{text}");
    }
}

#[test]
fn the_separator_is_the_commonest_outside_quotes_and_brackets() {
    for (text, separator) in [
        ("a", b','),
        ("a;b,c", b','),
        ("a;b;c,d", b';'),
        ("a|b\tc", b'\t'),
        ("\"a,b,c\";d", b';'),
        ("a[;]|b[;]", b'|'),
        ("a;(x;y),b;(x;y)", b','),
    ] {
        assert_eq!(text.parse::<Header>().unwrap().separator(), separator, "{text}");
    }
}

#[test]
fn structs_shaped_like_the_drafts_figures_give_their_headers() {
    records! {
        struct Address5 { street: String, city: String, state: String, zip: String }
        struct Figure5 { id: u32, name: String, address: Vec<Address5> }
        struct Address6 { r#type: String, lines: Vec<String>, city: String, state: String, zip: String }
        struct Figure6 { id: u32, name: String, address: Vec<Address6> }
        struct Coords { lat: f64, lon: f64 }
        struct Location { name: String, coords: Coords }
        struct Figure7 { id: u32, location: Location }
        struct Opt { k: String, v: String }
        struct Item { sku: String, name: String, qty: u32, price: u32, opts: Vec<Opt> }
        struct Figure13 { id: u32, cust: String, items: Vec<Item> }
    }
    assert_eq!(header_of::<Figure5>(), "id,name,address[~]^(street^city^state^zip)");
    assert_eq!(header_of::<Figure6>(), "id,name,address[~]^(type^lines[;]^city^state^zip)");
    assert_eq!(header_of::<Figure7>(), "id,location^(name^coords:(lat:lon))");
    let header = "id,cust,items[~]^(sku^name^qty^price^opts[;]:(k:v))";
    assert_eq!(header_of::<Figure13>(), header);
    let text = format!("{header}\n1,Bo,A^Cap^2^9^x:1;y:2~B^Hat^1^5^\n");
    assert_eq!(round_trip(&read::<Figure13>(&text)), text);
}

#[test]
fn the_header_comes_from_the_type_with_no_records() {
    records! {
        struct Event {
            at: chrono::NaiveDate, id: uuid::Uuid, cost: rust_decimal::Decimal, count: NonZeroU32,
            from: IpAddr, span: (uuid::Uuid, chrono::NaiveTime, Vec<u8>),
            #[serde(alias = "a", alias = "z")] when: chrono::DateTime<chrono::Utc>,
        }
        struct Log { events: Option<Vec<Event>> }
    }
    let header = "events[~]^(at^id^cost^count^from^span:(0:1:2[;])^when)";
    assert_eq!(header_of::<Log>(), header);
    let bytes = Writer::for_type::<Log>(Vec::new()).unwrap().finish().unwrap();
    assert_eq!(String::from_utf8(bytes).unwrap(), format!("{header}\n"));
}

#[test]
fn chosen_delimiters_give_way_to_the_separator() {
    records! { struct Inner { list: Vec<u8> } struct Outer { id: u8, inner: Inner } }
    let records = [Outer { id: 1, inner: Inner { list: vec![2, 3] } }];
    let given = WriterBuilder::new().header(Header::of::<Outer>().unwrap());
    for builder in [WriterBuilder::new(), WriterBuilder::new().for_type::<Outer>(), given] {
        assert_eq!(
            builder.separator(b';').to_vec(&records).unwrap(),
            b"id;inner^(list[|])\n1;2|3\n"
        );
    }
}

#[test]
fn a_type_that_hides_its_shape_says_where_and_why() {
    records! {
        struct Tree { children: Vec<Tree> }
        struct Geo { lat: f64 }
        struct Flat { id: u8, #[serde(flatten)] geo: Geo }
        #[serde(tag = "kind")] enum Tagged { A { x: u8 } }
        #[serde(untagged)] enum Mixed { Number(u8), Point { x: u8 } }
        #[serde(tag = "t", content = "c")] enum Adjacent { A(u8) }
        struct Holder<T> { id: u8, inner: Vec<T> }
    }
    fn check<T: serde::de::DeserializeOwned>(path: Option<&str>, cause: &str) {
        let error = Header::of::<T>().unwrap_err();
        assert_eq!((error.kind(), error.path()), (ErrorKind::Header, path), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
    check::<Tree>(Some("children[]"), "recursive");
    check::<Holder<Flat>>(Some("inner[]"), "flatten");
    check::<Holder<Tagged>>(Some("inner[]"), "tagged");
    check::<Holder<Mixed>>(Some("inner[]"), "untagged");
    check::<Holder<Adjacent>>(Some("inner[].c"), "tagged");
    check::<Holder<serde_json::Value>>(Some("inner[]"), "any value");
    check::<HashMap<String, u8>>(None, "keys");
}

#[test]
fn values_go_by_name_under_an_explicit_header() {
    records! { struct Geo { lat: u8, lon: u8 } struct Place { id: u8, tags: Vec<String>, geo: Geo } }
    let places =
        [Place { id: 1, tags: vec!["a~b".into(), "c|d".into()], geo: Geo { lat: 2, lon: 3 } }];
    let write = |header: &str| WriterBuilder::new().header(header.parse().unwrap()).to_vec(&places);
    assert_eq!(
        write("geo:(lon:alt:lat),note,tags[|],id").unwrap(),
        b"geo:(lon:alt:lat),note,tags[|],id\n3::2,,a~b|\"c|d\",1\n"
    );
    for (header, path) in [
        ("id,tags[|],geo(lat^alt)", "geo.lon"),
        ("id,tags,geo(lat^lon)", "tags"),
        ("tags[],geo(lat^lon)", "id"),
    ] {
        let error = write(header).unwrap_err();
        assert_eq!(
            (error.kind(), error.path(), error.record_number()),
            (ErrorKind::Mismatch, Some(path), Some(1))
        );
    }
}

#[test]
fn names_that_need_quotes_read_back() {
    for name in
        ["a,b", "a;b;c", "say \"hi\"", "two\nlines", " padded ", "#1", "sep=;", "", "größe", "(x)"]
    {
        let scalars = [HashMap::from([(name.to_owned(), 1)])];
        round_trip(&scalars);
        let lists = [
            indexmap::indexmap! { name.to_owned() + "x" => vec![1, 2], "z".to_owned() => vec![3] },
        ];
        round_trip(&lists);
    }
}

#[test]
fn a_nested_name_that_cannot_be_spelled_is_an_error() {
    records! {
        struct Break { #[serde(rename = "a\nb")] a: u8, c: u8 }
        struct Comma { #[serde(rename = "a,b")] a: u8, c: u8 }
        struct Outer<T> { inner: T }
    }
    let broken = serde_csvpp::to_string(&[Outer { inner: Break { a: 1, c: 2 } }]).unwrap_err();
    assert_eq!((broken.kind(), broken.path()), (ErrorKind::Header, Some("inner")));
    let comma = Writer::for_type::<Outer<Comma>>(Vec::new()).unwrap_err();
    assert_eq!((comma.kind(), comma.path()), (ErrorKind::Header, Some("inner")));
}

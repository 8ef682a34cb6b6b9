use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use serde_csvpp::{ErrorKind, WriterBuilder};

use crate::common::{read, read_error, records, round_trip, round_trip_in_every_layout};

records! { struct One<T> { a: T } }

fn one<T>(values: impl IntoIterator<Item = T>) -> Vec<One<T>> {
    values.into_iter().map(|a| One { a }).collect()
}

#[test]
fn each_collection_has_its_header() {
    records! { struct Pair(u8, String); }
    assert_eq!(round_trip_in_every_layout(&one([BTreeSet::from([1, 2])])), "a[~]\n1~2\n");
    assert_eq!(
        round_trip_in_every_layout(&one([VecDeque::from([vec![1, 2], vec![3]])])),
        "a[~]^(item[;])\n1;2~3\n"
    );
    assert_eq!(round_trip_in_every_layout(&one([Pair(1, "x".into())])), "a^(0^1)\n1^x\n");
    assert_eq!(
        round_trip_in_every_layout(&one([[[1, 2], [3, 4]]])),
        "a^(0:(0:1)^1:(0:1))\n1:2^3:4\n"
    );
    assert_eq!(
        round_trip_in_every_layout(&one([BTreeMap::from([('k', 1), ('l', 2)])])),
        "a[~]^(key^value)\nk^1~l^2\n"
    );
    round_trip_in_every_layout(&one([vec![BTreeMap::from([((1, 2), vec![3])]), BTreeMap::new()]]));
}

#[test]
fn a_tuple_also_reads_from_a_list_of_its_length() {
    assert_eq!(read::<One<[u8; 2]>>("a[~]\n1~2\n"), one([[1, 2]]));
    assert_eq!(read_error::<One<[u8; 2]>>("a[~]\n1~2~3\n").kind(), ErrorKind::Count);
    assert_eq!(read_error::<One<[u8; 2]>>("a[~]\n1\n").kind(), ErrorKind::Count);
}

#[test]
fn a_map_also_reads_from_and_writes_to_a_structure() {
    let rows = one([BTreeMap::from([("y".to_owned(), 2)])]);
    let write = |header: &str| WriterBuilder::new().header(header.parse().unwrap()).to_vec(&rows);
    assert_eq!(write("a^(x^y)").unwrap(), b"a^(x^y)\n^2\n");
    assert_eq!(read::<One<BTreeMap<String, i32>>>("a^(x^y)\n^2\n"), rows);
    assert_eq!(write("a^(x^z)").unwrap_err().path(), Some("a.y"));
}

#[test]
fn tuples_and_lists_can_be_the_record() {
    assert_eq!(round_trip(&[(1, vec![2, 3])]), "0,1[~]\n1,2~3\n");
    assert_eq!(read::<(String, u8)>("name,age\nBo,7\n"), [("Bo".to_owned(), 7)]);
    assert_eq!(read_error::<(u8, u8)>("a,b,c\n").kind(), ErrorKind::Mismatch);
    round_trip(&[vec![1, 2], vec![], vec![3]]);
    assert_eq!(read::<Vec<u8>>("a,b\n1,2\n"), [[1, 2]]);
}

#[test]
fn map_records_line_up_whatever_their_order_and_keys() {
    let row = |keys: std::ops::Range<u32>| {
        keys.map(|key| (format!("k{key}"), key)).collect::<HashMap<_, _>>()
    };
    round_trip_in_every_layout(&[row(0..20), row(0..20), row(15..30), row(0..0)]);
    let text = |pairs: &[(&str, &str)]| {
        pairs.iter().map(|(k, v)| (k.to_string(), v.to_string())).collect::<BTreeMap<_, _>>()
    };
    round_trip_in_every_layout(&[text(&[("a", "1"), ("b", "")]), text(&[("a", ""), ("b", "")])]);
    let sparse = serde_csvpp::to_string(&[text(&[("a", "1")]), text(&[("b", "2")])]).unwrap();
    assert_eq!(sparse, "a,b\n1,\n,2\n");
    assert_eq!(read::<BTreeMap<String, String>>(&sparse)[0], text(&[("a", "1"), ("b", "")]));
    round_trip(&[BTreeMap::from([(1, Some(2)), (3, None)])]);
    round_trip(&[BTreeMap::from([
        ("speed[%]".to_owned(), "a%b".to_owned()),
        ("f(".to_owned(), "x".to_owned()),
    ])]);
}

#[test]
fn a_key_that_cannot_name_a_column_is_an_error() {
    let error = serde_csvpp::to_string(&[BTreeMap::from([((1, 2), 3)])]).unwrap_err();
    assert!(error.to_string().contains("put the map in a struct's field"), "{error}");
}

#[test]
fn a_recursive_type_is_as_deep_as_its_values() {
    records! {
        struct Tree { name: String, children: Vec<Tree> }
        enum Sum { Number(i32), Add(Box<Sum>, Box<Sum>) }
    }
    let tree = |name: &str, children| Tree { name: name.into(), children };
    let deep = (0..10)
        .fold(tree("leaf", vec![]), |child, _| tree("a~b^c;d", vec![child, tree("x", vec![])]));
    round_trip_in_every_layout(&[tree("flat", vec![]), deep]);
    let add = |a, b| Sum::Add(Box::new(a), Box::new(b));
    round_trip_in_every_layout(&one([
        Sum::Number(1),
        add(Sum::Number(2), add(Sum::Number(3), Sum::Number(4))),
    ]));
}

#[test]
fn a_shape_that_shows_late_still_reads_back() {
    records! { struct Geo { lat: u8, lon: u8 } struct Row { id: u32, geo: Option<Geo>, stops: Vec<Geo> } }
    let mut rows: Vec<Row> = (0..3000).map(|id| Row { id, geo: None, stops: vec![] }).collect();
    assert!(round_trip(&rows).starts_with("id,geo,stops[~]\n0,,\n"));
    rows[2000].geo = Some(Geo { lat: 1, lon: 2 });
    rows[2999].stops.push(Geo { lat: 3, lon: 4 });
    assert!(round_trip(&rows).starts_with("id,geo^(lat^lon),stops[~]^(lat^lon)\n0,,\n"));
}

#[test]
fn a_value_that_serializes_only_once_is_never_written_short() {
    struct Drained(std::cell::Cell<Vec<u8>>);
    impl serde::Serialize for Drained {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(self.0.take())
        }
    }
    let rows = |late| {
        (0..3000)
            .map(|id| (Drained(vec![7].into()), (id == late).then_some((1, 2))))
            .collect::<Vec<_>>()
    };
    assert_eq!(serde_csvpp::to_string(&rows(5)).unwrap().matches("\n7,").count(), 3000);
    assert!(serde_csvpp::to_string(&rows(2999)).unwrap_err().to_string().contains("a second time"));
}

#[test]
fn a_recursive_type_reads_back_where_its_values_stop_short() {
    records! {
        enum Term { Number(i32), Call { name: String, terms: Vec<Term> } }
        struct Node { children: Vec<Node> }
    }
    round_trip(&one([vec![Term::Number(1), Term::Number(2)]]));
    round_trip(&one([Vec::<Node>::new()]));
}

#[test]
fn a_map_of_no_stated_length_is_entries_under_its_types_header() {
    fn evens<S: serde::Serializer>(
        map: &BTreeMap<u8, u8>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_map(map.iter().filter(|(key, _)| *key % 2 == 0))
    }
    records! { struct Row { #[serde(serialize_with = "evens")] a: BTreeMap<u8, u8> } }
    let rows = [2, 4].map(|key| Row { a: BTreeMap::from([(key, 1)]) });
    assert_eq!(
        WriterBuilder::new().for_type::<Row>().to_vec(&rows).unwrap(),
        b"a[~]^(key^value)\n2^1\n4^1\n"
    );
    round_trip(&rows);
}

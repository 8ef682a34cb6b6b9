//! Recursive types, deep values and deep headers end in a result, not in a stack overflow.

use std::collections::BTreeMap;

use serde::ser::{SerializeMap, SerializeSeq, SerializeStruct};
use serde::{Serialize, Serializer};
use serde_csvpp::{ErrorKind, Header, ReaderBuilder, Value, Writer, WriterBuilder};

use crate::common::{read, records};

records! {
    struct Tree { name: String, children: Vec<Tree> }
    struct Chain { id: u8, next: Option<Box<Chain>> }
    enum Sum { Number(u8), Add(Box<Sum>, Box<Sum>) }
    struct Formula { sum: Sum }
    struct Lists(Vec<Lists>);
    struct Maps(BTreeMap<String, Maps>);
    struct Maybe(Option<Box<Maybe>>);
    struct Bottomless { inner: Box<Bottomless> }
    struct Wrapper(Box<Wrapper>);
    struct Bush { a: Option<Box<Bush>>, b: Option<Box<Bush>>, c: Vec<Bush>, d: Vec<Bush> }
    struct Holder<T> { field: T }
}

#[test]
fn a_recursive_type_has_no_header_of_its_own() {
    for result in [
        Header::of::<Tree>(),
        Header::of::<Chain>(),
        Header::of::<Formula>(),
        Header::of::<Bush>(),
        Header::of::<Bottomless>(),
        Header::of::<Holder<Lists>>(),
        Header::of::<Holder<Maps>>(),
        Header::of::<Holder<Maybe>>(),
        Header::of::<Holder<Wrapper>>(),
        Header::of::<Holder<(Wrapper, u8)>>(),
        Header::of::<Holder<(Bottomless, u8)>>(),
    ] {
        let error = result.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Header, "{error}");
    }
}

#[test]
fn a_recursive_type_is_written_as_deep_as_its_values_go() {
    let chain = |length| (0..length).fold(None, |next, id| Some(Box::new(Chain { id, next })));
    let chains = [1, 12, 3].map(|length| *chain(length).unwrap());
    assert_eq!(crate::common::round_trip(&chains).matches('(').count(), 11);

    let add = |left, right| Sum::Add(Box::new(left), Box::new(right));
    let sums = [Sum::Number(1), add(add(Sum::Number(2), Sum::Number(3)), Sum::Number(4))];
    crate::common::round_trip(&sums.map(|sum| Formula { sum }));
}

#[test]
fn a_type_that_never_reaches_a_value_is_an_error() {
    fn assert_refused<T: serde::de::DeserializeOwned + std::fmt::Debug>(text: &str) {
        serde_csvpp::from_str::<Vec<T>>(text).unwrap_err();
    }
    assert_refused::<Bottomless>("inner\n\"\"\n");
    assert_refused::<Bottomless>("inner^(inner),other\n,1\n");
    assert_refused::<Holder<Maybe>>("field\nx\n");
    assert_refused::<Holder<Wrapper>>("field\nx\n");
    assert_refused::<Holder<Wrapper>>("field,other\n,1\n");
    assert_refused::<Holder<Lists>>("field[~]\nx\n");
    assert_refused::<Holder<Maps>>("field\nx\n");
    assert_refused::<Wrapper>("field\nx\n");
    assert_refused::<Maybe>("field\nx\n");
    assert_eq!(read::<Holder<Maybe>>("field,other\n,1\n"), [Holder { field: Maybe(None) }]);
}

#[test]
fn a_recursive_type_is_read_by_position() {
    let chains = ReaderBuilder::new().has_header(false).from_slice::<Vec<Chain>>(b"1,\n");
    assert_eq!(chains.unwrap(), [Chain { id: 1, next: None }]);
}

/// A value that holds itself, as one with a cycle of references does.
#[derive(Clone, Copy, Debug)]
enum Endless {
    List,
    Struct,
    Map,
    Key,
    Variant,
    Some,
    Newtype,
}

impl Serialize for Endless {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::List => {
                let mut list = serializer.serialize_seq(Some(1))?;
                list.serialize_element(self).and_then(|()| list.end())
            }
            Self::Struct => {
                let mut parts = serializer.serialize_struct("Endless", 1)?;
                parts.serialize_field("field", self).and_then(|()| parts.end())
            }
            Self::Map => serializer.collect_map([("field", self)]),
            Self::Key => {
                let mut map = serializer.serialize_map(None)?;
                map.serialize_entry(&Self::Newtype, &1).and_then(|()| map.end())
            }
            Self::Variant => serializer.serialize_newtype_variant("Endless", 0, "Again", self),
            Self::Some => serializer.serialize_some(self),
            Self::Newtype => serializer.serialize_newtype_struct("Endless", self),
        }
    }
}

fn assert_refused_by_each_writer(endless: Endless) {
    let given = WriterBuilder::new().header("field[~]^(field)".parse().unwrap());
    for builder in [WriterBuilder::new(), given] {
        let mut writer = builder.clone().from_writer(Vec::new());
        assert!(!writer.serialize(&Holder { field: endless }).unwrap_err().is_fatal());
        builder.to_vec(&[endless]).unwrap_err();
    }
}

#[test]
fn endless_containers_are_refused() {
    let containers = [Endless::List, Endless::Struct, Endless::Map, Endless::Variant];
    containers.into_iter().for_each(assert_refused_by_each_writer);
}

#[test]
fn endless_wrappers_are_refused() {
    [Endless::Some, Endless::Newtype, Endless::Key]
        .into_iter()
        .for_each(assert_refused_by_each_writer);
}

#[test]
fn a_value_deeper_than_the_delimiters_fails_alone() {
    let tree = |children| vec![Tree { name: "t".into(), children }];
    let deep = (0..200).fold(Vec::new(), |children, _| tree(children));
    let mut writer = Writer::for_type::<Tree>(Vec::new()).unwrap();
    let error = writer.serialize(&deep[0]).unwrap_err();
    assert_eq!((error.kind(), error.is_fatal()), (ErrorKind::Limit, false), "{error}");
    let shallow = tree(tree(Vec::new()));
    writer.serialize(&shallow[0]).unwrap();
    assert_eq!(serde_csvpp::from_slice::<Vec<Tree>>(&writer.finish().unwrap()).unwrap(), shallow);
}

#[test]
fn a_header_of_deep_brackets_is_refused() {
    let depth = 50_000;
    for header in ["a(".repeat(depth), "a^(".repeat(depth) + "x" + &")".repeat(depth)] {
        assert_eq!(header.parse::<Header>().unwrap_err().kind(), ErrorKind::Header);
        let error = serde_csvpp::from_str::<Vec<Value>>(&header).unwrap_err();
        assert!(error.is_fatal() && error.to_string().len() < 1000, "{error}");
    }
}

#[test]
fn the_deepest_header_is_read() {
    let is_usable = |c: &char| !c.is_ascii_alphanumeric() && !"\0\"[]()\r\n _-,".contains(*c);
    let delimiters: Vec<char> = ('\0'..='\x7f').filter(is_usable).collect();
    let header = delimiters.iter().fold("x".to_owned(), |inner, c| format!("x{c}({inner})"));
    let file = format!("{header},y\nleaf,1\n");
    let records: Vec<Value> =
        ReaderBuilder::new().separator(b',').from_slice(file.as_bytes()).unwrap();
    let levels: Vec<&Value> = std::iter::successors(records[0].get("x"), |x| x.get("x")).collect();
    assert_eq!(levels[delimiters.len()].as_str(), Some("leaf"));
}

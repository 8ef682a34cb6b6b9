//! A type that is not behind serde's buffer is shown the file's own text, once.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::fmt::{self, Debug};

use chrono::NaiveDate;
use rust_decimal::Decimal;
use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeOwned, Error as _, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_csvpp::{DateOrder, Reader, ReaderBuilder};

use crate::common::{read, read_error, records};

records! {
    struct Row<T> { id: u8, v: T }
    struct Flat<T> { #[serde(flatten)] inner: T }
}

thread_local!(static SEEN: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

/// Remembers every text, and refuses one that it has seen before or that starts with `!`.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Unique(String);

impl<'de> Deserialize<'de> for Unique {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let is_new = !SEEN.with_borrow(|seen| seen.contains(&text));
        SEEN.with_borrow_mut(|seen| seen.push(text.clone()));
        if is_new && !text.starts_with('!') {
            Ok(Self(text))
        } else {
            Err(D::Error::custom("taken"))
        }
    }
}

/// The texts that `Unique` is shown while a valid file is read.
#[track_caller]
fn seen<T: DeserializeOwned>(text: &str) -> Vec<String> {
    SEEN.take();
    serde_csvpp::from_str::<Vec<T>>(text).unwrap();
    let whole = SEEN.take();
    Reader::new(text.as_bytes()).deserialize::<T>().for_each(|record| drop(record.unwrap()));
    assert_eq!(SEEN.take(), whole);
    whole
}

fn cell<T: DeserializeOwned>(builder: &ReaderBuilder, text: &str) -> Result<T, String> {
    let rows = builder.clone().from_slice::<Vec<Row<T>>>(format!("id\tv\n1\t{text}\n").as_bytes());
    rows.map(|mut rows| rows.remove(0).v).map_err(|error| error.to_string())
}

fn flat_cell<T: DeserializeOwned>(builder: &ReaderBuilder, text: &str) -> Result<T, String> {
    let rows =
        builder.clone().from_slice::<Vec<Flat<Row<T>>>>(format!("id\tv\n1\t{text}\n").as_bytes());
    rows.map(|mut rows| rows.remove(0).inner.v).map_err(|error| error.to_string())
}

/// Reads the cell into a plain field, and into one behind the buffer.
#[track_caller]
fn both<T: DeserializeOwned + PartialEq + Debug>(builder: &ReaderBuilder, text: &str, value: T) {
    assert_eq!(cell::<T>(builder, text).as_ref(), Ok(&value));
    assert_eq!(flat_cell::<T>(builder, text).as_ref(), Ok(&value));
}

fn day(year: i32, month: u32, day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(year, month, day).unwrap()
}

#[test]
fn each_cell_is_shown_once_wherever_the_type_stands() {
    #[derive(Deserialize)]
    #[allow(dead_code)]
    struct Wide {
        id: Unique,
        day: NaiveDate,
        #[serde(default)]
        absent: u8,
    }
    #[derive(Deserialize)]
    #[allow(dead_code)]
    enum Payment {
        Card(Unique),
    }
    assert_eq!(seen::<Row<Unique>>("id,v\n1,1\n2,a\n3,\n4,20240305\n"), ["1", "a", "", "20240305"]);
    assert_eq!(seen::<Wide>("id,day\n1,5 Mar 2024\n5 Mar 2024,2024-03-05\n"), ["1", "5 Mar 2024"]);
    assert_eq!(seen::<Row<Option<Box<Unique>>>>("id,v\n1,1\n2,\n"), ["1"]);
    assert_eq!(seen::<Row<Vec<Unique>>>("id,v[~]\n1,1~a\n"), ["1", "a"]);
    assert_eq!(seen::<(Unique, Unique, u8)>("a,b,c\n1,a,2\n"), ["1", "a"]);
    assert_eq!(seen::<Row<BTreeMap<Unique, Unique>>>("id,v[~]^(key^value)\n1,1^a\n"), ["1", "a"]);
    assert_eq!(seen::<BTreeMap<String, Unique>>("a,b\n1,a\n"), ["1", "a"]);
    assert_eq!(seen::<Row<Payment>>("id,v^(variant^Card)\n1,Card^1\n"), ["1"]);
    assert_eq!(seen::<Unique>("id\n1\n"), ["1"]);
}

#[test]
fn a_check_for_repeats_works_beside_a_flattened_field() {
    #[derive(Debug, Deserialize)]
    struct Entry {
        key: Unique,
        #[serde(flatten)]
        rest: Row<String>,
    }
    let entries: Vec<Entry> = serde_csvpp::from_str("key,id,v\n1,5,a\n2,6,b\n").unwrap();
    let found: Vec<_> = entries.iter().map(|it| (&*it.key.0, it.rest.id, &*it.rest.v)).collect();
    assert_eq!(found, [("1", 5, "a"), ("2", 6, "b")]);
    let mut reader = Reader::new(&b"key,id,v\n3,5,a\n3,6,b\n"[..]);
    let error = reader.deserialize::<Entry>().find_map(Result::err).unwrap();
    assert_eq!((error.line(), error.path()), (Some(3), Some("key")));
}

#[test]
fn all_errors_shows_no_cell_again() {
    #[derive(Debug, Deserialize)]
    #[allow(dead_code)]
    struct Three {
        a: Unique,
        b: u8,
        c: Unique,
    }
    let builder = ReaderBuilder::new().all_errors(true);
    let error = builder.clone().from_slice::<Vec<Three>>(b"a,b,c\n1,x,!\n").unwrap_err();
    let others: Vec<_> = error.others().iter().map(|it| it.path()).collect();
    assert_eq!((error.path(), others), (Some("b"), vec![Some("c")]));
    assert_eq!(SEEN.take(), ["1", "!"]);
}

#[test]
fn a_title_is_passed_over_though_it_names_a_field_with_a_parser() {
    #[derive(Deserialize)]
    #[allow(dead_code)]
    struct Sale {
        shop: Unique,
        qty: u8,
        price: f64,
    }
    // Whether the field takes an empty cell tells if the title could be a record.
    assert_eq!(seen::<Sale>("Shop,North,\nShop,Qty,Price\nTea,2,1.5\n"), ["", "Tea"]);
}

#[test]
fn a_parser_may_trust_its_input() {
    fn year<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u16, D::Error> {
        Ok(String::deserialize(deserializer)?[..4].parse().unwrap())
    }
    #[derive(Debug, PartialEq, Deserialize)]
    struct Film {
        #[serde(deserialize_with = "year")]
        released: u16,
        #[serde(default)]
        rating: u8,
        title: String,
    }
    let (text, film) = ("released,title\n1999-03-31,7\n", || Film {
        released: 1999,
        rating: 0,
        title: "7".into(),
    });
    assert_eq!(read::<Film>(text), [film()]);
    assert_eq!(read::<Flat<Film>>(text), [Flat { inner: film() }]);
    let error = read_error::<Film>("released\n1999-03-31\n");
    assert!(error.is_fatal() && error.to_string().contains("`title`"), "{error}");
}

#[test]
fn types_behind_a_parser_in_a_tuple_or_map_are_planned_as_they_are_met() {
    records! {
        #[derive(Eq, PartialOrd, Ord)] struct Id(u32);
        struct Place { zip: String, #[serde(default)] floor: u8 }
    }
    let place = || Flat { inner: Place { zip: "90210".into(), floor: 0 } };
    assert_eq!(read::<(Id, Flat<Place>)>("a,b^(Zip^floor)\n1,90210^\n"), [(Id(1), place())]);
    let rows =
        read::<Row<BTreeMap<Id, Flat<Place>>>>("id,v[~]^(key^value:(zip:floor))\n1,2^90210:\n");
    assert_eq!(rows[0].v, BTreeMap::from([(Id(2), place())]));
}

#[test]
fn a_bare_deserializer_plans_a_record_as_it_meets_its_type() {
    records! { struct Place { zip: String } }
    let mut deserializer = serde_csvpp::Deserializer::from_str("zip\n90210\n");
    let rows = Vec::<Flat<Option<Place>>>::deserialize(&mut deserializer).unwrap();
    assert_eq!(rows[0].inner, Some(Place { zip: "90210".into() }));
}

#[derive(Debug, PartialEq)]
struct TwoFormats(NaiveDate);

impl<'de> Deserialize<'de> for TwoFormats {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let parse = |format| NaiveDate::parse_from_str(&text, format).map_err(D::Error::custom);
        parse("%y-%m-%d").or_else(|_| parse("%Y-%m-%d")).map(Self)
    }
}

#[test]
fn a_users_parser_has_the_last_word() {
    for builder in [ReaderBuilder::new(), ReaderBuilder::new().date_order(DateOrder::DayFirst)] {
        for text in ["24-03-05", "2024-03-05", "5 Mar 2024"] {
            assert_eq!(cell(&builder, text), Ok(TwoFormats(day(2024, 3, 5))), "{text}");
            assert_eq!(flat_cell(&builder, text), Ok(TwoFormats(day(2024, 3, 5))), "{text}");
        }
    }
}

#[test]
fn a_type_that_keeps_its_text_is_given_no_other() {
    records! { #[serde(try_from = "String")] struct Slug(String); }
    impl TryFrom<String> for Slug {
        type Error = &'static str;
        fn try_from(text: String) -> Result<Self, &'static str> {
            if text.contains(' ') { Err("has a space") } else { Ok(Self(text)) }
        }
    }
    let builder = ReaderBuilder::new();
    assert!(cell::<Slug>(&builder, "5 Mar 2024").unwrap_err().contains("has a space"));
    assert!(flat_cell::<Slug>(&builder, "5 Mar 2024").unwrap_err().contains("has a space"));
    records! { #[serde(try_from = "String")] struct Code(String); }
    impl TryFrom<String> for Code {
        type Error = &'static str;
        fn try_from(text: String) -> Result<Self, &'static str> {
            if text.len() > 5 { Err("too long") } else { Ok(Self(text)) }
        }
    }
    assert!(cell::<Code>(&builder.clone().digit_grouping(','), "12,345").is_err());
    assert!(serde_csvpp::from_str::<Vec<Unique>>("id\n20240305\n20240305\n").is_err());
    assert_eq!(cell(&builder, "5 Mar 2024"), Ok(Box::new(TwoFormats(day(2024, 3, 5)))));
}

#[test]
fn well_known_parsers_never_get_a_text_that_they_would_misread() {
    records! {
        struct New<T>(T);
        #[serde(untagged)] enum Or<T> { It(T), Text(String) }
    }
    let (days, date) = (ReaderBuilder::new().date_order(DateOrder::DayFirst), day(2024, 3, 5));
    both(&days, "05-03-24", Box::new(date));
    both(&days, "05-03-24", Cow::<NaiveDate>::Owned(date));
    both(&days, "05-03-24", New(date));
    both(&days, "05-03-24", Or::It(date));
    assert!(cell::<Or<NaiveDate>>(&ReaderBuilder::new(), "05-03-24").is_err());
    assert!(flat_cell::<New<NaiveDate>>(&ReaderBuilder::new(), "05-03-24").is_err());

    let german = ReaderBuilder::new().decimal_comma(true).digit_grouping('.');
    let amount = Decimal::from(1234);
    both(&german, "1.234", Box::new(amount));
    both(&german, "1.234", Cow::<Decimal>::Owned(amount));
    both(&german, "1.234", New(amount));
    both(&german, "1.234", Or::It(amount));
}

#[test]
fn an_adapter_for_from_str_gets_a_cell_as_the_settings_mean_it() {
    #[serde_with::serde_as]
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(bound = "T: std::str::FromStr<Err: fmt::Display>")]
    struct Parsed<T>(#[serde_as(as = "serde_with::DisplayFromStr")] T);

    /// The same by hand, which makes it the user's own parser.
    #[derive(Debug, PartialEq)]
    struct Own(f64);
    impl<'de> Deserialize<'de> for Own {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            String::deserialize(deserializer)?.parse().map(Self).map_err(D::Error::custom)
        }
    }

    let german = ReaderBuilder::new().decimal_comma(true).digit_grouping('.');
    both(&german, "1.234", Parsed(1234.0));
    both(&german, "1.234,5", Some(Parsed(1234.5)));
    both(&german, "1.234", Parsed(Decimal::from(1234)));
    both(&german, "1.234", Own(1.234));
    both(&ReaderBuilder::new(), "1.234", Parsed(1.234));

    /// Has a format of its own, in which the month comes first.
    #[derive(Debug, PartialEq)]
    struct American(NaiveDate);
    impl std::str::FromStr for American {
        type Err = chrono::ParseError;
        fn from_str(text: &str) -> Result<Self, Self::Err> {
            NaiveDate::parse_from_str(text, "%m-%d-%y").or_else(|_| text.parse()).map(Self)
        }
    }

    let days = ReaderBuilder::new().date_order(DateOrder::DayFirst);
    both(&days, "05-03-24", Parsed(day(2024, 3, 5)));
    both(&days, "05-03-24", Parsed(American(day(2024, 5, 3))));
    assert!(flat_cell::<Parsed<NaiveDate>>(&ReaderBuilder::new(), "05-03-24").is_err());
}

#[test]
fn a_visitor_that_takes_only_a_list_gets_one_from_a_plain_cell() {
    #[derive(Debug, PartialEq)]
    struct Words(Vec<String>);
    impl<'de> Deserialize<'de> for Words {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_any(Words(Vec::new()))
        }
    }
    impl<'de> Visitor<'de> for Words {
        type Value = Self;
        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("some words")
        }
        fn visit_seq<A: SeqAccess<'de>>(mut self, mut words: A) -> Result<Self, A::Error> {
            while let Some(word) = words.next_element()? {
                self.0.push(word);
            }
            Ok(self)
        }
    }

    let builder = ReaderBuilder::new();
    both(&builder, "['a', '1']", Words(vec!["a".into(), "1".into()]));
    both(&builder, "[]", Words(Vec::new()));
    both(&builder, "", Words(Vec::new()));
    both(&builder, "", None::<Words>);
    assert!(cell::<Words>(&builder, "a b").unwrap_err().contains("some words"));
    assert_eq!(read::<BTreeMap<String, Words>>("a,b\n[1],\n")[0].len(), 2);
    let error = builder.clone().all_errors(true).from_slice::<Vec<Row<Words>>>(b"id,v\nx,[1]\n");
    assert_eq!(error.unwrap_err().to_string().matches("expected").count(), 1);
    // A visitor that takes text gets the cell as it stands.
    both(&builder, "[a]", StringOrStruct(Build { context: "[a]".into(), job_count: 0 }));
}

#[test]
fn a_column_that_a_field_has_is_not_offered_for_a_missing_one() {
    #[derive(Debug, Deserialize)]
    #[allow(dead_code)]
    struct Stock {
        day: TwoFormats,
        count: u8,
        counted: u8,
    }
    let error = read_error::<Stock>("day,count,c0unt3d\n24-03-05,1,2\n").to_string();
    assert!(error.contains("nearest: `c0unt3d`"), "{error}");
}

#[test]
fn a_seed_gets_the_spelling_that_its_type_takes() {
    let text = "id,v\n1,5 Mar 2024\n2,24-03-05\n";
    let mut deserializer =
        serde_csvpp::Deserializer::from_str(text).for_type::<Vec<Row<TwoFormats>>>();
    let rows: Vec<Row<TwoFormats>> = serde_path_to_error::deserialize(&mut deserializer).unwrap();
    assert!(rows.len() == 2 && rows.iter().all(|row| row.v.0 == day(2024, 3, 5)));
}

#[derive(Debug, Default, PartialEq, Deserialize)]
struct Build {
    context: String,
    #[serde(default)]
    job_count: u8,
}

/// Serde's recipe for a value that is a string or a struct, here also a list of words.
#[derive(Debug, PartialEq)]
struct StringOrStruct(Build);

impl<'de> Deserialize<'de> for StringOrStruct {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;
        impl<'de> Visitor<'de> for Either {
            type Value = Build;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("string or map")
            }
            fn visit_str<E>(self, text: &str) -> Result<Build, E> {
                Ok(Build { context: text.into(), job_count: 0 })
            }
            fn visit_seq<A: SeqAccess<'de>>(self, mut words: A) -> Result<Build, A::Error> {
                let mut build = Build::default();
                while let Some(word) = words.next_element::<String>()? {
                    build.context += &word;
                }
                Ok(build)
            }
            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Build, A::Error> {
                Build::deserialize(MapAccessDeserializer::new(map))
            }
        }
        deserializer.deserialize_any(Either).map(Self)
    }
}

#[test]
fn a_string_or_a_struct_is_what_the_header_declares() {
    for (text, job_count) in [
        ("id,v\n1,12\n", 0),
        ("id,v[~]\n1,1~2\n", 0),
        ("id,v^(context^job_count)\n1,12^4\n", 4),
        ("id,v^(context^Job Count)\n1,12^\n", 0),
        ("id,v.context,v.jobCount\n1,12,4\n", 4),
    ] {
        let row = || Row { id: 1, v: StringOrStruct(Build { context: "12".into(), job_count }) };
        assert_eq!(read::<Row<StringOrStruct>>(text), [row()], "{text}");
        assert_eq!(read::<Flat<Row<StringOrStruct>>>(text), [Flat { inner: row() }], "{text}");
    }
}

#[test]
fn a_cow_of_a_number_is_no_string() {
    records! { struct Count { id: u8, #[serde(default)] v: Cow<'static, u32> } }
    assert_eq!(*read::<Count>("id,v\n1,\n")[0].v, 0);
}

#[test]
fn a_null_marker_takes_the_default_of_a_type_that_refuses_empty_text() {
    records! { #[derive(Default)] #[serde(try_from = "String")] struct Name(String); }
    impl TryFrom<String> for Name {
        type Error = &'static str;
        fn try_from(text: String) -> Result<Self, &'static str> {
            if text.is_empty() { Err("empty") } else { Ok(Self(text)) }
        }
    }
    records! { struct Named { id: u8, #[serde(default)] v: Name } }
    let builder = ReaderBuilder::new().null_markers(["NA"]);
    let rows: Vec<Named> = builder.from_slice(b"id,v\n1,NA\n2,\n").unwrap();
    assert_eq!(rows, [1, 2].map(|id| Named { id, v: Name::default() }));
}

#[test]
fn no_verdict_outlasts_its_document() {
    thread_local!(static IS_LENIENT: Cell<bool> = const { Cell::new(false) });
    fn note<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
        match String::deserialize(deserializer)? {
            text if text.is_empty() && !IS_LENIENT.get() => Err(D::Error::custom("empty")),
            text => Ok(text + "!"),
        }
    }
    #[derive(Debug, PartialEq, Deserialize)]
    struct Noted {
        id: u8,
        #[serde(default, deserialize_with = "note")]
        note: String,
        absent: Option<u8>,
    }
    for (is_lenient, note) in [(false, ""), (true, "!"), (false, "")] {
        IS_LENIENT.set(is_lenient);
        assert_eq!(read::<Noted>("id,note\n1,\n")[0].note, note);
        assert_eq!(read::<Noted>("id,note,absent\n1,,\n")[0].note, note);
    }
}

#[test]
fn two_types_of_one_name_have_a_plan_each() {
    let mut reader = Reader::new(&b"a,b\n1,2\n3,4\n"[..]);
    let first = {
        records! { struct Pair { a: u8, b: u8 } }
        reader.read::<Flat<Pair>>().unwrap().unwrap().inner.b
    };
    let second = {
        records! { struct Pair { b: String, a: String } }
        reader.read::<Flat<Pair>>().unwrap().unwrap().inner.b
    };
    assert_eq!((first, &*second), (2, "4"));
}

#[test]
fn a_variant_is_matched_as_a_name_is_once_the_exact_one_fails() {
    records! {
        enum Side { Buy, InProgress }
        enum Open { Buy, #[serde(other)] Other }
        #[serde(untagged)] enum Or { Side(Side), Text(String) }
        #[serde(tag = "v")] enum Tagged { InProgress { id: u8 } }
    }
    let builder = ReaderBuilder::new();
    for (text, side) in [("BUY", Side::Buy), ("In Progress", Side::InProgress)] {
        assert_eq!((cell(&builder, text), flat_cell(&builder, text)), (Ok(side.clone()), Ok(side)));
        assert!(cell::<Side>(&ReaderBuilder::strict(), text).is_err());
    }
    assert_eq!(
        (cell(&builder, "BUY"), flat_cell(&builder, "BUY")),
        (Ok(Open::Other), Ok(Open::Other))
    );
    assert_eq!(cell(&builder, "BUY"), Ok(Or::Text("BUY".into())));
    let (text, tagged) = ("id,v\n1,in progress\n", Tagged::InProgress { id: 1 });
    assert_eq!(read::<Flat<Tagged>>(text)[0].inner, tagged);
    assert_eq!(read::<Tagged>(text), [tagged]);
}

#[test]
fn a_column_of_decimals_has_one_mark() {
    let builder = ReaderBuilder::new().decimal_comma(true);
    let read = |rows: &str| {
        builder.clone().from_slice::<Vec<Row<Decimal>>>(format!("id;v\n{rows}").as_bytes())
    };
    assert_eq!(read("1;12,50\n2;-3.000\n").unwrap_err().line(), Some(3));
    assert_eq!(read("1;-3.000\n2;12,50\n").unwrap_err().line(), Some(3));
    records! { #[serde(untagged)] enum Or { Amount(Decimal), Note(String) } }
    assert!(builder.clone().from_slice::<Vec<Row<Or>>>(b"id;v\n1;12,50\n2;1.500\n").is_err());
    assert_eq!(read("1;-3.000\n2;7\n").unwrap()[0].v.to_string(), "-3.000");
    assert_eq!(read("1;12,50\n2;7\n").unwrap()[0].v.to_string(), "12.50");
}

#[test]
fn a_date_that_is_refused_says_why() {
    let builder = ReaderBuilder::new().date_order(DateOrder::MonthFirst);
    assert!(cell::<NaiveDate>(&builder, "25/3/2024").unwrap_err().contains("date_order"));
    let error = cell::<chrono::DateTime<chrono::Utc>>(&builder, "2024-03-05 14:30").unwrap_err();
    assert!(error.contains("has no time zone"), "{error}");
}

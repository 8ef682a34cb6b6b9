//! A cell means the same to a struct whether it stands alone, is flattened or is a variant.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use fastrand::Rng;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_bytes::ByteBuf;
use serde_csvpp::{Error, ErrorKind, Reader, ReaderBuilder};

use crate::common::{read, read_error, records, round_trip};

records! {
    enum Level { Low, High }
    struct Geo { lat: f32, label: String }
    struct Plain {
        zip_code: String,
        count: u32,
        unit_price: Option<f64>,
        note: Option<String>,
        #[serde(default)] is_paid: bool,
        #[serde(default)] raw_bytes: ByteBuf,
        level: Option<Level>,
        #[serde(default)] phone_numbers: Vec<String>,
        geo: Option<Geo>,
        day: Option<chrono::NaiveDate>,
        question_1: Option<String>,
        initial: Option<char>,
    }
    struct Flat<T> { #[serde(flatten)] inner: T }
    struct Beside<T> { id: u32, #[serde(flatten)] inner: T }
    #[serde(tag = "kind")]
    enum Tagged { Other { count: String, zip_code: u8 }, Row(Box<Plain>) }
}

records! { #[derive(Eq, PartialOrd, Ord)] #[serde(try_from = "String")] struct Sku(String); }

/// No value can be made up for it.
impl TryFrom<String> for Sku {
    type Error = &'static str;
    fn try_from(text: String) -> Result<Self, &'static str> {
        if text.starts_with("SKU-") { Ok(Self(text)) } else { Err("no SKU") }
    }
}

const TEXTS: &[&str] = &["", "90210", "007", "1.50", "true", "beef", "-0", "1e5", "x y", " 7"];

/// The words of each field's name, what follows them, good cells and a bad one.
const COLUMNS: [(&str, &str, &[&str], &str); 12] = [
    ("zip code", "", TEXTS, "a"),
    ("count", "", &["1", "007", " 5", "12.0"], ""),
    ("unit price", "", &["", "1", "1.50", "-0.0", "1e3", "inf"], "x"),
    ("note", "", TEXTS, "a"),
    ("is paid", "", &["", "true", "FALSE"], "2"),
    ("raw bytes", "", &["", "beef", "1234", "00"], "xyz"),
    ("level", "", &["", "Low", " High"], "0"),
    ("phone numbers", "[~]", &["", "1", "007~true~"], "a"),
    ("geo", "^(lat^label)", &["", "1^2", "7.038531e-26^"], "x^"),
    ("day", "", &["", "2024-03-05", "5 Mar 2024"], "3/5/2024"),
    ("question 1", "", TEXTS, "a"),
    ("initial", "", &["", "7", "é"], "77"),
];

fn loosely(words: &str, rng: &mut Rng) -> String {
    let joint = ["_", " ", "-", ""][rng.usize(..4)];
    let case: fn(&str) -> String =
        [str::to_owned, str::to_uppercase, |word: &str| word[..1].to_uppercase() + &word[1..]]
            [rng.usize(..3)];
    words.split(' ').map(case).collect::<Vec<_>>().join(joint)
}

/// The header, and the records. One in `bad` cells is a bad one.
fn file(rng: &mut Rng, width: usize, rows: usize, bad: u32) -> (String, Vec<String>) {
    let mut columns: Vec<(String, &[&str], &str)> = vec![("kind".into(), &["Row"], "Row")];
    for (at, (words, shape, cells, bad)) in COLUMNS.into_iter().enumerate() {
        if at < 2 || (columns.len() < width && rng.u8(..8) > 0) {
            columns.push((loosely(words, rng) + shape, cells, bad));
        }
    }
    while columns.len() < width {
        columns.push((format!("Other {}", columns.len()), TEXTS, "a"));
    }
    rng.shuffle(&mut columns);
    let header = columns.iter().map(|(name, ..)| &**name).collect::<Vec<_>>().join(",");
    let mut cell = |&(_, good, wrong): &(_, &[&'static str], &'static str)| {
        if rng.u32(..bad) == 0 { wrong } else { good[rng.usize(..good.len())] }
    };
    (
        header,
        (0..rows).map(|_| columns.iter().map(&mut cell).collect::<Vec<_>>().join(",")).collect(),
    )
}

/// The value, or where its error is.
type Outcome = Result<Plain, (ErrorKind, Option<String>)>;

fn outcomes<T: DeserializeOwned>(text: &str, plain: fn(T) -> Plain) -> Vec<Outcome> {
    let place = |error: Error| (error.kind(), error.path().map(String::from));
    Reader::new(text.as_bytes()).deserialize().map(|it| it.map(plain).map_err(place)).collect()
}

fn untag(tagged: Tagged) -> Plain {
    let Tagged::Row(plain) = tagged else { panic!("{tagged:?}") };
    *plain
}

#[test]
fn random_files_read_the_same_flattened_and_tagged_and_alone() {
    for (seed, width) in (0..).zip([3, 4, 6, 9, 13, 13, 14, 20, 50, 130, 450, 2000]) {
        let mut rng = Rng::with_seed(seed);
        let (header, rows) = file(&mut rng, width, 25, 60);
        let text = format!("{header}\n{}\n", rows.join("\n"));
        let expected = outcomes::<Plain>(&text, |plain| plain);
        assert!(expected.iter().filter(|it| it.is_ok()).count() > 12, "seed {seed}: {expected:?}");
        let same = |found: Vec<Outcome>, expected: &[Outcome]| {
            assert_eq!(found.len(), expected.len(), "seed {seed}: {found:?}");
            for (found, expected) in found.iter().zip(expected) {
                // Of two bad cells, either may be the one that is named.
                assert!(
                    found == expected || (found.is_err() && expected.is_err()),
                    "seed {seed}: {found:?}\n{expected:?}"
                );
            }
        };
        same(outcomes::<Flat<Plain>>(&text, |flat| flat.inner), &expected);
        same(outcomes::<Tagged>(&text, untag), &expected);
        same(outcomes::<Flat<Tagged>>(&text, |flat| untag(flat.inner)), &expected);
        for at in [7, 24] {
            let alone = format!("{header}\n{}\n", rows[at]);
            same(outcomes::<Flat<Plain>>(&alone, |flat| flat.inner), &expected[at..=at]);
            same(outcomes::<Tagged>(&alone, untag), &expected[at..=at]);
        }
    }
}

#[test]
fn one_column_reads_the_same_flattened() {
    records! { struct One { zip_code: Option<String> } }
    let text = "ZIP Code\n90210\n\n007\n";
    let flat: Vec<One> = read::<Flat<One>>(text).into_iter().map(|flat| flat.inner).collect();
    assert_eq!((flat.len(), flat), (3, read::<One>(text)));
}

#[test]
fn random_files_read_the_same_on_two_threads() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    for (seed, width) in (0..).zip([5, 14, 450, 2000]) {
        let (header, rows) = file(&mut Rng::with_seed(seed), width, 50_000 / width, u32::MAX);
        let text = format!("{header}\n{}\n", rows.join("\n"));
        let expected: Vec<Plain> = serde_csvpp::from_str(&text).unwrap();
        pool.install(|| {
            let flat = ReaderBuilder::new().par_from_slice::<Flat<Plain>>(text.as_bytes()).unwrap();
            assert!(flat.iter().map(|flat| &flat.inner).eq(&expected), "seed {seed}");
            let tagged = ReaderBuilder::new().par_from_slice::<Tagged>(text.as_bytes()).unwrap();
            assert!(tagged.into_iter().map(untag).eq(expected), "seed {seed}");
        });
    }
}

#[test]
fn a_hundred_optional_fields_under_loose_names_are_all_filled() {
    macro_rules! survey {
        ($($name:ident)*) => {
            #[derive(Debug, PartialEq, Deserialize)]
            struct Survey { $($name: Option<String>,)* }
        };
    }
    survey! {
        q_0 q_1 q_2 q_3 q_4 q_5 q_6 q_7 q_8 q_9 q_10 q_11 q_12 q_13 q_14 q_15 q_16 q_17 q_18 q_19 q_20 q_21 q_22 q_23 q_24
        q_25 q_26 q_27 q_28 q_29 q_30 q_31 q_32 q_33 q_34 q_35 q_36 q_37 q_38 q_39 q_40 q_41 q_42 q_43 q_44 q_45 q_46 q_47 q_48 q_49
        q_50 q_51 q_52 q_53 q_54 q_55 q_56 q_57 q_58 q_59 q_60 q_61 q_62 q_63 q_64 q_65 q_66 q_67 q_68 q_69 q_70 q_71 q_72 q_73 q_74
        q_75 q_76 q_77 q_78 q_79 q_80 q_81 q_82 q_83 q_84 q_85 q_86 q_87 q_88 q_89 q_90 q_91 q_92 q_93 q_94 q_95 q_96 q_97 q_98 q_99
    }
    let (mut header, mut row) = ("id".to_owned(), "1".to_owned());
    for at in 0..100 {
        write!(header, ",Q {at}").and(write!(row, ",{at}")).unwrap();
    }
    let text = format!("{header}\n{row}\n");
    let survey = read::<Beside<Survey>>(&text).remove(0).inner;
    assert_eq!(survey.q_99.as_deref(), Some("99"));
    assert_eq!(survey, read::<Survey>(&text).remove(0));
}

#[test]
fn a_bad_cell_in_a_flattened_option_is_an_error() {
    records! {
        struct Visit { no: u8, day: chrono::NaiveDate, note: Option<String> }
        struct Loose { no: Option<u8>, size: Option<u8> }
    }
    let path = |row: &str| {
        let error = read_error::<Beside<Option<Visit>>>(&format!("id,no,day,note\n{row}\n"));
        error.path().map(String::from).unwrap_or_else(|| panic!("{error}"))
    };
    assert_eq!(path("1,x,2024-01-01,"), "no");
    assert_eq!(path("1,1,2024-13-01,"), "day");
    assert_eq!(path("1,1,,"), "day");
    assert_eq!(path("1,,,late"), "no");
    assert_eq!(read::<Beside<Option<Visit>>>("id,no,day,note\n1,,,\n")[0].inner, None);
    assert_eq!(read_error::<Beside<Option<Loose>>>("id,no,size\n1,1,x\n").path(), Some("size"));
    assert_eq!(read_error::<Beside<Option<Loose>>>("id,no\n1,x\n").path(), Some("no"));
    assert_eq!(
        read_error::<Beside<Option<BTreeMap<String, u8>>>>("id,a,b\n1,1,x\n").path(),
        Some("b")
    );
}

#[test]
fn a_check_on_the_whole_of_a_flattened_option_is_an_error() {
    records! {
        struct Raw { from: u8, to: u8 }
        #[serde(try_from = "Raw")] struct Span { from: u8, to: u8 }
    }
    impl TryFrom<Raw> for Span {
        type Error = &'static str;
        fn try_from(Raw { from, to }: Raw) -> Result<Self, &'static str> {
            if from <= to { Ok(Self { from, to }) } else { Err("the span is backwards") }
        }
    }
    round_trip(&[Some(Span { from: 1, to: 2 }), None].map(|inner| Beside { id: 1, inner }));
    let error = read_error::<Beside<Option<Span>>>("id,from,to\n1,2,1\n");
    assert!(error.to_string().contains("backwards"), "{error}");
}

#[test]
fn fields_behind_one_that_takes_no_made_up_value() {
    records! {
        struct Detail { zip: String, count: Option<u8> }
        struct Stock { sku: Sku, #[serde(flatten)] detail: Detail }
    }
    let text = "sku,zip,Count\nbad,1,1\nSKU-1,90210,007\n";
    let rows: Vec<_> = Reader::new(text.as_bytes()).deserialize::<Stock>().collect();
    assert_eq!(rows[0].as_ref().unwrap_err().path(), Some("sku"));
    assert_eq!(rows[1].as_ref().unwrap().detail, Detail { zip: "90210".into(), count: Some(7) });
    let rows: Vec<_> = Reader::new(text.as_bytes()).deserialize::<Flat<Stock>>().collect();
    assert_eq!(rows[1].as_ref().unwrap().inner.detail.zip, "90210");
    records! { struct Bins { bins: BTreeMap<Sku, String> } }
    let bins = read::<Flat<Bins>>("bins[~]^(key^value)\nSKU-1^2\n").remove(0).inner.bins;
    assert_eq!(bins[&Sku("SKU-1".into())], "2");
}

#[test]
fn a_bad_row_takes_as_few_attempts_at_any_width() {
    thread_local!(static ATTEMPTS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
    struct Counted;
    impl<'de> Deserialize<'de> for Counted {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            ATTEMPTS.set(ATTEMPTS.get() + 1);
            Flat::<HashMap<String, u32>>::deserialize(deserializer).map(|_| Self)
        }
    }
    for width in [30, 3000] {
        let names: Vec<String> = (0..width).map(|at| format!("c{at}")).collect();
        let text = names.join(",") + &format!("\n{}x", "1,".repeat(width - 1)).repeat(11);
        let mut reader = Reader::new(text.as_bytes());
        let mut errors = reader.deserialize::<Counted>().map(|it| it.err().unwrap());
        assert_eq!(errors.next().unwrap().path(), names.last().map(|it| &**it));
        ATTEMPTS.set(0);
        assert_eq!((errors.count(), ATTEMPTS.get()), (10, 10));
    }
}

#[test]
fn a_float_is_not_rounded_twice() {
    round_trip(&[Beside { id: 1, inner: BTreeMap::from([("x".to_owned(), 7.038531e-26_f32)]) }]);
}

#[test]
fn quotes_around_nothing_choose_the_variant_with_text() {
    records! {
        #[serde(untagged)] enum Cell { Number(u8), List(Vec<u8>), Text(String) }
        #[serde(untagged)] enum Row { Count { id: u8, v: u8 }, Note { id: u8, v: String }, Bare { id: u8 } }
    }
    let file = "id,v\n1,\"\"\n";
    assert_eq!(read::<(u8, Option<Cell>)>(file), [(1, Some(Cell::Text(String::new())))]);
    assert_eq!(read::<Row>(file), [Row::Note { id: 1, v: String::new() }]);
}

#[test]
fn a_flattened_json_value_keeps_keys_of_digits() {
    let inner = serde_json::json!({"a": {"1": {"2": 3}, "true": [4]}});
    round_trip(&[Beside { id: 1, inner }]);
}

#[test]
fn a_default_for_bad_values_covers_a_part_that_takes_no_made_up_value() {
    records! { struct Stock { sku: Sku, #[serde(flatten)] rest: BTreeMap<String, String> } }
    #[serde_with::serde_as]
    #[derive(Debug, PartialEq, Deserialize)]
    struct Row {
        #[serde_as(as = "serde_with::DefaultOnError")]
        pair: Option<(Sku, String)>,
        #[serde_as(as = "serde_with::DefaultOnError")]
        stock: Option<Stock>,
    }
    let rows = read::<Row>("pair^(0^1),stock^(sku^bin)\nx^2,x^2\nSKU-1^2,SKU-1^2\n");
    assert_eq!(rows[0], Row { pair: None, stock: None });
    assert_eq!(
        (&*rows[1].pair.as_ref().unwrap().1, &*rows[1].stock.as_ref().unwrap().rest["bin"]),
        ("2", "2")
    );
}

#[test]
fn a_recursive_untagged_enum_is_not_tried_without_end_on_an_empty_cell() {
    records! {
        #[serde(untagged)]
        enum Term<T> { Pair { a: Box<Self>, b: Box<Self> }, C { c: Box<Self> }, D { d: Box<Self> }, E { e: Box<Self> }, Leaf(T) }
    }
    assert_eq!(read_error::<(u8, Term<u8>)>("id,v\n1,\n").path(), Some("v"));
    assert_eq!(read::<(u8, Term<String>)>("id,v\n1,\n"), [(1, Term::Leaf(String::new()))]);
    let c = || Box::new(Term::C { c: Box::new(Term::Leaf(7_u8)) });
    round_trip(
        &[Term::Pair { a: c(), b: c() }, Term::D { d: c() }, Term::E { e: c() }]
            .map(|term| (1, term)),
    );
}

#[test]
fn a_map_in_an_untagged_enum_is_no_list_of_its_entries() {
    records! { #[serde(untagged)] enum Any { Number(u8), List(Vec<Any>), Map(BTreeMap<String, Any>) } }
    let map = |value| Any::Map(BTreeMap::from([("1".to_owned(), value)]));
    let mixed = Any::List(vec![map(Any::List(vec![Any::Number(2)])), Any::Number(3)]);
    round_trip(&[(1, map(Any::Number(2)))]);
    round_trip(&[(1, Any::List(vec![map(Any::Number(2))]))]);
    round_trip(&[(1, mixed.clone()), (2, map(mixed))]);
}

#[test]
fn recursive_enums_whose_last_variant_ends_the_recursion() {
    records! {
        #[serde(untagged)] enum Bare { Two { a: Box<Self>, b: Box<Self> }, One { c: Box<Self> }, End { n: String } }
        #[serde(tag = "t")] enum Tagged { Two { a: Box<Self>, b: Box<Self> }, End { n: String } }
    }
    let end = || Box::new(Bare::End { n: "1".into() });
    round_trip(&[Bare::Two { a: end(), b: Box::new(Bare::One { c: end() }) }, *end()]);
    let two = || Box::new(Bare::Two { a: Box::new(Bare::One { c: end() }), b: end() });
    round_trip(&[Bare::Two { a: two(), b: two() }, Bare::One { c: two() }, *end()]);
    let end = || Box::new(Tagged::End { n: "1".into() });
    round_trip(&[
        Tagged::Two { a: end(), b: Box::new(Tagged::Two { a: end(), b: end() }) },
        *end(),
    ]);
}

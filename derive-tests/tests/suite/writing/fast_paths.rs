//! The fast paths give what the plain rules give, at every length and place.

use std::collections::{BTreeMap, HashMap};

use serde_csvpp::{Header, QuoteStyle, Quoting, WriterBuilder};

use crate::spreadsheets::support::write;

#[test]
fn text_is_quoted_as_csv_quotes_it() {
    let mut rows = Vec::new();
    for length in 1..70 {
        let plain: Vec<u8> = (0..length).map(|at| b'a' + at % 26).collect();
        for (at, byte) in
            (0..usize::from(length)).flat_map(|at| b",\"\n\r\t\x01z".map(|byte| (at, byte)))
        {
            let mut text = plain.clone();
            text[at] = byte;
            rows.push((1, String::from_utf8(text).unwrap()));
        }
    }
    for (ours, theirs) in [
        (QuoteStyle::Necessary, csv::QuoteStyle::Necessary),
        (QuoteStyle::Always, csv::QuoteStyle::Always),
    ] {
        let mut writer = csv::WriterBuilder::new().quote_style(theirs).from_writer(Vec::new());
        rows.iter().for_each(|row| writer.serialize(row).unwrap());
        let ours = write(&WriterBuilder::new().has_header(false).quote_style(ours), &rows);
        assert!(ours.as_bytes() == writer.into_inner().unwrap());
    }
}

#[test]
fn numbers_are_spelled_as_the_standard_library_and_ryu_spell_them() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut number = || rng.i64(..) >> rng.u32(..64);
    let rows: Vec<_> = (0..20_000)
        .map(|at| (number(), number() as u64, number() as f64 / 10_f64.powi(at % 12)))
        .collect();
    let text = write(&WriterBuilder::new().has_header(false), &rows);
    for (line, (signed, unsigned, float)) in text.lines().zip(rows) {
        assert_eq!(line, format!("{signed},{unsigned},{}", ryu::Buffer::new().format(float)));
    }
}

#[test]
fn a_map_in_any_order_gives_the_same_row() {
    let rng = &mut fastrand::Rng::with_seed(1);
    // The names differ in one byte, wherever that is.
    let name = |length: usize, at: usize| {
        (0..length).map(|it| if it == at { 'b' } else { 'a' }).collect::<String>()
    };
    let names: Vec<String> =
        (1..28).flat_map(|length| (0..length).map(move |at| name(length, at))).collect();
    let header: Header = names.join(",").parse().unwrap();
    let map = |_| {
        let entry = |name| (name, "x,".repeat(rng.usize(..40).saturating_sub(20)));
        names.iter().map(entry).filter(|(_, text)| !text.is_empty()).collect()
    };
    let maps: Vec<HashMap<_, _>> = (0..20).map(map).collect();
    let cells = |map: &HashMap<&String, String>| -> Vec<_> {
        names.iter().map(|name| map.get(name).cloned()).collect()
    };
    for style in [QuoteStyle::Necessary, QuoteStyle::Always] {
        let builder = WriterBuilder::new().header(header.clone()).quote_style(style);
        assert_eq!(
            write(&builder, &maps),
            write(&builder, &Vec::from_iter(maps.iter().map(cells)))
        );
    }
    let repeated = serde_csvpp::Value::Structure(
        ["b", "ba", "ab", "ba"].map(|name| (name.into(), serde_csvpp::Value::Null)).into(),
    );
    assert!(WriterBuilder::new().header(header).to_vec(&[repeated]).is_err());
}

#[test]
fn a_hash_map_is_written_or_refused_as_any_other_map() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let name = |at: usize| format!("{}{at}", "n".repeat(at % 20));
    let texts = [None, Some(""), Some("a"), Some("#b,\"c"), Some("=1"), Some("NULL")];
    let builders = [
        WriterBuilder::new(),
        WriterBuilder::new().null_marker("NULL"),
        WriterBuilder::new().quoting(Quoting::Cell),
        WriterBuilder::new().quote_style(QuoteStyle::Always),
        WriterBuilder::spreadsheet(),
    ];
    for (width, last) in [1, 2, 7, 63, 64, 65].into_iter().flat_map(|it| [(it, ""), (it, "[~]")]) {
        let header: Header =
            (Vec::from_iter((0..width).map(name)).join(",") + last).parse().unwrap();
        for builder in builders.iter().cycle().take(100) {
            // Now and then there is a key that the header lacks.
            let count = width + usize::from(rng.usize(..5) == 0);
            let entry = |at| (rng.usize(..4) > 0).then(|| (name(at), texts[rng.usize(..6)]));
            let sorted: BTreeMap<_, _> = (0..count).filter_map(entry).collect();
            let hashed = HashMap::<_, _>::from_iter(sorted.clone());
            let builder = builder.clone().header(header.clone());
            assert_eq!(
                builder.clone().to_vec(&[hashed]).ok(),
                builder.to_vec(&[&sorted]).ok(),
                "{sorted:?}"
            );
        }
    }
}

#[test]
fn two_keys_of_a_hash_map_do_not_share_a_column() {
    #[derive(PartialEq, Eq, Hash, serde::Serialize)]
    #[serde(untagged)]
    enum Key {
        Number(u8),
        Text(&'static str),
    }
    let builder = WriterBuilder::new().header("0,1,2".parse().unwrap());
    let apart = HashMap::from([(Key::Number(1), 'a'), (Key::Text("2"), 'b')]);
    assert_eq!(write(&builder, &[apart]), "0,1,2\n,a,b\n");
    let alike = HashMap::from([(Key::Number(1), 'a'), (Key::Text("1"), 'b')]);
    let error = builder.to_vec(&[alike]).unwrap_err();
    assert!(error.to_string().contains("two fields for `1`"), "{error}");
}

//! The values in the files beside this one.

use std::collections::BTreeMap;

crate::common::records! {
    pub struct Shapes {
        id: u128,
        flag: bool,
        ratio: f64,
        letter: char,
        text: String,
        note: Option<String>,
        #[serde(with = "serde_bytes")]
        bytes: Vec<u8>,
        tags: Vec<String>,
        grid: Vec<Vec<i32>>,
        pair: (i8, String),
        counts: BTreeMap<String, u32>,
        geo: Option<Geo>,
        items: Vec<Item>,
        unit: Unit,
        external: External,
        internal: Internal,
        adjacent: Adjacent,
        untagged: Untagged,
        #[serde(flatten)]
        flattened: Flattened,
    }

    struct Geo { lat: f64, lon: f64 }

    struct Item { sku: String, remark: Option<String>, options: Vec<Choice> }

    struct Choice { name: String, value: String }

    enum Unit { Small, Large }

    enum External { Cash, Iban(String), Split(u8, u8), Card { number: String, expiry: String } }

    #[serde(tag = "kind")]
    enum Internal { Idle, Moved { x: i32, y: i32 }, Named { name: String } }

    #[serde(tag = "type", content = "data")]
    enum Adjacent { Nothing, Scalar(u32), List(Vec<String>), Structure { width: u32, label: String } }

    #[serde(untagged)]
    enum Untagged { Range { from: u32, to: u32 }, Code { code: String } }

    struct Flattened { zip: String, floor: u32 }
}

/// What decides which values a file can carry.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Leaf,
    /// Has no spelling for `Some("")` at the top level.
    Cell,
    /// Has no spelling for a sole item that holds its list's delimiter.
    Strict,
}

fn strings(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|&text| text.into()).collect()
}

pub fn records(layout: Layout) -> Vec<Shapes> {
    let ordinary = Shapes {
        id: 1,
        flag: true,
        ratio: 0.25,
        letter: 'a',
        text: "plain".into(),
        note: Some("noted".into()),
        bytes: vec![0x00, 0xab, 0xff],
        tags: strings(&["a", "b"]),
        grid: vec![vec![1, 2], vec![3]],
        pair: (1, "one".into()),
        counts: [("k".into(), 1), ("l".into(), 2)].into(),
        geo: Some(Geo { lat: 34.05, lon: -118.24 }),
        items: vec![
            Item {
                sku: "A".into(),
                remark: Some("new".into()),
                options: vec![
                    Choice { name: "size".into(), value: "M".into() },
                    Choice { name: "colour".into(), value: "red".into() },
                ],
            },
            Item { sku: "B".into(), remark: None, options: vec![] },
        ],
        unit: Unit::Small,
        external: External::Card { number: "4111".into(), expiry: "0130".into() },
        internal: Internal::Moved { x: 3, y: -4 },
        adjacent: Adjacent::Scalar(7),
        untagged: Untagged::Range { from: 1, to: 9 },
        flattened: Flattened { zip: "90210".into(), floor: 3 },
    };
    let empty = Shapes {
        id: 0,
        flag: false,
        ratio: 0.0,
        letter: ' ',
        text: String::new(),
        note: None,
        bytes: vec![],
        tags: vec![],
        grid: vec![],
        pair: (0, String::new()),
        counts: BTreeMap::new(),
        geo: None,
        items: vec![],
        unit: Unit::Large,
        external: External::Cash,
        internal: Internal::Idle,
        adjacent: Adjacent::Nothing,
        untagged: Untagged::Code { code: "x".into() },
        flattened: Flattened { zip: String::new(), floor: 0 },
    };
    let punctuated = Shapes {
        letter: '"',
        text: "comma, \"quote\"\ttab\nLF\r\nCRLF; ~^ é 日本".into(),
        note: Some(" padded ".into()),
        tags: strings(&["b, c", "d~e", "5\" disk", "", "two\nlines"]),
        grid: vec![vec![], vec![-1], vec![]],
        pair: (i8::MIN, "x^y".into()),
        counts: [("a^b".into(), 1), ("c~d".into(), 2)].into(),
        items: vec![Item {
            sku: "A^1".into(),
            remark: Some(String::new()),
            options: vec![Choice { name: "a:b".into(), value: "c;d,e".into() }],
        }],
        external: External::Iban("DE89^00".into()),
        internal: Internal::Named { name: "42".into() },
        adjacent: Adjacent::List(strings(&["p", "q;r"])),
        ..ordinary.clone()
    };
    let altered_by_spreadsheets = Shapes {
        id: u128::MAX,
        ratio: -1.5e-7,
        letter: '@',
        text: "=1+1".into(),
        note: Some("'=already guarded".into()),
        bytes: vec![0x01, 0x23],
        tags: strings(&["+1", "-2"]),
        geo: Some(Geo { lat: -1.5, lon: 2.0 }),
        external: External::Split(60, 40),
        adjacent: Adjacent::Structure { width: 5, label: "007".into() },
        untagged: Untagged::Code { code: "12".into() },
        flattened: Flattened { zip: "02101".into(), floor: 12 },
        ..ordinary.clone()
    };
    let sole_empty_items =
        Shapes { ratio: f64::INFINITY, tags: strings(&[""]), grid: vec![vec![]], ..empty.clone() };
    let some_empty_text = Shapes { note: Some(String::new()), ..empty.clone() };
    let sole_item_with_delimiter = Shapes { tags: strings(&["a~b"]), ..empty.clone() };

    let mut records = vec![ordinary, empty, punctuated, altered_by_spreadsheets, sole_empty_items];
    records.extend((layout != Layout::Cell).then_some(some_empty_text));
    records.extend((layout != Layout::Strict).then_some(sole_item_with_delimiter));
    records
}

//! Nothing of an earlier record or document shows in a later one, though memory and plans are reused.

use std::collections::BTreeMap;

use serde_csvpp::{Reader, ReaderBuilder};

use crate::common::{read, read_error, records};

#[test]
fn read_into_gives_what_read_gives() {
    records! {
        #[derive(Default)] struct Item { sku: String, #[serde(default)] qty: u8 }
        #[derive(Default)]
        struct Order { name: String, note: Option<String>, #[serde(default)] count: u8, items: Vec<Item>, stock: BTreeMap<String, u8> }
        #[derive(Default)] struct Flat { #[serde(flatten)] order: Order }
    }
    let rows = "long name,a,7,A^1~B^2,k^1\nbad,,x,,\n,,,C^,l^2\nb,,1,,\n";
    let in_order = format!("name,note,count,items[~]^(sku^qty),stock[~]^(key^value)\n{rows}");
    let without_count = in_order.replace("count", "other");
    for file in [in_order, without_count] {
        let readers = [(); 3].map(|()| Reader::new(file.as_bytes()));
        let [mut fresh, mut reusing, mut flat] = readers;
        let (mut order, mut flattened) = (Order { count: 9, ..Order::default() }, Flat::default());
        for expected in fresh.deserialize::<Order>().map(|it| it.map_err(|error| error.to_string()))
        {
            let found = reusing.read_into(&mut order).map(|_| order.clone());
            assert_eq!(found.map_err(|error| error.to_string()), expected);
            assert_eq!(
                flat.read_into(&mut flattened).map(|_| flattened.order.clone()).ok(),
                expected.ok()
            );
        }
        assert!(!reusing.read_into(&mut order).unwrap());
    }
}

#[test]
fn a_document_is_read_by_its_own_header_and_settings() {
    records! { struct Pair { a: f64, b: u8 } }
    let pair = [Pair { a: 1.5, b: 2 }];
    for _ in 0..2 {
        assert_eq!(read::<Pair>("a,b\n1.5,2\n"), pair);
        assert_eq!(read::<Pair>("a,b,c\n1.5,2,3\n"), pair);
        assert_eq!(read::<Pair>("b,a\r\n2,1.5\r\n"), pair);
        assert_eq!(read::<(u8, u8)>("a,b\n1,2\n"), [(1, 2)]);
        assert_eq!(read_error::<Pair>("\u{feff}a,b\n1,x\n").byte_offset(), Some(9));
        let german = ReaderBuilder::new().decimal_comma(true);
        assert_eq!(german.from_slice::<Vec<Pair>>(b"a,b\n\"1,5\",2\n").unwrap(), pair);
    }
}

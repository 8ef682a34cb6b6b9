//! The values in the files beside this one.

crate::common::records! {
    pub struct Shipment {
        id: u64,
        version: String,
        note: String,
        weight: f64,
        ship: Option<Address>,
        payment: Payment,
        items: Vec<Item>,
    }

    struct Address { zip: String, lines: Vec<String>, geo: Option<(f64, f64)> }

    enum Payment { Cash, Card { number: String, expiry: String } }

    struct Item { #[serde(rename = "a^b")] name: String, count: u8 }
}

fn shipment(note: &str) -> Shipment {
    let (version, note) = ("1.10".into(), note.into());
    Shipment {
        id: 1,
        version,
        note,
        weight: 2.5,
        ship: None,
        payment: Payment::Cash,
        items: vec![],
    }
}

/// Those that need no quotes in TSV.
pub fn without_quotes() -> Vec<Shipment> {
    let full = Shipment {
        id: u64::MAX,
        weight: -1.5e-12,
        ship: Some(Address {
            zip: "02101".into(),
            lines: vec!["\"Open end".into(), "a, b".into()],
            geo: Some((-1.5, 2.0)),
        }),
        payment: Payment::Card { number: "4111111111111111".into(), expiry: "1/30".into() },
        items: vec![Item { name: "6\" \\ 2".into(), count: 2 }],
        ..shipment("say \"hi\"")
    };
    let notes =
        ["", "3/4/2024", "Dec 5", "true", " 12 ", "=1+1", " =1+2", "＝1", "'10:30", "2024-03-05"];
    [full].into_iter().chain(notes.map(shipment)).collect()
}

pub fn shipments() -> Vec<Shipment> {
    let address = Address { zip: "a^b".into(), lines: vec!["c;d~e".into()], geo: None };
    let more = [Shipment { ship: Some(address), ..shipment("\ttab") }, shipment("\n=1")];
    without_quotes().into_iter().chain(more).collect()
}

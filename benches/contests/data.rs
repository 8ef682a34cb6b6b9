//! Record types, and seeded records of them. `S` is `String`, or `&str` to borrow.

use fastrand::Rng;
use serde::{Deserialize, Serialize};

macro_rules! records {
    ($($item:item)*) => {$(#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)] $item)*};
}

records! {
    pub struct Order {
        id: u64, customer: String, placed: String, status: Status, paid: bool, tags: Vec<String>,
        ship: Option<Address>, items: Vec<Item>,
    }
    pub enum Status { Open, Shipped, Returned }
    pub struct Address { street: String, city: String, zip: String, geo: Geo }
    pub struct Geo { lat: f64, lon: f64 }
    pub struct Item { sku: String, name: String, qty: u32, price: f64 }

    /// An order that is nested one level deeper, with less text.
    pub struct Cart { id: u64, customer: String, paid: bool, geo: Geo, lines: Vec<CartLine> }
    pub struct CartLine { name: String, qty: u32, price: f64, options: Vec<String> }

    pub struct Stop { id: String, name: String, zone: String, line: String, side: String, kind: u8, step: u8, lift: u8, roof: u8 }

    pub struct Ticket<S> { id: u32, author: S, email: S, subject: S, body: S, team: S }
    pub struct Reading<S> {
        sensor: S, time: u64, lat: f64, lon: f64, celsius: f64, humidity: u8, pressure: u32,
        offset: i32, charge: Option<f64>, valid: bool,
    }
    pub struct Contact<S> { id: u32, first: S, last: S, street: S, city: S, zip: S, balance: f64 }

    pub struct Play<S> {
        gameid: S, qtr: u8, min: Option<i32>, sec: Option<i32>, off: S, def: S, down: Option<u8>,
        togo: Option<u8>, ydline: Option<u8>, description: S, offscore: u8, defscore: u8, season: u16,
    }
    #[serde(rename_all = "PascalCase")]
    pub struct City<S> {
        country: S, city: S, accent_city: S, region: S, population: Option<u64>, latitude: f64,
        longitude: f64,
    }

    /// A [`Contact`] whose address is flattened.
    pub struct FlatContact { id: u32, first: String, last: String, #[serde(flatten)] home: Home, balance: f64 }
    pub struct Home { street: String, city: String, zip: String }
    pub struct NestedContact { id: u32, name: Name, home: Home, balance: f64 }
    pub struct Name { first: String, last: String }

    /// A [`Contact`] whose id may be text.
    pub struct CodedContact { id: Code, first: String, last: String, street: String, city: String, zip: String, balance: f64 }
    #[serde(untagged)]
    pub enum Code { Number(u32), Text(String) }

    #[serde(tag = "type")]
    pub enum Event {
        Click { time: u64, user: String, x: u32, y: u32 },
        View { time: u64, user: String, page: String, seconds: f64 },
        Buy { time: u64, user: String, sku: String, qty: u32, price: f64 },
    }

    #[serde(tag = "type")]
    pub enum Action {
        Login { time: u64, user: String },
        Search { time: u64, user: String, terms: Vec<String>, hits: u32 },
        Rate { time: u64, user: String, sku: String, stars: u8 },
    }
}

impl From<Contact<String>> for NestedContact {
    fn from(Contact { id, first, last, street, city, zip, balance }: Contact<String>) -> Self {
        Self { id, name: Name { first, last }, home: Home { street, city, zip }, balance }
    }
}

const WORDS: [&str; 24] = [
    "amber", "basket", "cedar", "delivery", "east", "filter", "granite", "harbour", "ink",
    "juniper", "kettle", "late", "meadow", "north", "of", "parcel", "quay", "river", "the",
    "under", "valve", "was", "yard", "zinc",
];

fn word(random: &mut Rng) -> String {
    WORDS[random.usize(..WORDS.len())].to_owned()
}

fn words(random: &mut Rng, count: std::ops::Range<usize>) -> String {
    (0..random.usize(count)).map(|_| word(random)).collect::<Vec<_>>().join(" ")
}

/// One in five has a comma, one in twenty a quote and one in twenty a letter that is not ASCII.
fn prose(random: &mut Rng, count: std::ops::Range<usize>) -> String {
    let text = words(random, count);
    match random.u8(..20) {
        0..4 => text.replacen(' ', ", ", 1),
        4 => format!("{text} \"{}\"", word(random)),
        5 => text + " café",
        _ => text,
    }
}

fn decimal(random: &mut Rng, range: std::ops::Range<i64>, places: u32) -> f64 {
    let scale = 10_i64.pow(places);
    random.i64(range.start * scale..range.end * scale) as f64 / scale as f64
}

fn street(random: &mut Rng) -> String {
    format!("{} {}", random.u16(1..999), words(random, 2..3))
}

pub fn seeded<T>(make: fn(&mut Rng, u32) -> T) -> impl Iterator<Item = T> {
    let mut random = Rng::with_seed(7);
    (1..).map(move |id| make(&mut random, id))
}

pub fn order(random: &mut Rng, id: u32) -> Order {
    let item = |random: &mut Rng| Item {
        sku: format!("SKU-{:05}", random.u32(..100_000)),
        name: prose(random, 1..4),
        qty: random.u32(1..12),
        price: decimal(random, 1..500, 2),
    };
    Order {
        id: 1_000_000 + u64::from(id),
        customer: words(random, 2..3),
        placed: format!("2026-{:02}-{:02}", random.u8(1..13), random.u8(1..29)),
        status: [Status::Open, Status::Shipped, Status::Returned][random.usize(..3)].clone(),
        paid: random.bool(),
        tags: (0..random.usize(..4)).map(|_| word(random)).collect(),
        ship: (random.u8(..10) > 0).then(|| Address {
            street: street(random),
            city: word(random),
            zip: format!("{:05}", random.u32(..100_000)),
            geo: Geo { lat: decimal(random, -90..90, 4), lon: decimal(random, -180..180, 4) },
        }),
        items: (0..random.usize(1..6)).map(|_| item(random)).collect(),
    }
}

/// One text in eight has a comma, and so needs quotes.
pub fn cart(random: &mut Rng, id: u32) -> Cart {
    let text = |random: &mut Rng| match random.u8(..8) {
        0 => format!("{}, {}", word(random), word(random)),
        _ => words(random, 1..3),
    };
    let line = |random: &mut Rng| CartLine {
        name: text(random),
        qty: random.u32(1..12),
        price: decimal(random, 1..500, 2),
        options: (0..random.usize(..3)).map(|_| text(random)).collect(),
    };
    Cart {
        id: 1_000_000 + u64::from(id),
        customer: text(random),
        paid: random.bool(),
        geo: Geo { lat: decimal(random, -90..90, 5), lon: decimal(random, -180..180, 5) },
        lines: (0..random.usize(..=4)).map(|_| line(random)).collect(),
    }
}

/// Five short texts and four numbers of one digit.
pub fn stop(random: &mut Rng, id: u32) -> Stop {
    let [name, zone, line, side] = [(); 4].map(|()| word(random));
    let [kind, step, lift, roof] = [(); 4].map(|()| random.u8(..10));
    Stop { id: format!("S{id}"), name, zone, line, side, kind, step, lift, roof }
}

pub fn ticket(random: &mut Rng, id: u32) -> Ticket<String> {
    Ticket {
        id,
        author: words(random, 2..3),
        email: format!("{}@example.com", word(random)),
        subject: prose(random, 3..8),
        body: prose(random, 10..40),
        team: word(random),
    }
}

pub fn reading(random: &mut Rng, id: u32) -> Reading<String> {
    Reading {
        sensor: format!("S{}", random.u16(..500)),
        time: 1_780_000_000 + u64::from(id),
        lat: decimal(random, -90..90, 6),
        lon: decimal(random, -180..180, 6),
        celsius: decimal(random, -30..45, 2),
        humidity: random.u8(..=100),
        pressure: random.u32(90_000..110_000),
        offset: random.i32(-500..500),
        charge: random.bool().then(|| decimal(random, 0..1, 3)),
        valid: random.bool(),
    }
}

/// Its zip code is never all digits, which `csv` could not read through `flatten`.
pub fn contact(random: &mut Rng, id: u32) -> Contact<String> {
    Contact {
        id,
        first: word(random),
        last: word(random),
        street: street(random),
        city: prose(random, 1..3),
        zip: format!("N{} {}AB", random.u8(1..20), random.u8(..10)),
        balance: decimal(random, -1000..9000, 2),
    }
}

pub fn flat_contact(random: &mut Rng, id: u32) -> FlatContact {
    let Contact { first, last, street, city, zip, balance, .. } = contact(random, id);
    FlatContact { id, first, last, home: Home { street, city, zip }, balance }
}

pub fn action(random: &mut Rng, id: u32) -> Action {
    let (time, user) = (1_780_000_000 + u64::from(id), word(random));
    match random.u8(..3) {
        0 => Action::Login { time, user },
        1 => {
            let terms = (0..random.usize(1..4)).map(|_| word(random)).collect();
            Action::Search { time, user, terms, hits: random.u32(..5000) }
        }
        _ => {
            let sku = format!("SKU-{:05}", random.u32(..100_000));
            Action::Rate { time, user, sku, stars: random.u8(1..6) }
        }
    }
}

/// Every other id is text.
pub fn coded_contact(random: &mut Rng, id: u32) -> CodedContact {
    let Contact { first, last, street, city, zip, balance, .. } = contact(random, id);
    let id = if random.bool() { Code::Number(id) } else { Code::Text(format!("C{id}")) };
    CodedContact { id, first, last, street, city, zip, balance }
}

pub fn event(random: &mut Rng, id: u32) -> Event {
    let (time, user) = (1_780_000_000 + u64::from(id), word(random));
    match random.u8(..3) {
        0 => Event::Click { time, user, x: random.u32(..1920), y: random.u32(..1080) },
        1 => Event::View {
            time,
            user,
            page: words(random, 1..4),
            seconds: decimal(random, 0..300, 1),
        },
        _ => {
            let sku = format!("SKU-{:05}", random.u32(..100_000));
            Event::Buy {
                time,
                user,
                sku,
                qty: random.u32(1..12),
                price: decimal(random, 1..500, 2),
            }
        }
    }
}

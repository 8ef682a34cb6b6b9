//! Types of the standard library.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::net::{IpAddr, SocketAddr};
use std::ops::Range;
use std::time::Duration;

use super::parse;

kinds! {
    string { value: String } [("true".into()), ("007".into()), ("".into()), ("a, \"b\"~c^d".into())]
    optional_string { value: Option<String> } [(Some("7".into())), (None), (Some("".into()))]
    character { value: char } [('7'), (','), ('é')]
    cow_of_number { #[serde(default, skip_serializing_if = "is_zero")] value: Cow<'static, u32> }
        [(Cow::Owned(7)), (Cow::Owned(0))]
    address { value: IpAddr, socket: SocketAddr }
        [(parse("192.0.2.1"), parse("[2001:db8::1]:80")), (parse("2001:db8::2"), parse("192.0.2.2:443"))]
    duration { value: Duration } [(Duration::from_millis(1500)), (Duration::ZERO)]
    range { value: Range<i8> } [(-1..5), (0..0)]
    tuple { value: (String, Option<u8>, bool) } [(("7".into(), None, true)), (("a".into(), Some(1), false))]
    set { value: BTreeSet<String> } [(["1".into(), "b".into()].into()), (["2".into()].into()), ([].into())]
    map_of_lists { value: BTreeMap<String, Vec<u8>> } [([("1".into(), vec![1, 2]), ("b".into(), vec![])].into()), ([].into())]
    result { value: Result<u32, String> } [(Ok(7)), (Err("404".into()))]
}

fn is_zero(number: &u32) -> bool {
    *number == 0
}

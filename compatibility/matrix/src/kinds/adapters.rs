//! The adapters of serde_with, serde-aux and their like.

use std::collections::BTreeMap;
use std::time::Duration;

use serde_aux::field_attributes as aux;
use serde_with::base64::Base64;
use serde_with::formats::{CommaSeparator, PreferOne};
use serde_with::hex::Hex;
use serde_with::json::JsonString;
use serde_with::{
    As, BoolFromInt, DefaultOnError, DefaultOnNull, DisplayFromStr, DurationSeconds, Map,
    NoneAsEmptyString, OneOrMany, PickFirst, Same, StringWithSeparator,
};

use super::derived::{Sku, sku};

kinds! {
    display_from_str { #[serde(with = "As::<DisplayFromStr>")] value: u32 } [(7), (20240305)]
    none_as_empty_string { #[serde(with = "As::<NoneAsEmptyString>")] value: Option<u32> }
        [(Some(7)), (None)]
    default_on_error { #[serde(with = "As::<DefaultOnError>")] value: u32 } [(7), (0)]
    default_on_null { #[serde(with = "As::<DefaultOnNull>")] value: String }
        [("12".into()), ("".into()), ("tea".into())]
    sku_and_default_on_error { sku: Sku, #[serde(with = "As::<DefaultOnError>")] value: Option<u32> }
        [(sku("1"), None), (sku("2"), Some(3))]
    pick_first { #[serde(with = "As::<PickFirst<(Same, DisplayFromStr)>>")] value: u32 } [(7), (0)]
    one_or_many { #[serde(with = "As::<OneOrMany<Same, PreferOne>>")] value: Vec<String> }
        [(vec!["a".into()]), (vec!["b".into(), "7".into()])]
    comma_separated { #[serde(with = "As::<StringWithSeparator<CommaSeparator, u32>>")] value: Vec<u32> }
        [(vec![1, 234]), (vec![5]), (vec![])]
    bool_from_int { #[serde(with = "As::<BoolFromInt>")] value: bool } [(true), (false)]
    duration_seconds { #[serde(with = "As::<DurationSeconds<u64>>")] value: Duration }
        [(Duration::from_secs(90)), (Duration::ZERO)]
    base64 { #[serde(with = "As::<Base64>")] value: Vec<u8> }
        [(b"tea".to_vec()), (vec![0xd7, 0x6d, 0xf8]), (vec![])]
    hex_array { #[serde(with = "As::<Hex>")] value: [u8; 2] } [([0x12, 0x34]), ([0x1e, 0x05]), ([0xab, 0])]
    json_string { #[serde(with = "As::<JsonString>")] value: Vec<u32> } [(vec![1, 2]), (vec![])]
    pairs_as_map { #[serde(with = "As::<Map<Same, Same>>")] value: Vec<(String, u32)> }
        [(vec![("b".into(), 1), ("7".into(), 2)]), (vec![])]
    keys_from_str { #[serde(with = "As::<BTreeMap<DisplayFromStr, Same>>")] value: BTreeMap<u32, bool> }
        [([(1, true), (20, false)].into()), ([].into())]
    number_from_string { #[serde(deserialize_with = "aux::deserialize_number_from_string")] value: u64 }
        [(7), (u64::MAX)]
    option_number_from_string
        { #[serde(deserialize_with = "aux::deserialize_option_number_from_string")] value: Option<f64> }
        [(Some(1.5)), (None), (Some(2.0))]
    string_from_number { #[serde(deserialize_with = "aux::deserialize_string_from_number")] value: String }
        [("7".into()), ("007".into()), ("1.50".into()), ("tea".into())]
    bool_from_anything { #[serde(deserialize_with = "aux::deserialize_bool_from_anything")] value: bool }
        [(true), (false)]
    human_duration { #[serde(with = "humantime_serde")] value: Duration }
        [(Duration::from_secs(5400)), (Duration::from_millis(5))]
    bytes { #[serde(with = "serde_bytes")] value: Vec<u8> } [(vec![0x12, 0x34]), (vec![0xff]), (vec![])]
}

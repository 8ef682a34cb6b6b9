//! Numbers, and identifiers that can look like them.

use std::num::NonZeroU32;

use bigdecimal::BigDecimal;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::parse;

bitflags::bitflags! {
    #[derive(Debug, Serialize, Deserialize)]
    #[serde(transparent)]
    struct Access: u8 {
        const READ = 1;
        const WRITE = 2;
    }
}

#[derive(Debug, serde_repr::Serialize_repr, serde_repr::Deserialize_repr)]
#[repr(u16)]
enum Status {
    Found = 200,
    Missing = 404,
}

kinds! {
    float { value: f64 } [(1.5), (2.0), (-0.0), (1e300)]
    small_float { value: f32 } [(0.1), (16777216.0)]
    wide_integer { value: i128 } [(7), (i128::MIN)]
    non_zero { value: NonZeroU32 } [(parse("7")), (NonZeroU32::MAX)]
    decimal { value: Decimal } [(parse("1.50")), (parse("1.234")), (parse("12345678901234567890.12345678"))]
    decimal_as_float { #[serde(with = "rust_decimal::serde::float")] value: Decimal } [(parse("1.5")), (parse("-20.25"))]
    optional_decimal_as_text { #[serde(with = "rust_decimal::serde::str_option")] value: Option<Decimal> }
        [(Some(parse("1.50"))), (None), (Some(parse("7")))]
    big_decimal { value: BigDecimal } [(parse("1.50")), (parse("0.1")), (parse("123456789012345678901234567890.5"))]
    json_number { value: serde_json::Number } [(parse("7")), (parse("-1.5"))]
    uuid_hyphenated { value: Uuid } [(parse("67e55044-10b1-426f-9247-bb680e5fe0c8")), (Uuid::nil())]
    uuid_of_digits { #[serde(with = "uuid::serde::simple")] value: Uuid }
        [(parse("12345678901234567890123456789012")), (Uuid::max())]
    version { value: semver::Version, wanted: semver::VersionReq }
        [(parse("1.2.3"), parse("^1.2")), (parse("0.1.0-rc.1"), parse(">=1, <2"))]
    flags { value: Access } [(Access::all()), (Access::empty()), (Access::READ)]
    enum_as_number { value: Status } [(Status::Found), (Status::Missing)]
}

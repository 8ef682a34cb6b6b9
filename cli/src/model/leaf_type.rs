//! The types of leaves, and their names in a schema.

use std::fmt;
use std::str::FromStr;

use super::Kind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LeafType {
    #[default]
    Text,
    Bool,
    Int32,
    Int64,
    UInt64,
    Float32,
    Float64,
    /// `precision` digits in all, of which `scale` stand after the point.
    Decimal {
        precision: u8,
        scale: u8,
    },
    Date,
    /// It counts microseconds, unless it `has_nanoseconds`.
    Time {
        has_nanoseconds: bool,
    },
    Timestamp {
        is_zoned: bool,
        has_nanoseconds: bool,
    },
    /// Bytes, which a record holds in hexadecimal.
    Binary,
}

const NAMES: [(&str, LeafType); 15] = [
    ("text", LeafType::Text),
    ("boolean", LeafType::Bool),
    ("int32", LeafType::Int32),
    ("int64", LeafType::Int64),
    ("uint64", LeafType::UInt64),
    ("float32", LeafType::Float32),
    ("float64", LeafType::Float64),
    ("date", LeafType::Date),
    ("time", LeafType::Time { has_nanoseconds: false }),
    ("time_ns", LeafType::Time { has_nanoseconds: true }),
    ("timestamp", LeafType::Timestamp { is_zoned: false, has_nanoseconds: false }),
    ("timestamp_tz", LeafType::Timestamp { is_zoned: true, has_nanoseconds: false }),
    ("timestamp_ns", LeafType::Timestamp { is_zoned: false, has_nanoseconds: true }),
    ("timestamp_tz_ns", LeafType::Timestamp { is_zoned: true, has_nanoseconds: true }),
    ("binary", LeafType::Binary),
];

impl LeafType {
    /// The most digits that a decimal has in Spark and DuckDB.
    pub const MOST_DIGITS: u8 = 38;

    /// The kind of its values.
    pub fn kind(self) -> Kind {
        match self {
            Self::Text | Self::Binary => Kind::Text,
            Self::Bool => Kind::Bool,
            Self::Int32 | Self::Int64 | Self::UInt64 => Kind::Number,
            Self::Float32 | Self::Float64 | Self::Decimal { .. } => Kind::Number,
            Self::Date => Kind::Date,
            Self::Time { .. } => Kind::Time,
            Self::Timestamp { .. } => Kind::Timestamp,
        }
    }

    /// `None` if there is no such decimal.
    pub fn decimal(precision: u8, scale: u8) -> Option<Self> {
        ((1..=Self::MOST_DIGITS).contains(&precision) && scale <= precision)
            .then_some(Self::Decimal { precision, scale })
    }
}

impl fmt::Display for LeafType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Decimal { precision, scale } => write!(f, "decimal({precision},{scale})"),
            _ => f.write_str(NAMES.iter().find(|(_, it)| it == self).ok_or(fmt::Error)?.0),
        }
    }
}

impl FromStr for LeafType {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let decimal = || {
            let digits = name.strip_prefix("decimal(")?.strip_suffix(')')?;
            let (precision, scale) = digits.split_once(',')?;
            Self::decimal(precision.trim().parse().ok()?, scale.trim().parse().ok()?)
        };
        let named = NAMES.iter().find(|(it, _)| *it == name).map(|(_, it)| *it);
        named.or_else(decimal).ok_or_else(|| {
            let (names, most) = (NAMES.map(|(name, _)| name).join(", "), Self::MOST_DIGITS);
            format!(
                "`{name}` is no type; the types are {names}, and decimal(DIGITS,PLACES) with up \
                 to {most} digits"
            )
        })
    }
}
